//! Laying out a program from left to right, as the parts of an expression are met.

use super::syntax::{Dialect, Invalid, Syntax};
use super::{Instruction, Program};
use crate::character::{Character, Class, Fold, fold_wide};
use crate::set::Set;
use regex_automata::util::look::Look;
use std::mem;

/// How many instructions may be copied or moved in all. Nested counts would otherwise fill the memory.
const MOST_COPIES: usize = 1 << 21;

type Result<T = ()> = std::result::Result<T, Invalid>;

pub struct Builder {
    pub program: Program,
    pub fold: Fold,
    dialect: Dialect,
    group: Group,
    outer: Vec<Group>,
    /// Where the instructions start that a `*` would repeat.
    atom: Option<usize>,
    /// How many groups the current expression has opened.
    opened: usize,
    /// A bit for each group that a back-reference may name from here.
    closed: u16,
    copies: usize,
    /// The set that stands for both cases of each ASCII letter, once it is made.
    letters: [Option<u32>; 26],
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

pub fn fork(preferred: i32, other: i32) -> Instruction {
    Instruction::Fork { preferred, other, index: 0 }
}

fn group_bit(number: usize) -> u16 {
    if number <= 9 { 1 << number } else { 0 }
}

impl Builder {
    pub fn new(syntax: Syntax, capacity: usize) -> Self {
        let Syntax { dialect, ignores_case, utf8, line_separator, .. } = syntax;
        let instructions = Vec::with_capacity(capacity);
        Self {
            program: Program { ignores_case, utf8, line_separator, instructions, ..Program::default() },
            fold: if ignores_case { Fold::Upper } else { Fold::None },
            dialect,
            group: Group::default(),
            outer: Vec::new(),
            atom: None,
            opened: 0,
            closed: 0,
            copies: 0,
            letters: [None; 26],
        }
    }

    /// Starts an expression, whose groups are numbered from 1.
    pub fn begin(&mut self) {
        self.group = Group { alternative: self.end(), ..Group::default() };
        (self.atom, self.opened, self.closed, self.copies) = (None, 0, 0, 0);
    }

    /// Ends what [`Self::begin`] started.
    pub fn conclude(&mut self) -> Result {
        if self.is_in_group() { Err(Invalid::OpenGroup) } else { self.join_alternatives() }
    }

    pub fn is_in_group(&self) -> bool {
        !self.outer.is_empty()
    }

    pub fn can_repeat(&self) -> bool {
        self.atom.is_some()
    }

    /// Whether the current alternative reads nothing so far.
    pub fn has_only_anchors(&self) -> bool {
        self.program.instructions[self.group.alternative..]
            .iter()
            .all(|instruction| matches!(instruction, Instruction::Look(_)))
    }

    pub fn back_reference(&mut self, group: u8) -> Result {
        let bit = Some(group_bit(group.into())).filter(|bit| self.closed & bit != 0).ok_or(Invalid::BackReference)?;
        self.program.referenced |= bit;
        self.program.decodes |= self.program.ignores_case;
        self.push_atom(Instruction::BackReference(group));
        Ok(())
    }

    pub fn end(&self) -> usize {
        self.program.instructions.len()
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.program.instructions.push(instruction);
    }

    fn push_atom(&mut self, instruction: Instruction) {
        self.atom = Some(self.end());
        self.push(instruction);
    }

    pub fn literal(&mut self, character: Character) {
        match character {
            Character::Byte(byte) if self.program.ignores_case && byte.is_ascii_alphabetic() => {
                let letter = usize::from(byte.to_ascii_lowercase() - b'a');
                match self.letters[letter] {
                    Some(set) => self.push_atom(Instruction::Set(set)),
                    None => {
                        self.letters[letter] = Some(self.program.sets.len() as u32);
                        self.either_case(character);
                    }
                }
            }
            Character::Byte(byte) => self.push_atom(Instruction::Byte(byte)),
            Character::Wide(wide) if self.program.ignores_case && self.spells_cases() => self.each_case(wide),
            Character::Wide(_) if self.program.ignores_case => self.either_case(character),
            Character::Wide(wide) => {
                self.atom = Some(self.end());
                self.push_bytes(wide);
            }
        }
    }

    fn push_bytes(&mut self, wide: char) {
        wide.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| self.push(Instruction::Byte(byte)));
    }

    /// A choice between bytes suits the faster searches of the utilities, and a set suits the shell's.
    fn spells_cases(&self) -> bool {
        cfg!(feature = "utilities") && self.dialect != Dialect::Extended
    }

    fn each_case(&mut self, letter: char) {
        /// The letters that are not the lower case of their own upper case.
        const VARIANTS: &str = "µǅǈǋǲ\u{345}ςϐϑϕϖϰϱϵẛ\u{1fbe}";
        let upper = fold_wide(letter, Fold::Upper);
        let mut forms = vec![letter];
        for form in [upper, fold_wide(upper, Fold::Lower)].into_iter().chain(VARIANTS.chars()) {
            if fold_wide(form, Fold::Upper) == upper && !forms.contains(&form) {
                forms.push(form);
            }
        }
        self.atom = Some(self.end());
        let mut left: usize = forms.iter().map(|form| form.len_utf8() + 2).sum::<usize>() - 2;
        for &form in &forms[1..] {
            left -= form.len_utf8() + 2;
            self.push(fork(1, form.len_utf8() as i32 + 2));
            self.push_bytes(form);
            self.push(Instruction::Jump(left as i32 + 1));
        }
        self.push_bytes(letter);
    }

    fn either_case(&mut self, letter: Character) {
        let mut set = Set::new(self.fold);
        set.add(letter);
        self.set(set);
    }

    /// What `.` stands for.
    pub fn any(&mut self) {
        let mut set = Set::new(Fold::None);
        self.program.line_separator.inspect(|&separator| set.add(Character::Byte(separator)));
        set.negate();
        self.set(set);
    }

    pub fn class(&mut self, class: Option<Class>, is_negated: bool) {
        let mut set = Set::new(Fold::None);
        if let Some(class) = class {
            set.add_class(class);
        }
        if is_negated {
            set.negate();
        }
        self.set(set);
    }

    pub fn set(&mut self, set: Set) {
        self.program.decodes |= set.may_hold_wide();
        self.push_atom(Instruction::Set(self.program.sets.len() as u32));
        self.program.sets.push(set.finish(self.program.utf8));
    }

    pub fn look(&mut self, look: Look) {
        self.program.decodes |= !matches!(look, Look::Start | Look::End | Look::StartLF | Look::EndLF);
        self.push(Instruction::Look(look));
        self.atom = None;
    }

    pub fn open(&mut self) {
        self.opened += 1;
        self.program.groups = self.program.groups.max(self.opened);
        let (number, start) = (self.opened, self.end());
        let group = Group { number, start, alternative: start + 1, closed_before: self.closed, ..Group::default() };
        self.outer.push(mem::replace(&mut self.group, group));
        self.push(Instruction::Save(2 * number as u32));
        self.atom = None;
    }

    pub fn close(&mut self) -> Result {
        self.join_alternatives()?;
        let group = mem::replace(&mut self.group, self.outer.pop().ok_or(Invalid::CloseGroup)?);
        self.push(Instruction::Save(2 * group.number as u32 + 1));
        self.closed |= group.closed_in_alternatives | group_bit(group.number);
        self.atom = Some(group.start);
        Ok(())
    }

    pub fn bar(&mut self) -> Result {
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
        Ok(())
    }

    fn place_empty(&mut self) -> Result {
        if mem::take(&mut self.group.owes_empty) {
            self.insert_fork(self.group.alternative, 0)?;
        }
        Ok(())
    }

    fn join_alternatives(&mut self) -> Result {
        self.place_empty()?;
        for &exit in &self.group.exits {
            self.program.instructions[exit] = Instruction::Jump((self.end() - exit) as i32);
        }
        Ok(())
    }

    /// Offers a way around the instructions from `start` on, and around `more` that will follow. Gives their count.
    fn insert_fork(&mut self, start: usize, more: usize) -> Result<usize> {
        let length = self.end() - start;
        self.charge(length)?;
        self.program.instructions.insert(start, fork(1, (1 + length + more) as i32));
        Ok(length)
    }

    fn charge(&mut self, copies: usize) -> Result {
        self.copies = self.copies.checked_add(copies).filter(|&total| total <= MOST_COPIES).ok_or(Invalid::TooBig)?;
        Ok(())
    }

    pub fn repeat(&mut self, least: usize, most: Option<usize>) -> Result {
        let start = self.atom.ok_or(Invalid::Repetition)?;
        let body = self.program.instructions.split_off(start);
        let length = body.len() as i32;
        self.charge((body.len() + 1).saturating_mul(most.unwrap_or(least).max(1)))?;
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
        Ok(())
    }

    /// Repeats the anchor that comes last, if one does. Only leaving it out makes a difference.
    pub fn repeat_look(&mut self, least: usize) -> Result {
        if least == 0 && self.end() > self.group.alternative {
            self.insert_fork(self.end() - 1, 0)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Program {
        self.push(Instruction::Match);
        let mut program = self.program;
        program.decodes &= program.utf8;
        for instruction in &mut program.instructions {
            if let Instruction::Fork { index, .. } = instruction {
                *index = program.forks as u32;
                program.forks += 1;
            }
        }
        program
    }
}
