//! Taking the quotes off what was typed, and putting them on the name of a file.

use super::files;
use crate::expand::tilde;
use crate::state::{Opt, State};
use sys::file;
use text::append;
use text::scan::ByteSet;

/// A name with none of these needs no quoting.
const CALLS_FOR_QUOTING: ByteSet = ByteSet::of(b" \t\n\\\"'@<>=;|&()#$`?*[!:{~");
/// What gets a backslash in a name that does.
const SPECIAL: ByteSet = ByteSet::of(b" \t\\\"'<>;|&()$`?*[]!{},^");

/// The text without its quotes and backslashes, and the quote that is open at its end. Nothing is expanded.
#[inline(never)]
pub fn unquote(mut text: &[u8], mut quote: Option<u8>) -> (Vec<u8>, Option<u8>) {
    let mut plain = Vec::new();
    while let Some(&byte) = text.split_off_first() {
        let is_escape = |next: &u8| quote.is_none() || quote == Some(b'"') && b"$`\"\\\n".contains(next);
        plain.push(match byte {
            b'\\' if text.first().is_some_and(is_escape) => *text.split_off_first().unwrap_or(&byte),
            b'"' | b'\'' if quote.is_none_or(|open| open == byte) => {
                quote = quote.xor(Some(byte));
                continue;
            }
            _ => byte,
        });
    }
    (plain, quote)
}

/// The path that `compgen` takes its word for.
///
/// A script's word is literal. While a line with quotes is being completed the word loses one layer of them, and one
/// more if the function has changed it: bash-completion counts on that, and quotes the word a second time.
pub fn path_for_compgen(state: &State, word: &[u8]) -> Vec<u8> {
    let (layers, quote) = match &state.completion.attempt {
        Some(attempt) => (u8::from(*attempt.word != *word) + u8::from(attempt.has_quoting), attempt.open_quote),
        None => (state.is_on(Opt::Interactive).into(), None),
    };
    let mut path = word.to_vec();
    for _ in 0..layers {
        path = unquote(&path, quote).0;
    }
    path
}

/// A file name as it must stand in the line, in place of `typed` and after `open_quote`.
pub fn quote(state: &State, name: &[u8], typed: &[u8], open_quote: Option<u8>) -> Vec<u8> {
    if open_quote.is_none() && CALLS_FOR_QUOTING.find(name).is_none() {
        return name.to_vec();
    }
    let kept = files::directory_part(typed);
    let (directory, quote) = unquote(kept, open_quote);
    // A directory that was reached through a variable stays as it was typed.
    let has_variable = quote == open_quote && name.starts_with(&directory) && files::has_variable(&directory);
    let (mut quoted, skipped) = if has_variable { (kept.to_vec(), directory.len()) } else { (Vec::new(), 0) };
    let keeps_dollars = has_variable && !state.is_on(Opt::CompleteFullquote);
    let breaks = state.word_breaks();
    for (index, &byte) in name.iter().enumerate().skip(skipped) {
        let (before, after) = match (open_quote, byte) {
            (Some(b'\''), b'\'') => ("'\\", "'"),
            // Inside double quotes a backslash would stay.
            (Some(b'"'), b'!') if state.is_on(Opt::Histexpand) => ("\"\\", "\""),
            (Some(b'"'), b'"' | b'$' | b'`' | b'\\') => ("\\", ""),
            (Some(_), _) => ("", ""),
            (None, b'$') if keeps_dollars => ("", ""),
            (None, b'\n') => ("'", "'"),
            (None, b'~') if index == 0 && is_tilde_prefix(state, name, typed) => ("", ""),
            (None, b'~') if index == 0 || b"=:".contains(&name[index - 1]) => ("\\", ""),
            (None, b'#') if index == 0 => ("\\", ""),
            (None, _) => (if SPECIAL.contains(byte) || breaks.contains(&byte) { "\\" } else { "" }, ""),
        };
        append!(&mut quoted, before, byte, after);
    }
    quoted
}

/// Whether the tilde that starts a name stands for a home directory, rather than for itself.
fn is_tilde_prefix(state: &State, name: &[u8], typed: &[u8]) -> bool {
    let first = &name[..memchr::memchr(b'/', name).unwrap_or(name.len())];
    match typed {
        [b'\\' | b'"' | b'\'', ..] => false,
        [b'~', ..] if tilde::directory(state, &first[1..]).is_some() => true,
        _ => file::link_metadata(first).is_err(),
    }
}
