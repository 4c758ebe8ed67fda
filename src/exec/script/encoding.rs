//! Scripts as other systems save them: with a byte-order mark, in UTF-16, or with CRLF line ends.

use text::scan::Scanner;
use text::utf8;

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

pub fn is_utf16(start: &[u8]) -> bool {
    matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

/// Whether a file that starts so may need `clean`.
pub fn is_foreign(start: &[u8]) -> bool {
    is_utf16(start) || start.starts_with(UTF8_MARK) || Scanner::new(start).until(b'\n').ends_with(b"\r")
}

/// The script as it would have been saved here. Where line ends are mixed a CR may be meant, so all stay.
#[cold]
pub fn clean(mut script: Vec<u8>) -> Vec<u8> {
    if is_utf16(&script) {
        script = from_utf16(&script).unwrap_or(script);
    }
    if script.starts_with(UTF8_MARK) {
        script.drain(..UTF8_MARK.len());
    }
    let lines = || script.split_inclusive(|&byte| byte == b'\n');
    if lines().any(|line| line.ends_with(b"\n") && !line.ends_with(b"\r\n")) {
        return script;
    }
    let mut cleaned = Vec::with_capacity(script.len());
    for line in lines() {
        match line.strip_suffix(b"\r\n") {
            Some(text) => text::append!(&mut cleaned, text, "\n"),
            None => cleaned.extend_from_slice(line),
        }
    }
    cleaned
}

/// `None` if it is not UTF-16 after all.
fn from_utf16(script: &[u8]) -> Option<Vec<u8>> {
    let (pairs, []) = script.as_chunks() else { return None };
    let unit = if script[0] == 0xff { u16::from_le_bytes } else { u16::from_be_bytes };
    let mut text = Vec::new();
    for character in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        utf8::push(&mut text, character.ok()?);
    }
    Some(text)
}
