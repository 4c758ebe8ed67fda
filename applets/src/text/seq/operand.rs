//! An operand of `seq`: its value, and what its spelling says of the width and precision of the output.

use super::arithmetic;
use crate::context::{Result, misuse};
use crate::support::format::{Float, Layout, Magnitude, Spec};
use crate::support::quoting;
use text::scan::{Scanner, is_space};
use text::{Text, number};

pub struct Operand<'a> {
    text: &'a [u8],
    pub value: Float,
    /// The columns before the point, with the sign.
    pub whole_width: usize,
    /// The digits after the point. `None` for a hexadecimal fraction.
    pub precision: Option<usize>,
}

impl<'a> Operand<'a> {
    pub fn parse(text: &'a [u8]) -> Result<Self> {
        if let Some(natural) = number::unsigned(text) {
            let one = Float { is_negative: false, magnitude: Magnitude::Finite { mantissa: 1, exponent: 0 } };
            let value = arithmetic::multiple(one, natural);
            return Ok(Self { text, value, whole_width: text.len(), precision: Some(0) });
        }
        let reading = Float::read(text, Layout::EXTENDED, b".");
        let is_infinite = matches!(reading.value.magnitude, Magnitude::Infinite);
        if text.is_empty() || !reading.is_whole || (is_infinite && !reading.is_in_range) {
            return Err(misuse!("invalid floating point argument: ", quoting::value(text)));
        }
        if matches!(reading.value.magnitude, Magnitude::NotANumber) {
            return Err(misuse!("invalid ", quoting::value(b"not-a-number"), " argument: ", quoting::value(text)));
        }
        let (whole_width, precision) = if is_infinite { (0, Some(0)) } else { measure(text) };
        Ok(Self { text, value: arithmetic::normalized(reading.value), whole_width, precision })
    }

    pub fn parse_step(text: &'a [u8]) -> Result<Self> {
        let step = Self::parse(text)?;
        match step.value.magnitude {
            Magnitude::Finite { mantissa: 0, .. } => {
                Err(misuse!("invalid Zero increment value: ", quoting::value(text)))
            }
            _ => Ok(step),
        }
    }

    /// The digits, if it is written as a natural number. There is no zero in front, so zero has none.
    pub fn natural(&self) -> Option<Text> {
        let mut printed = Vec::new();
        let digits = match self.value.magnitude {
            _ if self.text.iter().all(u8::is_ascii_digit) => self.text,
            Magnitude::Finite { .. } if self.precision == Some(0) && !self.value.is_negative => {
                Spec::new(b'f', Some(0)).push_float(&mut printed, self.value, Layout::EXTENDED);
                &printed
            }
            _ => return None,
        };
        Some(digits[digits.iter().take_while(|&&digit| digit == b'0').count()..].into())
    }
}

/// The columns before the point and the digits after it, once the exponent has been applied.
fn measure(text: &[u8]) -> (usize, Option<usize>) {
    if text.iter().any(|byte| matches!(byte, b'x' | b'X')) {
        return (0, (!text.iter().any(|byte| matches!(byte, b'.' | b'p' | b'P'))).then_some(0));
    }
    let mut scanner = Scanner::new(text);
    scanner.take_while(is_space);
    let whole = usize::from(number::sign(&mut scanner)) + scanner.digits().len().max(1);
    scanner.eat(b'.');
    let fraction = scanner.digits().len();
    scanner.byte();
    let is_negative = number::sign(&mut scanner);
    // An exponent beyond any width belongs to a zero, and asks for nothing.
    let shift = number::unsigned(scanner.digits()).filter(|&shift| shift < 1 << 30).unwrap_or(0) as usize;
    if is_negative { (whole, Some(fraction + shift)) } else { (whole + shift, Some(fraction.saturating_sub(shift))) }
}
