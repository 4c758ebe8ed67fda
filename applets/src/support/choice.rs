//! The value of an option that is one of a few words.

use super::quoting;
use crate::context::{Result, misuse};
use text::{append, bytes};

/// What a word, or any start of one that leaves no doubt, stands for. `words` has a space between those of different
/// `meanings`, and a `|` between synonyms.
#[inline]
pub fn choose<T: Copy>(option: &str, given: &[u8], words: &str, meanings: &[T]) -> Result<T> {
    position(option, given, words).map(|position| meanings[position])
}

fn position(option: &str, given: &[u8], words: &str) -> Result<usize> {
    let matching = |matches: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
        let groups = words.split(' ').enumerate();
        groups.filter(|(_, group)| group.split('|').any(|word| matches(word.as_bytes()))).map(|(at, _)| at).collect()
    };
    let problem = match (&*matching(&|word| word == given), &*matching(&|word| word.starts_with(given))) {
        ([position], _) | (_, [position]) => return Ok(*position),
        (_, []) => "invalid",
        _ => "ambiguous",
    };
    let mut valid = bytes!("Valid arguments are:");
    for (count, word) in words.split(' ').flat_map(|group| group.split('|').enumerate()) {
        append!(&mut valid, if count == 0 { "\n  - " } else { ", " }, quoting::value(word.as_bytes()));
    }
    Err(misuse!(problem, " argument ", quoting::value(given), " for ", quoting::value(option.as_bytes()), "\n", valid))
}
