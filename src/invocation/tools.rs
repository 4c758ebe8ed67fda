//! The options of the `limpet` command itself, which start no shell.

use super::{install, usage};
use crate::feature::Feature;
use crate::{builtins, inspect};
use lexopt::Arg::{Long, Value};
use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use sys::{Status, fd};
use text::{Text, append, bytes};

const SHELLS: [&str; 3] = ["bash", "rbash", "sh"];

const NEEDS_USAGE: &str = "usage: limpet --needs [--root DIRECTORY] [--json] SCRIPT...";

/// A message for the user.
pub type Outcome = Result<Status, Vec<u8>>;

/// Whether the arguments ask for one of these. A tool's options may come before its name.
pub fn is_asked_for(args: &[Text]) -> bool {
    let Some(first) = args.iter().find(|arg| *arg != "--posix") else { return false };
    let option = first.split(|&byte| byte == b'=').next().unwrap_or_default();
    matches!(
        option,
        b"--list"
            | b"--all"
            | b"--applet"
            | b"--install"
            | b"--force"
            | b"--crlf"
            | b"--relative"
            | b"--needs"
            | b"--root"
            | b"--json"
            | b"--check"
    ) || matches!(args, [help, all] if help == "--help" && all == "--all")
}

#[cold]
pub fn run(args: &[Text]) -> Status {
    let has = |option: &str| args.iter().take_while(|arg| *arg != "--").any(|arg| arg == option);
    let outcome = match args {
        [option, command @ ..] if option == "--applet" => run_applet(command),
        [option] if option == "--list" => list(&names()),
        [_, _] if has("--list") && has("--all") => {
            Feature::Utilities.require(b"--all").and_then(|()| list(&all_names()))
        }
        [_, _] if has("--help") && has("--all") => print(&all_help()),
        _ if has("--check") => check(&mut options(args)),
        _ if has("--needs") => needs(&mut options(args)),
        _ if has("--json") || has("--root") => Err(bytes!(NEEDS_USAGE)),
        _ => install::run(&mut options(args)),
    };
    outcome.unwrap_or_else(|message| {
        report_error(&message);
        Status::USAGE
    })
}

fn options(args: &[Text]) -> lexopt::Parser {
    lexopt::Parser::from_args(args.iter().map(|arg| OsStr::from_bytes(arg)))
}

pub fn report_error(message: &[u8]) -> Status {
    fd::write_error(&bytes!("limpet: ", message, "\n"));
    Status::FAILURE
}

/// Every name that means something of its own.
pub fn names() -> Vec<Text> {
    let applets = applets::ALL.iter().map(|applet| applet.name);
    let mut names: Vec<Text> = applets.chain(SHELLS).chain(super::BUILTIN_PROGRAMS).map(Text::from).collect();
    names.sort_unstable();
    names
}

/// Those, and the utilities, which are linked only on request, lest an upgrade replace somebody's `cp`.
pub fn all_names() -> Vec<Text> {
    let mut names = names();
    names.extend(applets::UTILITIES.iter().map(|utility| Text::from(utility.name())));
    names.sort_unstable();
    names
}

/// Fails for the name of a utility, in a build without them.
pub fn require_utility(name: &[u8]) -> Result<(), Vec<u8>> {
    if Feature::Utilities.is_built() || !applets::Utility::is_in_table(name) {
        return Ok(());
    }
    Feature::Utilities.require(name)
}

/// The shell's help and then each utility's, from the table. The manual page is made from this, and starts none of them.
fn all_help() -> Vec<u8> {
    let mut help = usage::help();
    for utility in all_names().iter().filter_map(|name| applets::Utility::named(name)) {
        append!(&mut help, "\n", utility.help());
    }
    help
}

fn list(names: &[Text]) -> Outcome {
    print(&bytes!(Text::join(names, b"\n"), "\n"))
}

fn print(text: &[u8]) -> Outcome {
    let written = fd::write_all(fd::STDOUT, text);
    Ok(written.map_or_else(|errno| report_error(&bytes!("write error: ", errno)), |()| Status::SUCCESS))
}

fn run_applet(command: &[Text]) -> Outcome {
    match command.first() {
        Some(name) if all_names().contains(name) => Ok(super::dispatch(command.to_vec())),
        Some(name) => {
            report_error(&no_such_applet(name));
            Ok(Status::NOT_FOUND)
        }
        None => Err(bytes!("usage: limpet --applet NAME [ARGUMENT]...")),
    }
}

pub fn no_such_applet(name: &[u8]) -> Vec<u8> {
    require_utility(name).err().unwrap_or_else(|| bytes!(name, ": no such applet"))
}

fn needs(parser: &mut lexopt::Parser) -> Outcome {
    Feature::Inspect.require(b"--needs")?;
    let usage = || bytes!(NEEDS_USAGE);
    let (mut scripts, mut root, mut json) = (Vec::new(), None, false);
    while let Some(arg) = parser.next().map_err(|_| usage())? {
        match arg {
            Long("needs") => {}
            Long("root") => root = Some(parser.value().map_err(|_| usage())?.into_vec()),
            Long("json") => json = true,
            Value(path) => scripts.push(path.into_vec().into()),
            _ => return Err(usage()),
        }
    }
    let options = inspect::NeedsOptions { scripts: &scripts, root: root.as_deref(), json };
    if scripts.is_empty() { Err(usage()) } else { Ok(inspect::needs(&options, &is_builtin)) }
}

fn check(parser: &mut lexopt::Parser) -> Outcome {
    Feature::Inspect.require(b"--check")?;
    let usage = || bytes!("usage: limpet --check [--posix] SCRIPT...");
    let (mut scripts, mut posix) = (Vec::new(), false);
    while let Some(arg) = parser.next().map_err(|_| usage())? {
        match arg {
            Long("check") => {}
            Long("posix") => posix = true,
            Value(path) => scripts.push(path.into_vec().into()),
            _ => return Err(usage()),
        }
    }
    let options = inspect::CheckOptions { scripts: &scripts, posix };
    if scripts.is_empty() { Err(usage()) } else { Ok(inspect::check(&options, &is_builtin)) }
}

fn is_builtin(name: &[u8]) -> bool {
    builtins::ALL.iter().any(|builtin| builtin.name.as_bytes() == name)
}
