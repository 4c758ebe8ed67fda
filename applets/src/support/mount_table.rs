//! The kernel's table of mounts, and the forms of text that it shares with fstab.

use crate::context::{Context, Result};
use rustix::fs::{major, makedev, minor};
use text::{Text, bytes, number};

/// A line of `/proc/self/mountinfo`. One of fstab has only the first four fields.
#[derive(Clone, Default)]
pub struct Mount {
    pub source: Text,
    pub target: Text,
    pub kind: Text,
    /// Those of the mount, and then those of its file system, with one `ro` or `rw` for both.
    pub options: Text,
    pub id: u64,
    pub parent: u64,
    pub device: u64,
    /// The length of the path within the file system that is mounted.
    pub root_length: usize,
}

impl Mount {
    pub fn parse(line: &[u8]) -> Option<Self> {
        let mut fields = line.split(|&byte| byte == b' ');
        let mut next = || fields.next();
        let (id, parent) = (number::unsigned(next()?)?, number::unsigned(next()?)?);
        let mut device = next()?.split(|&byte| byte == b':').filter_map(number::unsigned);
        let device = makedev(device.next()? as u32, device.next()? as u32);
        let (root, target, own) = (next()?, next()?, next()?);
        while next()? != b"-" {}
        let (kind, source, shared) = (next()?, next()?, next()?);
        let access = if own.starts_with(b"ro") { own } else { shared };
        let options = bytes!(access.get(..2)?, own.get(2..)?, shared.get(2..)?);
        Some(Self { id, parent, device, root_length: root.len(), ..Self::new(source, target, kind, &options) })
    }

    /// The fields have octal escapes for blanks and backslashes.
    pub fn new(source: &[u8], target: &[u8], kind: &[u8], options: &[u8]) -> Self {
        let [source, target, kind, options] = [source, target, kind, options].map(decode);
        Self { source, target, kind, options, ..Self::default() }
    }
}

#[inline(never)]
fn decode(mut field: &[u8]) -> Text {
    let mut text = Vec::new();
    loop {
        let byte;
        (byte, field) = match *field {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', ref rest @ ..] => {
                ((high & 7) << 6 | (middle & 7) << 3 | low & 7, rest)
            }
            [byte, ref rest @ ..] => (byte, rest),
            [] => return Text::new(&text),
        };
        text.push(byte);
    }
}

/// The mounts, mostly in the order of their making.
pub fn read(context: &mut Context) -> Result<Vec<Mount>> {
    Ok(lines(&context.read_file(b"/proc/self/mountinfo")?).filter_map(Mount::parse).collect())
}

pub fn lines(table: &[u8]) -> impl Iterator<Item = &[u8]> {
    table.trim_ascii_end().split(|&byte| byte == b'\n')
}

/// The number of a device as the table has it, such as `8:1`.
pub fn major_minor(device: u64) -> Vec<u8> {
    bytes!(major(device), ":", minor(device))
}

/// Whether a list such as `ext4,xfs` selects a type. A `no` at its start negates all of it. No list selects all.
pub fn is_selected(kind: &[u8], list: Option<&[u8]>) -> bool {
    let Some(list) = list else { return true };
    let (list, is_negated) = list.strip_prefix(b"no").map_or((list, false), |rest| (rest, true));
    for item in list.split(|&byte| byte == b',') {
        if item.eq_ignore_ascii_case(kind) {
            return !is_negated;
        } else if item.strip_prefix(b"no") == Some(kind) {
            return false;
        }
    }
    is_negated
}
