//! Characters. Text is bytes, and is decoded only to count or match.
//!
//! In a UTF-8 locale a valid sequence is one character and so is each stray byte. In any other, each byte is one.

use std::cell::Cell;

thread_local! {
    static ENABLED: Cell<bool> = const { Cell::new(false) };
}

/// Whether the locale is a UTF-8 one.
#[inline]
pub fn is_enabled() -> bool {
    ENABLED.get()
}

pub fn set_enabled(enabled: bool) {
    ENABLED.set(enabled);
}

/// Whether a locale name such as `en_GB.UTF-8@euro` asks for UTF-8.
pub fn is_named_by(locale: &[u8]) -> bool {
    let locale = locale.split(|&byte| byte == b'@').next().unwrap_or_default();
    let codeset = locale.rsplit(|&byte| byte == b'.').next().unwrap_or_default();
    codeset.len() < locale.len() && (codeset.eq_ignore_ascii_case(b"utf-8") || codeset.eq_ignore_ascii_case(b"utf8"))
}

/// The character that `text` starts with, or `None` if it starts with nothing or with a stray byte.
#[inline]
pub fn decode(text: &[u8]) -> Option<char> {
    match *text.first()? {
        byte @ 0..0x80 => Some(char::from(byte)),
        _ => decode_multibyte(text),
    }
}

fn decode_multibyte(text: &[u8]) -> Option<char> {
    if !is_enabled() {
        return None;
    }
    let length = text.first()?.leading_ones() as usize;
    std::str::from_utf8(text.get(..length)?).ok()?.chars().next()
}

/// How many bytes the first character takes; 0 only for empty text.
#[inline]
pub fn first_len(text: &[u8]) -> usize {
    decode(text).map_or(text.len().min(1), char::len_utf8)
}

/// How many bytes the last character takes; 0 only for empty text.
#[inline]
pub fn last_len(text: &[u8]) -> usize {
    if text.last().is_none_or(u8::is_ascii) {
        return text.len().min(1);
    }
    (2..=text.len().min(4)).find(|&length| first_len(&text[text.len() - length..]) == length).unwrap_or(1)
}

/// The characters of `text`, each as its bytes.
pub fn characters(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || text.split_off(..first_len(text).max(1)))
}

/// How many characters `text` holds.
pub fn count(text: &[u8]) -> usize {
    if !is_enabled() || text.is_ascii() { text.len() } else { characters(text).count() }
}

/// How many bytes the first `count` characters take, or all of them if there are fewer.
pub fn offset(text: &[u8], count: usize) -> usize {
    let shortest = count.min(text.len());
    if !is_enabled() || text[..shortest].is_ascii() {
        return shortest;
    }
    characters(text).take(count).map(<[u8]>::len).sum()
}

/// Appends a character in UTF-8.
pub fn push(buffer: &mut Vec<u8>, character: char) {
    buffer.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
}
