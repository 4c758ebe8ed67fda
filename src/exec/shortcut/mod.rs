//! Faster ways to the same result, which `LIMPET_SHORTCUTS=off` turns off.

mod divert;
pub(super) mod guards;
pub(super) mod in_place;
pub(super) mod quick_test;
mod utility;
