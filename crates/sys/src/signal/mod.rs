//! Signals: catching them, holding them back, and the notes of those that have come.
//!
//! A handler only notes its signal, and its [`Origin`]; whoever waits or loops acts on the note. So no other code ever
//! runs inside a handler, and a signal that comes twice before it is taken counts once.
//!
//! [`set_disposition`] says whether a signal is caught. [`any_pending`] is the test that is cheap enough for every
//! command, and [`take_each`] then takes the notes. To sleep without missing a signal, hold all back with [`Blocked`],
//! look at the notes, and wait through that guard.
//!
//! What a signal leads to is decided above: by `exec::signals` in the shell, and by `init` in process 1.

mod action;
mod mask;

pub(crate) use action::drop_handlers;
pub use action::{Disposition, is_ignored, set_disposition};
pub use libc::{
    SIGABRT, SIGALRM, SIGBUS, SIGCHLD, SIGCONT, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGKILL, SIGPIPE, SIGQUIT, SIGSEGV,
    SIGSTOP, SIGSYS, SIGTERM, SIGTRAP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGUSR1, SIGUSR2, SIGVTALRM, SIGWINCH,
    SIGXCPU, SIGXFSZ,
};
pub use mask::{Blocked, is_blocked, set_blocked};

use super::process::{self, Pid};
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

/// One more than the highest signal.
pub const COUNT: usize = 65;

/// The value that [`relay`] sends along.
const RELAYED: usize = u32::from_be_bytes(*b"stop") as usize;

static ANY_PENDING: AtomicBool = AtomicBool::new(false);
/// For each signal 0, or the [`Origin`] that counts most among those that have sent it.
static PENDING: [AtomicU8; COUNT] = [const { AtomicU8::new(0) }; COUNT];

/// Where a signal came from, in rising order of weight.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// This process, also by writing to a closed pipe or beyond the limit on a file's size.
    Itself = 1,
    /// Another process of this PID namespace.
    Process,
    /// The kernel, above all for a terminal, whose signals go to a whole process group.
    Kernel,
    /// A process outside this PID namespace, such as a container engine.
    Outside,
    /// Process 1, through [`relay`].
    Relay,
}

/// Who sent a signal, in less detail than [`Origin`] gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Sender {
    Ordinary = 1,
    /// A process outside this PID namespace, such as a container engine, perhaps by way of [`relay`].
    OutsideNamespace,
}

impl Origin {
    fn decode(noted: u8) -> Option<Self> {
        [Self::Itself, Self::Process, Self::Kernel, Self::Outside, Self::Relay]
            .get(usize::from(noted).checked_sub(1)?)
            .copied()
    }

    pub fn is_outside(self) -> bool {
        matches!(self, Self::Outside | Self::Relay)
    }
}

/// A set of signals.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Set(pub u64);

impl Set {
    pub const fn of(mut signals: &[i32]) -> Self {
        let mut bits = 0;
        while let [signal, others @ ..] = signals {
            (bits, signals) = (bits | 1 << (*signal - 1), others);
        }
        Self(bits)
    }

    pub const fn has(self, signal: i32) -> bool {
        self.0 >> (signal - 1) & 1 != 0
    }

    pub fn put(&mut self, signal: i32, is_member: bool) {
        self.0 = self.0 & !(1 << (signal - 1)) | u64::from(is_member) << (signal - 1);
    }

    pub fn members(self) -> impl Iterator<Item = i32> {
        (1..COUNT as i32).filter(move |&signal| self.has(signal))
    }
}

/// Sends a signal that stops a container to a shell in it. limpet then ends even for INT and QUIT, as it would not if
/// they came from the keyboard.
pub fn relay(pid: Pid, signal: i32) {
    // SAFETY: the pointer is only a number, which nothing follows.
    unsafe { libc::sigqueue(pid, signal, libc::sigval { sival_ptr: std::ptr::without_provenance_mut(RELAYED) }) };
}

/// Whether any signal may have come since the last round of taking began.
#[inline(always)]
pub fn any_pending() -> bool {
    ANY_PENDING.load(Relaxed)
}

/// The signals that have been noted, lowest first. Their notes stay.
pub fn pending() -> impl Iterator<Item = i32> {
    (1..COUNT as i32).filter(|&signal| is_pending(signal))
}

/// Takes each note and acts on it. If that fails, the others are left for later.
pub fn take_each<E>(mut act: impl FnMut(i32, Origin) -> Result<(), E>) -> Result<(), E> {
    begin_taking();
    pending()
        .try_for_each(|signal| take_origin(signal).map_or(Ok(()), |origin| act(signal, origin)))
        .inspect_err(|_| look_again())
}

/// Starts a round in which every signal is looked at. One that comes meanwhile calls for another.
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
    origin(signal).is_some()
}

/// Where a signal came from, if it has been noted.
pub fn origin(signal: i32) -> Option<Origin> {
    Origin::decode(PENDING[signal as usize].load(Relaxed))
}

pub fn is_pending_from_outside(signal: i32) -> bool {
    origin(signal).is_some_and(Origin::is_outside)
}

/// Whether the user has asked for the work at hand to stop, so that waiting on would be wrong.
pub fn is_stop_pending() -> bool {
    any_pending() && [SIGINT, SIGTERM, SIGHUP].into_iter().any(is_pending)
}

/// Takes the note of a signal, if there is one.
pub fn take_origin(signal: i32) -> Option<Origin> {
    Origin::decode(PENDING[signal as usize].swap(0, Relaxed))
}

/// [`take_origin`], in less detail.
pub fn take(signal: i32) -> Option<Sender> {
    take_origin(signal).map(|origin| if origin.is_outside() { Sender::OutsideNamespace } else { Sender::Ordinary })
}

/// Notes a signal, as its handler does.
pub fn note(signal: i32, origin: Origin) {
    if let Some(pending) = PENDING.get(signal as usize) {
        pending.fetch_max(origin as u8, Relaxed);
        ANY_PENDING.store(true, Relaxed);
    }
}

/// [`note`], in less detail.
pub fn set_pending(signal: i32, sender: Sender) {
    note(signal, if sender == Sender::Ordinary { Origin::Process } else { Origin::Outside });
}

/// Ends the process by a signal, so that its parent sees the cause. Process 1 cannot, and exits instead.
pub fn die_by(signal: i32) -> ! {
    set_disposition(signal, Disposition::Default);
    set_blocked(signal, false);
    let _ = process::kill(process::id(), signal);
    process::exit(super::Status::signalled(signal))
}
