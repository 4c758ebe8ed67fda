//! The operating system, and the only home of `unsafe`.

#![allow(unsafe_code)]

pub mod stack;
pub mod terminal;
