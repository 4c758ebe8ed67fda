//! Assigning to a variable or to one element, with all that its attributes ask for.
//!
//! A refused assignment is `Unwind::Failed`.

use super::Host;
use super::arithmetic::{self, Blame};
use super::modify::change_case;
use super::place::{self, Key, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, State, Target, Unwind, Value};
use crate::syntax::{Index, LetterCase, Reach};
use applets::{Status, Text, bytes};
use std::rc::Rc;

/// `=` or `+=`
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Replace,
    Append,
}

impl Mode {
    #[inline(always)]
    pub fn appending_if(appends: bool) -> Self {
        if appends { Self::Append } else { Self::Replace }
    }
}

/// `name=value`, where the value is no array.
#[inline]
pub fn assign(host: &mut impl Host, name: &Name, value: Value, mode: Mode) -> Flow<()> {
    let state: &mut State = host;
    if mode == Mode::Replace && !state.is_on(Opt::Allexport) {
        let variable = state.variables.ensure(name);
        if variable.attributes == Attributes::NONE && !variable.value.is_array() {
            variable.value = value;
            return Ok(());
        }
    }
    assign_slowly(host, name, value, mode)
}

#[inline(never)]
fn assign_slowly(host: &mut impl Host, name: &Name, value: Value, mode: Mode) -> Flow<()> {
    let target = resolve(host, name)?;
    let key = match &target.subscript {
        Some(subscript) => Some(evaluate_subscript(host, &target.name, subscript, Subscripts::Expand)?),
        None => None,
    };
    store_in(host, &target, key, value, mode)
}

/// `name[index]=value`
pub fn assign_element(host: &mut impl Host, name: &Name, index: &Index, value: Value, mode: Mode) -> Flow<()> {
    check_subscript(host, name, &index.source)?;
    let key = place::key_of_index(host, name, index)?;
    if matches!(&key, Key::Text(key) if key.is_empty()) {
        return Err(bad_subscript(host, name, &index.source));
    }
    assign_key(host, name, key, value, mode)
}

/// An assignment to a name that a builtin was given.
pub fn assign_target(
    host: &mut impl Host,
    target: &Target,
    subscripts: Subscripts,
    value: Value,
    mode: Mode,
) -> Flow<()> {
    let Some(subscript) = &target.subscript else { return assign(host, &target.name, value, mode) };
    let key = evaluate_subscript(host, &target.name, subscript, subscripts)?;
    assign_key(host, &target.name, key, value, mode)
}

fn evaluate_subscript(host: &mut impl Host, name: &Name, subscript: &[u8], subscripts: Subscripts) -> Flow<Key> {
    check_subscript(host, name, subscript)?;
    place::key_of(host, name, subscript, subscripts)
}

fn check_subscript(state: &mut State, name: &Name, subscript: &[u8]) -> Flow<()> {
    let is_bad = subscript.is_empty() || matches!(subscript, b"@" | b"*") && !place::is_associative(state, name);
    if is_bad { Err(bad_subscript(state, name, subscript)) } else { Ok(()) }
}

pub(super) fn assign_key(host: &mut impl Host, name: &Name, key: Key, value: Value, mode: Mode) -> Flow<()> {
    let target = resolve_array(host, name)?;
    store_in(host, &target, Some(key), value, mode)
}

fn resolve(state: &State, name: &Name) -> Flow<Target> {
    state.resolve(name).ok_or(Unwind::Failed(Status::FAILURE))
}

/// The variable that a name leads to, which may not be an element.
pub(super) fn resolve_array(state: &mut State, name: &Name) -> Flow<Target> {
    let target = resolve(state, name)?;
    if let Some(subscript) = &target.subscript {
        return Err(refuse(state, &bytes!("`", target.name, "[", subscript, "]': not a valid identifier")));
    }
    if !target.is_global && state.variables.get(&target.name).is_some_and(|variable| variable.is(Attributes::NAMEREF)) {
        state.warn(&bytes!(target.name, ": removing nameref attribute"));
        state.variables.ensure(&target.name).remove(Attributes::NAMEREF);
    }
    Ok(target)
}

pub(super) fn store_in(host: &mut impl Host, target: &Target, key: Option<Key>, value: Value, mode: Mode) -> Flow<()> {
    let hidden = target.is_global.then(|| host.variables.hide_locals(&target.name));
    let result = store(host, &target.name, key, value, mode);
    hidden.into_iter().for_each(|hidden| host.variables.unhide(hidden));
    result
}

/// Assigns to the visible variable of this very name, even if that is a reference.
pub fn store(host: &mut impl Host, name: &Name, key: Option<Key>, value: Value, mode: Mode) -> Flow<()> {
    let Some(attributes) = writable_attributes(host, name)? else { return Ok(()) };
    let variable = host.variables.ensure(name);
    let key = match (key, &variable.value) {
        (None, Value::Indexed(_)) => Some(Key::Number(0)),
        (None, Value::Associative(_)) => Some(Key::Text("0".into())),
        (None, _) => None,
        (Some(key), _) => {
            variable.make_indexed();
            Some(key.absolute(&variable.value).ok_or_else(|| bad_key(host, name, &key))?)
        }
    };
    let (value, mode) = convert(host, name, key.as_ref(), attributes, value, mode)?;
    let is_exported = host.is_on(Opt::Allexport) && key.is_none();
    let variable = host.variables.ensure(name);
    variable.add(if is_exported { Attributes::EXPORTED } else { Attributes::NONE });
    variable.remove(Attributes::UNASSIGNED);
    write(&mut variable.value, key, value, mode);
    host.variable_changed(name);
    Ok(())
}

/// The attributes of a variable that is about to be assigned; `None` if assignments to it are ignored.
#[inline]
pub(super) fn writable_attributes(state: &mut State, name: &Name) -> Flow<Option<Attributes>> {
    let attributes = state.lookup(name).map_or(Attributes::NONE, |variable| variable.attributes);
    if attributes.has(Attributes::READONLY) {
        return Err(refuse(state, &bytes!(name, ": readonly variable")));
    }
    Ok((!attributes.has(Attributes::UNASSIGNABLE)).then_some(attributes))
}

#[inline]
fn write(whole: &mut Value, key: Option<Key>, value: Value, mode: Mode) {
    let slot = match (whole, key) {
        (Value::Indexed(array), Some(Key::Number(index))) => Rc::make_mut(array).entry(index),
        (Value::Associative(table), Some(Key::Text(key))) => Rc::make_mut(table).entry(&key),
        (Value::Scalar(text), _) if mode == Mode::Append => text,
        (whole, _) => {
            let before = if mode == Mode::Append { whole.text() } else { None };
            *whole = before.map_or(value.clone(), |before| Value::Scalar(bytes!(before, value.into_text()).into()));
            return;
        }
    };
    match mode {
        Mode::Replace => *slot = value.into_text(),
        Mode::Append => slot.push(&value.into_text()),
    }
}

/// Applies the attributes that change what is stored. These may do the appending too.
#[inline]
fn convert(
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
        Some(key) => place::element(host, &Target::from(name), key),
        None => host.variables.get(name).and_then(|variable| variable.value.text()),
    };
    if attributes.has(Attributes::INTEGER) && !attributes.has(Attributes::NAMEREF) {
        let before = before.map_or(Ok(0), |text| integer(host, Value::Scalar(text)))?;
        return Ok((Value::Integer(before.wrapping_add(integer(host, value)?)), Mode::Replace));
    }
    let mut text = before.unwrap_or_default();
    text.push(&value.into_text());
    if attributes.has(Attributes::NAMEREF) && Target::parse(&text).is_none() {
        host.builtin_error(&bytes!("`", text, "': not a valid identifier"));
        return Err(Unwind::Failed(Status::FAILURE));
    }
    Ok((Value::Scalar(in_case(text, attributes)), Mode::Replace))
}

fn integer(host: &mut impl Host, value: Value) -> Flow<i64> {
    if let Value::Integer(number) = value {
        return Ok(number);
    }
    let blame = host.builtin_name.map_or(Blame::Nobody, Blame::Command);
    arithmetic::evaluate_text(host, &value.into_text(), blame, Subscripts::Expand).map_err(arithmetic::abandon_all)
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

#[cold]
fn bad_key(state: &State, name: &Name, key: &Key) -> Unwind {
    match key {
        Key::Number(index) => bad_subscript(state, name, &Text::from(*index)),
        Key::Text(key) => bad_subscript(state, name, key),
    }
}

#[cold]
fn bad_subscript(state: &State, name: &Name, subscript: &[u8]) -> Unwind {
    refuse(state, &bytes!(name, "[", subscript, "]: bad array subscript"))
}

/// Under `set -e` these errors end the shell at once.
#[cold]
pub(super) fn refuse(state: &State, message: &[u8]) -> Unwind {
    match state.abandon(message) {
        Unwind::Abandon => Unwind::Failed(Status::FAILURE),
        exit => exit,
    }
}
