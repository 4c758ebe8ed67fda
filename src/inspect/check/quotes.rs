//! Finding the quotation whose end is missing.
//!
//! The next quote closes it, and from there on each opens what it should close. So the parser complains only at the
//! last quote of the file, or at some harmless bracket, far from the mistake.

use super::Checker;
use super::lookalikes::{DOUBLE_QUOTE, SINGLE_QUOTE};
use super::report::Severity;
use memchr::memmem;
use text::bytes;
use text::scan::Scanner;

const WORD_ENDS: &[u8] = b" \t\n;&|<>()";

impl Checker<'_> {
    /// Looks through the quotations of the word at `offset`, as far as they can be told without parsing.
    pub(super) fn quotations(&mut self, mut offset: usize) {
        let text = &self.script.text;
        while let Some(&byte) = text.get(offset).filter(|byte| !WORD_ENDS.contains(byte) && **byte != b'`') {
            let start = offset;
            offset += if byte == b'\\' { 2 } else { 1 };
            if byte != b'"' && byte != b'\'' {
                continue;
            }
            let has_escapes = byte == b'"' || text[..start].ends_with(b"$");
            while text.get(offset).is_some_and(|&next| next != byte) {
                offset += if has_escapes && text[offset] == b'\\' { 2 } else { 1 };
            }
            let inside = &text[start + 1..offset.min(text.len())];
            if byte == b'"' && has_open_substitution(inside) {
                return;
            }
            offset += 1;
            let is_runaway = inside.contains(&b'\n') && seems_to_open(byte, inside, text.get(offset));
            if is_runaway {
                self.runaway_quote.get_or_insert(start);
            }
            if is_runaway || offset > text.len() {
                self.typographic_end(byte, start + 1);
            }
        }
    }

    /// Points out a typographic quote that was meant to end the quotation whose text starts at `start`.
    fn typographic_end(&mut self, quote: u8, start: usize) {
        let (closer, advice) = if quote == b'"' { ("”", DOUBLE_QUOTE) } else { ("’", SINGLE_QUOTE) };
        let line = Scanner::new(&self.script.text[start..]).until(b'\n');
        if let Some(index) = memmem::find(line, closer.as_bytes()) {
            self.add(Severity::Warning, start + index, bytes!(advice));
        }
    }
}

/// Whether the next quote may be one inside `$(...)`, `${...}` or backquotes.
fn has_open_substitution(inside: &[u8]) -> bool {
    let count = |byte| memchr::memchr_iter(byte, inside).count();
    inside.contains(&b'$') && (count(b'(') > count(b')') || count(b'{') > count(b'}')) || count(b'`') % 2 == 1
}

/// Whether the quote after `inside` stands as one does that opens a quotation. `'text '$name' text'` is meant so.
fn seems_to_open(quote: u8, inside: &[u8], next: Option<&u8>) -> bool {
    let goes_on =
        |next: &u8| !WORD_ENDS.contains(next) && !b"\"'\\".contains(next) && (quote == b'"' || !b"$`".contains(next));
    inside.last().is_some_and(|last| b" \t=(".contains(last)) && next.is_some_and(goes_on)
}
