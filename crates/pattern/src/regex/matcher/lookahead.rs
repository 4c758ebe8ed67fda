//! What a program can read next from a given instruction.

use crate::regex::{Instruction, Program, offset};
use regex_automata::util::look::Look;

/// A bit for each byte.
pub type Bytes = [u64; 4];

pub const ANY: Bytes = [u64::MAX; 4];
/// The bytes that start a wide character.
pub const LEADING: Bytes = [0, 0, 0, u64::MAX];

pub fn only(byte: u8) -> Bytes {
    let mut bytes = [0; 4];
    bytes[usize::from(byte / 64)] = 1 << (byte % 64);
    bytes
}

pub fn union(one: Bytes, other: Bytes) -> Bytes {
    [one[0] | other[0], one[1] | other[1], one[2] | other[2], one[3] | other[3]]
}

/// The bytes that a `Byte` or a `Set` takes by themselves, and whether it may take a wide character.
pub fn read_by(program: &Program, instruction: Instruction) -> Option<(Bytes, bool)> {
    match instruction {
        Instruction::Byte(byte) => Some((only(byte), false)),
        Instruction::Set(set) => {
            let set = &program.sets[set as usize];
            Some((set.bytes(), program.decodes && set.may_hold_wide()))
        }
        _ => None,
    }
}

/// What may follow at some point of a program.
#[derive(Default)]
pub struct Lookahead {
    /// Every byte that can come next on a path that reads on, or that ends only if an anchor lets it.
    pub bytes: Bytes,
    /// Whether a path ends whatever comes next.
    pub accepts: bool,
    /// The forks that are reached before anything is read.
    pub forks: Vec<usize>,
}

impl Lookahead {
    pub fn at(program: &Program, start: usize) -> Self {
        let mut ahead = Self::default();
        // Each instruction, and whether an anchor lies on the way to it.
        let (mut pending, mut seen) = (vec![(start, false)], vec![[false; 2]; program.instructions.len()]);
        while let Some((index, is_guarded)) = pending.pop() {
            if std::mem::replace(&mut seen[index][usize::from(is_guarded)], true) {
                continue;
            }
            let instruction = program.instructions[index];
            if let Some((bytes, reads_wide)) = read_by(program, instruction) {
                ahead.bytes = union(ahead.bytes, if reads_wide { union(bytes, LEADING) } else { bytes });
                continue;
            }
            match instruction {
                Instruction::Fork { preferred, other, .. } => {
                    ahead.forks.push(index);
                    pending.push((offset(index, preferred), is_guarded));
                    pending.push((offset(index, other), is_guarded));
                }
                Instruction::Jump(by) => pending.push((offset(index, by), is_guarded)),
                Instruction::Match if is_guarded => ahead.bytes = ANY,
                Instruction::Match => ahead.accepts = true,
                Instruction::Look(Look::End) => {}
                Instruction::Look(_) => pending.push((index + 1, true)),
                Instruction::BackReference(_) => {
                    ahead.bytes = ANY;
                    pending.push((index + 1, true));
                }
                _ => pending.push((index + 1, is_guarded)),
            }
        }
        ahead
    }
}
