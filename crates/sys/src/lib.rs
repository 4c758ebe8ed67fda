//! The operating system, and the only home of `unsafe`.
//!
//! Each module wraps one topic in safe functions, which take paths as bytes and fail with an [`Errno`]. What a
//! failure means is for the caller to say. [`Status`] is how a command ended.
//!
//! | For | See |
//! |---|---|
//! | Descriptors and files | [`fd`], [`file`](mod@file), [`path`], [`terminal`] |
//! | Processes | [`process`], [`program`], [`signal`], [`credentials`] |
//! | The running program | [`start`], [`memory`], [`stack`] |
//! | Searching many bytes at a time | [`vector`], [`byte_mask`], [`windows`] |
//!
//! A shell is one thread that forks, and the safety arguments here rely on that. Each use of `unsafe` gives its reason.
//!
//! A signal handler only takes a note. So a call that may wait for another process goes through [`interruptible`],
//! which lets the caller act on the notes and say whether to go on.

mod access;
pub mod accounts;
pub mod affinity;
pub mod alarm;
pub mod allowance;
pub mod byte_mask;
#[cfg(limpet_static)]
mod c_memory;
mod c_path;
mod convention;
pub mod credentials;
pub mod executable;
pub mod fd;
pub mod file;
pub mod header;
pub mod hosts;
pub mod huge_pages;
pub mod interruptible;
pub mod kernel_log;
pub mod limit;
pub mod locale;
pub mod memory;
pub mod mount;
pub mod net;
pub mod pages;
pub mod path;
pub mod permissions;
pub mod probe;
pub mod process;
pub mod program;
#[cfg(all(limpet_static, target_arch = "x86_64"))]
mod routines;
pub mod session;
pub mod signal;
pub mod stack;
pub mod start;
mod status;
pub mod terminal;
#[doc(hidden)]
pub mod testing;
pub mod time;
pub mod trial;
pub mod user;
pub mod vector;
pub mod windows;

pub use c_path::c_path;
pub use convention::Convention;
pub use rustix::io::Errno;
pub use status::Status;

pub type Result<T> = std::result::Result<T, Errno>;

/// Repeats a call for as long as signals interrupt it.
#[inline]
fn retry<T>(mut call: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match call() {
            Err(Errno::INTR) => {}
            result => return result,
        }
    }
}

fn from_nix(errno: nix::errno::Errno) -> Errno {
    Errno::from_raw_os_error(errno as i32)
}

/// The result of a C function that fails with -1.
fn checked(result: i32) -> Result<i32> {
    nix::errno::Errno::result(result).map_err(from_nix)
}

/// One conversion for all calls; rustix's own would be compiled anew for each.
#[inline(never)]
fn c_string(text: &[u8]) -> Result<std::ffi::CString> {
    std::ffi::CString::new(text).map_err(|_| Errno::INVAL)
}
