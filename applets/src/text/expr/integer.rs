//! Arithmetic on decimal integers of any size. Those that fit a machine word never leave it.

use crate::context::{Result, failure};
use std::cmp::Ordering;
use text::{Text, bytes, number};

/// The digits in one limb, and the value that it stays below.
const LIMB_DIGITS: usize = 9;
const BASE: u64 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    /// Towards zero.
    Divide,
    /// With the sign of the dividend.
    Remainder,
}

impl Operation {
    pub fn apply(self, left: &[u8], right: &[u8]) -> Result<Text> {
        let (Some(left), Some(right)) = (Integer::parse(left), Integer::parse(right)) else {
            return Err(failure!("non-integer argument"));
        };
        if right.digits.is_empty() && matches!(self, Self::Divide | Self::Remainder) {
            return Err(failure!("division by zero"));
        }
        Ok(self.in_word(left, right).map_or_else(|| self.in_limbs(left, right), Text::from))
    }

    fn in_word(self, left: Integer, right: Integer) -> Option<i64> {
        let (left, right) = (left.to_word()?, right.to_word()?);
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
        }
    }

    fn in_limbs(self, left: Integer, right: Integer) -> Text {
        let (mut one, mut other) = (Natural::parse(left.digits), Natural::parse(right.digits));
        let signs_differ = left.is_negative != right.is_negative;
        match self {
            Self::Multiply => one.times(&other).to_text(signs_differ),
            Self::Divide => one.divide(&other).0.to_text(signs_differ),
            Self::Remainder => one.divide(&other).1.to_text(left.is_negative),
            _ if signs_differ == (self == Self::Subtract) => {
                one.add_multiple(&other, 1, 0);
                one.to_text(left.is_negative)
            }
            _ => {
                let is_smaller = one.is_below(&other);
                if is_smaller {
                    std::mem::swap(&mut one, &mut other);
                }
                one.subtract_multiple(&other, 1);
                one.to_text(left.is_negative != is_smaller)
            }
        }
    }
}

/// The order of two integers, or `None` if either text is not one.
pub fn compare(left: &[u8], right: &[u8]) -> Option<Ordering> {
    let (left, right) = (Integer::parse(left)?, Integer::parse(right)?);
    let by_size = (left.digits.len(), left.digits).cmp(&(right.digits.len(), right.digits));
    Some(right.is_negative.cmp(&left.is_negative).then(if left.is_negative { by_size.reverse() } else { by_size }))
}

/// An integer as it was written. Zero has no digits, and is not negative.
#[derive(Clone, Copy)]
struct Integer<'a> {
    is_negative: bool,
    digits: &'a [u8],
}

impl<'a> Integer<'a> {
    fn parse(text: &'a [u8]) -> Option<Self> {
        let written = text.strip_prefix(b"-").unwrap_or(text);
        let digits = &written[written.iter().take_while(|&&digit| digit == b'0').count()..];
        let is_negative = written.len() < text.len() && !digits.is_empty();
        (!written.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(Self { is_negative, digits })
    }

    fn to_word(self) -> Option<i64> {
        let size = if self.digits.is_empty() { 0 } else { i64::try_from(number::unsigned(self.digits)?).ok()? };
        Some(if self.is_negative { -size } else { size })
    }
}

/// The limbs from the lowest up. The highest is never zero.
#[derive(Default)]
struct Natural(Vec<u32>);

impl Natural {
    fn parse(digits: &[u8]) -> Self {
        Self(digits.rchunks(LIMB_DIGITS).map(|limb| number::unsigned(limb).unwrap_or(0) as u32).collect())
    }

    fn to_text(&self, is_negative: bool) -> Text {
        let Some((highest, lower)) = self.0.split_last() else { return Text::of_byte(b'0') };
        let mut text = bytes!(if is_negative { "-" } else { "" }, highest);
        for &limb in lower.iter().rev() {
            text.extend_from_slice(&bytes!(BASE as u32 + limb)[1..]);
        }
        Text::new(&text)
    }

    fn limb(&self, index: usize) -> u64 {
        self.0.get(index).map_or(0, |&limb| limb.into())
    }

    fn is_below(&self, other: &Self) -> bool {
        self.0.len().cmp(&other.0.len()).then_with(|| self.0.iter().rev().cmp(other.0.iter().rev())).is_lt()
    }

    /// Adds `other` × `factor` × BASE^`shift`.
    fn add_multiple(&mut self, other: &Self, factor: u64, shift: usize) {
        self.0.resize(self.0.len().max(other.0.len() + shift) + 1, 0);
        let mut carry = 0;
        for (index, limb) in self.0[shift..].iter_mut().enumerate() {
            carry += u64::from(*limb) + other.limb(index) * factor;
            (*limb, carry) = ((carry % BASE) as u32, carry / BASE);
        }
        self.trim();
    }

    /// Subtracts `other` × `factor`, which must not be the larger.
    fn subtract_multiple(&mut self, other: &Self, factor: u64) {
        let mut borrow = 0;
        for (index, limb) in self.0.iter_mut().enumerate() {
            let owed = borrow + other.limb(index) * factor;
            borrow = owed.saturating_sub(u64::from(*limb)).div_ceil(BASE);
            *limb = (u64::from(*limb) + borrow * BASE - owed) as u32;
        }
        self.trim();
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (shift, &factor) in self.0.iter().enumerate() {
            product.add_multiple(other, factor.into(), shift);
        }
        product
    }

    /// The quotient and the remainder, by long division. The divisor is not zero.
    fn divide(&self, divisor: &Self) -> (Self, Self) {
        let lowest_read = divisor.0.len().saturating_sub(2);
        let leading = |number: &Self| {
            number.0.iter().skip(lowest_read).rev().fold(0, |high, &limb| high * u128::from(BASE) + u128::from(limb))
        };
        // Rounded up where limbs are left out, so that a guess is never too large, and at most two too small.
        let bound = leading(divisor) + u128::from(lowest_read > 0);
        let (mut quotient, mut remainder) = (Self(vec![0; self.0.len()]), Self::default());
        for (&limb, result) in self.0.iter().zip(&mut quotient.0).rev() {
            remainder.0.insert(0, limb);
            remainder.trim();
            while !remainder.is_below(divisor) {
                let guess = (leading(&remainder) / bound).max(1) as u32;
                remainder.subtract_multiple(divisor, guess.into());
                *result += guess;
            }
        }
        quotient.trim();
        (quotient, remainder)
    }

    fn trim(&mut self) {
        while self.0.pop_if(|limb| *limb == 0).is_some() {}
    }
}
