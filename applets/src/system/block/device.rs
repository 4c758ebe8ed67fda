//! Finding the block devices, and probing one by its path.

use super::probe::{self, Ambivalent, Image, Tags, partitions};
use crate::context::{Context, File, Follow, Result};
use crate::support::mount_table;
use rustix::fs::{self, FileType, OFlags, SeekFrom};
use sys::{Errno, file};
use text::{append, bytes};

/// An open device, or a file that holds an image.
pub struct Device {
    file: File,
    /// That of a block device.
    number: Option<u64>,
    offset: u64,
    size: u64,
}

impl Device {
    pub fn open(context: &mut Context, path: &[u8]) -> Result<Self> {
        // To open anything else, such as a tape or a watchdog, may have an effect.
        let stat = context.stat(path, Follow::Yes)?;
        if !stat.is_regular() && stat.kind != FileType::BlockDevice {
            return Err(Errno::INVAL.into());
        }
        let file = context.open(path, OFlags::NONBLOCK)?;
        // Each read of it would put an error in the kernel's log.
        if !stat.is_regular() && sys::fd::is_empty_drive(file.number()) {
            return Err(Errno::NOMEDIUM.into());
        }
        let size = fs::seek(&file, SeekFrom::End(0))?;
        Ok(Self { file, number: (!stat.is_regular()).then_some(stat.special_device), offset: 0, size })
    }

    /// A part of it, which reaches to the end if the size is 0.
    pub fn part(self, offset: u64, size: u64) -> Option<Self> {
        let rest = self.size.checked_sub(offset).filter(|&rest| rest >= size)?;
        Some(Self { offset, size: if size == 0 { rest } else { size }, ..self })
    }

    fn with_image(&self, visit: &mut dyn FnMut(&Image<'_>)) {
        let read =
            |at, buffer: &mut [u8]| rustix::io::pread(&self.file, &mut *buffer, self.offset + at) == Ok(buffer.len());
        let sector_size = self.number.and_then(|_| fs::ioctl_blksszget(&self.file).ok()).unwrap_or(0).max(512).into();
        visit(&Image { read: &read, size: self.size, sector_size });
    }

    /// The tags of its superblock, if that is of a wanted type, and of its partition table.
    pub fn contents(&self, is_wanted: &dyn Fn(&str) -> bool) -> std::result::Result<Tags, Ambivalent> {
        let mut found = Err(Ambivalent);
        self.with_image(&mut |image| {
            found = probe::superblock(image, is_wanted);
            if let Ok(tags) = &mut found {
                partitions::table(image, tags);
            }
        });
        found
    }

    /// If it is a partition, adds what the table of its disk says of it.
    pub fn add_entry(&self, context: &mut Context, names: &[Vec<u8>], tags: &mut Tags) -> Option<()> {
        let own = self.number?;
        let name = names.iter().find(|name| number_of(context, name) == Some(own))?;
        let (disk, number) = split_partition(name).filter(|(disk, _)| names.iter().any(|name| name == disk))?;
        let disk = Self::open(context, disk).ok()?;
        let mut added = None;
        disk.with_image(&mut |image| added = partitions::entry(image, number, tags));
        tags.add("PART_ENTRY_DISK", &mount_table::major_minor(added.and(disk.number)?));
        Some(())
    }
}

/// The number of the block device at a path.
pub fn number_of(context: &mut Context, path: &[u8]) -> Option<u64> {
    let stat = context.stat(path, Follow::Yes).ok()?;
    (stat.kind == FileType::BlockDevice).then_some(stat.special_device)
}

/// Linux names a partition by its disk and its number, with a `p` between them if the disk's name ends in a digit.
fn split_partition(name: &[u8]) -> Option<(&[u8], usize)> {
    let (stem, digits) = name.split_at(name.iter().rposition(|byte| !byte.is_ascii_digit())? + 1);
    let disk = if let [.., b'0'..=b'9', b'p'] = stem { &stem[..stem.len() - 1] } else { stem };
    Some((disk, text::number::unsigned(digits)? as usize))
}

/// The paths of the block devices, under the kernel's names. Without `/proc`, they are those in `/dev`.
pub fn all(context: &mut Context) -> Vec<Vec<u8>> {
    let mut paths = Vec::new();
    if let Ok(table) = context.read_file(b"/proc/partitions") {
        for line in mount_table::lines(&table).skip(2) {
            paths.push(bytes!("/dev/", line.rsplit(|&byte| byte == b' ').next().unwrap_or(line)));
        }
    } else {
        _ = file::list_directory(b"/dev", &mut |name, kind| {
            if kind == FileType::BlockDevice {
                paths.push(bytes!("/dev/", name));
            }
        });
    }
    paths
}

/// Those that a search looks at. A disk with partitions is not one, since what it shows is theirs, or is left over.
pub fn searched(names: &[Vec<u8>]) -> Vec<&[u8]> {
    let is_divided = |disk: &[u8]| names.iter().any(|name| split_partition(name).is_some_and(|split| split.0 == disk));
    names.iter().map(Vec::as_slice).filter(|name| !is_divided(name)).collect()
}

/// The name in `/dev/mapper` for a path such as `/dev/dm-0`, whose number may differ at the next boot.
pub fn lasting_name(context: &mut Context, path: &[u8]) -> Vec<u8> {
    let mut mapped = bytes!("/dev/mapper/");
    if let Some(number) = path.strip_prefix(b"/dev/dm-")
        && let Ok(name) = context.read_file(&bytes!("/sys/block/dm-", number, "/dm/name"))
    {
        append!(&mut mapped, name.trim_ascii_end());
    }
    if number_of(context, &mapped).is_some() { mapped } else { path.to_vec() }
}

/// The tags that `blkid` shows without `-p`. There are none if the device cannot be read.
pub fn tags(context: &mut Context, path: &[u8], names: &[Vec<u8>]) -> Tags {
    let Ok(device) = Device::open(context, path) else { return Tags::default() };
    let mut tags = device.contents(&|_| true).unwrap_or_default();
    device.add_entry(context, names, &mut tags);
    tags.0.retain_mut(|(name, _)| {
        match *name {
            "PART_ENTRY_NAME" => *name = "PARTLABEL",
            "PART_ENTRY_UUID" => *name = "PARTUUID",
            _ => {}
        }
        !matches!(*name, "VERSION" | "USAGE") && !name.starts_with("PART_")
    });
    tags
}

/// A `NAME=value` that a device may have. The value may stand between quotes.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub name: &'a [u8],
    pub value: &'a [u8],
}

impl<'a> Token<'a> {
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let equals = memchr::memchr(b'=', text)?;
        let value = match &text[equals + 1..] {
            [b'"', value @ .., b'"'] | [b'\'', value @ .., b'\''] => value,
            value => value,
        };
        Some(Self { name: &text[..equals], value })
    }

    pub fn is_among(self, tags: &Tags) -> bool {
        tags.get(self.name) == Some(self.value)
    }

    /// The path of the device that has it. One that is built of others, which may show the same, goes before those.
    pub fn find(self, context: &mut Context) -> Option<Vec<u8>> {
        let names = all(context);
        let is_built = |path: &[u8]| path.starts_with(b"/dev/dm-") || path.starts_with(b"/dev/md");
        let candidates = searched(&names);
        let found = [true, false].into_iter().find_map(|built| {
            candidates.iter().find(|path| is_built(path) == built && self.is_among(&tags(context, path, &names)))
        })?;
        Some(lasting_name(context, found))
    }
}
