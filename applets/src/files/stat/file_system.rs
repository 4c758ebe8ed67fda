//! What `stat -f` tells of a file system.

use super::format::{Format, Value};
use crate::support::file_system::FileSystem;
use crate::support::format::Spec;
use text::{Text, bytes};

/// The magic number of each type, from `linux/magic.h`, and its name.
const TYPES: &str = "ef53=ext2/ext3 1021994=tmpfs 858458f6=ramfs 794c7630=overlayfs 58465342=xfs 9123683e=btrfs \
    2fc12fc1=zfs f2f52010=f2fs 73717368=squashfs e0f5e1e2=erofs 28cd3d45=cramfs 9660=isofs 15013346=udf 4d44=msdos \
    2011bab0=exfat 5346544e=ntfs 72b6=jffs2 24051905=ubifs 3153464a=jfs 52654973=reiserfs 3434=nilfs 137f=minix \
    f15f=ecryptfs 65735546=fuseblk 65735543=fusectl 6969=nfs 6e667364=nfsd ff534d42=cifs fe534d42=smb2 517b=smb \
    c36400=ceph 1021997=v9fs 5346414f=afs 7461636f=ocfs2 bd00bd0=lustre 786f4256=vboxsf 61756673=aufs 187=autofs \
    9fa0=proc 62656572=sysfs 1cd1=devpts 27e0eb=cgroupfs 63677270=cgroup2fs 64626720=debugfs 74726163=tracefs \
    73636673=securityfs f97cff8c=selinux 62656570=configfs 6165676c=pstorefs de5e81e4=efivarfs cafe4a11=bpf_fs \
    958458f6=hugetlbfs 19800202=mqueue 42494e4d=binfmt_misc 6e736673=nsfs 50495045=pipefs 534f434b=sockfs";

pub fn usual_format(is_terse: bool) -> Format<'static> {
    Format::line(match is_terse {
        true => "%n %i %l %t %s %S %b %f %a %c %d",
        false => {
            "  File: \"%n\"\n    ID: %-8i Namelen: %-7l Type: %T\nBlock size: %-10s Fundamental block size: %S\n\
             Blocks: Total: %-10b Free: %-10f Available: %a\nInodes: Total: %-10c Free: %d"
        }
    })
}

pub fn value(found: &FileSystem, path: &[u8], letter: u8) -> Value {
    match letter {
        b'n' => Value::Text(path.into()),
        b'i' => Value::Hexadecimal(found.id),
        b't' => Value::Hexadecimal(found.magic.into()),
        b'T' => Value::Text(type_name(found.magic)),
        b'l' => Value::Unsigned(found.longest_name),
        b's' => Value::Unsigned(found.transfer_size),
        b'S' => Value::Unsigned(found.block_size),
        b'b' => Value::Signed(found.blocks),
        b'f' => Value::Signed(found.free_blocks),
        b'a' => Value::Signed(found.available_blocks),
        b'c' => Value::Unsigned(found.inodes),
        b'd' => Value::Signed(found.free_inodes),
        _ => Value::Unknown,
    }
}

fn type_name(magic: u32) -> Text {
    let mut digits = Vec::new();
    Spec::new(b'x', None).push_unsigned(&mut digits, magic.into());
    let name = TYPES.split(' ').find_map(|entry| entry.as_bytes().strip_prefix(&*digits)?.strip_prefix(b"="));
    Text::new(name.unwrap_or(&bytes!("UNKNOWN (0x", digits, ")")))
}
