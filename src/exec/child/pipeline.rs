//! Pipelines and background commands.

use crate::exec::jobs::{Job, Placement};
use crate::exec::redirect::is_input;
use crate::exec::traps::Trap;
use crate::exec::{Position, Shell};
use crate::state::{Flow, Opt, Unwind};
use crate::syntax::{Command, CommandKind, print};
use sys::Status;
use sys::fd::{self, Fd, OFlags, Pipe};
use text::bytes;

/// Descriptors that scripts are unlikely to name are taken downwards from here.
pub(in crate::exec) const HIGH_DESCRIPTORS: Fd = 64;

impl Shell {
    #[inline(never)]
    pub(in crate::exec) fn run_pipeline(&mut self, pipeline: &Command, commands: &[Command]) -> Flow {
        self.line = commands.first().map_or(self.line, |first| first.line);
        if !self.may_start_members_in_place() || self.is_on(Opt::Lastpipe) {
            self.need_process()?;
        }
        let mut job = self.new_job(Placement::Foreground);
        let had_error_trap = self.traps.is_active(Trap::ERR);
        let describe = |number: usize| commands.get(number).map(print::command).unwrap_or_default();
        let kept = commands.last().filter(|_| self.is_on(Opt::Lastpipe) && job.group.is_none());
        let started =
            self.start_pipeline(&mut job, &commands[..commands.len() - usize::from(kept.is_some())], kept.is_some());
        let (mut statuses, own) = if kept.is_none() && job.processes.iter().all(|member| member.pid == 0) {
            self.follow_foreground_work();
            (job.statuses(), started.map(|_| None))
        } else {
            // The job must be known while the last command runs, or its processes would be reaped unseen.
            let id = self.jobs.add(job);
            let own = match (started, kept) {
                (Ok(Some(input)), Some(last)) => self.run_reading(last, input).map(Some),
                _ => started.map(|_| None),
            };
            (self.wait_for_job(id, &describe).statuses(), own)
        };
        statuses.extend(own?);
        let status = crate::exec::jobs::status_of_pipeline(&statuses, self.is_on(Opt::Pipefail));
        self.pipe_status = statuses;
        // A `( )` at the end answers for the failure too, so the ERR trap runs twice.
        if let (None, Some(last @ Command { kind: CommandKind::Subshell(_), .. })) = (kept, commands.last()) {
            self.note_finished_subshell(last);
            self.check_status(pipeline, status)?;
        }
        self.check_status_since(pipeline, status, had_error_trap)
    }

    fn may_start_members_in_place(&self) -> bool {
        !self.has_job_control() && !self.jobs.has_coprocess() && !self.signals.is_any_muted()
    }

    /// If the last command is to write to a pipe too, this gives the other end.
    fn start_pipeline(&mut self, job: &mut Job, commands: &[Command], pipes_last: bool) -> Flow<Option<Fd>> {
        let is_outermost = self.jobs.unclaimed.is_none();
        let started = self.start_members(job, commands, pipes_last);
        self.jobs.claim(job);
        self.jobs.unclaimed.take_if(|_| is_outermost);
        started
    }

    fn start_members(&mut self, job: &mut Job, commands: &[Command], pipes_last: bool) -> Flow<Option<Fd>> {
        let mut input = None;
        for (number, command) in commands.iter().enumerate() {
            // A subshell around the pipeline may have got its process meanwhile, which starts with no such list.
            self.jobs.unclaimed.get_or_insert_default();
            let started = self.start_member(job, command, &mut input, pipes_last || number + 1 < commands.len());
            input.inspect(|&input| fd::close(input));
            input = started?;
            // A debugger may skip a command, after which the numbers of the processes are not those of the commands.
            if self.is_on(Opt::Extdebug) {
                job.describe(&|_| print::command(command));
            }
        }
        Ok(input)
    }

    fn start_member(
        &mut self,
        job: &mut Job,
        command: &Command,
        unused_input: &mut Option<Fd>,
        is_piped: bool,
    ) -> Flow<Option<Fd>> {
        let mut is_wanted = true;
        if matches!(command.kind, CommandKind::Simple(_)) {
            self.profile(|profiler, _| profiler.count_command(command));
            self.line = command.line;
            is_wanted = self.announce(command)?;
            self.jobs.claim(job);
            // A process group is gone once all its members are reaped.
            job.group = job.group.map(|group| if job.has_ended() { 0 } else { group });
        }
        let is_in_place = job.placement == Placement::Foreground
            && self.may_start_members_in_place()
            && self.may_start_in_place(command);
        if !is_in_place {
            self.need_process()?;
        }
        let output = if is_piped { Some(self.pipe()?) } else { None };
        if !is_wanted {
            // `$!` and `kill` need every member of a background job to have a process.
            if job.placement != Placement::Background {
                job.add_finished(Status::SUCCESS);
            }
            return Ok(output.inspect(|output| fd::close(output.writer)).map(|output| output.reader));
        }
        if is_in_place {
            return self.start_member_in_place(job, command, unused_input.take(), output);
        }
        let input = *unused_input;
        // Bash leaves its input to a pipeline in the background, and to a command that redirects any input.
        let is_detached = job.placement == Placement::Background
            && job.group.is_none()
            && !is_piped
            && !command.redirections.iter().any(is_input);
        let mut member = |shell: &mut Self| {
            match input {
                Some(input) => {
                    shell.claim_pipe(input);
                    shell.attach(input, fd::STDIN)?;
                }
                None if is_detached && !shell.context.keeps_input => shell.detach_input()?,
                None => {}
            }
            if let Some(output) = output {
                fd::close(output.reader);
                shell.attach(output.writer, fd::STDOUT)?;
            }
            shell.run_forked(command, if is_piped || input.is_some() { Position::Piped } else { Position::Alone })
        };
        let started = self.fork(job, &mut member);
        output.inspect(|output| fd::close(output.writer));
        started.inspect_err(|_| output.into_iter().for_each(|output| fd::close(output.reader)))?;
        Ok(output.map(|output| output.reader))
    }

    /// Runs a command in the process that was made for it.
    pub(in crate::exec) fn run_forked(&mut self, command: &Command, position: Position) -> Flow {
        if !matches!(command.kind, CommandKind::Simple(_)) {
            if !self.is_in_place() {
                self.signals.unmute_children(&self.traps);
            }
            self.forget_parents_jobs();
        }
        match &command.kind {
            CommandKind::Simple(simple) => {
                self.subshell_level += u32::from(position == Position::Alone);
                self.perform_simple(command, simple, position)
            }
            CommandKind::Subshell(body) => self.run_as_subshell(command, body),
            _ => {
                self.profile(|profiler, _| profiler.count_command(command));
                // Bash runs an EXIT trap that is set in a piped `{ }`, but not one in a piped loop or `if`.
                self.traps.standing.skips_exit = !matches!(command.kind, CommandKind::Group(_));
                self.begin_forked_compound(command)?;
                self.run_compound(command, Position::Inner)
            }
        }
    }

    /// `lastpipe`: the shell itself runs the last command.
    fn run_reading(&mut self, command: &Command, input: Fd) -> Flow {
        let mark = self.descriptors.mark();
        self.read_ahead.release();
        self.claim_pipe(input);
        let kept_input = self.context.keeps_input;
        let attached = self.attach_for_now(input, fd::STDIN);
        self.context.keeps_input = kept_input;
        let result = attached.and_then(|()| self.run(command));
        self.restore_descriptors(mark);
        result
    }

    pub(in crate::exec) fn pipe(&self) -> Flow<Pipe> {
        fd::pipe().map_err(|errno| self.pipe_error(errno))
    }

    #[cold]
    pub(in crate::exec) fn pipe_error(&self, errno: sys::Errno) -> Unwind {
        self.error(&bytes!("pipe error: ", errno));
        Unwind::ABANDON
    }

    /// In a child, makes the end of a pipe a standard descriptor.
    pub(in crate::exec) fn attach(&mut self, end: Fd, target: Fd) -> Flow<()> {
        self.context.keeps_input |= target == fd::STDIN;
        fd::move_to(end, target).map_err(|errno| self.pipe_error(errno))
    }

    /// [`Self::attach`], until the redirections are undone.
    pub(in crate::exec) fn attach_for_now(&mut self, end: Fd, target: Fd) -> Flow<()> {
        self.descriptors.save(target).inspect_err(|_| fd::close(end)).map_err(|errno| self.pipe_error(errno))?;
        self.attach(end, target)
    }

    /// Gives a background command no input: /dev/null, or where there is none, a pipe that nobody writes.
    fn detach_input(&mut self) -> Flow<()> {
        let empty = match fd::open(fd::NULL_DEVICE, OFlags::RDONLY) {
            Ok(null) => null,
            Err(_) => self.pipe().inspect(|pipe| fd::close(pipe.writer))?.reader,
        };
        self.attach(empty, fd::STDIN)
    }

    #[inline(never)]
    pub(in crate::exec) fn run_in_background(&mut self, command: &Command) -> Flow {
        self.need_process()?;
        if let CommandKind::Simple(simple) = &command.kind
            && let [word] = &*simple.words
            && word.source.starts_with(b"%")
            && self.is_on(Opt::Monitor)
        {
            return self.run_without_functions(&["bg".into(), word.source.clone()], crate::exec::Lookup::Path);
        }
        // A `!` has no effect on the status of a job.
        let command = if let CommandKind::Not(inner) = &command.kind { inner } else { command };
        let commands = match &command.kind {
            CommandKind::Pipeline(commands) => commands,
            _ => std::slice::from_ref(command),
        };
        let mut job = self.new_job(Placement::Background);
        let started = self.start_pipeline(&mut job, commands, false);
        self.leave_in_background(job, &|number| print::command(&commands[number]));
        started.map(|_| Status::SUCCESS)
    }
}
