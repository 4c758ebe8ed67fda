//! Matching text: wildcard patterns, and the POSIX regular expressions of `=~` and of the utilities.
//!
//! | Type | Matches |
//! |---|---|
//! | [`Pattern`] | Wildcards, with the groups of `extglob`: for `case`, `${x#...}`, pathnames and `find -name` |
//! | [`Regex`] | The extended regular expressions of `=~` |
//! | `Matcher` | Those of `grep`, `sed` and `awk`, each in its `Dialect`. It needs the feature `utilities` |
//!
//! Each is compiled once and used often, and a [`Cache`] keeps those that the shell has used lately. Patterns and
//! subjects are bytes. Quoting reaches a pattern as backslashes, which [`push_quoted`] and [`push_quoted_regex`] put
//! in.
//!
//! Start at `wildcard` or at `regex`. The two share `character`, which decodes and folds case, and `set`, which holds
//! the members of a bracket expression.

#![cfg_attr(limpet_static, feature(optimize_attribute))]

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
