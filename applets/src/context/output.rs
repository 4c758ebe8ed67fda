//! Buffered output, to standard output or to a file.

use super::{BLOCK, Caught, Context, File, Input, Result, Stat};
use rustix::fd::BorrowedFd;
use sys::fd::{self, Fd};
use sys::interruptible;
use text::bytes;

/// Standard output. It is written when a block is full, before a wait, before a message, and at the end.
#[derive(Default)]
pub(super) struct Standard {
    buffer: Vec<u8>,
    /// From this length on, the buffer may have to be written: a block, or 0 where the output may be a terminal.
    due_at: usize,
    is_terminal: Option<bool>,
}

impl Context<'_> {
    /// Writes to standard output. A failure is reported, and ends the utility.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() >= BLOCK / 2 && !self.sharing.is_captured {
            return self.flush().and_then(|()| self.write_or_exit(bytes));
        }
        self.output.buffer.extend_from_slice(bytes);
        self.spill()
    }

    pub(crate) fn write_line(&mut self, line: &[u8]) -> Result<()> {
        self.write(line)?;
        self.write(b"\n")
    }

    /// The buffer of standard output, for building output in place. Follow each line or block with [`Self::spill`].
    #[inline]
    pub(crate) fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.output.buffer
    }

    /// Writes the buffer if it holds a block, or whole lines for a terminal.
    #[inline]
    pub(crate) fn spill(&mut self) -> Result<()> {
        if self.output.buffer.len() < self.output.due_at { Ok(()) } else { self.flush_if_due() }
    }

    #[inline(never)]
    fn flush_if_due(&mut self) -> Result<()> {
        // Inside the shell, output that is short is over too soon for anyone to see it come by lines.
        let is_terminal = !self.sharing.is_on() && self.is_output_terminal();
        self.output.due_at = if is_terminal || self.sharing.is_on() { 0 } else { BLOCK };
        let is_due = self.output.buffer.len() >= BLOCK || is_terminal && self.output.buffer.ends_with(b"\n");
        if is_due { self.checkpoint().and_then(|()| self.flush()) } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        if self.output.buffer.is_empty() || self.sharing.is_captured {
            return Ok(());
        }
        let mut buffer = std::mem::take(&mut self.output.buffer);
        let written = self.write_or_exit(&buffer);
        buffer.clear();
        self.output.buffer = buffer;
        written
    }

    /// Writes to standard output at once, and leaves a failure to the caller.
    pub(crate) fn write_unbuffered(&mut self, bytes: &[u8]) -> Result<()> {
        self.flush()?;
        if self.sharing.is_captured { self.write(bytes) } else { self.write_all(fd::STDOUT, bytes) }
    }

    /// Copies the rest of an input to standard output.
    pub(crate) fn copy_out(&mut self, input: &mut Input) -> Result<()> {
        loop {
            match input.block(self)? {
                [] => return Ok(()),
                block => self.write(block)?,
            }
        }
    }

    pub(crate) fn is_output_terminal(&mut self) -> bool {
        *self.output.is_terminal.get_or_insert_with(|| !self.sharing.is_captured && fd::is_terminal(fd::STDOUT))
    }

    /// The regular file that standard output goes to, if it goes to one.
    pub(crate) fn output_file(&mut self) -> Option<Stat> {
        if self.sharing.is_captured { None } else { Stat::of(fd::borrow(fd::STDOUT)).ok().filter(Stat::is_regular) }
    }

    /// The descriptor of standard output, for seeking, splicing and the like.
    pub(crate) fn output_descriptor(&mut self) -> Result<BorrowedFd<'static>> {
        self.need_process()?;
        self.flush().map(|()| fd::borrow(fd::STDOUT))
    }

    /// Writes to a file at once.
    pub(crate) fn write_to(&mut self, file: &File, bytes: &[u8]) -> Result<()> {
        self.checkpoint()?;
        self.write_all(file.number(), bytes)
    }

    /// Inside the shell no read waits, so nothing needs to be written before one.
    pub(super) fn has_buffered_output(&self) -> bool {
        !self.output.buffer.is_empty() && !self.sharing.is_on()
    }

    fn write_or_exit(&mut self, bytes: &[u8]) -> Result<()> {
        let written = self.write_all(fd::STDOUT, bytes).caught()?;
        written.map_err(|errno| self.exit_with(self.utility.failure, &bytes!("write error: ", errno)))
    }

    pub(super) fn write_all(&mut self, target: Fd, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            self.heed_signals()?;
            let count = if self.sharing.is_on() { self.guard_output(target, bytes.len())? } else { bytes.len() };
            let written = self.blocking(|goes_on| interruptible::write_all(target, &bytes[..count], goes_on));
            // A write that ends the process by a signal gets no message.
            written.or_else(|error| self.heed_signals().and(Err(error)))?;
            bytes = &bytes[count..];
        }
        Ok(())
    }
}

/// A file that is written through a buffer. What is buffered when it is dropped is lost, so end with [`Self::close`].
pub struct Output {
    file: File,
    buffer: Vec<u8>,
}

impl From<File> for Output {
    fn from(file: File) -> Self {
        Self { file, buffer: Vec::new() }
    }
}

impl Output {
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn write(&mut self, context: &mut Context, bytes: &[u8]) -> Result<()> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() < BLOCK { Ok(()) } else { self.flush(context) }
    }

    pub fn flush(&mut self, context: &mut Context) -> Result<()> {
        let written = context.write_to(&self.file, &self.buffer);
        self.buffer.clear();
        written
    }

    pub fn close(mut self, context: &mut Context) -> Result<()> {
        self.flush(context)?;
        Ok(self.file.close()?)
    }
}
