//! The shortcut for words whose value takes no more than looking at the state.
//!
//! Nothing here changes or reports anything. So at the first thing that is not plain, be it an unset variable, a
//! command or a mistake, the answer is `None`, and the word goes the general way as if this had never been tried.

use super::Ifs;
use super::sink::MAY_START_WILDCARD;
use crate::arith::{self, Reference, plain_integer};
use crate::name::Name;
use crate::state::{Opt, Shortcut, State, Value};
use crate::syntax::{Arithmetic, Expansion, Extent, Fields, Index, Missing, Operator, Parameter, Part, PatternWord};
use crate::syntax::{Spread, Subscript, Test, Word};
use text::Text;

pub(super) const MOST_OPERANDS: usize = 6;

/// The value of one part, borrowed if it can be.
#[derive(Clone, Copy)]
enum Seen<'a> {
    Whole(&'a Text),
    Slice(&'a [u8]),
    Number(i64),
}

impl Seen<'_> {
    #[inline(always)]
    fn to_text(self) -> Text {
        match self {
            Self::Whole(text) => text.clone(),
            Self::Slice(bytes) => bytes.into(),
            Self::Number(number) => number.into(),
        }
    }

    #[inline(always)]
    fn to_number(self) -> Option<i64> {
        match self {
            Self::Whole(text) => plain_integer(text),
            Self::Slice(bytes) => plain_integer(bytes),
            Self::Number(number) => Some(number),
        }
    }
}

/// The parts of a word, without one pair of double quotes around them all.
#[inline(always)]
pub fn inner_parts(word: &Word) -> &[Part] {
    match &*word.parts {
        [Part::DoubleQuoted(parts)] => parts,
        parts => parts,
    }
}

#[inline(always)]
fn applies(state: &State, word: &Word) -> bool {
    state.takes(Shortcut::ReadOnlyExpansion) && !word.traits.has_tilde
}

/// A word as one string.
#[inline(always)]
pub fn text(state: &State, word: &Word) -> Option<Text> {
    if applies(state, word) { text_of(state, inner_parts(word)) } else { None }
}

/// Some parts of a word as one string, if their values take only reading the state.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
pub fn text_of(state: &State, parts: &[Part]) -> Option<Text> {
    if let [only] = parts {
        return part(state, only).map(Seen::to_text);
    }
    let mut text = Text::EMPTY;
    append(state, parts, &mut text).map(|()| text)
}

#[cfg_attr(limpet_static, optimize(speed))]
fn append(state: &State, parts: &[Part], text: &mut Text) -> Option<()> {
    for each in parts {
        if let Part::DoubleQuoted(inner) = each {
            append(state, inner, text)?;
            continue;
        }
        match part(state, each)? {
            Seen::Whole(more) => text.push(more),
            Seen::Slice(more) => text.push(more),
            Seen::Number(number) => text.push(&Text::from(number)),
        }
    }
    Some(())
}

/// The right side of an assignment, where a number stays one.
#[inline(always)]
pub fn value(state: &State, word: &Word) -> Option<Value> {
    match inner_parts(word) {
        _ if !applies(state, word) => None,
        [only] => part(state, only).map(|seen| match seen {
            Seen::Number(number) => Value::Integer(number),
            _ => Value::Scalar(seen.to_text()),
        }),
        parts => text_of(state, parts).map(Value::Scalar),
    }
}

/// A word that is a plain integer.
#[inline(always)]
pub fn number(state: &State, word: &Word) -> Option<i64> {
    match inner_parts(word) {
        [only] if applies(state, word) => part_number(state, only),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn part_number(state: &State, only: &Part) -> Option<i64> {
    part(state, only)?.to_number()
}

/// Adds the fields of a word.
#[inline(always)]
pub fn fields(state: &State, word: &Word, fields: &mut Vec<Text>) -> Option<()> {
    match (word.traits.fields, &*word.parts) {
        (Fields::Constant, [Part::Literal(text) | Part::Quoted(text)]) => fields.push(text.clone()),
        (Fields::One, _) => fields.push(text(state, word)?),
        _ => return unknown_fields(state, word, fields),
    }
    Some(())
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn unknown_fields(state: &State, word: &Word, fields: &mut Vec<Text>) -> Option<()> {
    if !applies(state, word) || word.traits.has_braces || word.traits.has_wildcards {
        return None;
    }
    if let [Part::DoubleQuoted(inner)] = &*word.parts {
        return quoted_list(state, inner, fields);
    }
    let (text, ifs) = (text_of(state, &word.parts)?, Ifs::of(state));
    match (ifs.find(&text), &*word.parts) {
        _ if MAY_START_WILDCARD.distance(&text) < text.len() && !state.is_on(Opt::Noglob) => return None,
        (None, _) if !text.is_empty() => fields.push(text),
        (_, [Part::Parameter(..)]) => ifs.split_into(&text, fields),
        _ => return None,
    }
    Some(())
}

/// `"$@"` or `"${name[@]}"`
fn quoted_list(state: &State, parts: &[Part], fields: &mut Vec<Text>) -> Option<()> {
    match parts {
        [Part::Parameter(Parameter::Special(b'@'), _)] => fields.extend_from_slice(&state.positionals),
        [Part::Expansion(expansion)] => match &**expansion {
            Expansion {
                parameter: Parameter::Variable(name),
                subscript: Some(Subscript::All(Spread::Separate)),
                is_indirect: false,
                operator: Operator::None,
            } => fields.append(&mut state.variables.get_plain(name)?.value.elements()),
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}

#[inline(always)]
fn part<'a>(state: &'a State, part: &'a Part) -> Option<Seen<'a>> {
    match part {
        Part::Literal(text) | Part::Quoted(text) => Some(Seen::Whole(text)),
        Part::Parameter(name, _) => parameter(state, name),
        Part::Expansion(inner) => expansion(state, inner),
        Part::Arithmetic(expression) => arithmetic(state, expression).map(Seen::Number),
        _ => None,
    }
}

#[inline(always)]
fn parameter<'a>(state: &'a State, parameter: &Parameter) -> Option<Seen<'a>> {
    match parameter {
        Parameter::Variable(name) => match &state.variables.get_plain(name)?.value {
            Value::Scalar(text) => Some(Seen::Whole(text)),
            Value::Integer(number) => Some(Seen::Number(*number)),
            _ => None,
        },
        Parameter::Positional(number) => state.positionals.get((*number as usize).wrapping_sub(1)).map(Seen::Whole),
        Parameter::Special(b'#') => Some(Seen::Number(state.positionals.len() as i64)),
        Parameter::Special(b'?') => Some(Seen::Number(state.status.0.into())),
        Parameter::Special(_) => None,
    }
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn expansion<'a>(state: &'a State, expansion: &'a Expansion) -> Option<Seen<'a>> {
    if expansion.is_indirect || sys::stack::is_exhausted() {
        return None;
    }
    let seen = match (&expansion.parameter, &expansion.subscript) {
        (Parameter::Variable(name), None) if state.variables.get(name).is_none() => None,
        (Parameter::Positional(number), None) if *number as usize > state.positionals.len() => None,
        (name, None) => Some(parameter(state, name)?),
        (Parameter::Variable(name), Some(subscript)) => match (&state.variables.get_plain(name)?.value, subscript) {
            (array, Subscript::One(index)) => element(state, array, index)?.map(Seen::Whole),
            (array, _) if expansion.operator == Operator::Length && array.is_array() && array.count() > 0 => {
                return Some(Seen::Number(array.count() as i64));
            }
            _ => return None,
        },
        _ => return None,
    };
    match (&expansion.operator, seen) {
        (Operator::None, _) => seen,
        (Operator::Test(test, missing, word), _) => {
            let is_empty = matches!(seen, Some(Seen::Whole(text)) if text.is_empty());
            match (test, seen.is_none() || is_empty && *missing == Missing::UnsetOrEmpty) {
                (Test::UseDefault, true) | (Test::UseAlternative, false) => match &*word.parts {
                    [] => Some(Seen::Slice(b"")),
                    [only] if !word.traits.has_tilde => part(state, only),
                    _ => None,
                },
                (Test::UseAlternative, true) => Some(Seen::Slice(b"")),
                (_, is_missing) => seen.filter(|_| !is_missing),
            }
        }
        (operator, Some(Seen::Whole(text))) => operate(state, operator, text),
        _ => None,
    }
}

#[inline(always)]
fn operate<'a>(state: &State, operator: &Operator, text: &'a Text) -> Option<Seen<'a>> {
    let kept = match operator {
        Operator::Length => return Some(Seen::Number(text.char_count() as i64)),
        Operator::RemovePrefix(Extent::Shortest, word) => {
            pattern(state, word)?.shortest_prefix(text).map(|end| &text[end..])
        }
        Operator::RemovePrefix(Extent::Longest, word) => {
            pattern(state, word)?.longest_prefix(text).map(|end| &text[end..])
        }
        Operator::RemoveSuffix(Extent::Shortest, word) => {
            pattern(state, word)?.shortest_suffix(text).map(|start| &text[..start])
        }
        Operator::RemoveSuffix(Extent::Longest, word) => {
            pattern(state, word)?.longest_suffix(text).map(|start| &text[..start])
        }
        Operator::Substring(offset, length) => {
            let count = |expression| usize::try_from(arithmetic(state, expression)?).ok();
            let start = count(offset)?;
            let end = length
                .as_ref()
                .map_or(Some(text.len()), |length| Some(text.char_offset(start.saturating_add(count(length)?))))?;
            Some(&text[text.char_offset(start)..end])
        }
        _ => return None,
    };
    Some(kept.map_or(Seen::Whole(text), Seen::Slice))
}

#[inline(always)]
fn pattern<'a>(state: &State, word: &'a PatternWord) -> Option<&'a pattern::Pattern> {
    word.compiled.get()?.as_deref().filter(|pattern| pattern.options() == state.pattern_options())
}

/// The inner `None` is for an element that is not set.
#[inline(always)]
fn element<'a>(state: &State, array: &'a Value, index: &Index) -> Option<Option<&'a Text>> {
    match array {
        Value::Indexed(array) => {
            Some(array.get(arithmetic(state, index.as_number.get()?).filter(|&index| index >= 0)?))
        }
        Value::Associative(table) => Some(table.get(&text(state, index.as_key.get()?).filter(|key| !key.is_empty())?)),
        _ => None,
    }
}

/// The value of an expression that has been compiled, and assigns nothing.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
pub(super) fn arithmetic(state: &State, expression: &Arithmetic) -> Option<i64> {
    let template = expression.compiled.get()?.as_ref().filter(|template| !template.assigns())?;
    if let [Part::Literal(_)] = *expression.word.parts {
        return template.evaluate(&mut ReadOnlyVariables(state), &[]).ok();
    }
    if sys::stack::is_exhausted() {
        return None;
    }
    let mut operands = [0; MOST_OPERANDS];
    for (operand, each) in
        operands.iter_mut().zip(expression.word.parts.iter().filter(|each| !matches!(each, Part::Literal(_))))
    {
        *operand = part_number(state, each)?;
    }
    if template.accepts(&operands) { template.evaluate(&mut ReadOnlyVariables(state), &operands).ok() } else { None }
}

#[inline(always)]
pub(super) fn variable_number(state: &State, name: &Name) -> Option<i64> {
    match &state.variables.get_plain(name)?.value {
        Value::Integer(number) => Some(*number),
        Value::Scalar(text) => plain_integer(text),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn element_number(state: &State, name: &Name, index: i64) -> Option<i64> {
    match &state.variables.get_plain(name)?.value {
        Value::Indexed(array) if index >= 0 => plain_integer(array.get(index)?),
        _ => None,
    }
}

struct ReadOnlyVariables<'a>(&'a State);

impl arith::Variables for ReadOnlyVariables<'_> {
    type Error = ();
    type Element = i64;

    #[inline(always)]
    fn get(&mut self, name: &Name) -> Result<i64, ()> {
        variable_number(self.0, name).ok_or(())
    }

    fn set(&mut self, _: &Name, _: i64) -> Result<(), ()> {
        Err(())
    }

    #[inline(always)]
    fn locate(&mut self, reference: &Reference, operands: &[i64]) -> Result<i64, ()> {
        reference.compiled().ok_or(())?.evaluate(self, operands)
    }

    #[inline(always)]
    fn get_element(&mut self, name: &Name, index: &i64) -> Result<i64, ()> {
        element_number(self.0, name, *index).ok_or(())
    }

    fn set_element(&mut self, _: &Name, _: i64, _: i64) -> Result<(), ()> {
        Err(())
    }

    fn fail(&mut self, _: &[u8]) {}
}
