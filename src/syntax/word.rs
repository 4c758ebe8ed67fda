//! Words, parsed once into typed parts.

use super::tree::Command;
use crate::arith::Expression;
use crate::name::Name;
use pattern::Pattern;
use std::cell::OnceCell;
use std::rc::Rc;
use text::Text;

#[derive(Debug, Default, PartialEq)]
pub struct Word {
    /// The word as `declare -f` shows it. Parsing this again gives the same parts, except that `$"` is only `"`.
    pub source: Text,
    /// Two literal parts never stand side by side, nor do two quoted ones.
    pub parts: Box<[Part]>,
    pub traits: Traits,
}

/// What the word's own literal parts hold, so that most words can skip most expansions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traits {
    /// A `{`, and later a `}`.
    pub has_braces: bool,
    /// A `~`, anywhere.
    pub has_tilde: bool,
    /// A `*`, a `?`, a `(`, or a `[` that is not the whole word.
    pub has_wildcards: bool,
    /// It starts with `name=`, `name+=`, `name[...]=` or `name[...]+=`.
    pub is_assignment: bool,
    pub fields: Fields,
}

/// What is known of the fields that a word makes, before it is expanded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Fields {
    /// One, which is the text of its one part.
    Constant,
    /// One, since every expansion is quoted and is of no list.
    One,
    #[default]
    Unknown,
}

#[derive(Debug, PartialEq)]
pub enum Part {
    /// Unquoted text.
    Literal(Text),
    /// Text whose quotes are already removed: `'...'`, `$'...'`, `\c`, or `"..."` with no expansion. It may be empty.
    Quoted(Text),
    /// `"..."` with at least one expansion. Its text is in `Quoted` parts.
    DoubleQuoted(Box<[Part]>),
    /// `$"..."`: the source between the quotes, and the parts to use if it has no translation.
    Translated(Box<(Text, Box<[Part]>)>),
    /// `$name`, `$1`, `$@`, and `${name}` with no subscript or operator.
    Parameter(Parameter, Braces),
    /// Any other `${...}`.
    Expansion(Box<Expansion>),
    /// A malformed `${...}`, with its source. It is an error only when it is expanded.
    BadSubstitution(Box<Text>),
    Command(Box<Substitution>),
    /// A command that is parsed only when it runs: in backquotes, less their escapes, or in a `$((` of no arithmetic.
    Backquoted(Box<Text>),
    /// `<(...)`
    ProcessOutput(Box<Substitution>),
    /// `>(...)`
    ProcessInput(Box<Substitution>),
    /// `$((...))` or `$[...]`
    Arithmetic(Box<Arithmetic>),
    /// The `(...)` that follows `name=` in an argument of `declare` and its like.
    Array(Rc<ArrayLiteral>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Braces {
    Absent,
    Present,
}

/// The commands in `$(...)`, `${ ...; }` or a process substitution.
#[derive(Debug, PartialEq)]
pub struct Substitution {
    /// `None` if there are none.
    pub command: Option<Command>,
}

impl Substitution {
    /// Whether it is `${ commands; }` or `${| commands; }`.
    pub(crate) fn is_braced(&self) -> bool {
        self.command.as_ref().is_some_and(|command| command.braced.is_some())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    Variable(Name),
    /// `$0` is number 0. A number too large saturates.
    Positional(u32),
    /// One of `@ * # ? - $ !`. `$_` is a variable.
    Special(u8),
}

#[derive(Debug, PartialEq)]
pub struct Expansion {
    pub parameter: Parameter,
    pub subscript: Option<Subscript>,
    /// `${!name...}`, other than the operators `Keys` and `Names`.
    pub is_indirect: bool,
    pub operator: Operator,
}

#[derive(Debug, PartialEq)]
pub enum Subscript {
    /// `[@]` or `[*]`
    All(Spread),
    One(Box<Index>),
}

/// How the members of a list come out between double quotes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    /// `@`
    Separate,
    /// `*`
    Joined,
}

/// One subscript. What it means depends on the kind of array, so the interpreter parses it when it knows.
#[derive(Debug, Default, PartialEq)]
pub struct Index {
    /// What stands between the brackets.
    pub source: Text,
    pub as_key: Memo<Word>,
    pub as_number: Memo<Arithmetic>,
}

#[derive(Debug, PartialEq)]
pub enum Operator {
    None,
    /// `${#name}`
    Length,
    /// `${!name[@]}`
    Keys,
    /// `${!prefix@}`
    Names(Spread),
    /// `-`, `=`, `?` or `+`. Between double quotes the word's text is in `Quoted` parts.
    Test(Test, Missing, Word),
    /// `#` or `##`
    RemovePrefix(Extent, PatternWord),
    /// `%` or `%%`
    RemoveSuffix(Extent, PatternWord),
    /// `/` or `//`. A leading `#` or `%` stays in the pattern, since an expansion can supply it too.
    Replace(Reach, PatternWord, Word),
    /// `:offset` or `:offset:length`
    Substring(Box<Arithmetic>, Option<Box<Arithmetic>>),
    /// `^`, `,` or `~`, single or doubled.
    ChangeCase(LetterCase, Reach, PatternWord),
    /// `@`, with what follows it; anything but one known letter is an error when it is applied to a value.
    Transform(Text),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    UseDefault,
    AssignDefault,
    Fail,
    UseAlternative,
}

/// What a test counts as a missing value: a colon adds the empty string.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Missing {
    Unset,
    UnsetOrEmpty,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    Shortest,
    Longest,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    First,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LetterCase {
    Upper,
    Lower,
    Toggle,
}

/// A word that is matched against. Double quotes around a whole `${...}` do not quote its pattern or replacement.
#[derive(Debug, Default, PartialEq)]
pub struct PatternWord {
    pub word: Word,
    /// Kept by the interpreter if the word is constant.
    pub compiled: Memo<Option<Rc<Pattern>>>,
}

impl From<Word> for PatternWord {
    fn from(word: Word) -> Self {
        Self { word, compiled: Memo::default() }
    }
}

/// An arithmetic expression, which is expanded as if between double quotes and then evaluated.
#[derive(Debug, Default, PartialEq)]
pub struct Arithmetic {
    /// Unquoted text is in `Literal` parts, single quotes included; text between double quotes is not.
    pub word: Word,
    /// Kept by the interpreter if the expansions can only be operands.
    pub compiled: Memo<Option<Expression>>,
}

impl From<Word> for Arithmetic {
    fn from(word: Word) -> Self {
        Self { word, compiled: Memo::default() }
    }
}

#[derive(Debug, PartialEq)]
pub struct Assignment {
    pub name: Name,
    /// `[@]` and `[*]` are indices here.
    pub index: Option<Box<Index>>,
    pub appends: bool,
    pub value: AssignedValue,
}

#[derive(Debug, PartialEq)]
pub enum AssignedValue {
    Scalar(Word),
    Array(Rc<ArrayLiteral>),
}

/// `(one [2]=two)`
#[derive(Debug, Default, PartialEq)]
pub struct ArrayLiteral {
    pub items: Box<[ArrayItem]>,
}

#[derive(Debug, PartialEq)]
pub struct ArrayItem {
    /// The whole item, with any `[key]=`.
    pub word: Word,
    pub keyed: Option<Box<KeyedItem>>,
}

/// `[key]=value` or `[key]+=value`
#[derive(Debug, PartialEq)]
pub struct KeyedItem {
    pub index: Index,
    pub appends: bool,
    pub value: Word,
}

/// Something that the interpreter works out from a node on first use. It is no part of the node's value.
pub struct Memo<T>(OnceCell<T>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<T> std::ops::Deref for Memo<T> {
    type Target = OnceCell<T>;

    #[inline(always)]
    fn deref(&self) -> &OnceCell<T> {
        &self.0
    }
}

impl<T> PartialEq for Memo<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> std::fmt::Debug for Memo<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("_")
    }
}
