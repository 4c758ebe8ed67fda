//! The walk over the parts of a word.

use super::parameter::{self, Context, Produced};
use super::sink::{Purpose, Sink};
use super::tilde::{self, Tildes};
use super::{Host, Ifs, arithmetic, list, read_only, translate};
use crate::state::{Flow, Opt, State};
use crate::syntax::{ArrayLiteral, Direction, Part, Word};
use sys::stack;
use text::{Text, bytes};

#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    None,
    /// In the word of an unquoted `${name-word}`, where even literal text is split.
    Operand,
    Double,
}

#[inline]
pub fn expand(host: &mut impl Host, word: &Word, tildes: Tildes, sink: &mut Sink) -> Flow<()> {
    sink.tildes = tildes;
    expand_word(host, word, tildes, Quoting::None, sink)
}

fn expand_word(host: &mut impl Host, word: &Word, tildes: Tildes, quoting: Quoting, sink: &mut Sink) -> Flow<()> {
    if !word.traits.has_tilde || tildes == Tildes::Nowhere || quoting == Quoting::Double {
        return expand_parts(host, &word.parts, quoting, sink);
    }
    let mut finder = tilde::Finder::new(tildes);
    for (number, part) in word.parts.iter().enumerate() {
        let Part::Literal(text) = part else {
            finder.pass_other_part();
            expand_parts(host, std::slice::from_ref(part), quoting, sink)?;
            continue;
        };
        let mut done = 0;
        for (prefix, directory) in finder.find(host, text, number + 1 == word.parts.len()) {
            emit_literal(host, text[done..prefix.start].into(), quoting, sink);
            sink.quoted(directory);
            sink.open_field();
            done = prefix.end;
        }
        emit_literal(host, text[done..].into(), quoting, sink);
    }
    Ok(())
}

#[cfg_attr(limpet_static, optimize(speed))]
pub fn expand_parts(host: &mut impl Host, parts: &[Part], quoting: Quoting, sink: &mut Sink) -> Flow<()> {
    for part in parts {
        let text = match part {
            Part::Literal(text) => {
                emit_literal(host, text.clone(), quoting, sink);
                continue;
            }
            Part::Quoted(text) => {
                sink.quoted(text.clone());
                sink.open_field();
                continue;
            }
            Part::DoubleQuoted(parts) => {
                expand_double_quoted(host, parts, sink)?;
                continue;
            }
            Part::Parameter(parameter, braces) => match read_only::text_of(host, std::slice::from_ref(part)) {
                Some(text) => text,
                None => {
                    let produced = parameter::plain(host, parameter, *braces)?;
                    emit(host, part, produced, quoting, sink)?;
                    continue;
                }
            },
            Part::Expansion(expansion) => match parameter::expand(host, expansion, Context::of(quoting, sink))? {
                Produced::Text(text) => text,
                produced => {
                    emit(host, part, produced, quoting, sink)?;
                    continue;
                }
            },
            Part::Arithmetic(expression) => arithmetic::expand(host, expression)?.into(),
            Part::Command(substitution) => host.command_output(substitution)?,
            _ => {
                expand_rare_part(host, part, quoting, sink)?;
                continue;
            }
        };
        emit_text(host, text, quoting, sink);
    }
    Ok(())
}

#[inline(never)]
fn expand_rare_part(host: &mut impl Host, part: &Part, quoting: Quoting, sink: &mut Sink) -> Flow<()> {
    match part {
        Part::Backquoted(commands) => {
            let output = host.backquoted_output(commands)?;
            emit_text(host, output, quoting, sink);
        }
        Part::ProcessOutput(substitution) => sink.quoted(host.process_path(substitution, Direction::Output)?),
        Part::ProcessInput(substitution) => sink.quoted(host.process_path(substitution, Direction::Input)?),
        Part::Translated(translated) => match translate::look_up(host, &translated.0) {
            Some(text) if host.is_on(Opt::NoexpandTranslation) => sink.quoted(text),
            Some(text) => sink.quoted(super::double_quoted(host, &text)?),
            None => expand_double_quoted(host, &translated.1, sink)?,
        },
        Part::Array(literal) => expand_array_as_text(host, literal, sink)?,
        Part::BadSubstitution(source) => return Err(host.expansion_error(&bytes!(**source, ": bad substitution"))),
        _ => expand_parts(host, std::slice::from_ref(part), quoting, sink)?,
    }
    Ok(())
}

/// For `eval name=(...)` and `let name=(...)`, which take the parentheses as text.
pub fn expand_array_as_text(host: &mut impl Host, literal: &ArrayLiteral, sink: &mut Sink) -> Flow<()> {
    sink.quoted("(".into());
    for (number, item) in literal.items.iter().enumerate() {
        sink.quoted(if number > 0 { " " } else { "" }.into());
        expand_parts(host, &item.word.parts, Quoting::None, sink)?;
    }
    sink.quoted(")".into());
    Ok(())
}

fn expand_double_quoted(host: &mut impl Host, parts: &[Part], sink: &mut Sink) -> Flow<()> {
    let outer = std::mem::replace(&mut sink.met_empty_list, false);
    expand_parts(host, parts, Quoting::Double, sink)?;
    if !std::mem::replace(&mut sink.met_empty_list, outer) {
        sink.open_field();
    }
    Ok(())
}

#[inline]
fn emit_literal(state: &State, text: Text, quoting: Quoting, sink: &mut Sink) {
    if quoting == Quoting::None { sink.literal(text) } else { emit_text(state, text, quoting, sink) }
}

/// The result of an expansion.
pub fn emit_text(state: &State, text: Text, quoting: Quoting, sink: &mut Sink) {
    match sink.purpose {
        _ if quoting == Quoting::Double => sink.quoted(text),
        Purpose::Fields if !sink.has_stopped_splitting => sink.split(text, &Ifs::of(state)),
        _ => sink.literal(text),
    }
}

#[inline(never)]
fn emit(host: &mut impl Host, part: &Part, produced: Produced<'_>, quoting: Quoting, sink: &mut Sink) -> Flow<()> {
    match produced {
        Produced::Text(text) => emit_text(host, text, quoting, sink),
        Produced::List(members, spread) => list::emit(host, part, members, spread, quoting, sink),
        Produced::Word(_) if stack::is_exhausted() => return Err(host.too_deep()),
        Produced::Word(word) => {
            let outer = sink.met_empty_list;
            let inner_quoting = if quoting == Quoting::Double { quoting } else { Quoting::Operand };
            let tildes = match sink.tildes {
                Tildes::InValue | Tildes::InHereString if !host.is_posix() => sink.tildes,
                _ => Tildes::Leading,
            };
            expand_word(host, word, tildes, inner_quoting, sink)?;
            // Between double quotes the expansion as a whole makes a field, whatever its word holds.
            sink.met_empty_list = outer;
        }
    }
    Ok(())
}
