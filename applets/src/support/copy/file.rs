//! Making the copy of anything but a directory.

use super::attributes::Subject;
use super::{Copier, Job, Method, Overwrite, Way};
use crate::Environment;
use crate::context::{Caught, Context, Error, Explain, File, Follow, Input, Result, Stat, failure};
use crate::support::link::Link;
use crate::support::permissions::is_trusted;
use crate::support::place::{Place, are_same_file};
use crate::support::quoting;
use rustix::fd::AsFd;
use rustix::fs::{FileType, Mode, OFlags, ftruncate, mknodat};
use sys::Errno;
use sys::c_path;
use text::bytes;

/// The mode of a file that is yet to get its own.
const PRIVATE: u32 = 0o600;

impl Copier {
    pub(super) fn copy_file(&mut self, context: &mut Context, job: &Job<'_>, way: &Way) -> Result<()> {
        let lead = if self.settings.method == Method::Move { "copied " } else { "" };
        // A move names a further hard link only when it removes it.
        if self.settings.method != Method::Move {
            self.announce(context, lead, job, way.backup.as_ref())?;
        }
        if !self.link_to_first_copy(context, job)? {
            if self.settings.method == Method::Move {
                self.announce(context, lead, job, None)?;
            }
            self.make_file(context, job, way)?;
            self.note_first_copy(context, job)?;
        }
        if job.is_operand {
            self.note_made(job.target.path, Some(&job.stat));
        }
        Ok(())
    }

    /// Whether a source is copied by reading it.
    pub(super) fn has_contents(&self, job: &Job<'_>) -> bool {
        match job.stat.kind {
            FileType::RegularFile => true,
            FileType::Directory | FileType::Symlink => false,
            _ => self.settings.reads_special_files,
        }
    }

    fn make_file(&self, context: &mut Context, job: &Job<'_>, way: &Way) -> Result<()> {
        let Job { source, target, .. } = job;
        let is_forced = self.settings.is_forced;
        match self.settings.method {
            Method::HardLink => {
                self.make_hard_link(context, job, is_forced || self.settings.overwrite == Overwrite::Ask)
            }
            Method::SymbolicLink => self.make_symbolic_link(context, job),
            _ if self.has_contents(job) => self.copy_regular(context, job, way),
            _ if job.stat.kind == FileType::Symlink => {
                let text = context
                    .read_link_at(source.directory, source.name)
                    .when("cannot read symbolic link", source.path)?;
                Link::Symbolic(&text)
                    .place(context, target, is_forced)
                    .when("cannot create symbolic link", target.path)?;
                self.set_attributes(context, &job.stat, &Subject::Named(*target), None)
            }
            _ => {
                let (initial, last) = self.modes(context, job);
                let failure =
                    if job.stat.kind == FileType::Fifo { "cannot create fifo" } else { "cannot create special file" };
                mknodat(
                    target.directory,
                    c_path(target.name),
                    job.stat.kind,
                    Mode::from_raw_mode(initial),
                    job.stat.special_device,
                )
                .when(failure, target.path)?;
                self.set_attributes(context, &job.stat, &Subject::Named(*target), last)
            }
        }
    }

    fn make_symbolic_link(&self, context: &mut Context, job: &Job<'_>) -> Result<()> {
        if !job.source.path.starts_with(b"/")
            && let parent @ Some(_) = job.target.look_at_parent(context)?
            && !are_same_file(parent, Place::operand(b".").look(context, Follow::Yes)?)
        {
            let reason = ": can make relative symbolic links only in current directory";
            return Err(failure!(quoting::if_needed(job.target.path), reason));
        }
        let made = Link::Symbolic(job.source.path).place(context, &job.target, self.settings.is_forced);
        made.explain(&|| bytes!("cannot create symbolic link ", job.names_reversed(" to ")))?;
        self.set_attributes(context, &Stat { kind: FileType::Symlink, ..job.stat }, &Subject::Named(job.target), None)
    }

    /// The mode that a new file is made with, and the one that it gets in the end if that is another.
    fn modes(&self, context: &Context, job: &Job<'_>) -> (u32, Option<u32>) {
        let bits = self.unmasked_mode(&job.stat);
        if self.settings.preserve.defers_mode() { (PRIVATE, Some(bits & !self.umask(context))) } else { (bits, None) }
    }

    fn copy_regular(&self, context: &mut Context, job: &Job<'_>, way: &Way) -> Result<()> {
        let source = job.source.open(context, OFlags::RDONLY, job.follow);
        let source = source.explain(&|| bytes!("cannot open ", quoting::name(job.source.path), " for reading"))?;
        let stat = source.stat().when("cannot fstat", job.source.path)?;
        if !stat.is_same_file(&job.stat) || stat.kind != job.stat.kind {
            return Err(replaced(job.source.path));
        }
        let (job, mut source) = (&Job { stat, ..*job }, Input::from(source));
        let existing = if way.existing.is_some() { self.open_existing(context, job)? } else { None };
        let (copy, is_regular, mode) = match existing {
            Some((file, is_regular)) => (file, is_regular, None),
            None => (self.create(context, job)?, true, self.modes(context, job).1),
        };
        if !self.settings.omits_contents {
            self.copy_contents(context, job, &mut source, &copy, is_regular)?;
        }
        let source = if self.settings.preserve.defers_mode() { Some(source.descriptor(context)?) } else { None };
        self.set_attributes(
            context,
            &stat,
            &Subject::Open { file: copy.as_fd(), path: job.target.path, source },
            mode,
        )?;
        copy.close().when("failed to close", job.target.path)
    }

    /// Opens and empties the file at the target, and tells whether it is regular. There is none if it had to go.
    fn open_existing(&self, context: &mut Context, job: &Job<'_>) -> Result<Option<(File, bool)>> {
        let opened =
            match job.target.open(context, OFlags::WRONLY, if job.is_operand { Follow::Yes } else { Follow::No }) {
                Err(error) if error.errno() == Some(Errno::LOOP) && !job.is_operand => {
                    open_through_trusted_link(context, &job.target)
                }
                opened => opened,
            };
        let file = match opened {
            Err(error) if error.errno() == Some(Errno::NOENT) => return Ok(None),
            Err(error) if !error.is_fatal() && self.settings.is_forced => {
                return self.remove_target(context, job).map(|()| None);
            }
            opened => opened.when("cannot create regular file", job.target.path)?,
        };
        // It is emptied only once it is known not to be the source, whatever has been renamed meanwhile.
        let stat = file.stat().when("cannot fstat", job.target.path)?;
        if stat.is_same_file(&job.stat) {
            return Err(failure!(job.names(" and "), " are the same file"));
        }
        if stat.is_regular() && !self.settings.omits_contents {
            ftruncate(&file, 0).when("cannot create regular file", job.target.path)?;
        }
        Ok(Some((file, stat.is_regular())))
    }

    fn create(&self, context: &mut Context, job: &Job<'_>) -> Result<File> {
        let Place { directory, name, path } = job.target;
        let (flags, mode) = (OFlags::WRONLY | OFlags::CREATE, self.modes(context, job).0);
        let created = match context.open_at(directory, name, flags | OFlags::EXCL, mode).caught()? {
            Err(Errno::EXIST) if context.read_link_at(directory, name).caught()?.is_ok() => {
                if !job.is_operand || context.exported(b"POSIXLY_CORRECT").is_none() {
                    return Err(failure!("not writing through dangling symlink ", quoting::name(path)));
                }
                context.open_at(directory, name, flags, mode).caught()?
            }
            Err(Errno::ISDIR) if name.ends_with(b"/") => Err(Errno::NOTDIR),
            created => created,
        };
        created.when("cannot create regular file", path)
    }
}

/// Within a tree, a link that someone else has put in the way must not choose the file that is overwritten.
fn open_through_trusted_link(context: &mut Context, place: &Place<'_>) -> Result<File> {
    let link = place.open(context, OFlags::PATH, Follow::No)?;
    if !is_trusted(link.stat()?.user) {
        return Err(failure!("not writing through another user's symlink ", quoting::name(place.path)));
    }
    let text = context.read_link_at(link.as_fd(), b"")?;
    context.open_at(place.directory, &text, OFlags::WRONLY, 0)
}

pub fn replaced(path: &[u8]) -> Error {
    failure!("skipping file ", quoting::name(path), ", as it was replaced while being copied")
}
