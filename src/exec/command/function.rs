//! Defining functions and calling them.

use crate::exec::traps::Trap;
use crate::exec::{Position, Shell};
use crate::name::Name;
use crate::state::{Attributes, Call, CallKind, Flow, Opt, Positionals, ScopeKind, Unwind};
use crate::syntax::{Command, CommandKind, Function};
use std::rc::Rc;
use sys::Status;
use text::{Text, bytes};

impl Shell {
    #[inline(never)]
    pub(super) fn define_function(&mut self, command: &Command, function: &Rc<Function>) -> Flow {
        self.need_process()?;
        self.line = command.line;
        let name = &function.name;
        let is_strict = self.is_posix_script();
        let problem = if name.iter().any(|byte| b"$`'\"\\<>".contains(byte)) {
            bytes!("`", name, "': not a valid identifier")
        } else if self.is_posix() && self.builtin(name).is_some_and(|builtin| builtin.is_special) {
            bytes!("`", name, "': is a special builtin")
        } else if self.functions.get(name).is_some_and(|before| before.attributes.has(Attributes::READONLY)) {
            self.error(&bytes!(name, ": readonly function"));
            return self.check_status(command, Status::FAILURE);
        } else {
            self.install_function(function);
            return Ok(Status::SUCCESS);
        };
        self.error(&problem);
        if is_strict { Err(self.exit_by_failure(Status::USAGE)) } else { self.check_status(command, Status::FAILURE) }
    }

    fn install_function(&mut self, function: &Rc<Function>) {
        let nameless = if self.is_on(Opt::CommandString) { "environment" } else { "main" };
        let file = self.calls.last().map_or_else(|| nameless.into(), |call| call.file.clone());
        let exported = if self.is_on(Opt::Allexport) { Attributes::EXPORTED } else { Attributes::NONE };
        self.put_function(function.clone(), file, exported);
    }

    /// Calls the function of this name. `args` starts with the name.
    #[inline(always)]
    pub fn call_function(&mut self, name: &Name, args: Vec<Text>) -> Flow {
        self.call_function_at(name, args, Position::Inner)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn call_function_at(&mut self, name: &Name, args: Vec<Text>, position: Position) -> Flow {
        let Some(defined) = self.state.functions.get(name) else { return Ok(Status::NOT_FOUND) };
        if self.function_limit > 0 {
            self.check_nesting(name)?;
        }
        let (function, is_traced) = (defined.syntax.clone(), defined.attributes.has(Attributes::TRACED));
        let call =
            Call::new(CallKind::Function(name.clone()), defined.file.clone(), self.traps.line_of_call(self.state.line));
        self.state.calls.push(call);
        self.begin_call(&args[1..]);
        let mut outer_positionals = std::mem::replace(&mut self.positionals, Positionals::new(args, 1));
        // In Bash a call makes a sourced file forget that it has run `set`.
        outer_positionals.were_set = false;
        let (outer_loops, outer_builtin) = (self.context.loop_depth, self.builtin_name.take());
        if !self.is_compatible_with(43) {
            self.context.loop_depth = 0;
        }
        self.variables.push_scope(ScopeKind::Function);
        self.line = function.body().line;

        let result = if self.traps.may_observe_commands() {
            self.run_observed_body(&function, is_traced)
        } else {
            let result = match function.body() {
                Command { kind: CommandKind::Group(list), redirections, .. } if redirections.is_empty() => {
                    self.run_at(list, position)
                }
                body => self.run(body),
            };
            self.finish_body(result)
        };

        if let Err(Unwind::Exit(status)) = result
            && self.is_exiting(result)
        {
            return Err(self.exit_from_call(status));
        }
        self.pop_scope();
        (self.positionals, self.context.loop_depth, self.builtin_name) =
            (outer_positionals, outer_loops, outer_builtin);
        self.end_call();
        result
    }

    /// An error such as an unbound variable leaves the EXIT trap the locals, as `exit` does. A failed command does so
    /// only in a subshell that is no substitution.
    #[cold]
    fn exit_from_call(&mut self, status: Status) -> Unwind {
        if !self.context.ends_by_failure {
            return self.exit_from_here(status);
        }
        if !self.is_subshell || self.context.is_substitution {
            self.pop_scope();
        }
        Unwind::Exit(status)
    }

    #[cold]
    fn check_nesting(&self, name: &Name) -> Flow<()> {
        let depth = self.calls.iter().filter(|call| call.is_function()).count();
        if depth < self.function_limit {
            return Ok(());
        }
        self.error(&bytes!(name, ": maximum function nesting level exceeded (", depth, ")"));
        Err(Unwind::ABANDON)
    }

    /// Shows the call that has just been pushed to a debugger and to the profiler.
    #[inline]
    pub(in crate::exec) fn begin_call(&mut self, args: &[Text]) {
        self.profile(|profiler, state| profiler.enter_call(state));
        if self.is_on(Opt::Extdebug)
            && let Some(call) = self.calls.last_mut()
        {
            call.arguments = Some(args.into());
        }
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(in crate::exec) fn end_call(&mut self) {
        let Some(call) = self.calls.pop() else { return };
        self.line = call.line;
        self.profile(|profiler, state| profiler.follow_file(state));
        if let Some(options) = call.saved_options {
            self.restore_set_options(&options);
        }
    }

    /// A function does not inherit the DEBUG, RETURN and ERR traps unless that is asked for.
    #[inline(never)]
    fn run_observed_body(&mut self, function: &Function, is_traced: bool) -> Flow {
        let is_traced = is_traced || self.is_on(Opt::Functrace);
        let traps = [(Trap::DEBUG, is_traced), (Trap::RETURN, is_traced), (Trap::ERR, self.is_on(Opt::Errtrace))];
        let withheld =
            traps.map(|(trap, is_inherited)| (trap, if is_inherited { None } else { self.traps.withhold(trap) }));
        let result =
            self.run_debug_trap().and_then(|runs| if runs { self.run(function.body()) } else { Ok(self.status) });
        if result.is_ok() {
            self.line = function.body().line;
        }
        let result = self.finish_body(result);
        if !self.is_exiting(result) {
            withheld.into_iter().for_each(|(trap, action)| self.traps.give_back(trap, action));
        }
        result
    }

    /// Ends the body of a function or a sourced file: takes its `return`, and runs the RETURN trap.
    #[inline]
    pub fn finish_body(&mut self, result: Flow) -> Flow {
        let status = match result {
            Ok(status) | Err(Unwind::Return(status)) => status,
            Err(unwind) => return Err(unwind),
        };
        if self.traps.is_active(Trap::RETURN)
            && let Err(unwind) = self.run_trap(Trap::RETURN)
        {
            return if let Unwind::Return(status) = unwind { Ok(status) } else { Err(unwind) };
        }
        Ok(status)
    }

    /// Whether `return` has anything to return from.
    pub fn can_return(&self) -> bool {
        self.calls.last().is_some_and(|call| !matches!(call.kind, CallKind::Main))
            || self.context.braced_scope.is_some()
    }
}
