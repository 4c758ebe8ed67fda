//! Where the pieces of a word go as they are expanded.
//!
//! Each piece arrives with its quoting, and is split or escaped on arrival, so text never carries markers.

use super::Ifs;
use super::tilde::Tildes;
use std::ops::Range;
use text::Text;
use text::scan::{ByteSet, ByteTable};

/// Unquoted text before the first of these is literal in a pattern too.
pub static MAY_START_WILDCARD: ByteTable = ByteTable::of(b"*?[(\\@+!");
/// What a second expansion of a subscript would take for syntax.
const SPECIAL_IN_SUBSCRIPT: ByteSet = ByteSet::of(b"[]$`~\\'\"");

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Fields,
    Text,
    Pattern,
    /// A pattern of `case`, which ends with the first member of a quoted list.
    CasePattern,
    TracedPattern,
    Regex,
    /// The right side of `${name/pattern/replacement}`, where `&` stands for the match.
    Replacement,
    /// The subscript of an array inside arithmetic, which is expanded again when it is evaluated.
    Subscript,
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Start,
    /// Nothing but white space has come.
    AfterLeadingSpace,
    BetweenFields,
    /// White space has just ended a field, so another delimiter would not make an empty one.
    AfterSpace,
    InField,
}

/// The number of a field, and the pattern that it also is.
pub type Wildcards = Vec<(usize, Vec<u8>)>;

pub struct Sink {
    pub purpose: Purpose,
    /// The rule of the word that is being expanded, which the words nested in it follow.
    pub tildes: Tildes,
    current: Text,
    position: Position,
    /// The unquoted stretches of `current`, from the first that may hold a wildcard.
    unquoted: Vec<Range<usize>>,
    fields: Vec<Text>,
    patterns: Wildcards,
    /// The number of the empty field that a delimiter made after leading white space.
    leading_gap: Option<usize>,
    /// Whether the word has a list that makes Bash drop that field, as if the white space had ended one.
    pub drops_leading_gap: bool,
    /// Whether a `"$@"` with no members has been met, which cancels the field that its quotes would make.
    pub met_empty_list: bool,
    /// Whether an unquoted list has been met while `IFS` was empty. Nothing after it is split, even if `IFS` is assigned.
    pub has_stopped_splitting: bool,
    pub is_here_document: bool,
}

impl Sink {
    #[inline]
    pub fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            tildes: Tildes::Leading,
            current: Text::EMPTY,
            position: Position::Start,
            unquoted: Vec::new(),
            fields: Vec::new(),
            patterns: Vec::new(),
            leading_gap: None,
            drops_leading_gap: false,
            met_empty_list: false,
            has_stopped_splitting: false,
            is_here_document: false,
        }
    }

    /// One that adds to `fields`.
    #[inline]
    pub fn for_fields(fields: Vec<Text>) -> Self {
        Self { fields, ..Self::new(Purpose::Fields) }
    }

    /// The first field, of a sink that is not for fields.
    #[inline]
    pub fn into_text(self) -> Text {
        self.fields.into_iter().next().unwrap_or(self.current)
    }

    #[inline]
    pub fn into_fields(mut self) -> (Vec<Text>, Wildcards) {
        self.end_field();
        if let Some(gap) = self.leading_gap.filter(|_| self.drops_leading_gap) {
            self.fields.remove(gap);
            self.patterns.iter_mut().for_each(|(number, _)| *number -= 1);
        }
        (self.fields, self.patterns)
    }

    /// Makes a field even if nothing is put in it, as quotes do.
    #[inline]
    pub fn open_field(&mut self) {
        self.position = Position::InField;
    }

    /// Text that is neither split nor special.
    #[inline]
    pub fn quoted(&mut self, text: Text) {
        match self.purpose {
            _ if text.is_empty() => {}
            Purpose::Fields | Purpose::Text => self.append(text),
            _ => self.append_escaped(&text),
        }
    }

    #[inline]
    fn append(&mut self, text: Text) {
        if self.current.is_empty() {
            self.current = text;
        } else {
            self.current.push(&text);
        }
        self.open_field();
    }

    fn append_escaped(&mut self, text: &[u8]) {
        let mut escaped = Vec::new();
        match self.purpose {
            Purpose::Pattern | Purpose::CasePattern => {
                escaped = std::mem::take(&mut self.current).to_vec();
                pattern::push_quoted(&mut escaped, text);
            }
            Purpose::TracedPattern => {
                text::utf8::characters(text).for_each(|character| text::append!(&mut escaped, "\\", character));
            }
            Purpose::Regex => {
                escaped = std::mem::take(&mut self.current).to_vec();
                pattern::push_quoted_regex(&mut escaped, text);
            }
            Purpose::Replacement => push_escaped(&mut escaped, text, &const { ByteSet::of(b"&\\") }),
            _ => push_escaped(&mut escaped, text, &SPECIAL_IN_SUBSCRIPT),
        }
        self.append(escaped.into());
    }

    /// Unquoted text that is not split, and whose wildcards count.
    pub fn literal(&mut self, text: Text) {
        if text.is_empty() {
            return;
        }
        if self.purpose == Purpose::Fields
            && (!self.unquoted.is_empty() || MAY_START_WILDCARD.distance(&text) < text.len())
        {
            self.unquoted.push(self.current.len()..self.current.len() + text.len());
        }
        self.append(text);
    }

    /// Unquoted text that is split into fields.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn split(&mut self, text: Text, ifs: &Ifs) {
        let mut rest: &[u8] = &text;
        while let Some(delimiter) = ifs.find(rest) {
            self.literal(rest[..delimiter.start].into());
            rest = &rest[delimiter.end..];
            match (self.position, delimiter.is_space) {
                (Position::Start, true) => self.position = Position::AfterLeadingSpace,
                (Position::InField, true) => {
                    self.end_field();
                    self.position = Position::AfterSpace;
                }
                (_, true) => {}
                (Position::AfterSpace, false) => self.position = Position::BetweenFields,
                (position, false) => {
                    if position == Position::AfterLeadingSpace {
                        self.leading_gap = Some(self.fields.len());
                    }
                    self.open_field();
                    self.end_field();
                }
            }
        }
        let last = if rest.len() == text.len() { text } else { rest.into() };
        self.literal(last);
    }

    /// Ends the field, if one is open.
    pub fn end_field(&mut self) {
        if std::mem::replace(&mut self.position, Position::BetweenFields) == Position::InField {
            if !self.unquoted.is_empty() {
                self.note_pattern();
            }
            self.fields.push(std::mem::take(&mut self.current));
        }
    }

    fn note_pattern(&mut self) {
        let mut pattern = Vec::new();
        let mut done = 0;
        for stretch in self.unquoted.drain(..) {
            push_quoted_path(&mut pattern, &self.current[done..stretch.start]);
            done = stretch.end;
            pattern.extend_from_slice(&self.current[stretch]);
        }
        pattern::push_quoted(&mut pattern, &self.current[done..]);
        self.patterns.push((self.fields.len(), pattern));
    }
}

/// A slash ends a bracket expression that is open, and so makes its word no pattern, unless the slash is quoted.
fn push_quoted_path(pattern: &mut Vec<u8>, text: &[u8]) {
    let is_in_brackets = pattern.iter().rfind(|byte| b"[]/".contains(byte)) == Some(&b'[');
    match text.iter().position(|&byte| byte == b'/').filter(|_| is_in_brackets) {
        Some(slash) => {
            pattern::push_quoted(pattern, &text[..slash]);
            pattern.extend_from_slice(b"\\/");
            pattern::push_quoted(pattern, &text[slash + 1..]);
        }
        None => pattern::push_quoted(pattern, text),
    }
}

pub fn push_escaped(output: &mut Vec<u8>, text: &[u8], special: &ByteSet) {
    for &byte in text {
        if special.contains(byte) {
            output.push(b'\\');
        }
        output.push(byte);
    }
}
