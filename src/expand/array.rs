//! Assigning a whole array: `name=(one [2]=two)`.
//!
//! Every word is expanded before the array changes, so the words may use its old value. Only a table that is appended
//! to grows while its words are expanded.

use super::Host;
use super::assign::{self, Mode};
use super::convert;
use super::pathname::replace_patterns;
use super::place::{self, Key, Subscripts};
use super::sink::Wildcards;
use super::tilde::Tildes;
use crate::name::Name;
use crate::state::{Associative, Attributes, Flow, Shortcut, State, Unwind, Value, past_locals};
use crate::syntax::{self, ArrayItem, ArrayLiteral, KeyedItem};
use std::rc::Rc;
use text::{Text, bytes, quote};

/// An array literal after expansion.
#[derive(Default)]
pub struct ArrayValue {
    values: Vec<Text>,
    /// The subscripts, each with the position of its value.
    subscripts: Vec<(usize, Text, Mode)>,
    /// Whether a table would take the values as keys and values in turn.
    is_pairs: bool,
}

impl From<Vec<Text>> for ArrayValue {
    fn from(values: Vec<Text>) -> Self {
        Self { values, ..Self::default() }
    }
}

impl ArrayValue {
    fn into_items(self) -> impl Iterator<Item = (Option<(Text, Mode)>, Text)> {
        let mut subscripts = self.subscripts.into_iter().peekable();
        self.values.into_iter().enumerate().map(move |(position, value)| {
            (subscripts.next_if(|next| next.0 == position).map(|(_, subscript, mode)| (subscript, mode)), value)
        })
    }

    /// As `set -x` shows it.
    pub fn as_source(&self) -> Vec<u8> {
        let mut items: Vec<Text> = self.values.iter().map(|value| quote::single(value).into()).collect();
        for (position, subscript, mode) in &self.subscripts {
            items[*position] = keyed_item(&quote::single(subscript), *mode, &items[*position]).into();
        }
        bytes!("(", Text::join(&items, b" "), ")")
    }
}

fn keyed_item(subscript: &[u8], mode: Mode, value: &[u8]) -> Vec<u8> {
    bytes!("[", subscript, if mode == Mode::Append { "]+=" } else { "]=" }, value)
}

/// `name=(...)` or `name+=(...)`
pub fn assign_literal(host: &mut impl Host, name: &Name, literal: &ArrayLiteral, mode: Mode) -> Flow<()> {
    let (is_associative, is_pairs) = (place::is_associative(host, name), is_pairs(literal));
    if is_associative && mode == Mode::Append && !literal.items.is_empty() {
        return literal.items.chunks(1 + usize::from(is_pairs)).try_for_each(|entry| {
            let array = expand_items(host, entry, true, is_pairs)?;
            assign_array(host, name, array, mode)
        });
    }
    let array = expand_array(host, literal, is_associative)?;
    assign_array(host, name, array, mode)
}

fn is_pairs(literal: &ArrayLiteral) -> bool {
    literal.items.first().is_some_and(|item| !item.word.source.starts_with(b"["))
}

/// The words for an associative array are neither split nor matched.
pub fn expand_array(host: &mut impl Host, literal: &ArrayLiteral, is_associative: bool) -> Flow<ArrayValue> {
    expand_items(host, &literal.items, is_associative, is_pairs(literal))
}

fn expand_items(host: &mut impl Host, items: &[ArrayItem], is_associative: bool, is_pairs: bool) -> Flow<ArrayValue> {
    let mut array = ArrayValue { is_pairs, ..ArrayValue::default() };
    let mut patterns = Wildcards::new();
    for item in items {
        match &item.keyed {
            _ if is_associative && is_pairs => array.values.push(super::table_text(host, &item.word)?),
            Some(keyed) => {
                let may_brace = item.word.traits.has_braces && !is_associative;
                if !(may_brace && super::split_braces(host, &item.word, &mut array.values, &mut patterns)?) {
                    // The position of this item depends on how many paths come before it.
                    replace_patterns(host, &mut array.values, std::mem::take(&mut patterns))?;
                    let subscript = expand_subscript(host, keyed)?;
                    array.subscripts.push((array.values.len(), subscript, Mode::appending_if(keyed.appends)));
                    array.values.push(if is_associative || host.is_posix() {
                        super::table_text(host, &keyed.value)?
                    } else {
                        super::value(host, &keyed.value)?.into_text()
                    });
                }
            }
            None if is_associative => array.values.push(item.word.source.clone()),
            // Here the form of an assignment does not make a tilde count.
            None if item.word.traits.is_assignment && !item.word.traits.has_braces => {
                super::split(host, &item.word, Tildes::Leading, &mut array.values, &mut patterns)?
            }
            None => super::append_unmatched(host, &item.word, &mut array.values, &mut patterns)?,
        }
    }
    replace_patterns(host, &mut array.values, patterns)?;
    // The words before the first subscript may have come to nothing.
    array.is_pairs &= !matches!(array.subscripts.first(), Some((0, ..)));
    Ok(array)
}

fn expand_subscript(host: &mut impl Host, item: &KeyedItem) -> Flow<Text> {
    let word = super::memoized(host, &item.index.as_key, &item.index.source, syntax::parse_word)?;
    super::table_text(host, word)
}

pub fn assign_array(host: &mut impl Host, name: &Name, array: ArrayValue, mode: Mode) -> Flow<()> {
    let target = assign::resolve_array(host, name)?;
    past_locals(host, &target.name, target.is_global, |host| store_array(host, &target.name, array, mode))
}

fn store_array(host: &mut impl Host, name: &Name, array: ArrayValue, mode: Mode) -> Flow<()> {
    let attributes = assign::writable_attributes(host, name)?;
    if attributes.has(Attributes::NAMEREF) {
        host.drop_reference(name);
    }
    let stores_as_is =
        !attributes.has(Attributes::INTEGER.with(Attributes::ANY_CASE)) && host.takes(Shortcut::PlainArray);
    let is_new = host.variables.get(name).is_none();
    let variable = host.variables.ensure(name);
    variable.make_indexed();
    // If the assignment fails, a new array is empty, and one that was only declared still has no value.
    variable.remove(if is_new { Attributes::UNASSIGNED } else { Attributes::NONE });
    match (&mut variable.value, mode) {
        (Value::Associative(_), Mode::Append) => fill_table(host, name, array, None)?,
        // The new table is built aside, so its values may read the old one, which a failure leaves whole.
        (Value::Associative(old), Mode::Replace) => {
            let mut table = old.emptied();
            fill_table(host, name, array, Some(&mut table))?;
            host.variables.ensure(name).value = Value::Associative(Rc::new(table));
        }
        (value, Mode::Replace) if stores_as_is && array.subscripts.is_empty() => *value = array.values.into(),
        (Value::Indexed(elements), Mode::Append) => {
            let end = elements.end();
            fill_indexed(host, name, array, end)?;
        }
        (value, _) => {
            *value = Vec::new().into();
            fill_indexed(host, name, array, 0)?;
        }
    }
    host.variables.ensure(name).remove(Attributes::UNASSIGNED);
    host.variable_changed(name);
    Ok(())
}

fn fill_indexed(host: &mut impl Host, name: &Name, array: ArrayValue, mut index: i64) -> Flow<()> {
    for (subscript, value) in array.into_items() {
        let mut mode = Mode::Replace;
        if let Some((subscript, item_mode)) = subscript {
            if matches!(&*subscript, b"@" | b"*") {
                skip_item(host, &bytes!("[", subscript, "]=", value, ": cannot assign to non-numeric index"))?;
                continue;
            }
            let key = place::key_of(host, name, &subscript, Subscripts::Expand)?;
            let key = key.absolute(&host.variables.ensure(name).value);
            let Some(Key::Number(number)) = key.filter(|_| !subscript.is_empty()) else {
                skip_item(host, &bytes!("[", subscript, "]=", value, ": bad array subscript"))?;
                continue;
            };
            (index, mode) = (number, item_mode);
        }
        assign::store(host, name, Some(Key::Number(index)), Value::Scalar(value), mode)?;
        index = index.wrapping_add(1);
    }
    Ok(())
}

/// A bad item is left out, and only under `set -e` is that more than a message.
#[cold]
fn skip_item(state: &State, message: &[u8]) -> Flow<()> {
    match state.abort_command(message) {
        Unwind::ABANDON => Ok(()),
        exit => Err(exit),
    }
}

/// Assigns to the variable's own table, unless there is one `aside`.
fn fill_table(host: &mut impl Host, name: &Name, array: ArrayValue, mut aside: Option<&mut Associative>) -> Flow<()> {
    let is_pairs = array.is_pairs;
    let mut items = array.into_items().map(|item| match item {
        (Some((subscript, mode)), value) if is_pairs => (None, keyed_item(&subscript, mode, &value).into()),
        item => item,
    });
    while let Some((subscript, mut value)) = items.next() {
        let (key, mode) = match subscript {
            Some(subscript) => subscript,
            None if is_pairs => (std::mem::replace(&mut value, items.next().unwrap_or_default().1), Mode::Replace),
            None => {
                skip_item(host, &bytes!(name, ": ", value, ": must use subscript when assigning associative array"))?;
                continue;
            }
        };
        if key.is_empty() {
            host.error(&if is_pairs {
                bytes!("\"\": bad array subscript")
            } else {
                bytes!("[\"\"]=", value, ": bad array subscript")
            });
            continue;
        }
        match &mut aside {
            Some(table) => *table.entry(&key) = convert::outcome(host, name, &Key::Text(key.clone()), value, mode)?,
            None => assign::store(host, name, Some(Key::Text(key)), Value::Scalar(value), mode)?,
        }
    }
    Ok(())
}
