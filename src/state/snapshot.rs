//! Going back to an earlier state, after a subshell that ran without a process of its own.

use super::random::Random;
use super::{Associative, GetoptsCursor, Hashed, Options, Positionals, State};
use crate::name::Name;
use std::rc::Rc;
use std::time::Duration;
use sys::Status;
use sys::process::Pid;
use sys::program::Strings;
use text::{Text, utf8};

/// Whose process this is.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Ownership {
    /// The process belongs to the shell or subshell that is running.
    #[default]
    Own,
    /// So it does, but the output of a `${ commands; }` is in memory, where no other process could write.
    Capturing,
    /// A subshell runs in place, in its parent's process.
    InPlace,
    /// The rest of that subshell runs in another process, and this one is on its way out of it, with no more effects.
    HandedOver,
}

impl Ownership {
    #[inline(always)]
    pub fn is_in_place(self) -> bool {
        matches!(self, Self::InPlace | Self::HandedOver)
    }
}

/// Every field of `State` has to be named here, so a new one does not compile until it is known how it is restored.
macro_rules! snapshot {
    (copied { $($copied:ident: $type:ty,)* } others { $($other:ident,)* }) => {
        /// All that a subshell in place can change.
        pub struct Snapshot {
            pub checkpoint: usize,
            is_utf8: bool,
            environment: Option<Rc<Strings>>,
            environment_changes: u64,
            $($copied: $type,)*
        }

        impl State {
            pub fn snapshot(&mut self) -> Snapshot {
                self.positionals.share();
                let Self { variables, environment, environment_changes, $($copied,)* $($other: _,)* } = self;
                let (checkpoint, environment) = (variables.checkpoint(), environment.clone());
                let (environment_changes, is_utf8) = (*environment_changes, utf8::is_enabled());
                Snapshot { checkpoint, is_utf8, environment, environment_changes, $($copied: $copied.clone(),)* }
            }

            pub fn go_back_to(&mut self, snapshot: Snapshot) {
                self.variables.undo_since(snapshot.checkpoint);
                // An environment that was built meanwhile is worth keeping, if it is still right.
                if self.environment_changes != snapshot.environment_changes {
                    self.environment = snapshot.environment;
                }
                utf8::set_enabled(snapshot.is_utf8);
                self.deferred.clear();
                $(self.$copied = snapshot.$copied;)*
            }
        }
    };
}

snapshot! {
    // The large ones among these share their contents with a copy until one of the two changes.
    copied {
        options: Options,
        positionals: Positionals,
        aliases: Associative,
        hashed: Associative<Hashed>,
        directory: Option<Text>,
        directory_stack: Vec<Text>,
        status: Status,
        pipe_status: Vec<Status>,
        script_name: Text,
        shell_pid: Pid,
        last_background: Option<Pid>,
        last_argument: Text,
        line: u32,
        command_text: Text,
        subshell_level: u32,
        command_number: i64,
        getopts_cursors: Vec<GetoptsCursor>,
        builtin_name: Option<&'static str>,
        written_elements: Vec<Text>,
        is_subshell: bool,
        is_at_prompt: bool,
        function_limit: usize,
        trace_descriptor: i32,
        arithmetic_depth: u32,
        started: Duration,
        seconds_origin: i64,
        random: Random,
        own_arguments: Option<Rc<[Text]>>,
        has_loaded_history: bool,
    }
    others {
        // Whatever changes these gets the subshell a process first.
        functions,
        completion,
        history,
        // A call undoes itself.
        calls,
        // A cache, and what never changes.
        patterns,
        shell_name,
        foreign_environment,
        // These are about the subshell itself.
        ownership,
        deferred,
    }
}

impl State {
    /// Undoes every change to a variable since `Variables::checkpoint`.
    pub fn roll_back(&mut self, checkpoint: usize) {
        for name in self.variables.undo_since(checkpoint) {
            self.variable_uncovered(&name);
        }
    }

    /// In place, puts off what a change of this variable does outside the state, and says so.
    pub(super) fn defers_effect(&mut self, name: &Name) -> bool {
        self.deferred.extend(self.ownership.is_in_place().then(|| name.clone()));
        self.ownership.is_in_place()
    }

    pub(crate) fn has_deferred_effects(&self) -> bool {
        !self.deferred.is_empty()
    }

    /// For a subshell that has got its process.
    pub(crate) fn take_own_process(&mut self) {
        self.ownership = Ownership::Own;
        std::mem::take(&mut self.deferred).iter().for_each(|name| self.variable_uncovered(name));
    }
}
