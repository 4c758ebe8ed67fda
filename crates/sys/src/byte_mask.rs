//! Where some bytes stand in a stretch of text, as a bit for each place.

const LANES: usize = 16;

/// Looks at the 64 bytes from `start` on, or at as many as there are. The lowest bit is for the first.
#[inline(always)]
pub fn of_any(text: &[u8], start: usize, wanted: [u8; 3]) -> u64 {
    let stretch = &text[start..text.len().min(start + 64)];
    let (blocks, tail) = stretch.as_chunks();
    let mut mask = match text.last_chunk() {
        _ if tail.is_empty() => 0,
        Some(last) => of_block(last, wanted) >> (LANES - tail.len()),
        None => one_by_one(tail, wanted),
    };
    for block in blocks.iter().rev() {
        mask = mask << LANES | of_block(block, wanted);
    }
    mask
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn of_block(block: &[u8; LANES], wanted: [u8; 3]) -> u64 {
    use std::arch::x86_64::*;
    // SAFETY: every x86-64 has SSE2, and the load is of the block's 16 bytes and needs no alignment.
    unsafe {
        let block = _mm_loadu_si128(block.as_ptr().cast());
        let first = _mm_cmpeq_epi8(block, _mm_set1_epi8(wanted[0] as i8));
        let second = _mm_cmpeq_epi8(block, _mm_set1_epi8(wanted[1] as i8));
        let third = _mm_cmpeq_epi8(block, _mm_set1_epi8(wanted[2] as i8));
        u64::from(_mm_movemask_epi8(_mm_or_si128(_mm_or_si128(first, second), third)) as u16)
    }
}

#[cfg(not(target_arch = "x86_64"))]
use by_words as of_block;

/// Eight bytes at a time, in an ordinary register.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn by_words(block: &[u8; LANES], wanted: [u8; 3]) -> u64 {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    const LOW_BITS: u64 = 0x7f * ONES;
    block.as_chunks().0.iter().rev().fold(0, |mask, &word| {
        // The high bit of each byte says whether it differs.
        let differs = |byte: u8| {
            let difference = u64::from_le_bytes(word) ^ (u64::from(byte) * ONES);
            ((difference & LOW_BITS) + LOW_BITS) | difference
        };
        let found = !(differs(wanted[0]) & differs(wanted[1]) & differs(wanted[2]) | LOW_BITS);
        // The product gathers those eight bits in its highest byte.
        mask << 8 | (found >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

#[inline(always)]
fn one_by_one(text: &[u8], [first, second, third]: [u8; 3]) -> u64 {
    text.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from((byte == first) | (byte == second) | (byte == third)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_agrees_with_looking_at_each_byte() {
        let wanted = [b' ', 0, 0xff];
        let text: Vec<u8> = (0..150_usize).map(|at| b" a\0\x80\xff!\x7f"[at * at / 3 % 7]).collect();
        for end in 0..=text.len() {
            for start in 0..=end {
                assert_eq!(of_any(&text[..end], start, wanted), one_by_one(&text[start..end.min(start + 64)], wanted));
            }
            if let Some(block) = text[..end].last_chunk() {
                assert_eq!(by_words(block, wanted), one_by_one(block, wanted));
            }
        }
    }
}
