//! `pushd`, `popd` and `dirs`. Position 0 of the stack is the working directory.

use super::cd::{cd, find_directory};
use super::operands::asks_for_help;
use crate::exec::{Builtin, Shell};
use crate::expand::tilde;
use crate::state::{Flow, Unwind};
use applets::options::OptionError;
use sys::Status;
use text::{Text, append, bytes, number};

pub const PUSHD: Builtin = Builtin::regular("pushd", "[-n] [+N | -N | dir]", pushd).help(
    "Change directory, and keep the old one on a stack.\n\n\
     With no operand, swap the top two. +N or -N rotates the stack until entry N,\n\
     counted from 0 at the left or the right of what `dirs' shows, is on top.\n\n\
     -n  change only the stack",
);

pub const POPD: Builtin = Builtin::regular("popd", "[-n] [+N | -N]", popd).help(
    "Drop the top of the directory stack, and change to the next entry.\n\n\
     +N or -N drops entry N instead, counted from 0 at the left or the right of\n\
     what `dirs' shows.\n\n\
     -n  change only the stack",
);

pub const DIRS: Builtin = Builtin::regular("dirs", "[-clpv] [+N] [-N]", dirs).help(
    "Show the directory stack, starting with the working directory.\n\n\
     -c      empty it\n\
     -l      spell out the home directory\n\
     -p      one entry to a line\n\
     -v      the same, with numbers\n\
     +N, -N  only entry N, counted from 0 at the left or the right",
);

/// The options of these builtins, which cannot be joined, since `-N` is a number.
#[derive(Default)]
struct Request<'a> {
    letters: Vec<u8>,
    /// The last `+N` or `-N`, and the position that it names if there is one.
    entry: Option<(&'a [u8], Option<usize>)>,
    operands: &'a [Text],
    /// Whether `--` came before the operands.
    is_closed: bool,
}

impl<'a> Request<'a> {
    fn parse(shell: &mut Shell, mut args: &'a [Text], letters: &[u8]) -> Flow<Self> {
        if asks_for_help(args) {
            return Err(shell.fail_for_option(OptionError::Help));
        }
        let mut request = Self::default();
        while let Some(word) = args.first().filter(|_| !request.is_closed) {
            match **word {
                [b'-', b'-'] => request.is_closed = true,
                [b'-', letter] if letters.contains(&letter) => request.letters.push(letter),
                [b'-'] if shell.builtin_name == Some(PUSHD.name) => break,
                [sign @ (b'+' | b'-'), ..] => {
                    let count = number::parse(&word[1..]).ok_or_else(|| fail_for_operand(shell, word, "number"))?;
                    let last = shell.directory_stack.len();
                    let count = usize::try_from(count).ok().filter(|&count| count <= last);
                    request.entry = Some((word, count.map(|count| if sign == b'+' { count } else { last - count })));
                }
                _ => break,
            }
            args = &args[1..];
        }
        Ok(Self { operands: args, ..request })
    }

    fn has(&self, letter: u8) -> bool {
        self.letters.contains(&letter)
    }
}

fn fail_for_operand(shell: &Shell, word: &[u8], what: &str) -> Unwind {
    shell.report_error(&bytes!(word, ": invalid ", what));
    shell.fail_with_usage()
}

fn out_of_range(shell: &Shell, entry: &[u8]) -> Unwind {
    match shell.directory_stack.is_empty() {
        true => shell.fail_builtin(b"directory stack empty"),
        false => shell.fail_builtin(&bytes!(entry, ": directory stack index out of range")),
    }
}

fn working_directory(shell: &Shell) -> Option<Text> {
    shell.directory.clone().or_else(|| find_directory(shell.builtin_name.unwrap_or_default()))
}

fn pushd(shell: &mut Shell, args: &[Text]) -> Flow {
    let request = Request::parse(shell, args, b"n")?;
    let stays = request.has(b'n');
    let current = working_directory(shell).ok_or(Unwind::Failed(Status::FAILURE))?;
    let top = match (request.entry, request.operands) {
        (Some((entry, position)), _) => {
            let position = position.ok_or_else(|| out_of_range(shell, entry))?;
            let stack = &mut shell.directory_stack;
            stack.push(current);
            let lower = stack.drain(..stack.len() - position).collect::<Vec<_>>();
            stack.extend(lower);
            stack.pop().unwrap_or_default()
        }
        (None, []) if stays => return Ok(Status::SUCCESS),
        (None, []) => match shell.directory_stack.last_mut() {
            Some(second) => std::mem::replace(second, current),
            None => return Err(shell.fail_builtin(b"no other directory")),
        },
        (None, [path, ..]) => {
            if !stays {
                change_to(shell, request.operands)?;
            }
            shell.directory_stack.push(if stays { path.clone() } else { current });
            return dirs(shell, &[]);
        }
    };
    if stays {
        return Ok(Status::SUCCESS);
    }
    change_to(shell, &[top])?;
    dirs(shell, &[])
}

fn popd(shell: &mut Shell, args: &[Text]) -> Flow {
    let request = Request::parse(shell, args, b"n")?;
    if let Some(extra) = request.operands.first().filter(|extra| !request.is_closed && !extra.is_empty()) {
        return Err(fail_for_operand(shell, extra, "argument"));
    }
    let (entry, position) = request.entry.unwrap_or((b"", Some(0)));
    let (Some(position), Some(second)) = (position, shell.directory_stack.last().cloned()) else {
        return Err(out_of_range(shell, entry));
    };
    if position == 0 && !request.has(b'n') {
        change_to(shell, &[second])?;
    }
    let stack = &mut shell.directory_stack;
    stack.remove(stack.len() - position.max(1));
    dirs(shell, &[])
}

fn change_to(shell: &mut Shell, operands: &[Text]) -> Flow<()> {
    let status = cd(shell, &[&["--".into()], operands].concat())?;
    if status.is_success() { Ok(()) } else { Err(Unwind::Failed(status)) }
}

fn dirs(shell: &mut Shell, args: &[Text]) -> Flow {
    let request = Request::parse(shell, args, b"clpv")?;
    if let Some(extra) = request.operands.first().filter(|_| !request.is_closed) {
        return Err(fail_for_operand(shell, extra, "option"));
    }
    if request.has(b'c') {
        shell.directory_stack.clear();
        return Ok(Status::SUCCESS);
    }
    let only = request.entry.map(|(entry, position)| position.ok_or_else(|| out_of_range(shell, &entry[1..])));
    let only = only.transpose()?;
    let current = working_directory(shell).unwrap_or_else(|| "<no current directory>".into());
    let entries = std::iter::once(&current).chain(shell.directory_stack.iter().rev()).enumerate();
    let mut output = Vec::new();
    for (position, path) in entries.filter(|(position, _)| only.is_none_or(|only| only == *position)) {
        if request.has(b'v') {
            append!(&mut output, if position < 10 { " " } else { "" }, position, "  ");
        }
        let path = if request.has(b'l') { path.clone() } else { tilde::abbreviate(shell, path) };
        append!(&mut output, path, if request.has(b'v') || request.has(b'p') { "\n" } else { " " });
    }
    output.pop();
    shell.print(&bytes!(output, "\n"))
}
