//! The probe of FAT12, FAT16 and FAT32. They have no sure signature, so the boot sector must make sense.

use super::{Block, Image, Tags, hex};
use text::bytes;

const ENTRY_SIZE: u64 = 32;

/// The label is looked for in so many clusters of the root directory, whose chain may be a ring.
const MOST_CLUSTERS: usize = 100;

/// Where the parts of the file system are, in bytes.
struct Layout {
    table: u64,
    /// The root directory before FAT32, and in FAT32 the first cluster.
    after_tables: u64,
    root_size: u64,
    cluster_size: u64,
    bits: u32,
}

impl Layout {
    fn of(boot: &Block) -> Option<Self> {
        let (sector_size, cluster_sectors) = (boot.little(11, 2), boot.little(13, 1));
        let (reserved, tables, media) = (boot.little(14, 2), boot.little(16, 1), boot.little(21, 1));
        let is_sound = (boot.has(510, b"\x55\xaa") || boot.has(54, b"FAT") || boot.has(82, b"FAT32"))
            && matches!(sector_size, 512 | 1024 | 2048 | 4096)
            && cluster_sectors.is_power_of_two()
            && reserved != 0
            && tables != 0
            && (media == 0xf0 || media >= 0xf8);
        if !is_sound {
            return None;
        }
        // A count that outgrew its short field stands in a long one.
        let count = |short, long| if boot.little(short, 2) == 0 { boot.little(long, 4) } else { boot.little(short, 2) };
        let after_tables = (reserved + tables * count(22, 36)) * sector_size;
        let (root_size, cluster_size) = (boot.little(17, 2) * ENTRY_SIZE, cluster_sectors * sector_size);
        let bits = match (count(19, 32) * sector_size).checked_sub(after_tables + root_size)? / cluster_size {
            ..=0x0fff_fff6 if boot.little(22, 2) == 0 => 32,
            ..0xff4 => 12,
            0xff4..=0xfff4 => 16,
            _ => return None,
        };
        Some(Self { table: reserved * sector_size, after_tables, root_size, cluster_size, bits })
    }

    /// The label that counts is an entry of the root directory.
    fn label(&self, image: &Image<'_>, boot: &Block) -> Option<Vec<u8>> {
        if self.bits != 32 {
            return label_among(&image.block(self.after_tables, self.root_size)?);
        }
        let mut cluster = boot.little(44, 4);
        for _ in 0..MOST_CLUSTERS {
            let start = self.after_tables + cluster.checked_sub(2)? * self.cluster_size;
            if let Some(label) = label_among(&image.block(start, self.cluster_size)?) {
                return Some(label);
            }
            cluster = image.block(self.table + 4 * cluster, 4)?.little(0, 4) & 0x0fff_ffff;
        }
        None
    }
}

fn label_among(directory: &Block) -> Option<Vec<u8>> {
    const DELETED: u8 = 0xe5;
    const STANDS_FOR_E5: u8 = 0x05;
    const LONG_NAME: u8 = 0x0f;
    const LABEL: u8 = 0x08;
    const DIRECTORY: u8 = 0x10;

    let entries = directory.all().as_chunks::<{ ENTRY_SIZE as usize }>().0;
    let entry = entries.iter().take_while(|entry| entry[0] != 0).find(|entry| {
        let (attributes, cluster) = (entry[11], entry[20] | entry[21] | entry[26] | entry[27]);
        entry[0] != DELETED
            && attributes & 0x3f != LONG_NAME
            && attributes & (LABEL | DIRECTORY) == LABEL
            && cluster == 0
    })?;
    Some(bytes!(if entry[0] == STANDS_FOR_E5 { DELETED } else { entry[0] }, entry[1..11]))
}

pub fn is_boot_sector(sector: &Block) -> bool {
    Layout::of(sector).is_some()
}

pub fn vfat(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    const HAS_SERIAL: u64 = 0x28;
    const HAS_SERIAL_AND_LABEL: u64 = 0x29;

    let boot = image.block(0, 512)?;
    let (layout, sector_size) = (Layout::of(&boot)?, boot.little(11, 2));
    let is_fat32 = layout.bits == 32;
    if !is_fat32 {
        tags.add("SEC_TYPE", b"msdos");
    } else if boot.little(48, 2) != 0 {
        let information = image.block(boot.little(48, 2) * sector_size, 512)?;
        let is_sound = matches!(information.bytes(0, 4), b"RRaA" | b"RRdA" | [0, 0, 0, 0])
            && matches!(information.bytes(484, 4), b"rrAa" | [0, 0, 0, 0]);
        is_sound.then_some(())?;
    }
    let extension = if is_fat32 { 66 } else { 38 };
    let signature = boot.little(extension, 1);
    if signature == HAS_SERIAL_AND_LABEL && !boot.has(extension + 5, b"NO NAME    ") {
        tags.add("LABEL_FATBOOT", boot.bytes(extension + 5, 11));
    }
    tags.add("LABEL", &layout.label(image, &boot).unwrap_or_default());
    if is_fat32 || matches!(signature, HAS_SERIAL | HAS_SERIAL_AND_LABEL) {
        let half = |at| hex(boot.little(extension + at, 2), 4);
        tags.add("UUID", &bytes!(half(3), "-", half(1)).to_ascii_uppercase());
    }
    tags.add("VERSION", &bytes!("FAT", layout.bits));
    tags.add_number("BLOCK_SIZE", sector_size);
    Some("vfat")
}
