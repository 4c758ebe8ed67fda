//! What the tests need of the system, and cannot have without `unsafe`. The shell itself does not use it.

use std::os::unix::process::CommandExt;
use std::process::Command;

/// Keeps a command from inheriting a terminal, a mask, descriptors or ignored signals from whoever runs the tests.
pub fn isolate(command: &mut Command) {
    // SAFETY: between fork and exec this makes only async-signal-safe calls, and installs no handler.
    unsafe {
        command.pre_exec(|| {
            libc::setsid();
            libc::umask(0o022);
            (3..256).for_each(|inherited| _ = libc::fcntl(inherited, libc::F_SETFD, libc::FD_CLOEXEC));
            (1..32).for_each(|signal| _ = libc::signal(signal, libc::SIG_DFL));
            Ok(())
        });
    }
}
