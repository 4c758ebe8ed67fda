//! Choosing how to make each search, and building the faster ways once they pay.

use super::Matcher;
use super::dfa::Dfas;
use super::direct::{Direct, Outcome};
use super::filter::Filter;
use super::lockstep;
use crate::character::{Character, Side};
use crate::regex::backtrack::Backtracker;
use crate::regex::{Program, WARM_AFTER};
use memchr::memmem;
use std::ops::Range;

/// How many steps `direct` may take for each byte, and for each search besides.
const STEPS_PER_BYTE: usize = 8;
const STEPS_PER_SEARCH: usize = 256;
/// Once it has taken this many steps more than that, the DFAs are asked first.
const MOST_EXCESS: usize = 1 << 14;

/// How many bytes times forks `backtrack` may be given, since it may have to remember as many.
const MOST_BACKTRACKED: usize = 1 << 20;

/// What a caller needs to know of a match.
pub enum Wanted<'a> {
    Bounds,
    /// The slots from 2 on are filled in, if there are any.
    Groups(&'a mut Vec<usize>),
}

#[derive(Default)]
pub struct Searcher {
    backtracker: Backtracker,
    /// Roughly what the searches have cost while there was no plan.
    effort: usize,
    plan: Option<Box<Plan>>,
    /// The best filter for whole blocks of lines, once a sample has shown which that is.
    line_filter: Option<Option<Box<Filter>>>,
}

struct Plan {
    is_anchored: bool,
    /// Finds where a match may start.
    start: Option<Filter>,
    /// Finds text that each match holds further on.
    inner: Option<Filter>,
    /// Built when first needed.
    direct: Option<Option<Direct>>,
    excess: usize,
    dfas: Dfas,
}

impl Searcher {
    #[inline]
    pub fn sample(&mut self, program: &Program, lines: &[u8], separator: u8) {
        if self.line_filter.is_none() && lines.len() >= WARM_AFTER {
            self.line_filter = Some(Filter::best_for(program, lines, separator).map(Box::new));
        }
    }

    #[inline]
    pub fn line_filter(&self) -> Option<&Filter> {
        self.line_filter.as_ref()?.as_deref()
    }

    pub fn is_match(&mut self, matcher: &Matcher, subject: &[u8], mut from: usize) -> bool {
        if let Some(texts) = &matcher.texts {
            return texts.is_match(&matcher.program, subject, from);
        }
        if let Some(plan) = &mut self.plan
            && matcher.literal.is_none()
        {
            if !matches!(self.line_filter, Some(Some(_))) {
                let Some(start) = plan.first_start(subject, from) else { return false };
                from = start;
            }
            if let Some(answer) = plan.dfas.is_match(&matcher.program, subject, from) {
                return answer;
            }
        } else if self.plan.is_none() && self.warm_up(&matcher.program, subject.len()) {
            return self.is_match(matcher, subject, from);
        }
        self.find(matcher, subject, from, Wanted::Bounds).is_some()
    }

    pub fn find(&mut self, matcher: &Matcher, subject: &[u8], from: usize, wanted: Wanted) -> Option<Range<usize>> {
        let (program, rest) = (&matcher.program, subject.get(from..)?);
        if self.plan.is_none() {
            self.warm_up(program, rest.len());
        }
        if let Some(literal) = &matcher.literal {
            let start = from
                + match (&**literal, self.plan.as_ref().and_then(|plan| plan.start.as_ref())) {
                    (&[byte], _) => memchr::memchr(byte, rest),
                    (_, Some(filter)) => filter.find(rest),
                    (_, None) => memmem::find(rest, literal),
                }?;
            return Some(start..start + literal.len());
        }
        let mut slots = match wanted {
            Wanted::Groups(slots) if program.groups > 0 => Some(slots),
            _ => None,
        };
        let mut bounds = from..subject.len();
        if let Some(plan) = &mut self.plan {
            bounds.start = plan.first_start(subject, from)?;
            match plan.find(program, subject, &mut bounds, slots.as_deref_mut()) {
                Outcome::Match(end) => return Some(bounds.start..end),
                Outcome::NoMatch => return None,
                Outcome::GaveUp => {}
            }
        }
        let in_lockstep;
        let found = if program.referenced == 0 && bounds.len().saturating_mul(program.forks) > MOST_BACKTRACKED {
            in_lockstep = lockstep::search(program, subject, bounds, if slots.is_some() { program.groups } else { 0 })?;
            &in_lockstep
        } else {
            self.backtracker.search(program, subject, bounds)?
        };
        if let Some(slots) = slots {
            found.clone_into(slots);
        }
        Some(found[0]..found[1])
    }

    /// Counts a search of this many bytes, and tells whether that has led to a plan.
    fn warm_up(&mut self, program: &Program, length: usize) -> bool {
        self.effort = self.effort.saturating_add((length + 1).saturating_mul(1 + program.forks / 16));
        if self.effort >= WARM_AFTER {
            self.plan = Some(Plan::new(program));
        }
        self.plan.is_some()
    }
}

impl Plan {
    #[cold]
    #[cfg_attr(limpet_static, optimize(size))]
    fn new(program: &Program) -> Box<Self> {
        let is_anchored = program.is_anchored();
        let (start, inner) = if is_anchored { (None, None) } else { Filter::for_one_subject(program) };
        Box::new(Self { is_anchored, start, inner, direct: None, excess: 0, dfas: Dfas::new(program) })
    }

    #[inline]
    fn first_start(&self, subject: &[u8], from: usize) -> Option<usize> {
        if let Some(inner) = &self.inner {
            inner.find(&subject[from..])?;
        }
        match &self.start {
            Some(filter) => Some(from + filter.find(&subject[from..])?),
            None => (from == 0 || !self.is_anchored).then_some(from),
        }
    }

    /// Narrows `bounds` as far as it can. After a match, they start where that does.
    #[inline]
    fn find(
        &mut self,
        program: &Program,
        subject: &[u8],
        bounds: &mut Range<usize>,
        slots: Option<&mut Vec<usize>>,
    ) -> Outcome {
        let mut outcome = Outcome::GaveUp;
        if self.excess < MOST_EXCESS || !self.dfas.are_usable() {
            outcome = self.find_directly(program, subject, bounds);
        }
        if outcome == Outcome::GaveUp {
            match self.dfas.find(program, subject, bounds.start) {
                Some(None) => return Outcome::NoMatch,
                Some(Some(found)) if slots.is_none() => {
                    *bounds = found;
                    return Outcome::Match(bounds.end);
                }
                Some(Some(found)) => *bounds = found,
                None => {}
            }
            outcome = self.find_directly(program, subject, bounds);
        }
        if let (Outcome::Match(_), Some(slots), Some(Some(direct))) = (outcome, slots, &mut self.direct) {
            direct.swap_slots(slots);
        }
        outcome
    }

    fn find_directly(&mut self, program: &Program, subject: &[u8], bounds: &mut Range<usize>) -> Outcome {
        let Some(direct) = self.direct.get_or_insert_with(|| Direct::new(program)) else { return Outcome::GaveUp };
        let allowance = |bytes: usize| bytes.saturating_mul(STEPS_PER_BYTE).saturating_add(STEPS_PER_SEARCH);
        let (from, allowed) = (bounds.start, allowance(bounds.len()).saturating_mul(4));
        let mut steps_left = allowed;
        let outcome = loop {
            let outcome = direct.match_at(program, subject, bounds, &mut steps_left);
            if outcome != Outcome::NoMatch || self.is_anchored {
                break outcome;
            }
            let text = direct.after_leading_run(&subject[bounds.start..bounds.end]);
            let Some((_, rest)) = Character::split(text, Side::Front, program.decodes) else { break outcome };
            let Some(skipped) = self.start.as_ref().map_or(Some(0), |filter| filter.find(rest)) else { break outcome };
            bounds.start = bounds.end - rest.len() + skipped;
        };
        let reached = if let Outcome::Match(end) = outcome { end } else { bounds.end };
        self.excess = self.excess.saturating_add(allowed - steps_left).saturating_sub(allowance(reached - from));
        outcome
    }
}
