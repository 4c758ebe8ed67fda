//! Lengths of time, such as `1.5m`: a number as `strtod` reads it, and perhaps a unit.

use super::format::{Float, Layout};
use super::quoting;
use std::time::Duration;
use text::bytes;
use text::scan::Scanner;

/// A time in seconds, or with the suffix `s`, `m`, `h` or `d`. `inf`, and whatever is too long, is [`Duration::MAX`].
pub fn parse(text: &[u8]) -> Option<Duration> {
    let (number, seconds) = match text {
        [number @ .., b's'] => (number, 1.0),
        [number @ .., b'm'] => (number, 60.0),
        [number @ .., b'h'] => (number, 3600.0),
        // After `0x`, a `d` is a digit if it can be.
        [number @ .., b'd'] if read(text).is_none() => (number, 86_400.0),
        number => (number, 1.0),
    };
    from_seconds(read(number)? * seconds)
}

/// A time in seconds, with no suffix.
pub fn parse_seconds(text: &[u8]) -> Option<Duration> {
    from_seconds(read(text)?)
}

/// The message for a text that [`parse`] refuses.
pub fn complaint(text: &[u8]) -> Vec<u8> {
    bytes!("invalid time interval ", quoting::value(text))
}

fn read(text: &[u8]) -> Option<f64> {
    let mut scanner = Scanner::new(text);
    let (number, is_in_range) = Float::take(&mut scanner, Layout::DOUBLE, b".")?;
    let is_too_small = !is_in_range && !number.is_negative && number.to_f64() == 0.0;
    scanner.is_done().then(|| if is_too_small { f64::MIN_POSITIVE } else { number.to_f64() })
}

/// Rounds up, since to `timeout` a time of zero is no limit at all.
fn from_seconds(seconds: f64) -> Option<Duration> {
    if seconds >= i64::MAX as f64 {
        return Some(Duration::MAX);
    }
    let whole = seconds as u64;
    let nanoseconds = (seconds - whole as f64) * 1e9;
    let rounded = nanoseconds as u32 + u32::from(f64::from(nanoseconds as u32) < nanoseconds);
    (seconds >= 0.0).then(|| Duration::new(whole, rounded))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_and_extremes() {
        assert_eq!(parse(b"1.5m"), Some(Duration::from_secs(90)));
        assert_eq!(parse(b"0x1d"), Some(Duration::from_secs(29)));
        assert_eq!(parse(b"0x1p0d"), Some(Duration::from_secs(86_400)));
        assert_eq!(parse(b"1e-9999"), Some(Duration::from_nanos(1)));
        assert_eq!(parse(b"-0"), Some(Duration::ZERO));
        assert_eq!([parse(b"inf"), parse(b"INFINITYh"), parse(b"1e999")], [Some(Duration::MAX); 3]);
        for bad in ["", "s", "-1", "nan", "1ss", "1 ", "1x", "-inf"] {
            assert_eq!(parse(bad.as_bytes()), None, "{bad:?}");
        }
    }
}
