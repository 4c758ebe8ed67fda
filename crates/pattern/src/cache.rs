//! Compiled patterns, remembered by their text, so that a loop over `$pattern` compiles it once.

use super::{Options, Pattern, Regex};
use std::rc::Rc;

/// Each text has one slot, and evicts whatever held it. So a hit is one comparison, and memory is bounded.
const SLOT_BITS: u32 = 7;
const LONGEST_KEPT: usize = 4096;

#[derive(Default)]
pub struct Cache {
    patterns: Vec<Option<Rc<Pattern>>>,
    regexes: Vec<Option<Rc<Regex>>>,
}

impl Cache {
    pub fn pattern(&mut self, text: &[u8], options: Options) -> Rc<Pattern> {
        match slot(&mut self.patterns, text).filter(|_| !options.collates) {
            Some(Some(kept)) if kept.options() == options && kept.text() == text => kept.clone(),
            slot => keep(slot, Pattern::new(text, options)),
        }
    }

    /// `None` if the expression is invalid.
    pub fn regex(&mut self, text: &[u8], ignores_case: bool, utf8: bool) -> Option<Rc<Regex>> {
        Some(match slot(&mut self.regexes, text) {
            Some(Some(kept)) if kept.is_compiled_from(text, ignores_case, utf8) => kept.clone(),
            slot => keep(slot, Regex::new(text, ignores_case, utf8)?),
        })
    }
}

#[inline]
fn slot<'a, T>(slots: &'a mut Vec<Option<Rc<T>>>, text: &[u8]) -> Option<&'a mut Option<Rc<T>>> {
    if text.len() > LONGEST_KEPT {
        return None;
    }
    if slots.is_empty() {
        slots.resize(1 << SLOT_BITS, None);
    }
    slots.get_mut((hash(text) >> (u64::BITS - SLOT_BITS)) as usize)
}

fn keep<T>(slot: Option<&mut Option<Rc<T>>>, compiled: T) -> Rc<T> {
    let compiled = Rc::new(compiled);
    if let Some(slot) = slot {
        *slot = Some(compiled.clone());
    }
    compiled
}

fn hash(text: &[u8]) -> u64 {
    let (words, tail) = text.as_chunks();
    let tail = tail.iter().fold(1, |word, &byte| word << 8 | u64::from(byte));
    mix(words.iter().fold(0, |hash, &word| mix(hash, u64::from_le_bytes(word))), tail)
}

/// Adds a word to a hash, whose high bits are the good ones.
pub(super) fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(26) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
