//! `dd`
//!
//! Each read and write is of the size that was asked for, since devices and the counts of records depend on that. It
//! catches signals to report those counts, so it always has a process of its own.

mod convert;
mod operands;
mod statistics;
mod stream;

use crate::context::{Caught, Context, Explain, Result};
use crate::support::quoting;
use crate::utility::{Args, Utility};
use convert::Converter;
use operands::{Conversion, Flag, Operands};
use statistics::Statistics;
use std::cmp::Ordering;
use stream::{Block, Stream};
use sys::Errno;
use text::bytes;

pub const DD: Utility = Utility::new("dd", "[OPERAND]...", run).about(
    "Copy a file in blocks, and convert it.

  if=FILE of=FILE         read and write these, not the standard streams
  bs=N ibs=N obs=N        the size of all, of input, or of output blocks: 512
  cbs=N                   the size of a record, for block and unblock
  count=N skip=N seek=N   blocks to copy, to skip in the input and in the output
  status=LEVEL            none, noxfer or progress
  conv=WORD,...           ascii ebcdic ibm block unblock lcase ucase swab sync
                          sparse excl nocreat notrunc noerror fdatasync fsync
  iflag= oflag=WORD,...   append direct directory dsync sync nonblock noatime
                          nocache noctty nofollow fullblock count_bytes
                          skip_bytes seek_bytes

N may end in c, w, b, K, KB, M, MB and so on, and AxB is a product. A count that
ends in B is of bytes. The signal USR1 asks for the statistics so far.",
);

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let operands = &Operands::parse(context, args.operands())?;
    context.need_process()?;
    let (input, output) = (Stream::input(context, operands)?, Stream::output(context, operands)?);
    let statistics = Statistics::start(context, operands.level);
    let mut transfer =
        Transfer { operands, input, output, statistics, last_short_read: None, warns_of_short_reads: false };
    let copied = transfer.run(context);
    context.report(copied)?;
    context.report(transfer.output.synchronize(operands))?;
    context.report(transfer.output.close())?;
    transfer.statistics.print(context)
}

struct Transfer<'a> {
    operands: &'a Operands<'a>,
    input: Stream<'a>,
    output: Stream<'a>,
    statistics: Statistics,
    /// The size of the last read, if it was less than a block.
    last_short_read: Option<usize>,
    warns_of_short_reads: bool,
}

impl Transfer<'_> {
    fn run(&mut self, context: &mut Context) -> Result<()> {
        let Operands { input, output, count, .. } = self.operands;
        let counts_reads = input.start.blocks > 0 || count.is_some_and(|count| count.blocks > 0);
        self.warns_of_short_reads = !self.operands.gathers_output
            && !input.flags.has(Flag::FullBlock)
            && (counts_reads || input.flags.has(Flag::Direct) || output.flags.has(Flag::Direct));
        self.input.skip(context, &mut self.statistics)?;
        self.output.skip(context, &mut self.statistics)?;
        if count.is_some_and(|count| count.is_zero()) {
            context.report(self.input.drop_whole_cache())?;
            return self.output.drop_whole_cache();
        }
        self.copy_blocks(context)?;
        self.input.drop_cache();
        self.output.drop_cache();
        self.output.extend_to_position()
    }

    fn copy_blocks(&mut self, context: &mut Context) -> Result<()> {
        let mut block = self.input.block(context)?;
        let mut gathered = self.operands.gathers_output.then(|| self.output.block(context)).transpose()?;
        let mut converter = Converter::new(self.operands);
        while self.read_block(context, &mut block)? {
            match &mut gathered {
                Some(gathered) => {
                    let converted =
                        converter.convert(block.bytes_mut(), &mut |bytes| self.gather(context, gathered, bytes));
                    self.statistics.truncated = converter.truncated();
                    converted?;
                }
                None => self.write_block(context, block.bytes(), "error writing")?,
            }
        }
        let Some(gathered) = &mut gathered else { return Ok(()) };
        converter.finish(&mut |bytes| self.gather(context, gathered, bytes))?;
        self.statistics.truncated = converter.truncated();
        self.write_block(context, gathered.bytes(), "error writing")
    }

    /// Reads the next block, pads it if that is wanted, and tells whether there was one.
    fn read_block(&mut self, context: &mut Context, block: &mut Block) -> Result<bool> {
        let Operands { input, conversions, count, .. } = self.operands;
        let pads = conversions.has(Conversion::Sync);
        let size = match count.map(|count| (self.statistics.read.total().cmp(&count.blocks), count.bytes)) {
            None | Some((Ordering::Less, _)) => input.block_size,
            Some((Ordering::Equal, bytes @ 1..)) => bytes,
            Some(_) => return Ok(false),
        };
        self.statistics.show_progress(context)?;
        block.clear();
        loop {
            match self.read(context, block, size).caught()? {
                Ok(()) if block.bytes().is_empty() => return Ok(false),
                Ok(()) => break,
                // A directory would fail for ever.
                Err(errno) if conversions.has(Conversion::NoError) && errno != Errno::ISDIR => {
                    self.pass_bad_block(context, errno, size - block.bytes().len())?;
                    if pads || !block.bytes().is_empty() {
                        break;
                    }
                }
                Err(errno) => return Err(errno).when("error reading", self.input.name()),
            }
        }
        self.statistics.read.count(block.bytes().len() == input.block_size);
        if pads {
            block.pad(if self.operands.record_size > 0 { b' ' } else { 0 });
        }
        Ok(true)
    }

    fn read(&mut self, context: &mut Context, block: &mut Block, size: usize) -> Result<()> {
        self.input.read(context, &mut self.statistics, block, size)?;
        let length = block.bytes().len();
        let earlier = std::mem::replace(&mut self.last_short_read, Some(length).filter(|&length| length < size));
        if let Some(earlier) = earlier
            && (1..size).contains(&length)
            && std::mem::take(&mut self.warns_of_short_reads)
        {
            let unit = if earlier == 1 { " byte" } else { " bytes" };
            self.statistics
                .warn(context, &bytes!("warning: partial read (", earlier, unit, "); suggest iflag=fullblock"))?;
        }
        Ok(())
    }

    fn pass_bad_block(&mut self, context: &mut Context, errno: Errno, unread: usize) -> Result<()> {
        self.statistics.warn(context, &bytes!("error reading ", quoting::name(self.input.name()), ": ", errno))?;
        self.statistics.print(context)?;
        self.input.advance(unread)
    }

    /// Adds bytes to the output block, and writes it each time that it is full.
    fn gather(&mut self, context: &mut Context, gathered: &mut Block, mut bytes: &[u8]) -> Result<()> {
        let size = self.operands.output.block_size;
        while let Some((fitting, rest)) = bytes.split_at_checked(size - gathered.bytes().len()) {
            gathered.push(fitting);
            self.write_block(context, gathered.bytes(), "writing to")?;
            gathered.clear();
            bytes = rest;
        }
        gathered.push(bytes);
        Ok(())
    }

    fn write_block(&mut self, context: &mut Context, bytes: &[u8], action: &str) -> Result<()> {
        let before = self.statistics.bytes;
        let is_hole = self.operands.conversions.has(Conversion::Sparse) && bytes.iter().all(|&byte| byte == 0);
        let written = self.output.write(context, &mut self.statistics, bytes, is_hole);
        let length = self.statistics.bytes - before;
        if length > 0 {
            self.statistics.written.count(length == self.operands.output.block_size as u64);
        }
        written.when(action, self.output.name())
    }
}
