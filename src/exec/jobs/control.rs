//! Job control: process groups, and who has the terminal.

use super::{Job, JobId, Jobs, Placement};
use crate::exec::Shell;
use crate::exec::redirect::descriptors::Descriptors;
use crate::exec::signals::STOPPING;
use crate::name::Name;
use crate::state::{Attributes, Opt, Value};
use sys::fd::{self, Fd, OFlags};
use sys::process::{self, Condition, Pid};
use sys::signal::{self, Disposition, SIGCONT, SIGHUP, SIGTERM, SIGTTIN, Set};
use sys::{Errno, Status};
use termios::Termios;
use text::{Text, bytes};

const TERMINAL_DESCRIPTOR_CEILING: Fd = 256;
/// How often to stop and wait for the foreground, before taking it that it will never come.
const MOST_STOPS: usize = 16;

/// What the shell needs to get the terminal back, and to give it back when it ends.
pub(super) struct Control {
    own_group: Pid,
    original_group: Pid,
    /// Whether the terminal belonged to no session until this shell took it.
    has_adopted_terminal: bool,
    /// Whether all has been given back, for an `exec`.
    has_left: bool,
    /// The modes to restore if a job leaves others behind.
    modes: Option<Termios>,
}

impl Shell {
    /// Whether new jobs get process groups of their own.
    pub fn has_job_control(&self) -> bool {
        self.jobs.control.is_some() && self.is_on(Opt::Monitor)
    }

    /// Turns job control on for `-m` on the command line, which unlike `set -m` needs a terminal.
    pub fn start_job_control_at_terminal(&mut self) {
        match open_terminal().map(fd::close) {
            Ok(()) => self.start_job_control(),
            Err(errno) => self.go_without_job_control(errno),
        }
    }

    fn go_without_job_control(&mut self, errno: Errno) {
        let group = Some(process::group()).filter(|&group| group != process::id()).unwrap_or(-1);
        self.error(&bytes!("cannot set terminal process group (", group, "): ", errno));
        self.error(b"no job control in this shell");
        self.options.put(Opt::Monitor, false);
    }

    /// Takes the terminal for `set -m`. An interactive shell that cannot have one turns the option off again.
    pub fn start_job_control(&mut self) {
        if self.jobs.control.is_some() {
            return;
        }
        let taken = self.take_terminal();
        let own_group = process::group();
        if let (Err(errno), true) = (taken, self.is_interactive()) {
            return self.go_without_job_control(errno);
        }
        let (original_group, has_adopted_terminal) = taken.unwrap_or((own_group, false));
        self.jobs.control =
            Some(Control { own_group, original_group, has_adopted_terminal, has_left: false, modes: None });
        self.remember_terminal_modes();
        if self.is_interactive() {
            self.want(STOPPING);
        }
    }

    /// Takes again what was given back for an `exec` that has failed.
    pub(in crate::exec) fn resume_job_control(&mut self) {
        if self.jobs.control.take_if(|control| control.has_left).is_some() {
            self.descriptors.terminal.take().into_iter().for_each(fd::close);
            self.claim_signals();
            self.start_job_control();
        }
    }

    /// Opens the terminal, claims it, and keeps it among the private descriptors.
    fn take_terminal(&mut self) -> sys::Result<(Pid, bool)> {
        let terminal = open_terminal()?;
        let claimed = claim_terminal(terminal, self.is_interactive()).inspect_err(|_| fd::close(terminal))?;
        self.descriptors.terminal = Some(fd::move_high(terminal, TERMINAL_DESCRIPTOR_CEILING));
        Ok(claimed)
    }

    /// In a new child, enters the group of its job.
    pub(in crate::exec) fn join_group(&self, job: &Job) {
        let Some(group) = job.group else { return };
        let _ = process::set_group(0, group);
        if job.placement == Placement::Foreground {
            self.descriptors.give_terminal(process::group());
        }
    }

    /// The modes that a job leaves are kept if it ended by itself, so that `stty` works.
    pub(super) fn take_terminal_back(&mut self, condition: Condition) {
        let Some(control) = &self.jobs.control else { return };
        self.descriptors.give_terminal(control.own_group);
        match (condition, self.descriptors.terminal, &control.modes) {
            (Condition::Exited(_), ..) => self.remember_terminal_modes(),
            (_, Some(terminal), Some(modes)) => drop(termios::tcsetattr(terminal, termios::TCSADRAIN, modes)),
            _ => {}
        }
    }

    /// Keeps `LINES` and `COLUMNS` right.
    pub fn follow_window_size(&mut self) {
        let size = sys::terminal::size(self.descriptors.terminal.unwrap_or(fd::STDERR));
        self.jobs.lacks_window = size.is_none() && !self.is_on(Opt::Interactive);
        for (name, count) in size.into_iter().flat_map(|size| [("LINES", size.rows), ("COLUMNS", size.columns)]) {
            let (name, count) = (Name::new(name), Text::from(count as i64));
            let is_fixed = self.variables.get(&name).is_some_and(|variable| variable.is(Attributes::READONLY));
            if !is_fixed && self.text_named(&name).as_ref() != Some(&count) {
                self.put(&name, Value::Scalar(count));
            }
        }
    }

    /// Notes the modes to go back to if a job is stopped or killed.
    pub fn remember_terminal_modes(&mut self) {
        if let (Some(control), Some(terminal)) = (&mut self.jobs.control, self.descriptors.terminal) {
            control.modes = Termios::from_fd(terminal).ok();
        }
    }

    /// Does as [`Jobs::signal`].
    pub fn signal_job(&mut self, id: JobId, signal: i32) -> sys::Result<()> {
        let members =
            self.jobs.get(id).iter().flat_map(|job| &job.processes).map(|member| member.pid).collect::<Vec<_>>();
        members.into_iter().filter(|&pid| pid != 0).for_each(|pid| self.note_kill(pid, signal));
        self.jobs.signal(id, signal)
    }

    /// `fg` and `bg`. In the foreground, this gives the job's status.
    pub fn resume_job(&mut self, id: JobId, placement: Placement) -> Status {
        self.share_with_children();
        self.jobs.put_forward(id);
        let Some(job) = self.jobs.get_mut(id) else { return Status::FAILURE };
        job.placement = placement;
        job.processes
            .iter_mut()
            .filter(|child| !child.condition.has_ended())
            .for_each(|child| child.condition = Condition::Running);
        let (group, last) = (job.group, job.processes.last().map(|child| child.pid));
        if let (Placement::Foreground, Some(group)) = (placement, group) {
            self.descriptors.give_terminal(group);
        }
        let _ = self.jobs.signal(id, SIGCONT);
        if placement == Placement::Foreground {
            return self.wait_for_job(id, &|_| Vec::new()).status();
        }
        self.last_background = last;
        Status::SUCCESS
    }

    /// Ends the session, for an exit or an `exec`: saves the history, ends the jobs that must not outlast the shell,
    /// and gives back the terminal and the process group.
    pub(in crate::exec) fn end_session(&mut self) {
        if let Some(editor) = self.editor.as_ref().filter(|_| !self.is_subshell) {
            editor.restore_terminal();
        }
        self.save_history();
        if self.is_interactive() && self.is_on(Opt::LoginShell) && self.is_on(Opt::Huponexit) {
            self.jobs.hang_up();
        }
        let Some(control) = self.jobs.control.as_mut() else { return };
        let Control { original_group, has_adopted_terminal, .. } = *control;
        control.has_left = true;
        // Nobody would ever wake them.
        self.jobs.signal_each(SIGTERM, Job::is_stopped);
        self.descriptors.give_terminal(original_group);
        let _ = process::set_group(0, original_group);
        self.signals.release(Set::default(), &self.traps);
        // Whoever has the console after this shell finds it as it was: open, and with no signals from its keyboard.
        self.descriptors.terminal.into_iter().filter(|_| has_adopted_terminal).for_each(process::give_up_terminal);
    }
}

impl Jobs {
    /// Signals a job. A stopped one is woken for the signals that ask it to end.
    pub fn signal(&self, id: JobId, signal: i32) -> sys::Result<()> {
        let job = self.get(id).ok_or(Errno::SRCH)?;
        let send = |signal| match job.group {
            Some(group) => process::kill(-group, signal),
            None => job
                .processes
                .iter()
                .filter(|child| !child.condition.has_ended())
                .try_for_each(|child| process::kill(child.pid, signal)),
        };
        send(signal)?;
        if job.is_stopped() && matches!(signal, SIGTERM | SIGHUP) { send(SIGCONT) } else { Ok(()) }
    }

    pub(in crate::exec) fn hang_up(&self) {
        self.signal_each(SIGHUP, |job| !job.survives_hangup);
    }

    fn signal_each(&self, signal: i32, is_chosen: fn(&Job) -> bool) {
        for job in self.listed().filter(|job| is_chosen(job)) {
            let _ = self.signal(job.id, signal);
        }
    }
}

impl Descriptors {
    fn give_terminal(&self, group: Pid) {
        if let Some(terminal) = self.terminal {
            let _ = process::set_foreground_group(terminal, group);
        }
    }
}

fn open_terminal() -> sys::Result<Fd> {
    if fd::is_terminal(fd::STDERR) {
        return fd::private_copy(fd::STDERR, fd::FIRST_PRIVATE);
    }
    fd::open(b"/dev/tty", OFlags::RDWR | OFlags::CLOEXEC).map_err(|_| Errno::NOTTY)
}

/// Gives the group that had the terminal, and whether the terminal had to be adopted.
fn claim_terminal(terminal: Fd, is_interactive: bool) -> sys::Result<(Pid, bool)> {
    if !is_interactive {
        return process::foreground_group(terminal)
            .and_then(|group| if group == process::group() { Ok((group, false)) } else { Err(Errno::PERM) });
    }
    // With `init=/bin/sh` the console belongs to no session yet, and Ctrl-C would do nothing.
    let is_ownerless = process::foreground_group(terminal) == Err(Errno::NOTTY);
    if is_ownerless {
        process::adopt_terminal(terminal).map_err(|_| Errno::NOTTY)?;
    }
    for _ in 0..MOST_STOPS {
        let original = process::group();
        if process::foreground_group(terminal)? == original {
            // This fails for the leader of a session, which has its own group already.
            let _ = process::set_group(0, 0);
            return process::set_foreground_group(terminal, process::group()).map(|()| (original, is_ownerless));
        }
        signal::set_disposition(SIGTTIN, Disposition::Default);
        process::kill(0, SIGTTIN)?;
    }
    Err(Errno::IO)
}
