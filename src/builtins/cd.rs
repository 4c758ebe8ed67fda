//! `cd`

use crate::exec::{Builtin, Shell};
use crate::expand::{self, Mode, tilde};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Unwind, Value};
use sys::path::{respell, simplify};
use sys::{Errno, Status, fd, file};
use text::{Text, bytes, quote};

pub const CD: Builtin = Builtin::regular("cd", "[-L|[-P [-e]] [-@]] [dir]", cd).help(
    "Change the working directory.\n\n\
     DIR is HOME by default, and - stands for OLDPWD. Unless it starts with /, .\n\
     or .. it is looked for in each directory of CDPATH.\n\n\
     -L  keep symbolic links in PWD, and let .. undo them (the default)\n\
     -P  resolve symbolic links\n\
     -e  with -P, fail if the new directory's path cannot be found\n\n\
     -@ is for systems that show extended attributes as directories, unlike\n\
     Linux.",
);

/// What becomes of symbolic links.
#[derive(Clone, Copy, PartialEq)]
enum Links {
    Kept,
    Resolved,
}

/// Whether the path of the directory that was entered is known for sure.
#[derive(Clone, Copy, PartialEq)]
enum Arrival {
    Known,
    Guessed,
}

pub(super) fn cd(shell: &mut Shell, args: &[Text]) -> Flow {
    if shell.is_on(Opt::Restricted) {
        return Err(shell.fail_builtin(b"restricted"));
    }
    let (letters, operands) = shell.flags(args, "eLP")?;
    let is_physical = letters.last_of(b"LP").map_or(shell.is_on(Opt::Physical), |letter| letter == b'P');
    let links = if is_physical { Links::Resolved } else { Links::Kept };
    let variable = |name: &str| shell.text_of(name).ok_or_else(|| shell.fail_builtin(&bytes!(name, " not set")));
    let (arrival, shown) = match operands {
        [] => enter_or_guess(shell, &variable("HOME")?, links)?,
        [dash] if dash == "-" => {
            let previous = variable("OLDPWD")?;
            let (arrival, guess) = enter_or_guess(shell, &previous, links)?;
            (arrival, guess.or(Some(previous)))
        }
        [path] => match enter_by_cdpath(shell, path, links) {
            Some(found) => found,
            None => enter_or_guess(shell, path, links)?,
        },
        _ => return Err(shell.fail_builtin(b"too many arguments")),
    };
    let is_recorded = record(shell)?;
    if let Some(path) = shown {
        shell.print(&bytes!(path, "\n"))?;
    }
    Ok((is_recorded && !(is_physical && letters.has(b'e') && arrival == Arrival::Guessed)).into())
}

/// Also gives the path to show, if the user could not tell it from the operand.
fn enter_by_cdpath(shell: &mut Shell, path: &[u8], links: Links) -> Option<(Arrival, Option<Text>)> {
    let is_anchored = path.starts_with(b"/") || matches!(path.split(|&byte| byte == b'/').next(), Some(b"." | b".."));
    let list = shell.text_of("CDPATH").filter(|_| !is_anchored && !shell.is_on(Opt::Privileged))?;
    list.split(|&byte| byte == b':').find_map(|entry| {
        let candidate = file::join(&tilde::expand_path(shell, entry), path);
        let arrival = enter(shell, &candidate, links).ok()?;
        let shown = if links == Links::Resolved { Some(candidate.into()) } else { shell.directory.clone() };
        Some((arrival, shown.filter(|_| !entry.is_empty())))
    })
}

/// Failing the path itself, this tries what `cdable_vars` and `cdspell` make of it, and gives that to be shown.
fn enter_or_guess(shell: &mut Shell, path: &[u8], links: Links) -> Flow<(Arrival, Option<Text>)> {
    let errno = match enter(shell, path, links) {
        Ok(arrival) => return Ok((arrival, None)),
        Err(errno) => errno,
    };
    let value = shell.text_of(path).filter(|_| shell.is_on(Opt::CdableVars));
    let respelled = if shell.is_on(Opt::Cdspell) && shell.is_at_prompt { respell(path) } else { None };
    let mut guesses = value.into_iter().chain(respelled);
    guesses
        .find_map(|guess| Some((enter(shell, &guess, links).ok()?, Some(guess))))
        .ok_or_else(|| shell.fail_builtin(&bytes!(quote::printable(path), ": ", errno)))
}

fn enter(shell: &mut Shell, path: &[u8], links: Links) -> sys::Result<Arrival> {
    // If the subshell goes on in another process, nothing is made of this failure.
    shell.guard_directory(path).map_err(|_| sys::Errno::INTR)?;
    if shell.directory.is_none() {
        shell.directory = find_directory("chdir");
    }
    let full = match &shell.directory {
        Some(directory) if !path.starts_with(b"/") => file::join(directory, path),
        _ => path.to_vec(),
    };
    if links == Links::Kept && full.starts_with(b"/") {
        let simple = simplify(&full);
        simple
            .iter()
            .filter(|simple| **simple != full)
            .try_for_each(|simple| shell.guard_path(simple))
            .map_err(|_| sys::Errno::INTR)?;
        match simple.and_then(|simple| file::change_directory(&simple).map(|()| simple)) {
            Ok(simple) => {
                shell.directory = Some(simple.into());
                return Ok(Arrival::Known);
            }
            Err(errno) if shell.is_posix() && errno != Errno::NAMETOOLONG => return Err(errno),
            Err(_) => {}
        }
    }
    file::change_directory(path)?;
    let found = find_directory("cd");
    let arrival = if found.is_some() { Arrival::Known } else { Arrival::Guessed };
    shell.directory = found.or(Some(full.into()));
    Ok(arrival)
}

/// Asks the kernel where the shell is, and reports a failure under the name of who wanted to know.
pub(super) fn find_directory(asker: &str) -> Option<Text> {
    let what = ": error retrieving current directory: getcwd: cannot access parent directories: ";
    file::current_directory().map_err(|errno| fd::write_error(&bytes!(asker, what, errno, "\n"))).ok().map(Text::from)
}

/// Sets `OLDPWD` and `PWD`, and says whether both could be set.
fn record(shell: &mut Shell) -> Flow<bool> {
    let mut is_recorded = true;
    for (name, text) in [("OLDPWD", shell.text_of("PWD")), ("PWD", shell.directory.clone())] {
        let name = Name::new(name);
        let is_writable = shell.variables.get(&name).is_none_or(|variable| !variable.is(Attributes::READONLY));
        match text {
            None if is_writable => shell.put(&name, Value::Unset),
            text => match expand::assign(shell, &name, Value::Scalar(text.unwrap_or_default()), Mode::Replace) {
                Err(Unwind::Failed(Status::FAILURE)) => is_recorded = false,
                result => result?,
            },
        }
    }
    Ok(is_recorded)
}
