//! Finding a match from an offset with lazy DFAs, each of which is built when it is first needed.
//!
//! One that prefers the earliest start reads on to the end of some match that has that start. A second reads back from
//! there to the start, and a third forwards again to the farthest end. None reads far beyond the match, so finding all
//! the matches in a line takes no longer than reading it a few times.

use crate::character::Side;
use crate::regex::automata::{Wide, nfa};
use crate::regex::{Instruction, Program};
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::look::Look;
use regex_automata::{Anchored, Input, MatchKind};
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
    /// They leave out wide characters until they meet one, which makes them far smaller.
    wide: Wide,
    can_read_wide: bool,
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
            wide: Wide::Absent,
            can_read_wide: program.decodes && !sees_words && program.sets.iter().all(|set| !set.tells_wide_apart()),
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
        let built = &mut self.by_role[role as usize];
        if built.is_none() {
            *built = build(program, role, self.wide);
        }
        let (dfa, cache) = built.as_deref_mut()?;
        match if role == Role::Start { dfa.try_search_rev(cache, input) } else { dfa.try_search_fwd(cache, input) } {
            Ok(found) => Some(found.map(|found| found.offset())),
            Err(_) if self.can_read_wide && self.wide == Wide::Absent => {
                (self.by_role, self.wide) = ([None, None, None], Wide::Alike);
                self.search(program, role, input)
            }
            Err(_) => {
                self.are_usable = false;
                None
            }
        }
    }
}

#[cold]
fn build(program: &Program, role: Role, wide: Wide) -> Option<Box<(DFA, Cache)>> {
    let mut config = DFA::config()
        .match_kind(if role == Role::First { MatchKind::LeftmostFirst } else { MatchKind::All })
        .cache_capacity(
            CACHE_CAPACITY.saturating_add(program.instructions.len().saturating_mul(CAPACITY_PER_INSTRUCTION)),
        )
        .skip_cache_capacity_check(true);
    if program.decodes && wide == Wide::Absent {
        config = (0x80..=u8::MAX).fold(config, |config, byte| config.quit(byte, true));
    }
    let nfa = nfa(program, if role == Role::Start { Side::Back } else { Side::Front }, wide)?;
    let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
    let cache = dfa.create_cache();
    Some(Box::new((dfa, cache)))
}
