//! What the effective user may do with a file.

use super::c_path;
use rustix::fs::{self, Access, AtFlags, Stat};
use rustix::io::Errno;
use rustix::process::{getegid, geteuid, getgid, getgroups, getuid};

/// Checks a permission of the effective user, also where the kernel or a filter refuses `faccessat2`.
pub fn access(path: &[u8], permission: Access) -> Result<(), Errno> {
    match fs::accessat(fs::CWD, c_path(path), permission, AtFlags::EACCESS) {
        Err(Errno::PERM | Errno::NOSYS | Errno::INVAL) => {}
        answer => return answer,
    }
    if getuid() == geteuid() && getgid() == getegid() {
        return fs::access(c_path(path), permission);
    }
    if mode_allows(&fs::stat(c_path(path))?, permission) { Ok(()) } else { Err(Errno::ACCESS) }
}

/// What the mode bits alone allow the effective user.
pub fn mode_allows(file: &Stat, permission: Access) -> bool {
    let user = geteuid();
    if user.is_root() {
        return permission != Access::EXEC_OK || file.st_mode & 0o111 != 0;
    }
    let is_member = || getgroups().unwrap_or_default().iter().chain([&getegid()]).any(|id| id.as_raw() == file.st_gid);
    let shift = match file.st_uid == user.as_raw() {
        true => 6,
        false if is_member() => 3,
        false => 0,
    };
    file.st_mode >> shift & permission.bits() as fs::RawMode != 0
}
