//! How much of the stack is left, so that deep recursion is an error and not a crash.
//!
//! Commands that nest deeply move to a spare stack, so how deep a script may go does not depend on the size of frames.

use rustix::process::{Resource, getrlimit};
use std::cell::Cell;

/// How deep a script may go before the kernel is asked for the real limit, which most never need.
const ASSUMED: usize = 24 * 1024;
/// How much deeper it may go each time. Asking again and again heeds a later `ulimit -s`.
const STEP: usize = 64 * 1024;
/// Kept free for the frames between two checks, for signal handlers, and for dropping a deep tree.
const RESERVE: usize = 256 * 1024;
/// The limit that nobody chose. No more of the main stack is used, and under a lower limit there is no spare one.
const USUAL_LIMIT: usize = 8 << 20;
/// The depth at which commands move, which leaves a deep parse ample room at any time.
const MOVING_DEPTH: usize = 2 << 20;
/// Enough for any sound script, and little enough that runaway recursion ends soon.
const SPARE_SIZE: usize = 32 << 20;

thread_local! {
    /// Below this address, a closer look is due.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    /// Where the main stack starts, while that is the one in use.
    static TOP: Cell<Option<usize>> = const { Cell::new(None) };
    /// The lowest address of the spare stack, once it is mapped.
    static SPARE: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Whether a recursive function should give up rather than go deeper.
#[inline(always)]
pub fn is_exhausted() -> bool {
    is_low() && is_past_limit()
}

/// Whether a command should go through `with_room`.
#[inline(always)]
pub fn is_low() -> bool {
    position() < FLOOR.get()
}

#[cold]
fn is_past_limit() -> bool {
    let Some(top) = TOP.get() else { return true };
    let limit = limit();
    let bottom = top.saturating_sub(limit - RESERVE.min(limit / 2));
    let stop = if limit == USUAL_LIMIT { top - MOVING_DEPTH } else { bottom };
    FLOOR.set(position().saturating_sub(STEP).max(stop));
    position() < bottom
}

fn limit() -> usize {
    getrlimit(Resource::Stack).current.map_or(USUAL_LIMIT, |limit| limit.min(USUAL_LIMIT as u64) as usize)
}

/// Does some work where the stack is not low; unless there is no such place, and then the work is not done.
#[cold]
pub fn with_room(work: &mut dyn FnMut()) {
    if is_past_limit() {
        return;
    }
    if !is_low() {
        return work();
    }
    let outer = (FLOOR.get(), TOP.take());
    match spare().filter(|_| CAN_SWITCH) {
        Some(bottom) => {
            FLOOR.set(bottom + RESERVE);
            // SAFETY: nothing else is on the spare stack, since `TOP` is `None` for as long as something is.
            unsafe { call_on_stack(bottom + SPARE_SIZE, work) };
        }
        None => {
            FLOOR.set(outer.0 - (USUAL_LIMIT - MOVING_DEPTH - RESERVE));
            work();
        }
    }
    FLOOR.set(outer.0);
    TOP.set(outer.1);
}

fn spare() -> Option<usize> {
    SPARE.set(SPARE.get().or_else(|| super::memory::try_map(SPARE_SIZE).map(<*mut u8>::expose_provenance)));
    SPARE.get()
}

const CAN_SWITCH: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "arm"));

/// # Safety
/// `top` must be the aligned end of memory that nothing else uses.
unsafe fn call_on_stack(top: usize, mut work: &mut dyn FnMut()) {
    extern "C" fn enter(work: &mut &mut dyn FnMut()) {
        work();
    }
    let work = &raw mut work;
    // SAFETY: the old stack pointer waits in a register that C functions preserve, and `enter` cannot unwind.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("mov r12, rsp", "mov rsp, rsi", "call {}", "mov rsp, r12",
            sym enter, in("rdi") work, in("rsi") top, out("r12") _, clobber_abi("C"));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("mov x20, sp", "mov sp, x1", "bl {}", "mov sp, x20",
            sym enter, in("x0") work, in("x1") top, out("x20") _, clobber_abi("C"));
        #[cfg(target_arch = "arm")]
        std::arch::asm!("mov r4, sp", "mov sp, r1", "bl {}", "mov sp, r4",
            sym enter, in("r0") work, in("r1") top, out("r4") _, clobber_abi("C"));
    }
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
