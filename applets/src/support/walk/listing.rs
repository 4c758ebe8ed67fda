//! The entries that a walk has yet to visit.
//!
//! A directory is read whole when it is entered, so it can be closed, and changed, while its entries are visited.

use crate::context::{Context, File, Result};
use rustix::fs::FileType;

/// Where the kind of a file stands in its mode.
const KIND_SHIFT: u32 = 12;

/// A stack of the listings of nested directories.
#[derive(Default)]
pub struct Listings {
    /// For each entry, a byte for its kind, two for the length of its name, and the name.
    records: Vec<u8>,
    /// For each listing, where its records start, and where the next one to visit does.
    cursors: Vec<(usize, usize)>,
}

impl Listings {
    /// Reads a directory, but for `.` and `..`.
    pub fn push(&mut self, context: &mut Context, directory: &File) -> Result<()> {
        let start = self.records.len();
        let read = context.read_directory(directory, &mut |name, kind| {
            if !matches!(name, b"." | b"..") {
                let [low, high] = (name.len() as u16).to_le_bytes();
                self.records.extend_from_slice(&[(kind.as_raw_mode() >> KIND_SHIFT) as u8, low, high]);
                self.records.extend_from_slice(name);
            }
        });
        match read {
            Ok(()) => self.cursors.push((start, start)),
            Err(_) => self.records.truncate(start),
        }
        read
    }

    /// The next entry of the innermost listing. At its end, that listing is dropped.
    #[inline]
    pub fn next(&mut self) -> Option<(&[u8], FileType)> {
        let (start, next) = self.cursors.last_mut()?;
        let Some(&[kind, low, high]) = self.records[*next..].first_chunk() else {
            self.records.truncate(*start);
            self.cursors.pop();
            return None;
        };
        let name = &self.records[*next + 3..][..usize::from(u16::from_le_bytes([low, high]))];
        *next += 3 + name.len();
        Some((name, FileType::from_raw_mode(u32::from(kind) << KIND_SHIFT)))
    }
}
