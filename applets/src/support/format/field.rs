//! A converted value, and the padding that brings it up to its width.

use super::spec::{Padding, Spec};

/// The pieces of a converted value, in order. Runs of zeros are only counted, since they may be huge.
#[derive(Default)]
pub struct Field<'a> {
    /// A sign, `0x`, or both.
    pub prefix: &'a [u8],
    pub leading_zeros: usize,
    pub body: &'a [u8],
    pub trailing_zeros: usize,
    pub exponent: &'a [u8],
    /// Whether the `0` flag applies.
    pub takes_zeros: bool,
}

impl Field<'_> {
    /// How many spaces go before it, zeros after its prefix, and spaces after it.
    #[inline]
    pub fn padding(&self, spec: &Spec) -> (usize, usize, usize) {
        let text = self.prefix.len() + self.body.len() + self.exponent.len();
        let gap = spec.width.saturating_sub(text + self.leading_zeros + self.trailing_zeros);
        match spec.padding {
            Padding::SpacesAfter => (0, self.leading_zeros, gap),
            Padding::Zeros if self.takes_zeros => (0, gap + self.leading_zeros, 0),
            _ => (gap, self.leading_zeros, 0),
        }
    }

    pub fn push_to(&self, buffer: &mut Vec<u8>, spec: &Spec) {
        let (before, zeros, after) = self.padding(spec);
        push_piece(buffer, b' ', before, self.prefix);
        push_piece(buffer, b'0', zeros, self.body);
        push_piece(buffer, b'0', self.trailing_zeros, self.exponent);
        push_piece(buffer, b' ', after, b"");
    }
}

/// Appends a run of one byte, and then a text. Most are empty, and need no call.
#[inline(always)]
fn push_piece(buffer: &mut Vec<u8>, filler: u8, count: usize, text: &[u8]) {
    if count > 0 {
        buffer.resize(buffer.len() + count, filler);
    }
    if !text.is_empty() {
        buffer.extend_from_slice(text);
    }
}
