//! Finding the end of quotes, braces, brackets and parentheses inside a word.
//!
//! Their text is copied without line continuations, and with `$'...'` turned into ordinary quotes.

use super::{Construct, Reader};
use crate::syntax::error::{Parsed, SyntaxError, deeper};
use text::scan::{ByteSet, ByteTable};
use text::{escape, quote};

static SPECIAL_IN_SINGLE_QUOTES: ByteTable = ByteTable::of(b"\n\\'`");
static SPECIAL_IN_DOUBLE_QUOTES: ByteTable = ByteTable::of(b"\n\\\"`$");
static SPECIAL_IN_BRACKETS: ByteTable = ByteTable::of(b"\n\\'\"`$<>()[]}");
const STARTS_OPERATOR: ByteSet = ByteSet::of(b"#%^,~:-=?+/");

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Enclosure {
    /// Of `${...}`. Only another `${` nests.
    Braces,
    /// Of a subscript or `$[...]`.
    Brackets,
    /// Of arithmetic, a pattern list or a regular expression.
    Parentheses,
    /// The parentheses of an `extglob` group or a regular expression.
    Pattern,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    None,
    Double,
}

impl Reader<'_, '_> {
    /// Copies from the opening quote, which comes next, to the closing one.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn quotation(&mut self, quote: u8) -> Parsed<()> {
        let (line, offset) = (self.input.line, self.input.offset());
        self.copy(quote);
        let (is_closed, opener) = match quote {
            b'"' => (self.rest_of_double_quotes(), "\""),
            b'`' => (Ok(self.rest_of_backquotes()), "`"),
            _ => (Ok(self.rest_of_single_quotes(false)), "'"),
        };
        match is_closed {
            Ok(true) => Ok(()),
            Ok(false) => Err(SyntaxError::unmatched(quote, line).opened_by(opener, offset)),
            Err(error) => Err(error),
        }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn rest_of_single_quotes(&mut self, has_escapes: bool) -> bool {
        loop {
            self.copy_until(&SPECIAL_IN_SINGLE_QUOTES);
            let Some(byte) = self.peek_raw() else { return false };
            self.copy(byte);
            if byte == b'\'' {
                return true;
            }
            if byte == b'\\'
                && has_escapes
                && let Some(quoted) = self.peek_raw()
            {
                self.copy(quoted);
            }
        }
    }

    fn rest_of_backquotes(&mut self) -> bool {
        loop {
            self.copy_until(&SPECIAL_IN_SINGLE_QUOTES);
            match self.peek() {
                None => return false,
                Some(b'\\') => self.escape(),
                Some(byte) => {
                    self.copy(byte);
                    if byte == b'`' {
                        return true;
                    }
                }
            }
        }
    }

    fn rest_of_double_quotes(&mut self) -> Parsed<bool> {
        loop {
            self.copy_until(&SPECIAL_IN_DOUBLE_QUOTES);
            match self.peek() {
                None => return Ok(false),
                Some(b'\\') => self.escape(),
                Some(b'`') => self.quotation(b'`')?,
                Some(b'$') => {
                    self.copy(b'$');
                    self.after_dollar(Quoting::Double)?;
                }
                Some(byte) => {
                    self.copy(byte);
                    if byte == b'"' {
                        return Ok(true);
                    }
                }
            }
        }
    }

    /// Copies a `$` and any quotes or brackets that it opens. `braces` is where the `${` around it has its text.
    pub(super) fn dollar(&mut self, quoting: Quoting, braces: Option<usize>) -> Parsed<()> {
        self.copy(b'$');
        if self.peek() != Some(b'\'') {
            return self.after_dollar(quoting);
        }
        let is_text = quoting == Quoting::Double && !braces.is_some_and(|start| self.is_in_pattern(start));
        if quoting == Quoting::Double && !self.dialect.extquote || is_text && self.dialect.posix {
            return Ok(());
        }
        self.note(Construct::AnsiCQuotes);
        let (line, offset, start) = (self.input.line, self.input.offset().saturating_sub(1), self.text.len());
        self.copy(b'\'');
        if !self.rest_of_single_quotes(true) {
            return Err(SyntaxError::unmatched(b'\'', line).opened_by("$'", offset));
        }
        let decoded = escape::ansi_c(&self.text[start + 1..self.text.len() - 1]);
        self.text.truncate(start - 1);
        self.text.extend_from_slice(&if is_text { decoded } else { quote::single(&decoded) });
        Ok(())
    }

    fn after_dollar(&mut self, quoting: Quoting) -> Parsed<()> {
        match self.peek() {
            Some(b'(') if self.peek_second() == Some(b'(') => self.enclosed(Enclosure::Parentheses, Quoting::None),
            Some(b'(') => self.substitution(),
            Some(b'{') if self.dialect.opens_commands(&self.input.rest()[1..]) => self.substitution(),
            Some(b'{') => self.enclosed(Enclosure::Braces, quoting),
            Some(b'[') => {
                self.note(Construct::BracketArithmetic);
                self.enclosed(Enclosure::Brackets, quoting)
            }
            Some(b'$') => {
                self.copy(b'$');
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Whether the `${` whose text is at `start` has reached an operator that takes a pattern.
    fn is_in_pattern(&self, start: usize) -> bool {
        let text = &self.text[start..];
        STARTS_OPERATOR.find(text).is_some_and(|index| index > 0 && b"#%^,/".contains(&text[index]))
    }

    /// Copies from the opening bracket, which comes next, to the one that matches it.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn enclosed(&mut self, enclosure: Enclosure, quoting: Quoting) -> Parsed<()> {
        let (open, close, opener) = match enclosure {
            Enclosure::Braces => (b'{', b'}', "{"),
            Enclosure::Brackets => (b'[', b']', "["),
            Enclosure::Parentheses | Enclosure::Pattern => (b'(', b')', "("),
        };
        let (line, offset, outer_depth) = (self.input.line, self.input.offset(), self.depth);
        self.enter()?;
        self.copy(open);
        let braces = (enclosure == Enclosure::Braces).then_some(self.text.len());
        while self.depth > outer_depth {
            self.copy_until(&SPECIAL_IN_BRACKETS);
            let Some(byte) = self.peek() else {
                return Err(SyntaxError::unmatched(close, line).opened_by(opener, offset));
            };
            match byte {
                b'\\' => self.escape(),
                b'\''
                    if self.dialect.hides_quotes_in_braces()
                        && quoting == Quoting::Double
                        && braces.is_some_and(|start| !self.is_in_pattern(start)) =>
                {
                    self.copy(byte);
                }
                b'\'' | b'"' | b'`' => self.quotation(byte)?,
                // Between parentheses, Bash counts those inside `${...}` too.
                b'$' if enclosure == Enclosure::Parentheses && matches!(self.peek_second(), Some(b'{' | b'[')) => {
                    self.copy(byte);
                }
                // In a pattern it only counts those of `$(...)` as well, and so keeps the commands as they were typed.
                b'$' if enclosure == Enclosure::Pattern && matches!(self.peek_second(), Some(b'{' | b'[' | b'(')) => {
                    self.copy(byte);
                }
                b'$' => self.dollar(quoting, braces)?,
                b'<' | b'>' if braces.is_some() && quoting == Quoting::None && self.peek_second() == Some(b'(') => {
                    self.copy(byte);
                    self.substitution()?;
                }
                _ => {
                    self.copy(byte);
                    if byte == close {
                        self.leave();
                    } else if byte == open && braces.is_none() {
                        self.depth = deeper(self.depth, line)?;
                    }
                }
            }
        }
        Ok(())
    }
}
