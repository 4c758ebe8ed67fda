//! Telling whether a copy would destroy its own source.
//!
//! Two paths may be one entry, two hard links, or symbolic links to one file. Whether that does harm depends on whether
//! the target is written through, or is replaced.

use super::{Copier, Job, Method};
use crate::context::{Caught, Context, Follow, Result, Stat};
use crate::support::canonical::{self, Existence};
use crate::support::place::{Place, are_same_file};
use rustix::fs::FileType;

/// How a source stands to the file at its target.
pub enum Relation {
    /// The source survives what is done to the target.
    Apart,
    /// The target is already what was asked for.
    AlreadyLinked,
    Same,
}

impl Copier {
    pub(super) fn relation(&self, context: &mut Context, job: &Job<'_>, existing: &Stat) -> Result<Relation> {
        let is_link = |stat: &Stat| stat.kind == FileType::Symlink;
        let (method, is_same) = (self.settings.method, job.stat.is_same_file(existing));
        if is_same && method == Method::HardLink {
            return Ok(Relation::AlreadyLinked);
        }
        // A followed source whose target is another file, or is a link that gets replaced, is out of harm's way.
        if !is_same && (job.follow == Follow::Yes || !is_link(&job.stat)) {
            return Ok(Relation::Apart);
        }
        let source = job.source.look(context, Follow::No)?.unwrap_or(job.stat);
        let target = job.target.look(context, Follow::No)?.unwrap_or(*existing);
        let has_backup = self.settings.backups.is_some();
        let is_harmless = if source.is_same_file(&target) {
            // One entry, or two hard links.
            let is_other_entry = !job.source.is_same_entry(context, &job.target)?;
            let is_replaced = has_backup || self.settings.removes_target;
            if is_other_entry && !is_replaced && is_link(&job.stat) && method != Method::Move {
                return Ok(Relation::AlreadyLinked);
            }
            is_other_entry && is_replaced
        } else if is_link(&target) {
            self.follow_at_target(job) == Follow::No
        } else if !are_same_file(job.source.look(context, Follow::Yes)?, Some(target)) {
            true
        } else {
            // The source is a symbolic link to the target's file.
            match method {
                Method::HardLink if !has_backup => return Ok(Relation::AlreadyLinked),
                _ if has_backup => job.follow == Follow::No,
                Method::Move => target.links > 1 && !leads_to_entry(context, job)?,
                _ => false,
            }
        };
        Ok(if is_harmless { Relation::Apart } else { Relation::Same })
    }
}

/// Whether the source leads to the very name of the target, rather than to another hard link.
fn leads_to_entry(context: &mut Context, job: &Job<'_>) -> Result<bool> {
    match canonical::resolve(context, job.source.path, Existence::All, Follow::Yes).caught()? {
        Ok(path) => Place::operand(&path).is_same_entry(context, &job.target),
        Err(_) => Ok(true),
    }
}
