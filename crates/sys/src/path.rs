//! Paths as the user means them: with `..` undoing a symbolic link, and with slips of the fingers mended.

use super::file::{self, FileType, Metadata};
use super::{Errno, Result, c_string};
use rustix::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use text::{Text, bytes};

/// An absolute path without `.`, `..` and spare slashes. What a `..` undoes must be a directory.
pub fn simplify(path: &[u8]) -> Result<Vec<u8>> {
    // POSIX lets exactly two slashes mean something else than one.
    let root = if path.starts_with(b"//") && !path.starts_with(b"///") { 2 } else { 1 };
    let mut simple = path[..root].to_vec();
    for component in path.split(|&byte| byte == b'/') {
        match component {
            b"" | b"." => {}
            b".." if file::metadata(&simple)?.kind != FileType::Directory => return Err(Errno::NOTDIR),
            b".." => simple.truncate(memchr::memrchr(b'/', &simple).unwrap_or(0).max(root)),
            _ => simple = file::join(&simple, component),
        }
    }
    Ok(simple)
}

/// Finds the path of the working directory a name at a time, for when it is longer than the kernel will tell.
#[cold]
pub(super) fn climb_to_root() -> Result<Vec<u8>> {
    let parent_of = |directory: BorrowedFd<'_>| {
        rustix::fs::openat(directory, c"..", OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())
    };
    let (mut path, mut child, mut parent) = (Vec::new(), file::metadata(b".")?.identity, parent_of(CWD)?);
    loop {
        let identity = file::descriptor_metadata(parent.as_raw_fd())?.identity;
        if identity == child {
            return Ok(path);
        }
        path = bytes!("/", name_in(&parent, child).ok_or(Errno::NOENT)?, path);
        (child, parent) = (identity, parent_of(parent.as_fd())?);
    }
}

/// The name of a subdirectory. The inode numbers of a listing will not do, since they are wrong at a mount point.
fn name_in(parent: &OwnedFd, identity: (u64, u64)) -> Option<Vec<u8>> {
    let mut found = None;
    file::list_open_directory(parent.as_raw_fd(), &mut |name, kind| {
        if found.is_none()
            && matches!(kind, FileType::Directory | FileType::Unknown)
            && let Ok(stat) =
                c_string(name).and_then(|name| rustix::fs::statat(parent, &*name, AtFlags::SYMLINK_NOFOLLOW))
            && Metadata::from(stat).identity == identity
        {
            found = Some(name.to_vec());
        }
    });
    found
}

/// The absolute path of a file, without symbolic links.
pub fn resolve(path: &[u8]) -> Option<Text> {
    let (path, mut resolved) = (c_string(path).ok()?, [0_u8; libc::PATH_MAX as usize]);
    // SAFETY: the path is a C string, and the buffer has the size that `realpath` asks for.
    let found = unsafe { libc::realpath(path.as_ptr(), resolved.as_mut_ptr().cast()) };
    (!found.is_null()).then(|| text::scan::Scanner::new(&resolved).until(0).into())
}

/// The path with each component replaced by the nearest name that exists, if that is one slip away at most.
pub fn respell(path: &[u8]) -> Option<Text> {
    let mut mended = Vec::new();
    for component in path.split_inclusive(|&byte| byte == b'/') {
        let typed = component.strip_suffix(b"/").unwrap_or(component);
        let mut best = matches!(typed, b"" | b"." | b"..").then(|| (0, typed.to_vec()));
        let mut consider = |name: &[u8], _| {
            if let Some(distance) = slip(typed, name)
                && best.as_ref().is_none_or(|best| distance < best.0)
            {
                best = Some((distance, name.to_vec()));
            }
        };
        file::list_directory(if mended.is_empty() { b"." } else { &mended }, &mut consider).ok()?;
        text::append!(&mut mended, best?.1, component[typed.len()..]);
    }
    Some(mended.into())
}

/// 0 for the same name, 1 for two bytes swapped, and 2 for one that is wrong, missing or extra.
fn slip(typed: &[u8], name: &[u8]) -> Option<u8> {
    let common = typed.iter().zip(name).take_while(|(one, other)| one == other).count();
    match (&typed[common..], &name[common..]) {
        ([], []) => Some(0),
        ([a, b, typed @ ..], [c, d, name @ ..]) if (a, b, typed) == (d, c, name) => Some(1),
        ([_, typed @ ..], [_, name @ ..]) if typed == name => Some(2),
        ([_, longer @ ..], shorter) | (shorter, [_, longer @ ..]) if longer == shorter => Some(2),
        _ => None,
    }
}
