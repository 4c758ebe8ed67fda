//! Reading floating-point numbers as C's `strtold` does on x86, correctly rounded, on every architecture.

use super::Reading;
use super::big::Big;
use std::cmp::Ordering;
use text::number;
use text::scan::{Scanner, continues_name, is_space};

/// A binary floating-point format. Its exponents are those of a mantissa taken as an integer.
#[derive(Clone, Copy)]
pub struct Layout {
    pub bits: u32,
    lowest_exponent: i32,
    highest_exponent: i32,
}

impl Layout {
    pub const DOUBLE: Self = Self { bits: 53, lowest_exponent: -1074, highest_exponent: 971 };
    /// The 80-bit `long double` of the x87.
    pub const EXTENDED: Self = Self { bits: 64, lowest_exponent: -16445, highest_exponent: 16320 };
}

#[derive(Clone, Copy)]
pub struct Float {
    pub is_negative: bool,
    pub magnitude: Magnitude,
}

#[derive(Clone, Copy)]
pub enum Magnitude {
    /// `mantissa` × 2^`exponent`. The mantissa fills the layout's bits, unless the exponent is the lowest.
    Finite {
        mantissa: u64,
        exponent: i32,
    },
    Infinite,
    NotANumber,
}

const ZERO: Magnitude = Magnitude::Finite { mantissa: 0, exponent: 0 };

/// No tie between two floats has more digits, so later ones matter only by being zero or not.
const MOST_DIGITS: usize = 11_600;

/// Beyond two to this power, either way, lies no float of any layout.
const EXPONENT_BOUND: i64 = 17_000;

/// A number as written: `digits` × 2^`twos` × 5^`fives`, and a little more if `is_inexact`.
struct Written {
    digits: Big,
    twos: i64,
    fives: i64,
    is_inexact: bool,
}

impl Float {
    /// Reads an argument, as `printf` does: what is no number counts as zero.
    pub fn read(text: &[u8], layout: Layout, point: &[u8]) -> Reading<Self> {
        let mut scanner = Scanner::new(text);
        let zero = Self { is_negative: false, magnitude: ZERO };
        let (value, is_in_range) = Self::take(&mut scanner, layout, point).unwrap_or((zero, true));
        Reading { value, is_whole: scanner.is_done(), is_in_range }
    }

    /// Takes white space and a number, if one comes next, and tells whether it is in the range of the layout.
    pub fn take(source: &mut Scanner<'_>, layout: Layout, point: &[u8]) -> Option<(Self, bool)> {
        let mut scanner = *source;
        scanner.take_while(is_space);
        let is_negative = number::sign(&mut scanner);
        let (magnitude, is_in_range) = if eat_word(&mut scanner, b"inf") {
            eat_word(&mut scanner, b"inity");
            (Magnitude::Infinite, true)
        } else if eat_word(&mut scanner, b"nan") {
            skip_payload(&mut scanner);
            (Magnitude::NotANumber, true)
        } else {
            Written::read(&mut scanner, 16, point).or_else(|| Written::read(&mut scanner, 10, point))?.round(layout)
        };
        *source = scanner;
        Some((Self { is_negative, magnitude }, is_in_range))
    }

    /// The order of two floats of one layout. There is none if either is not a number.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        Some(self.rank()?.cmp(&other.rank()?))
    }

    /// An integer that is ordered as the floats of one layout are.
    pub fn rank(self) -> Option<i128> {
        let size = match self.magnitude {
            Magnitude::Finite { mantissa: 0, .. } => 0,
            Magnitude::Finite { mantissa, exponent } => {
                i128::from(i64::from(exponent) + EXPONENT_BOUND) << 64 | i128::from(mantissa)
            }
            Magnitude::Infinite => i128::MAX,
            Magnitude::NotANumber => return None,
        };
        Some(if self.is_negative { -size } else { size })
    }

    /// A float that was read in [`Layout::DOUBLE`].
    pub fn to_f64(self) -> f64 {
        let size = match self.magnitude {
            Magnitude::Finite { mantissa: 0, .. } => 0.0,
            // The highest bit of a full mantissa adds the one that the exponent lacks.
            Magnitude::Finite { mantissa, exponent } => {
                f64::from_bits((((exponent - Layout::DOUBLE.lowest_exponent) as u64) << 52).wrapping_add(mantissa))
            }
            Magnitude::Infinite => f64::INFINITY,
            Magnitude::NotANumber => f64::NAN,
        };
        if self.is_negative { -size } else { size }
    }
}

/// In [`Layout::DOUBLE`].
impl From<f64> for Float {
    #[inline]
    fn from(value: f64) -> Self {
        let (biased, fraction) = ((value.to_bits() >> 52 & 0x7ff) as i32, value.to_bits() & ((1 << 52) - 1));
        let lowest = Layout::DOUBLE.lowest_exponent;
        let magnitude = match (biased, fraction) {
            (0x7ff, 0) => Magnitude::Infinite,
            (0x7ff, _) => Magnitude::NotANumber,
            (0, 0) => ZERO,
            (0, _) => Magnitude::Finite { mantissa: fraction, exponent: lowest },
            _ => Magnitude::Finite { mantissa: 1 << 52 | fraction, exponent: lowest + biased - 1 },
        };
        Self { is_negative: value.is_sign_negative(), magnitude }
    }
}

impl Written {
    /// Takes a number in this radix, if one comes next.
    fn read(source: &mut Scanner<'_>, radix: u32, point: &[u8]) -> Option<Self> {
        let mut scanner = *source;
        if radix == 16 && !eat_word(&mut scanner, b"0x") {
            return None;
        }
        let is_digit = |byte| char::from(byte).is_digit(radix);
        let whole = scanner.take_while(is_digit);
        let fraction = if scanner.eat_all(point) { scanner.take_while(is_digit) } else { &[] };
        whole.first().or(fraction.first())?;

        let (mut digits, mut is_inexact) = (Big::new(0), false);
        let mut shift = -(fraction.len() as i64);
        let values = whole.iter().chain(fraction).filter_map(|&byte| char::from(byte).to_digit(radix));
        for (index, value) in values.skip_while(|&value| value == 0).enumerate() {
            if index < MOST_DIGITS {
                digits.multiply_add(radix, value);
            } else {
                is_inexact |= value != 0;
                shift += 1;
            }
        }
        let exponent = read_exponent(&mut scanner, if radix == 16 { b"p" } else { b"e" });
        let (twos, fives) = if radix == 16 { (4 * shift + exponent, 0) } else { (shift + exponent, shift + exponent) };
        *source = scanner;
        Some(Self { digits, twos, fives, is_inexact })
    }

    /// The nearest float, and whether it was reached with neither overflow nor underflow.
    fn round(self, layout: Layout) -> (Magnitude, bool) {
        let Self { mut digits, twos, fives, mut is_inexact } = self;
        if digits.is_zero() {
            return (ZERO, true);
        }
        // A factor of 5 is worth just under 2.322 bits.
        let size = i64::from(digits.bit_count()) + fives * 2322 / 1000;
        if (size + twos).abs() > EXPONENT_BOUND {
            return (if size + twos > 0 { Magnitude::Infinite } else { ZERO }, false);
        }
        // Enough spare bits that a division leaves more than the mantissa needs.
        let spare = (72 - size).max(0) as i32;
        digits.scale(2, spare);
        is_inexact |= digits.scale(5, fives as i32);
        let unit = twos as i32 - spare;

        let mut exponent = (unit + digits.bit_count() as i32 - layout.bits as i32).max(layout.lowest_exponent);
        is_inexact |= digits.scale(2, unit - (exponent - 1));
        let halves = digits.low_bits();
        let (mut mantissa, has_half) = (halves >> 1, halves & 1 == 1);
        mantissa += u128::from(has_half && (is_inexact || mantissa & 1 == 1));
        let underflows = mantissa >> (layout.bits - 1) == 0 && (has_half || is_inexact);
        if mantissa >> layout.bits != 0 {
            mantissa >>= 1;
            exponent += 1;
        }
        match mantissa {
            _ if exponent > layout.highest_exponent => (Magnitude::Infinite, false),
            0 => (ZERO, false),
            _ => (Magnitude::Finite { mantissa: mantissa as u64, exponent }, !underflows),
        }
    }
}

/// Takes an exponent if a whole one comes next, and otherwise gives 0.
fn read_exponent(source: &mut Scanner<'_>, marker: &[u8]) -> i64 {
    let mut scanner = *source;
    let has_marker = eat_word(&mut scanner, marker);
    let is_negative = number::sign(&mut scanner);
    let digits = scanner.digits();
    if !has_marker || digits.is_empty() {
        return 0;
    }
    *source = scanner;
    let size = number::unsigned(digits).unwrap_or(u64::MAX).min(1 << 40) as i64;
    if is_negative { -size } else { size }
}

/// Takes the `(...)` that may follow `nan`.
fn skip_payload(source: &mut Scanner<'_>) {
    let mut scanner = *source;
    if scanner.eat(b'(') {
        scanner.take_while(continues_name);
        if scanner.eat(b')') {
            *source = scanner;
        }
    }
}

/// Takes `word`, in any case, if it comes next.
fn eat_word(scanner: &mut Scanner<'_>, word: &[u8]) -> bool {
    let found = scanner.rest().get(..word.len()).is_some_and(|next| next.eq_ignore_ascii_case(word));
    if found {
        scanner.take(word.len());
    }
    found
}
