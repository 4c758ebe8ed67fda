//! Running a utility in its caller's process, so that nothing but the time shows it.
//!
//! The utility runs for as long as it does not have to wait, stays within its [`Allowance`], and looks at no path that
//! means something else in another process. At the first step that is not so, it needs a process:
//!
//! - If it has had no effect yet, it is dropped, and the caller starts it as a program.
//! - Otherwise the caller forks. The child goes on from that step, and the utility in the parent ends by
//!   [`Error::exit`], with every further effect refused.

use super::{BLOCK, Context, Error, Result};
use rustix::fd::BorrowedFd;
use sys::allowance::Allowance;
use sys::fd::{self, Fd};
use sys::probe::{self, Probe};
use sys::signal::{self, Origin, SIGINT, SIGPIPE, SIGXFSZ};
use sys::{Status, process};

/// Reading more than this would outlast the allowance.
const LARGEST_INPUT: i64 = 256 * 1024;

/// How a utility that began in its caller's process has ended there.
pub enum Ending {
    /// With its output, if the caller captures that.
    Finished(Status, Vec<u8>),
    /// It has had no effect, and is to be started as a program.
    NotStarted,
    /// It goes on in the process that [`Surroundings::fork`](super::Surroundings::fork) made.
    Forked,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ownership {
    /// The process was started as the utility.
    Own,
    /// It is the caller's, and the utility could still be started anew.
    Fresh,
    /// It is the caller's, and the utility has had an effect.
    Committed,
    /// It was forked for the rest of the utility.
    Forked,
    /// It is the caller's, and the utility is on its way out, to be started anew.
    Dropped,
    /// It is the caller's, and the utility is on its way out, since it goes on in a child.
    HandedOver,
}

pub(super) struct Sharing {
    pub ownership: Ownership,
    allowance: Option<Allowance>,
    /// Whether standard output stays in its buffer, for the caller.
    pub is_captured: bool,
}

impl Sharing {
    pub const NONE: Self = Self { ownership: Ownership::Own, allowance: None, is_captured: false };

    #[inline]
    pub fn is_on(&self) -> bool {
        self.allowance.is_some()
    }
}

impl Context<'_> {
    pub(crate) fn share_process(&mut self, is_restartable: bool) {
        let ownership = if is_restartable { Ownership::Fresh } else { Ownership::Committed };
        self.sharing = Sharing {
            ownership,
            allowance: Some(Allowance::from_now()),
            is_captured: self.surroundings.captures_output(),
        };
    }

    /// Ends a run that [`Self::share_process`] began. In a process that was forked for it, this does not return.
    pub(crate) fn finish_sharing(mut self, result: Result<()>) -> Ending {
        let status = self.finish(result);
        let _ = self.heed_signals();
        match self.sharing.ownership {
            Ownership::Own | Ownership::Forked => process::exit(status),
            Ownership::Fresh | Ownership::Committed => Ending::Finished(status, std::mem::take(self.buffer())),
            Ownership::Dropped => Ending::NotStarted,
            Ownership::HandedOver => Ending::Forked,
        }
    }

    pub(crate) fn is_builtin(&self) -> bool {
        self.surroundings.is_builtin()
    }

    /// Waits, as the last thing that a utility does. A builtin leaves that to the shell, and needs no process for it.
    pub(crate) fn end_by_sleeping(&mut self, time: std::time::Duration) -> Result<()> {
        if self.is_builtin() {
            self.surroundings.sleep_afterwards(time);
            return Ok(());
        }
        self.need_process().map(|()| std::thread::sleep(time))
    }

    /// Makes sure that the utility has a process to itself from here on.
    pub(crate) fn need_process(&mut self) -> Result<()> {
        self.sharing.ownership = match self.sharing.ownership {
            Ownership::Own | Ownership::Forked => return Ok(()),
            Ownership::Committed if self.surroundings.fork() => {
                self.sharing = Sharing { ownership: Ownership::Forked, ..Sharing::NONE };
                process::pose_as_program(self.name());
                return Ok(());
            }
            Ownership::Committed | Ownership::HandedOver => Ownership::HandedOver,
            Ownership::Fresh | Ownership::Dropped => Ownership::Dropped,
        };
        Err(Error::exit(Status::FAILURE))
    }

    /// Comes before any effect outside the process. A restartable utility calls it for those that it has directly.
    #[inline]
    pub(crate) fn commit(&mut self) -> Result<()> {
        match self.sharing.ownership {
            Ownership::Fresh => self.sharing.ownership = Ownership::Committed,
            Ownership::Dropped | Ownership::HandedOver => return self.need_process(),
            _ => {}
        }
        Ok(())
    }

    /// Lets the caller act on signals, and gives work that has run long or grown large its process.
    #[inline]
    pub(crate) fn checkpoint(&mut self) -> Result<()> {
        if self.sharing.is_on() || signal::any_pending() { self.check_progress() } else { Ok(()) }
    }

    #[inline(never)]
    fn check_progress(&mut self) -> Result<()> {
        self.heed_signals()?;
        let has_left = matches!(self.sharing.ownership, Ownership::Dropped | Ownership::HandedOver);
        if has_left || self.sharing.allowance.is_some_and(Allowance::is_used_up) { self.need_process() } else { Ok(()) }
    }

    /// A signal that would have ended the utility's process ends one that is made for the purpose.
    pub(super) fn heed_signals(&mut self) -> Result<()> {
        if !signal::any_pending() || matches!(self.sharing.ownership, Ownership::Dropped | Ownership::HandedOver) {
            return Ok(());
        }
        let own = [SIGPIPE, SIGXFSZ].into_iter().find(|&own| signal::origin(own) == Some(Origin::Itself));
        let is_interrupted = self.sharing.is_on() && signal::origin(SIGINT) == Some(Origin::Kernel);
        let Some(fatal) = own.inspect(|&own| _ = signal::take_origin(own)).or(is_interrupted.then_some(SIGINT)) else {
            self.surroundings.heed_signals();
            return Ok(());
        };
        self.commit().and_then(|()| self.need_process())?;
        signal::die_by(fatal)
    }

    /// Comes before a path is used. Gives what is there, if that had to be found out.
    pub(super) fn guard_path(
        &mut self,
        directory: BorrowedFd<'_>,
        path: &[u8],
        follows: bool,
    ) -> Result<Option<sys::Result<probe::Stat>>> {
        if !self.sharing.is_on() {
            return Ok(None);
        }
        self.check_progress()?;
        match self.sharing.is_on().then(|| probe::probe(directory, path, follows)) {
            Some(Probe::Found(file)) => Ok(Some(Ok(file))),
            Some(Probe::Failed(errno)) => Ok(Some(Err(errno))),
            Some(Probe::DependsOnProcess) | None => self.need_process().map(|()| None),
        }
    }

    /// Comes before the first read of a descriptor that others hold too.
    pub(super) fn guard_input(&mut self, input: Fd) -> Result<()> {
        if !self.sharing.is_on() {
            return Ok(());
        }
        let is_small = |file: probe::Stat| {
            probe::opens_at_once(&file) && !probe::may_be_in_proc(&file) && file.st_size <= LARGEST_INPUT
        };
        if !fd::has_lost_writers(input) && !rustix::fs::fstat(fd::borrow(input)).is_ok_and(is_small) {
            self.need_process()?;
        }
        self.commit()
    }

    /// Comes before a write, and says how much of it cannot make the caller wait.
    pub(super) fn guard_output(&mut self, output: Fd, count: usize) -> Result<usize> {
        let piece = if count > fd::SMALLEST_PIPE && !fd::is_file(output) { fd::SMALLEST_PIPE } else { count };
        // Where so much comes at once, more is likely to follow.
        let is_large = self.sharing.ownership == Ownership::Fresh && count >= BLOCK / 2;
        if is_large || !fd::is_ready_to_write(output, piece) {
            self.need_process()?;
        }
        self.commit().map(|()| piece)
    }
}
