//! limpet: the Bash language in one small executable.
//!
//! Each module uses only those that follow it in `docs/architecture.md`.

pub mod arith;
pub mod builtins;
pub mod completion;
mod deprecated;
pub mod editor;
pub mod exec;
pub mod expand;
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
