//! What each signal does to this shell.
//!
//! A signal is caught only once something needs that, so that a short script makes no calls for it. The shell catches
//! the signals that it means to ignore for itself, since a program then gets the default without any undoing.

use super::traps::{Trap, Traps};
use super::{FATAL, STOPPING};
use crate::exec::profiler::TICK;
use sys::signal::{self, Disposition, SIGCHLD, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, Set};

/// What a process is, as far as signals go.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::exec) enum Role {
    #[default]
    Script,
    Interactive,
    Subshell,
}

#[derive(Default)]
pub(in crate::exec) struct Signals {
    role: Role,
    is_init: bool,
    /// The signals of which it is known whether they were ignored at the start.
    examined: Set,
    ignored_at_start: Set,
    /// The signals that the shell needs to hear of even without a trap.
    wanted: Set,
    /// The signals that have a handler, or that only this process ignores.
    claimed: Set,
    /// The signals that are ignored because this is a background subshell. A trap can still be set on them.
    muted: Set,
    /// Whether the children of this process get those back.
    are_children_unmuted: bool,
    has_children: bool,
}

impl Signals {
    /// Sets up the signals of a shell that has just started.
    pub fn start(&mut self, role: Role, is_init: bool, traps: &Traps) {
        (self.role, self.is_init) = (role, is_init);
        self.want(Set::of(&[SIGQUIT]), traps);
        if role == Role::Interactive {
            self.want(FATAL, traps);
            self.want(Set::of(&[SIGWINCH, SIGCHLD]), traps);
        }
        if is_init {
            self.want(Set::of(&[SIGCHLD, SIGINT]), traps);
        }
    }

    /// Catches signals even where they have no trap.
    #[inline]
    pub fn want(&mut self, signals: Set, traps: &Traps) {
        let new = Set(signals.0 & !self.wanted.0);
        if new != Set::default() {
            self.wanted.0 |= new.0;
            self.update_all(new, traps);
        }
    }

    /// With a child, an interrupt must wait to see what that does with it.
    pub fn expect_children(&mut self, traps: &Traps) {
        if !std::mem::replace(&mut self.has_children, true) {
            self.want(Set::of(&[SIGINT]), traps);
            // While SIGCHLD is ignored, the kernel keeps no status to wait for.
            self.update(SIGCHLD, traps);
        }
    }

    pub fn was_ignored_at_start(&mut self, signal: i32) -> bool {
        self.note_start(signal, !self.examined.has(signal) && signal::is_ignored(signal));
        self.ignored_at_start.has(signal)
    }

    /// Follows a trap that has been set or reset.
    pub fn follow_trap(&mut self, signal: i32, traps: &Traps) {
        self.muted.put(signal, false);
        self.update(signal, traps);
        // One that was noted just before would now pass for untrapped, and end the shell.
        if signal != SIGCHLD && traps.is_ignored(Trap::of_signal(signal)) {
            signal::take_origin(signal);
        }
    }

    /// Whether the shell goes on after a signal that it has caught and has no trap for.
    pub fn survives(&self, signal: i32) -> bool {
        match signal {
            SIGQUIT => self.role != Role::Subshell,
            SIGTERM => self.role == Role::Interactive,
            _ => !FATAL.has(signal),
        }
    }

    /// Gives a new process the dispositions that the shell was started with, but for ignoring traps.
    pub fn enter_child(&mut self, kept: Set, traps: &Traps) {
        (self.role, self.is_init) = (Role::Subshell, false);
        self.release(kept, traps);
    }

    /// Stops catching all but `kept` for the shell's own needs.
    pub fn release(&mut self, kept: Set, traps: &Traps) {
        self.wanted.0 &= kept.0;
        self.has_children = false;
        if std::mem::take(&mut self.are_children_unmuted) {
            self.muted = Set::default();
        }
        self.update_all(self.claimed, traps);
    }

    pub fn is_any_muted(&self) -> bool {
        self.muted != Set::default()
    }

    /// Makes a background subshell ignore the keyboard's signals.
    pub fn mute_keyboard(&mut self, traps: &Traps) {
        self.muted = Set::of(&[SIGINT, SIGQUIT]);
        self.update_all(self.muted, traps);
    }

    /// In Bash a compound command in the background ignores them, but the programs that it starts do not.
    pub fn unmute_children(&mut self, traps: &Traps) {
        self.are_children_unmuted = true;
        self.update_all(self.muted, traps);
    }

    /// A function or a builtin in the background does not ignore them at all.
    pub fn unmute_keyboard(&mut self, traps: &Traps) {
        if !self.are_children_unmuted {
            self.muted.members().for_each(|signal| self.follow_trap(signal, traps));
        }
    }

    fn note_start(&mut self, signal: i32, was_ignored: bool) {
        if was_ignored && signal != SIGCHLD && !self.examined.has(signal) {
            self.ignored_at_start.put(signal, true);
        }
        self.examined.put(signal, true);
    }

    #[inline(never)]
    fn update_all(&mut self, signals: Set, traps: &Traps) {
        signals.members().for_each(|signal| self.update(signal, traps));
    }

    /// Gives a signal the disposition that the traps and the shell's own needs call for.
    fn update(&mut self, signal: i32, traps: &Traps) {
        let (disposition, known_before) = (self.disposition_of(signal, traps), self.ignored_at_start);
        let was_ignored = signal::set_disposition(signal, disposition);
        self.note_start(signal, was_ignored);
        if self.ignored_at_start != known_before {
            return self.update(signal, traps);
        }
        self.claimed.put(signal, disposition != Disposition::Default);
    }

    fn disposition_of(&self, signal: i32, traps: &Traps) -> Disposition {
        let (trap, is_wanted, is_muted) = (Trap::of_signal(signal), self.wanted.has(signal), self.muted.has(signal));
        match signal {
            // Process 1 reaps orphans whatever it is waiting for.
            SIGCHLD if self.is_init => Disposition::Interrupt,
            SIGCHLD if is_wanted || traps.is_active(trap) => Disposition::Note,
            SIGCHLD => Disposition::Default,
            TICK if is_wanted && !self.is_init => Disposition::Note,
            _ if traps.is_active(trap) => Disposition::Interrupt,
            _ if traps.is_ignored(trap) || self.ignored_at_start.has(signal) => Disposition::Ignore,
            _ if is_muted && self.are_children_unmuted => Disposition::Discard,
            _ if is_muted => Disposition::Ignore,
            _ if !is_wanted => Disposition::Default,
            _ if self.is_init && self.role == Role::Script => Disposition::Interrupt,
            _ if STOPPING.has(signal) => Disposition::Ignore,
            _ if self.role == Role::Interactive && self.survives(signal) => Disposition::Note,
            _ => Disposition::Interrupt,
        }
    }
}
