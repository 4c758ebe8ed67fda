//! One file of a listing. No more is found out about it than the settings need.

use super::settings::{Format, Indicators, Links, Settings, Time};
use crate::context::{Caught, Context, Explain, Follow, Result, Stat, Timestamp};
use crate::support::canonical::{self, Existence};
use crate::support::file_system;
use crate::support::quoting_style::{self, Style};
use rustix::fd::BorrowedFd;
use rustix::fs::{self, FileType};
use std::borrow::Cow;
use sys::Errno;
use sys::c_path;
use text::{Text, quote, utf8, width};

pub struct Entry {
    pub name: Text,
    pub kind: FileType,
    /// `None` if they are not needed, or could not be had.
    pub details: Option<Box<Details>>,
}

pub struct Details {
    pub stat: Stat,
    /// The one that is shown and sorted by.
    pub time: Option<Timestamp>,
    /// What a symbolic link holds, and the mode of what that leads to.
    pub target: Option<Text>,
    pub target_mode: Option<u32>,
    pub attributes: Attributes,
    /// The canonical path, for a hyperlink.
    pub canonical: Option<Text>,
}

/// What the extended attributes of a file say.
#[derive(Default)]
pub struct Attributes {
    pub has_access_list: bool,
    pub has_capabilities: bool,
    pub label: Option<Text>,
}

/// The directory that an entry is in.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub directory: BorrowedFd<'a>,
    /// `None` for an operand.
    pub path: Option<&'a [u8]>,
}

impl Entry {
    pub fn new(name: &[u8], kind: FileType) -> Self {
        Self { name: Text::new(name), kind, details: None }
    }

    pub fn examine(&mut self, context: &mut Context, place: Place<'_>, settings: &Settings) -> Result<()> {
        context.checkpoint()?;
        let path = || match place.path {
            None | Some(b".") => self.name.to_vec(),
            Some(directory) => sys::file::join(directory, &self.name),
        };
        let (stat, follow) = match self.look_up(context, place, settings.links) {
            Ok(found) => found,
            Err(error) => return Err(error).when("cannot access", &path()),
        };
        let time = match settings.time {
            Time::Modified => Some(stat.modified),
            Time::Accessed => Some(stat.accessed),
            Time::Changed => Some(stat.changed),
            Time::Birth => file_system::birth(place.directory, &self.name, follow),
        };
        let mut details =
            Details { stat, time, target: None, target_mode: None, attributes: Attributes::default(), canonical: None };
        let is_long = settings.format == Format::Long;
        if is_long || settings.shows_labels || settings.colors.as_ref().is_some_and(|colors| colors.mark_capabilities())
        {
            details.attributes = Attributes::of(&path(), follow);
        }
        if settings.has_hyperlinks {
            details.canonical = canonical_path(context, &path())?;
        }
        if stat.kind == FileType::Symlink && (is_long || settings.depends_on_targets()) {
            let target = context.read_link_at(place.directory, &self.name).when("cannot read symbolic link", &path());
            details.target = super::report(context, target, place.path.is_none())?.map(|target| Text::new(&target));
            if settings.indicators >= Indicators::FileType || settings.depends_on_targets() {
                let target = context.stat_at(place.directory, &self.name, Follow::Yes).caught()?;
                details.target_mode = target.ok().map(|target| target.mode);
            }
        }
        (self.kind, self.details) = (stat.kind, Some(Box::new(details)));
        Ok(())
    }

    fn look_up(&self, context: &mut Context, place: Place<'_>, links: Links) -> Result<(Stat, Follow)> {
        let mut stat = |follow| Ok((context.stat_at(place.directory, &self.name, follow)?, follow));
        match (links, place.path) {
            (Links::All, _) | (Links::Operands, None) => stat(Follow::Yes),
            (Links::OperandsToDirectories, None) => match stat(Follow::Yes).caught()? {
                Ok(found) if found.0.is_directory() => Ok(found),
                Ok(_) | Err(Errno::NOENT) => stat(Follow::No),
                Err(errno) => Err(errno.into()),
            },
            _ => stat(Follow::No),
        }
    }

    pub fn stat(&self) -> Option<&Stat> {
        self.details.as_ref().map(|details| &details.stat)
    }

    pub fn target_mode(&self) -> Option<u32> {
        self.details.as_ref()?.target_mode
    }

    pub fn is_directory(&self) -> bool {
        self.kind == FileType::Directory
    }

    pub fn is_dot_or_dot_dot(&self) -> bool {
        matches!(&*self.name, b"." | b"..")
    }
}

impl Attributes {
    fn of(path: &[u8], follow: Follow) -> Self {
        const LABEL: &[u8] = b"security.selinux";
        let mut buffer = [0; 1024];
        let listed = match follow {
            Follow::Yes => fs::listxattr(c_path(path), &mut buffer[..]),
            Follow::No => fs::llistxattr(c_path(path), &mut buffer[..]),
        };
        let has =
            |prefix: &[u8]| buffer[..listed.unwrap_or(0)].split(|&byte| byte == 0).any(|name| name.starts_with(prefix));
        let mut attributes = Self {
            has_access_list: has(b"system.posix_acl_"),
            has_capabilities: has(b"security.capability"),
            label: None,
        };
        if has(LABEL) {
            let read = match follow {
                Follow::Yes => fs::getxattr(c_path(path), LABEL, &mut buffer[..]),
                Follow::No => fs::lgetxattr(c_path(path), LABEL, &mut buffer[..]),
            };
            attributes.label =
                read.ok().and_then(|length| buffer[..length].split(|&byte| byte == 0).next()).map(Text::new);
        }
        attributes
    }
}

pub fn canonical_path(context: &mut Context, path: &[u8]) -> Result<Option<Text>> {
    Ok(canonical::resolve(context, path, Existence::None, Follow::Yes).caught()?.ok().map(|path| Text::new(&path)))
}

/// A name as it is printed.
pub struct Shown<'a> {
    pub text: Cow<'a, [u8]>,
    pub is_quoted: bool,
}

impl Settings {
    /// The name of a file, in which what looks like the mark of a type is quoted.
    pub fn show<'a>(&self, name: &'a [u8]) -> Shown<'a> {
        let special = match self.indicators {
            Indicators::None | Indicators::Slash => " ",
            Indicators::FileType => " *=>@|",
            Indicators::Classify => " =>@|",
        };
        // Only the style without quotes has to mark a space.
        self.show_with(name, &special.as_bytes()[usize::from(self.style != Style::Escape)..])
    }

    pub fn show_with<'a>(&self, name: &'a [u8], special: &[u8]) -> Shown<'a> {
        let quoted = self.style.apply(name, special);
        let mut shown = Shown { is_quoted: quoted.is_some(), text: quoted.map_or(Cow::Borrowed(name), Cow::Owned) };
        if self.hides_controls && quote::has_unprintable(&shown.text) {
            shown.text = quoting_style::masked(&shown.text, b'?').into();
        }
        shown
    }
}

impl Shown<'_> {
    pub fn width(&self) -> usize {
        let is_printable = |byte: &&u8| matches!(byte, b' '..=b'~');
        if utf8::is_enabled() { width::of_text(&self.text) } else { self.text.iter().filter(is_printable).count() }
    }
}
