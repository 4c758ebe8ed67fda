//! Work on many bytes at a time. x86-64 uses its vector instructions, and every other machine gets the same results
//! from plain code.

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[cfg(not(target_arch = "x86_64"))]
use portable as machine;
#[cfg(target_arch = "x86_64")]
use x86_64 as machine;

pub use machine::prefetch;

/// The digits of base 64, in order.
pub const BASE64_DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The first bytes of a text, all tested at once. Bit `n` of an answer is for byte `n`.
#[derive(Clone, Copy)]
pub struct Chunk {
    lanes: machine::Lanes,
    present: u64,
}

impl Chunk {
    /// The most bytes that a chunk holds.
    pub const SIZE: usize = 64;

    #[inline(always)]
    pub fn of(text: &[u8]) -> Self {
        match text.first_chunk() {
            Some(bytes) => Self { lanes: machine::Lanes::load(bytes), present: u64::MAX },
            None => {
                let mut padded = [0; Self::SIZE];
                padded[..text.len()].copy_from_slice(text);
                Self { lanes: machine::Lanes::load(&padded), present: (1 << text.len()) - 1 }
            }
        }
    }

    #[inline(always)]
    pub fn equal_to(&self, byte: u8) -> u64 {
        self.lanes.equal_to(byte) & self.present
    }

    /// The bytes from `low` to `high`, both included.
    #[inline(always)]
    pub fn between(&self, low: u8, high: u8) -> u64 {
        self.lanes.between(low, high) & self.present
    }
}

/// How often a byte occurs.
pub fn count(text: &[u8], byte: u8) -> usize {
    let (mut count, mut rest) = (0, text);
    while !rest.is_empty() {
        count += Chunk::of(rest).equal_to(byte).count_ones() as usize;
        rest = rest.get(Chunk::SIZE..).unwrap_or_default();
    }
    count
}

/// The lines of a text, without their delimiters. For short lines this is several times as fast as a search for each.
pub struct Lines<'a> {
    text: &'a [u8],
    delimiter: u8,
    /// Where the next line starts.
    start: usize,
    /// Where the chunk starts that `ends` describes.
    offset: usize,
    /// The delimiters that have not been passed.
    ends: u64,
}

impl<'a> Lines<'a> {
    #[inline]
    pub fn new(text: &'a [u8], delimiter: u8) -> Self {
        Self { text, delimiter, start: 0, offset: 0, ends: Chunk::of(text).equal_to(delimiter) }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    #[inline(always)]
    fn next(&mut self) -> Option<&'a [u8]> {
        while self.ends == 0 {
            self.offset += Chunk::SIZE;
            let Some(rest) = self.text.get(self.offset..) else {
                let last = &self.text[std::mem::replace(&mut self.start, self.text.len())..];
                return (!last.is_empty()).then_some(last);
            };
            self.ends = Chunk::of(rest).equal_to(self.delimiter);
        }
        let end = self.offset + self.ends.trailing_zeros() as usize;
        self.ends &= self.ends - 1;
        Some(&self.text[std::mem::replace(&mut self.start, end + 1)..end])
    }
}

/// Replaces each byte with its entry in a table.
pub fn translate(text: &mut [u8], table: &[u8; 256]) {
    let done = machine::translate_start(text, table);
    for byte in &mut text[done..] {
        *byte = table[usize::from(*byte)];
    }
}

/// Writes four digits of base 64 for each group of three bytes, as far as there is room.
pub fn encode_base64(groups: &[[u8; 3]], digits: &mut [[u8; 4]]) {
    let done = machine::encode_base64_start(groups, digits);
    for (&[first, second, third], digits) in groups[done..].iter().zip(&mut digits[done..]) {
        let bits = u32::from_be_bytes([0, first, second, third]) as usize;
        let digit = |shift: u32| BASE64_DIGITS[bits >> shift & 63];
        *digits = [digit(18), digit(12), digit(6), digit(0)];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mixed_bytes() -> Vec<u8> {
        (0..30_000_u32).map(|index| (index.wrapping_mul(index).wrapping_mul(2_654_435_761) >> 24) as u8).collect()
    }

    #[test]
    fn both_kinds_of_lanes_answer_as_single_bytes_do() {
        for bytes in mixed_bytes().as_chunks::<64>().0 {
            let (low, high) = (bytes[0].min(bytes[9]), bytes[0].max(bytes[9]));
            let mask = |low, high| (0..64).filter(|&at| (low..=high).contains(&bytes[at])).map(|at| 1 << at).sum();
            let expected: (u64, u64) = (mask(low, low), mask(low, high));
            let (chunk, lanes) = (Chunk::of(bytes), portable::Lanes::load(bytes));
            assert_eq!((chunk.equal_to(low), chunk.between(low, high)), expected);
            assert_eq!((lanes.equal_to(low), lanes.between(low, high)), expected);
        }
    }

    #[test]
    fn lines_end_anywhere_in_a_chunk() {
        for length in 0..200 {
            let line = vec![b'x'; length];
            let text = [&line[..], b"\0\0", &line].concat();
            let expected = [&line[..], b"", &line];
            assert_eq!(Lines::new(&text, 0).collect::<Vec<_>>(), expected[..if length == 0 { 2 } else { 3 }]);
            assert_eq!(count(&text, 0), 2);
        }
    }

    #[test]
    fn long_texts_are_converted_as_short_ones_are() {
        let bytes = mixed_bytes();
        let mut translated = bytes.clone();
        let table = bytes.first_chunk().unwrap();
        translate(&mut translated, table);
        assert!(bytes.iter().map(|&byte| table[usize::from(byte)]).eq(translated));

        let groups = bytes.as_chunks().0;
        let (mut at_once, mut singly) = (vec![[0; 4]; groups.len()], vec![[0; 4]; groups.len()]);
        encode_base64(groups, &mut at_once);
        (0..groups.len()).for_each(|at| encode_base64(&groups[at..=at], &mut singly[at..=at]));
        assert_eq!(at_once, singly);
    }
}
