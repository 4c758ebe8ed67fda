//! What several commands share.

pub mod canonical;
pub mod choice;
pub mod duration;
pub mod file_system;
pub mod format;
pub mod human;
pub mod mode;
pub mod options;
pub mod path;
pub mod quoting;
pub mod quoting_style;
pub mod replace;
pub mod signal;
pub mod signal_operand;
pub mod size;
pub mod time;
pub mod users;
pub mod variables;
pub mod version;
pub mod walk;
