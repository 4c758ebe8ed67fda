//! The order of the paths that a pattern gives, which `GLOBSORT` can change.

use crate::state::State;
use rustix::fs::Stat;
use sys::c_path;
use text::{Text, number};

/// What paths are compared by, before their names. The second number decides between equal first ones.
type Rank = (i64, i64);

pub(super) fn sort(state: &State, paths: &mut [Text]) {
    let setting = state.text_of("GLOBSORT").unwrap_or_default();
    let (is_reversed, key) = match setting.trim_ascii_start() {
        [sign @ (b'+' | b'-'), key @ ..] => (*sign == b'-', key),
        key => (false, key),
    };
    // Bash collects the entries of a directory from the last to the first.
    if key == b"nosort" {
        return paths.reverse();
    }
    state.sort(paths);
    match key {
        b"" | b"name" => {}
        b"numeric" => sort_by_rank(paths, &rank_as_number),
        _ => match rank_of_file(key) {
            Some(rank) => {
                sort_by_rank(paths, &|path| rustix::fs::stat(c_path(path)).map_or((-1, -1), |file| rank(&file)))
            }
            None => return,
        },
    }
    if is_reversed {
        paths.reverse();
    }
}

/// Names that are all digits come first.
fn rank_as_number(path: &[u8]) -> Rank {
    if path.iter().all(u8::is_ascii_digit) { (0, number::parse(path).unwrap_or(i64::MAX)) } else { (1, 0) }
}

#[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
fn rank_of_file(key: &[u8]) -> Option<fn(&Stat) -> Rank> {
    Some(match key {
        b"size" => |file| (file.st_size as i64, 0),
        b"blocks" => |file| (file.st_blocks as i64, 0),
        b"mtime" => |file| (file.st_mtime as i64, file.st_mtime_nsec as i64),
        b"atime" => |file| (file.st_atime as i64, file.st_atime_nsec as i64),
        b"ctime" => |file| (file.st_ctime as i64, file.st_ctime_nsec as i64),
        _ => return None,
    })
}

/// Keeps the order of paths that rank alike. Each gets its rank and its position as a prefix that sorts by its bytes.
fn sort_by_rank(paths: &mut [Text], rank: &dyn Fn(&[u8]) -> Rank) {
    for (path, position) in paths.iter_mut().zip(0..) {
        let (first, second) = rank(path);
        let prefix = [first, second, position].map(|number| (number ^ i64::MIN).to_be_bytes());
        *path = text::bytes!(prefix.as_flattened(), *path).into();
    }
    paths.sort_unstable();
    paths.iter_mut().for_each(|path| *path = path[3 * size_of::<i64>()..].into());
}
