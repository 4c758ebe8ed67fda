//! Expressions as strings, and the functions on strings that need no regular expression.

use super::{Interpreter, Result};
use crate::support::format::Spec;
use crate::text::awk::data::number;
use crate::text::awk::data::record::push_short;
use crate::text::awk::data::value::{Value, View};
use crate::text::awk::syntax::tree::Expr;
use text::{Text, utf8};

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Lower,
    Upper,
}

/// Which format a number with a fraction gets.
#[derive(Clone, Copy)]
pub enum Purpose {
    Conversion,
    Output,
}

impl Interpreter<'_, '_> {
    #[inline(never)]
    pub(super) fn view(&mut self, expr: &Expr) -> Result<View> {
        match expr {
            Expr::Field(index) => self.field_number(index).map(|number| self.record.view(number)),
            _ => self.text(expr).map(View::Whole),
        }
    }

    #[inline(never)]
    pub(super) fn text(&mut self, expr: &Expr) -> Result<Text> {
        let value = self.value(expr)?;
        self.to_text(value)
    }

    #[inline(always)]
    pub(super) fn to_text(&mut self, value: Value) -> Result<Text> {
        match value {
            Value::String(text) | Value::Input(text) => Ok(text),
            other => self.text_of(&other),
        }
    }

    #[inline(never)]
    pub(super) fn text_of(&mut self, value: &Value) -> Result<Text> {
        let &Value::Number(number) = value else { return Ok(value.text().cloned().unwrap_or_default()) };
        let start = self.scratch.len();
        self.push_number(number, Purpose::Conversion).map(|()| self.pop_text(start))
    }

    /// Takes what has been pushed since the scratch had this length.
    #[inline(never)]
    pub(super) fn pop_text(&mut self, start: usize) -> Text {
        let text = Text::new(&self.scratch[start..]);
        self.scratch.truncate(start);
        text
    }

    #[inline(never)]
    pub(super) fn concatenate(&mut self, parts: &[Expr]) -> Result<Text> {
        let start = self.scratch.len();
        for part in parts {
            self.push_string(part)?;
        }
        Ok(self.pop_text(start))
    }

    #[inline(always)]
    pub(super) fn push_string(&mut self, expr: &Expr) -> Result<()> {
        self.push(expr, Purpose::Conversion)
    }

    /// Adds the string of an expression to the scratch.
    #[inline(never)]
    pub(super) fn push(&mut self, expr: &Expr, purpose: Purpose) -> Result<()> {
        let value = match expr {
            Expr::Text(text) => return Ok(push_short(&mut self.scratch, text)),
            Expr::Field(index) => {
                let field = self.field_number(index)?;
                match self.record.assigned(field) {
                    Some(&Value::Number(number)) => return self.push_number(number, purpose),
                    _ => return Ok(self.scratch.extend_from_slice(self.record.field(field))),
                }
            }
            Expr::Concatenation(parts) => return parts.iter().try_for_each(|part| self.push_string(part)),
            Expr::Variable(variable) => match self.variables[self.position(*variable)].text() {
                Some(text) => return Ok(push_short(&mut self.scratch, text)),
                None => self.value(expr)?,
            },
            _ => self.value(expr)?,
        };
        match value {
            Value::Number(number) => return self.push_number(number, purpose),
            Value::String(text) | Value::Input(text) => self.scratch.extend_from_slice(&text),
            _ => {}
        }
        Ok(())
    }

    #[inline(never)]
    fn push_number(&mut self, number: f64, purpose: Purpose) -> Result<()> {
        if number::push_whole(&mut self.scratch, number) {
            return Ok(());
        }
        let format = match purpose {
            Purpose::Conversion => self.conversion_format.clone(),
            Purpose::Output => self.output_format.clone(),
        };
        let Some(format) = format else {
            Spec::new(b'g', None).push_f64(&mut self.scratch, number);
            return Ok(());
        };
        // A `%s` in the format converts the number again, and must not come back here.
        let (conversion_format, first) = (self.conversion_format.take(), self.variables.len());
        self.variables.push(Value::Number(number));
        let pushed = self.push_formatted(&format, first);
        self.conversion_format = conversion_format;
        pushed
    }

    /// A start before the first character counts as that, and leaves the length be.
    pub(super) fn substr(&mut self, arguments: &[Expr]) -> Result<Text> {
        let text = self.view(&arguments[0])?;
        let skipped = (self.operand(&arguments[1])? as i64).saturating_sub(1).clamp(0, text.len() as i64) as usize;
        let length = match arguments.get(2) {
            Some(length) => (self.operand(length)? as i64).clamp(0, text.len() as i64) as usize,
            None => text.len(),
        };
        let rest = &text[text.char_offset(skipped)..];
        Ok(Text::new(&rest[..utf8::offset(rest, length)]))
    }

    pub(super) fn index(&mut self, text: &Expr, wanted: &Expr) -> Result<usize> {
        let (mut text, mut wanted) = (self.view(text)?, self.view(wanted)?);
        if self.ignores_case {
            text = View::Whole(in_case(&text, Case::Lower));
            wanted = View::Whole(in_case(&wanted, Case::Lower));
        }
        Ok(find(&text, &wanted).map_or(0, |offset| utf8::count(&text[..offset]) + 1))
    }
}

fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    match *wanted {
        [byte] => memchr::memchr(byte, text),
        [first, ..] if text.len() < 256 => memchr::memchr_iter(first, text).find(|&at| text[at..].starts_with(wanted)),
        _ => memchr::memmem::find(text, wanted),
    }
}

/// One character for one, as the C library has it, so `ß` stays.
pub fn in_case(text: &[u8], case: Case) -> Text {
    let mut changed = Vec::with_capacity(text.len());
    if !utf8::is_enabled() || text.is_ascii() {
        let first = if case == Case::Lower { b'A' } else { b'a' };
        changed.extend(text.iter().map(|&byte| byte ^ u8::from(byte.wrapping_sub(first) < 26) << 5));
        return changed.into();
    }
    for bytes in utf8::characters(text) {
        let other = utf8::decode(bytes).and_then(|character| match case {
            Case::Lower => character.to_lowercase().next(),
            Case::Upper => Some(character.to_uppercase()).filter(|upper| upper.len() == 1)?.next(),
        });
        match other {
            Some(other) => utf8::push(&mut changed, other),
            None => changed.extend_from_slice(bytes),
        }
    }
    changed.into()
}
