//! The regular expressions of the utilities.
//!
//! Compiling only parses, and the first few searches are made by `backtrack`, so that one short line costs little. Once
//! an expression has seen enough text it gets the faster ways, each of which leaves to the next what it cannot do:
//!
//! 1. `filter` skips to where a match may be, by the bytes that each must hold.
//! 2. `direct` tries the paths from there without remembering any, for as long as that stays cheap.
//! 3. `dfa` finds a match in time that is in proportion to the text, but places no groups.
//! 4. `backtrack` does everything, and `lockstep` takes its place where it would need much memory.
//!
//! Whether a line holds any of very many plain texts is a question apart, which `texts` answers.

mod choice;
mod dfa;
mod direct;
mod filter;
mod lockstep;
mod lookahead;
mod search;
#[cfg(test)]
mod tests;
mod texts;
mod wide;

use super::backtrack::UNSET;
use super::build::Builder;
use super::syntax::{Doubt, Extent, Invalid, Syntax};
use super::{Instruction, Program};
use memchr::{memchr, memrchr};
use regex_automata::util::look::Look;
use search::{Searcher, Wanted};
use std::cell::RefCell;
use std::ops::Range;
use texts::Texts;

/// A compiled expression, which finds the leftmost longest match.
pub struct Matcher {
    program: Program,
    /// The only text that matches, if the expression is no more than that.
    literal: Option<Vec<u8>>,
    texts: Option<Box<Texts>>,
    doubts: Vec<Doubt>,
    searcher: RefCell<Searcher>,
}

/// The places of a match and its groups. One that is used again allocates nothing.
#[derive(Default)]
pub struct Groups {
    slots: Vec<usize>,
}

impl Groups {
    /// Group 0 is the whole match. `None` for a group that took no part, or that does not exist.
    #[inline]
    pub fn get(&self, group: usize) -> Option<Range<usize>> {
        let &[start, end] = self.slots.as_chunks().0.get(group)?;
        (end != UNSET).then_some(start..end)
    }
}

impl Matcher {
    pub fn new(text: &[u8], syntax: Syntax) -> Result<Self, Invalid> {
        Self::any_of(&[text], syntax)
    }

    /// Matches what any of the expressions does. Each numbers its groups from 1.
    #[cfg_attr(limpet_static, optimize(size))]
    pub fn any_of(expressions: &[&[u8]], syntax: Syntax) -> Result<Self, Invalid> {
        let capacity = expressions.first().map_or(0, |first| first.len()) + 4;
        let (mut builder, mut doubts) = (Builder::new(syntax, capacity), Vec::new());
        let edges = match syntax.extent {
            Extent::Anything => None,
            Extent::Word => Some((Look::WordStartHalfAscii, Look::WordEndHalfAscii)),
            Extent::Whole => Some((Look::Start, Look::End)),
        };
        edges.inspect(|edges| builder.look(edges.0));
        choice::lay_out(expressions, syntax, &mut builder, &mut doubts)?;
        edges.inspect(|edges| builder.look(edges.1));
        let program = builder.finish();
        let are_plain =
            expressions.len() > 1 && expressions.iter().all(|expression| choice::is_plain(expression, syntax));
        let texts = are_plain.then(|| Texts::new(expressions, syntax, edges)).flatten().map(Box::new);
        Ok(Self { literal: literal_of(&program), texts, program, doubts, searcher: RefCell::default() })
    }

    /// How many groups there are, not counting the whole match.
    pub fn groups(&self) -> usize {
        self.program.groups
    }

    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// The one text that matches, if the expression is plain text and not empty.
    #[inline]
    pub fn literal(&self) -> Option<&[u8]> {
        self.literal.as_deref()
    }

    pub fn is_match(&self, subject: &[u8]) -> bool {
        self.searcher.borrow_mut().is_match(self, subject, 0)
    }

    /// The first match that starts at `from` or later. Anchors still see what comes before.
    #[inline]
    pub fn find(&self, subject: &[u8], from: usize) -> Option<Range<usize>> {
        self.searcher.borrow_mut().find(self, subject, from, Wanted::Bounds)
    }

    /// As [`Self::find`], and also places the groups.
    pub fn captures(&self, subject: &[u8], from: usize, groups: &mut Groups) -> Option<Range<usize>> {
        let found = self.searcher.borrow_mut().find(self, subject, from, Wanted::Groups(&mut groups.slots))?;
        groups.slots.resize(2 * (self.program.groups + 1), UNSET);
        (groups.slots[0], groups.slots[1]) = (found.start, found.end);
        Some(found)
    }

    /// The first line that holds a match, without its separator, which the last line may lack.
    pub fn find_line(&self, lines: &[u8], separator: u8) -> Option<Range<usize>> {
        let searcher = &mut *self.searcher.borrow_mut();
        searcher.sample(&self.program, lines, separator);
        let mut start = 0;
        while start < lines.len() {
            let (mut hit, mut from, mut is_certain) = (start, start, false);
            if let Some(filter) = searcher.line_filter() {
                hit += filter.find(&lines[start..])?;
                start += memrchr(separator, &lines[start..hit]).map_or(0, |end| end + 1);
                from = if filter.is_at_start { hit } else { start };
                is_certain = self.literal.is_some();
            }
            let end = memchr(separator, &lines[hit..]).map_or(lines.len(), |length| hit + length);
            is_certain &= self.literal.as_ref().is_some_and(|literal| hit + literal.len() <= end);
            if is_certain || searcher.is_match(self, &lines[start..end], from - start) {
                return Some(start..end);
            }
            start = end + 1;
        }
        None
    }
}

fn literal_of(program: &Program) -> Option<Vec<u8>> {
    let (_, body) = program.instructions.split_last()?;
    let byte = |instruction: &Instruction| if let Instruction::Byte(byte) = *instruction { Some(byte) } else { None };
    let is_literal = !body.is_empty() && body.iter().all(|instruction| byte(instruction).is_some());
    is_literal.then(|| body.iter().filter_map(byte).collect())
}
