//! Arithmetic.

/// A compiled expression.
pub struct Expression;
