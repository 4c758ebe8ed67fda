//! `realpath`

use crate::context::{Caught, Context, Explain, Follow, Result, misuse};
use crate::support::canonical::{self, Existence};
use crate::utility::{Args, Utility, options};
use sys::{Errno, Status};
use text::append;

pub const REALPATH: Utility = Utility::new("realpath", "[OPTION]... FILE...", run)
    .about("Print canonical paths. Only the last part of each may be missing.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        Existing = "-e --canonicalize-existing": "no part may be missing",
        Missing = "-m --canonicalize-missing": "any part may be missing",
        Logical = "-L --logical": "resolve .. before symbolic links",
        Physical = "-P --physical": "resolve symbolic links as they come, as is the default",
        Strip = "-s --strip --no-symlinks": "leave symbolic links be",
        Quiet = "-q --quiet": "do not report what cannot be resolved",
        RelativeTo = "--relative-to=DIR": "print the way from DIR",
        RelativeBase = "--relative-base=DIR": "print relative paths only below DIR",
        Zero = "-z --zero": "end each path with NUL",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.operands().is_empty() {
        return Err(misuse!("missing operand"));
    }
    let to = directory(context, args, Opt::RelativeTo)?;
    let base = directory(context, args, Opt::RelativeBase)?;
    let is_below_base = |path: &[u8]| base.as_ref().is_none_or(|base| canonical::is_within(path, base));
    let start = to.as_ref().or(base.as_ref()).filter(|start| is_below_base(start));
    let end = if args.has(Opt::Zero) { b'\0' } else { b'\n' };
    for operand in args.operands() {
        match resolve(context, args, operand).caught()? {
            Ok(path) => {
                let way = start.filter(|_| is_below_base(&path)).map(|start| canonical::relative(&path, start));
                append!(context.buffer(), way.unwrap_or(path), end);
            }
            Err(_) if args.has(Opt::Quiet) => context.set_status(Status::FAILURE),
            Err(errno) => _ = context.report::<()>(Err(errno).about(operand))?,
        }
        context.spill()?;
    }
    Ok(())
}

/// The canonical path of the directory that an option names.
fn directory(context: &mut Context, args: &Args, option: Opt) -> Result<Option<Vec<u8>>> {
    let Some(given) = args.value(option) else { return Ok(None) };
    let path = resolve(context, args, given).about(given)?;
    if existence(args) == Existence::All && !context.stat(&path, Follow::Yes).about(given)?.is_directory() {
        return Err(Errno::NOTDIR).about(given);
    }
    Ok(Some(path))
}

fn resolve(context: &mut Context, args: &Args, path: &[u8]) -> Result<Vec<u8>> {
    let mut resolve = |path: &[u8], follow| canonical::resolve(context, path, existence(args), follow);
    match args.last_of(&[Opt::Logical, Opt::Physical, Opt::Strip]) {
        Some(Opt::Logical) => resolve(path, Follow::No).and_then(|path| resolve(&path, Follow::Yes)),
        Some(Opt::Strip) => resolve(path, Follow::No),
        _ => resolve(path, Follow::Yes),
    }
}

fn existence(args: &Args) -> Existence {
    match args.last_of(&[Opt::Existing, Opt::Missing]) {
        Some(Opt::Existing) => Existence::All,
        Some(_) => Existence::None,
        None => Existence::AllButLast,
    }
}
