//! The builtins that run text: `eval`, `source` and `let`.

use super::operands::without_options;
use crate::exec::{Builtin, Origin, Shell, search};
use crate::expand::Subscripts;
use crate::expand::arithmetic::{self, Blame};
use crate::state::{Flow, Known, Opt, Positionals, Unwind};
use applets::options::Options;
use sys::file::{self, Access};
use sys::{Errno, Status};
use text::{Text, bytes};

pub const EVAL: Builtin = Builtin::special("eval", "[arg ...]", eval)
    .help("Join the arguments with spaces, and run them as commands in this shell.");

pub const SOURCE: Builtin = Builtin::special("source", "filename [arguments]", source).help(
    "Run the commands of a file in this shell.\n\n\
     A name without a slash is looked for in PATH, and then in the working\n\
     directory. Any ARGUMENTS are the positional parameters while the file runs.\n\n\
     -p PATH  look only in these directories",
);

pub const DOT: Builtin = SOURCE.named(".");

pub const LET: Builtin = Builtin::regular("let", "arg [arg ...]", run_let)
    .help("Evaluate each argument as an arithmetic expression.\n\nSucceeds if the last value is not 0.");

fn eval(shell: &mut Shell, args: &[Text]) -> Flow {
    let (_, words) = shell.flags(args, "")?;
    let joined = Text::join(words, b" ");
    // With room for the newline that the parser adds.
    let mut text = Vec::with_capacity(joined.len() + 1);
    text.extend_from_slice(&joined);
    shell.run_text(text, Origin::Named("eval"), shell.line)
}

fn source(shell: &mut Shell, args: &[Text]) -> Flow {
    let (mut options, mut directories) = (Options::new(args, "p:"), None);
    while let Some(flag) = shell.next_flag(&mut options)? {
        directories = Some(flag.value);
    }
    let Some((name, arguments)) = options.operands().split_first() else {
        shell.report_error(b"filename argument required");
        return Err(shell.fail_with_usage());
    };
    if shell.is_on(Opt::Restricted) && (name.contains(&b'/') || directories.is_some()) {
        return Err(shell.fail_builtin(&bytes!(name, ": restricted")));
    }
    let path = find(shell, name, directories)?;
    let script = match shell.read_script(&path)?.map_err(|errno| cannot_load(shell, &path, errno)) {
        // The RETURN trap runs even so.
        Err(Unwind::Failed(status)) => return shell.finish_body(Ok(status)),
        loaded => loaded?,
    };
    if arguments.is_empty() {
        return shell.source(&path, script, arguments);
    }
    let outer = std::mem::replace(&mut shell.positionals, Positionals::new(arguments.to_vec(), 0));
    let result = shell.source(&path, script, arguments);
    if (!shell.positionals.were_set || shell.is_in_function()) && !shell.is_exiting(result) {
        shell.positionals = outer;
    }
    // As in Bash, this makes a file that sourced this one lose its own `set`.
    shell.positionals.were_set = false;
    result
}

fn cannot_load(shell: &mut Shell, path: &Text, errno: Errno) -> Unwind {
    match errno {
        Errno::ISDIR => return shell.fail_builtin(&bytes!(path, ": is a directory")),
        Errno::NOEXEC => {
            shell.report_error(&bytes!(path, ": cannot execute binary file"));
            return Unwind::Failed(Status::NOT_EXECUTABLE);
        }
        _ => shell.error(&bytes!(path, ": ", errno)),
    }
    if let Some(exit) = shell.errexit_before_status().filter(|_| !shell.options.is_testing) {
        return exit;
    }
    missing_file(shell)
}

/// It ends a script in POSIX mode, unless it comes under `command`, however far down.
fn missing_file(shell: &mut Shell) -> Unwind {
    if !shell.is_posix_script() || shell.context.is_under_command {
        return Unwind::Failed(Status::FAILURE);
    }
    shell.spare_exit_trap();
    Unwind::Exit(Status::FAILURE)
}

fn find(shell: &mut Shell, name: &Text, directories: Option<&[u8]>) -> Flow<Text> {
    let path = shell.known_text(Known::Path).filter(|path| shell.is_on(Opt::Sourcepath) && !path.is_empty());
    let Some(list) = directories.or(path.as_deref()).filter(|_| !name.contains(&b'/')) else { return Ok(name.clone()) };
    let found = search::files(shell, list, name).find(|path| file::allows(path, Access::READ_OK));
    match found {
        Some(path) => Ok(path),
        None if shell.is_posix() || directories.is_some() => {
            shell.report_error(&bytes!(name, ": file not found"));
            Err(missing_file(shell))
        }
        None => Ok(name.clone()),
    }
}

fn run_let(shell: &mut Shell, args: &[Text]) -> Flow {
    let expressions = without_options(shell, args)?;
    if expressions.is_empty() {
        return Err(shell.fail_builtin(b"expression expected"));
    }
    let (mut value, subscripts) = (0, Subscripts::for_builtin(shell));
    for expression in expressions {
        value =
            shell.untested(|shell| arithmetic::evaluate_text(shell, expression, Blame::Command("let"), subscripts))?;
    }
    Ok((value != 0).into())
}
