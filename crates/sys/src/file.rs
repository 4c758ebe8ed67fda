//! Files and directories, by path.

use super::fd::{self, Fd, OFlags};
use super::{Errno, Result, c_string};
use rustix::fs::{CWD, Mode, RawDir, Stat};
use std::mem::MaybeUninit;

pub use super::access::{access, mode_allows};
pub use rustix::fs::{Access, FileType};

/// What the shell asks of `stat`.
#[derive(Clone, Copy)]
pub struct Metadata {
    pub kind: FileType,
    pub mode: u32,
    pub size: u64,
    /// The device and the inode.
    pub identity: (u64, u64),
    /// In seconds since the epoch.
    pub modified: i64,
    pub accessed: i64,
}

impl From<Stat> for Metadata {
    #[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
    fn from(stat: Stat) -> Self {
        Self {
            kind: FileType::from_raw_mode(stat.st_mode),
            mode: stat.st_mode,
            size: stat.st_size as u64,
            identity: (stat.st_dev as u64, stat.st_ino as u64),
            modified: stat.st_mtime as i64,
            accessed: stat.st_atime as i64,
        }
    }
}

pub fn metadata(path: &[u8]) -> Result<Metadata> {
    rustix::fs::stat(&*c_string(path)?).map(Metadata::from)
}

/// Of a symbolic link itself, not of its target.
pub fn link_metadata(path: &[u8]) -> Result<Metadata> {
    rustix::fs::lstat(&*c_string(path)?).map(Metadata::from)
}

pub fn descriptor_metadata(descriptor: Fd) -> Result<Metadata> {
    rustix::fs::fstat(fd::borrow(descriptor)).map(Metadata::from)
}

/// Whether a regular file keeps what is written, as those of `/proc`, `/sys` and their like do not.
#[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
pub fn stores_data(descriptor: Fd) -> bool {
    const TMPFS: u32 = 0x0102_1994;
    const RAMFS: u32 = 0x8584_58f6;
    rustix::fs::fstatfs(fd::borrow(descriptor))
        .is_ok_and(|system| system.f_blocks > 0 || matches!(system.f_type as u32, TMPFS | RAMFS))
}

pub fn is_directory(path: &[u8]) -> bool {
    metadata(path).is_ok_and(|metadata| metadata.kind == FileType::Directory)
}

pub fn is_same_file(one: &[u8], other: &[u8]) -> bool {
    matches!((metadata(one), metadata(other)), (Ok(one), Ok(other)) if one.identity == other.identity)
}

/// Whether the effective user may use a file so.
pub fn allows(path: &[u8], access: Access) -> bool {
    super::access::access(path, access).is_ok()
}

pub fn read(path: &[u8]) -> Result<Vec<u8>> {
    let descriptor = fd::open_private(path)?;
    let size = descriptor_metadata(descriptor).map_or(0, |metadata| metadata.size);
    let mut contents = Vec::with_capacity(usize::try_from(size).unwrap_or(0).min(1 << 26) + 512);
    let result = fd::read_to_end(descriptor, &mut contents);
    fd::close(descriptor);
    result.map(|()| contents)
}

/// The first bytes of a file, enough to tell what kind it is.
pub fn read_start(path: &[u8], limit: usize) -> Result<Vec<u8>> {
    let descriptor = fd::open_private(path)?;
    let mut start = Vec::new();
    let result = fd::read_into(descriptor, &mut start, limit);
    fd::close(descriptor);
    result.map(|_| start)
}

/// Visits the entries of a directory, `.` and `..` among them. The kind may be `Unknown`.
pub fn list_directory(path: &[u8], visit: &mut dyn FnMut(&[u8], FileType)) -> Result<()> {
    let descriptor = fd::open(path, OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC)?;
    list_open_directory(descriptor, visit);
    fd::close(descriptor);
    Ok(())
}

pub(super) fn list_open_directory(descriptor: Fd, visit: &mut dyn FnMut(&[u8], FileType)) {
    let mut buffer = [MaybeUninit::uninit(); 16 * 1024];
    let mut entries = RawDir::new(fd::borrow(descriptor), &mut buffer);
    while let Some(Ok(entry)) = entries.next() {
        visit(entry.file_name().to_bytes(), entry.file_type());
    }
}

/// The physical path of the working directory, however long.
pub fn current_directory() -> Result<Vec<u8>> {
    #[expect(clippy::disallowed_methods)]
    match rustix::process::getcwd(Vec::new()).map(std::ffi::CString::into_bytes) {
        Err(Errno::NAMETOOLONG) => super::path::climb_to_root(),
        // Outside the process's root, Linux answers "(unreachable)/...".
        Ok(path) if !path.starts_with(b"/") => Err(Errno::NOENT),
        result => result,
    }
}

pub fn change_directory(path: &[u8]) -> Result<()> {
    rustix::process::chdir(&*c_string(path)?)
}

pub fn enter_open_directory(directory: Fd) -> Result<()> {
    rustix::process::fchdir(fd::borrow(directory))
}

pub fn read_link(path: &[u8]) -> Result<Vec<u8>> {
    rustix::fs::readlink(&*c_string(path)?, Vec::new()).map(std::ffi::CString::into_bytes)
}

pub fn make_link(target: &[u8], path: &[u8]) -> Result<()> {
    rustix::fs::symlink(&*c_string(target)?, &*c_string(path)?)
}

pub fn make_fifo(path: &[u8]) -> Result<()> {
    rustix::fs::mknodat(CWD, &*c_string(path)?, FileType::Fifo, Mode::RUSR | Mode::WUSR, 0)
}

pub fn rename(from: &[u8], to: &[u8]) -> Result<()> {
    rustix::fs::rename(&*c_string(from)?, &*c_string(to)?)
}

pub fn remove(path: &[u8]) -> Result<()> {
    rustix::fs::unlink(&*c_string(path)?)
}

/// Sets the file creation mask, and gives the one before.
pub fn replace_umask(mask: u32) -> u32 {
    rustix::process::umask(Mode::from_raw_mode(mask)).as_raw_mode()
}

/// `name` inside `directory`, where an empty directory is the current one.
pub fn join(directory: &[u8], name: &[u8]) -> Vec<u8> {
    match directory {
        [] => text::bytes!("./", name),
        [.., b'/'] => text::bytes!(directory, name),
        _ => text::bytes!(directory, "/", name),
    }
}

/// What follows the last slash.
pub fn base_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| byte == b'/').next().unwrap_or(path)
}
