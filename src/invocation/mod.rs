//! From the command line to a running shell, or to another command.
//!
//! Start at [`dispatch`], which goes by the name that the program was called by. That of an applet or a utility runs it
//! with no shell set up. The options of `limpet` itself go to `tools`, and from there to `install` or to `inspect`.
//!
//! Anything else is a shell, which `run_shell` takes through its life:
//!
//! - `command_line` reads the options into the shell and an `Invocation`.
//! - `prepare` imports the environment, sets up signals and job control, and runs the files of `startup`.
//! - `run_commands` runs the string of `-c`, the `script_loop`, or the `prompt_loop` with its `keyboard` and `mail`.
//! - The shell exits, through its EXIT trap.
//!
//! Every start pays for what is done here, so nothing is prepared that `sh -c :` does not need. This is the top layer:
//! it gives `exec` the table of builtins, as a [`Wiring`].

mod command_line;
mod install;
mod keyboard;
mod listing;
mod mail;
mod prompt_loop;
mod script_loop;
mod startup;
mod tools;
mod usage;

use crate::exec::{Input, Origin, ScriptFile, Shell, StandardInput, Wiring, search};
use crate::feature::Feature;
use crate::name::Name;
use crate::state::{Call, CallKind, Flow, Known, Opt, Positionals, Role, State, Unwind, Value};
use crate::{builtins, standalone};
use command_line::{Commands, Invocation};
use listing::Listing;
use sys::{Errno, Status, fd, file, start, user};
use text::{Text, bytes};

static WIRING: Wiring = Wiring { builtins: builtins::ALL, run_script: run_shell };

const DEBUGGER: &[u8] = b"/usr/share/bashdb/bashdb-main.inc";

/// The builtins that POSIX wants executable, and that need a shell around them.
const BUILTIN_PROGRAMS: [&str; 14] =
    ["alias", "bg", "cd", "command", "fc", "fg", "getopts", "hash", "jobs", "read", "type", "umask", "unalias", "wait"];

/// Runs what the first argument names.
pub fn dispatch(mut args: Vec<Text>) -> Status {
    let called = if args.is_empty() { "limpet".into() } else { args.remove(0) };
    let name = file::base_name(&called);
    if let Some(applet) = applets::ALL.iter().find(|applet| applet.name.as_bytes() == name) {
        return standalone::run(applet, &args);
    }
    // Looking through the utilities would bring in pages that a shell has no use for.
    if !matches!(name, b"sh" | b"bash" | b"limpet")
        && let Some(utility) = applets::Utility::named(name)
    {
        return utility.run_as_program(&args);
    }
    if let Err(message) = tools::require_utility(name) {
        tools::report_error(&message);
        return Status::NOT_FOUND;
    }
    if BUILTIN_PROGRAMS.iter().any(|builtin| builtin.as_bytes() == name) {
        args.splice(..0, ["-c".into(), "builtin \"$0\" \"$@\"".into(), name.into()]);
    } else if args.first().is_some_and(|first| first == "--init") {
        return applets::init::INIT.run_as_program(&args[1..]);
    } else if tools::is_asked_for(&args) {
        return tools::run(&args);
    }
    run_shell(called, args, &start::environment().collect::<Vec<_>>(), None)
}

fn run_shell(called: Text, args: Vec<Text>, environment: &[&'static [u8]], script_name: Option<&Text>) -> Status {
    // `--install --crlf` makes links whose names end in a carriage return.
    let mut shell = Shell::new(State::new(called.strip_suffix(b"\r").unwrap_or(&called).into()), &WIRING);
    let invocation = match command_line::parse(&mut shell, args) {
        Ok(parsed) => Invocation { script_name: script_name.cloned().or(parsed.script_name), ..parsed },
        Err(status) => return status,
    };
    let status = prepare(&mut shell, &invocation, environment).and_then(|()| run_commands(&mut shell, &invocation));
    let status = status.unwrap_or_else(|unwind| shell.final_status(unwind));
    shell.exit(status)
}

fn prepare(shell: &mut Shell, invocation: &Invocation, environment: &[&'static [u8]]) -> Flow<()> {
    let is_set_id = user::started_set_id();
    if is_set_id && !shell.is_on(Opt::Privileged) {
        shell.drop_privileges();
    }
    let is_guarded = is_set_id || shell.is_on(Opt::Privileged) || invocation.is_restricted;
    shell.populate(environment, if is_guarded { Role::Guarded } else { Role::Ordinary });
    if let Some(name) = &invocation.script_name {
        shell.script_name = name.clone();
    }
    shell.positionals = Positionals::new(invocation.arguments.clone(), 0);
    if let Commands::String(text) = &invocation.commands {
        shell.put(&Name::new("BASH_EXECUTION_STRING"), Value::Scalar(text.clone()));
    }
    if shell.is_interactive() {
        prompt_loop::prepare(shell, invocation);
    } else {
        ["PS1", "PS2"].into_iter().for_each(|prompt| shell.remove_variable(&Name::new(prompt)));
    }
    shell.claim_signals();
    if shell.is_on(Opt::Monitor) {
        shell.start_job_control_at_terminal();
    }
    if !is_set_id {
        startup::run_files(shell, invocation)?;
    }
    if invocation.is_sh {
        shell.set_option(Opt::Posix, true);
    }
    if invocation.is_restricted {
        shell.restrict();
    }
    Ok(())
}

fn run_commands(shell: &mut Shell, invocation: &Invocation) -> Flow {
    shell.is_at_prompt = shell.is_interactive() && !matches!(invocation.commands, Commands::File(_));
    match &invocation.commands {
        Commands::StandardInput if shell.is_at_prompt => prompt_loop::run(shell),
        Commands::String(text) => match invocation.listing {
            None | Some(Listing::Commands) => {
                start_observers(shell, invocation)?;
                shell.run_text(text.to_vec(), Origin::CommandString, 1)
            }
            Some(listing) => listing::print_strings(shell, listing, text, Origin::CommandString),
        },
        Commands::StandardInput => run_script(shell, invocation, &mut StandardInput),
        Commands::File(name) => {
            let (path, mut script) = open_script(shell, name)?;
            let main = Call::new(CallKind::Main, shell.source_path(&path), 0);
            shell.calls.push(main);
            run_script(shell, invocation, &mut script)
        }
    }
}

fn run_script(shell: &mut Shell, invocation: &Invocation, input: &mut dyn Input) -> Flow {
    start_observers(shell, invocation)?;
    match invocation.listing {
        Some(listing) => listing::run(shell, listing, input),
        None => script_loop::run(shell, input),
    }
}

/// Starts the profiler and the debugger, if they are asked for. `extdebug` at the start loads bashdb.
fn start_observers(shell: &mut Shell, invocation: &Invocation) -> Flow<()> {
    if Feature::Inspect.is_built()
        && let Some(path) = &invocation.profile
    {
        // The script may change directory before the file is written.
        let path = path.as_ref().map(|path| shell.absolute_path(path));
        shell
            .start_profiler(crate::inspect::report_profile, path)
            .map_err(|errno| Unwind::Exit(shell.report_error(&bytes!("--profile: ", errno))))?;
    }
    if shell.is_on(Opt::Extdebug) {
        shell.note_own_arguments();
    }
    if shell.is_on(Opt::Extdebug) && !user::started_set_id() && !shell.run_startup_file(DEBUGGER)? {
        shell.error(&bytes!(DEBUGGER, ": ", Errno::NOENT));
        shell.warn(b"cannot start debugger; debugging mode disabled");
        shell.set_option(Opt::Extdebug, false);
    }
    Ok(())
}

/// A script that is not in the working directory is looked for in `PATH`.
fn open_script(shell: &mut Shell, name: &Text) -> Flow<(Text, ScriptFile)> {
    let (mut path, mut opened) = (name.clone(), ScriptFile::open(shell, name));
    if matches!(opened, Err(Errno::NOENT)) && !name.contains(&b'/') {
        let list = shell.known_text(Known::Path).unwrap_or_default();
        let found = search::files(shell, &list, name).next();
        if let Some(found) = found {
            (opened, path) = (ScriptFile::open(shell, &found), found);
        }
    }
    if opened.as_ref().is_ok_and(ScriptFile::is_one_comment) && !shell.is_on(Opt::Exact) {
        let problem = "its lines end in a carriage return alone, which makes all of it a comment";
        fd::write_error(&bytes!(shell.shell_name, ": ", path, ": ", problem, "\n"));
        return Err(Unwind::Exit(Status::NOT_EXECUTABLE));
    }
    opened.map(|script| (path.clone(), script)).map_err(|errno| {
        let message = match errno {
            Errno::NOEXEC => bytes!(path, ": ", path, ": cannot execute binary file"),
            Errno::ISDIR => bytes!(name, ": ", path, ": ", errno),
            _ => bytes!(shell.shell_name, ": ", path, ": ", errno),
        };
        fd::write_error(&bytes!(crate::state::explain_carriage_return(&message), "\n"));
        Unwind::Exit(if errno == Errno::NOENT { Status::NOT_FOUND } else { Status::NOT_EXECUTABLE })
    })
}
