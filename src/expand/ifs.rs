//! `IFS`, which says where fields end.

use crate::state::{Known, State, Value};
use text::scan::{self, ByteSet};
use text::{Text, utf8};

const DEFAULT: &[u8] = b" \t\n";

pub enum Ifs {
    Default,
    Empty,
    One(u8),
    Bytes(ByteSet),
    /// A value with characters of several bytes.
    Wide(Text),
}

/// One character of `IFS`, found in some text.
#[derive(Clone, Copy)]
pub struct Delimiter {
    pub start: usize,
    pub end: usize,
    /// White space merges with the delimiters next to it.
    pub is_space: bool,
}

impl Ifs {
    #[inline]
    pub fn of(state: &State) -> Self {
        match state.variables.get_plain(state.name_of(Known::Ifs)).map(|variable| &variable.value) {
            Some(Value::Scalar(text)) => Self::new(text),
            _ => Self::new(state.known_text(Known::Ifs).as_deref().unwrap_or(DEFAULT)),
        }
    }

    #[inline]
    pub fn new(text: &[u8]) -> Self {
        match *text {
            [b' ', b'\t', b'\n'] => Self::Default,
            _ if !text.is_ascii() && utf8::is_enabled() => Self::Wide(text.into()),
            [] => Self::Empty,
            [only] => Self::One(only),
            _ => Self::Bytes(ByteSet::of(text)),
        }
    }

    /// What joins the words of `"$*"`.
    pub fn joiner(state: &State) -> Text {
        state.known_text(Known::Ifs).map_or(" ".into(), |text| text[..utf8::first_len(&text)].into())
    }

    /// Whether an unquoted number could come apart.
    #[inline]
    pub fn splits_numbers(state: &State) -> bool {
        match state.variables.get(state.name_of(Known::Ifs)).map(|variable| (variable.referent(), &variable.value)) {
            Some((None, Value::Scalar(text))) => {
                text.iter().any(|&byte| (b'-'..=b'9').contains(&byte) && !b"./".contains(&byte))
            }
            None => false,
            _ => true,
        }
    }

    /// Adds the fields of a string that is a whole word.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn split_into(&self, mut text: &[u8], fields: &mut Vec<Text>) {
        let mut follows_space = false;
        while let Some(delimiter) = self.find(text) {
            if delimiter.start > 0 || !delimiter.is_space && !follows_space {
                fields.push(text[..delimiter.start].into());
            }
            follows_space = delimiter.is_space && (delimiter.start > 0 || follows_space);
            text = &text[delimiter.end..];
        }
        fields.extend((!text.is_empty()).then(|| text.into()));
    }

    /// Whether a byte is white space that is in `IFS`.
    #[inline]
    pub fn is_space(&self, byte: u8) -> bool {
        scan::is_space(byte) && self.find(&[byte]).is_some()
    }

    /// The first delimiter in `text`.
    #[inline(always)]
    pub fn find(&self, text: &[u8]) -> Option<Delimiter> {
        let (start, length) = match self {
            Self::Default => (text.iter().position(|&byte| byte <= b' ' && matches!(byte, b' ' | b'\t' | b'\n'))?, 1),
            Self::Empty => return None,
            Self::One(only) => (text.iter().position(|byte| byte == only)?, 1),
            Self::Bytes(set) => (set.find(text)?, 1),
            Self::Wide(wide) => find_wide(wide, text)?,
        };
        Some(Delimiter { start, end: start + length, is_space: scan::is_space(text[start]) })
    }
}

#[cold]
fn find_wide(delimiters: &[u8], text: &[u8]) -> Option<(usize, usize)> {
    let mut start = 0;
    for character in utf8::characters(text) {
        if utf8::characters(delimiters).any(|delimiter| delimiter == character) {
            return Some((start, character.len()));
        }
        start += character.len();
    }
    None
}
