//! The shell as a person meets it: keys go into a pseudo-terminal, and a terminal emulator shows the screen.
//!
//! `LIMPET_TEST_BASH=/bin/bash cargo test --test terminal` types the same keys into Bash, which proves the expected
//! screens. The few tests of what Bash does worse pass there without running.

mod bindings;
mod completion;
mod display;
mod emacs;
mod harness;
mod history;
mod jobs;
mod offers;
mod prompt;
mod vi;
