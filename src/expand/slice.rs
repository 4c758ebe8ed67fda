//! `${name:offset:length}`, on strings and on lists.

use super::parameter::{self, Produced};
use super::place::Place;
use super::{Host, arithmetic};
use crate::state::{Flow, State, Unwind, Value};
use crate::syntax::{Arithmetic, Expansion};
use text::{Text, bytes};

/// Whether a slice of this place counts members, not characters. `${scalar[@]:1}` counts characters.
pub fn is_list(state: &mut State, place: &Place) -> bool {
    match place {
        Place::Positionals(_) => true,
        Place::Elements(..) => place.variable(state).is_some_and(|variable| variable.value.is_array()),
        _ => false,
    }
}

/// `None` if the offset is outside.
pub fn of_text(
    host: &mut impl Host,
    expansion: &Expansion,
    text: &Text,
    offset: &Arithmetic,
    length: Option<&Arithmetic>,
) -> Flow<Option<Text>> {
    let count = text.char_count() as i64;
    let offset = evaluate(host, expansion, offset)?;
    let start = if offset < 0 { offset.saturating_add(count) } else { offset };
    if !(0..=count).contains(&start) {
        return Ok(None);
    }
    let end = match length {
        None => count,
        Some(length) => match evaluate(host, expansion, length)? {
            wanted @ 0.. => start.saturating_add(wanted).min(count),
            from_end if count + from_end >= start => count + from_end,
            _ => return Err(negative_length(host, length)),
        },
    };
    Ok(Some(text[text.char_offset(start as usize)..text.char_offset(end as usize)].into()))
}

#[inline(never)]
pub fn of_list(
    host: &mut impl Host,
    expansion: &Expansion,
    place: &Place,
    offset: &Arithmetic,
    length: Option<&Arithmetic>,
) -> Flow<Produced<'static>> {
    let (Place::Positionals(spread) | Place::Elements(_, spread)) = *place else {
        return Ok(Produced::Text(Text::EMPTY));
    };
    if place.variable(host).is_some_and(|array| array.value.count() == 0) {
        return Ok(Produced::List(Vec::new(), spread));
    }
    let offset = evaluate(host, expansion, offset)?;
    let array = place.variable(host).map(|variable| variable.value.clone());
    let last = match &array {
        Some(Value::Indexed(array)) => array.end().wrapping_sub(1),
        Some(table) => table.count() as i64,
        None => host.positionals.len() as i64,
    };
    // Counted from the last, since one more than that may not fit.
    let start = if offset < 0 { last.saturating_add(offset + 1) } else { offset };
    if start < 0 || start - i64::from(array.is_none()) > last {
        return Ok(Produced::List(Vec::new(), spread));
    }
    let wanted = match length {
        Some(length) => match evaluate(host, expansion, length)? {
            ..0 => return Err(negative_length(host, length)),
            wanted => usize::try_from(wanted).unwrap_or(usize::MAX),
        },
        None => usize::MAX,
    };
    // `$0` comes before the positional parameters, and Bash counts the members of a table from 1 too.
    let skipped = (start as usize).saturating_sub(1);
    let mut members = Vec::new();
    let mut take = |source: &mut dyn Iterator<Item = &Text>| members.extend(source.take(wanted).cloned());
    match &array {
        Some(Value::Indexed(array)) => take(&mut array.iter_from(start).map(|(_, text)| text)),
        Some(table) => take(&mut table.elements().iter().skip(skipped)),
        None => {
            let positionals = host.positionals.get(skipped..).unwrap_or_default();
            take(&mut (start == 0).then_some(&host.script_name).into_iter().chain(positionals));
        }
    }
    Ok(Produced::List(members, spread))
}

fn evaluate(host: &mut impl Host, expansion: &Expansion, expression: &Arithmetic) -> Flow<i64> {
    let blame = arithmetic::Blame::Parameter(&|| parameter::label(expansion));
    arithmetic::evaluate(host, expression, blame).map_err(Unwind::or_abandon)
}

#[cold]
fn negative_length(state: &State, length: &Arithmetic) -> Unwind {
    // Neither `set -e` nor POSIX mode makes this one end the shell.
    state.error(&bytes!(length.word.source, ": substring expression < 0"));
    Unwind::ABANDON
}
