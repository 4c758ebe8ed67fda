//! `type`, and the descriptions of names that it shares with `command -v`.

use crate::exec::{Builtin, Lookup, Shell, search};
use crate::name::Name;
use crate::state::{Flow, Opt};
use crate::syntax;
use applets::options::Options;
use sys::{Status, file};
use text::{Text, bytes, quote};

pub const TYPE: Builtin = Builtin::regular("type", "[-afptP] name [name ...]", run).help(
    "Say what each name would mean as a command.\n\n\
     -a  give every meaning, and not only the first\n\
     -f  leave out functions\n\
     -t  print one word: alias, keyword, function, builtin or file\n\
     -p  print only the path, if the name means a file\n\
     -P  print the path that PATH gives, whatever else the name means",
);

/// How a meaning is printed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Sentence,
    /// `type -t`
    Kind,
    /// `type -p`
    Path,
    /// `command -v`
    Reusable,
}

pub(super) struct Query {
    pub style: Style,
    pub lookup: Lookup,
    pub wants_all: bool,
    pub wants_functions: bool,
    pub wants_only_files: bool,
    pub makes_absolute: bool,
}

enum Meaning {
    Alias(Text),
    Keyword,
    Function(Name),
    Builtin(&'static Builtin),
    Hashed(Text),
    File(Text),
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let args = shorten_old_options(args);
    let (mut options, mut query) = (Options::new(&args, "afptP"), Query::new(Style::Sentence));
    while let Some(flag) = shell.next_flag(&mut options)? {
        match flag.letter {
            b'a' => query.wants_all = true,
            b'f' => query.wants_functions = false,
            b't' => query.style = Style::Kind,
            letter => {
                query.style = Style::Path;
                query.wants_only_files |= letter == b'P';
            }
        }
    }
    shell.for_each_operand(options.operands(), &mut |shell, name| query.answer(shell, name))
}

/// Bash still takes `-type`, `-path` and `-all`, with one dash or two.
fn shorten_old_options(args: &[Text]) -> Vec<Text> {
    let mut args = args.to_vec();
    for option in args.iter_mut().take_while(|arg| arg.starts_with(b"-")) {
        if let word @ (b"type" | b"path" | b"all") = option.strip_prefix(b"--").unwrap_or(&option[1..]) {
            *option = Text::new(&[b'-', word[0]]);
        }
    }
    args
}

impl Query {
    pub fn new(style: Style) -> Self {
        let lookup = Lookup::Path;
        Self { style, lookup, wants_all: false, wants_functions: true, wants_only_files: false, makes_absolute: false }
    }

    /// Prints what a name means, and fails if that is nothing.
    pub fn answer(&self, shell: &mut Shell, name: &[u8]) -> Flow {
        let mut meanings = if self.wants_only_files { Vec::new() } else { self.meanings_in_shell(shell, name) };
        if self.wants_all || meanings.is_empty() {
            meanings.extend(self.files(shell, name));
        }
        if meanings.is_empty() {
            return Ok(if self.style == Style::Sentence { shell.not_found(name) } else { Status::FAILURE });
        }
        for meaning in meanings.iter().take(if self.wants_all { usize::MAX } else { 1 }) {
            if let Some(line) = self.line(shell, name, meaning) {
                shell.print(&bytes!(line, "\n"))?;
            }
        }
        Ok(Status::SUCCESS)
    }

    fn meanings_in_shell(&self, shell: &mut Shell, text: &[u8]) -> Vec<Meaning> {
        let name = Name::new(text);
        let meanings = [
            shell.aliases.get(text).filter(|_| shell.is_on(Opt::ExpandAliases)).cloned().map(Meaning::Alias),
            syntax::is_reserved_word(text).then_some(Meaning::Keyword),
            shell.functions.get(&name).filter(|_| self.wants_functions).map(|_| Meaning::Function(name.clone())),
            shell.builtin(&name).map(Meaning::Builtin),
        ];
        meanings.into_iter().flatten().collect()
    }

    fn files(&self, shell: &mut Shell, name: &[u8]) -> Vec<Meaning> {
        if name.contains(&b'/') {
            return Vec::from_iter(search::is_executable(name).then(|| Meaning::File(name.into())));
        }
        let may_recall = (!self.wants_all || self.wants_only_files) && self.lookup == Lookup::Path;
        let mut meanings =
            Vec::from_iter(may_recall.then(|| shell.recall_program(name)).flatten().map(Meaning::Hashed));
        let searches_too = self.wants_all && shell.follows_bash_5_3();
        if !meanings.is_empty() && !searches_too {
            return meanings;
        }
        let list = match self.lookup {
            Lookup::Path => shell.search_path(),
            Lookup::StandardPath => search::STANDARD_PATH.into(),
        };
        let mut paths: Vec<Text> = match self.wants_all {
            true if list.is_empty() => Vec::new(),
            true => search::files(shell, &list, name).filter(|path| !search::is_ignored(shell, path)).collect(),
            false => search::program_in(shell, &list, name).into_iter().collect(),
        };
        let is_strict = shell.is_posix() || list.is_empty();
        paths.retain(|path| !(is_strict || self.wants_all) || search::is_executable(path));
        let spell = |path: Text| match &shell.directory {
            Some(directory) if !path.starts_with(b"/") && (is_strict || self.makes_absolute) => {
                let keeps_dot = !self.makes_absolute && !list.is_empty();
                file::join(directory, path.strip_prefix(b"./").filter(|_| !keeps_dot).unwrap_or(&path)).into()
            }
            _ => path,
        };
        meanings.extend(paths.into_iter().map(spell).map(Meaning::File));
        meanings
    }

    fn line(&self, shell: &Shell, name: &[u8], meaning: &Meaning) -> Option<Vec<u8>> {
        Some(match (self.style, meaning) {
            (Style::Path | Style::Reusable, Meaning::Hashed(path) | Meaning::File(path)) => path.to_vec(),
            (Style::Path, _) => return None,
            (Style::Reusable, Meaning::Alias(value)) => bytes!("alias ", name, "=", quote::single(value)),
            (Style::Reusable, _) => name.to_vec(),
            (Style::Kind, _) => bytes!(meaning.kind()),
            (_, Meaning::Alias(value)) => bytes!(name, " is aliased to `", value, "'"),
            (_, Meaning::Keyword) => bytes!(name, " is a shell keyword"),
            (_, Meaning::Function(function)) => {
                bytes!(
                    name,
                    " is a function\n",
                    syntax::print::function(&shell.functions.get(function)?.syntax, shell.is_posix())
                )
            }
            (_, Meaning::Builtin(builtin)) if builtin.is_special && shell.is_posix() => {
                bytes!(name, " is a special shell builtin")
            }
            (_, Meaning::Builtin(_)) => bytes!(name, " is a shell builtin"),
            (_, Meaning::Hashed(path)) => bytes!(name, " is hashed (", path, ")"),
            (_, Meaning::File(path)) => bytes!(name, " is ", path),
        })
    }
}

impl Meaning {
    fn kind(&self) -> &'static str {
        match self {
            Self::Alias(_) => "alias",
            Self::Keyword => "keyword",
            Self::Function(_) => "function",
            Self::Builtin(_) => "builtin",
            Self::Hashed(_) | Self::File(_) => "file",
        }
    }
}
