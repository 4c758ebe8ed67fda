//! What process 1 does with signals, be it a shell or `limpet --init`.
//!
//! The kernel gives process 1 no default action for any signal, hands it every orphan, and kills all that is left when
//! it exits. So process 1 has to pass signals on, and must not exit while a server is still saving. [`Init`] is that,
//! as a state machine:
//!
//! | State | Event | What follows |
//! |---|---|---|
//! | Any | A signal from outside that is no stop | It goes on to the servers |
//! | Running | HUP | It goes on to the servers; hung up |
//! | Hung up | All that got the HUP have soon ended, so it was no reload | Stopping |
//! | Running, hung up | TERM, INT or QUIT from outside, Ctrl-C, or a stop that a trap sends again | Stopping |
//! | Stopping | Another stop | It goes on to all that got the first |
//!
//! `stop` says who gets a stop when, and `processes` finds them.

mod pipes;
mod processes;
pub(crate) mod program;
mod stop;
mod supervisor;

pub use program::INIT;
pub use stop::Stage;
pub use supervisor::{Event, Reach, Supervisor};

use processes::Tree;
use std::time::Duration;
use stop::Stop;
use sys::process::{self, Pid};
use sys::signal::{self, Origin, SIGHUP, SIGINT, SIGQUIT, SIGTERM, Set};
use sys::time;

/// The signals with which a container is stopped.
pub const STOPS: Set = Set::of(&[SIGTERM, SIGINT, SIGHUP, SIGQUIT]);

/// How long a process gets to do by itself what it is about to be told.
const GRACE: Duration = Duration::from_secs(1);

/// The signals to pass on: all but those that cannot be caught, that report a fault or a child of this process, or
/// that the C library keeps.
pub const PASSED_ON: Set = {
    use signal::{SIGBUS, SIGCHLD, SIGFPE, SIGILL, SIGKILL, SIGSEGV, SIGSTOP, SIGSYS, SIGTRAP, SIGTTIN, SIGTTOU};
    Set(!Set::of(&[
        SIGKILL, SIGSTOP, SIGILL, SIGTRAP, SIGBUS, SIGFPE, SIGSEGV, SIGSYS, SIGTTIN, SIGTTOU, SIGCHLD, 32, 33,
    ])
    .0)
};

/// A living child, as its parent knows it.
#[derive(Clone, Copy)]
pub struct Child {
    pub pid: Pid,
    pub is_foreground: bool,
    /// Whether it was started to read another's output: after a `|`, or in `>( )`.
    pub is_piped: bool,
}

pub struct Init {
    state: State,
    /// The stops that count even if they come from inside.
    expected: Set,
    /// What the script has stopped itself since a trap answered a stop.
    own_stop: Option<Stop>,
    /// The container's own standard input, a pipe that makes no logger of those who inherit it.
    outer_input: Option<pipes::Identity>,
}

enum State {
    Running,
    HungUp { recipients: Vec<Pid>, until: Duration },
    Stopping(Stop),
}

impl Default for Init {
    fn default() -> Self {
        Self {
            state: State::Running,
            expected: Set::default(),
            own_stop: None,
            outer_input: pipes::identity(sys::fd::STDIN),
        }
    }
}

impl Init {
    /// Notes that a trap has answered a stop. It may then send the signal again, to end the script by it.
    pub fn expect(&mut self, signal: i32) {
        self.expected.put(signal, STOPS.has(signal));
    }

    /// Comes before the script's own `kill`. If that passes a stop on, process 1 will not exit before its target has.
    pub fn note_kill(&mut self, target: Pid, signal: i32, children: &[Child]) {
        let has_answered_stop = self.expected.members().any(|stop| stop != SIGHUP);
        if has_answered_stop && STOPS.has(signal) && signal != SIGHUP {
            let group = if target == 0 { process::group() } else { -target };
            let is_target = |pid| pid == target || target == -1 || process::group_of(pid) == Ok(group);
            self.own_stop
                .get_or_insert_with(Stop::of_nobody)
                .include(&Tree::survey(children, self.outer_input), &is_target);
        }
    }

    /// Acts on a signal that has no trap, and says whether a stop has begun with it.
    pub fn receive(&mut self, signal: i32, origin: Origin, children: &[Child]) -> bool {
        if !origin.is_outside() && !self.expected.has(signal) {
            return false;
        }
        let tree = Tree::survey(children, self.outer_input);
        let is_stop = STOPS.has(signal) && (signal != SIGHUP || !origin.is_outside());
        match &mut self.state {
            State::Stopping(stop) if is_stop => stop.repeat(signal, &tree),
            _ if is_stop => {
                self.state = State::Stopping(Stop::new(signal, &tree, children));
                return true;
            }
            state => {
                let recipients = tree.pass_on(signal);
                if signal == SIGHUP && !matches!(state, State::Stopping(_)) {
                    *state = State::HungUp { recipients, until: time::monotonic() + GRACE };
                    self.note_deaths();
                }
            }
        }
        false
    }

    /// Looks at what has become of a HUP, now that children have been reaped. If it was a stop, it comes again as one.
    pub fn note_deaths(&mut self) {
        let State::HungUp { recipients, until } = &mut self.state else { return };
        recipients.retain(|&pid| process::kill(pid, 0).is_ok());
        let is_recent = time::monotonic() < *until;
        if is_recent && recipients.is_empty() {
            self.expect(SIGHUP);
            signal::note(SIGHUP, Origin::Itself);
        } else if is_recent {
            return;
        }
        self.state = State::Running;
    }

    /// Takes a stop further, and gives how long to sleep before the next step. `None` once the stage is over.
    ///
    /// Without a stop, the last stage only lets the loggers finish, and what the script has stopped itself.
    pub fn step(&mut self, stage: Stage, children: &[Child]) -> Option<Duration> {
        if !process::has_children() {
            return None;
        }
        if !matches!(self.state, State::Stopping(_)) {
            self.state = State::Stopping(self.own_stop.take().unwrap_or_else(Stop::of_nobody));
        }
        let State::Stopping(stop) = &mut self.state else { return None };
        stop.step(stage, &Tree::survey(children, self.outer_input))
    }
}

/// Sleeps, unless a signal has come.
pub fn sleep(longest: Option<Duration>) {
    let blocked = signal::Blocked::all();
    if !signal::any_pending() {
        blocked.wait(None, longest);
    }
}
