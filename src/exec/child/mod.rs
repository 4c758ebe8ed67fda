//! Child processes: programs, subshells, pipelines and substitutions.
//!
//! For a program, start at `run_program`, in [`program`]. [`search`] finds it in `PATH`, and [`diagnose`] says why it
//! could not start. It replaces the shell if nothing is left to do, and is otherwise spawned, or forked under job
//! control.
//!
//! `subshell` has `( )` and the fork under all the others, [`pipeline`] has `|` and `&`, and `substitution` has `$( )`
//! and `<( )`, with `fifo` for systems without `/dev/fd`. A subshell may start in its parent's process: see `shortcut`.
//!
//! Every child is made by `fork_process` or `spawn`, which first give back what has been read ahead, since the child
//! will hold the same files. It then joins a job, and `jobs` does all the waiting.

pub(super) mod diagnose;
mod fifo;
pub(super) mod pipeline;
pub(super) mod program;
pub mod search;
mod subshell;
mod substitution;
