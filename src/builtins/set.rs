//! `set` and `shift`.

use super::operands::{Operand, numeric_operand};
use super::shopt::{change, list_options};
use crate::exec::{Builtin, Shell};
use crate::name::Name;
use crate::state::{Flow, Opt, Positionals, SET_OPTIONS, Unwind};
use crate::syntax::print;
use applets::options::OptionError;
use sys::Status;
use text::{Text, append, bytes, quote};

pub const SET: Builtin = Builtin::special("set", "[-abefhkmnptuvxBCEHPT] [-o option-name] [--] [-] [arg ...]", set)
    .help(
        "Change the shell's options and positional parameters, or list its variables.\n\n\
     A minus turns an option on and a plus turns it off. -o alone lists them.\n\n\
     -a  allexport    export every variable that is assigned\n\
     -b  notify       report the end of a job at once\n\
     -e  errexit      exit when a command fails and nothing tests it\n\
     -f  noglob       expand no pathnames\n\
     -h  hashall      remember where programs were found\n\
     -k  keyword      take assignments anywhere in a command\n\
     -m  monitor      job control\n\
     -n  noexec       read commands without running them\n\
     -p  privileged   keep the effective ids, and distrust the environment\n\
     -t  onecmd       exit after one command\n\
     -u  nounset      make expanding an unset variable an error\n\
     -v  verbose      print input as it is read\n\
     -x  xtrace       print commands as they run\n\
     -B  braceexpand  expand braces\n\
     -C  noclobber    do not let > overwrite a file\n\
     -E  errtrace     pass the ERR trap to functions and subshells\n\
     -H  histexpand   expand ! from the history\n\
     -P  physical     resolve symbolic links in cd and pwd\n\
     -T  functrace    pass the DEBUG and RETURN traps to functions and subshells\n\n\
     With -o only: emacs, history, ignoreeof, interactive-comments, nolog,\n\
     pipefail, posix, vi. The ARGs become $1, $2 and so on; after -- they do so\n\
     even if there are none.",
    );

pub const SHIFT: Builtin =
    Builtin::special("shift", "[n]", shift).help("Drop the first N positional parameters; N is 1 by default.");

#[cfg_attr(limpet_static, optimize(speed))]
fn shift(shell: &mut Shell, args: &[Text]) -> Flow {
    let count = match numeric_operand(shell, args)? {
        Operand::Absent => 1,
        Operand::Number(count) => count,
        Operand::Invalid => return Ok(Status::FAILURE),
    };
    if usize::try_from(count).is_ok_and(|count| shell.positionals.shift(count)) {
        return Ok(Status::SUCCESS);
    }
    if count < 0 || shell.is_on(Opt::ShiftVerbose) {
        let subject = args.last().map(|count| bytes!(count, ": ")).unwrap_or_default();
        shell.report_error(&bytes!(subject, "shift count out of range"));
    }
    Ok(Status::FAILURE)
}

fn set(shell: &mut Shell, mut args: &[Text]) -> Flow {
    if args.is_empty() {
        return list_everything(shell);
    }
    if args[0] != "--" {
        check_letters(shell, args)?;
    }
    let mut replaces_parameters = false;
    while let Some(cluster) = args.first().filter(|arg| matches!(arg.first(), Some(b'-' | b'+'))) {
        args = &args[1..];
        replaces_parameters = cluster == "--";
        if cluster == "-" {
            [Opt::Xtrace, Opt::Verbose].into_iter().for_each(|option| shell.set_option(option, false));
        }
        if replaces_parameters || cluster == "-" {
            break;
        }
        for &letter in &cluster[1..] {
            apply_letter(shell, cluster[0] == b'-', letter, &mut args)?;
        }
    }
    if replaces_parameters || !args.is_empty() {
        shell.positionals = Positionals::new(args.to_vec(), 0);
        shell.positionals.were_set = true;
    }
    Ok(Status::SUCCESS)
}

/// An unknown letter is found before anything changes.
fn check_letters(shell: &mut Shell, args: &[Text]) -> Flow<()> {
    let mut args = args.iter().peekable();
    while let Some(cluster) = args.next_if(|arg| matches!(***arg, [b'-' | b'+', _, ..]) && *arg != "--") {
        if cluster == "--help" {
            return Err(shell.fail_for_option(OptionError::Help));
        }
        let is_known = |letter: u8| letter == b'o' || Opt::with_letter(letter).is_some() && !b"ics".contains(&letter);
        if let Some(&letter) = cluster[1..].iter().find(|&&letter| !is_known(letter)) {
            let unwind = shell.fail_for_option(OptionError::Invalid(cluster[0], letter));
            // `-?` is a way to ask for the usage line.
            return Err(if letter == b'?' { Unwind::Failed(Status::SUCCESS) } else { unwind });
        }
        args.next_if(|name| cluster.contains(&b'o') && !matches!(name.first(), Some(b'-' | b'+')));
    }
    Ok(())
}

fn apply_letter(shell: &mut Shell, is_on: bool, letter: u8, args: &mut &[Text]) -> Flow<()> {
    let option = match (letter, args.first()) {
        (b'o', Some(name)) if !matches!(name.first(), None | Some(b'-' | b'+')) => {
            *args = &args[1..];
            Opt::named(SET_OPTIONS, name).ok_or_else(|| {
                shell.report_error(&bytes!(name, ": invalid option name"));
                shell.usage_error()
            })?
        }
        (b'o', _) => return shell.print(&list_options(shell, SET_OPTIONS, !is_on)).map(drop),
        _ => match Opt::with_letter(letter) {
            Some(Opt::Restricted) if is_on => Opt::Restricted,
            Some(option) if option != Opt::Restricted || !shell.is_on(option) => option,
            _ => {
                shell.fail_for_option(OptionError::Invalid(b'+', letter));
                return Err(Unwind::Failed(Status::FAILURE));
            }
        },
    };
    change(shell, option, is_on)
}

/// Every variable and function.
pub fn list_everything(shell: &mut Shell) -> Flow {
    shell.need_process()?;
    let mut output = Vec::new();
    let quote = if shell.is_posix() { quote::portable } else { quote::if_needed };
    for name in shell.listed_names() {
        if let Some(variable) = shell.listed(&Name::new(&name)).filter(|variable| variable.is_assigned()) {
            append!(&mut output, name, "=", variable.value.as_source(quote), "\n");
        }
    }
    for name in shell.functions.names().into_iter().filter(|_| !shell.is_posix()) {
        if let Some(function) = shell.functions.get(&Name::new(name)) {
            append!(&mut output, print::function(&function.syntax, shell.is_posix()), "\n");
        }
    }
    shell.print(&output)
}
