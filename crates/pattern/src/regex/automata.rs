//! Finding the leftmost longest match with the lazy DFAs of `regex-automata`.
//!
//! Told to report all matches, a DFA keeps the last that it sees. So one that reads the subject backwards finds the
//! leftmost start, and one that reads forwards from there finds the farthest end.

use super::{Instruction, Program, offset};
use crate::character::Side;
use crate::set::Set;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{Builder, NFA, Transition};
use regex_automata::util::look::LookMatcher;
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input, MatchError, MatchKind};
use std::ops::Range;

/// The most memory, in bytes, that one DFA may fill with states before it starts afresh.
const CACHE_CAPACITY: usize = 256 << 10;
/// A longer program would leave that cache too little room.
const LONGEST_PROGRAM: usize = 2048;

/// The well-formed sequences of UTF-8 beyond ASCII: the ranges of the first two bytes, and how many more follow.
const WIDE_SEQUENCES: [([(u8, u8); 2], usize); 8] = [
    ([(0xc2, 0xdf), (0x80, 0xbf)], 0),
    ([(0xe0, 0xe0), (0xa0, 0xbf)], 1),
    ([(0xe1, 0xec), (0x80, 0xbf)], 1),
    ([(0xed, 0xed), (0x80, 0x9f)], 1),
    ([(0xee, 0xef), (0x80, 0xbf)], 1),
    ([(0xf0, 0xf0), (0x90, 0xbf)], 2),
    ([(0xf1, 0xf3), (0x80, 0xbf)], 2),
    ([(0xf4, 0xf4), (0x80, 0x8f)], 2),
];

/// What a graph can take for granted of wide characters.
#[derive(Clone, Copy, PartialEq)]
pub enum Wide {
    /// No set will meet one.
    Absent,
    /// Each set holds all of them or none.
    Alike,
}

pub struct Automata {
    forward: (DFA, Cache),
    /// Not needed if a match can only start at the start.
    backward: Option<(DFA, Cache)>,
}

impl Automata {
    #[cold]
    pub fn new(program: &Program) -> Option<Box<Self>> {
        if program.instructions.len() > LONGEST_PROGRAM {
            return None;
        }
        let backward = if program.is_anchored() { None } else { Some(lazy_dfa(program, Side::Back)?) };
        Some(Box::new(Self { forward: lazy_dfa(program, Side::Front)?, backward }))
    }

    pub fn find(&mut self, subject: &[u8]) -> Result<Option<Range<usize>>, MatchError> {
        let mut start = 0;
        if let Some((dfa, cache)) = &mut self.backward {
            let Some(found) = dfa.try_search_rev(cache, &Input::new(subject))? else { return Ok(None) };
            start = found.offset();
        }
        let (dfa, cache) = &mut self.forward;
        let end = dfa.try_search_fwd(cache, &Input::new(subject).range(start..).anchored(Anchored::Yes))?;
        Ok(end.map(|end| start..end.offset()))
    }
}

fn lazy_dfa(program: &Program, side: Side) -> Option<(DFA, Cache)> {
    let config = DFA::config().match_kind(MatchKind::All).cache_capacity(CACHE_CAPACITY);
    let dfa = DFA::builder().configure(config).build_from_nfa(nfa(program, side, Wide::Absent)?).ok()?;
    let cache = dfa.create_cache();
    Some((dfa, cache))
}

/// The program as a graph, with a node before each instruction. Read from the back, every edge is turned around.
pub fn nfa(program: &Program, side: Side, wide: Wide) -> Option<NFA> {
    let mut builder = Builder::new();
    builder.set_utf8(false);
    builder.set_reverse(side == Side::Back);
    let mut looks = LookMatcher::new();
    looks.set_line_terminator(program.line_separator.unwrap_or(b'\n'));
    builder.set_look_matcher(looks);
    builder.start_pattern().ok()?;
    let mut nodes = Vec::new();
    for _ in &program.instructions {
        nodes.push(builder.add_union(Vec::new()).ok()?);
    }
    let ends =
        |from: usize, to: usize| if side == Side::Front { (nodes[from], nodes[to]) } else { (nodes[to], nodes[from]) };
    for (index, &instruction) in program.instructions.iter().enumerate() {
        let steps: &[i32] = match instruction {
            Instruction::Fork { preferred, other, .. } => &[preferred, other],
            Instruction::Jump(step) => &[step],
            Instruction::Match => &[],
            _ => &[1],
        };
        for &step in steps {
            let (from, next) = ends(index, offset(index, step));
            let edge = match instruction {
                Instruction::Byte(byte) => builder.add_range(Transition { start: byte, end: byte, next }),
                Instruction::Set(set) => {
                    let set = &program.sets[set as usize];
                    if wide == Wide::Alike && set.may_hold_wide() {
                        add_any_wide(&mut builder, side, from, next)?;
                    }
                    builder.add_sparse(transitions(set, next))
                }
                Instruction::Look(look) => {
                    builder.add_look(next, if side == Side::Front { look } else { look.reversed() })
                }
                _ => Ok(next),
            };
            builder.patch(from, edge.ok()?).ok()?;
        }
    }
    let (start, end) = ends(0, nodes.len() - 1);
    let accept = builder.add_match().ok()?;
    builder.patch(end, accept).ok()?;
    let anywhere = builder.add_union(vec![start]).ok()?;
    let skip = builder.add_range(Transition { start: 0, end: u8::MAX, next: anywhere }).ok()?;
    builder.patch(anywhere, skip).ok()?;
    builder.finish_pattern(start).ok()?;
    builder.build(start, anywhere).ok()
}

fn add_any_wide(builder: &mut Builder, side: Side, from: StateID, to: StateID) -> Option<()> {
    for (first_two, more) in WIDE_SEQUENCES {
        let (length, mut next) = (2 + more, to);
        for count in 0..length {
            let place = if side == Side::Front { length - 1 - count } else { count };
            let (start, end) = first_two.get(place).copied().unwrap_or((0x80, 0xbf));
            next = builder.add_range(Transition { start, end, next }).ok()?;
        }
        builder.patch(from, next).ok()?;
    }
    Some(())
}

fn transitions(set: &Set, next: StateID) -> Vec<Transition> {
    let mut ranges: Vec<Transition> = Vec::new();
    for (index, mut bits) in set.bytes().into_iter().enumerate() {
        while bits != 0 {
            let byte = index as u8 * 64 + bits.trailing_zeros() as u8;
            match ranges.last_mut() {
                Some(range) if range.end + 1 == byte => range.end = byte,
                _ => ranges.push(Transition { start: byte, end: byte, next }),
            }
            bits &= bits - 1;
        }
    }
    ranges
}
