//! Which files are searched: the operands, the trees below them, and what the options leave out.

use super::search::Search;
use super::{Opt, patterns};
use crate::context::failure;
use crate::context::{Caught, Context, Follow, Input, Result};
use crate::support::choice::choose;
use crate::support::walk::{Links, Visit, Walk};
use crate::utility::Args;
use pattern::{Options, Pattern};
use rustix::fs::{FileType, OFlags};
use text::{Text, bytes, utf8};

#[derive(Clone, Copy, PartialEq)]
enum Directories {
    Read,
    Recurse,
    Skip,
}

/// Which devices, pipes and sockets are read.
#[derive(Clone, Copy, PartialEq)]
enum Devices {
    All,
    Operands,
    None,
}

pub struct Files<'a> {
    directories: Directories,
    devices: Devices,
    links: Links,
    /// Each with whether it includes. The last that matches decides.
    file_globs: Vec<(Pattern, bool)>,
    directory_globs: Vec<(Pattern, bool)>,
    label: &'a [u8],
    /// `None` if that depends on how many files there may be.
    prints_names: Option<bool>,
}

impl<'a> Files<'a> {
    pub fn new(context: &mut Context, args: &'a Args) -> Result<Self> {
        let mut files = Self {
            directories: Directories::Read,
            devices: if args.has(Opt::Dereference) { Devices::All } else { Devices::Operands },
            links: if args.has(Opt::Dereference) { Links::Always } else { Links::Operands },
            file_globs: Vec::new(),
            directory_globs: Vec::new(),
            label: args.value(Opt::Label).unwrap_or(b"(standard input)"),
            prints_names: args.last_of(&[Opt::WithName, Opt::WithoutName]).map(|option| option == Opt::WithName),
        };
        let glob = |text: &[u8]| Pattern::new(text, Options { utf8: utf8::is_enabled(), ..Options::default() });
        for (option, value) in args.options() {
            match option {
                Opt::Recursive | Opt::Dereference => files.directories = Directories::Recurse,
                Opt::Directories => {
                    let meanings = [Directories::Read, Directories::Recurse, Directories::Skip];
                    files.directories = choose("--directories", value, "read recurse skip", &meanings)?;
                }
                Opt::Devices if value == b"read" => files.devices = Devices::All,
                Opt::Devices if value == b"skip" => files.devices = Devices::None,
                Opt::Devices => return Err(failure!("unknown devices method")),
                Opt::Include | Opt::Exclude => files.file_globs.push((glob(value), option == Opt::Include)),
                Opt::ExcludeFrom => {
                    for line in patterns::read(context, value)?.split(|&byte| byte == b'\n') {
                        files.file_globs.push((glob(line.trim_ascii_end()), false));
                    }
                }
                Opt::ExcludeDirectory => {
                    let length = value.iter().rposition(|&byte| byte != b'/').map_or(value.len(), |last| last + 1);
                    files.directory_globs.push((glob(&value[..length]), false));
                }
                _ => {}
            }
        }
        Ok(files)
    }

    pub fn search(&self, context: &mut Context, search: &mut Search, operands: &[Text]) -> Result<()> {
        let prints_name = self.prints_names.unwrap_or(operands.len() > 1);
        match operands {
            [] if self.directories == Directories::Recurse => self.tree(context, search, b".", "./".len()),
            [] => self.operand(context, search, b"-", prints_name),
            _ => operands.iter().try_for_each(|operand| self.operand(context, search, operand, prints_name)),
        }
    }

    fn operand(&self, context: &mut Context, search: &mut Search, path: &[u8], prints_name: bool) -> Result<()> {
        if path == b"-" {
            let input = context.standard_input();
            return search.file(context, input, self.label, prints_name);
        }
        let has_globs = !self.file_globs.is_empty() || !self.directory_globs.is_empty();
        if has_globs || self.directories != Directories::Read || self.devices == Devices::None {
            match context.stat(path, Follow::Yes).caught()?.map(|stat| stat.kind) {
                Ok(FileType::Directory) if self.directories == Directories::Skip => return Ok(()),
                Ok(FileType::Directory) if is_excluded(&self.directory_globs, path) => return Ok(()),
                Ok(FileType::Directory) if self.directories == Directories::Recurse => {
                    return self.tree(context, search, path, 0);
                }
                Ok(FileType::Directory) | Err(_) => {}
                Ok(kind) if kind != FileType::RegularFile && self.devices == Devices::None => return Ok(()),
                Ok(_) if is_excluded(&self.file_globs, path) => return Ok(()),
                Ok(_) => {}
            }
        }
        match context.input(path) {
            Ok(input) => search.file(context, input, path, prints_name),
            Err(error) => search.complain(context, path, error),
        }
    }

    /// Names are printed without their first `hidden` bytes.
    fn tree(&self, context: &mut Context, search: &mut Search, root: &[u8], hidden: usize) -> Result<()> {
        let mut walk = Walk::new(root, self.links);
        while let Some(visit) = walk.next(context)? {
            let name = walk.path().get(hidden..).unwrap_or(root);
            match visit {
                Visit::Enter if walk.depth() > 0 && is_excluded(&self.directory_globs, walk.name()) => walk.prune(),
                Visit::Enter | Visit::Leave => {}
                Visit::Leaf if is_excluded(&self.file_globs, walk.name()) => {}
                Visit::Leaf => self.leaf(context, search, &walk, name)?,
                Visit::Loop if search.settings.hides_errors => {}
                Visit::Loop => context.warn(&bytes!(name, ": warning: recursive directory loop"))?,
                Visit::Unreadable(errno) | Visit::Inaccessible(errno) => {
                    search.complain(context, name, errno.into())?
                }
            }
        }
        Ok(())
    }

    fn leaf(&self, context: &mut Context, search: &mut Search, walk: &Walk, name: &[u8]) -> Result<()> {
        let follows = walk.follow() == Follow::Yes;
        let is_wanted = match walk.kind() {
            FileType::RegularFile => true,
            FileType::Symlink => follows,
            _ => self.devices == Devices::All,
        };
        if !is_wanted {
            return Ok(());
        }
        let mut flags = OFlags::RDONLY;
        flags.set(OFlags::NOFOLLOW, !follows);
        // A pipe that is swapped in must not hold the search up.
        flags.set(OFlags::NONBLOCK, self.devices != Devices::All);
        match context.open_at(walk.parent(), walk.name(), flags, 0) {
            Ok(file) => search.file(context, Input::from(file), name, self.prints_names.unwrap_or(true)),
            Err(error) => search.complain(context, name, error),
        }
    }
}

/// A glob may match the whole path, or all that follows one of its slashes.
fn is_excluded(globs: &[(Pattern, bool)], path: &[u8]) -> bool {
    let matches = |glob: &Pattern| {
        glob.matches(path) || memchr::memchr_iter(b'/', path).any(|slash| glob.matches(&path[slash + 1..]))
    };
    match globs.iter().rfind(|(glob, _)| matches(glob)) {
        Some((_, includes)) => !includes,
        None => globs.first().is_some_and(|(_, includes)| *includes),
    }
}
