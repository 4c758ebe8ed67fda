//! From bytes to commands: key sequences, macros and numeric arguments.
//!
//! Bytes are read one at a time, since what follows the line belongs to the command that the line runs.

use super::commands::Command;
use super::commands::editing::repeated;
use super::session::{Session, Step, Stop};
use super::settings::keymap::{Action, Binding, Keymap};
use super::settings::notation::{self, ESCAPE, control};
use super::settings::variables::Variable;
use super::{Event, Outcome};
use std::time::Duration;
use sys::terminal::{self, Mode, SpecialKey, Wait};
use sys::{Errno, fd, time};
use text::{bytes, utf8};

const LARGEST_ARGUMENT: i32 = 1_000_000;
/// How many macros one key may set off. More means that a macro calls itself.
const MOST_MACROS: usize = 1000;

/// The keys that are not the terminal's.
#[derive(Default)]
pub struct Keys {
    /// What is read before the terminal is: macros, and keys that were put back. The next is last.
    pending: Vec<u8>,
    macros_started: usize,
    recording: Option<Vec<u8>>,
    recorded: Vec<u8>,
}

impl Keys {
    /// Makes these the next keys to be read.
    pub fn push(&mut self, keys: &[u8]) {
        keys.iter().rev().for_each(|&key| self.pending.push(key));
    }

    pub fn abort(&mut self) {
        self.pending.clear();
        self.recording = None;
    }

    fn start_macro(&mut self, keys: &[u8]) -> Step {
        self.macros_started += 1;
        if self.macros_started > MOST_MACROS {
            return Err(Stop::Aborted);
        }
        self.push(keys);
        Ok(())
    }
}

impl Session<'_> {
    /// Waits until there is a byte to read, and says whether one came in time. The screen is brought up to date only
    /// when none is there yet, so that a burst of keys is drawn once.
    pub fn wait_for_key(&mut self, timeout: Option<Duration>) -> Step<bool> {
        let mut is_drawn = false;
        loop {
            while self.host.has_event() {
                self.handle_event()?;
                // The line may be erased now, or the screen have another size.
                is_drawn = false;
            }
            if !self.memory.keys.pending.is_empty() {
                return Ok(true);
            }
            let time_left = self.options.deadline.map(|deadline| deadline.saturating_sub(time::monotonic()));
            if time_left == Some(Duration::ZERO) {
                return Err(Stop::Finished(Outcome::TimedOut));
            }
            let limit = if is_drawn { timeout.or(time_left) } else { Some(Duration::ZERO) };
            match terminal::wait_for_input(self.options.input, limit, &mut || self.host.has_event()) {
                Wait::Ready => return Ok(true),
                Wait::Signalled => is_drawn = false,
                Wait::TimedOut if is_drawn && timeout.is_some() => return Ok(false),
                Wait::TimedOut => {
                    self.draw();
                    is_drawn = true;
                }
            }
        }
    }

    fn handle_event(&mut self) -> Step {
        let event = self.host.take_event();
        self.was_interrupted = event == Event::Interrupt;
        match event {
            Event::Nothing => {}
            Event::Interrupt | Event::Leave => return Err(Stop::Finished(Outcome::Interrupted)),
            Event::Work => {
                self.screen.erase();
                self.release_terminal();
                self.host.attend();
                self.take_terminal();
            }
        }
        Ok(())
    }

    pub fn read_byte(&mut self) -> Step<u8> {
        let byte = loop {
            self.wait_for_key(None)?;
            if let Some(byte) = self.memory.keys.pending.pop() {
                break byte;
            }
            let mut byte = [0];
            match fd::read(self.options.input, &mut byte) {
                Ok(1) => {
                    self.memory.keys.macros_started = 0;
                    self.memory.keys.recording.iter_mut().for_each(|recording| recording.push(byte[0]));
                    break byte[0];
                }
                Err(Errno::INTR | Errno::AGAIN) => {}
                // A script may lack its last newline, but half a line from a terminal that hung up must not run.
                Ok(_) if self.line.end() > 0 && self.terminal.is_none() => {
                    return Err(Stop::Finished(Outcome::Accepted));
                }
                _ => return Err(Stop::Finished(Outcome::EndOfInput)),
            }
        };
        self.vi.typed.push(byte);
        Ok(byte)
    }

    pub fn unread(&mut self, keys: &[u8]) {
        self.memory.keys.push(keys);
        self.vi.typed.truncate(self.vi.typed.len().saturating_sub(keys.len()));
    }

    /// Reads the rest of the character that starts with `first`.
    pub fn finish_character(&mut self, first: u8) -> Step<Vec<u8>> {
        let mut character = vec![first];
        let is_multibyte = utf8::is_enabled() && !self.is_on(Variable::ByteOriented);
        while is_multibyte && character.len() < (first.leading_ones() as usize).min(4) {
            let byte = self.read_byte()?;
            if byte & 0xc0 != 0x80 {
                self.unread(&[byte]);
                break;
            }
            character.push(byte);
        }
        Ok(character)
    }

    pub fn read_character(&mut self) -> Step<Vec<u8>> {
        let first = self.read_byte()?;
        self.finish_character(first)
    }

    /// Reads a character, even one that would send a signal.
    pub fn read_verbatim(&mut self) -> Step<Vec<u8>> {
        self.terminal.iter().for_each(|terminal| terminal.switch(Mode::Verbatim));
        let character = self.read_character();
        self.terminal.iter().for_each(|terminal| terminal.switch(Mode::Editing));
        character
    }

    /// Reads the rest of a bracketed paste.
    pub fn read_paste(&mut self) -> Step<Vec<u8>> {
        let mut text = Vec::new();
        loop {
            let byte = self.read_byte()?;
            text.push(if byte == b'\r' { b'\n' } else { byte });
            if let Some(pasted) = text.strip_suffix(b"\x1b[201~") {
                return Ok(pasted.to_vec());
            }
        }
    }

    /// Whether another key follows soon enough to belong to the same sequence.
    pub fn sequence_continues(&mut self) -> Step<bool> {
        let milliseconds = self.variables().number(Variable::KeyseqTimeout).filter(|&timeout| timeout > 0);
        self.wait_for_key(milliseconds.map(|milliseconds| Duration::from_millis(milliseconds as u64)))
    }

    /// Reads the longest sequence that is bound into `keys`, or as many keys as show that none is.
    fn read_sequence(&mut self) -> Step<Option<Binding>> {
        let mut longest = None;
        self.keys.clear();
        loop {
            let mut key = self.read_byte()?;
            if !key.is_ascii() && self.keymap == Keymap::Emacs && self.is_on(Variable::ConvertMeta) {
                self.memory.keys.push(&[key & 0x7f]);
                key = ESCAPE;
            }
            self.keys.push(key);
            let (action, has_longer) = self.host.editor().bindings.find(self.keymap, &self.keys);
            // One more press of the escape key does no harm in vi.
            let is_spare_escape = self.keymap == Keymap::ViCommand && self.keys == [ESCAPE];
            if let Some(action) = action.or(is_spare_escape.then_some(Binding::command(Command::ViMovementMode))) {
                longest = Some((action, self.keys.len()));
            }
            if !has_longer
                || (longest.as_ref().is_some_and(|found| found.1 == self.keys.len()) && !self.sequence_continues()?)
            {
                break;
            }
        }
        let Some((action, length)) = longest else { return Ok(None) };
        let surplus = self.keys.split_off(length);
        self.unread(&surplus);
        Ok(Some(action))
    }

    /// Reads keys, and the macros that they stand for, up to a command. It is `None` for keys that have no binding.
    pub(super) fn read_action(&mut self) -> Step<Option<Binding>> {
        loop {
            let action = self.read_sequence()?;
            let replacement = match action.as_ref().and_then(Binding::action) {
                Some(Action::Macro(keys)) => keys.to_vec(),
                Some(Action::Command(Command::DoLowercaseVersion)) if self.key().is_ascii_uppercase() => {
                    bytes!(self.keys[..self.keys.len() - 1], self.key().to_ascii_lowercase())
                }
                _ => return Ok(action),
            };
            self.vi.typed.truncate(self.vi.typed.len().saturating_sub(self.keys.len()));
            self.memory.keys.start_macro(&replacement)?;
        }
    }

    /// Reads a command, with its numeric argument.
    pub(super) fn read_command(&mut self) -> Step<Binding> {
        let end_key =
            self.terminal.as_ref().map_or(Some(control(b'd')), |terminal| terminal.special_key(SpecialKey::EndOfFile));
        let first = self.read_byte()?;
        if Some(first) == self.options.delimiter {
            return Err(Stop::Finished(Outcome::Accepted));
        }
        // A key that is held down to delete the line does not go on to end the shell.
        if Some(first) == end_key && self.line.end() == 0 && self.keys != [first] {
            return Err(Stop::Finished(Outcome::EndOfInput));
        }
        self.unread(&[first]);
        let mut argument = Argument::default();
        loop {
            let typed_before = self.vi.typed.len();
            let action = self.read_action()?;
            if !argument.take(action.as_ref().and_then(Binding::action), &self.keys) {
                (self.argument, self.message) = (argument.value(), None);
                self.vi.command_start = typed_before;
                return action.ok_or(Stop::Aborted);
            }
            let value = argument.value().filter(|value| value.abs() <= LARGEST_ARGUMENT).ok_or(Stop::Aborted)?;
            self.message = Some(bytes!("(arg: ", value, ") "));
        }
    }

    pub fn start_recording(&mut self) -> Step {
        let keys = &mut self.memory.keys;
        let start = if self.argument.is_some() { keys.recorded.clone() } else { Vec::new() };
        keys.push(&start);
        keys.recording.replace(start).map_or(Ok(()), |_| Err(Stop::Aborted))
    }

    pub fn stop_recording(&mut self) -> Step {
        let keys = &mut self.memory.keys;
        keys.recorded = keys.recording.take().ok_or(Stop::Aborted)?;
        keys.recorded.truncate(keys.recorded.len().saturating_sub(self.keys.len()));
        self.play_recording(self.count() - 1)
    }

    pub fn play_recording(&mut self, count: i32) -> Step {
        let keys = &mut self.memory.keys;
        if let Some(recording) = &mut keys.recording {
            recording.truncate(recording.len().saturating_sub(self.keys.len()));
            return Err(Stop::Refused);
        }
        keys.start_macro(&repeated(&keys.recorded, count)?)
    }

    pub fn print_recording(&mut self) -> Step {
        self.show_below(&bytes!(notation::describe(&self.memory.keys.recorded, false), b'\n'))
    }

    pub fn skip_csi_sequence(&mut self) -> Step {
        while (0x20..0x40).contains(&self.read_byte()?) {}
        Ok(())
    }

    pub fn arrow_key(&mut self) -> Step {
        let index = usize::from(self.read_byte()?.to_ascii_uppercase().wrapping_sub(b'A'));
        let arrows = [Command::PreviousHistory, Command::NextHistory, Command::ForwardChar, Command::BackwardChar];
        self.run(*arrows.get(index).ok_or(Stop::Refused)?)
    }
}

/// A numeric argument, as it is typed.
#[derive(Default)]
struct Argument {
    digits: Option<i32>,
    is_negative: bool,
    /// How often `universal-argument` has multiplied it by four.
    fours: u32,
    /// `universal-argument` has ended the digits, so that a digit can be the command.
    is_closed: bool,
}

impl Argument {
    fn value(&self) -> Option<i32> {
        let size = self.digits.or((self.is_negative || self.fours > 0).then(|| 1 << (2 * self.fours)))?;
        Some(if self.is_negative { -size } else { size })
    }

    /// Takes a key if it is part of the argument.
    fn take(&mut self, action: Option<&Action>, keys: &[u8]) -> bool {
        let key = match (action, keys) {
            _ if self.is_closed => return false,
            (Some(Action::Command(Command::UniversalArgument)), _) => {
                self.is_closed = self.digits.is_some();
                self.fours += 1;
                return true;
            }
            (Some(Action::Command(Command::DigitArgument | Command::ViArgDigit)), [.., key]) => key,
            (_, [key]) if self.value().is_some() => key,
            _ => return false,
        };
        match key {
            b'0'..=b'9' => self.digits = Some(self.digits.unwrap_or(0) * 10 + i32::from(key - b'0')),
            b'-' if self.digits.is_none() => (self.is_negative, self.fours) = (true, 0),
            _ => return false,
        }
        true
    }
}
