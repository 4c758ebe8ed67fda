//! Looking for files in an image, as a process would whose root it is.

use super::values::{GIVEN, UNKNOWN};
use pattern::Pattern;
use sys::file::{self, FileType};
use text::{append, bytes};

/// As in Linux.
pub(super) const LINK_LIMIT: usize = 40;

/// What container engines give an image that sets no `PATH`.
pub(super) const STANDARD_PATH: &str = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/// Links can make a pattern match the same folders without end.
const MOST_MATCHES: usize = 256;

pub(super) struct Image<'a> {
    /// Without a slash at its end.
    pub root: &'a [u8],
}

impl<'a> Image<'a> {
    pub fn new(root: &'a [u8]) -> Self {
        Self { root: root.strip_suffix(b"/").unwrap_or(root) }
    }

    pub fn resolve(&self, path: &[u8]) -> Option<Vec<u8>> {
        resolve(self.root, path)
    }

    /// Reads a regular file. Any other kind could keep the reader waiting.
    pub fn read(&self, path: &[u8]) -> Option<Vec<u8>> {
        let path = self.resolve(path)?;
        file::metadata(&path).ok().filter(|file| file.kind == FileType::RegularFile)?;
        file::read(&path).ok()
    }

    /// Where on this machine the executable file is that a search of `folders` finds.
    pub fn program(&self, name: &[u8], folders: &[u8]) -> Option<Vec<u8>> {
        let is_program = |file: file::Metadata| file.kind == FileType::RegularFile && file.mode & 0o111 != 0;
        let mut paths = self.candidates(name, folders).into_iter().filter_map(|path| self.resolve(&path));
        paths.find(|path| file::metadata(path).is_ok_and(is_program))
    }

    /// The paths in the image at which to look for `name`, given folders with colons between them.
    pub fn candidates(&self, name: &[u8], folders: &[u8]) -> Vec<Vec<u8>> {
        if name.contains(&b'/') {
            return vec![name.to_vec()];
        }
        let mut paths = Vec::new();
        for folder in folders.split(|&byte| byte == b':') {
            match folder {
                [] => {}
                // It may be any list at all, and the standard one is likeliest.
                [UNKNOWN | GIVEN] => paths.extend(self.candidates(name, STANDARD_PATH.as_bytes())),
                [UNKNOWN | GIVEN, ..] => {}
                _ => paths.extend(self.matches(folder).iter().map(|folder| bytes!(folder, "/", name))),
            }
        }
        paths
    }

    /// The folders that a path stands for, in which a star, or a piece that is not known, is any part of one name.
    fn matches(&self, folder: &[u8]) -> Vec<Vec<u8>> {
        let mut found = vec![Vec::new()];
        for step in folder.split(|&byte| byte == b'/').filter(|step| !step.is_empty()) {
            let step: Vec<u8> = step.iter().map(|&byte| if byte >= GIVEN { b'*' } else { byte }).collect();
            let pattern = step.contains(&b'*').then(|| Pattern::new(&step, pattern::Options::default()));
            for parent in std::mem::take(&mut found) {
                let Some((pattern, path)) = pattern.as_ref().zip(self.resolve(&parent)) else {
                    found.push(bytes!(parent, "/", step));
                    continue;
                };
                let _ = file::list_directory(&bytes!(path, "/"), &mut |name, _| {
                    if !name.starts_with(b".") && pattern.matches(name) && found.len() < MOST_MATCHES {
                        found.push(bytes!(parent, "/", name));
                    }
                });
            }
        }
        found
    }
}

pub(super) fn contains(text: &[u8], piece: &[u8]) -> bool {
    memchr::memmem::find(text, piece).is_some()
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
