//! Which of the mounted file systems `df` shows.

use crate::context::{Caught, Context, Follow, Result};
use crate::support::canonical::{self, Existence};
use crate::support::mount_table::Mount;
use rustix::fs::FileType;

impl Mount {
    /// One of which no table tells.
    pub fn unknown(target: &[u8]) -> Self {
        Self { source: "-".into(), target: target.into(), kind: "-".into(), ..Self::default() }
    }

    /// Whether it is of a kind that stores no files.
    pub fn is_dummy(&self) -> bool {
        const KINDS: &str = "autofs proc subfs debugfs devpts fusectl fuse.portal mqueue rpc_pipefs sysfs none";
        self.is_among(KINDS)
    }

    pub fn is_remote(&self) -> bool {
        self.source.contains(&b':')
            || self.source.starts_with(b"//") && self.is_among("smbfs smb3 cifs")
            || self.is_among("acfs afs coda auristorfs fhgfs gpfs ibrix ocfs2 vxfs")
    }

    fn is_among(&self, kinds: &str) -> bool {
        kinds.split(' ').any(|kind| self.kind == kind)
    }

    /// Whether it is the better one to show of two mounts of one device.
    fn is_better_than(&self, earlier: &Self) -> bool {
        self.source.contains(&b'/') && !earlier.source.contains(&b'/')
            || self.target.len() < earlier.target.len() && self.root_length <= earlier.root_length
            || self.target == earlier.target && self.source != earlier.source
    }
}

/// One mount of each device. Different exports of a server stay apart, unless they are to be added up.
pub fn without_duplicates(context: &mut Context, mounts: Vec<Mount>, has_total: bool) -> Result<Vec<Mount>> {
    let mut kept: Vec<Mount> = Vec::new();
    for mut mount in mounts {
        mount.device = device_of(context, &mount.target)?.unwrap_or(mount.device);
        let is_apart =
            |other: &Mount| !has_total && mount.is_remote() && other.is_remote() && mount.source != other.source;
        match kept.iter_mut().rfind(|other| other.device == mount.device && !is_apart(other)) {
            Some(earlier) if mount.is_better_than(earlier) => *earlier = mount,
            Some(_) => {}
            None => kept.push(mount),
        }
    }
    Ok(kept)
}

/// Whether something else has been mounted on top of it.
pub fn is_covered(context: &mut Context, mount: &Mount, mounts: &[Mount]) -> Result<bool> {
    let device = device_of(context, &mount.target)?;
    Ok(mounts.iter().rfind(|top| Some(top.device) == device).is_some_and(|top| top.source != mount.source))
}

/// Where a block device is mounted, nearest to the root.
pub fn of_device<'a>(context: &mut Context, path: &[u8], mounts: &'a [Mount]) -> Result<Option<&'a Mount>> {
    let stat = context.stat(path, Follow::Yes)?;
    let candidates =
        mounts.iter().filter(|mount| stat.kind == FileType::BlockDevice && mount.device == stat.special_device);
    Ok(candidates.min_by_key(|mount| mount.target.len()))
}

/// The mount that holds a file.
pub fn of_file(context: &mut Context, path: &[u8], mounts: &[Mount]) -> Result<Mount> {
    let canonical = canonical::resolve(context, path, Existence::None, Follow::Yes)?;
    let device = context.stat(path, Follow::Yes)?.device;
    let above = || mounts.iter().filter(|mount| canonical::is_within(&canonical, &mount.target));
    // The files of some types, such as overlays, have other devices than their mounts.
    let innermost = above().filter(|mount| mount.device == device).max_by_key(|mount| mount.target.len());
    match innermost.or_else(|| above().max_by_key(|mount| mount.target.len())) {
        Some(mount) => Ok(mount.clone()),
        None => Ok(Mount::unknown(&context.mount_point(path, Follow::Yes)?)),
    }
}

fn device_of(context: &mut Context, path: &[u8]) -> Result<Option<u64>> {
    Ok(context.stat(path, Follow::Yes).caught()?.ok().map(|stat| stat.device))
}
