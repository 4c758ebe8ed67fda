//! Text as a shell meets it: bytes, which may or may not be UTF-8.
//!
//! [`Text`] is the string, [`bytes!`] builds one from pieces, and [`scan::Scanner`] takes one apart. Nothing here makes
//! a system call, and nothing fails on a byte that is not valid UTF-8.

pub mod errno;
pub mod escape;
pub mod message;
pub mod number;
pub mod quote;
pub mod scan;
mod text;
pub mod utf8;
pub mod width;

pub use text::Text;
