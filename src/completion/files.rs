//! The names of files and of programs.

use super::{Search, pieces};
use crate::exec::search;
use crate::expand::{pathname, tilde};
use crate::state::{Known, Opt, State};
use sys::file::{self, FileType};
use sys::path;
use text::scan::Scanner;
use text::{append, bytes};

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Any,
    Directories,
    /// What a path to a program may lead through or end in.
    DirectoriesAndPrograms,
}

/// A path up to and with its last slash.
pub fn directory_part(path: &[u8]) -> &[u8] {
    &path[..path.len() - file::base_name(path).len()]
}

/// Whether a `$` in a path must be taken to start a variable, since no file has that name.
pub fn has_variable(path: &[u8]) -> bool {
    path.contains(&b'$') && file::link_metadata(path).is_err()
}

/// The file that a match stands for. At a prompt, its directory may have variables, and `..` is as `cd` takes it.
#[inline(never)]
pub fn path_of(state: &State, name: &[u8]) -> Vec<u8> {
    let name = tilde::expand_path(state, name);
    if !state.is_on(Opt::Interactive) {
        return name.to_vec();
    }
    let (head, tail) = name.split_at(if name.contains(&b'/') { directory_part(&name).len() } else { name.len() });
    let mut head = with_variables(state, head).unwrap_or_else(|| head.to_vec());
    if !state.is_on(Opt::Physical) && pieces(&head, b"/").contains(&&b".."[..]) {
        head = absolute(state, &head).unwrap_or(head);
    }
    bytes!(head, tail)
}

/// A path with each `$NAME` and `${NAME}` replaced, if it has any and nothing else that starts with `$`.
fn with_variables(state: &State, path: &[u8]) -> Option<Vec<u8>> {
    let (mut replaced, mut scanner) = has_variable(path).then(|| (Vec::new(), Scanner::new(path)))?;
    loop {
        append!(&mut replaced, scanner.until(b'$'));
        if !scanner.eat(b'$') {
            return Some(replaced);
        }
        let is_braced = scanner.eat(b'{');
        append!(&mut replaced, state.text_of(scanner.name()).filter(|_| !is_braced || scanner.eat(b'}'))?);
    }
}

/// A directory from the root, by way of the links that led to the working directory, and with its slash.
#[inline(never)]
fn absolute(state: &State, directory: &[u8]) -> Option<Vec<u8>> {
    let whole = if directory.starts_with(b"/") { directory } else { &file::join(state.directory.as_ref()?, directory) };
    path::simplify(whole).ok().filter(|simple| file::is_directory(simple)).map(|simple| file::join(&simple, b""))
}

impl Search<'_> {
    /// Adds the files that the word is the start of.
    #[inline(never)]
    pub(super) fn add_files(&mut self, wanted: Wanted) {
        self.found.are_files = true;
        let (typed, start) = self.path.split_at(directory_part(&self.path).len());
        let (directory, shown) = self.locate(typed);
        let _ = file::list_directory(&file::join(&directory, b""), &mut |name, kind| {
            let is_hidden = matches!(name, b"." | b"..") || name.starts_with(b".") && !self.matching.matches_hidden;
            if start.is_empty() && is_hidden || !self.matching.starts_alike(name, start) {
                return;
            }
            let path = bytes!(directory, name);
            let may_be_directory = matches!(kind, FileType::Directory | FileType::Symlink | FileType::Unknown);
            if wanted == Wanted::Any
                || may_be_directory && file::is_directory(&path)
                || wanted == Wanted::DirectoriesAndPrograms && is_program(self.shell, &path)
            {
                self.found.matches.push(bytes!(shown, name));
            }
        });
    }

    /// The directory that was typed, as it can be opened and as the matches are to have it.
    fn locate(&self, typed: &[u8]) -> (Vec<u8>, Vec<u8>) {
        let shell = &*self.shell;
        let mut directory = path_of(shell, typed);
        let mut is_expanded = match typed {
            [b'~', ..] => self.matching.expands_tilde,
            [b'.', ..] => false,
            _ => shell.is_on(Opt::Direxpand),
        };
        if shell.is_on(Opt::Dirspell)
            && !typed.is_empty()
            && !file::is_directory(&directory)
            && let Some(mended) = path::respell(&directory)
        {
            let whole = absolute(shell, &mended).filter(|_| shell.is_on(Opt::Direxpand));
            (directory, is_expanded) = (whole.unwrap_or_else(|| mended.to_vec()), true);
        }
        let shown = if is_expanded { &directory } else { typed }.to_vec();
        (directory, shown)
    }

    /// Adds the programs in `PATH` that the word is the start of.
    pub(super) fn add_programs(&mut self) {
        let Some(list) = self.shell.known_text(Known::Path) else { return };
        for entry in list.split(|&byte| byte == b':') {
            let directory = file::join(&tilde::expand_path(self.shell, entry), b"");
            let _ = file::list_directory(&directory, &mut |name, _| {
                if self.matching.starts_alike(name, &self.prefix) && is_program(self.shell, &bytes!(directory, name)) {
                    // Only then, or a command would get the slash of a directory with the same name.
                    self.found.are_files |= name != b"[" && text::quote::has_special(name);
                    self.add(name);
                }
            });
        }
    }

    /// Adds the paths that match a pattern.
    #[inline(never)]
    pub(super) fn add_glob(&mut self, pattern: &[u8]) {
        self.found.are_files = true;
        for path in &pathname::matches(self.shell, &tilde::expand_path(self.shell, pattern)) {
            self.add(path);
        }
    }

    /// Applies `FIGNORE`.
    pub(super) fn drop_ignored(&mut self) {
        let Some(list) = self.shell.text_of("FIGNORE").filter(|_| self.found.are_files) else { return };
        let suffixes = pieces(&list, b":");
        let is_ignored =
            |name: &[u8]| suffixes.iter().any(|suffix| name.len() > suffix.len() && name.ends_with(suffix));
        if self.shell.is_on(Opt::ForceFignore) || !self.found.matches.iter().all(|name| is_ignored(name)) {
            self.drop_matches(&is_ignored);
        }
    }
}

fn is_program(state: &State, path: &[u8]) -> bool {
    search::is_executable(path) && !search::is_ignored(state, path)
}
