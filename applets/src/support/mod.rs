//! What several commands share. Look here before writing a helper: nothing is to stand twice.
//!
//! | For | See |
//! |---|---|
//! | Files | `walk` over a tree, `copy`, `remove`, `backup`, `canonical`, `path`, `temporary` |
//! | Operands | `mode`, `size`, `duration`, `signal`, `users`, `choice` |
//! | Output | `quoting` of names in messages, `format` for `printf`, `human` sizes, `time` |
//!
//! `options` reads the short options of builtins. A utility has a table of options instead, which `utility` reads.

pub mod backup;
pub mod canonical;
pub mod changes;
pub mod choice;
pub mod command_line;
pub mod copy;
pub mod duration;
pub mod excerpt;
pub mod file_system;
pub mod filter;
pub mod format;
pub mod human;
pub mod identity;
pub mod link;
pub mod mode;
pub mod mount_table;
pub mod network_table;
pub mod options;
pub mod path;
pub mod permissions;
pub mod place;
pub mod processors;
pub mod prompt;
pub mod quoting;
pub mod quoting_style;
pub mod register;
pub mod remove;
pub mod replace;
pub mod root;
pub mod signal;
pub mod signal_operand;
pub mod size;
pub mod target;
pub mod temporary;
pub mod time;
pub mod users;
pub mod variables;
pub mod version;
pub mod walk;
