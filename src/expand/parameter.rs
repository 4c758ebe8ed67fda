//! Parameter expansion: finding the value, and the operators that test it.

use super::assign::{self, Mode};
use super::modify::Modifier;
use super::place::{Found, Key, Place, Subscripts};
use super::sink::{Purpose, Sink};
use super::tilde::Tildes;
use super::word::Quoting;
use super::{Host, Ifs, slice, transform};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, State, Target, Unwind, Value};
use crate::syntax::{Braces, Expansion, Missing, Operator, Parameter, Spread, Subscript, Test, Word};
use sys::{Status, stack};
use text::{Text, bytes};

/// What an expansion stands for.
pub enum Produced<'a> {
    Text(Text),
    List(Vec<Text>, Spread),
    /// The word of an operator, which is still to be expanded.
    Word(&'a Word),
}

/// Where an expansion stands, which decides whether a list of empty members counts as empty.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    Quoted,
    /// Unquoted, in the value of an assignment.
    Assigned,
    /// Unquoted, in the value of an argument of `declare` or its like.
    Declared,
    Other,
}

impl Context {
    #[inline(always)]
    pub fn of(quoting: Quoting, sink: &Sink) -> Self {
        match sink.tildes {
            _ if quoting == Quoting::Double => Self::Quoted,
            Tildes::InValue if sink.purpose == Purpose::Text => Self::Assigned,
            Tildes::InArgument if sink.purpose == Purpose::Text => Self::Declared,
            _ => Self::Other,
        }
    }
}

impl From<Found> for Produced<'_> {
    fn from(found: Found) -> Self {
        match found {
            Found::Unset => Self::Text(Text::EMPTY),
            Found::Text(text) => Self::Text(text),
            Found::List(members, spread) => Self::List(members, spread),
        }
    }
}

/// `$name` or `${name}`
#[inline(never)]
pub fn plain(host: &mut impl Host, parameter: &Parameter, braces: Braces) -> Flow<Produced<'static>> {
    let place = Place::of(host, parameter, None)?;
    let (found, is_variable) = (place.read(host), matches!(parameter, Parameter::Variable(_)));
    match if braces == Braces::Present && is_variable { as_one(host, found) } else { found } {
        // Without braces, a reference to an element is spared.
        Found::Unset
            if host.is_on(Opt::Nounset) && (braces == Braces::Present || !matches!(place, Place::Element(..))) =>
        {
            let has_dollar = braces == Braces::Absent && !is_variable;
            Err(unbound(host, &bytes!(if has_dollar { "$" } else { "" }, name_of(parameter))))
        }
        found => Ok(found.into()),
    }
}

/// Between braces, a reference to `array[@]` is one string.
fn as_one(state: &State, found: Found) -> Found {
    match found {
        Found::List(members, _) if members.is_empty() => Found::Unset,
        Found::List(members, Spread::Separate) => Found::Text(Text::join(&members, b" ")),
        Found::List(members, Spread::Joined) => Found::Text(Text::join(&members, &Ifs::joiner(state))),
        found => found,
    }
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
pub fn expand<'a>(host: &mut impl Host, expansion: &'a Expansion, context: Context) -> Flow<Produced<'a>> {
    if stack::is_exhausted() {
        return Err(host.too_deep());
    }
    if let (Operator::Names(spread), Parameter::Variable(prefix)) = (&expansion.operator, &expansion.parameter) {
        return Ok(Produced::List(names_with_prefix(host, prefix), *spread));
    }
    if let (Operator::Length, Parameter::Variable(name), Some(subscript)) =
        (&expansion.operator, &expansion.parameter, &expansion.subscript)
    {
        return array_length(host, name, subscript).map(count);
    }
    if let Some(target) = referent(host, expansion) {
        return apply_to_referent(host, expansion, target, context);
    }
    let mut place = Place::of(host, &expansion.parameter, expansion.subscript.as_ref())?;
    check_start(host, &place)?;
    if expansion.is_indirect {
        place = follow(host, expansion, &place)?;
    }
    let is_bare = expansion.subscript.is_none() && !expansion.is_indirect;
    match (&expansion.operator, &place) {
        (Operator::Length, Place::Positionals(_)) => Ok(count(host.positionals.len())),
        // To these two operators, a reference to an element has no value, though `set -u` gives it a length.
        (Operator::Length, Place::Element(..) | Place::Elements(..)) if is_bare => {
            let found = place.read(host);
            match as_one(host, found) {
                Found::Text(text) if host.is_on(Opt::Nounset) => Ok(count(text.char_count())),
                _ => Ok(count(0)),
            }
        }
        (Operator::Transform(letter), Place::Element(..) | Place::Elements(..))
            if is_bare && matches!(**letter, [b'a' | b'A']) =>
        {
            Ok(Produced::Text(Text::EMPTY))
        }
        (Operator::Keys, Place::Elements(_, spread)) => {
            Ok(Produced::List(place.variable(host).map(|array| array.value.keys()).unwrap_or_default(), *spread))
        }
        (Operator::Length, Place::Special(Parameter::Special(b'!'))) if host.last_background.is_none() => Ok(count(0)),
        (Operator::Keys, Place::Nowhere(Some(spread))) => Ok(Produced::List(Vec::new(), *spread)),
        (_, Place::Elements(..)) if is_bare => {
            let found = place.read(host);
            apply(host, expansion, &place, as_one(host, found), context)
        }
        (Operator::Substring(offset, length), _) if slice::is_list(host, &place) => {
            slice::of_list(host, expansion, &place, offset, length.as_deref())
        }
        _ => {
            let found = place.read(host);
            apply(host, expansion, &place, found, context)
        }
    }
}

/// A subscript before the start of an array is only reported, unless `set -e` is on.
#[inline]
fn check_start(state: &mut State, place: &Place) -> Flow<()> {
    let Place::Element(target, key @ Key::Number(..0)) = place else { return Ok(()) };
    let is_fatal = state.options.exits_on_error()
        && state.variable_of(target).is_none_or(|array| key.absolute(&array.value).is_none());
    if is_fatal { Err(assign::fail_assignment(state, &bytes!(target.name, ": bad array subscript"))) } else { Ok(()) }
}

/// `${#name[subscript]}`. Under `set -u` there must be an array, but the element need not be in it.
fn array_length(host: &mut impl Host, name: &Name, subscript: &Subscript) -> Flow<usize> {
    let is_strict = host.is_on(Opt::Nounset);
    let value = host.resolved(name).filter(|found| found.is_assigned()).map(|found| &found.value);
    let index = match (value.filter(|value| value.is_array() || !is_strict), subscript) {
        (None, _) if is_strict => return Err(host.abort_command(&bytes!(name, ": unbound variable"))),
        (None, _) => return Ok(0),
        (Some(value), Subscript::All(_)) => return Ok(value.count()),
        (_, Subscript::One(index)) => index,
    };
    let key = super::place::key_of_index(host, name, index)?;
    let Some(target) = host.resolve(name) else { return Ok(0) };
    if host.variable_of(&target).is_some_and(|array| key.absolute(&array.value).is_none()) {
        return Err(host.abort_command(&bytes!(index.source, "]: bad array subscript")));
    }
    Ok(super::place::element(host, &target, &key)?.map_or(0, |text| text.char_count()))
}

#[cfg_attr(limpet_static, optimize(speed))]
fn apply<'a>(
    host: &mut impl Host,
    expansion: &'a Expansion,
    place: &Place,
    found: Found,
    context: Context,
) -> Flow<Produced<'a>> {
    match (&expansion.operator, found) {
        (Operator::Test(test, missing, word), found) => {
            // A list that is reached by `${!name}` counts as empty only if it has no elements.
            let is_lenient = expansion.is_indirect
                && context == Context::Quoted
                && matches!(place, Place::Elements(..) | Place::Positionals(_));
            let context = match (context, place) {
                // The one member of `scalar[@]` counts as empty in an assignment too.
                (Context::Assigned | Context::Declared, Place::Elements(..)) if !slice::is_list(host, place) => {
                    Context::Other
                }
                // So does a `$*` that is joined with nothing.
                (Context::Assigned, Place::Positionals(Spread::Joined)) if Ifs::joiner(host).is_empty() => {
                    Context::Quoted
                }
                _ => context,
            };
            let is_missing = is_missing(host, &found, if is_lenient { Missing::Unset } else { *missing }, context);
            match test {
                Test::UseAlternative if !is_missing => Ok(Produced::Word(word)),
                Test::UseDefault if is_missing => Ok(Produced::Word(word)),
                Test::AssignDefault if is_missing => assign_default(host, expansion, place, word),
                Test::Fail if is_missing => Err(unset_parameter_error(host, expansion, *missing, word)?),
                _ => Ok(found.into()),
            }
        }
        (Operator::Transform(letter), Found::Unset)
            if matches!(**letter, [b'a' | b'A'])
                && !(matches!(place, Place::Element(..)) && host.is_on(Opt::Nounset))
                && place.variable(host).is_some_and(|array| array.value.is_array() && array.value.count() > 0) =>
        {
            transform::apply(host, expansion, letter, place, Found::Unset)
        }
        (_, Found::Unset) if host.is_on(Opt::Nounset) => Err(unbound(host, &label(expansion))),
        (Operator::None | Operator::Keys | Operator::Names(_), found) => Ok(found.into()),
        (Operator::Length, Found::Text(text)) => Ok(count(text.char_count())),
        (Operator::Length, _) => Ok(count(0)),
        (Operator::Transform(letter), found) => transform::apply(host, expansion, letter, place, found),
        (_, Found::Unset) => Ok(Produced::Text(Text::EMPTY)),
        (Operator::Substring(offset, length), Found::Text(text)) => {
            Ok(Produced::Text(slice::of_text(host, expansion, &text, offset, length.as_deref())?.unwrap_or_default()))
        }
        (Operator::Substring(offset, length), Found::List(members, spread)) => {
            let Some(scalar) = members.first() else { return Ok(Produced::List(members, spread)) };
            let slice = slice::of_text(host, expansion, scalar, offset, length.as_deref())?;
            Ok(Produced::List(slice.into_iter().collect(), spread))
        }
        // With nothing to work on, the operator's words are not expanded.
        (Operator::RemovePrefix(..) | Operator::RemoveSuffix(..), Found::Text(text)) if text.is_empty() => {
            Ok(Produced::Text(text))
        }
        (_, Found::List(members, spread)) if members.is_empty() => Ok(Produced::List(members, spread)),
        (operator, Found::Text(text)) => {
            let modifier = Modifier::new(host, operator)?;
            modifier.guard_growth(host, std::slice::from_ref(&text))?;
            Ok(Produced::Text(modifier.apply(text)))
        }
        (operator, Found::List(mut members, spread)) => {
            let modifier = Modifier::new(host, operator)?;
            modifier.guard_growth(host, &members)?;
            members.iter_mut().for_each(|member| *member = modifier.apply(std::mem::take(member)));
            Ok(Produced::List(members, spread))
        }
    }
}

fn count(number: usize) -> Produced<'static> {
    Produced::Text((number as i64).into())
}

fn is_missing(state: &State, found: &Found, missing: Missing, context: Context) -> bool {
    match found {
        Found::Unset => true,
        Found::List(members, _) if members.is_empty() => true,
        _ if missing == Missing::Unset => false,
        Found::Text(text) => text.is_empty(),
        Found::List(..) if matches!(context, Context::Assigned | Context::Declared) => false,
        Found::List(members, spread) => {
            let is_glued = context == Context::Quoted && *spread == Spread::Joined && Ifs::joiner(state).is_empty();
            (is_glued || members.len() == 1) && members.iter().all(|member| member.is_empty())
        }
    }
}

/// `${name=word}`
#[inline(never)]
fn assign_default<'a>(host: &mut impl Host, expansion: &Expansion, place: &Place, word: &Word) -> Flow<Produced<'a>> {
    let (target, key) = match place {
        Place::Variable(target) => (target, None),
        Place::Nowhere(_) if expansion.is_indirect => {
            return Err(host.abort_command(&bytes!(label(expansion), ": invalid indirect expansion")));
        }
        Place::Element(target, key) => (target, Some(key.clone())),
        Place::Elements(target, spread) if super::place::is_associative(host, &target.name) => {
            (target, Some(Key::Text(if *spread == Spread::Separate { "@" } else { "*" }.into())))
        }
        Place::Elements(..) => {
            return Err(with_usage_status(host.expansion_error(&bytes!(label(expansion), ": bad array subscript"))));
        }
        _ => return Err(host.abort_command(&bytes!("$", label(expansion), ": cannot assign in this way"))),
    };
    let text = super::text(host, word)?;
    let stored = assign::store_in(host, target, key.clone(), Value::Scalar(text.clone()), Mode::Replace);
    stored.map_err(|unwind| with_usage_status(host.as_expansion_failure(unwind)))?;
    if host.is_compatible_with(51) {
        return Ok(Produced::Text(text));
    }
    Ok(key.map_or(Place::Variable(target.clone()), |key| Place::Element(target.clone(), key)).read(host).into())
}

/// A default that cannot be assigned drops its command with a status of 2.
fn with_usage_status(unwind: Unwind) -> Unwind {
    if unwind == Unwind::ABANDON { Unwind::Abandon(Status::USAGE) } else { unwind }
}

/// `${name?word}`
#[cold]
fn unset_parameter_error(host: &mut impl Host, expansion: &Expansion, missing: Missing, word: &Word) -> Flow<Unwind> {
    let message = match missing {
        _ if !word.parts.is_empty() => super::message(host, word)?,
        Missing::Unset => "parameter not set".into(),
        Missing::UnsetOrEmpty => "parameter null or not set".into(),
    };
    Ok(host.fatal_error(&bytes!(label(expansion), ": ", message)))
}

/// What the reference in `${!reference}` leads to, if it is one.
fn referent(state: &State, expansion: &Expansion) -> Option<Target> {
    let Expansion { parameter: Parameter::Variable(name), subscript: None, is_indirect: true, .. } = expansion else {
        return None;
    };
    state.variables.get(name)?.referent()?;
    state.resolve(name)
}

/// `${!reference}` is the name of the referent. But an operator that edits it gets the value, if that is of an array.
#[cold]
fn apply_to_referent<'a>(
    host: &mut impl Host,
    expansion: &'a Expansion,
    target: Target,
    context: Context,
) -> Flow<Produced<'a>> {
    let name = match &target.subscript {
        Some(subscript) => bytes!(target.name, "[", subscript, "]").into(),
        None => target.name.text().clone(),
    };
    let edits = !matches!(expansion.operator, Operator::None | Operator::Test(..));
    let place = if edits { Place::named(host, &name, Subscripts::Expand)? } else { None };
    let place = place.unwrap_or(Place::Nowhere(None));
    let is_array = place.variable(host).is_some_and(|variable| variable.value.is_array());
    let found = if is_array { place.read(host) } else { Found::Text(name) };
    apply(host, expansion, &place, found, context)
}

/// The place that `${!name}` leads to.
#[inline(never)]
fn follow(host: &mut impl Host, expansion: &Expansion, pointer: &Place) -> Flow<Place> {
    let text = match pointer.read(host) {
        Found::Text(text) => text,
        Found::List(members, _) if !members.is_empty() => Text::join(&members, b" "),
        _ if matches!(expansion.parameter, Parameter::Variable(_))
            && pointer.variable(host).is_none_or(|found| found.is(Attributes::NAMEREF)) =>
        {
            return Err(host.abort_command(&bytes!(label(expansion)[1..], ": invalid indirect expansion")));
        }
        _ => return Ok(Place::Nowhere(None)),
    };
    let assigns = matches!(expansion.operator, Operator::Test(Test::AssignDefault, ..));
    Place::named(host, &text, Subscripts::Expand)?
        .filter(|place| !assigns || text::scan::is_name(&text) || !matches!(place.read(host), Found::Unset))
        .ok_or_else(|| host.abort_command(&bytes!(text, ": invalid variable name")))
}

fn names_with_prefix(state: &mut State, prefix: &[u8]) -> Vec<Text> {
    let mut names = state.listed_names();
    names.retain(|name| {
        name.starts_with(prefix)
            && state.lookup(&Name::new(name)).is_some_and(|found| found.and_outer().any(|found| found.is_assigned()))
    });
    names
}

#[cold]
pub fn unbound(state: &State, label: &[u8]) -> Unwind {
    state.fatal_error(&bytes!(label, ": unbound variable"))
}

fn name_of(parameter: &Parameter) -> Vec<u8> {
    match parameter {
        Parameter::Variable(name) => name.to_vec(),
        Parameter::Positional(number) => bytes!(number),
        Parameter::Special(character) => vec![*character],
    }
}

/// The parameter as it is written, for messages.
#[cold]
pub fn label(expansion: &Expansion) -> Vec<u8> {
    let name = bytes!(if expansion.is_indirect { "!" } else { "" }, name_of(&expansion.parameter));
    match &expansion.subscript {
        None => name,
        Some(Subscript::All(Spread::Separate)) => bytes!(name, "[@]"),
        Some(Subscript::All(Spread::Joined)) => bytes!(name, "[*]"),
        Some(Subscript::One(index)) => bytes!(name, "[", index.source, "]"),
    }
}
