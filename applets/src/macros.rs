//! The macros that this crate exports. Unlike those of `text`, which the code here uses, they take a bare number too.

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
