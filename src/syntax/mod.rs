//! The shell language as text: lexer, parser, tree and printer.

mod tree;
mod word;

pub use tree::*;
pub use word::*;
