//! Processes: making them, waiting for them, signalling them, and their groups.

use super::fd::{self, Fd};
use super::{Result, checked, from_nix};
use crate::Status;
use nix::unistd::{self, ForkResult};

pub type Pid = i32;

#[derive(Clone, Copy, PartialEq)]
pub enum Fork {
    Child,
    Parent(Pid),
}

/// What became of a child.
#[derive(Clone, Copy, PartialEq)]
pub enum Condition {
    Running,
    Stopped(i32),
    Exited(u8),
    Killed { signal: i32, dumped_core: bool },
}

impl Condition {
    pub fn status(self) -> Status {
        match self {
            Self::Running => Status::SUCCESS,
            Self::Exited(code) => Status(code),
            Self::Stopped(signal) | Self::Killed { signal, .. } => Status::signalled(signal),
        }
    }

    pub fn has_ended(self) -> bool {
        matches!(self, Self::Exited(_) | Self::Killed { .. })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Patience {
    Block,
    Poll,
}

pub fn id() -> Pid {
    rustix::process::getpid().as_raw_nonzero().get()
}

pub fn parent_id() -> Pid {
    unistd::getppid().as_raw()
}

pub fn fork() -> Result<Fork> {
    // SAFETY: there is one thread, so the child finds no lock held.
    match unsafe { unistd::fork() }.map_err(from_nix)? {
        ForkResult::Child => Ok(Fork::Child),
        ForkResult::Parent { child } => Ok(Fork::Parent(child.as_raw())),
    }
}

/// The next change in any child; `None` if polling finds none. A signal makes blocking fail with `INTR`.
pub fn next_change(patience: Patience, with_stops: bool) -> Result<Option<(Pid, Condition)>> {
    next_change_in(-1, patience, with_stops)
}

/// The next change in the children that `target` names, as it does for `waitpid(2)`.
pub fn next_change_in(target: Pid, patience: Patience, with_stops: bool) -> Result<Option<(Pid, Condition)>> {
    let polling = if patience == Patience::Poll { libc::WNOHANG } else { 0 };
    let stops = if with_stops { libc::WUNTRACED | libc::WCONTINUED } else { 0 };
    let mut status = 0;
    // SAFETY: the pointer is to a local. nix's `waitpid` would lose a child that a real-time signal ended.
    let pid = checked(unsafe { libc::waitpid(target, &raw mut status, polling | stops) })?;
    let condition = match status {
        _ if libc::WIFEXITED(status) => Condition::Exited(libc::WEXITSTATUS(status) as u8),
        _ if libc::WIFSTOPPED(status) => Condition::Stopped(libc::WSTOPSIG(status)),
        _ if libc::WIFCONTINUED(status) => Condition::Running,
        _ => Condition::Killed { signal: libc::WTERMSIG(status), dumped_core: libc::WCOREDUMP(status) },
    };
    Ok((pid != 0).then_some((pid, condition)))
}

/// Makes a child that was forked, and is to run no other program, what that program would have been: with no signal
/// handlers, and with its name in the list of processes.
pub fn pose_as_program(name: &str) {
    super::signal::drop_handlers();
    super::signal::forget_pending();
    if let Ok(name) = super::c_string(name.as_bytes()) {
        // SAFETY: the pointer is to a C string, of which the kernel copies the start.
        unsafe { libc::prctl(libc::PR_SET_NAME, name.as_ptr()) };
    }
}

/// Whether there is any child, living or yet to be reaped.
pub fn has_children() -> bool {
    use rustix::process::{WaitId, WaitIdOptions, waitid};
    waitid(WaitId::All, WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT).is_ok()
}

/// Asks for a signal when the parent ends.
pub fn set_parent_death_signal(signal: i32) -> Result<()> {
    // SAFETY: this option takes no pointers.
    checked(unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, signal as libc::c_ulong) }).map(drop)
}

/// Ends the process at once. Nothing is buffered, so nothing needs flushing.
pub fn exit(status: Status) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status.0.into()) }
}

/// Sends a signal as `kill(2)` does: a negative id is a group.
pub fn kill(target: Pid, signal: i32) -> Result<()> {
    // SAFETY: `kill` takes no pointers. nix's type for signals lacks the real-time ones.
    checked(unsafe { libc::kill(target, signal) }).map(drop)
}

/// Sends a signal with a value, which the handler finds in `si_int`.
pub fn queue_signal(target: Pid, signal: i32, value: i32) -> Result<()> {
    let value = libc::sigval { sival_ptr: std::ptr::without_provenance_mut(value as u32 as usize) };
    // SAFETY: the value is only passed on.
    checked(unsafe { libc::sigqueue(target, signal, value) }).map(drop)
}

pub fn group() -> Pid {
    unistd::getpgrp().as_raw()
}

pub fn group_of(pid: Pid) -> Result<Pid> {
    unistd::getpgid(Some(unistd::Pid::from_raw(pid))).map(unistd::Pid::as_raw).map_err(from_nix)
}

/// Puts a process into a group; 0 stands for this process, and for a group of the process's own.
pub fn set_group(pid: Pid, group: Pid) -> Result<()> {
    unistd::setpgid(unistd::Pid::from_raw(pid), unistd::Pid::from_raw(group)).map_err(from_nix)
}

pub fn foreground_group(terminal: Fd) -> Result<Pid> {
    unistd::tcgetpgrp(fd::borrow(terminal)).map(unistd::Pid::as_raw).map_err(from_nix)
}

/// Hands the terminal to a group, which a process in the background may do only with SIGTTOU blocked.
pub fn set_foreground_group(terminal: Fd, group: Pid) -> Result<()> {
    let _blocked = super::signal::Blocked::all();
    unistd::tcsetpgrp(fd::borrow(terminal), unistd::Pid::from_raw(group)).map_err(from_nix)
}

/// Makes a terminal that no session controls the controlling terminal of this process.
pub fn adopt_terminal(terminal: Fd) -> Result<()> {
    // This fails for the leader of a session, which needs no new one.
    let _ = unistd::setsid();
    rustix::process::ioctl_tiocsctty(fd::borrow(terminal))
}

/// Undoes [`adopt_terminal`]. If the leader of a session ends without this, the kernel hangs the terminal up.
pub fn give_up_terminal(terminal: Fd) {
    use super::signal::{self, Disposition, SIGHUP};
    // The foreground group gets a HUP for it.
    let was_ignored = signal::set_disposition(SIGHUP, Disposition::Ignore);
    // SAFETY: this request takes no argument.
    unsafe { libc::ioctl(terminal, libc::TIOCNOTTY) };
    if !was_ignored {
        signal::set_disposition(SIGHUP, Disposition::Default);
    }
}

pub fn host_name() -> Vec<u8> {
    // It stays empty if the call is refused, which rustix's `uname` takes for impossible.
    let mut name = [0u8; 65];
    // SAFETY: the pointer and the length are those of a local.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    text::scan::Scanner::new(&name).until(0).to_vec()
}

/// Random bits from the kernel, if it will give them.
pub fn entropy() -> Option<u32> {
    let mut bytes = [0u8; 4];
    // SAFETY: the pointer and the length are those of a local.
    let count = unsafe { libc::getrandom(bytes.as_mut_ptr().cast(), bytes.len(), libc::GRND_NONBLOCK) };
    (count == 4).then_some(u32::from_ne_bytes(bytes))
}
