//! The escapes that stand for one byte, which are the same in expressions, replacements and text.

use super::source::{Parsed, Source};

/// Takes what follows a backslash off `text`, if it is such an escape.
pub fn take(text: &mut &[u8], source: &Source) -> Parsed<Option<u8>> {
    let (byte, length) = match **text {
        [b'a', ..] => (0x07, 1),
        [b'f', ..] => (0x0c, 1),
        [b'n', ..] => (b'\n', 1),
        [b'r', ..] => (b'\r', 1),
        [b't', ..] => (b'\t', 1),
        [b'v', ..] => (0x0b, 1),
        [b'c', b'\\', b'\\', ..] => (b'\\' ^ 0x40, 3),
        [b'c', b'\\', ..] => return Err(source.fault("recursive escaping after \\c not allowed")),
        [b'c', letter, ..] => (letter.to_ascii_uppercase() ^ 0x40, 2),
        [b'd', ..] => number(text, 10, 3),
        [b'o', ..] => number(text, 8, 3),
        [b'x', ..] => number(text, 16, 2),
        _ => return Ok(None),
    };
    *text = &text[length..];
    Ok(Some(byte))
}

/// The value and the length of a letter with digits after it. Without any, the letter stands for itself.
fn number(text: &[u8], radix: u32, most: usize) -> (u8, usize) {
    let digits = text[1..].iter().take(most).map_while(|&digit| char::from(digit).to_digit(radix));
    match digits.fold((0, 1), |(value, length), digit| (value * radix + digit, length + 1)) {
        (_, 1) => (text[0], 1),
        (value, length) => (value as u8, length),
    }
}

/// Replaces those escapes. The backslash of any other stays if `keeps_backslash` says so of the byte after it.
pub fn expand(text: Vec<u8>, source: &Source, keeps_backslash: &dyn Fn(u8) -> bool) -> Parsed<Vec<u8>> {
    if !text.contains(&b'\\') {
        return Ok(text);
    }
    let (mut expanded, mut rest) = (Vec::with_capacity(text.len()), &*text);
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'\\' {
            expanded.push(byte);
        } else if let Some(byte) = take(&mut rest, source)? {
            expanded.push(byte);
        } else if let Some(&escaped) = rest.split_off_first() {
            if keeps_backslash(escaped) {
                expanded.push(b'\\');
            }
            expanded.push(escaped);
        }
    }
    Ok(expanded)
}
