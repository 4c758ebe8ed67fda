//! limpet: the Bash language in one small executable.
//!
//! The shell reads one complete command, parses it into a tree, and walks that tree. Each module uses only those that
//! follow it here:
//!
//! | Module | Its job |
//! |---|---|
//! | [`invocation`], [`standalone`] | From the name and the command line to a running shell, or to another command |
//! | [`inspect`] | `--needs`, `--check` and the report of `--profile` |
//! | [`builtins`] | The builtins, and their table |
//! | [`interactive`], [`completion`] | The shell as the host of the line editor; what Tab offers |
//! | [`exec`] | [`exec::Shell`], which runs commands |
//! | [`expand`] | From words to fields, and assignment |
//! | [`state`] | Variables, options and functions; [`state::Unwind`] |
//! | [`editor`], [`history`] | The line editor and the history, which know nothing of the shell |
//! | [`syntax`], [`arith`], [`name`] | The parser and the tree; arithmetic; interned names |
//! | `feature` | The parts that a build can leave out |
//!
//! Start at [`invocation::dispatch`]. `docs/architecture.md` follows one command from there to its exit status.

#![cfg_attr(limpet_static, feature(optimize_attribute))]

pub mod arith;
pub mod builtins;
pub mod completion;
mod deprecated;
pub mod editor;
pub mod exec;
pub mod expand;
mod feature;
pub mod history;
pub mod inspect;
pub mod interactive;
pub mod invocation;
pub mod name;
pub mod standalone;
pub mod state;
pub mod syntax;

pub use sys::entry_point;
pub use {pattern, sys};
