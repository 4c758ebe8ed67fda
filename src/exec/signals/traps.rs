//! Traps: their table, and running them.

use crate::exec::{Origin, Shell};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, TRAP_SIGNAL, Unwind, Value};
use sys::{Status, process, signal};
use text::{Text, bytes};

/// A signal, or one of the four other events that can be trapped.
#[derive(Clone, Copy, PartialEq)]
pub struct Trap(u8);

impl Trap {
    pub const EXIT: Self = Self(0);
    pub const DEBUG: Self = Self(signal::COUNT as u8);
    pub const ERR: Self = Self(Self::DEBUG.0 + 1);
    pub const RETURN: Self = Self(Self::DEBUG.0 + 2);

    const EVENTS: [(&str, Self); 4] =
        [("EXIT", Self::EXIT), ("DEBUG", Self::DEBUG), ("ERR", Self::ERR), ("RETURN", Self::RETURN)];

    pub const fn of_signal(signal: i32) -> Self {
        Self(signal as u8)
    }

    /// Reads a name, with or without `SIG`, or a number.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let event = Self::EVENTS.iter().find(|event| event.0.as_bytes().eq_ignore_ascii_case(text));
        event.map(|event| event.1).or_else(|| applets::signal::number(text, false).map(Self::of_signal))
    }

    /// In the order that `trap` lists them.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..=Self::RETURN.0).map(Self)
    }

    pub fn signal(self) -> Option<i32> {
        (1..Self::DEBUG.0).contains(&self.0).then_some(self.0.into())
    }

    /// As `trap` prints it, which in POSIX mode is without `SIG`.
    pub fn name(self, is_posix: bool) -> Vec<u8> {
        match (Self::EVENTS.iter().find(|event| event.1 == self), applets::signal::name(self.0.into())) {
            (Some(event), _) => bytes!(event.0),
            (None, Some(name)) => bytes!(if is_posix { "" } else { "SIG" }, name),
            (None, None) => bytes!(u32::from(self.0)),
        }
    }

    const fn bit(self) -> u128 {
        1 << self.0
    }

    /// What a syntax error in its commands is said to be in.
    fn label(self) -> &'static str {
        match self {
            Self::EXIT => "exit trap",
            Self::DEBUG => "debug trap",
            Self::ERR => "error trap",
            Self::RETURN => "return trap",
            _ => "trap",
        }
    }
}

const INHERITABLE: u128 = Trap::DEBUG.bit() | Trap::ERR.bit() | Trap::RETURN.bit();

#[derive(Default)]
pub struct Traps {
    /// An empty action ignores its signal. A subshell keeps its parent's for `trap` to list, though they do not run.
    actions: Vec<(Trap, Text)>,
    pub(in crate::exec) standing: TrapState,
    /// The line of the command for which the ERR trap last ran.
    failed_line: u32,
}

/// Which traps are in force, and which are running.
#[derive(Clone, Copy, Default)]
pub(in crate::exec) struct TrapState {
    /// A bit for each trap that runs commands.
    active: u128,
    running: u128,
    /// How many have been taken away for the length of a call.
    withheld: u32,
    /// The innermost running trap.
    interrupted: Option<Interruption>,
    /// Whether this subshell ends without its EXIT trap, unless a signal ends it.
    pub skips_exit: bool,
}

/// A trap that is running, and what it found.
#[derive(Clone, Copy)]
struct Interruption {
    trap: Trap,
    status: Status,
    /// How many calls were in progress.
    depth: usize,
}

impl TrapState {
    /// In a new process, drops the traps on signals and on its exit.
    pub fn enter_child(&mut self) {
        self.active &= INHERITABLE;
    }

    /// Keeps a trap from running for the rest of this shell or subshell.
    pub fn put_aside(&mut self, trap: Trap) {
        self.active &= !trap.bit();
    }
}

impl Traps {
    /// What `trap` shows for a trap.
    pub fn action(&self, trap: Trap) -> Option<&Text> {
        self.actions.iter().find(|entry| entry.0 == trap).map(|entry| &entry.1)
    }

    #[inline(always)]
    pub fn is_active(&self, trap: Trap) -> bool {
        self.standing.active & trap.bit() != 0
    }

    /// Any trap can read `BASH_COMMAND`.
    #[inline(always)]
    pub(in crate::exec) fn may_observe_commands(&self) -> bool {
        self.standing.active != 0 || self.standing.withheld > 0
    }

    /// Whether a trap may have anything to do once the last command has started. A subshell that is in place still has
    /// its parent's traps on signals, which are not its own.
    pub(in crate::exec) fn may_follow_program(&self, is_in_place: bool) -> bool {
        let counted = if is_in_place { Trap::ERR.bit() } else { !(Trap::DEBUG.bit() | Trap::RETURN.bit()) };
        self.standing.active & counted != 0 || self.is_any_running()
    }

    /// Whether a trap is set that a subshell may inherit.
    pub(in crate::exec) fn may_be_inherited(&self) -> bool {
        self.standing.active & INHERITABLE != 0
    }

    pub(in crate::exec) fn counts_children(&self) -> bool {
        self.is_active(Trap::of_signal(signal::SIGCHLD))
    }

    pub(in crate::exec) fn is_running(&self, trap: Trap) -> bool {
        self.standing.running & trap.bit() != 0
    }

    /// In the ERR trap every call counts as made from the command that failed.
    #[inline(always)]
    pub(in crate::exec) fn line_of_call(&self, line: u32) -> u32 {
        if self.is_running(Trap::ERR) { self.failed_line } else { line }
    }

    pub fn is_any_running(&self) -> bool {
        self.standing.running != 0
    }

    pub(in crate::exec) fn is_ignored(&self, trap: Trap) -> bool {
        self.action(trap).is_some_and(|action| action.is_empty())
    }

    fn put(&mut self, trap: Trap, action: Option<Text>) {
        self.actions.retain(|entry| entry.0 != trap);
        self.standing.active &= !trap.bit();
        if let Some(action) = action {
            self.standing.active |= if action.is_empty() { 0 } else { trap.bit() };
            self.actions.push((trap, action));
        }
    }

    /// What `exec` leaves of the traps.
    pub(in crate::exec) fn only_ignoring(&self) -> Self {
        Self { actions: self.actions.iter().filter(|entry| entry.1.is_empty()).cloned().collect(), ..Self::default() }
    }

    /// Takes a trap away for the length of a call.
    pub(in crate::exec) fn withhold(&mut self, trap: Trap) -> Option<Text> {
        let action = self.action(trap).filter(|_| self.is_active(trap))?.clone();
        self.put(trap, None);
        self.standing.withheld += 1;
        Some(action)
    }

    /// Puts it back, unless the call has set one of its own.
    pub(in crate::exec) fn give_back(&mut self, trap: Trap, action: Option<Text>) {
        self.standing.withheld -= u32::from(action.is_some());
        if action.is_some() && self.action(trap).is_none() {
            self.put(trap, action);
        }
    }
}

impl Shell {
    /// Sets a trap, or with `None` resets it. A signal that a script's shell was started ignoring stays ignored.
    pub fn set_trap(&mut self, trap: Trap, action: Option<Text>) {
        let active = self.traps.standing.active;
        self.traps.actions.retain(|(trap, action)| action.is_empty() || active & trap.bit() != 0);
        if trap.signal().is_some_and(|signal| self.was_ignored_at_start(signal)) && !self.is_on(Opt::Interactive) {
            return;
        }
        self.traps.put(trap, action);
        match trap.signal() {
            Some(signal) => self.signals.follow_trap(signal, &self.traps),
            None if trap == Trap::EXIT => self.catch_fatal_signals(),
            None => {}
        }
    }

    /// A new subshell inherits DEBUG, RETURN and ERR only if that is asked for.
    pub(in crate::exec) fn reset_traps(&mut self) {
        let traced = if self.is_on(Opt::Functrace) { Trap::DEBUG.bit() | Trap::RETURN.bit() } else { 0 };
        let kept = !INHERITABLE | traced | if self.is_on(Opt::Errtrace) { Trap::ERR.bit() } else { 0 };
        let TrapState { active, running, .. } = self.traps.standing;
        self.traps.standing =
            TrapState { active: active & kept, running: running & !Trap::EXIT.bit(), ..TrapState::default() };
    }

    /// Runs a trap if it is set, and gives its status. `$?` stays as it was.
    #[inline]
    pub(in crate::exec) fn run_trap(&mut self, trap: Trap) -> Flow {
        if self.traps.is_active(trap) { self.run_action(trap) } else { Ok(Status::SUCCESS) }
    }

    #[inline(never)]
    fn run_action(&mut self, trap: Trap) -> Flow {
        let may_run = trap.signal().is_some() || !self.traps.is_running(trap);
        let Some(action) = self.traps.action(trap).filter(|_| may_run).cloned() else { return Ok(Status::SUCCESS) };
        let before = (self.status, self.line, self.pipe_status.clone(), self.context.substitution_status);
        let outer = (self.traps.standing.running, self.traps.standing.interrupted, self.options.is_testing);
        self.traps.standing.running |= trap.bit();
        self.traps.standing.interrupted =
            Some(Interruption { trap, status: self.status, depth: self.state.calls.len() });
        self.options.is_testing = false;
        if trap == Trap::ERR {
            self.traps.failed_line = self.line;
        }
        let first_line = if trap.0 < Trap::DEBUG.0 { 1 } else { self.line };
        let outer_number = self.show_trap_number(Value::Integer(trap.0.into()));
        let result = self.run_text(action.to_vec(), Origin::Named(trap.label()), first_line);
        self.show_trap_number(outer_number);
        (self.traps.standing.running, self.traps.standing.interrupted, self.options.is_testing) = outer;
        // A trap that ends the shell is still running when the EXIT trap does.
        self.traps.standing.running |= if matches!(result, Err(Unwind::Exit(_))) { trap.bit() } else { 0 };
        (self.status, self.line, self.pipe_status, self.context.substitution_status) = before;
        match result {
            Err(Unwind::Misused(status)) if self.is_posix_script() => Err(Unwind::Exit(status)),
            Err(Unwind::Misused(status)) => Ok(status),
            _ => result,
        }
    }

    /// Sets or unsets `BASH_TRAPSIG`, unless it is read-only, and gives the value that it had.
    fn show_trap_number(&mut self, number: Value) -> Value {
        let name = Name::new(TRAP_SIGNAL);
        let before = match self.variables.get(&name) {
            Some(variable) if variable.is(Attributes::READONLY) => return Value::Unset,
            variable => variable.map_or(Value::Unset, |variable| variable.value.clone()),
        };
        if let Value::Unset = number {
            self.remove_variable(&name)
        } else {
            self.put(&name, number)
        }
        before
    }

    /// The status of `exit` with no operand. In the EXIT trap, that is the one that the shell was exiting with. Since
    /// Bash 5.3, it is that of `return` in the other traps.
    pub fn status_for_exit(&self) -> Status {
        match self.traps.standing.interrupted {
            Some(Interruption { trap: Trap::EXIT, status, .. }) => status,
            _ if self.follows_bash_5_3() => self.status_for_return(),
            _ => self.status,
        }
    }

    /// The status of `return` with no operand. In a trap, that is the one from before the trap; but since Bash 5.3,
    /// not in what the trap calls.
    pub fn status_for_return(&self) -> Status {
        let counts = |found: &Interruption| {
            !self.traps.is_running(Trap::DEBUG) && (!self.follows_bash_5_3() || found.depth == self.calls.len())
        };
        self.traps.standing.interrupted.filter(counts).map_or(self.status, |found| found.status)
    }

    /// Whether this is the way out of the process. A call is then not undone, and the EXIT trap runs as if inside it.
    #[inline(always)]
    pub fn is_exiting(&self, result: Flow) -> bool {
        matches!(result, Err(Unwind::Exit(_))) && !self.is_in_place()
    }

    /// Runs the EXIT trap, once, and gives the status to exit with.
    pub(super) fn run_exit_trap(&mut self, status: Status) -> Status {
        self.status = status;
        self.end_diversion();
        // `set -x` shows the trap as if all that led to the exit had ended.
        self.context.trace_depth = self.is_subshell.into();
        let result = if self.traps.standing.skips_exit { Ok(status) } else { self.run_trap(Trap::EXIT) };
        self.read_ahead.release();
        match result {
            Err(Unwind::Exit(status)) => status,
            _ => status,
        }
    }

    /// For `exit`, whose EXIT trap still sees the locals around it, and in a function all the redirections too. Under
    /// `-c` it sees nothing but in a function.
    pub fn exit_from_here(&mut self, status: Status) -> Unwind {
        if self.is_in_place() || self.context.defers_exit || self.runs_string() && !self.is_in_function() {
            return Unwind::Exit(status);
        }
        if let Some(mark) = self.context.before_text.filter(|_| !self.is_in_function()) {
            self.restore_descriptors(mark);
        }
        self.exit(status)
    }

    /// Ends the shell or the subshell.
    pub fn exit(&mut self, status: Status) -> ! {
        let status = self.run_exit_trap(status);
        self.finish_process();
        process::exit(status)
    }

    /// What follows the EXIT trap, however the shell ends.
    pub(super) fn finish_process(&mut self) {
        self.finish_profile();
        self.end_session();
        self.finish_as_init();
    }
}
