//! What a parameter names, once references and subscripts have been followed.

use super::{Host, arithmetic};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, State, Switch, Target, Value, Variable};
use crate::syntax::{self, Index, Parameter, Spread, Subscript};
use text::{Text, bytes, number};

/// An evaluated subscript.
#[derive(Clone)]
pub enum Key {
    /// A negative one counts from the end.
    Number(i64),
    Text(Text),
}

/// Whether the subscript in a name that a builtin was given still has to be expanded.
#[derive(Clone, Copy, PartialEq)]
pub enum Subscripts {
    Expand,
    /// The key of an associative array is taken as it stands, and under `array_expand_once` any subscript is.
    Verbatim,
}

impl Subscripts {
    /// As `assoc_expand_once` says.
    pub fn for_builtin(state: &State) -> Self {
        if state.is_on(Opt::AssocExpandOnce) { Self::Verbatim } else { Self::Expand }
    }

    /// Reads `name` or `name[subscript]`. A key as it stands may hold a `]` only if the brackets were written unquoted.
    pub fn parse_target(self, state: &mut State, text: &[u8]) -> Option<Target> {
        let verbatim = if self == Self::Verbatim { Target::parse_verbatim(text) } else { None };
        let is_clear = |target: &Target| {
            target.subscript.as_ref().is_none_or(|key| !key.contains(&b']'))
                || state.written_elements.iter().any(|written| **written == *text)
        };
        verbatim.filter(is_clear).filter(|target| is_associative(state, &target.name)).or_else(|| Target::parse(text))
    }
}

pub enum Place {
    /// A special or positional parameter other than `@` and `*`.
    Special(Parameter),
    Positionals(Spread),
    Variable(Target),
    Element(Target, Key),
    Elements(Target, Spread),
    /// A circle of references, or a subscript on a reference to an element. With `[@]` or `[*]` it is an empty list.
    Nowhere(Option<Spread>),
}

/// What a place holds.
pub enum Found {
    Unset,
    Text(Text),
    List(Vec<Text>, Spread),
}

impl Place {
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn of(host: &mut impl Host, parameter: &Parameter, subscript: Option<&Subscript>) -> Flow<Self> {
        let name = match parameter {
            Parameter::Variable(name) => name,
            Parameter::Special(b'@') => return Ok(Self::Positionals(Spread::Separate)),
            Parameter::Special(b'*') => return Ok(Self::Positionals(Spread::Joined)),
            _ => return Ok(Self::Special(parameter.clone())),
        };
        let target = host.resolve_fully(name);
        target.iter().try_for_each(|target| guard(host, target))?;
        Ok(match (target, subscript) {
            (Some(target), None) => Self::of_resolved(host, target, Subscripts::Expand)?,
            (None | Some(Target { subscript: Some(_), .. }), _) => Self::Nowhere(match subscript {
                Some(Subscript::All(spread)) => Some(*spread),
                _ => None,
            }),
            (Some(target), Some(Subscript::All(spread))) => Self::Elements(target, *spread),
            (Some(target), Some(Subscript::One(index))) => {
                let key = key_of_index(host, &target.name, index)?;
                Self::Element(target, key)
            }
        })
    }

    /// The place that some text names, as in `${!name}`.
    pub fn named(host: &mut impl Host, text: &[u8], subscripts: Subscripts) -> Flow<Option<Self>> {
        let parameter = match *text {
            [special] if b"@*#?-$!".contains(&special) => Parameter::Special(special),
            [b'0'..=b'9', ..] => match number::unsigned(text) {
                Some(number) => Parameter::Positional(number.try_into().unwrap_or(u32::MAX)),
                None => return Ok(None),
            },
            _ => {
                let Some(Target { name, subscript, .. }) = subscripts.parse_target(host, text) else { return Ok(None) };
                if subscript.is_some() {
                    let Some(array) = host.resolve(&name) else { return Ok(Some(Self::Nowhere(None))) };
                    guard(host, &array)?;
                    return Self::of_resolved(host, Target { subscript, ..array }, subscripts).map(Some);
                }
                Parameter::Variable(name)
            }
        };
        Self::of(host, &parameter, None).map(Some)
    }

    fn of_resolved(host: &mut impl Host, target: Target, subscripts: Subscripts) -> Flow<Self> {
        Ok(match target.subscript.as_deref() {
            None => Self::Variable(target),
            Some(b"@") => Self::Elements(target, Spread::Separate),
            Some(b"*") => Self::Elements(target, Spread::Joined),
            Some(subscript) => {
                let key = key_of(host, &target.name, subscript, subscripts)?;
                Self::Element(target, key)
            }
        })
    }

    pub fn variable<'a>(&self, state: &'a mut State) -> Option<&'a Variable> {
        match self {
            Self::Variable(target) | Self::Element(target, _) | Self::Elements(target, _) => state.variable_of(target),
            _ => None,
        }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn read(&self, state: &mut State) -> Found {
        let text = match self {
            Self::Special(parameter) => special(state, parameter),
            Self::Positionals(spread) => return Found::List(state.positionals.to_vec(), *spread),
            Self::Variable(target) => {
                state.element_of_calls(&target.name, 0).or_else(|| state.variable_of(target)?.value.text())
            }
            Self::Element(target, key) => read_element(state, target, key),
            Self::Elements(target, spread) => {
                let members = state.variable_of(target).map(|variable| variable.value.elements());
                return Found::List(members.unwrap_or_default(), *spread);
            }
            Self::Nowhere(spread) => return spread.map_or(Found::Unset, |spread| Found::List(Vec::new(), spread)),
        };
        text.map_or(Found::Unset, Found::Text)
    }
}

fn special(state: &State, parameter: &Parameter) -> Option<Text> {
    Some(match *parameter {
        Parameter::Positional(0) => state.script_name.clone(),
        Parameter::Positional(number) => state.positionals.get(number as usize - 1)?.clone(),
        Parameter::Special(b'#') => (state.positionals.len() as i64).into(),
        Parameter::Special(b'?') => i64::from(state.status.0).into(),
        Parameter::Special(b'-') => state.options.letters(),
        Parameter::Special(b'$') => i64::from(state.shell_pid).into(),
        _ => i64::from(state.last_background?).into(),
    })
}

/// Every way to the value of a variable leads past here, with references resolved.
#[inline]
fn guard(host: &mut impl Host, target: &Target) -> Flow<()> {
    if host.needs_own_process(&target.name) { host.need_process() } else { Ok(()) }
}

/// An element's value. A subscript that no element could have is reported, and the expansion goes on.
pub fn element(host: &mut impl Host, target: &Target, key: &Key) -> Flow<Option<Text>> {
    guard(host, target).map(|()| read_element(host, target, key))
}

fn read_element(state: &mut State, target: &Target, key: &Key) -> Option<Text> {
    if let Key::Number(index) = *key
        && let Some(text) = state.element_of_calls(&target.name, index)
    {
        return Some(text);
    }
    let value = state.variable_of(target).map_or(&const { Value::Unset }, |variable| &variable.value);
    match (key.absolute(value), value) {
        (Some(Key::Number(index)), Value::Indexed(array)) => array.get(index).cloned(),
        (Some(Key::Text(key)), Value::Associative(table)) => table.get(&key).cloned(),
        (Some(Key::Number(0)), scalar) => scalar.text(),
        (Some(_), _) => None,
        (None, _) => {
            state.error(&bytes!(target.name, ": bad array subscript"));
            None
        }
    }
}

impl Key {
    /// With a negative index counted from the end of an array. `None` if no element can have this subscript.
    #[inline]
    pub fn absolute(&self, array: &Value) -> Option<Self> {
        match (self, array) {
            (Self::Number(0..), _) => Some(self.clone()),
            (Self::Number(index), Value::Indexed(array)) => {
                index.checked_add(array.end()).filter(|&index| index >= 0).map(Self::Number)
            }
            (Self::Number(_), _) => None,
            (Self::Text(key), _) => (!key.is_empty()).then(|| self.clone()),
        }
    }
}

#[inline]
#[cfg_attr(limpet_static, optimize(speed))]
pub fn is_associative(state: &mut State, name: &Name) -> bool {
    let variable = match state.variables.get(name) {
        Some(variable) if variable.is(Attributes::NAMEREF) => state.resolved(name),
        other => other,
    };
    matches!(variable, Some(Variable { value: Value::Associative(_), .. }))
}

/// Evaluates a subscript in the way that the array of this name calls for.
#[cfg_attr(limpet_static, optimize(speed))]
pub fn key_of_index(host: &mut impl Host, name: &Name, index: &Index) -> Flow<Key> {
    if is_associative(host, name) {
        let word = super::memoized(host, &index.as_key, &index.source, syntax::parse_word)?;
        return super::table_text(host, word).map(Key::Text);
    }
    let expression = super::memoized(host, &index.as_number, &index.source, syntax::parse_arithmetic)?;
    arithmetic::subscript(host, expression).map(Key::Number)
}

/// The index or key that a subscript stands for, where the subscript is still text, as in `unset "a[$i]"`.
pub fn key_of(host: &mut impl Host, name: &Name, subscript: &[u8], subscripts: Subscripts) -> Flow<Key> {
    let is_table = is_associative(host, name);
    match crate::arith::plain_integer(subscript) {
        _ if is_table && subscripts == Subscripts::Verbatim => Ok(Key::Text(subscript.into())),
        Some(index) if !is_table => Ok(Key::Number(index)),
        _ if subscripts == Subscripts::Verbatim && host.is_switched_on(Switch::ArrayExpandOnce) => {
            let index = arithmetic::evaluate_text(host, subscript, arithmetic::Blame::Nobody, subscripts);
            index.map(Key::Number).map_err(arithmetic::abort_at_top_level)
        }
        _ => key_of_index(host, name, &Index { source: subscript.into(), ..Index::default() }),
    }
}

/// The value of `name` or `name[subscript]`.
pub fn text_at(host: &mut impl Host, name: &[u8], subscripts: Subscripts) -> Flow<Option<Text>> {
    Ok(match Place::named(host, name, subscripts)?.map(|place| place.read(host)) {
        Some(Found::Text(text)) => Some(text),
        _ => None,
    })
}

/// `test -v`
pub fn is_set(host: &mut impl Host, text: &[u8], subscripts: Subscripts) -> Flow<bool> {
    // Even a key that is taken as it stands must have its quotes and brackets in pairs here.
    if subscripts == Subscripts::Verbatim && text.ends_with(b"]") && Target::parse(text).is_none() {
        return Ok(false);
    }
    let place = match Place::named(host, text, subscripts)? {
        None | Some(Place::Positionals(_) | Place::Special(Parameter::Special(_))) => return Ok(false),
        // A reference to an element never counts as set.
        Some(Place::Element(..) | Place::Elements(..)) if !text.ends_with(b"]") => return Ok(false),
        // Since Bash 5.2, `@` and `*` are ordinary keys here.
        Some(Place::Elements(target, spread)) if is_associative(host, &target.name) && !host.is_compatible_with(51) => {
            Place::Element(target, Key::Text(if spread == Spread::Separate { "@" } else { "*" }.into()))
        }
        Some(place) => place,
    };
    Ok(match place.read(host) {
        Found::Unset => false,
        Found::Text(_) => true,
        Found::List(members, _) => !members.is_empty(),
    })
}
