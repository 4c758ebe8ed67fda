//! `${name@operator}`

use super::modify::change_case;
use super::parameter::{self, Produced};
use super::place::{Found, Place};
use super::{Host, Ifs, prompt};
use crate::state::{Attributes, Flow, State, Variable};
use crate::syntax::{Expansion, LetterCase, Reach, Spread};
use text::{Text, bytes, escape, quote};

#[inline(never)]
pub fn apply(
    host: &mut impl Host,
    expansion: &Expansion,
    operator: &[u8],
    place: &Place,
    found: Found,
) -> Flow<Produced<'static>> {
    let variable = place.variable(host).filter(|variable| !variable.is(Attributes::NAMEREF)).cloned();
    let is_nothing = match &found {
        Found::Unset => true,
        Found::Text(_) => false,
        Found::List(members, _) => members.is_empty(),
    };
    let letter = match *operator {
        [letter] if b"aAEKkLPQUu".contains(&letter) => letter,
        _ if is_nothing => return Ok(found.into()),
        _ => {
            return Err(host.fatal_error(&bytes!(
                "${",
                parameter::label(expansion),
                "@",
                operator,
                "}: bad substitution"
            )));
        }
    };
    Ok(match (letter, found, &variable) {
        (b'a' | b'A', Found::Unset, Some(variable)) => Produced::Text(describe(variable, letter, None)),
        (b'A', Found::List(_, spread), Some(array)) if array.value.is_array() => {
            let words = ["declare".into(), bytes!("-", array.letters()).into(), array.as_assignment().into()];
            Produced::List(command(host, &words, spread), spread)
        }
        (b'a' | b'A', Found::List(_, spread), Some(variable)) if !variable.is_assigned() => Produced::List(
            Some(describe(variable, letter, None)).into_iter().filter(|text| !text.is_empty()).collect(),
            spread,
        ),
        (b'A', Found::List(members, spread), None) if !is_nothing => {
            let mut quoted = members.iter().map(|member| quote::reusable(member).into());
            let mut words = command(host, &["set".into(), "--".into(), quoted.next().unwrap_or_default()], spread);
            words.extend(quoted);
            Produced::List(words, spread)
        }
        (b'K', Found::List(_, spread), Some(array)) if array.value.is_array() && !is_nothing => {
            Produced::List(vec![array.value.as_pairs().into()], spread)
        }
        (b'k', Found::List(members, spread), Some(array)) if array.value.is_array() => {
            Produced::List(array.value.keys().into_iter().zip(members).flat_map(<[Text; 2]>::from).collect(), spread)
        }
        (_, Found::Unset, _) => Produced::Text(Text::EMPTY),
        (_, Found::Text(text), _) => Produced::Text(transform(host, letter, variable.as_ref(), &text)?),
        (_, Found::List(mut members, spread), _) => {
            for member in &mut members {
                *member = transform(host, letter, variable.as_ref(), member)?;
            }
            Produced::List(members, spread)
        }
    })
}

/// Bash puts spaces between the words of a command, and then splits there if it can.
fn command(state: &State, words: &[Text], spread: Spread) -> Vec<Text> {
    let splits = spread == Spread::Separate && (Ifs::of(state).is_space(b' ') || Ifs::joiner(state).is_empty());
    if splits { words.to_vec() } else { vec![Text::join(words, b" ")] }
}

fn transform(host: &mut impl Host, letter: u8, variable: Option<&Variable>, text: &[u8]) -> Flow<Text> {
    Ok(match letter {
        b'a' | b'A' => variable.map(|variable| describe(variable, letter, Some(text))).unwrap_or_default(),
        b'E' => escape::ansi_c(text).into(),
        b'L' => change_case(text, LetterCase::Lower, Reach::All, None),
        b'U' => change_case(text, LetterCase::Upper, Reach::All, None),
        b'u' => change_case(text, LetterCase::Upper, Reach::First, None),
        b'P' => prompt::expand(host, text)?,
        _ => quote::reusable(text).into(),
    })
}

/// The attributes, for `a`, or a command that makes the variable again, for `A`.
fn describe(variable: &Variable, letter: u8, text: Option<&[u8]>) -> Text {
    let letters = variable.letters();
    let value = text.map(|text| bytes!("=", quote::reusable(text))).unwrap_or_default();
    match letter {
        b'a' => letters,
        _ if !letters.is_empty() => bytes!("declare -", letters, " ", variable.name, value),
        _ if value.is_empty() => value,
        _ => bytes!(variable.name, value),
    }
    .into()
}
