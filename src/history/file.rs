//! The history file, in Bash's format: a line for each command, after a line such as `#1700000000` if times are kept.
//!
//! Nothing that is in the file is ever put at risk. It is rewritten by renaming a finished copy over it, an append that
//! fails is taken back, and a lock keeps one shell's append from falling into another's rewrite.

use super::{Entry, History};
use rustix::fs::{FlockOperation, Gid, Mode, Uid};
use std::time::Duration;
use sys::fd::{self, Fd, OFlags};
use sys::file::{self, FileType};
use sys::{Errno, Result};
use text::{append, bytes};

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
        LockedFile::open(path, OFlags::WRONLY | OFlags::CREATE)?.replace(path, &contents)
    }

    /// Appends the entries that were added since the last append.
    pub fn append_to_file(&mut self, path: &[u8], format: Format) -> Result<()> {
        if self.has_unsaved() {
            let contents = self.contents(format, |entry| entry.is_unsaved);
            LockedFile::open(path, OFlags::RDWR | OFlags::CREATE | OFlags::APPEND)?.append(&contents)?;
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
        let file = LockedFile::open(path, OFlags::RDWR)?;
        let mut contents = Vec::new();
        fd::read_to_end(file.0, &mut contents)?;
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
        file.replace(path, &contents[start..])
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

/// An open history file that other shells wait for, until it is dropped.
struct LockedFile(Fd);

impl LockedFile {
    /// After two seconds it goes on without the lock, since the shell that holds it may be stopped.
    fn open(path: &[u8], flags: OFlags) -> Result<Self> {
        let mut attempts = 0;
        loop {
            let file = Self(fd::open_with_mode(path, flags | OFlags::CLOEXEC | OFlags::NOCTTY, 0o600)?);
            let lock = rustix::fs::flock(fd::borrow(file.0), FlockOperation::NonBlockingLockExclusive);
            let opened = file::descriptor_metadata(file.0)?;
            let was_replaced = !file::metadata(path).is_ok_and(|current| current.identity == opened.identity);
            attempts += 1;
            if (lock != Err(Errno::AGAIN) && !was_replaced) || attempts > 400 {
                return Ok(file);
            }
            sys::time::sleep(Duration::from_millis(5));
        }
    }

    fn append(&self, contents: &[u8]) -> Result<()> {
        let size = file::descriptor_metadata(self.0)?.size;
        let mut last = [b'\n'];
        if size > 0 {
            rustix::io::pread(fd::borrow(self.0), &mut last, size - 1)?;
        }
        let contents = bytes!(if last == *b"\n" { "" } else { "\n" }, contents);
        fd::write_all(self.0, &contents).inspect_err(|_| _ = rustix::fs::ftruncate(fd::borrow(self.0), size))
    }

    fn replace(&self, path: &[u8], contents: &[u8]) -> Result<()> {
        if file::descriptor_metadata(self.0)?.kind != FileType::RegularFile {
            return fd::write_all(self.0, contents);
        }
        match self.replace_by_renaming(&final_target(path), contents) {
            // The directory is closed to us, or the file is mounted by itself, as it often is in a container.
            Err(Errno::ACCESS | Errno::PERM | Errno::ROFS | Errno::BUSY | Errno::NOENT) => self.overwrite(contents),
            result => result,
        }
    }

    fn replace_by_renaming(&self, path: &[u8], contents: &[u8]) -> Result<()> {
        let old = rustix::fs::fstat(fd::borrow(self.0))?;
        let temporary = bytes!(path, "-", sys::process::id(), ".tmp");
        _ = file::remove(&temporary);
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let copy = Self(fd::open_with_mode(&temporary, flags, 0o600)?);
        // Root in another user's home must not take the file from them.
        _ = rustix::fs::fchown(fd::borrow(copy.0), Some(Uid::from_raw(old.st_uid)), Some(Gid::from_raw(old.st_gid)));
        _ = rustix::fs::fchmod(fd::borrow(copy.0), Mode::from_raw_mode(old.st_mode));
        fd::write_all(copy.0, contents)
            .and_then(|()| rustix::fs::fsync(fd::borrow(copy.0)))
            .and_then(|()| file::rename(&temporary, path))
            .inspect_err(|_| _ = file::remove(&temporary))
    }

    /// Writes over the old contents, once the disk has shown that it has room for the new.
    fn overwrite(&self, contents: &[u8]) -> Result<()> {
        let size = file::descriptor_metadata(self.0)?.size;
        if let Some(growth) = contents.get(size as usize..) {
            rustix::fs::seek(fd::borrow(self.0), rustix::fs::SeekFrom::End(0))?;
            fd::write_all(self.0, growth).inspect_err(|_| _ = rustix::fs::ftruncate(fd::borrow(self.0), size))?;
        }
        fd::rewind(self.0)?;
        fd::write_all(self.0, contents)?;
        rustix::fs::ftruncate(fd::borrow(self.0), contents.len() as u64)
    }
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        fd::close(self.0);
    }
}

/// Follows symbolic links, so that a rename replaces the file and not a link to it.
fn final_target(path: &[u8]) -> Vec<u8> {
    let mut path = path.to_vec();
    for _ in 0..40 {
        let Ok(target) = file::read_link(&path) else { break };
        path.truncate(if target.starts_with(b"/") { 0 } else { super::find_last(&path, b"/").map_or(0, |at| at + 1) });
        path.extend_from_slice(&target);
    }
    path
}
