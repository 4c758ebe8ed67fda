//! Setting the mode of a file that someone else may replace with a symbolic link at any moment.
//!
//! Before Linux 6.6 no system call does that by name, so each way that is safe is tried in turn.

use super::mode;
use super::place::Place;
use crate::context::{Caught, Context, Follow, Result};
use rustix::fs::{self, AtFlags, FileType, Mode, OFlags};
use sys::Errno;
use sys::c_path;
use text::bytes;

/// Sets the mode of the entry itself. That of a symbolic link cannot be set, which is `OPNOTSUPP`.
pub fn set_mode(context: &mut Context, place: &Place<'_>, bits: u32) -> Result<()> {
    match sys::permissions::change_unless_link(place.directory, place.name, bits & mode::ALL) {
        Err(Errno::NOSYS | Errno::PERM) => {}
        changed => return Ok(changed?),
    }
    let mode = Mode::from_raw_mode(bits);
    let pinned = place.open(context, OFlags::PATH, Follow::No)?;
    let kind = pinned.stat()?.kind;
    if kind == FileType::Symlink {
        return Err(Errno::OPNOTSUPP.into());
    }
    // Opening anything else may wake a device, or the other end of a pipe.
    if matches!(kind, FileType::RegularFile | FileType::Directory)
        && let Ok(file) = place.open(context, OFlags::RDONLY | OFlags::NONBLOCK, Follow::No).caught()?
    {
        return Ok(fs::fchmod(&file, mode)?);
    }
    match fs::chmod(c_path(&bytes!("/proc/self/fd/", pinned.number())), mode) {
        Err(Errno::NOENT) if is_safe_from_others(context, place)? => {
            Ok(fs::chmodat(place.directory, c_path(place.name), mode, AtFlags::empty())?)
        }
        Err(Errno::NOENT) => Err(Errno::OPNOTSUPP.into()),
        changed => Ok(changed?),
    }
}

/// Whether an entry is no link, and nobody but the user and root can make it one.
fn is_safe_from_others(context: &mut Context, place: &Place<'_>) -> Result<bool> {
    let Some(parent) = place.look_at_parent(context)? else { return Ok(false) };
    let entry = place.stat(context, Follow::No)?;
    let is_protected = parent.mode & 0o022 == 0 || parent.mode & mode::STICKY != 0 && is_trusted(entry.user);
    Ok(is_trusted(parent.user) && is_protected && entry.kind != FileType::Symlink)
}

/// Whether an owner is the user or root, who gain nothing by misleading the user.
pub fn is_trusted(owner: u32) -> bool {
    owner == 0 || owner == rustix::process::geteuid().as_raw()
}

/// Whether writing to a file would be refused. That to a symbolic link never is.
pub fn is_write_protected(place: &Place<'_>, kind: FileType) -> bool {
    kind != FileType::Symlink
        && fs::accessat(place.directory, c_path(place.name), fs::Access::WRITE_OK, AtFlags::EACCESS)
            == Err(Errno::ACCESS)
}

/// Creates a file with a mode that the mask has no say in. The mask is back before anything else can run.
pub fn unmasked(create: &dyn Fn() -> sys::Result<()>) -> sys::Result<()> {
    let mask = sys::file::replace_umask(0);
    let created = create();
    sys::file::replace_umask(mask);
    created
}
