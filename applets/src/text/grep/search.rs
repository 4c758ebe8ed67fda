//! Selecting the lines of one file, a block at a time.
//!
//! The matcher is asked for the next matching line of a whole block, so the lines between are never looked at, unless
//! they are context or `-v` selects them.

use super::TROUBLE;
use super::print::{Printer, Role};
use super::settings::{Binary, Report, Settings};
use crate::context::{Context, Error, Input, Result, Stat, failure};
use memchr::{memchr, memchr_iter, memrchr, memrchr2};
use pattern::Matcher;
use std::ops::Range;
use sys::Status;
use text::bytes;

/// The search of all the files.
pub struct Search<'a> {
    pub settings: &'a Settings<'a>,
    matcher: &'a Matcher,
    /// The file that lines are printed to, which could be read for ever.
    output: Option<Stat>,
    pub has_selected: bool,
}

/// How far the search of one file has got. Positions are in the current block.
struct Progress<'a> {
    settings: &'a Settings<'a>,
    matcher: &'a Matcher,
    printer: Printer<'a>,
    selected: u64,
    /// No more lines than this need be selected.
    enough: u64,
    /// The end of the last line that was selected.
    selected_to: usize,
    /// The end of the last line that was printed, unless lines after it have been dropped.
    printed_to: Option<usize>,
    /// How many lines of context are still to follow that.
    owed: u64,
    has_null: bool,
    /// Whether any file has had a line selected.
    follows_group: bool,
}

impl<'a> Search<'a> {
    pub fn new(context: &mut Context, settings: &'a Settings<'a>, matcher: &'a Matcher) -> Self {
        let output = if settings.report == Report::Lines && settings.most > 1 { context.output_file() } else { None };
        Self { settings, matcher, output, has_selected: false }
    }

    pub fn file(&mut self, context: &mut Context, mut input: Input, name: &[u8], prints_name: bool) -> Result<()> {
        let settings = self.settings;
        if self.output.is_some_and(|output| input.stat().is_ok_and(|stat| stat.is_same_file(&output))) {
            return self.complain(context, name, failure!("input file is also the output"));
        }
        let mut progress = Progress {
            settings,
            matcher: self.matcher,
            printer: Printer::new(settings, self.matcher, &input, prints_name.then_some(name)),
            selected: 0,
            enough: if matches!(settings.report, Report::Lines | Report::Count) {
                settings.most
            } else {
                settings.most.min(1)
            },
            selected_to: 0,
            printed_to: None,
            owed: 0,
            has_null: false,
            follows_group: self.has_selected,
        };
        if let Err(error) = progress.read(context, &mut input) {
            self.complain(context, name, error)?;
        }
        let Progress { selected, printer, .. } = progress;
        self.has_selected |= selected > 0;
        match settings.report {
            Report::Lines if printer.has_withheld && settings.binary == Binary::Mention => {
                context.warn(&bytes!(name, ": binary file matches"))
            }
            Report::Count => printer.count(context, selected),
            Report::Names if selected > 0 => printer.name_alone(context, name),
            Report::OtherNames if selected == 0 => printer.name_alone(context, name),
            Report::Nothing if selected > 0 => Err(Error::exit(Status::SUCCESS)),
            _ => Ok(()),
        }
    }

    /// Reports that a file cannot be searched, unless the error is fatal.
    pub fn complain(&self, context: &mut Context, name: &[u8], error: Error) -> Result<()> {
        let reason = error.into_reason()?;
        context.set_status(TROUBLE);
        if self.settings.hides_errors { Ok(()) } else { context.warn(&bytes!(name, ": ", reason)) }
    }
}

impl Progress<'_> {
    fn read(&mut self, context: &mut Context, input: &mut Input) -> Result<()> {
        let Settings { separator, binary, .. } = *self.settings;
        // How much of the buffer is lines that have been searched, and stay as context.
        let mut kept = 0;
        let mut as_lines = Vec::new();
        loop {
            let old = input.buffered().len();
            let is_at_end = input.fill(context)? == 0;
            let new = &input.buffered()[old..];
            if !self.has_null && binary != Binary::Text && separator != 0 && memchr(0, new).is_some() {
                if binary == Binary::Skip {
                    self.selected = 0;
                    return Ok(());
                }
                (self.has_null, self.owed) = (true, 0);
            }
            let length = match if self.has_null { memrchr2(separator, 0, new) } else { memrchr(separator, new) } {
                Some(last) => old + last + 1,
                None if is_at_end => old,
                None => continue,
            };
            let mut block = &input.buffered()[..length];
            if self.has_null {
                // In binary data a NUL ends a line too, which keeps lines short.
                as_lines.clear();
                as_lines.extend(block.iter().map(|&byte| if byte == 0 { separator } else { byte }));
                block = &as_lines;
            }
            self.block(context, block, kept)?;
            let is_satisfied = self.selected >= self.enough;
            if is_at_end || is_satisfied && self.owed == 0 {
                if is_satisfied && self.selected == self.settings.most {
                    input.take(self.selected_to);
                    input.give_back();
                }
                return Ok(());
            }
            // The next reader of the file is to go on from the last selected line.
            let dropped = if is_satisfied { self.selected_to } else { self.start_of_context(block, length) };
            self.printer.drop_start(block, dropped);
            self.printed_to = self.printed_to.and_then(|end| end.checked_sub(dropped));
            (kept, self.selected_to) = (length - dropped, 0);
            input.take(dropped);
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn block(&mut self, context: &mut Context, block: &[u8], mut position: usize) -> Result<()> {
        while position < block.len() && self.selected < self.enough {
            let line = match self.matcher.find_line(&block[position..], self.settings.separator) {
                Some(line) => position + line.start..block.len().min(position + line.end + 1),
                None => block.len()..block.len(),
            };
            if self.settings.inverts {
                self.select_all(context, block, position..line.start)?;
            } else if !line.is_empty() {
                self.select(context, block, line.clone())?;
            }
            position = line.end;
        }
        self.print_owed(context, block, block.len())
    }

    fn select_all(&mut self, context: &mut Context, block: &[u8], lines: Range<usize>) -> Result<()> {
        let (settings, text) = (self.settings, &block[lines.clone()]);
        if self.enough == u64::MAX && text.last() == Some(&settings.separator) {
            if settings.report == Report::Count {
                self.selected += memchr_iter(settings.separator, text).count() as u64;
                return Ok(());
            }
            if !self.has_null && self.printer.prints_as_it_is(text) {
                // Only whether the count is 0 matters here.
                self.selected += 1;
                return context.write(text);
            }
        }
        let mut start = lines.start;
        while start < lines.end && self.selected < self.enough {
            let end = self.end_of_line(block, start);
            self.select(context, block, start..end)?;
            start = end;
        }
        Ok(())
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn select(&mut self, context: &mut Context, block: &[u8], line: Range<usize>) -> Result<()> {
        self.selected += 1;
        self.selected_to = line.end;
        if self.settings.report == Report::Lines { self.print_selected(context, block, line) } else { Ok(()) }
    }

    fn print_selected(&mut self, context: &mut Context, block: &[u8], line: Range<usize>) -> Result<()> {
        if self.has_null {
            (self.printer.has_withheld, self.enough) = (true, 0);
            return Ok(());
        }
        self.print_owed(context, block, line.start)?;
        let mut start = self.start_of_context(block, line.start);
        if std::mem::replace(&mut self.follows_group, true)
            && self.printed_to != Some(start)
            && let Some(separator) = self.settings.group_separator
        {
            self.printer.group_separator(context, separator)?;
        }
        while start < line.start {
            start = self.print_context(context, block, start)?;
        }
        (self.printed_to, self.owed) = (Some(line.end), self.settings.after);
        self.printer.line(context, block, line, Role::Selected)
    }

    /// Prints the context that follows the last selected line, but none from `limit` on.
    #[inline]
    fn print_owed(&mut self, context: &mut Context, block: &[u8], limit: usize) -> Result<()> {
        while self.owed > 0
            && let Some(start) = self.printed_to.filter(|&start| start < limit)
        {
            self.printed_to = Some(self.print_context(context, block, start)?);
            self.owed -= 1;
        }
        Ok(())
    }

    /// Prints one line, and gives its end.
    fn print_context(&mut self, context: &mut Context, block: &[u8], start: usize) -> Result<usize> {
        let end = self.end_of_line(block, start);
        self.printer.line(context, block, start..end, Role::Context).map(|()| end)
    }

    /// Where the context would start of a line that starts at `start`.
    #[inline]
    fn start_of_context(&self, block: &[u8], mut start: usize) -> usize {
        for _ in 0..self.settings.before {
            if start <= self.printed_to.unwrap_or(0) {
                break;
            }
            start = memrchr(self.settings.separator, &block[..start - 1]).map_or(0, |end| end + 1);
        }
        start
    }

    fn end_of_line(&self, block: &[u8], start: usize) -> usize {
        memchr(self.settings.separator, &block[start..]).map_or(block.len(), |length| start + length + 1)
    }
}
