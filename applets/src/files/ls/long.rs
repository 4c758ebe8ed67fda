//! The details of files: the long format, and those that may stand before a name in any format.

use super::entry::{Details, Entry};
use super::printer::Printer;
use super::settings::{Format, Settings};
use super::time_style::TimeStyle;
use crate::context::{Context, Result, Stat};
use crate::support::mode;
use rustix::fs::{FileType, major, minor};
use text::{append, bytes, width};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Inode,
    Blocks,
    Mode,
    Links,
    Owner,
    Group,
    Author,
    Label,
    Size,
}
use Column::*;

const COLUMNS: [Column; 9] = [Inode, Blocks, Mode, Links, Owner, Group, Author, Label, Size];

#[derive(Default)]
pub struct Widths {
    columns: [usize; COLUMNS.len()],
    /// Those of the two numbers of a device, which stand in place of a size.
    major: usize,
    minor: usize,
}

#[derive(PartialEq)]
enum Alignment {
    Left,
    Right,
}

impl Column {
    fn is_shown(self, settings: &Settings) -> bool {
        match self {
            Inode => settings.shows_inodes,
            Blocks => settings.shows_blocks,
            Label => settings.shows_labels,
            _ if settings.format != Format::Long => false,
            Owner => settings.shows_owner,
            Group => settings.shows_group,
            Author => settings.shows_author,
            Mode | Links | Size => true,
        }
    }
}

impl Printer<'_> {
    pub fn measure_details(&mut self, entries: &[Entry]) {
        let settings = self.settings;
        self.widths = Widths::default();
        if settings.format == Format::Commas {
            return;
        }
        for (major, minor) in entries.iter().filter_map(|entry| device_numbers(entry.stat()?)) {
            self.widths.major = self.widths.major.max(major.len());
            self.widths.minor = self.widths.minor.max(minor.len());
            self.widths.columns[Size as usize] = self.widths.major + ", ".len() + self.widths.minor;
        }
        let start = self.line.len();
        for column in COLUMNS.into_iter().filter(|column| column.is_shown(settings)) {
            for entry in entries {
                self.push_value(column, entry);
                let widest = &mut self.widths.columns[column as usize];
                *widest = width::of_text(&self.line[start..]).max(*widest);
                self.line.truncate(start);
            }
        }
    }

    /// The columns that the settings ask for, but for the time.
    pub fn push_details(&mut self, entry: &Entry) {
        for column in COLUMNS {
            if column.is_shown(self.settings) {
                let start = self.line.len();
                let alignment = self.push_value(column, entry);
                let padding = self.widths.columns[column as usize].saturating_sub(width::of_text(&self.line[start..]));
                self.pad(padding);
                if alignment == Alignment::Right {
                    self.line[start..].rotate_right(padding);
                }
                self.line.push(b' ');
            }
        }
    }

    fn push_value(&mut self, column: Column, entry: &Entry) -> Alignment {
        let settings = self.settings;
        let is_text =
            matches!(column, Mode | Owner | Group | Author) || column == Label && settings.format == Format::Long;
        let alignment = if is_text { Alignment::Left } else { Alignment::Right };
        let Some(Details { stat, attributes, .. }) = entry.details.as_deref() else {
            match column {
                Mode => append!(&mut self.line, mode::kind_letter(entry.kind), "?????????"),
                _ => self.push(b"?"),
            }
            return alignment;
        };
        match column {
            Inode => self.push_number(stat.inode),
            Blocks => settings.block_scale.push(&mut self.line, stat.blocks.saturating_mul(512)),
            Mode => {
                self.push(&mode::letters(stat.mode));
                if attributes.has_access_list || attributes.label.is_some() {
                    self.push(if attributes.has_access_list { b"+" } else { b"." });
                }
            }
            Links => self.push_number(stat.links),
            Owner | Group | Author => {
                let (id, name) = match column {
                    Group => (stat.group, (!settings.has_numeric_ids).then(|| self.names.group(stat.group))),
                    _ => (stat.user, (!settings.has_numeric_ids).then(|| self.names.user(stat.user))),
                };
                let Some(name) = name.flatten() else {
                    self.push_number(id.into());
                    return Alignment::Right;
                };
                self.push(&name);
            }
            Label => self.push(attributes.label.as_deref().unwrap_or(b"?")),
            Size => match device_numbers(stat) {
                Some((major, minor)) => {
                    append!(&mut self.line, major, ", ");
                    self.pad(self.widths.minor.saturating_sub(minor.len()));
                    self.push(&minor);
                }
                None => settings.size_scale.push(&mut self.line, stat.size),
            },
        }
        alignment
    }

    fn push_number(&mut self, number: u64) {
        self.push(itoa::Buffer::new().format(number).as_bytes());
    }

    pub fn long_line(&mut self, context: &mut Context, entry: &Entry, style: &TimeStyle) -> Result<()> {
        self.push_normal_color();
        self.indent_for_dired();
        let mut start = self.line.len();
        self.push_details(entry);
        // Where GNU's ls expects a name to wrap, it counts only from the size on if any of these is shown.
        if [Owner, Group, Author, Label].iter().any(|column| column.is_shown(self.settings)) {
            start = self.line.len() - self.widths.columns[Size as usize] - 1;
        }
        let details = entry.details.as_deref();
        self.push(&style.format(details.and_then(|details| details.time), context));
        self.push(b" ");
        let column = self.line.len() - start;
        let length = self.push_name(entry, column);
        if let Some(target) = details.and_then(|details| details.target.as_deref()) {
            self.push(b" -> ");
            self.push_target(target, entry, column + length + " -> ".len());
            if let Some(mode) = entry.target_mode() {
                self.push(self.settings.indicator(FileType::from_raw_mode(mode), mode));
            }
        } else if entry.kind != FileType::Symlink {
            self.push(self.settings.indicator_of(entry));
        }
        self.end_line(context)
    }
}

fn device_numbers(stat: &Stat) -> Option<(Vec<u8>, Vec<u8>)> {
    let is_device = matches!(stat.kind, FileType::BlockDevice | FileType::CharacterDevice);
    is_device.then(|| (bytes!(major(stat.special_device)), bytes!(minor(stat.special_device))))
}
