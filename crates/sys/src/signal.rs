//! Signal dispositions. A handler only notes its signal; the shell acts on the note between commands.

use nix::sys::signal::{SigSet, SigmaskHow, sigprocmask};
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

pub use libc::{
    SIGABRT, SIGALRM, SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU,
    SIGURG, SIGUSR1, SIGUSR2, SIGVTALRM, SIGWINCH, SIGXCPU, SIGXFSZ,
};

/// One more than the highest signal.
pub const COUNT: usize = 65;

static ANY_PENDING: AtomicBool = AtomicBool::new(false);
static PENDING: [AtomicU8; COUNT] = [const { AtomicU8::new(0) }; COUNT];
static IS_CAUGHT: [AtomicBool; COUNT] = [const { AtomicBool::new(false) }; COUNT];

/// Who sent a signal.
#[derive(Clone, Copy, PartialEq)]
pub enum Sender {
    Ordinary = 1,
    /// A process outside this PID namespace, such as a container engine, perhaps by way of `relay`.
    OutsideNamespace,
}

/// The value that `relay` sends along.
const RELAYED: usize = u32::from_be_bytes(*b"stop") as usize;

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

extern "C" fn note(signal: c_int, details: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the kernel passes valid details to an `SA_SIGINFO` handler, and the code says which fields it has set.
    let is_outside = unsafe {
        match (*details).si_code {
            libc::SI_USER => (*details).si_pid() == 0,
            libc::SI_QUEUE => (*details).si_value().sival_ptr.addr() == RELAYED,
            _ => false,
        }
    };
    set_pending(signal, if is_outside { Sender::OutsideNamespace } else { Sender::Ordinary });
}

extern "C" fn discard(_: c_int) {}

/// Passes on a signal that came from outside the PID namespace, so that a subshell can tell it from a script's `kill`.
pub fn relay(pid: super::process::Pid, signal: i32) {
    // SAFETY: the pointer is only a number, which nothing follows.
    unsafe { libc::sigqueue(pid, signal, libc::sigval { sival_ptr: std::ptr::without_provenance_mut(RELAYED) }) };
}

/// Sets what a signal does, and says whether it was ignored before.
pub fn set_disposition(signal: i32, disposition: Disposition) -> bool {
    // SAFETY: all zeroes are a valid `sigaction`, with an empty mask.
    let mut action: libc::sigaction = unsafe { std::mem::zeroed() };
    (action.sa_sigaction, action.sa_flags) = match disposition {
        Disposition::Default => (libc::SIG_DFL, 0),
        Disposition::Ignore => (libc::SIG_IGN, 0),
        Disposition::Discard => (discard as *const () as usize, libc::SA_RESTART),
        Disposition::Interrupt => (note as *const () as usize, libc::SA_SIGINFO),
        Disposition::Note => (note as *const () as usize, libc::SA_SIGINFO | libc::SA_RESTART),
    };
    if let Some(is_caught) = IS_CAUGHT.get(signal as usize) {
        is_caught.store(!matches!(disposition, Disposition::Default | Disposition::Ignore), Relaxed);
    }
    exchange(signal, Some(&action))
}

pub fn is_ignored(signal: i32) -> bool {
    exchange(signal, None)
}

fn exchange(signal: i32, action: Option<&libc::sigaction>) -> bool {
    // SAFETY: the pointers are null or to locals, and the handlers only store to atomics. nix's type for signals
    // lacks the real-time ones.
    unsafe {
        let mut before: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, action.map_or(std::ptr::null(), std::ptr::from_ref), &raw mut before);
        before.sa_sigaction == libc::SIG_IGN
    }
}

/// Whether any signal may have come since `begin_taking`.
#[inline(always)]
pub fn any_pending() -> bool {
    ANY_PENDING.load(Relaxed)
}

/// To be called before `take` is tried on every signal, so that none that comes meanwhile is lost.
pub fn begin_taking() {
    ANY_PENDING.store(false, Relaxed);
}

/// Makes up for a round of taking that was cut short.
pub fn look_again() {
    ANY_PENDING.store(true, Relaxed);
}

/// For a new child, to which its parent's signals were not sent.
pub fn forget_pending() {
    if ANY_PENDING.swap(false, Relaxed) {
        PENDING.iter().for_each(|pending| pending.store(0, Relaxed));
    }
}

pub fn is_pending(signal: i32) -> bool {
    PENDING[signal as usize].load(Relaxed) != 0
}

pub fn is_pending_from_outside(signal: i32) -> bool {
    PENDING[signal as usize].load(Relaxed) == Sender::OutsideNamespace as u8
}

/// Whether the user has asked for the work at hand to stop, so that waiting on would be wrong.
pub fn is_stop_pending() -> bool {
    any_pending() && [SIGINT, SIGTERM, SIGHUP].into_iter().any(is_pending)
}

/// Takes the note of a signal, if there is one.
pub fn take(signal: i32) -> Option<Sender> {
    match PENDING[signal as usize].swap(0, Relaxed) {
        0 => None,
        1 => Some(Sender::Ordinary),
        _ => Some(Sender::OutsideNamespace),
    }
}

pub fn set_pending(signal: i32, sender: Sender) {
    if let Some(pending) = PENDING.get(signal as usize) {
        pending.fetch_max(sender as u8, Relaxed);
        ANY_PENDING.store(true, Relaxed);
    }
}

/// Adds a signal to those that this process and its programs hold back, or takes it out.
pub fn set_blocked(signal: i32, is_blocked: bool) {
    let (how, set) = (if is_blocked { libc::SIG_BLOCK } else { libc::SIG_UNBLOCK }, 1u64 << (signal - 1));
    // SAFETY: the pointer is to a local of the size that is passed.
    unsafe { libc::syscall(libc::SYS_rt_sigprocmask, how, &raw const set, 0usize, size_of::<u64>()) };
}

pub fn is_blocked(signal: i32) -> bool {
    let mut set = 0u64;
    // SAFETY: the pointer is to a local of the size that is passed.
    unsafe { libc::syscall(libc::SYS_rt_sigprocmask, libc::SIG_BLOCK, 0usize, &raw mut set, size_of::<u64>()) };
    set >> (signal - 1) & 1 != 0
}

/// Holds signals back while it lives, so that none can slip in between a test and a wait.
pub struct Blocked(SigSet);

impl Blocked {
    pub fn all() -> Self {
        let mut before = SigSet::empty();
        let _ = sigprocmask(SigmaskHow::SIG_BLOCK, Some(&SigSet::all()), Some(&mut before));
        Self(before)
    }

    /// In a child that shares its parent's memory, drops the handlers and then lets signals through.
    pub(super) fn release_for_program(&self) {
        // SAFETY: all zeroes are a valid `sigaction`, and ask for the default.
        let default: libc::sigaction = unsafe { std::mem::zeroed() };
        for signal in (1..COUNT).filter(|&signal| IS_CAUGHT[signal].load(Relaxed)) {
            exchange(signal as i32, Some(&default));
        }
        let _ = sigprocmask(SigmaskHow::SIG_SETMASK, Some(&self.0), None);
    }

    /// Lets signals through, SIGCHLD too, until a handler has run.
    pub fn wait_for_signal(&self) {
        let mut mask = self.0;
        mask.remove(nix::sys::signal::SIGCHLD);
        let _ = mask.suspend();
    }

    /// Lets signals through until a descriptor can be read. False if a handler has run first.
    pub fn wait_for_input(&self, input: super::fd::Fd) -> bool {
        let mut watched = libc::pollfd { fd: input, events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointers are null or to live values, and there is one entry.
        let result = unsafe { libc::ppoll(&raw mut watched, 1, std::ptr::null(), self.0.as_ref()) };
        super::checked(result) != Err(super::Errno::INTR)
    }
}

impl Drop for Blocked {
    fn drop(&mut self) {
        let _ = sigprocmask(SigmaskHow::SIG_SETMASK, Some(&self.0), None);
    }
}

/// Ends the process by a signal, so that its parent sees the cause. Process 1 cannot, and exits instead.
pub fn die_by(signal: i32) -> ! {
    set_disposition(signal, Disposition::Default);
    let _ = sigprocmask(SigmaskHow::SIG_SETMASK, Some(&SigSet::empty()), None);
    let _ = super::process::kill(super::process::id(), signal);
    super::process::exit(crate::Status::signalled(signal))
}
