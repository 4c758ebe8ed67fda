//! The probes that read one superblock at a fixed place: ext2 to ext4, XFS, Btrfs, squashfs, EROFS and swap.

use super::{Image, Tags};

/// The largest block of these file systems is 64 KiB.
const LARGEST_BLOCK_POWER: u64 = 16;

fn is_block_size(size: u64) -> bool {
    size.is_power_of_two() && (512..=1 << LARGEST_BLOCK_POWER).contains(&size)
}

/// The three versions share a superblock, and differ in their features.
pub fn ext(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    const HAS_JOURNAL: u64 = 0x4;
    const NEEDS_RECOVERY: u64 = 0x4;
    const IS_JOURNAL: u64 = 0x8;
    const IS_FOR_TESTS: u64 = 0x4;
    const EXT3_INCOMPATIBLE: u64 = 0x16;
    const EXT3_READ_ONLY: u64 = 0x7;

    let block = image.block(1024, 1024).filter(|block| block.has(56, b"\x53\xef"))?;
    let block_power = Some(10 + block.little(24, 4)).filter(|&power| power <= LARGEST_BLOCK_POWER)?;
    let (has_journal, incompatible) = (block.little(92, 4) & HAS_JOURNAL != 0, block.little(96, 4));
    let kind = if incompatible & IS_JOURNAL != 0 {
        "jbd"
    } else if incompatible & !EXT3_INCOMPATIBLE != 0 || block.little(100, 4) & !EXT3_READ_ONLY != 0 {
        if block.little(352, 4) & IS_FOR_TESTS != 0 { "ext4dev" } else { "ext4" }
    } else if has_journal {
        "ext3"
    } else if incompatible & NEEDS_RECOVERY == 0 {
        "ext2"
    } else {
        return None;
    };
    tags.add("LABEL", block.bytes(120, 16));
    tags.add_uuid("UUID", block.bytes(104, 16));
    if has_journal {
        tags.add_uuid("EXT_JOURNAL", block.bytes(208, 16));
    }
    if kind == "ext3" && incompatible & NEEDS_RECOVERY == 0 {
        tags.add("SEC_TYPE", b"ext2");
    }
    tags.add_version(block.little(76, 4), block.little(62, 2));
    tags.add_number("BLOCK_SIZE", 1 << block_power);
    if kind == "jbd" {
        tags.add_uuid("LOGUUID", block.bytes(104, 16));
    }
    Some(kind)
}

pub fn xfs(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    let block = image.block(0, 512).filter(|block| block.has(0, b"XFSB"))?;
    // The sizes of a block, a sector and an inode each stand twice: in bytes, and as a power of two.
    let agrees = |size, power_at| Some(size) == 1u64.checked_shl(block.big(power_at, 1) as u32);
    let (block_size, sector_size, inode_size) = (block.big(4, 4), block.big(102, 2), block.big(104, 2));
    let (blocks, group_size, groups) = (block.big(8, 8), block.big(84, 4), block.big(88, 4));
    let is_sound = is_block_size(block_size)
        && is_block_size(sector_size)
        && (256..=2048).contains(&inode_size)
        && agrees(block_size, 120)
        && agrees(sector_size, 121)
        && agrees(inode_size, 122)
        && agrees(block_size / inode_size, 123)
        && (groups.checked_sub(1)? * group_size + 1..=groups * group_size).contains(&blocks);
    tags.add("LABEL", block.bytes(108, 12));
    tags.add_uuid("UUID", block.bytes(32, 16));
    tags.add_number("BLOCK_SIZE", sector_size);
    is_sound.then_some("xfs")
}

pub fn btrfs(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    let block = image.block(0x1_0000, 4096).filter(|block| block.has(64, b"_BHRfS_M"))?;
    let sector_size = block.little(144, 4);
    tags.add("LABEL", block.bytes(299, 256));
    tags.add_uuid("UUID", block.bytes(32, 16));
    tags.add_uuid("UUID_SUB", block.bytes(267, 16));
    tags.add_number("BLOCK_SIZE", sector_size);
    (image.size >= 1 << 20 && is_block_size(sector_size)).then_some("btrfs")
}

pub fn squashfs(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    let block = image.block(0, 96)?;
    let (major, minor) = match block.bytes(0, 4) {
        b"hsqs" => (block.little(28, 2), block.little(30, 2)),
        b"sqsh" => (block.big(28, 2), block.big(30, 2)),
        _ => return None,
    };
    tags.add_version(major, minor);
    if major >= 4 {
        return Some("squashfs");
    }
    tags.add_number("BLOCK_SIZE", 1024);
    Some("squashfs3")
}

pub fn erofs(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    let block = image.block(1024, 1024).filter(|block| block.has(0, b"\xe2\xe1\xf5\xe0"))?;
    let block_power = Some(block.little(12, 1)).filter(|power| (9..=LARGEST_BLOCK_POWER).contains(power))?;
    tags.add("LABEL", block.bytes(64, 16));
    tags.add_uuid("UUID", block.bytes(48, 16));
    tags.add_number("BLOCK_SIZE", 1 << block_power);
    Some("erofs")
}

/// The signature ends the first page, whose size is that of the machine which made it. Hibernation replaces it.
pub fn swap(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    const SUSPENDED: [&[u8]; 4] = [b"S1SUSPEND", b"S2SUSPEND", b"ULSUSPEND", b"LINHIB0001"];

    let header = image.block(1024, 64).filter(|_| image.size >= 10 * 4096)?;
    let is_sound = (header.little(0, 4) == 1 || header.big(0, 4) == 1) && header.little(4, 4) != 0;
    for power in 12..=LARGEST_BLOCK_POWER {
        let signature = image.block((1 << power) - 10, 10)?;
        let (kind, version) = match SUSPENDED.iter().find(|magic| signature.has(0, magic)) {
            Some(magic) => ("swsuspend", magic.to_ascii_lowercase()),
            None if signature.has(0, b"SWAPSPACE2") && is_sound => ("swap", b"1".to_vec()),
            None => continue,
        };
        tags.add("LABEL", header.bytes(28, 16));
        tags.add_uuid("UUID", header.bytes(12, 16));
        tags.add("VERSION", &version);
        return Some(kind);
    }
    None
}
