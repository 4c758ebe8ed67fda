//! The copy of a directory, which its owner can write to until its contents are there, and gets its attributes then.

use super::attributes::Subject;
use super::{Copier, Job, Method, ModeFrom, Way};
use crate::context::{Caught, Context, Explain, File, Follow, Result, Stat, failure};
use crate::support::place::{self, Place};
use crate::support::{mode, path, permissions, quoting, target};
use rustix::fd::{AsFd, BorrowedFd};
use rustix::fs::{Mode, OFlags, mkdirat};
use sys::Errno;
use sys::c_path;
use text::bytes;

const OWNER: u32 = 0o700;

/// A directory that is being copied into.
pub struct Directory {
    source: Stat,
    device: u64,
    inode: u64,
    is_new: bool,
    /// The mode that it is to get in the end, unless that is the source's or the one that it has.
    mode: Option<u32>,
}

impl Directory {
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    pub fn is(&self, stat: &Stat) -> bool {
        (self.device, self.inode) == (stat.device, stat.inode)
    }
}

impl Copier {
    pub(super) fn start_directory(
        &mut self,
        context: &mut Context,
        job: &Job<'_>,
        way: &Way,
    ) -> Result<(Directory, File)> {
        let is_new = way.existing.is_none();
        if is_new {
            self.make_directory(context, job).when("cannot create directory", job.target.path)?;
            match self.settings.method {
                Method::Move if self.settings.is_verbose => {
                    context.write_line(&bytes!("created directory ", quoting::name(job.target.path)))?;
                }
                _ => self.announce(context, "", job, None)?,
            }
        }
        if job.is_operand {
            self.note_made(job.target.path, Some(&job.stat));
        }
        // With a slash at its end, the name of a directory that was just made could be swapped for a link.
        let name = if is_new { path::without_final_slashes(job.target.name) } else { job.target.name };
        self.open_copy(context, &Job { target: Place { name, ..job.target }, ..*job }, is_new)
    }

    pub(super) fn finish_directory(
        &self,
        context: &mut Context,
        directory: &Directory,
        source: Option<&File>,
        copy: BorrowedFd<'_>,
        path: &[u8],
    ) -> Result<()> {
        let subject = Subject::Open { file: copy, path, source: source.map(File::as_fd) };
        self.set_attributes(context, &directory.source, &subject, directory.mode)
    }

    /// Copies an operand to its own path below a directory, with the directories on the way, as for `--parents`.
    pub fn copy_with_parents(&mut self, context: &mut Context, source: &[u8], top: &[u8]) -> Result<()> {
        let target = &target::join(top, path::without_final_slashes(source));
        let (mut parents, added) = (Vec::new(), target.len() - path::without_final_slashes(source).len());
        let mut result = Ok(());
        for slash in memchr::memchr_iter(b'/', path::split(source).0) {
            if result.is_ok() && slash > 0 && source[slash - 1] != b'/' {
                let path = &target[..added + slash];
                result = self.start_parent(context, &source[..slash], path).map(|made| parents.push((made, slash)));
            }
        }
        if context.report(result)?.is_some() {
            self.copy(context, source, target)?;
        }
        for (directory, slash) in parents.iter().rev() {
            let (path, flags) = (&target[..added + slash], OFlags::RDONLY | OFlags::DIRECTORY);
            let original = context.open(&source[..*slash], flags).caught()?.ok();
            if let Ok(copy) = context.open(path, flags).caught()?
                && directory.is(&copy.stat()?)
            {
                self.finish_directory(context, directory, original.as_ref(), copy.as_fd(), path)?;
            }
        }
        Ok(())
    }

    fn start_parent(&self, context: &mut Context, source: &[u8], path: &[u8]) -> Result<Directory> {
        let (source, target) = (Place::operand(source), Place::operand(path));
        let existing = target.look(context, Follow::Yes)?;
        if existing.is_some_and(|existing| !existing.is_directory()) {
            return Err(failure!(quoting::name(path), " exists but is not a directory"));
        }
        let stat = source.stat(context, Follow::Yes);
        let stat = stat.and_then(|stat| if stat.is_directory() { Ok(stat) } else { Err(Errno::NOTDIR.into()) });
        let stat = stat.when("failed to get attributes of", source.path)?;
        if let Some(Stat { device, inode, .. }) = existing {
            return Ok(Directory { source: stat, device, inode, is_new: false, mode: None });
        }
        let job = Job { source, stat, follow: Follow::Yes, target, is_operand: false };
        self.make_directory(context, &job).when("cannot make directory", path)?;
        if self.settings.is_verbose {
            context.write_line(&bytes!(source.path, " -> ", path))?;
        }
        Ok(self.open_copy(context, &job, true)?.0)
    }

    fn make_directory(&self, context: &Context, job: &Job<'_>) -> sys::Result<()> {
        let bits = if self.settings.preserve.defers_mode() { 0 } else { self.unmasked_mode(&job.stat) };
        let create = |bits| mkdirat(job.target.directory, c_path(job.target.name), Mode::from_raw_mode(bits | OWNER));
        let umask = self.umask(context);
        if umask & OWNER == 0 { create(bits) } else { permissions::unmasked(&|| create(bits & !umask)) }
    }

    fn open_copy(&self, context: &mut Context, job: &Job<'_>, is_new: bool) -> Result<(Directory, File)> {
        let file = match job.target.open(context, OFlags::RDONLY | OFlags::DIRECTORY, Follow::No).caught()? {
            Err(Errno::ACCESS) => job.target.open(context, place::REACH, Follow::No).caught()?,
            opened => opened,
        };
        let file = file.when("cannot access", job.target.path)?;
        let Stat { device, inode, mode: actual, .. } = file.stat().when("cannot stat", job.target.path)?;
        let wanted = self.unmasked_mode(&job.stat) & !self.umask(context);
        let is_final = !is_new || !self.settings.preserve.defers_mode() && wanted & OWNER == OWNER;
        let mode = (!is_final).then_some(wanted | actual & mode::SET_GROUP);
        Ok((Directory { source: job.stat, device, inode, is_new, mode }, file))
    }

    /// The mode that a new file is made with, before the mask.
    pub(super) fn unmasked_mode(&self, source: &Stat) -> u32 {
        match (self.settings.preserve.mode, source.is_directory()) {
            (ModeFrom::Mask, true) => mode::PERMISSIONS,
            (ModeFrom::Mask, false) => 0o666,
            (_, true) => source.mode & (mode::PERMISSIONS | mode::STICKY),
            (_, false) => source.mode & mode::PERMISSIONS,
        }
    }
}
