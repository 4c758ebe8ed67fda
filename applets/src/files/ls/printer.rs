//! What all formats of `ls` print alike: headings, and names with their quotes, colors, links and marks.

use super::colors::{Colors, Key};
use super::entry::{self, Entry, Shown};
use super::long::Widths;
use super::settings::{Format, Indicators, Settings};
use crate::context::{Context, Result};
use crate::support::format::Spec;
use crate::support::users::Names;
use rustix::fs::FileType;
use std::ops::Range;
use text::{append, bytes};

pub struct Printer<'a> {
    pub settings: &'a Settings,
    /// What has yet to go to the context.
    pub line: Vec<u8>,
    pub names: Names,
    /// Those of the list that was measured last.
    pub widths: Widths,
    /// Whether names without quotes get a space, to stand in line with those that have them.
    pads_names: bool,
    has_printed_heading: bool,
    has_printed_color: bool,
    dired: Dired,
}

/// Where names start and end in the output, in which escape sequences do not count.
#[derive(Default)]
struct Dired {
    written: usize,
    escapes: usize,
    files: Vec<u8>,
    directories: Vec<u8>,
}

impl Settings {
    pub fn aligns_quotes(&self) -> bool {
        let has_columns = matches!(self.format, Format::Vertical | Format::Across) && self.line_width > 0;
        self.style.is_selective() && (has_columns || self.format == Format::Long)
    }

    /// The mark of a type. An unknown mode is 0.
    pub fn indicator(&self, kind: FileType, mode: u32) -> &'static [u8] {
        match (kind, self.indicators) {
            (_, Indicators::None) => b"",
            (FileType::Directory, _) => b"/",
            (_, Indicators::Slash) => b"",
            (FileType::Symlink, _) => b"@",
            (FileType::Fifo, _) => b"|",
            (FileType::Socket, _) => b"=",
            (FileType::RegularFile, Indicators::Classify) if mode & 0o111 != 0 => b"*",
            _ => b"",
        }
    }

    pub fn indicator_of(&self, entry: &Entry) -> &'static [u8] {
        self.indicator(entry.kind, entry.stat().map_or(0, |stat| stat.mode))
    }
}

impl<'a> Printer<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self {
            settings,
            line: Vec::new(),
            names: Names::default(),
            widths: Widths::default(),
            pads_names: false,
            has_printed_heading: false,
            has_printed_color: false,
            dired: Dired::default(),
        }
    }

    pub fn heading(&mut self, context: &mut Context, path: &[u8]) -> Result<()> {
        if std::mem::replace(&mut self.has_printed_heading, true) {
            self.push(b"\n");
        }
        self.indent_for_dired();
        let canonical = if self.settings.has_hyperlinks { entry::canonical_path(context, path)? } else { None };
        let start = self.position();
        self.push_linked(&self.settings.show_with(path, b":").text, canonical.as_deref());
        let end = self.position();
        append!(&mut self.dired.directories, " ", start, " ", end);
        self.push(b":\n");
        self.write(context)
    }

    /// Finds the widths of the columns of a list, which comes before [`Self::list`].
    pub fn measure(&mut self, entries: &[Entry]) {
        let settings = self.settings;
        self.pads_names = settings.aligns_quotes() && entries.iter().any(|entry| settings.show(&entry.name).is_quoted);
        self.measure_details(entries);
    }

    pub fn total(&mut self, context: &mut Context, entries: &[Entry]) -> Result<()> {
        if self.settings.format == Format::Long || self.settings.shows_blocks {
            let blocks = entries.iter().filter_map(Entry::stat).fold(0, |sum, stat| stat.blocks.saturating_add(sum));
            let total = self.settings.block_scale.format(blocks.saturating_mul(512));
            self.indent_for_dired();
            append!(&mut self.line, "total ", total, self.settings.line_end);
        }
        self.write(context)
    }

    pub fn list(&mut self, context: &mut Context, entries: &[Entry]) -> Result<()> {
        if let Some(style) = &self.settings.time_style {
            return entries.iter().try_for_each(|entry| self.long_line(context, entry, style));
        }
        match self.settings.format {
            _ if entries.is_empty() => Ok(()),
            Format::Long | Format::OnePerLine => entries.iter().try_for_each(|entry| {
                self.push_entry(entry, 0);
                self.end_line(context)
            }),
            Format::Commas => self.fill_lines(context, entries, b','),
            _ if self.settings.line_width == 0 => self.fill_lines(context, entries, b' '),
            Format::Vertical | Format::Across => self.fill_columns(context, entries),
        }
    }

    pub fn finish(mut self, context: &mut Context) -> Result<()> {
        let is_usual =
            |colors: &Colors| colors.code(Key::Left) == Some(b"\x1b[") && colors.code(Key::Right) == Some(b"m");
        if self.has_printed_color && !self.settings.colors.as_ref().is_some_and(is_usual) {
            self.push_color(b"");
        }
        if self.settings.is_dired {
            for (title, offsets) in [("//DIRED//", &self.dired.files), ("//SUBDIRED//", &self.dired.directories)] {
                if !offsets.is_empty() {
                    append!(&mut self.line, title, offsets, "\n");
                }
            }
            append!(&mut self.line, "//DIRED-OPTIONS// --quoting-style=", self.settings.style.name(), "\n");
        }
        self.write(context)
    }

    /// An entry in one of the short formats, which starts in this column.
    pub fn push_entry(&mut self, entry: &Entry, column: usize) {
        self.push_normal_color();
        self.push_details(entry);
        self.push_name(entry, column);
        self.push(self.settings.indicator_of(entry));
    }

    /// The columns that [`Self::push_entry`] takes.
    pub fn entry_width(&mut self, entry: &Entry) -> usize {
        let start = self.line.len();
        self.push_details(entry);
        let details = self.line.drain(start..).len();
        let shown = self.settings.show(&entry.name);
        details
            + usize::from(self.pads_names && !shown.is_quoted)
            + shown.width()
            + self.settings.indicator_of(entry).len()
    }

    /// Gives the count of bytes that show.
    pub fn push_name(&mut self, entry: &Entry, column: usize) -> usize {
        let shown = self.settings.show(&entry.name);
        let padding = usize::from(self.pads_names && !shown.is_quoted);
        self.pad(padding);
        let start = self.position();
        let color = self.settings.colors.as_ref().and_then(|colors| colors.of_name(entry));
        self.push_decorated(&shown, color, entry, column..column + padding + shown.text.len());
        if self.settings.is_dired {
            append!(&mut self.dired.files, " ", start, " ", start + shown.text.len());
        }
        padding + shown.text.len()
    }

    pub fn push_target(&mut self, target: &[u8], link: &Entry, column: usize) {
        let shown = self.settings.show(target);
        let color = self.settings.colors.as_ref().and_then(|colors| colors.of_target(target, link));
        self.push_decorated(&shown, color, link, column..column + shown.text.len());
    }

    fn push_decorated(&mut self, shown: &Shown<'_>, color: Option<&[u8]>, entry: &Entry, columns: Range<usize>) {
        let has_normal_color = self.settings.colors.as_ref().is_some_and(|colors| colors.has(Key::Normal));
        if let Some(color) = color {
            if has_normal_color {
                self.push_color(b"");
            }
            self.push_color(color);
        }
        let canonical = entry.details.as_ref().and_then(|details| details.canonical.as_deref());
        match &*shown.text {
            // The quotes stay outside, so that the links stand in line too.
            [open, name @ .., close] if canonical.is_some() && self.pads_names && shown.is_quoted => {
                self.line.push(*open);
                self.push_linked(name, canonical);
                self.line.push(*close);
            }
            name => self.push_linked(name, canonical),
        }
        if color.is_some() || has_normal_color {
            self.end_color();
            // A terminal gives a new line the background that it has when the name wraps.
            let line_of = |column: usize| column.checked_div(self.settings.line_width);
            if line_of(columns.start) != line_of(columns.end.saturating_sub(1)) {
                self.push_code(Key::ClearLine);
            }
        }
    }

    fn push_linked(&mut self, text: &[u8], canonical: Option<&[u8]>) {
        let Some(path) = canonical else { return self.push(text) };
        self.push(b"\x1b]8;;file://");
        for &byte in &bytes!(rustix::system::uname().nodename().to_bytes(), path) {
            if byte.is_ascii_alphanumeric() || b"/~-._".contains(&byte) {
                self.line.push(byte);
            } else {
                self.line.push(b'%');
                Spec::new(b'x', Some(2)).push_unsigned(&mut self.line, byte.into());
            }
        }
        append!(&mut self.line, "\x07", text, "\x1b]8;;\x07");
    }

    pub fn push_normal_color(&mut self) {
        if let Some(colors) = self.settings.colors.as_ref().filter(|colors| colors.has(Key::Normal)) {
            self.push_color(colors.code(Key::Normal).unwrap_or_default());
        }
    }

    fn push_color(&mut self, color: &[u8]) {
        // The first color starts from a known state.
        if !std::mem::replace(&mut self.has_printed_color, true) {
            self.end_color();
        }
        self.push_code(Key::Left);
        self.push(color);
        self.dired.escapes += color.len();
        self.push_code(Key::Right);
    }

    fn end_color(&mut self) {
        let has_end = self.settings.colors.as_ref().is_some_and(|colors| colors.code(Key::End).is_some());
        let keys: &[Key] = if has_end { &[Key::End] } else { &[Key::Left, Key::Reset, Key::Right] };
        keys.iter().for_each(|&key| self.push_code(key));
    }

    fn push_code(&mut self, key: Key) {
        let code = self.settings.colors.as_ref().and_then(|colors| colors.code(key)).unwrap_or_default();
        self.push(code);
        self.dired.escapes += code.len();
    }

    pub fn indent_for_dired(&mut self) {
        self.pad(if self.settings.is_dired { 2 } else { 0 });
    }

    fn position(&self) -> usize {
        self.dired.written + self.line.len() - self.dired.escapes
    }

    pub fn push(&mut self, text: &[u8]) {
        self.line.extend_from_slice(text);
    }

    pub fn pad(&mut self, count: usize) {
        self.line.resize(self.line.len() + count, b' ');
    }

    pub fn end_line(&mut self, context: &mut Context) -> Result<()> {
        self.line.push(self.settings.line_end);
        self.write(context)
    }

    pub fn write(&mut self, context: &mut Context) -> Result<()> {
        self.dired.written += self.line.len();
        context.write(&self.line)?;
        self.line.clear();
        Ok(())
    }
}
