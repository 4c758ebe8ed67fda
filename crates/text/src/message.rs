//! Building byte strings from pieces.
//!
//! `format!` cannot hold bytes that are not UTF-8, and each use of it costs far more code than a list of pieces.

use crate::Text;
use rustix::io::Errno;

/// Joins byte strings, `str`s, integers and `Errno`s into a `Vec<u8>`. A `u8` is a byte, not a number.
#[macro_export]
macro_rules! bytes {
    ($($piece:expr),* $(,)?) => {
        $crate::message::join($crate::pieces!($($piece),*))
    };
}

/// Appends pieces, as [`bytes!`] takes them, to a `&mut Vec<u8>`.
#[macro_export]
macro_rules! append {
    ($buffer:expr, $($piece:expr),+ $(,)?) => {
        $crate::message::append($buffer, $crate::pieces!($($piece),+))
    };
}

/// Lists pieces, as [`bytes!`] takes them, for a function that will join them.
#[macro_export]
macro_rules! pieces {
    ($($piece:expr),*) => {
        &[$($crate::message::Compact::from($crate::message::AsPiece::as_piece(&$piece))),*]
            as &[$crate::message::Compact<'_>]
    };
}

/// One part of a message.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Bytes(&'a [u8]),
    Number(i64),
    Error(Errno),
}

/// A [`Piece`] in two words rather than three, which shortens the code at each use of the macros.
#[derive(Clone, Copy)]
pub enum Compact<'a> {
    Bytes(&'a [u8]),
    Number(i64),
}

impl<'a> From<Piece<'a>> for Compact<'a> {
    #[inline(always)]
    fn from(piece: Piece<'a>) -> Self {
        match piece {
            Piece::Bytes(bytes) => Self::Bytes(bytes),
            Piece::Number(number) => Self::Number(number),
            Piece::Error(errno) => Self::Bytes(crate::errno::describe(errno).as_bytes()),
        }
    }
}

/// What can stand in a message.
pub trait AsPiece {
    fn as_piece(&self) -> Piece<'_>;
}

#[inline(never)]
pub fn join<'a>(pieces: &[impl Copy + Into<Compact<'a>>]) -> Vec<u8> {
    let mut buffer = Vec::new();
    append(&mut buffer, pieces);
    buffer
}

#[inline(never)]
pub fn append<'a>(buffer: &mut Vec<u8>, pieces: &[impl Copy + Into<Compact<'a>>]) {
    for &piece in pieces {
        match piece.into() {
            Compact::Bytes(bytes) => buffer.extend_from_slice(bytes),
            Compact::Number(number) => buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
        }
    }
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
