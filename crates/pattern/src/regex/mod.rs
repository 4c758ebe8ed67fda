//! POSIX extended regular expressions, as glibc gives them to Bash: the leftmost longest match, with GNU's escapes.
//!
//! An expression is parsed here, so that neither the parser nor the Unicode tables of the `regex` crate are linked.
//! The lazy DFAs of its engine then find the match, and `backtrack` places the groups within it. `backtrack` also
//! does alone what a DFA over bytes cannot (back-references, classes of wide characters) or would not repay building.

mod automata;
mod backtrack;
mod bracket;
mod build;
#[cfg(feature = "utilities")]
pub mod matcher;
mod parse;
#[cfg_attr(not(feature = "utilities"), expect(dead_code, reason = "the shell has one dialect"))]
pub mod syntax;

use super::set::Set;
use automata::Automata;
use backtrack::{Backtracker, UNSET};
use build::Builder;
use regex_automata::util::look::Look;
use std::cell::RefCell;
use std::ops::Range;
use syntax::{Dialect, Syntax};
use text::scan::ByteSet;

/// How many bytes an expression must have searched before building its DFAs pays.
const WARM_AFTER: usize = 2048;

/// A compiled regular expression.
pub struct Regex {
    text: Box<[u8]>,
    program: Program,
    engines: RefCell<Engines>,
}

#[derive(Default)]
struct Engines {
    backtracker: Backtracker,
    /// The inner `None` is an expression too large for them.
    automata: Option<Option<Box<Automata>>>,
    bytes_searched: usize,
}

#[derive(Default)]
struct Program {
    instructions: Vec<Instruction>,
    sets: Vec<Set>,
    /// Not counting group 0, the whole match.
    groups: usize,
    /// A bit for each group that a back-reference names.
    referenced: u16,
    forks: usize,
    ignores_case: bool,
    utf8: bool,
    /// What `Look::StartLF` and `Look::EndLF` look for.
    line_separator: Option<u8>,
    /// Whether it matters where the subject's characters begin and end.
    decodes: bool,
}

/// Each leads to the next, unless it says otherwise. Offsets are relative, so that repeating is copying.
#[derive(Clone, Copy)]
enum Instruction {
    Byte(u8),
    Set(u32),
    Look(Look),
    /// Notes the position in this slot. Group `n` starts at slot `2n` and ends at the next.
    Save(u32),
    BackReference(u8),
    /// Goes both ways. Of two matches of one length, the groups are those of the `preferred` way.
    Fork {
        preferred: i32,
        other: i32,
        index: u32,
    },
    Jump(i32),
    Match,
}

impl Program {
    fn is_anchored(&self) -> bool {
        let first = self.instructions.iter().find(|instruction| !matches!(instruction, Instruction::Save(_)));
        matches!(first, Some(Instruction::Look(Look::Start)))
    }
}

fn offset(from: usize, by: i32) -> usize {
    from.wrapping_add_signed(by as isize)
}

impl Regex {
    /// `None` if the expression is invalid.
    pub fn new(text: &[u8], ignores_case: bool, utf8: bool) -> Option<Self> {
        Self::compile(text, ignores_case, utf8).ok()
    }

    /// [`Self::new`], with the reason for a refusal.
    pub fn compile(text: &[u8], ignores_case: bool, utf8: bool) -> Result<Self, syntax::Invalid> {
        let syntax = Syntax { ignores_case, utf8, ..Syntax::new(Dialect::Extended) };
        let mut builder = Builder::new(syntax, text.len() + 1);
        parse::parse(text, syntax, &mut builder, &mut Vec::new())?;
        Ok(Self { program: builder.finish(), text: text.into(), engines: RefCell::default() })
    }

    pub(super) fn is_compiled_from(&self, text: &[u8], ignores_case: bool, utf8: bool) -> bool {
        self.program.ignores_case == ignores_case && self.program.utf8 == utf8 && *self.text == *text
    }

    /// The place of the match, and then of each group that took part in it.
    pub fn captures(&self, subject: &[u8]) -> Option<Vec<Option<Range<usize>>>> {
        let program = &self.program;
        let engines = &mut *self.engines.borrow_mut();
        let bounds = match engines.automata_for(program, subject).map(|automata| automata.find(subject)) {
            Some(Ok(found)) => Some(found?),
            Some(Err(_)) | None => None,
        };
        if bounds.is_some() && program.groups == 0 {
            return Some(vec![bounds]);
        }
        let slots = engines.backtracker.search(program, subject, bounds.unwrap_or(0..subject.len()))?;
        Some(slots.as_chunks().0.iter().map(|&[start, end]| (end != UNSET).then_some(start..end)).collect())
    }
}

impl Engines {
    fn automata_for(&mut self, program: &Program, subject: &[u8]) -> Option<&mut Automata> {
        if program.referenced != 0 || program.decodes && !subject.is_ascii() {
            return None;
        }
        if self.bytes_searched < WARM_AFTER {
            self.bytes_searched += subject.len() + 1;
        }
        if self.bytes_searched < WARM_AFTER {
            return None;
        }
        self.automata.get_or_insert_with(|| Automata::new(program)).as_deref_mut()
    }
}

/// Appends quoted text to an expression. Inside a bracket expression Bash passes it on as it is.
pub fn push_quoted_regex(regex: &mut Vec<u8>, literal: &[u8]) {
    const SPECIAL: ByteSet = ByteSet::of(b".[\\()*+?{|^$");
    if bracket::is_open(regex) {
        return regex.extend_from_slice(literal);
    }
    for &byte in literal {
        if SPECIAL.contains(byte) {
            regex.push(b'\\');
        }
        regex.push(byte);
    }
}
