//! Going back to an earlier state, after a subshell that ran without a process of its own.

use super::random::Random;
use super::{GetoptsCursor, Options, State};
use std::rc::Rc;
use sys::Status;
use text::{Text, utf8};

/// All that harmless commands can change.
pub struct Snapshot {
    pub checkpoint: usize,
    options: Options,
    random: Random,
    pipe_status: Vec<Status>,
    last_argument: Text,
    command_text: Text,
    script_name: Text,
    line: u32,
    subshell_level: u32,
    seconds_origin: i64,
    own_arguments: Option<Rc<[Text]>>,
    getopts_cursors: Vec<GetoptsCursor>,
    builtin_name: Option<&'static str>,
    is_subshell: bool,
    is_at_prompt: bool,
    is_utf8: bool,
    positionals_were_set: bool,
}

impl State {
    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            checkpoint: self.variables.checkpoint(),
            options: self.options.clone(),
            random: self.random,
            pipe_status: self.pipe_status.clone(),
            last_argument: self.last_argument.clone(),
            command_text: self.command_text.clone(),
            script_name: self.script_name.clone(),
            line: self.line,
            subshell_level: self.subshell_level,
            seconds_origin: self.seconds_origin,
            own_arguments: self.own_arguments.clone(),
            getopts_cursors: self.getopts_cursors.clone(),
            builtin_name: self.builtin_name,
            is_subshell: self.is_subshell,
            is_at_prompt: self.is_at_prompt,
            is_utf8: utf8::is_enabled(),
            positionals_were_set: self.positionals.were_set,
        }
    }

    pub fn go_back_to(&mut self, snapshot: Snapshot) {
        self.roll_back(snapshot.checkpoint);
        self.options = snapshot.options;
        self.random = snapshot.random;
        self.pipe_status = snapshot.pipe_status;
        self.last_argument = snapshot.last_argument;
        self.command_text = snapshot.command_text;
        self.script_name = snapshot.script_name;
        self.line = snapshot.line;
        self.subshell_level = snapshot.subshell_level;
        self.seconds_origin = snapshot.seconds_origin;
        self.own_arguments = snapshot.own_arguments;
        self.getopts_cursors = snapshot.getopts_cursors;
        self.builtin_name = snapshot.builtin_name;
        self.is_subshell = snapshot.is_subshell;
        self.is_at_prompt = snapshot.is_at_prompt;
        utf8::set_enabled(snapshot.is_utf8);
        self.positionals.were_set = snapshot.positionals_were_set;
    }

    /// Undoes every change to a variable since `Variables::checkpoint`.
    pub fn roll_back(&mut self, checkpoint: usize) {
        for name in self.variables.undo_since(checkpoint) {
            self.variable_uncovered(&name);
        }
    }
}
