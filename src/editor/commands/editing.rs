//! The commands that move in the line and change its text. Both modes use them.

use crate::editor::Outcome;
use crate::editor::display::layout;
use crate::editor::line::Words;
use crate::editor::session::{Session, Step, Stop};
use crate::editor::settings::keymap::Keymap;
use crate::editor::settings::variables::Variable;
use std::time::Duration;
use text::scan::is_blank;
use text::{bytes, utf8};

/// The most that a numeric argument may make of a text.
const LONGEST_REPETITION: usize = 1 << 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Upper,
    Lower,
    Capital,
    Opposite,
}

pub fn repeated(text: &[u8], count: i32) -> Step<Vec<u8>> {
    let count = usize::try_from(count).unwrap_or(0);
    if text.len().saturating_mul(count) > LONGEST_REPETITION { Err(Stop::Aborted) } else { Ok(text.repeat(count)) }
}

impl Session<'_> {
    pub fn move_to(&mut self, offset: usize) -> Step {
        self.line.point = offset.min(self.line.end());
        Ok(())
    }

    /// The offset `count` characters from the point, which must be another.
    pub fn characters_away(&self, count: i32) -> Step<usize> {
        Some(self.line.step(self.line.point, count))
            .filter(|&to| to != self.line.point || count == 0)
            .ok_or(Stop::Refused)
    }

    pub fn move_characters(&mut self, count: i32) -> Step {
        self.move_to(self.characters_away(count)?)
    }

    pub fn move_bytes(&mut self, count: i32) -> Step {
        self.move_to(self.line.point.saturating_add_signed(count as isize))
    }

    pub fn words_away(&self, count: i32, words: Words) -> usize {
        self.line.word_edge(self.line.point, count, words)
    }

    pub fn move_words(&mut self, count: i32, words: Words) -> Step {
        self.move_to(self.words_away(count, words))
    }

    /// Moves up or down the screen, to the same column or as near as the text allows.
    pub fn move_rows(&mut self, count: i32) -> Step {
        let columns = self.screen.size.columns;
        let prompt = self.prompt_parts().1;
        let place_of = |point| layout::place_of(prompt, &self.line.text()[..point], columns);
        let wanted = place_of(self.line.point).saturating_add_signed((count as isize).saturating_mul(columns as isize));
        let (mut low, mut high) = (0, self.line.end());
        while low < high {
            let middle = self.line.after(self.line.before((low + high) / 2 + 1)).min(high);
            if place_of(middle) <= wanted { low = middle } else { high = self.line.before(middle) }
        }
        self.move_to(low)
    }

    pub fn search_character(&mut self, count: i32) -> Step {
        let character = self.read_character()?;
        self.move_to(self.line.find(self.line.point, &character, count).ok_or(Stop::Refused)?)
    }

    pub fn set_mark(&mut self) -> Step {
        let offset = self.argument.map_or(self.line.point, |offset| offset as usize);
        self.line.mark = Some(offset).filter(|&offset| offset <= self.line.end()).ok_or(Stop::Refused)?;
        Ok(())
    }

    pub fn exchange_point_and_mark(&mut self) -> Step {
        let (point, mark) = (self.line.point, self.line.mark);
        (self.line.point, self.line.mark, self.highlight) = (mark, point, point.min(mark)..point.max(mark));
        Ok(())
    }

    pub fn accept(&mut self) -> Step {
        if self.options.delimiter.is_some() {
            return self.type_text(b"\n");
        }
        Err(Stop::Finished(Outcome::Accepted))
    }

    pub fn self_insert(&mut self) -> Step {
        let character = self.finish_character(self.key())?;
        self.type_text(&character)?;
        if b")]}".contains(&self.key()) && self.argument.is_none() && self.is_on(Variable::BlinkMatchingParen) {
            let point = self.line.point;
            self.line.point = self.line.matching_bracket(point - 1).unwrap_or(point);
            let blink = self.wait_for_key(Some(Duration::from_millis(500)));
            self.line.point = point;
            blink?;
        }
        Ok(())
    }

    /// Inserts text, or overwrites with it, as often as the argument says.
    pub fn type_text(&mut self, text: &[u8]) -> Step {
        let text = repeated(text, self.count())?;
        if self.is_overwriting {
            self.line.replace(self.line.point, self.line.step(self.line.point, self.count().max(0)), &text);
        } else {
            self.line.insert(&text);
        }
        Ok(())
    }

    /// A negative argument inserts that many keys.
    pub fn quoted_insert(&mut self) -> Step {
        let keys = if self.count() < 0 { self.argument.take().map_or(1, i32::unsigned_abs) } else { 1 };
        for _ in 0..keys {
            let character = self.read_verbatim()?;
            self.type_text(&character)?;
        }
        Ok(())
    }

    pub fn paste(&mut self) -> Step {
        let text = self.read_paste()?;
        self.line.mark = self.line.point;
        self.line.insert(&text);
        self.highlight = self.line.mark..self.line.point;
        Ok(())
    }

    pub fn set_overwriting(&mut self) -> Step {
        self.is_overwriting = self.argument.map_or(!self.is_overwriting, |argument| argument > 0);
        Ok(())
    }

    /// With an argument the characters are killed, and not just deleted.
    pub fn delete_characters(&mut self, count: i32) -> Step {
        if self.is_overwriting && count < 0 && self.is_replacing() {
            return self.undo_overstrike();
        }
        let (point, other) = (self.line.point, self.characters_away(count)?);
        let blanks = utf8::count(&self.line.between(other, point));
        if self.argument.is_some() {
            self.copy_to(other)?;
        }
        self.line.replace(point, other, b"");
        if self.is_overwriting && count < 0 && other < self.line.end() {
            self.line.insert(&repeated(b" ", blanks as i32)?);
            self.line.point = other;
        }
        Ok(())
    }

    pub fn delete_horizontal_space(&mut self) -> Step {
        let (before, after) = self.line.text().split_at(self.line.point);
        let start = before.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1);
        let end = before.len() + after.iter().take_while(|&&byte| is_blank(byte)).count();
        self.line.replace(start, end, b"");
        Ok(())
    }

    pub fn transpose_characters(&mut self) -> Step {
        let line = &mut self.line;
        let is_at_end = line.point == line.end();
        let middle = if is_at_end { line.before(line.point) } else { line.point };
        if middle == 0 {
            return Err(Stop::Refused);
        }
        let (start, end) =
            (line.before(middle), line.step(middle, self.argument.unwrap_or(1).max(i32::from(is_at_end))));
        line.replace(start, end, &bytes!(line.between(middle, end), line.between(start, middle)));
        Ok(())
    }

    pub fn transpose_words(&mut self, words: Words) -> Step {
        let (count, line) = (self.count(), &mut self.line);
        let second_end = line.word_edge(line.point, count, words);
        let second = line.word_edge(second_end, -1, words);
        let first = line.word_edge(second, -count, words);
        let first_end = line.word_edge(first, 1, words);
        if first >= second || second < first_end {
            return Err(Stop::Refused);
        }
        let parts =
            [(second, second_end), (first_end, second), (first, first_end)].map(|part| line.between(part.0, part.1));
        line.replace(first, second_end, &bytes!(parts[0], parts[1], parts[2]));
        Ok(())
    }

    pub fn change_word_case(&mut self, case: Case) -> Step {
        self.change_case(self.words_away(self.count(), Words::Alphanumeric), case)
    }

    /// Changes the case of what lies between the point and `other`.
    pub fn change_case(&mut self, other: usize, case: Case) -> Step {
        let (mut changed, mut is_in_word) = (Vec::new(), false);
        for bytes in utf8::characters(&self.line.between(self.line.point, other)) {
            let Some(character) = utf8::decode(bytes) else {
                changed.extend_from_slice(bytes);
                continue;
            };
            let (upper, lower) = (text::case::upper(character), text::case::lower(character));
            let wants_upper = match case {
                Case::Upper => true,
                Case::Lower => false,
                Case::Capital => !is_in_word,
                Case::Opposite => character != upper,
            };
            utf8::push(&mut changed, if wants_upper { upper } else { lower });
            is_in_word = character.is_alphanumeric();
        }
        self.line.replace(self.line.point, other, &changed);
        Ok(())
    }

    /// With an argument it takes the comment sign away, if the line has one.
    pub fn insert_comment(&mut self) -> Step {
        let sign = self.variables().get(Variable::CommentBegin).to_vec();
        if self.argument.is_some() && self.line.text().starts_with(&sign) {
            self.line.replace(0, sign.len(), b"");
        } else {
            self.line.replace(0, 0, &sign);
        }
        self.accept()
    }

    pub fn undo(&mut self, count: i32) -> Step {
        (0..count).try_for_each(|_| self.line.undo()).ok_or(Stop::Refused)
    }

    pub fn revert_line(&mut self) -> Step {
        self.undo(1)?;
        while self.line.undo().is_some() {}
        if self.keymap != Keymap::Emacs {
            (self.line.point, self.line.mark) = (0, 0);
        }
        Ok(())
    }
}
