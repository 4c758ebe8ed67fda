//! The shell language as text: lexer, parser, tree and printer.
//!
//! Start at [`Parser::next_command`], which gives one [`Command`] and reads nothing beyond it. It asks a [`Source`] for
//! lines and aliases, and a [`Dialect`] holds the options that change the grammar. `tree` has the types of commands,
//! `word` those of words, and [`print`](mod@print) turns both back into text.
//!
//! A word is read in two steps, since Bash's rules for where it ends differ from those for what it means. The lexer in
//! `parser` finds its end and brings it to the form that `declare -f` shows; `parts` then splits that text into a
//! [`Word`] of typed [`Part`]s. Quoting is in those types, so nothing later looks for quotes again.
//!
//! Nothing here expands or runs anything, and an error is a [`SyntaxError`] for the caller to print. A tree does not
//! change once it is built, but for its [`Memo`] fields, in which the layers above keep what they work out on first
//! use.

mod error;
mod parser;
mod parts;
pub mod print;
mod source;
mod token;
mod tree;
mod word;

pub use error::{ErrorKind, Opening, SyntaxError};
pub use parser::{Construct, Parser, Seen, Sighting, Survey, parse_array_literal, parse_script, survey};
pub use parts::{
    parse_argument, parse_arithmetic, parse_double_quoted, parse_here_document, parse_word, subscript_end,
    substitution_end,
};
pub use source::{Dialect, Join, NoSource, Prompt, Source};
pub use token::{RESERVED_WORDS, is_reserved_word};
pub use tree::*;
pub use word::*;
