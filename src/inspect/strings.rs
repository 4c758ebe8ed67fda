//! The `$"..."` strings of a script, for translators.

use super::words::each_part;
use crate::syntax::{self, Dialect, Part, Seen, SyntaxError};
use memchr::memmem;
use text::{Text, bytes};

pub struct Translatable {
    pub line: usize,
    /// What stands between the quotes.
    pub source: Text,
}

/// The strings in order, up to any syntax error.
pub fn translatable_strings(script: &[u8], dialect: Dialect) -> (Vec<Translatable>, Option<SyntaxError>) {
    let survey = syntax::survey(script, dialect);
    let mut found: Vec<(usize, Text)> = Vec::new();
    for sighting in &survey.sightings {
        let Seen::Word(word) = &sighting.seen else { continue };
        let mut offset = sighting.offset;
        each_part(&word.parts, &mut |part| {
            let Part::Translated(translated) = part else { return };
            let rest = script.get(offset..).unwrap_or_default();
            offset += memmem::find(rest, &bytes!("$\"", translated.0)).map_or(0, |start| start + 1);
            // A word is sighted after the words of the commands inside it.
            found.insert(found.partition_point(|earlier| earlier.0 <= offset), (offset, translated.0.clone()));
        });
    }
    let (mut line, mut counted) = (1, 0);
    let strings = found.into_iter().map(|(offset, source)| {
        line += memchr::memchr_iter(b'\n', &script[std::mem::replace(&mut counted, offset)..offset]).count();
        Translatable { line, source }
    });
    (strings.collect(), survey.error)
}
