//! Moving through the history, and taking words from it.
//!
//! An entry that is changed and then left keeps the change, as in Bash; one that is changed and run does not.

use crate::editor::Outcome;
use crate::editor::line::Line;
use crate::editor::session::{Session, Step, Stop, Streak};
use crate::editor::settings::keymap::Keymap;
use crate::editor::settings::variables::Variable;
use crate::history::words;

/// Where in the history the line is from.
#[derive(Default)]
pub struct Browsing {
    /// The index of its entry, or `None` for the new line.
    entry: Option<usize>,
    /// The new line and the changed entries that were left, with their undo lists.
    parked: Vec<(Option<usize>, Line)>,
    /// The entry that a non-incremental search last copied into the line.
    pub found: Option<usize>,
}

/// The state of successive `yank-last-arg` commands.
#[derive(Clone, Copy)]
pub struct ArgumentWalk {
    /// Where the word was put.
    start: usize,
    /// How many entries back it is from.
    distance: i32,
    direction: i32,
    /// Which word it is, or `None` for the last.
    word: Option<i32>,
}

impl Session<'_> {
    /// The index that the new line would have.
    pub fn history_end(&mut self) -> usize {
        self.host.history().entries().len()
    }

    pub fn history_index(&mut self) -> usize {
        self.history_end().min(self.browsing.entry.unwrap_or(usize::MAX))
    }

    /// The text of an entry, or of the new line, as going there would show it.
    pub fn entry_text(&mut self, index: usize) -> &[u8] {
        if index == self.history_index() {
            return self.line.text();
        }
        match self.host.history().entries().get(index) {
            Some(entry) => &entry.text,
            None => self.browsing.parked.iter().find(|parked| parked.0.is_none()).map_or(&[], |parked| parked.1.text()),
        }
    }

    pub fn is_showing_modified_entry(&self) -> bool {
        self.browsing.entry.is_some() && self.line.is_modified()
    }

    /// Makes an entry the line. An index past the last means the new line.
    pub fn go_to_entry(&mut self, index: usize) -> Step {
        if self.browsing.entry.is_none() && index >= self.history_end() {
            return Ok(());
        }
        let (history, browsing) = (self.host.history(), &mut self.browsing);
        let left = std::mem::take(&mut self.line);
        if let Some(index) = browsing.entry {
            history.modify(index, left.text().to_vec());
        }
        // The new line is kept nowhere else, and in vi it may have text but nothing to undo.
        if left.is_modified() || browsing.entry.is_none() {
            browsing.parked.push((browsing.entry, left));
        }
        let entry = history.entries().get(index);
        browsing.entry = entry.map(|_| index);
        if let Some(parked) = browsing.parked.iter().position(|parked| parked.0 == browsing.entry) {
            self.line = browsing.parked.swap_remove(parked).1;
        } else if let Some(entry) = entry {
            self.line = Line::new(entry.original.as_ref().unwrap_or(&entry.text));
            self.line.replace_all(&entry.text);
        }
        self.line.start_group();
        self.line.mark = 0;
        self.move_to(if self.keymap == Keymap::ViCommand { 0 } else { usize::MAX })
    }

    pub fn stop_browsing(&mut self) {
        let entry = self.browsing.entry;
        let reverted = match entry {
            _ if self.is_on(Variable::RevertAllAtNewline) => 0..self.history_end(),
            Some(index) => index..index + 1,
            None => 0..0,
        };
        reverted.for_each(|index| self.host.history().revert(index));
    }

    /// Moves `count` entries towards the newest.
    pub fn walk_history(&mut self, count: i32) -> Step {
        let point = match self.previous {
            Streak::Walk(point) => point,
            _ => Some(self.line.point).filter(|&point| point < self.line.end()),
        };
        self.streak = Streak::Walk(point);
        let from = self.history_index();
        let to = from.saturating_add_signed(count as isize).min(self.history_end());
        if to == from {
            return Err(Stop::Refused);
        }
        self.go_to_entry(to)?;
        match point {
            Some(point) if self.is_on(Variable::HistoryPreservePoint) => self.move_to(point),
            _ => Ok(()),
        }
    }

    /// Goes to the entry that the argument numbers, counting from the end if it is negative, or else to the first.
    pub fn fetch_history(&mut self) -> Step {
        let index = match self.argument {
            None => Some(0),
            Some(back @ ..0) => self.history_end().checked_add_signed(back as isize),
            Some(number) => self.host.history().index_of(number.into()),
        };
        self.go_to_entry(index.ok_or(Stop::Refused)?)
    }

    pub fn operate_and_get_next(&mut self) -> Step {
        let index = self.history_index();
        let following = self.host.history().number_of(index + 1);
        self.memory.next_entry = Some(self.argument.map_or(following, |number| number as usize));
        self.accept()
    }

    pub fn fetch_next_entry(&mut self) {
        if let Some(index) =
            self.memory.next_entry.take().and_then(|number| self.host.history().index_of(number as i64))
        {
            _ = self.go_to_entry(index);
        }
    }

    /// With an argument, it is that entry which is edited.
    pub fn edit_and_execute(&mut self) -> Step {
        if self.argument.is_some() {
            self.fetch_history()?;
        }
        Err(Stop::Finished(Outcome::EditAndExecute))
    }

    /// Inserts a word of an earlier entry. A negative number counts back from the last word, which `None` stands for.
    pub fn yank_argument(&mut self, distance: i32, word: Option<i32>) -> Step {
        let index = self.history_index().checked_sub(distance as usize).ok_or(Stop::Refused)?;
        let text = self.entry_text(index).to_vec();
        let words = words::split(&text);
        let index = match word {
            Some(index @ 0..) => index as usize,
            _ => words.len().wrapping_add_signed(word.unwrap_or(0) as isize - 1),
        };
        let word = &text[words.get(index).ok_or(Stop::Refused)?.clone()];
        self.line.mark = self.line.point;
        if self.keymap == Keymap::ViCommand {
            self.insert_at(self.line.after(self.line.point))?;
            self.line.insert(b" ");
        }
        self.line.replace(self.line.point, self.line.point, word);
        Ok(())
    }

    pub fn yank_last_argument(&mut self) -> Step {
        let mut walk = ArgumentWalk { start: self.line.point, distance: 1, direction: 1, word: self.argument };
        if let Streak::YankArgument(previous) = self.previous {
            let direction = if self.count() < 0 { -previous.direction } else { previous.direction };
            walk = ArgumentWalk { distance: (previous.distance + direction).max(1), direction, ..previous };
            if walk.start < self.line.point {
                self.line.undo_change();
            }
        }
        self.streak = Streak::YankArgument(walk);
        self.yank_argument(walk.distance, walk.word)
    }
}
