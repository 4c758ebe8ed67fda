//! A key: which part of a line is compared, and how.

use crate::context::{Result, failure};
use sys::vector::Chunk;

/// The letters that a key may have, in the order of their options.
pub const LETTERS: &[u8] = b"bdfghiMnRVr";

/// A set of [`LETTERS`].
#[derive(Clone, Copy, PartialEq)]
pub struct Letters(u64);

impl Letters {
    const NONE: Self = Self(0);

    #[inline(always)]
    const fn of(letters: &[u8]) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < letters.len() {
            bits |= 1 << (letters[index] % 64);
            index += 1;
        }
        Self(bits)
    }

    #[inline(always)]
    pub fn has(self, letter: u8) -> bool {
        self.0 >> (letter % 64) & 1 != 0
    }

    pub fn only(self, letters: &[u8]) -> Self {
        Self(self.0 & Self::of(letters).0)
    }

    /// Whether some bytes are left out or changed before they are compared.
    #[inline(always)]
    pub fn alter_text(self) -> bool {
        self.0 & const { Self::of(b"dfi").0 } != 0
    }
}

/// What a key is taken to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    /// With `-n` or `-h`.
    Decimal,
    Float,
    Month,
    Random,
    Version,
}

/// One end of a key.
#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    /// How many fields come before it.
    pub field: usize,
    /// How many bytes of its field come before it. For the end of a key, 0 means all.
    pub bytes: usize,
    pub skips_blanks: bool,
}

#[derive(Clone, Copy)]
pub struct Key {
    pub start: Position,
    /// `None` for the end of the line.
    pub end: Option<Position>,
    pub letters: Letters,
    /// It follows from the letters, once the key is settled.
    pub kind: Kind,
}

impl Key {
    pub const WHOLE_LINE: Self = Self {
        start: Position { field: 0, bytes: 0, skips_blanks: false },
        end: None,
        letters: Letters::NONE,
        kind: Kind::Text,
    };

    pub fn add_letter(&mut self, letter: u8) {
        self.letters.0 |= Letters::of(&[letter]).0;
    }

    /// Takes the letters of the options, if it has none of its own.
    pub fn inherit(&mut self, global: &Self) {
        if self.letters == Letters::NONE {
            self.letters = global.letters;
            self.start.skips_blanks = global.letters.has(b'b');
            self.end = self.end.map(|end| Position { skips_blanks: global.letters.has(b'b'), ..end });
        }
    }

    /// Finds its kind, and refuses letters that do not go together.
    pub fn settle(&mut self) -> Result<()> {
        let has = |letter| self.letters.has(letter);
        let rivals: [&[u8]; 5] = [b"g", b"h", b"M", b"n", b"diRV"];
        if rivals.iter().filter(|group| self.letters.only(group) != Letters::NONE).count() > 1 {
            let shown: Vec<u8> =
                b"dfghiMnRV".iter().copied().filter(|&l| has(l) && !(l == b'i' && has(b'd'))).collect();
            return Err(failure!("options '-", shown, "' are incompatible"));
        }
        self.kind = match b"ghnMRV".iter().find(|&&letter| has(letter)) {
            Some(b'g') => Kind::Float,
            Some(b'h' | b'n') => Kind::Decimal,
            Some(b'M') => Kind::Month,
            Some(b'R') => Kind::Random,
            Some(_) => Kind::Version,
            None => Kind::Text,
        };
        Ok(())
    }

    /// Whether only equal lines have equal keys.
    pub fn is_plain_line(&self) -> bool {
        self.start == Self::WHOLE_LINE.start && self.end.is_none() && self.letters == self.letters.only(b"r")
    }

    /// Its part of a line. Without a separator, a field starts with the blanks before it.
    #[inline(always)]
    pub fn find<'a>(&self, line: &'a [u8], separator: Option<u8>) -> &'a [u8] {
        if self.start == Self::WHOLE_LINE.start && self.end.is_none() { line } else { self.search(line, separator) }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn search<'a>(&self, line: &'a [u8], separator: Option<u8>) -> &'a [u8] {
        let after_fields = |from: usize, count: usize| match count {
            0 => from,
            _ => (from + end_of_field(&line[from..], count, separator) + usize::from(separator.is_some()))
                .min(line.len()),
        };
        let field = after_fields(0, self.start.field);
        let start = self.start.within(line, field);
        let Some(last) = self.end else { return &line[start..] };
        let (from, count) = last.field.checked_sub(self.start.field).map_or((0, last.field), |more| (field, more));
        let end = match last.bytes {
            0 => from + end_of_field(&line[from..], count.saturating_add(1), separator),
            _ => last.within(line, after_fields(from, count)),
        };
        &line[start..end.max(start)]
    }
}

impl Position {
    /// Its place in a line, given that of its field.
    #[inline(always)]
    fn within(self, line: &[u8], field: usize) -> usize {
        let start = if self.skips_blanks { line.len() - after_blanks(&line[field..]).len() } else { field };
        start.saturating_add(self.bytes).min(line.len())
    }
}

/// A newline is a blank too, which matters where lines end in NUL.
#[inline(always)]
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n')
}

#[inline(always)]
pub fn after_blanks(mut text: &[u8]) -> &[u8] {
    while let [first, rest @ ..] = text
        && is_blank(*first)
    {
        text = rest;
    }
    text
}

/// Where the field ends that has this number, counted from 1, or else where the text ends.
#[cfg_attr(limpet_static, optimize(speed))]
fn end_of_field(text: &[u8], mut number: usize, separator: Option<u8>) -> usize {
    let (mut offset, mut follows_blank) = (0, 1);
    while offset < text.len() {
        let chunk = Chunk::of(&text[offset..]);
        let mut ends = match separator {
            Some(separator) => chunk.equal_to(separator),
            None => {
                let blanks = chunk.equal_to(b' ') | chunk.between(b'\t', b'\n');
                blanks & !(blanks << 1 | std::mem::replace(&mut follows_blank, blanks >> 63))
            }
        };
        while ends != 0 {
            number -= 1;
            if number == 0 {
                return offset + ends.trailing_zeros() as usize;
            }
            ends &= ends - 1;
        }
        offset += Chunk::SIZE;
    }
    text.len()
}
