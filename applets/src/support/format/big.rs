//! Unsigned integers of any size, with just what exact conversion between binary and decimal needs.

/// The limbs from the lowest up. The highest is never zero.
pub struct Big(Vec<u32>);

impl Big {
    pub fn new(value: u64) -> Self {
        let mut limbs = Vec::with_capacity(12);
        limbs.extend([value as u32, (value >> 32) as u32]);
        let mut big = Self(limbs);
        big.trim();
        big
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bit_count(&self) -> u32 {
        self.0.last().map_or(0, |highest| self.0.len() as u32 * 32 - highest.leading_zeros())
    }

    pub fn low_bits(&self) -> u128 {
        self.0.iter().take(4).rev().fold(0, |value, &limb| value << 32 | u128::from(limb))
    }

    pub fn multiply_add(&mut self, factor: u32, addend: u32) {
        let mut carry = u64::from(addend);
        for limb in &mut self.0 {
            carry += u64::from(*limb) * u64::from(factor);
            *limb = carry as u32;
            carry >>= 32;
        }
        if carry != 0 {
            self.0.push(carry as u32);
        }
    }

    /// Divides, and gives the remainder. Inlined, so that a constant divisor becomes a multiplication.
    #[inline(always)]
    pub fn divide(&mut self, divisor: u32) -> u32 {
        let mut remainder = 0;
        for limb in self.0.iter_mut().rev() {
            let dividend = remainder << 32 | u64::from(*limb);
            *limb = (dividend / u64::from(divisor)) as u32;
            remainder = dividend % u64::from(divisor);
        }
        self.trim();
        remainder as u32
    }

    /// Multiplies by a power of 2 or of 5, rounding down. Tells whether anything was lost.
    pub fn scale(&mut self, base: u32, exponent: i32) -> bool {
        let largest_step = if base == 2 { 31 } else { 13 };
        let mut is_inexact = false;
        let mut remaining = exponent.unsigned_abs();
        while remaining > 0 {
            let step = remaining.min(largest_step);
            if exponent > 0 {
                self.multiply_add(base.pow(step), 0);
            } else {
                is_inexact |= self.divide(base.pow(step)) != 0;
            }
            remaining -= step;
        }
        is_inexact
    }

    /// The decimal digits as text. Zero has none.
    pub fn into_digits(mut self) -> Vec<u8> {
        let mut digits = Vec::with_capacity(self.0.len() * 10 + 16);
        while !self.is_zero() {
            let mut group = self.divide(1_000_000_000);
            for _ in 0..9 {
                digits.push(b'0' + (group % 10) as u8);
                group /= 10;
            }
        }
        while digits.pop_if(|digit| *digit == b'0').is_some() {}
        digits.reverse();
        digits
    }

    fn trim(&mut self) {
        while self.0.pop_if(|limb| *limb == 0).is_some() {}
    }
}
