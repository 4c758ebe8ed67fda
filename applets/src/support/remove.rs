//! Removing files and trees, for `rm`, and for `mv` once it has copied them.

use super::permissions::is_write_protected;
use super::place::Place;
use super::walk::{Links, Visit, Walk};
use super::{mode, path, prompt, quoting, root};
use crate::context::{Caught, Context, Explain, Follow, Result, failure};
use rustix::fs::{AtFlags, FileType, unlinkat};
use sys::Errno;
use sys::c_path;
use text::bytes;

/// What is removed, and how.
#[derive(Default)]
pub struct Removal {
    pub is_recursive: bool,
    pub takes_empty_directories: bool,
    pub ignores_missing: bool,
    pub asks: Asks,
    pub stays_on_file_system: bool,
    pub spares_root: bool,
    pub spares_mount_points: bool,
    pub is_verbose: bool,
}

/// Which files the user is asked about.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Asks {
    #[default]
    Never,
    IfWriteProtected,
    Always,
}

impl Removal {
    /// Removes an operand. What fails is reported, and the directories around it stay without a word.
    pub fn remove(&self, context: &mut Context, operand: &[u8]) -> Result<()> {
        let operand = path::with_one_slash_at_most(operand);
        // Most operands are plain files, and need no look.
        if self.asks == Asks::Never && unlinkat(rustix::fs::CWD, c_path(operand), AtFlags::empty()).is_ok() {
            return self.announce(context, "removed ", operand);
        }
        let mut walk = Walk::new(operand, Links::Never).one_file_system(self.stays_on_file_system);
        // So many of the directories that the walk is in, from the outermost on, are not to be removed.
        let mut settled = 0;
        while let Some(visit) = walk.next(context)? {
            let depth = walk.depth();
            let outcome = match visit {
                Visit::Leave if depth < settled => {
                    settled = depth;
                    continue;
                }
                Visit::Enter => self.enter(context, &mut walk),
                Visit::Inaccessible(errno) => self.fail(&walk.place(), errno).map(|()| true),
                Visit::Unreadable(errno) => self.finish(context, &mut walk, Some(errno)).map(|()| true),
                _ => self.finish(context, &mut walk, None).map(|()| true),
            };
            if context.report(outcome)? != Some(true) {
                walk.prune();
                settled = depth + usize::from(visit == Visit::Enter);
            }
        }
        Ok(())
    }

    /// Tells whether to go on with a directory.
    fn enter(&self, context: &mut Context, walk: &mut Walk) -> Result<bool> {
        let is_empty = |context: &mut Context, walk: &Walk| walk.is_empty_directory(context).caught();
        if !self.is_recursive {
            if !self.takes_empty_directories {
                return Err(Errno::ISDIR).when("cannot remove", walk.path());
            }
            if is_empty(context, walk)? == Ok(false) {
                return Err(Errno::NOTEMPTY).when("cannot remove", walk.path());
            }
            walk.prune();
        }
        if walk.depth() == 0 {
            self.guard_operand(context, walk)?;
        }
        if walk.is_on_other_file_system() {
            return Err(failure!("skipping ", quoting::name(walk.path()), ", since it's on a different device"));
        }
        match self.concern(walk) {
            Some(concern) if is_empty(context, walk)? == Ok(false) => {
                prompt::confirm(context, &bytes!("descend into ", concern, "directory ", quoting::name(walk.path())))
            }
            _ => Ok(true),
        }
    }

    fn guard_operand(&self, context: &mut Context, walk: &mut Walk) -> Result<()> {
        if path::ends_in_dots(walk.path()) {
            return Err(failure!("refusing to remove '.' or '..' directory: skipping ", quoting::name(walk.path())));
        }
        if self.spares_root && self.is_recursive {
            root::refuse_root(context, walk)?;
        }
        if self.spares_mount_points {
            let (parent, path) = (bytes!(walk.path(), "/.."), quoting::name(walk.path()));
            let device = context.stat(&parent, Follow::No).when("failed to stat", &parent)?.device;
            if device != walk.stat(context)?.device {
                context.warn(&bytes!("skipping ", path, ", since it's on a different device"))?;
                return Err(failure!("and --preserve-root=all is in effect"));
            }
        }
        Ok(())
    }

    /// Removes a file, or a directory whose contents are gone or, for the reason given, out of reach.
    fn finish(&self, context: &mut Context, walk: &mut Walk, unreadable: Option<Errno>) -> Result<()> {
        if let Some(concern) = self.concern(walk) {
            let stat = walk.stat(context).when("cannot remove", walk.path())?;
            let question = bytes!("remove ", concern, mode::kind_in_words(&stat), " ", quoting::name(walk.path()));
            if !prompt::confirm(context, &question)? {
                return Ok(());
            }
        }
        let (flags, lead) = match walk.kind() {
            FileType::Directory => (AtFlags::REMOVEDIR, "removed directory "),
            _ => (AtFlags::empty(), "removed "),
        };
        match unlinkat(walk.parent(), c_path(walk.name()), flags) {
            Ok(()) => self.announce(context, lead, walk.path()),
            Err(errno @ (Errno::NOTEMPTY | Errno::EXIST)) => self.fail(&walk.place(), unreadable.unwrap_or(errno)),
            Err(errno) => self.fail(&walk.place(), errno),
        }
    }

    /// If the user is to be asked about an entry, what the question says of it.
    fn concern(&self, walk: &Walk) -> Option<&'static str> {
        match self.asks {
            Asks::Never => None,
            _ if is_write_protected(&walk.place(), walk.kind()) => Some("write-protected "),
            asks => (asks == Asks::Always).then_some(""),
        }
    }

    fn fail(&self, place: &Place<'_>, errno: Errno) -> Result<()> {
        let is_ignored = self.ignores_missing && matches!(errno, Errno::NOENT | Errno::NOTDIR);
        if is_ignored { Ok(()) } else { Err(errno).when("cannot remove", place.path) }
    }

    fn announce(&self, context: &mut Context, lead: &str, path: &[u8]) -> Result<()> {
        if self.is_verbose { context.write_line(&bytes!(lead, quoting::name(path))) } else { Ok(()) }
    }
}
