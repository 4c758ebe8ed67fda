//! What a user can configure, with an inputrc or with `bind`: keys and variables.

pub mod inputrc;
pub mod keymap;
pub mod notation;
pub mod reports;
pub mod variables;
