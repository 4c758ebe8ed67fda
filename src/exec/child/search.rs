//! Finding programs and scripts in `PATH`.

use crate::exec::Shell;
use crate::expand::{pathname, tilde};
use crate::state::{Hashed, Known, Opt, State};
use pattern::Pattern;
use sys::file::{self, Access, FileType};
use text::Text;

/// Where `command -p` looks.
pub const STANDARD_PATH: &[u8] = b"/bin:/usr/bin";

/// Whether a path names a file that may be executed.
pub fn is_executable(path: &[u8]) -> bool {
    is_file(path) && file::allows(path, Access::EXEC_OK)
}

fn is_file(path: &[u8]) -> bool {
    file::metadata(path).is_ok_and(|metadata| metadata.kind != FileType::Directory)
}

/// The files of this name, executable or not, in each directory of a list such as `PATH`.
pub fn files<'a>(state: &'a State, list: &'a [u8], name: &'a [u8]) -> impl Iterator<Item = Text> + 'a {
    let directory = |entry: &[u8]| if state.is_posix() { entry.into() } else { tilde::expand_path(state, entry) };
    let paths = list.split(|&byte| byte == b':').map(move |entry| Text::from(file::join(&directory(entry), name)));
    paths.filter(|path| is_file(path))
}

/// Whether `EXECIGNORE` hides a program.
pub fn is_ignored(state: &State, path: &[u8]) -> bool {
    let Some(list) = state.text_of("EXECIGNORE") else { return false };
    let options = pattern::Options { ignores_case: true, ..state.pattern_options() };
    pathname::split(&list, b':', options.extglob).iter().any(|text| Pattern::new(text, options).matches(path))
}

/// The first executable file of this name, or failing that the first that is not executable.
pub fn program_in(state: &State, list: &[u8], name: &[u8]) -> Option<Text> {
    let mut fallback = None;
    for path in files(state, list, name).filter(|path| !is_ignored(state, path)) {
        if file::allows(&path, Access::EXEC_OK) {
            return Some(path);
        }
        fallback.get_or_insert(path);
    }
    fallback
}

impl Shell {
    /// The path that running this name would try, which is remembered under `set -h`.
    pub fn find_program(&mut self, name: &[u8]) -> Option<Text> {
        if name.contains(&b'/') {
            return Some(name.into());
        }
        if let Some(path) = self.recall_program(name).filter(|path| self.is_worth_remembering(path)) {
            return Some(path);
        }
        // With no `PATH` at all, a name is a file in the working directory.
        let list = self.search_path();
        if list.is_empty() {
            return Some(name.into());
        }
        self.hashed.remove(name);
        let path = program_in(self, &list, name)?;
        if self.is_worth_remembering(&path) {
            *self.hashed.entry(name) = Hashed { path: path.clone(), hits: 1 };
        }
        Some(path)
    }

    /// `PATH`. Since Bash 5.3, an empty one is `.`.
    pub(crate) fn search_path(&self) -> Text {
        let list = self.known_text(Known::Path).unwrap_or_default();
        if list.is_empty() && self.follows_bash_5_3() { ".".into() } else { list }
    }

    /// The remembered path of a program, which counts as a use of it.
    pub fn recall_program(&mut self, name: &[u8]) -> Option<Text> {
        self.hashed.get(name).filter(|_| self.is_on(Opt::Hashall))?;
        let hashed = self.hashed.entry(name);
        hashed.hits = hashed.hits.saturating_add(1);
        // Bash anchors a path that came from a relative entry of `PATH`.
        let is_bare = !hashed.path.starts_with(b"/") && !hashed.path.starts_with(b"./") && is_executable(&hashed.path);
        Some(if is_bare { file::join(b".", &hashed.path).into() } else { hashed.path.clone() })
    }

    fn is_worth_remembering(&self, path: &[u8]) -> bool {
        self.is_on(Opt::Hashall) && (!self.is_posix() && !self.is_on(Opt::Checkhash) || is_executable(path))
    }
}
