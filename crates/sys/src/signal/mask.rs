//! Holding signals back. The kernel is asked directly, since musl leaves the first real-time signal out of every mask.

use crate::fd::Fd;
use std::ffi::c_int;
use std::time::Duration;

/// Changes the mask in one of the ways of `sigprocmask(2)`, and gives the one from before.
fn change(how: c_int, set: u64) -> u64 {
    let mut before = 0u64;
    // SAFETY: the pointers are to locals of the size that is passed.
    unsafe { libc::syscall(libc::SYS_rt_sigprocmask, how, &raw const set, &raw mut before, size_of::<u64>()) };
    before
}

/// Adds a signal to those that this process and its programs hold back, or takes it out.
pub fn set_blocked(signal: i32, is_blocked: bool) {
    change(if is_blocked { libc::SIG_BLOCK } else { libc::SIG_UNBLOCK }, super::Set::of(&[signal]).0);
}

pub fn is_blocked(signal: i32) -> bool {
    super::Set(change(libc::SIG_BLOCK, 0)).has(signal)
}

/// Holds signals back while it lives, so that none can slip in between a test and a wait.
pub struct Blocked {
    before: u64,
}

impl Blocked {
    pub fn all() -> Self {
        Self { before: change(libc::SIG_BLOCK, u64::MAX) }
    }

    /// In a child that shares its parent's memory, drops the handlers and then lets signals through.
    pub(crate) fn release_for_program(&self) {
        super::action::drop_handlers();
        change(libc::SIG_SETMASK, self.before);
    }

    /// Lets signals through, SIGCHLD too, until a handler has run.
    pub fn wait_for_signal(&self) {
        self.wait(None, None);
    }

    /// Lets signals through until a descriptor can be read. False if a handler has run first.
    pub fn wait_for_input(&self, input: Fd) -> bool {
        self.wait(Some(input), None).is_some()
    }

    /// Lets signals through, SIGCHLD too, and says whether `input` can be read before the time is up. `None` if a
    /// handler has run first.
    pub fn wait(&self, input: Option<Fd>, timeout: Option<Duration>) -> Option<bool> {
        let mut watched = libc::pollfd { fd: input.unwrap_or(-1), events: libc::POLLIN, revents: 0 };
        let mask = self.before & !super::Set::of(&[libc::SIGCHLD]).0;
        // The kernel's `timespec`, which it overwrites with the time that is left.
        let mut limit = timeout.map(|time| [time.as_secs().min(1 << 30) as libc::c_long, time.subsec_nanos() as _]);
        let limit = limit.as_mut().map_or(std::ptr::null_mut(), std::ptr::from_mut);
        // SAFETY: the pointers are null or to locals of the kernel's layout, and there is one entry.
        let ready =
            unsafe { libc::syscall(libc::SYS_ppoll, &raw mut watched, 1, limit, &raw const mask, size_of::<u64>()) };
        (crate::checked(ready as i32) != Err(crate::Errno::INTR)).then_some(ready != 0)
    }
}

impl Drop for Blocked {
    fn drop(&mut self) {
        change(libc::SIG_SETMASK, self.before);
    }
}
