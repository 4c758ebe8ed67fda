//! The text of a script, joined from its pieces, and a position in it that messages can name.

use super::BAD_USAGE;
use sys::Status;
use text::scan::{is_blank, is_space};
use text::{bytes, utf8};

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Expression,
    File(&'a [u8]),
}

/// Why a script is refused.
pub struct Fault {
    pub status: Status,
    pub message: Vec<u8>,
}

pub type Parsed<T> = Result<T, Fault>;

/// What stands between two delimiters.
#[derive(Clone, Copy, PartialEq)]
pub enum Delimited {
    Regex,
    Replacement,
    Characters,
}

#[derive(Default)]
pub struct Source<'a> {
    /// The pieces, with a newline between them.
    text: Vec<u8>,
    /// Each with its end.
    pieces: Vec<(Origin<'a>, usize)>,
    pub position: usize,
}

impl<'a> Source<'a> {
    pub fn add(&mut self, piece: &[u8], origin: Origin<'a>) {
        if !self.pieces.is_empty() {
            self.text.push(b'\n');
        }
        self.text.extend_from_slice(piece);
        self.pieces.push((origin, self.text.len()));
    }

    /// A script that starts with `#n` runs as with `-n`.
    pub fn asks_for_quiet(&self) -> bool {
        self.text.starts_with(b"#n")
    }

    /// A fault at the last byte that was taken.
    #[cold]
    pub fn fault(&self, problem: impl AsRef<[u8]>) -> Fault {
        self.fault_at(self.position, true, problem.as_ref())
    }

    /// A fault that is noticed too late to name a column.
    #[cold]
    pub fn fault_at(&self, position: usize, has_column: bool, problem: &[u8]) -> Fault {
        let (mut start, mut expressions, mut place) = (0, 0, Vec::new());
        for &(origin, end) in &self.pieces {
            let before = &self.text[start..position.min(end)];
            place = match origin {
                Origin::File(name) => {
                    let lines = memchr::memchr_iter(b'\n', before.strip_suffix(b"\n").unwrap_or(before)).count();
                    bytes!("file ", name, " line ", lines + 1)
                }
                Origin::Expression => {
                    expressions += 1;
                    bytes!("-e expression #", expressions, ", char ", if has_column { before.len() } else { 0 })
                }
            };
            start = end + 1;
            if position <= start {
                break;
            }
        }
        Fault { status: BAD_USAGE, message: bytes!(place, ": ", problem) }
    }

    pub fn is_at_end_of_piece(&self) -> bool {
        self.pieces.iter().any(|&(_, end)| end == self.position)
    }

    /// Whether the last byte taken is a newline that only joins two pieces.
    pub fn is_after_piece(&self) -> bool {
        self.pieces.iter().any(|&(_, end)| end + 1 == self.position)
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.position).copied()
    }

    pub fn take(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.position += 1)
    }

    pub fn eat(&mut self, wanted: u8) -> bool {
        self.peek() == Some(wanted) && self.take().is_some()
    }

    pub fn take_while(&mut self, is_wanted: fn(u8) -> bool) -> &[u8] {
        let start = self.position;
        while self.peek().is_some_and(is_wanted) {
            self.position += 1;
        }
        &self.text[start..self.position]
    }

    /// Skips blanks, and looks at what follows.
    pub fn after_blanks(&mut self) -> Option<u8> {
        self.take_while(is_blank);
        self.peek()
    }

    /// A number, after any blanks.
    pub fn number(&mut self) -> Option<u64> {
        self.after_blanks();
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        let add = |number: u64, digit: &u8| number.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
        (!digits.is_empty()).then(|| digits.iter().fold(0, add))
    }

    pub fn label(&mut self) -> Vec<u8> {
        self.after_blanks();
        self.take_while(|byte| !is_space(byte) && !matches!(byte, b';' | b'}' | b'#')).to_vec()
    }

    /// The rest of the line, after any blanks.
    pub fn rest_of_line(&mut self) -> &[u8] {
        self.after_blanks();
        self.take_while(|byte| byte != b'\n')
    }

    /// Takes what ends a command, if that comes next.
    pub fn ends_command(&mut self) -> bool {
        matches!(self.after_blanks(), None | Some(b'}' | b'#')) || self.eat(b';') || self.eat(b'\n')
    }

    /// `unterminated` is the fault if there is none.
    pub fn delimiter(&mut self, unterminated: &str) -> Parsed<u8> {
        let is_wide = utf8::first_len(&self.text[self.position..]) > 1;
        match self.take() {
            _ if is_wide => Err(self.fault("delimiter character is not a single-byte character")),
            None | Some(b'\n') => Err(self.fault(unterminated)),
            Some(delimiter) => Ok(delimiter),
        }
    }

    /// Takes all up to and with the next delimiter. One that is escaped loses its backslash.
    pub fn delimited(&mut self, delimiter: u8, kind: Delimited, unterminated: &str) -> Parsed<Vec<u8>> {
        self.try_delimited(delimiter, kind).ok_or_else(|| self.fault(unterminated))
    }

    fn try_delimited(&mut self, delimiter: u8, kind: Delimited) -> Option<Vec<u8>> {
        let mut text = Vec::with_capacity(32);
        loop {
            match self.take_within_line()? {
                byte if byte == delimiter => return Some(text),
                b'\\' => match self.take()? {
                    b'&' if kind == Delimited::Replacement => text.extend_from_slice(b"\\&"),
                    byte if byte == delimiter || byte == b'\n' => text.push(byte),
                    byte => text.extend_from_slice(&[b'\\', byte]),
                },
                b'[' if kind == Delimited::Regex => {
                    let start = self.position - 1;
                    self.skip_bracket()?;
                    text.extend_from_slice(&self.text[start..self.position]);
                }
                byte => text.push(byte),
            }
        }
    }

    fn take_within_line(&mut self) -> Option<u8> {
        self.peek().filter(|&byte| byte != b'\n').and_then(|_| self.take())
    }

    /// Skips what follows a `[`, in which the delimiter is ordinary.
    fn skip_bracket(&mut self) -> Option<()> {
        self.eat(b'^');
        self.eat(b']');
        loop {
            match (self.take_within_line()?, self.peek()) {
                (b']', _) => return Some(()),
                (b'[', Some(mark @ (b':' | b'.' | b'='))) => {
                    self.take();
                    while !(self.take_within_line()? == mark && self.eat(b']')) {}
                }
                _ => {}
            }
        }
    }
}
