//! Answers about scripts: what they need, where their time goes, and where their mistakes are.
//!
//! [`check()`] is `--check`, [`needs()`] is `--needs`, and [`translatable_strings`] finds each `$"..."`. None of them
//! runs or expands anything. They use the shell's own parser, so they read a script just as the shell would.
//!
//! Start at `script`, which reads a script and shows all the code in it to a `Visitor`, each thing with its offset.
//! `words` tells what can be known of a word without expanding it, and `nesting` in which function and branch it
//! stands.
//!
//! [`report_profile`] prints the report of `--profile`, whose figures `exec::profiler` gathers while the script runs.

mod check;
mod needs;
mod nesting;
mod profile;
mod script;
mod strings;
mod words;

pub use check::{CheckOptions, check};
pub use needs::{NeedsOptions, needs};
pub use profile::report_profile;
pub use strings::{Translatable, translatable_strings};

use crate::editor::display::layout::all_printable;
use sys::{Status, fd};
use text::{Text, bytes};

/// Whether a name is that of a builtin.
pub type IsBuiltin<'a> = &'a dyn Fn(&[u8]) -> bool;

/// Text from a script, in a form that cannot drive the terminal. Tabs stay.
fn visible(text: &[u8]) -> Text {
    let pieces: Vec<Text> = text.split(|&byte| byte == b'\t').map(|piece| all_printable(piece).0.into()).collect();
    Text::join(&pieces, b"\t")
}

/// Prints an answer, and gives `status` unless that fails.
fn answer(text: &[u8], status: Status) -> Status {
    let Err(errno) = fd::write_all(fd::STDOUT, text) else { return status };
    fd::write_error(&bytes!("limpet: write error: ", errno, "\n"));
    Status::USAGE
}
