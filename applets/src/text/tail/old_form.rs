//! The first argument of `tail -5`, `tail +2c` and `tail -20f`.

use text::scan::Scanner;
use text::{Text, bytes};

/// Puts it in terms of options, if no other option and at most one file follows.
#[allow(clippy::ptr_arg, reason = "other utilities add and remove words")]
pub fn rewrite(words: &mut Vec<Text>) {
    let is_alone = match words.get(1..).unwrap_or_default() {
        [dashes] | [dashes, _] if dashes == "--" => true,
        [file] => !matches!(**file, [b'-', _, ..]),
        rest => rest.is_empty(),
    };
    if is_alone && let Some(option) = words.first().and_then(|word| as_option(word)) {
        words[0] = Text::new(&option);
    }
}

fn as_option(word: &[u8]) -> Option<Vec<u8>> {
    let mut scanner = Scanner::new(word);
    // `-` is standard input, and `-c` takes a value.
    let sign = scanner.byte().filter(|sign| matches!(sign, b'+' | b'-') && !matches!(word, b"-" | b"-c"))?;
    let digits = Some(scanner.digits()).filter(|digits| !digits.is_empty()).unwrap_or(b"10");
    let (option, suffix) = match scanner.peek().filter(|letter| b"bcl".contains(letter)).and_then(|_| scanner.byte()) {
        Some(b'b') => ("c", "b"),
        Some(b'c') => ("c", ""),
        _ => ("n", ""),
    };
    let follow = if scanner.eat(b'f') { "f" } else { "" };
    scanner.is_done().then(|| bytes!("-", follow, option, sign, digits, suffix))
}
