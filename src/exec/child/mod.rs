//! Child processes: programs, subshells, pipelines and substitutions.

pub(super) mod diagnose;
mod fifo;
pub(super) mod pipeline;
pub(super) mod program;
pub mod search;
mod subshell;
mod substitution;
