//! Where a file is: a name in a directory that is open, and the path that messages show for it.

use super::path;
use crate::context::{Caught, Context, File, Follow, Result, Stat};
use rustix::fd::{AsFd, BorrowedFd};
use rustix::fs::{CWD, OFlags};
use sys::Errno;

/// The longest path that a system call takes.
const LONGEST_PATH: usize = 4095;

/// A directory entry, which need not exist.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub directory: BorrowedFd<'a>,
    /// One name below an operand, but the whole path of an operand. It is the end of `path`.
    pub name: &'a [u8],
    pub path: &'a [u8],
}

impl<'a> Place<'a> {
    pub fn operand(path: &'a [u8]) -> Self {
        Self { directory: CWD, name: path, path }
    }

    pub fn stat(&self, context: &mut Context, follow: Follow) -> Result<Stat> {
        context.stat_at(self.directory, self.name, follow)
    }

    /// What is there, if it can be looked at.
    pub fn look(&self, context: &mut Context, follow: Follow) -> Result<Option<Stat>> {
        Ok(self.stat(context, follow).caught()?.ok())
    }

    pub fn open(&self, context: &mut Context, flags: OFlags, follow: Follow) -> Result<File> {
        let link = if follow == Follow::Yes { OFlags::empty() } else { OFlags::NOFOLLOW };
        context.open_at(self.directory, self.name, flags | link, 0)
    }

    /// Looks at the directory that holds the entry.
    pub fn look_at_parent(&self, context: &mut Context) -> Result<Option<Stat>> {
        let parent = match path::split(self.name).0 {
            [] => b".",
            parent => parent,
        };
        Place { name: parent, ..*self }.look(context, Follow::Yes)
    }

    /// Whether both are one name in one directory, which is more than being links to one file.
    pub fn is_same_entry(&self, context: &mut Context, other: &Place<'_>) -> Result<bool> {
        Ok(path::split(self.name).1 == path::split(other.name).1
            && are_same_file(self.look_at_parent(context)?, other.look_at_parent(context)?))
    }
}

/// Whether both exist, and are one file.
pub fn are_same_file(one: Option<Stat>, other: Option<Stat>) -> bool {
    one.zip(other).is_some_and(|(one, other)| one.is_same_file(&other))
}

/// Opens a directory for reaching what is in it, by a path of any length. An empty one is the working directory.
pub fn open_long_path(context: &mut Context, mut path: &[u8]) -> Result<File> {
    let mut reached: Option<File> = None;
    loop {
        let length = match path.get(..LONGEST_PATH) {
            Some(start) => memchr::memrchr(b'/', start).ok_or(Errno::NAMETOOLONG)? + 1,
            None => path.len(),
        };
        let part = if path.is_empty() { b"." } else { &path[..length] };
        let directory = context.open_at(reached.as_ref().map_or(CWD, File::as_fd), part, REACH, 0)?;
        path = &path[length..];
        if path.is_empty() {
            return Ok(directory);
        }
        reached = Some(directory);
    }
}

/// The flags that open a directory for reaching what is in it, which takes no permission to read it.
pub const REACH: OFlags = OFlags::PATH.union(OFlags::DIRECTORY);
