//! The wide characters of a program's sets, as sequences of bytes that a DFA can read.
//!
//! Listing all the letters of Unicode would take long, and make large DFAs. So a DFA stops at a leading byte that has
//! not been met before, the characters that start with it are listed, and the DFA is built again.

use crate::character::Character;
use crate::regex::Program;
use crate::regex::automata::Sequence;
use crate::set::Set;
use std::ops::RangeInclusive;

pub const LEADING_BYTES: RangeInclusive<u8> = 0xc2..=0xf4;
const CONTINUATION: (u8, u8) = (0x80, 0xbf);

#[derive(Default)]
pub struct WideSequences {
    /// A bit for each leading byte that has been met.
    known: u64,
    pub by_set: Vec<Vec<Sequence>>,
}

impl WideSequences {
    pub fn knows(&self, leading: u8) -> bool {
        self.known >> (leading % 64) & 1 != 0
    }

    #[cold]
    #[cfg_attr(limpet_static, optimize(size))]
    pub fn learn(&mut self, program: &Program, leading: u8) {
        self.known |= 1 << (leading % 64);
        self.by_set.resize(program.sets.len(), Vec::new());
        for (set, sequences) in program.sets.iter().zip(&mut self.by_set) {
            if set.may_hold_wide() {
                list_members(set, leading, sequences);
            }
        }
    }
}

/// Goes through the characters that start with a byte, in blocks of those that differ only in their last byte.
fn list_members(set: &Set, leading: u8, sequences: &mut Vec<Sequence>) {
    let length = leading.leading_ones() as usize;
    let blocks = 1 << (6 * (length - 2));
    let first_block = u32::from(leading & (0x7f >> length)) * blocks;
    for block in first_block..first_block + blocks {
        let Some(first) = char::from_u32(block * 64).filter(|first| first.len_utf8() == length) else { continue };
        let holds = |low| char::from_u32(block * 64 + low).is_some_and(|wide| set.contains(Character::Wide(wide)));
        let mut members = match set.tells_wide_apart() {
            true => (0..64).fold(0, |members, low| members | u64::from(holds(low)) << low),
            false => u64::MAX,
        };
        let mut bytes = [0; 4];
        first.encode_utf8(&mut bytes);
        while members != 0 {
            let start = members.trailing_zeros();
            let end = start + (members >> start).trailing_ones();
            members &= u64::MAX.checked_shl(end).unwrap_or(0);
            let mut sequence = Sequence { ranges: bytes.map(|byte| (byte, byte)), length };
            sequence.ranges[length - 1] = (CONTINUATION.0 + start as u8, CONTINUATION.0 + end as u8 - 1);
            push_joined(sequences, sequence);
        }
    }
}

/// Joins a sequence to those before it, as long as the two differ in one place only, where their ranges touch.
fn push_joined(sequences: &mut Vec<Sequence>, mut new: Sequence) {
    while let Some(last) = sequences.last()
        && let Some(place) = (0..new.length).find(|&place| last.ranges[place] != new.ranges[place])
        && (last.length, last.ranges[place].1 + 1) == (new.length, new.ranges[place].0)
        && last.ranges[place + 1..] == new.ranges[place + 1..]
    {
        new.ranges[place].0 = last.ranges[place].0;
        sequences.pop();
    }
    sequences.push(new);
}
