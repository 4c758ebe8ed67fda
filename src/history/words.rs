//! The words of a remembered command, as word designators count them.
//!
//! This is looser than the shell's lexer, since an entry need not be a valid command.

use std::ops::Range;
use text::scan::{ByteSet, Scanner};

/// What ends a word unless it is quoted.
pub const DELIMITERS: ByteSet = ByteSet::of(b" \t\n;&()|<>");

/// Longest first, where one starts another.
const OPERATORS: &[u8] = b"<<< <<- << >> && || ;; &> >| < > ; & | ( )";

/// Where each word is. A comment has none.
pub fn split(line: &[u8]) -> Vec<Range<usize>> {
    let mut words = Vec::new();
    let mut scanner = Scanner::new(line);
    loop {
        scanner.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
        if scanner.peek().is_none_or(|byte| byte == b'#') {
            return words;
        }
        let start = line.len() - scanner.rest().len();
        if !skip_operator(&mut scanner) {
            skip_word(&mut scanner);
        }
        words.push(start..line.len() - scanner.rest().len());
    }
}

/// Skips an operator, with the descriptors of a redirection such as `2>&1`.
fn skip_operator(scanner: &mut Scanner<'_>) -> bool {
    let mut ahead = *scanner;
    let has_descriptor = !ahead.digits().is_empty();
    match ahead.rest() {
        [b'<' | b'>', b'(', ..] => return false,
        [b'<' | b'>', b'&', ..] => {
            ahead.take(2);
            ahead.digits();
            ahead.eat(b'-');
        }
        rest if has_descriptor && !matches!(rest, [b'<' | b'>', ..]) => return false,
        _ if OPERATORS.split(|&byte| byte == b' ').any(|operator| ahead.eat_all(operator)) => {}
        _ => return false,
    }
    *scanner = ahead;
    true
}

fn skip_word(scanner: &mut Scanner<'_>) {
    let (mut quote, mut depth) = (None, 0usize);
    while let Some(byte) = scanner.peek() {
        let opens_group = b"<>$!@?+*".contains(&byte) && scanner.rest().get(1) == Some(&b'(');
        match byte {
            b'\\' if quote != Some(b'\'') => _ = scanner.byte(),
            _ if quote.is_some() => quote = quote.filter(|&quote| quote != byte),
            b'(' if depth > 0 => depth += 1,
            b')' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            _ if opens_group => {
                scanner.byte();
                depth = 1;
            }
            b'\'' | b'"' | b'`' => quote = Some(byte),
            _ if DELIMITERS.contains(byte) => return,
            _ => {}
        }
        scanner.byte();
    }
}
