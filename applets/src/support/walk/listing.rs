//! The entries that a walk has yet to visit.
//!
//! A directory is read whole when it is entered, so it can be closed, and changed, while its entries are visited.

use crate::context::{Context, File, Result};
use rustix::fs::FileType;

/// A directory with more entries is always visited by inode: in the order of its hashes, each would be a seek.
const MOST_UNSORTED: usize = 10_000;

/// A stack of the listings of nested directories.
#[derive(Default)]
pub struct Listings {
    /// Those of each listing have the next one to visit last.
    entries: Vec<Listed>,
    names: Vec<u8>,
    /// For each listing, where its entries and its names start.
    starts: Vec<(usize, usize)>,
    /// What the kernel fills, kept from one directory to the next.
    buffer: Vec<u8>,
    is_sorted: bool,
}

#[derive(Clone, Copy)]
struct Listed {
    inode: u64,
    /// Where its name is.
    start: usize,
    length: u16,
    kind: FileType,
}

impl Listings {
    pub fn sorted() -> Self {
        Self { is_sorted: true, ..Self::default() }
    }

    /// Reads a directory, but for `.` and `..`.
    pub fn push(&mut self, context: &mut Context, directory: &File) -> Result<()> {
        let first = self.entries.len();
        self.starts.push((first, self.names.len()));
        let read = context.read_entries(directory, &mut self.buffer, &mut |entry| {
            let name = entry.file_name().to_bytes();
            if !matches!(name, b"." | b"..") {
                let (start, length) = (self.names.len(), name.len() as u16);
                self.entries.push(Listed { inode: entry.ino(), start, length, kind: entry.file_type() });
                self.names.extend_from_slice(name);
            }
        });
        let listing = &mut self.entries[first..];
        if self.is_sorted || listing.len() > MOST_UNSORTED {
            listing.sort_unstable_by_key(|entry| entry.inode);
        }
        listing.reverse();
        read.inspect_err(|_| self.pop())
    }

    /// The next entry of the innermost listing. At its end, that listing is dropped.
    #[inline]
    pub fn next(&mut self) -> Option<(&[u8], FileType)> {
        if self.entries.len() == self.starts.last()?.0 {
            self.pop();
            return None;
        }
        let Listed { start, length, kind, .. } = self.entries.pop()?;
        Some((&self.names[start..start + usize::from(length)], kind))
    }

    fn pop(&mut self) {
        let (entries, names) = self.starts.pop().unwrap_or_default();
        self.entries.truncate(entries);
        self.names.truncate(names);
    }
}
