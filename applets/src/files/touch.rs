//! `touch`

use crate::Environment;
use crate::context::{Caught, Context, Explain, Follow, Result, Timestamp, failure, misuse};
use crate::support::choice::choose;
use crate::support::quoting;
use crate::support::time::{self, Zone, stamp};
use crate::utility::{Args, Utility, options};
use rustix::fs::{AtFlags, CWD, OFlags, Timespec, Timestamps, UTIME_NOW, UTIME_OMIT, futimens, utimensat};
use sys::Errno;
use sys::c_path;
use text::{bytes, number};

pub const TOUCH: Utility = Utility::new("touch", "[OPTION]... FILE...", run)
    .about("Set the times of files to now, and create those that are missing. A FILE of - is standard output.")
    .options(OPTIONS)
    .in_shell();

options! {
    enum Opt {
        Access = "-a": "set only the time of access",
        Modification = "-m": "set only the time of modification",
        Time = "--time=WORD": "set only atime, or only mtime",
        NoCreate = "-c --no-create": "create no file",
        NoDereference = "-h --no-dereference": "touch symbolic links themselves, and create no file",
        Date = "-d --date=DATE": "use this time, as date -d reads it",
        Reference = "-r --reference=FILE": "use the times of this file",
        Stamp = "-t=STAMP": "use the time [[CC]YY]MMDDhhmm[.ss]",
        Force = "-f": "try without asking, as is always so",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (mut sets_access, mut sets_modification) = (false, false);
    for (mut option, value) in args.options() {
        if option == Opt::Time {
            option = choose("--time", value, "atime|access|use mtime|modify", &[Opt::Access, Opt::Modification])?;
        }
        sets_access |= option == Opt::Access;
        sets_modification |= option == Opt::Modification;
    }
    let follow = if args.has(Opt::NoDereference) { Follow::No } else { Follow::Yes };
    let (given, paths) = match obsolete_stamp(context, args)? {
        Some(time) => (Some([time; 2]), &args.operands()[1..]),
        None => (given_times(context, args, follow)?, args.operands()),
    };
    let timespec = |index: usize, is_wanted: bool| match given {
        _ if !is_wanted => Timespec { tv_sec: 0, tv_nsec: UTIME_OMIT },
        Some(times) => times[index].into(),
        None => Timespec { tv_sec: 0, tv_nsec: UTIME_NOW },
    };
    let times = Timestamps {
        last_access: timespec(0, sets_access || !sets_modification),
        last_modification: timespec(1, sets_modification || !sets_access),
    };
    if paths.is_empty() {
        return Err(misuse!("missing file operand"));
    }
    for path in paths {
        let touched = touch(context, path, &times, follow, !args.has(Opt::NoCreate));
        context.report(touched)?;
    }
    Ok(())
}

/// The first operand, if it is `MMDDhhmm[YY]` and the POSIX of 1992 is asked for.
fn obsolete_stamp(context: &mut Context, args: &Args) -> Result<Option<Timestamp>> {
    let [first, _, ..] = args.operands() else { return Ok(None) };
    let version = context.exported(b"_POSIX2_VERSION").and_then(|version| number::parse(&version));
    let is_allowed = version.is_some_and(|version| version < 200_112)
        && args.last_of(&[Opt::Date, Opt::Reference, Opt::Stamp]).is_none()
        && (first.len() == 8 || first.len() == 10 && first[8..] >= b"69"[..]);
    if !is_allowed {
        return Ok(None);
    }
    let zone = Zone::local(context);
    let time = stamp::parse(first, stamp::Year::Trailing, &zone);
    if let Some(modern) = time.and_then(|time| zone.format(b"%Y%m%d%H%M.%S", time, context))
        && context.exported(b"POSIXLY_CORRECT").is_none()
    {
        context.warn(&bytes!("warning: 'touch ", first, "' is obsolete; use 'touch -t ", modern, "'"))?;
    }
    Ok(time)
}

/// The times of access and of modification. `None` is now, which may be set by whoever may write the file.
fn given_times(context: &mut Context, args: &Args, follow: Follow) -> Result<Option<[Timestamp; 2]>> {
    let invalid = |text| failure!("invalid date format ", quoting::value(text));
    if let Some(text) = args.value(Opt::Stamp) {
        let time = stamp::parse(text, stamp::Year::Leading, &Zone::local(context)).ok_or_else(|| invalid(text))?;
        if args.has(Opt::Date) || args.has(Opt::Reference) {
            return Err(misuse!("cannot specify times from more than one source"));
        }
        return Ok(Some([time; 2]));
    }
    let reference = match args.value(Opt::Reference) {
        Some(path) => Some(context.stat(path, follow).when("failed to get attributes of", path)?),
        None => None,
    };
    let reference = reference.map(|stat| [stat.accessed, stat.modified]);
    let Some(text) = args.value(Opt::Date) else { return Ok(reference) };
    let (zone, environment): (_, &dyn Environment) = (Zone::local(context), context);
    let from = |start| time::parse::date(text, start, &zone, environment).ok_or_else(|| invalid(text));
    if let Some([accessed, modified]) = reference {
        return Ok(Some([from(accessed)?, from(modified)?]));
    }
    let now = time::precise_now();
    let time = from(now)?;
    Ok((time != now).then_some([time; 2]))
}

fn touch(context: &mut Context, path: &[u8], times: &Timestamps, follow: Follow, creates: bool) -> Result<()> {
    let flags = if follow == Follow::Yes { AtFlags::empty() } else { AtFlags::SYMLINK_NOFOLLOW };
    let touch_path = || utimensat(CWD, c_path(path), times, flags);
    let touched = if path == b"-" {
        futimens(context.output_descriptor()?, times)
    } else if creates && follow == Follow::Yes {
        match context.open(path, OFlags::WRONLY | OFlags::CREATE | OFlags::NONBLOCK).caught()? {
            Ok(file) => futimens(&file, times).and_then(|()| file.close()),
            // The times of a file that cannot be opened may still be set.
            Err(Errno::ISDIR | Errno::INVAL | Errno::PERM) => touch_path(),
            Err(errno) => return touch_path().map_err(|_| errno).when("cannot touch", path),
        }
    } else {
        touch_path()
    };
    match touched {
        Err(Errno::NOENT | Errno::BADF) if !creates => Ok(()),
        _ => touched.when("setting times of", path),
    }
}
