//! Child processes: programs, subshells, pipelines and substitutions.

pub(super) mod diagnose;
mod fifo;
mod pipeline;
pub(super) mod program;
pub mod search;
mod subshell;
mod substitution;
