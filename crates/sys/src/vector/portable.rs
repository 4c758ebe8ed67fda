//! Plain code, which tests the eight bytes of a word at a time.

const ONES: u64 = u64::MAX / 0xff;
const HIGH_BITS: u64 = ONES << 7;

#[derive(Clone, Copy)]
pub struct Lanes([u64; 8]);

impl Lanes {
    #[inline(always)]
    pub fn load(bytes: &[u8; 64]) -> Self {
        Self(std::array::from_fn(|index| u64::from_le_bytes(bytes.as_chunks().0[index])))
    }

    #[inline]
    pub fn equal_to(&self, byte: u8) -> u64 {
        self.gather(|word| is_at_least(0, word ^ (ONES * u64::from(byte))))
    }

    #[inline]
    pub fn between(&self, low: u8, high: u8) -> u64 {
        self.gather(|word| is_at_least(word, ONES * u64::from(low)) & is_at_least(ONES * u64::from(high), word))
    }

    /// Packs the high bits that `test` leaves in each word.
    #[inline(always)]
    fn gather(&self, test: impl Fn(u64) -> u64) -> u64 {
        self.0.iter().rfold(0, |mask, &word| mask << 8 | test(word).wrapping_mul(0x0002_0408_1020_4081) >> 56)
    }
}

/// Sets the high bit of each byte of `one` that is no less than that of `other`.
#[inline(always)]
fn is_at_least(one: u64, other: u64) -> u64 {
    let by_low_bits = (one | HIGH_BITS) - (other & !HIGH_BITS);
    (one & !other | !(one ^ other) & by_low_bits) & HIGH_BITS
}

/// Hints that the start of a text is about to be read, on machines that take such hints.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub fn prefetch(_text: &[u8]) {}

#[cfg(not(target_arch = "x86_64"))]
pub fn translate_start(_text: &mut [u8], _table: &[u8; 256]) -> usize {
    0
}

#[cfg(not(target_arch = "x86_64"))]
pub fn encode_base64_start(_groups: &[[u8; 3]], _digits: &mut [[u8; 4]]) -> usize {
    0
}
