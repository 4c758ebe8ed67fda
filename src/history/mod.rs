//! The command history: the list, its file, and `!` expansion.
//!
//! [`History`] is the list of [`Entry`]s. `file` reads and writes it in Bash's format, and `storage` does so without
//! ever putting what a file holds at risk, even beside other shells. `expansion` finds each `!` in a line, `recall`
//! works out its event, words and modifiers, and `words` splits an entry for that.
//!
//! This module knows nothing of the shell's variables. `state/history.rs` passes it what `HISTSIZE`, `HISTCONTROL` and
//! the others say, and `exec/script/recording.rs` passes it the lines that are read. The editor, `history` and `fc` all
//! work on the one list.

mod expansion;
mod file;
mod recall;
mod storage;
#[cfg(test)]
mod tests;
pub mod words;

pub use expansion::{Expansion, Syntax, open_quote};
pub use file::Format;

use text::scan::Scanner;

/// One remembered command.
pub struct Entry {
    pub text: Vec<u8>,
    /// When it was entered, in seconds since 1970.
    pub time: i64,
    /// What the text was before it was changed in the editor and left without being run.
    pub original: Option<Vec<u8>>,
    /// It was entered in this shell, and has not been appended to a file yet.
    is_unsaved: bool,
}

/// What `HISTCONTROL` keeps out of the list.
#[derive(Clone, Copy, Default)]
pub struct Control {
    ignores_space: bool,
    ignores_duplicates: bool,
    erases_duplicates: bool,
}

impl Control {
    pub fn parse(value: &[u8]) -> Self {
        let has = |wanted: &[u8]| value.split(|&byte| byte == b':').any(|word| word == wanted);
        Self {
            ignores_space: has(b"ignorespace") || has(b"ignoreboth"),
            ignores_duplicates: has(b"ignoredups") || has(b"ignoreboth"),
            erases_duplicates: has(b"erasedups"),
        }
    }
}

/// The list of commands, oldest first.
#[derive(Default)]
pub struct History {
    entries: Vec<Entry>,
    /// The number of the first entry, less one.
    numbers_skipped: usize,
    limit: Option<usize>,
    /// An entry has been pushed out of the list before it was saved.
    has_overflowed: bool,
    /// The last entry is the command that is being read or run.
    pub is_last_current: bool,
    /// How many of the file's lines this shell has read or written, for `history -n`.
    lines_seen: usize,
    memory: recall::Memory,
}

impl History {
    pub fn with_limit(limit: Option<usize>) -> Self {
        Self { limit, ..Self::default() }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// How many entries come before the current command.
    pub fn earlier_count(&self) -> usize {
        self.entries.len().saturating_sub(self.is_last_current.into())
    }

    /// The number that `history` shows beside the entry at `index`.
    pub fn number_of(&self, index: usize) -> usize {
        self.numbers_skipped + index + 1
    }

    /// Where the entry with this number is, if it is in the list.
    pub fn index_of(&self, number: i64) -> Option<usize> {
        let index = usize::try_from(number).ok()?.checked_sub(self.number_of(0))?;
        (index < self.entries.len()).then_some(index)
    }

    pub fn limit(&self) -> Option<usize> {
        self.limit
    }

    /// Keeps no more than `limit` entries from now on: `HISTSIZE`.
    pub fn set_limit(&mut self, limit: Option<usize>) {
        self.limit = limit;
        // Bash numbers what is left from the count of entries that went, whatever their numbers were.
        if let Some(skipped) = self.drop_excess().checked_sub(1) {
            self.numbers_skipped = skipped;
        }
        self.has_overflowed = false;
    }

    fn drop_excess(&mut self) -> usize {
        let excess = self.entries.len().saturating_sub(self.limit.unwrap_or(usize::MAX));
        self.has_overflowed |= self.entries.drain(..excess).any(|entry| entry.is_unsaved);
        self.numbers_skipped += excess;
        excess
    }

    /// Adds a command unless `HISTCONTROL` or `HISTIGNORE` keeps it out, and says whether it was added.
    /// `is_ignored` is given the previous entry, which `&` stands for in a pattern.
    pub fn add(&mut self, text: &[u8], time: i64, control: Control, is_ignored: &mut dyn FnMut(&[u8]) -> bool) -> bool {
        let previous = self.entries.last().map(|entry| &entry.text[..]);
        if (control.ignores_space && text.starts_with(b" "))
            || (control.ignores_duplicates && previous == Some(text))
            || is_ignored(previous.unwrap_or_default())
            || self.limit == Some(0)
        {
            return false;
        }
        if control.erases_duplicates {
            while let Some(index) = self.entries.iter().rposition(|entry| entry.text == text) {
                self.remove(index..index + 1);
            }
        }
        self.entries.push(Entry { text: text.to_vec(), time, original: None, is_unsaved: true });
        self.is_last_current = false;
        self.drop_excess();
        true
    }

    /// The text of the current command, to join another of its lines to it.
    pub fn current_text(&mut self) -> Option<&mut Vec<u8>> {
        self.entries.last_mut().filter(|_| self.is_last_current).map(|entry| &mut entry.text)
    }

    pub fn remove_current(&mut self) {
        self.remove(self.earlier_count()..self.entries.len());
    }

    /// Removes entries, which must be in the list. Those after them take their numbers.
    pub fn remove(&mut self, range: std::ops::Range<usize>) {
        self.is_last_current &= range.end < self.entries.len();
        self.entries.drain(range);
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        (self.numbers_skipped, self.has_overflowed, self.is_last_current) = (0, false, false);
    }

    /// Gives an entry the text that the editor left it with.
    pub fn modify(&mut self, index: usize, text: Vec<u8>) {
        let Some(entry) = self.entries.get_mut(index) else { return };
        let before = std::mem::replace(&mut entry.text, text);
        entry.original = Some(entry.original.take().unwrap_or(before)).filter(|original| *original != entry.text);
    }

    /// Undoes [`modify`](Self::modify).
    pub fn revert(&mut self, index: usize) {
        if let Some(entry) = self.entries.get_mut(index)
            && let Some(original) = entry.original.take()
        {
            entry.text = original;
        }
    }
}

/// Where `wanted` first stands in `text`.
pub fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    (0..=text.len()).find(|&start| text[start..].starts_with(wanted))
}

/// Where `wanted` last stands in `text`.
pub fn find_last(text: &[u8], wanted: &[u8]) -> Option<usize> {
    (0..=text.len()).rfind(|&start| text[start..].starts_with(wanted))
}

/// Takes a decimal number, if one comes next. One that is too large becomes the largest there is.
pub fn take_number(scanner: &mut Scanner<'_>) -> Option<usize> {
    let digits = scanner.digits();
    let add = |sum: usize, digit: &u8| sum.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
    (!digits.is_empty()).then(|| digits.iter().fold(0, add))
}
