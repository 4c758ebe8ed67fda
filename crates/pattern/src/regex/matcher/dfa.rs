//! Finding a match from an offset with lazy DFAs, each of which is built when it is first needed.
//!
//! One that prefers the earliest start reads on to the end of some match that has that start. A second reads back from
//! there to the start, and a third forwards again to the farthest end. None reads far beyond the match, so finding all
//! the matches in a line takes no longer than reading it a few times.

use super::wide::{LEADING_BYTES, WideSequences};
use crate::character::Side;
use crate::regex::automata::nfa;
use crate::regex::{Instruction, Program};
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::look::Look;
use regex_automata::{Anchored, Input, MatchErrorKind, MatchKind};
use std::ops::Range;

/// The most memory, in bytes, that one DFA may fill with states before it starts afresh, and more for each instruction.
const CACHE_CAPACITY: usize = 2 << 20;
const CAPACITY_PER_INSTRUCTION: usize = 512;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    First,
    Start,
    End,
}

/// Each search gives `None` if the DFAs cannot make it.
pub struct Dfas {
    by_role: [Option<Box<(DFA, Cache)>>; 3],
    wide: WideSequences,
    /// A DFA takes only ASCII for the characters of words, so then it must stop at any other.
    sees_words: bool,
    is_anchored: bool,
    are_usable: bool,
}

impl Dfas {
    pub fn new(program: &Program) -> Self {
        let sees_words = program.instructions.iter().any(|instruction| {
            matches!(instruction, Instruction::Look(look) if !matches!(look, Look::Start | Look::End | Look::StartLF | Look::EndLF))
        });
        Self {
            by_role: [None, None, None],
            wide: WideSequences::default(),
            sees_words,
            is_anchored: program.is_anchored(),
            are_usable: program.referenced == 0,
        }
    }

    /// False once they have left a search undone, since they are then likely to leave more.
    #[inline]
    pub fn are_usable(&self) -> bool {
        self.are_usable
    }

    #[inline]
    pub fn is_match(&mut self, program: &Program, subject: &[u8], from: usize) -> Option<bool> {
        let anchored = if self.is_anchored { Anchored::Yes } else { Anchored::No };
        let input = Input::new(subject).span(from..subject.len()).anchored(anchored).earliest(true);
        Some(self.search(program, Role::First, &input)?.is_some())
    }

    pub fn find(&mut self, program: &Program, subject: &[u8], from: usize) -> Option<Option<Range<usize>>> {
        let input = |span: Range<usize>, anchored| Input::new(subject).span(span).anchored(anchored);
        let mut start = from;
        if !self.is_anchored {
            let Some(end) = self.search(program, Role::First, &input(from..subject.len(), Anchored::No))? else {
                return Some(None);
            };
            start = self.search(program, Role::Start, &input(from..end, Anchored::Yes))??;
        }
        Some(self.search(program, Role::End, &input(start..subject.len(), Anchored::Yes))?.map(|end| start..end))
    }

    fn search(&mut self, program: &Program, role: Role, input: &Input) -> Option<Option<usize>> {
        if program.referenced != 0 {
            return None;
        }
        if self.by_role[role as usize].is_none() {
            self.by_role[role as usize] = self.build(program, role);
        }
        let (dfa, cache) = self.by_role[role as usize].as_deref_mut()?;
        match if role == Role::Start { dfa.try_search_rev(cache, input) } else { dfa.try_search_fwd(cache, input) } {
            Ok(found) => Some(found.map(|found| found.offset())),
            Err(error) => match *error.kind() {
                MatchErrorKind::Quit { byte, .. } if !self.sees_words => {
                    self.wide.learn(program, byte);
                    self.by_role = [None, None, None];
                    self.search(program, role, input)
                }
                _ => {
                    self.are_usable = false;
                    None
                }
            },
        }
    }

    #[cold]
    #[cfg_attr(limpet_static, optimize(size))]
    fn build(&self, program: &Program, role: Role) -> Option<Box<(DFA, Cache)>> {
        let more_capacity = program.instructions.len().saturating_mul(CAPACITY_PER_INSTRUCTION);
        let mut config = DFA::config()
            .match_kind(if role == Role::First { MatchKind::LeftmostFirst } else { MatchKind::All })
            .cache_capacity(CACHE_CAPACITY.saturating_add(more_capacity))
            .skip_cache_capacity_check(true);
        for byte in (0x80..=u8::MAX).filter(|_| program.decodes) {
            if self.sees_words || LEADING_BYTES.contains(&byte) && !self.wide.knows(byte) {
                config = config.quit(byte, true);
            }
        }
        let nfa = nfa(program, if role == Role::Start { Side::Back } else { Side::Front }, &self.wide.by_set)?;
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
        let cache = dfa.create_cache();
        Some(Box::new((dfa, cache)))
    }
}
