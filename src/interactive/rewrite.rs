//! The expansions that the editor's commands make in the line itself.

use crate::editor::Rewrite;
use crate::exec::Shell;
use crate::expand::{self, tilde};
use crate::history::words;
use crate::{syntax, sys};
use text::scan::is_blank;
use text::{append, bytes};

/// What a command follows.
const COMMAND_OPENERS: &[u8] = b"; & | && || ( { ! if then elif else while until do time";

/// An error is a message to show, or empty if it has been shown.
pub fn apply(shell: &mut Shell, how: Rewrite, text: &[u8]) -> Result<Vec<u8>, Vec<u8>> {
    match how {
        Rewrite::History => {
            let syntax = shell.history_syntax(None);
            match shell.history().expand(text, syntax) {
                Ok(expansion) => Ok(expansion.map_or_else(|| text.to_vec(), |expansion| expansion.line)),
                Err(message) => Err(bytes!(shell.blamed_name(), ": ", message, b'\n')),
            }
        }
        Rewrite::Aliases => Ok(expand_aliases(shell, text)),
        Rewrite::Words => {
            let word = expand::parsed(shell, text, syntax::parse_word);
            word.and_then(|word| expand::text(shell, &word)).map(|text| text.to_vec()).map_err(|_| Vec::new())
        }
        Rewrite::Tilde => Ok(tilde::expand_path(shell, text).to_vec()),
        Rewrite::Spelling => sys::path::respell(text).map(|path| path.to_vec()).ok_or_else(Vec::new),
    }
}

/// Escapes the quotes, and every byte of the command and process substitutions, that stand outside other expansions.
pub fn protect(mut text: &[u8]) -> Vec<u8> {
    let (mut protected, mut open_braces) = (Vec::new(), 0_usize);
    while !text.is_empty() {
        let (length, is_escaped) = match text {
            [b'\\', ..] => (2, false),
            [b'$', b'{', next, ..] if !b" \t\n|".contains(next) => {
                open_braces += 1;
                (2, false)
            }
            [byte, ..] if open_braces > 0 => {
                open_braces -= usize::from(*byte == b'}');
                (1, false)
            }
            [b'$', b'{', ..] | [b'$' | b'<' | b'>', b'(', ..] => (
                syntax::substitution_end(&text[1..]).map_or(text.len(), |length| length + 1),
                !text.starts_with(b"$(("),
            ),
            [b'`', rest @ ..] => (memchr::memchr(b'`', rest).map_or(text.len(), |length| length + 2), true),
            _ => (1, matches!(text[0], b'"' | b'\'')),
        };
        for &byte in text.split_off(..length.min(text.len())).unwrap_or_default() {
            append!(&mut protected, if is_escaped && byte != b'\n' { "\\" } else { "" }, byte);
        }
    }
    protected
}

/// Replaces each alias that stands where a command does, once.
fn expand_aliases(shell: &Shell, line: &[u8]) -> Vec<u8> {
    let (mut expanded, mut copied, mut is_command) = (Vec::new(), 0, true);
    for range in words::split(line) {
        let (gap, word) = (&line[copied..range.start], &line[range.clone()]);
        let alias = shell.aliases.get(word).filter(|_| is_command || gap.contains(&b'\n'));
        append!(&mut expanded, gap, alias.map_or(word, |text| text));
        is_command = alias.is_some_and(|text| text.last().is_some_and(|&last| is_blank(last)))
            || COMMAND_OPENERS.split(|&byte| byte == b' ').any(|opener| opener == word);
        copied = range.end;
    }
    bytes!(expanded, line[copied..])
}
