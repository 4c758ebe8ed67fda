//! The pipes between process 1 and the processes under it.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::{AsFd, AsRawFd, BorrowedFd};
use rustix::fs::{self, FileType, Mode, OFlags};
use sys::c_path;
use sys::fd::{self, Fd};
use sys::file;
use text::bytes;

/// Scripts hardly name a descriptor beyond this.
const DESCRIPTORS: Fd = 1024;

/// The device and the inode of a pipe.
pub type Identity = (u64, u64);

/// A pipe that a process reads.
#[derive(Clone, Copy)]
pub struct Pipe {
    pub has_writer: bool,
    pub unread: u64,
}

impl Pipe {
    fn of(end: BorrowedFd<'_>) -> Self {
        let mut polled = [PollFd::from_borrowed_fd(end, PollFlags::IN)];
        let _ = poll(&mut polled, Some(&Timespec::default()));
        let has_writer = !polled[0].revents().contains(PollFlags::HUP);
        Self { has_writer, unread: rustix::io::ioctl_fionread(end).unwrap_or(0) }
    }

    /// The pipe behind a link in `/proc/PID/fd`, if the descriptor only reads, and the pipe is not `excluded`.
    pub fn behind(link: &[u8], owner: sys::user::Owner, excluded: Option<Identity>) -> Option<Self> {
        // Root in a container may look at the descriptors of another user's process only as that user.
        let handle = owner.look_as(|| {
            let is_read_only = file::link_metadata(link).ok()?.mode & 0o200 == 0;
            fs::open(c_path(link), OFlags::PATH | OFlags::CLOEXEC, Mode::empty()).ok().filter(|_| is_read_only)
        })?;
        identity(handle.as_raw_fd()).filter(|&pipe| Some(pipe) != excluded)?;
        let (path, flags) = (bytes!("/proc/self/fd/", handle.as_raw_fd()), OFlags::NONBLOCK | OFlags::CLOEXEC);
        let open = || fs::open(c_path(&path), flags, Mode::empty()).ok();
        Some(Self::of(open().or_else(|| owner.look_as(open))?.as_fd()))
    }
}

/// `None` for what is no pipe.
pub fn identity(descriptor: Fd) -> Option<Identity> {
    file::descriptor_metadata(descriptor).ok().filter(|file| file.kind == FileType::Fifo).map(|pipe| pipe.identity)
}

/// The ends of pipes that this process holds.
pub struct Held {
    reading: Vec<Fd>,
    writing: Vec<Fd>,
}

impl Held {
    pub fn find() -> Self {
        let (reading, writing) =
            (0..DESCRIPTORS).filter(|&end| identity(end).is_some()).partition(|&end| fd::is_read_only(end));
        Self { reading, writing }
    }

    /// Gives the loggers the end of their input.
    pub fn close_writing_ends(&mut self) {
        self.writing.drain(..).for_each(fd::close);
    }

    /// Empties the pipes that are filling up, so that no writer waits for a script that has stopped reading. A short
    /// answer stays for the EXIT trap. Says whether there was any.
    pub fn drain(&self, excluded: Option<Identity>) -> bool {
        let mut has_drained = false;
        for &end in self.reading.iter().filter(|&&end| identity(end) != excluded) {
            let unread = Pipe::of(fd::borrow(end)).unread as usize;
            if unread >= fd::pipe_capacity(end) / 4 {
                has_drained |= fd::read_into(end, &mut Vec::new(), unread).is_ok();
            }
        }
        has_drained
    }
}
