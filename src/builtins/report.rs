//! The builtins that report on the shell itself: `caller` and `times`.

use crate::exec::{Builtin, Shell, TimeStyle, format_time};
use crate::state::Flow;
use sys::{Status, time};
use text::{Text, append, bytes, number};

pub const CALLER: Builtin = Builtin::regular("caller", "[expr]", caller).help(
    "Print the line and the file that called this function or sourced file.\n\n\
     With EXPR, print the line, the function and the file of the call that many\n\
     levels out, counting from 0. Fails if there is no such call.",
);

pub const TIMES: Builtin =
    Builtin::special("times", "", times).help("Print the user and system time of the shell, and then of its children.");

fn caller(shell: &mut Shell, args: &[Text]) -> Flow {
    let Some(innermost) = shell.calls.len().checked_sub(1) else { return Ok(Status::FAILURE) };
    let Some(operand) = shell.flags(args, "")?.1.first() else {
        let file = shell.calls.iter().rev().nth(1).map_or("NULL".into(), |outer| outer.file.clone());
        return shell.print(&bytes!(shell.calls[innermost].line, " ", file, "\n"));
    };
    let Some(levels) = number::parse(operand) else {
        shell.report_error(&number::complaint(operand));
        return Err(shell.fail_with_usage());
    };
    match usize::try_from(levels).ok().and_then(|levels| shell.calls.windows(2).nth_back(levels)) {
        Some([outer, call]) => shell.print(&bytes!(call.line, " ", outer.name(), " ", outer.file, "\n")),
        _ => Ok(Status::FAILURE),
    }
}

fn times(shell: &mut Shell, args: &[Text]) -> Flow {
    shell.flags(args, "")?;
    let mut output = Vec::new();
    for usage in [time::own_usage(), time::children_usage()] {
        let [user, system] = [usage.user, usage.system].map(|time| format_time(time, 3, TimeStyle::Minutes));
        append!(&mut output, user, " ", system, "\n");
    }
    shell.print(&output)
}
