//! Finding the end of a word.

use super::enclosure::{Enclosure, Quoting};
use super::{Construct, Reader, Shape};
use crate::syntax::error::Parsed;
use crate::syntax::parts::AssignmentHead;
use crate::syntax::token::Place;
use text::scan::{ByteTable, is_name};

static SPECIAL: ByteTable = ByteTable::of(b" \t\n;&|()<>\\'\"`$[");

impl Reader<'_, '_> {
    /// Reads a word into the token's text.
    #[inline(always)]
    pub(super) fn read_word(&mut self, place: Place) -> Parsed<()> {
        self.copy_until(&SPECIAL);
        self.shape = Shape::Plain;
        match self.input.rest() {
            [b' ' | b'\n' | b';' | b')', ..] => Ok(()),
            _ => self.read_rest_of_word(place),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn read_rest_of_word(&mut self, place: Place) -> Parsed<()> {
        // Where the last quote or expansion, and the last array, ended.
        let (mut plain_start, mut array_end) = (self.text_start, None);
        let mut may_have_subscript = place.is_before_name() || place == Place::ArrayItem;
        // The end of an alias ends a word, so that the alias is still in use while its last word is looked up.
        while !self.input.is_at_end_of_alias()
            && let Some(byte) = self.peek()
        {
            match byte {
                b'\\' => self.escape(),
                b'\'' | b'"' | b'`' => self.quotation(byte)?,
                b'$' => self.dollar(Quoting::None, None)?,
                b'<' | b'>' if self.peek_second() == Some(b'(') => {
                    self.copy(byte);
                    self.substitution()?;
                }
                b'[' if std::mem::take(&mut may_have_subscript) && self.is_before_subscript(place) => {
                    self.enclosed(Enclosure::Brackets, Quoting::None)?;
                }
                b'(' if place == Place::Regex => self.enclosed(Enclosure::Pattern, Quoting::None)?,
                b'(' if self.is_before_pattern_list(place, plain_start) => {
                    self.note(Construct::ExtendedPattern);
                    self.enclosed(Enclosure::Pattern, Quoting::None)?;
                }
                b'(' if self.is_before_array(place) => {
                    self.read_array()?;
                    array_end = Some(self.text.len());
                }
                b'|' if place != Place::Regex => break,
                b' ' | b'\t' | b'\n' | b';' | b'&' | b'(' | b')' | b'<' | b'>' => break,
                _ => {
                    self.copy(byte);
                    self.copy_until(&SPECIAL);
                    continue;
                }
            }
            plain_start = self.text.len();
        }
        self.shape = match array_end {
            Some(end) if end == self.text.len() => Shape::Array,
            _ if plain_start == self.text_start => Shape::Plain,
            _ => Shape::Mixed,
        };
        Ok(())
    }

    /// Copies a backslash and the byte that it quotes.
    pub(super) fn escape(&mut self) {
        self.input.skip(1);
        if self.is_after_final_backslash() {
            return self.text.extend_from_slice(b"\\\\");
        }
        match self.peek_raw() {
            Some(b'\n') => self.input.skip_newline(),
            Some(byte) => {
                self.text.push(b'\\');
                self.copy(byte);
            }
            None => {}
        }
    }

    fn is_before_subscript(&self, place: Place) -> bool {
        if place == Place::ArrayItem { self.token_text().is_empty() } else { is_name(self.token_text()) }
    }

    fn is_before_pattern_list(&self, place: Place, plain_start: usize) -> bool {
        (self.dialect.extglob || place == Place::Pattern)
            && matches!(self.text[plain_start..], [.., b'?' | b'*' | b'+' | b'@' | b'!'])
    }

    fn is_before_array(&self, place: Place) -> bool {
        let text = self.token_text();
        (place.is_before_name() || place == Place::Declaration)
            && AssignmentHead::of(text).is_some_and(|head| head.value.is_empty())
    }
}
