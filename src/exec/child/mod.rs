//! Child processes: programs, subshells, pipelines and substitutions.

pub(super) mod diagnose;
mod fifo;
mod pipeline;
pub(super) mod program;
pub mod search;
pub(super) mod subshell;
mod substitution;
