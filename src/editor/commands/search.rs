//! Searching the history: as the text is typed, after it is typed, and for the start of the line.

use super::Command;
use crate::editor::completer::Matching;
use crate::editor::display::layout::printable;
use crate::editor::line::Words;
use crate::editor::session::{Session, Step, Stop, Streak};
use crate::editor::settings::keymap::{Action, Binding, Keymap};
use crate::editor::settings::notation::{BACKSPACE, BELL, ESCAPE, RUBOUT, control};
use crate::editor::settings::variables::{AddedSwitch, Variable};
use text::{append, bytes, utf8};

/// Where in an entry the text must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Start,
    Anywhere,
}

/// What a text is read for, in place of the line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Search,
    /// Tab and Space complete it.
    CommandName,
}

#[derive(Clone, Copy)]
struct Query<'a> {
    wanted: &'a [u8],
    position: Position,
    /// -1 towards older entries, or 1.
    direction: isize,
    /// An entry that is just this is passed over.
    unwanted: &'a [u8],
}

/// An incremental search.
struct Search {
    wanted: Vec<u8>,
    direction: isize,
    has_failed: bool,
}

impl Search {
    fn prompt(&self) -> Vec<u8> {
        let failed = if self.has_failed { "failed " } else { "" };
        let mut prompt = bytes!("(", failed, if self.direction < 0 { "reverse-" } else { "" }, "i-search)`");
        utf8::characters(&self.wanted).for_each(|character| append!(&mut prompt, printable(character, true).0));
        bytes!(prompt, "': ")
    }
}

impl Session<'_> {
    fn search_matching(&mut self) -> Matching {
        Matching { ignores_case: self.variables().is_added_on(AddedSwitch::SearchIgnoreCase), ..Matching::EXACT }
    }

    /// The nearest entry beyond `from` that answers the query, and where it holds the text.
    fn find_entry(&mut self, from: usize, query: Query<'_>) -> Option<(usize, usize)> {
        let Query { wanted, position, direction, unwanted } = query;
        let (mut index, end, matching) = (from, self.history_end(), self.search_matching());
        loop {
            index = index.checked_add_signed(direction).filter(|&index| index <= end)?;
            let text = self.entry_text(index);
            let is_match = |&offset: &usize| matching.starts_alike(&text[offset..], wanted);
            let offset = match position {
                _ if text == unwanted => None,
                Position::Start => Some(0).filter(is_match),
                Position::Anywhere if direction < 0 => (0..text.len()).rfind(is_match),
                Position::Anywhere => (0..text.len()).find(is_match),
            };
            if let Some(offset) = offset {
                return Some((index, offset));
            }
        }
    }

    pub fn search_incrementally(&mut self, direction: i32) -> Step {
        let mut search =
            Search { wanted: Vec::new(), direction: if direction < 0 { -1 } else { 1 }, has_failed: false };
        let (start_index, start_point) = (self.history_index(), self.line.point);
        // In vi's command keymap letters are no text.
        let keymap = self.keymap;
        self.keymap = if keymap == Keymap::ViCommand { Keymap::ViInsert } else { keymap };
        let result = loop {
            self.message = Some(search.prompt());
            match self.take_search_key(&mut search) {
                Ok(true) => {}
                result => break result,
            }
        };
        (self.keymap, self.highlight) = (keymap, 0..0);
        if result == Err(Stop::Aborted) {
            self.go_to_entry(start_index)?;
            return self.move_to(start_point);
        }
        if !search.wanted.is_empty() {
            self.memory.incremental_search = search.wanted;
        }
        result.map(drop)
    }

    /// Obeys one key, and says whether the search goes on. A key that ends it is put back, unless that is its job.
    fn take_search_key(&mut self, search: &mut Search) -> Step<bool> {
        let key = self.read_byte()?;
        if self.variables().get(Variable::IsearchTerminators).contains(&key)
            && !(key == ESCAPE && self.sequence_continues()?)
        {
            return Ok(false);
        }
        self.unread(&[key]);
        let command = match self.read_action()? {
            Some(Binding::Action(Action::Command(command))) => Some(command),
            _ => None,
        };
        let match_end = (self.line.point + search.wanted.len()).min(self.line.end());
        let mut skips_match = false;
        match (command, &self.keys[..]) {
            (Some(command @ (Command::ReverseSearchHistory | Command::ForwardSearchHistory)), _) => {
                let direction = if command == Command::ReverseSearchHistory { -1 } else { 1 };
                let goes_on = std::mem::replace(&mut search.direction, direction) == direction;
                skips_match = goes_on && !search.wanted.is_empty();
                if goes_on && search.wanted.is_empty() {
                    search.wanted = self.memory.incremental_search.clone();
                }
            }
            (Some(Command::BackwardDeleteChar), _) => {
                search.wanted.truncate(search.wanted.len() - utf8::last_len(&search.wanted))
            }
            (Some(Command::BracketedPasteBegin), _) => search.wanted.extend_from_slice(&self.read_paste()?),
            (Some(Command::QuotedInsert), _) => search.wanted.extend_from_slice(&self.read_verbatim()?),
            (Some(Command::Abort), _) | (_, [BELL]) => return Err(Stop::Aborted),
            (_, &[key]) if key == control(b'w') => {
                append!(
                    &mut search.wanted,
                    self.line.between(match_end, self.line.word_edge(match_end, 1, Words::Alphanumeric))
                );
            }
            (_, &[key]) if key == control(b'y') => append!(&mut search.wanted, self.line.text()[match_end..]),
            (_, &[key]) if key >= b' ' && key != RUBOUT => {
                search.wanted.extend_from_slice(&self.finish_character(key)?)
            }
            _ => {
                let keys = self.keys.clone();
                self.unread(&keys);
                return Ok(false);
            }
        }
        search.has_failed = !search.wanted.is_empty() && self.find_match(search, skips_match).is_none();
        if search.has_failed {
            self.ring_bell();
        }
        self.highlight = self.line.point..self.line.point + if search.has_failed { 0 } else { search.wanted.len() };
        Ok(true)
    }

    /// Goes to the nearest match, which may be the one at the point unless `skips_match`.
    fn find_match(&mut self, search: &Search, skips_match: bool) -> Option<()> {
        let (text, matching) = (self.line.text().to_vec(), self.search_matching());
        let mut offset = self.line.point.wrapping_add_signed(if skips_match { search.direction } else { 0 });
        while text.get(offset..).is_some_and(|rest| !matching.starts_alike(rest, &search.wanted)) {
            offset = offset.wrapping_add_signed(search.direction);
        }
        if offset > text.len() {
            let index;
            let from = self.history_index();
            let Search { ref wanted, direction, .. } = *search;
            (index, offset) =
                self.find_entry(from, Query { wanted, position: Position::Anywhere, direction, unwanted: &text })?;
            self.go_to_entry(index).ok()?;
        }
        self.move_to(offset).ok()
    }

    /// Reads a text on the line itself, after `sign`. It is `None` if the user backs out.
    pub(super) fn read_text(&mut self, sign: u8, purpose: Purpose) -> Step<Option<Vec<u8>>> {
        let line = std::mem::take(&mut self.line);
        self.message = Some(bytes!(self.prompt_parts().1, sign));
        let result = self.edit_text(purpose);
        let typed = std::mem::replace(&mut self.line, line);
        Ok(result?.then(|| typed.text().to_vec()))
    }

    fn edit_text(&mut self, purpose: Purpose) -> Step<bool> {
        loop {
            let character = self.read_character()?;
            let end = self.line.end();
            let (start, text) = match character[0] {
                b'\r' | b'\n' => return Ok(true),
                BACKSPACE | RUBOUT if end == 0 => return Ok(false),
                BACKSPACE | RUBOUT => (self.line.before(end), Vec::new()),
                BELL => return Err(Stop::Aborted),
                key if key == control(b'w') => (self.words_away(-1, Words::Unbroken), Vec::new()),
                key if key == control(b'u') => (0, Vec::new()),
                key if key == control(b'v') || key == control(b'q') => (end, self.read_verbatim()?),
                b'\t' | b' ' if purpose == Purpose::CommandName => {
                    self.complete_command_name()?;
                    continue;
                }
                b'~' if self.line.text().ends_with(b"\x1b[200") => (end - 5, self.read_paste()?),
                _ => (end, character),
            };
            self.line.replace(start, end, &text);
        }
    }

    /// Asks for a text, and searches for it or, if it is empty, for the last one.
    pub fn search_plainly(&mut self, direction: isize, sign: u8) -> Step {
        let Some(wanted) = self.read_text(sign, Purpose::Search)? else { return Ok(()) };
        if !wanted.is_empty() {
            self.memory.plain_search = wanted;
        }
        (self.browsing.found, self.memory.vi.search_direction) = (None, direction);
        self.search_again(direction)
    }

    pub fn search_again(&mut self, direction: isize) -> Step {
        let pattern = self.memory.plain_search.clone();
        let (position, wanted) = match &pattern[..] {
            [] => return Err(Stop::Refused),
            [b'^', rest @ ..] => (Position::Start, rest),
            all => (Position::Anywhere, all),
        };
        let from = self.browsing.found.unwrap_or(self.history_index());
        let (index, offset) = self.find_old_entry(from, Query { wanted, position, direction, unwanted: b"" })?;
        if self.keymap == Keymap::Emacs {
            self.copy_entry(index);
            self.browsing.found = Some(index);
            self.highlight = offset..offset + wanted.len();
            return self.move_to(offset);
        }
        self.go_to_entry(index)?;
        self.move_to(0)
    }

    /// Like `find_entry`, but the new line is no match.
    fn find_old_entry(&mut self, from: usize, query: Query<'_>) -> Step<(usize, usize)> {
        let found = self.find_entry(from, query);
        found.filter(|found| found.0 < self.history_end()).ok_or(Stop::Refused)
    }

    fn copy_entry(&mut self, index: usize) {
        let text = self.host.history().entries().get(index).map(|entry| entry.text.clone());
        self.line.replace_all(&text.unwrap_or_default());
    }

    /// Searches for what stands before the point, `count` matches towards the newest entry.
    pub fn search_for_line_start(&mut self, count: i32, position: Position) -> Step {
        let (wanted, mut index, mut shown) = match std::mem::take(&mut self.previous) {
            Streak::Search(wanted, index) => (wanted, index, self.line.text().to_vec()),
            _ => (self.line.between(0, self.line.point), self.history_index(), Vec::new()),
        };
        if wanted.is_empty() {
            let result = self.walk_history(count);
            self.streak = Streak::Search(wanted, index);
            return result;
        }
        let result = (0..count.abs()).try_for_each(|_| {
            let offset;
            let query = Query { wanted: &wanted, position, direction: count.signum() as isize, unwanted: &shown };
            (index, offset) = self.find_old_entry(index, query)?;
            self.copy_entry(index);
            shown = self.line.text().to_vec();
            self.move_to(if position == Position::Start { wanted.len() } else { offset })
        });
        self.streak = Streak::Search(wanted, index);
        result
    }
}
