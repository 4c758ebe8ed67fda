//! Backslash escapes: one decoder for `$'...'`, `echo -e`, `%b` and printf formats.

use crate::scan::Scanner;
use crate::utf8;

/// Where an escape stands, which settles the few that differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// `$'...'`, where `\cX` is a control character and `\x{...}` takes any number of digits.
    AnsiC,
    /// `echo -e`, where octal needs a leading zero and `\c` ends the output.
    Echo,
    /// The argument of `%b`: as `echo -e`, but octal may also do without the zero.
    Argument,
    /// A printf format: as in C.
    Format,
}

/// What became of an escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Done,
    /// `\c`: print nothing more.
    Stop,
    /// This letter (`x`, `u` or `U`) had no digit after it, and was left as it stood.
    MissingDigit(u8),
}

/// The text that the inside of `$'...'` stands for. A NUL ends it.
pub fn ansi_c(body: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(body.len());
    let mut scanner = Scanner::new(body);
    while decode_until_event(&mut scanner, Dialect::AnsiC, &mut text) != Outcome::Done {}
    text.truncate(memchr::memchr(0, &text).unwrap_or(text.len()));
    text
}

/// Appends decoded text up to its end, or up to the first escape that has something to report.
pub fn decode_until_event(scanner: &mut Scanner<'_>, dialect: Dialect, output: &mut Vec<u8>) -> Outcome {
    loop {
        output.extend_from_slice(scanner.until(b'\\'));
        if scanner.byte().is_none() {
            return Outcome::Done;
        }
        match decode_one(scanner, dialect, output) {
            Outcome::Done => {}
            event => return event,
        }
    }
}

/// Appends the escape whose backslash has just been taken. Of an unknown one, it appends only the backslash.
pub fn decode_one(scanner: &mut Scanner<'_>, dialect: Dialect, output: &mut Vec<u8>) -> Outcome {
    let start = *scanner;
    let is_c = matches!(dialect, Dialect::AnsiC | Dialect::Format);
    let mut outcome = Outcome::Done;
    let byte = match scanner.byte().unwrap_or(b'\\') {
        b'n' => b'\n',
        b't' => b'\t',
        b'r' => b'\r',
        b'a' => 0x07,
        b'b' => 0x08,
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'e' | b'E' => 0x1b,
        b'\\' => b'\\',
        quote @ (b'\'' | b'"' | b'?') if is_c => quote,
        b'0' if !is_c => digits(scanner, 8, 3).unwrap_or(0) as u8,
        b'0'..=b'7' if dialect != Dialect::Echo => {
            *scanner = start;
            digits(scanner, 8, 3).unwrap_or(0) as u8
        }
        b'x' if dialect == Dialect::AnsiC && scanner.eat(b'{') => {
            let code = digits(scanner, 16, usize::MAX).unwrap_or(0);
            scanner.eat(b'}');
            code as u8
        }
        b'c' if !is_c => return Outcome::Stop,
        b'c' if dialect == Dialect::AnsiC && !scanner.is_done() => control(scanner),
        letter => {
            if let Some(most) = hex_digits_after(letter) {
                match digits(scanner, 16, most) {
                    Some(code) if letter == b'x' => output.push(code as u8),
                    Some(code) => push_code_point(output, code),
                    None => outcome = Outcome::MissingDigit(letter),
                }
                if outcome == Outcome::Done {
                    return outcome;
                }
            }
            *scanner = start;
            b'\\'
        }
    };
    output.push(byte);
    outcome
}

fn hex_digits_after(letter: u8) -> Option<usize> {
    match letter {
        b'x' => Some(2),
        b'u' => Some(4),
        b'U' => Some(8),
        _ => None,
    }
}

/// Takes up to `most` digits, and gives their value if there were any.
fn digits(scanner: &mut Scanner<'_>, radix: u32, most: usize) -> Option<u32> {
    let mut value: Option<u32> = None;
    for _ in 0..most {
        let Some(digit) = scanner.peek().and_then(|byte| char::from(byte).to_digit(radix)) else { break };
        scanner.byte();
        value = Some(value.unwrap_or(0).wrapping_mul(radix).wrapping_add(digit));
    }
    value
}

fn control(scanner: &mut Scanner<'_>) -> u8 {
    let key = scanner.byte().unwrap_or_default();
    if key == b'\\' {
        scanner.eat(b'\\');
    }
    if key == b'?' { 0x7f } else { key & 0x1f }
}

/// Like Bash, this encodes surrogates and anything else below 2³¹, and spells out what the locale lacks.
fn push_code_point(output: &mut Vec<u8>, code: u32) {
    if code < 0x80 {
        output.push(code as u8);
    } else if code >= 1 << 31 {
        // No encoding has it, and Bash drops it.
    } else if utf8::is_enabled() {
        let tail = (code.ilog2() - 1) / 5;
        output.push((0xff80_u32 >> tail | code >> (6 * tail)) as u8);
        output.extend((0..tail).rev().map(|index| 0x80 | (code >> (6 * index)) as u8 & 0x3f));
    } else {
        let (letter, count) = if code <= 0xffff { (b'u', 4) } else { (b'U', 8) };
        output.extend_from_slice(&[b'\\', letter]);
        output.extend((0..count).rev().map(|index| b"0123456789ABCDEF"[(code >> (4 * index)) as usize & 15]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ansi_c_strings() {
        assert_eq!(ansi_c(br"\n\'\101\0101\x41\x{4142}\cA\c?\c\\\e"), b"\n'A\x081AB\x01\x7f\x1c\x1b");
        assert_eq!(ansi_c(br"\z\xg\u\8\c"), br"\z\xg\u\8\c");
        assert_eq!(ansi_c(br"kept\0dropped"), b"kept");
    }

    #[test]
    fn code_points_follow_the_locale() {
        assert_eq!(ansi_c(br"\u41\ue9\U1f41a"), br"A\u00E9\U0001F41A");
        utf8::set_enabled(true);
        assert_eq!(ansi_c(br"\u7ff\u800\uffff\U10000"), "\u{7ff}\u{800}\u{ffff}\u{10000}".as_bytes());
        assert_eq!(ansi_c(br"\U7fffffff\Uffffffff"), b"\xfd\xbf\xbf\xbf\xbf\xbf");
    }
}
