//! `-ls`. Each file is printed as it is met, so a column can only grow wider from there on.

use super::entry::Entry;
use super::printf::decimal;
use crate::Environment;
use crate::context::{Context, Result};
use crate::support::{mode, time};
use rustix::fs::{FileType, major, minor};
use text::append;

const HOUR: i64 = 3600;
const SIX_MONTHS: i64 = 6 * 30 * 24 * HOUR;

/// The widths of the columns so far.
pub struct Listing {
    inode: usize,
    blocks: usize,
    links: usize,
    user: usize,
    group: usize,
    major: usize,
    minor: usize,
    size: usize,
}

impl Default for Listing {
    fn default() -> Self {
        Self { inode: 9, blocks: 6, links: 3, user: 8, group: 8, major: 3, minor: 3, size: 8 }
    }
}

impl Listing {
    pub fn push(&mut self, context: &mut Context, entry: &mut Entry, line: &mut Vec<u8>) -> Result<()> {
        let (stat, target) = (entry.walk.stat(context)?, entry.link_target(context)?);
        let blocks = if context.exported(b"POSIXLY_CORRECT").is_some() { stat.blocks } else { stat.blocks.div_ceil(2) };
        push_number(line, stat.inode, &mut self.inode, " ");
        push_number(line, blocks, &mut self.blocks, " ");
        append!(line, mode::letters(stat.mode), " ");
        push_number(line, stat.links, &mut self.links, " ");
        push_name(line, &entry.system.names.user_or_id(stat.user), &mut self.user);
        push_name(line, &entry.system.names.group_or_id(stat.group), &mut self.group);
        if matches!(stat.kind, FileType::BlockDevice | FileType::CharacterDevice) {
            push_number(line, major(stat.special_device).into(), &mut self.major, ", ");
            push_number(line, minor(stat.special_device).into(), &mut self.minor, " ");
        } else {
            push_number(line, stat.size, &mut self.size, " ");
        }
        let (now, modified) = (time::now(), stat.modified.seconds);
        let format = if (now - SIX_MONTHS..=now + HOUR).contains(&modified) { "%b %e %H:%M " } else { "%b %e  %Y " };
        line.extend(entry.system.format_time(context, format.as_bytes(), modified));
        push_escaped(line, entry.walk.path());
        if let Some(target) = target {
            append!(line, " -> ");
            push_escaped(line, &target);
        }
        Ok(())
    }
}

fn push_number(line: &mut Vec<u8>, number: u64, width: &mut usize, separator: &str) {
    let digits = decimal(number);
    *width = digits.len().max(*width);
    line.resize(line.len() + *width - digits.len(), b' ');
    append!(line, digits, separator);
}

fn push_name(line: &mut Vec<u8>, name: &[u8], width: &mut usize) {
    *width = name.len().max(*width);
    line.extend_from_slice(name);
    line.resize(line.len() + *width - name.len() + 1, b' ');
}

fn push_escaped(line: &mut Vec<u8>, name: &[u8]) {
    for &byte in name {
        match byte {
            b'\\' | b' ' | b'"' => append!(line, "\\", byte),
            b'\x08' | b'\t' | b'\n' | b'\x0c' | b'\r' => append!(line, "\\", b"btnvfr"[usize::from(byte - 8)]),
            b'!'..=b'~' => line.push(byte),
            _ => append!(line, [b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]),
        }
    }
}
