//! Telling what a device holds from its bytes, as tags such as `TYPE` and `UUID`, with util-linux's names and order.
//!
//! The bytes may be anything. A probe takes them in whole [`Block`]s or not at all, so a superblock that is cut short
//! is no match, and it checks each number before it computes with it.

mod containers;
mod fat;
mod file_systems;
mod image;
pub mod partitions;
mod tags;
#[cfg(test)]
mod tests;

use image::Block;
pub use image::Image;
pub use tags::{Tags, hex};

/// Gives the value of `TYPE` if the image is of its kind, and adds the tags that come before that one.
type Probe = fn(&Image<'_>, &mut Tags) -> Option<&'static str>;

/// A container comes first, since what it holds, or held before, may show through.
const CONTAINERS: &[Probe] = &[containers::raid_member, containers::luks];

const CONTENTS: &[Probe] = &[
    fat::vfat,
    file_systems::swap,
    file_systems::xfs,
    file_systems::ext,
    file_systems::squashfs,
    file_systems::btrfs,
    file_systems::erofs,
];

/// Every `TYPE` that a probe can give.
pub const TYPES: &str =
    "linux_raid_member crypto_LUKS vfat swsuspend swap xfs ext4dev ext4 ext3 ext2 jbd squashfs squashfs3 btrfs erofs";

/// The image has the signatures of several file systems, and to pick one could destroy another.
pub struct Ambivalent;

/// The tags of the one superblock whose type is wanted. There are none if there is no such superblock.
pub fn superblock(image: &Image<'_>, is_wanted: &dyn Fn(&str) -> bool) -> Result<Tags, Ambivalent> {
    let mut found = Tags::default();
    // So small a device is an extended partition, which shows only its table.
    if image.size <= 1024 {
        return Ok(found);
    }
    for (index, probe) in CONTAINERS.iter().chain(CONTENTS).enumerate() {
        let mut tags = Tags::default();
        let Some(kind) = probe(image, &mut tags).filter(|kind| is_wanted(kind)) else { continue };
        if !found.is_empty() {
            return Err(Ambivalent);
        }
        found = tags;
        found.add("TYPE", kind.as_bytes());
        found.add("USAGE", usage(kind).as_bytes());
        if index < CONTAINERS.len() {
            break;
        }
    }
    Ok(found)
}

pub fn usage(kind: &str) -> &'static str {
    match kind {
        "linux_raid_member" => "raid",
        "crypto_LUKS" => "crypto",
        "swap" | "swsuspend" | "jbd" => "other",
        _ => "filesystem",
    }
}

/// Runs every probe on an image in memory, and gives the tags of its superblock, its table and its first partitions.
#[cfg(any(test, fuzzing))]
pub fn all_tags(bytes: &[u8]) -> Tags {
    let read = |offset: u64, buffer: &mut [u8]| {
        let part = bytes.get(offset as usize..).and_then(|rest| rest.get(..buffer.len()));
        buffer.copy_from_slice(part.expect("a probe reads only within the image"));
        true
    };
    let image = Image { read: &read, size: bytes.len() as u64, sector_size: 512 };
    let mut tags = superblock(&image, &|_| true).unwrap_or_default();
    partitions::table(&image, &mut tags);
    (0..8).for_each(|number| _ = partitions::entry(&image, number, &mut tags));
    tags
}
