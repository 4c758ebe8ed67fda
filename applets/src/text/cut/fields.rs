//! Selecting fields.

use super::list::ENDLESS;
use crate::context::{Context, Input, Result};
use crate::support::filter::without_end;
use std::ops::Range;
use sys::vector::Chunk;

pub struct Fields<'a> {
    pub ranges: &'a [Range<u64>],
    pub separator: u8,
    pub output_separator: &'a [u8],
    pub delimiter: u8,
    /// Whether a line without a separator is left out, rather than printed whole.
    pub needs_separator: bool,
}

impl Fields<'_> {
    pub fn cut(&self, context: &mut Context, input: &mut Input) -> Result<()> {
        if self.separator == self.delimiter {
            return self.cut_lines_as_fields(context, input);
        }
        loop {
            match input.lines(context, self.delimiter)? {
                [] => return Ok(()),
                lines => self.cut_lines(lines, context.buffer()),
            }
            context.spill()?;
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn cut_lines(&self, text: &[u8], output: &mut Vec<u8>) {
        let keeps_separators = self.output_separator == [self.separator];
        let mut cursor = Cursor::new(text, self.separator, self.delimiter);
        while cursor.start < text.len() {
            let (line_start, output_start) = (cursor.start, output.len());
            let (mut field, mut is_first) = (0, true);
            'line: for range in self.ranges {
                if !cursor.pass_fields(range.start - field) {
                    break;
                }
                field = range.start;
                while field < range.end {
                    // Fields that keep what is between them are copied in one piece.
                    let (start, count) = (cursor.start, if keeps_separators { range.end - field } else { 1 });
                    let goes_on = cursor.pass_fields(count);
                    match (std::mem::take(&mut is_first), keeps_separators) {
                        (true, _) => {}
                        (false, true) => output.push(self.separator),
                        (false, false) => output.extend_from_slice(self.output_separator),
                    }
                    output.extend_from_slice(&text[start..cursor.start - 1]);
                    if !goes_on {
                        break 'line;
                    }
                    field += count;
                }
            }
            if self.ranges.is_empty() {
                cursor.pass_fields(1);
            }
            let has_separator = cursor.end_line();
            if !has_separator {
                output.truncate(output_start);
                if self.needs_separator {
                    continue;
                }
                output.extend_from_slice(&text[line_start..cursor.start - 1]);
            }
            output.push(self.delimiter);
        }
    }

    /// With the end of a line for a separator, all the input is one line.
    fn cut_lines_as_fields(&self, context: &mut Context, input: &mut Input) -> Result<()> {
        let (mut ranges, mut count, mut has_printed) = (self.ranges, 0, false);
        while let Some(line) = input.line(context, self.delimiter)? {
            let field = without_end(line, self.delimiter);
            ranges = &ranges[ranges.partition_point(|range| range.end <= count)..];
            let is_selected = match count == 0 && field.len() == line.len() {
                true => !self.needs_separator,
                false => ranges.first().is_some_and(|range| range.start <= count),
            };
            if is_selected {
                context.write(if std::mem::replace(&mut has_printed, true) { self.output_separator } else { b"" })?;
                context.write(field)?;
            }
            count += 1;
        }
        if has_printed || count > u64::from(self.needs_separator) { context.write(&[self.delimiter]) } else { Ok(()) }
    }
}

/// A place in a text, with the separators and the ends of lines that follow it in the same chunk.
struct Cursor<'a> {
    text: &'a [u8],
    separator: u8,
    delimiter: u8,
    /// Where the next field starts.
    start: usize,
    /// Where the chunk starts.
    offset: usize,
    separators: u64,
    ends: u64,
    has_passed_separator: bool,
    has_passed_end: bool,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn new(text: &'a [u8], separator: u8, delimiter: u8) -> Self {
        let (has_passed_separator, has_passed_end) = (false, false);
        let mut cursor = Self {
            text,
            separator,
            delimiter,
            start: 0,
            offset: 0,
            separators: 0,
            ends: 0,
            has_passed_separator,
            has_passed_end,
        };
        cursor.load(0);
        cursor
    }

    #[inline(always)]
    fn load(&mut self, offset: usize) {
        let rest = self.text.get(offset..).unwrap_or_default();
        let chunk = Chunk::of(rest);
        // The end of the text ends a line too.
        let text_end = if rest.len() < Chunk::SIZE { 1 << rest.len() } else { 0 };
        self.offset = offset;
        (self.separators, self.ends) = (chunk.equal_to(self.separator), chunk.equal_to(self.delimiter) | text_end);
    }

    /// Passes some fields, or as many as the line has left, and says whether the line goes on.
    #[inline(always)]
    fn pass_fields(&mut self, mut count: u64) -> bool {
        // No line has this many, so all that is left to learn is whether it has a separator.
        let takes_all = count > ENDLESS / 2;
        while count > 0 {
            let boundaries = self.separators | self.ends;
            let next = boundaries & boundaries.wrapping_neg();
            if next == 0 {
                self.load(self.offset + Chunk::SIZE);
            } else if next & self.ends != 0 || takes_all && self.has_passed_separator {
                self.pass_end();
                return false;
            } else {
                self.separators ^= next;
                self.start = self.offset + next.trailing_zeros() as usize + 1;
                self.has_passed_separator = true;
                count -= 1;
            }
        }
        true
    }

    #[inline(always)]
    fn pass_end(&mut self) {
        while self.ends == 0 {
            self.load(self.offset + Chunk::SIZE);
        }
        self.start = self.offset + self.ends.trailing_zeros() as usize + 1;
        self.separators &= !(self.ends ^ (self.ends - 1));
        self.ends &= self.ends - 1;
        self.has_passed_end = true;
    }

    /// Goes to the next line, and says whether a separator was passed in this one.
    #[inline(always)]
    fn end_line(&mut self) -> bool {
        if !self.has_passed_end {
            self.pass_end();
        }
        self.has_passed_end = false;
        std::mem::take(&mut self.has_passed_separator)
    }
}
