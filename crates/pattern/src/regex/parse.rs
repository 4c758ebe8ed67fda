//! From the text of a regular expression to its program, accepting and refusing what glibc does.

use super::{Instruction, Program, bracket};
use crate::character::{Character, Class, Fold, Side};
use crate::set::Set;
use regex_automata::util::look::Look;
use std::mem;

/// POSIX's `RE_DUP_MAX`.
const MOST_REPEATS: usize = 32767;
/// How many instructions may be copied or moved in all. Nested counts would otherwise fill the memory.
const MOST_COPIES: usize = 1 << 21;

pub fn parse(text: &[u8], ignores_case: bool, utf8: bool) -> Option<Program> {
    let mut parser = Parser {
        rest: text,
        program: Program { ignores_case, utf8, instructions: Vec::with_capacity(text.len() + 1), ..Program::default() },
        fold: if ignores_case { Fold::Upper } else { Fold::None },
        group: Group::default(),
        outer: Vec::new(),
        atom: None,
        closed: 0,
        copies: 0,
    };
    while !parser.rest.is_empty() {
        parser.token()?;
    }
    parser.finish()
}

struct Parser<'a> {
    rest: &'a [u8],
    program: Program,
    fold: Fold,
    group: Group,
    outer: Vec<Group>,
    /// Where the instructions start that a `*` would repeat.
    atom: Option<usize>,
    /// A bit for each group that a back-reference may name from here.
    closed: u16,
    copies: usize,
}

/// An open group, or the whole expression.
#[derive(Default)]
struct Group {
    number: usize,
    start: usize,
    /// Where the current alternative starts.
    alternative: usize,
    /// The jumps at the ends of earlier alternatives.
    exits: Vec<usize>,
    /// Whether the first alternative was empty, and has yet to be placed. glibc tries it after the second.
    owes_empty: bool,
    closed_before: u16,
    closed_in_alternatives: u16,
}

fn fork(preferred: i32, other: i32) -> Instruction {
    Instruction::Fork { preferred, other, index: 0 }
}

fn group_bit(number: usize) -> u16 {
    if number <= 9 { 1 << number } else { 0 }
}

impl Parser<'_> {
    fn token(&mut self) -> Option<()> {
        let before = self.rest;
        match self.rest.split_off_first()? {
            b'(' => self.open(),
            b')' if !self.outer.is_empty() => self.close()?,
            b'|' => self.bar()?,
            b'*' => self.repeat(0, None)?,
            b'+' => self.repeat(1, None)?,
            b'?' => self.repeat(0, Some(1))?,
            b'{' => self.interval()?,
            b'^' => self.look(Look::Start),
            b'$' => self.look(Look::End),
            b'.' => self.class(None, true),
            b'[' => {
                let set = bracket::parse(&mut self.rest, self.fold, self.program.utf8)?;
                self.set(set);
            }
            b'\\' => self.escape()?,
            _ => self.literal(before)?,
        }
        Some(())
    }

    fn escape(&mut self) -> Option<()> {
        let before = self.rest;
        match *self.rest.split_off_first()? {
            letter @ (b'w' | b'W') => self.class(Some(Class::Word), letter == b'W'),
            letter @ (b's' | b'S') => self.class(Some(Class::Space), letter == b'S'),
            b'b' => self.look(Look::WordAscii),
            b'B' => self.look(Look::WordAsciiNegate),
            b'<' => self.look(Look::WordStartAscii),
            b'>' => self.look(Look::WordEndAscii),
            b'`' => self.look(Look::Start),
            b'\'' => self.look(Look::End),
            digit @ b'1'..=b'9' => {
                let bit = Some(group_bit(usize::from(digit - b'0'))).filter(|bit| self.closed & bit != 0)?;
                self.program.referenced |= bit;
                self.program.decodes |= self.program.ignores_case;
                self.push_atom(Instruction::BackReference(digit - b'0'));
            }
            _ => self.literal(before)?,
        }
        Some(())
    }

    fn end(&self) -> usize {
        self.program.instructions.len()
    }

    fn push(&mut self, instruction: Instruction) {
        self.program.instructions.push(instruction);
    }

    fn push_atom(&mut self, instruction: Instruction) {
        self.atom = Some(self.end());
        self.push(instruction);
    }

    /// Takes the character that `text` starts with.
    fn literal(&mut self, text: &[u8]) -> Option<()> {
        let (character, rest) = Character::split(text, Side::Front, self.program.utf8)?;
        let bytes = &text[..text.len() - rest.len()];
        self.rest = &self.rest[bytes.len() - 1..];
        if self.program.ignores_case && character.may_have_case() {
            let mut set = Set::new(self.fold);
            set.add(character);
            self.set(set);
        } else {
            self.atom = Some(self.end());
            bytes.iter().for_each(|&byte| self.push(Instruction::Byte(byte)));
        }
        Some(())
    }

    fn class(&mut self, class: Option<Class>, is_negated: bool) {
        let mut set = Set::new(Fold::None);
        if let Some(class) = class {
            set.add_class(class);
        }
        if is_negated {
            set.negate();
        }
        self.set(set);
    }

    fn set(&mut self, set: Set) {
        self.program.decodes |= set.may_hold_wide();
        self.push_atom(Instruction::Set(self.program.sets.len() as u32));
        self.program.sets.push(set.finish(self.program.utf8));
    }

    fn look(&mut self, look: Look) {
        self.program.decodes |= !matches!(look, Look::Start | Look::End);
        self.push(Instruction::Look(look));
        self.atom = None;
    }

    fn open(&mut self) {
        self.program.groups += 1;
        let (number, start) = (self.program.groups, self.end());
        let group = Group { number, start, alternative: start + 1, closed_before: self.closed, ..Group::default() };
        self.outer.push(mem::replace(&mut self.group, group));
        self.push(Instruction::Save(2 * number as u32));
        self.atom = None;
    }

    fn close(&mut self) -> Option<()> {
        self.join_alternatives()?;
        let group = mem::replace(&mut self.group, self.outer.pop()?);
        self.push(Instruction::Save(2 * group.number as u32 + 1));
        self.closed |= group.closed_in_alternatives | group_bit(group.number);
        self.atom = Some(group.start);
        Some(())
    }

    fn bar(&mut self) -> Option<()> {
        self.group.closed_in_alternatives |= mem::replace(&mut self.closed, self.group.closed_before);
        if self.group.alternative == self.end() && self.group.exits.is_empty() && !self.group.owes_empty {
            self.group.owes_empty = true;
        } else {
            self.place_empty()?;
            let length = self.insert_fork(self.group.alternative, 1)?;
            self.group.exits.push(self.group.alternative + 1 + length);
            self.push(Instruction::Jump(0));
            self.group.alternative = self.end();
        }
        self.atom = None;
        Some(())
    }

    fn place_empty(&mut self) -> Option<()> {
        if mem::take(&mut self.group.owes_empty) {
            self.insert_fork(self.group.alternative, 0)?;
        }
        Some(())
    }

    fn join_alternatives(&mut self) -> Option<()> {
        self.place_empty()?;
        for &exit in &self.group.exits {
            self.program.instructions[exit] = Instruction::Jump((self.end() - exit) as i32);
        }
        Some(())
    }

    /// Offers a way around the instructions from `start` on, and around `more` that will follow. Gives their count.
    fn insert_fork(&mut self, start: usize, more: usize) -> Option<usize> {
        let length = self.end() - start;
        self.charge(length)?;
        self.program.instructions.insert(start, fork(1, (1 + length + more) as i32));
        Some(length)
    }

    fn charge(&mut self, copies: usize) -> Option<()> {
        self.copies = self.copies.checked_add(copies).filter(|&total| total <= MOST_COPIES)?;
        Some(())
    }

    fn interval(&mut self) -> Option<()> {
        let least = self.count();
        let (least, most) = match self.rest {
            [b',', rest @ ..] => {
                self.rest = rest;
                (least.unwrap_or(0), self.count())
            }
            _ => (least?, least),
        };
        self.rest = self.rest.strip_prefix(b"}")?;
        (least..=MOST_REPEATS).contains(&most.unwrap_or(least)).then(|| self.repeat(least, most))?
    }

    fn count(&mut self) -> Option<usize> {
        let mut count = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            count = Some((count.unwrap_or(0) * 10 + usize::from(digit - b'0')).min(MOST_REPEATS + 1));
            self.rest = rest;
        }
        count
    }

    fn repeat(&mut self, least: usize, most: Option<usize>) -> Option<()> {
        let start = self.atom?;
        let body = self.program.instructions.split_off(start);
        let length = body.len() as i32;
        self.charge((body.len() + 1).checked_mul(most.unwrap_or(least).max(1))?)?;
        let instructions = &mut self.program.instructions;
        (0..least).for_each(|_| instructions.extend_from_slice(&body));
        match most.map(|most| (most - least) as i32) {
            None => {
                if least == 0 {
                    instructions.push(fork(1, length + 2));
                    instructions.extend_from_slice(&body);
                }
                instructions.push(fork(-length, 1));
            }
            // `(x(x)?)?`, which gives up at the first copy that fails.
            Some(optional) if length == 1 => {
                (1..=optional).rev().for_each(|left| instructions.extend_from_slice(&[fork(1, 2 * left), body[0]]));
            }
            // `((x)?x)?`, which prefers many short copies to a few long ones, as glibc does.
            Some(optional) => {
                (1..=optional).rev().for_each(|left| instructions.push(fork(1, left * (length + 1))));
                (0..optional).for_each(|_| instructions.extend_from_slice(&body));
            }
        }
        Some(())
    }

    fn finish(mut self) -> Option<Program> {
        self.outer.is_empty().then(|| self.join_alternatives())??;
        self.push(Instruction::Match);
        let mut program = self.program;
        program.decodes &= program.utf8;
        for instruction in &mut program.instructions {
            if let Instruction::Fork { index, .. } = instruction {
                *index = program.forks as u32;
                program.forks += 1;
            }
        }
        Some(program)
    }
}
