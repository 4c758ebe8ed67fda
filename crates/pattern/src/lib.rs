//! Matching text: wildcard patterns, and the POSIX extended regular expressions of `=~`.

mod cache;
mod character;
mod regex;
mod set;
mod wildcard;

pub use cache::Cache;
pub use regex::{Regex, push_quoted_regex};
pub use wildcard::{Options, Pattern, Search, ends_in_lone_backslash, has_wildcards, push_quoted, unquote};
