//! `mv`
//!
//! Between file systems a move is a copy and a removal, and the removal starts only once all of the copy is there.

use crate::context::{Context, Explain, Follow, Result, failure, misuse};
use crate::support::backup::Backups;
use crate::support::copy::{Copier, Job, Method, Need, Overwrite, Preserve, Settings, Way};
use crate::support::path;
use crate::support::place::Place;
use crate::support::remove::Removal;
use crate::support::target::{Target, TargetOptions};
use crate::utility::{Args, Utility, options};
use rustix::fs::{AtFlags, CWD, RenameFlags, renameat, renameat_with, unlinkat};
use sys::Errno;
use sys::c_path;
use text::bytes;

pub const MV: Utility = Utility::new("mv", "[OPTION]... SOURCE TARGET\n[OPTION]... SOURCE... DIRECTORY", run)
    .about("Rename files, or move them into a directory.")
    .options(OPTIONS)
    .leaves_out("-Z --context")
    .in_shell();

options! {
    enum Opt {
        Force = "-f --force": "never ask before overwriting",
        Ask = "-i --interactive": "always ask",
        Keep = "-n --no-clobber": "never overwrite",
        Update = "-u --update": "overwrite only what is older than its source",
        Backup = "-b --backup[=METHOD]": "rename the target first: none, simple, existing or numbered",
        Suffix = "-S --suffix=SUFFIX": "the end of a simple backup's name, in the place of ~",
        Into = "-t --target-directory=DIRECTORY": "move every operand into this directory",
        IsName = "-T --no-target-directory": "never take the last operand for a directory to move into",
        StripSlashes = "--strip-trailing-slashes": "take the slashes off the end of each source",
        Verbose = "-v --verbose": "name each file",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (sources, target) = TargetOptions::new(args, Opt::Into, Opt::IsName).apply(context, args.operands())?;
    let overwrite = match args.last_of(&[Opt::Force, Opt::Ask, Opt::Keep]) {
        Some(Opt::Keep) if args.has(Opt::Backup) || args.has(Opt::Suffix) => {
            return Err(misuse!("options --backup and --no-clobber are mutually exclusive"));
        }
        Some(Opt::Keep) => Overwrite::Never,
        Some(Opt::Ask) => Overwrite::Ask,
        Some(_) => Overwrite::Always,
        None => Overwrite::AskIfProtected,
    };
    let settings = Settings {
        method: Method::Move,
        is_recursive: true,
        preserve: Preserve::all(Need::Wanted),
        overwrite,
        only_if_newer: args.has(Opt::Update),
        backups: Backups::from_options(context, args, Opt::Backup, Opt::Suffix)?,
        is_verbose: args.has(Opt::Verbose),
        ..Settings::default()
    };
    let mut copier = Copier::new(settings);
    for source in sources {
        let source = if args.has(Opt::StripSlashes) { path::without_final_slashes(source) } else { source };
        let path = target.path_for(source);
        let moved = move_one(context, &mut copier, source, &path);
        if context.report(moved)? == Some(true) && matches!(target, Target::Directory(_)) {
            copier.note_made(&path, None);
        }
    }
    Ok(())
}

/// Tells whether the source is now at the target.
fn move_one(context: &mut Context, copier: &mut Copier, source: &[u8], target: &[u8]) -> Result<bool> {
    // If the name is free, there is nothing to check.
    if !copier.settings().is_verbose
        && renameat_with(CWD, c_path(source), CWD, c_path(target), RenameFlags::NOREPLACE).is_ok()
    {
        return Ok(true);
    }
    let (source, target) = (Place::operand(source), Place::operand(target));
    let stat = source.stat(context, Follow::No).when("cannot stat", source.path)?;
    let job = Job { source, stat, follow: Follow::No, target, is_operand: true };
    let Some(way) = copier.clear_way(context, &job)? else { return Ok(false) };
    let moved = match rename(&job, copier.settings().overwrite) {
        Ok(()) => copier.announce(context, "renamed ", &job, way.backup.as_ref()).map(|()| true),
        Err(Errno::EXIST) if copier.settings().overwrite == Overwrite::Never => Ok(false),
        Err(Errno::XDEV) => return move_by_copying(context, copier, &job, &way),
        Err(Errno::INVAL) if stat.is_directory() => {
            Err(failure!("cannot move ", job.names(" to a subdirectory of itself, ")))
        }
        Err(errno) => Err(failure!("cannot move ", job.names(" to "), ": ", errno)),
    };
    way.undo_on_failure(context, &target, moved)
}

/// With `-n`, not even a file that has appeared since the check is replaced, where the file system can see to that.
fn rename(job: &Job<'_>, overwrite: Overwrite) -> sys::Result<()> {
    let (source, target) = (job.source.path, job.target.path);
    if overwrite == Overwrite::Never {
        match renameat_with(CWD, c_path(source), CWD, c_path(target), RenameFlags::NOREPLACE) {
            Err(Errno::INVAL | Errno::NOSYS | Errno::PERM) => {}
            renamed => return renamed,
        }
    }
    renameat(CWD, c_path(source), CWD, c_path(target))
}

fn move_by_copying(context: &mut Context, copier: &mut Copier, job: &Job<'_>, way: &Way) -> Result<bool> {
    if let Some(existing) = way.existing {
        let flags = if existing.is_directory() { AtFlags::REMOVEDIR } else { AtFlags::empty() };
        unlinkat(CWD, c_path(job.target.path), flags)
            .explain(&|| bytes!("inter-device move failed: ", job.names(" to "), "; unable to remove target"))?;
    }
    if !copier.copy(context, job.source.path, job.target.path)? {
        return way.backup.as_ref().map_or(Ok(()), |backup| backup.restore(&job.target)).map(|()| false);
    }
    let is_verbose = copier.settings().is_verbose;
    let removal = Removal { is_recursive: true, spares_root: true, is_verbose, ..Removal::default() };
    removal.remove(context, job.source.path).map(|()| true)
}
