//! The command `y`.

use super::escape;
use super::parse::Parser;
use super::source::{Delimited, Parsed};
use text::{Text, utf8};

pub enum Transliteration {
    /// What each byte becomes.
    Bytes(Box<[u8; 256]>),
    Characters(Vec<(Text, Text)>),
}

impl Parser<'_> {
    pub(super) fn transliteration(&mut self) -> Parsed<Transliteration> {
        const UNTERMINATED: &str = "unterminated `y' command";
        let source = &mut self.source;
        let delimiter = source.delimiter(UNTERMINATED)?;
        let mut side =
            || escape::expand(source.delimited(delimiter, Delimited::Characters, UNTERMINATED)?, source, &|_| false);
        let (old, new) = (side()?, side()?);
        if utf8::count(&old) != utf8::count(&new) {
            return Err(source.fault("strings for `y' command are different lengths"));
        }
        if utf8::is_enabled() && !(old.is_ascii() && new.is_ascii()) {
            let pairs = utf8::characters(&old).zip(utf8::characters(&new));
            return Ok(Transliteration::Characters(pairs.map(|(old, new)| (old.into(), new.into())).collect()));
        }
        let mut table = Box::new(std::array::from_fn(|byte| byte as u8));
        for index in 0..old.len() {
            // Of two places of one character, GNU sed heeds the first in UTF-8, and otherwise the last.
            let index = if utf8::is_enabled() { old.len() - 1 - index } else { index };
            table[usize::from(old[index])] = new[index];
        }
        Ok(Transliteration::Bytes(table))
    }
}

impl Transliteration {
    pub fn apply(&self, text: &mut Vec<u8>) {
        match self {
            Self::Bytes(table) => text.iter_mut().for_each(|byte| *byte = table[usize::from(*byte)]),
            Self::Characters(pairs) => {
                let mut changed = Vec::with_capacity(text.len());
                for character in utf8::characters(text) {
                    let pair = pairs.iter().find(|(old, _)| **old == *character);
                    changed.extend_from_slice(pair.map_or(character, |(_, new)| new));
                }
                *text = changed;
            }
        }
    }
}
