//! Running commands: lists, pipelines, redirections, functions, programs, jobs and traps.
//!
//! [`Shell`] is the state, to which it dereferences, and all that only a running shell has: jobs, traps, descriptors
//! and signals. Each of those has a type of its own, with the methods that need nothing else. [`Context`] is what
//! surrounds the command that is running, such as the loops that `break` could leave.
//!
//! Start at [`Shell::run_at`], in `command`, which walks the tree. `script` feeds it commands, `builtin` runs builtins,
//! `child` starts processes, [`jobs`] waits for them, `redirect` moves descriptors, and `signals` runs traps.
//! `shortcut` has faster ways to the same results, and [`profiler`] gathers the figures of `--profile`.
//!
//! These rules hold throughout:
//!
//! - A failing status is `Ok`. An `Err` is an [`Unwind`](crate::state::Unwind), whose message has been printed.
//! - Nothing is undone on drop. Whoever makes a redirection or a scope ends it, before passing an `Unwind` on.
//! - A subshell may be running in its parent's process. Code whose effect a snapshot cannot undo calls `need_process`
//!   first, which may fork, and then fails in the parent.
//!
//! The builtins stand above this module, and reach it as a table in [`Wiring`].

mod builtin;
mod child;
mod command;
pub mod jobs;
pub mod profiler;
mod redirect;
mod script;
mod shortcut;
mod signals;

pub use builtin::{Builtin, topics};
pub use child::{
    diagnose::is_binary,
    program::{Passed, Replacement},
    search,
};
pub use command::Position;
pub use command::invoke::Lookup;
pub use command::timing::{TimeStyle, format_time};
pub use redirect::read_ahead;
pub use script::input::{Input, ScriptFile, StandardInput};
pub use script::recording::{Recorded, Recorder, Verdict};
pub use script::{Origin, encoding};
pub use signals::traps;

use crate::state::{Options, State};
use sys::Status;
use sys::fd::Fd;
use text::Text;

/// What the layers above give to a shell, since `exec` knows neither the builtins nor how a shell starts.
pub struct Wiring {
    /// Sorted by name.
    pub builtins: &'static [Builtin],
    /// Runs a script that has no `#!` line in a new shell.
    pub run_script: RunShell,
}

type RunShell = fn(name: Text, args: Vec<Text>, environment: &[&'static [u8]], script_name: Option<&Text>) -> Status;

pub struct Shell {
    pub state: State,
    pub wiring: &'static Wiring,
    pub context: Context,
    pub jobs: jobs::Jobs,
    pub traps: traps::Traps,
    pub read_ahead: read_ahead::ReadAhead,
    /// Set by `exec`, so that the redirections of its command stay.
    pub keeps_redirections: bool,
    /// `None` until a line is edited or `bind` is used.
    pub editor: Option<Box<crate::editor::Editor>>,

    builtins: builtin::Table,
    descriptors: redirect::descriptors::Descriptors,
    signals: signals::dispositions::Signals,
    /// In process 1, unless `LIMPET_EXACT` turns its work off.
    init: Option<Box<applets::init::Init>>,
    /// The subshells that have no process yet, outermost first.
    in_place: Vec<shortcut::in_place::InPlace>,
    /// How many forks lie between the shell that was started and this process.
    fork_depth: u32,
    profiler: Option<Box<profiler::Profiler>>,
    /// Where the builtin that is running writes, if not to standard output.
    diverted_output: Option<Fd>,
    /// `None` until a utility is to run in this process, and after `ulimit`.
    has_room_for_utilities: Option<bool>,
    /// Whether `ulimit -f` lets the output of `${ commands; }` stay in memory. `None` as above.
    has_room_for_captures: Option<bool>,
    /// The options to go back to, after `local -` in the innermost `${ commands; }`.
    braced_options: Option<Box<Options>>,
    /// Lent to applets for their output.
    output_buffer: Vec<u8>,
}

/// What surrounds the command that is running.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// How many loops `break` could leave.
    pub loop_depth: u16,
    /// Whether `command` is running a builtin.
    pub is_under_command: bool,
    /// The address of the command that the innermost `!` stands before.
    negated: usize,
    /// How many `eval`, `source`, traps and substitutions deep `set -x` shows a command to be.
    trace_depth: u32,
    /// Whether this process is, or comes from, a `( )`.
    is_in_parentheses: bool,
    /// Whether the innermost subshell is a substitution.
    is_substitution: bool,
    /// Whether it, or one around it, is a substitution that is part of a condition.
    is_in_tested_substitution: bool,
    /// The redirections from before the outermost `eval`, `source`, `-c` string or substitution of this subshell began.
    /// The EXIT trap sees those, and not the ones made since.
    before_text: Option<redirect::descriptors::Mark>,
    /// Whether `exit` has to unwind, since `time` has yet to report, or a signal to end the shell.
    defers_exit: bool,
    /// The scope of the innermost `${ commands; }` or `${| commands; }`.
    braced_scope: Option<u32>,
    /// Whether the exit that is under way comes from `exit_by_failure`.
    ends_by_failure: bool,
    /// The status of the last command substitution in the command that is being expanded.
    substitution_status: Option<Status>,
    /// Whether `&` leaves standard input be: after a pipe, and in a compound command that redirects any input.
    keeps_input: bool,
}

impl Shell {
    pub fn new(state: State, wiring: &'static Wiring) -> Self {
        Self {
            state,
            wiring,
            context: Context { trace_depth: 1, ..Context::default() },
            jobs: Default::default(),
            traps: Default::default(),
            read_ahead: Default::default(),
            keeps_redirections: false,
            editor: None,
            builtins: Default::default(),
            descriptors: Default::default(),
            signals: Default::default(),
            init: None,
            in_place: Vec::new(),
            profiler: None,
            fork_depth: 0,
            diverted_output: None,
            has_room_for_utilities: None,
            has_room_for_captures: None,
            braced_options: None,
            output_buffer: Vec::new(),
        }
    }
}

impl std::ops::Deref for Shell {
    type Target = State;

    #[inline(always)]
    fn deref(&self) -> &State {
        &self.state
    }
}

impl std::ops::DerefMut for Shell {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut State {
        &mut self.state
    }
}
