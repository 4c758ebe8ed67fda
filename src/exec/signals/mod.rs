//! Signals and traps.
//!
//! A handler only notes its signal. The shell acts on the notes in two ways:
//!
//! - [`Shell::handle_signals`] acts on all, and so runs traps. It is called between commands, before a failure has its
//!   consequences, and where Bash runs traps in the middle of a builtin.
//! - [`Shell::handle_urgent_signals`] acts only on those that cannot wait for a command to end: it ends the shell, or
//!   does the work of process 1. It is called wherever the shell waits.
//!
//! [`dispositions`] decides which signals are caught at all, [`traps`] holds the commands to run, [`blocking`] has the
//! calls that a signal may interrupt, and [`init`] is the shell's side of being process 1.

pub(super) mod blocking;
pub(super) mod dispositions;
mod init;
pub mod traps;

use crate::exec::Shell;
use crate::exec::profiler::TICK;
use crate::state::{Flow, Opt, Unwind};
use dispositions::Role;
use sys::Status;
use sys::signal::{self, Origin, SIGABRT, SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, Set};
use sys::signal::{SIGTSTP, SIGTTIN, SIGTTOU, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ};
use traps::Trap;

/// The signals that end the shell only after its EXIT trap.
const FATAL: Set =
    Set::of(&[SIGABRT, SIGHUP, SIGINT, SIGTERM, SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ, SIGVTALRM]);
/// The signals with which a terminal stops a process.
pub(super) const STOPPING: Set = Set::of(&[SIGTSTP, SIGTTIN, SIGTTOU]);

impl Shell {
    /// Sets up the signals of a shell that has just started.
    pub fn claim_signals(&mut self) {
        let role = if self.is_interactive() { Role::Interactive } else { Role::Script };
        self.signals.start(role, self.is_init(), &self.traps);
        if self.is_init() && !self.is_on(Opt::Exact) {
            self.become_init();
        }
    }

    #[inline]
    pub(super) fn want(&mut self, signals: Set) {
        self.signals.want(signals, &self.traps);
    }

    pub fn catch_fatal_signals(&mut self) {
        self.want(FATAL);
    }

    pub fn was_ignored_at_start(&mut self, signal: i32) -> bool {
        self.signals.was_ignored_at_start(signal)
    }

    /// Acts on the signals that have come.
    #[cold]
    pub fn handle_signals(&mut self) -> Flow<()> {
        if self.profiler.is_some() && signal::take_origin(TICK).is_some() {
            self.profile(|profiler, state| profiler.sample(state, 0));
        }
        if self.is_in_place() {
            return self.handle_signals_in_place();
        }
        signal::take_each(|signal, origin| self.handle_signal(signal, origin))
    }

    /// [`Self::handle_signals`], if any has come.
    #[inline(always)]
    pub(crate) fn heed_signals(&mut self) -> Flow<()> {
        if signal::any_pending() { self.handle_signals() } else { Ok(()) }
    }

    fn handle_signal(&mut self, signal: i32, origin: Origin) -> Flow<()> {
        let trap = Trap::of_signal(signal);
        if signal == SIGCHLD {
            self.reap_children();
            while self.jobs.deaths_for_trap > 0 && !self.traps.is_running(trap) {
                self.jobs.deaths_for_trap -= 1;
                self.run_trap(trap)?;
            }
        } else if self.traps.is_active(trap) {
            self.note_trapped(signal, origin);
            self.run_trap(trap)?;
        } else if signal == SIGINT && self.is_interactive() {
            return Err(Unwind::AbandonAll(Status::signalled(SIGINT)));
        } else if signal == SIGTSTP && origin == Origin::Itself && self.context.loop_depth > 0 {
            // A job has stopped, and the loops around it must not start the next.
            return Err(Unwind::Break(self.context.loop_depth, self.status));
        } else {
            self.handle_untrapped(signal, origin);
        }
        Ok(())
    }

    /// Acts on the signals that cannot wait for a foreground job to end. Their traps can.
    #[inline]
    pub(super) fn handle_urgent_signals(&mut self) {
        if signal::any_pending() {
            self.take_urgent_signals();
        }
    }

    #[cold]
    fn take_urgent_signals(&mut self) {
        if self.is_init() && signal::is_pending(SIGCHLD) {
            self.reap_children();
        }
        while let Some(signal) = self.urgent_signal() {
            signal::take_origin(signal).inspect(|&origin| self.handle_untrapped(signal, origin));
        }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn urgent_signal(&self) -> Option<i32> {
        let is_urgent = |signal, origin: Origin| match signal {
            _ if self.traps.is_active(Trap::of_signal(signal)) || self.subshell_signal() == Some(signal) => false,
            // The shell heeds the keyboard's interrupt only if the job does.
            SIGINT => !self.is_interactive() && (origin == Origin::Relay || self.is_init() && origin != Origin::Kernel),
            _ => FATAL.has(signal) || signal == SIGQUIT || self.init.is_some() && origin.is_outside(),
        };
        signal::pending().find(|&signal| signal::origin(signal).is_some_and(|origin| is_urgent(signal, origin)))
    }

    fn handle_untrapped(&mut self, signal: i32, origin: Origin) {
        let is_from_keyboard = signal == SIGINT && origin == Origin::Kernel;
        if self.init.is_some() || self.is_init() && !is_from_keyboard {
            self.receive_as_init(signal, origin);
        } else if origin == Origin::Relay && signal == SIGQUIT {
            self.die_by(SIGTERM);
        } else if !self.signals.survives(signal) {
            self.die_by(signal);
        }
    }

    fn die_by(&mut self, signal: i32) -> ! {
        self.undo_subshells_in_place();
        (self.context.defers_exit, self.traps.standing.skips_exit) = (true, false);
        self.run_exit_trap(self.status);
        if signal == SIGHUP && self.is_interactive() {
            self.jobs.hang_up();
        }
        self.finish_process();
        signal::die_by(signal)
    }

    /// The first signal that has come and has a trap, or is an interrupt; these end the wait of a builtin.
    pub(super) fn interrupting_signal(&self) -> Option<i32> {
        signal::pending().find(|&signal| match signal {
            SIGCHLD => self.is_posix() && self.jobs.deaths_for_trap > 0,
            TICK if self.profiler.is_some() => false,
            _ => {
                self.traps.is_active(Trap::of_signal(signal))
                    || signal == SIGINT && self.urgent_signal() != Some(SIGINT)
            }
        })
    }
}
