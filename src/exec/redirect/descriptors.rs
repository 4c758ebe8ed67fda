//! The descriptors that the shell holds for itself: copies to undo redirections with, the script, and the ends of
//! process substitutions. A script may claim any number, and then they move out of its way.

use super::capture::Capture;
use crate::exec::Shell;
use sys::fd::{self, Fd, OFlags};
use sys::{Errno, file};
use text::bytes;

/// The target of a redirection that this process will never undo, or has not made yet.
const FORGOTTEN: Fd = -1;

#[derive(Default)]
pub(in crate::exec) struct Descriptors {
    saved: Vec<Saved>,
    /// The script that is being read.
    pub script: Option<Fd>,
    /// The terminal, under job control.
    pub terminal: Option<Fd>,
    /// Where subshells leave their part of a profile.
    pub profile: Option<Fd>,
    /// Standard error as it was at the start, for the report of a profile.
    pub report: Option<Fd>,
    /// The working directories that subshells in place have left, outermost first.
    pub directories: Vec<Fd>,
    /// The reading ends of the pipes that members in place write, outermost first.
    pub pipes: Vec<Fd>,
    /// The output of each `${ commands; }` that is running, outermost first.
    pub captures: Vec<Capture>,
    substitutions: Vec<Fd>,
    /// A bit for each low number whose file this process has opened for reading, and has not passed to a child since.
    unshared: u64,
    /// Whether `script` is a parent's, which this process will not read.
    is_script_inherited: bool,
}

struct Saved {
    target: Fd,
    /// `None` if the target was closed.
    copy: Option<Fd>,
    was_unshared: bool,
}

/// How far to undo redirections.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Mark {
    /// The mark before the last redirection that this one leaves in force.
    pub(super) fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    pub(in crate::exec) fn is_after(self, other: Self) -> bool {
        self.0 > other.0
    }
}

impl Descriptors {
    pub fn mark(&self) -> Mark {
        Mark(self.saved.len())
    }

    /// Notes how to undo the change of `target` that is to follow.
    pub fn save(&mut self, target: Fd) -> sys::Result<()> {
        self.vacate(target)?;
        let copy = copy_if_open(target)?;
        let was_unshared = self.is_unshared(target);
        self.set_unshared(target, false);
        self.saved.push(Saved { target, copy, was_unshared });
        Ok(())
    }

    /// Has a descriptor that was just opened closed when the redirections are undone.
    pub fn close_later(&mut self, target: Fd) {
        self.set_unshared(target, false);
        self.saved.push(Saved { target, copy: None, was_unshared: false });
    }

    pub fn is_unshared(&self, number: Fd) -> bool {
        self.unshared & bit(number) != 0
    }

    pub fn set_unshared(&mut self, number: Fd, is_unshared: bool) {
        self.unshared = self.unshared & !bit(number) | if is_unshared { bit(number) } else { 0 };
    }

    /// The descriptors that are unshared, and have been opened since a mark.
    pub fn unshared_since(&self, mark: Mark) -> Vec<Fd> {
        self.saved[mark.0..].iter().map(|saved| saved.target).filter(|&target| self.is_unshared(target)).collect()
    }

    /// Notes that a child is about to get every descriptor.
    pub fn share(&mut self) {
        self.unshared = 0;
        self.saved.iter_mut().for_each(|saved| saved.was_unshared = false);
    }

    pub fn enter_child(&mut self) {
        self.is_script_inherited = true;
        self.report.take().into_iter().for_each(fd::close);
    }

    /// Undoes the latest redirection since a mark. False if there is none.
    fn undo_one(&mut self, mark: Mark) -> bool {
        let Some(target) = self.saved.get(mark.0..).and_then(<[_]>::last).map(|saved| saved.target) else {
            return false;
        };
        let _ = self.vacate(target);
        let Some(Saved { copy, was_unshared, .. }) = self.saved.pop() else { return false };
        self.set_unshared(target, was_unshared);
        match copy {
            Some(copy) => drop(fd::move_to(copy, target)),
            None => fd::close(target),
        }
        true
    }

    /// A subshell undoes nothing of its parent's, and a copy that it held could keep a pipe open.
    pub fn forget_before(&mut self, mark: Mark) {
        for saved in &mut self.saved[..mark.0] {
            saved.target = FORGOTTEN;
            saved.copy.take().into_iter().for_each(fd::close);
        }
    }

    /// Makes the redirections since a mark last.
    pub fn keep_since(&mut self, mark: Mark) {
        self.saved.drain(mark.0..).filter_map(|saved| saved.copy).for_each(fd::close);
    }

    fn private(&mut self) -> impl Iterator<Item = &mut Fd> {
        self.saved
            .iter_mut()
            .filter_map(|saved| saved.copy.as_mut())
            .chain(&mut self.script)
            .chain(&mut self.terminal)
            .chain(&mut self.profile)
            .chain(&mut self.report)
            .chain(&mut self.directories)
            .chain(&mut self.pipes)
            .chain(self.captures.iter_mut().filter_map(|capture| capture.file.as_mut()))
    }

    /// Closes what `execve` would, for a process that is to be a utility.
    pub fn close_private(&mut self) {
        self.private().for_each(|private| fd::close(*private));
    }

    /// Whether a number is the shell's own, and so not open as far as a script knows.
    pub fn is_private(&mut self, number: Fd) -> bool {
        number > fd::STDERR && self.private().any(|private| *private == number)
    }

    fn vacate(&mut self, number: Fd) -> sys::Result<()> {
        self.script.take_if(|script| *script == number && self.is_script_inherited);
        if let Some(private) = self.private().find(|private| **private == number) {
            *private = private_copy(number)?;
            fd::close(number);
        }
        Ok(())
    }

    pub fn is_redirected_since(&self, mark: Mark, target: Fd) -> bool {
        self.saved[mark.0..].iter().any(|saved| saved.target == target)
    }

    /// Makes `output` what standard output was at a mark: now, or once the redirections since then are undone.
    pub fn replace_original_output(&mut self, mark: Mark, output: Fd) -> sys::Result<()> {
        let Some(saved) = self.saved[mark.0..].iter_mut().find(|saved| saved.target == fd::STDOUT) else {
            return fd::move_to(output, fd::STDOUT);
        };
        saved.copy.take().into_iter().for_each(fd::close);
        saved.copy = Some(private_copy(output)?);
        fd::close(output);
        Ok(())
    }

    /// Keeps a place among the redirections for that of a capture, which may be made later or never.
    pub(super) fn begin_capture(&mut self) {
        self.saved.push(Saved { target: FORGOTTEN, copy: None, was_unshared: false });
        self.captures.push(Capture { mark: self.mark(), output: Vec::new(), file: None });
    }

    /// Redirects standard output to a file, as if that had been done when the capture with this mark began.
    pub(super) fn redirect_capture(&mut self, mark: Mark, file: Fd) -> sys::Result<()> {
        let output = private_copy(file)?;
        let original = match self.saved[mark.0..].iter_mut().find(|saved| saved.target == fd::STDOUT) {
            Some(later) => later.copy.replace(output),
            None => {
                let original = copy_if_open(fd::STDOUT).inspect_err(|_| fd::close(output))?;
                fd::move_to(output, fd::STDOUT)?;
                original
            }
        };
        self.saved[mark.previous().0] = Saved { target: fd::STDOUT, copy: original, was_unshared: false };
        Ok(())
    }

    /// Whether the end of the capture with this mark has any redirection to undo.
    pub(super) fn has_changed_since_capture(&self, mark: Mark) -> bool {
        self.saved[mark.previous().0..].iter().any(|saved| saved.target != FORGOTTEN)
    }

    pub fn save_directory(&mut self) -> sys::Result<()> {
        let opened = fd::open(b".", OFlags::PATH | OFlags::CLOEXEC)?;
        let copy = private_copy(opened);
        fd::close(opened);
        copy.map(|copy| self.directories.push(copy))
    }

    pub fn add_substitution(&mut self, end: Fd) {
        self.substitutions.push(end);
    }

    pub fn substitutions(&self) -> &[Fd] {
        &self.substitutions
    }

    #[inline(always)]
    pub fn substitution_count(&self) -> usize {
        self.substitutions.len()
    }

    /// Closes the process substitutions after the first `kept`.
    #[inline(always)]
    pub fn close_substitutions(&mut self, kept: usize) {
        if self.substitutions.len() > kept {
            self.close_later_substitutions(kept);
        }
    }

    #[cold]
    fn close_later_substitutions(&mut self, kept: usize) {
        self.substitutions.drain(kept..).for_each(fd::close);
    }
}

fn bit(number: Fd) -> u64 {
    1u64.checked_shl(number as u32).unwrap_or(0)
}

fn copy_if_open(original: Fd) -> sys::Result<Option<Fd>> {
    match private_copy(original) {
        Err(Errno::BADF) => Ok(None),
        copy => copy.map(Some),
    }
}

/// Under a very low limit on descriptors, any free number has to do.
pub(super) fn private_copy(original: Fd) -> sys::Result<Fd> {
    match fd::private_copy(original, fd::FIRST_PRIVATE) {
        Err(Errno::INVAL | Errno::MFILE) => fd::private_copy(original, fd::STDERR + 1),
        result => result,
    }
}

impl Shell {
    /// Undoes the redirections since a mark.
    #[inline]
    pub fn restore_descriptors(&mut self, mark: Mark) {
        if self.descriptors.saved.len() > mark.0 {
            self.read_ahead.release();
            while self.descriptors.undo_one(mark) {}
        }
    }

    pub(in crate::exec) fn return_to_saved_directory(&mut self) {
        let Some(directory) = self.descriptors.directories.pop() else { return };
        // Going on elsewhere could do any harm.
        if let Err(errno) = file::enter_open_directory(directory) {
            self.error(&bytes!("cannot return to the working directory: ", errno));
            sys::process::exit(sys::Status::FAILURE);
        }
        fd::close(directory);
    }
}
