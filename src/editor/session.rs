//! The reading of one line: its state, the loop that runs commands, and the terminal's modes around it.

use super::commands::Command;
use super::commands::complete::Menu;
use super::commands::{recall, vi};
use super::display::screen::Screen;
use super::line::Line;
use super::settings::keymap::{Action, Binding, Keymap};
use super::settings::variables::{Variable, Variables};
use super::{Host, Options, Outcome, input};
use std::ops::Range;
use sys::terminal::{Mode, ModeGuard, SpecialKey};
use text::utf8;

/// Why a command did not run to its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// It could not be done here: ring the bell.
    Refused,
    /// Ring the bell, and give up any macro too.
    Aborted,
    Finished(Outcome),
}

pub type Step<T = ()> = Result<T, Stop>;

/// What a command leaves for the next one, if that is of the same kind.
#[derive(Default)]
pub enum Streak {
    #[default]
    None,
    Kill,
    /// What was yanked starts here.
    Yank(usize),
    YankArgument(recall::ArgumentWalk),
    /// A completion did not change the line.
    Fruitless,
    Menu(Box<Menu>),
    /// The history is being searched for this text, and this entry was the last to be found.
    Search(Vec<u8>, usize),
    /// The history is being walked, with the point kept here or, if `None`, at the end.
    Walk(Option<usize>),
}

/// What the commands remember from one line to the next.
#[derive(Default)]
pub struct Memory {
    pub keys: input::Keys,
    /// The newest kill is last.
    pub kills: Vec<Vec<u8>>,
    pub incremental_search: Vec<u8>,
    pub plain_search: Vec<u8>,
    /// The number of the entry that `operate-and-get-next` asked for.
    pub next_entry: Option<usize>,
    pub vi: vi::Memory,
}

pub struct Session<'a> {
    pub host: &'a mut dyn Host,
    pub options: &'a Options<'a>,
    pub memory: Memory,
    pub terminal: Option<ModeGuard>,
    pub screen: Screen,
    pub line: Line,
    pub keymap: Keymap,
    pub is_overwriting: bool,
    pub was_interrupted: bool,
    /// A question is on the screen in place of the line.
    pub is_asking: bool,
    /// What stands in for the last line of the prompt during a search or an argument.
    pub message: Option<Vec<u8>>,
    /// The active region, which lasts until the next command.
    pub highlight: Range<usize>,
    /// The keys of the running command.
    pub keys: Vec<u8>,
    /// Its numeric argument, if it was given one.
    pub argument: Option<i32>,
    /// What the previous command left, and what this one leaves.
    pub previous: Streak,
    pub streak: Streak,
    pub browsing: recall::Browsing,
    pub vi: vi::State,
}

/// Lets the user edit a line, and returns its text however that ended. The terminal is left as it was found.
pub fn read_line(host: &mut dyn Host, options: &Options<'_>) -> (Outcome, Vec<u8>) {
    let screen = Screen::new(options.output, super::is_dumb(&host.variable("TERM")));
    let editor = host.editor();
    editor.variables.follow_locale();
    editor.variables.set_vi(editor.variables.is_vi());
    let mut session = Session {
        memory: std::mem::take(&mut editor.memory),
        keymap: editor.variables.keymap(),
        host,
        options,
        terminal: None,
        screen,
        line: Line::default(),
        is_overwriting: false,
        was_interrupted: false,
        is_asking: false,
        message: None,
        highlight: 0..0,
        keys: Vec::new(),
        argument: None,
        previous: Streak::None,
        streak: Streak::None,
        browsing: recall::Browsing::default(),
        vi: vi::State::default(),
    };
    session.start();
    let outcome = session.edit();
    session.finish(outcome);
    session.host.editor().memory = std::mem::take(&mut session.memory);
    (outcome, session.line.text().to_vec())
}

impl Session<'_> {
    fn start(&mut self) {
        self.take_terminal();
        self.bind_special_keys();
        self.line.insert(self.options.initial_text);
        self.fetch_next_entry();
        self.write_prompt_head();
        self.draw();
    }

    fn edit(&mut self) -> Outcome {
        loop {
            match self.run_next_command() {
                Ok(()) => {}
                Err(Stop::Finished(outcome)) => return outcome,
                Err(stop) => {
                    if stop == Stop::Aborted {
                        self.memory.keys.abort();
                    }
                    self.ring_bell();
                }
            }
            self.message = None;
            self.keep_vi_point_on_text();
            if self.options.limit.is_some_and(|limit| utf8::count(self.line.text()) >= limit) {
                return Outcome::Accepted;
            }
        }
    }

    fn run_next_command(&mut self) -> Step {
        self.begin_vi_command();
        let binding = self.read_command();
        (self.previous, self.highlight) = (std::mem::take(&mut self.streak), 0..0);
        self.obey(binding?)
    }

    pub(super) fn obey(&mut self, binding: Binding) -> Step {
        match binding {
            Binding::Action(Action::Command(command)) => self.run(command),
            Binding::Action(Action::Shell(command)) => self.run_shell_command(&command),
            Binding::Action(Action::Macro(_)) => Ok(()),
            Binding::Added(command) => self.run_added(command),
        }
    }

    fn finish(&mut self, outcome: Outcome) {
        (self.message, self.highlight) = (None, 0..0);
        if matches!(outcome, Outcome::Accepted | Outcome::EditAndExecute) {
            self.leave_line();
        } else {
            if !self.is_asking {
                self.with_view(|screen, view| _ = screen.leave(view));
            }
            self.memory.keys.abort();
        }
        if self.was_interrupted
            && self.is_on(Variable::EchoControlCharacters)
            && let Some(terminal) = self.terminal.as_ref().filter(|terminal| terminal.echoed_controls())
            && let Some(key) = terminal.special_key(SpecialKey::Interrupt)
        {
            self.screen.write(&[b'^', key ^ 0x40]);
        }
        // Bash starts a new row for its farewell only where it has bracketed paste to turn off.
        if outcome == Outcome::EndOfInput && self.terminal.is_some() && self.is_on(Variable::EnableBracketedPaste) {
            self.screen.write(b"\n");
        }
        self.release_terminal();
        self.stop_browsing();
    }

    pub fn take_terminal(&mut self) {
        self.terminal = ModeGuard::enter(self.options.input, Mode::Editing);
        self.send_modes(true);
    }

    pub fn release_terminal(&mut self) {
        self.send_modes(false);
        self.screen.flush();
        self.terminal = None;
    }

    fn send_modes(&mut self, is_editing: bool) {
        if self.terminal.is_some() {
            self.screen.write(&self.host.editor().mode_codes(is_editing));
        }
    }

    /// Gives the keys that `stty` names their meanings in the editor.
    fn bind_special_keys(&mut self) {
        let editor = self.host.editor();
        let Some(terminal) = &self.terminal else { return };
        let is_vi = self.keymap != Keymap::Emacs;
        for (special, command) in [
            (SpecialKey::Erase, Command::BackwardDeleteChar),
            (SpecialKey::Kill, Command::UnixLineDiscard),
            (SpecialKey::LiteralNext, Command::QuotedInsert),
            (SpecialKey::EraseWord, if is_vi { Command::ViUnixWordRubout } else { Command::UnixWordRubout }),
        ] {
            if editor.variables.is_on(Variable::BindTtySpecialChars)
                && let Some(key) = terminal.special_key(special)
                && let (None | Some(Binding::Action(Action::Command(_)) | Binding::Added(_)), false) =
                    editor.bindings.find(self.keymap, &[key])
            {
                editor.bindings.bind(self.keymap, &[key], Action::Command(command));
            }
        }
    }

    pub fn variables(&mut self) -> &mut Variables {
        &mut self.host.editor().variables
    }

    pub fn is_on(&mut self, variable: Variable) -> bool {
        self.variables().is_on(variable)
    }

    /// The numeric argument, which is 1 by default.
    pub fn count(&self) -> i32 {
        self.argument.unwrap_or(1)
    }

    /// The last byte of the running command's keys.
    pub fn key(&self) -> u8 {
        self.keys.last().copied().unwrap_or(0)
    }
}
