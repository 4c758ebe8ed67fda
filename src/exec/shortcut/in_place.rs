//! Subshells that get a process only when they need one.
//!
//! `( )`, `$( )` and the members of a pipeline start in place: in the process of their parent, with their output kept
//! in memory and their changes noted. When one of the [`guards`](super::guards) calls for a process, the shell forks.
//! The child goes on from that step. The parent unwinds to where the subshell began, undoes the changes, and waits.

use super::guards::OWN_SIGNALS;
use crate::exec::jobs::{Job, Placement};
use crate::exec::redirect::descriptors::Mark;
use crate::exec::traps::TrapState;
use crate::exec::{Context, Position, Replacement, Shell};
use crate::state::{Attributes, Flow, Known, Opt, Ownership, Shortcut, Snapshot, Unwind};
use crate::syntax::{Command, print};
use sys::Status;
use sys::allowance::Allowance;
use sys::fd::{self, Fd, Pipe};
use sys::process::Fork;
use sys::program::Streams;

/// Carries the parent back to where the subshell began. Nothing sees its status.
const HANDED_OVER: Unwind = Unwind::Exit(Status::FAILURE);

/// A subshell that has no process yet.
pub(in crate::exec) struct InPlace {
    /// What a command substitution has printed; `None` for `( )`.
    output: Option<Vec<u8>>,
    /// The redirections that were in force when it began.
    mark: Mark,
    /// Those, and the ones after its `)`, which a process would not undo.
    lasting: Mark,
    pub(super) allowance: Allowance,
    /// Whether the working directory has been saved in `Descriptors`.
    pub(super) has_left_directory: bool,
    /// Whether its process is not to know the shell's jobs.
    forgets_jobs: bool,
    member: Option<Member>,
    before: Before,
    /// In the parent, once it has forked or has failed to.
    successor: Option<Flow<Successor>>,
}

/// What a member of a pipeline has beside its descriptors.
#[derive(Clone, Copy)]
struct Member {
    /// The identity of the pipe that it reads.
    input: Option<(u64, u64)>,
    /// Whether the reading end of the pipe that it writes waits in `Descriptors`.
    is_piped: bool,
}

/// How a subshell has left this process.
enum Outcome {
    Ended(Status),
    GoesOn(Successor),
}

/// What to go back to.
struct Before {
    state: Snapshot,
    context: Context,
    traps: TrapState,
}

/// The process that runs the rest of a subshell.
struct Successor {
    job: Job,
    output: Option<Fd>,
}

impl Shell {
    #[inline(always)]
    pub(crate) fn is_in_place(&self) -> bool {
        self.ownership.is_in_place()
    }

    /// Whether the [`guards`](super::guards) apply: to a subshell in place, or to output that is kept in memory.
    #[inline(always)]
    pub(in crate::exec) fn is_guarded(&self) -> bool {
        self.ownership != Ownership::Own
    }

    /// Whether this process has left the rest of a subshell to another, and is on its way out of it.
    pub(in crate::exec) fn has_handed_over(&self) -> bool {
        self.ownership == Ownership::HandedOver
    }

    /// Whether a subshell for this command may start in place.
    pub(in crate::exec) fn may_start_in_place(&self, command: &Command) -> bool {
        let has_been_slow = command.needs_process.get().is_some_and(std::cell::Cell::get);
        self.takes(Shortcut::SubshellInPlace) && !self.traps.counts_children() && !has_been_slow
    }

    /// Runs `body` as a subshell, and gives its status and, for `Placement::Substitution`, its output.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(in crate::exec) fn run_in_place(
        &mut self,
        placement: Placement,
        command: &Command,
        body: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow<(Vec<u8>, Status)> {
        if self.is_in_place() {
            self.guard_progress()?;
        }
        let (mut output, outcome) = self.start_in_place(placement, None, command, body)?;
        let status = match outcome {
            Outcome::Ended(status) => Ok(status),
            Outcome::GoesOn(Successor { job, output: pipe }) => {
                self.await_subshell(job, &|| print::command(command), pipe, &mut output)
            }
        };
        self.profile(|profiler, _| profiler.unpin());
        Ok((output, status?))
    }

    /// Runs a member of a pipeline until it ends or has a process, and adds it to its job. That the members take turns
    /// cannot show, since one that would have to wait gets a process. This takes over `input` and the writing end of
    /// `output`, and gives the number that the reading end has by then.
    pub(in crate::exec) fn start_member_in_place(
        &mut self,
        job: &mut Job,
        command: &Command,
        input: Option<Fd>,
        output: Option<Pipe>,
    ) -> Flow<Option<Fd>> {
        self.read_ahead.release();
        let member = Member { input: input.and_then(|input| self.claim_pipe(input)), is_piped: output.is_some() };
        self.descriptors.pipes.extend(output.map(|pipe| pipe.reader));
        let started = self.start_in_place(Placement::Foreground, Some(member), command, &mut |shell| {
            let mark = shell.descriptors.mark();
            let ends = [(input, fd::STDIN), (output.map(|pipe| pipe.writer), fd::STDOUT)];
            let attached = ends.map(|(end, target)| end.map_or(Ok(()), |end| shell.attach_for_now(end, target)));
            shell.keep_for_subshell(mark);
            attached.into_iter().collect::<Flow<()>>()?;
            shell.run_forked(command, Position::Piped)
        });
        let reader = output.and_then(|_| self.descriptors.pipes.pop());
        match started.inspect_err(|_| reader.into_iter().for_each(fd::close))?.1 {
            Outcome::Ended(status) => job.add_finished(status),
            Outcome::GoesOn(successor) => job.processes.extend(successor.job.processes),
        }
        self.profile(|profiler, _| profiler.unpin());
        Ok(reader)
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn start_in_place(
        &mut self,
        placement: Placement,
        member: Option<Member>,
        command: &Command,
        body: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow<(Vec<u8>, Outcome)> {
        let before = self.before_subshell();
        let (mark, checkpoint) = (self.descriptors.mark(), before.state.checkpoint);
        let allowance = self.in_place.first().map_or_else(Allowance::from_now, |outermost| outermost.allowance);
        let output = (placement == Placement::Substitution).then(Vec::new);
        let subshell = InPlace {
            output,
            mark,
            lasting: mark,
            allowance,
            has_left_directory: false,
            forgets_jobs: false,
            member,
            before,
            successor: None,
        };
        self.in_place.push(subshell);
        self.ownership = Ownership::InPlace;
        self.want(OWN_SIGNALS);
        self.begin_subshell();

        let result = body(self);
        let result = self.end_subshell_by_own_signal().and(result);
        let result = if self.has_deferred_effects() { self.need_process().and(result) } else { result };
        let status = result.unwrap_or_else(Unwind::status);
        // Only the process that has taken this subshell over has struck it from the list.
        let Some(subshell) = self.in_place.pop() else { self.exit(status) };

        if self.variables.has_copied_large_array(checkpoint) {
            command.needs_process.get_or_init(Default::default).set(true);
        }
        self.go_back(subshell.mark, subshell.before, subshell.has_left_directory);
        let outcome = match subshell.successor {
            None if self.has_handed_over() => return Err(HANDED_OVER),
            None => Outcome::Ended(status),
            Some(Err(_)) if self.is_interactive() => return Err(Unwind::AbandonAll(Status::NOT_EXECUTABLE)),
            Some(successor) => Outcome::GoesOn(successor?),
        };
        Ok((subshell.output.unwrap_or_default(), outcome))
    }

    /// Makes the subshell that is running forget the shell's jobs: now, or when it gets its process.
    pub(in crate::exec) fn forget_parents_jobs(&mut self) {
        match self.in_place.last_mut() {
            Some(innermost) => innermost.forgets_jobs = true,
            None => self.jobs.forget_inherited(),
        }
    }

    /// Every field has to be named here, so a new one does not compile until it is known how it is restored.
    fn before_subshell(&mut self) -> Before {
        let Self {
            state,
            context,
            traps,
            // Redirections are undone by their marks.
            descriptors: _,
            diverted_output: _,
            read_ahead: _,
            // Whatever changes these gets the subshell a process first.
            jobs: _,
            keeps_redirections: _,
            editor: _,
            builtins: _,
            braced_options: _,
            // These belong to the process, or are caches, or never change.
            signals: _,
            init: _,
            in_place: _,
            fork_depth: _,
            profiler: _,
            has_room_for_utilities: _,
            has_room_for_captures: _,
            output_buffer: _,
            wiring: _,
        } = self;
        Before { state: state.snapshot(), context: *context, traps: traps.standing }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn go_back(&mut self, mark: Mark, before: Before, has_left_directory: bool) {
        self.restore_descriptors(mark);
        self.state.go_back_to(before.state);
        (self.context, self.traps.standing) = (before.context, before.traps);
        if self.in_place.is_empty() {
            self.leave_place();
        }
        if has_left_directory {
            self.return_to_saved_directory();
        }
    }

    /// For a signal that ends the shell meanwhile, whose EXIT trap must see the shell's own state.
    pub(in crate::exec) fn undo_subshells_in_place(&mut self) {
        while let Some(subshell) = self.in_place.pop() {
            self.descriptors.captures.retain(|capture| !capture.mark.is_after(subshell.mark));
            self.go_back(subshell.mark, subshell.before, subshell.has_left_directory);
        }
    }

    /// Comes before anything that a subshell in place cannot do. If it returns `Ok`, none is left, and standard
    /// output is a descriptor.
    #[inline(always)]
    pub(crate) fn need_process(&mut self) -> Flow<()> {
        if self.is_guarded() { self.fork_all_but(0) } else { Ok(()) }
    }

    /// Gives each subshell a process, outermost first, until only this many are left in place.
    #[inline(never)]
    pub(super) fn fork_all_but(&mut self, count: usize) -> Flow<()> {
        if !self.descriptors.captures.is_empty() && !self.has_handed_over() {
            self.give_captures_files()?;
        }
        while self.in_place.len() > count && !self.has_handed_over() {
            if let Some(successor) = self.fork_outermost().transpose() {
                self.hand_over(successor);
            }
        }
        if self.has_handed_over() { Err(HANDED_OVER) } else { Ok(()) }
    }

    fn hand_over(&mut self, successor: Flow<Successor>) {
        (self.in_place[0].successor, self.ownership) = (Some(successor), Ownership::HandedOver);
        self.profile(|profiler, state| profiler.pin(state));
        // So that no command runs twice, should something on the way out take the exit for a mere failure.
        self.options.put(Opt::Noexec, true);
    }

    /// `None` in the child.
    fn fork_outermost(&mut self) -> Flow<Option<Successor>> {
        let (mut job, pipe) = self.prepare_successor()?;
        let own_files = self.descriptors.unshared_since(self.in_place[0].mark);
        let started = self.fork_process(&mut job);
        if started != Ok(Fork::Child) {
            pipe.inspect(|pipe| fd::close(pipe.writer));
            started.inspect_err(|_| pipe.into_iter().for_each(|pipe| fd::close(pipe.reader)))?;
            return Ok(Some(Successor { job, output: pipe.map(|pipe| pipe.reader) }));
        }
        let subshell = self.in_place.remove(0);
        for inner in &mut self.in_place {
            inner.before.traps.enter_child();
            inner.allowance = Allowance::from_now();
        }
        if subshell.has_left_directory {
            fd::close(self.descriptors.directories.remove(0));
        }
        self.descriptors.forget_before(subshell.lasting);
        // The parent closes what the subshell has opened, and never reads it.
        own_files.into_iter().for_each(|own| self.descriptors.set_unshared(own, true));
        if let Some(Member { input, is_piped }) = subshell.member {
            input.into_iter().for_each(|pipe| self.read_ahead.claim_pipe(pipe));
            is_piped.then(|| fd::close(self.descriptors.pipes.remove(0)));
        }
        if subshell.forgets_jobs {
            self.jobs.forget_inherited();
        }
        if let Some(pipe) = pipe {
            fd::close(pipe.reader);
            if let Err(errno) = self.descriptors.replace_original_output(subshell.mark, pipe.writer) {
                let status = self.pipe_error(errno).status();
                self.exit(status);
            }
        }
        if self.in_place.is_empty() {
            self.take_own_process();
        }
        Ok(None)
    }

    fn prepare_successor(&mut self) -> Flow<(Job, Option<Pipe>)> {
        Ok(match self.in_place[0].output {
            Some(_) => (self.new_job(Placement::Substitution), Some(self.pipe()?)),
            None => (self.new_job(Placement::Foreground), None),
        })
    }

    /// Makes the program that ends a subshell its process, which takes no copy of the shell. If this returns `Ok`, the
    /// program could not start, and the subshell has a process in which to find out why.
    pub(in crate::exec) fn hand_over_to(&mut self, replacement: &Replacement<'_>, levels_taken: i64) -> Flow<()> {
        self.fork_all_but(1)?;
        let passes_own_id =
            self.variables.get(self.name_of(Known::BashPid)).is_some_and(|id| id.is(Attributes::EXPORTED));
        let is_fit = !passes_own_id && !self.has_deferred_effects();
        if is_fit && (self.in_place[0].output.is_none() || self.captured_output().is_some()) {
            let (mut job, pipe) = self.prepare_successor()?;
            let streams = Streams { output: pipe.map(|pipe| pipe.writer), ..Streams::default() };
            let started = self.at_lower_level(levels_taken, |shell| shell.spawn(replacement, &streams.redirects()));
            pipe.inspect(|pipe| fd::close(pipe.writer));
            match started {
                Ok(pid) => {
                    self.add_to_job(&mut job, pid);
                    self.hand_over(Ok(Successor { job, output: pipe.map(|pipe| pipe.reader) }));
                }
                Err(_) => pipe.into_iter().for_each(|pipe| fd::close(pipe.reader)),
            }
        }
        self.need_process()
    }

    /// Where standard output goes, if that is to memory.
    #[inline]
    pub(in crate::exec) fn captured_output(&mut self) -> Option<&mut Vec<u8>> {
        let capturing = self.in_place.iter_mut().rfind(|subshell| subshell.output.is_some());
        if let Some(braced) = self.descriptors.captures.last()
            && capturing.as_ref().is_none_or(|subshell| braced.mark.is_after(subshell.mark))
        {
            let is_kept = braced.file.is_none() && !self.descriptors.is_redirected_since(braced.mark, fd::STDOUT);
            return self.descriptors.captures.last_mut().filter(|_| is_kept).map(|braced| &mut braced.output);
        }
        let capturing = capturing?;
        capturing.output.as_mut().filter(|_| !self.descriptors.is_redirected_since(capturing.mark, fd::STDOUT))
    }

    /// Makes the redirections since a mark last for the rest of the subshell.
    pub(in crate::exec) fn keep_for_subshell(&mut self, mark: Mark) {
        match self.in_place.last_mut() {
            Some(innermost) => innermost.lasting = self.descriptors.mark(),
            None => self.descriptors.keep_since(mark),
        }
    }
}
