//! Keys as they are written: `-k 2.3n,4`, or in the old form `+1.2n -4`.

use super::key::{Key, LETTERS, Position};
use crate::context::{Result, failure};
use crate::support::{quoting, size};
use text::scan::{Scanner, is_space};
use text::{Text, bytes};

pub fn parse(text: &[u8]) -> Result<Key> {
    let fault = |problem: &str| failure!(problem, ": invalid field specification ", quoting::value(text));
    let (mut scanner, mut key) = (Scanner::new(text), Key::WHOLE_LINE);
    let position = |scanner: &mut Scanner, key: &mut Key, place: &str, usual_bytes: usize| -> Result<Position> {
        let field = count(scanner, place)?.checked_sub(1).ok_or_else(|| fault("field number is zero"))?;
        let bytes = if scanner.eat(b'.') { count(scanner, "after '.'")? } else { usual_bytes };
        let letters = letters(scanner);
        letters.iter().for_each(|&letter| key.add_letter(letter));
        Ok(Position { field, bytes, skips_blanks: letters.contains(&b'b') })
    };
    key.start = position(&mut scanner, &mut key, "at field start", 1)?;
    key.start.bytes = key.start.bytes.checked_sub(1).ok_or_else(|| fault("character offset is zero"))?;
    if scanner.eat(b',') {
        key.end = Some(position(&mut scanner, &mut key, "after ','", 0)?);
    }
    if scanner.is_done() { Ok(key) } else { Err(fault("stray character in field spec")) }
}

/// One that is too large stands for the largest.
fn count(scanner: &mut Scanner, place: &str) -> Result<usize> {
    let start = scanner.rest();
    scanner.take_while(is_space);
    scanner.eat(b'+');
    let count = size::parse_saturating(scanner.digits()).map(|count| count.min(isize::MAX as u64) as usize);
    count.ok_or_else(|| failure!("invalid number ", place, ": invalid count at start of ", quoting::value(start)))
}

fn letters<'a>(scanner: &mut Scanner<'a>) -> &'a [u8] {
    scanner.take_while(|byte| LETTERS.contains(&byte))
}

/// Turns each `+START [-END]`, which counts from 0, into `-k`.
pub fn rewrite_old_form(words: &mut Vec<Text>) {
    let mut index = 0;
    while let Some(word) = words.get(index).filter(|word| *word != "--") {
        if let Some((field, bytes, letters)) = old_position(word, b'+') {
            let mut option = bytes!("-k", field + 1, ".", bytes + 1, letters);
            if let Some((field, bytes, letters)) = words.get(index + 1).and_then(|next| old_position(next, b'-')) {
                option = bytes!(option, ",", if bytes == 0 { field.max(1) } else { field + 1 }, ".", bytes, letters);
                words.remove(index + 1);
            }
            words[index] = Text::new(&option);
        } else if takes_next_word(word) {
            index += 1;
        }
        index += 1;
    }
}

fn takes_next_word(word: &[u8]) -> bool {
    match word {
        [b'-', b'-', ..] => matches!(word, b"--key" | b"--output"),
        [b'-', letters @ ..] if !letters.is_empty() => {
            letters.iter().position(|letter| b"kotST".contains(letter)) == letters.len().checked_sub(1)
        }
        _ => false,
    }
}

fn old_position(word: &[u8], sign: u8) -> Option<(usize, usize, &[u8])> {
    let mut scanner = Scanner::new(word.strip_prefix(&[sign])?);
    let number = |scanner: &mut Scanner| Some(count(scanner, "").ok()?.min(i32::MAX as usize));
    let field = number(&mut scanner)?;
    let bytes = if scanner.eat(b'.') { number(&mut scanner)? } else { 0 };
    let letters = letters(&mut scanner);
    scanner.is_done().then_some((field, bytes, letters))
}

/// The input is a key, which is then looked for in the input.
#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let key = input.split(|&byte| byte == 0).next().unwrap_or_default();
    rewrite_old_form(&mut vec![Text::new(key)]);
    if let Ok(key) = parse(key) {
        key.find(input, None);
        key.find(input, Some(b':'));
    }
}
