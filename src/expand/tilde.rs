//! Tilde expansion.

use crate::state::State;
use crate::syntax::Word;
use std::ops::Range;
use sys::user;
use text::{Text, bytes, number};

/// Where in a word a tilde counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Tildes {
    /// The keys of associative arrays, and the values in their literals.
    Nowhere,
    Leading,
    /// The value of an assignment: at the start, and after each colon.
    InValue,
    /// The word after `<<<`: at the start, and after each colon.
    InHereString,
    /// An argument with the form of an assignment: after the first `=`, and after each colon.
    InArgument,
}

impl Tildes {
    /// The rule for a whole word of a command.
    #[inline(always)]
    pub fn of_argument(state: &State, word: &Word) -> Self {
        if word.traits.is_assignment && word.traits.has_tilde && !state.is_posix() {
            Self::InArgument
        } else {
            Self::Leading
        }
    }
}

/// Finds the tilde prefixes in the literal parts of a word, which it is shown in order.
pub(super) struct Finder {
    rule: Tildes,
    may_start: bool,
}

impl Finder {
    pub fn new(rule: Tildes) -> Self {
        Self { rule, may_start: rule != Tildes::InArgument }
    }

    pub fn pass_other_part(&mut self) {
        self.may_start = false;
    }

    /// Each prefix with its directory. One that runs on into another part of the word is none.
    pub fn find(&mut self, state: &State, text: &[u8], is_last_part: bool) -> Vec<(Range<usize>, Text)> {
        let mut found = Vec::new();
        for (start, &byte) in text.iter().enumerate() {
            if byte == b'~' && self.may_start {
                let length = text[start..].iter().position(|byte| b"/:".contains(byte));
                let end = length.map(|length| start + length).or(is_last_part.then_some(text.len()));
                found.extend(end.and_then(|end| Some((start..end, directory(state, &text[start + 1..end])?))));
            }
            self.may_start = match self.rule {
                Tildes::Nowhere | Tildes::Leading => false,
                Tildes::InValue | Tildes::InHereString => byte == b':',
                Tildes::InArgument => byte == b'=',
            };
            if self.may_start {
                self.rule = Tildes::InValue;
            }
        }
        found
    }
}

/// What `~name` stands for.
pub fn directory(state: &State, name: &[u8]) -> Option<Text> {
    let stacked = |digits: &[u8]| number::unsigned(digits).and_then(|index| usize::try_from(index).ok());
    match name {
        [] => state.text_of("HOME").or_else(|| Some(user::own_account().map_or("/".into(), |own| own.home.into()))),
        b"+" => state.text_of("PWD"),
        b"-" => state.text_of("OLDPWD"),
        [b'-', digits @ ..] => state.directories().into_iter().rev().nth(stacked(digits)?),
        [b'+', digits @ ..] | digits if stacked(digits).is_some() => {
            state.directories().into_iter().nth(stacked(digits)?)
        }
        _ => user::account_named(name).map(|account| account.home.into()),
    }
}

/// Expands a tilde at the start of a path that is data, such as an element of `PATH`.
pub fn expand_path(state: &State, path: &[u8]) -> Text {
    let (prefix, rest) = path.split_at(path.iter().position(|&byte| byte == b'/').unwrap_or(path.len()));
    match prefix.strip_prefix(b"~").and_then(|name| directory(state, name)) {
        Some(directory) => bytes!(directory, rest).into(),
        None => path.into(),
    }
}

/// Shows the home directory at the start of a path as `~`.
pub fn abbreviate(state: &State, path: &[u8]) -> Text {
    let home = state.text_of("HOME").filter(|home| home.len() > 1);
    match home.and_then(|home| path.strip_prefix(&*home)) {
        Some(rest @ ([] | [b'/', ..])) => bytes!("~", rest).into(),
        _ => path.into(),
    }
}
