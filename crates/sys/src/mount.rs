//! Mounting and unmounting, and the loop devices through which a file is mounted.

use super::fd::Fd;
use super::{Errno, Result, c_string, checked};

pub use libc::{MNT_DETACH, MNT_FORCE};

/// `mount(2)`. The flags are the kernel's `MS_*`, which are the same on every architecture.
pub fn mount(source: &[u8], target: &[u8], kind: &[u8], flags: u32, data: &[u8]) -> Result<()> {
    // The kernel reads one page of data, and would drop the rest in silence.
    if data.len() >= crate::start::page_size() {
        return Err(Errno::TOOBIG);
    }
    let (source, target, kind, data) = (c_string(source)?, c_string(target)?, c_string(kind)?, c_string(data)?);
    let data = if data.is_empty() { std::ptr::null() } else { data.as_ptr().cast() };
    // SAFETY: each pointer is null, where the call allows that, or is to a C string that outlives the call.
    checked(unsafe { libc::mount(source.as_ptr(), target.as_ptr(), kind.as_ptr(), flags as _, data) }).map(drop)
}

pub fn unmount(target: &[u8], flags: i32) -> Result<()> {
    let target = c_string(target)?;
    // SAFETY: the pointer is to a C string that outlives the call.
    checked(unsafe { libc::umount2(target.as_ptr(), flags) }).map(drop)
}

const LOOP_SET_FD: u32 = 0x4c00;
const LOOP_CLR_FD: u32 = 0x4c01;
const LOOP_SET_STATUS64: u32 = 0x4c04;
const LOOP_GET_STATUS64: u32 = 0x4c05;
const LOOP_CONFIGURE: u32 = 0x4c0a;
const LOOP_CTL_GET_FREE: u32 = 0x4c82;
const LO_FLAGS_AUTOCLEAR: u32 = 4;

/// What a loop device stands for: the kernel's `loop_info64`.
#[repr(C)]
pub struct LoopStatus {
    /// The device and the inode of the file.
    pub device: u64,
    pub inode: u64,
    special_device: u64,
    pub offset: u64,
    /// With 0, the device reaches to the end of the file.
    pub size_limit: u64,
    number_and_encryption: [u32; 3],
    flags: u32,
    name: [u8; 64],
    unused: [u64; 14],
}

/// The kernel's `loop_config`.
#[repr(C)]
struct LoopConfig {
    file: Fd,
    block_size: u32,
    status: LoopStatus,
    reserved: [u64; 8],
}

impl LoopStatus {
    const EMPTY: Self = Self {
        device: 0,
        inode: 0,
        special_device: 0,
        offset: 0,
        size_limit: 0,
        number_and_encryption: [0; 3],
        flags: 0,
        name: [0; 64],
        unused: [0; 14],
    };

    /// This fails if the device is free, or is no loop device.
    pub fn of(device: Fd) -> Result<Self> {
        let mut status = Self::EMPTY;
        // SAFETY: the request fills in one `loop_info64`, whose layout `LoopStatus` has.
        checked(unsafe { libc::ioctl(device, LOOP_GET_STATUS64 as _, &raw mut status) })?;
        Ok(status)
    }
}

/// The number of a free loop device, as the open `/dev/loop-control` gives it.
pub fn free_loop(control: Fd) -> Result<i32> {
    // SAFETY: the request takes no argument.
    checked(unsafe { libc::ioctl(control, LOOP_CTL_GET_FREE as _) })
}

/// Makes a loop device stand for a part of a file, until nothing uses it. It is read-only if the file is open so.
pub fn attach_loop(device: Fd, file: Fd, path: &[u8], offset: u64, size_limit: u64) -> Result<()> {
    let mut status = LoopStatus { offset, size_limit, flags: LO_FLAGS_AUTOCLEAR, ..LoopStatus::EMPTY };
    status.name[..63].iter_mut().zip(path).for_each(|(kept, byte)| *kept = *byte);
    let config = LoopConfig { file, block_size: 0, status, reserved: [0; 8] };
    // SAFETY: the request reads one `loop_config`, whose layout `LoopConfig` has.
    match checked(unsafe { libc::ioctl(device, LOOP_CONFIGURE as _, &raw const config) }) {
        Err(Errno::INVAL | Errno::NOTTY) => {}
        result => return result.map(drop),
    }
    // Before Linux 5.8 it takes two steps.
    // SAFETY: the request takes a descriptor by value.
    checked(unsafe { libc::ioctl(device, LOOP_SET_FD as _, file as libc::c_ulong) })?;
    // SAFETY: the request reads one `loop_info64`.
    let set = checked(unsafe { libc::ioctl(device, LOOP_SET_STATUS64 as _, &raw const config.status) });
    set.map(drop).inspect_err(|_| _ = detach_loop(device))
}

pub fn detach_loop(device: Fd) -> Result<()> {
    // SAFETY: the request takes no argument.
    checked(unsafe { libc::ioctl(device, LOOP_CLR_FD as _) }).map(drop)
}

const _: () = assert!(size_of::<LoopStatus>() == 232 && size_of::<LoopConfig>() == 304);
