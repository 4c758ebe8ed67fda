//! Finding a delimiter in the text of a word, past quotes and nested expansions.

use super::Context;
use crate::syntax::error::{ErrorKind, Parsed, SyntaxError};
use crate::syntax::parser::substitution_length;
use crate::syntax::source::Dialect;
use text::scan::ByteTable;

/// Every delimiter that is ever looked for, and whatever can hide one.
static SPECIAL: ByteTable = ByteTable::of(b"\\'\"`$()[]}/:?;");

/// Which quotes hide a delimiter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quotes {
    All,
    /// In `"${name-word}"` in POSIX mode.
    Double,
    /// Inside double quotes.
    None,
}

/// The index of the `]` that matches the `[` at the start of `text`.
pub fn subscript_end(text: &[u8]) -> Option<usize> {
    lenient().find(text.get(1..)?, b"]", Quotes::All).ok()?.map(|length| length + 1)
}

/// The length of the substitution whose `(` or `{` starts `text`.
pub fn substitution_end(text: &[u8]) -> Option<usize> {
    substitution_length(text, lenient()).ok()
}

fn lenient() -> Context {
    Context::new(Dialect { extglob: true, ..Dialect::default() }, 1)
}

/// How much of `text` comes before the first `closer` that no backslash quotes.
pub(super) fn escaped_length(text: &[u8], closer: u8) -> usize {
    let mut index = 0;
    while let Some(&byte) = text.get(index).filter(|&&byte| byte != closer) {
        index += if byte == b'\\' { 2 } else { 1 };
    }
    index.min(text.len())
}

impl Context {
    /// The index of the first of `stops`. Brackets or parentheses are skipped in pairs if their closer is a stop.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn find(self, text: &[u8], stops: &[u8], quotes: Quotes) -> Parsed<Option<usize>> {
        let (mut index, mut open) = (0, 0_usize);
        loop {
            index += SPECIAL.distance(text.get(index..).unwrap_or_default());
            let Some([byte, rest @ ..]) = text.get(index..) else { return Ok(None) };
            let byte = *byte;
            if stops.contains(&byte) {
                if open == 0 {
                    return Ok(Some(index));
                }
                open -= usize::from(matches!(byte, b')' | b']'));
            }
            index += 1 + match (byte, rest) {
                (b'\\', _) | (b'$', [b'$', ..]) => 1,
                (b'(', _) | (b'[', _) => {
                    open += usize::from(stops.last() == Some(if byte == b'(' { &b')' } else { &b']' }));
                    0
                }
                (b'`', _) => escaped_length(rest, b'`') + 1,
                (b'\'', _) if quotes == Quotes::All => memchr::memchr(b'\'', rest).unwrap_or(rest.len()) + 1,
                (b'"', _) => self.nested()?.find(rest, b"\"", Quotes::None)?.unwrap_or(rest.len()) + 1,
                (b'$', [b'\'', inner @ ..]) if quotes == Quotes::All => escaped_length(inner, b'\'') + 2,
                (b'$', [b'{', inner @ ..]) if !self.dialect.opens_commands(inner) => {
                    let quotes = self.quotes_in_braces(inner, quotes != Quotes::All);
                    self.nested()?.find_closer(inner, b'}', quotes)? + 2
                }
                (b'$', [b'(', b'(', ..]) => self.nested()?.find_closer(&rest[1..], b')', Quotes::All)? + 2,
                (b'$', [b'(' | b'{', ..]) => substitution_length(rest, self)?,
                _ => 0,
            };
        }
    }

    pub(super) fn find_closer(self, text: &[u8], closer: u8, quotes: Quotes) -> Parsed<usize> {
        let unclosed = || SyntaxError::new(ErrorKind::Unclosed(closer), self.line, Vec::new());
        self.find(text, &[closer], quotes)?.ok_or_else(unclosed)
    }

    /// Which quotes count in the `${...}` whose inside starts `text`.
    pub(super) fn quotes_in_braces(self, text: &[u8], is_quoted: bool) -> Quotes {
        let takes_pattern = || {
            let operator = text.iter().skip(1).find(|byte| b"#%^,~:-=?+/}".contains(byte));
            operator.is_some_and(|byte| b"#%^,/".contains(byte))
        };
        if self.dialect.hides_quotes_in_braces() && is_quoted && !takes_pattern() {
            Quotes::Double
        } else {
            Quotes::All
        }
    }

    /// The expressions of `for ((...))`.
    pub fn split_at_semicolons(self, mut text: &[u8]) -> Vec<&[u8]> {
        let mut pieces = Vec::new();
        while let Ok(Some(length)) = self.find(text, b";", Quotes::All) {
            pieces.push(&text[..length]);
            text = &text[length + 1..];
        }
        pieces.push(text);
        pieces
    }
}
