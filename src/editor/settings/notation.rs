//! How keys are written in an inputrc: `"\C-x\e[A"` and `Meta-Rubout`.
//!
//! Meta always means a leading escape, since that is what terminals send and an eighth bit would clash with UTF-8.

use text::append;
use text::scan::Scanner;

pub const BELL: u8 = control(b'g');
pub const BACKSPACE: u8 = control(b'h');
pub const ESCAPE: u8 = 0x1b;
pub const RUBOUT: u8 = 0x7f;

pub const fn control(key: u8) -> u8 {
    if key == b'?' { RUBOUT } else { key & 0x1f }
}

/// The bytes that a key sequence or a macro stands for, given without its quotes.
pub fn parse_sequence(text: &[u8]) -> Vec<u8> {
    let mut keys = Vec::new();
    let mut scanner = Scanner::new(text);
    let mut is_control = false;
    loop {
        if scanner.eat_all(br"\C-") {
            is_control = true;
        } else if scanner.eat_all(br"\M-") {
            keys.push(ESCAPE);
        } else {
            let Some(byte) = scanner.byte() else { return keys };
            let key = if byte == b'\\' { take_escape(&mut scanner) } else { byte };
            keys.push(if std::mem::take(&mut is_control) { control(key) } else { key });
        }
    }
}

fn take_escape(scanner: &mut Scanner<'_>) -> u8 {
    let (radix, most_digits) = if scanner.eat(b'x') { (16, 2) } else { (8, 3) };
    let mut value = None;
    for _ in 0..most_digits {
        let Some(digit) = scanner.peek().and_then(|byte| char::from(byte).to_digit(radix)) else { break };
        value = Some(value.unwrap_or(0) * radix + digit);
        scanner.byte();
    }
    match value {
        Some(value) => value as u8,
        None if radix == 16 => b'x',
        None => match scanner.byte().unwrap_or(b'\\') {
            b'a' => BELL,
            b'b' => BACKSPACE,
            b'd' => RUBOUT,
            b'e' => ESCAPE,
            b'f' => control(b'l'),
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'v' => control(b'k'),
            other => other,
        },
    }
}

/// The bytes of a key that is spelled out, or `None` if it has no such name.
pub fn parse_key_name(name: &[u8]) -> Option<Vec<u8>> {
    let name_start = name[..name.len().checked_sub(1)?].iter().rposition(|&byte| byte == b'-').map_or(0, |at| at + 1);
    let mut key = match &name.to_ascii_lowercase()[name_start..] {
        b"del" | b"rubout" => RUBOUT,
        b"esc" | b"escape" => ESCAPE,
        b"lfd" | b"newline" => b'\n',
        b"ret" | b"return" => b'\r',
        b"spc" | b"space" => b' ',
        b"tab" => b'\t',
        _ => name[name_start],
    };
    let mut keys = Vec::new();
    for modifier in name[..name_start].to_ascii_lowercase().split(|&byte| byte == b'-') {
        match modifier.strip_prefix(b"\\").unwrap_or(modifier) {
            b"c" | b"ctrl" | b"control" => key = control(key),
            b"m" | b"meta" => keys.push(ESCAPE),
            b"" => {}
            _ => return None,
        }
    }
    keys.push(key);
    Some(keys)
}

/// Writes keys so that [`parse_sequence`] reads them back. `uses_meta` writes an escape before another key as `\M-`.
pub fn describe(keys: &[u8], uses_meta: bool) -> Vec<u8> {
    let mut text = Vec::new();
    for (index, &key) in keys.iter().enumerate() {
        match key {
            ESCAPE if uses_meta && index + 1 < keys.len() => append!(&mut text, r"\M-"),
            ESCAPE => append!(&mut text, r"\e"),
            0x1c => append!(&mut text, r"\C-\\"),
            0..0x20 | RUBOUT => append!(&mut text, r"\C-", (key ^ 0x40).to_ascii_lowercase()),
            b'\\' | b'"' => append!(&mut text, b'\\', key),
            0x80.. => text.extend_from_slice(&octal(key)),
            _ => text.push(key),
        }
    }
    text
}

/// The text of a macro as an inputrc writes it. Unlike in a key sequence, bytes above ASCII stand for themselves.
pub fn describe_text(text: &[u8]) -> Vec<u8> {
    text.iter().flat_map(|&byte| if byte.is_ascii() { describe(&[byte], false) } else { vec![byte] }).collect()
}

pub fn octal(byte: u8) -> [u8; 4] {
    [b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]
}
