//! What several commands share.

pub mod choice;
pub mod options;
pub mod quoting;
pub mod signal;
pub mod time;
pub mod users;
