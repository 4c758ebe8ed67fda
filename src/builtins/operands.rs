//! The arguments of builtins that have no options, since an operand of theirs may start with a dash.

use crate::exec::Shell;
use crate::state::{Flow, Unwind};
use applets::options::OptionError;
use text::{Text, bytes, number};

#[inline]
pub(super) fn asks_for_help(args: &[Text]) -> bool {
    args.first().is_some_and(|first| first == "--help")
}

/// The operands. Only `--` and `--help` may come before them.
#[inline]
pub(super) fn without_options<'a>(shell: &mut Shell, args: &'a [Text]) -> Flow<&'a [Text]> {
    match args {
        _ if asks_for_help(args) => Err(shell.fail_for_option(OptionError::Help)),
        [first, rest @ ..] if first == "--" => Ok(rest),
        _ => Ok(args),
    }
}

/// What a builtin that takes one number was given.
pub(super) enum Operand {
    Absent,
    Number(i64),
    /// No number, which has been reported.
    Invalid,
}

/// A second operand drops the whole command, as in Bash.
#[inline]
pub(super) fn numeric_operand(shell: &mut Shell, args: &[Text]) -> Flow<Operand> {
    let operands = without_options(shell, args)?;
    let Some(first) = operands.first() else { return Ok(Operand::Absent) };
    let Some(number) = number::parse(first) else {
        shell.report_error(&bytes!(first, ": numeric argument required"));
        return Ok(Operand::Invalid);
    };
    if operands.len() > 1 {
        Err(Unwind::AbandonAll(shell.report_error(b"too many arguments")))
    } else {
        Ok(Operand::Number(number))
    }
}
