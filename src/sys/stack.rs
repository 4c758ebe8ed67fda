//! How much of the stack is left, so that deep recursion is an error and not a crash.

use std::cell::Cell;

thread_local! {
    static FLOOR: Cell<usize> = const { Cell::new(0) };
}

/// Whether a recursive function should give up rather than go deeper.
#[inline(always)]
pub fn is_exhausted() -> bool {
    position() < FLOOR.get()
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
