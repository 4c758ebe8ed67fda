//! Where sorted lines go.
//!
//! The file of `-o` is replaced as a whole, so that a full disk or a kill leaves the old one intact. Where a new file
//! cannot stand for the old one, the finished output is copied into the old one.

use super::subject;
use crate::context::{BLOCK, Caught, Context, Explain, File, Follow, Input, Result, Stat};
use crate::support::canonical::{self, Existence};
use crate::support::replace::Replacement;
use rustix::fs::{OFlags, SeekFrom, ftruncate, seek};
use sys::{Errno, fd};

/// Writes all the lines.
pub type Fill<'a> = &'a mut dyn FnMut(&mut Context, &mut Writer) -> Result<()>;

pub struct Writer<'a> {
    /// `None` for standard output.
    file: Option<&'a File>,
    name: &'a [u8],
    buffer: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub fn new(file: Option<&'a File>, name: &'a [u8]) -> Self {
        Self { file, name, buffer: Vec::new() }
    }

    pub fn fill(mut self, context: &mut Context, fill: Fill) -> Result<()> {
        fill(context, &mut self)?;
        self.flush(context)
    }

    #[inline(always)]
    pub fn write(&mut self, context: &mut Context, bytes: &[u8]) -> Result<()> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() < BLOCK { Ok(()) } else { self.flush(context) }
    }

    fn flush(&mut self, context: &mut Context) -> Result<()> {
        match self.file {
            Some(file) => context.write_to(file, &self.buffer).explain(&|| subject("write failed", self.name))?,
            None => context.write(&self.buffer)?,
        }
        self.buffer.clear();
        Ok(())
    }
}

pub enum Target<'a> {
    Standard,
    /// A device, a pipe, an open descriptor, or a file in a directory where no other can be made.
    Direct {
        path: &'a [u8],
        file: File,
        stat: Stat,
    },
    Replaced {
        path: &'a [u8],
        replacement: Replacement,
        old: Option<File>,
    },
}

impl<'a> Target<'a> {
    /// Nothing changes yet.
    pub fn open(context: &mut Context, path: Option<&'a [u8]>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::Standard) };
        Self::open_file(context, path).explain(&|| subject("open failed", path))
    }

    fn open_file(context: &mut Context, path: &'a [u8]) -> Result<Self> {
        let begin = |context: &mut Context| {
            let resolved = match context.stat(path, Follow::No).caught()? {
                Ok(stat) if !stat.is_regular() => {
                    canonical::resolve(context, path, Existence::AllButLast, Follow::Yes)?
                }
                _ => path.to_vec(),
            };
            Replacement::begin(context, &resolved)
        };
        let file = match context.open(path, OFlags::WRONLY).caught()? {
            Err(Errno::NOENT) if !path.is_empty() => {
                return Ok(Self::Replaced { path, replacement: begin(context)?, old: None });
            }
            opened => opened?,
        };
        let stat = file.stat()?;
        if stat.is_regular()
            && fd::named_by(path).is_none()
            && !context.output_file().is_some_and(|output| output.is_same_file(&stat))
            && let Ok(replacement) = begin(context).caught()?
        {
            return Ok(Self::Replaced { path, replacement, old: Some(file) });
        }
        Ok(Self::Direct { path, file, stat })
    }

    pub fn would_overwrite(&self, input: &Input) -> bool {
        matches!(self, Self::Direct { stat, .. } if input.stat().is_ok_and(|read| read.is_same_file(stat)))
    }

    pub fn fill(self, context: &mut Context, fill: Fill) -> Result<()> {
        match self {
            Self::Standard => Writer::new(None, b"").fill(context, fill),
            Self::Direct { path, file, stat } => {
                if stat.is_regular() {
                    ftruncate(&file, 0).explain(&|| subject("write failed", path))?;
                }
                Writer::new(Some(&file), path).fill(context, fill)?;
                file.close().explain(&|| subject("close failed", path))
            }
            Self::Replaced { path, replacement, old } => {
                Writer::new(Some(replacement.file()), path).fill(context, fill)?;
                put_in_place(context, replacement, old).explain(&|| subject("write failed", path))
            }
        }
    }
}

fn put_in_place(context: &mut Context, replacement: Replacement, old: Option<File>) -> Result<()> {
    let Some(old) = old else { return replacement.commit(context, None, None) };
    let stat = old.stat()?;
    let sorted = File::from(rustix::io::fcntl_dupfd_cloexec(replacement.file(), fd::STDERR + 1)?);
    let user = rustix::process::geteuid();
    // A new file would lose the other links, or the owner.
    if stat.links == 1 && (user.is_root() || user.as_raw() == stat.user) {
        match replacement.commit(context, Some(&stat), None).caught()? {
            // The file is a mount point.
            Err(Errno::BUSY) => {}
            committed => return Ok(committed?),
        }
    }
    let size = sorted.stat()?.size;
    // With the room claimed first, a full disk is met before anything has changed.
    if let Err(Errno::NOSPC) = rustix::fs::fallocate(&old, rustix::fs::FallocateFlags::KEEP_SIZE, 0, size) {
        return Err(Errno::NOSPC.into());
    }
    seek(&sorted, SeekFrom::Start(0))?;
    let mut sorted = Input::from(sorted);
    while let block @ [_, ..] = sorted.block(context)? {
        context.write_to(&old, block)?;
    }
    ftruncate(&old, size)?;
    Ok(old.close()?)
}
