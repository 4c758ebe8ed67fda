//! Printing the lines of one file, with their names, numbers and colors.

use super::colors::Part;
use super::settings::{Binary, Settings};
use crate::context::{Context, Input, Result};
use memchr::memchr_iter;
use pattern::Matcher;
use std::ops::Range;
use text::utf8;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Selected,
    Context,
}

pub struct Printer<'a> {
    settings: &'a Settings<'a>,
    matcher: &'a Matcher,
    /// The file's name, if it is printed with each line.
    name: Option<&'a [u8]>,
    /// Whether a line is printed with nothing added.
    is_bare: bool,
    checks_encoding: bool,
    /// The least width of a number.
    width: usize,
    /// Where in the file the current block starts.
    block_offset: u64,
    /// How many lines come before the position `counted_to` of the block.
    lines: u64,
    counted_to: usize,
    /// Whether something was not printed, since it is not text.
    pub has_withheld: bool,
}

impl<'a> Printer<'a> {
    pub fn new(settings: &'a Settings<'a>, matcher: &'a Matcher, input: &Input, name: Option<&'a [u8]>) -> Self {
        let has_prefix = name.is_some() || settings.prints_numbers || settings.prints_offsets;
        let width = || {
            let size = input.stat().ok().filter(|stat| stat.is_regular()).map_or(i64::MAX as u64, |stat| stat.size);
            itoa::Buffer::new().format(size + u64::from(settings.prints_numbers)).len()
        };
        Self {
            settings,
            matcher,
            name,
            is_bare: !has_prefix
                && !settings.prints_only_matches
                && !settings.flushes_lines
                && settings.colors.is_plain(),
            checks_encoding: settings.binary != Binary::Text && utf8::is_enabled(),
            width: if settings.aligns { width() } else { 0 },
            block_offset: 0,
            lines: 0,
            counted_to: 0,
            has_withheld: false,
        }
    }

    /// Notes that the next block starts this far into the current one.
    pub fn drop_start(&mut self, block: &[u8], length: usize) {
        if self.settings.prints_numbers {
            self.count_lines(block, length.max(self.counted_to));
            self.counted_to -= length;
        }
        self.block_offset += length as u64;
    }

    /// Whether selected lines can be written together, as they were read.
    pub fn prints_as_it_is(&self, lines: &[u8]) -> bool {
        self.is_bare
            && self.settings.group_separator.is_none()
            && self.settings.before == 0
            && self.settings.after == 0
            && self.is_text(lines)
    }

    /// Prints the line at this place in the block, with its separator if it has one.
    pub fn line(&mut self, context: &mut Context, block: &[u8], place: Range<usize>, role: Role) -> Result<()> {
        let Settings { separator, inverts, prints_only_matches, ref colors, .. } = *self.settings;
        let whole = &block[place.clone()];
        let line = whole.strip_suffix(&[separator]).unwrap_or(whole);
        if !prints_only_matches && !self.is_text(line) {
            self.has_withheld = true;
            return Ok(());
        }
        if self.is_bare && line.len() < whole.len() {
            return context.write(whole);
        }
        if self.settings.prints_numbers {
            self.count_lines(block, place.start);
        }
        let is_selected = role == Role::Selected;
        let match_color = if is_selected { Part::SelectedMatch } else { Part::ContextMatch };
        let line_color =
            if is_selected != (inverts && colors.reverses) { Part::SelectedLine } else { Part::ContextLine };
        let (has_matches, mut printed) = (is_selected != inverts, 0);
        if prints_only_matches {
            while let Some(found) = self.next_match(line, printed).filter(|_| has_matches) {
                printed = found.end;
                if !self.is_text(&line[found.clone()]) {
                    self.has_withheld = true;
                    break;
                }
                self.prefix(context.buffer(), place.start + found.start, role, true);
                colors.paint(context.buffer(), match_color, &line[found]);
                self.end_line(context, separator)?;
            }
            return Ok(());
        }
        let output = context.buffer();
        self.prefix(output, place.start, role, !line.is_empty());
        while has_matches
            && colors.has(match_color)
            && let Some(found) = self.next_match(line, printed)
        {
            colors.start(output, line_color);
            output.extend_from_slice(&line[printed..found.start]);
            printed = found.end;
            colors.paint(output, match_color, &line[found]);
        }
        let rest = &line[printed..];
        let (text, carriage_return) = rest.split_at(rest.len() - usize::from(rest.ends_with(b"\r")));
        if !text.is_empty() {
            colors.paint(output, line_color, text);
        }
        output.extend_from_slice(carriage_return);
        self.end_line(context, separator)
    }

    pub fn group_separator(&self, context: &mut Context, separator: &[u8]) -> Result<()> {
        self.settings.colors.paint(context.buffer(), Part::Separator, separator);
        self.end_line(context, b'\n')
    }

    pub fn count(&self, context: &mut Context, count: u64) -> Result<()> {
        self.name_in_prefix(context.buffer(), b":");
        context.buffer().extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
        self.end_line(context, b'\n')
    }

    pub fn name_alone(&self, context: &mut Context, name: &[u8]) -> Result<()> {
        self.settings.colors.paint(context.buffer(), Part::Name, name);
        self.end_line(context, if self.settings.ends_names_with_null { b'\0' } else { b'\n' })
    }

    #[inline]
    fn is_text(&self, bytes: &[u8]) -> bool {
        !self.checks_encoding || is_ascii(bytes) || str::from_utf8(bytes).is_ok()
    }

    fn count_lines(&mut self, block: &[u8], end: usize) {
        self.lines += memchr_iter(self.settings.separator, &block[self.counted_to..end]).count() as u64;
        self.counted_to = end;
    }

    /// The next match that is not empty.
    fn next_match(&self, line: &[u8], mut from: usize) -> Option<Range<usize>> {
        while from < line.len() {
            let found = self.matcher.find(line, from)?;
            if !found.is_empty() {
                return Some(found);
            }
            from = found.end + utf8::first_len(&line[found.end..]);
        }
        None
    }

    fn prefix(&self, output: &mut Vec<u8>, position: usize, role: Role, has_text: bool) {
        let (settings, start) = (self.settings, output.len());
        let separator = if role == Role::Selected { b":" } else { b"-" };
        self.name_in_prefix(output, separator);
        if settings.prints_numbers {
            self.number(output, Part::Number, self.lines + 1, separator);
        }
        if settings.prints_offsets {
            self.number(output, Part::Offset, self.block_offset + position as u64, separator);
        }
        if settings.aligns && has_text && output.len() > start {
            output.push(b'\t');
        }
    }

    fn name_in_prefix(&self, output: &mut Vec<u8>, separator: &[u8]) {
        let Some(name) = self.name else { return };
        self.settings.colors.paint(output, Part::Name, name);
        if self.settings.ends_names_with_null {
            output.push(0)
        } else {
            self.settings.colors.paint(output, Part::Separator, separator)
        }
    }

    fn number(&self, output: &mut Vec<u8>, part: Part, number: u64, separator: &[u8]) {
        let (mut buffer, mut padded) = (itoa::Buffer::new(), [b' '; 20]);
        let digits = buffer.format(number).as_bytes();
        padded[20 - digits.len()..].copy_from_slice(digits);
        self.settings.colors.paint(output, part, &padded[20 - digits.len().max(self.width)..]);
        self.settings.colors.paint(output, Part::Separator, separator);
    }

    fn end_line(&self, context: &mut Context, end: u8) -> Result<()> {
        context.buffer().push(end);
        if self.settings.flushes_lines { context.flush() } else { context.spill() }
    }
}

/// On text as short as a line this is several times as fast as the standard library, which ends a byte at a time.
#[inline]
fn is_ascii(bytes: &[u8]) -> bool {
    const HIGH_BITS: u128 = u128::MAX / 0xff * 0x80;
    let Some(&last) = bytes.last_chunk() else { return bytes.is_ascii() };
    bytes.as_chunks().0.iter().fold(u128::from_ne_bytes(last), |all, &chunk| all | u128::from_ne_bytes(chunk))
        & HIGH_BITS
        == 0
}
