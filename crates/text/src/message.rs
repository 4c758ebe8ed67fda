//! Building byte strings from pieces.
//!
//! `format!` cannot hold bytes that are not UTF-8, and each use of it costs far more code. The macros here join the
//! literals of a message into one template as the program is compiled, so that only the other pieces take code.

use crate::Text;
use rustix::io::Errno;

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
            [$($crate::message::Value::from($crate::message::AsPiece::as_piece(&$value))),*],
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

/// What fills a hole: a [`Piece`] in two words rather than three, which shortens the code at each use of the macros.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Bytes(&'a [u8]),
    Number(i64),
}

impl<'a> From<Piece<'a>> for Value<'a> {
    #[inline(always)]
    fn from(piece: Piece<'a>) -> Self {
        match piece {
            Piece::Bytes(bytes) => Self::Bytes(bytes),
            Piece::Number(number) => Self::Number(number),
            Piece::Error(errno) => Self::Bytes(crate::errno::describe(errno).as_bytes()),
        }
    }
}

impl Value<'_> {
    fn append_to(self, buffer: &mut Vec<u8>) {
        match self {
            Self::Bytes(bytes) => buffer.extend_from_slice(bytes),
            Self::Number(number) => buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
        }
    }
}

/// A template with its holes filled. The values come as an array, so that a single one is passed in registers.
#[inline(never)]
pub fn filled<const N: usize>(template: &[u8], values: [Value<'_>; N]) -> Vec<u8> {
    let mut buffer = Vec::new();
    fill(&mut buffer, template, &values);
    buffer
}

#[inline(never)]
pub fn append_filled<const N: usize>(buffer: &mut Vec<u8>, template: &[u8], values: [Value<'_>; N]) {
    fill(buffer, template, &values);
}

#[inline(never)]
fn fill(buffer: &mut Vec<u8>, template: &[u8], values: &[Value<'_>]) {
    let mut values = values.iter();
    for &byte in template {
        match byte {
            HOLE => values.next().into_iter().for_each(|value| value.append_to(buffer)),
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
    pieces.iter().for_each(|&piece| Value::from(piece).append_to(buffer));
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
