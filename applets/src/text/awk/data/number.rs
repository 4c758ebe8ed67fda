//! Numbers from text, and whole numbers as text.

use crate::support::format::{Spec, read_decimal};
use text::scan::is_space;

/// The integer that a number is, if it is one that fits.
#[inline(always)]
pub fn as_integer(number: f64) -> Option<i64> {
    let integer = number as i64;
    (integer as f64 == number && integer != i64::MAX).then_some(integer)
}

/// Drops the fraction, without the call that `f64::trunc` is on most processors.
#[inline(always)]
pub fn truncate(number: f64) -> f64 {
    if number.abs() < 1e18 { (number as i64 as f64).copysign(number) } else { number }
}

/// The number that a text starts with, or 0.
#[inline]
#[cfg_attr(limpet_static, optimize(speed))]
pub fn from_prefix(text: &[u8]) -> f64 {
    plain_digits(text).unwrap_or_else(|| read(text).map_or(0.0, |(number, _)| number))
}

/// The number that all of a text is, but for space around it.
#[inline]
pub fn from_whole(text: &[u8]) -> Option<f64> {
    plain_digits(text).or_else(|| read(text).filter(|read| read.1).map(|read| read.0))
}

/// The integer that prints as just this text, and so may stand in for it.
#[inline]
pub fn from_own_spelling(text: &[u8]) -> Option<f64> {
    if text.len() > 15 || matches!(text, [b'0', _, ..]) { None } else { plain_digits(text) }
}

#[inline(always)]
fn plain_digits(text: &[u8]) -> Option<f64> {
    if !(1..=18).contains(&text.len()) {
        return None;
    }
    let mut value = 0;
    for byte in text {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        value = value * 10 + i64::from(digit);
    }
    Some(value as f64)
}

/// Also tells whether only space follows. Infinity and NaN need a sign, so that ordinary words are not numbers.
#[inline(never)]
fn read(text: &[u8]) -> Option<(f64, bool)> {
    let text = &text[text.iter().position(|&byte| !is_space(byte))?..];
    let is_end = |length: usize| text[length..].iter().all(|&byte| is_space(byte));
    if let Some((number, length)) = read_decimal(text) {
        return Some((number, is_end(length)));
    }
    let &[sign @ (b'+' | b'-'), first, second, third, ..] = text else { return None };
    let size = match &[first | 0x20, second | 0x20, third | 0x20] {
        b"inf" => f64::INFINITY,
        b"nan" => f64::NAN,
        _ => return None,
    };
    is_end(4).then_some((if sign == b'-' { -size } else { size }, true))
}

/// The number at the start of a text as a program writes it, perhaps in octal or hexadecimal, and its length.
pub fn read_constant(text: &[u8]) -> (f64, usize) {
    let in_radix = |radix: u32, start: usize| {
        let digits = text[start..].iter().map_while(|&byte| char::from(byte).to_digit(radix));
        digits.fold((0.0, start), |(value, end), digit| (value * f64::from(radix) + f64::from(digit), end + 1))
    };
    let decimal = read_decimal(text).unwrap_or_default();
    match text {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => in_radix(16, 2),
        [b'0', ..] => Some(in_radix(8, 1)).filter(|octal| octal.1 == decimal.1).unwrap_or(decimal),
        _ => decimal,
    }
}

/// Appends a number unless it has a fraction, which needs a format, and tells whether it did.
#[inline]
pub fn push_whole(buffer: &mut Vec<u8>, number: f64) -> bool {
    match as_integer(number) {
        Some(integer) => buffer.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes()),
        None if number.abs() < 1e18 => return false,
        None => push_huge(buffer, number),
    }
    true
}

#[cold]
fn push_huge(buffer: &mut Vec<u8>, number: f64) {
    if !number.is_finite() && number.is_sign_positive() {
        buffer.push(b'+');
    }
    Spec::new(b'f', Some(0)).push_f64(buffer, number);
}

#[inline(always)]
pub fn remainder(dividend: f64, divisor: f64) -> f64 {
    let (whole_dividend, whole_divisor) = (dividend as u32, divisor as u32);
    if f64::from(whole_dividend) == dividend && f64::from(whole_divisor) == divisor && whole_divisor != 0 {
        return f64::from(whole_dividend % whole_divisor);
    }
    wide_remainder(dividend, divisor)
}

#[inline(never)]
fn wide_remainder(dividend: f64, divisor: f64) -> f64 {
    let whole = as_integer(dividend).zip(as_integer(divisor)).and_then(|(left, right)| left.checked_rem(right));
    whole.map_or_else(|| dividend % divisor, |whole| (whole as f64).copysign(dividend))
}

/// A whole exponent is worked out by multiplying, which gives the last digit that GNU awk gives.
#[inline(never)]
pub fn power(base: f64, exponent: f64) -> f64 {
    let Some(whole) = as_integer(exponent) else { return base.powf(exponent) };
    let (mut product, mut square, mut bits) = (1.0, base, whole.unsigned_abs());
    while bits != 0 {
        if bits & 1 == 1 {
            product *= square;
        }
        square *= square;
        bits >>= 1;
    }
    if whole < 0 { 1.0 / product } else { product }
}
