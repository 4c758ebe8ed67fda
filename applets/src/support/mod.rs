//! What several commands share.

pub mod canonical;
pub mod choice;
pub mod format;
pub mod mode;
pub mod options;
pub mod quoting;
pub mod replace;
pub mod signal;
pub mod size;
pub mod time;
pub mod users;
pub mod version;
pub mod walk;
