//! Tokens, and the places in the grammar that decide how the next one is read.

use super::tree::{CaseEnding, Direction, OpenMode};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Word,
    Keyword(Keyword),
    /// The digits before `<` or `>`.
    Descriptor(i32),
    /// The `{name}` before `<` or `>`.
    DescriptorVariable,
    Redirect(Redirect),
    /// `((...))`
    Arithmetic,
    Newline,
    Semicolon,
    Ampersand,
    And,
    Or,
    Pipe,
    /// `|&`
    PipeBoth,
    Open,
    Close,
    EndClause(CaseEnding),
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Redirect {
    Open(OpenMode),
    Duplicate(Direction),
    HereDocument { strips_tabs: bool },
    HereString,
}

/// In the order of `RESERVED_WORDS`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    If,
    Then,
    Else,
    Elif,
    Fi,
    Case,
    Esac,
    For,
    Select,
    While,
    Until,
    Do,
    Done,
    In,
    Function,
    Time,
    OpenBrace,
    CloseBrace,
    Not,
    OpenCondition,
    CloseCondition,
    Coproc,
}

/// In the order that `compgen -k` lists them.
pub const RESERVED_WORDS: &[&str] = &[
    "if", "then", "else", "elif", "fi", "case", "esac", "for", "select", "while", "until", "do", "done", "in",
    "function", "time", "{", "}", "!", "[[", "]]", "coproc",
];

pub fn is_reserved_word(text: &[u8]) -> bool {
    Keyword::named(text).is_some()
}

impl Keyword {
    #[inline]
    pub fn named(text: &[u8]) -> Option<Self> {
        Some(match text {
            b"if" => Self::If,
            b"then" => Self::Then,
            b"else" => Self::Else,
            b"elif" => Self::Elif,
            b"fi" => Self::Fi,
            b"case" => Self::Case,
            b"esac" => Self::Esac,
            b"for" => Self::For,
            b"select" => Self::Select,
            b"while" => Self::While,
            b"until" => Self::Until,
            b"do" => Self::Do,
            b"done" => Self::Done,
            b"in" => Self::In,
            b"function" => Self::Function,
            b"time" => Self::Time,
            b"{" => Self::OpenBrace,
            b"}" => Self::CloseBrace,
            b"!" => Self::Not,
            b"[[" => Self::OpenCondition,
            b"]]" => Self::CloseCondition,
            b"coproc" => Self::Coproc,
            _ => return None,
        })
    }
}

impl Token {
    /// How messages name the token, unless it has a text of its own.
    pub fn spelling(self) -> Option<&'static str> {
        Some(match self {
            Self::Word | Self::Descriptor(_) | Self::DescriptorVariable | Self::Arithmetic => return None,
            Self::Keyword(keyword) => RESERVED_WORDS[keyword as usize],
            Self::Redirect(redirect) => redirect.spelling(),
            Self::Newline => "newline",
            Self::Semicolon => ";",
            Self::Ampersand => "&",
            Self::And => "&&",
            Self::Or => "||",
            Self::Pipe => "|",
            Self::PipeBoth => "|&",
            Self::Open => "(",
            Self::Close => ")",
            Self::EndClause(CaseEnding::Stop) => ";;",
            Self::EndClause(CaseEnding::FallThrough) => ";&",
            Self::EndClause(CaseEnding::TestNext) => ";;&",
            Self::End => "EOF",
        })
    }

    pub fn starts_redirection(self) -> bool {
        matches!(self, Self::Redirect(_) | Self::Descriptor(_) | Self::DescriptorVariable)
    }

    pub fn starts_compound_command(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Self::Open
                | Self::Arithmetic
                | Self::Keyword(If | Case | For | Select | While | Until | OpenBrace | OpenCondition)
        )
    }

    pub fn starts_pipeline(self) -> bool {
        use Keyword::*;
        matches!(self, Self::Word | Self::Keyword(Function | Time | Not | Coproc))
            || self.starts_redirection()
            || self.starts_compound_command()
    }
}

impl Redirect {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Open(OpenMode::Read) => "<",
            Self::Open(OpenMode::Write) => ">",
            Self::Open(OpenMode::Clobber) => ">|",
            Self::Open(OpenMode::Append) => ">>",
            Self::Open(OpenMode::ReadWrite) => "<>",
            Self::Open(OpenMode::WriteBoth) => "&>",
            Self::Open(OpenMode::AppendBoth) => "&>>",
            Self::Duplicate(Direction::Input) => "<&",
            Self::Duplicate(Direction::Output) => ">&",
            Self::HereDocument { strips_tabs: false } => "<<",
            Self::HereDocument { strips_tabs: true } => "<<-",
            Self::HereString => "<<<",
        }
    }

    pub fn default_descriptor(self) -> i32 {
        i32::from(!self.spelling().starts_with('<'))
    }
}

/// What the grammar has room for next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// The start of a command: reserved words, aliases, assignments and `((` all count.
    Command,
    /// The start of a command after `|` or `coproc`, where `time` is no reserved word.
    PipedCommand,
    /// After the token that ends a compound command. Words are read as at the start of a command.
    AfterCompound,
    /// After a simple command's leading assignments or redirections: aliases and assignments count.
    Prefix,
    Argument,
    /// An argument of `declare` and its like, which may be `name=(...)`.
    Declaration,
    /// After `<&` or `>&`.
    DuplicateTarget,
    /// After `for`, where `((` counts.
    LoopVariable,
    /// After `for name` or `case word`: `in` and `do` are reserved, whatever the aliases.
    BeforeIn,
    /// The start of a `case` clause: `esac` is reserved.
    Clause,
    ArrayItem,
    /// Inside `[[`.
    Condition,
    /// After `==` inside `[[`, where extended patterns are always on.
    Pattern,
    /// After `=~`, where parentheses and `|` are part of the word.
    Regex,
}

impl Place {
    pub fn starts_command(self) -> bool {
        matches!(self, Self::Command | Self::PipedCommand | Self::AfterCompound)
    }

    /// Whether a word here can be an assignment or the name of a command.
    pub fn is_before_name(self) -> bool {
        self.starts_command() || self == Self::Prefix
    }
}
