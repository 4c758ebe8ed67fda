//! `blkid` and `findfs`: what block devices hold, and which one has a label or a UUID.
//!
//! `probe` reads the tags out of the bytes of one device, and `device` finds the devices. The answer always comes from
//! the devices themselves, so no cache, no udev and no `/dev/disk` is needed.

mod blkid;
pub(super) mod device;
mod findfs;
mod output;
pub mod probe;

pub use blkid::BLKID;
pub use findfs::FINDFS;
