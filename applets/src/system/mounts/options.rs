//! The options of a mount, which are flags for the kernel, data for the file system, and notes for `mount` itself.

use crate::support::users;
use text::{append, bytes};

pub const READ_ONLY: u32 = 1;
const NO_SUID: u32 = 1 << 1;
const NO_DEV: u32 = 1 << 2;
const NO_EXEC: u32 = 1 << 3;
pub const REMOUNT: u32 = 1 << 5;
pub const BIND: u32 = 1 << 12;
pub const MOVE: u32 = 1 << 13;
pub const RECURSIVE: u32 = 1 << 14;
pub const SILENT: u32 = 1 << 15;
const PROPAGATION: u32 = 0b1111 << 17;

/// For each bit of the kernel's flags from the lowest, the word that sets it, and after a `/` the one that clears it.
const FLAGS: &str = "ro/rw nosuid/suid nodev/dev noexec/exec sync/async remount mand/nomand dirsync \
    nosymfollow/symfollow  noatime/atime nodiratime/diratime bind move  silent/loud  unbindable private slave shared \
    relatime/norelatime  iversion/noiversion strictatime/nostrictatime lazytime/nolazytime";

/// The options that neither the kernel nor a helper is told of. So are those that start with `x-` or `X-`.
const PRIVATE: &str = "defaults auto noauto comment loop offset sizelimit nouser nousers noowner nogroup";

/// Those that a helper is told of, and the kernel is not.
const FOR_HELPERS: &str = "user users owner group nofail _netdev helper uhelper";

/// Those that the kernel refuses unless SELinux is on.
const OF_SELINUX: &str = "context fscontext defcontext rootcontext seclabel";

/// A list of options, sorted by who needs them.
#[derive(Default)]
pub struct Options {
    pub flags: u32,
    /// Each takes a call of its own, after the mount.
    pub propagation: Vec<u32>,
    pub data: Vec<u8>,
    /// The words for a helper but for the flags, each after a comma.
    for_helper: Vec<u8>,
}

impl Options {
    /// Of two words that contradict each other, the later one counts.
    pub fn parse(list: &[u8]) -> Self {
        let mut options = Self::default();
        words(list).for_each(|word| options.add(word));
        options
    }

    fn add(&mut self, word: &[u8]) {
        let (name, value) = split(word);
        if let Some((flag, is_set)) = flag(word) {
            match is_set {
                true if flag & PROPAGATION != 0 => self.propagation.push(flag),
                true => self.flags |= flag,
                false => self.flags &= !flag,
            }
        } else if is_among(name, FOR_HELPERS) {
            self.flags |= match word {
                b"user" | b"users" => NO_SUID | NO_DEV | NO_EXEC,
                b"owner" | b"group" => NO_SUID | NO_DEV,
                _ => 0,
            };
            append!(&mut self.for_helper, ",", word);
        } else if !is_dropped(name) {
            let id = match name {
                b"uid" => users::user_id(value),
                b"gid" => users::group_id(value),
                _ => None,
            };
            let word = id.map_or_else(|| word.to_vec(), |id| bytes!(name, "=", id));
            append!(&mut self.for_helper, ",", word);
            let comma = if self.data.is_empty() { "" } else { "," };
            append!(&mut self.data, comma, word);
        }
    }

    pub fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    /// The list that a helper gets.
    pub fn for_helper(&self) -> Vec<u8> {
        let mut list = bytes!(if self.has(READ_ONLY) { "ro" } else { "rw" });
        for (bit, spellings) in FLAGS.split(' ').enumerate().skip(1) {
            if self.has(1 << bit) {
                append!(&mut list, ",", spellings.split('/').next().unwrap_or(spellings));
            }
        }
        bytes!(list, self.for_helper)
    }
}

fn is_dropped(name: &[u8]) -> bool {
    is_among(name, PRIVATE)
        || matches!(name, [b'x' | b'X', b'-', ..])
        || is_among(name, OF_SELINUX) && sys::file::metadata(b"/sys/fs/selinux/enforce").is_err()
}

/// The flags that a word stands for, and whether it sets them.
fn flag(word: &[u8]) -> Option<(u32, bool)> {
    for (bit, spellings) in FLAGS.split(' ').enumerate() {
        for (index, spelling) in spellings.split('/').enumerate() {
            if word == spelling.as_bytes() {
                return Some((1 << bit, index == 0));
            } else if 1 << bit & (BIND | PROPAGATION) != 0 && word.strip_prefix(b"r") == Some(spelling.as_bytes()) {
                return Some((1 << bit | RECURSIVE, true));
            }
        }
    }
    None
}

pub fn is_among(word: &[u8], known: &str) -> bool {
    known.split(' ').any(|known| known.as_bytes() == word)
}

/// The words of a list. A comma between double quotes, as in an SELinux context, does not end one.
fn words(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let ends_word = move |&byte: &u8| {
        is_quoted ^= byte == b'"';
        byte == b',' && !is_quoted
    };
    list.split(ends_word).filter(|word| !word.is_empty())
}

/// The name of an option and its value, which is empty if it has none.
fn split(word: &[u8]) -> (&[u8], &[u8]) {
    memchr::memchr(b'=', word).map_or((word, b""), |equals| (&word[..equals], &word[equals + 1..]))
}

/// The value that an option had when it was last given.
pub fn value<'a>(list: &'a [u8], name: &str) -> Option<&'a [u8]> {
    words(list).map(split).filter(|option| option.0 == name.as_bytes()).last().map(|option| option.1)
}

/// Whether a list has each of the wanted options, and none of those with `no` before them. A `+` makes a `no` literal.
pub fn is_selected(list: &[u8], wanted: Option<&[u8]>) -> bool {
    words(wanted.unwrap_or_default()).all(|word| {
        let (word, is_wanted) = match word {
            [b'+', rest @ ..] => (rest, true),
            [b'n', b'o', rest @ ..] => (rest, false),
            _ => (word, true),
        };
        words(list).any(|given| given == word || split(given).0 == word) == is_wanted
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rustix::mount::MountFlags;

    #[test]
    fn each_word_stands_at_the_bit_of_its_flag() {
        for (word, flags) in [
            ("ro,rw,nodev,dirsync", MountFlags::NODEV | MountFlags::DIRSYNC),
            ("user,exec", MountFlags::NOSUID | MountFlags::NODEV),
            ("nosymfollow,noatime", MountFlags::NOSYMFOLLOW | MountFlags::NOATIME),
            ("rbind,silent", MountFlags::BIND | MountFlags::REC | MountFlags::SILENT),
            ("relatime,strictatime,lazytime", MountFlags::RELATIME | MountFlags::STRICTATIME | MountFlags::LAZYTIME),
        ] {
            assert_eq!(Options::parse(word.as_bytes()).flags, flags.bits(), "{word}");
        }
    }

    #[test]
    fn only_data_reaches_the_file_system() {
        let options = Options::parse(br#",defaults,a="x,ro",nofail,x-b=1,rshared,,uid=0,loop"#);
        assert_eq!((options.flags, &*options.propagation), (0, &[1 << 20 | RECURSIVE][..]));
        assert_eq!(options.data, br#"a="x,ro",uid=0"#);
    }
}
