//! A chain of directories, each within the last, that needs only a few descriptors however long it is.
//!
//! The outer ones are closed. One that is opened again is used only if it has the device and inode that it had.

use crate::context::{Caught, Context, File, Follow, Result, Stat};
use rustix::fd::{AsFd, BorrowedFd};
use rustix::fs::{CWD, OFlags};
use sys::Errno;
use text::Text;

/// How many directories stay open. A copy has two chains, and the shell's descriptors may be there too.
const MOST_OPEN: usize = 8;

/// The directories from an operand down to the one that is being worked in, which is always open.
#[derive(Default)]
pub struct Descent {
    levels: Vec<Level>,
}

struct Level {
    /// Its name in the level before.
    name: Text,
    handle: Handle,
}

enum Handle {
    Open(File),
    Closed { device: u64, inode: u64 },
}

/// Opens a directory for listing.
pub fn open_directory(context: &mut Context, parent: BorrowedFd<'_>, name: &[u8], follow: Follow) -> Result<File> {
    let link = if follow == Follow::Yes { OFlags::empty() } else { OFlags::NOFOLLOW };
    context.open_at(parent, name, OFlags::RDONLY | OFlags::DIRECTORY | link, 0)
}

impl Descent {
    /// The last directory of the chain, or the working directory.
    #[inline]
    pub fn innermost(&self) -> BorrowedFd<'_> {
        match self.levels.last() {
            Some(Level { handle: Handle::Open(directory), .. }) => directory.as_fd(),
            // Nothing can be reached through this one.
            Some(_) => rustix::fs::ABS,
            None => CWD,
        }
    }

    /// Adds a directory, which is `name` in the innermost one.
    pub fn push(&mut self, directory: File, name: &[u8]) {
        self.levels.push(Level { name: name.into(), handle: Handle::Open(directory) });
        self.close_above(self.levels.len() - 1);
    }

    /// Takes the innermost directory off, and makes sure that the one around it is open.
    pub fn pop(&mut self, context: &mut Context) -> Result<File> {
        let Some(Level { handle: Handle::Open(left), .. }) = self.levels.pop() else { return Err(Errno::BADF.into()) };
        if let Some(level) = self.levels.last_mut()
            && let Handle::Closed { device, inode } = level.handle
        {
            match reopen(context, left.as_fd(), b"..", (device, inode)).caught()? {
                Ok(directory) => level.handle = Handle::Open(directory),
                // It was entered through a link, or it has been moved.
                Err(_) => self.reopen_by_names(context)?,
            }
        }
        Ok(left)
    }

    fn reopen_by_names(&mut self, context: &mut Context) -> Result<()> {
        for depth in 0..self.levels.len() {
            let (outer, level) = (&self.levels[..depth], &self.levels[depth]);
            let parent = match outer.last() {
                Some(Level { handle: Handle::Open(directory), .. }) => directory.as_fd(),
                _ => CWD,
            };
            if let Handle::Closed { device, inode } = level.handle {
                self.levels[depth].handle = Handle::Open(reopen(context, parent, &level.name, (device, inode))?);
            }
            self.close_above(depth);
        }
        Ok(())
    }

    /// Closes the directory that is one too many when that at `depth` is open.
    fn close_above(&mut self, depth: usize) {
        if let Some(outer) = depth.checked_sub(MOST_OPEN)
            && let Handle::Open(directory) = &self.levels[outer].handle
            && let Ok(Stat { device, inode, .. }) = directory.stat()
        {
            self.levels[outer].handle = Handle::Closed { device, inode };
        }
    }
}

fn reopen(context: &mut Context, from: BorrowedFd<'_>, name: &[u8], identity: (u64, u64)) -> Result<File> {
    let directory = match open_directory(context, from, name, Follow::Yes).caught()? {
        Err(Errno::ACCESS) => context.open_at(from, name, OFlags::PATH | OFlags::DIRECTORY, 0)?,
        opened => opened?,
    };
    let stat = directory.stat()?;
    if (stat.device, stat.inode) == identity { Ok(directory) } else { Err(Errno::NOENT.into()) }
}
