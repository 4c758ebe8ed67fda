//! Pathname expansion.

use super::Host;
use super::sink::Wildcards;
use crate::state::{Flow, Known, Opt, Ownership, State};
use pattern::Pattern;
use sys::file::{self, FileType};
use sys::probe::{self, Probe};
use text::{Text, bytes};

/// Replaces each of the fields that is a pattern with the paths that match it.
#[inline(never)]
pub(super) fn replace_patterns(state: &mut impl Host, fields: &mut Vec<Text>, patterns: Wildcards) -> Flow<()> {
    let Some(&(first, _)) = patterns.first().filter(|_| !state.is_on(Opt::Noglob)) else { return Ok(()) };
    let mut patterns = patterns.into_iter().peekable();
    for (field, number) in fields.split_off(first).into_iter().zip(first..) {
        let pattern = patterns.next_if(|next| next.0 == number).map(|next| next.1);
        let Some(pattern) = pattern.filter(|pattern| pattern::has_wildcards(pattern, state.is_on(Opt::Extglob))) else {
            fields.push(field);
            continue;
        };
        let mut paths = matches(state, &pattern);
        if state.ownership != Ownership::Own && depend_on_process(&paths) {
            state.need_process()?;
            paths = matches(state, &pattern);
        }
        match paths {
            paths if !paths.is_empty() => fields.extend(paths),
            _ if state.is_on(Opt::Failglob) => return Err(state.abort_command(&bytes!("no match: ", field))),
            _ if state.is_on(Opt::Nullglob) => {}
            _ => fields.push(field),
        }
    }
    Ok(())
}

/// Whether another process might have found other paths: in `/proc`, or among descriptors that are closed here.
fn depend_on_process(paths: &[Text]) -> bool {
    let mut directories: Vec<&[u8]> =
        paths.iter().map(|path| &path[..path.len() - file::base_name(path).len()]).collect();
    directories.dedup();
    let depends =
        |directory: &&[u8]| matches!(probe::probe(probe::CWD, &bytes!(directory, "."), true), Probe::DependsOnProcess);
    if paths.is_empty() { !sys::fd::is_open(sys::fd::STDOUT) } else { directories.iter().any(depends) }
}

/// The paths that match a pattern, sorted.
pub fn matches(state: &State, pattern: &[u8]) -> Vec<Text> {
    let options = pattern::Options { ignores_case: state.is_on(Opt::Nocaseglob), ..state.pattern_options() };
    let components = split(pattern, b'/', options.extglob);
    let is_globstar = |component: &[u8]| component == b"**" && state.is_on(Opt::Globstar);
    // Each of these is empty or ends in a slash, until the last component has been added.
    let mut paths = vec![Text::EMPTY];
    for (number, component) in components.iter().enumerate() {
        let rest = &components[number + 1..];
        let mut search = Search { state, is_last: rest.is_empty(), found: Vec::new() };
        let is_literal_so_far =
            || !components[..number].iter().any(|before| pattern::has_wildcards(before, options.extglob));
        if is_globstar(component) {
            if rest.first().is_some_and(|next| is_globstar(next)) {
                continue;
            }
            let takes_links = !components[..number].iter().all(|before| is_globstar(before)) || matches!(rest, [[]]);
            paths.iter().for_each(|path| search.descendants(path, is_literal_so_far(), takes_links));
        } else if pattern::has_wildcards(component, options.extglob) {
            let pattern = Pattern::new(component, options);
            paths.iter().for_each(|path| search.entries(path, &pattern));
        } else if component.is_empty() && !rest.is_empty() && !is_literal_so_far() {
            // Slashes in a row are kept only before the first wildcard.
            continue;
        } else {
            let name = pattern::unquote(component);
            paths.iter().for_each(|path| search.literal(path, &name));
        }
        paths = search.found;
    }
    drop_ignored(state, &mut paths, options);
    super::glob_order::sort(state, &mut paths);
    paths
}

/// One step, from directories to what they hold.
struct Search<'a> {
    state: &'a State,
    /// Before the last component only directories count, and each gets a slash.
    is_last: bool,
    found: Vec<Text>,
}

impl Search<'_> {
    fn literal(&mut self, directory: &[u8], name: &[u8]) {
        let path = bytes!(directory, name, if self.is_last { "" } else { "/" });
        if !self.is_last || file::link_metadata(&path).is_ok() {
            self.found.push(path.into());
        }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn entries(&mut self, directory: &Text, pattern: &Pattern) {
        list(directory, &mut |name, kind| {
            let is_match = match name {
                b"." | b".." => !self.state.is_on(Opt::Globskipdots) && pattern.matches_hidden(name),
                [b'.', ..] if !self.state.is_on(Opt::Dotglob) => pattern.matches_hidden(name),
                _ => pattern.matches(name),
            };
            if is_match {
                self.add(directory, name, kind);
            }
        });
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn add(&mut self, directory: &Text, name: &[u8], kind: FileType) {
        let mut path = directory.clone();
        path.push(name);
        if !self.is_last {
            let may_lead_on = matches!(kind, FileType::Symlink | FileType::Unknown);
            if kind != FileType::Directory && !(may_lead_on && file::is_directory(&path)) {
                return;
            }
            path.push(b"/");
        }
        self.found.push(path);
    }

    /// `**`, which never descends through a symbolic link.
    fn descendants(&mut self, top: &Text, keeps_slash: bool, takes_links: bool) {
        if !self.is_last || !top.is_empty() && file::is_directory(top) {
            self.found.push(if self.is_last && !keeps_slash { top[..top.len() - 1].into() } else { top.clone() });
        }
        let mut waiting = vec![top.clone()];
        while let Some(directory) = waiting.pop() {
            list(&directory, &mut |name, mut kind| {
                if matches!(name, b"." | b"..") || name.starts_with(b".") && !self.state.is_on(Opt::Dotglob) {
                    return;
                }
                if kind == FileType::Unknown {
                    kind = file::link_metadata(&bytes!(directory, name)).map_or(kind, |metadata| metadata.kind);
                }
                if kind == FileType::Directory {
                    waiting.push(bytes!(directory, name, "/").into());
                }
                if kind != FileType::Symlink || takes_links || self.is_last {
                    self.add(&directory, name, kind);
                }
            });
        }
    }
}

/// A directory that cannot be read just has no matches.
fn list(directory: &[u8], visit: &mut dyn FnMut(&[u8], FileType)) {
    let _ = file::list_directory(if directory.is_empty() { b"." } else { directory }, visit);
}

/// Applies `GLOBIGNORE`, which also drops `.` and `..`.
fn drop_ignored(state: &State, paths: &mut Vec<Text>, options: pattern::Options) {
    let Some(list) = state.known_text(Known::Globignore).filter(|list| !list.is_empty()) else { return };
    let options = pattern::Options { pathname: true, ..options };
    let ignored: Vec<_> = split(&list, b':', options.extglob).iter().map(|text| Pattern::new(text, options)).collect();
    // A star at the end of a pattern matches slashes too.
    let covers = |pattern: &Pattern, path: &[u8]| {
        let is_open = pattern.text().strip_suffix(b"*").is_some_and(|start| !pattern::ends_in_lone_backslash(start));
        let mut parents = (0..path.len()).filter(|&end| path[end] == b'/').map(|end| &path[..end]);
        pattern.matches(path) || is_open && parents.any(|parent| pattern.matches(parent))
    };
    paths.retain(|path| {
        !matches!(file::base_name(path), b"." | b"..") && !ignored.iter().any(|pattern| covers(pattern, path))
    });
}

/// Splits a pattern at a separator that is not inside an extended group. A colon may also stand in brackets.
pub fn split(pattern: &[u8], separator: u8, extglob: bool) -> Vec<&[u8]> {
    let (mut pieces, mut start, mut position) = (Vec::new(), 0, 0);
    let mut closers = Vec::new();
    while let Some(&byte) = pattern.get(position) {
        let (end, next) = (position, pattern.get(position + 1).copied());
        position += 1;
        let closes_later = |closer| pattern[position..].contains(&closer);
        match byte {
            b'\\' if next == Some(b'/') && separator == b'/' && closers.is_empty() => {
                // After a wildcard the backslash stays, and has nothing to quote.
                pieces.push(&pattern[start..end + usize::from(pattern::has_wildcards(&pattern[start..end], extglob))]);
                position += 1;
                start = position;
            }
            b'\\' => position += 1,
            _ if byte == separator && closers.is_empty() => {
                pieces.push(&pattern[start..end]);
                start = position;
            }
            b'[' if separator != b'/' && closes_later(b']') => closers.push(b']'),
            b'?' | b'*' | b'+' | b'@' | b'!' if extglob && next == Some(b'(') && closes_later(b')') => {
                closers.push(b')')
            }
            _ if closers.last() == Some(&byte) => drop(closers.pop()),
            _ => {}
        }
    }
    pieces.push(&pattern[start..]);
    pieces
}
