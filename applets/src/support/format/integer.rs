//! Integers, read as C's `strtoimax` and printed as its `printf` do.

use super::{Field, Reading, Spec};
use text::number;
use text::scan::{Scanner, is_space};

pub fn read_signed(text: &[u8]) -> Reading<i64> {
    let (is_negative, Reading { value: magnitude, is_whole, .. }) = read(text);
    let (exact, nearest) = match is_negative {
        true => (0_i64.checked_sub_unsigned(magnitude), i64::MIN),
        false => (i64::try_from(magnitude).ok(), i64::MAX),
    };
    Reading { value: exact.unwrap_or(nearest), is_whole, is_in_range: exact.is_some() }
}

/// A negative number wraps around.
pub fn read_unsigned(text: &[u8]) -> Reading<u64> {
    let (is_negative, mut reading) = read(text);
    if is_negative && reading.is_in_range {
        reading.value = reading.value.wrapping_neg();
    }
    reading
}

/// Whether a C constant is negative, and its magnitude.
#[cfg_attr(limpet_static, optimize(speed))]
fn read(text: &[u8]) -> (bool, Reading<u64>) {
    // Most are plain decimal digits, which are read faster.
    if let [b'1'..=b'9', .., b'0'..=b'9'] = text
        && let Some(value) = number::parse(text)
    {
        return (false, Reading { value: value.unsigned_abs(), is_whole: true, is_in_range: true });
    }
    let mut scanner = Scanner::new(text);
    scanner.take_while(is_space);
    let is_negative = number::sign(&mut scanner);
    let (radix, digits) = match scanner.rest() {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        digits @ [b'0', ..] => (8, digits),
        digits => (10, digits),
    };
    let mut magnitude = Some(0_u64);
    let mut count = 0;
    for digit in digits.iter().map_while(|&byte| char::from(byte).to_digit(radix)) {
        magnitude = magnitude.and_then(|value| value.checked_mul(radix.into())?.checked_add(digit.into()));
        count += 1;
    }
    let is_whole = text.is_empty() || (count > 0 && count == digits.len());
    (is_negative, Reading { value: magnitude.unwrap_or(u64::MAX), is_whole, is_in_range: magnitude.is_some() })
}

/// Room for the digits of an integer.
#[derive(Default)]
pub struct Digits {
    decimal: itoa::Buffer,
    binary: [u8; 22],
}

impl Digits {
    /// In the radix of the conversion. Zero has none.
    #[inline]
    pub fn of(&mut self, spec: &Spec, magnitude: u64) -> &[u8] {
        match spec.letter {
            _ if magnitude == 0 => &[],
            b'o' => digits(&mut self.binary, magnitude, 3, b"01234567"),
            b'x' => digits(&mut self.binary, magnitude, 4, b"0123456789abcdef"),
            b'X' => digits(&mut self.binary, magnitude, 4, b"0123456789ABCDEF"),
            _ => self.decimal.format(magnitude).as_bytes(),
        }
    }
}

/// The field of an integer whose [`Digits`] are `body`.
#[inline]
pub fn field<'a>(spec: &Spec, sign: &'a [u8], body: &'a [u8]) -> Field<'a> {
    let mut leading_zeros = spec.precision.unwrap_or(1).saturating_sub(body.len());
    let mut prefix = sign;
    match spec.letter {
        b'o' if spec.is_alternate => leading_zeros = leading_zeros.max(1),
        b'x' if spec.is_alternate && !body.is_empty() => prefix = b"0x",
        b'X' if spec.is_alternate && !body.is_empty() => prefix = b"0X",
        _ => {}
    }
    Field { prefix, leading_zeros, body, takes_zeros: spec.precision.is_none(), ..Field::default() }
}

/// The digits of `value`, each standing for `bits` bits.
fn digits<'a>(buffer: &'a mut [u8; 22], mut value: u64, bits: u32, alphabet: &[u8]) -> &'a [u8] {
    let mut start = buffer.len();
    while value != 0 {
        start -= 1;
        buffer[start] = alphabet[(value & ((1 << bits) - 1)) as usize];
        value >>= bits;
    }
    &buffer[start..]
}
