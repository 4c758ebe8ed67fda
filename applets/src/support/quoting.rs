//! Names and values in messages, quoted as GNU's utilities do it, so that no control character reaches a terminal.

use text::scan::ByteSet;
use text::{append, bytes, quote, utf8};

/// A file name, bare unless a shell would misread it.
pub fn if_needed(path: &[u8]) -> Vec<u8> {
    if needs_quotes(path) || path.contains(&b':') { name(path) } else { path.to_vec() }
}

/// Whether a shell would read the text as anything but itself.
pub fn needs_quotes(text: &[u8]) -> bool {
    const SPECIAL: ByteSet = ByteSet::of(b" !\"$&'()*;<=>?[\\^`|");
    matches!(text, [] | [b'#' | b'~', ..] | [b'{' | b'}'])
        || SPECIAL.find(text).is_some()
        || quote::has_unprintable(text)
}

/// A file name, always in quotes that a shell would read back.
pub fn name(path: &[u8]) -> Vec<u8> {
    const NOT_IN_DOUBLE_QUOTES: ByteSet = ByteSet::of(b"!\"#$&()*;<=>?[\\^`{|}~");
    if path.contains(&b'\'') && NOT_IN_DOUBLE_QUOTES.find(path).is_none() && !quote::has_unprintable(path) {
        return bytes!("\"", path, "\"");
    }
    let (mut quoted, mut is_in_escapes) = (bytes!("'"), false);
    for character in utf8::characters(path) {
        let is_escaped = quote::has_unprintable(character);
        match (is_escaped, std::mem::replace(&mut is_in_escapes, is_escaped)) {
            _ if character == b"'" => append!(&mut quoted, "'\\'"),
            (true, false) => append!(&mut quoted, "'$'"),
            (false, true) => append!(&mut quoted, "''"),
            _ => {}
        }
        push_visibly(&mut quoted, character);
    }
    bytes!(quoted, "'")
}

/// Any other text, in the quotation marks of the locale.
pub fn value(text: &[u8]) -> Vec<u8> {
    let (open, close) = if utf8::is_enabled() { ("‘", "’") } else { ("'", "'") };
    let mut quoted = bytes!(open);
    for character in utf8::characters(text) {
        if character == b"\\" || character == close.as_bytes() {
            quoted.push(b'\\');
        }
        push_visibly(&mut quoted, character);
    }
    bytes!(quoted, close)
}

/// Appends a character, as an escape of C if it cannot be printed.
pub fn push_visibly(buffer: &mut Vec<u8>, character: &[u8]) {
    match *character {
        [byte @ 0x07..=0x0d] => append!(buffer, "\\", b"abtnvfr"[usize::from(byte - 0x07)]),
        _ if quote::has_unprintable(character) => {
            for byte in character {
                append!(buffer, [b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]);
            }
        }
        _ => buffer.extend_from_slice(character),
    }
}
