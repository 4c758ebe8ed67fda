//! What must hold before the root is switched. Nothing here changes anything.

use crate::context::{Context, Explain, Follow, Result, failure};
use crate::support::quoting;
use rustix::fs::{Access, AtFlags, CWD, StatxAttributes, StatxFlags, statx};
use sys::program::Program;
use sys::{Errno, c_path, file, header, trial};
use text::{append, bytes};

const RAMFS_MAGIC: u32 = 0x8584_58f6;
const TMPFS_MAGIC: u32 = 0x0102_1994;

/// Linux follows five `#!` lines, and then the name of a loader.
const LONGEST_CHAIN: usize = 7;

/// The device of the root, which must be in memory.
pub fn initramfs(context: &mut Context) -> Result<u64> {
    if !matches!(context.file_system(b"/")?.magic, RAMFS_MAGIC | TMPFS_MAGIC) {
        return Err(failure!("the root is not an initramfs"));
    }
    Ok(context.stat(b"/", Follow::Yes)?.device)
}

/// The new root must be the top of a mount, and not one that shows a part of the initramfs.
pub fn new_root(context: &mut Context, path: &[u8], old_device: u64) -> Result<()> {
    let directory = bytes!(path, if path.is_empty() { "" } else { "/" });
    let device = context.stat(&directory, Follow::Yes).when("cannot access", path)?.device;
    // Before Linux 5.8 this is not known, and the move of the mount is the first to find out.
    let is_below_top = statx(CWD, c_path(&directory), AtFlags::empty(), StatxFlags::empty())
        .is_ok_and(|found| (found.stx_attributes_mask - found.stx_attributes).contains(StatxAttributes::MOUNT_ROOT));
    if device == old_device || is_below_top {
        return Err(failure!(quoting::name(path), " is not the mount point of another file system"));
    }
    Ok(())
}

/// The new init must be able to run from the root that has been entered, also when the initramfs is gone.
pub fn init(context: &mut Context, program: &Program<'_>, old_device: u64) -> Result<()> {
    let subject = bytes!("cannot run ", quoting::name(program.path));
    let (mut path, mut culprit) = (program.path.to_vec(), subject.clone());
    for _ in 0..LONGEST_CHAIN {
        let found = context.stat(&path, Follow::Yes).explain(&|| culprit.clone())?;
        if found.device == old_device {
            return Err(failure!(culprit, ": it is a file of the initramfs"));
        }
        if !found.is_regular() || !file::allows(&path, Access::EXEC_OK) {
            return Err(failure!(culprit, ": ", Errno::ACCESS));
        }
        let start = header::read(&path);
        let Some(needed) = header::interpreter(&start).or_else(|| header::loader(&start)) else { break };
        append!(&mut culprit, ": it needs ", quoting::name(needed));
        path = needed.to_vec();
    }
    // Only the kernel knows its formats and architectures.
    trial::can_start(program).explain(&|| subject.clone())
}
