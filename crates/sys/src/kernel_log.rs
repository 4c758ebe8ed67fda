//! The kernel's log, through `syslog(2)`, which needs nothing mounted.

use super::{Result, checked};
use std::ffi::c_int;

const READ: c_int = 3;
const READ_AND_CLEAR: c_int = 4;
const SIZE: c_int = 10;

/// The actions that read nothing.
#[derive(Clone, Copy)]
pub enum Control {
    Clear = 5,
    ConsoleOff = 6,
    ConsoleOn = 7,
    /// From now on the console shows the messages whose level is below the argument.
    ConsoleLevel = 8,
}

pub fn control(action: Control, argument: i32) -> Result<()> {
    // SAFETY: these actions use no buffer.
    checked(unsafe { libc::klogctl(action as c_int, std::ptr::null_mut(), argument) }).map(drop)
}

/// All the messages, as lines of `<PRIORITY>[SECONDS] TEXT`.
pub fn read(clears: bool) -> Result<Vec<u8>> {
    // SAFETY: this action uses no buffer.
    let stored = checked(unsafe { libc::klogctl(SIZE, std::ptr::null_mut(), 0) })?;
    // The kernel stores no prefixes, and drops the oldest lines if they do not fit with them.
    let room = stored.saturating_mul(4);
    let mut log = vec![0u8; room as usize];
    // SAFETY: the buffer has the length that is passed.
    let length = unsafe { libc::klogctl(if clears { READ_AND_CLEAR } else { READ }, log.as_mut_ptr().cast(), room) };
    log.truncate(checked(length)? as usize);
    Ok(log)
}
