//! Canonical paths, which are absolute and hold no `.`, `..` or repeated slash, and the ways from one to another.

use crate::context::{Caught, Context, Follow, Result};
use rustix::fs::CWD;
use sys::Errno;
use text::{append, bytes};

/// How much of a path has to exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existence {
    /// As for `readlink -e`.
    All,
    /// As for `readlink -f`.
    AllButLast,
    /// As for `readlink -m`.
    None,
}

/// So many links are followed before a loop is looked for.
const USUAL_LINKS: usize = 20;

/// This ends the loops that never repeat, as of a link that leads to a path below itself.
const MOST_LINKS: usize = 1024;

/// The canonical form of a path. With [`Follow::No`], symbolic links stay in it.
pub fn resolve(context: &mut Context, path: &[u8], existence: Existence, follow: Follow) -> Result<Vec<u8>> {
    // While it is built, the root is the empty path.
    let mut resolved = match path {
        [] => return Err(Errno::NOENT.into()),
        [b'/', ..] => Vec::new(),
        _ => sys::file::current_directory()?,
    };
    resolved.pop_if(|last| *last == b'/');
    let (mut pending, mut links) = (path.to_vec(), Links::default());
    let mut rest = &pending[..];
    while let Some(name) = next_name(&mut rest) {
        let parent = resolved.len();
        match name {
            b"." => continue,
            b".." => {
                resolved.truncate(memchr::memrchr(b'/', &resolved).unwrap_or(0));
                continue;
            }
            _ => append!(&mut resolved, "/", name),
        }
        let link = (follow == Follow::Yes).then(|| context.read_link_at(CWD, &resolved).caught()).transpose()?;
        match link {
            Some(Ok(_)) if links.is_loop(&resolved, rest) => {
                if existence != Existence::None {
                    return Err(Errno::LOOP.into());
                }
            }
            Some(Ok(target)) => {
                resolved.truncate(if target.starts_with(b"/") { 0 } else { parent });
                pending = bytes!(target, rest);
                rest = &pending;
            }
            _ if existence == Existence::None => {}
            _ => match look_for(context, &resolved, rest, link.and_then(|link| link.err())).caught()? {
                Err(Errno::NOENT) if existence == Existence::AllButLast && next_name(&mut { rest }).is_none() => {}
                found => found?,
            },
        }
    }
    Ok(if resolved.is_empty() { bytes!("/") } else { resolved })
}

/// Makes sure that a file exists, and is a directory if the rest of the path needs one. `not_link` is what came of
/// reading it as a link, if that was tried.
fn look_for(context: &mut Context, path: &[u8], rest: &[u8], not_link: Option<Errno>) -> Result<()> {
    // Any other name that follows is looked up in it, which shows what it is.
    let mut names = rest.split(|&byte| byte == b'/').filter(|name| !matches!(*name, b"" | b"."));
    let needs_directory = !rest.is_empty() && names.next().is_none_or(|name| name == b"..");
    match not_link {
        _ if needs_directory => context.stat(&bytes!(path, "/"), Follow::Yes).map(drop),
        Some(Errno::INVAL) => Ok(()),
        Some(errno) => Err(errno.into()),
        None if rest.is_empty() => context.stat(path, Follow::Yes).map(drop),
        None => Ok(()),
    }
}

/// The links that have been followed in one path.
#[derive(Default)]
struct Links {
    count: usize,
    /// Each link after the usual ones, with what was left of the path.
    seen: Vec<Vec<u8>>,
}

impl Links {
    fn is_loop(&mut self, link: &[u8], rest: &[u8]) -> bool {
        self.count += 1;
        if self.count <= USUAL_LINKS {
            return false;
        }
        let state = bytes!(link, "\0", rest);
        let is_loop = self.count > MOST_LINKS || self.seen.contains(&state);
        if !is_loop {
            self.seen.push(state);
        }
        is_loop
    }
}

/// Takes the slashes at the start of a path, and the name after them.
fn next_name<'a>(path: &mut &'a [u8]) -> Option<&'a [u8]> {
    *path = &path[path.iter().position(|&byte| byte != b'/')?..];
    path.split_off(..memchr::memchr(b'/', path).unwrap_or(path.len()))
}

/// The way from a directory to a path. Both are canonical.
pub fn relative(mut path: &[u8], mut directory: &[u8]) -> Vec<u8> {
    let (mut down, mut up) = (next_name(&mut path), next_name(&mut directory));
    while down.is_some() && down == up {
        (down, up) = (next_name(&mut path), next_name(&mut directory));
    }
    let mut way = Vec::new();
    while up.is_some() {
        append!(&mut way, "../");
        up = next_name(&mut directory);
    }
    match down {
        Some(name) => append!(&mut way, name, path),
        None if way.pop().is_none() => way.push(b'.'),
        None => {}
    }
    way
}

/// Whether a path is a directory or lies below it. Both are canonical.
pub fn is_within(path: &[u8], directory: &[u8]) -> bool {
    directory == b"/" || matches!(path.strip_prefix(directory), Some([] | [b'/', ..]))
}
