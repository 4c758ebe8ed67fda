//! The kill ring, and the commands that fill it and yank from it.

use crate::editor::line::Words;
use crate::editor::session::{Session, Step, Stop, Streak};
use crate::editor::settings::keymap::Keymap;
use text::bytes;

const KILL_RING_SIZE: usize = 10;

impl Session<'_> {
    /// Puts what lies between the point and `other` on the kill ring. In emacs mode successive kills make one.
    pub fn copy_to(&mut self, other: usize) -> Step {
        let mut text = self.line.between(self.line.point, other);
        let kills = &mut self.memory.kills;
        if text.is_empty() {
            return Ok(());
        }
        if let (Streak::Kill, Keymap::Emacs) = (&self.previous, self.keymap) {
            let last = kills.pop().unwrap_or_default();
            text = if other < self.line.point { bytes!(text, last) } else { bytes!(last, text) };
        }
        if kills.len() == KILL_RING_SIZE {
            kills.remove(0);
        }
        kills.push(text);
        self.streak = Streak::Kill;
        Ok(())
    }

    pub fn kill_to(&mut self, other: usize) -> Step {
        self.copy_to(other)?;
        self.line.replace(self.line.point, other, b"");
        if self.keymap == Keymap::Emacs {
            self.line.mark = self.line.point;
        }
        Ok(())
    }

    /// Kills to the end of the line, or to its start if `direction` is negative.
    pub fn kill_line(&mut self, direction: i32) -> Step {
        match direction {
            0.. => self.kill_to(self.line.end()),
            _ if self.line.point == 0 => Err(Stop::Refused),
            _ => self.kill_to(0),
        }
    }

    pub fn kill_words(&mut self, count: i32, words: Words) -> Step {
        self.kill_to(self.words_away(count, words))
    }

    /// Copies whole words, even if the point is inside the first.
    pub fn copy_words(&mut self, count: i32) -> Step {
        let point = self.line.point;
        let far_edge = self.words_away(count, Words::Alphanumeric);
        self.line.point = self.line.word_edge(far_edge, -count, Words::Alphanumeric);
        self.copy_to(far_edge)?;
        self.move_to(point)
    }

    pub fn yank(&mut self) -> Step {
        let text = self.memory.kills.last().ok_or(Stop::Aborted)?;
        (self.line.mark, self.streak) = (self.line.point, Streak::Yank(self.line.point));
        self.line.insert(text);
        Ok(())
    }

    pub fn yank_pop(&mut self) -> Step {
        let Streak::Yank(start) = self.previous else { return Err(Stop::Aborted) };
        let newest = self.memory.kills.pop().ok_or(Stop::Aborted)?;
        self.line.replace(start, start + newest.len(), b"");
        self.memory.kills.insert(0, newest);
        self.yank()
    }
}
