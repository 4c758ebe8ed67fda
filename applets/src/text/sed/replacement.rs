//! The right side of `s`: text, groups, and changes of case.

use super::escape;
use super::source::{Parsed, Source};
use pattern::Groups;
use std::ops::Range;
use text::utf8;

#[derive(Default)]
pub struct Replacement {
    pieces: Vec<Piece>,
    /// The largest number of a group that it names.
    pub last_group: usize,
}

enum Piece {
    Text(Vec<u8>),
    Group(usize),
    /// `\U`, `\L`, `\E`
    CaseOfRest(Option<Case>),
    /// `\u`, `\l`
    CaseOfNext(Case),
}

#[derive(Clone, Copy, PartialEq)]
enum Case {
    Upper,
    Lower,
}

impl Replacement {
    pub fn parse(mut text: &[u8], source: &Source, is_posix: bool) -> Parsed<Self> {
        let mut replacement = Self::default();
        while let Some(&byte) = text.split_off_first() {
            if byte == b'&' {
                replacement.pieces.push(Piece::Group(0));
            } else if byte != b'\\' {
                replacement.push(byte);
            } else if let Some(byte) = escape::take(&mut text, source)? {
                replacement.push(byte);
            } else {
                replacement.push_escaped(*text.split_off_first().unwrap_or(&b'\\'), is_posix);
            }
        }
        Ok(replacement)
    }

    fn push_escaped(&mut self, byte: u8, is_posix: bool) {
        let piece = match byte {
            b'0'..=b'9' => {
                self.last_group = self.last_group.max(usize::from(byte - b'0'));
                Piece::Group(usize::from(byte - b'0'))
            }
            _ if is_posix => return self.push(byte),
            b'U' => Piece::CaseOfRest(Some(Case::Upper)),
            b'L' => Piece::CaseOfRest(Some(Case::Lower)),
            b'E' => Piece::CaseOfRest(None),
            b'u' => Piece::CaseOfNext(Case::Upper),
            b'l' => Piece::CaseOfNext(Case::Lower),
            _ => return self.push(byte),
        };
        self.pieces.push(piece);
    }

    fn push(&mut self, byte: u8) {
        match self.pieces.last_mut() {
            Some(Piece::Text(text)) => text.push(byte),
            _ => self.pieces.push(Piece::Text(vec![byte])),
        }
    }

    /// What it stands for, if that does not depend on the match.
    #[inline]
    pub fn constant(&self) -> Option<&[u8]> {
        match &*self.pieces {
            [] => Some(b""),
            [Piece::Text(text)] => Some(text),
            _ => None,
        }
    }

    /// Appends what it stands for. `groups` need be set only if it names any.
    pub fn expand(&self, output: &mut Vec<u8>, subject: &[u8], whole: Range<usize>, groups: &Groups) {
        let (mut of_rest, mut of_next) = (None, None);
        for piece in &self.pieces {
            let mut text = match *piece {
                Piece::Text(ref text) => text,
                Piece::Group(0) => &subject[whole.clone()],
                Piece::Group(group) => &subject[groups.get(group).unwrap_or_default()],
                Piece::CaseOfRest(case) => {
                    (of_rest, of_next) = (case, None);
                    continue;
                }
                Piece::CaseOfNext(case) => {
                    of_next = Some(case);
                    continue;
                }
            };
            if let Some(case) = of_next.take_if(|_| !text.is_empty()) {
                let first;
                (first, text) = text.split_at(utf8::first_len(text));
                push_in_case(output, first, case);
            }
            match of_rest {
                Some(case) => push_in_case(output, text, case),
                None => output.extend_from_slice(text),
            }
        }
    }
}

fn push_in_case(output: &mut Vec<u8>, text: &[u8], case: Case) {
    if text.is_ascii() || !utf8::is_enabled() {
        let convert =
            |byte: &u8| if case == Case::Upper { byte.to_ascii_uppercase() } else { byte.to_ascii_lowercase() };
        return output.extend(text.iter().map(convert));
    }
    for character in utf8::characters(text) {
        match utf8::decode(character) {
            None => output.extend_from_slice(character),
            Some(letter) if case == Case::Lower => utf8::push(output, text::case::lower(letter)),
            Some(letter) => utf8::push(output, text::case::upper(letter)),
        }
    }
}
