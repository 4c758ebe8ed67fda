//! The file system that holds a file: how full it is, and where it is mounted. Also a file's time of birth, which only
//! some file systems keep.

use super::canonical::{self, Existence};
use super::path;
use crate::context::{Context, Follow, Result, Timestamp};
use rustix::fd::BorrowedFd;
use rustix::fs::{self, AtFlags, FileType, OFlags, StatxFlags};
use sys::c_path;

/// What `statfs(2)` tells, in types that are the same on every architecture.
#[derive(Clone, Copy, Default)]
pub struct FileSystem {
    pub magic: u32,
    pub id: u64,
    pub longest_name: u64,
    pub transfer_size: u64,
    /// The unit of the counts of blocks.
    pub block_size: u64,
    pub blocks: u64,
    pub free_blocks: u64,
    /// Those that anyone may use.
    pub available_blocks: u64,
    pub inodes: u64,
    pub free_inodes: u64,
}

impl Context<'_> {
    pub(crate) fn file_system(&mut self, path: &[u8]) -> Result<FileSystem> {
        let file = self.open(path, OFlags::PATH)?;
        let usage = fs::fstatvfs(&file)?;
        Ok(FileSystem {
            magic: fs::fstatfs(&file)?.f_type as u32,
            // The first of its two words is shown first.
            id: usage.f_fsid.rotate_left(32),
            longest_name: usage.f_namemax,
            transfer_size: usage.f_bsize,
            block_size: usage.f_frsize,
            blocks: usage.f_blocks,
            free_blocks: usage.f_bfree,
            available_blocks: usage.f_bavail,
            inodes: usage.f_files,
            free_inodes: usage.f_ffree,
        })
    }

    /// The highest directory above a file that is on the same device. This needs no table of mounts.
    pub(crate) fn mount_point(&mut self, file: &[u8], follow: Follow) -> Result<Vec<u8>> {
        let is_link = follow == Follow::No && self.stat(file, follow)?.kind == FileType::Symlink;
        let start = if is_link { path::parent(file) } else { file };
        let mut point = canonical::resolve(self, start, Existence::All, Follow::Yes)?;
        let device = self.stat(&point, Follow::Yes)?.device;
        while point != b"/" && self.stat(path::parent(&point), Follow::Yes)?.device == device {
            point.truncate(path::parent(&point).len());
        }
        Ok(point)
    }
}

/// When a file was made, if that is known. It is for a file that the context has already looked at.
pub fn birth(directory: BorrowedFd<'_>, path: &[u8], follow: Follow) -> Option<Timestamp> {
    let flags = if follow == Follow::Yes { AtFlags::empty() } else { AtFlags::SYMLINK_NOFOLLOW };
    let found = fs::statx(directory, c_path(path), flags | AtFlags::EMPTY_PATH, StatxFlags::BTIME).ok()?;
    let time = Timestamp { seconds: found.stx_btime.tv_sec, nanoseconds: found.stx_btime.tv_nsec };
    (found.stx_mask & StatxFlags::BTIME.bits() != 0).then_some(time)
}
