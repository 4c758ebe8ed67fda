//! `history`: showing and changing the list, and its file.

use super::operands::{Operand, numeric_operand};
use crate::exec::{Builtin, Shell};
use crate::expand::tilde;
use crate::state::{Flow, Opt};
use applets::{options, time};
use sys::{Status, file};
use text::{Text, append, bytes, number};

pub const HISTORY: Builtin =
    Builtin::regular("history", "[-c] [-d offset] [n] or history -anrw [filename] or history -ps arg [arg...]", run)
        .help(
            "Show or change the history of commands.\n\n\
         With no option, list the last N entries, or all. A `*' marks one that was\n\
         edited.\n\n\
         -c  clear the list\n\
         -d  delete the entry with this number, or those of START-END; -1 is the last\n\
         -a  append this session's new entries to the file\n\
         -n  read the lines that are new in the file\n\
         -r  read the whole file\n\
         -w  write the whole list to the file\n\
         -p  show what history expansion makes of each ARG\n\
         -s  add the ARGs as one entry\n\n\
         The file is FILENAME, or else $HISTFILE. HISTTIMEFORMAT adds times to both\n\
         the listing and the file.",
        );

const OPTIONS: &str = "acd:npsrw";

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (letters, operands) = shell.flags(args, OPTIONS)?;
    let has = |letter| letters.has(letter);
    let mut transfers = b"anrw".iter().filter(|&&letter| has(letter));
    let transfer = transfers.next();
    if transfers.next().is_some() {
        return Err(shell.fail_builtin(b"cannot use more than one of -anrw"));
    }
    if has(b'c') {
        shell.history().clear();
    }
    match transfer {
        _ if operands.is_empty() && (has(b'c') || has(b's') || has(b'p')) => Ok(Status::SUCCESS),
        _ if has(b's') => {
            shell.history().remove_current();
            shell.remember(&Text::join(operands, b" "));
            Ok(Status::SUCCESS)
        }
        _ if has(b'p') => expand(shell, operands),
        _ if has(b'd') => delete(shell, options::value_of(b'd', args, OPTIONS).unwrap_or_default()),
        Some(&letter) => use_file(shell, letter, operands.first()),
        None if has(b'c') => Ok(Status::SUCCESS),
        None => list(shell, args),
    }
}

fn list(shell: &mut Shell, args: &[Text]) -> Flow {
    let count = match numeric_operand(shell, args)? {
        Operand::Absent => usize::MAX,
        Operand::Number(count) => count.unsigned_abs().try_into().unwrap_or(usize::MAX),
        Operand::Invalid => return Ok(Status::FAILURE),
    };
    let format = shell.text_of("HISTTIMEFORMAT").unwrap_or_default();
    let Some(history) = &shell.state.history else { return Ok(Status::SUCCESS) };
    let mut output = Vec::new();
    for (index, entry) in history.entries().iter().enumerate().skip(history.entries().len().saturating_sub(count)) {
        let number = bytes!(history.number_of(index));
        let mark = if entry.original.is_some() { "* " } else { "  " };
        let time = if format.is_empty() { Vec::new() } else { time::format(&format, entry.time, &shell.state) };
        append!(&mut output, b"     "[number.len().min(5)..], number, mark, time, entry.text, b'\n');
    }
    shell.print(&output)
}

fn expand(shell: &mut Shell, operands: &[Text]) -> Flow {
    shell.history().remove_current();
    let (syntax, mut status) = (shell.history_syntax(None), Status::SUCCESS);
    for operand in operands {
        match shell.history().expand(operand, syntax) {
            Ok(None) => _ = shell.print(&bytes!(operand, b'\n'))?,
            Ok(Some(expansion)) => _ = shell.print(&bytes!(expansion.line, b'\n'))?,
            Err(_) => status = shell.report_error(&bytes!(operand, ": history expansion failed")),
        }
    }
    Ok(status)
}

fn delete(shell: &mut Shell, range: &[u8]) -> Flow {
    let dash = range.iter().skip(1).position(|&byte| byte == b'-');
    let (start, end) = dash.map_or((range, range), |dash| (&range[..=dash], &range[dash + 2..]));
    let out_of_range =
        |shell: &Shell, text: &[u8]| shell.fail_builtin(&bytes!(text, ": history position out of range"));
    let (Some(first), Some(last)) = (number::parse(start), number::parse(end)) else {
        return Err(out_of_range(shell, range));
    };
    let history = shell.history();
    let index_of = |number: i64| match number {
        ..0 => history.entries().len().checked_add_signed(number.try_into().ok()?),
        0 if dash.is_some() => (!history.entries().is_empty()).then_some(0),
        _ => history.index_of(number),
    };
    match (index_of(first), index_of(last)) {
        (None, _) => Err(out_of_range(shell, start)),
        (_, None) => Err(out_of_range(shell, end)),
        (Some(first), Some(last)) if first > last => Ok(Status::FAILURE),
        (Some(first), Some(last)) => {
            history.remove(first..last + 1);
            Ok(Status::SUCCESS)
        }
    }
}

fn use_file(shell: &mut Shell, letter: u8, named: Option<&Text>) -> Flow {
    if let Some(path) = named.filter(|path| shell.is_on(Opt::Restricted) && path.contains(&b'/')) {
        return Err(shell.fail_builtin(&bytes!(path, ": restricted")));
    }
    let named = named.cloned().or_else(|| shell.text_of("HISTFILE"));
    let path = named.clone().unwrap_or_else(|| tilde::expand_path(shell, b"~/.history"));
    let format = shell.history_format();
    let history = shell.history();
    let result = match letter {
        // Whoever unsets `HISTFILE` wants no file to appear.
        b'a' if named.is_none() && history.has_unsaved() && file::metadata(&path).is_err() => {
            return Ok(Status::FAILURE);
        }
        b'a' => history.append_to_file(&path, format),
        b'w' => history.write_file(&path, format),
        b'r' => history.read_file(&path, format, time::now()),
        _ => history.read_new_lines(&path, format, time::now()),
    };
    match result {
        Err(errno) if letter == b'a' => Err(shell.fail_builtin(&bytes!(path, ": cannot create: ", errno))),
        Err(errno) if letter == b'w' && !path.is_empty() => {
            Err(shell.fail_builtin(&bytes!(path, ": cannot write: ", errno)))
        }
        _ => Ok(result.is_ok().into()),
    }
}
