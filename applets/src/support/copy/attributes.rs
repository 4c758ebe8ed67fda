//! Giving a copy the times, owner, extended attributes and mode of its source.
//!
//! They come in that order: a new owner takes away set-id bits and capabilities, and the mode may lock the user out.

use super::{Copier, Method, ModeFrom, Need};
use crate::context::{Context, Error, Explain, Result, Stat, Timestamp, failure};
use crate::support::place::Place;
use crate::support::{mode, permissions, quoting};
use rustix::fd::BorrowedFd;
use rustix::fs::{self, AtFlags, FileType, Gid, Mode, Timespec, Timestamps, Uid, XattrFlags};
use sys::Errno;
use sys::c_path;
use text::bytes;

/// The extended attributes that hold access control lists, which belong to the mode. The second is a directory's.
const ACCESS_LISTS: [&[u8]; 2] = [b"system.posix_acl_access", b"system.posix_acl_default"];

/// Those that describe one inode to a security module, and are not for its copy.
const LABELS: [&[u8]; 3] = [b"security.selinux", b"security.evm", b"security.ima"];

/// A copy that is to get attributes.
pub enum Subject<'a> {
    Open {
        file: BorrowedFd<'a>,
        path: &'a [u8],
        source: Option<BorrowedFd<'a>>,
    },
    /// A link or a special file, which cannot be opened. Whatever has taken its place is not followed.
    Named(Place<'a>),
}

impl Copier {
    /// `mode` is for a copy that does not take that of its source.
    pub(super) fn set_attributes(
        &self,
        context: &mut Context,
        source: &Stat,
        subject: &Subject<'_>,
        mut mode: Option<u32>,
    ) -> Result<()> {
        let (preserve, path) = (&self.settings.preserve, subject.path());
        if preserve.mode == ModeFrom::Source {
            mode = Some(source.mode & mode::ALL);
        }
        if preserve.times {
            self.tolerate(context, subject.set_times(source).when("preserving times for", path))?;
        }
        if preserve.owner && !self.give_away(context, source, subject)? {
            // The program would run as another user than its source does.
            mode = mode.map(|mode| mode & mode::PERMISSIONS);
        }
        if let Subject::Open { file, source: Some(original), .. } = *subject {
            self.copy_extended(context, original, file, source, path)?;
        }
        let Some(mode) = mode.filter(|_| source.kind != FileType::Symlink) else { return Ok(()) };
        let set = match subject {
            Subject::Open { file, .. } => fs::fchmod(file, Mode::from_raw_mode(mode)).map_err(Error::from),
            Subject::Named(place) => permissions::set_mode(context, place, mode),
        };
        self.tolerate(context, set.when("preserving permissions for", path))
    }

    /// Tells whether the copy has got the owner and the group. That an ordinary user cannot give them is no error.
    fn give_away(&self, context: &mut Context, source: &Stat, subject: &Subject<'_>) -> Result<bool> {
        let (user, group) = (Uid::from_raw(source.user), Gid::from_raw(source.group));
        match subject.set_owner(Some(user), group) {
            Ok(()) => return Ok(true),
            Err(Errno::PERM | Errno::INVAL) if !rustix::process::geteuid().is_root() => {
                _ = subject.set_owner(None, group)
            }
            failed => {
                let failed = failed.when("failed to preserve ownership for", subject.path());
                self.tolerate(context, failed)?;
            }
        }
        Ok(false)
    }

    fn copy_extended(
        &self,
        context: &mut Context,
        from: BorrowedFd<'_>,
        to: BorrowedFd<'_>,
        source: &Stat,
        path: &[u8],
    ) -> Result<()> {
        let (takes_mode, need) = (self.settings.preserve.mode == ModeFrom::Source, self.settings.preserve.extended);
        if !takes_mode && need.is_none() {
            return Ok(());
        }
        let list = read_sized(&|buffer| fs::flistxattr(from, buffer)).unwrap_or_default();
        let names = || list.split(|&byte| byte == 0).filter(|name| !name.is_empty());
        let copy = |name: &[u8]| {
            let value = read_sized(&|buffer| fs::fgetxattr(from, c_path(name), buffer))?;
            fs::fsetxattr(to, c_path(name), &value, XattrFlags::empty())
        };
        for name in names().filter(|name| need.is_some() && !ACCESS_LISTS.contains(name) && !LABELS.contains(name)) {
            let Err(errno) = copy(name) else { continue };
            let message = bytes!("setting attribute ", quoting::name(name), " for ", quoting::name(path), ": ", errno);
            match need {
                Some(Need::Required) => context.report_error(failure!(message))?,
                Some(Need::Wanted) if errno != Errno::OPNOTSUPP => context.warn(&message)?,
                _ => {}
            }
        }
        if !takes_mode {
            return Ok(());
        }
        for &list in &ACCESS_LISTS[..if source.is_directory() { 2 } else { 1 }] {
            match names().any(|name| name == list) {
                true => self.tolerate(context, copy(list).when("preserving permissions for", path))?,
                // One that was inherited would let in users whom the source does not.
                false => _ = fs::fremovexattr(to, list),
            }
        }
        Ok(())
    }

    /// An attribute that is lost fails `cp`, but a move goes on to remove its source.
    fn tolerate(&self, context: &mut Context, result: Result<()>) -> Result<()> {
        match result.as_ref().map_err(Error::message) {
            Err(Some(message)) if self.settings.method == Method::Move => context.warn(message),
            _ => context.report(result).map(drop),
        }
    }
}

impl Subject<'_> {
    fn path(&self) -> &[u8] {
        match self {
            Self::Open { path, .. } | Self::Named(Place { path, .. }) => path,
        }
    }

    fn set_times(&self, source: &Stat) -> sys::Result<()> {
        let convert = |time: Timestamp| Timespec { tv_sec: time.seconds, tv_nsec: time.nanoseconds as _ };
        let times = Timestamps { last_access: convert(source.accessed), last_modification: convert(source.modified) };
        match self {
            Self::Open { file, .. } => fs::futimens(file, &times),
            Self::Named(place) => fs::utimensat(place.directory, c_path(place.name), &times, AtFlags::SYMLINK_NOFOLLOW),
        }
    }

    fn set_owner(&self, user: Option<Uid>, group: Gid) -> sys::Result<()> {
        match self {
            Self::Open { file, .. } => fs::fchown(file, user, Some(group)),
            Self::Named(place) => {
                fs::chownat(place.directory, c_path(place.name), user, Some(group), AtFlags::SYMLINK_NOFOLLOW)
            }
        }
    }
}

/// Reads the names or a value of extended attributes. The kernel allocates all the room that it is offered.
fn read_sized(read: &dyn Fn(&mut [u8]) -> sys::Result<usize>) -> sys::Result<Vec<u8>> {
    const USUAL: usize = 256;
    const LARGEST: usize = 64 * 1024;
    let mut buffer = vec![0; USUAL];
    let length = match read(&mut buffer) {
        Err(Errno::RANGE) => {
            buffer.resize(LARGEST, 0);
            read(&mut buffer)
        }
        length => length,
    };
    buffer.truncate(length?);
    Ok(buffer)
}
