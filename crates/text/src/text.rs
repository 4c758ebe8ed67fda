//! The string of the shell: bytes that are free to copy and cheap to append to.

use crate::utf8;
use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

/// Enough for any 64-bit integer, and small enough that a `Text` is three words.
const INLINE_CAPACITY: usize = 20;

/// A byte string. Short ones need no allocation, and copies of long ones share theirs.
pub struct Text(Storage);

enum Storage {
    Inline(Inline),
    Shared(Rc<Shared>),
}

/// The bytes beyond the length are zero, so two of these are equal if all their bytes are.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Inline {
    bytes: [u8; INLINE_CAPACITY],
    length: InlineLength,
}

macro_rules! inline_lengths {
    ($($name:ident)*) => {
        /// As an enum, a length needs no bounds check and leaves values over for the tags of enclosing enums.
        /// Were it a single byte, a `Text` would be moved in pieces that overlap, which stalls the processor.
        #[derive(Clone, Copy)]
        #[repr(u32)]
        enum InlineLength { $($name),* }

        const INLINE_LENGTHS: [InlineLength; INLINE_CAPACITY + 1] = [$(InlineLength::$name),*];
    };
}
inline_lengths!(L0 L1 L2 L3 L4 L5 L6 L7 L8 L9 L10 L11 L12 L13 L14 L15 L16 L17 L18 L19 L20);

/// A long string, with two remembered places that keep loops over its characters linear.
struct Shared {
    bytes: Vec<u8>,
    counted: Cell<Place>,
    visited: Cell<Place>,
}

/// The start of a UTF-8 character, by its number and by its byte offset.
#[derive(Clone, Copy, Default)]
struct Place {
    character: usize,
    offset: usize,
}

impl Text {
    pub const EMPTY: Self = Self(Storage::Inline(Inline { bytes: [0; INLINE_CAPACITY], length: InlineLength::L0 }));

    pub const fn of_byte(byte: u8) -> Self {
        let mut bytes = [0; INLINE_CAPACITY];
        bytes[0] = byte;
        Self(Storage::Inline(Inline { bytes, length: InlineLength::L1 }))
    }

    pub fn new(source: &[u8]) -> Self {
        let Some(&length) = INLINE_LENGTHS.get(source.len()) else { return Self::shared(source.to_vec()) };
        let (mut bytes, (start, end)) = ([0; INLINE_CAPACITY], source.split_at(source.len().min(16)));
        bytes[..16].copy_from_slice(&padded(start).to_le_bytes());
        bytes[16..].copy_from_slice(&padded(end).to_le_bytes()[..INLINE_CAPACITY - 16]);
        Self(Storage::Inline(Inline { bytes, length }))
    }

    fn shared(bytes: Vec<u8>) -> Self {
        Self(Storage::Shared(Rc::new(Shared { bytes, counted: Cell::default(), visited: Cell::default() })))
    }

    pub fn join(members: &[Self], joiner: &[u8]) -> Self {
        let Some((first, others)) = members.split_first() else { return Self::EMPTY };
        let mut joined = first.clone();
        for member in others {
            joined.push(joiner);
            joined.push(member);
        }
        joined
    }

    /// Appends, in place unless another copy shares the bytes.
    pub fn push(&mut self, more: &[u8]) {
        match &mut self.0 {
            Storage::Inline(inline) => {
                let start = inline.length as usize;
                if let Some(&length) = INLINE_LENGTHS.get(start + more.len()) {
                    copy_short(&mut inline.bytes[start..length as usize], more);
                    inline.length = length;
                    return;
                }
            }
            Storage::Shared(shared) => {
                if let Some(shared) = Rc::get_mut(shared) {
                    return shared.push(more);
                }
            }
        }
        let mut bytes = Vec::with_capacity((self.len() + more.len()).max(64));
        bytes.extend_from_slice(self);
        bytes.extend_from_slice(more);
        *self = Self::shared(bytes);
    }

    /// A hash, which for a short string takes a few steps whatever its length.
    #[inline]
    pub fn hash(&self) -> u64 {
        let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        let hash = match &self.0 {
            Storage::Inline(inline) => {
                let [first, second, third] = inline.words();
                mix(mix(mix(0, first), second), third)
            }
            Storage::Shared(shared) => shared.bytes.iter().fold(0, |hash, &byte| mix(hash, byte.into())),
        };
        mix(hash, 0)
    }

    /// How many characters there are.
    pub fn char_count(&self) -> usize {
        match &self.0 {
            Storage::Shared(shared) if utf8::is_enabled() => shared.char_count(),
            _ => utf8::count(self),
        }
    }

    /// Where the character with this index starts, or the length if there is none.
    pub fn char_offset(&self, index: usize) -> usize {
        match &self.0 {
            Storage::Shared(shared) if utf8::is_enabled() => shared.char_offset(index),
            _ => utf8::offset(self, index),
        }
    }
}

impl Inline {
    #[inline(always)]
    fn words(&self) -> [u64; 3] {
        let word = |offset: usize| self.bytes[offset..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        [word(0), word(8), padded(&self.bytes[16..]) as u64 | (self.length as u64) << 32]
    }

    /// Word by word, since arrays would be stored and loaded again to be compared.
    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        let (one, other) = (self.words(), other.words());
        one[0] == other[0] && one[1] == other[1] && one[2] == other[2]
    }
}

impl Shared {
    fn push(&mut self, more: &[u8]) {
        // A continuation byte may complete a character that was counted as stray bytes.
        if more.first().is_some_and(|byte| byte & 0xc0 == 0x80) {
            self.counted.take();
            self.visited.take();
        }
        self.bytes.extend_from_slice(more);
    }

    fn char_count(&self) -> usize {
        let counted = self.counted.get();
        let character = counted.character + utf8::count(&self.bytes[counted.offset..]);
        self.counted.set(Place { character, offset: self.bytes.len() });
        character
    }

    fn char_offset(&self, index: usize) -> usize {
        let count = self.char_count();
        if index >= count || count == self.bytes.len() {
            return index.min(count) + (self.bytes.len() - count);
        }
        let known = [Place::default(), self.visited.get(), self.counted.get()];
        let mut place = known.into_iter().min_by_key(|place| place.character.abs_diff(index)).unwrap_or_default();
        for _ in index..place.character {
            place.offset -= utf8::last_len(&self.bytes[..place.offset]);
        }
        place.offset += utf8::offset(&self.bytes[place.offset..], index.saturating_sub(place.character));
        self.visited.set(Place { character: index, offset: place.offset });
        place.offset
    }
}

/// Up to 16 bytes with zeroes after them. They are joined in registers, since reading back several small writes as one
/// stalls the processor.
#[inline(always)]
fn padded(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from_le_bytes(last).unbounded_shr(8 * (16 - length as u32));
        u128::from(u64::from_le_bytes(first)) | u128::from(rest) << 64
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4))).into()
    } else if length > 0 {
        let in_place = |index: usize| u32::from(bytes[index]) << (8 * index);
        (in_place(0) | in_place(length / 2) | in_place(length - 1)).into()
    } else {
        0
    }
}

/// Copies up to 32 bytes as two overlapping moves, which beats a call to `memcpy`.
#[inline(always)]
fn copy_short(target: &mut [u8], source: &[u8]) {
    #[inline(always)]
    fn both_ends<const N: usize>(target: &mut [u8], source: &[u8]) {
        let tail = source.len() - N;
        target[..N].copy_from_slice(&source[..N]);
        target[tail..tail + N].copy_from_slice(&source[tail..]);
    }
    match source.len() {
        0 => {}
        1 => target[0] = source[0],
        2..4 => both_ends::<2>(target, source),
        4..8 => both_ends::<4>(target, source),
        8..16 => both_ends::<8>(target, source),
        _ => both_ends::<16>(target, source),
    }
}

impl Clone for Text {
    #[inline]
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Storage::Inline(inline) => Storage::Inline(*inline),
            Storage::Shared(shared) => Storage::Shared(shared.clone()),
        })
    }
}

impl Default for Text {
    #[inline]
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Deref for Text {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match &self.0 {
            Storage::Inline(inline) => &inline.bytes[..inline.length as usize],
            Storage::Shared(shared) => &shared.bytes,
        }
    }
}

impl AsRef<[u8]> for Text {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl std::borrow::Borrow<[u8]> for Text {
    #[inline]
    fn borrow(&self) -> &[u8] {
        self
    }
}

impl From<&[u8]> for Text {
    #[inline]
    fn from(bytes: &[u8]) -> Self {
        Self::new(bytes)
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Self {
        Self::new(text.as_bytes())
    }
}

impl From<Vec<u8>> for Text {
    fn from(bytes: Vec<u8>) -> Self {
        if bytes.len() <= INLINE_CAPACITY { Self::new(&bytes) } else { Self::shared(bytes) }
    }
}

impl From<i64> for Text {
    #[inline(never)]
    fn from(number: i64) -> Self {
        if let Ok(digit @ 0..10) = u8::try_from(number) {
            return Self::of_byte(b'0' + digit);
        }
        Self::from(itoa::Buffer::new().format(number))
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Storage::Inline(one), Storage::Inline(other)) => one.equals(other),
            _ => **self == **other,
        }
    }
}

impl Eq for Text {}

impl PartialEq<str> for Text {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        **self == *other.as_bytes()
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        **self == *other.as_bytes()
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (**self).cmp(other)
    }
}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Debug for Text {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "\"{}\"", self.escape_ascii())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn appending_leaves_copies_alone_at_every_length() {
        let mut text = Text::EMPTY;
        for length in 0..80 {
            let copy = text.clone();
            text.push(&[length]);
            assert_eq!(*copy, *(0..length).collect::<Vec<_>>());
            assert_eq!(*Text::new(&copy), *copy);
            assert_eq!(text, Text::new(&(0..=length).collect::<Vec<_>>()));
        }
    }

    #[test]
    fn remembered_places_agree_with_counting_afresh() {
        utf8::set_enabled(true);
        let mut text = Text::new(b"a long string, so that it is shared: \xe2\x82");
        for more in [&b"\xac"[..], "żółw".as_bytes(), b"\xff", "🐚x".as_bytes()] {
            text.push(more);
            assert_eq!(text.char_count(), utf8::count(&text));
            for index in (30..50).chain((0..50).rev()) {
                assert_eq!(text.char_offset(index), utf8::offset(&text, index));
            }
        }
    }
}
