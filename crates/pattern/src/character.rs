//! The characters that patterns match, and the classes that they belong to.

/// One character of a pattern or a subject. The order is that of ranges.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Character {
    /// ASCII, a stray byte, or any byte where text is not decoded.
    Byte(u8),
    Wide(char),
}

/// The end of a text that a match starts from.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Front,
    Back,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }

    /// `text` without `count` bytes on this side.
    #[inline(always)]
    pub fn skip(self, text: &[u8], count: usize) -> &[u8] {
        if self == Self::Front { &text[count..] } else { &text[..text.len() - count] }
    }
}

/// The case that letters are brought to before they are compared.
#[derive(Clone, Copy, PartialEq)]
pub enum Fold {
    None,
    Lower,
    Upper,
}

impl Character {
    /// The character on one side of `text`, and the rest.
    #[inline(always)]
    pub fn split(text: &[u8], side: Side, utf8: bool) -> Option<(Self, &[u8])> {
        let (&byte, rest) = if side == Side::Front { text.split_first() } else { text.split_last() }?;
        if !byte.is_ascii()
            && utf8
            && let Some(wide) = decode(text, side)
        {
            return Some((Self::Wide(wide), side.skip(text, wide.len_utf8())));
        }
        Some((Self::Byte(byte), rest))
    }

    /// Takes the first character off `text`.
    #[inline]
    pub fn take(text: &mut &[u8], utf8: bool) -> Option<Self> {
        let character;
        (character, *text) = Self::split(text, Side::Front, utf8)?;
        Some(character)
    }

    #[inline]
    pub fn folded(self, fold: Fold) -> Self {
        match (self, fold) {
            (_, Fold::None) => self,
            (Self::Byte(byte), Fold::Lower) => Self::Byte(byte.to_ascii_lowercase()),
            (Self::Byte(byte), Fold::Upper) => Self::Byte(byte.to_ascii_uppercase()),
            (Self::Wide(wide), _) => Self::Wide(fold_wide(wide, fold)),
        }
    }

    /// Whether ignoring case may make another character equal to this one.
    pub fn may_have_case(self) -> bool {
        !matches!(self, Self::Byte(byte) if !byte.is_ascii_alphabetic())
    }
}

fn decode(text: &[u8], side: Side) -> Option<char> {
    let sequence = match side {
        Side::Front => text.get(..text.first()?.leading_ones() as usize)?,
        Side::Back => &text[text.len() - 1 - text.iter().rev().take(4).position(|&byte| byte >= 0xC0)?..],
    };
    str::from_utf8(sequence).ok()?.chars().next().filter(|wide| wide.len_utf8() == sequence.len())
}

/// A character beyond ASCII never becomes one within it.
pub fn fold_wide(wide: char, fold: Fold) -> char {
    let mapped = if fold == Fold::Lower { text::case::lower(wide) } else { text::case::upper(wide) };
    if mapped.is_ascii() { wide } else { mapped }
}

/// What `[:name:]` stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Alnum,
    Alpha,
    Ascii,
    Blank,
    Cntrl,
    Digit,
    Graph,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Word,
    Xdigit,
}

/// The ASCII characters from `first` to `last`, a bit for each.
const fn span(first: u8, last: u8) -> u128 {
    (u128::MAX << first) & (u128::MAX >> (127 - last))
}

pub const UPPER: u128 = span(b'A', b'Z');
pub const LOWER: u128 = span(b'a', b'z');
const DIGITS: u128 = span(b'0', b'9');

impl Class {
    pub fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"alnum" => Self::Alnum,
            b"alpha" => Self::Alpha,
            b"ascii" => Self::Ascii,
            b"blank" => Self::Blank,
            b"cntrl" => Self::Cntrl,
            b"digit" => Self::Digit,
            b"graph" => Self::Graph,
            b"lower" => Self::Lower,
            b"print" => Self::Print,
            b"punct" => Self::Punct,
            b"space" => Self::Space,
            b"upper" => Self::Upper,
            b"word" => Self::Word,
            b"xdigit" => Self::Xdigit,
            _ => return None,
        })
    }

    /// The ASCII members, a bit for each.
    pub fn ascii_members(self) -> u128 {
        match self {
            Self::Alnum => UPPER | LOWER | DIGITS,
            Self::Alpha => UPPER | LOWER,
            Self::Ascii => u128::MAX,
            Self::Blank => 1 << b' ' | 1 << b'\t',
            Self::Cntrl => !span(b' ', b'~'),
            Self::Digit => DIGITS,
            Self::Graph => span(b'!', b'~'),
            Self::Lower => LOWER,
            Self::Print => span(b' ', b'~'),
            Self::Punct => span(b'!', b'~') & !(UPPER | LOWER | DIGITS),
            Self::Space => 1 << b' ' | span(b'\t', b'\r'),
            Self::Upper => UPPER,
            Self::Word => UPPER | LOWER | DIGITS | 1 << b'_',
            Self::Xdigit => DIGITS | span(b'A', b'F') | span(b'a', b'f'),
        }
    }

    pub fn has_wide_members(self) -> bool {
        !matches!(self, Self::Ascii | Self::Digit | Self::Xdigit)
    }

    /// Whether a character beyond ASCII is a member, by glibc's rules, but counting unassigned ones as punctuation.
    pub fn contains_wide(self, wide: char) -> bool {
        let breaks_line = matches!(wide, '\u{2028}' | '\u{2029}');
        let is_blank = matches!(wide, '\u{1680}' | '\u{2000}'..='\u{200A}' | '\u{205F}' | '\u{3000}');
        let is_blank = is_blank && wide != '\u{2007}';
        let is_control = breaks_line || wide < '\u{A0}';
        match self {
            Self::Alnum | Self::Alpha | Self::Word => is_letter(wide) || is_foreign_digit(wide),
            Self::Blank => is_blank,
            Self::Cntrl => is_control,
            Self::Graph => !is_control && !is_blank,
            Self::Lower => wide.is_lowercase() || fold_wide(wide, Fold::Upper) != wide,
            Self::Print => !is_control,
            Self::Punct => !is_control && !is_blank && !Self::Alpha.contains_wide(wide),
            Self::Space => is_blank || breaks_line,
            Self::Upper => wide.is_uppercase() || fold_wide(wide, Fold::Lower) != wide,
            Self::Ascii | Self::Digit | Self::Xdigit => false,
        }
    }
}

/// Rust's table is slow to search, so the letters of the most used scripts are tried first.
fn is_letter(wide: char) -> bool {
    matches!(wide, 'ø'..='ˁ' | 'Σ'..='ϵ' | 'Ѐ'..='ҁ' | 'ぁ'..='ゖ' | '一'..='鿿' | '가'..='힣' | 'à'..='ö')
        || wide.is_alphabetic()
}

/// C keeps `digit` for ASCII, so glibc files other scripts' digits under `alpha`. The numbers left out here are
/// the blocks of fractions, superscripts and enclosed figures.
fn is_foreign_digit(wide: char) -> bool {
    wide.is_numeric() && !matches!(wide, '\0'..='\u{FF}' | '\u{2000}'..='\u{33FF}')
}
