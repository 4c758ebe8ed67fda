//! Running any command, lists of them, and what follows a failure: the ERR trap and `set -e`.
//!
//! Start at [`Shell::run_at`], which every command passes through. It checks the stack, runs the traps of signals that
//! have come, hands the command to the code for its kind, and sets `$?`. Its [`Position`] says whether the process has
//! anything left to do, since a program may replace a shell that has not.
//!
//! A simple command goes to `simple`, which expands its words, and then to `invoke`, which makes its assignments and
//! redirections and calls a function, a builtin or a program. `compound` has `if`, `case`, the loops and `(( ))`,
//! `conditional` has `[[ ]]`, and `trace` has `set -x` and the DEBUG trap. Pipelines and subshells are in `child`,
//! and `braced` has the substitutions that need none.
//!
//! A failing status is `Ok`. The command that produced it passes it to `check_status`, which runs the ERR trap and
//! obeys `set -e`; the lists and loops around it do not check it again. `run_tested` turns both off for a condition.

mod assignment;
mod braced;
mod compound;
mod conditional;
mod function;
pub(super) mod invoke;
mod select;
mod simple;
pub(super) mod timing;
mod trace;

use crate::exec::Shell;
use crate::exec::redirect::is_input;
use crate::exec::traps::Trap;
use crate::state::{Flow, Opt, Unwind};
use crate::syntax::{Command, CommandKind, Connector};
use sys::{Status, stack};

/// Whether the process has anything left to do after a command.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Inner,
    /// Nothing follows, so a program may take the place of the shell.
    Last,
    /// Nothing follows this simple command, which is all of a `( )`, a background job or a process substitution.
    Alone,
    /// Nothing follows this simple command in a pipeline, which counts as a subshell only once its words are expanded.
    Piped,
}

impl Shell {
    /// Runs a command, and sets `$?`.
    #[inline(always)]
    pub fn run(&mut self, command: &Command) -> Flow {
        self.run_at(command, Position::Inner)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn run_at(&mut self, command: &Command, position: Position) -> Flow {
        if stack::is_low() {
            return self.run_with_room(command, position);
        }
        if self.is_on(Opt::Noexec) {
            return if self.has_handed_over() {
                self.need_process().map(|()| self.status)
            } else {
                Ok(Status::SUCCESS)
            };
        }
        // A signal that came while the words of a call or a loop were expanded has its trap run before the body.
        self.heed_signals()?;
        self.profile(|profiler, _| profiler.count_command(command));
        let substitutions = self.descriptors.substitution_count();
        let result = match &command.kind {
            CommandKind::Simple(simple) => self.run_simple(command, simple, position),
            _ if command.redirections.is_empty() => self.run_compound(command, position),
            _ => self.run_redirected(command, position),
        };
        self.descriptors.close_substitutions(substitutions);
        self.status = match result {
            Ok(status) => status,
            Err(unwind) => return Err(self.pass_on(unwind)),
        };
        if sys::signal::any_pending() && !self.leaves_traps_to_next(command) {
            self.handle_signals()?;
        }
        if self.is_in_place() {
            self.guard_progress()?;
        }
        result
    }

    #[inline(never)]
    fn pass_on(&mut self, unwind: Unwind) -> Unwind {
        if let Unwind::Abandon(status) = unwind {
            self.set_pipe_status(status);
        }
        unwind
    }

    #[cold]
    fn run_with_room(&mut self, command: &Command, position: Position) -> Flow {
        let mut result = None;
        stack::with_room(&mut || result = Some(self.run_at(command, position)));
        result.unwrap_or_else(|| Err(self.too_deep()))
    }

    #[inline(never)]
    fn run_redirected(&mut self, command: &Command, position: Position) -> Flow {
        if matches!(command.kind, CommandKind::Subshell(_)) {
            return self.run_compound(command, position);
        }
        match self.redirect(&command.redirections) {
            Ok(mark) => {
                let outer = std::mem::replace(&mut self.context.keeps_input, command.redirections.iter().any(is_input));
                let result = self.run_compound(command, Position::Inner);
                self.context.keeps_input = outer;
                if !matches!(result, Err(Unwind::Exit(_))) || self.context.before_text.is_some() {
                    self.restore_descriptors(mark);
                }
                result
            }
            Err(Unwind::Failed(status)) => self.check_status(command, status),
            Err(unwind) => Err(unwind),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_compound(&mut self, command: &Command, position: Position) -> Flow {
        match &command.kind {
            CommandKind::Simple(_) => self.run_at(command, position),
            CommandKind::List(commands) => self.run_list(commands, position),
            CommandKind::AndOr(first, others) => self.run_and_or(first, others, position),
            CommandKind::Pipeline(commands) => self.run_pipeline(command, commands),
            CommandKind::Background(inner) => self.run_in_background(inner),
            CommandKind::Not(inner) => self.run_negated(inner),
            CommandKind::Time(format, inner) => self.run_timed(*format, inner),
            CommandKind::Group(inner) => self.run(inner),
            CommandKind::Subshell(inner) => self.run_subshell(command, inner),
            CommandKind::If(conditional) => self.run_if(conditional),
            CommandKind::Loop(repetition) => self.run_loop(repetition),
            CommandKind::For(iteration) => self.run_for(command, iteration),
            CommandKind::Select(menu) => self.run_select(command, menu),
            CommandKind::ArithmeticFor(iteration) => self.run_arithmetic_for(command, iteration),
            CommandKind::Case(case) => self.run_case(command, case),
            CommandKind::Arithmetic(expression) => self.run_arithmetic(command, expression),
            CommandKind::Conditional(condition) => self.run_conditional(command, condition),
            CommandKind::Coprocess(coprocess) => self.run_coprocess(command, coprocess),
            CommandKind::Function(function) => self.define_function(command, function),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn run_list(&mut self, commands: &[Command], position: Position) -> Flow {
        let Some((last, others)) = commands.split_last() else { return Ok(Status::SUCCESS) };
        for command in others {
            self.run(command)?;
        }
        self.run_at(last, position)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn run_and_or(&mut self, first: &Command, others: &[(Connector, Command)], position: Position) -> Flow {
        let mut status = self.run_tested(first)?;
        for (number, (connector, command)) in others.iter().enumerate() {
            if status.is_success() == (*connector == Connector::And) {
                let is_last = number + 1 == others.len();
                status = if is_last { self.run_at(command, position) } else { self.run_tested(command) }?;
            }
        }
        Ok(status)
    }

    /// The commands inside are tested only if `set -e` is on already; the negated one itself always is.
    #[inline(never)]
    fn run_negated(&mut self, command: &Command) -> Flow {
        let outer = std::mem::replace(&mut self.context.negated, std::ptr::from_ref(command).addr());
        let result = if self.options.exits_on_error() { self.run_tested(command) } else { self.run(command) };
        self.context.negated = outer;
        let negate = |status: Status| Status::from(!status.is_success());
        match result {
            Err(Unwind::Break(levels, status)) => Err(Unwind::Break(levels, negate(status))),
            Err(Unwind::Continue(levels, status)) => Err(Unwind::Continue(levels, negate(status))),
            _ => result.map(negate),
        }
    }

    /// Runs a command whose failure is an answer, and so no reason for `set -e` or the ERR trap to act.
    #[inline(always)]
    fn run_tested(&mut self, command: &Command) -> Flow {
        let outer = std::mem::replace(&mut self.options.is_testing, true);
        let result = self.run(command);
        self.options.is_testing = outer;
        result
    }

    /// Expands something whose substitutions are no part of a condition around it. In Bash only those are, that stand in
    /// the words of a simple command or in `[[ ]]`, and any within those.
    #[inline(always)]
    pub(crate) fn untested<T>(&mut self, expand: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.options.is_testing;
        self.options.is_testing &= self.context.is_in_tested_substitution;
        let expanded = expand(self);
        self.options.is_testing = outer;
        expanded
    }

    /// Ends a command that is a pipeline of its own.
    #[inline(always)]
    pub(super) fn conclude(&mut self, command: &Command, status: Status) -> Flow {
        self.set_pipe_status(status);
        self.check_status(command, status)
    }

    /// Ends a `[[ ]]` or `(( ))`, whose `PIPESTATUS` is set after the ERR trap, and follows a `!`.
    #[inline(always)]
    fn conclude_test(&mut self, command: &Command, status: Status) -> Flow {
        let result = self.check_status(command, status);
        self.set_pipe_status(if self.is_negated(command) { (!status.is_success()).into() } else { status });
        result
    }

    #[inline(always)]
    fn set_pipe_status(&mut self, status: Status) {
        match &mut *self.pipe_status {
            [only] => *only = status,
            _ => self.reset_pipe_status(status),
        }
    }

    #[cold]
    fn reset_pipe_status(&mut self, status: Status) {
        self.pipe_status = vec![status];
    }

    /// Acts on a failure that nothing tests.
    #[inline(always)]
    pub(super) fn check_status(&mut self, command: &Command, status: Status) -> Flow {
        self.check_status_since(command, status, true)
    }

    /// Acts on a failure that nothing tests. A command that has itself set the ERR trap is not yet subject to it.
    #[inline(always)]
    pub(super) fn check_status_since(&mut self, command: &Command, status: Status, had_error_trap: bool) -> Flow {
        if status.is_success() || self.options.is_testing {
            return Ok(status);
        }
        self.react_to_failure(command, status, had_error_trap)
    }

    #[inline(never)]
    fn react_to_failure(&mut self, command: &Command, status: Status, had_error_trap: bool) -> Flow {
        if self.is_negated(command) {
            return Ok(status);
        }
        self.status = status;
        if matches!(command.kind, CommandKind::Simple(_)) {
            self.line = command.line;
        }
        // If a simple command ends a pipeline, a signal's trap runs outside the ERR trap, and so may set that off too.
        if let CommandKind::Pipeline(members) = &command.kind
            && members.last().is_some_and(|last| matches!(last.kind, CommandKind::Simple(_)))
        {
            self.heed_signals()?;
        }
        // A signal may be what has cut a wait short. Its trap comes first, as before any command of the ERR trap.
        if had_error_trap {
            self.run_trap(Trap::ERR)?;
        }
        self.heed_signals()?;
        if self.options.exits_on_error() { Err(self.exit_by_failure(status)) } else { Ok(status) }
    }

    /// The exit that `set -e` or POSIX mode makes of a command that has failed.
    pub(super) fn exit_by_failure(&mut self, status: Status) -> Unwind {
        self.context.ends_by_failure = true;
        Unwind::Exit(status)
    }

    /// After a `( )` or a `!`, Bash leaves a trap to the command around it, or to the next. The simple command that ends
    /// a pipeline runs it itself.
    #[cold]
    fn leaves_traps_to_next(&self, command: &Command) -> bool {
        match &command.kind {
            CommandKind::Subshell(_) => true,
            CommandKind::Pipeline(members)
                if matches!(members.last().map(|last| &last.kind), Some(CommandKind::Simple(_))) =>
            {
                false
            }
            _ => self.is_negated(command),
        }
    }

    /// Whether a command that is running has a `!` of its own.
    fn is_negated(&self, command: &Command) -> bool {
        self.context.negated == std::ptr::from_ref(command).addr()
    }

    /// Runs what a builtin such as `eval` was given. If the builtin is tested its commands are not, but `set -e` and
    /// the ERR trap are put aside for them.
    pub(super) fn run_for_builtin(&mut self, run: &mut dyn FnMut(&mut Self) -> Flow) -> Flow {
        if !std::mem::take(&mut self.options.is_testing) {
            return run(self);
        }
        let outer = std::mem::replace(&mut self.options.suspends_errexit, true);
        let withheld = self.traps.withhold(Trap::ERR);
        let result = run(self);
        self.traps.give_back(Trap::ERR, withheld);
        (self.options.is_testing, self.options.suspends_errexit) = (true, outer);
        if matches!(result, Err(Unwind::Exit(_) | Unwind::Fatal)) {
            self.spare_exit_trap();
        }
        result
    }

    /// When a tested `eval` or its like ends the shell, keeps `set -e` and the ERR trap off for the EXIT trap too.
    #[cold]
    pub fn spare_exit_trap(&mut self) {
        if self.options.is_testing {
            self.options.suspends_errexit = true;
            self.traps.standing.put_aside(Trap::ERR);
        }
    }
}
