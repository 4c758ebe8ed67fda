//! Syntax errors, and the limit on nesting.

use sys::stack;
use text::bytes;

/// How deep commands, quotes and substitutions may nest, all counted together.
const DEPTH_LIMIT: u32 = 1000;

/// Boxed, so that the results of the parser's functions stay small.
pub(super) type Parsed<T> = Result<T, Box<SyntaxError>>;

#[derive(Debug, PartialEq)]
pub struct SyntaxError {
    pub line: u32,
    /// As Bash words it after `name: line N: `.
    pub message: Vec<u8>,
    /// Further lines with the same prefix, such as the quoted source line.
    pub more: Vec<Vec<u8>>,
    pub kind: ErrorKind,
    /// How many bytes of input come before the mistake.
    pub offset: usize,
    /// The innermost construct that was still open.
    pub opening: Option<Opening>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ErrorKind {
    Grammar,
    UnexpectedEnd,
    /// Bash gives status 1 and goes on with the next line.
    InArrayLiteral,
    InSubstitution,
    InConditional,
    /// An expansion lacks this closer, in text that no lexer has checked.
    Unclosed(u8),
    TooDeep,
}

/// Where a construct began.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opening {
    /// Such as `if`, `"` or `$(`.
    pub text: &'static str,
    pub offset: usize,
}

impl SyntaxError {
    /// The line of `more` that names a likely cause.
    pub const CARRIAGE_RETURN: &str = "a carriage return was read as part of a word; does the file have DOS line ends?";

    #[cold]
    pub(super) fn new(kind: ErrorKind, line: u32, message: Vec<u8>) -> Box<Self> {
        Box::new(Self { line, message, more: Vec::new(), kind, offset: 0, opening: None })
    }

    #[cold]
    pub(super) fn unmatched(closer: u8, line: u32) -> Box<Self> {
        Self::new(ErrorKind::UnexpectedEnd, line, bytes!("unexpected EOF while looking for matching `", closer, "'"))
    }

    #[cold]
    pub(crate) fn too_deep(line: u32) -> Box<Self> {
        Self::new(ErrorKind::TooDeep, line, bytes!("syntax error: nested too deeply"))
    }

    /// Says that the error came out of an array or a substitution. The innermost of those counts.
    pub(super) fn within(mut self: Box<Self>, kind: ErrorKind) -> Box<Self> {
        match self.kind {
            ErrorKind::Grammar | ErrorKind::InConditional => self.kind = kind,
            ErrorKind::UnexpectedEnd if kind == ErrorKind::InArrayLiteral => self.kind = kind,
            _ => {}
        }
        self
    }

    pub(super) fn opened_by(mut self: Box<Self>, text: &'static str, offset: usize) -> Box<Self> {
        self.opening.get_or_insert(Opening { text, offset });
        self
    }
}

/// The depth of what is nested in something at `depth`.
#[inline]
pub(super) fn deeper(depth: u32, line: u32) -> Parsed<u32> {
    if depth >= DEPTH_LIMIT || stack::is_exhausted() { Err(SyntaxError::too_deep(line)) } else { Ok(depth + 1) }
}
