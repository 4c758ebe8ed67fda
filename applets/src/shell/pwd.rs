//! `pwd`.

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

fn run(host: &mut dyn Host, args: &[Text]) -> Status {
    let letters = match options::flags(args, "LP") {
        Ok((letters, _)) => letters,
        Err(error) => return host.reject(error),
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
