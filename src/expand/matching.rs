//! Words that are matched against: patterns and regular expressions.

use super::sink::Purpose;
use super::tilde::Tildes;
use super::{Host, joined, read_only};
use crate::state::{Flow, Shortcut, State};
use crate::syntax::{Part, PatternWord, Word};
use pattern::{Options, Pattern};
use std::rc::Rc;
use text::Text;

/// The text of a pattern, in which backslashes quote what was quoted.
pub fn pattern_text(host: &mut impl Host, word: &Word) -> Flow<Text> {
    joined(host, word, Tildes::Leading, Purpose::Pattern)
}

/// A pattern as `set -x` shows it: with a backslash before every quoted character.
pub fn traced_pattern(host: &mut impl Host, word: &Word) -> Flow<Text> {
    joined(host, word, Tildes::of_argument(host, word), Purpose::TracedPattern)
}

/// A compiled pattern. A constant one is compiled only once.
#[inline]
pub fn pattern(host: &mut impl Host, word: &PatternWord, options: Options) -> Flow<Rc<Pattern>> {
    match word.compiled.get() {
        Some(Some(pattern)) if pattern.options() == options => Ok(pattern.clone()),
        _ => pattern_text(host, &word.word).map(|text| compile(host, word, &text, options)),
    }
}

/// Whether a string matches the pattern that a word expands to, for `Purpose::Pattern` or `Purpose::CasePattern`.
#[inline(always)]
pub fn matches(
    host: &mut impl Host,
    word: &PatternWord,
    purpose: Purpose,
    options: Options,
    subject: &[u8],
) -> Flow<bool> {
    match word.compiled.get() {
        Some(Some(pattern)) if pattern.options() == options => Ok(pattern.matches(subject)),
        _ => compile_and_match(host, word, purpose, options, subject),
    }
}

#[inline(never)]
fn compile_and_match(
    host: &mut impl Host,
    word: &PatternWord,
    purpose: Purpose,
    options: Options,
    subject: &[u8],
) -> Flow<bool> {
    // `"$name"` is only a string to compare with.
    if matches!(*word.word.parts, [Part::DoubleQuoted(_)])
        && !options.ignores_case
        && let Some(text) = read_only::text(host, &word.word)
    {
        return Ok(*text == *subject);
    }
    let text = joined(host, &word.word, Tildes::of_argument(host, &word.word), purpose)?;
    Ok(compile(host, word, &text, options).matches(subject))
}

fn compile(state: &mut State, word: &PatternWord, text: &Text, options: Options) -> Rc<Pattern> {
    let pattern = state.patterns.pattern(text, options);
    let stays_valid = || is_constant(&word.word) && !options.collates && state.takes(Shortcut::CompiledPattern);
    word.compiled.get_or_init(|| stays_valid().then(|| pattern.clone()));
    pattern
}

/// Whether a word holds nothing but text.
pub fn is_constant(word: &Word) -> bool {
    !word.traits.has_tilde && word.parts.iter().all(|part| matches!(part, Part::Literal(_) | Part::Quoted(_)))
}

/// The right side of `=~`, with what was quoted made literal.
pub fn regex(host: &mut impl Host, word: &Word) -> Flow<Text> {
    let purpose = if host.is_compatible_with(31) { Purpose::Text } else { Purpose::Regex };
    joined(host, word, Tildes::of_argument(host, word), purpose)
}
