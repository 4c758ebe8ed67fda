//! `shopt`, and the changing and listing of options that it shares with `set -o`.

use crate::exec::{Builtin, Shell};
use crate::state::{Flow, Opt, SET_OPTIONS, SHOPT_OPTIONS, State};
use sys::Status;
use text::{Text, append, bytes};

pub const SHOPT: Builtin = Builtin::regular("shopt", "[-pqsu] [-o] [optname ...]", shopt).help(
    "Change or show the shell's further options.\n\n\
     -s  turn each OPTNAME on, or list those that are on\n\
     -u  turn each OPTNAME off, or list those that are off\n\
     -p  list as commands\n\
     -q  print nothing\n\
     -o  work on the options of `set -o'\n\n\
     Showing succeeds if every OPTNAME is on.",
);

const NAME_WIDTH: usize = 15;

fn shopt(shell: &mut Shell, args: &[Text]) -> Flow {
    let (flags, names) = shell.flags(args, "psuoq")?;
    if flags.has(b's') && flags.has(b'u') {
        return Err(shell.fail_builtin(b"cannot set and unset shell options simultaneously"));
    }
    let wanted = flags.last_of(b"su").map(|letter| letter == b's');
    let (table, kind) = if flags.has(b'o') { (SET_OPTIONS, "") } else { (SHOPT_OPTIONS, "shell ") };
    let show = |shell: &mut Shell, entry: (&str, Opt)| {
        if flags.has(b'q') { Ok(()) } else { shell.print(&list_options(shell, &[entry], flags.has(b'p'))).map(drop) }
    };
    let mut status = Status::SUCCESS;
    for &entry in table.iter().filter(|_| names.is_empty()) {
        if wanted.is_none_or(|wanted| shell.is_on(entry.1) == wanted) {
            show(shell, entry)?;
        }
    }
    for name in names {
        match (table.iter().find(|entry| name == entry.0), wanted) {
            (None, _) => status = shell.report_error(&bytes!(name, ": invalid ", kind, "option name")),
            (Some(entry), Some(is_on)) => change(shell, entry.1, is_on)?,
            (Some(&entry), None) => {
                show(shell, entry)?;
                status = if shell.is_on(entry.1) { status } else { Status::FAILURE };
            }
        }
    }
    Ok(status)
}

pub(super) fn change(shell: &mut Shell, option: Opt, is_on: bool) -> Flow<()> {
    option.require(is_on).map_err(|message| shell.fail_for_feature(&message))?;
    // These change the process, or the history.
    if matches!(option, Opt::Monitor | Opt::History | Opt::Privileged) {
        shell.need_process()?;
    }
    shell.set_option(option, is_on);
    if option == Opt::Monitor && is_on {
        shell.start_job_control();
    }
    if option == Opt::Extdebug && is_on {
        shell.note_own_arguments();
    }
    // An interactive shell waits for its startup files to name the file and its size.
    if option == Opt::History && !shell.is_on(Opt::Interactive) {
        shell.start_history();
    }
    Ok(())
}

/// The options of a table, in columns or as the commands that would set them so again.
pub fn list_options(state: &State, table: &[(&str, Opt)], as_commands: bool) -> Vec<u8> {
    let mut output = Vec::new();
    for &(name, option) in table {
        let pick = |on, off| if state.is_on(option) { on } else { off };
        if !as_commands {
            let padding = &[b' '; NAME_WIDTH][name.len().min(NAME_WIDTH)..];
            append!(&mut output, name, padding, pick("\ton\n", "\toff\n"));
        } else if SET_OPTIONS.iter().any(|entry| entry.1 == option) {
            append!(&mut output, pick("set -o ", "set +o "), name, "\n");
        } else {
            append!(&mut output, pick("shopt -s ", "shopt -u "), name, "\n");
        }
    }
    output
}
