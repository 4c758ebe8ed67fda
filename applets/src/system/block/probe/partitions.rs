//! The partition tables GPT and MBR: the tags of a whole disk, and those of one partition on it.

use super::{Block, Image, Tags, fat, hex};
use text::{bytes, utf8};

/// Where the four entries of an MBR start.
const SLOTS: [usize; 4] = [446, 462, 478, 494];

/// The type of the entry by which an MBR says that a GPT follows.
const PROTECTIVE: u64 = 0xee;

/// Linux knows no more partitions on a disk. This ends a chain of logical ones that is a ring.
const MOST_PARTITIONS: usize = 256;

/// Adds `PTUUID` and `PTTYPE`, if the image has a table.
pub fn table(image: &Image<'_>, tags: &mut Tags) {
    let Some(mbr) = boot_record(image, 0) else { return };
    let kind = if !is_protective(&mbr) {
        tags.add("PTUUID", &disk_id(&mbr).unwrap_or_default());
        "dos"
    } else if let Some((header, _)) = gpt(image) {
        add_guid(tags, "PTUUID", header.bytes(56, 16));
        "gpt"
    } else {
        "PMBR"
    };
    tags.add("PTTYPE", kind.as_bytes());
}

/// Adds the `PART_ENTRY_*` of the partition that Linux gives this number.
pub fn entry(disk: &Image<'_>, number: usize, tags: &mut Tags) -> Option<()> {
    let mbr = boot_record(disk, 0)?;
    let extent = if is_protective(&mbr) { gpt_entry(disk, number, tags) } else { mbr_entry(disk, mbr, number, tags) }?;
    if extent.flags != 0 {
        tags.add("PART_ENTRY_FLAGS", &bytes!("0x", hex(extent.flags, 1)));
    }
    tags.add_number("PART_ENTRY_NUMBER", number as u64);
    tags.add_number("PART_ENTRY_OFFSET", extent.start.wrapping_mul(disk.sector_size / 512));
    tags.add_number("PART_ENTRY_SIZE", extent.size.wrapping_mul(disk.sector_size / 512));
    Some(())
}

/// What both kinds of table say of a partition, in sectors.
struct Extent {
    start: u64,
    size: u64,
    flags: u64,
}

/// The MBR, or a record in the chain of logical partitions. The boot sector of a file system has the same signature.
fn boot_record(image: &Image<'_>, sector: u64) -> Option<Block> {
    image.block(sector * image.sector_size, 512).filter(|record| {
        let is_file_system = fat::is_boot_sector(record) || record.has(3, b"NTFS ") || record.has(3, b"EXFAT ");
        let has_sound_flags = SLOTS.iter().all(|&slot| record.little(slot, 1) & 0x7f == 0);
        record.has(510, b"\x55\xaa") && (is_protective(record) || has_sound_flags && !is_file_system)
    })
}

fn is_protective(mbr: &Block) -> bool {
    SLOTS.iter().any(|slot| mbr.little(slot + 4, 1) == PROTECTIVE)
}

fn disk_id(mbr: &Block) -> Option<Vec<u8>> {
    Some(mbr.little(440, 4)).filter(|&id| id != 0).map(|id| hex(id, 8))
}

fn mbr_entry(disk: &Image<'_>, mbr: Block, number: usize, tags: &mut Tags) -> Option<Extent> {
    let id = disk_id(&mbr);
    let (record, slot, base) = match SLOTS.get(number.checked_sub(1)?) {
        Some(&slot) => (mbr, slot, 0),
        None => logical_partition(disk, &mbr, number)?,
    };
    let size = Some(record.little(slot + 12, 4)).filter(|&size| size != 0)?;
    tags.add("PART_ENTRY_SCHEME", b"dos");
    if let Some(id) = id {
        tags.add("PART_ENTRY_UUID", &bytes!(id, "-", hex(number as u64, 2)));
    }
    tags.add("PART_ENTRY_TYPE", &bytes!("0x", hex(record.little(slot + 4, 1), 1)));
    Some(Extent { start: base + record.little(slot + 8, 4), size, flags: record.little(slot, 1) })
}

/// The record that holds a partition from the fifth on, its slot there, and the sector of that record.
fn logical_partition(disk: &Image<'_>, mbr: &Block, number: usize) -> Option<(Block, usize, u64)> {
    let is_link = |record: &Block, slot: usize| matches!(record.little(slot + 4, 1), 0x05 | 0x0f | 0x85);
    let link =
        |record: &Block| SLOTS.iter().find(|&&slot| is_link(record, slot)).map(|slot| record.little(slot + 8, 4));
    let extended = link(mbr)?;
    let (mut sector, mut reached) = (extended, SLOTS.len());
    for _ in 0..MOST_PARTITIONS {
        let record = boot_record(disk, sector)?;
        for slot in SLOTS {
            reached += usize::from(record.little(slot + 12, 4) != 0 && !is_link(&record, slot));
            if reached == number {
                return Some((record, slot, sector));
            }
        }
        sector = extended + link(&record)?;
    }
    None
}

/// The header and the entries of the first copy of the table that is whole. The second is at the end of the disk.
fn gpt(image: &Image<'_>) -> Option<(Block, Block)> {
    let last = (image.size / image.sector_size).checked_sub(1)?;
    gpt_at(image, 1, last).or_else(|| gpt_at(image, last, last))
}

fn gpt_at(image: &Image<'_>, sector: u64, last: u64) -> Option<(Block, Block)> {
    let header = image.block(sector * image.sector_size, image.sector_size).filter(|it| it.has(0, b"EFI PART"))?;
    // The checksum is taken with its own field as zeros.
    let mut summed = header.bytes(0, header.little(12, 4) as usize).to_vec();
    summed.get_mut(16..92)?[..4].fill(0);
    let is_sound = crc32(&summed) == header.little(16, 4)
        && header.little(24, 8) == sector
        && (header.little(40, 8)..=last).contains(&header.little(48, 8))
        && header.little(84, 4) >= 128;
    let start = header.little(72, 8).checked_mul(image.sector_size).filter(|_| is_sound)?;
    let entries = image.block(start, header.little(80, 4) * header.little(84, 4))?;
    (crc32(entries.all()) == header.little(88, 4)).then_some((header, entries))
}

fn gpt_entry(disk: &Image<'_>, number: usize, tags: &mut Tags) -> Option<Extent> {
    let (header, entries) = gpt(disk)?;
    let at = number.checked_sub(1)?.checked_mul(header.little(84, 4) as usize)?;
    let kind = Some(entries.bytes(at, 16)).filter(|kind| kind.iter().any(|&byte| byte != 0))?;
    let start = entries.little(at + 32, 8);
    let size = entries.little(at + 40, 8).checked_sub(start)?.checked_add(1)?;
    let units = entries.bytes(at + 56, 72).as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
    let mut name = Vec::new();
    char::decode_utf16(units).for_each(|unit| utf8::push(&mut name, unit.unwrap_or(char::REPLACEMENT_CHARACTER)));
    tags.add("PART_ENTRY_SCHEME", b"gpt");
    tags.add("PART_ENTRY_NAME", &name);
    add_guid(tags, "PART_ENTRY_UUID", entries.bytes(at + 16, 16));
    add_guid(tags, "PART_ENTRY_TYPE", kind);
    Some(Extent { start, size, flags: entries.little(at + 48, 8) })
}

/// A GUID is a UUID whose first three fields are little-endian.
fn add_guid(tags: &mut Tags, name: &'static str, guid: &[u8]) {
    if let [a, b, c, d, e, f, g, h, rest @ ..] = guid {
        tags.add_uuid(name, &bytes!([*d, *c, *b, *a, *f, *e, *h, *g], rest));
    }
}

pub(super) fn crc32(bytes: &[u8]) -> u64 {
    let shift = |sum: u32, _| sum >> 1 ^ if sum & 1 == 0 { 0 } else { 0xedb8_8320 };
    u64::from(!bytes.iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), shift)))
}
