//! Everyday floats, printed and read in machine words. The results are exact, and what does not fit goes the long way.

use super::float::{Float, Layout, Magnitude};
use super::spec::Spec;
use text::scan::Scanner;

/// Enough for the digits of a `u64`, a point, and a zero before it.
pub const ROOM: usize = 24;

/// Every power of ten that a `u64` holds.
const POWERS: [u64; 20] = {
    let (mut powers, mut at) = ([1; 20], 1);
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

/// The text of `%f`, or of a `%g` that needs no exponent, without the sign.
#[inline]
pub fn digits<'a>(spec: &Spec, magnitude: Magnitude, room: &'a mut [u8; ROOM]) -> Option<&'a [u8]> {
    let Magnitude::Finite { mantissa, exponent } = magnitude else { return None };
    let precision = spec.precision.unwrap_or(6);
    let (mut units, places) = match spec.letter {
        _ if spec.is_alternate => return None,
        b'f' | b'F' => (scaled(mantissa, exponent, precision)?, precision),
        b'g' | b'G' => significant(mantissa, exponent, precision.max(1))?,
        _ => return None,
    };
    let (mut start, mut count) = (ROOM, 0);
    while units > 0 || count <= places {
        if count == places && places > 0 {
            start -= 1;
            room[start] = b'.';
        }
        start -= 1;
        room[start] = b'0' + (units % 10) as u8;
        (units, count) = (units / 10, count + 1);
    }
    Some(&room[start..])
}

/// `mantissa` × 2^`exponent` × 10^`places`, to the nearest integer, with ties to even.
#[inline]
fn scaled(mantissa: u64, exponent: i32, places: usize) -> Option<u64> {
    let product = u128::from(mantissa) * u128::from(*POWERS.get(places)?);
    match exponent {
        _ if mantissa == 0 => Some(0),
        -127..0 => {
            let (whole, fraction) = (product >> -exponent, product << (128 + exponent));
            u64::try_from(whole + u128::from(fraction | whole & 1 > 1 << 127)).ok()
        }
        _ => None,
    }
}

/// At most `count` significant digits as an integer, and how many of them follow the point.
#[inline]
fn significant(mantissa: u64, exponent: i32, count: usize) -> Option<(u64, usize)> {
    let limit = *POWERS.get(count)?;
    let Some(highest_bit) = mantissa.checked_ilog2() else { return Some((0, 0)) };
    // A bit is worth 78,913 / 2^18 digits, so this is the power of the first digit, or one less.
    let power = ((exponent + highest_bit as i32) * 78_913) >> 18;
    let mut places = usize::try_from(count as i32 - 1 - power).ok().filter(|_| power >= -4)?;
    let mut units = scaled(mantissa, exponent, places)?;
    if units >= limit {
        places = places.checked_sub(1)?;
        units = scaled(mantissa, exponent, places)?;
    }
    while places > 0 && units % 10 == 0 {
        (units, places) = (units / 10, places - 1);
    }
    Some((units, places))
}

/// The decimal number at the very start of a text, with its sign and exponent, and how many bytes it takes.
///
/// Blanks, hexadecimal, `inf` and `nan` are for [`Float::take`].
pub fn read_decimal(text: &[u8]) -> Option<(f64, usize)> {
    let start = usize::from(matches!(text.first(), Some(b'-' | b'+')));
    let (mut units, mut end, mut point) = (0_u64, start, None);
    loop {
        match text.get(end) {
            Some(digit @ b'0'..=b'9') => units = units.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')),
            Some(b'.') if point.is_none() => point = Some(end),
            _ => break,
        }
        end += 1;
    }
    let count = end - start - usize::from(point.is_some());
    if count == 0 {
        return None;
    }
    // Both the digits and the power of ten are exact as floats, so their quotient is rounded just once.
    if count <= 15 && !matches!(text.get(end), Some(b'e' | b'E')) {
        let whole = units as i64 as f64;
        let size = point.map_or(whole, |point| whole / POWERS[end - point - 1] as i64 as f64);
        return Some((if text[0] == b'-' { -size } else { size }, end));
    }
    let mut scanner = Scanner::new(text);
    let (value, _) = Float::take(&mut scanner, Layout::DOUBLE, b".")?;
    Some((value.to_f64(), text.len() - scanner.rest().len()))
}

#[cfg(test)]
mod tests {
    use super::super::Numeral;
    use super::*;

    /// Floats of everyday sizes, among them ties and values next to a power of ten.
    fn samples() -> impl Iterator<Item = f64> {
        let spread = (1..4000_u64).map(|at| (at.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (at % 64)) as f64 / 1e9);
        let ties = (0..400).map(|at| f64::from(at) / 16.0);
        let edges = (-8..20).flat_map(|power| [0.95, 0.999_999_5, 1.0].map(|size| size * 10_f64.powi(power)));
        spread.chain(ties).chain(edges)
    }

    #[test]
    fn printing_agrees_with_the_long_way() {
        for format in [".0f", ".2f", "f", ".19f", "g", ".0g", ".3g", ".17g", ".19g", "+012.3f"] {
            let spec = Spec::parse(&mut Scanner::new(format.as_bytes()), || 0).unwrap();
            for value in samples() {
                let (mut quick, mut long) = (Vec::new(), Vec::new());
                spec.push_f64(&mut quick, value);
                Numeral::new(&spec, value.into(), Layout::DOUBLE).field().push_to(&mut long, &spec);
                assert_eq!(quick, long, "%{format} of {value}");
            }
        }
    }

    #[test]
    fn reading_gives_the_nearest_float() {
        for value in samples().chain([5e-324, -1e-310, f64::MAX]) {
            for text in [format!("{value}"), format!("{value:.3}"), format!("{value:e}")] {
                assert_eq!(read_decimal(format!("{text}x").as_bytes()), Some((text.parse().unwrap(), text.len())));
            }
        }
        assert_eq!(
            [&b"0x1"[..], b"1e+", b"-.", b"inf"].map(read_decimal),
            [Some((0.0, 1)), Some((1.0, 1)), None, None]
        );
    }
}
