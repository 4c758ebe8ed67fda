//! What the parser needs from the shell: lines, aliases, and the options that change the grammar.

use text::Text;

pub trait Source {
    /// Appends the next line (with its newline, if it has one) to `buffer`; false at the end of input.
    /// A source that shares its input with nobody may append many whole lines at once.
    fn read(&mut self, buffer: &mut Vec<u8>, prompt: Prompt) -> bool;

    /// Asked only if `Dialect::aliases` is set.
    fn alias(&self, name: &[u8]) -> Option<Text>;

    /// The message starts with `warning: `.
    fn warn(&mut self, line: u32, message: &[u8]);
}

/// The source of a parser that was given all its text. It has no aliases and drops warnings.
pub struct NoSource;

impl Source for NoSource {
    fn read(&mut self, _: &mut Vec<u8>, _: Prompt) -> bool {
        false
    }

    fn alias(&self, _: &[u8]) -> Option<Text> {
        None
    }

    fn warn(&mut self, _: u32, _: &[u8]) {}
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prompt {
    /// No command has begun.
    Primary,
    Secondary(Join),
}

/// What can stand for the newline before a line, when the history keeps a command as one entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Join {
    /// After a complete command.
    Semicolon,
    /// After `do`, `|` and their like, and after a here-document.
    Space,
    /// Inside a word, and after a comment.
    Newline,
    /// The line is one of a here-document, or its delimiter.
    HereDocument,
    /// After a backslash, which goes too.
    Nothing,
}

/// The options that change how text is parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dialect {
    pub posix: bool,
    pub extglob: bool,
    /// Aliases are on, and at least one is defined.
    pub aliases: bool,
    pub extquote: bool,
    /// `interactive_comments` is off.
    pub ignores_comments: bool,
    /// The body of a function is built when it is first needed, and only checked until then.
    pub defers_bodies: bool,
    /// The compatibility level, from 31 to 53; 0 means 52.
    pub compat: u8,
}

impl Dialect {
    pub(super) fn is_compatible_with(self, release: u8) -> bool {
        (1..=release).contains(&self.compat)
    }

    pub(super) fn follows_bash_5_3(self) -> bool {
        self.compat >= 53
    }

    /// Whether the text after a `${` is commands. To Bash 5.2, a slip such as `${ name }` is an error only when it is
    /// expanded. So at that level it stays one, if there is one word before its brace, and nothing to end it.
    #[inline]
    pub(crate) fn opens_commands(self, text: &[u8]) -> bool {
        let is_slip = || {
            let end = text.iter().position(|byte| b"};&\n)]{'\"`\\#".contains(byte));
            let word = end.filter(|&end| text[end] == b'}').map(|end| text[1..end].trim_ascii());
            word.is_some_and(|word| !word.is_empty() && !word.contains(&b' '))
        };
        matches!(text, [b' ' | b'\t' | b'\n' | b'|', ..]) && (self.follows_bash_5_3() || !is_slip())
    }

    /// Whether a single quote is text in the word of a `"${name-word}"`, and so cannot quote a brace.
    pub(super) fn hides_quotes_in_braces(self) -> bool {
        self.posix && !self.is_compatible_with(42)
    }
}
