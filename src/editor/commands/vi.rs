//! What vi mode adds: its two modes, operators and their motions, and `.`.

use super::Command;
use super::editing::{Case, repeated};
use crate::editor::line::Words;
use crate::editor::session::{Session, Step, Stop, Streak};
use crate::editor::settings::keymap::{Action, Binding, Keymap};
use crate::editor::settings::notation::ESCAPE;
use text::scan::is_blank;

/// A change that `.` can make again.
#[derive(Clone, Default)]
struct Change {
    /// The keys of the command, without its count.
    keys: Vec<u8>,
    argument: Option<i32>,
    /// What was typed after it, if it led to insertion.
    inserted: Vec<u8>,
}

/// What vi mode remembers from one line to the next.
#[derive(Default)]
pub struct Memory {
    change: Change,
    /// The key and the character of the last `f`, `F`, `t` or `T`.
    character_search: (u8, Vec<u8>),
    pub search_direction: isize,
}

#[derive(Default)]
pub struct State {
    /// The keys that were read for the running command, and where they start after its count.
    pub typed: Vec<u8>,
    pub command_start: usize,
    /// Where the insertion that a command began starts. All of it is undone at once.
    insertion: Option<usize>,
    marks: [Option<u32>; 26],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Change,
    Delete,
    Yank,
}

impl Session<'_> {
    pub fn begin_vi_command(&mut self) {
        self.vi.typed.clear();
        if self.vi.insertion.is_none() {
            self.line.start_group();
        }
    }

    /// In command mode the cursor is on a character, never after the last.
    pub fn keep_vi_point_on_text(&mut self) {
        if self.keymap == Keymap::ViCommand && self.line.point == self.line.end() {
            self.line.point = self.line.before(self.line.point);
        }
    }

    /// Runs a command that changes the line, and remembers it for `.`, as Bash does even if it fails.
    pub fn vi_change(&mut self, change: fn(&mut Self) -> Step) -> Step {
        let (start, argument) = (self.vi.command_start, self.argument);
        let result = change(self);
        let keys = self.vi.typed.get(start..).unwrap_or_default().to_vec();
        self.memory.vi.change = Change { keys, argument, inserted: Vec::new() };
        result
    }

    pub fn vi_redo(&mut self) -> Step {
        let change = self.memory.vi.change.clone();
        if change.keys.is_empty() {
            return Err(Stop::Refused);
        }
        self.memory.keys.push(&change.keys);
        (self.vi.command_start, self.argument) = (self.vi.typed.len(), self.argument.or(change.argument));
        match self.read_action()? {
            Some(Binding::Action(Action::Command(command))) if command != Command::ViRedo => self.run(command)?,
            _ => return Err(Stop::Aborted),
        }
        if self.keymap == Keymap::ViInsert {
            self.argument = None;
            text::utf8::characters(&change.inserted).try_for_each(|character| self.type_text(character))?;
            self.enter_command_mode()?;
        }
        Ok(())
    }

    pub fn set_editing_mode(&mut self, keymap: Keymap) -> Step {
        self.variables().set_vi(keymap != Keymap::Emacs);
        (self.keymap, self.vi.insertion, self.is_overwriting) = (keymap, None, false);
        Ok(())
    }

    pub fn insert_at(&mut self, offset: usize) -> Step {
        (self.keymap, self.vi.insertion) = (Keymap::ViInsert, Some(offset));
        self.move_to(offset)
    }

    pub fn enter_command_mode(&mut self) -> Step {
        if let Some(start) = self.vi.insertion.take() {
            self.memory.vi.change.inserted = self.line.between(start.min(self.line.point), self.line.point);
        } else if self.keymap == Keymap::ViInsert
            && self.line.is_modified()
            && self.history_index() == self.history_end()
        {
            // What was typed at the prompt is where undoing stops, and `.` takes it for an insertion.
            self.line.forget_changes();
            self.memory.vi.change = Change { keys: vec![b'i'], argument: None, inserted: self.line.text().to_vec() };
        }
        self.is_overwriting = false;
        if std::mem::replace(&mut self.keymap, Keymap::ViCommand) != Keymap::ViCommand {
            self.line.point = self.line.before(self.line.point);
        }
        Ok(())
    }

    pub fn vi_replace(&mut self) -> Step {
        self.is_overwriting = true;
        self.insert_at(self.line.point)
    }

    pub fn is_replacing(&self) -> bool {
        self.is_overwriting && self.vi.insertion.is_some()
    }

    pub fn overstrike(&mut self) -> Step {
        let was_overwriting = std::mem::replace(&mut self.is_overwriting, true);
        let result = self.self_insert();
        self.is_overwriting = was_overwriting;
        result
    }

    /// Brings back the character that was last typed over.
    pub fn undo_overstrike(&mut self) -> Step {
        if self.vi.insertion.is_some_and(|start| self.line.point <= start) {
            return Err(Stop::Refused);
        }
        let offset = self.characters_away(-1)?;
        if self.line.last_change_end() == Some(self.line.point) {
            self.line.undo_change();
        }
        self.move_to(offset)
    }

    /// The words that the running command moves by: big ones if its key is a capital.
    pub fn vi_words(&self) -> Words {
        if self.key().is_ascii_uppercase() { Words::Unbroken } else { Words::Vi }
    }

    pub fn vi_next_word(&mut self, words: Words) -> Step {
        self.move_to(self.line.next_word_start(self.line.point, self.count(), words))
    }

    pub fn vi_end_word(&mut self, words: Words) -> Step {
        let end = self.line.word_edge(self.line.after(self.line.point), self.count(), words);
        self.move_to(self.line.before(end))
    }

    pub fn first_visible(&self) -> usize {
        self.line.text().iter().take_while(|&&byte| is_blank(byte)).count()
    }

    /// Goes to the partner of the next bracket.
    pub fn vi_match(&mut self) -> Step {
        let ahead = self.line.text()[self.line.point..].iter().position(|byte| b"()[]{}".contains(byte));
        self.move_to(ahead.and_then(|ahead| self.line.matching_bracket(self.line.point + ahead)).ok_or(Stop::Refused)?)
    }

    /// Reads the character that a command needs. The escape key backs out.
    fn read_operand(&mut self) -> Step<Vec<u8>> {
        Some(self.read_character()?).filter(|character| character != &[ESCAPE]).ok_or(Stop::Refused)
    }

    pub fn vi_search_character(&mut self) -> Step {
        let is_repeat = matches!(self.key(), b';' | b',');
        if !is_repeat {
            self.memory.vi.character_search = (self.key(), self.read_operand()?);
        }
        let (key, character) = &self.memory.vi.character_search;
        let direction = if key.is_ascii_uppercase() == (self.key() == b',') { 1 } else { -1 };
        let short_by = if key.eq_ignore_ascii_case(&b't') { direction } else { 0 };
        let from = self.line.step(self.line.point, if is_repeat { short_by } else { 0 });
        let found = self.line.find(from, character, direction * self.count()).filter(|_| !character.is_empty());
        self.move_to(self.line.step(found.ok_or(Stop::Refused)?, -short_by))
    }

    fn read_mark(&mut self) -> Step<Option<&mut Option<u32>>> {
        let letter = self.read_byte()?;
        match self.vi.marks.get_mut(usize::from(letter.wrapping_sub(b'a'))) {
            None if letter != b'`' => Err(Stop::Refused),
            mark => Ok(mark),
        }
    }

    pub fn vi_set_mark(&mut self) -> Step {
        let point = self.line.point as u32;
        *self.read_mark()?.ok_or(Stop::Refused)? = Some(point);
        Ok(())
    }

    pub fn vi_go_to_mark(&mut self) -> Step {
        let own_mark = self.line.mark;
        let offset = self.read_mark()?.map_or(Some(own_mark), |mark| mark.map(|offset| offset as usize));
        self.move_to(offset.ok_or(Stop::Refused)?)
    }

    /// Applies an operator to the rest of the line if its key is a capital, and otherwise over a motion.
    pub fn vi_operate(&mut self, operator: Operator) -> Step {
        let point = self.line.point;
        let span =
            if self.key().is_ascii_uppercase() { Ok((point, self.line.end())) } else { self.read_span(operator) };
        self.line.point = point;
        let (start, end) = span?;
        self.apply(operator, start, end)?;
        if operator == Operator::Yank {
            self.line.point = point;
        }
        Ok(())
    }

    fn apply(&mut self, operator: Operator, start: usize, end: usize) -> Step {
        self.line.point = start;
        match operator {
            Operator::Yank => self.copy_to(end),
            Operator::Delete => self.kill_to(end),
            Operator::Change => self.kill_to(end).and_then(|()| self.insert_at(start)),
        }
    }

    /// Reads a motion and makes it, and returns the start and the end of what it covers.
    fn read_span(&mut self, operator: Operator) -> Step<(usize, usize)> {
        use Command as C;
        let (start, key, count) = (self.line.point, self.key(), self.count());
        let Binding::Action(Action::Command(motion)) = self.read_command()? else { return Err(Stop::Refused) };
        self.argument = Some(count.saturating_mul(self.count()));
        let is_on_word = self.line.byte(start).is_some_and(|byte| !is_blank(byte));
        match motion {
            _ if self.keys == [key] => return Ok((0, self.line.end())),
            // `cw` leaves the blanks after the word.
            C::ViNextWord if operator == Operator::Change && is_on_word => {
                self.move_words(self.count(), self.vi_words())?
            }
            C::BackwardChar | C::ForwardChar => _ = self.run(motion),
            _ if motion.is_motion() => self.run(motion)?,
            _ => return Err(Stop::Refused),
        }
        let (low, high) = (start.min(self.line.point), start.max(self.line.point));
        let is_inclusive = match motion {
            C::ViCharSearch => self.line.point >= start && self.key() != b'T',
            _ => matches!(motion, C::ViMatch | C::ViEndWord | C::ViEndBigword | C::ViEword | C::ViEBigword),
        };
        Ok((low, if is_inclusive { self.line.after(high) } else { high }))
    }

    pub fn vi_delete(&mut self, count: i32) -> Step {
        self.kill_to(self.characters_away(count)?)
    }

    pub fn vi_substitute(&mut self) -> Step {
        match self.key() {
            b'S' => self.apply(Operator::Change, 0, self.line.end()),
            _ => self.apply(Operator::Change, self.line.point, self.line.step(self.line.point, self.count())),
        }
    }

    pub fn vi_change_character(&mut self) -> Step {
        let character = self.read_operand()?;
        let end = self.characters_away(self.count())?;
        let count = text::utf8::count(&self.line.between(self.line.point, end)) as i32;
        self.line.replace(self.line.point, end, &repeated(&character, count.min(self.count()))?);
        self.move_characters(-1)
    }

    pub fn vi_change_case(&mut self) -> Step {
        self.change_case(self.line.step(self.line.point, self.count()), Case::Opposite)
    }

    pub fn vi_put(&mut self) -> Step {
        let text = repeated(self.memory.kills.last().ok_or(Stop::Aborted)?, self.count())?;
        let offset = self.line.step(self.line.point, i32::from(!self.key().is_ascii_uppercase()));
        self.line.replace(offset, offset, &text);
        (self.line.mark, self.streak) = (offset, Streak::Yank(offset));
        self.move_characters(-1)
    }

    pub fn vi_search(&mut self) -> Step {
        self.search_plainly(if self.key() == b'?' { 1 } else { -1 }, self.key())
    }

    pub fn vi_search_again(&mut self) -> Step {
        let direction = if self.memory.vi.search_direction > 0 { 1 } else { -1 };
        self.search_again(if self.key() == b'N' { -direction } else { direction })
    }
}
