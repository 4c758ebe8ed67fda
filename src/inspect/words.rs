//! What can be said of a word without expanding it.

use super::script::DIALECT;
use crate::syntax::{Operator, Part, Subscript, Word, parse_word};
use sys::stack;

/// Calls `visit` with each part at any depth, but not with those of the commands in a substitution.
pub(super) fn each_part(parts: &[Part], visit: &mut dyn FnMut(&Part)) {
    for part in parts.iter().take_while(|_| !stack::is_exhausted()) {
        visit(part);
        match part {
            Part::DoubleQuoted(inner) => each_part(inner, visit),
            Part::Translated(translated) => each_part(&translated.1, visit),
            Part::Arithmetic(expression) => each_part(&expression.word.parts, visit),
            Part::Expansion(expansion) => {
                if let Some(Subscript::One(index)) = &expansion.subscript {
                    each_part(&parse_word(&index.source, DIALECT, 1).unwrap_or_default().parts, visit);
                }
                for operand in operands(&expansion.operator).into_iter().flatten() {
                    each_part(&operand.parts, visit);
                }
            }
            _ => {}
        }
    }
}

fn operands(operator: &Operator) -> [Option<&Word>; 2] {
    match operator {
        Operator::Test(_, _, word) => [Some(word), None],
        Operator::RemovePrefix(_, pattern)
        | Operator::RemoveSuffix(_, pattern)
        | Operator::ChangeCase(_, _, pattern) => [Some(&pattern.word), None],
        Operator::Replace(_, pattern, replacement) => [Some(&pattern.word), Some(replacement)],
        Operator::Substring(offset, length) => [Some(&offset.word), length.as_ref().map(|length| &length.word)],
        Operator::None | Operator::Length | Operator::Keys | Operator::Names(_) | Operator::Transform(_) => {
            [None, None]
        }
    }
}

/// The text of the parts, where `expand` gives that of each expansion.
pub(super) fn text_of(parts: &[Part], expand: &mut dyn FnMut(&Part) -> Option<Vec<u8>>) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    for part in parts {
        match part {
            Part::Literal(piece) | Part::Quoted(piece) => text.extend_from_slice(piece),
            Part::DoubleQuoted(inner) => text.extend(text_of(inner, expand)?),
            Part::Translated(translated) => text.extend(text_of(&translated.1, expand)?),
            _ => text.extend(expand(part)?),
        }
    }
    Some(text)
}

/// The one field that the word always gives, if there is one.
pub(super) fn constant(word: &Word) -> Option<Vec<u8>> {
    let has_tilde = word.source.starts_with(b"~");
    if word.traits.has_wildcards || has_brace_expansion(word) || has_tilde {
        None
    } else {
        text_of(&word.parts, &mut |_| None)
    }
}

/// The text that a word is known to start with, and whether that is all of it.
pub(super) fn leading_text(word: &Word) -> (Vec<u8>, bool) {
    // No script holds a NUL.
    let mut text = text_of(&word.parts, &mut |_| Some(vec![0])).unwrap_or_default();
    let expansion = memchr::memchr(0, &text);
    text.truncate(expansion.unwrap_or(usize::MAX));
    (text, expansion.is_none())
}

pub(super) fn has_brace_expansion(word: &Word) -> bool {
    let (mut open, mut has_separator, mut previous) = (0_usize, false, 0);
    for part in word.parts.iter().filter(|_| word.traits.has_braces) {
        let Part::Literal(text) = part else { continue };
        for &byte in text.iter() {
            match byte {
                b'{' => open += 1,
                b'}' if has_separator => return true,
                b'}' => open = open.saturating_sub(1),
                _ => has_separator |= open > 0 && (byte == b',' || [previous, byte] == *b".."),
            }
            previous = byte;
        }
    }
    false
}

/// The assignments of a simple command, and its other words.
pub(super) fn split_assignments(words: &[Word]) -> (&[Word], &[Word]) {
    words.split_at(words.iter().take_while(|word| word.traits.is_assignment).count())
}

/// Whether `name` is in a list of names with spaces between them.
pub(super) fn is_among(name: &[u8], list: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|listed| listed == name)
}
