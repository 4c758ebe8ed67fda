//! Telling whether a subject holds any of very many plain texts, as for `grep -F -f`.
//!
//! A DFA would need a state for each start of each text. Here each such start is one bit, found by its hash, so a walk
//! from any place in the subject ends as soon as no text goes on that way.

use crate::regex::Program;
use crate::regex::syntax::{Extent, Syntax};
use hashbrown::HashTable;
use regex_automata::util::look::Look;
use text::Text;

/// With fewer, a DFA stays small, and is faster.
const FEWEST_TEXTS: usize = 256;
/// Among shorter texts, a walk would begin at nearly every byte.
const SHORTEST_ANYWHERE: usize = 4;
/// Few enough bits are set that a walk seldom goes on in vain.
const BITS_PER_BYTE: usize = 8;

pub struct Texts {
    /// How many bytes the first step of a walk takes. Every text has as many.
    head: usize,
    starts: Vec<u64>,
    whole: HashTable<(u64, Text)>,
    /// What must be seen at the start of a match, and at its end.
    edges: Option<(Look, Look)>,
}

impl Texts {
    /// `None` if another way serves these texts better.
    #[cold]
    pub fn new(texts: &[&[u8]], syntax: Syntax, edges: Option<(Look, Look)>) -> Option<Self> {
        let head = texts.iter().map(|text| text.len()).min()?.min(size_of::<u64>());
        let least = if syntax.extent == Extent::Anything { SHORTEST_ANYWHERE } else { 1 };
        // A stray byte could match within a character.
        let are_whole = || !syntax.utf8 || texts.iter().all(|text| str::from_utf8(text).is_ok());
        if texts.len() < FEWEST_TEXTS || head < least || syntax.ignores_case || !are_whole() {
            return None;
        }
        let words = (texts.iter().map(|text| text.len()).sum::<usize>() / (64 / BITS_PER_BYTE)).next_power_of_two();
        let mut set = Self { head, starts: vec![0; words], whole: HashTable::with_capacity(texts.len()), edges };
        for &text in texts {
            let (first, mut rest) = text.split_at(head);
            let mut hash = mix(0, first.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
            loop {
                let (word, bit) = set.place(hash);
                set.starts[word] |= bit;
                let Some(&byte) = rest.split_off_first() else { break };
                hash = mix(hash, byte.into());
            }
            if !set.has(hash, text) {
                set.whole.insert_unique(hash, (hash, text.into()), |entry| entry.0);
            }
        }
        Some(set)
    }

    /// Whether a match starts at `from` or later.
    pub fn is_match(&self, program: &Program, subject: &[u8], from: usize) -> bool {
        let is_anchored = matches!(self.edges, Some((Look::Start, _)));
        let last_end = if is_anchored { self.head.min(subject.len()) } else { subject.len() };
        let (mask, mut word) = (u64::MAX >> (64 - 8 * self.head), 0);
        (from..last_end).any(|last| {
            word = word << 8 | u64::from(subject[last]);
            let hash = mix(0, word & mask);
            self.may_start(hash) && last + 1 >= from + self.head && self.walk(program, subject, last + 1, hash)
        })
    }

    /// Whether a match goes on from a head that ends here.
    fn walk(&self, program: &Program, subject: &[u8], mut end: usize, mut hash: u64) -> bool {
        let start = end - self.head;
        if self.edges.is_some_and(|edges| !program.sees(edges.0, subject, start)) {
            return false;
        }
        while self.may_start(hash) {
            if self.has(hash, &subject[start..end])
                && self.edges.is_none_or(|edges| program.sees(edges.1, subject, end))
            {
                return true;
            }
            let Some(&byte) = subject.get(end) else { break };
            (hash, end) = (mix(hash, byte.into()), end + 1);
        }
        false
    }

    #[inline]
    fn has(&self, hash: u64, text: &[u8]) -> bool {
        self.whole.find(hash, |entry| entry.0 == hash && *entry.1 == *text).is_some()
    }

    #[inline]
    fn may_start(&self, hash: u64) -> bool {
        let (word, bit) = self.place(hash);
        self.starts[word] & bit != 0
    }

    #[inline]
    fn place(&self, hash: u64) -> (usize, u64) {
        ((hash / 64) as usize & (self.starts.len() - 1), 1 << (hash % 64))
    }
}

#[inline]
fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash ^ word ^ 1 << 63).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}
