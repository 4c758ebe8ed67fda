//! Matching patterns without groups, in one pass.
//!
//! The stars cut a pattern into segments of fixed length. Placing each segment as early as it fits leaves the most
//! room for the others, so no choice is ever undone. Everything here works from either side of the subject.

use super::{Extent, Pattern, Token};
use crate::character::{Character, Side};

/// How many bytes the match on one side of `subject` takes.
pub fn measure(pattern: &Pattern, subject: &[u8], side: Side, extent: Extent) -> Option<usize> {
    let (mut segment, mut after_star) = split_at_star(&pattern.tokens, side);
    let mut rest = strip(pattern, segment, subject, side)?;
    while let Some(tokens) = after_star {
        (segment, after_star) = split_at_star(tokens, side);
        rest = match (after_star, extent) {
            (Some(_), _) | (None, Extent::Shortest) => seek(pattern, segment, rest, side)?.1,
            (None, Extent::Longest) => return Some(subject.len() - seek(pattern, segment, rest, side.opposite())?.0),
            (None, Extent::Whole) => return strip(pattern, segment, rest, side.opposite()).map(|_| subject.len()),
        };
    }
    (extent != Extent::Whole || rest.is_empty()).then_some(subject.len() - rest.len())
}

/// How many bytes a pattern of `Shape::Run`, such as `+(c)`, takes on one side of `subject`.
pub fn measure_run(pattern: &Pattern, subject: &[u8], side: Side, extent: Extent) -> Option<usize> {
    let repeated = &pattern.tokens[1];
    let mut rest = strip_token(pattern, repeated, subject, side)?;
    while extent != Extent::Shortest
        && let Some(shorter) = strip_token(pattern, repeated, rest, side)
    {
        rest = shorter;
    }
    (extent != Extent::Whole || rest.is_empty()).then_some(subject.len() - rest.len())
}

/// How many bytes come before the one place where the leftmost match can start.
pub fn distance_to_match(pattern: &Pattern, subject: &[u8]) -> Option<usize> {
    let segment = match &pattern.tokens[..] {
        [Token::Open(_), repeated @ .., _] => repeated,
        tokens => split_at_star(tokens, Side::Front).0,
    };
    Some(seek(pattern, segment, subject, Side::Front)?.0)
}

/// The segment on one side of `tokens`, and what lies beyond its star, if it has one.
#[inline(always)]
fn split_at_star(tokens: &[Token], side: Side) -> (&[Token], Option<&[Token]>) {
    let is_star = |token: &Token| matches!(token, Token::Star);
    let halves = match side {
        Side::Front => tokens.iter().position(is_star).map(|star| (&tokens[..star], Some(&tokens[star + 1..]))),
        Side::Back => tokens.iter().rposition(is_star).map(|star| (&tokens[star + 1..], Some(&tokens[..star]))),
    };
    halves.unwrap_or((tokens, None))
}

/// `text` without the segment, if that stands on the given side of it.
#[inline(always)]
fn strip<'a>(pattern: &Pattern, segment: &[Token], text: &'a [u8], side: Side) -> Option<&'a [u8]> {
    if segment.is_empty() { Some(text) } else { strip_tokens(pattern, segment, text, side) }
}

fn strip_tokens<'a>(pattern: &Pattern, segment: &[Token], text: &'a [u8], side: Side) -> Option<&'a [u8]> {
    match side {
        Side::Front => segment.iter().try_fold(text, |text, token| strip_token(pattern, token, text, Side::Front)),
        Side::Back => segment.iter().try_rfold(text, |text, token| strip_token(pattern, token, text, Side::Back)),
    }
}

#[inline(always)]
fn strip_token<'a>(pattern: &Pattern, token: &Token, text: &'a [u8], side: Side) -> Option<&'a [u8]> {
    match token {
        Token::Literal(range) => strip_literal(&pattern.literals[range.clone()], text, side),
        Token::One(test) => {
            let (character, rest) = Character::split(text, side, pattern.decodes)?;
            test.accepts(character).then_some(rest)
        }
        _ => None,
    }
}

#[inline(always)]
fn strip_literal<'a>(literal: &[u8], text: &'a [u8], side: Side) -> Option<&'a [u8]> {
    let spare = text.len().checked_sub(literal.len())?;
    are_equal(side.opposite().skip(text, spare), literal).then(|| side.skip(text, literal.len()))
}

/// Finds the segment nearest to one side of `text`: how many bytes come before it, and the text beyond it.
fn seek<'a>(pattern: &Pattern, segment: &[Token], text: &'a [u8], side: Side) -> Option<(usize, &'a [u8])> {
    let nearest = if side == Side::Front { segment.split_first() } else { segment.split_last() };
    let Some((nearest, others)) = nearest else { return Some((0, text)) };
    let mut rest = text;
    loop {
        let (after, retry);
        if let Token::Literal(range) = nearest {
            rest = side.skip(rest, distance_to(&pattern.literals[range.clone()], rest, side)?);
            (after, retry) = (Some(side.skip(rest, range.len())), side.skip(rest, 1));
        } else {
            let character;
            (character, retry) = Character::split(rest, side, pattern.decodes)?;
            after = matches!(nearest, Token::One(test) if test.accepts(character)).then_some(retry);
        }
        if let Some(beyond) = after.and_then(|after| strip(pattern, others, after, side)) {
            return Some((text.len() - rest.len(), beyond));
        }
        rest = retry;
    }
}

/// How many bytes lie between one side of `text` and the nearest copy of `literal`.
pub fn distance_to(literal: &[u8], text: &[u8], side: Side) -> Option<usize> {
    let Some(&nearest) = (if side == Side::Front { literal.first() } else { literal.last() }) else { return Some(0) };
    let mut rest = text;
    loop {
        rest = side.skip(rest, distance_to_byte(nearest, rest, side)?);
        if literal.len() == 1 || strip_literal(literal, rest, side).is_some() {
            return Some(text.len() - rest.len());
        }
        rest = side.skip(rest, 1);
    }
}

#[inline(always)]
fn distance_to_byte(byte: u8, text: &[u8], side: Side) -> Option<usize> {
    match side {
        Side::Front => memchr::memchr(byte, text),
        Side::Back => memchr::memrchr(byte, text).map(|position| text.len() - 1 - position),
    }
}

/// `==`, without the call to `memcmp` that would cost more than comparing a short literal.
#[inline(always)]
pub fn are_equal(one: &[u8], other: &[u8]) -> bool {
    const SHORT: usize = 16;
    one.len() == other.len()
        && one.last() == other.last()
        && if one.len() > SHORT { one == other } else { one.iter().zip(other).all(|(one, other)| one == other) }
}
