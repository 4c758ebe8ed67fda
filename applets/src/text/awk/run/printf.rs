//! `printf` and `sprintf`.

use super::{Interpreter, Result, Stop, fatal};
use crate::context::BLOCK;
use crate::support::format::{Field, Padding, Spec};
use crate::text::awk::data::number::{self, as_integer, truncate};
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::tree::Expr;
use text::scan::{ByteSet, Scanner};
use text::utf8;

const CONVERSIONS: ByteSet = ByteSet::of(b"diouxXeEfFgGaAcs");

impl Interpreter<'_, '_> {
    /// Adds to the scratch what a format makes of the arguments after it.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn push_printf(&mut self, arguments: &[Expr]) -> Result<()> {
        let Some((format, arguments)) = arguments.split_first() else {
            return Err(fatal!(self, "printf: no arguments"));
        };
        let (format, first) = (self.text(format)?, self.variables.len());
        for argument in arguments {
            let value = self.value(argument)?;
            self.variables.push(value);
        }
        self.push_formatted(&format, first)
    }

    /// Takes the arguments off the top of the variables, from `first` on.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn push_formatted(&mut self, format: &[u8], first: usize) -> Result<()> {
        let (mut rest, mut next) = (Scanner::new(format), first);
        loop {
            self.scratch.extend_from_slice(rest.take_while(|byte| byte != b'%'));
            let conversion = rest.rest();
            if !rest.eat(b'%') {
                self.variables.truncate(first);
                return Ok(());
            }
            let chosen = take_position(&mut rest).map(|position| first.saturating_add(position - 1));
            let spec = Spec::parse(&mut rest, || {
                next += 1;
                self.variables.get(next - 1).map_or(0, |size| size.number() as i32)
            });
            let spec = match spec {
                Some(spec) if CONVERSIONS.contains(spec.letter) => spec,
                Some(Spec { letter: b'%', .. }) => {
                    self.scratch.push(b'%');
                    continue;
                }
                Some(Spec { letter: b'1'..=b'9', .. }) if rest.peek() == Some(b'$') => {
                    return Err(fatal!(self, "a position after `*' in a format is not supported"));
                }
                _ => {
                    self.scratch.extend_from_slice(&conversion[..conversion.len() - rest.rest().len()]);
                    continue;
                }
            };
            let argument = self.variables.get(chosen.unwrap_or(next)).and_then(Value::scalar);
            let argument = argument.ok_or_else(|| self.ran_out(format, format.len() - rest.rest().len()))?;
            next += usize::from(chosen.is_none());
            self.push_conversion(spec, argument)?;
        }
    }

    #[cold]
    fn ran_out(&mut self, format: &[u8], end: usize) -> Stop {
        let blanks = vec![b' '; end - 1];
        fatal!(
            self,
            "not enough arguments to satisfy format string\n\t`",
            format,
            "'\n\t",
            blanks,
            "^ ran out for this one"
        )
    }

    fn push_conversion(&mut self, spec: Spec, argument: Value) -> Result<()> {
        if spec.size() > BLOCK {
            self.expect_memory(if spec.letter == b's' { spec.width } else { spec.size() }, 1)?;
        }
        match (spec.letter, &argument) {
            (b's', _) => {
                let text = self.owned_text(argument)?;
                push_characters(&mut self.scratch, spec, &text, spec.precision);
            }
            (b'c', _) => match argument.compared_number() {
                Some(code) => push_characters(&mut self.scratch, spec, &character(code), None),
                None => {
                    let text = argument.text().filter(|text| !text.is_empty());
                    push_characters(&mut self.scratch, spec, text.map_or(b"\0", |text| text), Some(1));
                }
            },
            _ => push_number(&mut self.scratch, spec, argument.number()),
        }
        Ok(())
    }
}

/// The `2$` of `%2$s`.
fn take_position(rest: &mut Scanner<'_>) -> Option<usize> {
    let mut ahead = *rest;
    let digits = ahead.digits();
    let position = ahead.eat(b'$').then(|| text::number::unsigned(digits))?.filter(|&position| position > 0)?;
    *rest = ahead;
    Some(position.try_into().unwrap_or(usize::MAX))
}

fn character(code: f64) -> Vec<u8> {
    let mut bytes = Vec::new();
    match char::from_u32(code as i64 as u32).filter(|_| utf8::is_enabled()) {
        Some(character) => utf8::push(&mut bytes, character),
        None => bytes.push(code as i64 as u8),
    }
    bytes
}

/// Here a width and a limit count characters.
fn push_characters(buffer: &mut Vec<u8>, mut spec: Spec, text: &[u8], limit: Option<usize>) {
    let body = &text[..limit.map_or(text.len(), |limit| utf8::offset(text, limit))];
    if spec.width == 0 {
        return buffer.extend_from_slice(body);
    }
    spec.width += body.len() - utf8::count(body);
    Field { body, ..Field::default() }.push_to(buffer, &spec);
}

fn push_number(buffer: &mut Vec<u8>, mut spec: Spec, number: f64) {
    const UNSIGNED_END: f64 = 2.0 * (1_u64 << 63) as f64;
    if !number.is_finite() {
        let mut word = Vec::new();
        number::push_whole(&mut word, number);
        if spec.letter.is_ascii_uppercase() {
            word.make_ascii_uppercase();
        }
        // GNU awk pads these only on the right.
        spec.width = if spec.padding == Padding::SpacesAfter { spec.width } else { 0 };
        return push_characters(buffer, spec, &word, None);
    }
    let whole = truncate(number);
    match (spec.letter, as_integer(whole)) {
        (b'd' | b'i', Some(integer)) => return spec.push_signed(buffer, integer),
        (b'd' | b'i', None) => (spec.letter, spec.precision, spec.is_alternate) = (b'f', Some(0), false),
        (b'o' | b'u' | b'x' | b'X', Some(integer)) => return spec.push_unsigned(buffer, integer as u64),
        (b'o' | b'u' | b'x' | b'X', None) if (0.0..UNSIGNED_END).contains(&whole) => {
            return spec.push_unsigned(buffer, whole as u64);
        }
        (b'o' | b'u' | b'x' | b'X', None) => spec.letter = b'g',
        _ => {}
    }
    spec.push_f64(buffer, number);
}
