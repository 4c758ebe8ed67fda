//! What the test files share.

#![allow(dead_code, reason = "each test file uses only a part")]

pub mod folder;
pub mod process;
pub mod random;
