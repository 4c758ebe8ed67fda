//! Values, and the strings that are looked at without being copied.

use super::array::Array;
use super::number;
use std::ops::{Deref, Range};
use std::rc::Rc;
use text::{Text, utf8};

/// What a variable holds. Elements and the results of expressions are never arrays or references.
#[derive(Default)]
#[repr(u8)]
pub enum Value {
    #[default]
    Unset,
    Number(f64),
    /// A parameter that was given the variable at this position, which is an array or may become one.
    Reference(usize),
    String(Text),
    /// A string from outside the program, which compares as a number if it looks like one.
    Input(Text),
    Array(Box<Array>),
}

impl Value {
    /// A copy, unless it is an array or a reference.
    #[inline(always)]
    pub fn scalar(&self) -> Option<Self> {
        Some(match self {
            Self::Unset => Self::Unset,
            Self::Number(number) => Self::Number(*number),
            Self::String(text) => Self::String(text.clone()),
            Self::Input(text) => Self::Input(text.clone()),
            Self::Reference(_) | Self::Array(_) => return None,
        })
    }

    #[inline(always)]
    pub fn number(&self) -> f64 {
        if let Self::Number(number) = self { *number } else { self.converted() }
    }

    #[inline(never)]
    fn converted(&self) -> f64 {
        self.text().map_or(0.0, |text| number::from_prefix(text))
    }

    #[inline(always)]
    pub fn text(&self) -> Option<&Text> {
        if let Self::String(text) | Self::Input(text) = self { Some(text) } else { None }
    }

    /// The number that it compares as, unless it compares as a string.
    pub fn compared_number(&self) -> Option<f64> {
        match self {
            Self::String(_) => None,
            Self::Input(text) => number::from_whole(text),
            _ => Some(self.number()),
        }
    }

    pub fn is_true(&self) -> bool {
        self.compared_number().map_or_else(|| self.text().is_some_and(|text| !text.is_empty()), |number| number != 0.0)
    }

    /// Assigns, and spares the call that dropping the old value would be if there is nothing to free.
    #[inline(always)]
    pub fn set(&mut self, value: Self) {
        if self.holds_memory() { *self = value } else { std::mem::forget(std::mem::replace(self, value)) }
    }

    #[inline(always)]
    pub fn holds_memory(&self) -> bool {
        !matches!(self, Self::Unset | Self::Number(_) | Self::Reference(_))
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

/// The string value of an expression. A field shares the bytes of its record, and so outlasts any change to that.
pub enum View {
    Whole(Text),
    Part(Rc<Vec<u8>>, Range<usize>),
}

impl View {
    #[inline]
    pub fn into_text(self) -> Text {
        match self {
            Self::Whole(text) => text,
            part => Text::new(&part),
        }
    }

    /// At most `count` characters, after the first `skipped`.
    #[inline(always)]
    pub fn characters(self, skipped: usize, count: usize) -> Self {
        match self {
            Self::Whole(text) => {
                let rest = &text[text.char_offset(skipped)..];
                Self::Whole(match *rest {
                    [first @ ..0x80, ..] if count == 1 => Text::of_byte(first),
                    _ => Text::new(&rest[..utf8::offset(rest, count)]),
                })
            }
            Self::Part(bytes, Range { start, end }) => {
                let start = start + utf8::offset(&bytes[start..end], skipped);
                let end = start + utf8::offset(&bytes[start..end], count);
                Self::Part(bytes, start..end)
            }
        }
    }
}

impl Deref for View {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Whole(text) => text,
            Self::Part(bytes, range) => &bytes[range.clone()],
        }
    }
}

/// Compares short strings without a call.
#[inline(always)]
pub fn is_same(one: &[u8], other: &[u8]) -> bool {
    match one.len() {
        length if length != other.len() => false,
        0 => true,
        length @ 1..4 => {
            one[0] == other[0] && one[length / 2] == other[length / 2] && one[length - 1] == other[length - 1]
        }
        4..=8 => one.first_chunk::<4>() == other.first_chunk() && one.last_chunk::<4>() == other.last_chunk(),
        _ => one == other,
    }
}
