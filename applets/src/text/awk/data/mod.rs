//! What a program works on: values, arrays, and records with their fields. Nothing here knows of the tree.

pub mod array;
pub mod merge;
pub mod number;
mod order;
pub mod reader;
pub mod record;
pub mod split;
pub mod value;
