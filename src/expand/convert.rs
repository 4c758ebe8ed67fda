//! What the attributes of a variable make of a value: a number, another letter case, or the name of a referent.

use super::Host;
use super::arithmetic::{self, Blame};
use super::assign::{Mode, fail_assignment};
use super::modify::change_case;
use super::place::{self, Key, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Target, Unwind, Value};
use crate::syntax::{LetterCase, Reach};
use sys::Status;
use text::{Text, bytes};

/// Applies the attributes that change what is stored. These may do the appending too.
#[inline]
pub(super) fn convert(
    host: &mut impl Host,
    name: &Name,
    key: Option<&Key>,
    attributes: Attributes,
    value: Value,
    mode: Mode,
) -> Flow<(Value, Mode)> {
    if !attributes.has(Attributes::INTEGER.with(Attributes::NAMEREF).with(Attributes::ANY_CASE)) {
        return Ok((value, mode));
    }
    let before = match key {
        _ if mode == Mode::Replace => None,
        Some(key) => place::element(host, &Target::from(name), key)?,
        None => host.variables.get(name).and_then(|variable| variable.value.text()),
    };
    if attributes.has(Attributes::INTEGER) && !attributes.has(Attributes::NAMEREF) {
        let before = before.map_or(Ok(0), |text| integer(host, Value::Scalar(text)))?;
        return Ok((Value::Integer(before.wrapping_add(integer_for(host, name, value)?)), Mode::Replace));
    }
    let mut text = before.unwrap_or_default();
    let given = value.into_text();
    text.push(&given);
    if attributes.has(Attributes::NAMEREF) {
        let problem = match Target::parse(&text) {
            None => bytes!("`", given, "': not a valid identifier"),
            Some(target)
                if target.name == *name && (mode == Mode::Append || host.variables.ensure(name).is_global()) =>
            {
                return Err(fail_assignment(host, &bytes!(name, ": nameref variable self references not allowed")));
            }
            Some(_) => return Ok((Value::Scalar(in_case(text, attributes)), Mode::Replace)),
        };
        host.builtin_error(&problem);
        return Err(Unwind::Failed(Status::FAILURE));
    }
    Ok((Value::Scalar(in_case(text, attributes)), Mode::Replace))
}

/// What an element would hold after an assignment, which is not made.
pub(super) fn outcome(host: &mut impl Host, name: &Name, key: &Key, value: Text, mode: Mode) -> Flow<Text> {
    let attributes = host.variables.ensure(name).attributes;
    let (value, mode) = convert(host, name, Some(key), attributes, Value::Scalar(value), mode)?;
    let before = if mode == Mode::Append { place::element(host, &Target::from(name), key)? } else { None };
    let mut text = before.unwrap_or_default();
    text.push(&value.into_text());
    Ok(text)
}

/// Ends the scope of the assignments before a command. One that lasts meets the attributes of the variable that it hid.
pub fn end_temporaries(host: &mut impl Host) -> Flow<()> {
    let lasts = |name: &&Name| host.variables.get(name).is_some_and(|variable| variable.is(Attributes::PERSISTENT));
    let lasting: Vec<Name> = host.variables.innermost_names().iter().filter(lasts).cloned().collect();
    let result = lasting.iter().try_for_each(|name| convert_for_outer(host, name));
    host.pop_scope();
    result
}

#[cold]
fn convert_for_outer(host: &mut impl Host, name: &Name) -> Flow<()> {
    let variable = &*host.variables.ensure(name);
    let Some(outer) = variable.and_outer().nth(1).filter(|_| !variable.value.is_array()) else { return Ok(()) };
    let (attributes, value) = (outer.attributes.without(Attributes::NAMEREF), variable.value.clone());
    host.variables.ensure(name).value = convert(host, name, None, attributes, value, Mode::Replace)?.0;
    Ok(())
}

/// An integer variable counts as 0 in its own first value, even under `set -u`.
fn integer_for(host: &mut impl Host, name: &Name, value: Value) -> Flow<i64> {
    if !host.is_on(Opt::Nounset) || !matches!(host.variables.ensure(name).value, Value::Unset) {
        return integer(host, value);
    }
    host.variables.ensure(name).value = Value::Integer(0);
    let number = integer(host, value);
    host.variables.ensure(name).value = Value::Unset;
    number
}

pub fn integer(host: &mut impl Host, value: Value) -> Flow<i64> {
    if let Value::Integer(number) = value {
        return Ok(number);
    }
    let blame = host.builtin_name.map_or(Blame::Nobody, Blame::Command);
    arithmetic::evaluate_text(host, &value.into_text(), blame, Subscripts::Expand)
        .map_err(arithmetic::abort_at_top_level)
}

fn in_case(text: Text, attributes: Attributes) -> Text {
    match attributes.only(Attributes::ANY_CASE) {
        Attributes::UPPERCASE => change_case(&text, LetterCase::Upper, Reach::All, None),
        Attributes::LOWERCASE => change_case(&text, LetterCase::Lower, Reach::All, None),
        Attributes::CAPITALIZED => {
            change_case(&change_case(&text, LetterCase::Lower, Reach::All, None), LetterCase::Upper, Reach::First, None)
        }
        _ => text,
    }
}
