//! A script as it is run: a flat list of commands, in which blocks and labels have become indexes.

use super::address::Selector;
use super::substitute::Substitution;
use super::transliterate::Transliteration;
use pattern::Matcher;

#[derive(Default)]
pub struct Script {
    pub commands: Vec<Command>,
    /// The files that `w`, `W` and `s///w` name, each once.
    pub written_files: Vec<Vec<u8>>,
    /// The files that `R` names, each once.
    pub read_files: Vec<Vec<u8>>,
}

pub struct Command {
    pub selector: Selector,
    pub is_negated: bool,
    pub action: Action,
}

/// `None` is the empty expression, which stands for the one that was used last.
pub type Regex = Option<Box<Matcher>>;

/// How much of the pattern space a command takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Portion {
    All,
    FirstLine,
}

/// Whether a command replaces its target, or adds a line to it.
#[derive(Clone, Copy, PartialEq)]
pub enum Transfer {
    Replace,
    Append,
}

/// What a branch asks of the substitutions since the last line was read, or the last such question.
#[derive(Clone, Copy, PartialEq)]
pub enum Condition {
    Always,
    Substituted,
    NotSubstituted,
}

pub enum Action {
    /// `{`, with the index of the command after the block.
    Block(usize),
    /// `b`, `t`, `T`
    Branch(Condition, usize),
    /// `a`. This text and the next two end in a newline, unless they are empty.
    Append(Vec<u8>),
    /// `i`
    Insert(Vec<u8>),
    /// `c`
    Change(Vec<u8>),
    /// `d`, `D`
    Delete(Portion),
    /// `p`, `P`
    Print(Portion),
    /// `w`, `W`, with an index into the written files.
    Write(Portion, usize),
    /// `g`, `G`
    Get(Transfer),
    /// `h`, `H`
    Hold(Transfer),
    /// `n`, `N`
    Next(Transfer),
    /// `x`
    Exchange,
    /// `z`
    Clear,
    /// `l`, with its width.
    List(Option<u64>),
    /// `=`
    LineNumber,
    /// `F`
    FileName,
    /// `r`
    AppendFile(Vec<u8>),
    /// `0r`
    InsertFile(Vec<u8>),
    /// `R`, with an index into the read files.
    AppendLine(usize),
    /// `e`. An empty command stands for the pattern space.
    Execute(Vec<u8>),
    /// `q`
    Quit(u8),
    /// `Q`
    QuitSilently(u8),
    /// `s`
    Substitute(Box<Substitution>),
    /// `y`
    Transliterate(Transliteration),
}
