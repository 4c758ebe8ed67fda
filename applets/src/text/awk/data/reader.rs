//! Cutting input into records.

use super::split::find_filled;
use crate::context::{BLOCK, Context, Input, Result};
use pattern::Matcher;
use std::rc::Rc;

/// What `RS` says ends a record.
pub enum Terminator {
    Byte(u8),
    Regex(Rc<Matcher>),
    /// A run of empty lines, which the expression matches.
    Paragraph(Rc<Matcher>),
}

pub struct Reader {
    input: Input,
    /// Whether the last thing done to the input was to take a record.
    follows_record: bool,
}

impl From<Input> for Reader {
    fn from(input: Input) -> Self {
        Self { input, follows_record: false }
    }
}

impl Reader {
    /// Whether the next record is sure to need a read.
    #[inline(always)]
    pub fn is_drained(&self) -> bool {
        self.input.buffered().is_empty()
    }

    /// The next record, and the text that ended it.
    #[inline(always)]
    pub fn next(&mut self, context: &mut Context, terminator: &Terminator) -> Result<Option<(&[u8], &[u8])>> {
        match terminator {
            &Terminator::Byte(byte) => {
                self.follows_record = false;
                let Some(line) = self.input.line(context, byte)? else { return Ok(None) };
                self.follows_record = true;
                Ok(Some(line.split_at(line.len() - usize::from(line.last() == Some(&byte)))))
            }
            Terminator::Regex(matcher) => self.until_match(context, matcher),
            Terminator::Paragraph(matcher) => self.paragraph(context, matcher),
        }
    }

    #[inline(never)]
    fn paragraph(&mut self, context: &mut Context, matcher: &Matcher) -> Result<Option<(&[u8], &[u8])>> {
        self.follows_record = false;
        loop {
            match self.input.buffered().first().copied() {
                Some(b'\n') => drop(self.input.take(1)),
                Some(_) => break,
                None if self.input.fill(context)? == 0 => return Ok(None),
                None => {}
            }
        }
        Ok(self.until_match(context, matcher)?.map(|(record, end)| match record.strip_suffix(b"\n") {
            Some(record) => (record, &b"\n"[..]),
            None => (record, end),
        }))
    }

    #[inline(never)]
    fn until_match(&mut self, context: &mut Context, matcher: &Matcher) -> Result<Option<(&[u8], &[u8])>> {
        // With a byte of the last record before it, `^` matches only at the start of the input.
        let start = usize::from(std::mem::take(&mut self.follows_record));
        self.input.untake(start);
        let mut is_at_end = false;
        let found = loop {
            let length = self.input.buffered().len();
            match find_filled(matcher, self.input.buffered(), start) {
                // A match that reaches the end of what is read might go on.
                Some(found) if found.end < length || is_at_end => break found,
                None if is_at_end => break length..length,
                _ => {}
            }
            // Each search starts afresh, so a long record must grow by a share of its length between two.
            let enough = if length > 4 * BLOCK { length + length / 2 } else { length + 1 };
            while !is_at_end && self.input.buffered().len() < enough {
                is_at_end = self.input.fill(context)? == 0;
            }
        };
        let taken = self.input.take(found.end);
        self.follows_record = found.end > start;
        Ok(self.follows_record.then(|| (&taken[start..found.start], &taken[found])))
    }
}
