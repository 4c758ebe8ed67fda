//! `ln`

use crate::context::{Caught, Context, Error, Explain, Follow, Result, failure};
use crate::support::backup::{Backup, Backups};
use crate::support::canonical::{self, Existence};
use crate::support::link::Link;
use crate::support::place::Place;
use crate::support::register::Register;
use crate::support::target::{Target, TargetOptions};
use crate::support::{path, prompt, quoting};
use crate::utility::{Args, Utility, options};
use sys::Errno;
use text::{Text, bytes};

pub const LN: Utility = Utility::new("ln", "[OPTION]... TARGET [NAME]\n[OPTION]... TARGET... DIRECTORY", run)
    .about("Make links to files: hard ones, or with -s symbolic ones.")
    .options(OPTIONS)
    .in_shell()
    .loadable_with(b"hn");

options! {
    enum Opt {
        Symbolic = "-s --symbolic": "make symbolic links",
        Relative = "-r --relative": "with -s, link by the way from the link's directory",
        Force = "-f --force": "replace a file that is in the way",
        Ask = "-i --interactive": "ask before replacing it",
        Backup = "-b --backup[=METHOD]": "rename it first: none, simple, existing or numbered",
        Suffix = "-S --suffix=SUFFIX": "the end of a simple backup's name, in the place of ~",
        LinkIsName = "-n --no-dereference": "do not take a link to a directory for that directory",
        Into = "-t --target-directory=DIRECTORY": "make all the links in this directory",
        IsName = "-T --no-target-directory": "never take the last operand for a directory to make links in",
        Logical = "-L --logical": "make a hard link to the target of a symbolic link",
        Physical = "-P --physical": "make it to the symbolic link, as is the default",
        Directories = "-d -F --directory": "try to make hard links to directories",
        Verbose = "-v --verbose": "name each link",
    }
}

struct Linker<'a> {
    args: &'a Args,
    follow: Follow,
    /// `-f` or `-i`.
    replacing: Option<Opt>,
    backups: Option<Backups>,
    /// The hard links so far, which a later operand must not replace.
    made: Register,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (sources, target) = read_operands(context, args)?;
    let mut linker = Linker {
        args,
        follow: if args.last_of(&[Opt::Logical, Opt::Physical]) == Some(Opt::Logical) {
            Follow::Yes
        } else {
            Follow::No
        },
        replacing: args.last_of(&[Opt::Force, Opt::Ask]),
        backups: Backups::from_options(context, args, Opt::Backup, Opt::Suffix)?,
        made: Register::default(),
    };
    for source in sources {
        let linked = linker.link(context, source, &Place::operand(&target.path_for(source)));
        context.report(linked)?;
    }
    Ok(())
}

fn read_operands<'a>(context: &mut Context, args: &'a Args) -> Result<(&'a [Text], Target<'a>)> {
    let follow = if args.has(Opt::LinkIsName) { Follow::No } else { Follow::Yes };
    let options = TargetOptions { follow, ..TargetOptions::new(args, Opt::Into, Opt::IsName) };
    if let Some(directory) = args.value(Opt::Into)
        && !context.stat(directory, Follow::Yes).when("failed to access", directory)?.is_directory()
    {
        return Err(failure!("target ", quoting::name(directory), " is not a directory"));
    }
    match (args.operands(), args.has(Opt::Into), args.has(Opt::IsName)) {
        ([_, ..], ..) if args.has(Opt::Relative) && !args.has(Opt::Symbolic) => {
            Err(failure!("cannot do --relative without --symbolic"))
        }
        ([_, ..], true, true) => Err(failure!("cannot combine --target-directory and --no-target-directory")),
        (only @ [_], false, false) => Ok((only, Target::Directory(b"."))),
        (operands, ..) => options.apply(context, operands),
    }
}

impl Linker<'_> {
    fn link(&mut self, context: &mut Context, source: &[u8], place: &Place<'_>) -> Result<()> {
        let is_symbolic = self.args.has(Opt::Symbolic);
        let relative = if self.args.has(Opt::Relative) { way_to(context, source, place.path)? } else { None };
        let text = relative.as_deref().unwrap_or(source);
        let link = if is_symbolic { Link::Symbolic(text) } else { Link::Hard(Place::operand(source), self.follow) };
        let (mut made, mut backup) = (link.create(place.directory, place.name), None);
        if made.is_err() && !is_symbolic {
            let stat = context.stat(source, self.follow).when("failed to access", source)?;
            if stat.is_directory() && !self.args.has(Opt::Directories) {
                return Err(failure!(quoting::if_needed(source), ": hard link not allowed for directory"));
            }
        }
        if made == Err(Errno::EXIST) && (self.replacing.is_some() || self.backups.is_some()) {
            self.check_replacement(context, source, place)?;
            if self.replacing == Some(Opt::Ask)
                && !prompt::confirm(context, &bytes!("replace ", quoting::name(place.path)))?
            {
                return Ok(());
            }
            backup = self.backups.as_ref().map(|backups| backups.make(context, place)).transpose()?;
            made = link.place(context, place, true).caught()?.map(drop);
        }
        if let Err(errno) = made {
            context.report_error(failed(&link, place.path, errno))?;
            return backup.map_or(Ok(()), |backup| backup.restore(place));
        }
        if !is_symbolic && self.replacing.is_some() && !self.backups.as_ref().is_some_and(Backups::are_numbered) {
            self.made.insert(place.path, b"");
        }
        if self.args.has(Opt::Verbose) { announce(context, &link, place.path, backup) } else { Ok(()) }
    }

    /// Fails if replacing what is at a place would lose a directory, a link that was just made, or the source.
    fn check_replacement(&self, context: &mut Context, source: &[u8], place: &Place<'_>) -> Result<()> {
        let existing = place.stat(context, Follow::No).when("failed to access", place.path)?;
        let (name, source_name) = (|| quoting::name(place.path), || quoting::name(source));
        if existing.is_directory() {
            return Err(failure!(quoting::if_needed(place.path), ": cannot overwrite directory"));
        }
        if self.made.get(place.path).is_some() {
            return Err(failure!("will not overwrite just-created ", name(), " with ", source_name()));
        }
        let is_symbolic = self.args.has(Opt::Symbolic);
        // A symbolic link to the name of a file that has been backed up loses nothing.
        if if self.backups.is_some() { is_symbolic } else { self.replacing != Some(Opt::Force) } {
            return Ok(());
        }
        let source = Place::operand(source);
        let found = source.look(context, if is_symbolic { Follow::Yes } else { self.follow })?;
        if found.is_some_and(|found| found.is_same_file(&existing))
            && (existing.links == 1 || source.is_same_entry(context, place)?)
        {
            return Err(failure!(source_name(), " and ", name(), " are the same file"));
        }
        Ok(())
    }
}

/// The relative path from the directory of a link to a source, if both can be resolved.
fn way_to(context: &mut Context, source: &[u8], link: &[u8]) -> Result<Option<Vec<u8>>> {
    let mut resolve = |path: &[u8]| canonical::resolve(context, path, Existence::None, Follow::Yes).caught();
    let (source, directory) = (resolve(source)?, resolve(&bytes!(path::split(link).0, "."))?);
    Ok(source.ok().zip(directory.ok()).map(|(source, directory)| canonical::relative(&source, &directory)))
}

fn announce(context: &mut Context, link: &Link<'_>, path: &[u8], backup: Option<Backup>) -> Result<()> {
    let backup = backup.map(|backup| bytes!(quoting::name(&backup.path), " ~ ")).unwrap_or_default();
    context.write_line(&bytes!(backup, quoting::name(path), arrow(link)))
}

fn arrow(link: &Link<'_>) -> Vec<u8> {
    match link {
        Link::Hard(source, _) => bytes!(" => ", quoting::name(source.path)),
        Link::Symbolic(text) => bytes!(" -> ", quoting::name(text)),
    }
}

/// The message names the source only if the fault may lie there.
fn failed(link: &Link<'_>, path: &[u8], errno: Errno) -> Error {
    let (kind, names_source) = match link {
        Link::Symbolic(text) => ("symbolic", text.is_empty() || errno == Errno::NAMETOOLONG),
        Link::Hard(..) => ("hard", !matches!(errno, Errno::EXIST | Errno::NOSPC | Errno::DQUOT | Errno::ROFS)),
    };
    let source = if names_source { arrow(link) } else { Vec::new() };
    failure!("failed to create ", kind, " link ", quoting::name(path), source, ": ", errno)
}
