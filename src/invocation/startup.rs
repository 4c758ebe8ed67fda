//! The files that a shell reads when it starts.

use super::command_line::Invocation;
use crate::exec::Shell;
use crate::expand;
use crate::feature::Feature;
use crate::state::{Flow, Opt};

pub fn run_files(shell: &mut Shell, invocation: &Invocation) -> Flow<()> {
    // No program that these files start may see what a profile has passed on.
    if Feature::Inspect.is_built() {
        shell.inherit_profile(crate::inspect::report_profile);
    }
    // A startup file that fails does not end the shell.
    let errexit = shell.is_on(Opt::Errexit);
    shell.options.put(Opt::Errexit, false);
    run_each(shell, invocation)?;
    let is_on = errexit || shell.is_on(Opt::Errexit);
    shell.options.put(Opt::Errexit, is_on);
    Ok(())
}

fn run_each(shell: &mut Shell, invocation: &Invocation) -> Flow<()> {
    let is_login = shell.is_on(Opt::LoginShell);
    if is_login && !invocation.skips_profile && !shell.is_posix() {
        shell.run_startup_file(b"/etc/profile")?;
        let profiles = ["~/.bash_profile", "~/.bash_login", "~/.profile"];
        for profile in &profiles[if invocation.is_sh { 2 } else { 0 }..] {
            if shell.run_startup_file(profile.as_bytes())? {
                break;
            }
        }
    }
    match (shell.is_interactive(), invocation.is_sh || shell.is_posix()) {
        (false, false) if is_remote_command(shell) && !is_login && !invocation.skips_rc => run_rc(shell, invocation),
        (false, false) if is_login && invocation.is_su => Ok(()),
        (false, false) => run_named_by(shell, "BASH_ENV"),
        (true, true) => run_named_by(shell, "ENV"),
        (true, false) if !is_login && !invocation.skips_rc => run_rc(shell, invocation),
        _ => Ok(()),
    }
}

fn run_rc(shell: &mut Shell, invocation: &Invocation) -> Flow<()> {
    shell.run_startup_file(b"/etc/bash.bashrc")?;
    shell.run_startup_file(invocation.rc_file.as_deref().unwrap_or(b"~/.bashrc")).map(drop)
}

/// Whether `sshd` has started this shell itself to run a command, which counts on the `PATH` that `~/.bashrc` sets.
fn is_remote_command(shell: &Shell) -> bool {
    shell.is_on(Opt::CommandString)
        && shell.text_of("SSH_CLIENT").is_some()
        && shell.text_of("SHLVL").is_some_and(|level| level == "1")
}

/// The variable's value is expanded, and so a privileged shell leaves it alone.
fn run_named_by(shell: &mut Shell, variable: &str) -> Flow<()> {
    let value = shell.text_of(variable).filter(|_| !shell.is_on(Opt::Privileged));
    match value.and_then(|value| expand::double_quoted(shell, &value).ok()) {
        Some(path) if !path.is_empty() => shell.run_startup_file(&path).map(drop),
        _ => Ok(()),
    }
}
