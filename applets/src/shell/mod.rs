//! The applets: builtins that are also programs.

pub mod echo;
pub mod kill;
pub mod printf;
pub mod program;
pub mod pwd;
pub mod test;
pub mod ulimit;
