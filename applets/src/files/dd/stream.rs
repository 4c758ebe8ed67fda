//! The input and the output of `dd`: opening, positioning, and single reads and writes.

use super::operands::{Conversion, Flag, Operands, Side};
use super::statistics::{Statistics, in_units};
use crate::context::{Caught, Context, Explain, File, Result, Stat, failure};
use crate::support::quoting;
use rustix::fd::BorrowedFd;
use rustix::fs::{self, Advice, OFlags};
use std::num::NonZeroU64;
use sys::fd::{self, Fd};
use sys::pages::Pages;
use sys::{Errno, Status};
use text::bytes;

/// For `nocache`, the cache is dropped each time that this much has passed.
const CACHED_AT_MOST: u64 = 1 << 20;

/// The buffer of one block, and how much of it is filled.
pub struct Block {
    memory: Pages,
    length: usize,
}

impl Block {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.memory[..self.length]
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.memory[..self.length]
    }

    #[inline]
    pub fn clear(&mut self) {
        self.length = 0;
    }

    /// Adds bytes that fit.
    #[inline]
    pub fn push(&mut self, bytes: &[u8]) {
        self.memory[self.length..][..bytes.len()].copy_from_slice(bytes);
        self.length += bytes.len();
    }

    pub fn pad(&mut self, filler: u8) {
        self.memory[self.length..].fill(filler);
        self.length = self.memory.len();
    }
}

pub struct Stream<'a> {
    side: &'a Side<'a>,
    is_input: bool,
    /// `None` for a standard stream.
    file: Option<File>,
    /// How much has passed since the cache was last dropped.
    cached: u64,
    ends_in_hole: bool,
}

impl<'a> Stream<'a> {
    pub fn input(context: &mut Context, operands: &'a Operands<'a>) -> Result<Self> {
        let mut stream = Self { side: &operands.input, is_input: true, file: None, cached: 0, ends_in_hole: false };
        stream.open(context, OFlags::RDONLY).map(|()| stream)
    }

    pub fn output(context: &mut Context, operands: &'a Operands<'a>) -> Result<Self> {
        let Operands { output: side, conversions, .. } = operands;
        let mut stream = Self { side, is_input: false, file: None, cached: 0, ends_in_hole: false };
        let truncates = side.path.is_some() && !conversions.has(Conversion::NoTruncate);
        let mut flags = OFlags::empty();
        flags.set(OFlags::CREATE, !conversions.has(Conversion::NoCreate));
        flags.set(OFlags::EXCL, conversions.has(Conversion::Exclusive));
        flags.set(OFlags::TRUNC, truncates && side.start.is_zero());
        let length = side.offset().filter(|_| truncates).map(i64::unsigned_abs);
        if truncates && length.is_none() {
            let blocks = bytes!(side.start.blocks as i64, " (", side.block_size, "-byte) blocks");
            return Err(failure!("offset too large: cannot truncate to a length of seek=", blocks));
        }
        // Where the output cannot seek, it is read.
        if side.start.is_zero() || stream.open(context, flags | OFlags::RDWR).is_err() {
            stream.open(context, flags | OFlags::WRONLY)?;
        }
        if let Some(length @ 1..) = length
            && stream.regular_size().is_some()
        {
            stream.truncate(length)?;
        }
        Ok(stream)
    }

    fn open(&mut self, context: &mut Context, access: OFlags) -> Result<()> {
        const FLAGS: [(Flag, OFlags); 9] = [
            (Flag::Append, OFlags::APPEND),
            (Flag::Direct, OFlags::DIRECT),
            (Flag::Directory, OFlags::DIRECTORY),
            (Flag::DataSync, OFlags::DSYNC),
            (Flag::Sync, OFlags::SYNC),
            (Flag::NonBlocking, OFlags::NONBLOCK),
            (Flag::NoAccessTime, OFlags::NOATIME),
            (Flag::NoTerminal, OFlags::NOCTTY),
            (Flag::NoFollow, OFlags::NOFOLLOW),
        ];
        let flags = FLAGS.iter().filter(|flag| self.side.flags.has(flag.0)).map(|flag| flag.1).collect();
        match self.side.path {
            Some(path) => self.file = Some(context.open(path, access | flags).when("failed to open", path)?),
            None => self.add_flags(flags).when("setting flags for", self.name())?,
        }
        Ok(())
    }

    fn add_flags(&self, flags: OFlags) -> sys::Result<()> {
        if flags.contains(OFlags::DIRECTORY) && !Stat::of(self.descriptor())?.is_directory() {
            return Err(Errno::NOTDIR);
        }
        if flags.is_empty() {
            Ok(())
        } else {
            fs::fcntl_setfl(self.descriptor(), fs::fcntl_getfl(self.descriptor())? | flags)
        }
    }

    /// A buffer for one of its blocks. If there is no memory for it, the utility ends.
    pub fn block(&self, context: &mut Context) -> Result<Block> {
        let (size, direction) = (self.side.block_size, if self.is_input { "input" } else { "output" });
        Pages::new(size).map(|memory| Block { memory, length: 0 }).ok_or_else(|| {
            let size = bytes!(size, " bytes (", in_units(size as u64, 1024, 10), ")");
            context.exit_with(Status::FAILURE, &bytes!("memory exhausted by ", direction, " buffer of size ", size))
        })
    }

    /// Moves to where `skip` or `seek` says, by reading if it must.
    pub fn skip(&mut self, context: &mut Context, statistics: &mut Statistics) -> Result<()> {
        if self.side.start.is_zero() {
            return Ok(());
        }
        let is_input = self.is_input;
        let refusal = bytes!(quoting::if_needed(self.name()), if is_input { ": cannot skip" } else { ": cannot seek" });
        let is_short =
            match self.side.offset().ok_or(Errno::OVERFLOW).and_then(|offset| fd::seek_by(self.number(), offset)) {
                Ok(position) => self.regular_size().is_some_and(|size| size < position),
                Err(errno) if fd::seek_by(self.number(), 0).is_ok() => return Err(failure!(refusal, ": ", errno)),
                Err(errno) => match self.skip_by_reading(context, statistics).caught()? {
                    Ok(is_short) => is_short,
                    Err(errno) if is_input => return Err(errno).when("error reading", self.name()),
                    Err(_) => return Err(failure!(refusal, ": ", errno)),
                },
            };
        if is_short && is_input { statistics.warn(context, &bytes!(refusal, " to specified offset")) } else { Ok(()) }
    }

    /// Tells whether less was read than was to be skipped.
    fn skip_by_reading(&mut self, context: &mut Context, statistics: &mut Statistics) -> Result<bool> {
        let (mut block, mut is_short) = (self.block(context)?, false);
        let Side { block_size, start, .. } = *self.side;
        for size in (0..start.blocks).map(|_| block_size).chain((start.bytes > 0).then_some(start.bytes)) {
            block.clear();
            self.read(context, statistics, &mut block, size)?;
            is_short |= block.bytes().len() < size;
            if block.bytes().is_empty() {
                break;
            }
        }
        Ok(is_short)
    }

    /// Passes over bytes that could not be read.
    pub fn advance(&self, count: usize) -> Result<()> {
        match fd::seek_by(self.number(), count as i64) {
            Ok(_) | Err(Errno::SPIPE) => Ok(()),
            Err(errno) => Err(failure!(quoting::if_needed(self.name()), ": cannot seek: ", errno)),
        }
    }

    /// Reads once, or for `fullblock` until the block has this size or the input ends.
    pub fn read(
        &mut self,
        context: &mut Context,
        statistics: &mut Statistics,
        block: &mut Block,
        size: usize,
    ) -> Result<()> {
        loop {
            statistics.heed_signals(context)?;
            match fd::read(self.number(), &mut block.memory[block.length..size]) {
                Err(Errno::INTR) => {}
                // Direct I/O refuses to go on from the ragged end of a file.
                Err(Errno::INVAL) if self.side.flags.has(Flag::Direct) && self.is_at_end() => return Ok(()),
                Err(errno) => return Err(errno.into()),
                Ok(count) => {
                    block.length += count;
                    self.note_passed(count);
                    if count == 0 || block.length == size || !self.side.flags.has(Flag::FullBlock) {
                        return Ok(());
                    }
                }
            }
        }
    }

    /// Writes a block, or seeks past it if it may be a hole, and counts the bytes.
    pub fn write(
        &mut self,
        context: &mut Context,
        statistics: &mut Statistics,
        mut bytes: &[u8],
        is_hole: bool,
    ) -> Result<()> {
        if self.side.flags.has(Flag::Direct) && bytes.len() < self.side.block_size {
            fs::fcntl_setfl(self.descriptor(), fs::fcntl_getfl(self.descriptor())? - OFlags::DIRECT)?;
        }
        while !bytes.is_empty() {
            statistics.heed_signals(context)?;
            self.ends_in_hole = is_hole && fd::seek_by(self.number(), bytes.len() as i64).is_ok();
            let count =
                match if self.ends_in_hole { Ok(bytes.len()) } else { rustix::io::write(self.descriptor(), bytes) } {
                    Err(Errno::INTR) => continue,
                    Ok(0) => return Err(Errno::NOSPC.into()),
                    written => written?,
                };
            statistics.bytes += count as u64;
            self.note_passed(count);
            bytes = &bytes[count..];
        }
        Ok(())
    }

    /// A hole at the end of a file exists only once the file has been given that length.
    pub fn extend_to_position(&self) -> Result<()> {
        match self.ends_in_hole.then(|| self.regular_size().zip(fd::seek_by(self.number(), 0).ok())).flatten() {
            Some((size, position)) if size < position => self.truncate(position),
            _ => Ok(()),
        }
    }

    #[inline]
    fn note_passed(&mut self, count: usize) {
        self.cached += count as u64;
        if self.cached >= CACHED_AT_MOST {
            self.drop_cache();
        }
    }

    /// For `nocache`, lets the system forget what has passed. That is advice, so it may fail.
    pub fn drop_cache(&mut self) {
        if let Some(length) = NonZeroU64::new(std::mem::take(&mut self.cached))
            && self.side.flags.has(Flag::NoCache)
            && let Ok(position) = fd::seek_by(self.number(), 0)
        {
            let _ =
                fs::fadvise(self.descriptor(), position.saturating_sub(length.get()), Some(length), Advice::DontNeed);
        }
    }

    /// For `nocache` with `count=0`, lets the system forget the file from here on.
    pub fn drop_whole_cache(&self) -> Result<()> {
        if !self.side.flags.has(Flag::NoCache) {
            return Ok(());
        }
        let advise = |position| fs::fadvise(self.descriptor(), position, None, Advice::DontNeed);
        fd::seek_by(self.number(), 0).and_then(advise).when("failed to discard cache for:", self.name())
    }

    /// `conv=fdatasync` and `conv=fsync`. The second stands in where the first is unknown.
    pub fn synchronize(&self, operands: &Operands) -> Result<()> {
        let data = operands.conversions.has(Conversion::SyncData).then(|| fs::fdatasync(self.descriptor()));
        if operands.conversions.has(Conversion::SyncFile) || matches!(data, Some(Err(Errno::INVAL | Errno::NOSYS))) {
            return fs::fsync(self.descriptor()).when("fsync failed for", self.name());
        }
        data.unwrap_or(Ok(())).when("fdatasync failed for", self.name())
    }

    pub fn close(self) -> Result<()> {
        let name = self.name();
        self.file.map_or(Ok(()), File::close).when("closing output file", name)
    }

    pub fn name(&self) -> &'a [u8] {
        self.side.path.unwrap_or(if self.is_input { b"standard input" } else { b"standard output" })
    }

    fn truncate(&self, length: u64) -> Result<()> {
        let action =
            || bytes!("failed to truncate to ", length as i64, " bytes in output file ", quoting::name(self.name()));
        fs::ftruncate(self.descriptor(), length).explain(&action)
    }

    fn regular_size(&self) -> Option<u64> {
        Stat::of(self.descriptor()).ok().filter(Stat::is_regular).map(|stat| stat.size)
    }

    fn is_at_end(&self) -> bool {
        self.regular_size().is_some_and(|size| fd::seek_by(self.number(), 0) == Ok(size))
    }

    #[inline]
    fn number(&self) -> Fd {
        self.file.as_ref().map_or(if self.is_input { fd::STDIN } else { fd::STDOUT }, File::number)
    }

    #[inline]
    fn descriptor(&self) -> BorrowedFd<'_> {
        fd::borrow(self.number())
    }
}
