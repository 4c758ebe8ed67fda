//! The walk of a directory tree, by descriptor.
//!
//! Each entry is reached by one name in an open directory, so a link that is swapped in meanwhile is not followed, and
//! a path may be of any length. To keep that so, act on [`Walk::parent`] and [`Walk::name`], and use [`Walk::path`] for
//! printing only.
//!
//! ```text
//! let mut walk = Walk::new(operand, Links::Never);
//! while let Some(visit) = walk.next(context)? {
//!     match visit { Visit::Leaf => ..., Visit::Enter => ..., ... }
//! }
//! ```

mod descent;
mod listing;

pub use descent::{Descent, open_directory};

use super::place::Place;
use crate::context::{Caught, Context, Explain, File, Follow, Result, Stat};
use listing::Listings;
use rustix::fd::BorrowedFd;
use rustix::fs::FileType;
use sys::Errno;

/// Which symbolic links stand for their targets: `-P`, `-H` and `-L`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Links {
    #[default]
    Never,
    Operands,
    Always,
}

/// What a walk has come to. The walk itself prints nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visit {
    /// Anything but a directory. A link to nothing is one too, of the kind `Symlink`, even where links are followed.
    Leaf,
    /// A directory, before it is opened. Either `Leave` or `Unreadable` comes for each.
    Enter,
    /// A directory after its contents, also if they were pruned.
    Leave,
    /// A directory that could not be opened or listed, in the place of its contents and of `Leave`.
    Unreadable(Errno),
    /// A directory that the walk is already within: see [`Walk::loop_start`]. It is not entered.
    Loop,
    /// An entry whose kind could not be found out, such as an operand that does not exist.
    Inaccessible(Errno),
}

/// A walk from one operand, in the order of the directories, and the entry that it stands at.
pub struct Walk {
    links: Links,
    stays_on_device: bool,
    path: Vec<u8>,
    entry: Entry,
    step: Step,
    /// The directories around the entry, outermost first.
    ancestors: Vec<Entry>,
    descent: Descent,
    listings: Listings,
    /// The directory of a `Leave`, if it was opened.
    left: Option<File>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// Where its name starts and ends in the path.
    start: usize,
    end: usize,
    kind: FileType,
    stat: Option<Stat>,
}

/// What [`Walk::next`] does next.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Start,
    Descend,
    Prune,
    Advance,
}

impl Walk {
    pub fn new(operand: &[u8], links: Links) -> Self {
        Self {
            links,
            stays_on_device: false,
            path: operand.to_vec(),
            entry: Entry { start: 0, end: operand.len(), kind: FileType::Unknown, stat: None },
            step: Step::Start,
            ancestors: Vec::new(),
            descent: Descent::default(),
            listings: Listings::default(),
            left: None,
        }
    }

    /// Prunes each directory that is on another file system than the operand.
    pub fn one_file_system(self, stays_on_device: bool) -> Self {
        Self { stays_on_device, ..self }
    }

    /// Visits the entries of each directory by inode, which is mostly the order that they were made and are stored in.
    pub fn in_inode_order(self) -> Self {
        Self { listings: Listings::sorted(), ..self }
    }

    /// Moves on. Besides what is fatal anyway, it fails if a directory that the walk must go back to has been replaced.
    pub fn next(&mut self, context: &mut Context) -> Result<Option<Visit>> {
        context.checkpoint()?;
        self.left = None;
        match std::mem::replace(&mut self.step, Step::Advance) {
            Step::Start => return self.classify(context).map(Some),
            Step::Prune => return Ok(Some(Visit::Leave)),
            Step::Descend => {
                if let Err(errno) = self.descend(context).caught()? {
                    return Ok(Some(Visit::Unreadable(errno)));
                }
            }
            Step::Advance => {}
        }
        let Some(directory) = self.ancestors.last() else { return Ok(None) };
        self.path.truncate(directory.end);
        let Some((name, kind)) = self.listings.next() else {
            self.entry = *directory;
            self.ancestors.pop();
            self.left = Some(self.descent.pop(context).when("cannot return from", &self.path)?);
            return Ok(Some(Visit::Leave));
        };
        if !self.path.ends_with(b"/") {
            self.path.push(b'/');
        }
        let start = self.path.len();
        self.path.extend_from_slice(name);
        self.entry = Entry { start, end: self.path.len(), kind, stat: None };
        self.classify(context).map(Some)
    }

    /// After `Enter`, skips the contents of the directory. At any other time it does nothing.
    pub fn prune(&mut self) {
        if self.step == Step::Descend {
            self.step = Step::Prune;
        }
    }

    /// After `Enter`, skips the contents of the directory, and its `Leave` too.
    pub fn skip(&mut self) {
        self.step = Step::Advance;
    }

    /// The parent, the name and the path together.
    pub fn place(&self) -> Place<'_> {
        Place { directory: self.parent(), name: self.name(), path: self.path() }
    }

    /// The operand as it was given, and the names below it.
    #[inline]
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// The directory that [`Self::name`] is in. For the operand that is `CWD`, which is no real descriptor.
    #[inline]
    pub fn parent(&self) -> BorrowedFd<'_> {
        self.descent.innermost()
    }

    /// The entry's name, or the whole of the operand.
    #[inline]
    pub fn name(&self) -> &[u8] {
        &self.path[self.entry.start..]
    }

    /// 0 for the operand.
    #[inline]
    pub fn depth(&self) -> usize {
        self.ancestors.len()
    }

    /// The kind of the entry, or of its target if it is a link that is followed. It costs no system call.
    #[inline]
    pub fn kind(&self) -> FileType {
        self.entry.kind
    }

    /// Whether a link in the entry's place stands for its target.
    #[inline]
    pub fn follow(&self) -> Follow {
        match self.links {
            Links::Always => Follow::Yes,
            Links::Operands if self.ancestors.is_empty() => Follow::Yes,
            _ => Follow::No,
        }
    }

    /// Looks at what [`Self::kind`] describes. The answer is kept, for a directory until it has been left.
    pub fn stat(&mut self, context: &mut Context) -> Result<Stat> {
        if let Some(stat) = self.entry.stat {
            return Ok(stat);
        }
        let stat = match context.stat_at(self.parent(), self.name(), self.follow()).caught()? {
            Err(errno @ (Errno::NOENT | Errno::NOTDIR)) if self.follow() == Follow::Yes => {
                context.stat_at(self.parent(), self.name(), Follow::No).caught()?.map_err(|_| errno)?
            }
            stat => stat?,
        };
        Ok(*self.entry.stat.insert(stat))
    }

    /// At `Leave`, the directory itself, unless it was pruned.
    pub fn left_directory(&self) -> Option<&File> {
        self.left.as_ref()
    }

    /// Whether the entry is a directory that [`Self::one_file_system`] keeps the walk out of.
    pub fn is_on_other_file_system(&self) -> bool {
        let device = |entry: &Entry| entry.stat.map(|stat| stat.device);
        self.stays_on_device
            && self.entry.kind == FileType::Directory
            && self.ancestors.first().is_some_and(|operand| device(operand) != device(&self.entry))
    }

    /// At `Loop`, the path under which the walk entered the directory before.
    pub fn loop_start(&self) -> Option<&[u8]> {
        let stat = self.entry.stat.as_ref()?;
        let is_same = |ancestor: &&Entry| ancestor.stat.as_ref().is_some_and(|other| other.is_same_file(stat));
        self.ancestors.iter().find(is_same).map(|ancestor| &self.path[..ancestor.end])
    }

    /// Whether the entry, which is a directory, has nothing in it.
    pub fn is_empty_directory(&self, context: &mut Context) -> Result<bool> {
        let mut listings = Listings::default();
        let directory = open_directory(context, self.parent(), self.name(), self.follow())?;
        listings.push(context, &directory)?;
        Ok(listings.next().is_none())
    }

    fn classify(&mut self, context: &mut Context) -> Result<Visit> {
        let needs_stat = match self.entry.kind {
            FileType::Unknown => true,
            FileType::Symlink => self.links == Links::Always,
            FileType::Directory => self.links == Links::Always || self.stays_on_device,
            _ => false,
        };
        if needs_stat {
            match self.stat(context).caught()? {
                Ok(stat) => self.entry.kind = stat.kind,
                Err(errno) => return Ok(Visit::Inaccessible(errno)),
            }
        }
        if self.entry.kind != FileType::Directory {
            return Ok(Visit::Leaf);
        }
        // Only a link can lead back for ever.
        if self.links == Links::Always && self.loop_start().is_some() {
            return Ok(Visit::Loop);
        }
        self.step = if self.is_on_other_file_system() { Step::Prune } else { Step::Descend };
        Ok(Visit::Enter)
    }

    fn descend(&mut self, context: &mut Context) -> Result<()> {
        let directory = open_directory(context, self.parent(), self.name(), self.follow())?;
        self.listings.push(context, &directory)?;
        self.descent.push(directory, &self.path[self.entry.start..]);
        self.ancestors.push(self.entry);
        Ok(())
    }
}
