//! What `find` can learn of the file that it has come to, and the tests on that.
//!
//! A failed system call is passed on as it is. The search reports it, and takes the test to be false.

use super::expression::{Kinds, ModeRule, Quantity, StatTest, Test, Time, nanoseconds};
use crate::context::{Caught, Context, Follow, Result, Stat, Timestamp};
use crate::support::mount_table::{self, Mount};
use crate::support::path::{last_name, without_final_slashes};
use crate::support::time::Zone;
use crate::support::users::Names;
use crate::support::walk::Walk;
use crate::support::{file_system, mode};
use rustix::fd::BorrowedFd;
use rustix::fs::{self, AtFlags, FileType};
use sys::Errno;
use sys::c_path;
use text::{Text, bytes};

/// A directory, a name in it, and whether a link there is followed.
pub type Place<'a> = (BorrowedFd<'a>, &'a [u8], Follow);

/// The file that a walk stands at.
pub struct Entry<'a> {
    pub walk: Walk,
    pub start: &'a [u8],
    /// If not, it is of no kind: a link whose target is merely out of reach must not pass for a broken one.
    pub is_accessible: bool,
    pub system: &'a mut System,
}

/// What is looked up once for all files, when it is first needed.
#[derive(Default)]
pub struct System {
    pub names: Names,
    zone: Option<Zone>,
    mounts: Option<Vec<Mount>>,
}

impl Entry<'_> {
    #[inline]
    pub fn passes(&mut self, context: &mut Context, test: &Test) -> Result<bool> {
        match test {
            Test::Kind(kinds) => Ok(self.is_among(*kinds)),
            Test::Name(pattern) if self.walk.depth() > 0 => Ok(pattern.matches(self.walk.name())),
            _ => self.passes_slowly(context, test),
        }
    }

    #[inline]
    fn is_among(&self, kinds: Kinds) -> bool {
        self.is_accessible && kinds.contains(self.walk.kind())
    }

    fn passes_slowly(&mut self, context: &mut Context, test: &Test) -> Result<bool> {
        Ok(match test {
            Test::Kind(kinds) => self.is_among(*kinds),
            Test::Name(pattern) => pattern.matches(last_name(self.walk.name())),
            Test::Path(pattern) => pattern.matches(self.walk.path()),
            Test::Regex(matcher) => matcher.is_match(self.walk.path()),
            Test::LinkTarget(pattern) => self.link_target(context)?.is_some_and(|target| pattern.matches(&target)),
            Test::OtherKind(kinds) => kinds.contains(self.other_kind(context)?),
            Test::Empty => match self.walk.kind() {
                FileType::Directory => self.walk.is_empty_directory(context)?,
                kind => kind == FileType::RegularFile && self.walk.stat(context)?.size == 0,
            },
            Test::Access(access) => {
                fs::accessat(self.walk.parent(), c_path(self.walk.name()), *access, AtFlags::empty()).is_ok()
            }
            Test::Time(time, period) => {
                self.time(context, *time)?.is_some_and(|time| period.contains(&nanoseconds(time)))
            }
            Test::Used(period) => {
                let stat = self.walk.stat(context)?;
                period.contains(&(nanoseconds(stat.accessed) - nanoseconds(stat.changed)))
            }
            Test::Stat(test) => return self.passes_by_stat(context, test),
        })
    }

    fn passes_by_stat(&mut self, context: &mut Context, test: &StatTest) -> Result<bool> {
        let stat = self.walk.stat(context)?;
        Ok(match *test {
            StatTest::Number(quantity, order, wanted) => {
                let value = match quantity {
                    Quantity::Links => stat.links,
                    Quantity::Inode => stat.inode,
                    Quantity::User => stat.user.into(),
                    Quantity::Group => stat.group.into(),
                    Quantity::Size(unit) => stat.size.div_ceil(unit),
                };
                value.cmp(&wanted) == order
            }
            StatTest::Mode(rule, bits) => match (rule, bits[usize::from(stat.is_directory())]) {
                (ModeRule::Exactly, bits) => stat.mode & mode::ALL == bits,
                (ModeRule::All, bits) => stat.mode & bits == bits,
                (ModeRule::Any, bits) => bits == 0 || stat.mode & bits != 0,
            },
            StatTest::SameFile { device, inode } => (stat.device, stat.inode) == (device, inode),
            StatTest::NoUser => self.system.names.user(stat.user).is_none(),
            StatTest::NoGroup => self.system.names.group(stat.group).is_none(),
            StatTest::FileSystem(name) => *self.system.file_system(context, stat.device)? == *name,
        })
    }

    /// The last name of the path. A starting point keeps one of the slashes that it ends in.
    pub fn base_name(&self) -> &[u8] {
        let (name, last) = (self.walk.name(), last_name(self.walk.name()));
        let end = without_final_slashes(name).len();
        if last == b"/" { last } else { &name[end - last.len()..name.len().min(end + 1)] }
    }

    /// The path before the last slash that a name follows, or `.` if there is none.
    pub fn directory_name(&self) -> &[u8] {
        let path = self.walk.path();
        // GNU's `find` leaves the slashes after a path of one byte.
        let path = Some(without_final_slashes(path)).filter(|path| path.len() > 1).unwrap_or(path);
        memchr::memrchr(b'/', path).map_or(b".", |slash| &path[..slash])
    }

    pub fn link_target(&self, context: &mut Context) -> Result<Option<Vec<u8>>> {
        (self.is_accessible && self.walk.kind() == FileType::Symlink)
            .then(|| context.read_link_at(self.walk.parent(), self.walk.name()))
            .transpose()
    }

    pub fn time(&mut self, context: &mut Context, time: Time) -> Result<Option<Timestamp>> {
        Ok(time_of(&self.walk.stat(context)?, time, (self.walk.parent(), self.walk.name(), self.walk.follow())))
    }

    /// The kind of a link's target if links are not followed, and that of the link if they are.
    fn other_kind(&self, context: &mut Context) -> Result<FileType> {
        let follow = match self.walk.follow() {
            Follow::Yes => Follow::No,
            Follow::No if self.walk.kind() == FileType::Symlink => Follow::Yes,
            Follow::No => return Ok(self.walk.kind()),
        };
        Ok(stat_or_link(context, (self.walk.parent(), self.walk.name(), follow))?.kind)
    }
}

impl System {
    /// A time as `strftime` formats it, or its seconds if it is too far off for that.
    pub fn format_time(&mut self, context: &Context, format: &[u8], seconds: i64) -> Vec<u8> {
        let zone = self.zone.get_or_insert_with(|| Zone::local(context));
        zone.strftime(format, seconds, context).unwrap_or_else(|| bytes!(seconds))
    }

    /// The type of the file system on a device.
    pub fn file_system(&mut self, context: &mut Context, device: u64) -> Result<Text> {
        let mounts = match &mut self.mounts {
            Some(mounts) => mounts,
            none => none.insert(mount_table::read(context).caught()?.unwrap_or_default()),
        };
        Ok(mounts.iter().rfind(|mount| mount.device == device).map_or("unknown".into(), |mount| mount.kind.clone()))
    }
}

/// Looks at a file. A link to nothing stands for itself.
pub fn stat_or_link(context: &mut Context, (directory, name, follow): Place) -> Result<Stat> {
    match context.stat_at(directory, name, follow).caught()? {
        Err(Errno::NOENT | Errno::NOTDIR) if follow == Follow::Yes => context.stat_at(directory, name, Follow::No),
        stat => Ok(stat?),
    }
}

/// One of the times of a file. That of its birth may be unknown.
pub fn time_of(stat: &Stat, time: Time, (directory, name, follow): Place) -> Option<Timestamp> {
    match time {
        Time::Accessed => Some(stat.accessed),
        Time::Born => file_system::birth(directory, name, follow),
        Time::Changed => Some(stat.changed),
        Time::Modified => Some(stat.modified),
    }
}
