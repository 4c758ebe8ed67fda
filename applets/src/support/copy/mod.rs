//! Copying files and trees, for `cp`, and for `mv` between file systems.
//!
//! Both sides go by descriptor: the source is a [`Walk`], and the target a chain of open directories in step with it.

mod attributes;
mod contents;
mod directory;
mod existing;
mod file;
mod hard_links;
mod same_file;
mod settings;

pub use existing::Way;
pub use settings::{Method, ModeFrom, Need, Overwrite, Preserve, Settings, When};

use super::backup::Backup;
use super::place::Place;
use super::quoting;
use super::register::Register;
use super::walk::{Descent, Visit, Walk};
use crate::context::{Context, Explain, Follow, Result, Stat, failure};
use directory::Directory;
use rustix::fd::AsFd;
use rustix::fs::FileType;
use std::cell::OnceCell;
use sys::Errno;
use text::bytes;

/// Copies the operands of one command, and remembers what must hold from one to the next.
pub struct Copier {
    settings: Settings,
    umask: OnceCell<u32>,
    /// For the path of each operand's copy, the identity of its source.
    made: Register,
    /// For the identity of each source that may be met again, its first copy.
    first_copies: Register,
}

/// One file to copy.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub source: Place<'a>,
    pub stat: Stat,
    /// Whether a link at the source stands for its target.
    pub follow: Follow,
    pub target: Place<'a>,
    pub is_operand: bool,
}

/// The copy of one operand, as far as it has got.
struct Tree<'a> {
    operands: (&'a [u8], &'a [u8]),
    /// That of the copy of the entry that the walk is at.
    path: Vec<u8>,
    descent: Descent,
    /// The directories of `descent`, each with the length of its path.
    directories: Vec<(Directory, usize)>,
}

impl Copier {
    pub fn new(settings: Settings) -> Self {
        Self { settings, umask: OnceCell::new(), made: Register::default(), first_copies: Register::default() }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Copies an operand to a path, reports whatever fails, and tells whether the copy is whole.
    pub fn copy(&mut self, context: &mut Context, source: &[u8], target: &[u8]) -> Result<bool> {
        let Settings { links, stays_on_file_system, .. } = self.settings;
        let mut walk = Walk::new(source, links).one_file_system(stays_on_file_system).in_inode_order();
        let mut tree = Tree {
            operands: (source, target),
            path: target.to_vec(),
            descent: Descent::default(),
            directories: Vec::new(),
        };
        let mut is_whole = true;
        while let Some(visit) = walk.next(context)? {
            let mut result = match visit {
                Visit::Leaf | Visit::Enter => self.arrive(context, &mut walk, &mut tree),
                Visit::Leave => Ok(()),
                Visit::Unreadable(errno) => Err(errno).when("cannot access", walk.path()),
                Visit::Inaccessible(errno) => Err(errno).when("cannot stat", walk.path()),
                Visit::Loop => Err(failure!("cannot copy cyclic symbolic link ", quoting::name(walk.path()))),
            };
            if let Visit::Leave | Visit::Unreadable(_) = visit
                && let Some((directory, length)) = tree.directories.pop()
            {
                is_whole &= context.report(result)?.is_some();
                tree.path.truncate(length);
                let copy = tree.descent.pop(context).when("cannot return from", &tree.path)?;
                result = self.finish_directory(context, &directory, walk.left_directory(), copy.as_fd(), &tree.path);
            }
            is_whole &= context.report(result)?.is_some();
            if visit == Visit::Enter && tree.directories.len() == walk.depth() {
                walk.skip();
            }
        }
        Ok(is_whole)
    }

    /// Copies the entry that the walk is at. A directory is added to the tree, unless it is not to be entered.
    fn arrive(&mut self, context: &mut Context, walk: &mut Walk, tree: &mut Tree<'_>) -> Result<()> {
        let stat = walk.stat(context).when("cannot stat", walk.path())?;
        if stat.kind == FileType::Symlink && walk.follow() == Follow::Yes {
            return Err(Errno::NOENT).when("cannot stat", walk.path());
        }
        if stat.kind != walk.kind() {
            return Err(file::replaced(walk.path()));
        }
        if stat.is_directory() {
            self.check_directory(&stat, walk.path(), tree)?;
        }
        let start = tree.advance(walk.name());
        let target = Place { directory: tree.descent.innermost(), name: &tree.path[start..], path: &tree.path };
        let job = Job { source: walk.place(), stat, follow: walk.follow(), target, is_operand: walk.depth() == 0 };
        // A move has cleared the way before it came to copying.
        let is_free = tree.directories.last().map_or(self.settings.method == Method::Move, |parent| parent.0.is_new());
        let way = if is_free { Some(Way::default()) } else { self.clear_way(context, &job)? };
        let Some(way) = way else { return Ok(()) };
        let made = match stat.is_directory() {
            true => self.start_directory(context, &job, &way).map(Some),
            false => self.copy_file(context, &job, &way).map(|()| None),
        };
        if let Some((directory, file)) = way.undo_on_failure(context, &target, made)? {
            tree.descent.push(file, &tree.path[start..]);
            tree.directories.push((directory, tree.path.len()));
        }
        Ok(())
    }

    fn check_directory(&self, stat: &Stat, path: &[u8], tree: &Tree<'_>) -> Result<()> {
        if !self.settings.is_recursive {
            return Err(failure!("-r not specified; omitting directory ", quoting::name(path)));
        }
        if tree.directories.iter().any(|(copy, _)| copy.is(stat)) {
            let (source, target) = (quoting::name(tree.operands.0), quoting::name(tree.operands.1));
            return Err(failure!("cannot copy a directory, ", source, ", into itself, ", target));
        }
        Ok(())
    }

    fn umask(&self, context: &Context) -> u32 {
        *self.umask.get_or_init(|| context.umask())
    }

    /// Prints `LEAD'SOURCE' -> 'TARGET'`, if that is asked for.
    pub fn announce(&self, context: &mut Context, lead: &str, job: &Job<'_>, backup: Option<&Backup>) -> Result<()> {
        if !self.settings.is_verbose {
            return Ok(());
        }
        let backup = backup.map(|backup| bytes!(" (backup: ", quoting::name(&backup.path), ")")).unwrap_or_default();
        context.write_line(&bytes!(lead, job.names(" -> "), backup))
    }
}

impl Job<'_> {
    /// The source and the target in quotes, with some words between them.
    pub fn names(&self, between: &str) -> Vec<u8> {
        bytes!(quoting::name(self.source.path), between, quoting::name(self.target.path))
    }

    /// The same, with the target first.
    fn names_reversed(&self, between: &str) -> Vec<u8> {
        Job { source: self.target, target: self.source, ..*self }.names(between)
    }
}

impl Tree<'_> {
    /// Makes the path that of an entry of the innermost directory, and tells where its name starts.
    fn advance(&mut self, name: &[u8]) -> usize {
        let Some(&(_, length)) = self.directories.last() else { return 0 };
        self.path.truncate(length);
        if !self.path.ends_with(b"/") {
            self.path.push(b'/');
        }
        self.path.extend_from_slice(name);
        self.path.len() - name.len()
    }
}

/// The device and the inode of a file, as a key.
fn identity(stat: &Stat) -> [u8; 16] {
    (u128::from(stat.device) << 64 | u128::from(stat.inode)).to_ne_bytes()
}
