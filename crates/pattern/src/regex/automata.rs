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

/// Some wide characters, as a range for each of their bytes.
#[derive(Clone, Copy)]
pub struct Sequence {
    pub ranges: [(u8, u8); 4],
    pub length: usize,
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
    let dfa = DFA::builder().configure(config).build_from_nfa(nfa(program, side, &[])?).ok()?;
    let cache = dfa.create_cache();
    Some((dfa, cache))
}

/// The program as a graph, with a node before each instruction. Read from the back, every edge is turned around.
/// `wide` has the wide characters of each set, or of none.
#[cfg_attr(limpet_static, optimize(size))]
pub fn nfa(program: &Program, side: Side, wide: &[Vec<Sequence>]) -> Option<NFA> {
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
                    for sequence in wide.get(set as usize).into_iter().flatten() {
                        let first = add_sequence(&mut builder, sequence, side, next)?;
                        builder.patch(from, first).ok()?;
                    }
                    builder.add_sparse(transitions(&program.sets[set as usize], next))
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

/// Adds a chain of states that leads to `next`, and gives the first.
fn add_sequence(builder: &mut Builder, sequence: &Sequence, side: Side, mut next: StateID) -> Option<StateID> {
    for count in 0..sequence.length {
        let (start, end) = sequence.ranges[if side == Side::Front { sequence.length - 1 - count } else { count }];
        next = builder.add_range(Transition { start, end, next }).ok()?;
    }
    Some(next)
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
