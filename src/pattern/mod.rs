//! Patterns.

/// A compiled wildcard pattern.
pub struct Pattern;
