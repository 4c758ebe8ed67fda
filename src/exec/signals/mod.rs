//! What each signal does to this shell, and acting on those that have come.
//!
//! A signal is caught only once something needs that, so that a short script makes no calls for it. The shell catches
//! the signals that it means to ignore for itself, since a program then gets the default without any undoing.

pub(super) mod init;
pub mod traps;

use crate::exec::Shell;
use crate::exec::profiler::TICK;
use crate::state::{Flow, Opt, Unwind};
use init::STOPS;
use sys::Status;
use sys::signal::{self, Disposition, Sender};
use sys::signal::{SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH};
use sys::signal::{SIGTSTP, SIGTTIN, SIGTTOU, SIGVTALRM, SIGXCPU, SIGXFSZ};
use traps::Trap;

/// Those that end the shell only after its EXIT trap.
const FATAL: [i32; 11] =
    [signal::SIGABRT, SIGHUP, SIGINT, SIGTERM, SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ, SIGVTALRM];
/// Those with which a terminal stops a process.
pub(super) const STOPPING: [i32; 3] = [SIGTSTP, SIGTTIN, SIGTTOU];

/// Sets of signals, a bit for each.
#[derive(Default)]
pub(super) struct Signals {
    /// Those of which it is known whether they were ignored at the start.
    examined: u64,
    ignored_at_start: u64,
    /// Those that the shell needs to hear of even without a trap.
    wanted: u64,
    /// Those that have a handler, or that only this process ignores.
    claimed: u64,
    /// Those that are ignored because this is a background subshell. A trap can still be set on them.
    muted: u64,
    /// Whether the children of this process get those back.
    are_children_unmuted: bool,
    /// Whether this process has made any child yet.
    has_children: bool,
}

const fn bit(signal: i32) -> u64 {
    1 << (signal - 1)
}

fn members(set: u64) -> impl Iterator<Item = i32> {
    (1..signal::COUNT as i32).filter(move |&signal| set & bit(signal) != 0)
}

impl Shell {
    /// Sets up the signals of a shell that has just started.
    pub fn claim_signals(&mut self) {
        self.want(&[SIGQUIT]);
        if self.is_interactive() {
            self.want(&FATAL);
            self.want(&[SIGWINCH, SIGCHLD]);
        }
        if self.is_init() {
            self.want(&[SIGCHLD, SIGHUP, SIGINT, SIGTERM]);
        }
    }

    pub(super) fn want(&mut self, signals: &[i32]) {
        for &signal in signals {
            if self.signals.wanted & bit(signal) == 0 {
                self.signals.wanted |= bit(signal);
                self.update_disposition(signal);
            }
        }
    }

    pub fn catch_fatal_signals(&mut self) {
        self.want(&FATAL);
    }

    /// To be called before a child is made. An interrupt must then wait to see what the child does with it.
    pub(super) fn prepare_for_children(&mut self) {
        self.read_ahead.share();
        if !std::mem::replace(&mut self.signals.has_children, true) {
            self.want(if self.forwards_stops() { &STOPS } else { &[SIGINT] });
            // While SIGCHLD is ignored, the kernel keeps no status to wait for.
            self.update_disposition(SIGCHLD);
        }
    }

    pub fn was_ignored_at_start(&mut self, signal: i32) -> bool {
        self.note_start(signal, self.signals.examined & bit(signal) == 0 && signal::is_ignored(signal));
        self.signals.ignored_at_start & bit(signal) != 0
    }

    fn note_start(&mut self, signal: i32, was_ignored: bool) {
        if was_ignored && signal != SIGCHLD {
            self.signals.ignored_at_start |= bit(signal) & !self.signals.examined;
        }
        self.signals.examined |= bit(signal);
    }

    /// To be called when the trap on a signal has been set or reset.
    fn follow_trap(&mut self, signal: i32) {
        self.signals.muted &= !bit(signal);
        self.update_disposition(signal);
        // One that was noted just before would now pass for untrapped, and end the shell.
        if signal != SIGCHLD && self.traps.is_ignored(Trap::of_signal(signal)) {
            signal::take(signal);
        }
    }

    /// Gives a signal the disposition that the traps and the shell's own needs call for.
    fn update_disposition(&mut self, signal: i32) {
        let (disposition, known_before) = (self.disposition_of(signal), self.signals.ignored_at_start);
        let was_ignored = signal::set_disposition(signal, disposition);
        self.note_start(signal, was_ignored);
        if self.signals.ignored_at_start != known_before {
            return self.update_disposition(signal);
        }
        let is_claimed = disposition != Disposition::Default;
        self.signals.claimed = self.signals.claimed & !bit(signal) | if is_claimed { bit(signal) } else { 0 };
    }

    fn disposition_of(&self, signal: i32) -> Disposition {
        let trap = Trap::of_signal(signal);
        let (is_wanted, is_muted) = (self.signals.wanted & bit(signal) != 0, self.signals.muted & bit(signal) != 0);
        match signal {
            SIGCHLD if is_wanted || self.traps.is_active(trap) => Disposition::Note,
            SIGCHLD => Disposition::Default,
            TICK if is_wanted => Disposition::Note,
            _ if self.traps.is_active(trap) => Disposition::Interrupt,
            _ if self.traps.is_ignored(trap) => Disposition::Ignore,
            _ if self.signals.ignored_at_start & bit(signal) != 0 => Disposition::Ignore,
            _ if is_muted && self.signals.are_children_unmuted => Disposition::Discard,
            _ if is_muted => Disposition::Ignore,
            _ if !is_wanted => Disposition::Default,
            SIGTSTP | SIGTTIN | SIGTTOU => Disposition::Ignore,
            SIGQUIT if self.is_init() => Disposition::Interrupt,
            _ if self.shrugs_off(signal) => Disposition::Note,
            _ => Disposition::Interrupt,
        }
    }

    /// Whether the shell goes on after a signal that it has caught and has no trap for.
    fn shrugs_off(&self, signal: i32) -> bool {
        match signal {
            SIGQUIT => self.fork_depth == 0,
            SIGTERM => self.fork_depth == 0 && self.is_on(Opt::Interactive),
            _ => !FATAL.contains(&signal),
        }
    }

    /// Gives a new subshell the dispositions that the shell was started with, but for ignoring traps.
    pub(super) fn release_signals(&mut self, kept: &[i32]) {
        self.signals.wanted &= kept.iter().fold(0, |set, &signal| set | bit(signal));
        self.signals.has_children = false;
        if std::mem::take(&mut self.signals.are_children_unmuted) {
            self.signals.muted = 0;
        }
        members(self.signals.claimed).for_each(|signal| self.update_disposition(signal));
    }

    /// Makes a background subshell deaf to the keyboard's signals.
    pub(super) fn mute_keyboard(&mut self) {
        for signal in [SIGINT, SIGQUIT] {
            self.signals.muted |= bit(signal);
            self.update_disposition(signal);
        }
    }

    /// Bash keeps a compound command in the background deaf, but not the programs that it starts.
    pub(super) fn unmute_children(&mut self) {
        self.signals.are_children_unmuted = true;
        members(self.signals.muted).for_each(|signal| self.update_disposition(signal));
    }

    /// A function or a builtin in the background is not deaf at all.
    pub(super) fn unmute_keyboard(&mut self) {
        if !self.signals.are_children_unmuted {
            members(self.signals.muted).for_each(|signal| self.follow_trap(signal));
        }
    }

    /// Acts on the signals that have come. To be called wherever a system call fails with `INTR`.
    #[cold]
    pub fn handle_signals(&mut self) -> Flow<()> {
        if signal::is_pending(TICK) && self.profiler.is_some() {
            signal::take(TICK);
            self.profile(|profiler, state| profiler.sample(state, 0));
        }
        // Traps wait for the end of a subshell, which an interrupt brings about if it may be long in coming.
        if self.is_in_place() {
            self.handle_fatal_signals();
            self.heed_own_signal()?;
            let ends_it = self.context.loop_depth > 0 || !self.traps.is_active(Trap::of_signal(SIGINT));
            return if ends_it && signal::is_pending(SIGINT) {
                Err(Unwind::Exit(Status::signalled(SIGINT)))
            } else {
                Ok(())
            };
        }
        signal::begin_taking();
        for signal in 1..signal::COUNT as i32 {
            let Some(sender) = signal::take(signal) else { continue };
            self.handle_signal(signal, sender).inspect_err(|_| signal::look_again())?;
        }
        Ok(())
    }

    fn handle_signal(&mut self, signal: i32, sender: Sender) -> Flow<()> {
        let trap = Trap::of_signal(signal);
        if signal == SIGCHLD {
            self.reap_children();
            while self.jobs.deaths_for_trap > 0 && !self.traps.is_running(trap) {
                self.jobs.deaths_for_trap -= 1;
                self.run_trap(trap)?;
            }
        } else if self.traps.is_active(trap) {
            self.run_trap(trap)?;
        } else if signal == SIGINT && self.is_interactive() {
            return Err(Unwind::AbandonAll(Status::signalled(SIGINT)));
        } else if signal == SIGTSTP && self.context.loop_depth > 0 {
            // A job has stopped, and the loops around it must not start the next.
            return Err(Unwind::Break(self.context.loop_depth, self.status));
        } else {
            self.handle_untrapped(signal, sender);
        }
        Ok(())
    }

    /// Acts on the signals that cannot wait for a foreground job to end.
    pub(super) fn handle_fatal_signals(&mut self) {
        for signal in FATAL.into_iter().chain([SIGQUIT]) {
            let is_stop = self.forwards_stops() && signal::is_pending_from_outside(signal);
            let can_wait = signal == SIGINT && (!self.is_init() && !is_stop || self.is_interactive());
            if !can_wait
                && self.pending_own_signal() != Some(signal)
                && !self.traps.is_active(Trap::of_signal(signal))
                && let Some(sender) = signal::take(signal)
            {
                self.handle_untrapped(signal, sender);
            }
        }
    }

    fn handle_untrapped(&mut self, signal: i32, sender: Sender) {
        self.forward_stop(signal, sender);
        if !self.is_init() && !self.shrugs_off(signal) {
            self.abandon_subshells_in_place();
            (self.context.defers_exit, self.traps.standing.skips_exit) = (true, false);
            self.run_exit_trap(self.status);
            if signal == SIGHUP && self.is_interactive() {
                self.hang_up_jobs();
            }
            self.finish_profile();
            self.leave();
            signal::die_by(signal);
        }
    }

    /// The first signal that has come and has a trap, or is an interrupt; these end the wait of `wait`.
    pub(super) fn interrupting_signal(&self) -> Option<i32> {
        let interrupts = |signal| match signal {
            SIGCHLD => self.is_posix() && self.jobs.deaths_for_trap > 0,
            TICK if self.profiler.is_some() => false,
            _ => {
                self.traps.is_active(Trap::of_signal(signal))
                    || signal == SIGINT && (!self.is_init() || self.is_on(Opt::Interactive))
            }
        };
        (1..signal::COUNT as i32).find(|&signal| signal::is_pending(signal) && interrupts(signal))
    }
}
