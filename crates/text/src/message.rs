//! Building byte strings from pieces.
//!
//! `format!` cannot hold bytes that are not UTF-8, and each use of it costs far more code. The macros here join the
//! literals of a message into one template as the program is compiled, so that only the other pieces take code.

use crate::Text;
use rustix::io::Errno;

/// Room for the digits of a number.
pub type Digits = itoa::Buffer;

/// Joins byte strings, `str`s, integers and `Errno`s into a `Vec<u8>`. A `u8` is a byte, not a number.
#[macro_export]
macro_rules! bytes {
    ($($pieces:tt)*) => {
        $crate::with_template!($crate::message::filled, [] [] [] $($pieces)*)
    };
}

/// Appends pieces, as [`bytes!`] takes them, to a `&mut Vec<u8>`.
#[macro_export]
macro_rules! append {
    ($buffer:expr, $($pieces:tt)+) => {
        $crate::with_template!($crate::message::append_filled, [$buffer] [] [] $($pieces)+)
    };
}

/// Calls a function with its first arguments, and then the template and the values of some pieces.
///
/// The three lists are those arguments, the parts of the template so far, and the values so far.
#[macro_export]
macro_rules! with_template {
    ($function:path, [$($argument:expr),*] [$($part:expr,)*] [$($value:expr,)*]) => {
        $function(
            $($argument,)*
            const {
                const PARTS: &[Option<&[u8]>] = &[$($part),*];
                &$crate::message::template::<{ $crate::message::template_length(PARTS) }>(PARTS)
            },
            $crate::values!($($crate::message::AsPiece::as_piece(&$value).spelled(&mut $crate::message::Digits::new())),*),
        )
    };
    ($function:path, $arguments:tt [$($parts:tt)*] $values:tt $literal:literal $(, $($rest:tt)*)?) => {
        $crate::with_template!(
            $function, $arguments [$($parts)* Some($crate::message::Literal(&$literal).bytes()),] $values $($($rest)*)?
        )
    };
    ($function:path, $arguments:tt [$($parts:tt)*] [$($values:tt)*] $value:expr $(, $($rest:tt)*)?) => {
        $crate::with_template!($function, $arguments [$($parts)* None,] [$($values)* $value,] $($($rest)*)?)
    };
}

/// Makes [`Values`] of some slices.
#[doc(hidden)]
#[macro_export]
macro_rules! values {
    ($only:expr) => { $only };
    ($($value:expr),*) => { [$($value),*] };
}

/// Stands in a template where a value goes. It is ASCII's "substitute".
const HOLE: u8 = 0x1a;

/// Gives the bytes of each kind of literal. A trait could not, since its methods do not run in a constant.
#[doc(hidden)]
pub struct Literal<T: 'static>(pub &'static T);

impl Literal<&str> {
    pub const fn bytes(self) -> &'static [u8] {
        self.0.as_bytes()
    }
}

impl<const N: usize> Literal<&[u8; N]> {
    pub const fn bytes(self) -> &'static [u8] {
        *self.0
    }
}

impl Literal<u8> {
    pub const fn bytes(self) -> &'static [u8] {
        std::slice::from_ref(self.0)
    }
}

impl Literal<i32> {
    /// Makes a bare number ambiguous, where it would silently be taken for a byte. Write it between quotes.
    pub const fn bytes(self) {}
}

#[doc(hidden)]
pub const fn template_length(parts: &[Option<&[u8]>]) -> usize {
    match parts {
        [] => 0,
        [None, rest @ ..] => 1 + template_length(rest),
        [Some(literal), rest @ ..] => literal.len() + template_length(rest),
    }
}

/// Joins literals, with a hole for each `None`.
#[doc(hidden)]
pub const fn template<const LENGTH: usize>(mut parts: &[Option<&[u8]>]) -> [u8; LENGTH] {
    let (mut template, mut length) = ([HOLE; LENGTH], 0);
    while let [part, later @ ..] = parts {
        match *part {
            None => length += 1,
            Some(mut literal) => {
                while let [byte, rest @ ..] = literal {
                    assert!(*byte != HOLE, "put this literal in parentheses, since it holds the mark of a hole");
                    template[length] = *byte;
                    (literal, length) = (rest, length + 1);
                }
            }
        }
        parts = later;
    }
    template
}

/// One part of a message.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Bytes(&'a [u8]),
    Number(i64),
    Error(Errno),
}

impl<'a> Piece<'a> {
    #[inline(always)]
    pub fn spelled(self, digits: &'a mut Digits) -> &'a [u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Number(number) => spell_number(number, digits),
            Self::Error(errno) => crate::errno::describe(errno).as_bytes(),
        }
    }
}

#[inline(never)]
fn spell_number(number: i64, digits: &mut Digits) -> &[u8] {
    digits.format(number).as_bytes()
}

/// What fills the holes of a template. A single value is no array, so that it is passed in registers.
pub trait Values<'a> {
    fn as_list(&self) -> &[&'a [u8]];
}

impl<'a> Values<'a> for &'a [u8] {
    #[inline(always)]
    fn as_list(&self) -> &[&'a [u8]] {
        std::slice::from_ref(self)
    }
}

impl<'a, const N: usize> Values<'a> for [&'a [u8]; N] {
    #[inline(always)]
    fn as_list(&self) -> &[&'a [u8]] {
        self
    }
}

/// A template with its holes filled.
#[inline(never)]
pub fn filled<'a>(template: &[u8], values: impl Values<'a>) -> Vec<u8> {
    let mut buffer = Vec::new();
    fill(&mut buffer, template, values.as_list());
    buffer
}

#[inline(never)]
pub fn append_filled<'a>(buffer: &mut Vec<u8>, template: &[u8], values: impl Values<'a>) {
    fill(buffer, template, values.as_list());
}

#[inline(never)]
fn fill(buffer: &mut Vec<u8>, template: &[u8], values: &[&[u8]]) {
    buffer.reserve(values.iter().fold(template.len(), |length, value| length + value.len()));
    let mut values = values.iter().copied();
    for &byte in template {
        match byte {
            HOLE => buffer.extend_from_slice(values.next().unwrap_or_default()),
            _ => buffer.push(byte),
        }
    }
}

/// What can stand in a message.
pub trait AsPiece {
    fn as_piece(&self) -> Piece<'_>;
}

pub fn join(pieces: &[Piece<'_>]) -> Vec<u8> {
    let mut buffer = Vec::new();
    append(&mut buffer, pieces);
    buffer
}

pub fn append(buffer: &mut Vec<u8>, pieces: &[Piece<'_>]) {
    pieces.iter().for_each(|&piece| buffer.extend_from_slice(piece.spelled(&mut Digits::new())));
}

impl<T: AsPiece + ?Sized> AsPiece for &T {
    #[inline(always)]
    fn as_piece(&self) -> Piece<'_> {
        (**self).as_piece()
    }
}

impl<const N: usize> AsPiece for [u8; N] {
    #[inline(always)]
    fn as_piece(&self) -> Piece<'_> {
        Piece::Bytes(self)
    }
}

impl AsPiece for u8 {
    #[inline(always)]
    fn as_piece(&self) -> Piece<'_> {
        Piece::Bytes(std::slice::from_ref(self))
    }
}

impl AsPiece for Errno {
    #[inline(always)]
    fn as_piece(&self) -> Piece<'_> {
        Piece::Error(*self)
    }
}

macro_rules! byte_pieces {
    ($($type:ty),*) => {$(
        impl AsPiece for $type {
            #[inline(always)]
            fn as_piece(&self) -> Piece<'_> {
                Piece::Bytes(self.as_ref())
            }
        }
    )*};
}
byte_pieces!([u8], Vec<u8>, str, String, Text);

macro_rules! number_pieces {
    ($($type:ty),*) => {$(
        impl AsPiece for $type {
            #[inline(always)]
            fn as_piece(&self) -> Piece<'_> {
                Piece::Number(*self as i64)
            }
        }
    )*};
}
number_pieces!(i32, u32, i64, usize);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_and_values_keep_their_order() {
        let (name, count) = (Text::from("a\x1ab"), -12);
        let mut joined = bytes!("<", name, b'|', b"\xff", count, name, "x".repeat(2), ": ", Errno::NOENT,);
        assert_eq!(joined, b"<a\x1ab|\xff-12a\x1abxx: No such file or directory");
        joined.clear();
        append!(&mut joined, count, "", ("\x1a"), ".");
        assert_eq!(joined, b"-12\x1a.");
        assert_eq!(bytes!(), b"");
    }
}
