//! Copying what is in a file: by sharing its blocks, within the kernel, or else by reading and writing.

use super::{Copier, Job, When};
use crate::context::{BLOCK, Context, Explain, File, Input, Result};
use rustix::fs::{SeekFrom, copy_file_range, ftruncate, ioctl_ficlone, seek};
use sys::Errno;
use text::bytes;

/// The kernel is asked for no more at once, so that signals are heeded.
const KERNEL_STEP: u64 = 16 << 20;

/// The shortest run of zeros that becomes a hole.
const HOLE: usize = 4096;

/// One file's contents on their way.
struct Transfer<'a> {
    job: &'a Job<'a>,
    source: &'a mut Input,
    target: &'a File,
    uses_kernel: bool,
    skips_zeros: bool,
}

impl Copier {
    /// Fills a target that is empty, or is not a regular file.
    pub(super) fn copy_contents(
        &self,
        context: &mut Context,
        job: &Job<'_>,
        source: &mut Input,
        target: &File,
        is_target_regular: bool,
    ) -> Result<()> {
        let (clone, holes, stat) = (self.settings.clone, self.settings.holes, &job.stat);
        if clone == When::Always {
            let cloned = ioctl_ficlone(target, source.descriptor(context)?);
            return cloned.explain(&|| bytes!("failed to clone ", job.names_reversed(" from ")));
        }
        let are_regular = stat.is_regular() && is_target_regular;
        let may_share = are_regular && clone == When::Auto && holes == When::Auto;
        // For a small file the attempt would cost as much as the copy, which may share blocks by itself.
        if may_share && stat.size > BLOCK as u64 && ioctl_ficlone(target, source.descriptor(context)?).is_ok() {
            return Ok(());
        }
        let skips_zeros = is_target_regular && holes == When::Always;
        let mut transfer = Transfer { job, source, target, uses_kernel: may_share, skips_zeros };
        let length = match are_regular && holes != When::Never && stat.blocks < stat.size / 512 {
            true => transfer.copy_extents(context)?,
            false if skips_zeros => transfer.copy(context, u64::MAX)?,
            // The files of /proc have a size of 0, and contents all the same.
            false if may_share && stat.size > 0 && transfer.copy_in_kernel(context, stat.size)? == stat.size => {
                return Ok(());
            }
            false => return transfer.copy_by_reading(context, u64::MAX).map(drop),
        };
        ftruncate(target, length).when("failed to extend", job.target.path)
    }
}

impl Transfer<'_> {
    /// Copies all but the holes, and gives the length of the whole.
    fn copy_extents(&mut self, context: &mut Context) -> Result<u64> {
        let (mut offset, job) = (0, self.job);
        loop {
            let source = self.source.descriptor(context)?;
            let extent =
                seek(source, SeekFrom::Data(offset)).and_then(|start| Ok(start..seek(source, SeekFrom::Hole(start))?));
            let extent = match extent {
                Ok(extent) if offset <= extent.start && extent.start < extent.end => extent,
                Err(Errno::NXIO) => return Ok(offset.max(job.stat.size)),
                // The file system does not tell where the holes are.
                _ => {
                    (self.uses_kernel, self.skips_zeros) = (false, true);
                    offset..u64::MAX
                }
            };
            seek(source, SeekFrom::Start(extent.start)).when("cannot lseek", job.source.path)?;
            seek(self.target, SeekFrom::Start(extent.start)).when("cannot lseek", job.target.path)?;
            offset = extent.start + self.copy(context, extent.end - extent.start)?;
            if offset < extent.end {
                return Ok(offset);
            }
        }
    }

    /// Copies up to `limit` bytes from where both files stand, and tells how many there were.
    fn copy(&mut self, context: &mut Context, limit: u64) -> Result<u64> {
        let done = self.copy_in_kernel(context, limit)?;
        Ok(done + self.copy_by_reading(context, limit - done)?)
    }

    /// Stops without a word at any obstacle. If it is a real one, reading and writing meet it again, and can name it.
    fn copy_in_kernel(&mut self, context: &mut Context, limit: u64) -> Result<u64> {
        let mut done = 0;
        while self.uses_kernel && done < limit {
            context.checkpoint()?;
            let step = (limit - done).min(KERNEL_STEP) as usize;
            match copy_file_range(self.source.descriptor(context)?, None, self.target, None, step) {
                Ok(0) | Err(_) => self.uses_kernel = false,
                Ok(count) => done += count as u64,
            }
        }
        Ok(done)
    }

    fn copy_by_reading(&mut self, context: &mut Context, limit: u64) -> Result<u64> {
        let (mut done, job) = (0, self.job);
        while done < limit {
            let step = (limit - done).min(2 * BLOCK as u64) as usize;
            let block = match self.source.fill_up_to(context, step).when("error reading", job.source.path)? {
                0 => break,
                count => self.source.take(count),
            };
            done += block.len() as u64;
            let written = match self.skips_zeros {
                true => write_sparsely(context, self.target, block),
                false => context.write_to(self.target, block),
            };
            written.when("error writing", job.target.path)?;
        }
        Ok(done)
    }
}

/// Seeks past the runs of zeros, and writes the rest.
fn write_sparsely(context: &mut Context, target: &File, mut bytes: &[u8]) -> Result<()> {
    let is_zero = |chunk: &[u8]| chunk[0] == 0 && chunk[1..] == chunk[..chunk.len() - 1];
    while let Some(is_hole) = bytes.chunks(HOLE).next().map(is_zero) {
        let length = bytes.chunks(HOLE).take_while(|chunk| is_zero(chunk) == is_hole).map(<[u8]>::len).sum();
        match is_hole {
            true => seek(target, SeekFrom::Current(length as i64)).map(drop)?,
            false => context.write_to(target, &bytes[..length])?,
        }
        bytes = &bytes[length..];
    }
    Ok(())
}
