//! One variable: its value and its attributes.

use super::{Associative, Indexed};
use crate::name::Name;
use std::rc::Rc;
use text::Text;

const CONVERTED_BUCKETS: u32 = 128;

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub value: Value,
    pub attributes: Attributes,
    /// How many scopes deep it was made; 0 for a global.
    pub(super) scope: u32,
    /// The variable of the same name that this one hides.
    pub(super) outer: Option<Rc<Variable>>,
}

/// Copies of an array share it until one of them changes.
#[derive(Clone, Default)]
pub enum Value {
    /// Declared, and not assigned.
    #[default]
    Unset,
    /// The result of arithmetic, which stays a number until text is needed.
    Integer(i64),
    Scalar(Text),
    Indexed(Rc<Indexed>),
    Associative(Rc<Associative>),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Attributes(u16);

impl Attributes {
    pub const NONE: Self = Self(0);
    pub const INTEGER: Self = Self(1);
    pub const NAMEREF: Self = Self(1 << 1);
    pub const READONLY: Self = Self(1 << 2);
    pub const TRACED: Self = Self(1 << 3);
    pub const EXPORTED: Self = Self(1 << 4);
    pub const CAPITALIZED: Self = Self(1 << 5);
    pub const LOWERCASE: Self = Self(1 << 6);
    pub const UPPERCASE: Self = Self(1 << 7);
    /// An array that was declared, and has not been assigned.
    pub const UNASSIGNED: Self = Self(1 << 8);
    /// The shell works out the value whenever it is read.
    pub const DYNAMIC: Self = Self(1 << 9);
    /// The shell acts when it changes.
    pub const WATCHED: Self = Self(1 << 10);
    /// Assigned for one command, which then asked for it to stay.
    pub const PERSISTENT: Self = Self(1 << 11);
    /// Assignments fail with no message, as for `FUNCNAME`. One that is a command of its own is just ignored.
    pub const UNASSIGNABLE: Self = Self(1 << 12);
    /// Assigned for one command, in which it was then declared local.
    pub const ADOPTED: Self = Self(1 << 13);

    pub const ANY_CASE: Self = Self::CAPITALIZED.with(Self::LOWERCASE).with(Self::UPPERCASE);

    /// The attributes that `declare` has a letter for, in the order that it prints them.
    pub const LETTERS: [(u8, Self); 8] = [
        (b'i', Self::INTEGER),
        (b'n', Self::NAMEREF),
        (b'r', Self::READONLY),
        (b't', Self::TRACED),
        (b'x', Self::EXPORTED),
        (b'c', Self::CAPITALIZED),
        (b'l', Self::LOWERCASE),
        (b'u', Self::UPPERCASE),
    ];

    pub fn letters(self) -> impl Iterator<Item = u8> {
        Self::LETTERS.into_iter().filter(move |entry| self.has(entry.1)).map(|entry| entry.0)
    }

    /// Whether any of `wanted` is here.
    #[inline(always)]
    pub const fn has(self, wanted: Self) -> bool {
        self.0 & wanted.0 != 0
    }

    #[inline(always)]
    pub const fn with(self, more: Self) -> Self {
        Self(self.0 | more.0)
    }

    #[inline(always)]
    pub const fn without(self, less: Self) -> Self {
        Self(self.0 & !less.0)
    }

    #[inline(always)]
    pub const fn only(self, kept: Self) -> Self {
        Self(self.0 & kept.0)
    }
}

impl Value {
    /// What `$name` gives, which for an array is its element 0.
    #[inline]
    pub fn text(&self) -> Option<Text> {
        match self {
            Self::Scalar(text) => Some(text.clone()),
            Self::Integer(number) => Some(Text::from(*number)),
            _ => self.first_element(),
        }
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn into_text(self) -> Text {
        if let Self::Scalar(text) = self { text } else { self.text().unwrap_or_default() }
    }

    fn first_element(&self) -> Option<Text> {
        match self {
            Self::Indexed(array) => array.get(0).cloned(),
            Self::Associative(table) => table.get(b"0").cloned(),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_array(&self) -> bool {
        matches!(self, Self::Indexed(_) | Self::Associative(_))
    }

    /// What `${name[@]}` gives.
    pub fn elements(&self) -> Vec<Text> {
        match self {
            Self::Indexed(array) => array.values(),
            Self::Associative(table) => table.iter().map(|(_, value)| value.clone()).collect(),
            _ => self.text().into_iter().collect(),
        }
    }

    /// What `${!name[@]}` gives.
    pub fn keys(&self) -> Vec<Text> {
        match self {
            Self::Unset => Vec::new(),
            Self::Indexed(array) => array.iter_from(0).map(|(index, _)| index.into()).collect(),
            Self::Associative(table) => table.iter().map(|(key, _)| key.clone()).collect(),
            Self::Integer(_) | Self::Scalar(_) => vec!["0".into()],
        }
    }

    /// What `${#name[@]}` gives.
    pub fn count(&self) -> usize {
        match self {
            Self::Unset => 0,
            Self::Indexed(array) => array.len(),
            Self::Associative(table) => table.len(),
            Self::Integer(_) | Self::Scalar(_) => 1,
        }
    }
}

impl From<Vec<Text>> for Value {
    fn from(elements: Vec<Text>) -> Self {
        Self::Indexed(Rc::new(elements.into()))
    }
}

impl Variable {
    #[inline(always)]
    pub fn is(&self, attribute: Attributes) -> bool {
        self.attributes.has(attribute)
    }

    pub fn add(&mut self, attributes: Attributes) {
        self.attributes = self.attributes.with(attributes);
    }

    pub fn remove(&mut self, attributes: Attributes) {
        self.attributes = self.attributes.without(attributes);
    }

    /// Whether it has been given a value, if only an empty array.
    pub fn is_assigned(&self) -> bool {
        !matches!(self.value, Value::Unset) && !self.is(Attributes::UNASSIGNED)
    }

    /// Makes a scalar the element 0 of an indexed array. An array stays as it is.
    pub fn make_indexed(&mut self) {
        self.make_array(&|scalar| scalar.into_iter().collect::<Vec<_>>().into());
    }

    /// Makes a scalar the element "0" of an associative array. An array stays as it is.
    ///
    /// Bash gives a variable that it converts a smaller table than a new one, which shows in the order of the keys.
    pub fn make_associative(&mut self, existed: bool) {
        let is_converted = existed && (self.is_global() || self.is_assigned());
        self.make_array(&|scalar| {
            let mut table =
                if is_converted { Associative::with_buckets(CONVERTED_BUCKETS) } else { Associative::default() };
            if let Some(text) = scalar {
                *table.entry(b"0") = text;
            }
            Value::Associative(Rc::new(table))
        });
    }

    fn make_array(&mut self, convert: &dyn Fn(Option<Text>) -> Value) {
        if !self.value.is_array() {
            let scalar = self.value.text();
            self.add(if scalar.is_none() { Attributes::UNASSIGNED } else { Attributes::NONE });
            self.remove(Attributes::NAMEREF);
            self.value = convert(scalar);
        }
    }

    /// The letters that `declare -p` and `${name@a}` show.
    pub fn letters(&self) -> Vec<u8> {
        let kind = match self.value {
            Value::Indexed(_) => Some(b'a'),
            Value::Associative(_) => Some(b'A'),
            _ => None,
        };
        kind.into_iter().chain(self.attributes.letters()).collect()
    }
}
