//! Where a subshell that is in place gets its process.
//!
//! Each guard stands in the code that has the effect, after names, references and links are resolved, so that no other
//! way to the same effect gets past it. What needs no guard is in [`Snapshot`](crate::state::Snapshot).
//!
//! The same guards give `${ commands; }` a file for its output, which it keeps in memory until then.

use crate::exec::Shell;
use crate::state::Flow;
use sys::fd;
use sys::probe::{self, Probe};
use sys::signal::{self, Origin, SIGINT, SIGPIPE, SIGXFSZ, Set};

/// The signals that a write can bring upon the writer.
pub(super) const OWN_SIGNALS: Set = Set::of(&[SIGPIPE, SIGXFSZ]);

impl Shell {
    /// Ends each command that runs in place.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(in crate::exec) fn guard_progress(&mut self) -> Flow<()> {
        if self.has_handed_over() || self.has_deferred_effects() {
            return self.need_process();
        }
        let is_due = self.in_place.first().is_some_and(|outermost| outermost.allowance.is_used_up());
        // One at a time, or deep recursion would make a process of every level.
        if is_due { self.fork_all_but(self.in_place.len() - 1) } else { Ok(()) }
    }

    /// Comes before a path is looked at. `/proc/self` and `/dev/stdout` are another thing in another process.
    #[inline]
    pub(crate) fn guard_path(&mut self, path: &[u8]) -> Flow<()> {
        self.guard_probe(path, |_| true)
    }

    /// Comes before a file is opened, which may also wait for another process.
    #[inline]
    pub(in crate::exec) fn guard_opening(&mut self, path: &[u8]) -> Flow<()> {
        self.guard_probe(path, probe::opens_at_once)
    }

    #[inline]
    fn guard_probe(&mut self, path: &[u8], is_fit: fn(&probe::Stat) -> bool) -> Flow<()> {
        let is_safe = || match probe::probe(probe::CWD, path, true) {
            Probe::Found(file) => is_fit(&file),
            // The shell itself gives a meaning to the names of descriptors.
            Probe::Failed(_) => fd::named_by(path).is_none(),
            Probe::DependsOnProcess => false,
        };
        if !self.is_guarded() || !self.has_handed_over() && is_safe() { Ok(()) } else { self.need_process() }
    }

    /// Comes before the working directory changes.
    pub(crate) fn guard_directory(&mut self, path: &[u8]) -> Flow<()> {
        self.guard_path(path)?;
        let Some(innermost) = self.in_place.last_mut() else { return Ok(()) };
        innermost.has_left_directory = innermost.has_left_directory || self.descriptors.save_directory().is_ok();
        if innermost.has_left_directory { Ok(()) } else { self.need_process() }
    }

    /// A signal is the shell's, and its trap waits for the subshell, unless a process would have had it too or instead.
    pub(in crate::exec) fn handle_signals_in_place(&mut self) -> Flow<()> {
        self.handle_urgent_signals();
        self.end_subshell_by_own_signal()?;
        if signal::origin(SIGINT) == Some(Origin::Kernel) {
            self.need_process()?;
            signal::die_by(SIGINT);
        }
        Ok(())
    }

    /// A signal that has come, and is meant for a subshell in place alone.
    pub(in crate::exec) fn subshell_signal(&self) -> Option<i32> {
        [SIGPIPE, SIGXFSZ].into_iter().find(|&own| self.is_in_place() && signal::origin(own) == Some(Origin::Itself))
    }

    /// Ends the subshell by any such signal, in a process made for the purpose.
    pub(in crate::exec) fn end_subshell_by_own_signal(&mut self) -> Flow<()> {
        let Some(own) = self.subshell_signal() else { return Ok(()) };
        signal::take_origin(own);
        self.need_process()?;
        signal::die_by(own)
    }
}
