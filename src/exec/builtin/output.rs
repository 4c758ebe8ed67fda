//! The standard output of builtins.

use crate::exec::Shell;
use crate::state::Flow;
use sys::allowance::MOST_MEMORY;
use sys::fd::{self, Fd};
use sys::file::{self, FileType};
use sys::{Errno, Status};
use text::bytes;

impl Shell {
    /// Writes a builtin's output. A failure is reported, and ends the builtin.
    pub fn print(&mut self, bytes: &[u8]) -> Flow {
        match self.write_output(bytes)? {
            Ok(()) => Ok(Status::SUCCESS),
            Err(errno) => Err(self.fail_builtin(&bytes!("write error: ", errno))),
        }
    }

    /// Writes to standard output, and leaves a failure to the caller.
    pub fn write(&mut self, bytes: &[u8]) -> sys::Result<()> {
        self.write_output(bytes).unwrap_or(Err(Errno::INTR))
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(in crate::exec) fn write_output(&mut self, bytes: &[u8]) -> Flow<sys::Result<()>> {
        if self.is_guarded() && self.capture(bytes)? {
            return Ok(Ok(()));
        }
        self.read_ahead.expect_output();
        let target = self.diverted_output.unwrap_or(fd::STDOUT);
        let is_one_line = bytes.split_last().is_none_or(|(_, start)| !start.contains(&b'\n'));
        if is_one_line { self.write_to(target, bytes) } else { self.write_lines(target, bytes) }
    }

    /// Keeps the output of a substitution in memory. False if it is to be written after all.
    #[inline]
    fn capture(&mut self, bytes: &[u8]) -> Flow<bool> {
        let (has_handed_over, is_diverted) = (self.has_handed_over(), self.diverted_output.is_some());
        match self.captured_output().filter(|_| !is_diverted) {
            None if !has_handed_over => Ok(false),
            Some(captured) if !has_handed_over && captured.len() + bytes.len() <= MOST_MEMORY => {
                captured.extend_from_slice(bytes);
                Ok(true)
            }
            _ => self.need_process().map(|()| false),
        }
    }

    /// Bash writes each line by itself. A file of the kernel takes one value for each write, a socket or a device one
    /// message, and a pipe keeps a short write apart from those of other processes. Only to a plain file is it all one.
    #[inline(never)]
    fn write_lines(&mut self, target: Fd, mut bytes: &[u8]) -> Flow<sys::Result<()>> {
        let room = match file::descriptor_metadata(target).map(|file| file.kind) {
            Ok(FileType::Fifo) => fd::SMALLEST_PIPE,
            Ok(FileType::RegularFile) if file::stores_data(target) => usize::MAX,
            _ => 0,
        };
        let mut outcome = Ok(());
        while !bytes.is_empty() {
            let last_that_fits = || memchr::memrchr(b'\n', bytes.get(..room)?);
            let end = last_that_fits().or_else(|| memchr::memchr(b'\n', bytes).filter(|_| bytes.len() > room));
            let (piece, rest) = bytes.split_at(end.map_or(bytes.len(), |end| end + 1));
            match self.write_to(target, piece)? {
                Err(errno @ (Errno::INTR | Errno::PIPE | Errno::BADF)) => return Ok(Err(errno)),
                // One value that is refused does not keep the others out.
                written => (outcome, bytes) = (outcome.and(written), rest),
            }
        }
        Ok(outcome)
    }
}
