//! Counting up through natural numbers of any size, in their decimal text.

use super::Range;
use crate::context::{Context, Result};
use crate::support::format::Magnitude;
use text::{Text, number};

/// The lowest digits, which are the same in each [`Batch`].
const BATCH_ZEROS: &[u8] = b"0000";
const BATCH_LENGTH: usize = 10_000;

/// A number and its separator may take this much, if they are to be batched.
const LONGEST_BATCHED: usize = 64;

/// Past the integers that a float holds exactly, GNU's `seq` is exact only up to this step.
const LARGEST_EXACT_STEP: u64 = 200;

pub struct Counter {
    digits: Vec<u8>,
    step: u64,
    /// Padded as the digits are. `None` for infinity.
    last: Option<Vec<u8>>,
}

impl Counter {
    /// `None` unless the range goes up through natural numbers.
    pub fn new(range: &Range, width: usize) -> Option<Self> {
        let padded = |digits: Text| {
            let mut padded = vec![b'0'; width.max(1).saturating_sub(digits.len())];
            padded.extend_from_slice(&digits);
            padded
        };
        let last = match range.last.value.magnitude {
            Magnitude::Infinite if !range.last.value.is_negative => None,
            _ => Some(range.last.natural()?),
        };
        let fits_float = last.as_ref().is_some_and(|last| last.len() < 19);
        let step = number::unsigned(&range.step.natural()?)?;
        let counter = Self { digits: padded(range.first.natural()?), step, last: last.map(padded) };
        (step <= LARGEST_EXACT_STEP || (fits_float && step < u64::MAX / 2)).then_some(counter)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn print(mut self, context: &mut Context, separator: &[u8]) -> Result<()> {
        if self.is_past_last() {
            return Ok(());
        }
        let mut batch = Batch::default();
        loop {
            if self.starts_batch() && self.digits.len() + separator.len() <= LONGEST_BATCHED {
                context.write(batch.starting_at(&self.digits, separator))?;
                add(&mut self.digits, BATCH_LENGTH as u64);
                continue;
            }
            context.buffer().extend_from_slice(&self.digits);
            add(&mut self.digits, self.step);
            if self.is_past_last() {
                return context.write(b"\n");
            }
            match separator {
                [byte] => context.buffer().push(*byte),
                _ => context.buffer().extend_from_slice(separator),
            }
            context.spill()?;
        }
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn is_past_last(&self) -> bool {
        let Some(last) = &self.last else { return false };
        // The first digits nearly always decide, sooner than `memcmp` could be called.
        self.digits.len().cmp(&last.len()).then_with(|| self.digits.iter().cmp(last)).is_gt()
    }

    /// Whether a whole batch comes next, and some number after it.
    #[inline]
    fn starts_batch(&self) -> bool {
        let Some(high) = self.digits.strip_suffix(BATCH_ZEROS).filter(|_| self.step == 1) else { return false };
        self.last.as_ref().is_none_or(|last| last.len() > self.digits.len() || high < &last[..high.len()])
    }
}

#[inline]
#[cfg_attr(limpet_static, optimize(speed))]
fn add(digits: &mut Vec<u8>, mut carry: u64) {
    for digit in digits.iter_mut().rev() {
        carry += u64::from(*digit - b'0');
        *digit = b'0' + (carry % 10) as u8;
        carry /= 10;
        if carry == 0 {
            return;
        }
    }
    while carry > 0 {
        digits.insert(0, b'0' + (carry % 10) as u8);
        carry /= 10;
    }
}

/// The text of consecutive numbers that differ only in their lowest digits, each with its separator.
///
/// The next batch is the same text with other high digits, and most often just one of those has changed.
#[derive(Default)]
struct Batch(Vec<u8>);

impl Batch {
    fn starting_at(&mut self, first: &[u8], separator: &[u8]) -> &[u8] {
        let stride = first.len() + separator.len();
        if self.0.len() != stride * BATCH_LENGTH {
            self.0.clear();
            let mut digits = first.to_vec();
            for _ in 0..BATCH_LENGTH {
                self.0.extend_from_slice(&digits);
                self.0.extend_from_slice(separator);
                add(&mut digits, 1);
            }
        }
        for (column, &digit) in first.iter().enumerate() {
            if self.0[column] != digit {
                self.set_column(stride, column, digit);
            }
        }
        &self.0
    }

    fn set_column(&mut self, stride: usize, column: usize, digit: u8) {
        // Four at a time, since a build for size unrolls nothing.
        for four in self.0.chunks_exact_mut(4 * stride) {
            four[column] = digit;
            four[column + stride] = digit;
            four[column + 2 * stride] = digit;
            four[column + 3 * stride] = digit;
        }
    }
}
