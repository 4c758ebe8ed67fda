//! Following all the paths of a program together, a byte at a time.
//!
//! It finds what `backtrack` does, more slowly, but in memory that does not grow with the subject. It cannot do
//! back-references, since of two paths that reach one instruction at one position it keeps only the preferred.

use crate::character::{Character, Side};
use crate::regex::backtrack::UNSET;
use crate::regex::{Instruction, Program, offset};
use std::mem;
use std::ops::Range;

/// A path is a row of numbers: its next instruction, the position that it has read up to, and then its slots.
const INSTRUCTION: usize = 0;
const POSITION: usize = 1;
const SLOTS: usize = 2;

enum Task {
    Visit(usize),
    Restore { slot: usize, position: usize },
}

struct Lockstep<'a> {
    program: &'a Program,
    subject: &'a [u8],
    end: usize,
    /// The rows of the paths that have read beyond the current position, the preferred first.
    paths: Vec<usize>,
    /// For each instruction, the position at which it was last reached.
    reached_at: Vec<usize>,
    tasks: Vec<Task>,
    /// The slots of the best match so far.
    best: Vec<usize>,
}

/// Finds the first match within `bounds`, and gives its slots, which are those of no more than `groups` groups.
#[cold]
pub fn search(program: &Program, subject: &[u8], bounds: Range<usize>, groups: usize) -> Option<Vec<usize>> {
    let (reached_at, width) = (vec![UNSET; program.instructions.len()], SLOTS + 2 * (groups + 1));
    let mut lockstep = Lockstep {
        program,
        subject,
        end: bounds.end,
        paths: Vec::new(),
        reached_at,
        tasks: Vec::new(),
        best: Vec::new(),
    };
    let mut rows = Vec::new();
    let mut next_start = bounds.start;
    for position in bounds.start..=bounds.end {
        mem::swap(&mut rows, &mut lockstep.paths);
        lockstep.paths.clear();
        if position == next_start && lockstep.best.is_empty() {
            rows.extend_from_slice(&[0, position, position]);
            rows.resize(rows.len() + width - SLOTS - 1, UNSET);
            if let Some((_, rest)) = Character::split(&subject[position..], Side::Front, program.decodes) {
                next_start = subject.len() - rest.len();
            }
        } else if rows.is_empty() && !lockstep.best.is_empty() {
            break;
        }
        for row in rows.chunks_exact_mut(width) {
            if lockstep.best.first().is_some_and(|&start| start < row[SLOTS]) {
                break;
            }
            if row[POSITION] == position { lockstep.follow(row) } else { lockstep.paths.extend_from_slice(row) }
        }
    }
    Some(lockstep.best).filter(|best| !best.is_empty())
}

impl Lockstep<'_> {
    /// Takes a path along each of its ways, until that has read one character.
    fn follow(&mut self, row: &mut [usize]) {
        let (program, position) = (self.program, row[POSITION]);
        let rest = &self.subject[position..self.end];
        self.tasks.push(Task::Visit(row[INSTRUCTION]));
        while let Some(task) = self.tasks.pop() {
            let index = match task {
                Task::Visit(index) if mem::replace(&mut self.reached_at[index], position) != position => index,
                Task::Visit(_) => continue,
                Task::Restore { slot, position } => {
                    row[slot] = position;
                    continue;
                }
            };
            let mut read_to = None;
            match program.instructions[index] {
                Instruction::Byte(byte) => read_to = (rest.first() == Some(&byte)).then_some(position + 1),
                Instruction::Set(set) => {
                    let next = Character::split(rest, Side::Front, program.decodes);
                    read_to = next
                        .filter(|next| program.sets[set as usize].contains(next.0))
                        .map(|next| self.end - next.1.len());
                }
                Instruction::Look(look) if program.sees(look, self.subject, position) => {
                    self.tasks.push(Task::Visit(index + 1))
                }
                Instruction::Look(_) | Instruction::BackReference(_) => {}
                Instruction::Save(slot) => {
                    let slot = SLOTS + slot as usize;
                    if let Some(saved) = row.get_mut(slot) {
                        self.tasks.push(Task::Restore { slot, position: mem::replace(saved, position) });
                    }
                    self.tasks.push(Task::Visit(index + 1));
                }
                Instruction::Fork { preferred, other, .. } => {
                    self.tasks.push(Task::Visit(offset(index, other)));
                    self.tasks.push(Task::Visit(offset(index, preferred)));
                }
                Instruction::Jump(by) => self.tasks.push(Task::Visit(offset(index, by))),
                // No path is left that starts later than the best, so this match starts earlier or is longer.
                Instruction::Match => {
                    row[SLOTS..].clone_into(&mut self.best);
                    self.best[1] = position;
                }
            }
            if let Some(read_to) = read_to {
                self.paths.extend_from_slice(&[index + 1, read_to]);
                self.paths.extend_from_slice(&row[SLOTS..]);
            }
        }
    }
}
