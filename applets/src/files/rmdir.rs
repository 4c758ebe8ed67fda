//! `rmdir`

use crate::context::{Caught, Context, Explain, Follow, Result, failure, misuse};
use crate::support::place::Place;
use crate::support::walk::{Links, Walk};
use crate::support::{path, quoting};
use crate::utility::{Args, Utility, options};
use rustix::fs::{AtFlags, CWD, FileType, unlinkat};
use sys::Errno;
use sys::c_path;
use text::bytes;

pub const RMDIR: Utility = Utility::new("rmdir", "[OPTION]... DIRECTORY...", run)
    .about("Remove empty directories.")
    .options(OPTIONS)
    .in_shell()
    .loadable();

options! {
    enum Opt {
        Parents = "-p --parents --path": "then remove each directory that the path names before it",
        IgnoreFull = "--ignore-fail-on-non-empty": "pass over a directory that is not empty",
        Verbose = "-v --verbose": "name each directory",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.operands().is_empty() {
        return Err(misuse!("missing operand"));
    }
    for operand in args.operands() {
        let removed = remove(context, args, operand);
        context.report(removed)?;
    }
    Ok(())
}

fn remove(context: &mut Context, args: &Args, operand: &[u8]) -> Result<()> {
    let mut path = operand;
    loop {
        if args.has(Opt::Verbose) {
            context.write_line(&bytes!("rmdir: removing directory, ", quoting::name(path)))?;
        }
        match unlinkat(CWD, c_path(path), AtFlags::REMOVEDIR) {
            Ok(()) => {}
            Err(errno) if args.has(Opt::IgnoreFull) && is_not_empty(context, path, errno)? => return Ok(()),
            Err(Errno::NOTDIR) if path.ends_with(b"/") && may_be_link_to_directory(context, path)? => {
                return Err(failure!("failed to remove ", quoting::name(path), ": Symbolic link not followed"));
            }
            failed @ Err(Errno::NOTDIR) => return failed.when("failed to remove", path),
            failed if path == operand => return failed.when("failed to remove", path),
            failed => return failed.when("failed to remove directory", path),
        }
        path = path::without_final_slashes(path::split(path).0);
        if path.is_empty() || !args.has(Opt::Parents) {
            return Ok(());
        }
    }
}

/// The kernel may name another obstacle first.
fn is_not_empty(context: &mut Context, path: &[u8], errno: Errno) -> Result<bool> {
    Ok(match errno {
        Errno::NOTEMPTY | Errno::EXIST => true,
        Errno::ACCESS | Errno::PERM | Errno::ROFS | Errno::BUSY => {
            Walk::new(path, Links::Never).is_empty_directory(context).caught()? == Ok(false)
        }
        _ => false,
    })
}

fn may_be_link_to_directory(context: &mut Context, path: &[u8]) -> Result<bool> {
    let entry = Place::operand(path::without_final_slashes(path)).look(context, Follow::No)?;
    Ok(entry.is_some_and(|entry| entry.kind == FileType::Symlink)
        && context.stat(path, Follow::Yes).caught()?.err() != Some(Errno::NOTDIR))
}
