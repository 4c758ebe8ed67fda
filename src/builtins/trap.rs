//! `trap`

use crate::exec::traps::Trap;
use crate::exec::{Builtin, Shell};
use crate::state::Flow;
use sys::Status;
use text::{Text, append, bytes, quote};

pub const TRAP: Builtin = Builtin::special("trap", "[-lp] [[arg] signal_spec ...]", run).help(
    "Run commands when a signal comes or an event happens.\n\n\
     ARG is the commands. '' ignores the signal; - or none resets it.\n\
     A SIGNAL_SPEC is a signal's name or number, or one of:\n\
     EXIT    the shell is about to exit\n\
     DEBUG   a command is about to run\n\
     ERR     a command has failed where `set -e' would exit\n\
     RETURN  a function or a sourced file has finished\n\n\
     -l  list the signals\n\
     -p  show traps as commands, as `trap' alone does\n\
     -P  show only the commands of each SIGNAL_SPEC",
);

/// How a trap is shown.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Command,
    /// Even if it is not set.
    CommandOrDefault,
    Action,
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (flags, operands) = shell.flags(args, "lpP")?;
    if flags.has(b'P') && (flags.has(b'p') || operands.is_empty()) {
        let problem =
            if flags.has(b'p') { "cannot specify both -p and -P" } else { "-P requires at least one signal name" };
        shell.report_error(problem.as_bytes());
        return Err(shell.usage_error());
    }
    if flags.has(b'l') {
        return shell.print(&applets::signal::table());
    }
    if flags.has(b'P') {
        return show(shell, operands, Form::Action);
    }
    let Some((first, rest)) = operands.split_first().filter(|_| !flags.has(b'p')) else {
        return show(
            shell,
            operands,
            if flags.has(b'p') && shell.is_posix() { Form::CommandOrDefault } else { Form::Command },
        );
    };
    let is_number = !first.is_empty() && first.iter().all(u8::is_ascii_digit);
    let (action, specs) = match Trap::parse(first) {
        Some(_) if is_number || rest.is_empty() && !shell.is_posix() => (None, operands),
        _ if rest.is_empty() => return Err(shell.fail_with_usage()),
        _ => ((first != "-").then_some(first), rest),
    };
    let (traps, status) = parse_all(shell, specs);
    traps.into_iter().for_each(|trap| shell.set_trap(trap, action.cloned()));
    Ok(status)
}

fn parse_all(shell: &Shell, specs: &[Text]) -> (Vec<Trap>, Status) {
    let (mut traps, mut status) = (Vec::new(), Status::SUCCESS);
    for spec in specs {
        match Trap::parse(spec) {
            Some(trap) => traps.push(trap),
            None => status = shell.report_error(&bytes!(spec, ": invalid signal specification")),
        }
    }
    (traps, status)
}

fn show(shell: &mut Shell, specs: &[Text], form: Form) -> Flow {
    let (traps, status) =
        if specs.is_empty() { (Trap::all().collect(), Status::SUCCESS) } else { parse_all(shell, specs) };
    let mut output = Vec::new();
    for trap in traps {
        let is_ignored = trap.signal().is_some_and(|signal| shell.was_ignored_at_start(signal));
        let command = |action| bytes!("trap -- ", action, " ", trap.name(shell.is_posix()));
        let line = match shell.traps.action(trap).cloned().or(is_ignored.then_some(Text::EMPTY)) {
            Some(action) if form == Form::Action => action.to_vec(),
            Some(action) => command(quote::single(&action)),
            None if form == Form::CommandOrDefault => command(bytes!("-")),
            None => continue,
        };
        append!(&mut output, line, "\n");
    }
    shell.print(&output).map(|_| status)
}
