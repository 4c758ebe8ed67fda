//! `exec`

use crate::exec::{Builtin, Passed, Replacement, Shell};
use crate::state::{Flow, Opt, Unwind};
use applets::options::Options;
use sys::{Errno, Status, file};
use text::{Text, bytes};

pub const EXEC: Builtin = Builtin::special("exec", "[-cl] [-a name] [command [argument ...]] [redirection ...]", run)
    .help(
        "Replace the shell with a program, or make redirections last.\n\n\
     -a NAME  the name that the program sees as its own\n\
     -c       give it an empty environment\n\
     -l       put a dash before its name, as for a login shell\n\n\
     If the program cannot start, a script ends, unless the execfail option is\n\
     on.",
    );

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (mut own_name, mut passes, mut prefix) = (None, Passed::Exports, "");
    let mut options = Options::new(args, "cla:");
    while let Some(flag) = shell.next_flag(&mut options)? {
        match flag.letter {
            b'a' => own_name = Some(flag.value),
            b'c' => passes = Passed::Nothing,
            _ => prefix = "-",
        }
    }
    shell.keeps_redirections = true;
    let Some((name, arguments)) = options.operands().split_first() else { return Ok(Status::SUCCESS) };
    if shell.is_on(Opt::Restricted) {
        return Err(shell.fail_builtin(b"restricted"));
    }
    let status = match shell.find_program(name) {
        Some(path) => {
            // Bash passes the full path, which a script then sees as `$0`.
            let args = [&[bytes!(prefix, own_name.unwrap_or(name)).into()], arguments].concat();
            let script_name = own_name.and(args.first());
            shell.replace_with(&Replacement { path: &shell.absolute_path(&path), args: &args, passes, script_name })
        }
        // Bash looks in the working directory only to word its refusal.
        None if file::is_directory(name) => {
            shell.report_error(&bytes!(name, ": cannot execute: ", Errno::ISDIR));
            Status::NOT_EXECUTABLE
        }
        None => {
            shell.report_error(&bytes!(name, ": not found"));
            Status::NOT_FOUND
        }
    };
    if shell.survives_failed_exec() { Ok(status) } else { Err(Unwind::Exit(status)) }
}
