//! `${ commands; }` and `${| commands; }`, the substitutions that run in the shell itself.
//!
//! Such commands are like the body of a function in having locals and in ending at `return`. They share all else with
//! the command around them, but for `set -e`.

use crate::exec::{Context, Shell};
use crate::expand::{self, Subscripts};
use crate::state::{Flow, Known, Opt, ScopeKind, Start, Unwind};
use crate::syntax::{Braced, Command, CommandKind, print};
use sys::Status;
use text::{Text, bytes};

impl Shell {
    /// What the substitution expands to.
    #[inline(never)]
    pub(in crate::exec) fn substitute_in_shell(&mut self, command: &Command, form: Braced) -> Flow<Text> {
        if form == Braced::Output {
            self.begin_capture()?;
        }
        self.variables.push_scope(ScopeKind::Function);
        let scope = self.variables.depth();
        if form == Braced::Reply {
            let reply = self.name_of(Known::Reply).clone();
            if let Err(problem) = self.make_local(&reply, scope, Start::Nothing, false) {
                self.error(&bytes!(reply, ": ", problem));
            }
        }
        let result = self.run_braced(command, scope).and_then(|status| match form {
            Braced::Output => Ok((status, None)),
            Braced::Reply => Ok((status, expand::text_at(self, b"REPLY", Subscripts::Expand)?)),
        });
        // A call that was to end the shell has left its locals too.
        while self.variables.depth() >= scope {
            self.pop_scope();
        }
        let output = (form == Braced::Output).then(|| self.end_capture());
        let (status, reply) = result?;
        let output = self.finish_substitution(output.unwrap_or_default(), status);
        Ok(reply.unwrap_or(output))
    }

    /// Runs the commands, and then puts back what the command around them relies on.
    fn run_braced(&mut self, command: &Command, scope: u32) -> Flow {
        let (context, line, builtin_name) = (self.context, self.line, self.builtin_name.take());
        let (pipe_status, command_text) = (self.pipe_status.clone(), self.command_text.clone());
        let (was_testing, outer_options) = (std::mem::take(&mut self.options.is_testing), self.braced_options.take());
        let errexit = (!self.is_on(Opt::InheritErrexit)).then(|| self.is_on(Opt::Errexit));
        let was_verbose = self.is_on(Opt::Verbose);
        self.options.put(Opt::Verbose, false);
        if errexit.is_some() {
            self.options.put(Opt::Errexit, false);
        }
        self.context.braced_scope = Some(scope);
        self.context.before_text = Some(self.descriptors.mark());
        self.context.trace_depth += 1;

        let result = match self.defers_aliases(command) {
            true => self.run_substituted_text(&print::substituted(command)),
            false => self.run_lines(command),
        };
        let result = match result {
            Err(Unwind::Return(status)) => Ok(status),
            // The EXIT trap runs as if among the commands.
            Err(end @ (Unwind::Exit(_) | Unwind::Fatal)) if !self.is_in_place() && !self.context.defers_exit => {
                self.exit(self.final_status(end))
            }
            result => result,
        };

        if let Some(options) = std::mem::replace(&mut self.braced_options, outer_options) {
            self.restore_set_options(&options);
        }
        errexit.into_iter().for_each(|was_on| self.options.put(Opt::Errexit, was_on));
        self.options.put(Opt::Verbose, was_verbose);
        self.context = Context { ends_by_failure: self.context.ends_by_failure, ..context };
        (self.line, self.builtin_name) = (line, builtin_name);
        (self.pipe_status, self.command_text, self.options.is_testing) = (pipe_status, command_text, was_testing);
        result
    }

    /// An error that drops a command drops the rest of its line, as in `eval`.
    fn run_lines(&mut self, command: &Command) -> Flow {
        let commands = match &command.kind {
            CommandKind::List(commands) => commands,
            _ => std::slice::from_ref(command),
        };
        let mut status = Status::SUCCESS;
        for line in commands.split_inclusive(|command| command.ends_line) {
            status = match line.iter().try_fold(status, |_, command| self.run(command)) {
                Err(Unwind::Abandon(status)) if !self.is_subshell => status,
                result => result?,
            };
            self.status = status;
        }
        Ok(status)
    }

    /// `local -`: has the options of `set` restored when the innermost function, or `${ commands; }`, ends.
    pub(crate) fn keep_options_local(&mut self) {
        let options = Box::new(self.options.clone());
        if self.context.braced_scope.is_some() && self.context.braced_scope == self.variables.function_scope() {
            self.braced_options = Some(options);
        } else if let Some(call) = self.calls.iter_mut().rfind(|call| call.is_function()) {
            call.saved_options = Some(options);
        }
    }
}
