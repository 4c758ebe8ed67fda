//! Changing the mode of a file by its name, and never that of a symbolic link's target.

use super::{Errno, Result, c_string};
use rustix::fd::{AsRawFd, BorrowedFd};

/// The number of `fchmodat2`, which came with Linux 6.6, on every architecture that limpet is built for.
const FCHMODAT2: libc::c_long = 452;

/// Fails with `OPNOTSUPP` for a symbolic link, and with `NOSYS` or `PERM` where the kernel or a filter lacks the call.
pub fn change_unless_link(directory: BorrowedFd<'_>, name: &[u8], mode: u32) -> Result<()> {
    let name = c_string(name)?;
    // SAFETY: the name is a C string that outlives the call, and the other arguments are plain numbers.
    let result =
        unsafe { libc::syscall(FCHMODAT2, directory.as_raw_fd(), name.as_ptr(), mode, libc::AT_SYMLINK_NOFOLLOW) };
    if result == 0 { Ok(()) } else { Err(Errno::from_raw_os_error(nix::errno::Errno::last_raw())) }
}
