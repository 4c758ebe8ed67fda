//! Printing floating-point numbers with the digits that the GNU C library gives: exact, and ties to even.

use super::big::Big;
use super::{Field, Float, Layout, Magnitude, Spec};
use text::{append, bytes};

/// The text of a float, before it is padded.
#[derive(Default)]
pub struct Numeral {
    prefix: Vec<u8>,
    /// The digits and the point, which a locale may respell.
    pub body: Vec<u8>,
    trailing_zeros: usize,
    exponent: Vec<u8>,
    is_finite: bool,
}

impl Numeral {
    pub fn new(spec: &Spec, value: Float, layout: Layout) -> Self {
        let mut prefix = spec.sign(value.is_negative).to_vec();
        let mut numeral = match value.magnitude {
            Magnitude::Infinite => Self { body: bytes!("inf"), ..Self::default() },
            Magnitude::NotANumber => Self { body: bytes!("nan"), ..Self::default() },
            Magnitude::Finite { mantissa, exponent } if spec.letter.eq_ignore_ascii_case(&b'a') => {
                append!(&mut prefix, "0x");
                hexadecimal(mantissa, exponent, layout, spec)
            }
            Magnitude::Finite { mantissa, exponent } => Decimal::new(mantissa, exponent).numeral(spec),
        };
        if spec.letter.is_ascii_uppercase() {
            for piece in [&mut prefix, &mut numeral.body, &mut numeral.exponent] {
                piece.make_ascii_uppercase();
            }
        }
        Self { prefix, is_finite: matches!(value.magnitude, Magnitude::Finite { .. }), ..numeral }
    }

    pub fn field(&self) -> Field<'_> {
        let Self { prefix, body, trailing_zeros, exponent, is_finite } = self;
        Field { prefix, leading_zeros: 0, body, trailing_zeros: *trailing_zeros, exponent, takes_zeros: *is_finite }
    }
}

/// `%a`. The first digit holds the bits that are left over once the others have four each.
fn hexadecimal(mantissa: u64, exponent: i32, layout: Layout, spec: &Spec) -> Numeral {
    let all_places = (layout.bits as usize - 1) / 4;
    let mut exponent = if mantissa == 0 { 0 } else { exponent + 4 * all_places as i32 };
    let precision = spec.precision.unwrap_or(all_places.saturating_sub(mantissa.trailing_zeros() as usize / 4));
    let places = precision.min(all_places);

    let unit = 1_u64 << (4 * (all_places - places));
    let (mut kept, twice_dropped) = (mantissa / unit, mantissa % unit * 2);
    kept += u64::from(twice_dropped > unit || (twice_dropped == unit && kept & 1 == 1));
    if kept >> (4 * places) > 0xf {
        kept >>= 4;
        exponent += 4;
    }
    let mut body: Vec<u8> =
        (0..=places).rev().map(|at| b"0123456789abcdef"[(kept >> (4 * at) & 15) as usize]).collect();
    if precision > 0 || spec.is_alternate {
        body.insert(1, b'.');
    }
    let exponent = bytes!(if exponent < 0 { "p" } else { "p+" }, exponent);
    Numeral { body, trailing_zeros: precision - places, exponent, ..Numeral::default() }
}

/// 0.`digits` × 10^`point`, with no zero at either end of the digits.
struct Decimal {
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    fn new(mantissa: u64, exponent: i32) -> Self {
        if mantissa == 0 {
            return Self { digits: Vec::new(), point: 1 };
        }
        let (mantissa, exponent) = (mantissa >> mantissa.trailing_zeros(), exponent + mantissa.trailing_zeros() as i32);
        let mut big = Big::new(mantissa);
        // To halve is to multiply by five and move the point.
        big.scale(if exponent < 0 { 5 } else { 2 }, exponent.abs());
        let digits = big.into_digits();
        let mut decimal = Self { point: digits.len() as i64 + i64::from(exponent.min(0)), digits };
        decimal.trim(b'0');
        decimal
    }

    fn numeral(mut self, spec: &Spec) -> Numeral {
        let precision = spec.precision.unwrap_or(6) as i64;
        match spec.letter.to_ascii_lowercase() {
            b'f' => {
                self.round(self.point + precision);
                self.fixed(precision, spec)
            }
            b'e' => {
                self.round(precision + 1);
                self.scientific(precision, spec)
            }
            _ => {
                let significant = precision.max(1);
                self.round(significant);
                let shown = if spec.is_alternate { significant } else { self.digits.len() as i64 };
                if (-3..=significant).contains(&self.point) {
                    self.fixed((shown - self.point).max(0), spec)
                } else {
                    self.scientific(shown - 1, spec)
                }
            }
        }
    }

    /// Keeps `count` digits.
    fn round(&mut self, count: i64) {
        if count >= self.digits.len() as i64 {
            return;
        }
        let is_above_half = self.digit(count) > b'5' || count + 1 < self.digits.len() as i64;
        let goes_up = self.digit(count) >= b'5' && (is_above_half || self.digit(count - 1) & 1 == 1);
        self.digits.truncate(count.max(0) as usize);
        self.trim(if goes_up { b'9' } else { b'0' });
        match self.digits.last_mut() {
            Some(last) => *last += u8::from(goes_up),
            None if goes_up => {
                self.digits.push(b'1');
                self.point += 1;
            }
            None => self.point = 1,
        }
    }

    fn trim(&mut self, unwanted: u8) {
        while self.digits.pop_if(|digit| *digit == unwanted).is_some() {}
    }

    fn digit(&self, index: i64) -> u8 {
        usize::try_from(index).ok().and_then(|index| self.digits.get(index)).copied().unwrap_or(b'0')
    }

    fn fixed(&self, places: i64, spec: &Spec) -> Numeral {
        let known_places = (self.digits.len() as i64 - self.point).clamp(0, places);
        let first = (self.point - 1).min(0);
        let mut body: Vec<u8> = (first..self.point + known_places).map(|index| self.digit(index)).collect();
        if places > 0 || spec.is_alternate {
            body.insert((self.point - first) as usize, b'.');
        }
        Numeral { body, trailing_zeros: (places - known_places) as usize, ..Numeral::default() }
    }

    fn scientific(mut self, places: i64, spec: &Spec) -> Numeral {
        let power = std::mem::replace(&mut self.point, 1) - 1;
        let exponent =
            bytes!(if power < 0 { "e-" } else { "e+" }, if power.abs() < 10 { "0" } else { "" }, power.abs());
        Numeral { exponent, ..self.fixed(places, spec) }
    }
}
