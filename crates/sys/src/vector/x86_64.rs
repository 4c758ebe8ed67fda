//! SSE2, which every x86-64 has, and AVX2 where the processor says that it has it.

use std::arch::x86_64::*;
use std::mem::transmute;

/// Asking the processor what it has is slow in a virtual machine, and does not pay for fewer bytes than this.
const WORTH_ASKING: usize = 4096;

#[derive(Clone, Copy)]
pub struct Lanes([__m128i; 4]);

impl Lanes {
    #[inline(always)]
    pub fn load(bytes: &[u8; 64]) -> Self {
        // SAFETY: any bytes are valid vectors.
        Self(unsafe { transmute::<[u8; 64], [__m128i; 4]>(*bytes) })
    }

    #[inline(always)]
    pub fn equal_to(&self, byte: u8) -> u64 {
        // SAFETY: SSE2 is part of x86-64.
        self.gather(|lane| unsafe { _mm_cmpeq_epi8(lane, _mm_set1_epi8(byte as i8)) })
    }

    #[inline(always)]
    pub fn between(&self, low: u8, high: u8) -> u64 {
        // SAFETY: SSE2 is part of x86-64.
        self.gather(|lane| unsafe {
            let distance = _mm_sub_epi8(lane, _mm_set1_epi8(low as i8));
            _mm_cmpeq_epi8(_mm_min_epu8(distance, _mm_set1_epi8(high.wrapping_sub(low) as i8)), distance)
        })
    }

    #[inline(always)]
    fn gather(&self, test: impl Fn(__m128i) -> __m128i) -> u64 {
        // SAFETY: SSE2 is part of x86-64.
        let mask = |index: usize| (unsafe { _mm_movemask_epi8(test(self.0[index])) } as u64) << (16 * index);
        mask(0) | mask(1) | mask(2) | mask(3)
    }
}

/// Hints that the start of a text is about to be read, on machines that take such hints.
#[inline(always)]
pub fn prefetch(text: &[u8]) {
    // SAFETY: SSE is part of x86-64, and a hint reads nothing.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(text.as_ptr().cast()) }
}

/// Translates as much as suits the processor, and says how much that was.
pub fn translate_start(text: &mut [u8], table: &[u8; 256]) -> usize {
    if text.len() < WORTH_ASKING || !is_x86_feature_detected!("avx2") {
        return 0;
    }
    // SAFETY: the processor has AVX2.
    unsafe { translate(text, table) }
}

/// A shuffle looks up 16 entries, so the table goes in rows of 16. Most rows change nothing, and are left out.
#[target_feature(enable = "avx2")]
fn translate(text: &mut [u8], table: &[u8; 256]) -> usize {
    let mut rows = Vec::new();
    for first in (0..=u8::MAX).step_by(16) {
        let changes = std::array::from_fn(|at| first + at as u8 % 16).map(|byte| byte ^ table[usize::from(byte)]);
        if changes != [0; 32] {
            rows.push(([first; 32], changes));
        }
    }
    let (vectors, _) = text.as_chunks_mut();
    for bytes in vectors.iter_mut() {
        let original = vector(*bytes);
        let mut translated = original;
        for &(first, changes) in &rows {
            // A byte of another row gets its high bit set, for which the shuffle gives zero.
            let index = _mm256_adds_epu8(_mm256_xor_si256(original, vector(first)), _mm256_set1_epi8(0x70));
            translated = _mm256_xor_si256(translated, _mm256_shuffle_epi8(vector(changes), index));
        }
        *bytes = bytes_of(translated);
    }
    vectors.len() * 32
}

/// Encodes as many groups as suits the processor, and says how many those were.
pub fn encode_base64_start(groups: &[[u8; 3]], digits: &mut [[u8; 4]]) -> usize {
    if size_of_val(groups) < WORTH_ASKING || !is_x86_feature_detected!("avx2") {
        return 0;
    }
    // SAFETY: the processor has AVX2.
    unsafe { encode_base64(groups, digits) }
}

#[target_feature(enable = "avx2")]
fn encode_base64(groups: &[[u8; 3]], digits: &mut [[u8; 4]]) -> usize {
    let in_both_halves = |bytes: [u8; 16]| vector(std::array::from_fn(|at| bytes[at % 16]));
    // Each group becomes two numbers of 16 bits, each of which holds two digits.
    let pairs = in_both_halves([1, 0, 2, 1, 4, 3, 5, 4, 7, 6, 8, 7, 10, 9, 11, 10]);
    // What to add to a value for its digit. The kinds are: capitals, small letters, and each of the other twelve.
    let distances = in_both_halves(std::array::from_fn(|kind| {
        let value = if kind < 2 { kind * 26 } else { (kind + 50).min(63) };
        super::BASE64_DIGITS[value].wrapping_sub(value as u8)
    }));
    let mut done = 0;
    while let Some(bytes) = groups[done..].as_flattened().first_chunk()
        && let Some(output) = digits[done..].as_flattened_mut().first_chunk_mut()
    {
        let halves = _mm256_permutevar8x32_epi32(vector(*bytes), _mm256_setr_epi32(0, 1, 2, 0, 3, 4, 5, 0));
        let spread = _mm256_shuffle_epi8(halves, pairs);
        let bits = |mask| _mm256_and_si256(spread, _mm256_set1_epi32(mask));
        // Multiplying shifts the two numbers of a group by different amounts.
        let first_and_third = _mm256_mulhi_epu16(bits(0x0fc0_fc00), _mm256_set1_epi32(0x0400_0040));
        let second_and_fourth = _mm256_mullo_epi16(bits(0x003f_03f0), _mm256_set1_epi32(0x0100_0010));
        let values = _mm256_or_si256(first_and_third, second_and_fourth);
        let beyond_letters = _mm256_subs_epu8(values, _mm256_set1_epi8(51));
        let kinds = _mm256_sub_epi8(beyond_letters, _mm256_cmpgt_epi8(values, _mm256_set1_epi8(25)));
        *output = bytes_of(_mm256_add_epi8(values, _mm256_shuffle_epi8(distances, kinds)));
        done += 8;
    }
    done
}

#[inline(always)]
fn vector(bytes: [u8; 32]) -> __m256i {
    // SAFETY: any bytes are a valid vector.
    unsafe { transmute(bytes) }
}

#[inline(always)]
fn bytes_of(vector: __m256i) -> [u8; 32] {
    // SAFETY: every bit of a vector is initialised.
    unsafe { transmute(vector) }
}
