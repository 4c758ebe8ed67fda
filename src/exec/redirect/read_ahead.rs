//! Reading up to a delimiter from a descriptor that others may read too, without a call for each byte.
//!
//! What has been read ahead is kept from one builtin to the next only while no other process can hold the same open
//! file or pipe: not a child, not a sibling, and not a parent that would read on if this process were killed.
//!
//! | Source | Shared | This process's alone |
//! |---|---|---|
//! | File | A block is read, and the offset put back when the builtin ends | It is put back before a child is made |
//! | Pipe | A byte at a time | `tee(2)` looks ahead, and only what was used is taken out |

use crate::exec::Shell;
use crate::state::{Flow, Shortcut, Unwind};
use sys::fd::{self, Fd};
use sys::terminal::{Mode, ModeGuard};
use sys::{Errno, Status, file};
use text::Text;

/// No less than Bash reads, since a file of the kernel may give nothing after the first read.
const FIRST_BLOCK: usize = 4096;
const LARGEST_BLOCK: usize = 32 * 1024;
/// More than a script reads by turns.
const MOST_PRIVATE_PIPES: usize = 8;

#[derive(Default)]
pub struct ReadAhead {
    source: Option<(Fd, Method)>,
    buffer: Vec<u8>,
    /// How much of the buffer has been given out.
    position: usize,
    /// Whether standard output is known to be another file than the source.
    is_apart_from_output: bool,
    /// The identities of pipes that only this process can read, oldest first.
    private_pipes: Vec<(u64, u64)>,
    /// A here-document that stands for standard input, and how much of it has been given out.
    supplied: Option<(Text, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// The buffer holds what has been read.
    Seek,
    /// The buffer holds what waits in the pipe, where what has been given out still waits too.
    Peek,
    ByteByByte,
}

impl ReadAhead {
    /// Appends bytes up to and including the next delimiter, but at most `limit`, and with at most one wait.
    /// Gives their count, which is 0 at the end of input. A signal makes it fail with `INTR`.
    #[inline]
    pub fn read(
        &mut self,
        descriptor: Fd,
        delimiter: Option<u8>,
        limit: usize,
        output: &mut Vec<u8>,
    ) -> sys::Result<usize> {
        if let Some((text, position)) = self.supplied.as_mut().filter(|_| descriptor == fd::STDIN) {
            let wanted = first_piece(&text[*position..], delimiter, limit);
            output.extend_from_slice(wanted);
            *position += wanted.len();
            return Ok(wanted.len());
        }
        let method = match self.source {
            Some((current, method)) if current == descriptor && self.position < self.buffer.len() => method,
            _ => self.fill(descriptor)?,
        };
        if method == Method::ByteByByte {
            return fd::read_into(descriptor, output, if delimiter.is_some() { 1 } else { limit.min(LARGEST_BLOCK) });
        }
        let wanted = first_piece(&self.buffer[self.position..], delimiter, limit);
        output.extend_from_slice(wanted);
        self.position += wanted.len();
        Ok(wanted.len())
    }

    /// Whether the next `read` of this descriptor is sure not to wait.
    pub fn has_input(&self, descriptor: Fd) -> bool {
        let is_buffered = matches!(self.source, Some((current, Method::Seek | Method::Peek)) if current == descriptor);
        is_buffered && self.position < self.buffer.len() || self.is_supplied() && descriptor == fd::STDIN
    }

    /// Makes a text stand for standard input, or with `None` ends that.
    pub(in crate::exec) fn supply(&mut self, text: Option<Text>) {
        self.supplied = text.map(|text| (text, 0));
    }

    fn is_supplied(&self) -> bool {
        self.supplied.is_some()
    }

    #[inline(never)]
    fn fill(&mut self, descriptor: Fd) -> sys::Result<Method> {
        let mut method = match self.source {
            Some((current, method)) if current == descriptor => method,
            _ => {
                self.release();
                self.choose_method(descriptor)
            }
        };
        // Blocks grow only while they are used up, since what is released was read in vain.
        let size = (2 * self.buffer.len()).clamp(FIRST_BLOCK, LARGEST_BLOCK);
        self.catch_up();
        self.buffer.clear();
        self.position = 0;
        match method {
            Method::Seek => drop(fd::read_into(descriptor, &mut self.buffer, size)?),
            Method::Peek => match fd::peek_pipe(descriptor, &mut self.buffer, size) {
                Err(Errno::INTR) => return Err(Errno::INTR),
                Err(_) => method = Method::ByteByByte,
                Ok(_) => {}
            },
            Method::ByteByByte => {}
        }
        self.source = Some((descriptor, method));
        Ok(method)
    }

    fn choose_method(&mut self, descriptor: Fd) -> Method {
        self.is_apart_from_output = false;
        let is_private = || {
            !self.private_pipes.is_empty()
                && identity(descriptor).is_some_and(|pipe| self.private_pipes.contains(&pipe))
        };
        match fd::seek_by(descriptor, 0) {
            Ok(_) => Method::Seek,
            Err(_) if is_private() => Method::Peek,
            Err(_) => Method::ByteByByte,
        }
    }

    /// Notes that no other process holds this reading end of a new pipe.
    pub(in crate::exec) fn claim_pipe(&mut self, pipe: (u64, u64)) {
        if self.private_pipes.len() == MOST_PRIVATE_PIPES {
            // The oldest is most likely that of the outermost loop.
            self.private_pipes.remove(MOST_PRIVATE_PIPES / 2);
        }
        self.private_pipes.push(pipe);
    }

    /// Takes out of a pipe what has been given out, so that asking whether it has input gets a true answer.
    pub fn catch_up(&mut self) {
        if let Some((descriptor, Method::Peek)) = self.source
            && self.position > 0
        {
            let _ = fd::read(descriptor, &mut self.buffer[..self.position]);
            self.buffer.drain(..std::mem::take(&mut self.position));
        }
    }

    /// Gives back what was read ahead if standard output is the same file, since a write may then change it.
    #[inline]
    pub(in crate::exec) fn expect_output(&mut self) {
        if let Some((descriptor, Method::Seek)) = self.source.filter(|_| !self.is_apart_from_output) {
            self.is_apart_from_output = identity(descriptor) != identity(fd::STDOUT);
            if !self.is_apart_from_output {
                self.give_back();
            }
        }
    }

    /// Gives back what was read ahead, and forgets that any pipe is private, since a child will hold them all.
    pub(in crate::exec) fn share(&mut self) {
        self.release();
        self.private_pipes.clear();
    }

    /// Gives back what was read ahead, so that descriptors can change and other processes can use them.
    #[inline]
    pub fn release(&mut self) {
        if self.source.is_some() {
            self.give_back();
        }
    }

    fn give_back(&mut self) {
        self.catch_up();
        if let Some((descriptor, Method::Seek)) = self.source.take()
            && self.position < self.buffer.len()
        {
            let _ = fd::seek_by(descriptor, self.position as i64 - self.buffer.len() as i64);
        }
        self.buffer.clear();
        self.position = 0;
    }
}

#[inline(always)]
fn first_piece(ahead: &[u8], delimiter: Option<u8>, limit: usize) -> &[u8] {
    let ahead = &ahead[..ahead.len().min(limit)];
    &ahead[..delimiter.and_then(|byte| memchr::memchr(byte, ahead)).map_or(ahead.len(), |end| end + 1)]
}

fn identity(descriptor: Fd) -> Option<(u64, u64)> {
    file::descriptor_metadata(descriptor).ok().map(|pipe| pipe.identity)
}

impl Shell {
    /// Notes that no other process holds this reading end of a new pipe.
    pub(in crate::exec) fn claim_pipe(&mut self, reader: Fd) -> Option<(u64, u64)> {
        identity(reader).filter(|_| self.takes(Shortcut::ReadAhead)).inspect(|&pipe| self.read_ahead.claim_pipe(pipe))
    }

    /// Ends a builtin's reading. What was read ahead of a file is kept only if nobody else can move or change it.
    #[inline]
    pub fn finish_reading(&mut self) {
        if let Some((descriptor, Method::Seek)) = self.read_ahead.source
            && (!self.descriptors.is_unshared(descriptor) || self.jobs.is_any_running())
        {
            self.read_ahead.release();
        }
    }

    /// Acts on a signal that interrupted a builtin's reading. In POSIX mode a trapped one ends the builtin.
    #[cold]
    pub fn survive_interruption(&mut self) -> Flow<()> {
        let signal = self.interrupting_signal().filter(|_| self.is_posix());
        let status = signal.map(Status::signalled);
        // The trap sees the status that the builtin is about to have.
        self.status = status.unwrap_or(self.status);
        self.handle_signals()?;
        status.map_or(Ok(()), |status| Err(Unwind::Failed(status)))
    }

    /// Changes a terminal's modes, and catches the signals that would end the shell before it could undo that.
    pub fn change_terminal(&mut self, terminal: Fd, mode: Mode) -> Option<ModeGuard> {
        self.catch_fatal_signals();
        ModeGuard::enter(terminal, mode)
    }
}
