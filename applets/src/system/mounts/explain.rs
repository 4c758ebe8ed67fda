//! Why the kernel refused a mount, in util-linux's words.

use super::attempt::Attempt;
use super::options::{BIND, READ_ONLY, REMOUNT};
use crate::context::{Context, Follow};
use sys::Errno;
use text::bytes;

pub fn failure(context: &mut Context, attempt: &Attempt<'_>, errno: Errno) -> Vec<u8> {
    let Attempt { source, target, kind, options, .. } = attempt;
    let (found_source, found_target) = (context.stat(source, Follow::Yes), context.stat(target, Follow::Yes));
    let is_remount = options.has(REMOUNT);
    let fixed = match errno {
        Errno::PERM if rustix::process::geteuid().is_root() => "permission denied",
        Errno::PERM => "must be superuser to use mount",
        Errno::BUSY if is_remount => "mount point is busy",
        Errno::BUSY => {
            return match attempt.first_mount(context) {
                Some(mount) => bytes!(source, " already mounted on ", mount.target),
                None => bytes!(source, " already mounted or mount point busy"),
            };
        }
        Errno::NOENT if context.stat(target, Follow::No).is_err() => "mount point does not exist",
        Errno::NOENT if found_target.is_err() => "mount point is a symbolic link to nowhere",
        Errno::NOENT if found_source.is_err() => return bytes!("special device ", source, " does not exist"),
        Errno::NOTDIR if !found_target.is_ok_and(|stat| stat.is_directory()) => "mount point is not a directory",
        Errno::NOTDIR if found_source.is_err() => {
            return bytes!("special device ", source, " does not exist (a path prefix is not a directory)");
        }
        Errno::INVAL if is_remount => "mount point not mounted or bad option",
        Errno::INVAL if attempt.only_propagates() => "not mount point or bad option",
        Errno::INVAL => {
            let rest = ", missing codepage or helper program, or other error";
            return bytes!("wrong fs type, bad option, bad superblock on ", source, rest);
        }
        Errno::IO => return bytes!("can't read superblock on ", source),
        Errno::NODEV => return bytes!("unknown filesystem type '", kind, "'"),
        Errno::NOTBLK => return bytes!(source, " is not a block device"),
        Errno::NXIO => return bytes!(source, " is not a valid block device"),
        Errno::NOMEDIUM => return bytes!("no medium found on ", source),
        Errno::ACCESS | Errno::ROFS => {
            return match options.flags {
                flags if flags & READ_ONLY != 0 => bytes!("cannot mount ", source, " read-only"),
                _ if is_remount => bytes!("cannot remount ", source, " read-write, is write-protected"),
                flags if flags & BIND != 0 => bytes!("bind ", source, " failed"),
                _ => bytes!(source, " is write-protected but explicit read-write mode requested"),
            };
        }
        _ => return bytes!("mount(2) system call failed: ", errno),
    };
    bytes!(fixed)
}
