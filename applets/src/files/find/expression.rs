//! What the arguments of `find` mean, once they are parsed.

use super::printf::Format;
use crate::context::Timestamp;
use crate::support::walk::Links;
use pattern::{Matcher, Pattern};
use rustix::fs::{Access, FileType};
use std::cmp::Ordering;
use std::ops::RangeInclusive;
use text::Text;

pub struct Plan<'a> {
    pub starts: &'a [Text],
    pub settings: Settings<'a>,
    pub expression: Node<'a>,
}

/// What holds for the whole search, wherever it was said.
#[derive(Default)]
pub struct Settings<'a> {
    pub links: Links,
    pub least_depth: usize,
    pub most_depth: Option<usize>,
    /// `-depth`
    pub has_contents_first: bool,
    pub stays_on_device: bool,
    pub ignores_vanished: bool,
    pub list_of_starts: Option<&'a [u8]>,
    /// Whether some test or action reads more of a file than its name and kind.
    pub needs_stat: bool,
    /// The files that actions print to.
    pub outputs: Vec<&'a [u8]>,
    /// The commands that end in `{} +`.
    pub batches: Vec<Exec<'a>>,
}

pub enum Node<'a> {
    And(Vec<Node<'a>>),
    Or(Vec<Node<'a>>),
    /// The `,` operator.
    List(Vec<Node<'a>>),
    Not(Box<Node<'a>>),
    Constant(bool),
    Test(Test<'a>),
    Action(Action<'a>),
}

pub enum Test<'a> {
    Name(Box<Pattern>),
    Path(Box<Pattern>),
    LinkTarget(Box<Pattern>),
    Regex(Box<Matcher>),
    Kind(Kinds),
    /// `-xtype`
    OtherKind(Kinds),
    Empty,
    Access(Access),
    Time(Time, Period),
    /// The time from the last change to the last access.
    Used(Period),
    Stat(StatTest<'a>),
}

pub enum StatTest<'a> {
    Number(Quantity, Ordering, u64),
    /// The bits for a file, and those for a directory, which differ by an `X`.
    Mode(ModeRule, [u32; 2]),
    SameFile {
        device: u64,
        inode: u64,
    },
    NoUser,
    NoGroup,
    FileSystem(&'a [u8]),
}

#[derive(Clone, Copy)]
pub enum Quantity {
    Links,
    Inode,
    User,
    Group,
    /// In units of this many bytes, rounded up.
    Size(u64),
}

#[derive(Clone, Copy, PartialEq)]
pub enum ModeRule {
    Exactly,
    All,
    Any,
}

#[derive(Clone, Copy)]
pub enum Time {
    Accessed,
    Born,
    Changed,
    Modified,
}

/// In nanoseconds.
pub type Period = RangeInclusive<i128>;

pub fn nanoseconds(time: Timestamp) -> i128 {
    i128::from(time.seconds) * 1_000_000_000 + i128::from(time.nanoseconds)
}

/// A set of the kinds of files.
#[derive(Clone, Copy, Default)]
pub struct Kinds(u16);

impl Kinds {
    pub fn insert(&mut self, kind: FileType) {
        self.0 |= Self::bit(kind);
    }

    #[inline]
    pub fn contains(self, kind: FileType) -> bool {
        self.0 & Self::bit(kind) != 0
    }

    #[inline]
    fn bit(kind: FileType) -> u16 {
        1 << (kind.as_raw_mode() >> 12)
    }
}

pub enum Action<'a> {
    Print(Target, Layout),
    Exec(Exec<'a>),
    /// Adds the file to this one of [`Settings::batches`].
    Batch(usize),
    Delete,
    Prune,
    Quit,
}

#[derive(Clone, Copy)]
pub enum Target {
    StandardOutput,
    StandardError,
    /// This one of [`Settings::outputs`].
    File(usize),
}

pub enum Layout {
    Line,
    NulTerminated,
    Listing,
    Format(Format),
}

#[derive(Clone, Copy)]
pub struct Exec<'a> {
    pub words: &'a [Text],
    /// Whether it runs in the directory of the file.
    pub is_local: bool,
    pub asks: bool,
}

/// What evaluating a node takes, from the least up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    /// It needs only what the directory's listing told.
    Nothing,
    SystemCall,
    /// It does something, so it must keep its place.
    Effect,
}

impl Test<'_> {
    pub fn cost(&self) -> Cost {
        match self {
            Self::Name(_) | Self::Path(_) | Self::Regex(_) | Self::Kind(_) => Cost::Nothing,
            _ => Cost::SystemCall,
        }
    }
}
