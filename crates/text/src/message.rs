//! Building byte strings from pieces.
//!
//! `format!` cannot hold bytes that are not UTF-8, and each use of it costs far more code than a list of pieces.

use crate::Text;
use rustix::io::Errno;

/// Joins byte strings, `str`s, integers and `Errno`s into a `Vec<u8>`. A `u8` is a byte, not a number.
#[macro_export]
macro_rules! bytes {
    ($($piece:expr),* $(,)?) => {
        $crate::message::join(&[$($crate::message::AsPiece::as_piece(&$piece)),*])
    };
}

/// Appends pieces, as [`bytes!`] takes them, to a `&mut Vec<u8>`.
#[macro_export]
macro_rules! append {
    ($buffer:expr, $($piece:expr),+ $(,)?) => {
        $crate::message::append($buffer, &[$($crate::message::AsPiece::as_piece(&$piece)),+])
    };
}

/// One part of a message.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Bytes(&'a [u8]),
    Number(i64),
    Error(Errno),
}

/// What can stand in a message.
pub trait AsPiece {
    fn as_piece(&self) -> Piece<'_>;
}

#[inline(never)]
pub fn join(pieces: &[Piece<'_>]) -> Vec<u8> {
    let mut buffer = Vec::new();
    append(&mut buffer, pieces);
    buffer
}

#[inline(never)]
pub fn append(buffer: &mut Vec<u8>, pieces: &[Piece<'_>]) {
    for piece in pieces {
        match *piece {
            Piece::Bytes(bytes) => buffer.extend_from_slice(bytes),
            Piece::Number(number) => buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
            Piece::Error(errno) => buffer.extend_from_slice(crate::errno::describe(errno).as_bytes()),
        }
    }
}

impl<T: AsPiece + ?Sized> AsPiece for &T {
    fn as_piece(&self) -> Piece<'_> {
        (**self).as_piece()
    }
}

impl<const N: usize> AsPiece for [u8; N] {
    fn as_piece(&self) -> Piece<'_> {
        Piece::Bytes(self)
    }
}

impl AsPiece for u8 {
    fn as_piece(&self) -> Piece<'_> {
        Piece::Bytes(std::slice::from_ref(self))
    }
}

impl AsPiece for Errno {
    fn as_piece(&self) -> Piece<'_> {
        Piece::Error(*self)
    }
}

macro_rules! byte_pieces {
    ($($type:ty),*) => {$(
        impl AsPiece for $type {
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
            fn as_piece(&self) -> Piece<'_> {
                Piece::Number(*self as i64)
            }
        }
    )*};
}
number_pieces!(i32, u32, i64, usize);
