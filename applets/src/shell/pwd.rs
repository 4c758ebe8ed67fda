//! `pwd`.

use super::program::{Program, is_posixly_correct, long_option};
use crate::{Applet, Host, Setting, options};
use rustix::fs::stat;
use sys::Status;
use text::{Text, bytes};

pub const PWD: Applet = Applet {
    name: "pwd",
    synopsis: "[-LP]",
    help: "Print the path of the working directory.

-L  keep the symbolic links by which it was reached (the default)
-P  resolve all symbolic links",
    run,
};

pub const PROGRAM: Program =
    Program::of(&PWD).running(run_program).noting("\n\n--logical is -L, and --physical is -P.");

const LONG_OPTIONS: [(&str, u8); 4] = [("logical", b'L'), ("physical", b'P'), ("help", b'h'), ("version", b'V')];

/// Takes options as GNU's does: long ones too, and after an operand.
fn run_program(host: &mut dyn Host, args: &[Text]) -> Status {
    let (mut letters, mut has_operand, mut takes_options) = (bytes!("-L"), false, true);
    for arg in args {
        match &**arg {
            b"--" if takes_options => takes_options = false,
            [b'-', b'-', name @ ..] if takes_options => match long_option(name, &LONG_OPTIONS) {
                Some(b'h') => return host.help(),
                Some(b'V') => return PROGRAM.print_version(host),
                Some(letter) => letters.push(letter),
                None => return PROGRAM.report_misuse(host, &bytes!("unrecognized option '", arg, "'")),
            },
            [b'-', more @ ..] if takes_options && !more.is_empty() => {
                if let Some(&other) = more.iter().find(|letter| !matches!(letter, b'L' | b'P')) {
                    return PROGRAM.report_misuse(host, &bytes!("invalid option -- '", other, "'"));
                }
                letters.extend_from_slice(more);
            }
            _ => (has_operand, takes_options) = (true, takes_options && !is_posixly_correct(host)),
        }
    }
    let status = run(host, &[letters.into()]);
    if has_operand && status.is_success() {
        host.error(b"ignoring non-option arguments");
    }
    status
}

fn run(host: &mut dyn Host, args: &[Text]) -> Status {
    let letters = match options::flags(args, "LP") {
        Ok((letters, _)) => letters,
        Err(error) => return host.report_bad_option(error),
    };
    let is_physical = letters.last_of(b"LP").map_or(host.setting(Setting::Physical), |letter| letter == b'P');
    let is_posix = host.setting(Setting::Posix);
    let logical = if is_physical { None } else { host.logical_directory() };
    let path = match logical.filter(|path| !is_posix || names_working_directory(path)) {
        Some(path) => path,
        None => match sys::file::current_directory() {
            Ok(path) => path.into(),
            Err(errno) => {
                let what = "error retrieving current directory: getcwd: cannot access parent directories: ";
                host.plain_error(&bytes!(what, errno));
                return Status::FAILURE;
            }
        },
    };
    if is_posix && letters.has(b'P') {
        host.set_pwd(&path);
    }
    host.print(&bytes!(path, b'\n'))
}

/// Whether `path` is absolute, free of `.` and `..`, and leads to the working directory.
pub(crate) fn names_working_directory(path: &[u8]) -> bool {
    let identity = |path: &[u8]| stat(path).ok().map(|file| (file.st_dev, file.st_ino));
    path.starts_with(b"/")
        && !path.split(|&byte| byte == b'/').any(|component| matches!(component, b"." | b".."))
        && identity(path).is_some_and(|found| Some(found) == identity(b"."))
}
