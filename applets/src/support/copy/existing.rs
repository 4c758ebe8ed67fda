//! What happens to a file that is where a copy is to go.

use super::same_file::Relation;
use super::{Copier, Job, Method, Overwrite, identity};
use crate::context::{Caught, Context, Error, Explain, Follow, Result, Stat, failure};
use crate::support::backup::{Backup, Backups};
use crate::support::permissions::is_write_protected;
use crate::support::place::{Place, are_same_file};
use crate::support::{mode, path, prompt, quoting};
use rustix::fs::{AtFlags, FileType, unlinkat};
use sys::Errno;
use sys::c_path;
use text::bytes;

/// How a target stands, once a copy may go ahead.
#[derive(Default)]
pub struct Way {
    /// What is still there, to be written to or replaced.
    pub existing: Option<Stat>,
    pub backup: Option<Backup>,
}

impl Way {
    /// Passes on the result of making a target. If that has failed, the backup goes back to its place first.
    pub fn undo_on_failure<T>(&self, context: &mut Context, target: &Place<'_>, made: Result<T>) -> Result<T> {
        if let (Err(error), Some(backup)) = (&made, &self.backup)
            && !error.is_fatal()
        {
            context.report(backup.restore(target))?;
        }
        made
    }
}

impl Copier {
    /// Checks, asks, backs up and removes, as the settings say. There is no way if the file is to be passed over.
    pub fn clear_way(&mut self, context: &mut Context, job: &Job<'_>) -> Result<Option<Way>> {
        if self.is_repeated(context, job)? {
            return Ok(None);
        }
        let existing = match job.target.stat(context, self.follow_at_target(job)).caught()? {
            Err(Errno::NOENT) => return self.check_new_link(context, job).map(|()| Some(Way::default())),
            Err(Errno::LOOP) if self.settings.is_forced => job.target.stat(context, Follow::No),
            found => found.map_err(Error::from),
        };
        let existing = existing.when("cannot stat", job.target.path)?;
        if !self.is_wanted(context, job, &existing)? {
            return Ok(None);
        }
        self.check_new_link(context, job)?;
        self.check_kinds(job, &existing)?;
        let is_replaceable = self.settings.method == Method::Move || !existing.is_directory();
        if let Some(backups) = &self.settings.backups
            && is_replaceable
            && !path::ends_in_dots(job.source.name)
        {
            return Ok(Some(Way { existing: None, backup: Some(self.back_up(context, job, backups)?) }));
        }
        if self.must_remove(job, &existing) {
            return self.remove_target(context, job).map(|()| Some(Way::default()));
        }
        Ok(Some(Way { existing: Some(existing), backup: None }))
    }

    /// Notes that an operand has got to its target, which a later one must then not overwrite.
    pub fn note_made(&mut self, target: &[u8], source: Option<&Stat>) {
        self.made.insert(target, &source.map(identity).unwrap_or_default());
    }

    pub(super) fn remove_target(&self, context: &mut Context, job: &Job<'_>) -> Result<()> {
        match unlinkat(job.target.directory, c_path(job.target.name), AtFlags::empty()) {
            Ok(()) | Err(Errno::NOENT) => self.announce_removal(context, job),
            failed => failed.when("cannot remove", job.target.path),
        }
    }

    pub(super) fn announce_removal(&self, context: &mut Context, job: &Job<'_>) -> Result<()> {
        if !self.settings.is_verbose {
            return Ok(());
        }
        context.write_line(&bytes!("removed ", quoting::name(job.target.path)))
    }

    /// A link at the target stands for a file only if contents are written to it.
    pub(super) fn follow_at_target(&self, job: &Job<'_>) -> Follow {
        let is_replaced = self.settings.backups.is_some() || self.settings.removes_target;
        if self.settings.method == Method::Copy && self.has_contents(job) && !is_replaced {
            Follow::Yes
        } else {
            Follow::No
        }
    }

    fn is_repeated(&self, context: &mut Context, job: &Job<'_>) -> Result<bool> {
        let is_repeated = job.is_operand
            && self.settings.method != Method::Move
            && self.settings.backups.is_none()
            && self.made.get(job.target.path).is_some_and(|source| **source == identity(&job.stat));
        if is_repeated {
            let kind = if job.stat.is_directory() { "directory " } else { "file " };
            context.warn(&bytes!(
                "warning: source ",
                kind,
                quoting::name(job.source.path),
                " specified more than once"
            ))?;
        }
        Ok(is_repeated)
    }

    /// Whether the options and the user want the file overwritten.
    fn is_wanted(&mut self, context: &mut Context, job: &Job<'_>, existing: &Stat) -> Result<bool> {
        let is_merged = job.stat.is_directory() && self.settings.method != Method::Move;
        if self.settings.overwrite == Overwrite::Never && !is_merged {
            return Ok(false);
        }
        match self.relation(context, job, existing)? {
            Relation::Apart => {}
            Relation::AlreadyLinked => return Ok(false),
            Relation::Same => return Err(failure!(job.names(" and "), " are the same file")),
        }
        if self.settings.only_if_newer && !job.stat.is_directory() && existing.modified >= job.stat.modified {
            // The file stays as it is, but it is still to be one file with its other names.
            if !self.link_to_first_copy(context, job)? {
                self.note_first_copy(context, job)?;
            }
            return Ok(false);
        }
        let is_protected = || is_write_protected(&job.target, existing.kind);
        match self.settings.overwrite {
            Overwrite::Ask if !is_merged => self.ask(context, job, existing, is_protected()),
            Overwrite::AskIfProtected if context.standard_input().is_terminal() && is_protected() => {
                self.ask(context, job, existing, true)
            }
            _ => Ok(true),
        }
    }

    fn ask(&self, context: &mut Context, job: &Job<'_>, existing: &Stat, is_protected: bool) -> Result<bool> {
        let (name, octal, letters) =
            (quoting::name(job.target.path), mode::octal(existing.mode), mode::letters(existing.mode));
        let can_replace =
            self.settings.method == Method::Move || self.settings.is_forced || self.settings.removes_target;
        let question = match (is_protected, can_replace) {
            (false, _) => bytes!("overwrite ", name),
            (true, true) => bytes!("replace ", name, ", overriding mode ", octal, " (", letters[1..], ")"),
            (true, false) => bytes!("unwritable ", name, " (mode ", octal, ", ", letters[1..], "); try anyway"),
        };
        prompt::confirm(context, &question)
    }

    fn check_kinds(&self, job: &Job<'_>, existing: &Stat) -> Result<()> {
        let backups = self.settings.backups.as_ref();
        let is_moved_aside = self.settings.method == Method::Move && backups.is_some();
        match (job.stat.is_directory(), existing.is_directory()) {
            (true, false) if !is_moved_aside => {
                Err(failure!("cannot overwrite non-directory ", job.names_reversed(" with directory ")))
            }
            (false, true) if !is_moved_aside => {
                Err(failure!("cannot overwrite directory ", quoting::name(job.target.path), " with non-directory"))
            }
            (_, false) if self.is_just_made(job) && !backups.is_some_and(Backups::are_numbered) => {
                Err(failure!("will not overwrite just-created ", job.names_reversed(" with ")))
            }
            _ => Ok(()),
        }
    }

    /// With `cp -P a/x b/x c`, the first operand could else send the second anywhere.
    fn check_new_link(&self, context: &mut Context, job: &Job<'_>) -> Result<()> {
        if self.is_just_made(job)
            && self.follow_at_target(job) == Follow::Yes
            && job.target.look(context, Follow::No)?.is_some_and(|entry| entry.kind == FileType::Symlink)
        {
            return Err(failure!("will not copy ", job.names(" through just-created symlink ")));
        }
        Ok(())
    }

    fn is_just_made(&self, job: &Job<'_>) -> bool {
        job.is_operand && self.made.get(job.target.path).is_some()
    }

    fn back_up(&self, context: &mut Context, job: &Job<'_>, backups: &Backups) -> Result<Backup> {
        let name = backups.simple_name(&job.target);
        if !backups.are_numbered()
            && path::split(&name).1 == path::split(job.source.name).1
            && are_same_file(Place { name: &name, ..job.target }.look(context, job.follow)?, Some(job.stat))
        {
            let verb = if self.settings.method == Method::Move { " not moved" } else { " not copied" };
            return Err(failure!("backing up ", job.names_reversed(" might destroy source;  "), verb));
        }
        backups.make(context, &job.target)
    }

    fn must_remove(&self, job: &Job<'_>, existing: &Stat) -> bool {
        let settings = &self.settings;
        // Writing to a file with other names would change those too.
        let is_shared = settings.preserve.hard_links && existing.links > 1;
        let is_made_anew = job.follow == Follow::No && !job.stat.is_regular();
        settings.method != Method::Move
            && !existing.is_directory()
            && (settings.removes_target || !settings.omits_contents && (is_shared || is_made_anew))
    }
}
