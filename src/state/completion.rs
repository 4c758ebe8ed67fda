//! What `complete` has been told, and the completion that is under way.

use super::{Associative, State, Value};
use crate::editor::Release;
use crate::editor::completer::Matching;
use crate::name::Name;
use std::cell::Cell;
use std::rc::Rc;
use text::Text;

/// As in Bash, so that `complete -p` lists in the same order.
const BUCKETS: u32 = 512;

/// None of this allocates until it is used.
pub struct Completion {
    /// By the name of the command. Those that were named together share one, and `compopt` changes it for them all.
    pub compspecs: Associative<Rc<Compspec>>,
    pub attempt: Option<Attempt>,
    /// The names from every `HOSTFILE` since it was last unset, and the value that was read last.
    pub hosts: Vec<Vec<u8>>,
    pub host_file: Option<Text>,
}

/// How the arguments of a command are completed.
#[derive(Default)]
pub struct Compspec {
    /// A bit for each `-A`, by its place in the table of actions.
    pub actions: u32,
    pub options: Cell<CompOptions>,
    /// The values of the options in `Compspec::LETTERS`.
    pub values: [Option<Text>; Compspec::LETTERS.len()],
}

/// A set of the options of `complete -o`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct CompOptions(u16);

/// A completion for which a compspec is being followed, as `compopt` and `compgen` see it.
pub struct Attempt {
    pub command: Text,
    pub options: CompOptions,
    /// What is being completed, as it was typed.
    pub word: Text,
    pub open_quote: Option<u8>,
    /// Whether any quote or backslash comes before the point.
    pub has_quoting: bool,
    pub matching: Matching,
}

impl Default for Completion {
    fn default() -> Self {
        Self { compspecs: Associative::with_buckets(BUCKETS), attempt: None, hosts: Vec::new(), host_file: None }
    }
}

impl Compspec {
    /// The options that take any text, in the order that `complete -p` prints them.
    pub const LETTERS: &[u8; 7] = b"GWPSXCF";

    // The names under which `-D`, `-E` and `-I` are kept. Functions see them as `$1`.
    pub const DEFAULT: &[u8] = b"_DefaultCmD_";
    pub const EMPTY_LINE: &[u8] = b"_EmptycmD_";
    pub const INITIAL_WORD: &[u8] = b"_InitialWorD_";

    pub fn value(&self, letter: u8) -> Option<&Text> {
        self.values[memchr::memchr(letter, Self::LETTERS)?].as_ref()
    }
}

impl CompOptions {
    pub const BASH_DEFAULT: Self = Self(1);
    pub const DEFAULT: Self = Self(1 << 1);
    pub const DIRNAMES: Self = Self(1 << 2);
    pub const FILENAMES: Self = Self(1 << 3);
    pub const NO_QUOTE: Self = Self(1 << 4);
    pub const NO_SORT: Self = Self(1 << 5);
    pub const NO_SPACE: Self = Self(1 << 6);
    pub const PLUS_DIRS: Self = Self(1 << 7);
    pub(crate) const FULL_QUOTE: Self = Self(1 << 8);

    pub const NAMES: &[(&str, Self)] = &[
        ("bashdefault", Self::BASH_DEFAULT),
        ("default", Self::DEFAULT),
        ("dirnames", Self::DIRNAMES),
        ("filenames", Self::FILENAMES),
        ("fullquote", Self::FULL_QUOTE),
        ("noquote", Self::NO_QUOTE),
        ("nosort", Self::NO_SORT),
        ("nospace", Self::NO_SPACE),
        ("plusdirs", Self::PLUS_DIRS),
    ];

    pub fn has(self, wanted: Self) -> bool {
        self.0 & wanted.0 != 0
    }

    pub fn with(self, more: Self) -> Self {
        Self(self.0 | more.0)
    }

    pub fn without(self, less: Self) -> Self {
        Self(self.0 & !less.0)
    }
}

impl State {
    /// The version of readline that goes with the Bash whose ways are followed.
    pub(crate) fn readline_release(&self) -> Release {
        if self.follows_bash_5_3() { Release::Readline83 } else { Release::Readline82 }
    }

    /// The bytes at which the word to complete starts.
    #[inline(never)]
    pub fn word_breaks(&self) -> Text {
        self.text_of("COMP_WORDBREAKS").unwrap_or_else(|| " \t\n\"'@><=;|&(:".into())
    }

    /// An `@` starts a word only while host names are completed.
    #[cold]
    pub fn follow_hostcomplete(&mut self, on: bool) {
        let mut breaks = text::bytes!(if on { "@" } else { "" });
        breaks.extend(self.word_breaks().iter().filter(|&&byte| byte != b'@'));
        self.put(&Name::new("COMP_WORDBREAKS"), Value::Scalar(breaks.into()));
    }
}
