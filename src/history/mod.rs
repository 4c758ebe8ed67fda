//! The command history.
