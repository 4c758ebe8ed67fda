//! Subshells, which are real processes: `( )`, and the fork under pipelines, `&` and substitutions.

use crate::exec::jobs::{Job, Placement};
use crate::exec::{Position, Shell};
use crate::state::{Flow, Opt, Unwind};
use crate::syntax::{Command, CommandKind, print};
use crate::sys::process::{self, Fork, Pid};
use crate::sys::{Errno, signal, time};
use applets::{Status, bytes};
use std::time::Duration;

/// How long to wait before each new try, when no process can be had.
const RETRY_DELAYS: [u64; 4] = [50, 100, 200, 400];
/// Each fork costs the kernel more than the one above it, so runaway recursion would take minutes to fill the stack.
const DEEPEST_FORK: u32 = 512;

impl Shell {
    #[inline(never)]
    pub(in crate::exec) fn run_subshell(&mut self, command: &Command, body: &Command) -> Flow {
        self.line = command.line;
        let status =
            self.run_in_child(&|| print::command(command), &mut |shell| shell.run_as_subshell(command, body))?;
        if self.traps.may_observe_commands() && !self.traps.is_any_running() {
            self.command_text = print::command(command).into();
        }
        self.conclude(command, status)
    }

    /// The part of `( )` that happens in the child.
    pub(super) fn run_as_subshell(&mut self, command: &Command, body: &Command) -> Flow {
        self.begin_forked_compound(command)?;
        self.jobs.forget_inherited();
        self.is_in_parentheses = true;
        let inner = match &body.kind {
            CommandKind::Not(inner) => inner,
            CommandKind::Simple(_) => return self.run_at(body, Position::Alone),
            _ => return self.run_at(body, Position::Last),
        };
        // In `( ! command )` Bash negates the subshell instead, so `set -e` and the ERR trap act on the command.
        match self.run(inner) {
            exit @ Err(Unwind::Exit(_)) if !self.ends_by_errexit => exit,
            result => Ok((!result.unwrap_or_else(Unwind::status).is_success()).into()),
        }
    }

    /// Starts a compound command that has a process to itself, where its redirections need no undoing.
    pub(super) fn begin_forked_compound(&mut self, command: &Command) -> Flow<()> {
        self.subshell_level += 1;
        if !self.is_compatible_with(44) {
            self.loop_depth = 0;
        }
        // One at a time, so that no saved copy takes the number that a `{name}>` would get.
        for redirection in command.redirections.chunks(1) {
            let mark = self.redirect(redirection)?;
            self.jobs.inherits_input |= self.descriptors.is_input_redirected();
            self.keep_descriptors(mark);
        }
        Ok(())
    }

    /// Runs something in a subshell, in the foreground, and waits for it. `describe` gives its text as a job.
    pub fn run_in_child(&mut self, describe: &dyn Fn() -> Vec<u8>, body: &mut dyn FnMut(&mut Self) -> Flow) -> Flow {
        let mut job = self.new_job(Placement::Foreground);
        self.fork(&mut job, body)?;
        Ok(self.wait_in_foreground(job, &|_| describe()).status())
    }

    /// Adds a process to a job. The child runs `body` and exits.
    pub(in crate::exec) fn fork(&mut self, job: &mut Job, body: &mut dyn FnMut(&mut Self) -> Flow) -> Flow<Pid> {
        if self.fork_depth >= DEEPEST_FORK {
            return Err(self.too_deep());
        }
        self.prepare_for_children();
        if job.placement != Placement::Foreground {
            self.want(&[signal::SIGCHLD]);
        }
        // A signal that came to the child before it has its own dispositions would be noted and never acted on.
        let blocked = signal::Blocked::all();
        match self.retrying(&mut process::fork) {
            Ok(Fork::Parent(pid)) => {
                self.enrol(job, pid);
                Ok(pid)
            }
            Ok(Fork::Child) => {
                self.become_subshell(job);
                drop(blocked);
                let status = body(self).unwrap_or_else(|unwind| self.final_status(unwind));
                self.exit(status)
            }
            Err(errno) => Err(self.cannot_fork(errno)),
        }
    }

    pub(super) fn retrying<T>(&mut self, start: &mut dyn FnMut() -> Result<T, Errno>) -> Result<T, Errno> {
        for delay in RETRY_DELAYS {
            match start() {
                Err(Errno::AGAIN) => time::sleep(Duration::from_millis(delay)),
                result => return result,
            }
            self.reap_children();
        }
        start()
    }

    #[cold]
    pub(super) fn cannot_fork(&self, errno: Errno) -> Unwind {
        self.error(&bytes!("fork: ", errno));
        if self.is_interactive() { Unwind::AbandonAll(Status::NOT_EXECUTABLE) } else { Unwind::Exit(Status(254)) }
    }

    fn become_subshell(&mut self, job: &Job) {
        signal::forget_pending();
        self.fork_depth += 1;
        self.join_group(job);
        let stays_unstoppable = self.is_on(Opt::Monitor) && job.group.is_none();
        self.jobs.enter_subshell(self.descriptors.is_input_redirected());
        self.enter_subshell();
        self.capture = None;
        self.variables.forget_checkpoints();
        self.descriptors.forget_saved();
        self.reset_traps();
        // A command substitution is in the shell's own group, which the terminal must not stop.
        self.release_signals(if stays_unstoppable { &crate::exec::signals::STOPPING } else { &[] });
        if let Some(profiler) = &mut self.profiler {
            profiler
                .enter_subshell(&self.state, matches!(job.placement, Placement::Foreground | Placement::Substitution));
            self.want(&[crate::exec::profiler::TICK]);
        }
        if job.placement == Placement::Background && job.group.is_none() {
            self.mute_keyboard();
        }
    }

    /// The status that a shell exits with, when nothing has caught an exit.
    pub fn final_status(&self, unwind: Unwind) -> Status {
        let is_string = self.is_on(Opt::CommandString) && !self.is_subshell;
        if unwind == Unwind::Fatal && is_string { Status::NOT_FOUND } else { unwind.status() }
    }
}
