//! Making links, also in the place of a file, with no moment at which the name is missing.

use super::path;
use super::place::Place;
use super::temporary;
use crate::context::{Context, Follow, Result};
use rustix::fd::BorrowedFd;
use rustix::fs::{AtFlags, linkat, renameat, symlinkat, unlinkat};
use sys::Errno;
use sys::c_path;

/// What a new link leads to.
#[derive(Clone, Copy)]
pub enum Link<'a> {
    Hard(Place<'a>, Follow),
    Symbolic(&'a [u8]),
}

impl Link<'_> {
    /// Makes the link under a name that is free.
    pub fn create(&self, directory: BorrowedFd<'_>, name: &[u8]) -> sys::Result<()> {
        match *self {
            Self::Hard(source, follow) => {
                let flags = if follow == Follow::Yes { AtFlags::SYMLINK_FOLLOW } else { AtFlags::empty() };
                linkat(source.directory, c_path(source.name), directory, c_path(name), flags)
            }
            Self::Symbolic(target) => symlinkat(c_path(target), directory, c_path(name)),
        }
    }

    /// Makes the link, and tells whether it has taken the place of a file. If it cannot be made, that file stays.
    pub fn place(&self, context: &mut Context, place: &Place<'_>, may_replace: bool) -> Result<bool> {
        match self.create(place.directory, place.name) {
            Err(Errno::EXIST) if may_replace => {}
            created => return Ok(created.map(|()| false)?),
        }
        let beside = path::split(place.name).0;
        let name = temporary::create_hidden(context, beside, &mut |_, name| Ok(self.create(place.directory, name)?))?;
        let renamed = renameat(place.directory, c_path(&name), place.directory, c_path(place.name));
        // Renaming one link to a file onto another succeeds, and leaves both.
        if renamed.is_err() || matches!(self, Self::Hard(..)) {
            let _ = unlinkat(place.directory, c_path(&name), AtFlags::empty());
        }
        Ok(renamed.map(|()| true)?)
    }
}
