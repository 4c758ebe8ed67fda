//! What the shell knows: variables, options, functions, aliases and the calls in progress. Nothing here runs shell
//! code.
//!
//! [`State`] holds it all, and the shell dereferences to it. [`Variables`] is indexed by the number of a name, and each
//! [`Variable`] holds the one that it hides. `local` makes and ends scopes, `nameref` follows references, and
//! [`Indexed`] and [`Associative`] are the arrays.
//!
//! Some variables mean something to the shell, and [`Known`] lists them. `dynamic` works out those such as `RANDOM`
//! when they are read, and `watched` acts on a change to those such as `PATH`. There are three ways to set a variable:
//!
//! - `expand::assign` is a script's assignment, which obeys the attributes.
//! - [`State::put`] is the shell's own, which does not. Both act on the change.
//! - [`Variables::get_mut`] changes the entry alone, which is enough only for a variable without attributes.
//!
//! `flow` has [`Unwind`], the type of every non-local exit, and `report` has the messages that go with one. A subshell
//! without a process of its own is undone from a [`Snapshot`], which names every field of `State`: a new field does not
//! compile until it is listed there.

mod associative;
mod calls;
mod completion;
mod describe;
mod dynamic;
mod environment;
mod flow;
mod functions;
mod getopts;
mod history;
mod indexed;
mod initial;
mod local;
mod nameref;
mod options;
mod positional;
mod random;
mod report;
mod shortcut;
mod snapshot;
mod special;
mod switches;
mod variable;
mod variables;
mod watched;

pub use associative::Associative;
pub use calls::{Call, CallKind};
pub use completion::{Attempt, CompOptions, Compspec};
pub(crate) use dynamic::TRAP_SIGNAL;
pub use flow::{Flow, Unwind};
pub use functions::{DefinedFunction, Functions};
pub use getopts::GetoptsCursor;
pub use indexed::Indexed;
pub use initial::{BASH_RELEASE, BASH_VERSION, MACHINE_TYPE, Role};
pub use local::{Start, past_locals};
pub use nameref::Target;
pub use options::{Opt, Options, SET_OPTIONS, SHOPT_OPTIONS};
pub use positional::Positionals;
pub use report::explain_carriage_return;
pub(crate) use shortcut::Shortcut;
pub(crate) use snapshot::Ownership;
pub use snapshot::Snapshot;
pub use special::Known;
pub(crate) use switches::{Family, Switch};
pub use variable::{Attributes, Value, Variable};
pub use variables::{ScopeKind, Variables};

use crate::{pattern, syntax};
use std::rc::Rc;
use std::time::Duration;
use sys::Status;
use sys::locale::Collation;
use sys::process::Pid;
use sys::program::Strings;
use text::{Text, utf8};

/// Where a command was found in `PATH`.
#[derive(Clone, Default)]
pub struct Hashed {
    pub path: Text,
    pub hits: u32,
}

pub struct State {
    pub options: Options,
    pub variables: Variables,
    pub positionals: Positionals,
    pub functions: Functions,
    pub aliases: Associative,
    pub hashed: Associative<Hashed>,
    pub patterns: pattern::Cache,
    pub completion: completion::Completion,
    /// Functions and sourced files in progress, innermost last.
    pub calls: Vec<Call>,
    /// The working directory as it was reached, through symbolic links. `None` if it cannot be found.
    pub directory: Option<Text>,
    /// What `pushd` has saved, oldest first.
    pub directory_stack: Vec<Text>,

    /// `None` until something needs it.
    pub history: Option<Box<crate::history::History>>,

    /// `$?`
    pub status: Status,
    /// `PIPESTATUS`
    pub pipe_status: Vec<Status>,
    /// `$0`
    pub script_name: Text,
    /// `$$`
    pub shell_pid: Pid,
    /// `$!`
    pub last_background: Option<Pid>,
    /// `$_`
    pub last_argument: Text,
    /// `LINENO`
    pub line: u32,
    /// `BASH_COMMAND`, which is kept up only while something could read it.
    pub command_text: Text,
    /// `BASH_SUBSHELL`
    pub subshell_level: u32,
    /// How many commands have been read at the top level.
    pub command_number: i64,
    /// Where `getopts` is, for the `OPTIND` of each scope, so that a local one leaves its caller's place alone.
    getopts_cursors: Vec<GetoptsCursor>,

    /// The name that the shell was started by.
    pub shell_name: Text,
    /// The builtin that is running, which some messages name.
    pub builtin_name: Option<&'static str>,
    /// The arguments of the running builtin that were written with the brackets of a subscript unquoted.
    pub written_elements: Vec<Text>,
    /// Whether this process is a copy of the shell that was started.
    pub is_subshell: bool,
    /// Whether commands are being typed, rather than read from a file by an interactive shell.
    pub is_at_prompt: bool,
    /// `FUNCNEST`; 0 for no limit.
    pub function_limit: usize,
    /// `BASH_XTRACEFD`
    pub trace_descriptor: i32,
    /// How many variables' values arithmetic is in the middle of evaluating.
    pub arithmetic_depth: u32,
    pub started: Duration,

    /// The time at which `SECONDS` was 0.
    seconds_origin: i64,
    random: random::Random,
    /// The last list in `BASH_ARGV`.
    own_arguments: Option<Rc<[Text]>>,
    has_loaded_history: bool,
    /// Entries of the environment that are no variables, and are passed on untouched.
    foreign_environment: Vec<&'static [u8]>,
    /// The environment of programs, until something in it changes.
    environment: Option<Rc<Strings>>,
    environment_changes: u64,
    pub(crate) ownership: Ownership,
    /// The variables whose change has an effect that waits for the subshell to get its process.
    deferred: Vec<crate::name::Name>,
}

impl State {
    #[inline(always)]
    pub fn is_on(&self, option: Opt) -> bool {
        self.options.is_on(option)
    }

    #[inline(always)]
    pub fn is_posix(&self) -> bool {
        self.is_on(Opt::Posix)
    }

    /// Whether a person is there to see errors and go on, which is never so in a subshell.
    pub fn is_interactive(&self) -> bool {
        self.is_on(Opt::Interactive) && !self.is_subshell
    }

    /// Some errors end a POSIX shell only if it does not even come from an interactive one.
    pub fn is_posix_script(&self) -> bool {
        self.is_posix() && !self.is_on(Opt::Interactive)
    }

    /// Whether `BASH_COMPAT` asks for the ways of this release (44 for 4.4) or an earlier one.
    pub fn is_compatible_with(&self, release: u8) -> bool {
        self.options.compatibility <= release
    }

    /// Whether `BASH_COMPAT` asks for the ways of Bash 5.3. What that release only adds is there without asking, so this
    /// is for where it disagrees with 5.2.
    pub(crate) fn follows_bash_5_3(&self) -> bool {
        self.options.compatibility >= Options::NEXT_RELEASE
    }

    pub fn dialect(&self) -> syntax::Dialect {
        syntax::Dialect {
            posix: self.is_posix(),
            extglob: self.is_on(Opt::Extglob),
            aliases: self.is_on(Opt::ExpandAliases) && !self.aliases.is_empty(),
            extquote: self.is_on(Opt::Extquote),
            ignores_comments: self.is_at_prompt && !self.is_on(Opt::InteractiveComments),
            defers_bodies: self.takes(Shortcut::LateFunctionBody),
            compat: self.options.compatibility,
        }
    }

    /// How patterns match, where case always counts.
    pub fn pattern_options(&self) -> pattern::Options {
        let collates = !self.is_on(Opt::Globasciiranges) && self.collation().is_by_locale();
        pattern::Options { extglob: self.is_on(Opt::Extglob), utf8: utf8::is_enabled(), collates, ..Default::default() }
    }

    /// A path from the root.
    pub fn absolute_path(&self, path: &[u8]) -> Text {
        match &self.directory {
            Some(directory) if !path.starts_with(b"/") => {
                sys::file::join(directory, path.strip_prefix(b"./").unwrap_or(path)).into()
            }
            _ => path.into(),
        }
    }

    /// The locale of a category such as `LC_CTYPE`.
    pub fn locale(&self, category: &str) -> Text {
        ["LC_ALL", category, "LANG"]
            .into_iter()
            .find_map(|name| self.text_of(name).filter(|text| !text.is_empty()))
            .unwrap_or_default()
    }

    pub fn collation(&self) -> Collation {
        Collation::of(&self.locale("LC_COLLATE"))
    }

    /// Sorts by the locale.
    pub fn sort(&self, texts: &mut [Text]) {
        let collation = self.collation();
        if collation.is_by_bytes() {
            texts.sort_unstable();
        } else {
            texts.sort_unstable_by(|one, other| collation.compare(one, other));
        }
    }
}

impl applets::Environment for State {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        self.exported_text(name)
    }

    fn convention(&self, convention: sys::Convention) -> Option<Text> {
        sys::locale::look_up(convention, &|category| self.locale(category))
    }
}
