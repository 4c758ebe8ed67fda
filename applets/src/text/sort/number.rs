//! The numbers of `sort -n` and `sort -h`, which may have any number of digits.

use super::key::{Letters, after_blanks};
use super::order::{Conventions, Summary};
use std::cmp::Ordering;

/// How many digits a summary holds.
const SUMMARY_DIGITS: usize = 15;
/// From this many digits before the point on, all numbers of one sign and unit have the same summary.
const SUMMARY_LENGTH: usize = 63;

pub struct Decimal<'a> {
    /// Zero is not.
    is_negative: bool,
    /// 1 for K, 2 for M and so on.
    unit: u8,
    /// Without leading zeros, and perhaps with separators of groups.
    whole: &'a [u8],
    whole_digits: usize,
    /// Without trailing zeros.
    fraction: &'a [u8],
}

impl<'a> Decimal<'a> {
    /// The number that a key starts with, or else zero.
    #[inline(always)]
    pub fn read(key: &'a [u8], letters: Letters, conventions: &Conventions) -> Self {
        let text = after_blanks(key);
        let has_minus = text.first() == Some(&b'-');
        let (mut start, mut whole_digits) = (usize::from(has_minus), 0);
        let mut end = start;
        while let Some(&byte) = text.get(end) {
            if byte.is_ascii_digit() {
                whole_digits += usize::from(whole_digits > 0 || byte != b'0');
            } else if Some(byte) != conventions.group_separator {
                break;
            }
            end += 1;
            start = if whole_digits == 0 { end } else { start };
        }
        let (whole, mut fraction) = (&text[start..end], &text[..0]);
        if text.get(end) == Some(&conventions.point) {
            let digits = text[end + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            (fraction, end) = (&text[end + 1..][..digits], end + 1 + digits);
            while let [kept @ .., b'0'] = fraction {
                fraction = kept;
            }
        }
        let is_zero = whole.is_empty() && fraction.is_empty();
        let unit = if letters.has(b'h') && !is_zero { unit(text.get(end), letters) } else { 0 };
        Self { is_negative: has_minus && !is_zero, unit, whole, whole_digits, fraction }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let by_size = (self.unit, self.whole_digits).cmp(&(other.unit, other.whole_digits));
        let by_size = by_size.then_with(|| self.digits().cmp(other.digits()));
        other.is_negative.cmp(&self.is_negative).then(if self.is_negative { by_size.reverse() } else { by_size })
    }

    #[inline(always)]
    pub fn summary(&self) -> Summary {
        const POWERS_OF_TEN: [u64; SUMMARY_DIGITS + 1] = {
            let (mut powers, mut exponent) = ([1; _], 0);
            while exponent < SUMMARY_DIGITS {
                exponent += 1;
                powers[exponent] = powers[exponent - 1] * 10;
            }
            powers
        };
        let (mut leading, mut room) = (0, if self.whole_digits < SUMMARY_LENGTH { SUMMARY_DIGITS } else { 0 });
        for part in [self.whole, self.fraction] {
            for &digit in part {
                if room > 0 && digit.is_ascii_digit() {
                    (leading, room) = (leading * 10 + u64::from(digit - b'0'), room - 1);
                }
            }
        }
        let scale = u64::from(self.unit) << 6 | self.whole_digits.min(SUMMARY_LENGTH) as u64;
        // With no room left there may be more digits, though perhaps only zeros.
        let size = ((scale << 50) + leading * POWERS_OF_TEN[room]) << 1 | u64::from(room == 0);
        Summary(if self.is_negative { (1 << 63) - size } else { (1 << 63) + size })
    }

    fn digits(&self) -> impl Iterator<Item = &u8> {
        self.whole.iter().chain(self.fraction).filter(|byte| byte.is_ascii_digit())
    }
}

fn unit(suffix: Option<&u8>, letters: Letters) -> u8 {
    let suffix =
        suffix.map(|&letter| if letter == b'k' || letters.has(b'f') { letter.to_ascii_uppercase() } else { letter });
    b"KMGTPEZY".iter().position(|&known| Some(known) == suffix).map_or(0, |index| index as u8 + 1)
}
