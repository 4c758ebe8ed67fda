//! Descriptors. Scripts name them by number, so they are plain numbers here, and nothing closes them on drop.

use super::signal::is_stop_pending;
use super::{Errno, Result, c_string, checked, interruptible, retry};
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fd::{AsRawFd, BorrowedFd, IntoRawFd, OwnedFd};
use rustix::fs::{MemfdFlags, Mode, SealFlags, SeekFrom};
use rustix::io::FdFlags;
use rustix::pipe::{PipeFlags, SpliceFlags};
use std::time::Duration;

pub use rustix::fs::OFlags;

pub type Fd = i32;

pub const STDIN: Fd = 0;
pub const STDOUT: Fd = 1;
pub const STDERR: Fd = 2;

pub const NULL_DEVICE: &[u8] = b"/dev/null";

/// The lowest number that the shell takes for itself, since scripts own 0 to 9.
pub const FIRST_PRIVATE: Fd = 10;

/// What any pipe takes without making its writer wait.
pub const SMALLEST_PIPE: usize = rustix::pipe::PIPE_BUF;

/// Lends a number to rustix. A negative one becomes one that is never open.
#[inline]
pub fn borrow(fd: Fd) -> BorrowedFd<'static> {
    // SAFETY: the number is not -1. If it is not open the kernel answers EBADF, and no Rust object owns one that is.
    unsafe { BorrowedFd::borrow_raw(if fd < 0 { Fd::MAX } else { fd }) }
}

/// Opens a file. Waiting for the other end of a FIFO fails with `INTR` if a signal comes.
pub fn open(path: &[u8], flags: OFlags) -> Result<Fd> {
    open_with_mode(path, flags, 0o666)
}

pub fn open_with_mode(path: &[u8], flags: OFlags, mode: u32) -> Result<Fd> {
    rustix::fs::open(&*c_string(path)?, flags, Mode::from_raw_mode(mode)).map(IntoRawFd::into_raw_fd)
}

/// Opens a file. Where `/dev/stdin` and its like are missing or may not be reopened, a copy of the descriptor serves.
pub fn open_or_copy(path: &[u8], flags: OFlags) -> Result<Fd> {
    let Some(original) = named_by(path) else { return open(path, flags) };
    // In an initramfs /dev is an ordinary directory, where a new file of this name would swallow the output.
    let flags = if super::file::metadata(path).is_ok() { flags } else { flags - OFlags::CREATE };
    open(path, flags).or_else(|errno| {
        if matches!(errno, Errno::INTR | Errno::EXIST) {
            return Err(errno);
        }
        let copy = private_copy(original, STDERR + 1).map_err(|_| errno)?;
        set_inherited(copy, !flags.contains(OFlags::CLOEXEC)).map(|()| copy)
    })
}

/// Opens a file for the shell itself to read.
pub fn open_private(path: &[u8]) -> Result<Fd> {
    interruptible::call(&mut || !is_stop_pending(), || open_or_copy(path, OFlags::RDONLY | OFlags::CLOEXEC))
}

pub fn close(fd: Fd) {
    // SAFETY: no Rust object owns a descriptor that is held as a number.
    unsafe { libc::close(fd) };
}

/// Closes a descriptor, and reports what only closing can: that a write which the kernel had put off has failed.
pub fn close_checked(descriptor: OwnedFd) -> Result<()> {
    // SAFETY: the descriptor's owner has given it up.
    checked(unsafe { libc::close(descriptor.into_raw_fd()) }).map(drop)
}

/// Reads once. A signal makes it fail with `INTR`.
#[inline]
pub fn read(fd: Fd, buffer: &mut [u8]) -> Result<usize> {
    rustix::io::read(borrow(fd), buffer)
}

/// Reads once, appending at most `limit` bytes. A signal makes it fail with `INTR`.
pub fn read_into(fd: Fd, buffer: &mut Vec<u8>, limit: usize) -> Result<usize> {
    buffer.reserve(limit);
    let count = rustix::io::read(borrow(fd), &mut buffer.spare_capacity_mut()[..limit])?.0.len();
    // SAFETY: the kernel has just filled these bytes.
    unsafe { buffer.set_len(buffer.len() + count) };
    Ok(count)
}

/// Appends all that is left to read, unless the user asks for the work at hand to stop.
pub fn read_to_end(fd: Fd, buffer: &mut Vec<u8>) -> Result<()> {
    interruptible::read_to_end(fd, buffer, &mut || !is_stop_pending())
}

/// Writes all, unless that takes waiting, and the user asks for the work at hand to stop.
pub fn write_all(fd: Fd, bytes: &[u8]) -> Result<()> {
    interruptible::write_all(fd, bytes, &mut || !is_stop_pending())
}

/// Writes a diagnostic, whose failure there is nowhere left to report.
pub fn write_error(bytes: &[u8]) {
    let _ = write_all(STDERR, bytes);
}

/// Makes `target` a copy of `source` that programs inherit.
pub fn copy_to(source: Fd, target: Fd) -> Result<()> {
    if source == target {
        return set_inherited(source, true);
    }
    // SAFETY: no Rust object owns the descriptor that this may close.
    retry(|| checked(unsafe { libc::dup2(source, target) })).map(drop)
}

/// Gives `source` the number `target`, and lets programs inherit it. It is closed even on failure.
pub fn move_to(source: Fd, target: Fd) -> Result<()> {
    let result = copy_to(source, target);
    if source != target {
        close(source);
    }
    result
}

/// A copy, numbered `lowest` or more, that programs do not inherit.
pub fn private_copy(fd: Fd, lowest: Fd) -> Result<Fd> {
    rustix::io::fcntl_dupfd_cloexec(borrow(fd), lowest).map(IntoRawFd::into_raw_fd)
}

/// Moves a descriptor to the highest free number below `ceiling`, out of the way of scripts, if there is one.
pub fn move_high(fd: Fd, ceiling: Fd) -> Fd {
    let ceiling = super::limit::enforced(super::limit::Resource::Nofile).min(ceiling as usize) as Fd;
    let free = (fd + 1..ceiling).rev().find(|&candidate| !is_open(candidate));
    free.and_then(|free| private_copy(fd, free).ok()).inspect(|_| close(fd)).unwrap_or(fd)
}

pub fn is_open(fd: Fd) -> bool {
    rustix::io::fcntl_getfd(borrow(fd)).is_ok()
}

/// Whether a descriptor is open, and programs inherit it.
pub fn is_inherited(fd: Fd) -> bool {
    rustix::io::fcntl_getfd(borrow(fd)).is_ok_and(|flags| !flags.contains(FdFlags::CLOEXEC))
}

pub fn set_inherited(fd: Fd, inherited: bool) -> Result<()> {
    rustix::io::fcntl_setfd(borrow(fd), if inherited { FdFlags::empty() } else { FdFlags::CLOEXEC })
}

pub fn is_read_only(fd: Fd) -> bool {
    rustix::fs::fcntl_getfl(borrow(fd)).is_ok_and(|flags| flags & OFlags::RWMODE == OFlags::RDONLY)
}

pub fn is_write_only(fd: Fd) -> bool {
    rustix::fs::fcntl_getfl(borrow(fd)).is_ok_and(|flags| flags & OFlags::RWMODE == OFlags::WRONLY)
}

pub fn set_blocking(fd: Fd) -> Result<()> {
    rustix::fs::fcntl_setfl(borrow(fd), rustix::fs::fcntl_getfl(borrow(fd))? - OFlags::NONBLOCK)
}

pub fn set_appending(fd: Fd) -> Result<()> {
    rustix::fs::fcntl_setfl(borrow(fd), OFlags::APPEND)
}

/// Whether a block device is an optical drive without a disc.
pub fn is_empty_drive(fd: Fd) -> bool {
    const NO_DISC: i32 = 1;
    const TRAY_OPEN: i32 = 2;
    // SAFETY: `CDROM_DRIVE_STATUS` takes the number of a slot, here the current one, and no pointer.
    matches!(unsafe { libc::ioctl(fd, 0x5326, i32::MAX as libc::c_ulong) }, NO_DISC | TRAY_OPEN)
}

pub fn is_terminal(fd: Fd) -> bool {
    rustix::termios::isatty(borrow(fd))
}

/// The two ends of a pipe.
#[derive(Clone, Copy)]
pub struct Pipe {
    pub reader: Fd,
    pub writer: Fd,
}

/// [`owned_pipe`], as numbers.
pub fn pipe() -> Result<Pipe> {
    owned_pipe().map(|(reader, writer)| Pipe { reader: reader.into_raw_fd(), writer: writer.into_raw_fd() })
}

/// A pipe that programs do not inherit, and whose ends never take the place of a closed standard descriptor.
pub fn owned_pipe() -> Result<(OwnedFd, OwnedFd)> {
    let (reader, writer) = rustix::pipe::pipe_with(PipeFlags::CLOEXEC)?;
    let lift = |end: OwnedFd| match end.as_raw_fd() {
        ..=STDERR => rustix::io::fcntl_dupfd_cloexec(&end, STDERR + 1).unwrap_or(end),
        _ => end,
    };
    Ok((lift(reader), lift(writer)))
}

/// How many bytes a pipe takes before its writer has to wait.
pub fn pipe_capacity(fd: Fd) -> usize {
    rustix::pipe::fcntl_getpipe_size(borrow(fd)).unwrap_or(SMALLEST_PIPE)
}

/// Appends what waits in a pipe without taking it out, waiting for at least one byte or the end.
pub fn peek_pipe(fd: Fd, buffer: &mut Vec<u8>, limit: usize) -> Result<usize> {
    let scratch = pipe()?;
    let copied = rustix::pipe::tee(borrow(fd), borrow(scratch.writer), limit, SpliceFlags::empty());
    let result = copied.and_then(|count| if count == 0 { Ok(0) } else { read_into(scratch.reader, buffer, count) });
    close(scratch.reader);
    close(scratch.writer);
    result
}

/// Appends all that a file holds, and leaves its offset to those who share it.
pub fn read_whole_file(fd: Fd, buffer: &mut Vec<u8>) -> Result<()> {
    let mut offset = 0;
    loop {
        buffer.try_reserve(SMALLEST_PIPE).map_err(|_| Errno::NOMEM)?;
        match rustix::io::pread(borrow(fd), rustix::buffer::spare_capacity(buffer), offset)? {
            0 => return Ok(()),
            count => offset += count as u64,
        }
    }
}

/// A file that lives in memory and has no name.
pub fn memory_file() -> Result<Fd> {
    rustix::fs::memfd_create(c"here-document", MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING)
        .map(IntoRawFd::into_raw_fd)
}

/// Makes every later write to a file in memory fail.
pub fn seal(fd: Fd) -> Result<()> {
    rustix::fs::fcntl_add_seals(borrow(fd), SealFlags::WRITE | SealFlags::GROW | SealFlags::SHRINK)
}

/// Moves the offset by `distance`, and gives the new one.
pub fn seek_by(fd: Fd, distance: i64) -> Result<u64> {
    rustix::fs::seek(borrow(fd), SeekFrom::Current(distance))
}

pub fn rewind(fd: Fd) -> Result<()> {
    rustix::fs::seek(borrow(fd), SeekFrom::Start(0)).map(drop)
}

/// Waits until reading would not block; false if the time ran out first. A signal makes it fail with `INTR`.
pub fn wait_readable(fd: Fd, timeout: Option<Duration>) -> Result<bool> {
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
    let mut polled = [PollFd::from_borrowed_fd(borrow(fd), PollFlags::IN)];
    let ready = rustix::event::poll(&mut polled, timeout.as_ref())? > 0;
    if polled[0].revents().contains(PollFlags::NVAL) { Err(Errno::BADF) } else { Ok(ready) }
}

/// Whether a read would return at once, if only with an error.
pub fn is_ready_to_read(fd: Fd) -> bool {
    is_ready(fd, PollFlags::IN)
}

/// Whether a write of this many bytes would return without waiting for another process.
pub fn is_ready_to_write(fd: Fd, count: usize) -> bool {
    if count <= SMALLEST_PIPE { is_ready(fd, PollFlags::OUT) } else { is_file(fd) }
}

fn is_ready(fd: Fd, events: PollFlags) -> bool {
    rustix::event::poll(&mut [PollFd::from_borrowed_fd(borrow(fd), events)], Some(&Timespec::default())) == Ok(1)
}

/// Whether it is a pipe that nobody can write any more, so that no read will wait.
pub fn has_lost_writers(fd: Fd) -> bool {
    // A hang-up is the one event that is reported unasked.
    is_ready(fd, PollFlags::empty())
}

/// Whether it is a regular file.
pub fn is_file(fd: Fd) -> bool {
    super::file::descriptor_metadata(fd).is_ok_and(|file| file.kind == super::file::FileType::RegularFile)
}

/// The descriptor that a path such as `/dev/stdin` or `/dev/fd/3` stands for.
pub fn named_by(path: &[u8]) -> Option<Fd> {
    match path.strip_prefix(b"/dev/").or(path.strip_prefix(b"/proc/self/").filter(|name| name.starts_with(b"fd/")))? {
        b"stdin" => Some(STDIN),
        b"stdout" => Some(STDOUT),
        b"stderr" => Some(STDERR),
        other => std::str::from_utf8(other.strip_prefix(b"fd/")?).ok()?.parse().ok().filter(|&fd| fd >= 0),
    }
}
