//! The shell as process 1 of a container.
//!
//! The kernel gives process 1 no default action for any signal, so a container whose entry point is a script would
//! otherwise sit out its stop timeout and then be killed.

use super::Shell;
use super::jobs::Placement;
use crate::state::Opt;
use crate::sys::process;
use crate::sys::signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, Sender};
use applets::Status;

/// The signals with which a container is stopped.
pub(super) const STOPS: [i32; 4] = [SIGTERM, SIGINT, SIGHUP, SIGQUIT];

impl Shell {
    pub(super) fn is_init(&self) -> bool {
        self.shell_pid == 1 && !self.is_subshell
    }

    pub(super) fn forwards_stops(&self) -> bool {
        self.is_init() && !self.is_on(Opt::Exact)
    }

    /// A signal from inside is ignored, so that a real init never exits by one.
    pub(super) fn handle_as_init(&mut self, signal: i32, sender: Sender) {
        if sender != Sender::OutsideNamespace || !STOPS.contains(&signal) || !self.forwards_stops() {
            return;
        }
        self.capture = None;
        for job in self.jobs.iter() {
            // Background jobs ignore the keyboard's signals, and waiting for them would never end.
            let is_deaf = job.placement != Placement::Foreground && matches!(signal, SIGINT | SIGQUIT);
            for child in job.processes.iter().filter(|child| !child.condition.has_ended()) {
                let _ = process::kill(child.pid, if is_deaf { SIGTERM } else { signal });
            }
        }
        self.wait_for_all_children();
        self.exit(Status::signalled(signal))
    }
}
