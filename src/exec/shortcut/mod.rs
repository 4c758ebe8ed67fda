//! Faster ways to the same result, which `LIMPET_SHORTCUTS=off` turns off.
//!
//! No shortcut may change a result. Each has a name in [`Shortcut`](crate::state::Shortcut), and its code asks `takes`
//! first. Where its conditions do not hold, the general way runs. The tests and the generated scripts run both ways.
//!
//! Start at [`in_place`], which runs a subshell in its parent's process until one of the [`guards`] calls for a fork. A
//! guard stands where an effect happens, and does not look at the text of a command. `utility` runs limpet's own
//! utilities without a process, `divert` saves the moving of descriptors, and [`quick_test`] the parsing of `[`.
//!
//! What a builtin allows is stated in its entry in the table of builtins.

mod divert;
pub(super) mod guards;
pub(super) mod in_place;
pub(super) mod quick_test;
mod redirected;
mod utility;
