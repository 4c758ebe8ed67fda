//! What `tr` does to each byte, from its options and sets.

use super::set::{Class, Item, Run};
use crate::context::{Result, failure};

pub type Members = [bool; 256];

#[derive(Clone, Copy)]
pub struct Request {
    pub complements: bool,
    pub deletes: bool,
    pub squeezes: bool,
    pub truncates: bool,
}

/// The steps, in their order.
pub struct Plan {
    pub translation: Option<[u8; 256]>,
    pub deleted: Option<Members>,
    pub squeezed: Option<Members>,
}

impl Plan {
    pub fn new(request: Request, first: &[Item], second: Option<&[Item]>) -> Result<Self> {
        let fills = |items: &[Item]| items.iter().filter(|item| matches!(item, Item::Fill(_))).count();
        let mut from = Expansion::of(first, 0)?;
        refuse(fills(first) > 0, "the [c*] repeat construct may not appear in string1")?;
        if request.complements {
            let members = from.members();
            let runs: Vec<_> =
                (0..=u8::MAX).filter(|&byte| !members[usize::from(byte)]).map(|byte| (byte, 1)).collect();
            from = Expansion { length: runs.len() as u64, runs, cases: Vec::new() };
        }
        let deleted = request.deletes.then(|| from.members());
        let Some(second) = second else {
            return Ok(Self { translation: None, deleted, squeezed: request.squeezes.then(|| from.members()) });
        };
        let mut to = Expansion::of(second, from.length.saturating_sub(Expansion::of(second, 0)?.length))?;
        refuse(fills(second) > 1, "only one [c*] repeat construct may appear in string2")?;
        let squeezed = request.squeezes.then(|| to.members());
        if request.deletes {
            refuse(fills(second) > 0, "the [c*] construct may appear in string2 only when translating")?;
            return Ok(Self { translation: None, deleted, squeezed });
        }
        check_classes(request, second, &from, &to)?;
        if from.length > to.length && !request.truncates {
            to.pad(second, from.length)?;
        }
        if request.complements && first.iter().any(|item| matches!(item, Item::Class(_))) {
            let is_uniform = to.runs.first().is_some_and(|first| to.runs.iter().all(|run| run.0 == first.0));
            let message = "when translating with complemented character classes,\n\
                           string2 must map all characters in the domain to one";
            refuse(to.length != from.length || !is_uniform, message)?;
        }
        Ok(Self { translation: Some(pair(&from.runs, &to.runs)), deleted, squeezed })
    }
}

/// The bytes that a set stands for.
struct Expansion {
    runs: Vec<Run>,
    length: u64,
    /// Where each `[:lower:]` and `[:upper:]` starts.
    cases: Vec<u64>,
}

impl Expansion {
    fn of(items: &[Item], fill: u64) -> Result<Self> {
        let mut expansion = Self { runs: Vec::new(), length: 0, cases: Vec::new() };
        for item in items {
            if matches!(item, Item::Class(Class::Lower | Class::Upper)) {
                expansion.cases.push(expansion.length);
            }
            let known = expansion.runs.len();
            item.expand(fill, &mut expansion.runs);
            expansion.length =
                expansion.runs[known..].iter().fold(expansion.length, |sum, run| sum.saturating_add(run.1));
        }
        refuse(expansion.length == u64::MAX, "too many characters in set").map(|()| expansion)
    }

    fn members(&self) -> Members {
        let mut members = [false; 256];
        self.runs.iter().for_each(|run| members[usize::from(run.0)] = true);
        members
    }

    /// Repeats the last byte up to a length.
    fn pad(&mut self, items: &[Item], length: u64) -> Result<()> {
        let last =
            self.runs.last_mut().ok_or_else(|| failure!("when not truncating set1, string2 must be non-empty"))?;
        last.1 += length - std::mem::replace(&mut self.length, length);
        let message = "when translating with string1 longer than string2,\n\
                       the latter string must not end with a character class";
        refuse(matches!(items.last(), Some(Item::Class(_))), message)
    }
}

fn check_classes(request: Request, second: &[Item], from: &Expansion, to: &Expansion) -> Result<()> {
    let has_equivalent = second.iter().any(|item| matches!(item, Item::Equivalent(_)));
    refuse(has_equivalent, "[=c=] expressions may not appear in string2 when translating")?;
    let message = "when translating, the only character classes that may appear in\nstring2 are 'upper' and 'lower'";
    refuse(second.iter().any(|item| matches!(item, Item::Class(Class::Other(_)))), message)?;
    let is_misaligned = to.cases.iter().any(|start| *start <= from.length && !from.cases.contains(start));
    refuse(is_misaligned && !request.complements, "misaligned [:upper:] and/or [:lower:] construct")
}

/// Matches two sets place by place, as far as both go. A byte's last place counts.
fn pair(from: &[Run], to: &[Run]) -> [u8; 256] {
    let mut table = std::array::from_fn(|byte| byte as u8);
    let (mut targets, mut target) = (to.iter(), (0, 0));
    for &(byte, mut count) in from {
        while count > 0 {
            if target.1 == 0 {
                let Some(&next) = targets.next() else { return table };
                target = next;
            }
            table[usize::from(byte)] = target.0;
            let shared = count.min(target.1);
            (count, target.1) = (count - shared, target.1 - shared);
        }
    }
    table
}

fn refuse(is_wrong: bool, message: &str) -> Result<()> {
    if is_wrong { Err(failure!(message)) } else { Ok(()) }
}

/// The input is a byte of options, and one or two sets with a NUL between them.
#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let Some((flags, operands)) = input.split_first() else { return };
    let [complements, deletes, squeezes, truncates] = [1, 2, 4, 8].map(|bit| flags & bit != 0);
    let mut sets = operands.splitn(2, |&byte| byte == 0).map(|set| super::set::parse(set, &mut Vec::new()).ok());
    if let Some(first) = sets.next().flatten() {
        let _ =
            Plan::new(Request { complements, deletes, squeezes, truncates }, &first, sets.next().flatten().as_deref());
    }
}
