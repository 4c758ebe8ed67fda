//! Matching patterns with `extglob` groups, by following every path through the pattern at once.
//!
//! That takes time in proportion to the pattern times the subject. `!(...)` has no such paths, so its inside is run
//! alone from each place where it is reached, and the outer run goes on wherever that one did not match.

use super::{Extent, Group, Pattern, Token};
use crate::character::{Character, Side};
use std::cell::RefCell;
use std::mem;

/// A pattern as seen from one side.
pub struct Automaton {
    states: Vec<State>,
    /// Kept between matches, so that they need not allocate.
    scratch: RefCell<Scratch>,
}

/// Each state leads to the one after it, unless it says otherwise.
#[derive(Clone, Copy)]
enum State {
    Character(Character),
    /// The `Token::One` with this index.
    One(usize),
    Star,
    /// Leads both to the next state and to this one.
    Fork(usize),
    Jump(usize),
    /// The inside follows, up to an `Accept`. The pattern goes on at this state.
    Not(usize),
    Accept,
}

/// A group whose end has not been compiled yet.
struct OpenGroup {
    start: usize,
    alternative: usize,
    /// The jumps at the ends of earlier alternatives.
    exits: Vec<usize>,
}

impl Automaton {
    #[cfg_attr(limpet_static, optimize(size))]
    fn new(pattern: &Pattern, side: Side) -> Self {
        let mut states = Vec::new();
        let mut open = Vec::new();
        // Holds a place for a state whose target is not known yet.
        let reserve = |states: &mut Vec<State>| {
            states.push(State::Jump(states.len() + 1));
            states.len() - 1
        };
        for step in 0..pattern.tokens.len() {
            let index = if side == Side::Front { step } else { pattern.tokens.len() - 1 - step };
            match (&pattern.tokens[index], side) {
                (Token::Literal(range), _) => {
                    let mut literal = &pattern.literals[range.clone()];
                    while let Some((character, rest)) = Character::split(literal, side, pattern.decodes) {
                        states.push(State::Character(character));
                        literal = rest;
                    }
                }
                (Token::One(_), _) => states.push(State::One(index)),
                (Token::Star, _) => states.push(State::Star),
                (Token::Open(_), Side::Front) | (Token::Close(_), Side::Back) => {
                    let (start, alternative) = (reserve(&mut states), reserve(&mut states));
                    open.push(OpenGroup { start, alternative, exits: Vec::new() });
                }
                (Token::Bar, _) => {
                    let Some(group) = open.last_mut() else { continue };
                    group.exits.push(reserve(&mut states));
                    states[group.alternative] = State::Fork(states.len());
                    group.alternative = reserve(&mut states);
                }
                (Token::Open(kind) | Token::Close(kind), _) => {
                    let Some(group) = open.pop() else { continue };
                    group.close(*kind, &mut states);
                }
            }
        }
        states.push(State::Accept);
        Self { scratch: RefCell::new(Scratch { reached: vec![0; states.len()], ..Scratch::default() }), states }
    }
}

impl OpenGroup {
    fn close(self, kind: Group, states: &mut Vec<State>) {
        for exit in self.exits {
            states[exit] = State::Jump(states.len());
        }
        match kind {
            Group::ZeroOrMore | Group::OneOrMore => states.push(State::Fork(self.start + 1)),
            Group::Not => states.push(State::Accept),
            Group::ZeroOrOne | Group::ExactlyOne => {}
        }
        match kind {
            Group::ZeroOrOne | Group::ZeroOrMore => states[self.start] = State::Fork(states.len()),
            Group::Not => states[self.start] = State::Not(states.len()),
            Group::OneOrMore | Group::ExactlyOne => {}
        }
    }
}

/// A set of distances from the side where matching began, in bytes.
#[derive(Clone, Default)]
pub struct Lengths {
    /// The index of the first word: those before it would be empty.
    skipped: usize,
    words: Vec<u64>,
}

impl Lengths {
    pub fn contains(&self, length: usize) -> bool {
        self.word(length / 64) >> (length % 64) & 1 != 0
    }

    fn word(&self, index: usize) -> u64 {
        self.words.get(index.wrapping_sub(self.skipped)).copied().unwrap_or(0)
    }

    /// Adds a length greater than all the others.
    fn push(&mut self, length: usize) {
        if self.words.is_empty() {
            self.skipped = length / 64;
        }
        self.words.resize(length / 64 - self.skipped + 1, 0);
        self.words[length / 64 - self.skipped] |= 1 << (length % 64);
    }

    fn intersect(&mut self, other: &Self) {
        for (word, index) in self.words.iter_mut().zip(self.skipped..) {
            *word &= other.word(index);
        }
        while self.words.pop_if(|word| *word == 0).is_some() {}
    }

    fn last(&self) -> Option<usize> {
        let bit = self.words.last()?.checked_ilog2()? as usize;
        Some((self.skipped + self.words.len() - 1) * 64 + bit)
    }
}

#[derive(Default)]
struct Scratch {
    /// For each state, the step at which it was last reached.
    reached: Vec<u64>,
    steps: u64,
    /// The run of the whole pattern.
    run: Run,
}

/// The progress through the whole pattern, or through the inside of one `!(...)`.
#[derive(Default)]
struct Run {
    /// The `State::Not` whose inside this is, and the position where it was reached.
    origin: (usize, usize),
    position: usize,
    step: u64,
    /// States that are reached at this position, and not looked at yet.
    pending: Vec<usize>,
    /// States that want the next character.
    waiting: Vec<usize>,
    /// For each `!(...)` reached so far: the state after it, and the positions where it cannot end.
    negations: Vec<(usize, Lengths)>,
    accepted: Lengths,
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// The shortest match.
    First,
    /// Every match that touches the side.
    All,
    /// Every match that touches the side, where a dot at the start must be matched literally.
    Hidden,
    /// The far end of every match anywhere.
    Anywhere,
}

struct Matcher<'a> {
    pattern: &'a Pattern,
    states: &'a [State],
    subject: &'a [u8],
    side: Side,
    goal: Goal,
    reached: &'a mut [u64],
    steps: &'a mut u64,
    /// The runs that wait for the one inside them. A list and not recursion, so that any depth is safe.
    outer: Vec<Run>,
    /// The results of nested `!(...)`, by state and then by position. Without them each level would multiply the work.
    known: Vec<Vec<Option<Lengths>>>,
}

pub fn measure(pattern: &Pattern, subject: &[u8], side: Side, extent: Extent) -> Option<usize> {
    let goal = if extent == Extent::Shortest { Goal::First } else { Goal::All };
    let length = with_matches(pattern, subject, side, goal, |lengths| lengths.last())?;
    (extent != Extent::Whole || length == subject.len()).then_some(length)
}

pub fn matches_hidden(pattern: &Pattern, name: &[u8]) -> bool {
    with_matches(pattern, name, Side::Front, Goal::Hidden, |lengths| lengths.contains(name.len()))
}

/// The distance from the end of `subject` to each place where a match starts.
pub fn starts(pattern: &Pattern, subject: &[u8]) -> Lengths {
    with_matches(pattern, subject, Side::Back, Goal::Anywhere, mem::take)
}

fn with_matches<T>(pattern: &Pattern, subject: &[u8], side: Side, goal: Goal, read: impl Fn(&mut Lengths) -> T) -> T {
    let automaton = pattern.automata[side as usize].get_or_init(|| Automaton::new(pattern, side));
    let Scratch { reached, steps, run } = &mut *automaton.scratch.borrow_mut();
    let states = &automaton.states;
    Matcher { pattern, states, subject, side, goal, reached, steps, outer: Vec::new(), known: Vec::new() }.run(run);
    read(&mut run.accepted)
}

impl Matcher<'_> {
    fn run(&mut self, run: &mut Run) {
        run.waiting.clear();
        run.negations.clear();
        run.accepted.words.clear();
        run.pending.push(0);
        self.arrive(run, 0);
        loop {
            while let Some(state) = run.pending.pop() {
                self.reach(run, state);
            }
            if self.advance(run) {
                continue;
            }
            let Some(outer) = self.outer.pop() else { return };
            let inner = mem::replace(run, outer);
            self.negate(run, inner.origin.0, &inner.accepted);
            if !self.outer.is_empty() {
                self.remember(inner);
            }
        }
    }

    fn arrive(&mut self, run: &mut Run, position: usize) {
        *self.steps += 1;
        (run.step, run.position) = (*self.steps, position);
    }

    /// Follows one path from `state` as far as it goes without a character.
    fn reach(&mut self, run: &mut Run, mut state: usize) {
        while mem::replace(&mut self.reached[state], run.step) != run.step {
            match self.states[state] {
                State::One(_) | State::Star | State::Not(_) if self.goal == Goal::Hidden && run.position == 0 => return,
                State::Character(_) | State::One(_) => return run.waiting.push(state),
                State::Not(after) => return self.enter_negation(run, state, after),
                State::Accept => return run.accepted.push(run.position),
                State::Star => run.waiting.push(state),
                State::Fork(target) => run.pending.push(target),
                State::Jump(target) => state = target - 1,
            }
            state += 1;
        }
    }

    /// Moves past one character, unless the run is over.
    fn advance(&mut self, run: &mut Run) -> bool {
        let goal = if self.outer.is_empty() { self.goal } else { Goal::All };
        let rest = self.side.skip(self.subject, run.position);
        let Some((character, rest)) = Character::split(rest, self.side, self.pattern.decodes) else { return false };
        if goal == Goal::First && !run.accepted.words.is_empty() {
            return false;
        }
        self.arrive(run, self.subject.len() - rest.len());
        let suits_wildcards = !(self.pattern.options.pathname && character == Character::Byte(b'/'));
        while let Some(state) = run.waiting.pop() {
            let (passes, next) = match self.states[state] {
                State::Character(wanted) => (character == wanted, state + 1),
                State::One(token) => {
                    let accepts = matches!(&self.pattern.tokens[token], Token::One(test) if test.accepts(character));
                    (suits_wildcards && accepts, state + 1)
                }
                _ => (suits_wildcards, state),
            };
            if passes {
                run.pending.push(next);
            }
        }
        for (after, excluded) in &run.negations {
            if !excluded.contains(run.position) {
                run.pending.push(*after);
            }
        }
        if goal == Goal::Anywhere {
            run.pending.push(0);
        }
        !run.pending.is_empty() || !run.negations.is_empty()
    }

    fn enter_negation(&mut self, run: &mut Run, state: usize, after: usize) {
        let position = run.position;
        if run.negations.iter().any(|(other, excluded)| *other == after && excluded.last() < Some(position)) {
            // From an earlier start it already ends everywhere.
        } else if let Some(Some(inside)) = self.known.get(state).and_then(|results| results.get(position)) {
            self.negate(run, state, inside);
        } else {
            let inner = Run { origin: (state, position), pending: vec![state + 1], ..Run::default() };
            self.outer.push(mem::replace(run, inner));
            self.arrive(run, position);
        }
    }

    /// Lets the `!(...)` at `state` end wherever its inside, started at this position, does not.
    fn negate(&self, run: &mut Run, state: usize, inside: &Lengths) {
        let State::Not(after) = self.states[state] else { return };
        match run.negations.iter_mut().find(|(other, _)| *other == after) {
            Some((_, excluded)) => excluded.intersect(inside),
            None => run.negations.push((after, inside.clone())),
        }
        if !inside.contains(run.position) {
            run.pending.push(after);
        }
    }

    fn remember(&mut self, run: Run) {
        let (state, position) = run.origin;
        self.known.resize_with(self.states.len(), Vec::new);
        let results = &mut self.known[state];
        if results.len() <= position {
            results.resize(position + 1, None);
        }
        results[position] = Some(run.accepted);
    }
}
