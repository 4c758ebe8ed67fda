//! Asking the kernel whether it can run a program, without running it.

use super::process::{self, Condition, Fork, Patience};
use super::program::Program;
use super::signal::{self, Blocked, Disposition, SIGCHLD, SIGKILL, SIGTRAP};
use super::{Errno, Result, Status};

/// Starts the program in a traced child, which stops before its first instruction and is killed there. Where tracing is
/// forbidden, nothing is started, and the answer is yes. It leaves SIGCHLD at its default.
pub fn can_start(program: &Program<'_>) -> Result<()> {
    signal::set_disposition(SIGCHLD, Disposition::Default);
    let _blocked = Blocked::all();
    let Fork::Parent(child) = process::fork()? else {
        // This is the signal that stops it.
        signal::set_blocked(SIGTRAP, false);
        // SAFETY: this request uses none of the other arguments.
        let is_traced = unsafe { libc::ptrace(libc::PTRACE_TRACEME, 0, 0usize, 0usize) } == 0;
        process::exit(if is_traced { Status(program.exec().raw_os_error() as u8) } else { Status::SUCCESS })
    };
    let wait = || process::next_change_in(child, Patience::Block, false).map(|change| change.map(|change| change.1));
    let condition = wait()?;
    if let Some(Condition::Stopped(_)) = condition {
        process::kill(child, SIGKILL)?;
        wait()?;
    }
    match condition {
        Some(Condition::Stopped(SIGTRAP) | Condition::Exited(0)) => Ok(()),
        Some(Condition::Exited(errno)) => Err(Errno::from_raw_os_error(errno.into())),
        // The kernel found the file damaged when it was too late to return.
        _ => Err(Errno::NOEXEC),
    }
}
