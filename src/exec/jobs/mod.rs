//! Jobs: every child process that has been started and not yet forgotten.
//!
//! A [`Job`] is the processes of one pipeline, subshell or substitution, and its [`Placement`] says who waits for it.
//! [`Jobs`] is their table, and has the methods that need nothing else. Those that need traps, options or descriptors
//! too are on the shell.
//!
//! A job starts outside the table: `new_job` makes it, and `enrol` adds each process. Then `wait_in_foreground` or
//! `leave_in_background` takes it by value, and from there on a [`JobId`] names it. One that has ended leaves the table
//! when it is reported or waited for. The status of a background job is kept beyond that, for a later `wait`.
//!
//! The shell waits for any child, never for a certain one, and records each change in the job that it belongs to. So a
//! wait is a loop that looks at the table: start at `wait_for_job`, in `wait`.
//!
//! `control` has process groups and the terminal, `display` has what the user is told, `spec` reads `%1` and its like,
//! and `coprocess` has `coproc`.

mod control;
mod coprocess;
mod display;
mod spec;
mod wait;

pub use display::Detail;
pub use wait::Waited;

use std::collections::VecDeque;
use sys::Status;
use sys::process::{Condition, Pid};
use text::Text;

/// How many ended jobs stay listed until somebody asks, and how many more statuses `wait` can still give after that.
const MOST_ENDED_JOBS: usize = 1024;
const MOST_SAVED_STATUSES: usize = 32768;

#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    Foreground,
    Background,
    /// A command substitution, which the shell waits for but which never has the terminal to itself.
    Substitution,
    /// In the background and in no list: a process substitution, or a job that was disowned.
    Hidden,
}

/// Names a job for as long as it is in the table.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct JobId(u64);

pub struct Job {
    pub id: JobId,
    /// What `%1` names; 0 for a job that has only been in the foreground.
    pub number: usize,
    pub placement: Placement,
    /// Under job control, its process group; 0 until it has a process.
    pub group: Option<Pid>,
    pub processes: Vec<Process>,
    /// Whether the user has been told of its present condition.
    pub is_reported: bool,
    /// `disown -h`
    pub survives_hangup: bool,
    /// A subshell can list its parent's jobs, but not wait for them.
    pub is_inherited: bool,
    /// Whether it is a `>( )`.
    pub(crate) reads_from_shell: bool,
    directory: Option<Text>,
    has_pipefail: bool,
    /// When it last stopped, which decides the current job.
    touched: u64,
}

pub struct Process {
    pub pid: Pid,
    pub condition: Condition,
    /// Its command, which a foreground job gets only if it has to be shown.
    pub text: Text,
}

#[derive(Default)]
pub struct Jobs {
    /// In the order of their ids.
    list: Vec<Job>,
    /// The statuses of background processes whose jobs have left the list, oldest first.
    saved_statuses: VecDeque<(Pid, Status)>,
    /// While a pipeline is being started: what children of no job in the list have done. The DEBUG trap runs between
    /// the members, and may reap the earlier ones.
    pub(super) unclaimed: Option<Vec<(Pid, Condition)>>,
    clock: u64,
    control: Option<control::Control>,
    coprocesses: Vec<coprocess::Coprocess>,
    /// How many children have ended since the CHLD trap last ran.
    pub(super) deaths_for_trap: usize,
    /// The number of the last command that showed the user the jobs. The one after it may exit without a warning.
    pub shown_by: Option<i64>,
    /// Whether standard error was found to be no terminal, so that its size is not asked after every program.
    lacks_window: bool,
}

impl Job {
    pub fn leader(&self) -> Pid {
        self.processes.first().map_or(0, |process| process.pid)
    }

    /// Adds a member of a pipeline that has run without a process.
    pub(super) fn add_finished(&mut self, status: Status) {
        self.processes.push(Process { pid: 0, condition: Condition::Exited(status.0), text: Text::EMPTY });
    }

    /// Notes a change in a process, and says whether that is one of this job's.
    fn record(&mut self, pid: Pid, condition: Condition) -> bool {
        let found = self.processes.iter_mut().find(|process| process.pid == pid && !process.condition.has_ended());
        found.map(|process| process.condition = condition).is_some()
    }

    pub fn has_ended(&self) -> bool {
        self.processes.iter().all(|process| process.condition.has_ended())
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn is_running(&self) -> bool {
        self.processes.iter().any(|process| process.condition == Condition::Running)
    }

    pub fn is_stopped(&self) -> bool {
        !self.is_running() && !self.has_ended()
    }

    /// The condition of the job as a whole.
    pub fn condition(&self) -> Condition {
        let mut conditions = self.processes.iter().rev().map(|process| process.condition);
        match conditions.clone().find(|condition| !condition.has_ended()) {
            _ if self.is_running() => Condition::Running,
            Some(stopped) => stopped,
            None => conditions
                .find(|ended| !self.has_pipefail || !ended.status().is_success())
                .unwrap_or(Condition::Exited(0)),
        }
    }

    pub fn status(&self) -> Status {
        self.condition().status()
    }

    pub fn statuses(&self) -> Vec<Status> {
        self.processes.iter().map(|process| process.condition.status()).collect()
    }

    pub(super) fn describe(&mut self, text_of_process: &dyn Fn(usize) -> Vec<u8>) {
        for (number, process) in self.processes.iter_mut().enumerate().filter(|(_, process)| process.text.is_empty()) {
            process.text = text_of_process(number).into();
        }
    }
}

pub fn status_of_pipeline(statuses: &[Status], has_pipefail: bool) -> Status {
    statuses.iter().rev().copied().find(|status| !has_pipefail || !status.is_success()).unwrap_or_default()
}

impl Jobs {
    pub(super) fn add(&mut self, mut job: Job) -> JobId {
        if job.placement != Placement::Foreground && self.list.len() > MOST_ENDED_JOBS {
            self.retire_oldest();
        }
        job.id = JobId(self.tick());
        self.list.push(job);
        JobId(self.clock)
    }

    /// Brings a job that is not in the list yet up to date.
    pub(super) fn claim(&self, job: &mut Job) {
        for &(pid, condition) in self.unclaimed.iter().flatten() {
            job.record(pid, condition);
        }
    }

    /// Takes every process of this shell's own as ended, with the status for a child that cannot be waited for.
    fn end_all_own(&mut self) {
        let processes = self.list.iter_mut().filter(|job| !job.is_inherited).flat_map(|job| &mut job.processes);
        processes
            .filter(|process| !process.condition.has_ended())
            .for_each(|process| process.condition = Condition::Exited(127));
    }

    fn retire_oldest(&mut self) {
        let is_over =
            |job: &&Job| job.has_ended() && matches!(job.placement, Placement::Background | Placement::Hidden);
        let ended: Vec<JobId> = self.list.iter().filter(is_over).map(|job| job.id).collect();
        ended.iter().rev().skip(MOST_ENDED_JOBS / 2).rev().for_each(|&id| drop(self.remove(id)));
    }

    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }

    fn position(&self, id: JobId) -> Option<usize> {
        self.list.iter().rposition(|job| job.id == id)
    }

    pub fn get(&self, id: JobId) -> Option<&Job> {
        self.position(id).map(|position| &self.list[position])
    }

    pub fn get_mut(&mut self, id: JobId) -> Option<&mut Job> {
        self.position(id).map(|position| &mut self.list[position])
    }

    /// Takes a job out. If it ended in the background, `wait` can still give its status.
    pub fn remove(&mut self, id: JobId) -> Option<Job> {
        let job = self.list.remove(self.position(id)?);
        if let (Placement::Background | Placement::Hidden, Some(last)) = (job.placement, job.processes.last())
            && job.has_ended()
        {
            if self.saved_statuses.len() >= MOST_SAVED_STATUSES {
                self.saved_statuses.pop_front();
            }
            self.saved_statuses.push_back((last.pid, job.status()));
        }
        Some(job)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Job> {
        self.list.iter()
    }

    /// The jobs that `jobs` shows.
    pub fn listed(&self) -> impl DoubleEndedIterator<Item = &Job> {
        self.iter().filter(|job| job.number > 0 && job.placement != Placement::Hidden)
    }

    /// The job that a process belongs to.
    pub fn with_process(&self, pid: Pid) -> Option<&Job> {
        self.iter().rfind(|job| job.processes.iter().any(|process| process.pid == pid))
    }

    /// The status of a background process whose job has left the list.
    pub fn saved_status(&self, pid: Pid) -> Option<Status> {
        self.saved_statuses.iter().rfind(|saved| saved.0 == pid).map(|saved| saved.1)
    }

    pub fn forget_statuses(&mut self, is_forgotten: &dyn Fn(Pid) -> bool) {
        self.saved_statuses.retain(|saved| !is_forgotten(saved.0));
    }

    /// Whether any child may be at work while the shell is.
    pub fn is_any_running(&self) -> bool {
        self.iter().any(Job::is_running)
    }

    /// Gives a job a number if it has none, and makes it the most recent.
    fn put_forward(&mut self, id: JobId) {
        let (number, now) = (self.listed().map(|job| job.number).max().unwrap_or(0) + 1, self.tick());
        if let Some(job) = self.get_mut(id) {
            job.number = if job.number == 0 { number } else { job.number };
            job.touched = now;
        }
    }

    /// `%+` and `%-`. Jobs that stopped come first, and then those that started, each with the latest first.
    pub fn current_and_previous(&self) -> [Option<JobId>; 2] {
        let best = |other: Option<JobId>| {
            self.listed()
                .filter(|job| Some(job.id) != other)
                .max_by_key(|job| if job.is_stopped() { (true, job.touched) } else { (false, job.id.0) })
                .map(|job| job.id)
        };
        let current = best(None);
        [current, best(current)]
    }

    pub(super) fn enter_subshell(&mut self) {
        self.list.retain(|job| job.number > 0 && job.placement == Placement::Background);
        self.list.iter_mut().for_each(|job| job.is_inherited = true);
        self.saved_statuses.clear();
        self.unclaimed = None;
        self.control = None;
        self.deaths_for_trap = 0;
    }

    pub(super) fn has_coprocess(&self) -> bool {
        !self.coprocesses.is_empty()
    }

    pub(super) fn forget_inherited(&mut self) {
        self.list.retain(|job| !job.is_inherited);
    }
}
