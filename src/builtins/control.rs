//! The builtins that leave a loop, a function or the shell, and the one that does nothing.

use super::operands::{Operand, asks_for_help, numeric_operand};
use crate::exec::{Builtin, Shell};
use crate::state::{Flow, Opt, Unwind};
use sys::{Status, fd};
use text::{Text, bytes};

pub const COLON: Builtin = Builtin::special(":", "", |_, _| Ok(Status::SUCCESS))
    .help("Do nothing, and succeed.\n\nThe arguments are still expanded, and the redirections performed.");

pub const BREAK: Builtin = Builtin::special("break", "[n]", |shell, args| leave_loops(shell, args, Unwind::Break))
    .help("Leave the innermost loop, or N loops.");

pub const CONTINUE: Builtin =
    Builtin::special("continue", "[n]", |shell, args| leave_loops(shell, args, Unwind::Continue))
        .help("Go on with the next turn of the innermost loop, or of the loop N levels out.");

pub const RETURN: Builtin = Builtin::special("return", "[n]", run_return)
    .help("Leave a function or a sourced file.\n\nIts status is N, or else that of the last command.");

pub const EXIT: Builtin = Builtin::special("exit", "[n]", exit)
    .help("End the shell.\n\nIts status is N, or else that of the last command. The EXIT trap runs first.");

pub const LOGOUT: Builtin = Builtin::regular("logout", "[n]", logout).help("End a login shell, as `exit' does.");

fn leave_loops(shell: &mut Shell, args: &[Text], unwind: fn(u16, Status) -> Unwind) -> Flow {
    if shell.context.loop_depth == 0 && !asks_for_help(args) {
        if !shell.is_posix() {
            shell.report_error(b"only meaningful in a `for', `while', or `until' loop");
        }
        return Ok(Status::SUCCESS);
    }
    Err(match numeric_operand(shell, args)? {
        Operand::Absent => unwind(1, Status::SUCCESS),
        Operand::Number(levels @ 1..) => unwind(levels.min(shell.context.loop_depth.into()) as u16, Status::SUCCESS),
        Operand::Number(levels) => {
            Unwind::Break(shell.context.loop_depth, shell.report_error(&bytes!(levels, ": loop count out of range")))
        }
        Operand::Invalid if shell.is_interactive() => Unwind::AbandonAll(Status(shell.status.0 | 128)),
        Operand::Invalid => Unwind::Exit(Status(shell.status.0 | 128)),
    })
}

fn status_operand(shell: &mut Shell, args: &[Text], otherwise: Status) -> Flow {
    Ok(match numeric_operand(shell, args)? {
        Operand::Absent => otherwise,
        Operand::Number(number) => Status(number as u8),
        Operand::Invalid => Status::USAGE,
    })
}

fn run_return(shell: &mut Shell, args: &[Text]) -> Flow {
    let status = status_operand(shell, args, shell.status_for_return())?;
    if shell.can_return() {
        return Err(Unwind::Return(status));
    }
    shell.report_error(b"can only `return' from a function or sourced script");
    Err(shell.usage_error())
}

fn exit(shell: &mut Shell, args: &[Text]) -> Flow {
    if shell.is_at_prompt {
        fd::write_error(if shell.is_on(Opt::LoginShell) { b"logout\n" } else { b"exit\n" });
    }
    leave_shell(shell, args)
}

fn logout(shell: &mut Shell, args: &[Text]) -> Flow {
    if shell.is_on(Opt::LoginShell) || asks_for_help(args) {
        leave_shell(shell, args)
    } else {
        Err(shell.fail_builtin(b"not login shell: use `exit'"))
    }
}

fn leave_shell(shell: &mut Shell, args: &[Text]) -> Flow {
    if shell.is_at_prompt && shell.warn_of_jobs() {
        return Ok(Status::FAILURE);
    }
    let status = status_operand(shell, args, shell.status_for_exit())?;
    shell.run_logout_file()?;
    Err(shell.exit_from_here(status))
}
