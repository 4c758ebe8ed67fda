//! Quoting text so that the shell reads it back, in each of the styles that Bash prints.

use crate::scan::ByteSet;
use crate::{bytes, utf8};

/// The bytes that mean something to the shell wherever they stand in a word.
const SPECIAL: ByteSet = ByteSet::of(b" \t\n'\"\\|&;()<>!{}*[?]^$`");

/// In single quotes, as `alias` and `trap -p` show text.
pub fn single(text: &[u8]) -> Vec<u8> {
    if text == b"'" {
        return bytes!("\\'");
    }
    let mut quoted = bytes!(b'\'');
    for &byte in text {
        if byte == b'\'' {
            quoted.extend_from_slice(b"'\\'");
        }
        quoted.push(byte);
    }
    quoted.push(b'\'');
    quoted
}

/// In double quotes, whatever the text holds.
pub fn double(text: &[u8]) -> Vec<u8> {
    let mut quoted = bytes!(b'"');
    for &byte in text {
        if matches!(byte, b'"' | b'\\' | b'$' | b'`') {
            quoted.push(b'\\');
        }
        quoted.push(byte);
    }
    quoted.push(b'"');
    quoted
}

/// As `$'...'`, whatever the text holds.
pub fn ansi_c(text: &[u8]) -> Vec<u8> {
    let mut quoted = bytes!("$'");
    for character in utf8::characters(text) {
        match *character {
            [byte @ (b'\\' | b'\'')] => quoted.extend_from_slice(&[b'\\', byte]),
            [byte @ 0x07..=0x0d] => quoted.extend_from_slice(&[b'\\', b"abtnvfr"[usize::from(byte - 0x07)]]),
            [0x1b] => quoted.extend_from_slice(b"\\E"),
            _ if is_printable(character) => quoted.extend_from_slice(character),
            _ => {
                for byte in character {
                    quoted.extend_from_slice(&[b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]);
                }
            }
        }
    }
    quoted.push(b'\'');
    quoted
}

/// A value as `set` lists it: bare if it can be.
pub fn if_needed(text: &[u8]) -> Vec<u8> {
    if has_special(text) { reusable(text) } else { printable(text) }
}

/// A value as `set` lists it in POSIX mode, which has no `$'...'`.
pub fn portable(text: &[u8]) -> Vec<u8> {
    if has_special(text) { single(text) } else { text.to_vec() }
}

/// A word as `set -x` shows it.
pub fn traced(text: &[u8]) -> Vec<u8> {
    if text.is_empty() || has_special(text) { single(text) } else { printable(text) }
}

/// A value as `${name@Q}` gives it.
pub fn reusable(text: &[u8]) -> Vec<u8> {
    if has_unprintable(text) { ansi_c(text) } else { single(text) }
}

/// A value as `declare -p` shows it.
pub fn declared(text: &[u8]) -> Vec<u8> {
    if has_unprintable(text) { ansi_c(text) } else { double(text) }
}

/// The key of an associative array as `declare -p` shows it.
pub fn key(text: &[u8]) -> Vec<u8> {
    if text == b"@" || has_special(text) { declared(text) } else { printable(text) }
}

/// An argument as `printf %q` gives it.
pub fn backslashed(text: &[u8]) -> Vec<u8> {
    if text.is_empty() || has_unprintable(text) {
        return reusable(text);
    }
    let mut quoted = Vec::with_capacity(text.len());
    for (index, &byte) in text.iter().enumerate() {
        if byte == b',' || is_special_at(text, index) {
            quoted.push(b'\\');
        }
        quoted.push(byte);
    }
    quoted
}

/// A name in a message: as it is, unless that would hide some of it.
pub fn printable(text: &[u8]) -> Vec<u8> {
    if has_unprintable(text) { ansi_c(text) } else { text.to_vec() }
}

/// Whether the shell would read `text` as anything but one plain word.
pub fn has_special(text: &[u8]) -> bool {
    (0..text.len()).any(|index| is_special_at(text, index))
}

fn is_special_at(text: &[u8], index: usize) -> bool {
    match text[index] {
        b'#' => index == 0,
        b'~' => index == 0 || matches!(text[index - 1], b'=' | b':'),
        byte => SPECIAL.contains(byte),
    }
}

/// Whether `text` holds a control character or a stray byte.
pub fn has_unprintable(text: &[u8]) -> bool {
    !utf8::characters(text).all(is_printable)
}

/// The C library also calls unassigned code points unprintable, which would take a large table to match.
fn is_printable(character: &[u8]) -> bool {
    utf8::decode(character).map(u32::from).is_some_and(|code| {
        !matches!(code, 0..0x20 | 0x7f..0xa0 | 0x2028 | 0x2029 | 0xfdd0..=0xfdef) && code & 0xfffe != 0xfffe
    })
}
