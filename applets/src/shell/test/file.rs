//! The operators of `test` and `[[ ]]` that look at files.

use crate::Host;
use rustix::fd::BorrowedFd;
use rustix::fs::{self, Access, FileType, Mode, Stat};
use rustix::process::{getegid, geteuid};
use sys::c_path;
use sys::file::{access, mode_allows};
use text::number;

#[cfg_attr(limpet_static, optimize(speed))]
pub(super) fn unary(host: &dyn Host, letter: u8, path: &[u8]) -> bool {
    let permission = match letter {
        b't' => return numbered(host, path).is_some_and(rustix::termios::isatty),
        b'h' | b'L' => return fs::lstat(c_path(path)).is_ok_and(|file| kind(&file) == FileType::Symlink),
        b'r' => Access::READ_OK,
        b'w' => Access::WRITE_OK,
        b'x' => Access::EXEC_OK,
        _ => return status(host, path).is_some_and(|file| has_property(&file, letter)),
    };
    match descriptor_number(path) {
        Some(digits) if numbered(host, digits).is_some_and(|descriptor| is_open_for(descriptor, permission)) => true,
        Some(_) => status(host, path).is_some_and(|file| mode_allows(&file, permission)),
        None => access(path, permission).is_ok(),
    }
}

/// Applies `-nt`, `-ot` or `-ef`. A file that is missing is older than any that exists.
pub fn compare_files(host: &dyn Host, operator: &[u8], left: &[u8], right: &[u8]) -> bool {
    let (left, right) = (status(host, left), status(host, right));
    let modified = |file: Option<Stat>| file.map(|file| (file.st_mtime, file.st_mtime_nsec));
    match operator {
        b"-nt" => modified(left) > modified(right),
        b"-ot" => modified(left) < modified(right),
        _ => left.zip(right).is_some_and(|(left, right)| left.st_dev == right.st_dev && left.st_ino == right.st_ino),
    }
}

fn has_property(file: &Stat, letter: u8) -> bool {
    let mode = Mode::from_raw_mode(file.st_mode);
    match letter {
        b'f' => kind(file) == FileType::RegularFile,
        b'd' => kind(file) == FileType::Directory,
        b'b' => kind(file) == FileType::BlockDevice,
        b'c' => kind(file) == FileType::CharacterDevice,
        b'p' => kind(file) == FileType::Fifo,
        b'S' => kind(file) == FileType::Socket,
        b's' => file.st_size > 0,
        b'u' => mode.contains(Mode::SUID),
        b'g' => mode.contains(Mode::SGID),
        b'k' => mode.contains(Mode::SVTX),
        b'O' => file.st_uid == geteuid().as_raw(),
        b'G' => file.st_gid == getegid().as_raw(),
        b'N' => (file.st_mtime, file.st_mtime_nsec) > (file.st_atime, file.st_atime_nsec),
        _ => matches!(letter, b'e' | b'a'),
    }
}

fn kind(file: &Stat) -> FileType {
    FileType::from_raw_mode(file.st_mode)
}

/// A redirection can use such a descriptor even if the file may not be opened again.
fn is_open_for(descriptor: BorrowedFd<'_>, permission: Access) -> bool {
    let excluded = if permission == Access::READ_OK { fs::OFlags::WRONLY } else { fs::OFlags::RDONLY };
    permission != Access::EXEC_OK
        && fs::fcntl_getfl(descriptor).is_ok_and(|flags| flags & fs::OFlags::RWMODE != excluded)
}

/// The names of descriptors work with no /dev or /proc.
#[cfg_attr(limpet_static, optimize(speed))]
fn status(host: &dyn Host, path: &[u8]) -> Option<Stat> {
    match descriptor_number(path) {
        Some(digits) => fs::fstat(numbered(host, digits)?).ok(),
        None => fs::stat(c_path(path)).ok(),
    }
}

fn descriptor_number(path: &[u8]) -> Option<&[u8]> {
    match path.strip_prefix(b"/dev/")? {
        b"stdin" => Some(b"0"),
        b"stdout" => Some(b"1"),
        b"stderr" => Some(b"2"),
        name => name.strip_prefix(b"fd/").filter(|digits| number::unsigned(digits).is_some()),
    }
}

fn numbered<'a>(host: &'a dyn Host, digits: &[u8]) -> Option<BorrowedFd<'a>> {
    host.descriptor(i32::try_from(number::parse(digits)?).ok().filter(|&number| number >= 0)?)
}
