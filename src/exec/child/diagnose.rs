//! Saying why a program could not start. The kernel's "No such file or directory" is seldom about the file itself.

use crate::state::State;
use sys::header::{self, ELF_MAGIC, interpreter, loader};
use sys::{Errno, Status, file};
use text::bytes;

/// How much Bash looks at to tell a script from a binary file.
const SAMPLE_SIZE: usize = 80;

#[cold]
pub fn failure_to_start(state: &State, path: &[u8], errno: Errno) -> Status {
    let header = || header::read(path);
    let problem = match errno {
        _ if file::is_directory(path) => bytes!(Errno::ISDIR),
        Errno::NOEXEC => bytes!("cannot execute binary file: ", errno),
        Errno::NOENT if file::metadata(path).is_ok() => {
            bytes!("cannot execute: required file not found", missing_part(&header()))
        }
        _ => match interpreter(&header()).filter(|_| super::search::is_executable(path) && errno != Errno::TOOBIG) {
            Some(interpreter) => bytes!(interpreter, ": bad interpreter: ", errno),
            None => bytes!(errno),
        },
    };
    state.error(&bytes!(path, ": ", problem));
    if errno == Errno::NOENT { Status::NOT_FOUND } else { Status::NOT_EXECUTABLE }
}

fn missing_part(header: &[u8]) -> Vec<u8> {
    match (interpreter(header), loader(header)) {
        (Some([.., b'\r']), _) => bytes!(" (its #! line ends in a carriage return, as in a file saved on Windows)"),
        (Some(interpreter), _) => bytes!(" (its interpreter, ", interpreter, ")"),
        (_, Some(loader)) => bytes!(" (its ELF loader, ", loader, ")"),
        _ => Vec::new(),
    }
}

pub fn is_binary_file(path: &[u8]) -> bool {
    file::read_start(path, SAMPLE_SIZE).is_ok_and(|start| is_binary(&start) && !crate::exec::encoding::is_utf16(&start))
}

/// A NUL on the first line, or on the one after `#!`, is the sign, since a script may carry any data after its commands.
pub fn is_binary(start: &[u8]) -> bool {
    let lines = start[..start.len().min(SAMPLE_SIZE)].split(|&byte| byte == b'\n');
    start.starts_with(ELF_MAGIC) || lines.take(1 + usize::from(start.starts_with(b"#!"))).any(|line| line.contains(&0))
}
