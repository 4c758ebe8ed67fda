//! Asking whether a path means the same in another process, for a subshell or a utility that runs in its parent's.

use super::{Errno, c_string, fd};
use rustix::fd::BorrowedFd;
use rustix::fs::{self, AtFlags, FileType, Mode, OFlags, ResolveFlags};

pub use rustix::fs::{CWD, Stat};

/// The best size of a block that `/proc` gives. Hardly any other file system without a disk does.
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
    let Ok(path) = c_string(path) else { return Probe::Failed(Errno::INVAL) };
    let is_link = |file: &Stat| FileType::from_raw_mode(file.st_mode) == FileType::Symlink;
    // One call does for most paths. A link may lead to a descriptor, and through that to a file that is anywhere.
    let found = match fs::statat(directory, &*path, AtFlags::SYMLINK_NOFOLLOW) {
        Ok(file) if follows && is_link(&file) && !may_be_in_proc(&file) => {
            fs::openat2(directory, &*path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty(), ResolveFlags::NO_MAGICLINKS)
                .and_then(fs::fstat)
        }
        found => found,
    };
    match found {
        Ok(file) if !may_be_in_proc(&file) => Probe::Found(file),
        // `/proc/self/fd/1` is missing only here, if the other process would have a pipe there.
        Err(errno @ (Errno::NOENT | Errno::NOTDIR | Errno::ACCESS)) if fd::is_open(fd::STDOUT) => Probe::Failed(errno),
        _ => Probe::DependsOnProcess,
    }
}

/// Tells most files from those of `/proc`.
#[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
pub fn may_be_in_proc(file: &Stat) -> bool {
    fs::major(file.st_dev) == 0 && file.st_blksize as i64 == PROC_BLOCK
}

/// Whether opening a file cannot wait for another process, or make a terminal this one's.
pub fn opens_at_once(file: &Stat) -> bool {
    match FileType::from_raw_mode(file.st_mode) {
        FileType::CharacterDevice => fs::major(file.st_rdev) == MEMORY_DEVICES,
        kind => matches!(kind, FileType::RegularFile | FileType::Directory | FileType::Symlink),
    }
}
