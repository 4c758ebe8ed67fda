//! The text that is being edited, with its point, its mark and what undoes its changes.

use crate::history::words::DELIMITERS;
use std::ops::Range;
use text::scan::is_blank;
use text::{utf8, width};

/// Typed characters are undone this many at a time.
const TYPING_RUN: usize = 20;

/// What a word is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Words {
    Alphanumeric,
    /// Anything but blanks: the big words of vi.
    Unbroken,
    /// Anything but blanks and slashes.
    PathParts,
    /// Anything but the shell's metacharacters, unless they are quoted.
    Shell,
    /// Letters, digits and underscores, or else a run of other visible characters.
    Vi,
}

struct Change {
    /// Where the new text is.
    range: Range<usize>,
    removed: Vec<u8>,
    /// It is undone together with the change before it.
    is_continuation: bool,
}

#[derive(Default)]
pub struct Line {
    text: Vec<u8>,
    /// The cursor's offset, which is never past the end. Nor is the mark's.
    pub point: usize,
    pub mark: usize,
    changes: Vec<Change>,
    is_in_group: bool,
}

impl Line {
    pub fn new(text: &[u8]) -> Self {
        Self { text: text.to_vec(), point: text.len(), ..Self::default() }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn end(&self) -> usize {
        self.text.len()
    }

    pub fn byte(&self, offset: usize) -> Option<u8> {
        self.text.get(offset).copied()
    }

    /// A copy of what lies between two offsets, in either order.
    pub fn between(&self, one: usize, other: usize) -> Vec<u8> {
        self.text.get(one.min(other)..one.max(other)).unwrap_or_default().to_vec()
    }

    pub fn is_modified(&self) -> bool {
        !self.changes.is_empty()
    }

    /// Makes the next change the first of those that one `undo` takes back.
    pub fn start_group(&mut self) {
        self.is_in_group = false;
    }

    /// Replaces what lies between two offsets, in either order, and puts the point after the new text.
    pub fn replace(&mut self, one: usize, other: usize, text: &[u8]) {
        let end = one.max(other).min(self.end());
        let start = one.min(other).min(end);
        let removed = self.splice(start..end, text);
        if removed != text {
            let is_continuation = std::mem::replace(&mut self.is_in_group, true);
            self.changes.push(Change { range: start..self.point, removed, is_continuation });
        }
    }

    pub fn replace_all(&mut self, text: &[u8]) {
        self.replace(0, self.end(), text);
    }

    pub fn insert(&mut self, text: &[u8]) {
        if let Some(last) = self.changes.last_mut()
            && (text.len() == 1 && last.range.end == self.point && last.range.len() < TYPING_RUN)
            && (last.removed.is_empty() && !last.is_continuation)
        {
            last.range.end += 1;
            self.is_in_group = true;
            self.splice(self.point..self.point, text);
        } else {
            self.replace(self.point, self.point, text);
        }
    }

    fn splice(&mut self, range: Range<usize>, text: &[u8]) -> Vec<u8> {
        let tail = self.text.split_off(range.end);
        let removed = self.text.split_off(range.start);
        self.text.extend_from_slice(text);
        self.point = self.end();
        self.text.extend_from_slice(&tail);
        self.mark = self.mark.min(self.end());
        removed
    }

    pub fn forget_changes(&mut self) {
        self.changes.clear();
    }

    pub fn last_change_end(&self) -> Option<usize> {
        self.changes.last().map(|change| change.range.end)
    }

    /// Takes back the last change alone, and says whether its group has more.
    pub fn undo_change(&mut self) -> Option<bool> {
        let change = self.changes.pop()?;
        self.splice(change.range, &change.removed);
        Some(change.is_continuation)
    }

    /// Takes back the last group of changes, if there is one.
    pub fn undo(&mut self) -> Option<()> {
        while self.undo_change()? {}
        Some(())
    }

    /// The offset of the next character, past any combining marks. At the end it is the end.
    pub fn after(&self, offset: usize) -> usize {
        offset + width::first_glyph_len(&self.text[offset..])
    }

    pub fn before(&self, mut offset: usize) -> usize {
        loop {
            offset -= utf8::last_len(&self.text[..offset]);
            if offset == 0 || !width::starts_with_mark(&self.text[offset..]) {
                return offset;
            }
        }
    }

    /// The offset that is `count` characters away, or as far as the line goes.
    pub fn step(&self, from: usize, count: i32) -> usize {
        repeat(from, count, &|offset| if count < 0 { self.before(offset) } else { self.after(offset) })
    }

    /// For each byte, and for the end, 0 if it is between words. Neighbours in one word have the same class.
    pub fn classes(&self, words: Words) -> Vec<u8> {
        let mut classes = Vec::new();
        let (mut quote, mut is_escaped) = (None, false);
        while let Some(byte) = self.byte(classes.len()) {
            let is_alphanumeric = utf8::decode(&self.text[classes.len()..]).is_some_and(char::is_alphanumeric);
            let is_visible = !is_blank(byte) && byte != b'\n';
            let class = match words {
                Words::Alphanumeric => is_alphanumeric.into(),
                Words::Unbroken => is_visible.into(),
                Words::PathParts => (is_visible && byte != b'/').into(),
                Words::Shell => (is_escaped || quote.is_some() || !DELIMITERS.contains(byte)).into(),
                Words::Vi => u8::from(is_visible) + u8::from(is_alphanumeric || byte == b'_'),
            };
            match byte {
                _ if std::mem::take(&mut is_escaped) => {}
                b'\\' => is_escaped = quote != Some(b'\''),
                b'\'' | b'"' if quote.is_none() => quote = Some(byte),
                _ => quote = quote.filter(|&quote| quote != byte),
            }
            classes.resize(self.after(classes.len()), class);
        }
        classes.push(0);
        classes
    }

    /// The end of the `count`th word from `from`, or the start of the one that far back if `count` is negative.
    pub fn word_edge(&self, from: usize, count: i32, words: Words) -> usize {
        let classes = self.classes(words);
        repeat(from, count, &|offset| {
            let class_ahead =
                |offset: usize| if count < 0 { classes[offset.saturating_sub(1)] } else { classes[offset] };
            let offset = self.skip(&classes, offset, 0, count);
            self.skip(&classes, offset, class_ahead(offset), count)
        })
    }

    /// The start of the `count`th word after the one at `from`.
    pub fn next_word_start(&self, from: usize, count: i32, words: Words) -> usize {
        let classes = self.classes(words);
        repeat(from, count, &|offset| self.skip(&classes, self.skip(&classes, offset, classes[offset], 1), 0, 1))
    }

    /// Passes the bytes of one class, in the direction of the sign of `direction`.
    fn skip(&self, classes: &[u8], mut offset: usize, class: u8, direction: i32) -> usize {
        while direction < 0 && offset > 0 && classes[offset - 1] == class {
            offset -= 1;
        }
        while direction > 0 && offset < self.end() && classes[offset] == class {
            offset += 1;
        }
        offset
    }

    /// Where a character next stands for the `count`th time, looking back if `count` is negative.
    pub fn find(&self, from: usize, character: &[u8], count: i32) -> Option<usize> {
        let (mut offset, mut left) = (from, count.unsigned_abs());
        while left > 0 {
            offset = Some(self.step(offset, count.signum())).filter(|&next| next != offset)?;
            left -= u32::from(self.text[offset..].starts_with(character));
        }
        Some(offset)
    }

    /// The bracket that pairs with the one at `offset`.
    pub fn matching_bracket(&self, mut offset: usize) -> Option<usize> {
        const BRACKETS: &[u8] = b"()[]{}";
        let kind = BRACKETS.iter().position(|&bracket| Some(bracket) == self.byte(offset))?;
        let mut depth = 1;
        while depth > 0 {
            offset = if kind % 2 == 0 { offset + 1 } else { offset.checked_sub(1)? };
            let byte = self.byte(offset)?;
            depth += i32::from(byte == BRACKETS[kind]) - i32::from(byte == BRACKETS[kind ^ 1]);
        }
        Some(offset)
    }
}

/// Moves as often as `count` says, whatever its sign, or until that gets no further.
fn repeat(mut offset: usize, count: i32, step: &dyn Fn(usize) -> usize) -> usize {
    for _ in 0..count.unsigned_abs() {
        let next = step(offset);
        if std::mem::replace(&mut offset, next) == next {
            break;
        }
    }
    offset
}
