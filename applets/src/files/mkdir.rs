//! `mkdir`

use crate::context::{Caught, Context, Explain, File, Follow, Result, failure, misuse};
use crate::support::mode::{self, Change};
use crate::support::place::{self, Place};
use crate::support::{path, permissions, quoting};
use crate::utility::{Args, Utility, options};
use rustix::fd::AsFd;
use rustix::fs::{CWD, Mode, mkdirat};
use sys::Errno;
use sys::c_path;
use text::bytes;

pub const MKDIR: Utility = Utility::new("mkdir", "[OPTION]... DIRECTORY...", run)
    .about("Make directories.")
    .options(OPTIONS)
    .leaves_out("-Z --context")
    .in_shell()
    .loadable();

options! {
    enum Opt {
        Mode = "-m --mode=MODE": "give them this mode, written as for chmod",
        Parents = "-p --parents": "make missing parents too, and accept a directory that exists",
        Verbose = "-v --verbose": "name each directory that is made",
    }
}

/// The mode that `-m` asks for.
#[derive(Clone, Copy)]
struct Wanted {
    bits: u32,
    /// The bits that the option decides. Another, such as set-group-id, may be inherited.
    decided: u32,
}

struct Maker {
    mode: Option<Wanted>,
    makes_parents: bool,
    is_verbose: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.operands().is_empty() {
        return Err(misuse!("missing operand"));
    }
    let mode = args.value(Opt::Mode).map(|text| Wanted::parse(context, text)).transpose()?;
    let maker = Maker { mode, makes_parents: args.has(Opt::Parents), is_verbose: args.has(Opt::Verbose) };
    for operand in args.operands() {
        let made = maker.make(context, operand);
        context.report(made)?;
    }
    Ok(())
}

impl Wanted {
    fn parse(context: &Context, text: &[u8]) -> Result<Self> {
        let change = Change::parse(text).ok_or_else(|| failure!("invalid mode ", quoting::value(text)))?;
        let (bits, decided) = change.apply_and_trace(mode::PERMISSIONS, true, context.umask());
        Ok(Self { bits, decided })
    }

    fn create(self, context: &mut Context, place: &Place<'_>) -> Result<()> {
        // Others may write only once the special bits are as asked.
        let is_special = self.decided & mode::SET_IDS != 0 || self.bits & mode::STICKY != 0;
        let initial = if is_special { self.bits & !0o022 } else { self.bits };
        permissions::unmasked(&|| mkdirat(place.directory, c_path(place.name), Mode::from_raw_mode(initial)))?;
        let place = Place { name: path::without_final_slashes(place.name), ..*place };
        let actual = place.stat(context, Follow::No)?.mode;
        if (actual ^ self.bits) & self.decided == 0 {
            return Ok(());
        }
        permissions::set_mode(context, &place, self.bits | actual & !self.decided)
            .explain(&|| bytes!("cannot change permissions of ", quoting::value(place.path)))
    }
}

impl Maker {
    fn make(&self, context: &mut Context, path: &[u8]) -> Result<()> {
        let made = match self.make_last(context, &Place::operand(path)).caught()? {
            Err(errno) if self.makes_parents && errno != Errno::EXIST => self.make_all(context, path),
            made => made.map_err(Into::into),
        };
        made.explain(&|| cannot_create(path))
    }

    /// Goes down by descriptor, so that the path may be of any length.
    fn make_all(&self, context: &mut Context, path: &[u8]) -> Result<()> {
        let (parents, mut reached, mut start) = (path::split(path).0, None::<File>, 0);
        // Most often only the last few are missing.
        for slash in memchr::memrchr_iter(b'/', parents).skip(1).take(3) {
            if let Ok(existing) = context.open(&path[..=slash], place::REACH).caught()? {
                (reached, start) = (Some(existing), slash + 1);
                break;
            }
        }
        let first = start;
        for slash in memchr::memchr_iter(b'/', parents).filter(|&slash| slash >= first) {
            if slash == 0 || parents[slash - 1] == b'/' {
                // The slashes at the start belong to the first name.
                start += usize::from(reached.is_some());
                continue;
            }
            let directory = reached.as_ref().map_or(CWD, File::as_fd);
            let parent = Place { directory, name: &path[start..slash], path: &path[..slash] };
            reached = Some(self.reach_parent(context, &parent).explain(&|| cannot_create(parent.path))?);
            start = slash + 1;
        }
        let directory = reached.as_ref().map_or(CWD, File::as_fd);
        self.make_last(context, &Place { directory, name: &path[start..], path })
    }

    fn reach_parent(&self, context: &mut Context, place: &Place<'_>) -> Result<File> {
        match place.open(context, place::REACH, Follow::Yes).caught()? {
            Err(Errno::NOENT) => {}
            opened => return Ok(opened?),
        }
        // Whatever the mask, the owner must be able to make the next directory.
        let create = |mode| mkdirat(place.directory, c_path(place.name), Mode::from_raw_mode(mode));
        let made = match context.umask() {
            umask if umask & 0o300 == 0 => create(mode::PERMISSIONS),
            umask => permissions::unmasked(&|| create(mode::PERMISSIONS & !umask | 0o300)),
        };
        match made {
            Ok(()) => self.announce(context, place).and_then(|()| place.open(context, place::REACH, Follow::No)),
            // Another process may have been quicker.
            Err(errno) => Ok(place.open(context, place::REACH, Follow::Yes).caught()?.map_err(|_| errno)?),
        }
    }

    fn make_last(&self, context: &mut Context, place: &Place<'_>) -> Result<()> {
        let made = match self.mode {
            Some(wanted) => wanted.create(context, place).caught()?,
            None => mkdirat(place.directory, c_path(place.name), Mode::from_raw_mode(mode::PERMISSIONS)),
        };
        match made {
            Ok(()) => self.announce(context, place),
            Err(errno) if errno == Errno::NOENT || !self.makes_parents => Err(errno.into()),
            Err(_) if place.look(context, Follow::Yes)?.is_some_and(|stat| stat.is_directory()) => Ok(()),
            Err(errno) => Err(errno.into()),
        }
    }

    fn announce(&self, context: &mut Context, place: &Place<'_>) -> Result<()> {
        if !self.is_verbose {
            return Ok(());
        }
        context.write_line(&bytes!("mkdir: created directory ", quoting::name(place.path)))
    }
}

fn cannot_create(path: &[u8]) -> Vec<u8> {
    bytes!("cannot create directory ", quoting::value(path))
}
