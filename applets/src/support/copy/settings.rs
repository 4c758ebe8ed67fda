//! How to copy: what the options of `cp` say, and what `mv` always needs.

use crate::support::backup::Backups;
use crate::support::walk::Links;

#[derive(Default)]
pub struct Settings {
    pub method: Method,
    pub links: Links,
    pub is_recursive: bool,
    pub stays_on_file_system: bool,
    /// Whether a pipe or a device is read, rather than made anew.
    pub reads_special_files: bool,
    pub omits_contents: bool,
    pub preserve: Preserve,
    pub clone: When,
    pub holes: When,
    pub overwrite: Overwrite,
    pub only_if_newer: bool,
    /// Whether a target that cannot be opened is replaced.
    pub is_forced: bool,
    /// Whether a target is always replaced, rather than written to.
    pub removes_target: bool,
    pub backups: Option<Backups>,
    pub is_verbose: bool,
}

/// What is made of a file that is not a directory.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Method {
    #[default]
    Copy,
    /// A copy whose source is about to be removed.
    Move,
    HardLink,
    SymbolicLink,
}

/// What a copy takes over from its source.
#[derive(Clone, Copy, Default)]
pub struct Preserve {
    pub mode: ModeFrom,
    pub owner: bool,
    pub times: bool,
    pub hard_links: bool,
    pub extended: Option<Need>,
}

/// Where the mode of a copy comes from.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum ModeFrom {
    /// A new file has the permissions of the source less the mask, and an old one keeps its own.
    #[default]
    MaskedSource,
    /// With the special bits and the access control lists.
    Source,
    /// A new file has all that the mask allows.
    Mask,
}

/// What comes of an extended attribute that cannot be copied.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Silent,
    /// A message, unless the file system has no such attributes.
    Wanted,
    Required,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum When {
    Never,
    #[default]
    Auto,
    Always,
}

/// Whether a file that exists is overwritten.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Overwrite {
    #[default]
    Always,
    Never,
    Ask,
    /// Asks only about a file that is write-protected, and only at a terminal.
    AskIfProtected,
}

impl Preserve {
    pub const fn all(extended: Need) -> Self {
        Self { mode: ModeFrom::Source, owner: true, times: true, hard_links: true, extended: Some(extended) }
    }

    /// Whether a new file is to be private at first, and get its mode when it has its owner and attributes.
    pub(super) fn defers_mode(&self) -> bool {
        self.mode == ModeFrom::Source || self.owner || self.extended.is_some()
    }
}
