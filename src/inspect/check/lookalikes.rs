//! Characters that a word processor or a web page has put in the place of syntax.

use super::Checker;
use super::report::Severity;
use crate::syntax::{Part, Word};
use text::{bytes, utf8};

pub(super) const DOUBLE_QUOTE: &str = "a typographic quote is ordinary text to the shell; use \"";
pub(super) const SINGLE_QUOTE: &str = "a typographic quote is ordinary text to the shell; use '";

impl Checker<'_> {
    /// Outside quotes, a pasted quote or space can only have been meant as syntax.
    pub(super) fn lookalikes(&mut self, word: &Word, offset: usize) {
        if is_broken_continuation(&self.script.text[offset..], word) {
            self.add(
                Severity::Warning,
                offset,
                bytes!("this backslash does not continue the line, because blanks follow it"),
            );
        }
        if let Some(Part::Literal(text)) = word.parts.last()
            && text.ends_with(b"\r")
            && !std::mem::replace(&mut self.has_carriage_return, true)
        {
            let message = bytes!("this carriage return is part of a word, because other lines end without one");
            self.add(Severity::Warning, self.script.locate(b"\r", offset), message);
        }
        for (position, part) in word.parts.iter().enumerate() {
            match part {
                Part::Arithmetic(expression) => self.lookalikes(&expression.word, offset),
                Part::Literal(text) => {
                    let mut indices = (0..text.len()).filter(|&index| !text[index].is_ascii());
                    if let Some((index, advice)) =
                        indices.find_map(|index| Some((index, advice(text, index, position == 0)?)))
                    {
                        let character = &text[index..index + utf8::first_len(&text[index..])];
                        self.add(Severity::Warning, self.script.locate(character, offset), bytes!(advice));
                        return;
                    }
                }
                _ => {}
            }
        }
    }
}

/// A word that is one escaped space, ends its line, and has an indented line after it.
fn is_broken_continuation(from_word: &[u8], word: &Word) -> bool {
    let Some(rest) = from_word.strip_prefix(&*word.source) else { return false };
    let blanks = rest.iter().take_while(|&&byte| byte == b' ').count();
    (word.source == "\\ " || word.source == "\\\u{a0}") && matches!(rest[blanks..], [b'\n', b' ' | b'\t', ..])
}

pub(super) fn is_odd_space(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{2000}'..='\u{200b}' | '\u{202f}' | '\u{2060}' | '\u{feff}')
}

/// What to say of the character at `index` of unquoted text.
fn advice(text: &[u8], index: usize, starts_word: bool) -> Option<&'static str> {
    let (before, rest) = text.split_at(index);
    let is_first = starts_word && before.is_empty();
    Some(match utf8::decode(rest).or_else(|| in_windows_1252(before, rest))? {
        '“' | '”' | '„' => DOUBLE_QUOTE,
        '‘' | '‚' => SINGLE_QUOTE,
        // Further on in a word it is an apostrophe.
        '’' if is_first || before.ends_with(b"=") => SINGLE_QUOTE,
        '–' | '—' | '−' if is_first && rest.get(utf8::first_len(rest)).is_some_and(u8::is_ascii_alphabetic) => {
            "a typographic dash starts no option; use - or --"
        }
        '\u{a0}' | '\u{202f}' => "a no-break space does not separate words; use a plain space",
        space if is_odd_space(space) => {
            "this space or invisible character is part of a word; use a plain space, or none"
        }
        _ => return None,
    })
}

/// The lookalike that a byte is in that code page, if it stands alone among ASCII as it would in no other.
fn in_windows_1252(before: &[u8], rest: &[u8]) -> Option<char> {
    let is_alone = before.last().is_none_or(u8::is_ascii) && rest.get(1).is_none_or(u8::is_ascii);
    match rest.first().filter(|_| is_alone)? {
        byte @ 0x91..=0x97 => Some(['‘', '’', '“', '”', '•', '–', '—'][usize::from(byte - 0x91)]),
        0xa0 => Some('\u{a0}'),
        _ => None,
    }
}
