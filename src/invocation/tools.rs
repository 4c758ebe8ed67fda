//! The options of the `limpet` command itself, which start no shell.

use crate::{builtins, inspect};
use lexopt::Arg::{Long, Value};
use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use sys::{Errno, Status, fd, file, start};
use text::{Text, bytes};

const SHELLS: [&str; 3] = ["bash", "rbash", "sh"];
/// With a carriage return, for the `#!` line of a script that was saved with CRLF line ends.
const CRLF_SHELLS: [&str; 2] = ["bash\r", "sh\r"];

const NEEDS_USAGE: &str = "usage: limpet --needs [--root DIRECTORY] [--json] SCRIPT...";

/// A message for the user.
type Outcome = Result<Status, Vec<u8>>;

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
            | b"--needs"
            | b"--root"
            | b"--json"
            | b"--check"
    )
}

#[cold]
pub fn run(args: &[Text]) -> Status {
    let has = |option: &str| args.iter().take_while(|arg| *arg != "--").any(|arg| arg == option);
    let outcome = match args {
        [option, command @ ..] if option == "--applet" => run_applet(command),
        [option] if option == "--list" => list(&names()),
        [one, other] if has("--list") && (one == "--all" || other == "--all") => list(&all_names()),
        _ if has("--check") => check(&mut options(args)),
        _ if has("--needs") => needs(&mut options(args)),
        _ if has("--json") || has("--root") => Err(bytes!(NEEDS_USAGE)),
        _ => install(&mut options(args)),
    };
    outcome.unwrap_or_else(|message| {
        complain(&message);
        Status::USAGE
    })
}

fn options(args: &[Text]) -> lexopt::Parser {
    lexopt::Parser::from_args(args.iter().map(|arg| OsStr::from_bytes(arg)))
}

fn complain(message: &[u8]) -> Status {
    fd::write_error(&bytes!("limpet: ", message, "\n"));
    Status::FAILURE
}

/// Every name that means something of its own.
fn names() -> Vec<Text> {
    let applets = applets::ALL.iter().map(|applet| applet.name);
    let mut names: Vec<Text> = applets.chain(SHELLS).chain(super::BUILTIN_PROGRAMS).map(Text::from).collect();
    names.sort_unstable();
    names
}

/// Those, and the utilities, which are linked only on request, lest an upgrade replace somebody's `cp`.
fn all_names() -> Vec<Text> {
    let mut names = names();
    names.extend(applets::UTILITIES.iter().map(|utility| Text::from(utility.name())));
    names.sort_unstable();
    names
}

fn list(names: &[Text]) -> Outcome {
    let written = fd::write_all(fd::STDOUT, &bytes!(Text::join(names, b"\n"), "\n"));
    Ok(written.map_or_else(|errno| complain(&bytes!("write error: ", errno)), |()| Status::SUCCESS))
}

fn run_applet(command: &[Text]) -> Outcome {
    match command.first() {
        Some(name) if all_names().contains(name) => Ok(super::dispatch(command.to_vec())),
        Some(name) => {
            complain(&bytes!(name, ": no such applet"));
            Ok(Status::NOT_FOUND)
        }
        None => Err(bytes!("usage: limpet --applet NAME [ARGUMENT]...")),
    }
}

fn needs(parser: &mut lexopt::Parser) -> Outcome {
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

fn install(parser: &mut lexopt::Parser) -> Outcome {
    let usage = || bytes!("usage: limpet --install DIRECTORY [--force] [--crlf]");
    let (mut directory, mut replaces, mut names) = (None, false, names());
    while let Some(arg) = parser.next().map_err(|_| usage())? {
        match arg {
            Long("install") => {}
            Long("force") => replaces = true,
            Long("crlf") => names.extend(CRLF_SHELLS.map(Text::from)),
            Value(path) if directory.is_none() => directory = Some(path.into_vec()),
            _ => return Err(usage()),
        }
        directory = directory.or(parser.optional_value().map(OsStringExt::into_vec));
    }
    let (directory, own) =
        (directory.ok_or_else(usage)?, own_path().ok_or_else(|| bytes!("cannot find its own file"))?);
    if !file::is_directory(&directory) {
        return Ok(complain(&bytes!(directory, ": ", file::metadata(&directory).err().unwrap_or(Errno::NOTDIR))));
    }
    // Links beside the executable stay right wherever the directory is mounted.
    let is_beside = file::is_same_file(&file::join(&directory, file::base_name(&own)), &own);
    let target = if is_beside { file::base_name(&own) } else { &own };
    let mut status = Status::SUCCESS;
    for path in names.iter().map(|name| file::join(&directory, name)).filter(|path| !file::is_same_file(path, &own)) {
        match link(target, &path, replaces) {
            Ok(()) => {}
            Err(Errno::EXIST) => status = complain(&bytes!(path, ": ", Errno::EXIST, " (--force replaces it)")),
            Err(errno) => status = complain(&bytes!(path, ": ", errno)),
        }
    }
    Ok(status)
}

/// Replacing takes one step, so that there is no moment without a `/bin/sh`.
fn link(target: &[u8], path: &[u8], replaces: bool) -> Result<(), Errno> {
    if !replaces {
        return file::make_link(target, path);
    }
    let passing = bytes!(path, ".limpet-", sys::process::id());
    file::make_link(target, &passing)?;
    file::rename(&passing, path).inspect_err(|_| _ = file::remove(&passing))
}

fn own_path() -> Option<Vec<u8>> {
    let started_by = || match start::executable()? {
        path if path.starts_with(b"/") => Some(path.to_vec()),
        path => Some(file::join(&file::current_directory().ok()?, path.strip_prefix(b"./").unwrap_or(path))),
    };
    file::read_link(b"/proc/self/exe").ok().or_else(started_by)
}
