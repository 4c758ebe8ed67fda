//! The shell as a person meets it: keys go into a pseudo-terminal, and a terminal emulator shows the screen.
//!
//! `LIMPET_TEST_BASH=/bin/bash cargo test --test terminal -- --skip bash53` types the same keys into Bash, which proves
//! the expected screens; those of `bash53` take that release. The few tests of what Bash does worse pass there without
//! running.

#[cfg(feature = "interactive")]
mod bash53;
#[cfg(feature = "interactive")]
mod bindings;
#[cfg(feature = "interactive")]
mod completion;
#[cfg(feature = "interactive")]
mod display;
#[cfg(feature = "interactive")]
mod emacs;
#[cfg_attr(not(feature = "interactive"), allow(dead_code))]
mod harness;
#[cfg(feature = "interactive")]
mod history;
mod jobs;
#[cfg(feature = "interactive")]
mod offers;
#[cfg(not(feature = "interactive"))]
mod plain;
mod prompt;
#[cfg(feature = "interactive")]
mod vi;
