//! Subshells: `( )`, and the fork under pipelines, `&` and substitutions.

use crate::exec::jobs::{Job, Placement};
use crate::exec::redirect::is_input;
use crate::exec::signals::STOPPING;
use crate::exec::traps::Trap;
use crate::exec::{Position, Shell};
use crate::state::{Flow, Opt, Unwind};
use crate::syntax::{Command, CommandKind, print};
use std::time::Duration;
use sys::fd::Fd;
use sys::process::{self, Fork, Pid};
use sys::signal::Set;
use sys::{Errno, Status, signal, time};
use text::bytes;

/// How long to wait before each new try, when no process can be had.
const RETRY_DELAYS: [u64; 4] = [50, 100, 200, 400];
/// Each fork costs the kernel more than the one above it, so runaway recursion would take minutes to fill the stack.
const DEEPEST_FORK: u32 = 512;

impl Shell {
    #[inline(never)]
    pub(in crate::exec) fn run_subshell(&mut self, command: &Command, body: &Command) -> Flow {
        self.line = command.line;
        let mut subshell = |shell: &mut Self| {
            shell.context.keeps_input = false;
            shell.run_as_subshell(command, body)
        };
        let status = if !self.has_job_control() && !self.jobs.has_coprocess() && self.may_start_in_place(command) {
            self.run_in_place(Placement::Foreground, command, &mut subshell)?.1
        } else {
            self.run_in_child(&|| print::command(command), &mut subshell)?
        };
        self.note_finished_subshell(command);
        self.conclude(command, status)
    }

    /// While there is an ERR trap, a `( )` that has ended is the last command.
    pub(super) fn note_finished_subshell(&mut self, command: &Command) {
        if self.traps.is_active(Trap::ERR) && !self.traps.is_any_running() {
            self.command_text = print::command(command).into();
        }
    }

    /// The part of `( )` that happens in the child.
    pub(super) fn run_as_subshell(&mut self, command: &Command, mut body: &Command) -> Flow {
        self.begin_parentheses(command)?;
        // A `( )` that is all of another shares its process, so no ERR trap runs between the two.
        while let CommandKind::Subshell(inner) = &body.kind {
            (self.line, self.context.keeps_input) = (body.line, false);
            self.begin_parentheses(body)?;
            body = inner;
        }
        let inner = match &body.kind {
            CommandKind::Not(inner) => inner,
            CommandKind::Simple(_) => return self.run_at(body, Position::Alone),
            _ => return self.run_at(body, Position::Last),
        };
        // In `( ! command )` Bash negates the subshell instead, so `set -e` and the ERR trap act on the command.
        match self.run(inner) {
            exit @ Err(Unwind::Exit(_)) if !self.context.ends_by_failure => exit,
            result => Ok((!result.unwrap_or_else(Unwind::status).is_success()).into()),
        }
    }

    pub(in crate::exec) fn begin_parentheses(&mut self, command: &Command) -> Flow<()> {
        self.begin_forked_compound(command)?;
        self.forget_parents_jobs();
        self.context.is_in_parentheses = true;
        Ok(())
    }

    /// Starts a compound command that has a process to itself, where its redirections need no undoing.
    pub(super) fn begin_forked_compound(&mut self, command: &Command) -> Flow<()> {
        self.subshell_level += 1;
        self.context.keeps_input |= command.redirections.iter().any(is_input);
        if !self.is_compatible_with(44) {
            self.context.loop_depth = 0;
        }
        // One at a time, so that no saved copy takes the number that a `{name}>` would get.
        for redirection in command.redirections.chunks(1) {
            let mark = self.redirect(redirection)?;
            self.keep_for_subshell(mark);
        }
        Ok(())
    }

    /// Runs something in a subshell, in the foreground, and waits for it. `describe` gives its text as a job.
    pub(in crate::exec) fn run_in_child(
        &mut self,
        describe: &dyn Fn() -> Vec<u8>,
        body: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        self.need_process()?;
        let mut job = self.new_job(Placement::Foreground);
        self.fork(&mut job, body)?;
        self.await_subshell(job, describe, None, &mut Vec::new())
    }

    /// Adds a process to a job. The child runs `body` and exits.
    pub(in crate::exec) fn fork(&mut self, job: &mut Job, body: &mut dyn FnMut(&mut Self) -> Flow) -> Flow<Pid> {
        if let Fork::Parent(pid) = self.fork_process(job)? {
            return Ok(pid);
        }
        self.descriptors.forget_before(self.descriptors.mark());
        self.begin_subshell();
        let status = body(self).unwrap_or_else(|unwind| self.final_status(unwind));
        self.exit(status)
    }

    /// Adds a process to a job, and returns in both.
    pub(in crate::exec) fn fork_process(&mut self, job: &mut Job) -> Flow<Fork> {
        if self.fork_depth >= DEEPEST_FORK {
            return Err(self.too_deep());
        }
        self.share_with_children();
        if job.placement != Placement::Foreground {
            self.want(Set::of(&[signal::SIGCHLD]));
        }
        // A signal that came to the child before it has its own dispositions would be noted and never acted on.
        let _blocked = signal::Blocked::all();
        let side = self.retrying(&mut |_| process::fork()).map_err(|errno| self.cannot_fork(errno))?;
        match side {
            Fork::Parent(pid) => self.add_to_job(job, pid),
            Fork::Child => self.become_child(job),
        }
        Ok(side)
    }

    /// A child holds what this process holds. [`Self::fork_process`] and [`Self::spawn`], which make them all, call this.
    pub(in crate::exec) fn share_with_children(&mut self) {
        self.read_ahead.share();
        self.descriptors.share();
        self.signals.expect_children(&self.traps);
    }

    /// Waits for a subshell, and adds what it writes to a pipe to `output`.
    pub(in crate::exec) fn await_subshell(
        &mut self,
        job: Job,
        describe: &dyn Fn() -> Vec<u8>,
        pipe: Option<Fd>,
        output: &mut Vec<u8>,
    ) -> Flow {
        let id = self.jobs.add(job);
        pipe.map_or(Ok(()), |reader| self.read_all(reader, output))?;
        let status = self.wait_for_job(id, &|_| describe()).status();
        if pipe.is_some() {
            self.stop_if_interrupted()?;
        }
        Ok(status)
    }

    pub(super) fn retrying<T>(&mut self, start: &mut dyn FnMut(&mut Self) -> Result<T, Errno>) -> Result<T, Errno> {
        for delay in RETRY_DELAYS {
            match start(self) {
                Err(Errno::AGAIN) => time::sleep(Duration::from_millis(delay)),
                result => return result,
            }
            self.reap_children();
        }
        start(self)
    }

    #[cold]
    pub(super) fn cannot_fork(&self, errno: Errno) -> Unwind {
        self.error(&bytes!("fork: ", errno));
        if self.is_interactive() { Unwind::AbandonAll(Status::NOT_EXECUTABLE) } else { Unwind::Exit(Status(254)) }
    }

    /// What makes a subshell, with a process or without.
    pub(in crate::exec) fn begin_subshell(&mut self) {
        self.enter_subshell();
        self.reset_traps();
        (self.context.is_substitution, self.context.defers_exit) = (false, false);
        self.context.before_text = None;
    }

    fn become_child(&mut self, job: &Job) {
        signal::forget_pending();
        self.fork_depth += 1;
        self.join_group(job);
        let stays_unstoppable = self.is_on(Opt::Monitor) && job.group.is_none();
        self.jobs.enter_subshell();
        if matches!(job.placement, Placement::Foreground | Placement::Background) {
            self.jobs.close_coprocesses();
        }
        self.traps.standing.enter_child();
        // A command substitution is in the shell's own group, which the terminal must not stop.
        self.signals.enter_child(if stays_unstoppable { STOPPING } else { Set::default() }, &self.traps);
        self.descriptors.enter_child();
        self.init = None;
        if let Some(profiler) = &mut self.profiler {
            profiler
                .enter_subshell(&self.state, matches!(job.placement, Placement::Foreground | Placement::Substitution));
            self.want(Set::of(&[crate::exec::profiler::TICK]));
        }
        if job.placement == Placement::Background && job.group.is_none() {
            self.signals.mute_keyboard(&self.traps);
        }
    }

    /// The status that a shell exits with, when nothing has caught an exit.
    pub fn final_status(&self, unwind: Unwind) -> Status {
        if unwind == Unwind::Fatal && self.runs_string() { Status::NOT_FOUND } else { unwind.status() }
    }

    /// Whether this is the very shell that was given `-c`.
    pub(in crate::exec) fn runs_string(&self) -> bool {
        self.is_on(Opt::CommandString) && !self.is_subshell
    }
}
