//! The controlling terminal of a session.

use super::fd::Fd;
use super::{Result, checked};

/// Makes a terminal that of this process, which leads a session. Root takes it even from another session.
pub fn seize_terminal(terminal: Fd) -> Result<()> {
    // SAFETY: the request takes a number, and no pointer.
    checked(unsafe { libc::ioctl(terminal, libc::TIOCSCTTY, 1) }).map(drop)
}
