//! `mount`, `umount` and `mountpoint`.
//!
//! `mount` works out from its arguments and `fstab` what is to be mounted, `attempt` does it, and `explain` says why it
//! failed. The kernel's table is the only record of what is mounted: no `/etc/mtab` is read or written, and all but
//! the listings work without `/proc`. Nothing here is meant to be set-user-id, so the kernel decides who may mount.

mod attempt;
mod explain;
mod fstab;
mod helper;
mod loop_device;
mod mount;
mod mountpoint;
mod options;
mod umount;

#[cfg(fuzzing)]
pub use fstab::fuzz;
pub use mount::MOUNT;
pub use mountpoint::MOUNTPOINT;
pub use umount::UMOUNT;

use super::block::device::{self, Token};
use crate::context::{Context, Follow};
use crate::support::canonical::{self, Existence};
use crate::support::mount_table::Mount;
use sys::Status;

/// The status when the kernel refuses.
const REFUSED: Status = Status(32);

/// A path as the kernel's table would have it. One that leads nowhere stays as it is.
fn canonical(context: &mut Context, path: &[u8]) -> Vec<u8> {
    let resolved = canonical::resolve(context, path, Existence::All, Follow::Yes);
    device::lasting_name(context, resolved.as_deref().unwrap_or(path))
}

/// The tag by which a source names a device, if it does.
fn token(source: &[u8]) -> Option<Token<'_>> {
    Token::parse(source).filter(|token| matches!(token.name, b"LABEL" | b"UUID" | b"PARTLABEL" | b"PARTUUID"))
}

/// The canonical path of a source. There is none for a tag that no device has.
fn locate(context: &mut Context, source: &[u8]) -> Option<Vec<u8>> {
    match token(source) {
        Some(token) => token.find(context),
        None => Some(canonical(context, source)),
    }
}

/// Whether a mount is of the device or the image at a canonical path.
fn is_mount_of(context: &mut Context, mount: &Mount, path: &[u8]) -> bool {
    *mount.source == *path
        || device::number_of(context, path)
            .is_some_and(|number| number == mount.device || device::number_of(context, &mount.source) == Some(number))
        || loop_device::stands_for(context, &mount.source, path)
}
