//! The operands of `tr`, such as `a-z`, `[:digit:]\n` and `[x*]`.

use crate::context::{Result, failure};
use crate::support::quoting;
use text::scan::is_space;
use text::{append, bytes};

/// One construct of an operand.
#[derive(Clone, Copy, PartialEq)]
pub enum Item {
    /// Both ends are included, and may be the same.
    Range(u8, u8),
    Class(Class),
    /// `[=c=]`
    Equivalent(u8),
    /// `[c*n]`
    Repeat(u8, u64),
    /// `[c*]`, which is as many as it takes.
    Fill(u8),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Lower,
    Upper,
    /// By its place in [`OTHER_CLASSES`].
    Other(u8),
}

/// Each name, with the ends of the ranges that it holds.
const OTHER_CLASSES: [(&[u8], &[u8]); 10] = [
    (b"alnum", b"09AZaz"),
    (b"alpha", b"AZaz"),
    (b"blank", b"\t\t  "),
    (b"cntrl", b"\0\x1f\x7f\x7f"),
    (b"digit", b"09"),
    (b"graph", b"!~"),
    (b"print", b" ~"),
    (b"punct", b"!/:@[`{~"),
    (b"space", b"\t\r  "),
    (b"xdigit", b"09AFaf"),
];

/// A byte, and how often it stands in a row.
pub type Run = (u8, u64);

impl Item {
    /// Appends its bytes. `fill` is the count of `[c*]`.
    pub fn expand(self, fill: u64, runs: &mut Vec<Run>) {
        let ends: &[u8] = match self {
            Self::Range(low, high) => &[low, high],
            Self::Class(Class::Lower) => b"az",
            Self::Class(Class::Upper) => b"AZ",
            Self::Class(Class::Other(index)) => OTHER_CLASSES[usize::from(index)].1,
            Self::Equivalent(byte) => &[byte, byte],
            Self::Repeat(byte, count) => return runs.push((byte, count)),
            Self::Fill(byte) => return runs.extend((fill > 0).then_some((byte, fill))),
        };
        for &[low, high] in ends.as_chunks().0 {
            runs.extend((low..=high).map(|byte| (byte, 1)));
        }
    }
}

/// A byte of an operand. One that was escaped is never syntax.
#[derive(Clone, Copy, PartialEq)]
struct Token {
    byte: u8,
    is_escaped: bool,
}

impl Token {
    fn is(self, syntax: u8) -> bool {
        self.byte == syntax && !self.is_escaped
    }
}

pub fn parse(operand: &[u8], warnings: &mut Vec<Vec<u8>>) -> Result<Vec<Item>> {
    let tokens = tokens(operand, warnings);
    let (mut rest, mut items) = (&*tokens, Vec::new());
    while let [first, after @ ..] = rest {
        let bracketed = if first.is(b'[') { bracketed(after)? } else { None };
        let (item, length) = match (bracketed, after) {
            (Some((item, length)), _) => (item, length),
            (None, [dash, last, ..]) if dash.is(b'-') => (range(first.byte, last.byte)?, 2),
            _ => (Item::Range(first.byte, first.byte), 0),
        };
        items.push(item);
        rest = &after[length..];
    }
    Ok(items)
}

fn tokens(mut text: &[u8], warnings: &mut Vec<Vec<u8>>) -> Vec<Token> {
    let octal = |digits: &[u8]| digits.iter().fold(0, |value, digit| value << 3 | (digit - b'0'));
    let mut tokens = Vec::new();
    while let [first, rest @ ..] = text {
        let (byte, length) = match (first, rest) {
            (b'\\', []) => {
                warnings.push(bytes!("an unescaped backslash at end of string is not portable"));
                (b'\\', 0)
            }
            (b'\\', [b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..]) => (octal(&rest[..3]), 3),
            (b'\\', [b'0'..=b'7', b'0'..=b'7', after @ ..]) => {
                if let [third @ b'0'..=b'7', ..] = after {
                    let meaning = bytes!("interpreted as the 2-byte sequence \\0", rest[..2], ", ", third);
                    warnings.push(bytes!("the ambiguous octal escape ", text[..4], " is being\n\t", meaning));
                }
                (octal(&rest[..2]), 2)
            }
            (b'\\', [b'0'..=b'7', ..]) => (octal(&rest[..1]), 1),
            (b'\\', [letter, ..]) => {
                (b"abtnvfr".iter().position(|known| known == letter).map_or(*letter, |at| 7 + at as u8), 1)
            }
            _ => (*first, 0),
        };
        tokens.push(Token { byte, is_escaped: length > 0 });
        text = &rest[length..];
    }
    tokens
}

fn range(low: u8, high: u8) -> Result<Item> {
    if low <= high {
        return Ok(Item::Range(low, high));
    }
    let mut shown = Vec::new();
    for byte in [low, b'-', high] {
        match byte {
            b' '..=b'~' => shown.push(byte),
            _ => append!(&mut shown, [b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]),
        }
    }
    Err(failure!("range-endpoints of '", shown, "' are in reverse collating sequence order"))
}

/// The construct that follows a `[`, if one does, and its length.
fn bracketed(tokens: &[Token]) -> Result<Option<(Item, usize)>> {
    if let [kind, rest @ ..] = tokens
        && (kind.is(b':') || kind.is(b'='))
        && let Some(length) = rest.windows(2).position(|pair| pair[0] == *kind && pair[1].is(b']'))
    {
        match named(kind.byte, &text_of(&rest[..length])) {
            Ok(item) => return Ok(Some((item, length + 3))),
            // `[:*2]:]` repeats a colon.
            Err(_) if count_of(rest).is_some_and(|count| count.iter().all(u8::is_ascii_digit)) => {}
            Err(error) => return Err(error),
        }
    }
    let [repeated, rest @ ..] = tokens else { return Ok(None) };
    let Some(count) = count_of(rest) else { return Ok(None) };
    let item = match repeat_count(&count) {
        Some(0) => Item::Fill(repeated.byte),
        Some(count) if count < u64::MAX => Item::Repeat(repeated.byte, count),
        _ => return Err(failure!("invalid repeat count ", quoting::value(&count), " in [c*n] construct")),
    };
    Ok(Some((item, count.len() + 3)))
}

fn named(kind: u8, name: &[u8]) -> Result<Item> {
    match (kind, name) {
        (b'=', []) => Err(failure!("missing equivalence class character '[==]'")),
        (b'=', [byte]) => Ok(Item::Equivalent(*byte)),
        (b'=', _) => {
            let mut shown = Vec::new();
            name.chunks(1).for_each(|byte| quoting::push_visibly(&mut shown, byte));
            Err(failure!(shown, ": equivalence class operand must be a single character"))
        }
        (_, []) => Err(failure!("missing character class name '[::]'")),
        (_, b"lower") => Ok(Item::Class(Class::Lower)),
        (_, b"upper") => Ok(Item::Class(Class::Upper)),
        _ => match OTHER_CLASSES.iter().position(|class| class.0 == name) {
            Some(index) => Ok(Item::Class(Class::Other(index as u8))),
            None => Err(failure!("invalid character class ", quoting::value(name))),
        },
    }
}

/// What stands between a leading `*` and the next `]`.
fn count_of(tokens: &[Token]) -> Option<Vec<u8>> {
    let (_, rest) = tokens.split_first().filter(|(star, _)| star.is(b'*'))?;
    let length = rest.iter().position(|token| token.is_escaped || token.is(b']'))?;
    rest[length].is(b']').then(|| text_of(&rest[..length]))
}

fn repeat_count(text: &[u8]) -> Option<u64> {
    let radix = if text.starts_with(b"0") { 8 } else { 10 };
    let digits = std::str::from_utf8(text).ok()?.trim_start_matches(|c: char| c.is_ascii() && is_space(c as u8));
    if text.is_empty() { Some(0) } else { u64::from_str_radix(digits, radix).ok() }
}

fn text_of(tokens: &[Token]) -> Vec<u8> {
    tokens.iter().map(|token| token.byte).collect()
}
