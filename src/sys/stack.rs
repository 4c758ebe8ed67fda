//! How much of the stack is left, so that deep recursion is an error and not a crash.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use std::cell::Cell;

/// How deep a script may go before the kernel is asked for the real limit, which most never need.
const ASSUMED: usize = 24 * 1024;
/// How much deeper it may go each time. Asking again and again heeds a later `ulimit -s`.
const STEP: usize = 64 * 1024;
/// Kept free for the frames between two checks, for signal handlers, and for dropping a deep tree.
const RESERVE: usize = 256 * 1024;
/// The most that is used, even where the limit is higher, so that runaway recursion ends soon.
const CEILING: usize = 32 << 20;
/// The limit that nobody chose. From here up, the stack may grow to the ceiling.
const USUAL_LIMIT: usize = 8 << 20;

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
    let Some(top) = TOP.get() else { return true };
    let limits = getrlimit(Resource::Stack);
    let limit = limits.current.map_or(CEILING, |limit| limit.min(CEILING as u64) as usize);
    let floor = position().saturating_sub(STEP);
    let needed = top - floor + RESERVE;
    if needed > limit && limit >= USUAL_LIMIT && needed <= CEILING && extend(floor - RESERVE, limits) {
        FLOOR.set(floor);
    } else {
        FLOOR.set(floor.max(top.saturating_sub(limit - RESERVE.min(limit / 2))));
    }
    position() < FLOOR.get()
}

/// Makes the stack reach down to `bottom`. The kernel heeds the limit only as the stack grows, so the limit is raised
/// for just that moment, and neither `ulimit` nor any child sees a change.
fn extend(bottom: usize, limits: Rlimit) -> bool {
    const SMALLEST_PAGE: usize = 4096;
    // The kernel touches each page for us, since it answers with an error where our own touch would be a crash.
    // SAFETY: these pages are below every frame, and the walk stops at the guard page of a stack that cannot grow.
    let touch = |address| unsafe { libc::uname(std::ptr::with_exposed_provenance_mut(address)) } == 0;
    let mut pages = (bottom & !(SMALLEST_PAGE - 1)..position() - SMALLEST_PAGE * 2).step_by(SMALLEST_PAGE).rev();
    let has_grown =
        setrlimit(Resource::Stack, Rlimit { current: limits.maximum, ..limits }).is_ok() && pages.all(touch);
    let _ = setrlimit(Resource::Stack, limits);
    has_grown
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
