//! How much of the stack is left, so that deep recursion is an error and not a crash.
//!
//! Commands that nest deeply move to a spare stack, so how deep a script may go does not depend on the size of frames.
//! The main stack is made to grow ahead of its use, since the kernel answers a fault that it cannot serve with SIGSEGV.

use super::limit::{self, Resource};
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
/// The lowest part of the spare stack, which may not be touched. It is whole pages of any size.
const GUARD_SIZE: usize = 64 * 1024;

#[derive(Clone, Copy, PartialEq)]
enum Spare {
    Unmapped,
    /// With its lowest address.
    Mapped(usize),
    Unavailable,
}

thread_local! {
    /// Below this address, the quick test is not enough to tell that there is room.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    /// Where the main stack starts, while that is the one in use.
    static TOP: Cell<Option<usize>> = const { Cell::new(None) };
    static SPARE: Cell<Spare> = const { Cell::new(if CAN_SWITCH { Spare::Unmapped } else { Spare::Unavailable }) };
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
    let limit = limit::enforced(Resource::Stack).min(USUAL_LIMIT);
    let reserve = RESERVE.min(limit / 2);
    let bottom = top.saturating_sub(limit - reserve);
    let floor = position().saturating_sub(STEP).max(bottom);
    // The stack starts a little above `top`, so the very end of the reserve may be beyond the limit.
    if position() < bottom || !grow_to(floor.saturating_sub(reserve - reserve / 8)) {
        return true;
    }
    let moves = limit == USUAL_LIMIT && SPARE.get() != Spare::Unavailable;
    FLOOR.set(if moves { floor.max(top - MOVING_DEPTH) } else { floor });
    false
}

/// Extends the main stack to an address by having the kernel write there, which fails with no signal.
fn grow_to(address: usize) -> bool {
    let (no_change, mask_size) = (std::ptr::null::<u64>(), size_of::<u64>());
    // SAFETY: this only stores the signal mask, within the stack's limit and far below any frame.
    let result = unsafe { libc::syscall(libc::SYS_rt_sigprocmask, libc::SIG_BLOCK, no_change, address, mask_size) };
    // Valgrind extends the stack only for the program's own accesses, so a failure counts only if a limit explains it.
    result == 0 || limit::get(Resource::As).is_ok_and(|limits| limits.current.is_none())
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
    if SPARE.get() == Spare::Unmapped {
        SPARE.set(map_spare().map_or(Spare::Unavailable, Spare::Mapped));
    }
    let Spare::Mapped(bottom) = SPARE.get() else { return work() };
    let outer = (FLOOR.replace(bottom + GUARD_SIZE + RESERVE), TOP.take());
    // SAFETY: nothing else is on the spare stack, since `TOP` is `None` for as long as something is.
    unsafe { call_on_stack(bottom + SPARE_SIZE, work) };
    FLOOR.set(outer.0);
    TOP.set(outer.1);
}

fn map_spare() -> Option<usize> {
    // Where address space is scarce, the script's data has more need of it.
    if limit::enforced(Resource::As) < 4 * SPARE_SIZE {
        return None;
    }
    let bottom = super::memory::try_map(SPARE_SIZE)?;
    // SAFETY: these pages are of the new mapping, and hold nothing.
    unsafe { libc::mprotect(bottom.cast(), GUARD_SIZE, libc::PROT_NONE) };
    Some(bottom.expose_provenance())
}

const CAN_SWITCH: bool = cfg!(any(
    target_arch = "x86_64",
    target_arch = "x86",
    target_arch = "aarch64",
    target_arch = "arm",
    target_arch = "riscv64",
));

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
        // The argument goes on the stack, which must be a multiple of 16 at the call.
        #[cfg(target_arch = "x86")]
        std::arch::asm!("mov edi, esp", "lea esp, [ecx - 12]", "push eax", "call {}", "mov esp, edi",
            sym enter, in("eax") work, in("ecx") top, out("edi") _, clobber_abi("C"));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("mov x20, sp", "mov sp, x1", "bl {}", "mov sp, x20",
            sym enter, in("x0") work, in("x1") top, out("x20") _, clobber_abi("C"));
        #[cfg(target_arch = "arm")]
        std::arch::asm!("mov r4, sp", "mov sp, r1", "bl {}", "mov sp, r4",
            sym enter, in("r0") work, in("r1") top, out("r4") _, clobber_abi("C"));
        #[cfg(target_arch = "riscv64")]
        std::arch::asm!("mv s2, sp", "mv sp, a1", "call {}", "mv sp, s2",
            sym enter, in("a0") work, in("a1") top, out("s2") _, clobber_abi("C"));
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
