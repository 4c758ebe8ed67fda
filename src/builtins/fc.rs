//! `fc`: listing, editing and running again the commands of the history.

use crate::exec::{Builtin, Origin, Shell};
use crate::history::{self, History};
use crate::state::Flow;
use applets::options;
use sys::{Status, fd};
use text::{Text, append, bytes, number};

pub const FC: Builtin = Builtin::regular("fc", "[-e ename] [-lnr] [first] [last] or fc -s [pat=rep] [command]", run)
    .help(
        "List earlier commands, or edit and run them.\n\n\
     FIRST, LAST and COMMAND are numbers, negative to count back, or the start of\n\
     a command.\n\n\
     -e  edit with ENAME, and not with $FCEDIT or $EDITOR\n\
     -l  list, by default the last 16\n\
     -n  list without numbers\n\
     -r  reverse the order\n\
     -s  run one command again, with each PAT replaced by its REP",
    );

const OPTIONS: &str = "e:lnrs";
const LISTED_BY_DEFAULT: usize = 16;
const EDITOR: &[u8] = b"${FCEDIT:-${EDITOR:-$(command -v editor || echo vi)}}";
const POSIX_EDITOR: &[u8] = b"${FCEDIT:-${EDITOR:-ed}}";
const NOT_FOUND: &str = "no command found";

/// Which end of a range an operand is. A number that is not in the list stands for that end of the list.
#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    // A negative number is no option.
    let (flags, numbers) = args.split_at(args.iter().position(|arg| as_number(arg).is_some()).unwrap_or(args.len()));
    let (letters, words) = shell.flags(flags, OPTIONS)?;
    let (operands, has) = (&args[args.len() - numbers.len() - words.len()..], |letter| letters.has(letter));
    let editor =
        options::value_of(b'e', flags, OPTIONS).unwrap_or(if shell.is_posix() { POSIX_EDITOR } else { EDITOR });
    if has(b's') || editor == b"-" {
        return run_again(shell, operands);
    }
    if shell.history().entries().is_empty() {
        return Ok(Status::SUCCESS);
    }
    let (first, last) =
        range(shell.history(), operands, has(b'l')).map_err(|problem| shell.fail_builtin(problem.as_bytes()))?;
    let (is_posix, mut text) = (shell.is_posix(), Vec::new());
    let history = shell.history();
    for step in 0..=first.abs_diff(last) {
        let index = if has(b'r') || first > last { first.max(last) - step } else { first + step };
        let entry = &history.entries()[index];
        if has(b'l') {
            let mark = if entry.original.is_some() { "*" } else { " " };
            let number = if has(b'n') { Vec::new() } else { bytes!(history.number_of(index)) };
            append!(&mut text, number, b'\t', if is_posix { "" } else { mark });
        }
        append!(&mut text, entry.text, b'\n');
    }
    if has(b'l') {
        return shell.print(&text);
    }
    history.remove_current();
    shell.edit_and_run(editor, &text)
}

fn range(history: &History, operands: &[Text], is_listing: bool) -> Result<(usize, usize), &'static str> {
    let previous = history.earlier_count().saturating_sub(1);
    let locate = |operand: &Text, end| match operand {
        _ if operand != "-0" => locate(history, operand, end).ok_or(NOT_FOUND),
        _ if is_listing => Ok(history.entries().len() - 1),
        _ => Err("history specification out of range"),
    };
    let first = match operands.first() {
        Some(operand) => locate(operand, End::First)?,
        None if is_listing => previous.saturating_sub(LISTED_BY_DEFAULT - 1),
        None => previous,
    };
    let last =
        operands.get(1).map_or(Ok(if is_listing { previous.max(first) } else { first }), |it| locate(it, End::Last))?;
    Ok((first, last))
}

/// The index of the entry that an operand names.
fn locate(history: &History, operand: &[u8], end: End) -> Option<usize> {
    let previous = history.earlier_count().saturating_sub(1);
    // What follows the digits of a number is passed over.
    let sign = usize::from(operand.starts_with(b"-"));
    let digits = operand[sign..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    Some(match number::parse(&operand[..sign + digits]) {
        None => {
            history.entries()[..history.earlier_count()].iter().rposition(|entry| entry.text.starts_with(operand))?
        }
        Some(0) => previous,
        Some(back @ ..0) => (previous + 1).saturating_sub(back.unsigned_abs().try_into().unwrap_or(usize::MAX)),
        // Bash takes even the number of the previous command as out of range.
        Some(number) => match history.index_of(number) {
            Some(index) if index < previous => index,
            _ if end == End::First => 0,
            _ => previous,
        },
    })
}

fn as_number(operand: &[u8]) -> Option<i64> {
    number::parse(operand).filter(|_| !operand.starts_with(b"+"))
}

fn run_again(shell: &mut Shell, operands: &[Text]) -> Flow {
    let (changes, rest) = operands.split_at(operands.iter().take_while(|operand| operand.contains(&b'=')).count());
    let operand = rest.first().map_or(&b"0"[..], |operand| operand);
    let history = shell.history();
    let index =
        locate(history, operand, End::Last).filter(|&index| index < history.earlier_count() && operand != b"-0");
    let Some(index) = index else { return Err(shell.fail_builtin(NOT_FOUND.as_bytes())) };
    let mut command = history.entries()[index].text.clone();
    for change in changes {
        let (old, new) = change.split_at(history::find(change, b"=").unwrap_or(0));
        let (mut changed, mut rest) = (Vec::new(), &command[..]);
        while let Some(found) = history::find(rest, old).filter(|_| !old.is_empty()) {
            append!(&mut changed, rest[..found], new[1..]);
            rest = &rest[found + old.len()..];
        }
        command = bytes!(changed, rest);
    }
    // The command takes the place of the last entry, which Bash does not check to be `fc` itself.
    history.remove(history.entries().len() - 1..history.entries().len());
    shell.history().is_last_current = shell.remember(command.strip_suffix(b"\n").unwrap_or(&command));
    fd::write_error(&bytes!(command, b'\n'));
    shell.run_text(command, Origin::Named("fc"), shell.line)
}
