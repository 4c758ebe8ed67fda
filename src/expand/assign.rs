//! Assigning to a variable or to one element, with all that its attributes ask for.
//!
//! A refused assignment is `Unwind::Failed`.

use super::Host;
use super::convert::convert;
use super::place::{self, Key, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, ScopeKind, State, Target, Unwind, Value, Variable, past_locals};
use crate::syntax::Index;
use std::rc::Rc;
use sys::Status;
use text::{Text, bytes};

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
#[cfg_attr(limpet_static, optimize(speed))]
pub fn assign(host: &mut impl Host, name: &Name, value: Value, mode: Mode) -> Flow<()> {
    match (plain_value(host, name), mode) {
        (Some(held @ (Value::Unset | Value::Integer(_) | Value::Scalar(_))), Mode::Replace) => *held = value,
        (Some(Value::Scalar(held)), Mode::Append) => held.push(&value.into_text()),
        _ => return assign_slowly(host, name, value, mode),
    }
    Ok(())
}

/// Assigns the result of arithmetic, which suits an integer variable as it is.
#[inline(always)]
pub fn assign_integer(host: &mut impl Host, name: &Name, number: i64) -> Flow<()> {
    let state: &mut State = host;
    let is_plain = !state.is_on(Opt::Allexport);
    match state.variables.get_mut(name) {
        Some(Variable { value: Value::Integer(held), attributes: Attributes::NONE | Attributes::INTEGER, .. })
            if is_plain =>
        {
            *held = number
        }
        _ => return assign_new_integer(host, name, number),
    }
    Ok(())
}

#[inline(never)]
fn assign_new_integer(host: &mut impl Host, name: &Name, number: i64) -> Flow<()> {
    assign(host, name, Value::Integer(number), Mode::Replace)
}

/// The value of a variable that nothing but its value is special about.
#[inline(always)]
pub fn plain_value<'a>(state: &'a mut State, name: &Name) -> Option<&'a mut Value> {
    let is_plain = !state.is_on(Opt::Allexport);
    let variable = state.variables.ensure(name);
    (is_plain && variable.attributes == Attributes::NONE).then_some(&mut variable.value)
}

#[inline(never)]
fn assign_slowly(host: &mut impl Host, name: &Name, value: Value, mode: Mode) -> Flow<()> {
    // `_` is where scripts put what they do not want, and all there is to it is its text.
    let is_discard = name == host.name_of(crate::state::Known::Underscore) && mode == Mode::Replace;
    if is_discard && host.variables.get(name).is_some_and(|variable| variable.attributes == Attributes::DYNAMIC) {
        host.last_argument = value.into_text();
        return Ok(());
    }
    let mut target = resolve(host, name)?;
    // The array of an element may be a reference in its turn, which only a local reference follows to assign.
    if target.subscript.is_some() && target.name != *name && !host.variables.ensure(name).is_global() {
        target = host.resolve_fully(name).unwrap_or(target);
    }
    let key = match &target.subscript {
        Some(subscript) if matches!(&**subscript, b"@" | b"*") => {
            return Err(bad_subscript(host, &target.name, subscript));
        }
        Some(subscript) => Some(evaluate_subscript(host, &target.name, subscript, Subscripts::Expand)?),
        None => None,
    };
    // A local reference assigns to the variable that its own function sees, though it reads the innermost one.
    let reference = (key.is_none() && target.name != *name).then(|| host.last_reference(name));
    let Some(hidden) = reference.and_then(|reference| host.variables.hide_inside(&reference, &target.name)) else {
        return store_in(host, &target, key, value, mode);
    };
    let result = store_in(host, &target, key, value, mode);
    host.variables.unhide(hidden);
    host.variable_uncovered(&target.name);
    result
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

#[cfg_attr(limpet_static, optimize(speed))]
fn check_subscript(state: &mut State, name: &Name, subscript: &[u8]) -> Flow<()> {
    let is_bad = subscript.is_empty() || matches!(subscript, b"@" | b"*") && !place::is_associative(state, name);
    if is_bad { Err(bad_subscript(state, name, subscript)) } else { Ok(()) }
}

#[cfg_attr(limpet_static, optimize(speed))]
pub(super) fn assign_key(host: &mut impl Host, name: &Name, key: Key, value: Value, mode: Mode) -> Flow<()> {
    if let Some(Variable { value: whole, attributes: Attributes::NONE, .. }) = host.variables.get_mut(name)
        && matches!((&*whole, &key), (Value::Indexed(_), Key::Number(0..)) | (Value::Associative(_), Key::Text(_)))
        && !matches!(&key, Key::Text(key) if key.is_empty())
    {
        write(whole, Some(key), value, mode);
        return Ok(());
    }
    let target = resolve_array(host, name)?;
    store_in(host, &target, Some(key), value, mode)
}

fn resolve(state: &State, name: &Name) -> Flow<Target> {
    state.resolve(name).ok_or(Unwind::Failed(Status::FAILURE))
}

/// The variable that a name leads to, which may not be an element.
pub(super) fn resolve_array(state: &State, name: &Name) -> Flow<Target> {
    // Making an array of a reference breaks a circle.
    let target = state.resolve(name).unwrap_or_else(|| Target::from(name));
    if let Some(subscript) = &target.subscript {
        return Err(fail_assignment(state, &bytes!("`", target.name, "[", subscript, "]': not a valid identifier")));
    }
    Ok(target)
}

pub(super) fn store_in(host: &mut impl Host, target: &Target, key: Option<Key>, value: Value, mode: Mode) -> Flow<()> {
    past_locals(host, &target.name, target.is_global, |host| store(host, &target.name, key, value, mode))
}

/// Assigns to the visible variable of this very name, even if that is a reference.
pub fn store(host: &mut impl Host, name: &Name, key: Option<Key>, value: Value, mode: Mode) -> Flow<()> {
    let mut attributes = writable_attributes(host, name)?;
    if attributes.has(Attributes::NAMEREF.with(Attributes::EXPORTED)) {
        prepare_unusual(host, name, &key, &value, mode)?;
        attributes = host.variables.ensure(name).attributes;
    }
    let is_exported = host.is_on(Opt::Allexport) && key.is_none();
    let key = settle_key(host, name, key)?;
    let (value, mode) = match convert(host, name, key.as_ref(), attributes, value, mode) {
        // `RANDOM=$(date +%N)` may give no number, which is reported and no more.
        Err(Unwind::AbandonAll(_)) if attributes.has(Attributes::DYNAMIC) => return Ok(()),
        converted => converted?,
    };
    let variable = host.variables.ensure(name);
    variable.add(if is_exported { Attributes::EXPORTED } else { Attributes::NONE });
    variable.remove(Attributes::UNASSIGNED);
    write(&mut variable.value, key, value, mode);
    host.variable_changed(name);
    Ok(())
}

/// The element that an assignment reaches, if any: for an array with no subscript that is 0. A subscript makes an array.
#[inline]
fn settle_key(state: &mut State, name: &Name, key: Option<Key>) -> Flow<Option<Key>> {
    let held = state.variables.get(name).map(|variable| &variable.value);
    let key = match (key, held) {
        (None, Some(Value::Indexed(_))) => Key::Number(0),
        (None, Some(Value::Associative(_))) => Key::Text("0".into()),
        (None, _) => return Ok(None),
        // A scalar counts as one element, even with no value.
        (Some(Key::Number(-1)), Some(scalar)) if !scalar.is_array() => Key::Number(0),
        (Some(key), _) => {
            key.absolute(held.unwrap_or(&const { Value::Unset })).ok_or_else(|| bad_key(state, name, &key))?
        }
    };
    match key {
        Key::Number(_) => state.variables.ensure(name).make_indexed(),
        Key::Text(_) => state.variables.ensure(name).make_associative(true),
    }
    Ok(Some(key))
}

/// Prepares to store in a temporary variable, or in an element of a reference that leads to itself.
#[inline(never)]
fn prepare_unusual(host: &mut impl Host, name: &Name, key: &Option<Key>, value: &Value, mode: Mode) -> Flow<()> {
    let Some(variable) = host.variables.get(name) else { return Ok(()) };
    if host.variables.scope_kind(variable) == Some(ScopeKind::BeforeBuiltin) && host.variables.is_in_innermost(variable)
    {
        let depth = host.variables.depth();
        let hidden = host.variables.hide_from(depth, name);
        let result = store(host, name, key.clone(), value.clone(), mode);
        host.variables.unhide(hidden);
        return result;
    }
    match variable.referent() {
        Some(text) if key.is_some() && !variable.is_global() => {
            return Err(fail_assignment(host, &bytes!("`", text, "': not a valid identifier")));
        }
        Some(_) if key.is_some() => host.drop_reference(name),
        None if key.is_some() && variable.is(Attributes::NAMEREF) => {
            return Err(fail_assignment(host, b"`': not a valid identifier"));
        }
        _ => {}
    }
    Ok(())
}

/// The attributes of a variable that is about to be assigned.
#[inline]
pub(super) fn writable_attributes(state: &mut State, name: &Name) -> Flow<Attributes> {
    let attributes = state.lookup_to_assign(name).map_or(Attributes::NONE, |variable| variable.attributes);
    if attributes.has(Attributes::READONLY) {
        return Err(fail_assignment(state, &bytes!(name, ": readonly variable")));
    }
    if attributes.has(Attributes::UNASSIGNABLE) { Err(Unwind::Failed(Status::FAILURE)) } else { Ok(attributes) }
}

#[inline]
#[cfg_attr(limpet_static, optimize(speed))]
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

#[cold]
fn bad_key(state: &State, name: &Name, key: &Key) -> Unwind {
    match key {
        Key::Number(index) => bad_subscript(state, name, &Text::from(*index)),
        Key::Text(key) => bad_subscript(state, name, key),
    }
}

#[cold]
fn bad_subscript(state: &State, name: &Name, subscript: &[u8]) -> Unwind {
    fail_assignment(state, &bytes!(name, "[", subscript, "]: bad array subscript"))
}

/// Under `set -e` these errors end the shell at once.
#[cold]
pub(super) fn fail_assignment(state: &State, message: &[u8]) -> Unwind {
    state.error(message);
    state.errexit_before_status().unwrap_or(Unwind::Failed(Status::FAILURE))
}
