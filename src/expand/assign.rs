//! Assigning to a variable or to one element, with all that its attributes ask for.
//!
//! A refused assignment is `Unwind::Failed`.

use super::Host;
use super::arithmetic::{self, Blame};
use super::modify::change_case;
use super::place::{self, Key, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, ScopeKind, State, Target, Unwind, Value, Variable};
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
    match (plain_value(host, name), mode) {
        (Some(held @ (Value::Unset | Value::Integer(_) | Value::Scalar(_))), Mode::Replace) => *held = value,
        (Some(Value::Scalar(held)), Mode::Append) => held.push(&value.into_text()),
        _ => return assign_slowly(host, name, value, mode),
    }
    Ok(())
}

/// The same for the result of arithmetic, which also suits an integer variable as it is.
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
    let target = resolve(host, name)?;
    let key = match &target.subscript {
        Some(subscript) if matches!(&**subscript, b"@" | b"*") => {
            return Err(bad_subscript(host, &target.name, subscript));
        }
        Some(subscript) => Some(evaluate_subscript(host, &target.name, subscript, Subscripts::Expand)?),
        None => None,
    };
    // A local reference assigns to the variable that its own function sees, though it reads the innermost one.
    let Some(hidden) = key.is_none().then(|| host.variables.hide_inside(name, &target.name)).flatten() else {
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

fn check_subscript(state: &mut State, name: &Name, subscript: &[u8]) -> Flow<()> {
    let is_bad = subscript.is_empty() || matches!(subscript, b"@" | b"*") && !place::is_associative(state, name);
    if is_bad { Err(bad_subscript(state, name, subscript)) } else { Ok(()) }
}

pub(super) fn assign_key(host: &mut impl Host, name: &Name, key: Key, value: Value, mode: Mode) -> Flow<()> {
    if let Some(Variable { value: whole, attributes: Attributes::NONE, .. }) = host.variables.get_mut(name)
        && matches!((&*whole, &key), (Value::Indexed(_), Key::Number(0..)) | (Value::Associative(_), Key::Text(_)))
        && !matches!(&key, Key::Text(key) if key.is_empty())
    {
        write(whole, Some(key), value, mode);
        return Ok(());
    }
    let target = resolve_array(host, name)?;
    if host.variable_of(&target).is_some_and(|variable| variable.is(Attributes::NAMEREF) && !variable.is_assigned()) {
        return Err(refuse(host, b"`': not a valid identifier"));
    }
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
        return Err(refuse(state, &bytes!("`", target.name, "[", subscript, "]': not a valid identifier")));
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
    let Some(mut attributes) = writable_attributes(host, name)? else { return Ok(()) };
    if attributes.has(Attributes::NAMEREF.with(Attributes::EXPORTED)) {
        prepare_unusual(host, name, &key, &value, mode)?;
        attributes = host.variables.ensure(name).attributes;
    }
    let is_exported = host.is_on(Opt::Allexport) && key.is_none();
    if let Some(key @ Key::Number(..0)) = key.as_ref().filter(|_| host.variables.get(name).is_none()) {
        return Err(bad_key(host, name, key));
    }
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
    let variable = host.variables.ensure(name);
    variable.add(if is_exported { Attributes::EXPORTED } else { Attributes::NONE });
    variable.remove(Attributes::UNASSIGNED);
    write(&mut variable.value, key, value, mode);
    host.variable_changed(name);
    Ok(())
}

/// What is due before storing in a temporary variable, or in an element of a reference that leads to itself.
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
            return Err(refuse(host, &bytes!("`", text, "': not a valid identifier")));
        }
        _ if key.is_some() && variable.is(Attributes::NAMEREF) => host.drop_reference(name),
        _ => {}
    }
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
    let given = value.into_text();
    text.push(&given);
    if attributes.has(Attributes::NAMEREF) {
        let problem = match Target::parse(&text) {
            None => bytes!("`", given, "': not a valid identifier"),
            Some(target) if target.name == *name && mode == Mode::Append => {
                return Err(refuse(host, &bytes!(name, ": nameref variable self references not allowed")));
            }
            Some(_) => return Ok((Value::Scalar(in_case(text, attributes)), Mode::Replace)),
        };
        host.builtin_error(&problem);
        return Err(Unwind::Failed(Status::FAILURE));
    }
    Ok((Value::Scalar(in_case(text, attributes)), Mode::Replace))
}

pub fn integer(host: &mut impl Host, value: Value) -> Flow<i64> {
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
    state.error(message);
    state.errexit_before_status().unwrap_or(Unwind::Failed(Status::FAILURE))
}
