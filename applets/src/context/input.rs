//! Buffered input, from a file or from standard input.

use super::{BLOCK, Context, File, Result, Stat};
use rustix::fd::BorrowedFd;
use rustix::fs::OFlags;
use sys::fd::{self, Fd};
use sys::interruptible;

/// Something to read. What is taken from it stays in its buffer until the next call, and is not copied.
pub struct Input {
    source: Source,
    buffer: Vec<u8>,
    /// How much of the buffer has been taken.
    taken: usize,
    /// `None` until something needs to know.
    is_regular: Option<bool>,
}

enum Source {
    File(File),
    /// Standard input, and whether it has been read yet.
    Standard(Fd, bool),
}

impl Context<'_> {
    /// Opens an operand, where `-` is standard input.
    pub(crate) fn input(&mut self, operand: &[u8]) -> Result<Input> {
        if operand == b"-" { Ok(self.standard_input()) } else { self.open(operand, OFlags::RDONLY).map(Input::from) }
    }

    pub(crate) fn standard_input(&mut self) -> Input {
        Input {
            source: Source::Standard(self.surroundings.standard_input(), false),
            buffer: Vec::new(),
            taken: 0,
            is_regular: None,
        }
    }

    /// All of a file that is known to be small, such as `/etc/passwd`.
    pub(crate) fn read_file(&mut self, path: &[u8]) -> Result<Vec<u8>> {
        Input::from(self.open(path, OFlags::RDONLY)?).read_to_end(self)
    }
}

impl From<File> for Input {
    fn from(file: File) -> Self {
        Self { source: Source::File(file), buffer: Vec::new(), taken: 0, is_regular: None }
    }
}

impl Input {
    /// Takes all that is buffered, or else what one read gives. It is empty only at the end.
    pub fn block(&mut self, context: &mut Context) -> Result<&[u8]> {
        if self.buffered().is_empty() {
            self.fill(context)?;
        }
        Ok(self.take(self.buffered().len()))
    }

    /// Takes a line with its delimiter, which the last may lack.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn line(&mut self, context: &mut Context, delimiter: u8) -> Result<Option<&[u8]>> {
        let length = match memchr::memchr(delimiter, self.buffered()) {
            Some(end) => end + 1,
            None => self.fill_until(context, &|new| memchr::memchr(delimiter, new))?,
        };
        Ok(Some(self.take(length)).filter(|line| !line.is_empty()))
    }

    /// Takes as many whole lines as are at hand, and at least one. It is empty only at the end.
    pub fn lines(&mut self, context: &mut Context, delimiter: u8) -> Result<&[u8]> {
        let length = match memchr::memrchr(delimiter, self.buffered()) {
            Some(end) => end + 1,
            None => self.fill_until(context, &|new| memchr::memrchr(delimiter, new))?,
        };
        Ok(self.take(length))
    }

    pub fn read_to_end(mut self, context: &mut Context) -> Result<Vec<u8>> {
        while self.fill(context)? > 0 {}
        Ok(self.buffer)
    }

    /// What has been read and not yet taken.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    /// Takes the start of what is buffered.
    #[inline]
    pub fn take(&mut self, count: usize) -> &[u8] {
        self.taken += count;
        &self.buffer[self.taken - count..self.taken]
    }

    /// Puts back the end of what the last call took.
    pub fn untake(&mut self, count: usize) {
        self.taken -= count;
    }

    /// Reads once, adding to what is buffered. The count is 0 at the end.
    pub fn fill(&mut self, context: &mut Context) -> Result<usize> {
        self.fill_up_to(context, BLOCK)
    }

    /// Reads once, and no more than `limit`, for a utility that must leave the rest of a pipe to others.
    pub fn fill_up_to(&mut self, context: &mut Context, limit: usize) -> Result<usize> {
        context.checkpoint()?;
        self.guard(context)?;
        // Whoever reads the output must not have to wait for more input to come.
        if context.has_buffered_output() && !self.is_regular() {
            context.flush()?;
        }
        self.buffer.drain(..std::mem::take(&mut self.taken));
        let source = self.number();
        context.blocking(|goes_on| interruptible::read_into(source, &mut self.buffer, limit, goes_on))
    }

    /// Leaves a file's offset just after what has been taken, for the next reader. A pipe cannot be put back.
    pub fn give_back(&mut self) {
        if !self.buffered().is_empty() && fd::seek_by(self.number(), -(self.buffered().len() as i64)).is_ok() {
            self.buffer.truncate(self.taken);
        }
    }

    pub fn stat(&self) -> sys::Result<Stat> {
        Stat::of(fd::borrow(self.number()))
    }

    /// The descriptor, for seeking and the like. What is buffered has been read from it already.
    pub fn descriptor(&mut self, context: &mut Context) -> Result<BorrowedFd<'_>> {
        self.guard(context)?;
        Ok(fd::borrow(self.number()))
    }

    pub fn is_terminal(&self) -> bool {
        fd::is_terminal(self.number())
    }

    pub fn is_regular(&mut self) -> bool {
        let is_regular = self.is_regular.unwrap_or_else(|| self.stat().is_ok_and(|stat| stat.is_regular()));
        *self.is_regular.insert(is_regular)
    }

    /// Reads until `find` finds a delimiter in the new bytes, and gives the length up to that, or to the end.
    fn fill_until(&mut self, context: &mut Context, find: &dyn Fn(&[u8]) -> Option<usize>) -> Result<usize> {
        loop {
            let searched = self.buffered().len();
            if self.fill(context)? == 0 {
                return Ok(searched);
            }
            if let Some(end) = find(&self.buffered()[searched..]) {
                return Ok(searched + end + 1);
            }
        }
    }

    /// A file that would make a reader wait gave the utility its process when it was opened.
    fn guard(&mut self, context: &mut Context) -> Result<()> {
        match &mut self.source {
            Source::Standard(input, is_begun @ false) => context.guard_input(*input).map(|()| *is_begun = true),
            _ => Ok(()),
        }
    }

    fn number(&self) -> Fd {
        match &self.source {
            Source::File(file) => file.number(),
            Source::Standard(input, _) => *input,
        }
    }
}
