//! Starting jobs, and waiting for them.

use super::{Job, JobId, Placement, Process};
use crate::exec::Shell;
use crate::exec::traps::Trap;
use crate::state::{Flow, Opt};
use sys::process::{self, Condition, Patience, Pid};
use sys::signal::{self, Origin, SIGCHLD, SIGINT, Set};
use sys::{Errno, fd};
use text::{Text, bytes};

/// How a wait in the background ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Waited {
    Satisfied,
    /// This signal came first. Its trap has not run yet.
    Interrupted(i32),
}

impl Shell {
    /// A job with no processes yet.
    pub(in crate::exec) fn new_job(&self, placement: Placement) -> Job {
        let has_group = self.has_job_control() && matches!(placement, Placement::Foreground | Placement::Background);
        Job {
            id: JobId::default(),
            number: 0,
            placement,
            group: has_group.then_some(0),
            processes: Vec::new(),
            is_reported: false,
            survives_hangup: false,
            is_inherited: false,
            reads_from_shell: false,
            directory: self.directory.clone(),
            has_pipefail: self.is_on(Opt::Pipefail),
            touched: 0,
        }
    }

    /// Adds a child that has just been started to its job.
    pub(in crate::exec) fn add_to_job(&mut self, job: &mut Job, pid: Pid) {
        job.processes.push(Process { pid, condition: Condition::Running, text: Text::EMPTY });
        self.profile(|profiler, state| profiler.sample(state, 1));
        if let Some(group) = job.group {
            // The child does this too, since either may run first.
            let _ = process::set_group(pid, *job.group.insert(if group == 0 { pid } else { group }));
        }
    }

    pub(in crate::exec) fn leave_in_background(&mut self, mut job: Job, describe: &dyn Fn(usize) -> Vec<u8>) {
        let Some(last) = job.processes.last().map(|process| process.pid) else { return };
        job.describe(describe);
        self.jobs.forget_inherited();
        let id = self.jobs.add(job);
        self.jobs.put_forward(id);
        self.last_background = Some(last);
        if let Some(job) = self.jobs.get(id).filter(|_| self.is_at_prompt) {
            fd::write_error(&bytes!("[", job.number, "] ", last, "\n"));
        }
    }

    pub(in crate::exec) fn wait_in_foreground(&mut self, job: Job, describe: &dyn Fn(usize) -> Vec<u8>) -> Outcome {
        let id = self.jobs.add(job);
        self.wait_for_job(id, describe)
    }

    /// Waits until a foreground job has ended or stopped. `describe` gives the text of each process, if that is needed.
    pub fn wait_for_job(&mut self, id: JobId, describe: &dyn Fn(usize) -> Vec<u8>) -> Outcome {
        while self.jobs.get(id).is_some_and(Job::is_running) {
            if self.is_init() || signal::any_pending() {
                self.sleep_until_signal(&|shell| shell.jobs.get(id).is_some_and(Job::is_running));
            } else {
                self.collect(Patience::Block);
            }
            self.handle_urgent_signals();
        }
        self.profile(|profiler, state| profiler.sample(state, 0));
        let Some(job) = self.jobs.get_mut(id) else { return Outcome::default() };
        let (condition, has_group) = (job.condition(), job.group.is_some());
        let outcome = Outcome { statuses: job.statuses(), status: condition.status() };
        let was_interrupted =
            job.processes.iter().any(|process| matches!(process.condition, Condition::Killed { signal: SIGINT, .. }));
        // An interrupt that ends a substitution is taken as meant for the shell, whoever sent it.
        if was_interrupted && job.placement == Placement::Substitution && !signal::is_pending(SIGINT) {
            let _ = process::kill(process::id(), SIGINT);
        }
        if !matches!(condition, Condition::Exited(_)) {
            job.describe(describe);
        }
        if has_group {
            self.take_terminal_back(condition);
        }
        if self.is_on(Opt::Checkwinsize) && !self.jobs.lacks_window {
            self.follow_window_size();
        }
        if matches!(condition, Condition::Stopped(_)) && self.is_interactive() && self.context.loop_depth > 0 {
            signal::note(signal::SIGTSTP, Origin::Itself);
        }
        self.report_foreground(id, condition);
        self.follow_interrupt(was_interrupted, has_group);
        outcome
    }

    /// Does what follows a foreground job, for one that has needed no process.
    pub(in crate::exec) fn follow_foreground_work(&mut self) {
        if self.is_in_place() {
            return;
        }
        if self.is_on(Opt::Checkwinsize) && !self.jobs.lacks_window {
            self.follow_window_size();
        }
        if !self.jobs.list.is_empty() && (!self.is_interactive() || self.is_at_prompt) {
            self.report_jobs();
        }
    }

    /// The shell heeds an interrupt only if the job did. Under job control only the job got it.
    fn follow_interrupt(&mut self, ended_job: bool, has_group: bool) {
        if ended_job && has_group {
            // Up to Bash 3.2 a list that was typed goes on, unless it is in a loop.
            let goes_on = self.is_compatible_with(32) && self.is_interactive() && self.context.loop_depth == 0;
            // Otherwise the prompt loop ends the row.
            if goes_on || self.is_interactive() && self.traps.is_active(Trap::of_signal(SIGINT)) {
                fd::write_error(b"\n");
            }
            if !goes_on {
                signal::note(SIGINT, Origin::Kernel);
            }
        } else if !ended_job && !self.traps.is_active(Trap::of_signal(SIGINT)) {
            signal::take(SIGINT);
        }
    }

    /// Drops the command whose substitution was interrupted.
    pub(in crate::exec) fn stop_if_interrupted(&mut self) -> Flow<()> {
        if self.is_interrupted() { self.handle_signals() } else { Ok(()) }
    }

    /// Whether an interrupt has come that no trap takes.
    pub(in crate::exec) fn is_interrupted(&self) -> bool {
        signal::is_pending(SIGINT) && !self.traps.is_active(Trap::of_signal(SIGINT))
    }

    /// Waits, as `wait` does, for as long as `goes_on` says.
    pub fn wait_while(&mut self, goes_on: &dyn Fn(&Self) -> bool) -> Waited {
        self.read_ahead.release();
        loop {
            self.sleep_until_signal(&|shell| goes_on(shell) && shell.interrupting_signal().is_none());
            self.handle_urgent_signals();
            match self.interrupting_signal() {
                Some(signal) => return Waited::Interrupted(signal),
                None if !goes_on(self) => return Waited::Satisfied,
                None => {}
            }
        }
    }

    /// Collects what children have done, and then sleeps if `sleeps` says so. No signal can slip in between.
    fn sleep_until_signal(&mut self, sleeps: &dyn Fn(&Self) -> bool) {
        self.want(Set::of(&[SIGCHLD]));
        let blocked = signal::Blocked::all();
        self.reap_children();
        if sleeps(self) && self.urgent_signal().is_none() {
            blocked.wait_for_signal();
        }
    }

    /// Collects what children have done, without waiting. As process 1, that reaps orphans too.
    pub fn reap_children(&mut self) {
        while self.collect(Patience::Poll) {}
        self.init.iter_mut().for_each(|init| init.note_deaths());
    }

    /// Records one change in a child, and says whether there was one.
    fn collect(&mut self, patience: Patience) -> bool {
        match process::next_change(patience, self.has_job_control()) {
            Ok(Some((pid, condition))) => self.record(pid, condition),
            Ok(None) | Err(Errno::INTR) => return false,
            // There are no children, whatever the table says.
            Err(_) => {
                self.jobs.end_all_own();
                return false;
            }
        }
        true
    }

    fn record(&mut self, pid: Pid, condition: Condition) {
        let Some(job) = self.jobs.list.iter_mut().rev().find_map(|job| job.record(pid, condition).then_some(job))
        else {
            return self.jobs.unclaimed.iter_mut().for_each(|unclaimed| unclaimed.push((pid, condition)));
        };
        job.is_reported &= condition == Condition::Running;
        let (id, is_stopped) = (job.id, job.is_stopped());
        // If the trap counted the programs that it runs itself, it would never end.
        let is_counted = job.placement == Placement::Background || !self.traps.is_running(Trap::of_signal(SIGCHLD));
        if is_stopped && job.group.is_some() {
            self.jobs.put_forward(id);
        }
        if condition.has_ended() && is_counted && self.traps.counts_children() {
            self.jobs.deaths_for_trap += 1;
        }
        if self.is_on(Opt::Notify) && self.is_interactive() {
            self.report_jobs();
        }
    }
}

/// How a foreground job ended or stopped.
#[derive(Default)]
pub struct Outcome {
    statuses: Vec<sys::Status>,
    status: sys::Status,
}

impl Outcome {
    pub fn status(&self) -> sys::Status {
        self.status
    }

    pub fn statuses(self) -> Vec<sys::Status> {
        self.statuses
    }
}
