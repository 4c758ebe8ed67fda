//! Who gets a stop, and when.
//!
//! - A child gets it at once. So does each orphan, which is how it reaches the server under a script that it has ended.
//! - What runs under a script that outlives it, and so may have a trap for it, gets it after a grace.
//! - A process that reads a pipe may be a logger. It gets it only if it outlives the end of its input by a grace, or if
//!   nothing else is left that could end its input.
//! - What runs under any other program is left to that program.

use super::pipes::Held;
use super::processes::{Process, Tree};
use super::{Child, GRACE};
use std::time::Duration;
use sys::process::Pid;
use sys::signal::{SIGINT, SIGQUIT, SIGTERM};
use sys::time;

/// How long the EXIT trap waits for background jobs. It may be what has to end them.
const PATIENCE: Duration = Duration::from_millis(1500);
const SHORTEST_SLEEP: Duration = Duration::from_millis(5);

/// What a stop is waiting for.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// The one program of an init, which alone is concerned so far.
    Program,
    /// The end of the foreground job, and for a while that of the others. The EXIT trap comes next.
    Jobs,
    /// The end of every process. This one writes no more.
    Everything,
}

pub struct Stop {
    signal: i32,
    /// Whether processes are left alone unless the script has stopped them itself.
    spares_others: bool,
    began: Duration,
    /// When a process that is not spared was last seen.
    last_needed: Duration,
    members: Vec<Member>,
    pipes: Option<(Stage, Held)>,
}

#[derive(Clone, Copy)]
struct Member {
    pid: Pid,
    is_foreground: bool,
    /// It gets no signal, and is waited for only as a logger.
    is_spared: bool,
    first_seen: Duration,
    progress: Progress,
    /// When that last changed.
    since: Duration,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Untouched,
    /// It reads a pipe that still has a writer.
    Reading,
    /// It reads a pipe that has no writer, and this much left in it.
    Finishing(u64),
    Signalled,
}

impl Stop {
    pub fn new(signal: i32, tree: &Tree, children: &[Child]) -> Self {
        let mut stop = Self { signal, spares_others: false, ..Self::of_nobody() };
        stop.update_members(tree, children);
        stop
    }

    /// For an ordinary exit, which waits only for loggers.
    pub fn of_nobody() -> Self {
        let now = time::monotonic();
        Self { signal: SIGTERM, spares_others: true, began: now, last_needed: now, members: Vec::new(), pipes: None }
    }

    /// Takes in the processes that the script has sent a stop itself, and those under them.
    pub fn include(&mut self, tree: &Tree, has_had_it: &dyn Fn(Pid) -> bool) {
        self.update_members(tree, &[]);
        self.count_as_signalled(has_had_it);
        for (index, process) in tree.processes.iter().enumerate() {
            let is_under =
                process.parent.and_then(|parent| self.member(parent)).is_some_and(|parent| !parent.is_spared);
            self.members[index].is_spared &= !is_under && !has_had_it(process.pid);
        }
    }

    /// Notes which processes have had the signal by another way.
    pub fn count_as_signalled(&mut self, has_had_it: &dyn Fn(Pid) -> bool) {
        self.members
            .iter_mut()
            .filter(|member| has_had_it(member.pid))
            .for_each(|member| member.progress = Progress::Signalled);
    }

    /// Sends a further stop to all that got the first, and keeps it for the rest.
    pub fn repeat(&mut self, signal: i32, tree: &Tree) {
        self.signal = signal;
        for member in self.members.iter().filter(|member| member.progress == Progress::Signalled) {
            tree.get(member.pid).inspect(|process| self.send(process, member));
        }
    }

    /// Signals those whose turn has come, and gives how long to sleep. `None` once the stage is over.
    pub fn step(&mut self, stage: Stage, tree: &Tree) -> Option<Duration> {
        let is_first = self.pipes.is_none();
        let has_drained = stage != Stage::Program && self.held_pipes(stage).drain(tree.outer_input);
        self.update_members(tree, &[]);
        let now = time::monotonic();
        let is_needed = self.members.iter().any(|member| !member.is_spared);
        if is_needed || is_first {
            self.last_needed = now;
        }
        let goes_on = if is_needed { self.advance(stage, tree, now) } else { self.are_loggers_busy(tree, now) };
        // The end of a child wakes the sleeper, so a stop that takes long need not be looked at often.
        let pause = if has_drained { Duration::ZERO } else { ((now - self.began) / 16).clamp(SHORTEST_SLEEP, GRACE) };
        goes_on.then_some(pause)
    }

    /// Found anew at each stage, since the EXIT trap may change them.
    fn held_pipes(&mut self, stage: Stage) -> &Held {
        self.pipes.take_if(|(found_at, _)| *found_at != stage);
        let (_, held) = self.pipes.get_or_insert_with(|| (stage, Held::find()));
        if stage == Stage::Everything {
            held.close_writing_ends();
        }
        held
    }

    /// Makes the members those of the tree, in its order.
    fn update_members(&mut self, tree: &Tree, children: &[Child]) {
        let (before, now) = (std::mem::take(&mut self.members), time::monotonic());
        for &Process { pid, parent, .. } in &tree.processes {
            let is_foreground = children.iter().any(|child| child.pid == pid && child.is_foreground)
                || parent.and_then(|parent| self.member(parent)).is_some_and(|parent| parent.is_foreground);
            let is_spared =
                parent.and_then(|parent| self.member(parent)).map_or(self.spares_others, |parent| parent.is_spared);
            let new =
                Member { pid, is_foreground, is_spared, first_seen: now, progress: Progress::Untouched, since: now };
            self.members.push(before.iter().find(|member| member.pid == pid).copied().unwrap_or(new));
        }
    }

    fn member(&self, pid: Pid) -> Option<&Member> {
        self.members.iter().find(|member| member.pid == pid)
    }

    /// Says whether the stage goes on.
    fn advance(&mut self, stage: Stage, tree: &Tree, now: Duration) -> bool {
        let is_ending = |member: &Member| matches!(member.progress, Progress::Finishing(_) | Progress::Signalled);
        let may_input_end = stage != Stage::Everything || self.members.iter().any(is_ending);
        for (index, process) in tree.processes.iter().enumerate() {
            let mut member = self.members[index];
            if member.is_spared
                || member.progress == Progress::Signalled
                || !self.is_concerned(stage, tree, process, &member, now)
            {
                continue;
            }
            let progress = match tree.input_of(process) {
                Some(pipe) if pipe.has_writer => Progress::Reading,
                Some(pipe) => Progress::Finishing(pipe.unread),
                None => Progress::Signalled,
            };
            if progress != member.progress || progress == Progress::Reading && may_input_end {
                (member.progress, member.since) = (progress, now);
            } else if now >= member.since + GRACE {
                (member.progress, member.since) = (Progress::Signalled, now);
            }
            if member.progress == Progress::Signalled {
                self.send(process, &member);
            }
            self.members[index] = member;
        }
        let is_awaited = |member: &Member| is_ending(member) && (member.is_foreground || now < self.began + PATIENCE);
        stage != Stage::Jobs || self.members.iter().any(is_awaited)
    }

    /// Whether it is for this process to stop that one.
    fn is_concerned(&self, stage: Stage, tree: &Tree, process: &Process, member: &Member, now: Duration) -> bool {
        let Some(parent) = process.parent else { return stage != Stage::Program };
        // What a script has started since it got the signal is the work of its trap.
        let is_overdue = |script: &Member| {
            script.progress == Progress::Signalled && now >= script.since + GRACE && member.first_seen <= script.since
        };
        self.member(parent).is_some_and(is_overdue) && tree.get(parent).is_some_and(Process::is_script)
    }

    fn send(&self, process: &Process, member: &Member) {
        let signal = self.signal;
        // A background job ignores the keyboard's signals, and QUIT would make a subshell dump core.
        let is_unfit = || {
            !member.is_foreground || process.ignored.has(signal) || !process.caught.has(signal) && process.is_script()
        };
        process.send(if matches!(signal, SIGINT | SIGQUIT) && is_unfit() { SIGTERM } else { signal });
    }

    /// A logger whose pipe a job still holds open is done once it has read all, and sleeps.
    fn are_loggers_busy(&self, tree: &Tree, now: Duration) -> bool {
        let is_busy = |process: &Process| {
            tree.input_of(process).is_some_and(|pipe| !pipe.has_writer || pipe.unread > 0 || process.is_running)
        };
        // A logger that has only just been forked has yet to take its pipe.
        let is_starting = |process: &Process| process.is_running && now < self.last_needed + 4 * SHORTEST_SLEEP;
        now < self.last_needed + GRACE && tree.processes.iter().any(|process| is_busy(process) || is_starting(process))
    }
}
