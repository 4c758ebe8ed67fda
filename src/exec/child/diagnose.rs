//! Saying why a program could not start. The kernel's "No such file or directory" is seldom about the file itself.

use crate::state::State;
use sys::{Errno, Status, file};
use text::bytes;
use text::scan::{self, Scanner};

const ELF_MAGIC: &[u8] = b"\x7fELF";
/// The loader's name is in the first page of any usual ELF file.
const HEADER_SIZE: usize = 4096;
/// How much Bash looks at to tell a script from a binary file.
const SAMPLE_SIZE: usize = 80;

#[cold]
pub fn failure_to_start(state: &State, path: &[u8], errno: Errno) -> Status {
    let header = || file::read_start(path, HEADER_SIZE).unwrap_or_default();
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

fn interpreter(header: &[u8]) -> Option<&[u8]> {
    let mut scanner = Scanner::new(header.strip_prefix(b"#!")?);
    scanner.take_while(scan::is_blank);
    Some(scanner.take_while(|byte| !scan::is_blank(byte) && byte != b'\n'))
}

/// What the `PT_INTERP` entry of a little-endian ELF file names.
fn loader(header: &[u8]) -> Option<&[u8]> {
    const PT_INTERP: usize = 3;
    let field = |offset: usize, size: usize| {
        Some(
            header.get(offset..)?.get(..size)?.iter().rev().fold(0usize, |value, &byte| value << 8 | usize::from(byte)),
        )
    };
    // Where the table's offset and its entry size stand, and where an entry has its offset.
    let (table_at, size_at, offset_at) =
        if *header.strip_prefix(ELF_MAGIC)?.first()? == 2 { (32, 54, 8) } else { (28, 42, 4) };
    let (table, entry_size) = (field(table_at, 4)?.min(HEADER_SIZE), field(size_at, 2)?);
    let mut entries = (0..field(size_at + 2, 2)?.min(HEADER_SIZE)).map(|number| table + number * entry_size);
    let entry = entries.find(|&entry| field(entry, 4) == Some(PT_INTERP))?;
    Some(Scanner::new(header.get(field(entry + offset_at, 4)?..)?).until(0))
}

pub fn is_binary_file(path: &[u8]) -> bool {
    file::read_start(path, SAMPLE_SIZE).is_ok_and(|start| is_binary(&start) && !crate::exec::encoding::is_utf16(&start))
}

/// A NUL on the first line is the sign, since a script may carry any data after its commands.
pub fn is_binary(start: &[u8]) -> bool {
    start.starts_with(ELF_MAGIC) || Scanner::new(&start[..start.len().min(SAMPLE_SIZE)]).until(b'\n').contains(&0)
}
