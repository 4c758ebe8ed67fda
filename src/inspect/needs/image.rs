//! Looking for files in an image, as a process would whose root it is.

use sys::file::{self, FileType, Metadata};
use text::{append, bytes};

/// As in Linux.
pub(super) const LINK_LIMIT: usize = 40;

/// What container engines give an image that sets none.
const PATH: [&str; 6] = ["/usr/local/sbin", "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin"];

pub(super) fn has_program(root: &[u8], name: &[u8]) -> bool {
    let is_program = |file: Metadata| file.kind == FileType::RegularFile && file.mode & 0o111 != 0;
    if name.contains(&b'/') {
        return resolve(root, name).is_some_and(|path| file::metadata(&path).is_ok_and(is_program));
    }
    on_path(root, name, &is_program).is_some()
}

/// The first file of this name in the usual directories that is `wanted`.
pub(super) fn on_path(root: &[u8], name: &[u8], wanted: &dyn Fn(Metadata) -> bool) -> Option<Vec<u8>> {
    let mut paths = PATH.iter().filter_map(|directory| resolve(root, &bytes!(directory, "/", name)));
    paths.find(|path| file::metadata(path).is_ok_and(wanted))
}

/// Where the image's `path` is on this machine. Neither a link nor `..` leads out of the image.
pub(super) fn resolve(root: &[u8], path: &[u8]) -> Option<Vec<u8>> {
    let root = root.strip_suffix(b"/").unwrap_or(root);
    let (mut resolved, mut rest, mut links) = (root.to_vec(), path.to_vec(), 0);
    while !rest.is_empty() {
        let length = memchr::memchr(b'/', &rest).unwrap_or(rest.len());
        let parent_length = resolved.len();
        match &rest[..length] {
            b"" | b"." => {}
            b".." => resolved.truncate(memchr::memrchr(b'/', &resolved).unwrap_or(0).max(root.len())),
            name => {
                append!(&mut resolved, "/", name);
                if file::link_metadata(&resolved).ok()?.kind == FileType::Symlink {
                    links += 1;
                    let target = file::read_link(&resolved).ok().filter(|_| links <= LINK_LIMIT)?;
                    resolved.truncate(if target.starts_with(b"/") { root.len() } else { parent_length });
                    rest = bytes!(target, rest[length..]);
                    continue;
                }
            }
        }
        rest.drain(..rest.len().min(length + 1));
    }
    Some(resolved)
}
