//! How much of the stack is left, so that deep recursion is an error and not a crash.

use rustix::process::{Resource, getrlimit};
use std::cell::Cell;

/// How deep a script may go before the kernel is asked for the real limit, which most never need.
const ASSUMED: usize = 24 * 1024;
/// How much deeper it may go each time. Asking again and again heeds a later `ulimit -s`.
const STEP: usize = 64 * 1024;
/// Kept free for the frames between two checks, for signal handlers, and for dropping a deep tree.
const RESERVE: usize = 256 * 1024;
/// The most that is used, even where the limit is higher, so that runaway recursion ends soon.
const CEILING: usize = 64 << 20;

thread_local! {
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    /// Where the stack starts, if this is the main thread.
    static TOP: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Whether a recursive function should give up rather than go deeper.
#[inline(always)]
pub fn is_exhausted() -> bool {
    position() < FLOOR.get() && is_past_limit()
}

#[cold]
fn is_past_limit() -> bool {
    if let Some(top) = TOP.get() {
        let limit = getrlimit(Resource::Stack).current.map_or(CEILING, |limit| limit.min(CEILING as u64) as usize);
        let lowest = top.saturating_sub(limit - RESERVE.min(limit / 2));
        FLOOR.set(lowest.max(position().saturating_sub(STEP)));
    }
    position() < FLOOR.get()
}

/// Starts guarding the main thread's stack, which begins at the address `top`.
pub(super) fn guard(top: usize) {
    TOP.set(Some(top));
    allow(ASSUMED);
}

/// Lets recursion use this many bytes below the caller's frame.
pub fn allow(bytes: usize) {
    FLOOR.set(position().saturating_sub(bytes));
}

#[inline(always)]
fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
