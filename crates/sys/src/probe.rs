//! Asking whether a path means the same in another process, for a subshell or a utility that runs in its parent's.

use super::{Errno, c_string, fd};
use rustix::fd::BorrowedFd;
use rustix::fs::{self, FileType, Mode, OFlags, ResolveFlags};

pub use rustix::fs::{CWD, Stat};

/// No other file system gives this as its best size of a block on a device that is no disk.
const PROC_BLOCK: i64 = 1024;
/// The major number of `/dev/null`, `/dev/zero`, `/dev/urandom` and their like.
const MEMORY_DEVICES: u32 = 1;

pub enum Probe {
    Found(Stat),
    /// As `stat(2)` would have failed.
    Failed(Errno),
    /// It is in `/proc` or leads through a descriptor; or the kernel will not say.
    DependsOnProcess,
}

/// Follows a path as `fstatat(2)` does, and has no effect on what it leads to.
pub fn probe(directory: BorrowedFd<'_>, path: &[u8], follows: bool) -> Probe {
    let flags = OFlags::PATH | OFlags::CLOEXEC | if follows { OFlags::empty() } else { OFlags::NOFOLLOW };
    let open =
        |path: std::ffi::CString| fs::openat2(directory, &*path, flags, Mode::empty(), ResolveFlags::NO_MAGICLINKS);
    match c_string(path).and_then(open).and_then(|handle| Ok((fs::fstat(&handle)?, handle))) {
        Ok((file, handle)) if may_be_in_proc(&file) && is_in_proc(rustix::fd::AsFd::as_fd(&handle)) => {
            Probe::DependsOnProcess
        }
        Ok((file, _)) => Probe::Found(file),
        // `/proc/self/fd/1` is missing only here, if the other process would have a pipe there.
        Err(errno @ (Errno::NOENT | Errno::NOTDIR | Errno::ACCESS)) if fd::is_open(fd::STDOUT) => Probe::Failed(errno),
        Err(_) => Probe::DependsOnProcess,
    }
}

/// Tells most files from those of `/proc` with no further call.
#[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
pub fn may_be_in_proc(file: &Stat) -> bool {
    fs::major(file.st_dev) == 0 && file.st_blksize as i64 == PROC_BLOCK
}

pub fn is_in_proc(file: BorrowedFd<'_>) -> bool {
    fs::fstatfs(file).is_ok_and(|system| system.f_type == fs::PROC_SUPER_MAGIC)
}

/// Whether opening a file cannot wait for another process, or make a terminal this one's.
pub fn opens_at_once(file: &Stat) -> bool {
    match FileType::from_raw_mode(file.st_mode) {
        FileType::CharacterDevice => fs::major(file.st_rdev) == MEMORY_DEVICES,
        kind => matches!(kind, FileType::RegularFile | FileType::Directory | FileType::Symlink),
    }
}
