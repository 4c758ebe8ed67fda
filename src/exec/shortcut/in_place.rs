//! Subshells that get a process only when they need one.
//!
//! `( )` and `$( )` start in place: in the process of their parent, with their output kept in memory and their changes
//! noted. At the first step that `harmless` does not vouch for, the shell forks. The child goes on from that step. The
//! parent unwinds to where the subshell began, undoes the changes, and waits.

use crate::exec::jobs::{Job, Placement};
use crate::exec::redirect::descriptors::Mark;
use crate::exec::traps::Standing;
use crate::exec::{Context, Replacement, Shell};
use crate::state::{Associative, Flow, Hashed, Opt, Positionals, Snapshot, Unwind};
use crate::syntax::{Command, print};
use sys::fd::{self, Fd, Pipe};
use sys::process::Fork;
use sys::program::Streams;
use sys::signal::{self, SIGPIPE, SIGXFSZ};
use sys::{Status, memory};
use text::Text;

/// A loop may never end, and only a process can be signalled apart from its parent.
const MOST_TURNS: u32 = 50_000;
/// Only a process can run out of memory apart from its parent, and give it all back.
const MOST_MEMORY: usize = 4 << 20;
/// Those that a write can bring upon the writer.
const OWN_SIGNALS: [i32; 2] = [SIGPIPE, SIGXFSZ];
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
    call_depth: usize,
    turns: u32,
    memory_before: usize,
    before: Before,
    /// In the parent, once it has forked or has failed to.
    successor: Option<Flow<Successor>>,
}

/// What to go back to. The costly parts are saved only when a builtin is about to change them.
struct Before {
    state: Snapshot,
    context: Context,
    traps: Standing,
    positionals: Option<Positionals>,
    hashed: Option<Associative<Hashed>>,
    directory: Option<Option<Text>>,
}

/// The process that runs the rest of a subshell.
struct Successor {
    job: Job,
    output: Option<Fd>,
}

impl Shell {
    #[inline(always)]
    pub(in crate::exec) fn is_in_place(&self) -> bool {
        !self.in_place.is_empty()
    }

    /// Whether this process has left the rest of a subshell to another, and is on its way out of it.
    pub(in crate::exec) fn has_handed_over(&self) -> bool {
        self.in_place.first().is_some_and(|outermost| outermost.successor.is_some())
    }

    /// Runs `body` as a subshell, and gives its status and, for `Placement::Substitution`, its output.
    pub(in crate::exec) fn run_in_place(
        &mut self,
        placement: Placement,
        command: &Command,
        body: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow<(Vec<u8>, Status)> {
        let (mark, call_depth) = (self.descriptors.mark(), self.calls.len());
        let (state, context, traps) = (self.state.snapshot(), self.context, self.traps.standing);
        let (checkpoint, output) = (state.checkpoint, (placement == Placement::Substitution).then(Vec::new));
        let before = Before { state, context, traps, positionals: None, hashed: None, directory: None };
        self.in_place.push(InPlace {
            output,
            mark,
            lasting: mark,
            call_depth,
            turns: 0,
            memory_before: memory::requested(),
            before,
            successor: None,
        });
        self.want(&OWN_SIGNALS);
        self.begin_subshell();

        let result = body(self);
        let result = self.heed_own_signal().and(result);
        let status = result.unwrap_or_else(Unwind::status);
        // Only the process that has taken this subshell over has struck it from the list.
        let Some(subshell) = self.in_place.pop() else { self.exit(status) };

        if self.variables.has_copied_large_array(checkpoint) {
            command.needs_process.get_or_init(Default::default).set(true);
        }
        self.go_back(subshell.mark, subshell.before);
        let mut output = subshell.output.unwrap_or_default();
        let status = match subshell.successor {
            None if self.has_handed_over() => return Err(HANDED_OVER),
            None => status,
            Some(Err(_)) if self.is_interactive() => return Err(Unwind::AbandonAll(Status::NOT_EXECUTABLE)),
            Some(successor) => {
                let status = successor.and_then(|Successor { job, output: pipe }| {
                    self.await_subshell(job, &|| print::command(command), pipe, &mut output)
                });
                self.profile(|profiler, _| profiler.unpin());
                status?
            }
        };
        Ok((output, status))
    }

    fn go_back(&mut self, mark: Mark, before: Before) {
        self.restore_descriptors(mark);
        if let Some(positionals) = before.positionals {
            self.positionals = positionals;
        }
        self.state.go_back_to(before.state);
        (self.context, self.traps.standing) = (before.context, before.traps);
        if let Some(hashed) = before.hashed {
            self.hashed = hashed;
        }
        if let Some(directory) = before.directory {
            self.directory = directory;
            self.return_to_saved_directory();
        }
    }

    /// For a signal that ends the shell meanwhile, whose EXIT trap must see the shell's own state.
    pub(in crate::exec) fn abandon_subshells_in_place(&mut self) {
        while let Some(subshell) = self.in_place.pop() {
            self.go_back(subshell.mark, subshell.before);
        }
    }

    /// To be called before anything that a subshell in place cannot do. If it returns `Ok`, none is left.
    #[inline(always)]
    pub(in crate::exec) fn need_process(&mut self) -> Flow<()> {
        if self.is_in_place() { self.fork_all_but(0) } else { Ok(()) }
    }

    /// Gives each subshell a process, outermost first, until only this many are left in place.
    #[inline(never)]
    fn fork_all_but(&mut self, count: usize) -> Flow<()> {
        while self.in_place.len() > count && !self.has_handed_over() {
            if let Some(successor) = self.fork_outermost().transpose() {
                self.hand_over(successor);
            }
        }
        if self.has_handed_over() { Err(HANDED_OVER) } else { Ok(()) }
    }

    fn hand_over(&mut self, successor: Flow<Successor>) {
        self.in_place[0].successor = Some(successor);
        self.profile(|profiler, state| profiler.pin(state));
        // So that no command runs twice, should something on the way out take the exit for a mere failure.
        self.options.put(Opt::Noexec, true);
    }

    /// `None` in the child.
    fn fork_outermost(&mut self) -> Flow<Option<Successor>> {
        let (mut job, pipe) = self.prepare_successor()?;
        let started = self.split(&mut job);
        if started != Ok(Fork::Child) {
            pipe.inspect(|pipe| fd::close(pipe.writer));
            started.inspect_err(|_| pipe.into_iter().for_each(|pipe| fd::close(pipe.reader)))?;
            return Ok(Some(Successor { job, output: pipe.map(|pipe| pipe.reader) }));
        }
        let subshell = self.in_place.remove(0);
        self.in_place.iter_mut().for_each(|inner| inner.before.traps.enter_child());
        if subshell.before.directory.is_some() {
            fd::close(self.descriptors.directories.remove(0));
        }
        self.forget_saved_descriptors(subshell.lasting);
        match pipe {
            None => self.jobs.forget_inherited(),
            Some(pipe) => {
                fd::close(pipe.reader);
                if let Err(errno) = self.descriptors.replace_original_output(subshell.mark, pipe.writer) {
                    let status = self.pipe_error(errno).status();
                    self.exit(status);
                }
            }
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
        if self.in_place[0].output.is_none() || self.captured_output().is_some() {
            let (mut job, pipe) = self.prepare_successor()?;
            let streams = Streams { output: pipe.map(|pipe| pipe.writer), ..Streams::default() };
            self.prepare_for_children();
            let started = self.at_lower_level(levels_taken, |shell| {
                shell.with_program(replacement, |_, program| program.spawn(streams))
            });
            pipe.inspect(|pipe| fd::close(pipe.writer));
            match started {
                Ok(pid) => {
                    self.enrol(&mut job, pid);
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
        let capturing = self.in_place.iter_mut().rfind(|subshell| subshell.output.is_some())?;
        capturing.output.as_mut().filter(|_| !self.descriptors.is_redirected_since(capturing.mark, fd::STDOUT))
    }

    /// A signal that has come, and is meant for a subshell in place alone.
    pub(in crate::exec) fn pending_own_signal(&self) -> Option<i32> {
        OWN_SIGNALS.into_iter().find(|&own| signal::is_pending(own) && self.is_in_place())
    }

    /// Ends the subshell by any such signal, in a process made for the purpose.
    pub(in crate::exec) fn heed_own_signal(&mut self) -> Flow<()> {
        let Some(own) = self.pending_own_signal() else { return Ok(()) };
        signal::take(own);
        self.need_process()?;
        signal::die_by(own)
    }

    /// To be called at each turn of a loop.
    #[inline(always)]
    pub(in crate::exec) fn count_turn(&mut self) -> Flow<()> {
        let Some(innermost) = self.in_place.last_mut() else { return Ok(()) };
        innermost.turns += 1;
        let has_outgrown =
            innermost.turns > MOST_TURNS || memory::requested().wrapping_sub(innermost.memory_before) > MOST_MEMORY;
        if has_outgrown { self.fork_all_but(0) } else { Ok(()) }
    }

    /// Makes the redirections since a mark last for the rest of the subshell.
    pub(in crate::exec) fn keep_for_subshell(&mut self, mark: Mark) {
        match self.in_place.last_mut() {
            Some(innermost) => innermost.lasting = self.descriptors.mark(),
            None => self.keep_descriptors(mark),
        }
    }

    /// Whether the innermost function was called by the subshell, so that what belongs to the call ends with it.
    pub(super) fn has_own_call(&self) -> bool {
        self.in_place.last().is_some_and(|innermost| self.calls.len() > innermost.call_depth)
    }

    /// Whether standard input was opened in place, and so is a file or a here-document, which never blocks.
    pub(super) fn has_own_input(&self) -> bool {
        let is_redirected = |outermost: &InPlace| self.descriptors.is_redirected_since(outermost.mark, fd::STDIN);
        self.read_ahead.is_supplied() || self.in_place.first().is_some_and(is_redirected)
    }

    pub(super) fn save_positionals(&mut self) {
        if !self.has_own_call()
            && let Some(innermost) = self.in_place.last_mut()
        {
            innermost.before.positionals.get_or_insert_with(|| self.state.positionals.clone());
        }
    }

    pub(in crate::exec) fn save_hashed(&mut self) {
        if let Some(innermost) = self.in_place.last_mut() {
            innermost.before.hashed.get_or_insert_with(|| self.state.hashed.clone());
        }
    }

    /// False if there would be no way back.
    pub(super) fn save_directory(&mut self) -> bool {
        let Some(before) = self.in_place.last_mut().map(|innermost| &mut innermost.before) else { return false };
        if before.directory.is_none() && self.descriptors.save_directory().is_ok() {
            before.directory = Some(self.state.directory.clone());
        }
        before.directory.is_some()
    }
}
