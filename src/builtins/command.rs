//! The builtins that choose what a name means: `command`, `builtin` and `enable`.

use super::describe::{Query, Style};
use crate::exec::{Builtin, Lookup, Shell};
use crate::name::Name;
use crate::state::{Flow, Opt};
use sys::{Status, stack};
use text::{Text, append, bytes};

pub const COMMAND: Builtin = Builtin::regular("command", "[-pVv] command [arg ...]", command).help(
    "Run a builtin or a program, even if a function has its name.\n\n\
     -p  look for programs in the standard directories, and not in PATH\n\
     -v  run nothing, and print the path or the word that each name stands for\n\
     -V  run nothing, and describe each name as `type' does",
);

pub const BUILTIN: Builtin = Builtin::regular("builtin", "[shell-builtin [arg ...]]", builtin)
    .help("Run a builtin, even if a function has its name.");

pub const ENABLE: Builtin = Builtin::regular("enable", "[-a] [-dnps] [-f filename] [name ...]", enable).help(
    "Turn builtins on or off, or list them.\n\n\
     -n  turn them off, leaving the names to programs; or list those off\n\
     -a  list all, on or off\n\
     -p  list, as with no NAME\n\
     -s  list only the special builtins of POSIX\n\
     -f  make a builtin of limpet's utility, such as sleep; FILENAME is not read\n\
     -d  undo -f",
);

fn command(shell: &mut Shell, args: &[Text]) -> Flow {
    let (letters, words) = shell.flags(args, "pvV")?;
    let lookup = if letters.has(b'p') { Lookup::StandardPath } else { Lookup::Path };
    if words.is_empty() {
        return Ok(Status::SUCCESS);
    }
    if lookup == Lookup::StandardPath && shell.is_on(Opt::Restricted) {
        return Err(shell.fail_builtin(b"-p: restricted"));
    }
    let style = match letters.last_of(b"vV") {
        None => return shell.run_without_functions(words, lookup),
        Some(b'v') => Style::Reusable,
        Some(_) => Style::Sentence,
    };
    let query = Query { lookup, makes_absolute: style == Style::Sentence, ..Query::new(style) };
    let mut has_found_any = false;
    for name in words {
        has_found_any |= query.answer(shell, name)?.is_success();
    }
    Ok(has_found_any.into())
}

fn builtin(shell: &mut Shell, args: &[Text]) -> Flow {
    let Some((name, args)) = shell.flags(args, "")?.1.split_first() else { return Ok(Status::SUCCESS) };
    match shell.builtin(&Name::new(name)) {
        Some(_) if stack::is_exhausted() => Err(shell.too_deep()),
        Some(builtin) => shell.run_builtin(builtin, args),
        None => Ok(not_a_builtin(shell, name)),
    }
}

fn not_a_builtin(shell: &Shell, name: &[u8]) -> Status {
    shell.report_error(&bytes!(name, ": not a shell builtin"))
}

fn enable(shell: &mut Shell, args: &[Text]) -> Flow {
    let (letters, names) = shell.flags(args, "adnpsf:")?;
    let has = |letter| letters.has(letter);
    let is_restricted = shell.is_on(Opt::Restricted);
    if is_restricted && (has(b'f') || has(b'd')) {
        return Err(shell.fail_builtin(b"restricted"));
    }
    if names.is_empty() || has(b'p') {
        let mut output = Vec::new();
        for builtin in shell.all_builtins().into_iter().filter(|builtin| builtin.is_special || !has(b's')) {
            let is_enabled = shell.is_enabled(builtin);
            if has(b'a') || is_enabled != has(b'n') {
                append!(&mut output, if is_enabled { "enable " } else { "enable -n " }, builtin.name, "\n");
            }
        }
        return shell.print(&output);
    }
    if has(b'f') {
        return Ok(load(shell, names, !has(b'n')));
    }
    // Bash looks there for a name that is no builtin yet.
    let may_load = letters.is_empty() && !is_restricted && shell.text_of("BASH_LOADABLES_PATH").is_some();
    shell.for_each_operand(names, &mut |shell, name| {
        Ok(match shell.any_builtin(name) {
            None if may_load && load_one(shell, name, true) => Status::SUCCESS,
            None => not_a_builtin(shell, name),
            Some(_) if has(b'd') && shell.unload_builtin(name) => Status::SUCCESS,
            Some(_) if has(b'd') => shell.report_error(&bytes!(name, ": not dynamically loaded")),
            Some(builtin) if is_restricted && !has(b'n') && !shell.is_enabled(builtin) => {
                shell.report_error(b"restricted")
            }
            Some(builtin) => {
                shell.set_enabled(builtin, !has(b'n'));
                Status::SUCCESS
            }
        })
    })
}

/// `enable -f`, which reads no file.
fn load(shell: &mut Shell, names: &[Text], is_enabled: bool) -> Status {
    let mut status = Status::SUCCESS;
    for name in names {
        if !load_one(shell, name, is_enabled) {
            shell.report_error(b"dynamic loading not available");
            status = Status::USAGE;
        }
    }
    status
}

fn load_one(shell: &mut Shell, name: &[u8], is_enabled: bool) -> bool {
    shell.load_builtin(name).map(|builtin| shell.set_enabled(builtin, is_enabled)).is_some()
}
