//! The start and the end of an input, in lines or bytes, for `head` and `tail`.

use super::filter::{input_name, without_end};
use super::{quoting, size};
use crate::context::{BLOCK, Context, Explain, Input, Result};
use rustix::fs::{SeekFrom, seek};
use sys::vector;
use text::bytes;

/// What is counted.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Bytes,
    /// Lines that end in this byte.
    Lines(u8),
}

/// What becomes of the part of the input that is passed.
#[derive(Clone, Copy, PartialEq)]
pub enum Passed {
    Printed,
    Dropped,
}

/// A number of lines or bytes.
#[derive(Clone, Copy)]
pub struct Amount {
    pub count: u64,
    pub unit: Unit,
}

impl Amount {
    pub fn parse(text: &[u8], unit: Unit) -> Result<Self> {
        let what = if unit == Unit::Bytes { "invalid number of bytes" } else { "invalid number of lines" };
        let count = size::parse(text, size::BLOCKS_AND_POWERS).map_err(|problem| problem.to_error(what, text))?;
        Ok(Self { count, unit })
    }

    /// Passes this much of an input. Counting bytes, it reads none too many.
    pub fn pass_first(mut self, context: &mut Context, input: &mut Input, passed: Passed) -> Result<()> {
        while self.count > 0 {
            let limit = if self.unit == Unit::Bytes { self.count.min(BLOCK as u64) as usize } else { BLOCK };
            if input.buffered().is_empty() && input.fill_up_to(context, limit)? == 0 {
                break;
            }
            let length = self.spend_on_start(input.buffered());
            passed.apply(context, input.take(length))?;
        }
        Ok(())
    }

    /// Reads an input to its end, and passes all but this much, which stays buffered.
    pub fn pass_all_but_last(self, context: &mut Context, input: &mut Input, passed: Passed) -> Result<()> {
        let mut kept = 0;
        loop {
            let is_at_end = input.fill(context)? == 0;
            // Waiting until the buffer has doubled keeps the work linear.
            if is_at_end || input.buffered().len() / 2 >= kept {
                let (mut left, text) = (self, input.buffered());
                let start = left.spend_on_end(self.without_final_delimiter(text)).unwrap_or(0);
                let start = if self.count == 0 { text.len() } else { start };
                passed.apply(context, input.take(start))?;
                kept = input.buffered().len();
            }
            if is_at_end {
                return Ok(());
            }
        }
    }

    /// How many bytes of an unread input come before the last this much, if that can be found from its end.
    pub fn distance_to_last(mut self, context: &mut Context, input: &mut Input) -> Result<Option<u64>> {
        // Files such as those of /proc claim a size of a page or less, whatever they hold.
        let size = if input.is_regular() { input.stat()?.size } else { 0 };
        if size <= BLOCK as u64 {
            return Ok(None);
        }
        let file = input.descriptor(context)?;
        let start = seek(file, SeekFrom::Current(0))?;
        if self.unit == Unit::Bytes || self.count == 0 {
            return Ok(Some(size.saturating_sub(start).saturating_sub(self.count)));
        }
        let (mut block, mut end) = (vec![0; BLOCK], size);
        while end > start {
            context.checkpoint()?;
            let offset = end.saturating_sub(BLOCK as u64).max(start);
            let length = rustix::io::pread(file, &mut block[..(end - offset) as usize], offset)?;
            let text = if end == size { self.without_final_delimiter(&block[..length]) } else { &block[..length] };
            if let Some(found) = self.spend_on_end(text) {
                return Ok(Some(offset - start + found as u64));
            }
            end = offset;
        }
        Ok(Some(0))
    }

    /// The delimiter at the very end starts no line.
    fn without_final_delimiter(self, text: &[u8]) -> &[u8] {
        match self.unit {
            Unit::Bytes => text,
            Unit::Lines(delimiter) => without_end(text, delimiter),
        }
    }

    /// Counts down over the start of a text, and gives the length that this covered.
    fn spend_on_start(&mut self, text: &[u8]) -> usize {
        match (self.spend(text), self.unit) {
            (None, _) => text.len(),
            (Some(count), Unit::Bytes) => count,
            (Some(count), Unit::Lines(delimiter)) => {
                memchr::memchr_iter(delimiter, text).nth(count - 1).map_or(0, |end| end + 1)
            }
        }
    }

    /// Counts down over the end of a text, and gives the place where the count ran out.
    fn spend_on_end(&mut self, text: &[u8]) -> Option<usize> {
        let count = self.spend(text)?;
        match self.unit {
            Unit::Bytes => Some(text.len() - count),
            Unit::Lines(delimiter) => Some(memchr::memrchr_iter(delimiter, text).nth(count.checked_sub(1)?)? + 1),
        }
    }

    /// Takes all of a text off the count. If that uses the count up, this gives what it was.
    fn spend(&mut self, text: &[u8]) -> Option<usize> {
        let available = match self.unit {
            Unit::Bytes => text.len(),
            Unit::Lines(delimiter) => vector::count(text, delimiter),
        };
        let wanted = self.count;
        self.count = wanted.saturating_sub(available as u64);
        (self.count == 0).then_some(wanted as usize)
    }
}

impl Passed {
    fn apply(self, context: &mut Context, bytes: &[u8]) -> Result<()> {
        if self == Self::Printed { context.write(bytes) } else { Ok(()) }
    }
}

/// The lines that say which file follows.
pub struct Headers {
    are_wanted: bool,
    follows_another: bool,
}

impl Headers {
    pub fn new(are_wanted: bool) -> Self {
        Self { are_wanted, follows_another: false }
    }

    pub fn print(&mut self, context: &mut Context, operand: &[u8]) -> Result<()> {
        if !self.are_wanted {
            return Ok(());
        }
        let gap = if std::mem::replace(&mut self.follows_another, true) { "\n" } else { "" };
        context.write(&bytes!(gap, "==> ", input_name(operand), " <==\n"))
    }
}

pub fn open(context: &mut Context, operand: &[u8]) -> Result<Input> {
    context.input(operand).explain(&|| bytes!("cannot open ", quoting::name(operand), " for reading"))
}
