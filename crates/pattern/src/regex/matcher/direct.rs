//! Trying the paths of a program from one start, without remembering where they have been.
//!
//! It finds what `backtrack` does, and is faster by looking at the next byte before it takes a way, and by reading a run
//! of one set in one step. It may take exponential time, so it gives up when it has used the steps that it was allowed.

use super::lookahead::{ANY, Bytes, LEADING, Lookahead, read_by, union};
use crate::character::{Character, Side};
use crate::regex::backtrack::{UNSET, strip_repeat};
use crate::regex::{Instruction, Program, offset};
use regex_automata::util::look::Look;
use std::mem;
use std::ops::Range;

/// The tables of a longer program would take too long to make.
const LONGEST_PROGRAM: usize = 1024;

/// It also gives up when it has this many ways left to try.
const DEEPEST_STACK: usize = 1 << 16;

type Table = [bool; 256];

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// With the position of its end.
    Match(usize),
    NoMatch,
    GaveUp,
}

pub struct Direct {
    /// One for each instruction.
    steps: Vec<Step>,
    tables: Vec<Table>,
    /// The table of the run that the program starts with.
    leading_run: Option<u16>,
    wide: WideMembers,
    stack: Vec<Retreat>,
    slots: Vec<usize>,
    /// The slots of the longest match so far.
    best: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Step {
    Byte(u8),
    One(Members),
    /// As many as there are. If giving some back can help, `resume` is the table of the bytes that must then come next.
    Run {
        members: Members,
        resume: Option<u16>,
    },
    Look(Look),
    Save(u16),
    BackReference(u8),
    /// The preferred way, and then the other.
    Fork([Way; 2]),
    Jump(u16),
    Match,
}

#[derive(Clone, Copy)]
struct Members {
    table: u16,
    /// The set to ask about a wide character.
    wide: Option<u32>,
}

#[derive(Clone, Copy)]
struct Way {
    target: u16,
    /// The table of the bytes that may come next.
    next: u16,
}

enum Retreat {
    Try {
        step: u16,
        position: usize,
    },
    Restore {
        slot: u16,
        position: usize,
    },
    /// Goes on with a shorter run, which ends at a byte of the table `resume`.
    Shorten {
        step: u16,
        resume: u16,
        start: usize,
        end: usize,
    },
}

/// Recent answers on wide characters, since looking one up in the tables of Unicode is slow.
#[derive(Default)]
struct WideMembers(Vec<(u32, char, bool)>);

impl WideMembers {
    /// The length of the wide character that `text` starts with, if it is in the set.
    fn length(&mut self, program: &Program, set: u32, text: &[u8]) -> Option<usize> {
        const KEPT: usize = 1024;
        let (character @ Character::Wide(wide), _) = Character::split(text, Side::Front, true)? else { return None };
        self.0.resize(KEPT, (0, '\0', false));
        let kept = &mut self.0[(wide as usize + set as usize * 97) % KEPT];
        if (kept.0, kept.1) != (set, wide) {
            *kept = (set, wide, program.sets[set as usize].contains(character));
        }
        kept.2.then(|| wide.len_utf8())
    }
}

impl Direct {
    /// `None` for a program that is too long, or has a loop that need not read anything.
    #[cold]
    #[cfg_attr(limpet_static, optimize(size))]
    pub fn new(program: &Program) -> Option<Self> {
        if program.instructions.len() > LONGEST_PROGRAM || program.groups > LONGEST_PROGRAM {
            return None;
        }
        let (mut steps, mut sets) = (Vec::new(), Vec::new());
        for index in 0..program.instructions.len() {
            steps.push(step_for(program, index, &mut sets)?);
        }
        let table = |set: &Bytes| std::array::from_fn(|byte| set[byte / 64] >> (byte % 64) & 1 != 0);
        let (tables, wide) = (sets.iter().map(table).collect(), WideMembers::default());
        let leading_run = match steps[steps.iter().take_while(|step| matches!(step, Step::Save(_))).count()..] {
            _ if program.referenced != 0 => None,
            [Step::One(_) | Step::Byte(_), Step::Run { members, .. }, ..]
            | [Step::Jump(_), _, Step::Run { members, .. }, ..] => Some(members.table),
            _ => None,
        };
        Some(Self { steps, tables, leading_run, wide, stack: Vec::new(), slots: Vec::new(), best: Vec::new() })
    }

    /// Exchanges the slots of the last match for a vector to use next.
    #[inline]
    pub fn swap_slots(&mut self, slots: &mut Vec<usize>) {
        mem::swap(&mut self.best, slots);
    }

    /// Skips what the program's first run reads. If no match starts where that does, none starts within it.
    #[inline]
    pub fn after_leading_run<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        let Some(table) = self.leading_run.map(|table| &self.tables[usize::from(table)]) else { return text };
        &text[text.iter().take_while(|&&byte| table[usize::from(byte)]).count()..]
    }

    /// The longest match that starts where `bounds` do, and lies within them.
    pub fn match_at(
        &mut self,
        program: &Program,
        subject: &[u8],
        bounds: &Range<usize>,
        steps_left: &mut usize,
    ) -> Outcome {
        self.stack.clear();
        self.slots.clear();
        if program.groups > 0 {
            self.slots.resize(2 * (program.groups + 1), UNSET);
        }
        let text = &subject[..bounds.end];
        let (mut step, mut start, mut longest) = (0, bounds.start, None);
        loop {
            let mut position = start;
            let is_match = self.follow(program, subject, text, usize::from(step), &mut position, steps_left);
            if is_match && longest.is_none_or(|longest| position > longest) {
                longest = Some(position);
                if position == text.len() || self.stack.is_empty() {
                    mem::swap(&mut self.best, &mut self.slots);
                    return Outcome::Match(position);
                }
                self.best.clone_from(&self.slots);
            }
            *steps_left = steps_left.saturating_sub(position - start + 4);
            if *steps_left == 0 {
                return Outcome::GaveUp;
            }
            match self.retreat(text, program.decodes) {
                Some(next) => (step, start) = next,
                None => return longest.map_or(Outcome::NoMatch, Outcome::Match),
            }
        }
    }

    /// The step and the position of the next path to try.
    #[inline]
    fn retreat(&mut self, text: &[u8], decodes: bool) -> Option<(u16, usize)> {
        loop {
            match self.stack.pop()? {
                Retreat::Try { step, position } => return Some((step, position)),
                Retreat::Restore { slot, position } => self.slots[usize::from(slot)] = position,
                Retreat::Shorten { step, resume, start, end } => {
                    let table = &self.tables[usize::from(resume)];
                    let is_within_character = |byte: u8| decodes && byte & 0xc0 == 0x80;
                    let resumes = |&byte: &u8| table[usize::from(byte)] && !is_within_character(byte);
                    if let Some(length) = text[start..end].iter().rposition(resumes) {
                        self.stack.push(Retreat::Shorten { step, resume, start, end: start + length });
                        return Some((step, start + length));
                    }
                }
            }
        }
    }

    /// Follows the preferred path as far as it goes, and tells whether that is to the end of the program.
    #[inline(always)]
    fn follow(
        &mut self,
        program: &Program,
        subject: &[u8],
        text: &[u8],
        mut index: usize,
        position: &mut usize,
        steps_left: &mut usize,
    ) -> bool {
        let Self { steps, tables, wide, stack, slots, .. } = self;
        loop {
            let (step, rest) = (&steps[index], &text[*position..]);
            index += 1;
            match *step {
                Step::Byte(byte) if rest.first() == Some(&byte) => *position += 1,
                Step::Byte(_) => return false,
                Step::One(members) => match rest.first() {
                    Some(&byte) if tables[usize::from(members.table)][usize::from(byte)] => *position += 1,
                    Some(0x80..) => match members.wide.and_then(|set| wide.length(program, set, rest)) {
                        Some(length) => *position += length,
                        None => return false,
                    },
                    _ => return false,
                },
                Step::Run { members, resume } => {
                    let (table, mut length) = (&tables[usize::from(members.table)], 0);
                    while let Some(&byte) = rest.get(length) {
                        if table[usize::from(byte)] {
                            length += 1;
                        } else if !byte.is_ascii()
                            && let Some(more) = members.wide.and_then(|set| wide.length(program, set, &rest[length..]))
                        {
                            length += more;
                        } else {
                            break;
                        }
                    }
                    if let Some(resume) = resume {
                        stack.push(Retreat::Shorten {
                            step: index as u16,
                            resume,
                            start: *position,
                            end: *position + length,
                        });
                    }
                    *position += length;
                }
                Step::Look(look) if program.sees(look, subject, *position) => {}
                Step::Look(_) => return false,
                Step::Save(slot) => {
                    let position = mem::replace(&mut slots[usize::from(slot)], *position);
                    if !stack.is_empty() {
                        stack.push(Retreat::Restore { slot, position });
                    }
                }
                Step::BackReference(group) => {
                    let slot = 2 * usize::from(group);
                    let Some(earlier) = text.get(slots[slot]..slots[slot + 1]) else { return false };
                    *steps_left = steps_left.saturating_sub(earlier.len() / 16);
                    let Some(rest) = strip_repeat(program, earlier, rest) else { return false };
                    *position = text.len() - rest.len();
                }
                Step::Fork(_) if stack.len() > DEEPEST_STACK => {
                    *steps_left = 0;
                    return false;
                }
                Step::Fork([preferred, other]) => {
                    let is_open =
                        |way: Way| rest.first().is_none_or(|&byte| tables[usize::from(way.next)][usize::from(byte)]);
                    index = usize::from(other.target);
                    if is_open(preferred) {
                        index = usize::from(preferred.target);
                        if is_open(other) {
                            stack.push(Retreat::Try { step: other.target, position: *position });
                        }
                    }
                }
                Step::Jump(target) => index = usize::from(target),
                Step::Match => return true,
            }
        }
    }
}

fn step_for(program: &Program, index: usize, sets: &mut Vec<Bytes>) -> Option<Step> {
    let instructions = &program.instructions;
    let mut table = |bytes: Bytes| {
        sets.iter().position(|&set| set == bytes).unwrap_or_else(|| {
            sets.push(bytes);
            sets.len() - 1
        }) as u16
    };
    let wide_set = |instruction, reads_wide| match instruction {
        Instruction::Set(set) if reads_wide => Some(set),
        _ => None,
    };
    // What the fork at this index repeats, if that is a single character.
    let repeated = |index: usize| match instructions.get(index)? {
        Instruction::Fork { preferred: -1, other: 1, .. } => read_by(program, instructions[index - 1]),
        _ => None,
    };
    if let Some((bytes, reads_wide)) = repeated(index) {
        let (starts, next) =
            (if reads_wide { union(bytes, LEADING) } else { bytes }, Lookahead::at(program, index + 1).bytes);
        let members = Members { table: table(bytes), wide: wide_set(instructions[index - 1], reads_wide) };
        let overlaps = starts.iter().zip(next).any(|(one, other)| one & other != 0);
        return Some(Step::Run { members, resume: overlaps.then(|| table(next)) });
    }
    Some(match instructions[index] {
        Instruction::Byte(byte) => Step::Byte(byte),
        set @ Instruction::Set(_) => {
            let (bytes, reads_wide) = read_by(program, set)?;
            Step::One(Members { table: table(bytes), wide: wide_set(set, reads_wide) })
        }
        Instruction::Look(look) => Step::Look(look),
        Instruction::Save(slot) => Step::Save(slot as u16),
        Instruction::BackReference(group) => Step::BackReference(group),
        // A run may be empty, so the way around one is not needed.
        Instruction::Fork { preferred: 1, other: 3, .. } if repeated(index + 2).is_some() => {
            Step::Jump(index as u16 + 2)
        }
        Instruction::Fork { preferred, other, .. } => {
            let mut way = |by| {
                let ahead = Lookahead::at(program, offset(index, by));
                let next = table(if ahead.accepts { ANY } else { ahead.bytes });
                (!ahead.forks.contains(&index)).then_some(Way { target: offset(index, by) as u16, next })
            };
            Step::Fork([way(preferred)?, way(other)?])
        }
        Instruction::Jump(by) => Step::Jump(offset(index, by) as u16),
        Instruction::Match => Step::Match,
    })
}
