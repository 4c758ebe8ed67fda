//! `shopt`, and the changing and listing of options that it shares with `set -o`.

use crate::exec::{Builtin, Shell};
use crate::state::{Family, Flow, Opt, SET_OPTIONS, State, Switch};
use sys::Status;
use text::{Text, bytes};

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
/// For `shopt`, but not for `set -o`.
const NAME_WIDTH_OF_5_3: usize = 20;

fn shopt(shell: &mut Shell, args: &[Text]) -> Flow {
    let (flags, names) = shell.flags(args, "psuoq")?;
    if flags.has(b's') && flags.has(b'u') {
        return Err(shell.fail_builtin(b"cannot set and unset shell options simultaneously"));
    }
    let wanted = flags.last_of(b"su").map(|letter| letter == b's');
    let (family, kind) = if flags.has(b'o') { (Family::Set, "") } else { (Family::Shopt, "shell ") };
    let show = |shell: &mut Shell, entry: (&str, Switch)| {
        if flags.has(b'q') { Ok(()) } else { shell.print(&list_switches(shell, &[entry], flags.has(b'p'))).map(drop) }
    };
    let mut status = Status::SUCCESS;
    for entry in shell.switches(family).into_iter().filter(|_| names.is_empty()) {
        if wanted.is_none_or(|wanted| shell.is_switched_on(entry.1) == wanted) {
            show(shell, entry)?;
        }
    }
    for name in names {
        match (family.named(name), wanted) {
            (None, _) => status = shell.report_error(&bytes!(name, ": invalid ", kind, "option name")),
            (Some((_, Switch::Plain(option))), Some(is_on)) => change(shell, option, is_on)?,
            (Some((_, switch)), Some(is_on)) => shell.set_switch(switch, is_on),
            (Some(entry), None) => {
                show(shell, entry)?;
                status = if shell.is_switched_on(entry.1) { status } else { Status::FAILURE };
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
        output.extend(line(state, (name, Switch::Plain(option)), as_commands, NAME_WIDTH));
    }
    output
}

/// [`list_options`], as `shopt` does it.
pub(crate) fn list_switches(state: &State, switches: &[(&str, Switch)], as_commands: bool) -> Vec<u8> {
    let (mut output, width) = (Vec::new(), if state.follows_bash_5_3() { NAME_WIDTH_OF_5_3 } else { NAME_WIDTH });
    switches.iter().for_each(|&entry| output.extend(line(state, entry, as_commands, width)));
    output
}

fn line(state: &State, (name, switch): (&str, Switch), as_command: bool, width: usize) -> Vec<u8> {
    let pick = |on, off| if state.is_switched_on(switch) { on } else { off };
    if !as_command {
        bytes!(name, [b' '; NAME_WIDTH_OF_5_3][name.len().min(width)..width], pick("\ton\n", "\toff\n"))
    } else if SET_OPTIONS.iter().any(|entry| Switch::Plain(entry.1) == switch) {
        bytes!(pick("set -o ", "set +o "), name, "\n")
    } else {
        bytes!(pick("shopt -s ", "shopt -u "), name, "\n")
    }
}
