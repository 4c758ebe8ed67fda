//! The parts of a path, as `basename` and `dirname` find them, without a look at any file.

/// The last name of a path. That of the root is `/`.
pub fn last_name(path: &[u8]) -> &[u8] {
    match without_final_slashes(path) {
        root @ b"/" => root,
        path => sys::file::base_name(path),
    }
}

/// The directory that holds the last name of a path.
pub fn parent(path: &[u8]) -> &[u8] {
    let path = without_final_slashes(path);
    path.iter().rposition(|&byte| byte == b'/').map_or(b".", |slash| without_final_slashes(&path[..=slash]))
}

/// The root keeps one.
pub fn without_final_slashes(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte != b'/').map_or(path.len().min(1), |last| last + 1)]
}

/// A path with no more than one slash at its end.
pub fn with_one_slash_at_most(path: &[u8]) -> &[u8] {
    match without_final_slashes(path) {
        root @ b"/" => root,
        bare => &path[..path.len().min(bare.len() + 1)],
    }
}

/// All that comes before the last name of a path, and that name without the slashes after it.
pub fn split(path: &[u8]) -> (&[u8], &[u8]) {
    let path = without_final_slashes(path);
    path.split_at(memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1))
}

/// Whether the last name of a path is `.` or `..`.
pub fn ends_in_dots(path: &[u8]) -> bool {
    matches!(split(path).1, b"." | b"..")
}
