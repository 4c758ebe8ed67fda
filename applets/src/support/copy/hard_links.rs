//! Keeping the names of one file together: each but the first becomes a hard link to the first one's copy.

use super::{Copier, Job, Method, identity};
use crate::context::{Caught, Context, Explain, Follow, Result, Stat};
use crate::support::link::Link;
use crate::support::path;
use crate::support::place::{self, Place};
use rustix::fd::AsFd;
use text::bytes;

impl Copier {
    /// Remembers the copy of a source that may come again under another name.
    pub(super) fn note_first_copy(&mut self, context: &mut Context, job: &Job<'_>) -> Result<()> {
        if self.settings.preserve.hard_links
            && self.settings.method != Method::HardLink
            && (job.stat.links > 1 || job.follow == Follow::Yes)
            && let Some(copy) = job.target.look(context, Follow::No)?
        {
            self.first_copies.insert(&key(&job.stat), &bytes!(identity(&copy), job.target.path));
        }
        Ok(())
    }

    /// Links the target to the first copy of its source, and tells whether there is one.
    pub(super) fn link_to_first_copy(&self, context: &mut Context, job: &Job<'_>) -> Result<bool> {
        if !self.settings.preserve.hard_links {
            return Ok(false);
        }
        let record = self.first_copies.get(&key(&job.stat));
        let Some((expected, path)) = record.and_then(|record| record.split_first_chunk()) else { return Ok(false) };
        // Its directory is long closed, and by now the path may lead elsewhere.
        let (parent, name) = path::split(path);
        let Ok(directory) = place::open_long_path(context, parent).caught()? else { return Ok(false) };
        let first = Place { directory: directory.as_fd(), name, path };
        if first.look(context, Follow::No)?.is_none_or(|found| identity(&found) != *expected) {
            return Ok(false);
        }
        self.make_hard_link(context, &Job { source: first, follow: Follow::No, ..*job }, true).map(|()| true)
    }

    pub(super) fn make_hard_link(&self, context: &mut Context, job: &Job<'_>, may_replace: bool) -> Result<()> {
        let has_replaced = Link::Hard(job.source, job.follow)
            .place(context, &job.target, may_replace)
            .explain(&|| bytes!("cannot create hard link ", job.names_reversed(" to ")))?;
        if has_replaced { self.announce_removal(context, job) } else { Ok(()) }
    }
}

/// With the time, since `mv` removes sources as it goes, and another file may get the inode of one.
fn key(source: &Stat) -> Vec<u8> {
    bytes!(identity(source), source.modified.nanoseconds.to_ne_bytes(), source.modified.seconds.to_ne_bytes()[..])
}
