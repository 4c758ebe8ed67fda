//! The columns of `df`.

use crate::context::{Context, Result, misuse};
use crate::support::file_system::FileSystem;
use crate::support::human::Scale;
use crate::support::mount_table::Mount;
use crate::support::quoting;
use text::{append, bytes, width};

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Source,
    Kind,
    Inodes,
    UsedInodes,
    FreeInodes,
    InodesPercent,
    Size,
    Used,
    Available,
    Percent,
    File,
    Target,
}
use Field::*;

pub const ALL_FIELDS: [Field; 12] =
    [Source, Kind, Inodes, UsedInodes, FreeInodes, InodesPercent, Size, Used, Available, Percent, File, Target];
const NAMES: &str = "source fstype itotal iused iavail ipcent size used avail pcent file target";
const HEADINGS: &str = "Filesystem,Type,Inodes,IUsed,IFree,IUse%,Size,Used,Avail,Use%,File,Mounted on";
const LEAST_WIDTHS: [u8; 12] = [14, 4, 5, 5, 5, 4, 5, 5, 5, 4, 0, 0];

/// Which headings a table has.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Usual,
    Portable,
    /// That of `--output`.
    Chosen,
}

/// Bytes or inodes.
#[derive(Clone, Copy, Default)]
struct Usage {
    total: u64,
    used: u64,
    available: u64,
}

pub struct Table {
    fields: Vec<Field>,
    scale: Scale,
    /// Row after row, from the headings on.
    cells: Vec<Vec<u8>>,
    /// Of bytes, and of inodes.
    sums: [Usage; 2],
}

/// Adds the fields of an `--output`.
pub fn add_fields(fields: &mut Vec<Field>, list: &[u8]) -> Result<()> {
    for name in list.split(|&byte| byte == b',') {
        let problem = match NAMES.split(' ').zip(ALL_FIELDS).find(|(known, _)| known.as_bytes() == name) {
            None => " unknown",
            Some((_, field)) if fields.contains(&field) => " used more than once",
            Some((_, field)) => {
                fields.push(field);
                continue;
            }
        };
        return Err(misuse!("option --output: field ", quoting::value(name), problem));
    }
    Ok(())
}

impl Table {
    pub fn new(fields: Vec<Field>, scale: Scale, style: Style) -> Self {
        let heading = |&field: &Field| match (field, &scale, style) {
            (Size, &Scale::Blocks { size, .. }, Style::Portable) => bytes!(itoa::Buffer::new().format(size), "-blocks"),
            (Size, Scale::Blocks { size, suffix, .. }, _) => bytes!(block_name(*size, suffix), "-blocks"),
            (Available, Scale::Blocks { .. }, Style::Usual | Style::Portable) => bytes!("Available"),
            (Percent, Scale::Blocks { .. }, Style::Portable) => bytes!("Capacity"),
            _ => bytes!(HEADINGS.split(',').nth(field as usize).unwrap_or_default()),
        };
        Self { cells: fields.iter().map(heading).collect(), fields, scale, sums: Default::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.len() == self.fields.len()
    }

    /// `found` is `None` for a mount that cannot be reached.
    pub fn add(&mut self, mount: &Mount, file: &[u8], found: Option<FileSystem>) {
        let usages = found.map(|found| {
            let [total, used, available] =
                [found.blocks, found.blocks.saturating_sub(found.free_blocks), found.available_blocks]
                    .map(|blocks| blocks.saturating_mul(found.block_size));
            let used_inodes = found.inodes.saturating_sub(found.free_inodes);
            [
                Usage { total, used, available },
                Usage { total: found.inodes, used: used_inodes, available: found.free_inodes },
            ]
        });
        for (sum, usage) in self.sums.iter_mut().zip(usages.unwrap_or_default()) {
            sum.total = sum.total.saturating_add(usage.total);
            sum.used = sum.used.saturating_add(usage.used);
            sum.available = sum.available.saturating_add(usage.available);
        }
        self.add_row(mount, file, usages);
    }

    pub fn add_total(&mut self) {
        let mut mount = Mount::unknown(if self.fields.contains(&Source) { b"-" } else { b"total" });
        mount.source = "total".into();
        self.add_row(&mount, b"-", Some(self.sums));
    }

    fn add_row(&mut self, mount: &Mount, file: &[u8], usages: Option<[Usage; 2]>) {
        let unit = Scale::blocks(1);
        let counts = if matches!(self.scale, Scale::Human(_)) { &self.scale } else { &unit };
        for field in &self.fields {
            self.cells.push(match (field, usages) {
                (Source, _) => harmless(&mount.source),
                (File, _) => harmless(file),
                (Target, _) => harmless(&mount.target),
                (_, None) => bytes!("-"),
                (Kind, _) => harmless(&mount.kind),
                (Size, Some([bytes, _])) => self.scale.format(bytes.total),
                (Used, Some([bytes, _])) => self.scale.format(bytes.used),
                (Available, Some([bytes, _])) => self.scale.format(bytes.available),
                (Inodes, Some([_, inodes])) => counts.format(inodes.total),
                (UsedInodes, Some([_, inodes])) => counts.format(inodes.used),
                (FreeInodes, Some([_, inodes])) => counts.format(inodes.available),
                (Percent, Some([usage, _])) | (InodesPercent, Some([_, usage])) => usage.percent(),
            });
        }
    }

    pub fn print(&self, context: &mut Context) -> Result<()> {
        let count = self.fields.len();
        let mut widths: Vec<usize> = self.fields.iter().map(|&field| LEAST_WIDTHS[field as usize].into()).collect();
        for (index, cell) in self.cells.iter().enumerate() {
            widths[index % count] = widths[index % count].max(width::of_text(cell));
        }
        for (index, cell) in self.cells.iter().enumerate() {
            let (column, is_last) = (index % count, index % count == count - 1);
            let padding = vec![b' '; widths[column] - width::of_text(cell)];
            match self.fields[column] {
                Source | Kind | File | Target if is_last => append!(context.buffer(), cell),
                Source | Kind | File | Target => append!(context.buffer(), cell, padding),
                _ => append!(context.buffer(), padding, cell),
            }
            context.write(if is_last { b"\n" } else { b" " })?;
        }
        Ok(())
    }
}

impl Usage {
    /// What is reserved for root does not count.
    fn percent(self) -> Vec<u8> {
        match u128::from(self.used) + u128::from(self.available) {
            0 => bytes!("-"),
            whole => bytes!((u128::from(self.used) * 100).div_ceil(whole) as u32, "%"),
        }
    }
}

/// Such as `1K` or `1.5MB`, in the base that divides the size more often.
fn block_name(size: u64, suffix: &[u8]) -> Vec<u8> {
    let divisions = |base: u64| (1..=6).take_while(|&power| size.is_multiple_of(base.pow(power))).count();
    let is_binary = divisions(1024) > divisions(1000) || divisions(1024) == divisions(1000) && suffix.len() == 1;
    let mut name = if is_binary { Scale::BINARY } else { Scale::DECIMAL }.format(size);
    if let [digit, b'.', b'0', letter] = *name {
        name = bytes!(digit, letter);
    }
    bytes!(
        name,
        if suffix.ends_with(b"iB") {
            "iB"
        } else if is_binary {
            ""
        } else {
            "B"
        }
    )
}

/// A control character would break the table.
fn harmless(text: &[u8]) -> Vec<u8> {
    text.iter().map(|&byte| if byte.is_ascii_control() { b'?' } else { byte }).collect()
}
