//! Going back to an earlier state, after a subshell that ran without a process of its own.

use super::random::Random;
use super::{GetoptsCursor, Options, State};
use applets::{Status, Text};

/// All that harmless commands can change.
pub struct Snapshot {
    pub checkpoint: usize,
    options: Options,
    random: Random,
    pipe_status: Vec<Status>,
    texts: (Text, Text),
    numbers: (u32, u32),
    getopts_cursors: Vec<GetoptsCursor>,
    flags: (bool, bool),
    builtin_name: Option<&'static str>,
}

impl State {
    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            checkpoint: self.variables.checkpoint(),
            options: self.options.clone(),
            random: self.random,
            pipe_status: self.pipe_status.clone(),
            texts: (self.last_argument.clone(), self.command_text.clone()),
            numbers: (self.line, self.subshell_level),
            getopts_cursors: self.getopts_cursors.clone(),
            flags: (self.is_subshell, self.is_at_prompt),
            builtin_name: self.builtin_name,
        }
    }

    pub fn go_back_to(&mut self, snapshot: Snapshot) {
        self.roll_back(snapshot.checkpoint);
        (self.options, self.random, self.pipe_status) = (snapshot.options, snapshot.random, snapshot.pipe_status);
        (self.last_argument, self.command_text) = snapshot.texts;
        (self.line, self.subshell_level) = snapshot.numbers;
        self.getopts_cursors = snapshot.getopts_cursors;
        (self.is_subshell, self.is_at_prompt) = snapshot.flags;
        self.builtin_name = snapshot.builtin_name;
    }

    /// Undoes every change to a variable since `Variables::checkpoint`.
    pub fn roll_back(&mut self, checkpoint: usize) {
        for name in self.variables.undo_since(checkpoint) {
            self.variable_uncovered(&name);
        }
    }
}
