//! Running the shell under test in the same surroundings on every machine.

use super::folder::Folder;
use rustix::process::{Pid, Signal, kill_process_group};
use std::env;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// Only a hang should reach this, even on a busy machine or under emulation.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// The binary that Cargo built, or the one that `$LIMPET_TEST_SHELL` names.
pub fn shell_under_test() -> PathBuf {
    path::absolute(env::var_os("LIMPET_TEST_SHELL").unwrap_or(env!("CARGO_BIN_EXE_limpet").into())).unwrap()
}

/// A command that runs `shell` in `folder`, with a clean environment, no input and no terminal.
pub fn command(shell: &Path, folder: &Folder) -> Command {
    let mut command = Command::new(shell);
    command.current_dir(folder.path()).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.env_clear().env("PATH", "/usr/bin:/bin").env("LC_ALL", "C.UTF-8");
    command.env("HOME", folder.path()).env("SHELL_UNDER_TEST", shell);
    limpet::sys::testing::isolate(&mut command);
    command
}

/// Runs what [`command`] made to its end. After the time limit it is killed, and `Err` holds what it had printed.
pub fn run(command: &mut Command) -> Result<Output, Output> {
    let child = command.spawn().unwrap_or_else(|error| panic!("cannot start {:?}: {error}", command.get_program()));
    let group = Pid::from_child(&child);
    let (finished, watched) = mpsc::channel::<()>();
    let watchdog = thread::spawn(move || {
        let is_late = watched.recv_timeout(TIME_LIMIT) == Err(RecvTimeoutError::Timeout);
        if is_late {
            _ = kill_process_group(group, Signal::KILL);
        }
        is_late
    });
    let output = child.wait_with_output().unwrap();
    drop(finished);
    if watchdog.join().unwrap() { Err(output) } else { Ok(output) }
}
