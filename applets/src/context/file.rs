//! Opening files, and looking at them.

use super::{Context, Result};
use rustix::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use rustix::fs::{self, AtFlags, CWD, FileType, Mode, OFlags};
use sys::fd::{self, Fd};
use sys::{c_path, interruptible, probe};

/// An open file or directory, which programs do not inherit, and which closes when it is dropped.
pub struct File(OwnedFd);

/// Whether a symbolic link at the end of a path stands for its target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follow {
    Yes,
    No,
}

/// What `stat(2)` tells, in types that are the same on every architecture.
#[derive(Clone, Copy)]
pub struct Stat {
    pub kind: FileType,
    /// With the bits of the kind.
    pub mode: u32,
    pub links: u64,
    pub user: u32,
    pub group: u32,
    pub size: u64,
    /// Of 512 bytes each.
    pub blocks: u64,
    pub block_size: u64,
    pub device: u64,
    pub inode: u64,
    /// The device that a special file stands for.
    pub special_device: u64,
    pub accessed: Timestamp,
    pub modified: Timestamp,
    pub changed: Timestamp,
}

/// A time since the epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timestamp {
    pub seconds: i64,
    pub nanoseconds: u32,
}

impl Stat {
    pub fn of(file: BorrowedFd<'_>) -> sys::Result<Self> {
        fs::fstat(file).map(Self::from)
    }

    pub fn is_directory(&self) -> bool {
        self.kind == FileType::Directory
    }

    pub fn is_regular(&self) -> bool {
        self.kind == FileType::RegularFile
    }

    pub fn is_same_file(&self, other: &Self) -> bool {
        (self.device, self.inode) == (other.device, other.inode)
    }
}

impl From<fs::Stat> for Stat {
    #[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
    fn from(stat: fs::Stat) -> Self {
        Self {
            kind: FileType::from_raw_mode(stat.st_mode),
            mode: stat.st_mode,
            links: stat.st_nlink as u64,
            user: stat.st_uid,
            group: stat.st_gid,
            size: stat.st_size as u64,
            blocks: stat.st_blocks as u64,
            block_size: stat.st_blksize as u64,
            device: stat.st_dev as u64,
            inode: stat.st_ino as u64,
            special_device: stat.st_rdev as u64,
            accessed: Timestamp { seconds: stat.st_atime as i64, nanoseconds: stat.st_atime_nsec as u32 },
            modified: Timestamp { seconds: stat.st_mtime as i64, nanoseconds: stat.st_mtime_nsec as u32 },
            changed: Timestamp { seconds: stat.st_ctime as i64, nanoseconds: stat.st_ctime_nsec as u32 },
        }
    }
}

impl File {
    pub fn stat(&self) -> sys::Result<Stat> {
        Stat::of(self.as_fd())
    }

    /// The number of its descriptor, for the functions of `sys`.
    pub fn number(&self) -> Fd {
        self.0.as_raw_fd()
    }

    /// Closes a file that was written, since some file systems report a failed write only then.
    pub fn close(self) -> sys::Result<()> {
        fd::close_checked(self.0)
    }
}

impl From<OwnedFd> for File {
    fn from(descriptor: OwnedFd) -> Self {
        Self(descriptor)
    }
}

impl AsFd for File {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl Context<'_> {
    /// Opens a file. A new one may be read and written by all whom the mask allows.
    pub(crate) fn open(&mut self, path: &[u8], flags: OFlags) -> Result<File> {
        self.open_at(CWD, path, flags, 0o666)
    }

    pub(crate) fn open_at(&mut self, directory: BorrowedFd<'_>, path: &[u8], flags: OFlags, mode: u32) -> Result<File> {
        let found = self.guard_path(directory, path, !flags.contains(OFlags::NOFOLLOW))?;
        if found.is_some_and(|found| found.is_ok_and(|file| !probe::opens_at_once(&file)))
            && !flags.contains(OFlags::PATH)
        {
            self.need_process()?;
        }
        if flags.intersects(OFlags::RWMODE | OFlags::CREATE | OFlags::TRUNC) {
            self.commit()?;
        }
        let open =
            || fs::openat(directory, c_path(path), flags | OFlags::CLOEXEC | OFlags::NOCTTY, Mode::from_raw_mode(mode));
        let opened = self.blocking(|goes_on| interruptible::call(goes_on, open))?;
        // In the place of a closed standard descriptor, the file would get output that is not meant for it.
        if opened.as_raw_fd() <= fd::STDERR {
            return Ok(File(rustix::io::fcntl_dupfd_cloexec(&opened, fd::STDERR + 1)?));
        }
        Ok(File(opened))
    }

    pub(crate) fn stat(&mut self, path: &[u8], follow: Follow) -> Result<Stat> {
        self.stat_at(CWD, path, follow)
    }

    pub(crate) fn stat_at(&mut self, directory: BorrowedFd<'_>, path: &[u8], follow: Follow) -> Result<Stat> {
        let flags = if follow == Follow::Yes { AtFlags::empty() } else { AtFlags::SYMLINK_NOFOLLOW };
        let found = self.guard_path(directory, path, follow == Follow::Yes)?;
        Ok(found.unwrap_or_else(|| fs::statat(directory, c_path(path), flags))?.into())
    }

    pub(crate) fn read_link_at(&mut self, directory: BorrowedFd<'_>, path: &[u8]) -> Result<Vec<u8>> {
        self.guard_path(directory, path, false)?;
        Ok(fs::readlinkat(directory, c_path(path), Vec::new())?.into_bytes())
    }

    /// Visits the entries of an open directory, `.` and `..` among them. The kind may be `Unknown`.
    pub(crate) fn read_directory(&mut self, directory: &File, visit: &mut dyn FnMut(&[u8], FileType)) -> Result<()> {
        self.read_entries(directory, &mut Vec::new(), &mut |entry| {
            visit(entry.file_name().to_bytes(), entry.file_type())
        })
    }

    /// Visits the entries of an open directory as the kernel gives them, through a buffer that the caller may keep.
    pub(crate) fn read_entries(
        &mut self,
        directory: &File,
        buffer: &mut Vec<u8>,
        visit: &mut dyn FnMut(&fs::RawDirEntry<'_>),
    ) -> Result<()> {
        buffer.reserve(32 * 1024);
        let mut entries = fs::RawDir::new(directory, buffer.spare_capacity_mut());
        while let Some(entry) = entries.next().transpose()? {
            visit(&entry);
            self.checkpoint()?;
        }
        Ok(())
    }
}
