//! The line editor: readline's commands, keys and variables, with no terminfo.
//!
//! It knows nothing of the shell, and asks a [`Host`] for what it needs of one: completions, variables, and running the
//! code that a key is bound to. The shell's side of that is `interactive`.
//!
//! Start at [`read_line`]. A `session` reads one `line`: `input` turns keys into `commands` as the `settings` say, and
//! `display` shows the result. A session ends with its line, and what lasts to the next is in [`Editor`]. The host
//! keeps that, since the shell code that a key runs may call `bind`.
//!
//! Two rules hold throughout. Bytes are read one at a time, since what follows the line belongs to the command that the
//! line runs. And the terminal has its usual modes whenever traps or other commands run.
//!
//! `tests/terminal` types keys at a pseudo-terminal, and checks the screen that they give.

mod commands;
pub mod completer;
pub mod display;
mod input;
mod line;
mod session;
pub mod settings;
#[cfg(test)]
mod tests;

pub use commands::Command;
pub use session::read_line;

use crate::history::History;
use completer::Completer;
use settings::keymap::Bindings;
use settings::variables::{Variable, Variables};
use std::time::Duration;
use sys::fd::{self, Fd};
use sys::terminal;
use text::bytes;

/// What lasts from one line to the next. The host keeps it, since the shell code that a key runs may call `bind`.
pub struct Editor {
    pub bindings: Bindings,
    pub variables: Variables,
    memory: session::Memory,
    pub(crate) release: Release,
}

/// The version of readline whose listings are given, and that `$if version` compares with. The number is ten times it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Release {
    Readline82 = 82,
    Readline83 = 83,
}

impl Editor {
    /// An editor with the default keys, for the terminal that `TERM` names. [`settings::inputrc::read_default`] comes next.
    pub fn new(terminal_name: &[u8]) -> Self {
        let variables = Variables::new(is_dumb(terminal_name));
        Self {
            bindings: Bindings::standard(),
            variables,
            memory: session::Memory::default(),
            release: Release::Readline82,
        }
    }

    /// Puts the terminal right, if the shell is ending in the middle of a line.
    pub fn restore_terminal(&self) {
        if terminal::restore_modes() {
            fd::write_error(&self.mode_codes(false));
        }
    }

    /// What turns bracketed paste and the keypad's application mode on or off, if they are wanted.
    fn mode_codes(&self, is_on: bool) -> Vec<u8> {
        let code = |variable, codes: [&'static str; 2]| {
            if self.variables.is_on(variable) { codes[usize::from(is_on)] } else { "" }
        };
        let paste = code(Variable::EnableBracketedPaste, ["\x1b[?2004l", "\x1b[?2004h"]);
        bytes!(paste, code(Variable::EnableKeypad, ["\x1b[?1l\x1b>", "\x1b[?1h\x1b="]))
    }
}

/// Every other terminal is taken to know the few ANSI sequences that the editor uses.
fn is_dumb(terminal_name: &[u8]) -> bool {
    matches!(terminal_name, b"" | b"dumb" | b"unknown")
}

/// How a line is to be read.
pub struct Options<'a> {
    pub input: Fd,
    pub output: Fd,
    /// What stands between the bytes 1 and 2 takes no room on the screen.
    pub prompt: &'a [u8],
    pub initial_text: &'a [u8],
    /// When to give up, on the monotonic clock.
    pub deadline: Option<Duration>,
    /// A key that ends the line in place of Enter, which then inserts a newline: `read -d`.
    pub delimiter: Option<u8>,
    /// The line ends when it has this many characters: `read -n`.
    pub limit: Option<usize>,
    /// Only the prompt is shown, as it is on a terminal that does not echo: `read -s`.
    pub is_silent: bool,
}

/// How the reading of a line ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Accepted,
    /// The line is to be opened in the user's text editor, and the result run.
    EditAndExecute,
    EndOfInput,
    /// By [`Event::Interrupt`] or [`Event::Leave`].
    Interrupted,
    TimedOut,
}

/// What happened in the shell while the editor waited for a key, or ran shell code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// Nothing that needs more than a look at the size of the terminal.
    Nothing,
    /// The user pressed the interrupt key.
    Interrupt,
    /// The shell needs the terminal for [`Host::attend`], after which editing goes on.
    Work,
    /// The shell is leaving the command or exiting.
    Leave,
}

/// A change that the shell can make to text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rewrite {
    History,
    Aliases,
    /// All the expansions of words, and quote removal.
    Words,
    Tilde,
    /// Correct a path as `cdspell` does.
    Spelling,
}

/// The line as a `bind -x` command sees it and may change it. The offsets are in bytes.
pub struct Draft {
    pub text: Vec<u8>,
    pub point: usize,
    pub mark: usize,
    pub argument: Option<i32>,
}

/// What the editor needs of the shell.
pub trait Host: Completer {
    fn editor(&mut self) -> &mut Editor;

    fn history(&mut self) -> &mut History;

    /// The value of a variable, which is empty if it is unset.
    fn variable(&mut self, name: &str) -> Vec<u8>;

    /// The line that `display-shell-version` shows.
    fn version(&self) -> Vec<u8>;

    /// An error is a whole message for the editor to show, or empty if there is nothing more to say.
    fn rewrite(&mut self, how: Rewrite, text: &[u8]) -> Result<Vec<u8>, Vec<u8>>;

    /// The text, written so that [`Rewrite::Words`] keeps its quotes and runs none of its commands.
    fn protect(&self, text: &[u8]) -> Vec<u8> {
        text.to_vec()
    }

    /// Runs a `bind -x` command. The terminal has its usual modes meanwhile.
    fn run_binding(&mut self, command: &[u8], draft: &mut Draft);

    /// Whether [`take_event`](Self::take_event) is worth calling. This must be quick, and make no system call.
    fn has_event(&mut self) -> bool;

    fn take_event(&mut self) -> Event;

    /// Runs traps and reports on jobs. The terminal has its usual modes meanwhile.
    fn attend(&mut self);
}
