//! The descriptors that the shell holds for itself: copies to undo redirections with, the script, and the ends of
//! process substitutions. A script may claim any number, and then they move out of its way.

use crate::exec::Shell;
use sys::fd::{self, Fd, OFlags};
use sys::{Errno, file};
use text::bytes;

/// The target of a redirection that this process will never undo.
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
    substitutions: Vec<Fd>,
}

struct Saved {
    target: Fd,
    /// `None` if the target was closed.
    copy: Option<Fd>,
}

/// How far to undo redirections.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Descriptors {
    pub fn mark(&self) -> Mark {
        Mark(self.saved.len())
    }

    /// To be called before `target` is changed.
    pub fn save(&mut self, target: Fd) -> sys::Result<()> {
        self.vacate(target)?;
        let copy = match private_copy(target) {
            Err(Errno::BADF) => None,
            copy => Some(copy?),
        };
        self.saved.push(Saved { target, copy });
        Ok(())
    }

    /// Has a descriptor that was just opened closed when the redirections are undone.
    pub fn close_later(&mut self, target: Fd) {
        self.saved.push(Saved { target, copy: None });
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
    }

    /// Whether a number is the shell's own, and so not open as far as a script knows.
    pub fn is_private(&mut self, number: Fd) -> bool {
        number > fd::STDERR && self.private().any(|private| *private == number)
    }

    fn vacate(&mut self, number: Fd) -> sys::Result<()> {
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

/// Under a very low limit on descriptors, any free number has to do.
fn private_copy(original: Fd) -> sys::Result<Fd> {
    match fd::private_copy(original, fd::FIRST_PRIVATE) {
        Err(Errno::INVAL | Errno::MFILE) => fd::private_copy(original, fd::STDERR + 1),
        result => result,
    }
}

impl Shell {
    /// Undoes the redirections since a mark.
    pub fn restore_descriptors(&mut self, mark: Mark) {
        while self.descriptors.saved.len() > mark.0 {
            let Some(target) = self.descriptors.saved.last().map(|saved| saved.target) else { return };
            self.read_ahead.release();
            let _ = self.descriptors.vacate(target);
            match self.descriptors.saved.pop().and_then(|saved| saved.copy) {
                Some(copy) => drop(fd::move_to(copy, target)),
                None => fd::close(target),
            }
        }
    }

    /// A subshell undoes nothing of its parent's, and a copy that it held could keep a pipe open.
    pub(in crate::exec) fn forget_saved_descriptors(&mut self, before: Mark) {
        for saved in &mut self.descriptors.saved[..before.0] {
            saved.target = FORGOTTEN;
            saved.copy.take().into_iter().for_each(fd::close);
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

    /// Makes the redirections since a mark last.
    pub(in crate::exec) fn keep_descriptors(&mut self, mark: Mark) {
        self.descriptors.saved.drain(mark.0..).filter_map(|saved| saved.copy).for_each(fd::close);
    }
}
