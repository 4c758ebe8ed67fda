//! The line editor.

pub mod completions;
