//! The probes of what wraps a file system: LUKS, and the members of a RAID.

use super::{Image, Tags};

pub fn luks(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    let header_at = |offset, magic: &[u8]| image.block(offset, 512).filter(|header| header.has(0, magic));
    // LUKS 2 keeps a second header, at a power of two from 16 KiB to 4 MiB.
    let second = || (14..=22).find_map(|power| header_at(1 << power, b"SKUL\xba\xbe"));
    let header = header_at(0, b"LUKS\xba\xbe").or_else(second)?;
    let version = header.big(6, 2);
    tags.add_number("VERSION", version);
    tags.add("UUID", header.bytes(168, 40));
    if version == 2 {
        tags.add("LABEL", header.bytes(24, 48));
        tags.add("SUBSYSTEM", header.bytes(208, 48));
    }
    matches!(version, 1 | 2).then_some("crypto_LUKS")
}

/// One half of a mirror can look just like the file system on the whole, and to mount it would set the halves apart.
pub fn raid_member(image: &Image<'_>, tags: &mut Tags) -> Option<&'static str> {
    let superblock_at = |offset| image.block(offset, 256).filter(|block| block.little(0, 4) == 0xa92b_4efc);
    if let Some(old) = superblock_at((image.size & !0xffff).checked_sub(0x1_0000)?) {
        tags.add("VERSION", b"0.90.0");
        let mut uuid = [old.bytes(20, 4), old.bytes(52, 12)].concat();
        uuid.chunks_mut(4).for_each(<[u8]>::reverse);
        tags.add_uuid("UUID", &uuid);
        return Some("linux_raid_member");
    }
    for (minor, offset) in (0..).zip([(image.size & !0xfff) - 0x2000, 0, 0x1000]) {
        let Some(block) = superblock_at(offset) else { continue };
        if block.little(4, 4) == 1 && block.little(144, 8) == offset / 512 {
            tags.add_uuid("UUID", block.bytes(16, 16));
            tags.add_uuid("UUID_SUB", block.bytes(168, 16));
            tags.add("LABEL", block.bytes(32, 32));
            tags.add_version(1, minor);
            return Some("linux_raid_member");
        }
    }
    None
}
