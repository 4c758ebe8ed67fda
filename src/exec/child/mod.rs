//! Child processes: programs, subshells, pipelines and substitutions.

pub(super) mod diagnose;
mod fifo;
pub(super) mod pipeline;
pub(super) mod program;
pub mod search;
pub(super) mod subshell;
mod substitution;
