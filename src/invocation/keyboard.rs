//! The lines that a person types: prompting for them, with the editor or without, and handing them to the parser.

use crate::editor::display::layout::without_markers;
use crate::editor::{Options, Outcome};
use crate::exec::{Input, Origin, Recorder, Shell, Verdict};
use crate::expand::prompt;
use crate::feature::Feature;
use crate::interactive;
use crate::state::{Flow, Opt, Unwind};
use crate::syntax::{Command, Parser, Prompt};
use std::time::Duration;
use sys::signal::{self, SIGINT};
use sys::terminal::{self, Wait};
use sys::{Errno, Status, fd, time};
use text::{append, bytes, number};

/// Debian's `editor` is the system's choice, where there is one.
const TEXT_EDITOR: &[u8] = b"${VISUAL:-${EDITOR:-$(command -v editor || echo vi)}}";

#[derive(Default)]
pub struct Keyboard {
    /// What was entered and not yet parsed. A paste or an entry of the history may hold many lines.
    entered: Vec<u8>,
    position: usize,
    /// What the editor starts with next time.
    draft: Vec<u8>,
    recorder: Recorder,
    /// Why the command that is being read was given up.
    unwind: Option<Unwind>,
    has_ended: bool,
}

impl Keyboard {
    pub fn is_drained(&self) -> bool {
        self.position == self.entered.len()
    }

    pub fn discard(&mut self) {
        *self = Self::default();
    }

    /// Prompts with `PS1`. False at the end of input.
    pub fn read_first_line(&mut self, shell: &mut Shell) -> Flow<bool> {
        self.prompt(shell, "PS1")
    }

    /// Parses one command, and prompts with `PS2` for as long as it is unfinished. `None` if the line holds none.
    pub fn read_command(&mut self, shell: &mut Shell, parser: &mut Parser) -> Flow<Option<Command>> {
        let command = shell.read_command(parser, Some(self));
        self.has_ended = false;
        // The parser takes an interrupt for the end of its input, so what it made of that does not count.
        if let Some(unwind) = self.unwind.take() {
            return Err(unwind);
        }
        command.map_err(|error| shell.after_syntax_error(parser, &error, Origin::File))
    }

    fn prompt(&mut self, shell: &mut Shell, variable: &str) -> Flow<bool> {
        let prompt = prompt::expand(shell, &shell.text_of(variable).unwrap_or_default())?;
        let patience = shell.text_of("TMOUT").and_then(|text| number::unsigned(&text)).filter(|&seconds| seconds > 0);
        let options = Options {
            input: fd::STDIN,
            output: fd::STDERR,
            prompt: &prompt,
            initial_text: &std::mem::take(&mut self.draft),
            deadline: patience.map(|seconds| time::monotonic().saturating_add(Duration::from_secs(seconds))),
            delimiter: None,
            limit: None,
            is_silent: false,
        };
        let (outcome, text) =
            if is_editing(shell) { interactive::read_line(shell, &options)? } else { read_plainly(shell, &options)? };
        (self.entered, self.position) = (Vec::new(), 0);
        match outcome {
            Outcome::Accepted => append!(&mut self.entered, text, b'\n'),
            Outcome::EndOfInput => return Ok(false),
            Outcome::EditAndExecute => {
                if shell.keeps_history() && !text.is_empty() {
                    shell.remember(&text);
                }
                shell.status = shell.edit_and_run(TEXT_EDITOR, &bytes!(text, b'\n'))?;
                self.entered.push(b'\n');
            }
            Outcome::Interrupted => {
                shell.status = Status::signalled(SIGINT);
                shell.handle_signals()?;
                return Err(Unwind::AbandonAll(Status::signalled(SIGINT)));
            }
            Outcome::TimedOut => {
                fd::write_error(b"\x07timed out waiting for input: auto-logout\n");
                shell.run_logout_file()?;
                return Err(Unwind::Exit(shell.status));
            }
        }
        Ok(true)
    }

    /// The next line after history expansion, or `None` if the parser is to take the input as ended.
    fn next_line(&mut self, shell: &mut Shell, prompt: Prompt) -> Flow<Option<Vec<u8>>> {
        loop {
            if self.is_drained() && (prompt == Prompt::Primary || !self.prompt(shell, "PS2")?) {
                return Ok(None);
            }
            let line = text::scan::Scanner::new(&self.entered[self.position..]).until(b'\n');
            self.position += line.len() + 1;
            match self.recorder.take(shell, line, prompt, is_editing(shell)) {
                Verdict::Run(line) => return Ok(Some(line)),
                Verdict::Drop => {}
                Verdict::Edit(draft) => self.draft = draft,
            }
        }
    }
}

impl Input for Keyboard {
    fn read(&mut self, shell: &mut Shell, buffer: &mut Vec<u8>, prompt: Prompt) -> bool {
        if !self.has_ended {
            match self.next_line(shell, prompt) {
                Ok(Some(line)) => append!(buffer, line, b'\n'),
                result => (self.has_ended, self.unwind) = (true, result.err()),
            }
        }
        !self.has_ended
    }

    fn is_abandoned(&self) -> bool {
        self.unwind.is_some()
    }
}

fn is_editing(shell: &Shell) -> bool {
    Feature::Interactive.is_built() && (shell.is_on(Opt::Emacs) || shell.is_on(Opt::Vi))
}

/// Leaves the editing to the terminal's driver.
fn read_plainly(shell: &mut Shell, options: &Options<'_>) -> Flow<(Outcome, Vec<u8>)> {
    fd::write_error(&without_markers(options.prompt));
    let mut line = Vec::new();
    let outcome = loop {
        if signal::is_pending(SIGINT) {
            break Outcome::Interrupted;
        }
        shell.handle_signals()?;
        let time_left = options.deadline.map(|deadline| deadline.saturating_sub(time::monotonic()));
        match terminal::wait_for_input(fd::STDIN, time_left, &mut signal::any_pending) {
            Wait::Signalled => continue,
            Wait::TimedOut => break Outcome::TimedOut,
            Wait::Ready => {}
        }
        match shell.read_ahead.read(fd::STDIN, Some(b'\n'), usize::MAX, &mut line) {
            Ok(1..) if line.pop_if(|last| *last == b'\n').is_some() => break Outcome::Accepted,
            Ok(1..) | Err(Errno::INTR | Errno::AGAIN) => {}
            Ok(0) if !line.is_empty() => break Outcome::Accepted,
            _ => break Outcome::EndOfInput,
        }
    };
    Ok((outcome, line))
}
