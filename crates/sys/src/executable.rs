//! Telling the file that this process runs from all others.

use super::file::{self, Metadata};
use super::{fd, start};
use std::sync::OnceLock;

/// Whether starting the file would run the code of this process, with the same rights.
pub fn is_running(path: &[u8]) -> bool {
    const SET_ID_OR_EXECUTE: u32 = 0o6111;
    static OWN: OnceLock<Option<(u64, u64)>> = OnceLock::new();
    let is_own =
        |file: Metadata| file.mode & SET_ID_OR_EXECUTE == 0o111 && Some(file.identity) == *OWN.get_or_init(identity);
    file::metadata(path).is_ok_and(is_own)
}

/// Without `/proc` it is the file that was started or, under a `#!` line, the first argument. Either may be another
/// file by now, so that is checked.
fn identity() -> Option<(u64, u64)> {
    let by_path = || [start::executable(), start::first_argument()].into_iter().flatten().find_map(if_loaded);
    file::metadata(b"/proc/self/exe").ok().map(|file| file.identity).or_else(by_path)
}

/// The identity of a file, if it has the program headers that this process was loaded by. They hold the size of each
/// segment to the byte.
fn if_loaded(path: &[u8]) -> Option<(u64, u64)> {
    let file = file::metadata(path).ok().filter(|file| file.kind == file::FileType::RegularFile)?;
    // SAFETY: `getauxval` has no preconditions, and the kernel has mapped this many headers of this size there.
    let loaded = unsafe {
        let [address, count, size] =
            [libc::AT_PHDR, libc::AT_PHNUM, libc::AT_PHENT].map(|key| libc::getauxval(key) as usize);
        std::slice::from_raw_parts(
            std::ptr::with_exposed_provenance::<u8>(Some(address).filter(|&address| address != 0)?),
            count * size,
        )
    };
    let start = file::read_start(path, fd::SMALLEST_PIPE).ok()?;
    start.windows(loaded.len().max(1)).any(|stored| stored == loaded).then_some(file.identity)
}
