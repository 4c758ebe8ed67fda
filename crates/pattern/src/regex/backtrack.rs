//! Running a program one path at a time, which tells where the groups are.
//!
//! No fork is taken twice at one position, so the time is in proportion to the program times the subject. With
//! back-references the same holds for each placing of the groups that they name.

use super::{Instruction, Program, offset};
use crate::cache::mix;
use crate::character::{Character, Class, Fold, Side};
use hashbrown::HashTable;
use regex_automata::util::look::Look;
use std::mem;
use std::ops::Range;

/// In the slots of a group that took no part in the match.
pub const UNSET: usize = usize::MAX;
/// Beyond this many entries, working memory is given back after a search.
const MOST_KEPT: usize = 4096;

/// The working memory of a search, kept so that the next need not allocate.
#[derive(Default)]
pub struct Backtracker {
    stack: Vec<Retreat>,
    slots: Vec<usize>,
    /// The slots of the longest match so far.
    best: Vec<usize>,
    /// A bit for each fork at each position.
    taken: Vec<u64>,
    situations: Situations,
}

enum Retreat {
    Try { instruction: u32, position: usize },
    Restore { slot: u32, position: usize },
}

struct Search<'a> {
    program: &'a Program,
    subject: &'a [u8],
    /// No match reaches outside these.
    bounds: Range<usize>,
}

impl Backtracker {
    /// Finds the first match within `bounds`, and gives its slots.
    pub fn search(&mut self, program: &Program, subject: &[u8], bounds: Range<usize>) -> Option<&[usize]> {
        self.slots.clear();
        self.slots.resize(2 * (program.groups + 1), UNSET);
        self.taken.clear();
        let found = self.find(&Search { program, subject, bounds });
        if self.stack.capacity() + self.taken.capacity() + self.situations.keys.capacity() > MOST_KEPT {
            *self = Self { best: mem::take(&mut self.best), ..Self::default() };
        }
        found.map(|()| &*self.best)
    }

    fn find(&mut self, search: &Search) -> Option<()> {
        let mut start = search.bounds.start;
        // What failed from one start fails from the next, so `taken` is not cleared.
        while !self.match_at(search, start) {
            let (_, rest) = Character::split(&search.subject[start..], Side::Front, search.program.decodes)?;
            start = search.subject.len() - rest.len();
            if search.program.is_anchored() || start > search.bounds.end {
                return None;
            }
        }
        Some(())
    }

    fn match_at(&mut self, search: &Search, start: usize) -> bool {
        self.best.clear();
        self.stack.clear();
        if search.program.referenced != 0 {
            self.situations.clear();
        }
        self.stack.push(Retreat::Try { instruction: 0, position: start });
        while let Some(retreat) = self.stack.pop() {
            match retreat {
                Retreat::Restore { slot, position } => self.slots[slot as usize] = position,
                Retreat::Try { instruction, position } => {
                    let Some(end) = self.follow(search, instruction as usize, position) else { continue };
                    if self.best.get(1).is_none_or(|&best| end > best) {
                        self.best.clone_from(&self.slots);
                        (self.best[0], self.best[1]) = (start, end);
                    }
                    if end == search.bounds.end {
                        break;
                    }
                }
            }
        }
        !self.best.is_empty()
    }

    /// Follows the preferred path, and gives the position where it reaches the end of the program.
    #[inline]
    fn follow(&mut self, search: &Search, mut index: usize, mut position: usize) -> Option<usize> {
        let program = search.program;
        let text = &search.subject[..search.bounds.end];
        loop {
            let mut step = 1;
            match program.instructions[index] {
                Instruction::Byte(byte) => position = (text.get(position) == Some(&byte)).then_some(position + 1)?,
                Instruction::Set(set) => {
                    let (character, rest) = Character::split(&text[position..], Side::Front, program.decodes)?;
                    position = program.sets[set as usize].contains(character).then_some(text.len() - rest.len())?;
                }
                Instruction::Look(look) => program.sees(look, search.subject, position).then_some(())?,
                Instruction::Save(slot) => {
                    let position = mem::replace(&mut self.slots[slot as usize], position);
                    self.stack.push(Retreat::Restore { slot, position });
                }
                Instruction::BackReference(group) => {
                    let slot = 2 * usize::from(group);
                    let earlier = text.get(self.slots[slot]..self.slots[slot + 1])?;
                    position = text.len() - strip_repeat(program, earlier, &text[position..])?.len();
                }
                Instruction::Fork { preferred, other, index: fork } => {
                    self.is_first_visit(search, fork as usize, position).then_some(())?;
                    self.stack.push(Retreat::Try { instruction: offset(index, other) as u32, position });
                    step = preferred;
                }
                Instruction::Jump(by) => step = by,
                Instruction::Match => return Some(position),
            }
            index = offset(index, step);
        }
    }

    #[inline]
    fn is_first_visit(&mut self, search: &Search, fork: usize, position: usize) -> bool {
        let bit = (position - search.bounds.start) * search.program.forks + fork;
        if search.program.referenced != 0 {
            return self.situations.insert(bit, &self.slots, search.program.referenced);
        }
        if bit / 64 >= self.taken.len() {
            self.taken.resize(bit / 64 + 8, 0);
        }
        let word = &mut self.taken[bit / 64];
        mem::replace(word, *word | 1 << (bit % 64)) >> (bit % 64) & 1 == 0
    }
}

impl Program {
    #[inline]
    pub(super) fn sees(&self, look: Look, subject: &[u8], position: usize) -> bool {
        match look {
            Look::Start => position == 0,
            Look::End => position == subject.len(),
            Look::StartLF => position == 0 || Some(subject[position - 1]) == self.line_separator,
            Look::EndLF => subject.get(position).is_none_or(|&byte| Some(byte) == self.line_separator),
            _ => self.sees_word_edge(look, subject, position),
        }
    }

    fn sees_word_edge(&self, look: Look, subject: &[u8], position: usize) -> bool {
        let is_word = |text, side| match Character::split(text, side, self.decodes) {
            Some((Character::Byte(byte), _)) => text::scan::continues_name(byte),
            Some((Character::Wide(wide), _)) => Class::Word.contains_wide(wide),
            None => false,
        };
        let (before, after) = subject.split_at(position);
        let (before, after) = (is_word(before, Side::Back), is_word(after, Side::Front));
        match look {
            Look::WordStartAscii => !before && after,
            Look::WordEndAscii => before && !after,
            Look::WordStartHalfAscii => !before,
            Look::WordEndHalfAscii => !after,
            Look::WordAsciiNegate => before == after,
            _ => before != after,
        }
    }
}

/// `text` without the copy of `earlier` that it starts with.
#[cold]
pub fn strip_repeat<'a>(program: &Program, mut earlier: &[u8], mut text: &'a [u8]) -> Option<&'a [u8]> {
    if !program.ignores_case {
        return text.strip_prefix(earlier);
    }
    while let Some(wanted) = Character::take(&mut earlier, program.decodes) {
        Character::take(&mut text, program.decodes)
            .filter(|found| found.folded(Fold::Upper) == wanted.folded(Fold::Upper))?;
    }
    Some(text)
}

/// The forks taken so far, each with its position and the places of the groups that back-references name.
#[derive(Default)]
struct Situations {
    /// All of one length, end to end.
    keys: Vec<usize>,
    starts: HashTable<usize>,
}

impl Situations {
    fn clear(&mut self) {
        self.keys.clear();
        self.starts.clear();
    }

    /// Whether the situation is new.
    #[cold]
    fn insert(&mut self, fork_and_position: usize, slots: &[usize], referenced: u16) -> bool {
        // Forgetting costs time, but keeps the memory bounded.
        const MOST_WORDS: usize = 1 << 23;
        if self.keys.len() > MOST_WORDS {
            self.clear();
        }
        let start = self.keys.len();
        self.keys.push(fork_and_position);
        for group in (1..=9).filter(|group| referenced >> group & 1 != 0) {
            self.keys.extend_from_slice(&slots[2 * group..][..2]);
        }
        let key = |at: &usize| &self.keys[*at..][..self.keys.len() - start];
        let hash = |at: &usize| key(at).iter().fold(0, |hash, &word| mix(hash, word as u64)).rotate_left(26);
        if self.starts.find(hash(&start), |other| key(other) == key(&start)).is_some() {
            self.keys.truncate(start);
            return false;
        }
        self.starts.insert_unique(hash(&start), start, hash);
        true
    }
}
