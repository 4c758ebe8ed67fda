//! `mktemp`

use crate::Environment;
use crate::context::{Caught, Context, Error, Explain, Follow, Result, failure, misuse};
use crate::support::{quoting, target, temporary};
use crate::utility::{Args, Utility, options};
use rustix::fs::{AtFlags, CWD, Mode, OFlags, mkdirat, unlinkat};
use std::ops::Range;
use sys::{Errno, Status, c_path};
use text::{Text, bytes};

pub const MKTEMP: Utility = Utility::new("mktemp", "[OPTION]... [TEMPLATE]", run)
    .about(
        "Make a private file or directory under a new name, and print that name.\n\
         The last run of three or more X in TEMPLATE is made random. The default is --tmpdir tmp.XXXXXXXXXX.",
    )
    .options(OPTIONS)
    .in_shell();

options! {
    enum Opt {
        Directory = "-d --directory": "make a directory",
        DryRun = "-u --dry-run": "only print a name that is free now",
        Quiet = "-q --quiet": "say nothing if it cannot be made",
        Suffix = "--suffix=SUFFIX": "add this to the name",
        Within = "-p=DIR --tmpdir[=DIR]": "take TEMPLATE to be in DIR, or else in $TMPDIR or /tmp",
        OneName = "-t": "take TEMPLATE to be one name in $TMPDIR, or else in the DIR of -p or /tmp",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (template, random) = read_template(context, args)?;
    let (mut name, is_directory, is_dry) = (template.clone(), args.has(Opt::Directory), args.has(Opt::DryRun));
    let created = temporary::create_unique(context, &mut name, random, &mut |context, name| match is_directory {
        _ if is_dry => match context.stat(name, Follow::No).caught()? {
            Err(Errno::NOENT) => Ok(()),
            found => Err(found.err().unwrap_or(Errno::EXIST).into()),
        },
        true => Ok(mkdirat(CWD, c_path(name), Mode::RWXU)?),
        false => context.open_at(CWD, name, OFlags::RDWR | OFlags::CREATE | OFlags::EXCL, 0o600).map(drop),
    });
    if args.has(Opt::Quiet) && created.as_ref().is_err_and(|error| error.errno().is_some()) {
        return Err(Error::exit(Status::FAILURE));
    }
    let kind = if is_directory { "directory" } else { "file" };
    created.explain(&|| bytes!("failed to create ", kind, " via template ", quoting::value(&template)))?;
    let written = context.write_unbuffered(&bytes!(name, "\n")).caught()?;
    // Nobody could remove what nobody has been told of.
    if written.is_err() && !is_dry {
        let _ = unlinkat(CWD, c_path(&name), if is_directory { AtFlags::REMOVEDIR } else { AtFlags::empty() });
    }
    written.explain(&|| bytes!("write error"))
}

/// The whole path, and the part of it that is to be random.
fn read_template(context: &Context, args: &Args) -> Result<(Vec<u8>, Range<usize>)> {
    let given: &[u8] = match args.operands() {
        [] => b"tmp.XXXXXXXXXX",
        [template] => template,
        _ => return Err(misuse!("too many templates")),
    };
    let (stem, suffix) = match args.value(Opt::Suffix) {
        Some(suffix) if given.ends_with(b"X") => (given, suffix),
        Some(_) => return Err(failure!("with --suffix, template ", quoting::value(given), " must end in X")),
        None => given.split_at(memchr::memrchr(b'X', given).map_or(given.len(), |last| last + 1)),
    };
    if suffix.contains(&b'/') {
        return Err(failure!("invalid suffix ", quoting::value(suffix), ", contains directory separator"));
    }
    let (mut template, count) = (bytes!(stem, suffix), stem.iter().rev().take_while(|&&byte| byte == b'X').count());
    if count < 3 {
        return Err(failure!("too few X's in template ", quoting::value(&template)));
    }
    if let Some(directory) = directory(context, args) {
        let invalid = |reason| Err(failure!("invalid template, ", quoting::value(&template), reason));
        if args.has(Opt::OneName) && template.contains(&b'/') {
            return invalid(", contains directory separator");
        }
        if template.starts_with(b"/") {
            return invalid("; with --tmpdir, it may not be absolute");
        }
        template = target::join(&directory, &template);
    }
    let end = template.len() - suffix.len();
    Ok((template, end - count..end))
}

/// The directory that the template is in, if it is not a path by itself.
fn directory(context: &Context, args: &Args) -> Option<Text> {
    let given = args.value(Opt::Within).filter(|path| !path.is_empty()).map(Text::new);
    let usual = || context.exported(b"TMPDIR").filter(|path| !path.is_empty());
    let chosen = match args.has(Opt::OneName) {
        true => usual().or(given),
        false if args.has(Opt::Within) || args.operands().is_empty() => given.or_else(usual),
        false => return None,
    };
    chosen.or_else(|| Some("/tmp".into()))
}
