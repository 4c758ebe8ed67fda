//! The regular expressions of the utilities.

use super::backtrack::{Backtracker, UNSET};
use super::build::Builder;
use super::syntax::{Doubt, Extent, Invalid, Syntax};
use super::{Program, parse};
use regex_automata::util::look::Look;
use std::cell::RefCell;
use std::ops::Range;

/// A compiled expression, which finds the leftmost longest match.
pub struct Matcher {
    program: Program,
    doubts: Vec<Doubt>,
    backtracker: RefCell<Backtracker>,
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
        let (mut builder, mut doubts) = (Builder::new(syntax, text.len() + 3), Vec::new());
        let edges = match syntax.extent {
            Extent::Anything => None,
            Extent::Word => Some((Look::WordStartHalfAscii, Look::WordEndHalfAscii)),
            Extent::Whole => Some((Look::Start, Look::End)),
        };
        edges.inspect(|edges| builder.look(edges.0));
        parse::parse(text, syntax, &mut builder, &mut doubts)?;
        edges.inspect(|edges| builder.look(edges.1));
        Ok(Self { program: builder.finish(), doubts, backtracker: RefCell::default() })
    }

    /// How many groups there are, not counting the whole match.
    pub fn groups(&self) -> usize {
        self.program.groups
    }

    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    pub fn is_match(&self, subject: &[u8]) -> bool {
        self.find(subject, 0).is_some()
    }

    /// The first match that starts at `from` or later. Anchors still see what comes before.
    pub fn find(&self, subject: &[u8], from: usize) -> Option<Range<usize>> {
        subject.get(from..)?;
        self.backtracker
            .borrow_mut()
            .search(&self.program, subject, from..subject.len())
            .map(|slots| slots[0]..slots[1])
    }

    /// As [`Self::find`], and also places the groups.
    pub fn captures(&self, subject: &[u8], from: usize, groups: &mut Groups) -> Option<Range<usize>> {
        subject.get(from..)?;
        self.backtracker
            .borrow_mut()
            .search(&self.program, subject, from..subject.len())?
            .clone_into(&mut groups.slots);
        groups.get(0)
    }
}
