//! The tree of commands.

use super::parser::Definition;
use super::word::{Arithmetic, Assignment, Memo, PatternWord, Word};
use crate::name::Name;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use text::Text;

/// Any command, from a simple one to a whole list. A list or pipeline of one command is just that command.
#[derive(Debug, PartialEq)]
pub struct Command {
    pub kind: CommandKind,
    /// The redirections of a simple or a compound command. `|&` adds `2>&1` here.
    pub redirections: Box<[Redirection]>,
    /// What `LINENO` is while the command's own words are expanded.
    pub line: u32,
    /// In a list inside a substitution, a newline follows it rather than a semicolon.
    pub(crate) ends_line: bool,
    /// Set if it is all the commands of a substitution in braces.
    pub(crate) braced: Option<Braced>,
    /// What `BASH_COMMAND` shows, kept by the interpreter while that can be read.
    pub heading: Memo<Box<Text>>,
    /// Whether the interpreter has found that a subshell had better not run this in place.
    pub needs_process: Memo<Cell<bool>>,
}

/// What a substitution in braces expands to. Its commands run in the shell itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Braced {
    /// `${ commands; }`
    Output,
    /// `${| commands; }`
    Reply,
}

impl Command {
    #[inline]
    pub fn new(line: u32, kind: CommandKind) -> Self {
        Self {
            kind,
            redirections: Box::default(),
            line,
            ends_line: false,
            braced: None,
            heading: Memo::default(),
            needs_process: Memo::default(),
        }
    }

    /// A simple command with no words.
    pub fn empty(line: u32) -> Self {
        Self::new(line, CommandKind::Simple(SimpleCommand::default()))
    }
}

#[derive(Debug, PartialEq)]
pub enum CommandKind {
    Simple(SimpleCommand),
    /// Two or more commands, joined by `;`, `&` or newlines.
    List(Box<[Command]>),
    /// A command, then one or more that each follow `&&` or `||`.
    AndOr(Box<Command>, Box<[(Connector, Command)]>),
    /// Two or more commands, joined by `|`.
    Pipeline(Box<[Command]>),
    Background(Box<Command>),
    /// `! pipeline`. Where nothing follows `!` or `time`, they hold a simple command with no words.
    Not(Box<Command>),
    Time(TimeFormat, Box<Command>),
    Group(Box<Command>),
    Subshell(Box<Command>),
    If(Box<If>),
    Loop(Box<Loop>),
    For(Box<For>),
    Select(Box<For>),
    ArithmeticFor(Box<ArithmeticFor>),
    Case(Box<Case>),
    Arithmetic(Box<Arithmetic>),
    Conditional(Box<Condition>),
    Coprocess(Box<Coprocess>),
    Function(Rc<Function>),
}

#[derive(Debug, Default, PartialEq)]
pub struct SimpleCommand {
    pub assignments: Box<[Assignment]>,
    pub words: Box<[Word]>,
    pub digest: Memo<Digest>,
}

/// What the interpreter finds out about a simple command when it first runs it.
pub struct Digest {
    /// The first word, if no expansion can change it.
    pub name: Option<Name>,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    /// Some words look like assignments.
    Declaration,
    /// `unset`, `read` or the like, with a word that is written as `name[subscript]`.
    Elements,
    /// `[ -f word ]` and its like.
    UnaryTest(u8),
    /// `[ word = word ]`
    TextTest {
        wants_equal: bool,
    },
    /// `[ word -lt word ]` and its like. `bound` is the right side, if that is constant.
    NumberTest {
        orderings: u8,
        bound: Option<i32>,
        is_unquoted: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Connector {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeFormat {
    /// As `TIMEFORMAT` says.
    Variable,
    /// `time -p`
    Posix,
}

#[derive(Debug, PartialEq)]
pub struct If {
    /// The condition and the body of `if` and of each `elif`.
    pub branches: Box<[(Command, Command)]>,
    pub otherwise: Option<Command>,
}

#[derive(Debug, PartialEq)]
pub struct Loop {
    pub kind: LoopKind,
    pub condition: Command,
    pub body: Command,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LoopKind {
    While,
    Until,
}

#[derive(Debug, PartialEq)]
pub struct For {
    /// As written. That it is no identifier is an error only when the loop runs.
    pub variable: Name,
    /// `"$@"` if there is no `in`.
    pub words: Box<[Word]>,
    pub body: Command,
}

/// `for ((start; condition; step))`. An expression that is left out is `1`.
#[derive(Debug, PartialEq)]
pub struct ArithmeticFor {
    pub start: Arithmetic,
    pub condition: Arithmetic,
    pub step: Arithmetic,
    pub body: Command,
}

#[derive(Debug, PartialEq)]
pub struct Case {
    pub subject: Word,
    pub clauses: Box<[CaseClause]>,
}

#[derive(Debug, PartialEq)]
pub struct CaseClause {
    pub patterns: Box<[PatternWord]>,
    pub body: Option<Command>,
    pub ending: CaseEnding,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CaseEnding {
    /// `;;`
    Stop,
    /// `;&`
    FallThrough,
    /// `;;&`
    TestNext,
}

/// What stands between `[[` and `]]`.
#[derive(Debug, PartialEq)]
pub enum Condition {
    /// The letter of an operator such as `-f`, and its operand. A lone word is `-n`.
    Unary(u8, Word),
    /// An operator other than those below, as written: `<`, `>`, `-eq`, `-nt` and their like.
    Binary(Word, &'static str, Word),
    /// `=`, `==` or `!=`, as written.
    Match(Word, &'static str, PatternWord),
    /// `=~`
    Regex(Word, Word),
    Not(Box<Condition>),
    Parenthesized(Box<Condition>),
    /// Two or more, joined by `&&`.
    All(Box<[Condition]>),
    /// Two or more, joined by `||`.
    Any(Box<[Condition]>),
}

#[derive(Debug, PartialEq)]
pub struct Coprocess {
    /// `COPROC` if it is not given.
    pub name: Word,
    pub body: Command,
}

#[derive(Debug, PartialEq)]
pub struct Function {
    /// As written, with any quotes; these make it an error when the definition runs.
    pub name: Name,
    pub(super) line: u32,
    pub(super) definition: Definition,
}

impl Function {
    /// The compound command, with the redirections that follow it.
    #[inline]
    pub fn body(&self) -> &Command {
        self.definition.tree()
    }

    /// The line of the name.
    pub fn line(&self) -> u32 {
        self.line
    }
}

#[derive(Debug, PartialEq)]
pub struct Redirection {
    pub subject: Subject,
    pub action: Action,
}

/// The descriptor that a redirection changes.
#[derive(Debug, PartialEq)]
pub enum Subject {
    /// As written, or the operator's default.
    Descriptor(i32),
    /// What stands in `{name}` or `{name[subscript]}`.
    Variable(Text),
}

#[derive(Debug, PartialEq)]
pub enum Action {
    Open(OpenMode, Word),
    /// `<&word` or `>&word`, where the word may also expand to `-`, or to a file name after `>&`.
    Duplicate(Direction, Word),
    /// `<&word-` or `>&word-`; the word is without its dash.
    Move(Direction, Word),
    /// `<&-` or `>&-`
    Close,
    HereDocument(Rc<HereDocument>),
    HereString(Word),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Input,
    Output,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenMode {
    /// `<`
    Read,
    /// `>`
    Write,
    /// `>|`
    Clobber,
    /// `>>`
    Append,
    /// `<>`
    ReadWrite,
    /// `&>`
    WriteBoth,
    /// `&>>`
    AppendBoth,
}

#[derive(Debug, PartialEq)]
pub struct HereDocument {
    /// Without its quotes.
    pub delimiter: Text,
    pub is_quoted: bool,
    pub strips_tabs: bool,
    /// Set once the parser has reached the lines, with tabs stripped and continued lines joined.
    pub body: OnceCell<Text>,
    /// The body as a word, kept by the interpreter: a mistake in it is an error only when it is expanded.
    pub word: Memo<Word>,
}
