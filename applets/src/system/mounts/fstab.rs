//! Reading fstab, and finding an entry in it.

use super::{canonical, locate};
use crate::context::{Caught, Context, Result, failure};
use crate::support::mount_table::{self, Mount};
use sys::Errno;
use text::{bytes, number};

pub const PATH: &[u8] = b"/etc/fstab";

/// The entries of a file, or else of the system's, which may be missing. A line that makes no sense gets a warning.
pub fn read(context: &mut Context, given: Option<&[u8]>) -> Result<Vec<Mount>> {
    let path = given.unwrap_or(PATH);
    let text = match context.read_file(path).caught()? {
        Err(Errno::NOENT) if given.is_none() => Vec::new(),
        text => text.map_err(|_| failure!(path, ": failed to parse"))?,
    };
    let mut entries = Vec::new();
    for (index, line) in mount_table::lines(text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text)).enumerate() {
        if matches!(line.trim_ascii_start(), [] | [b'#', ..]) {
            continue;
        }
        match parse(line) {
            Some(entry) => entries.push(entry),
            None => context.warn(&bytes!(path, ": parse error at line ", index + 1, " -- ignored"))?,
        }
    }
    Ok(entries)
}

fn parse(line: &[u8]) -> Option<Mount> {
    let mut fields = line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
    let mut next = || fields.next();
    let entry = Mount::new(next()?, next()?, next()?, next().unwrap_or_default());
    // The two numbers are for `dump` and `fsck`.
    [next(), next()].iter().flatten().all(|field| number::parse(field).is_some()).then_some(entry)
}

/// Which field of an entry an operand stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Target,
    Source,
}

/// The first entry that has the operand just so, or else the first whose field leads to the same place.
pub fn find<'a>(context: &mut Context, entries: &'a [Mount], field: Field, operand: &[u8]) -> Option<&'a Mount> {
    let text = |entry: &'a Mount| if field == Field::Target { &*entry.target } else { &*entry.source };
    entries.iter().find(|entry| text(entry) == operand).or_else(|| {
        let mut place =
            |text| if field == Field::Target { Some(canonical(context, text)) } else { locate(context, text) };
        let wanted = place(operand)?;
        entries.iter().find(|entry| place(text(entry)).as_ref() == Some(&wanted))
    })
}

#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    for entry in mount_table::lines(input).filter_map(|line| Mount::parse(line).or_else(|| parse(line))) {
        super::options::Options::parse(&entry.options).for_helper();
        super::options::is_selected(&entry.options, Some(&entry.source));
        mount_table::is_selected(&entry.kind, Some(&entry.target));
    }
}
