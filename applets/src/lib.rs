//! The utilities that are both builtins and programs, and the byte handling that they share with the shell.

#![forbid(unsafe_code)]

pub mod errno;
pub mod message;
pub mod scan;
mod status;
mod text;
pub mod utf8;

pub use status::Status;
pub use text::Text;
