//! What a signal does to this process.

use super::{COUNT, Origin, RELAYED};
use crate::process;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Signals are numbered as the GNU C library does it. musl keeps this one for its threads, and refuses to set it.
const FIRST_REAL_TIME: i32 = 34;

static IS_CAUGHT: [AtomicBool; COUNT] = [const { AtomicBool::new(false) }; COUNT];

#[derive(Clone, Copy, PartialEq)]
pub enum Disposition {
    Default,
    Ignore,
    /// Ignore it here, but not in programs.
    Discard,
    /// Note it, and make a blocked system call fail with `INTR`.
    Interrupt,
    /// Note it, and let a blocked system call go on.
    Note,
}

/// Sets what a signal does, and says whether it was ignored before.
pub fn set_disposition(signal: i32, disposition: Disposition) -> bool {
    if let Some(is_caught) = IS_CAUGHT.get(signal as usize) {
        is_caught.store(!matches!(disposition, Disposition::Default | Disposition::Ignore), Relaxed);
    }
    let action = match disposition {
        Disposition::Default => (libc::SIG_DFL, 0),
        Disposition::Ignore => (libc::SIG_IGN, 0),
        Disposition::Discard => (discard as *const () as usize, libc::SA_SIGINFO | libc::SA_RESTART),
        Disposition::Interrupt => (note as *const () as usize, libc::SA_SIGINFO),
        Disposition::Note => (note as *const () as usize, libc::SA_SIGINFO | libc::SA_RESTART),
    };
    exchange(signal, Some(action)) == libc::SIG_IGN
}

pub fn is_ignored(signal: i32) -> bool {
    exchange(signal, None) == libc::SIG_IGN
}

/// Gives every caught signal its default, and writes to no memory that a parent might share.
pub(crate) fn drop_handlers() {
    for signal in (1..COUNT).filter(|&signal| IS_CAUGHT[signal].load(Relaxed)) {
        exchange(signal as i32, Some((libc::SIG_DFL, 0)));
    }
}

extern "C" fn note(signal: c_int, details: &libc::siginfo_t, _: *mut c_void) {
    super::note(signal, origin(details));
}

/// A process that ignores the keyboard is still to end when its container stops.
extern "C" fn discard(_: c_int, details: &libc::siginfo_t, _: *mut c_void) {
    if origin(details) == Origin::Relay {
        let _ = rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::TERM);
    }
}

fn origin(details: &libc::siginfo_t) -> Origin {
    // SAFETY: the code says which fields the kernel has set.
    unsafe {
        match details.si_code {
            libc::SI_QUEUE if details.si_value().sival_ptr.addr() == RELAYED => Origin::Relay,
            libc::SI_USER | libc::SI_QUEUE if details.si_pid() == 0 => Origin::Outside,
            libc::SI_USER if details.si_pid() == process::id() => Origin::Itself,
            libc::SI_KERNEL => Origin::Kernel,
            _ => Origin::Process,
        }
    }
}

/// Sets a handler and its flags, if they are given, and gives the handler from before.
fn exchange(signal: i32, action: Option<(usize, c_int)>) -> usize {
    if cfg!(target_env = "musl") && signal == FIRST_REAL_TIME {
        return exchange_directly(signal, action);
    }
    // SAFETY: all zeroes are a valid `sigaction`, the pointers are null or to locals, and the handlers only store to
    // atomics and make system calls. nix's type for signals lacks the real-time ones.
    unsafe {
        let [mut new, mut before]: [libc::sigaction; 2] = std::mem::zeroed();
        (new.sa_sigaction, new.sa_flags) = action.unwrap_or_default();
        libc::sigaction(signal, if action.is_some() { &raw const new } else { std::ptr::null() }, &raw mut before);
        before.sa_sigaction
    }
}

/// [`exchange`] without the C library.
fn exchange_directly(signal: i32, action: Option<(usize, c_int)>) -> usize {
    // The kernel's layout: the handler, the flags, on some architectures the code to return through, and the mask.
    let (mut new, mut before) = ([0usize; 5], [0usize; 5]);
    (new[0], new[1]) = action.map_or((0, 0), |(handler, flags)| (handler, flags as usize));
    // Only here does the kernel bring no such code of its own.
    #[cfg(target_arch = "x86_64")]
    {
        const SA_RESTORER: usize = 0x0400_0000;
        // SAFETY: this is entered only by a handler's return, with the kernel's frame on the stack.
        #[unsafe(naked)]
        extern "C" fn leave_handler() {
            std::arch::naked_asm!("mov eax, {}", "syscall", const libc::SYS_rt_sigreturn);
        }
        (new[1], new[2]) = (new[1] | SA_RESTORER, leave_handler as *const () as usize);
    }
    let new = if action.is_some() { new.as_ptr() } else { std::ptr::null() };
    // SAFETY: the pointers are null or to locals that are as large as the kernel's structure.
    unsafe { libc::syscall(libc::SYS_rt_sigaction, signal, new, before.as_mut_ptr(), size_of::<u64>()) };
    before[0]
}
