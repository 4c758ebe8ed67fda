//! `chmod`

use crate::context::{Caught, Context, Error, Explain, Follow, Result, failure, misuse};
use crate::support::changes::{Changer, Outcome, Verbosity};
use crate::support::mode::{self, Change};
use crate::support::walk::{Links, Visit, Walk};
use crate::support::{permissions, quoting};
use crate::utility::{Args, Utility, options};
use rustix::fs::{AtFlags, FileType, Mode, chmodat};
use sys::c_path;
use text::{Text, bytes};

pub const CHMOD: Utility = Utility::new("chmod", "[OPTION]... MODE FILE...\n[OPTION]... --reference=FILE FILE...", run)
    .about("Change the modes of files.\nMODE is octal, or a list such as u+x,go=rX: [ugoa]... then [-+=] with [rwxXst]... or [ugo].")
    .options(OPTIONS)
    .rewrite(gather_modes)
    .in_shell().loadable();

options! {
    enum Opt {
        Recursive = "-R --recursive": "change all that is in directories too, but for symbolic links",
        Reference = "--reference=FILE": "use the mode of this file",
        Changes = "-c --changes": "name each file that is changed",
        Verbose = "-v --verbose": "name every file",
        Silent = "-f --silent --quiet": "do not say why a file cannot be changed",
        SpareRoot = "--preserve-root": "refuse -R on /",
        TakeRoot = "--no-preserve-root": "do not refuse it, as is the default",
    }
}

/// What starts the operand that [`gather_modes`] makes. No argument can hold a NUL.
const GATHERED: &[u8] = b"\0";

/// Joins the modes that look like options, such as `-w`, into one first operand.
fn gather_modes(words: &mut Vec<Text>) {
    let (mut modes, mut has_options) = (Vec::new(), true);
    words.retain(|word| {
        has_options &= word != "--";
        let first = word.strip_prefix(b"-").and_then(|letters| letters.iter().find(|letter| !b"Rcfv".contains(letter)));
        let is_mode = has_options && first.is_some_and(|letter| b"rwxXstugoa,+=01234567".contains(letter));
        modes.extend(is_mode.then(|| word.clone()));
        !is_mode
    });
    if !modes.is_empty() {
        words.insert(0, bytes!(GATHERED, Text::join(&modes, b",")).into());
    }
}

struct Chmod {
    change: Change,
    umask: u32,
    /// With `chmod -w`, it is an error if the mask keeps a bit from being cleared.
    minds_mask: bool,
    changer: Changer,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let gathered = args.operands().first().and_then(|first| first.strip_prefix(GATHERED));
    let (change, files) = match (args.value(Opt::Reference), args.operands()) {
        (Some(_), _) if gathered.is_some() => return Err(misuse!("cannot combine mode and --reference options")),
        (None, [only]) if gathered.is_none() => return Err(misuse!("missing operand after ", quoting::value(only))),
        (_, []) | (None, [_]) => return Err(misuse!("missing operand")),
        (Some(path), files) => {
            (Change::to(context.stat(path, Follow::Yes).when("failed to get attributes of", path)?.mode), files)
        }
        (None, [first, files @ ..]) => {
            let text = gathered.unwrap_or(first);
            (Change::parse(text).ok_or_else(|| misuse!("invalid mode: ", quoting::value(text)))?, files)
        }
    };
    let changer = Changer {
        links: Links::Operands,
        is_recursive: args.has(Opt::Recursive),
        spares_root: args.last_of(&[Opt::SpareRoot, Opt::TakeRoot]) == Some(Opt::SpareRoot),
        is_silent: args.has(Opt::Silent),
        verbosity: Verbosity::of(args, Opt::Changes, Opt::Verbose),
    };
    let chmod = Chmod { change, umask: context.umask(), minds_mask: gathered.is_some(), changer };
    chmod.changer.walk(context, files, &mut |context, walk, visit| chmod.visit(context, walk, visit))
}

impl Chmod {
    fn visit(&self, context: &mut Context, walk: &mut Walk, visit: Visit) -> Result<()> {
        let found = match visit {
            Visit::Leave | Visit::Loop => return Ok(()),
            Visit::Inaccessible(errno) => Err(errno).when("cannot access", walk.path()),
            Visit::Unreadable(errno) => Err(errno).when("cannot read directory", walk.path()),
            _ if walk.kind() != FileType::Symlink => walk.stat(context).when("cannot access", walk.path()),
            _ if walk.depth() == 0 => Err(failure!("cannot operate on dangling symlink ", quoting::name(walk.path()))),
            _ => return self.changer.skip_link(context, walk),
        };
        match found {
            Ok(stat) if stat.kind == FileType::Symlink => self.changer.skip_link(context, walk),
            Ok(stat) => self.set(context, walk, stat.mode & mode::ALL, stat.is_directory()),
            Err(error) => {
                walk.prune();
                self.changer.fail(context, error)?;
                let message = || bytes!(quoting::name(walk.path()), " could not be accessed");
                if self.changer.tells(Outcome::Failed) { context.write_line(&message()) } else { Ok(()) }
            }
        }
    }

    fn set(&self, context: &mut Context, walk: &Walk, old: u32, is_directory: bool) -> Result<()> {
        let (place, new) = (walk.place(), self.change.apply(old, is_directory, self.umask));
        let set = match walk.follow() {
            Follow::Yes => chmodat(place.directory, c_path(place.name), Mode::from_raw_mode(new), AtFlags::empty()),
            Follow::No => permissions::set_mode(context, &place, new).caught()?,
        };
        if let Err(error) = set.when("changing permissions of", place.path) {
            self.changer.fail(context, error)?;
            return self.describe(context, Outcome::Failed, place.path, old, new);
        }
        // The kernel may drop a special bit without a word.
        let actual = match new > mode::PERMISSIONS && self.changer.tells(Outcome::Changed) {
            true => place.look(context, walk.follow())?.map_or(new, |stat| stat.mode & mode::ALL),
            false => new,
        };
        self.describe(context, if actual == old { Outcome::Retained } else { Outcome::Changed }, place.path, old, new)?;
        if self.minds_mask {
            let expected = self.change.apply(old, is_directory, 0);
            if new & !expected != 0 {
                return Err(unexpected(place.path, new, expected));
            }
        }
        Ok(())
    }

    fn describe(&self, context: &mut Context, outcome: Outcome, path: &[u8], old: u32, new: u32) -> Result<()> {
        if !self.changer.tells(outcome) {
            return Ok(());
        }
        let show = |bits| bytes!(mode::octal(bits), " (", mode::letters(bits)[1..], ")");
        let (path, old, new) = (quoting::name(path), show(old), show(new));
        context.write_line(&match outcome {
            Outcome::Changed => bytes!("mode of ", path, " changed from ", old, " to ", new),
            Outcome::Retained => bytes!("mode of ", path, " retained as ", new),
            Outcome::Failed => bytes!("failed to change mode of ", path, " from ", old, " to ", new),
        })
    }
}

fn unexpected(path: &[u8], actual: u32, expected: u32) -> Error {
    let (actual, expected) = (mode::letters(actual), mode::letters(expected));
    failure!(quoting::if_needed(path), ": new permissions are ", actual[1..], ", not ", expected[1..])
}
