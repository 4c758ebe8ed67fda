//! Seeded random choices for property tests.

pub struct Random(u64);

impl Random {
    /// Starts from `seed`, plus `$LIMPET_TEST_SEED` if that is set.
    pub fn new(seed: u64) -> Self {
        let extra = std::env::var("LIMPET_TEST_SEED").map_or(0, |text| text.parse().expect("a number as the seed"));
        Self(seed.wrapping_add(extra))
    }

    /// A number in `0..limit`, by SplitMix64.
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % limit as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Up to `most` of the pieces, joined.
    pub fn text(&mut self, pieces: &[&str], most: usize) -> String {
        (0..self.below(most + 1)).map(|_| self.pick(pieces)).collect()
    }
}
