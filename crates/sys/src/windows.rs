//! Searching for any of a few short runs of bytes, where each place in a run allows a set of bytes.
//!
//! Each run belongs to one of eight buckets, and a table tells for each byte and place which buckets allow it. Runs that
//! share a bucket blend, so a search may find more than was asked for, but never less.

/// The length of a run.
pub const WIDTH: usize = 4;

/// The runs to search for.
pub struct Windows {
    /// For each byte and place, a bit for each bucket.
    buckets: [[u8; WIDTH]; 256],
    /// For each place, the same by the low and by the high half of a byte, which a vector instruction can look up.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    halves: [[[u8; 16]; 2]; WIDTH],
}

impl Windows {
    /// Each run is a set of bytes for each place, with a bit for each byte.
    pub fn new(runs: &[[[u64; 4]; WIDTH]]) -> Box<Self> {
        let (mut buckets, mut halves) = ([[0; WIDTH]; 256], [[[0; 16]; 2]; WIDTH]);
        for (index, run) in runs.iter().enumerate() {
            let bucket = 1 << (index * 8 / runs.len());
            for (place, set) in run.iter().enumerate() {
                for byte in (0..256).filter(|byte| set[byte / 64] >> (byte % 64) & 1 != 0) {
                    buckets[byte][place] |= bucket;
                    halves[place][0][byte % 16] |= bucket;
                    halves[place][1][byte / 16] |= bucket;
                }
            }
        }
        Box::new(Self { buckets, halves })
    }

    /// Where the first run starts. One may reach beyond the end of the text.
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        if self.starts(text) {
            return Some(0);
        }
        #[cfg(target_arch = "x86_64")]
        if text.len() >= avx2::SPAN && is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::find(self, text) };
        }
        self.find_from(text, 1)
    }

    fn find_from(&self, text: &[u8], from: usize) -> Option<usize> {
        (from..text.len()).find(|&at| self.buckets[usize::from(text[at])][0] != 0 && self.starts(&text[at..]))
    }

    #[inline(always)]
    fn starts(&self, text: &[u8]) -> bool {
        let allowing = |place: usize| text.get(place).map_or(u8::MAX, |&byte| self.buckets[usize::from(byte)][place]);
        !text.is_empty() && allowing(0) & allowing(1) & allowing(2) & allowing(3) != 0
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{WIDTH, Windows};
    use std::arch::x86_64::*;

    const LANES: usize = 32;
    /// How many bytes one step looks at.
    pub const SPAN: usize = LANES + WIDTH - 1;

    #[target_feature(enable = "avx2")]
    pub fn find(windows: &Windows, text: &[u8]) -> Option<usize> {
        // SAFETY: a table is as long as the load.
        let table = |table: &[u8; 16]| _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(table.as_ptr().cast()) });
        let half = _mm256_set1_epi8(0x0f);
        let last = text.len().checked_sub(SPAN)?;
        let mut start = 0;
        loop {
            let span: &[u8; SPAN] = text[start..].first_chunk()?;
            // A macro, since a loop over the places is not unrolled when optimising for size.
            macro_rules! allowing {
                ($place:literal) => {{
                    // SAFETY: `LANES` bytes follow each place within the span.
                    let bytes = unsafe { _mm256_loadu_si256(span[$place..].as_ptr().cast()) };
                    let (low, high) =
                        (_mm256_and_si256(bytes, half), _mm256_and_si256(_mm256_srli_epi16(bytes, 4), half));
                    let [by_low, by_high] = &windows.halves[$place];
                    _mm256_and_si256(_mm256_shuffle_epi8(table(by_low), low), _mm256_shuffle_epi8(table(by_high), high))
                }};
            }
            let buckets = _mm256_and_si256(
                _mm256_and_si256(allowing!(0), allowing!(1)),
                _mm256_and_si256(allowing!(2), allowing!(3)),
            );
            let mut candidates = !_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256())) as u32;
            while candidates != 0 {
                let lane = candidates.trailing_zeros() as usize;
                if windows.starts(&span[lane..]) {
                    return Some(start + lane);
                }
                candidates &= candidates - 1;
            }
            if start == last {
                return windows.find_from(text, last + LANES);
            }
            start = last.min(start + LANES);
        }
    }
}
