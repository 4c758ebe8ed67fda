//! Numbers in the arguments of builtins.

use crate::scan::{Scanner, is_blank, is_space};
use std::time::Duration;

/// A decimal integer that fits 64 bits, with an optional sign and blanks around it.
#[inline]
pub fn parse(text: &[u8]) -> Option<i64> {
    // Up to 18 plain digits cannot overflow.
    if !(1..=18).contains(&text.len()) {
        return parse_in_full(text);
    }
    let mut value = 0;
    for byte in text {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return parse_in_full(text);
        }
        value = value * 10 + i64::from(digit);
    }
    Some(value)
}

#[inline(never)]
fn parse_in_full(text: &[u8]) -> Option<i64> {
    let mut scanner = Scanner::new(text);
    scanner.take_while(is_space);
    let is_negative = sign(&mut scanner);
    let magnitude = unsigned(scanner.digits())?;
    scanner.take_while(is_blank);
    if !scanner.is_done() {
        return None;
    }
    if is_negative { 0_i64.checked_sub_unsigned(magnitude) } else { i64::try_from(magnitude).ok() }
}

/// Takes an optional sign, and tells whether it was a minus.
#[inline]
pub fn sign(scanner: &mut Scanner<'_>) -> bool {
    !scanner.eat(b'+') && scanner.eat(b'-')
}

/// The value of one or more decimal digits and nothing else, if it fits 64 bits.
pub fn unsigned(digits: &[u8]) -> Option<u64> {
    digits.first()?;
    digits
        .iter()
        .try_fold(0_u64, |value, &byte| value.checked_mul(10)?.checked_add(u64::from(char::from(byte).to_digit(10)?)))
}

/// The message for text that should have been a number.
#[cold]
pub fn complaint(text: &[u8]) -> Vec<u8> {
    let base = match text {
        [b'0', b'0'..=b'9', ..] => "octal ",
        [b'0', b'x', ..] => "hex ",
        _ => "",
    };
    crate::bytes!(text, ": invalid ", base, "number")
}

/// A time that is not negative, such as `2` or `.25`, to the microsecond. Either side of the point may be empty.
/// Bash puts a sign on the whole seconds only, so `-0.5` is half a second.
pub fn parse_seconds(text: &[u8]) -> Option<Duration> {
    let mut scanner = Scanner::new(text);
    let is_negative = sign(&mut scanner);
    let whole = scanner.digits();
    let seconds = if whole.is_empty() { 0 } else { unsigned(whole).unwrap_or(u64::MAX).min(i64::MAX as u64) };
    let fraction = if scanner.eat(b'.') { scanner.digits() } else { &[] };
    let digit = |index| fraction.get(index).map_or(0, |byte| u32::from(byte - b'0'));
    let microseconds = (0..6).fold(0, |value, index| value * 10 + digit(index)) + u32::from(digit(6) >= 5);
    let time = Duration::new(seconds, microseconds * 1000);
    (scanner.is_done() && (!is_negative || seconds == 0)).then_some(time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers() {
        assert_eq!(parse(b"010"), Some(10));
        assert_eq!(parse(b"\n -7 \t"), Some(-7));
        assert_eq!(parse(b"-9223372036854775808"), Some(i64::MIN));
        for bad in ["", " ", "-", "+-1", "1\n", "1 2", "0x1", "9223372036854775808"] {
            assert_eq!(parse(bad.as_bytes()), None, "{bad:?}");
        }
    }

    #[test]
    fn seconds() {
        assert_eq!(parse_seconds(b"1.5"), Some(Duration::from_millis(1500)));
        assert_eq!(parse_seconds(b".0000015"), Some(Duration::from_micros(2)));
        assert_eq!(parse_seconds(b"-0"), Some(Duration::ZERO));
        assert_eq!(parse_seconds(b"-1").or(parse_seconds(b"1s")), None);
    }
}
