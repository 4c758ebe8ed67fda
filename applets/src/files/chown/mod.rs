//! `chown` and `chgrp`
//!
//! A directory is changed after its contents, so that its new owner cannot rearrange them meanwhile.

mod owner;

use crate::context::{Caught, Context, Explain, Follow, Result, Stat, failure, misuse};
use crate::support::changes::{Changer, Outcome, Verbosity};
use crate::support::quoting;
use crate::support::users::Names;
use crate::support::walk::{Links, Visit, Walk};
use crate::utility::{Args, Utility, options};
use owner::{Id, Owner};
use rustix::fs::{AtFlags, FileType, Gid, OFlags, Uid, chownat};
use sys::c_path;
use text::{Text, append, bytes};

pub const CHOWN: Utility =
    Utility::new("chown", "[OPTION]... [USER][:[GROUP]] FILE...\n[OPTION]... --reference=FILE FILE...", run_chown)
        .about("Change the owners and groups of files.\nUSER: stands for the user and the user's own group.")
        .options(OPTIONS)
        .in_shell();

pub const CHGRP: Utility =
    Utility::new("chgrp", "[OPTION]... GROUP FILE...\n[OPTION]... --reference=FILE FILE...", run_chgrp)
        .about("Change the groups of files.")
        .options(OPTIONS)
        .in_shell();

options! {
    enum Opt {
        Recursive = "-R --recursive": "change all that is in directories too",
        FollowNone = "-P": "with -R, follow no symbolic link, as is the default",
        FollowOperands = "-H": "with -R, follow the links that are operands",
        FollowAll = "-L": "with -R, follow every link",
        Links = "-h --no-dereference": "change a symbolic link, and not its target",
        Targets = "--dereference": "change the target, as is the default without -R",
        From = "--from=USER:GROUP": "change only the files that have this owner or group",
        Reference = "--reference=FILE": "use those of this file",
        Changes = "-c --changes": "name each file that is changed",
        Verbose = "-v --verbose": "name every file",
        Silent = "-f --silent --quiet": "do not say why a file cannot be changed",
        SpareRoot = "--preserve-root": "refuse -R on /",
        TakeRoot = "--no-preserve-root": "do not refuse it, as is the default",
    }
}

/// What is changed, by the name of the utility.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Both,
    Group,
}

struct Chown<'a> {
    new: Owner,
    required: Option<Owner>,
    /// What the options say of changing the target of a link. Else that goes by whether the walk follows it.
    follow: Option<Follow>,
    scope: Scope,
    changer: &'a Changer,
    names: Names,
}

fn run_chown(context: &mut Context, args: &Args) -> Result<()> {
    run(context, args, Scope::Both)
}

fn run_chgrp(context: &mut Context, args: &Args) -> Result<()> {
    run(context, args, Scope::Group)
}

fn run(context: &mut Context, args: &Args, scope: Scope) -> Result<()> {
    let required = args.value(Opt::From).map(|spec| Owner::parse(context, spec)).transpose()?;
    let (is_recursive, mut names) = (args.has(Opt::Recursive), Names::default());
    let follow = args.last_of(&[Opt::Links, Opt::Targets]);
    let follow = follow.map(|last| if last == Opt::Targets { Follow::Yes } else { Follow::No });
    let links = match args.last_of(&[Opt::FollowNone, Opt::FollowOperands, Opt::FollowAll]) {
        _ if !is_recursive => Links::Never,
        Some(Opt::FollowAll) => Links::Always,
        Some(Opt::FollowOperands) => Links::Operands,
        _ if follow == Some(Follow::Yes) => return Err(failure!("-R --dereference requires either -H or -L")),
        _ => Links::Never,
    };
    let (new, files) = match (args.value(Opt::Reference), args.operands()) {
        (_, []) => return Err(misuse!("missing operand")),
        (None, [only]) => return Err(misuse!("missing operand after ", quoting::value(only))),
        (None, [spec, files @ ..]) if scope == Scope::Group => (Owner::parse_group(spec)?, files),
        (None, [spec, files @ ..]) => (Owner::parse(context, spec)?, files),
        (Some(path), files) => {
            let stat = context.stat(path, Follow::Yes).when("failed to get attributes of", path)?;
            let Owner { user, group } = Owner::of(&stat, &mut names);
            (Owner { user: user.filter(|_| scope == Scope::Both), group }, files)
        }
    };
    let changer = &Changer {
        links,
        is_recursive,
        spares_root: args.last_of(&[Opt::SpareRoot, Opt::TakeRoot]) == Some(Opt::SpareRoot),
        is_silent: args.has(Opt::Silent),
        verbosity: Verbosity::of(args, Opt::Changes, Opt::Verbose),
    };
    let follow = follow.or((!is_recursive).then_some(Follow::Yes));
    let mut chown = Chown { new, required, follow, scope, changer, names };
    changer.walk(context, files, &mut |context, walk, visit| chown.visit(context, walk, visit))
}

impl Chown<'_> {
    fn visit(&mut self, context: &mut Context, walk: &mut Walk, visit: Visit) -> Result<()> {
        let mut old = None;
        let changed = match visit {
            Visit::Enter => return Ok(()),
            Visit::Inaccessible(errno) => Err(errno).when("cannot access", walk.path()),
            Visit::Unreadable(errno) => Err(errno).when("cannot read directory", walk.path()),
            Visit::Leaf | Visit::Leave | Visit::Loop => self.change(context, walk, &mut old),
        };
        let outcome = changed.or_else(|error| self.changer.fail(context, error).map(|()| Outcome::Failed))?;
        if !self.changer.tells(outcome) {
            return Ok(());
        }
        let old = old.map(|stat| Owner::of(&stat, &mut self.names));
        context.write_line(&self.describe(outcome, walk.path(), old))
    }

    /// Leaves in `old` what the file was like, if that is to be told.
    fn change(&self, context: &mut Context, walk: &mut Walk, old: &mut Option<Stat>) -> Result<Outcome> {
        let follow = self.follow.unwrap_or(walk.follow());
        if self.changer.verbosity != Verbosity::None {
            *old = Some(walk.stat(context).when("cannot access", walk.path())?);
        }
        let place = walk.place();
        if follow == Follow::Yes && walk.kind() == FileType::Symlink {
            *old = Some(place.stat(context, follow).when("cannot dereference", place.path)?);
        }
        let user = self.new.user.as_ref().map(|user| Uid::from_raw(user.number));
        let group = self.new.group.as_ref().map(|group| Gid::from_raw(group.number));
        let changed = match &self.required {
            None if follow == Follow::Yes => {
                chownat(place.directory, c_path(place.name), user, group, AtFlags::empty())
            }
            None => chownat(place.directory, c_path(place.name), user, group, AtFlags::SYMLINK_NOFOLLOW),
            // The file that is changed must be the one that was checked.
            Some(required) => match place.open(context, OFlags::PATH, follow).caught()? {
                Ok(file) if !required.owns(&file.stat()?) => return Ok(Outcome::Retained),
                file => file.and_then(|file| chownat(&file, c"", user, group, AtFlags::EMPTY_PATH)),
            },
        };
        changed.when(if user.is_some() { "changing ownership of" } else { "changing group of" }, place.path)?;
        Ok(if old.is_some_and(|old| self.new.owns(&old)) { Outcome::Retained } else { Outcome::Changed })
    }

    fn describe(&self, outcome: Outcome, path: &[u8], old: Option<Owner>) -> Vec<u8> {
        let label = |id: &Option<Id>| id.as_ref().map(Id::label);
        let (mut user, group) = (label(&self.new.user), label(&self.new.group));
        // Beside a group that is named, GNU's chown shows a user that is not as an empty one.
        let is_named = |id: &Option<Id>| id.as_ref().is_some_and(|id| id.name.is_some());
        if self.scope == Scope::Both && is_named(&self.new.group) && !is_named(&self.new.user) {
            user = Some(Text::default());
        }
        let old = old.and_then(|old| join(user.as_ref().and(label(&old.user)), group.as_ref().and(label(&old.group))));
        let subject =
            bytes!(if user.is_none() && group.is_some() { "group of " } else { "ownership of " }, quoting::name(path));
        let (mut message, lead, new) = match outcome {
            Outcome::Changed => (bytes!("changed ", subject), " from ", join(user, group)),
            Outcome::Failed => (bytes!("failed to change ", subject), " from ", join(user, group)),
            Outcome::Retained => (bytes!(subject, " retained"), " as ", None),
        };
        for (lead, owner) in [(lead, old), (" to ", new)] {
            if let Some(owner) = owner {
                append!(&mut message, lead, owner);
            }
        }
        message
    }
}

fn join(user: Option<Text>, group: Option<Text>) -> Option<Text> {
    match (user, group) {
        (Some(user), Some(group)) => Some(Text::join(&[user, group], b":")),
        (user, group) => user.or(group),
    }
}
