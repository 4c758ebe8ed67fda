//! `RANDOM`, which gives Bash's sequence for a seed.

use sys::{process, time};

const MODULUS: u64 = 0x7fff_ffff;
const MULTIPLIER: u64 = 16807;
/// The generator would never leave 0.
const INSTEAD_OF_ZERO: u64 = 123_459_876;

/// The "minimal standard" generator of Park and Miller.
#[derive(Clone, Copy, Default)]
pub struct Random {
    /// `None` until it is seeded or first used.
    state: Option<u32>,
    last: u32,
}

impl Random {
    pub fn seeded(seed: u32) -> Self {
        Self { state: Some(seed), last: 0 }
    }

    /// A number below 32768, other than the last. Bash 5.1 began to fold the high bits in.
    pub fn next(&mut self, folds: bool) -> u32 {
        loop {
            let before = u64::from(self.state.unwrap_or_else(unpredictable));
            let state = (if before == 0 { INSTEAD_OF_ZERO } else { before } * MULTIPLIER % MODULUS) as u32;
            self.state = Some(state);
            let number = if folds { state >> 16 ^ state } else { state } & 0x7fff;
            if number != std::mem::replace(&mut self.last, number) {
                return number;
            }
        }
    }
}

pub fn unpredictable() -> u32 {
    process::entropy().unwrap_or_else(|| time::now().subsec_nanos().wrapping_mul(0x9e37_79b9) ^ process::id() as u32)
}
