//! Faster ways to the same result, which `LIMPET_SHORTCUTS=off` turns off.

mod direct;
mod forkless;
pub(super) mod quick_test;
