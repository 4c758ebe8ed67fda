//! Pipelines, background commands and coprocesses.

use crate::exec::jobs::{Job, Placement};
use crate::exec::{Position, Shell};
use crate::expand::{self, ArrayValue, Mode};
use crate::name::Name;
use crate::state::{Flow, Opt, Unwind, Value};
use crate::syntax::{Command, CommandKind, Coprocess, print};
use crate::sys::fd::{self, Fd, OFlags, Pipe};
use crate::sys::program::Streams;
use applets::{Status, Text, bytes, scan};

/// Descriptors that scripts are unlikely to name are taken downwards from here.
pub(super) const HIGH_DESCRIPTORS: Fd = 64;

impl Shell {
    #[inline(never)]
    pub(in crate::exec) fn run_pipeline(&mut self, pipeline: &Command, commands: &[Command]) -> Flow {
        self.need_process()?;
        let mut job = self.new_job(Placement::Foreground);
        let describe = |number: usize| commands.get(number).map(print::command).unwrap_or_default();
        let kept = commands.last().filter(|_| self.is_on(Opt::Lastpipe) && job.group.is_none());
        let started =
            self.start_pipeline(&mut job, &commands[..commands.len() - usize::from(kept.is_some())], kept.is_some());
        // The job must be known while the last command runs, or its processes would be reaped unseen.
        let id = self.jobs.add(job);
        let own = match (started, kept) {
            (Ok(Some(input)), Some(last)) => self.run_reading(last, input).map(Some),
            _ => started.map(|_| None),
        };
        let mut statuses = self.wait_for_job(id, &describe).statuses();
        statuses.extend(own?);
        let status = crate::exec::jobs::status_of_pipeline(&statuses, self.is_on(Opt::Pipefail));
        self.pipe_status = statuses;
        // A `( )` at the end answers for the failure too, so the ERR trap runs twice.
        if kept.is_none() && matches!(commands.last(), Some(Command { kind: CommandKind::Subshell(_), .. })) {
            self.judge(pipeline, status)?;
        }
        self.judge(pipeline, status)
    }

    /// If the last command is to write to a pipe too, this gives the other end.
    pub(super) fn start_pipeline(&mut self, job: &mut Job, commands: &[Command], pipes_last: bool) -> Flow<Option<Fd>> {
        let mut input = None;
        for (number, command) in commands.iter().enumerate() {
            let started = self.start_member(job, command, input, pipes_last || number + 1 < commands.len());
            input.inspect(|&input| fd::close(input));
            input = started?;
        }
        Ok(input)
    }

    fn start_member(
        &mut self,
        job: &mut Job,
        command: &Command,
        input: Option<Fd>,
        is_piped: bool,
    ) -> Flow<Option<Fd>> {
        let mut is_wanted = true;
        if matches!(command.kind, CommandKind::Simple(_)) {
            self.profile(|profiler, _| profiler.count_command(command));
            self.line = command.line;
            is_wanted = self.announce(command)?;
        }
        let output = if is_piped { Some(self.pipe()?) } else { None };
        if !is_wanted {
            job.add_finished(Status::SUCCESS);
            return Ok(output.inspect(|output| fd::close(output.writer)).map(|output| output.reader));
        }
        let is_detached = job.placement == Placement::Background && job.group.is_none();
        let is_substituted = job.placement == Placement::Substitution;
        let mut member = |shell: &mut Self| {
            if is_substituted {
                shell.begin_command_substitution();
            }
            match input {
                Some(input) => {
                    shell.claim_pipe(input);
                    shell.attach(input, fd::STDIN)?;
                }
                None if is_detached && !shell.jobs.inherits_input => shell.detach_input()?,
                None => {}
            }
            if let Some(output) = output {
                fd::close(output.reader);
                shell.attach(output.writer, fd::STDOUT)?;
            }
            shell.run_forked(command, if is_piped || input.is_some() { Position::Piped } else { Position::Last })
        };
        let started = match self.start_directly(
            job,
            command,
            Streams { input, output: output.map(|pipe| pipe.writer), errors: None },
        ) {
            Some(()) => Ok(()),
            None => self.fork(job, &mut member).map(drop),
        };
        output.inspect(|output| fd::close(output.writer));
        started.inspect_err(|_| output.into_iter().for_each(|output| fd::close(output.reader)))?;
        Ok(output.map(|output| output.reader))
    }

    /// Runs a command in the process that was made for it.
    fn run_forked(&mut self, command: &Command, position: Position) -> Flow {
        match &command.kind {
            CommandKind::Simple(simple) => {
                self.subshell_level += u32::from(position == Position::Last);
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
        let attached = self.descriptors.save(fd::STDIN).and_then(|()| fd::move_to(input, fd::STDIN));
        let result = attached.map_err(|errno| self.pipe_error(errno)).and_then(|()| self.run(command));
        self.restore_descriptors(mark);
        result
    }

    pub(in crate::exec) fn pipe(&self) -> Flow<Pipe> {
        fd::pipe().map_err(|errno| self.pipe_error(errno))
    }

    #[cold]
    pub(in crate::exec) fn pipe_error(&self, errno: crate::sys::Errno) -> Unwind {
        self.error(&bytes!("pipe error: ", errno));
        Unwind::ABANDON
    }

    /// In a child, makes the end of a pipe a standard descriptor.
    pub(super) fn attach(&mut self, end: Fd, target: Fd) -> Flow<()> {
        self.jobs.inherits_input |= target == fd::STDIN;
        fd::move_to(end, target).map_err(|errno| self.pipe_error(errno))
    }

    /// Gives a background command no input: /dev/null, or where there is none, a pipe that nobody writes.
    fn detach_input(&mut self) -> Flow<()> {
        let empty = match fd::open(b"/dev/null", OFlags::RDONLY) {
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
        let commands = match &command.kind {
            CommandKind::Pipeline(commands) => commands,
            _ => std::slice::from_ref(command),
        };
        let mut job = self.new_job(Placement::Background);
        let started = self.start_pipeline(&mut job, commands, false);
        self.leave_in_background(job, &|number| print::command(&commands[number]));
        started.map(|_| Status::SUCCESS)
    }

    #[cold]
    pub(in crate::exec) fn run_coprocess(&mut self, command: &Command, coprocess: &Coprocess) -> Flow {
        self.need_process()?;
        self.line = command.line;
        let name = expand::text(self, &coprocess.name)?;
        if !scan::is_name(&name) {
            self.error(&bytes!("`", name, "': not a valid identifier"));
            return Ok(Status::FAILURE);
        }
        let high = |end| fd::move_high(end, HIGH_DESCRIPTORS);
        let lifted = |pipe: Pipe| Pipe { reader: high(pipe.reader), writer: high(pipe.writer) };
        let (from, to) = (lifted(self.pipe()?), lifted(self.pipe()?));
        let mut job = self.new_job(Placement::Background);
        let started = self.fork(&mut job, &mut |shell| {
            [from.reader, to.writer].into_iter().for_each(fd::close);
            shell.attach(to.reader, fd::STDIN)?;
            shell.attach(from.writer, fd::STDOUT)?;
            shell.run_forked(&coprocess.body, Position::Last)
        });
        [to.reader, from.writer].into_iter().for_each(fd::close);
        let (pid, name) = (started?, Name::new(name));
        self.leave_in_background(job, &|_| print::command(command));
        self.jobs.coprocesses.push(crate::exec::jobs::Coprocess {
            pid,
            name: name.clone(),
            ends: [from.reader, to.writer],
        });
        let ends = ArrayValue::from(Vec::from([from.reader, to.writer].map(|end| Text::from(i64::from(end)))));
        let array = self.resolve(&name).map_or_else(|| name.clone(), |target| target.name);
        let assigned = expand::assign_array(self, &name, ends, Mode::Replace).and_then(|()| {
            expand::assign(self, &Name::new(bytes!(array, "_PID")), Value::Integer(pid.into()), Mode::Replace)
        });
        Ok(assigned.is_ok().into())
    }
}
