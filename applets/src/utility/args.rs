//! The table of a utility's options, and the arguments as that table reads them.

use text::Text;

/// Declares the options of a utility, as an enum `Opt` and a [`Table`] `OPTIONS`.
///
/// Each has its spellings, and a line of help:
///
/// | Spellings | Meaning |
/// |---|---|
/// | `-r -R --recursive` | No value |
/// | `-n --lines=COUNT`, `-w=WIDTH` | A value; one on the last spelling is for those before it too |
/// | `-i[=SUFFIX] --in-place[=SUFFIX]` | A value if it is attached, for just the spellings that say so |
/// | `-NUM` | A run of digits, which is the value |
macro_rules! options {
    ($visibility:vis enum Opt { $($name:ident = $spellings:literal: $help:literal,)+ }) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        $visibility enum Opt {
            $($name),+
        }

        impl $crate::utility::Key for Opt {
            const ALL: &'static [Self] = &[$(Self::$name),+];

            #[inline(always)]
            fn index(self) -> u8 {
                self as u8
            }
        }

        $visibility const OPTIONS: $crate::utility::Table =
            $crate::utility::Table { spellings: concat!($($spellings, "\n"),+), help: concat!($($help, "\n"),+) };
    };
}
pub(crate) use options;

/// What [`options!`] makes. Each text has a line for each option, which takes far less room than an array of strings.
#[derive(Clone, Copy)]
pub struct Table {
    pub spellings: &'static str,
    pub help: &'static str,
}

/// The enum that [`options!`] makes.
pub trait Key: Copy + 'static {
    const ALL: &'static [Self];

    /// Its line in the table.
    fn index(self) -> u8;
}

/// The options that a utility was given, in their order, and its operands.
#[derive(Default)]
pub struct Args {
    pub(super) given: Vec<(u8, Option<Text>)>,
    /// A bit for each option that is among them.
    pub(super) present: [u8; 32],
    pub(super) operands: Vec<Text>,
}

impl Args {
    pub(super) fn add(&mut self, index: u8, value: Option<Text>) {
        self.present[usize::from(index / 8)] |= 1 << (index % 8);
        self.given.push((index, value));
    }

    #[inline(always)]
    pub fn has(&self, option: impl Key) -> bool {
        self.present[usize::from(option.index() / 8)] & 1 << (option.index() % 8) != 0
    }

    /// The value that an option had when it was last given.
    #[inline]
    pub fn value(&self, option: impl Key) -> Option<&[u8]> {
        self.last(option.index())?.as_deref()
    }

    /// Which of some rival options was given last.
    pub fn last_of<K: Key + PartialEq>(&self, rivals: &[K]) -> Option<K> {
        self.options().rev().map(|(option, _)| option).find(|option| rivals.contains(option))
    }

    /// Every option in order, with its value, which is empty if it has none.
    pub fn options<K: Key>(&self) -> impl DoubleEndedIterator<Item = (K, &[u8])> {
        self.options_as_given().map(|(option, value)| (option, value.unwrap_or_default()))
    }

    /// Every option in order, for a utility that must tell an empty value from none.
    pub fn options_as_given<K: Key>(&self) -> impl DoubleEndedIterator<Item = (K, Option<&[u8]>)> {
        self.given.iter().map(|(index, value)| (K::ALL[usize::from(*index)], value.as_deref()))
    }

    pub fn operands(&self) -> &[Text] {
        &self.operands
    }

    /// The operands, or `default` if there are none.
    pub fn operands_or(&self, default: &'static str) -> impl Iterator<Item = &[u8]> {
        self.operands.iter().map(|operand| &**operand).chain(self.operands.is_empty().then_some(default.as_bytes()))
    }

    #[inline(never)]
    fn last(&self, index: u8) -> Option<&Option<Text>> {
        self.given.iter().rfind(|given| given.0 == index).map(|given| &given.1)
    }
}
