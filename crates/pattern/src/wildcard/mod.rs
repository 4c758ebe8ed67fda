//! Wildcard patterns.
//!
//! `parse` turns the text of a [`Pattern`] into a flat list of tokens, with `bracket` for `[...]`. No text is an error:
//! what is not a whole bracket or group stands for itself, as in Bash.
//!
//! The shape of the tokens picks the matcher: a comparison, the scans of `plain`, or, for `extglob` groups, the
//! automaton of `extended`. None of them backtracks or recurses. Each measures the shortest, the longest or the whole
//! match from either side of the subject, which gives `${x#p}`, `${x%%p}` and `case`. A [`Search`] finds matches
//! anywhere, for `${x//p/r}`.
//!
//! In UTF-8 a wildcard takes a whole character, unless the subject is not valid UTF-8: Bash then matches byte by byte.

mod bracket;
mod extended;
mod parse;
mod plain;

use super::character::{Character, Fold, Side};
use super::set::Set;
use extended::{Automaton, Lengths};
use std::cell::OnceCell;
use std::ops::Range;
use text::scan::ByteSet;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Options {
    pub extglob: bool,
    pub ignores_case: bool,
    pub utf8: bool,
    /// No wildcard matches `/`.
    pub pathname: bool,
    /// Ranges follow the collation that is loaded when the pattern is compiled and used, so it must not be kept.
    pub collates: bool,
}

/// A compiled wildcard pattern.
pub struct Pattern {
    text: Box<[u8]>,
    options: Options,
    tokens: Vec<Token>,
    /// The bytes of every `Token::Literal`.
    literals: Vec<u8>,
    shape: Shape,
    /// Whether it matters where the subject's characters begin and end.
    decodes: bool,
    /// Bash matches byte by byte when the subject is not valid UTF-8.
    bytewise: OnceCell<Box<Pattern>>,
    /// One for each side to match from.
    automata: [OnceCell<Automaton>; 2],
}

enum Token {
    Literal(Range<usize>),
    One(Test),
    Star,
    Open(Group),
    Bar,
    Close(Group),
}

/// What a single character must be.
enum Test {
    Any,
    /// This lower-case letter, in either case.
    Letter(Character),
    Set(Box<Set>),
}

#[derive(Clone, Copy, PartialEq)]
enum Group {
    ZeroOrOne,
    ZeroOrMore,
    OneOrMore,
    ExactlyOne,
    Not,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// `text`
    Exact,
    /// `text*`
    Prefix,
    /// `*text`
    Suffix,
    /// Anything else without groups.
    Plain,
    /// `+(c)`, where `c` is one wildcard or literal: the usual way to trim and to validate.
    Run,
    Extended,
}

/// Which match is wanted among those that touch one side of the subject.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Shortest,
    Longest,
    Whole,
}

impl Test {
    #[inline(always)]
    fn accepts(&self, character: Character) -> bool {
        match self {
            Self::Any => true,
            Self::Letter(letter) => character.folded(Fold::Lower) == *letter,
            Self::Set(set) => set.contains(character),
        }
    }
}

impl Token {
    fn needs_decoding(&self) -> bool {
        match self {
            Self::One(Test::Set(set)) => set.may_hold_wide(),
            Self::One(Test::Any | Test::Letter(Character::Wide(_))) | Self::Open(Group::Not) => true,
            _ => false,
        }
    }
}

impl Shape {
    fn of(tokens: &[Token], options: Options) -> Self {
        match tokens {
            [] | [Token::Literal(_)] => Self::Exact,
            _ if options.pathname => Self::Extended,
            [Token::Star] | [Token::Literal(_), Token::Star] => Self::Prefix,
            [Token::Star, Token::Literal(_)] => Self::Suffix,
            [Token::Open(Group::OneOrMore), Token::One(_) | Token::Literal(_), Token::Close(_)] => Self::Run,
            _ if tokens.iter().any(|token| matches!(token, Token::Open(_))) => Self::Extended,
            _ => Self::Plain,
        }
    }
}

impl Pattern {
    /// In `text` a backslash quotes the next character, inside brackets too. What is malformed stands for itself.
    pub fn new(text: &[u8], options: Options) -> Self {
        let utf8 = options.utf8 && is_valid_utf8(text);
        let (tokens, literals) = parse::parse(text, Options { utf8, ..options });
        Self {
            text: text.into(),
            options,
            shape: Shape::of(&tokens, options),
            decodes: utf8 && tokens.iter().any(Token::needs_decoding),
            tokens,
            literals,
            bytewise: OnceCell::new(),
            automata: Default::default(),
        }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn options(&self) -> Options {
        self.options
    }

    #[inline]
    pub fn matches(&self, subject: &[u8]) -> bool {
        let length = self.literals.len();
        let compared = match self.shape {
            Shape::Exact => Some(subject),
            Shape::Prefix => subject.get(..length),
            Shape::Suffix => subject.len().checked_sub(length).map(|start| &subject[start..]),
            _ => return self.length(subject, Side::Front, Extent::Whole).is_some(),
        };
        compared.is_some_and(|compared| plain::are_equal(compared, &self.literals))
    }

    /// Matches a file name that starts with a dot, which only a literal dot may match.
    pub fn matches_hidden(&self, name: &[u8]) -> bool {
        match self.tokens.first() {
            Some(Token::Literal(_)) => self.matches(name),
            Some(Token::Open(_)) => extended::matches_hidden(self.suited_to(name), name),
            _ => false,
        }
    }

    /// Where the shortest match at the start of `subject` ends.
    pub fn shortest_prefix(&self, subject: &[u8]) -> Option<usize> {
        self.length(subject, Side::Front, Extent::Shortest)
    }

    pub fn longest_prefix(&self, subject: &[u8]) -> Option<usize> {
        self.length(subject, Side::Front, Extent::Longest)
    }

    /// Where the shortest match at the end of `subject` starts.
    pub fn shortest_suffix(&self, subject: &[u8]) -> Option<usize> {
        Some(subject.len() - self.length(subject, Side::Back, Extent::Shortest)?)
    }

    pub fn longest_suffix(&self, subject: &[u8]) -> Option<usize> {
        Some(subject.len() - self.length(subject, Side::Back, Extent::Longest)?)
    }

    /// The leftmost, longest match at or after `from`. To find many, use [`Self::search`].
    pub fn find(&self, subject: &[u8], from: usize) -> Option<Range<usize>> {
        self.search(subject).find(from)
    }

    /// Prepares to find any number of matches in `subject`.
    pub fn search<'a>(&'a self, subject: &'a [u8]) -> Search<'a> {
        let valid_from = if self.decodes { start_of_valid_utf8(subject) } else { 0 };
        Search { pattern: self, subject, valid_from, starts: Default::default() }
    }

    #[inline]
    fn length(&self, subject: &[u8], side: Side, extent: Extent) -> Option<usize> {
        self.suited_to(subject).measure(subject, side, extent)
    }

    /// How many bytes the match on one side of `subject` takes.
    #[inline]
    fn measure(&self, subject: &[u8], side: Side, extent: Extent) -> Option<usize> {
        match self.shape {
            Shape::Extended => extended::measure(self, subject, side, extent),
            Shape::Run => plain::measure_run(self, subject, side, extent),
            _ => plain::measure(self, subject, side, extent),
        }
    }

    #[inline]
    fn suited_to(&self, subject: &[u8]) -> &Self {
        if self.decodes && !is_valid_utf8(subject) { self.bytewise() } else { self }
    }

    #[cold]
    fn bytewise(&self) -> &Self {
        self.bytewise.get_or_init(|| Box::new(Self::new(&self.text, Options { utf8: false, ..self.options })))
    }
}

/// A pattern and a subject, with what is known about the subject as a whole.
pub struct Search<'a> {
    pattern: &'a Pattern,
    subject: &'a [u8],
    valid_from: usize,
    /// Where matches of an extended pattern start, counted from the end: when decoding, and when not.
    starts: [OnceCell<Lengths>; 2],
}

impl Search<'_> {
    /// The leftmost, longest match at or after `from`.
    pub fn find(&self, from: usize) -> Option<Range<usize>> {
        let rest = self.subject.get(from..)?;
        let is_bytewise = from < self.valid_from;
        let pattern = if is_bytewise { self.pattern.bytewise() } else { self.pattern };
        let skipped = match pattern.shape {
            Shape::Exact => {
                let start = from + plain::distance_to(&pattern.literals, rest, Side::Front)?;
                return Some(start..start + pattern.literals.len());
            }
            Shape::Extended => {
                let starts =
                    self.starts[usize::from(is_bytewise)].get_or_init(|| extended::starts(pattern, self.subject));
                (0..=rest.len()).find(|skipped| starts.contains(rest.len() - skipped))?
            }
            _ => plain::distance_to_match(pattern, rest)?,
        };
        let start = from + skipped;
        Some(start..start + pattern.measure(&rest[skipped..], Side::Front, Extent::Longest)?)
    }
}

#[inline]
fn is_valid_utf8(text: &[u8]) -> bool {
    text.is_ascii() || str::from_utf8(text).is_ok()
}

/// The position after the last stray byte.
fn start_of_valid_utf8(text: &[u8]) -> usize {
    let mut start = 0;
    while let Err(error) = str::from_utf8(&text[start..]) {
        start += error.valid_up_to() + 1;
    }
    start
}

/// Whether a word is subject to pathname expansion.
pub fn has_wildcards(mut text: &[u8], extglob: bool) -> bool {
    let mut in_bracket = false;
    while let Some(byte) = text.split_off_first() {
        match byte {
            b'*' | b'?' => return true,
            b']' if in_bracket => return true,
            b'+' | b'@' | b'!' if extglob && text.starts_with(b"(") => return true,
            b'[' => in_bracket = true,
            b'/' => in_bracket = false,
            b'\\' => _ = text.split_off_first(),
            _ => {}
        }
    }
    false
}

/// Drops the backslashes that quote.
pub fn unquote(mut text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    while let Some(byte) = text.split_off_first() {
        plain.push(*if *byte == b'\\' { text.split_off_first().unwrap_or(byte) } else { byte });
    }
    plain
}

/// Whether the last byte is a backslash with nothing to quote.
pub fn ends_in_lone_backslash(text: &[u8]) -> bool {
    text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// Appends `literal` so that it matches only itself, inside a bracket expression too.
pub fn push_quoted(pattern: &mut Vec<u8>, mut literal: &[u8]) {
    const SPECIAL: ByteSet = ByteSet::of(b"\\*?[]!^-:=.+@(|)");
    // Bash puts a backslash before every quoted character, and a lone one before that takes it.
    if literal.first().is_some_and(|&first| !SPECIAL.contains(first)) && ends_in_lone_backslash(pattern) {
        pattern.push(b'\\');
    }
    while let Some(special) = SPECIAL.find(literal) {
        pattern.extend_from_slice(&literal[..special]);
        pattern.extend_from_slice(&[b'\\', literal[special]]);
        literal = &literal[special + 1..];
    }
    pattern.extend_from_slice(literal);
}
