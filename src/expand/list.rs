//! How the members of `$@`, `${name[*]}` and their like are joined or become fields.
//!
//! Bash has several rules for this, which agree while `IFS` starts with a space. Scripts that join with `IFS` meet the rest.

use super::Ifs;
use super::sink::{Purpose, Sink};
use super::tilde::Tildes;
use super::word::{Quoting, emit_text};
use crate::state::State;
use crate::syntax::{Braces, Operator, Parameter, Part, Spread};
use text::Text;

/// What made a list.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Positionals,
    Elements,
    /// A slice, or a replacement in the positional parameters.
    Edited,
    /// A change of case, or a replacement in an array.
    Rewritten,
    /// A removal or a transformation.
    Trimmed,
    Keys,
    Names,
}

impl Origin {
    fn of(part: &Part) -> Self {
        let expansion = match part {
            Part::Expansion(expansion) => expansion,
            Part::Parameter(Parameter::Special(_), _) => return Self::Positionals,
            _ => return Self::Elements,
        };
        match expansion.operator {
            Operator::ChangeCase(..) => Self::Rewritten,
            Operator::Replace(..) if expansion.subscript.is_some() => Self::Rewritten,
            Operator::Substring(..) | Operator::Replace(..) => Self::Edited,
            Operator::RemovePrefix(..) | Operator::RemoveSuffix(..) | Operator::Transform(_) => Self::Trimmed,
            Operator::Keys => Self::Keys,
            Operator::Names(_) => Self::Names,
            _ if expansion.subscript.is_some() || expansion.is_indirect => Self::Elements,
            _ => Self::Positionals,
        }
    }
}

pub fn emit(state: &State, part: &Part, members: Vec<Text>, spread: Spread, quoting: Quoting, sink: &mut Sink) {
    let (origin, is_quoted, joiner) = (Origin::of(part), quoting == Quoting::Double, Ifs::joiner(state));
    sink.drops_leading_gap |= spread == Spread::Separate || quoting == Quoting::None && !is_split_as_string(part);
    let stays_whole = is_quoted || joiner.is_empty() && matches!(origin, Origin::Keys | Origin::Names);
    let makes_fields = sink.purpose == Purpose::Fields || sink.purpose == Purpose::CasePattern && is_quoted;
    if !makes_fields || spread == Spread::Joined && stays_whole {
        let joiner = if joins_with(&joiner, spread, origin, quoting, sink) { &*joiner } else { b" " };
        return emit_text(state, Text::join(&members, joiner), quoting, sink);
    }
    sink.met_empty_list |= is_quoted && members.is_empty();
    sink.has_stopped_splitting |= !is_quoted && joiner.is_empty();
    let ifs = Ifs::of(state);
    // The `$@` of `${name-$@}` is as if quoted, with spaces between its members.
    let is_spaced = quoting == Quoting::Operand
        && spread == Spread::Separate
        && !matches!(*joiner, [] | [b' '])
        && (matches!(origin, Origin::Positionals | Origin::Elements) || !ifs.is_space(b' '));
    for (number, member) in members.into_iter().enumerate() {
        // Unquoted members are joined and split again, so an empty one counts if `IFS` starts with no white space.
        match number {
            0 => {}
            _ if is_quoted || joiner.is_empty() => sink.end_field(),
            _ => sink.split(if is_spaced { " ".into() } else { joiner.clone() }, &ifs),
        }
        if is_quoted || is_spaced {
            sink.quoted(member);
            sink.open_field();
        } else {
            sink.split(member, &ifs);
        }
    }
}

/// `${*...}`, `${!name[*]}` and `${!prefix*}`, unlike `$*` and `${name[*]}`.
fn is_split_as_string(part: &Part) -> bool {
    match part {
        Part::Expansion(expansion) => {
            expansion.parameter == Parameter::Special(b'*')
                || matches!(expansion.operator, Operator::Keys | Operator::Names(_))
        }
        _ => matches!(part, Part::Parameter(Parameter::Special(b'*'), Braces::Present)),
    }
}

/// Whether a list that becomes one string is joined with the first character of `IFS`, rather than with spaces.
fn joins_with(joiner: &[u8], spread: Spread, origin: Origin, quoting: Quoting, sink: &Sink) -> bool {
    match (spread, origin) {
        (Spread::Separate, Origin::Positionals | Origin::Elements) => false,
        (Spread::Separate, _) if sink.is_here_document => false,
        (Spread::Separate, Origin::Edited | Origin::Rewritten | Origin::Keys) => {
            quoting == Quoting::Double && !joiner.is_empty()
        }
        (Spread::Separate, _) => !joiner.is_empty(),
        (Spread::Joined, Origin::Elements | Origin::Rewritten | Origin::Names) => true,
        (Spread::Joined, _) if sink.is_here_document => false,
        (Spread::Joined, _) if quoting == Quoting::Double || !joiner.is_empty() => true,
        (Spread::Joined, _) => {
            sink.purpose != Purpose::Fields && quoting == Quoting::None && sink.tildes != Tildes::InArgument
        }
    }
}
