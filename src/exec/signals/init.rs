//! The shell as process 1 of a container.
//!
//! The kernel gives process 1 no default action for any signal, so a container whose entry point is a script would
//! otherwise sit out its stop timeout and then be killed.

use crate::exec::Shell;
use crate::exec::jobs::Placement;
use crate::state::Opt;
use sys::Status;
use sys::fd::Fd;
use sys::signal::{self, SIGHUP, SIGINT, SIGQUIT, SIGTERM, Sender};

/// The signals with which a container is stopped.
pub(super) const STOPS: [i32; 4] = [SIGTERM, SIGINT, SIGHUP, SIGQUIT];

impl Shell {
    pub(in crate::exec) fn is_init(&self) -> bool {
        self.shell_pid == 1 && self.fork_depth == 0
    }

    /// Subshells do it too, since the program that must hear of the stop may be under one.
    pub(in crate::exec) fn forwards_stops(&self) -> bool {
        self.shell_pid == 1 && !self.is_on(Opt::Exact)
    }

    /// To be called before a read that may block, so that a stop which comes just before it is not sat out.
    pub(in crate::exec) fn heed_stops_until_readable(&mut self, input: Fd) {
        while self.forwards_stops() {
            let blocked = signal::Blocked::all();
            self.handle_fatal_signals();
            if blocked.wait_for_input(input) {
                return;
            }
        }
    }

    /// Stops the children and exits, if the signal asks for that. One from inside never does, so a real init stays.
    pub(super) fn forward_stop(&mut self, signal: i32, sender: Sender) {
        if sender != Sender::OutsideNamespace || !STOPS.contains(&signal) || !self.forwards_stops() {
            return;
        }
        self.abandon_subshells_in_place();
        for job in self.jobs.iter().filter(|job| !job.is_inherited) {
            // Background jobs ignore the keyboard's signals, and waiting for them would never end.
            let is_background = matches!(job.placement, Placement::Background | Placement::Hidden);
            let is_deaf = is_background && matches!(signal, SIGINT | SIGQUIT);
            for child in job.processes.iter().filter(|child| !child.condition.has_ended()) {
                signal::relay(child.pid, if is_deaf { SIGTERM } else { signal });
            }
        }
        self.wait_for_all_children();
        self.exit(Status::signalled(signal))
    }
}
