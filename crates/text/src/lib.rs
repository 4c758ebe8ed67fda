//! Text as a shell meets it: bytes, which may or may not be UTF-8.
//!
//! [`Text`] is the string: short ones stand inline, and copies of a long one share it. [`bytes!`] and [`append!`] build
//! bytes from pieces, in the place of `format!`, and [`scan::Scanner`] takes them apart.
//!
//! [`utf8`] decodes characters, which is done only to count or to match them, and holds the one switch that says
//! whether the locale is UTF-8. [`width`] gives their columns, and [`case`] their other case. [`quote`] writes text so
//! that a shell reads it back, [`escape`] reads backslash escapes, [`number`] reads integers, and [`errno`] words system
//! errors as the GNU C library does.
//!
//! This is the lowest crate. Nothing here makes a system call, and nothing fails on a byte that is not valid UTF-8.

pub mod case;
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
