//! What the editor asks when a word is to be completed, and the answer that it expects.
//!
//! The [`Completer`] finds the word and its matches, and knows how the shell quotes. The editor does the rest: it
//! sorts, drops duplicates, finds the common prefix, marks directories, closes quotes, lists, and cycles.

use text::utf8;

/// Where the matches are to come from.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Source {
    /// Whatever suits the word's place in the command, programmable completion included: what Tab offers.
    Context,
    Commands,
    Files,
    Hosts,
    Users,
    Variables,
    /// The paths that the word matches as a pattern.
    Glob,
    /// The paths that the word matches as a pattern, with `*` added to it.
    GlobPrefix,
}

/// The word that ends at `point` is to be completed.
pub struct Request<'a> {
    pub line: &'a [u8],
    /// A byte offset into `line`.
    pub point: usize,
    pub source: Source,
    /// `COMP_TYPE`: a tab, `?`, `!`, `@`, `*` or `%`.
    pub kind: u8,
    /// `COMP_KEY`: the last byte of the key that was pressed.
    pub key: u8,
    pub matching: Matching,
}

/// The editor's variables that bear on which file names match.
#[derive(Clone, Copy)]
pub struct Matching {
    /// `completion-ignore-case`
    pub ignores_case: bool,
    /// `completion-map-case`: where case is ignored, `-` and `_` are the same too.
    pub maps_case: bool,
    /// `match-hidden-files`: an empty name matches those that start with a dot.
    pub matches_hidden: bool,
    /// `expand-tilde`: a leading `~` is replaced in the matches.
    pub expands_tilde: bool,
}

impl Matching {
    /// The defaults of the variables.
    pub const EXACT: Self = Self { ignores_case: false, maps_case: false, matches_hidden: true, expands_tilde: false };

    /// How many bytes of `one` the two start with alike, in whole characters.
    pub fn common_length(self, one: &[u8], other: &[u8]) -> usize {
        let fold = |character: &[u8]| match utf8::decode(character).filter(|_| self.ignores_case)? {
            '_' if self.maps_case => Some('-'),
            letter => Some(text::case::lower(letter)),
        };
        let is_alike = |&(one, other): &(_, _)| one == other || fold(one).is_some_and(|one| Some(one) == fold(other));
        utf8::characters(one).zip(utf8::characters(other)).take_while(is_alike).map(|pair| pair.0.len()).sum()
    }

    pub(crate) fn starts_alike(self, text: &[u8], prefix: &[u8]) -> bool {
        text.starts_with(prefix) || self.ignores_case && self.common_length(prefix, text) == prefix.len()
    }
}

/// The answer to a [`Request`].
#[derive(Default)]
pub struct Completions {
    /// A match replaces `line[start..point]`. If a quote is open, this is just after it.
    pub start: usize,
    /// The quote, `'` or `"`, that is open at the point. The editor closes it after a sole match.
    pub open_quote: Option<u8>,
    /// Whole replacements for the word, not quoted, in any order, perhaps with duplicates.
    pub matches: Vec<Vec<u8>>,
    /// `-o filenames`: matches go through [`Completer::quote`], a directory gets a slash, and a list shows only the
    /// last part of each.
    pub are_files: bool,
    /// `-o noquote`: file names are inserted as they are.
    pub no_quote: bool,
    /// `-o nosort`
    pub no_sort: bool,
    /// `-o nospace`: no space follows a sole match.
    pub no_space: bool,
    /// A link to a directory gets its slash whatever `mark-symlinked-directories` says, as with `complete -d`.
    pub marks_linked_directories: bool,
}

/// The shell's part in completion.
pub trait Completer {
    /// This may run shell code. The terminal stays in the editor's modes meanwhile, as it does in Bash.
    fn complete(&mut self, request: &Request<'_>) -> Completions;

    /// `-o fullquote`: whether the matches of the last answer go through [`Self::quote`], whatever else it says.
    fn quotes_every_match(&self) -> bool {
        false
    }

    /// Quotes a file name, or the prefix that several share, to stand in the line in place of `typed`, after
    /// `open_quote`. The result neither opens nor closes that quote. A `~user/` or `$NAME/` that was typed should stay
    /// unquoted.
    fn quote(&mut self, name: &[u8], typed: &[u8], open_quote: Option<u8>) -> Vec<u8>;

    /// The path that a match stands for, with `~` and variables replaced, for the editor to see what kind of file it
    /// is. An empty path says that it is none, as with a command that shares its name with a directory.
    fn path_of(&mut self, name: &[u8]) -> Vec<u8>;
}
