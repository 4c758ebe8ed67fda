//! Matching text: wildcard patterns, and the POSIX regular expressions of `=~` and of the utilities.

mod cache;
mod character;
mod regex;
mod set;
mod wildcard;

pub use cache::Cache;
pub use regex::{Regex, push_quoted_regex};
#[cfg(feature = "utilities")]
pub use regex::{
    matcher::{Groups, Matcher},
    syntax::{Dialect, Doubt, Extent, Invalid, Syntax},
};
pub use wildcard::{Options, Pattern, Search, ends_in_lone_backslash, has_wildcards, push_quoted, unquote};
