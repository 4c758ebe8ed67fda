//! Replacing a file as a whole, so that a full disk or a kill leaves the old one intact.
//!
//! The new contents go to a file without a name in the same directory, which the kernel removes if the process ends.
//! It gets a temporary name only for the moment before the rename. Where the file system has no such files, it has that
//! name from the start.
//!
//! ```text
//! let replacement = Replacement::begin(context, path)?;
//! context.write_to(replacement.file(), contents)?;
//! replacement.commit(context, Some(&old_stat), None)?;
//! ```

use super::temporary::create_hidden;
use crate::context::{Caught, Context, File, Input, Result, Stat};
use rustix::fd::AsFd;
use rustix::fs::{self, AtFlags, CWD, Gid, Mode, OFlags, SeekFrom, Uid, XattrFlags};
use sys::Errno;
use sys::c_path;
use text::bytes;

/// The attribute that holds a file's access control list.
const ACCESS_LIST: &str = "system.posix_acl_access";

/// The next contents of a file. Dropping it leaves everything as it was.
pub struct Replacement {
    path: Vec<u8>,
    directory: File,
    file: File,
    /// Its name in the directory, while it has one that must not stay.
    temporary: Option<Vec<u8>>,
}

impl Replacement {
    /// Makes an empty private file beside `path`. A symbolic link at `path` is itself what will be replaced.
    pub fn begin(context: &mut Context, path: &[u8]) -> Result<Self> {
        let directory = context.open(&bytes!(split(path).0, "."), OFlags::PATH | OFlags::DIRECTORY)?;
        let unnamed = context.open_at(directory.as_fd(), b".", OFlags::TMPFILE | OFlags::RDWR, 0o600).caught()?;
        let (file, temporary) = match unnamed {
            Ok(file) => (file, None),
            Err(_) => create_named(context, &directory).map(|(file, name)| (file, Some(name)))?,
        };
        Ok(Self { path: path.to_vec(), directory, file, temporary })
    }

    /// Where to write the contents.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Puts the file in place, with the owner and permissions of the `old` one as far as that is allowed, or else with
    /// those of a new file. The old one lives on at the path `backup`.
    pub fn commit(mut self, context: &mut Context, old: Option<&Stat>, backup: Option<&[u8]>) -> Result<()> {
        if self.temporary.is_none() {
            self.give_name(context)?;
        }
        match old {
            Some(old) => self.take_attributes(old)?,
            None => fs::fchmod(&self.file, Mode::from_raw_mode(0o666 & !context.umask()))?,
        }
        // Some file systems report a failed write only when a descriptor is closed.
        File::from(rustix::io::fcntl_dupfd_cloexec(&self.file, 0)?).close()?;
        let name = split(&self.path).1;
        if let Some(backup) = backup {
            self.back_up(context, name, backup)?;
        }
        fs::renameat(
            &self.directory,
            c_path(self.temporary.as_deref().unwrap_or_default()),
            &self.directory,
            c_path(name),
        )?;
        self.temporary = None;
        Ok(())
    }

    /// A second link keeps the old file at its path all the while. Where none can be made, the file is moved.
    fn back_up(&self, context: &mut Context, name: &[u8], backup: &[u8]) -> Result<()> {
        let linked = create_hidden(context, split(backup).0, &mut |_, link| {
            Ok(fs::linkat(&self.directory, c_path(name), CWD, c_path(link), AtFlags::empty())?)
        });
        let Ok(link) = linked.caught()? else {
            return Ok(fs::renameat(&self.directory, c_path(name), CWD, c_path(backup))?);
        };
        let renamed = fs::renameat(CWD, c_path(&link), CWD, c_path(backup));
        // It is also left if the backup was a link to the same file already.
        let _ = fs::unlinkat(CWD, c_path(&link), AtFlags::empty());
        Ok(renamed?)
    }

    fn give_name(&mut self, context: &mut Context) -> Result<()> {
        let by_proc = bytes!("/proc/self/fd/", self.file.number());
        let linked = create_hidden(context, b"", &mut |_, name| {
            Ok(fs::linkat(&self.file, c"", &self.directory, c_path(name), AtFlags::EMPTY_PATH).or_else(|_| {
                fs::linkat(CWD, c_path(&by_proc), &self.directory, c_path(name), AtFlags::SYMLINK_FOLLOW)
            })?)
        });
        if let Ok(name) = linked.caught()? {
            self.temporary = Some(name);
            return Ok(());
        }
        // Without /proc, older kernels let only root link a descriptor.
        let (named, name) = create_named(context, &self.directory)?;
        self.temporary = Some(name);
        let unnamed = std::mem::replace(&mut self.file, named);
        fs::seek(&unnamed, SeekFrom::Start(0))?;
        let mut contents = Input::from(unnamed);
        loop {
            match contents.block(context)? {
                [] => return Ok(()),
                block => context.write_to(&self.file, block)?,
            }
        }
    }

    fn take_attributes(&self, old: &Stat) -> Result<()> {
        let (user, group) = (Some(Uid::from_raw(old.user)), Some(Gid::from_raw(old.group)));
        let mut mode = old.mode & 0o7777;
        if fs::fchown(&self.file, user, group).is_err() {
            // The file must not come to run as someone else.
            mode &= if fs::fchown(&self.file, None, group).is_ok() { !0o4000 } else { !0o6000 };
        }
        let mut list = [0; 4096];
        match fs::lgetxattr(c_path(&self.path), ACCESS_LIST, &mut list) {
            Ok(length) => fs::fsetxattr(&self.file, ACCESS_LIST, &list[..length], XattrFlags::empty())?,
            // The new file may have inherited one from the directory.
            Err(_) => _ = fs::fremovexattr(&self.file, ACCESS_LIST),
        }
        match fs::fchmod(&self.file, Mode::from_raw_mode(mode)) {
            // The file system has no modes.
            Err(Errno::PERM | Errno::NOTSUP) => Ok(()),
            changed => Ok(changed?),
        }
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if let Some(name) = &self.temporary {
            let _ = fs::unlinkat(&self.directory, c_path(name), AtFlags::empty());
        }
    }
}

/// A path up to and with its last slash, and the rest.
pub fn split(path: &[u8]) -> (&[u8], &[u8]) {
    path.split_at(memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1))
}

fn create_named(context: &mut Context, directory: &File) -> Result<(File, Vec<u8>)> {
    // Left behind in the shell, a `Replacement` would remove the name that the utility still needs.
    context.need_process()?;
    let mut file = None;
    let name = create_hidden(context, b"", &mut |context, name| {
        file = Some(context.open_at(directory.as_fd(), name, OFlags::CREATE | OFlags::EXCL | OFlags::RDWR, 0o600)?);
        Ok(())
    })?;
    Ok((file.ok_or(Errno::EXIST)?, name))
}
