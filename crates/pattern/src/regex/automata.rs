//! Finding the leftmost longest match with the lazy DFAs of `regex-automata`.
//!
//! Told to report all matches, a DFA keeps the last that it sees. So one that reads the subject backwards finds the
//! leftmost start, and one that reads forwards from there finds the farthest end.

use super::{Instruction, Program, offset};
use crate::character::{Character, Side};
use crate::set::Set;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{Builder, NFA, Transition};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input, MatchError, MatchKind};
use std::ops::Range;

/// The most memory, in bytes, that one DFA may fill with states before it starts afresh.
const CACHE_CAPACITY: usize = 256 << 10;
/// A longer program would leave that cache too little room.
const LONGEST_PROGRAM: usize = 2048;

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
    let dfa = DFA::builder().configure(config).build_from_nfa(nfa(program, side)?).ok()?;
    let cache = dfa.create_cache();
    Some((dfa, cache))
}

/// The program as a graph, with a node before each instruction. Read from the back, every edge is turned around.
fn nfa(program: &Program, side: Side) -> Option<NFA> {
    let mut builder = Builder::new();
    builder.set_utf8(false);
    builder.set_reverse(side == Side::Back);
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
                Instruction::Set(set) => builder.add_sparse(transitions(&program.sets[set as usize], next)),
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

fn transitions(set: &Set, next: StateID) -> Vec<Transition> {
    let mut ranges: Vec<Transition> = Vec::new();
    for byte in (0..=u8::MAX).filter(|&byte| set.contains(Character::Byte(byte))) {
        match ranges.last_mut() {
            Some(range) if range.end + 1 == byte => range.end = byte,
            _ => ranges.push(Transition { start: byte, end: byte, next }),
        }
    }
    ranges
}
