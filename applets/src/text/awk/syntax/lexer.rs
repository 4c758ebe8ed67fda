//! Tokens. A `/` is taken for division, until the parser finds it in the place of an operand and has it read again.

use super::names::Builtin;
use super::tree::{Jump, Operator, Relation};
use crate::text::awk::data::number;
use text::scan::{Scanner, starts_name};

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    EndOfProgram,
    /// A character that stands for itself, such as `{`, `$` or a newline.
    Mark(u8),
    Number,
    String,
    UnterminatedString,
    Name,
    /// A name with a `(` right after it.
    FunctionName,
    Builtin(Builtin),
    Arithmetic(Operator),
    Update(Operator),
    Increment(Operator),
    Relation(Relation),
    NoMatch,
    And,
    Or,
    Append,
    Jump(Jump),
    Begin,
    BeginFile,
    End,
    EndFile,
    Function,
    If,
    Else,
    While,
    Do,
    For,
    In,
    Switch,
    Case,
    Default,
    Delete,
    Getline,
    Print,
    Printf,
    /// Something of GNU awk's that is left out.
    Unsupported,
}

pub struct Lexer<'a> {
    source: &'a [u8],
    rest: Scanner<'a>,
    /// Where the last token starts.
    pub start: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        Self { source, rest: Scanner::new(source), start: 0 }
    }

    /// The last token as it is written.
    pub fn spelling(&self) -> &'a [u8] {
        &self.source[self.start..self.offset()]
    }

    pub fn next(&mut self) -> Token {
        self.skip_space();
        self.start = self.offset();
        match *self.rest.rest() {
            [] => Token::EndOfProgram,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                self.rest.take(number::read_constant(self.rest.rest()).1);
                Token::Number
            }
            [b'"', ..] => self.string(),
            [first, ..] if starts_name(first) => match word(self.rest.name()) {
                Token::Name if self.rest.peek() == Some(b'(') => Token::FunctionName,
                token => token,
            },
            [first, ..] => {
                self.rest.byte();
                self.operator(first)
            }
        }
    }

    /// Reads again, from the `/` that starts the last token, and gives what stands before the closing one.
    pub fn regex(&mut self) -> Option<Vec<u8>> {
        self.rest = Scanner::new(&self.source[self.start + 1..]);
        let (mut text, mut is_in_bracket, mut is_in_class) = (Vec::new(), false, false);
        loop {
            let before = self.rest.rest();
            match self.rest.byte()? {
                b'\n' => return None,
                b'/' if !is_in_bracket => return Some(text),
                b'\\' if self.rest.eat(b'\n') => continue,
                b'\\' => drop(self.rest.byte()),
                b'[' if is_in_bracket => is_in_class |= self.rest.eat(b':'),
                b'[' => {
                    is_in_bracket = true;
                    self.rest.eat(b'^');
                    self.rest.eat(b']');
                }
                b']' => is_in_bracket = std::mem::take(&mut is_in_class) && text.ends_with(b":"),
                _ => {}
            }
            text.extend_from_slice(&before[..before.len() - self.rest.rest().len()]);
        }
    }

    fn offset(&self) -> usize {
        self.source.len() - self.rest.rest().len()
    }

    fn skip_space(&mut self) {
        loop {
            match self.rest.rest() {
                [b' ' | b'\t' | b'\r', ..] => self.rest.take(1),
                [b'\\', b'\n', ..] => self.rest.take(2),
                [b'\\', b'\r', b'\n', ..] => self.rest.take(3),
                [b'#', ..] => self.rest.until(b'\n'),
                _ => return,
            };
        }
    }

    fn string(&mut self) -> Token {
        self.rest.byte();
        loop {
            match self.rest.byte() {
                Some(b'"') => return Token::String,
                Some(b'\\') => drop(self.rest.byte()),
                Some(b'\n') | None => return Token::UnterminatedString,
                Some(_) => {}
            }
        }
    }

    fn operator(&mut self, first: u8) -> Token {
        let mut then = |second| self.rest.eat(second);
        let operator = match first {
            b'+' if then(b'+') => return Token::Increment(Operator::Add),
            b'-' if then(b'-') => return Token::Increment(Operator::Subtract),
            b'&' if then(b'&') => return Token::And,
            b'|' if then(b'|') => return Token::Or,
            b'|' if then(b'&') => return Token::Unsupported,
            b':' if then(b':') => return Token::Unsupported,
            b'!' if then(b'~') => return Token::NoMatch,
            b'!' if then(b'=') => return Token::Relation(Relation::Unequal),
            b'=' if then(b'=') => return Token::Relation(Relation::Equal),
            b'>' if then(b'>') => return Token::Append,
            b'>' => return Token::Relation(if then(b'=') { Relation::GreaterOrEqual } else { Relation::Greater }),
            b'<' => return Token::Relation(if then(b'=') { Relation::LessOrEqual } else { Relation::Less }),
            b'@' => {
                self.rest.name();
                return Token::Unsupported;
            }
            b'+' => Operator::Add,
            b'-' => Operator::Subtract,
            b'*' if !then(b'*') => Operator::Multiply,
            b'*' | b'^' => Operator::Power,
            b'/' => Operator::Divide,
            b'%' => Operator::Remainder,
            _ => return Token::Mark(first),
        };
        if then(b'=') { Token::Update(operator) } else { Token::Arithmetic(operator) }
    }
}

const KEYWORDS: &[(&str, Token)] = &[
    ("print", Token::Print),
    ("printf", Token::Printf),
    ("BEGIN", Token::Begin),
    ("END", Token::End),
    ("BEGINFILE", Token::BeginFile),
    ("ENDFILE", Token::EndFile),
    ("if", Token::If),
    ("else", Token::Else),
    ("for", Token::For),
    ("in", Token::In),
    ("while", Token::While),
    ("do", Token::Do),
    ("switch", Token::Switch),
    ("case", Token::Case),
    ("default", Token::Default),
    ("break", Token::Jump(Jump::Break)),
    ("continue", Token::Jump(Jump::Continue)),
    ("next", Token::Jump(Jump::Next)),
    ("nextfile", Token::Jump(Jump::NextFile)),
    ("exit", Token::Jump(Jump::Exit)),
    ("return", Token::Jump(Jump::Return)),
    ("delete", Token::Delete),
    ("getline", Token::Getline),
    ("function", Token::Function),
    ("func", Token::Function),
    ("SYMTAB", Token::Unsupported),
    ("FUNCTAB", Token::Unsupported),
    ("bindtextdomain", Token::Unsupported),
    ("dcgettext", Token::Unsupported),
    ("dcngettext", Token::Unsupported),
];

pub fn word(name: &[u8]) -> Token {
    let keyword = KEYWORDS.iter().find(|keyword| keyword.0.as_bytes() == name).map(|keyword| keyword.1);
    keyword.or_else(|| Builtin::named(name).map(Token::Builtin)).unwrap_or(Token::Name)
}

/// Decodes the escapes of a string. Each unknown one stands for its character, which is added to `unknown` once.
pub fn unescape(text: &[u8], unknown: &mut Vec<u8>) -> Vec<u8> {
    let (mut rest, mut decoded) = (Scanner::new(text), Vec::with_capacity(text.len()));
    loop {
        decoded.extend_from_slice(rest.until(b'\\'));
        if !rest.eat(b'\\') {
            return decoded;
        }
        let byte = match *rest.rest() {
            [b'0'..=b'7', ..] => take_code(&mut rest, 8, 3),
            [b'x', digit, ..] if digit.is_ascii_hexdigit() => {
                rest.byte();
                take_code(&mut rest, 16, 2)
            }
            _ => match rest.byte().unwrap_or(b'\\') {
                b'\n' => continue,
                b'a' => 7,
                b'b' => 8,
                b't' => b'\t',
                b'n' => b'\n',
                b'v' => 11,
                b'f' => 12,
                b'r' => b'\r',
                other => {
                    if !matches!(other, b'\\' | b'"') && !unknown.contains(&other) {
                        unknown.push(other);
                    }
                    other
                }
            },
        };
        decoded.push(byte);
    }
}

fn take_code(rest: &mut Scanner<'_>, radix: u32, most_digits: usize) -> u8 {
    let mut code = 0;
    for _ in 0..most_digits {
        let Some(digit) = rest.peek().and_then(|byte| char::from(byte).to_digit(radix)) else { break };
        code = code * radix + digit;
        rest.byte();
    }
    code as u8
}
