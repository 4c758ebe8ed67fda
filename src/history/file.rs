//! The history file, in Bash's format: a line for each command, after a line such as `#1700000000` if times are kept.

use super::storage::Storage;
use super::{Entry, History};
use sys::Result;
use sys::fd::OFlags;
use sys::file::{self, FileType};
use text::append;

/// Whether the file holds times, which it does while `HISTTIMEFORMAT` is set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Plain,
    Timed,
}

impl History {
    /// Adds the file's commands to the list. Those that have no time get `now`.
    pub fn read_file(&mut self, path: &[u8], format: Format, now: i64) -> Result<()> {
        self.read_from(0, path, format, now)
    }

    /// Adds the commands that were appended to the file since this shell last read it.
    pub fn read_new_lines(&mut self, path: &[u8], format: Format, now: i64) -> Result<()> {
        self.read_from(self.lines_seen, path, format, now)
    }

    fn read_from(&mut self, lines_to_skip: usize, path: &[u8], format: Format, now: i64) -> Result<()> {
        let contents = file::read(path)?;
        // Only times can tell where a command of several lines ends.
        let joins_lines = format == Format::Timed && time_of(&contents).is_some();
        let (mut time, mut is_inside_entry) = (None, false);
        self.lines_seen = 0;
        // A last line with no newline is one that a writer has not finished.
        for line in lines(&contents).filter_map(|line| line.strip_suffix(b"\n")) {
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            if let Some(stamp) = time_of(line) {
                (time, is_inside_entry) = (Some(stamp), false);
                continue;
            }
            self.lines_seen += 1;
            let is_new = self.lines_seen > lines_to_skip;
            match self.entries.last_mut() {
                Some(entry) if is_inside_entry => append!(&mut entry.text, b'\n', line),
                _ if line.is_empty() => {}
                _ if is_new => {
                    self.entries.push(Entry {
                        text: line.to_vec(),
                        time: time.take().unwrap_or(now),
                        original: None,
                        is_unsaved: false,
                    });
                    (is_inside_entry, self.is_last_current) = (joins_lines, false);
                }
                _ => time = None,
            }
        }
        self.drop_excess();
        Ok(())
    }

    /// Replaces the file with the whole list.
    pub fn write_file(&mut self, path: &[u8], format: Format) -> Result<()> {
        let contents = self.contents(format, |_| true);
        Storage::open(path, OFlags::WRONLY | OFlags::CREATE)?.replace(&contents)
    }

    /// Appends the entries that were added since the last append.
    pub fn append_to_file(&mut self, path: &[u8], format: Format) -> Result<()> {
        if self.has_unsaved() {
            let contents = self.contents(format, |entry| entry.is_unsaved);
            Storage::open(path, OFlags::RDWR | OFlags::CREATE | OFlags::APPEND)?.append(&contents)?;
            self.lines_seen += lines(&contents).filter(|line| time_of(line).is_none()).count();
            self.mark_saved();
        }
        Ok(())
    }

    /// Saves as a shell does when it exits. Even without `histappend` it appends, unless new entries have left the list.
    pub fn save(&mut self, path: &[u8], format: Format, always_appends: bool) -> Result<()> {
        if always_appends || !self.has_overflowed {
            return self.append_to_file(path, format);
        }
        self.write_file(path, format).map(|()| self.mark_saved())
    }

    pub fn has_unsaved(&self) -> bool {
        self.entries.iter().rev().any(|entry| entry.is_unsaved)
    }

    fn mark_saved(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.is_unsaved = false);
        self.has_overflowed = false;
    }

    /// Cuts the file down to its last `limit` lines, not counting times: `HISTFILESIZE`.
    pub fn truncate_file(&mut self, path: &[u8], limit: usize) -> Result<()> {
        if file::metadata(path)?.kind != FileType::RegularFile {
            return Ok(());
        }
        let file = Storage::open(path, OFlags::RDWR)?;
        let contents = file.contents()?;
        let excess = lines(&contents).filter(|line| time_of(line).is_none()).count().saturating_sub(limit);
        if excess == 0 {
            return Ok(());
        }
        let (mut start, mut dropped) = (0, 0);
        for line in lines(&contents) {
            if dropped == excess {
                break;
            }
            start += line.len();
            dropped += usize::from(time_of(line).is_none());
        }
        self.lines_seen = self.lines_seen.saturating_sub(excess);
        file.replace(&contents[start..])
    }

    /// Some of the entries, as the file holds them.
    fn contents(&self, format: Format, is_wanted: fn(&Entry) -> bool) -> Vec<u8> {
        let mut contents = Vec::new();
        for entry in self.entries.iter().filter(|entry| is_wanted(entry)) {
            if format == Format::Timed {
                append!(&mut contents, b'#', entry.time, b'\n');
            }
            append!(&mut contents, entry.text, b'\n');
        }
        contents
    }
}

fn lines(contents: &[u8]) -> impl Iterator<Item = &[u8]> {
    contents.split_inclusive(|&byte| byte == b'\n')
}

fn time_of(line: &[u8]) -> Option<i64> {
    let time = super::take_number(&mut text::scan::Scanner::new(line.strip_prefix(b"#")?))?;
    Some(time.try_into().unwrap_or(i64::MAX))
}
