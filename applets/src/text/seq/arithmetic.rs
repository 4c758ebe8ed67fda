//! Sums and multiples of floats with 64 bits of mantissa, rounded to nearest as the x87 does.
//!
//! The exponent is not bounded, so every mantissa but zero has its highest bit set.

use crate::support::format::{Float, Magnitude};

/// A float as the other functions here need it, also if it was read as a subnormal one.
pub fn normalized(value: Float) -> Float {
    multiple(value, 1)
}

#[inline]
pub fn multiple(value: Float, factor: u64) -> Float {
    let Magnitude::Finite { mantissa, exponent } = value.magnitude else { return value };
    rounded(value.is_negative, u128::from(mantissa) * u128::from(factor), exponent)
}

#[inline]
pub fn sum(one: Float, other: Float) -> Float {
    let (one_size, other_size) = match (one.magnitude, other.magnitude) {
        (Magnitude::Finite { mantissa: 0, .. }, _) => return other,
        (Magnitude::Finite { mantissa, exponent }, Magnitude::Finite { mantissa: second, exponent: its_exponent }) => {
            ((exponent, mantissa), (its_exponent, second))
        }
        (Magnitude::Finite { .. }, _) => return other,
        _ => return one,
    };
    let (is_negative, (exponent, larger), (lower_exponent, smaller)) = match one_size >= other_size {
        true => (one.is_negative, one_size, other_size),
        false => (other.is_negative, other_size, one_size),
    };
    let (larger, smaller) = (u128::from(larger) << 63, u128::from(smaller) << 63);
    let distance = (exponent - lower_exponent).min(127);
    // What is shifted out still decides a tie, so it leaves a trace in the lowest bit.
    let aligned = smaller >> distance | u128::from(smaller.trailing_zeros() < distance as u32);
    let total = if one.is_negative == other.is_negative { larger + aligned } else { larger - aligned };
    rounded(is_negative && total != 0, total, exponent - 63)
}

/// The float nearest to `exact` × 2^`exponent`.
#[inline]
fn rounded(is_negative: bool, exact: u128, exponent: i32) -> Float {
    if exact == 0 {
        return Float { is_negative, magnitude: Magnitude::Finite { mantissa: 0, exponent: 0 } };
    }
    let (shifted, exponent) = (exact << exact.leading_zeros(), exponent + 64 - exact.leading_zeros() as i32);
    let (kept, dropped) = ((shifted >> 64) as u64, shifted as u64);
    let magnitude = match kept.checked_add(u64::from((dropped | (kept & 1)) > 1 << 63)) {
        Some(mantissa) => Magnitude::Finite { mantissa, exponent },
        None => Magnitude::Finite { mantissa: 1 << 63, exponent: exponent + 1 },
    };
    Float { is_negative, magnitude }
}
