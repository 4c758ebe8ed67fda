//! `umount`

use super::helper::Helper;
use super::options::{self, READ_ONLY, REMOUNT};
use super::{REFUSED, canonical, is_mount_of, locate, loop_device};
use crate::context::{Context, Explain, Follow, Result, failure, misuse};
use crate::support::mount_table::{self, Mount};
use crate::utility::{Args, Utility, options};
use sys::mount::{self, MNT_DETACH, MNT_FORCE};
use sys::{Errno, Status};
use text::bytes;

pub const UMOUNT: Utility = Utility::new("umount", "[OPTION]... DIRECTORY|SOURCE...\n-a [OPTION]...", run)
    .about("Unmount file systems.")
    .options(OPTIONS)
    .leaves_out("-N --namespace");

options! {
    enum Opt {
        All = "-a --all": "all but proc, sysfs, devpts and their like",
        Types = "-t --types=LIST": "with -a, only these types",
        Test = "-O --test-opts=LIST": "with -a, only those with these options",
        AllTargets = "-A --all-targets": "every mount of the same file system",
        Recursive = "-R --recursive": "the mounts below it too",
        Lazy = "-l --lazy": "detach it now, even if it is in use",
        Force = "-f --force": "do not wait for a server",
        ReadOnly = "-r --read-only": "if it is in use, make it read-only",
        Detach = "-d --detach-loop": "free its loop device",
        NoCanonical = "-c --no-canonicalize": "leave paths as they are",
        Fake = "--fake": "do all but unmount",
        Internal = "-i --internal-only": "run no /sbin/umount.TYPE",
        NoMtab = "-n --no-mtab": "tell that helper to write no mtab",
        Quiet = "-q --quiet": "do not say \"not mounted\"",
        Verbose = "-v --verbose": "say what is done",
        Help = "-h": "print this help",
        Version = "-V": "print the version",
    }
}

/// What `-a` takes without `-t`.
const USUAL_TYPES: &[u8] = b"noproc,devfs,devpts,sysfs,rpc_pipefs,nfsd,selinuxfs";

const BUSY: &str = "target is busy";

fn run(context: &mut Context, args: &Args) -> Result<()> {
    match (args.has(Opt::All), args.operands()) {
        _ if args.has(Opt::Help) => context.write_help(),
        _ if args.has(Opt::Version) => context.write_version(),
        (true, []) => unmount_all(context, args),
        (true, _) | (false, []) => Err(misuse!("bad usage")),
        (false, operands) => {
            // As in util-linux, the statuses add up.
            let mut sum = 0u8;
            for operand in operands {
                let result = unmount_operand(context, args, operand);
                sum = sum.saturating_add(context.report(result)?.unwrap_or(Status::FAILURE).0);
            }
            context.set_status(Status(sum));
            Ok(())
        }
    }
}

fn read_mounts(context: &mut Context) -> Result<Vec<Mount>> {
    mount_table::read(context).explain(&|| bytes!("failed to read mtab"))
}

fn unmount_all(context: &mut Context, args: &Args) -> Result<()> {
    for mount in read_mounts(context)?.iter().rev() {
        if mount_table::is_selected(&mount.kind, args.value(Opt::Types).or(Some(USUAL_TYPES)))
            && options::is_selected(&mount.options, args.value(Opt::Test))
        {
            let status = unmount_if_there(context, args, mount)?;
            context.set_status(Status(context.status().0 | status.0));
        }
    }
    Ok(())
}

fn unmount_operand(context: &mut Context, args: &Args, operand: &[u8]) -> Result<Status> {
    let takes_several = args.has(Opt::Recursive) || args.has(Opt::AllTargets);
    let mounts = if takes_several { read_mounts(context)? } else { mount_table::read(context).unwrap_or_default() };
    let named = match find(context, args, &mounts, operand)? {
        Some(mount) if !takes_several => return unmount(context, args, mount),
        None if !takes_several => return unmount(context, args, &Mount { target: operand.into(), ..Mount::default() }),
        Some(mount) => mount,
        None if args.has(Opt::Quiet) => return Ok(Status::FAILURE),
        None if context.stat(operand, Follow::Yes).is_ok() => return Err(failure!(operand, ": not mounted")),
        None => return Err(failure!(operand, ": not found")),
    };
    for mount in selection(args, &mounts, named).iter().rev() {
        let status = unmount_if_there(context, args, mount)?;
        if !status.is_success() {
            return Ok(status);
        }
    }
    Ok(Status::SUCCESS)
}

/// What `-A` and `-R` make of a mount. Each is listed before those below it, which must be unmounted first.
fn selection<'a>(args: &Args, mounts: &'a [Mount], named: &Mount) -> Vec<&'a Mount> {
    let (mut pending, mut listed) = (Vec::new(), Vec::new());
    let add = |pending: &mut Vec<&'a Mount>, is_wanted: &dyn Fn(&Mount) -> bool| {
        mounts.iter().rev().filter(|mount| is_wanted(mount)).for_each(|mount| pending.push(mount));
    };
    add(&mut pending, &|mount| mount.id == named.id || args.has(Opt::AllTargets) && mount.device == named.device);
    while let Some(mount) = pending.pop() {
        listed.push(mount);
        if args.has(Opt::Recursive) {
            // A child that covers its parent hides the others, so it is listed last.
            for covers in [true, false] {
                add(&mut pending, &|child| {
                    child.parent == mount.id && child.id != mount.id && (child.target == mount.target) == covers
                });
            }
        }
    }
    listed
}

/// The latest mount on a directory, or else of a source.
fn find<'a>(context: &mut Context, args: &Args, mounts: &'a [Mount], operand: &[u8]) -> Result<Option<&'a Mount>> {
    let on = |target: &[u8]| mounts.iter().rfind(|mount| *mount.target == *target && !is_covered(mount, mounts));
    // The path is looked at only if it must be, since a server that is gone would make that hang.
    let keeps_paths = args.has(Opt::NoCanonical);
    if let Some(mount) = on(operand).or_else(|| if keeps_paths { None } else { on(&canonical(context, operand)) }) {
        return Ok(Some(mount));
    }
    let source = if keeps_paths { None } else { locate(context, operand) };
    let found = mounts.iter().rfind(|mount| {
        *mount.source == *operand || source.as_ref().is_some_and(|source| is_mount_of(context, mount, source))
    });
    match found.filter(|_| !operand.is_empty()) {
        Some(mount) if is_covered(mount, mounts) => Err(failure!(operand, ": umount failed: Invalid argument.")),
        found => Ok(found),
    }
}

/// The kernel takes only a path, and would unmount what has come on top.
fn is_covered(mount: &Mount, mounts: &[Mount]) -> bool {
    mounts.iter().any(|other| other.parent == mount.id && other.id != mount.id && other.target == mount.target)
}

/// By propagation, a mount may have gone along with an earlier one.
fn unmount_if_there(context: &mut Context, args: &Args, mount: &Mount) -> Result<Status> {
    match mount_table::read(context) {
        Ok(mounts) if mounts.iter().all(|other| other.id != mount.id) => Ok(Status::SUCCESS),
        Ok(mounts) if is_covered(mount, &mounts) && !args.has(Opt::Fake) => refuse(context, mount, BUSY),
        _ => unmount(context, args, mount),
    }
}

fn refuse(context: &mut Context, mount: &Mount, reason: &str) -> Result<Status> {
    context.warn(&bytes!(mount.target, ": ", reason, ".")).map(|()| REFUSED)
}

fn unmount(context: &mut Context, args: &Args, mount: &Mount) -> Result<Status> {
    if !args.has(Opt::Fake) {
        if let Some(helper) = helper(context, args, mount) {
            return helper.run(context);
        }
        if let Err(errno) = call(context, args, mount) {
            let reason = match errno {
                Errno::INVAL if args.has(Opt::Quiet) => return Ok(REFUSED),
                Errno::INVAL => "not mounted",
                Errno::BUSY => BUSY,
                Errno::NOENT => "no mount point specified",
                Errno::PERM => "must be superuser to unmount",
                _ => text::errno::describe(errno),
            };
            return refuse(context, mount, reason);
        }
    }
    if args.has(Opt::Verbose) {
        let names_source = !mount.source.is_empty() && !args.has(Opt::Recursive) && !args.has(Opt::AllTargets);
        let source = if names_source { bytes!(" (", mount.source, ")") } else { Vec::new() };
        context.warn(&bytes!(mount.target, source, " unmounted"))?;
    }
    Ok(Status::SUCCESS)
}

fn helper(context: &Context, args: &Args, mount: &Mount) -> Option<Helper> {
    let mut helper = Helper::find(context, &mount.kind).filter(|_| !args.has(Opt::Internal))?;
    helper.add(&mount.target);
    for (option, letter) in [Opt::NoMtab, Opt::Lazy, Opt::Force, Opt::Verbose, Opt::ReadOnly].into_iter().zip(b"nlfvr")
    {
        if args.has(option) {
            helper.add(&[b'-', *letter]);
        }
    }
    Some(helper)
}

fn call(context: &mut Context, args: &Args, mount: &Mount) -> sys::Result<()> {
    let flag = |option, flag| if args.has(option) { flag } else { 0 };
    match mount::unmount(&mount.target, flag(Opt::Lazy, MNT_DETACH) | flag(Opt::Force, MNT_FORCE)) {
        Err(Errno::BUSY) if args.has(Opt::ReadOnly) => {
            mount::mount(&mount.source, &mount.target, b"", REMOUNT | READ_ONLY, b"")
        }
        Ok(()) if args.has(Opt::Detach) => loop_device::detach(context, &mount.source),
        result => result,
    }
}
