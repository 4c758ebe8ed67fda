//! The one way to make a call that can block: reading, writing, opening and waiting.
//!
//! A signal may interrupt such a call, or cut a write short. What follows is for the caller to say, so each function
//! takes an [`OnSignal`]. It is asked only if a signal has been noted.

use super::fd::{self, Fd};
use super::{Errno, Result, signal};

/// Acts on the signals that have come, and says whether the call goes on. If it does not, it fails with `INTR`.
pub type OnSignal<'a> = &'a mut dyn FnMut() -> bool;

/// Makes a call again each time that a signal interrupts it, for as long as `goes_on` says so.
#[inline]
pub fn call<T>(goes_on: OnSignal<'_>, mut call: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match call() {
            Err(Errno::INTR) if !signal::any_pending() || goes_on() => {}
            result => return result,
        }
    }
}

pub fn read(source: Fd, buffer: &mut [u8], goes_on: OnSignal<'_>) -> Result<usize> {
    call(goes_on, || fd::read(source, buffer))
}

/// Reads once, appending at most `limit` bytes.
pub fn read_into(source: Fd, buffer: &mut Vec<u8>, limit: usize, goes_on: OnSignal<'_>) -> Result<usize> {
    call(goes_on, || fd::read_into(source, buffer, limit))
}

/// Appends all that is left to read.
pub fn read_to_end(source: Fd, buffer: &mut Vec<u8>, goes_on: OnSignal<'_>) -> Result<()> {
    while read_into(source, buffer, (buffer.capacity() - buffer.len()).max(512), goes_on)? > 0 {
        // A device that never runs dry never makes a read wait.
        if signal::any_pending() && !fd::is_file(source) && !goes_on() {
            return Err(Errno::INTR);
        }
    }
    Ok(())
}

/// Writes once.
#[inline]
pub fn write(target: Fd, bytes: &[u8], goes_on: OnSignal<'_>) -> Result<usize> {
    call(goes_on, || rustix::io::write(fd::borrow(target), bytes))
}

pub fn write_all(target: Fd, mut bytes: &[u8], goes_on: OnSignal<'_>) -> Result<()> {
    while !bytes.is_empty() {
        bytes = &bytes[write(target, bytes, goes_on)?..];
        // A signal that comes when some has been written gives a short count, and no error.
        if !bytes.is_empty() && signal::any_pending() && !goes_on() {
            return Err(Errno::INTR);
        }
    }
    Ok(())
}
