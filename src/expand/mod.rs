//! From words to text: brace, tilde, parameter, command and arithmetic expansion, splitting and pathnames.
//!
//! This file has a function for each place where a word can stand, such as [`fields`] for the arguments of a command
//! and [`text()`] where one string is wanted. Start at [`append_fields`]. It tries the shortcut in [`read_only`], and
//! else takes these steps:
//!
//! - `brace` makes several words of one.
//! - `word` walks over the parts of each, and calls on `tilde`, `parameter` and `arithmetic`. The operators of `${...}`
//!   are in `parameter` (`-` `=` `?` `+`), `modify` (`#` `%` `/` `^` `,`), `slice` (`:`) and `transform` (`@`).
//! - `sink` takes each piece with its quoting, and splits it at `IFS` or escapes it at once. So no text carries marker
//!   bytes.
//! - `pathname` replaces the fields that are patterns, once every word has been expanded.
//!
//! Assignment is here too, since subscripts and integer variables need expansion: see `assign`, `array` and `convert`.
//! `place` follows references and subscripts to what a parameter names. [`prompt`] has the escapes of `PS1`.
//!
//! Nothing here runs a command: that is asked of the [`Host`]. An error is reported where it is found. Arithmetic and
//! assignment then give `Unwind::Failed`, and each caller turns that into what Bash does there.

pub mod arithmetic;
mod array;
mod assign;
mod brace;
mod convert;
mod declared;
mod glob_order;
mod ifs;
mod list;
mod matching;
mod modify;
mod parameter;
pub mod pathname;
mod place;
pub mod prompt;
pub mod read_only;
mod sink;
mod slice;
pub mod tilde;
mod transform;
mod translate;
mod word;

/// The released name of [`read_only`].
#[deprecated = "use `read_only`"]
pub mod glance {
    pub use super::read_only::*;
}

pub use array::{ArrayValue, assign_array, assign_literal, expand_array};
pub use assign::{Mode, assign, assign_element, assign_integer, assign_target, plain_value, store};
pub use convert::{end_temporaries, integer};
pub use declared::{Declaration, declare_array};
pub use ifs::{Delimiter, Ifs};
pub use matching::{is_constant, matches, pattern, pattern_text, regex, traced_pattern};
pub use place::{Key, Subscripts, is_associative, is_set, key_of, text_at};
pub use sink::Purpose;

use crate::state::{Flow, State, Value};
use crate::syntax::{self, Direction, HereDocument, Part, Substitution, SyntaxError, Word};
use sink::{Sink, Wildcards};
use text::Text;
use tilde::Tildes;

/// What expansion needs of the shell, beyond its state.
pub trait Host: std::ops::DerefMut<Target = State> {
    /// What the commands print, without the final newlines.
    fn command_output(&mut self, substitution: &Substitution) -> Flow<Text>;
    /// What backquoted commands print, without the final newlines. They are still text.
    fn backquoted_output(&mut self, commands: &[u8]) -> Flow<Text>;
    /// Starts the commands, and gives a path to their output or their input.
    fn process_path(&mut self, substitution: &Substitution, direction: Direction) -> Flow<Text>;
    fn job_count(&self) -> usize;
    /// Gives a subshell that is in place its process, before something that differs by process is read.
    fn need_process(&mut self) -> Flow<()> {
        Ok(())
    }
}

/// Every expansion, as for the arguments of a command.
pub fn fields(host: &mut impl Host, words: &[Word]) -> Flow<Vec<Text>> {
    let mut fields = Vec::with_capacity(words.len());
    append_fields(host, words, &mut fields)?;
    Ok(fields)
}

/// Pathnames are looked for once every word is expanded, so `* $(touch new)` finds `new`.
#[cfg_attr(limpet_static, optimize(speed))]
pub fn append_fields(host: &mut impl Host, words: &[Word], fields: &mut Vec<Text>) -> Flow<()> {
    let mut patterns = Wildcards::new();
    words.iter().try_for_each(|word| append_unmatched(host, word, fields, &mut patterns))?;
    if patterns.is_empty() { Ok(()) } else { pathname::replace_patterns(host, fields, patterns) }
}

/// Adds the fields of a word, and notes which of them are patterns.
#[inline(always)]
fn append_unmatched(host: &mut impl Host, word: &Word, fields: &mut Vec<Text>, patterns: &mut Wildcards) -> Flow<()> {
    if read_only::fields(host, word, fields).is_some() { Ok(()) } else { append_word(host, word, fields, patterns) }
}

#[inline(never)]
fn append_word(host: &mut impl Host, word: &Word, fields: &mut Vec<Text>, patterns: &mut Wildcards) -> Flow<()> {
    if word.traits.has_braces && split_braces(host, word, fields, patterns)? {
        return Ok(());
    }
    split(host, word, Tildes::of_argument(host, word), fields, patterns)
}

/// False if the braces of the word are only text.
fn split_braces(host: &mut impl Host, word: &Word, fields: &mut Vec<Text>, patterns: &mut Wildcards) -> Flow<bool> {
    brace::expand(host, word, fields, &mut |host, word, fields| split(host, word, Tildes::Leading, fields, patterns))
}

#[inline]
fn split(
    host: &mut impl Host,
    word: &Word,
    tildes: Tildes,
    fields: &mut Vec<Text>,
    patterns: &mut Wildcards,
) -> Flow<()> {
    let mut sink = Sink::for_fields(std::mem::take(fields));
    word::expand(host, word, tildes, &mut sink)?;
    let more;
    (*fields, more) = sink.into_fields();
    patterns.extend(more);
    Ok(())
}

/// Every expansion but that of pathnames, as for the words of `compgen -W`.
#[cold]
pub fn unmatched_fields(host: &mut impl Host, word: &Word) -> Flow<Vec<Text>> {
    let (mut fields, mut patterns) = Default::default();
    if !(word.traits.has_braces && split_braces(host, word, &mut fields, &mut patterns)?) {
        split(host, word, Tildes::Leading, &mut fields, &mut patterns)?;
    }
    Ok(fields)
}

/// One string for each word that the braces make, as for a redirection in POSIX mode.
pub fn unsplit_fields<H: Host>(host: &mut H, word: &Word) -> Flow<Vec<Text>> {
    let mut join = |host: &mut H, word: &Word, fields: &mut Vec<Text>| text(host, word).map(|text| fields.push(text));
    let mut fields = Vec::new();
    if !(word.traits.has_braces && brace::expand(host, word, &mut fields, &mut join)?) {
        join(host, word, &mut fields)?;
    }
    Ok(fields)
}

/// An argument of `declare` and its like that has the form of an assignment, and so is neither split nor matched.
pub fn append_declaration(host: &mut impl Host, word: &Word, fields: &mut Vec<Text>) -> Flow<()> {
    // Bash forgets that a word was an assignment once braces have made several of it.
    let mut patterns = Wildcards::new();
    if word.traits.has_braces && split_braces(host, word, fields, &mut patterns)? {
        return pathname::replace_patterns(host, fields, patterns);
    }
    fields.push(joined(host, word, Tildes::InArgument, Purpose::Text)?);
    Ok(())
}

/// A key of an associative array, or a value in the literal of one.
fn table_text(host: &mut impl Host, word: &Word) -> Flow<Text> {
    joined(host, word, Tildes::Nowhere, Purpose::Text)
}

/// The fields of a word with spaces between them, and no pathnames.
fn message(host: &mut impl Host, word: &Word) -> Flow<Text> {
    let mut sink = Sink::for_fields(Vec::new());
    word::expand(host, word, Tildes::Leading, &mut sink)?;
    Ok(Text::join(&sink.into_fields().0, b" "))
}

/// One string, with no splitting and no pathnames.
pub fn text(host: &mut impl Host, word: &Word) -> Flow<Text> {
    joined(host, word, Tildes::Leading, Purpose::Text)
}

/// The subject of `case`, or an operand in `[[ ]]`: one string, with tildes expanded as in an argument.
#[cfg_attr(limpet_static, optimize(speed))]
pub fn operand(host: &mut impl Host, word: &Word) -> Flow<Text> {
    joined(host, word, Tildes::of_argument(host, word), Purpose::Text)
}

/// The word after `<<<`, where a tilde also counts after a colon.
pub fn here_string(host: &mut impl Host, word: &Word) -> Flow<Text> {
    joined(host, word, Tildes::InHereString, Purpose::Text)
}

/// The right side of an assignment. A number stays one.
#[inline(always)]
pub fn value(host: &mut impl Host, word: &Word) -> Flow<Value> {
    match read_only::inner_parts(word) {
        [Part::Arithmetic(expression)] => arithmetic::expand(host, expression).map(Value::Integer),
        _ => read_only::value(host, word)
            .map_or_else(|| walk(host, word, Tildes::InValue, Purpose::Text).map(Value::Scalar), Ok),
    }
}

#[inline(always)]
fn joined(host: &mut impl Host, word: &Word, tildes: Tildes, purpose: Purpose) -> Flow<Text> {
    // Where nothing is quoted, nothing needs escaping.
    let is_verbatim = purpose == Purpose::Text || matches!(*word.parts, [Part::Literal(_) | Part::Parameter(..)]);
    let seen = if is_verbatim { read_only::text(host, word) } else { None };
    seen.map_or_else(|| walk(host, word, tildes, purpose), Ok)
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn walk(host: &mut impl Host, word: &Word, tildes: Tildes, purpose: Purpose) -> Flow<Text> {
    let mut sink = Sink::new(purpose);
    word::expand(host, word, tildes, &mut sink)?;
    Ok(sink.into_text())
}

/// An array literal where no array can be: its words, expanded, between parentheses.
pub fn array_as_text(host: &mut impl Host, literal: &syntax::ArrayLiteral) -> Flow<Text> {
    let mut sink = Sink::new(Purpose::Text);
    word::expand_array_as_text(host, literal, &mut sink)?;
    Ok(sink.into_text())
}

pub fn here_document(host: &mut impl Host, document: &HereDocument) -> Flow<Text> {
    let body = document.body.get().cloned().unwrap_or_default();
    if document.is_quoted {
        return Ok(body);
    }
    let word = memoized(host, &document.word, &body, syntax::parse_here_document)?;
    let mut sink = Sink::new(Purpose::Text);
    sink.is_here_document = true;
    quoted_text(host, word, sink)
}

/// A word that stands as if between double quotes.
fn quoted_text(host: &mut impl Host, word: &Word, mut sink: Sink) -> Flow<Text> {
    word::expand_parts(host, &word.parts, word::Quoting::Double, &mut sink)?;
    Ok(sink.into_text())
}

/// Expands text that was found at run time, as if between double quotes.
pub fn double_quoted(host: &mut impl Host, text: &[u8]) -> Flow<Text> {
    let word = parsed(host, text, syntax::parse_double_quoted)?;
    quoted_text(host, &word, Sink::new(Purpose::Text))
}

type Parse<T> = fn(&[u8], syntax::Dialect, u32) -> Result<T, SyntaxError>;

/// Parses text that was found at run time, where a mistake drops the command.
pub fn parsed<T>(state: &State, text: &[u8], parse: Parse<T>) -> Flow<T> {
    parse(text, state.dialect(), state.line).map_err(|error| state.expansion_error(&error.message))
}

#[inline]
fn memoized<'a, T>(state: &State, memo: &'a syntax::Memo<T>, text: &[u8], parse: Parse<T>) -> Flow<&'a T> {
    match memo.get() {
        Some(tree) => Ok(tree),
        None => parsed(state, text, parse).map(|tree| memo.get_or_init(|| tree)),
    }
}
