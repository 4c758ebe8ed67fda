//! The reading of one line: its state, the loop that runs commands, and the terminal's modes around it.

use super::commands::Command;
use super::complete::Menu;
use super::keymap::{Action, Keymap};
use super::layout::{Margin, View};
use super::line::Line;
use super::screen::Screen;
use super::variables::{Variable, Variables};
use super::{Host, Options, Outcome, input, recall, vi};
use crate::history::{find_last, take_number};
use crate::sys::terminal::{self, Mode, ModeGuard, Size, SpecialKey};
use applets::scan::Scanner;
use applets::{bytes, utf8};
use std::ops::Range;
use std::time::Duration;

/// Why a command did not run to its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// It could not be done here: ring the bell.
    Refused,
    /// The same, and any macro is given up too.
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
    /// A completion found matches but could not change the line.
    Ambiguous,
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
        let action = self.read_command();
        (self.previous, self.highlight) = (std::mem::take(&mut self.streak), 0..0);
        match action? {
            Action::Command(command) => self.run(command),
            Action::Shell(command) => self.run_shell_command(&command),
            Action::Macro(_) => Ok(()),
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
                && let (None | Some(Action::Command(_)), false) = editor.bindings.lookup(self.keymap, &[key])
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

    /// The lines of the prompt before its last, and the last.
    pub fn prompt_parts(&self) -> (&[u8], &[u8]) {
        self.options.prompt.split_at(find_last(self.options.prompt, b"\n").map_or(0, |newline| newline + 1))
    }

    /// Writes the lines of the prompt that are never redrawn.
    pub fn write_prompt_head(&mut self) {
        let mut head = self.prompt_parts().0.to_vec();
        head.retain(|byte| !matches!(byte, 1 | 2));
        self.screen.write(&head);
    }

    fn measure_screen(&mut self) {
        let measured = terminal::size(self.options.input);
        let mut named = |name, default| {
            let value = take_number(&mut Scanner::new(&self.host.variable(name)));
            value.filter(|value| (2..10_000).contains(value)).unwrap_or(default)
        };
        let size = measured.unwrap_or_else(|| Size { rows: named("LINES", 24), columns: named("COLUMNS", 80) });
        let margin = match measured {
            _ if self.screen.is_dumb || size.rows == 1 || self.is_on(Variable::HorizontalScrollMode) => Margin::Scroll,
            Some(_) => Margin::Wrap,
            None => Margin::Break,
        };
        self.screen.resize(Size { columns: size.columns.max(4), ..size }, margin);
    }

    fn with_view(&mut self, show: fn(&mut Screen, &View<'_>)) {
        self.measure_screen();
        let is_modified = self.is_showing_modified_entry() && self.is_on(Variable::MarkModifiedLines);
        let last_line = self.prompt_parts().1.to_vec();
        let variables = &self.host.editor().variables;
        let mode = match self.keymap {
            _ if !variables.is_on(Variable::ShowModeInPrompt) => &[],
            Keymap::ViCommand => variables.get(Variable::ViCmdModeString),
            Keymap::ViInsert => variables.get(Variable::ViInsModeString),
            _ => variables.get(Variable::EmacsModeString),
        };
        let prompt = bytes!(if is_modified { "*" } else { "" }, mode, last_line);
        let is_echoed = !self.options.is_silent && self.terminal.as_ref().is_none_or(ModeGuard::echoed);
        let is_highlighted = is_echoed && !self.screen.is_dumb && variables.is_on(Variable::EnableActiveRegion);
        let view = View {
            prompt: self.message.as_ref().filter(|_| is_echoed).unwrap_or(&prompt),
            text: if is_echoed { self.line.text() } else { b"" },
            point: self.line.point,
            highlight: if is_highlighted {
                self.highlight.start..self.highlight.end.min(self.line.end())
            } else {
                0..0
            },
            highlight_codes: [Variable::ActiveRegionStartColor, Variable::ActiveRegionEndColor]
                .map(|it| variables.get(it)),
            passes_high_bytes: variables.is_on(Variable::OutputMeta),
        };
        show(&mut self.screen, &view);
    }

    pub fn draw(&mut self) {
        if !self.is_asking {
            self.with_view(Screen::draw);
        }
        self.screen.flush();
    }

    /// Moves to a fresh row below the line.
    pub fn leave_line(&mut self) {
        self.with_view(|screen, view| {
            if !screen.leave(view) {
                screen.write(b"\n");
            }
        });
    }

    /// Shows whole lines of text below the line, and starts afresh below them.
    pub fn show_below(&mut self, text: &[u8]) -> Step {
        self.leave_line();
        self.screen.write(text);
        self.write_prompt_head();
        Ok(())
    }

    pub fn ring_bell(&mut self) {
        let is_dumb = self.screen.is_dumb;
        match self.variables().get(Variable::BellStyle) {
            b"none" => {}
            b"visible" if !is_dumb => {
                self.screen.write(b"\x1b[?5h");
                self.screen.flush();
                crate::sys::time::sleep(Duration::from_millis(100));
                self.screen.write(b"\x1b[?5l");
            }
            _ => self.screen.write(b"\x07"),
        }
    }

    /// `code` clears the screen, and perhaps what has scrolled off it.
    pub fn clear_screen(&mut self, code: &[u8]) -> Step {
        if self.screen.is_dumb {
            return self.show_below(b"");
        }
        self.screen.write(code);
        self.screen.forget();
        self.write_prompt_head();
        Ok(())
    }

    pub fn redraw(&mut self) -> Step {
        self.screen.erase();
        Ok(())
    }
}
