//! The start of a program's file, which names the other file that the kernel needs to run it.

use super::file;
use text::scan::{self, Scanner};

pub const ELF_MAGIC: &[u8] = b"\x7fELF";
/// The loader's name is in the first page of any usual ELF file.
const HEADER_SIZE: usize = 4096;

/// It is empty if the file cannot be read.
pub fn read(path: &[u8]) -> Vec<u8> {
    file::read_start(path, HEADER_SIZE).unwrap_or_default()
}

/// What the `#!` line names.
pub fn interpreter(header: &[u8]) -> Option<&[u8]> {
    let mut scanner = Scanner::new(header.strip_prefix(b"#!")?);
    scanner.take_while(scan::is_blank);
    Some(scanner.take_while(|byte| !scan::is_blank(byte) && byte != b'\n'))
}

/// What the `PT_INTERP` entry of a little-endian ELF file names.
pub fn loader(header: &[u8]) -> Option<&[u8]> {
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
