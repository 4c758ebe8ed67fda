//! `if`, `case`, the loops and `(( ))`.

use crate::exec::Shell;
use crate::exec::traps::Trap;
use crate::expand::arithmetic::{self, Blame};
use crate::expand::{self, Mode, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Unwind, Value};
use crate::syntax::{
    Arithmetic, ArithmeticFor, Case, CaseClause, CaseEnding, Command, CommandKind, For, If, Loop, LoopKind, print,
};
use sys::Status;
use text::{Text, bytes, scan};

const BLAME: Blame<'_> = Blame::Command("((");

/// What a loop does after a part of it has run.
pub(super) enum Step {
    Next(Status),
    Stop(Status),
}

impl Step {
    /// Takes the `break` or `continue` that is meant for this loop, and passes on any other exit.
    #[inline(always)]
    pub fn after(result: Flow) -> Flow<Self> {
        match result {
            Ok(status) | Err(Unwind::Continue(..=1, status)) => Ok(Self::Next(status)),
            Err(Unwind::Break(..=1, status)) => Ok(Self::Stop(status)),
            Err(Unwind::Continue(levels, status)) => Err(Unwind::Continue(levels - 1, status)),
            Err(Unwind::Break(levels, status)) => Err(Unwind::Break(levels - 1, status)),
            Err(unwind) => Err(unwind),
        }
    }
}

impl Shell {
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_if(&mut self, conditional: &If) -> Flow {
        for (condition, body) in &conditional.branches {
            if self.run_tested(condition)?.is_success() {
                return self.run(body);
            }
        }
        conditional.otherwise.as_ref().map_or(Ok(Status::SUCCESS), |body| self.run(body))
    }

    /// Takes turns until one says to stop. Each is told the status of the one before.
    #[inline(always)]
    pub(super) fn repeat(&mut self, mut turn: impl FnMut(&mut Self, Status) -> Flow<Step>) -> Flow {
        let outer = self.context.loop_depth;
        self.context.loop_depth = outer.saturating_add(1);
        let mut status = Status::SUCCESS;
        let result = loop {
            match turn(self, status) {
                Ok(Step::Next(next)) => (status, self.status) = (next, next),
                Ok(Step::Stop(last)) => break Ok(last),
                Err(unwind) => break Err(unwind),
            }
        };
        self.context.loop_depth = outer;
        result
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_loop(&mut self, repetition: &Loop) -> Flow {
        let goes_on = |answer: Status| answer.is_success() == (repetition.kind == LoopKind::While);
        self.repeat(|shell, status| {
            Step::after(match shell.run_tested(&repetition.condition) {
                Ok(answer) if goes_on(answer) => shell.run(&repetition.body),
                // A `continue` in the condition is its answer too.
                Err(Unwind::Continue(..=1, answer)) if goes_on(answer) => Ok(status),
                Ok(_) | Err(Unwind::Continue(..=1, _)) => return Ok(Step::Stop(status)),
                unwinding => unwinding,
            })
        })
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_for(&mut self, command: &Command, iteration: &For) -> Flow {
        let Some(words) = self.loop_words(command, iteration)? else { return Ok(Status::FAILURE) };
        let mut words = words.into_iter();
        self.repeat(|shell, status| {
            let Some(word) = words.next() else { return Ok(Step::Stop(status)) };
            if !shell.begin_compound(command)? {
                return Ok(Step::Next(status));
            }
            if !shell.set_loop_variable(&iteration.variable, word)? {
                return Ok(Step::Stop(Status::FAILURE));
            }
            Step::after(shell.run(&iteration.body))
        })
    }

    /// The words of `for` or `select`; `None` if its variable can be none.
    pub(super) fn loop_words(&mut self, command: &Command, iteration: &For) -> Flow<Option<Vec<Text>>> {
        if !scan::is_name(&iteration.variable) {
            self.error(&bytes!("`", iteration.variable, "': not a valid identifier"));
            let is_fatal = self.is_posix_script() && matches!(command.kind, CommandKind::For(_));
            return if is_fatal { Err(self.exit_by_failure(Status::USAGE)) } else { Ok(None) };
        }
        self.line = command.line;
        self.untested(|shell| expand::fields(shell, &iteration.words)).map(Some)
    }

    /// False if the variable refuses. A name reference is made to refer to each word in turn.
    #[inline]
    fn set_loop_variable(&mut self, name: &Name, word: Text) -> Flow<bool> {
        let result = match self.variables.get(name) {
            Some(variable) if variable.is(Attributes::NAMEREF) => {
                expand::store(self, &self.last_reference(name), None, Value::Scalar(word), Mode::Replace)
            }
            _ => expand::assign(self, name, Value::Scalar(word), Mode::Replace),
        };
        self.may_loop_after(result)
    }

    /// Whether `for` or `select` goes on after this assignment to its variable.
    #[inline]
    pub(super) fn may_loop_after(&self, result: Flow<()>) -> Flow<bool> {
        match result {
            Err(Unwind::Failed(_)) if self.is_posix_script() => Err(Unwind::Fatal),
            Err(Unwind::Failed(_)) => Ok(false),
            _ => result.map(|()| true),
        }
    }

    /// Shows the heading of a compound command to `set -x` and the DEBUG trap. False if the trap says to skip it.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn begin_compound(&mut self, command: &Command) -> Flow<bool> {
        self.line = command.line;
        if self.is_on(Opt::Xtrace) {
            self.trace(print::heading(command).trim_ascii_end())?;
        }
        self.announce(command)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_arithmetic_for(&mut self, command: &Command, iteration: &ArithmeticFor) -> Flow {
        let evaluate = |shell: &mut Self, expression: &Arithmetic| {
            shell.line = command.line;
            if shell.is_observed() { shell.evaluate_observed(expression) } else { shell.evaluate_command(expression) }
        };
        let mut before_test = &iteration.start;
        self.repeat(|shell, status| {
            let is_sound = evaluate(shell, std::mem::replace(&mut before_test, &iteration.step))?.is_some();
            match if is_sound { evaluate(shell, &iteration.condition)? } else { None } {
                None => Ok(Step::Stop(Status::FAILURE)),
                Some(0) => Ok(Step::Stop(status)),
                Some(_) => Step::after(shell.run(&iteration.body)),
            }
        })
    }

    /// The DEBUG trap sees a part of `for (( ))` after its expansion.
    #[inline(never)]
    fn evaluate_observed(&mut self, expression: &Arithmetic) -> Flow<Option<i64>> {
        if !self.traps.is_active(Trap::DEBUG) {
            self.announce_text(bytes!("((", expression.word.source, "))").into())?;
            return self.evaluate_command(expression);
        }
        let text = self.untested(|shell| arithmetic::expanded_text(shell, expression))?;
        if self.is_on(Opt::Xtrace) {
            self.trace(&bytes!("(( ", text, " ))"))?;
        }
        if !self.announce_text(bytes!("((", text, "))").into())? {
            return Ok(Some(0));
        }
        unless_mistaken(arithmetic::evaluate_text(self, &text, BLAME, Subscripts::Expand))
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_arithmetic(&mut self, command: &Command, expression: &Arithmetic) -> Flow {
        self.line = command.line;
        if !self.announce(command)? {
            return Ok(Status::SUCCESS);
        }
        let is_true = self.evaluate_command(expression)?.is_some_and(|value| value != 0);
        self.conclude_test(command, is_true.into())
    }

    /// `None` after a mistake in the expression.
    #[inline(always)]
    fn evaluate_command(&mut self, expression: &Arithmetic) -> Flow<Option<i64>> {
        unless_mistaken(self.untested(|shell| match shell.is_on(Opt::Xtrace) {
            true => shell.evaluate_traced(expression),
            false => arithmetic::evaluate(shell, expression, BLAME),
        }))
    }

    #[cold]
    fn evaluate_traced(&mut self, expression: &Arithmetic) -> Flow<i64> {
        let text = arithmetic::expanded_text(self, expression)?;
        self.trace(&bytes!("(( ", text, " ))"))?;
        arithmetic::evaluate_text(self, &text, BLAME, Subscripts::Expand)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_case(&mut self, command: &Command, case: &Case) -> Flow {
        if !self.begin_compound(command)? {
            return Ok(Status::SUCCESS);
        }
        let subject = self.untested(|shell| expand::operand(shell, &case.subject))?;
        let (mut status, mut falls_through) = (Status::SUCCESS, false);
        for clause in &case.clauses {
            if !falls_through && !self.untested(|shell| shell.clause_matches(clause, &subject))? {
                continue;
            }
            status = clause.body.as_ref().map_or(Ok(Status::SUCCESS), |body| self.run(body))?;
            match clause.ending {
                CaseEnding::Stop => break,
                ending => falls_through = ending == CaseEnding::FallThrough,
            }
        }
        Ok(status)
    }

    #[inline]
    fn clause_matches(&mut self, clause: &CaseClause, subject: &[u8]) -> Flow<bool> {
        let options = pattern::Options { ignores_case: self.is_on(Opt::Nocasematch), ..self.pattern_options() };
        for word in &clause.patterns {
            if expand::matches(self, word, expand::Purpose::CasePattern, options, subject)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[inline(always)]
fn unless_mistaken(result: Flow<i64>) -> Flow<Option<i64>> {
    if let Err(Unwind::Failed(_)) = result { Ok(None) } else { result.map(Some) }
}
