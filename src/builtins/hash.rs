//! `hash`

use crate::exec::{Builtin, Shell, search};
use crate::name::Name;
use crate::state::{Flow, Hashed, Known, Opt};
use applets::options;
use sys::{Errno, Status, file};
use text::{Text, append, bytes, quote};

pub const HASH: Builtin = Builtin::regular("hash", "[-lr] [-p pathname] [-dt] [name ...]", run).help(
    "Remember where programs are, or show what is remembered.\n\n\
     -d           forget each NAME\n\
     -r           forget them all\n\
     -p PATHNAME  remember this path for each NAME, without searching\n\
     -t           print the path of each NAME\n\
     -l           print commands that would remember the same",
);

const OPTIONS: &str = "dlp:rt";

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    if !shell.is_on(Opt::Hashall) {
        return Err(shell.fail_builtin(b"hashing disabled"));
    }
    let (letters, names) = shell.flags(args, OPTIONS)?;
    let (has, path) = (|letter| letters.has(letter), options::value_of(b'p', args, OPTIONS));
    if let Some(letter) = [b'd', b't'].into_iter().find(|&letter| has(letter) && names.is_empty()) {
        return Err(shell.fail_builtin(&bytes!("-", letter, ": option requires an argument")));
    }
    if has(b'r') {
        shell.hashed.clear();
    } else if names.is_empty() {
        return list(shell, has(b'l'));
    }
    if let Some(path) = path.filter(|_| shell.is_on(Opt::Restricted) && !has(b't')) {
        if path.contains(&b'/') {
            return Err(shell.fail_builtin(&bytes!(path, ": restricted")));
        }
        if search_path(shell, path).is_none() {
            return Ok(shell.not_found(path));
        }
    }
    shell.for_each_operand(names, &mut |shell, name| match path {
        _ if has(b't') => match shell.recall_program(name) {
            Some(path) if has(b'l') => shell.print(&as_command(name, &path)),
            Some(path) if names.len() > 1 => shell.print(&bytes!(name, "\t", path, "\n")),
            Some(path) => shell.print(&bytes!(path, "\n")),
            None => Ok(shell.not_found(name)),
        },
        _ if name.contains(&b'/') => Ok(Status::SUCCESS),
        Some(path) if file::is_directory(path) => Ok(shell.report_error(&bytes!(path, ": ", Errno::ISDIR))),
        Some(path) => Ok(remember(shell, name, path.into())),
        None if has(b'd') => Ok(if shell.hashed.remove(name) { Status::SUCCESS } else { shell.not_found(name) }),
        None => Ok(look_up(shell, name)),
    })
}

fn look_up(shell: &mut Shell, text: &[u8]) -> Status {
    let name = Name::new(text);
    if shell.functions.get(&name).is_some() || shell.builtin(&name).is_some() {
        return Status::SUCCESS;
    }
    shell.hashed.remove(text);
    match search_path(shell, text) {
        Some(path) => remember(shell, text, path),
        None => shell.not_found(text),
    }
}

fn search_path(shell: &Shell, name: &[u8]) -> Option<Text> {
    let list = shell.known_text(Known::Path).unwrap_or_default();
    search::program_in(shell, &list, name).filter(|path| search::is_executable(path))
}

fn remember(shell: &mut Shell, name: &[u8], path: Text) -> Status {
    *shell.hashed.entry(name) = Hashed { path, hits: 0 };
    Status::SUCCESS
}

fn list(shell: &mut Shell, as_commands: bool) -> Flow {
    let mut output = bytes!(match shell.hashed.is_empty() {
        false if as_commands => "",
        true if shell.is_posix() || as_commands && !shell.is_compatible_with(50) => "",
        true => "hash: hash table empty\n",
        false => "hits\tcommand\n",
    });
    for (name, Hashed { path, hits }) in shell.hashed.iter() {
        if as_commands {
            output.extend(as_command(name, path));
        } else {
            append!(&mut output, "   ".get(bytes!(hits).len() - 1..).unwrap_or(""), hits, "\t", path, "\n");
        }
    }
    shell.print(&output)
}

fn as_command(name: &[u8], path: &[u8]) -> Vec<u8> {
    bytes!("builtin hash -p ", quote::if_needed(path), " ", quote::if_needed(name), "\n")
}
