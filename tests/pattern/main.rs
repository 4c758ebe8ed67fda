//! Wildcard patterns and regular expressions, through the library.

mod against_bash;
#[allow(dead_code)]
#[path = "../common/random.rs"]
mod random;
mod regex;
mod wildcard;
