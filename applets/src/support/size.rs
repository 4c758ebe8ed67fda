//! Counts with GNU's suffixes: `2K` and `2KiB` are 2048, `2kB` is 2000, and `2b` is two blocks of 512.

use super::quoting;
use crate::context::{Error, failure};
use sys::Errno;
use text::scan::{Scanner, is_space};

/// The letters for the powers of 1024, from the first on.
const POWERS: &[u8] = b"KMGTPEZY";

/// The suffixes of util-linux.
pub const POWERS_ONLY: &str = "kKmMgGtTPEZY";

/// The suffixes of `head` and `tail`.
pub const BLOCKS_AND_POWERS: &str = "bkKmMGTPEZY";

/// Why a text is no count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    NoNumber,
    UnknownSuffix,
    TooLarge,
}

impl Problem {
    /// `WHAT: 'TEXT'`, and the reason if the count was too large.
    pub fn to_error(self, what: &str, text: &[u8]) -> Error {
        match self {
            Self::TooLarge => failure!(what, ": ", quoting::value(text), ": ", Errno::OVERFLOW),
            _ => failure!(what, ": ", quoting::value(text)),
        }
    }

    /// The message for the value of an option, such as `invalid suffix in -S argument '1x'`.
    pub fn of_option(self, option: &str, text: &[u8]) -> Error {
        match self {
            Self::NoNumber => failure!("invalid ", option, " argument '", text, "'"),
            Self::UnknownSuffix => failure!("invalid suffix in ", option, " argument '", text, "'"),
            Self::TooLarge => failure!(option, " argument '", text, "' too large"),
        }
    }
}

/// A decimal count, which may end in one of the letters of `suffixes`. A suffix alone counts once.
///
/// Beside the powers, in either case, the letters may be `c` for 1, `w` for 2, `b` for 512 and `B` for 1024.
pub fn parse(text: &[u8], suffixes: &str) -> Result<u64, Problem> {
    scale(after_sign(text), 10, suffixes)
}

/// As [`parse`], but `0x` starts a hexadecimal count and `0` an octal one.
pub fn parse_in_any_base(text: &[u8], suffixes: &str) -> Result<u64, Problem> {
    match after_sign(text) {
        [b'0', b'x' | b'X', digits @ ..] if digits.first().is_some_and(u8::is_ascii_hexdigit) => {
            scale(digits, 16, suffixes)
        }
        digits @ [b'0', ..] => scale(digits, 8, suffixes),
        digits => scale(digits, 10, suffixes),
    }
}

/// A decimal count without a suffix, where one that is too large stands for the largest.
pub fn parse_saturating(text: &[u8]) -> Option<u64> {
    match parse(text, "") {
        Err(Problem::TooLarge) => Some(u64::MAX),
        other => other.ok(),
    }
}

/// Skips the white space and the plus that may stand before digits.
fn after_sign(text: &[u8]) -> &[u8] {
    let mut scanner = Scanner::new(text);
    scanner.take_while(is_space);
    scanner.eat(b'+');
    if scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) { scanner.rest() } else { text }
}

fn scale(text: &[u8], radix: u32, suffixes: &str) -> Result<u64, Problem> {
    let mut scanner = Scanner::new(text);
    let digits = scanner.take_while(|byte| char::from(byte).is_digit(radix));
    let has_suffix = scanner.peek().is_some_and(|letter| suffixes.as_bytes().contains(&letter));
    let (base, exponent) = match scanner.rest() {
        _ if digits.is_empty() && !has_suffix => return Err(Problem::NoNumber),
        [] => (1, 1),
        suffix => multiplier(suffix).filter(|_| has_suffix).ok_or(Problem::UnknownSuffix)?,
    };
    let append = |value: u64, &digit: &u8| {
        value.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
    };
    let count = digits.iter().try_fold(u64::from(digits.is_empty()), append);
    count.and_then(|count| (0..exponent).try_fold(count, |count, _| count.checked_mul(base))).ok_or(Problem::TooLarge)
}

/// What a suffix multiplies by, as a base and an exponent.
fn multiplier(suffix: &[u8]) -> Option<(u64, usize)> {
    let (letter, base) = match *suffix {
        [b'c'] => return Some((1, 1)),
        [b'w'] => return Some((2, 1)),
        [b'b'] => return Some((512, 1)),
        [b'B'] => return Some((1024, 1)),
        [letter] | [letter, b'i', b'B'] => (letter, 1024),
        [letter, b'B' | b'D'] => (letter, 1000),
        _ => return None,
    };
    POWERS.iter().position(|&power| power == letter.to_ascii_uppercase()).map(|index| (base, index + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes() {
        let count = |text: &str| parse(text.as_bytes(), BLOCKS_AND_POWERS);
        for (text, value) in [(" +010", 10), ("2b", 1024), ("k", 1024), ("2MB", 2_000_000), ("3KiB", 3072), ("0Y", 0)] {
            assert_eq!(count(text), Ok(value), "{text}");
        }
        assert_eq!([count(""), count("-1"), count("+K")], [Err(Problem::NoNumber); 3]);
        assert_eq!([count("1g"), count("1Ki"), count("1 ")], [Err(Problem::UnknownSuffix); 3]);
        assert_eq!([count("1Y"), count("18446744073709551616")], [Err(Problem::TooLarge); 2]);
    }

    #[test]
    fn bases() {
        assert_eq!(parse_in_any_base(b"0x1fK", "K"), Ok(31 * 1024));
        assert_eq!(parse_in_any_base(b"010", ""), Ok(8));
    }
}
