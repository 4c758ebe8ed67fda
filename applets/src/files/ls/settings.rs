//! What `ls` is to show, and what that makes it find out about a file.

use super::colors::Colors;
use super::time_style::TimeStyle;
use crate::support::human::Scale;
use crate::support::quoting_style::Style;
use pattern::Pattern;
use rustix::fs::FileType;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Long,
    OnePerLine,
    Vertical,
    Across,
    Commas,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    None,
    Name,
    Time,
    Size,
    Extension,
    Version,
    Width,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Time {
    Modified,
    Accessed,
    Changed,
    Birth,
}

/// Each marks the types that the one before it marks, and more.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Indicators {
    None,
    Slash,
    FileType,
    Classify,
}

/// Which symbolic links stand for their targets.
#[derive(Clone, Copy, PartialEq)]
pub enum Links {
    None,
    OperandsToDirectories,
    Operands,
    All,
}

/// Which names that start with a dot are shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Dots {
    None,
    AlmostAll,
    All,
}

pub struct Settings {
    pub dots: Dots,
    pub ignored: Vec<Pattern>,
    pub lists_directories_themselves: bool,
    pub is_recursive: bool,
    pub links: Links,

    pub sort: Sort,
    pub is_reversed: bool,
    pub puts_directories_first: bool,

    pub format: Format,
    /// 0 for no limit.
    pub line_width: usize,
    /// 0 for no tabs.
    pub tab_size: usize,
    pub line_end: u8,

    pub shows_inodes: bool,
    pub shows_blocks: bool,
    pub shows_labels: bool,
    pub shows_owner: bool,
    pub shows_group: bool,
    pub shows_author: bool,
    pub has_numeric_ids: bool,
    pub is_dired: bool,
    pub block_scale: Scale,
    pub size_scale: Scale,
    pub time: Time,
    /// There is one just for the long format.
    pub time_style: Option<TimeStyle>,

    pub indicators: Indicators,
    pub style: Style,
    pub hides_controls: bool,
    pub colors: Option<Colors>,
    pub has_hyperlinks: bool,
}

impl Settings {
    /// Whether an entry of a directory is listed.
    pub fn shows(&self, name: &[u8]) -> bool {
        let is_hidden = name.starts_with(b".");
        let matches = |pattern: &Pattern| if is_hidden { pattern.matches_hidden(name) } else { pattern.matches(name) };
        let is_wanted = match self.dots {
            Dots::None => !is_hidden,
            Dots::AlmostAll => !matches!(name, b"." | b".."),
            Dots::All => true,
        };
        is_wanted && !self.ignored.iter().any(matches)
    }

    /// Whether the name and the kind that a directory gives are too little for an entry.
    pub fn needs_stat(&self, kind: FileType) -> bool {
        let shows_details = self.format == Format::Long || self.shows_inodes || self.shows_blocks || self.shows_labels;
        if shows_details || self.has_hyperlinks || matches!(self.sort, Sort::Time | Sort::Size) {
            return true;
        }
        let needs_kind = self.is_recursive
            || self.puts_directories_first
            || self.colors.is_some()
            || self.indicators != Indicators::None;
        match kind {
            FileType::Unknown => needs_kind,
            FileType::Symlink => needs_kind && (self.links == Links::All || self.depends_on_targets()),
            FileType::RegularFile if self.indicators == Indicators::Classify => true,
            _ => self.colors.as_ref().is_some_and(|colors| colors.depend_on_mode(kind)),
        }
    }

    /// Whether the place or the color of a symbolic link depends on what it leads to.
    pub fn depends_on_targets(&self) -> bool {
        let is_long = self.format == Format::Long;
        self.puts_directories_first || self.colors.as_ref().is_some_and(|colors| colors.depend_on_targets(is_long))
    }
}
