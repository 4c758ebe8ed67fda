//! Expressions as strings, and the functions on strings that need no regular expression.

use super::{Interpreter, Result};
use crate::support::format::Spec;
use crate::text::awk::data::number;
use crate::text::awk::data::record::push_short;
use crate::text::awk::data::value::{Value, View};
use crate::text::awk::syntax::names::Builtin;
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
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn view(&mut self, expr: &Expr) -> Result<View> {
        match expr {
            Expr::Field(index) => self.field_number(index).map(|number| self.record.view(number)),
            Expr::Builtin(Builtin::Substr, arguments) => self.substr(arguments),
            Expr::Builtin(builtin, arguments) if !builtin.is_numeric() => {
                self.string_builtin(*builtin, arguments).map(View::Whole)
            }
            _ => self.text(expr).map(View::Whole),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn text(&mut self, expr: &Expr) -> Result<Text> {
        match (self.ready_text(expr), expr) {
            (Some(text), _) => Ok(text.clone()),
            (None, Expr::Concatenation(parts)) => self.concatenate(parts),
            _ => self.value(expr).and_then(|value| self.owned_text(value)),
        }
    }

    /// The string of a constant, or of a variable that holds one.
    #[inline(always)]
    fn ready_text<'e>(&'e self, expr: &'e Expr) -> Option<&'e Text> {
        match expr {
            Expr::Text(text) => Some(text),
            Expr::Variable(variable) => self.variables.get(self.position(*variable))?.text(),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn owned_text(&mut self, value: Value) -> Result<Text> {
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
        let text: &[u8] = match expr {
            Expr::Text(text) => text,
            Expr::Field(index) => {
                let field = self.field_number(index)?;
                match self.record.assigned(field) {
                    Some(&Value::Number(number)) => return self.push_number(number, purpose),
                    _ => self.record.field(field),
                }
            }
            Expr::Variable(variable) => match &self.variables[self.position(*variable)] {
                Value::String(text) | Value::Input(text) => text,
                &Value::Number(number) => return self.push_number(number, purpose),
                _ => return self.push_computed(expr, purpose),
            },
            _ => return self.push_computed(expr, purpose),
        };
        push_short(&mut self.scratch, text);
        Ok(())
    }

    #[inline(never)]
    fn push_computed(&mut self, expr: &Expr, purpose: Purpose) -> Result<()> {
        if let Expr::Concatenation(parts) = expr {
            return parts.iter().try_for_each(|part| self.push_string(part));
        }
        match &self.value(expr)? {
            &Value::Number(number) => return self.push_number(number, purpose),
            Value::String(text) | Value::Input(text) => self.scratch.extend_from_slice(text),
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
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn substr(&mut self, arguments: &[Expr]) -> Result<View> {
        let text = self.view(&arguments[0])?;
        let skipped = (self.operand(&arguments[1])? as u32).saturating_sub(1);
        let count = arguments.get(2).map_or(Ok(f64::MAX), |count| self.operand(count))? as u32;
        Ok(text.characters(skipped as usize, count as usize))
    }

    #[inline(never)]
    pub(super) fn length(&mut self, operand: &Expr) -> Result<usize> {
        if let Expr::Field(index) = operand {
            return self.field_number(index).map(|field| utf8::count(self.record.field(field)));
        }
        match (self.ready_text(operand), self.existing_array(operand)) {
            (Some(text), _) => Ok(text.char_count()),
            (_, Some(array)) => Ok(array.len()),
            _ => Ok(self.text(operand)?.char_count()),
        }
    }

    #[inline(never)]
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
    if !utf8::is_enabled() || text.is_ascii() {
        let first = if case == Case::Lower { b'A' } else { b'a' };
        let change = |&byte: &u8| byte ^ u8::from(byte.wrapping_sub(first) < 26) << 5;
        let mut room = [0; 24];
        let Some(short) = room.get_mut(..text.len()) else { return text.iter().map(change).collect::<Vec<_>>().into() };
        short.iter_mut().zip(text).for_each(|(changed, byte)| *changed = change(byte));
        return Text::new(short);
    }
    let mut changed = Vec::with_capacity(text.len());
    for bytes in utf8::characters(text) {
        match utf8::decode(bytes).map(if case == Case::Lower { text::case::lower } else { text::case::upper }) {
            Some(other) => utf8::push(&mut changed, other),
            None => changed.extend_from_slice(bytes),
        }
    }
    changed.into()
}
