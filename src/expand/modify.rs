//! The operators that change a value by a pattern: removal, replacement, and letter case.

use super::Host;
use super::sink::Purpose;
use super::tilde::Tildes;
use crate::state::{Flow, Opt};
use crate::syntax::{Extent, LetterCase, Operator, Part, PatternWord, Reach, Word};
use pattern::Pattern;
use std::ops::Range;
use std::rc::Rc;
use sys::allowance::MOST_MEMORY;
use text::scan::Scanner;
use text::{Text, utf8};

/// An operator with its words expanded, ready for each member of a list.
pub enum Modifier {
    Nothing,
    RemovePrefix(Extent, Rc<Pattern>),
    RemoveSuffix(Extent, Rc<Pattern>),
    Replace(Anchor, Rc<Pattern>, Replacement),
    /// With no pattern, every character qualifies.
    ChangeCase(LetterCase, Reach, Option<Rc<Pattern>>),
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    End,
    Anywhere(Reach),
}

pub enum Replacement {
    Fixed(Text),
    /// `&` stands for the match, and a backslash quotes it.
    Template(Text),
}

impl Modifier {
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn new(host: &mut impl Host, operator: &Operator) -> Flow<Self> {
        let options = host.pattern_options();
        Ok(match operator {
            Operator::RemovePrefix(extent, word) => Self::RemovePrefix(*extent, super::pattern(host, word, options)?),
            Operator::RemoveSuffix(extent, word) => Self::RemoveSuffix(*extent, super::pattern(host, word, options)?),
            Operator::Replace(reach, word, replacement) => Self::replacing(host, *reach, word, replacement)?,
            Operator::ChangeCase(case, reach, word) => {
                let text = super::pattern_text(host, &word.word)?;
                Self::ChangeCase(
                    *case,
                    *reach,
                    (!text.is_empty() || starts_quoted(word)).then(|| host.patterns.pattern(&text, options)),
                )
            }
            _ => Self::Nothing,
        })
    }

    fn replacing(host: &mut impl Host, reach: Reach, word: &PatternWord, replacement: &Word) -> Flow<Self> {
        let options = pattern::Options { ignores_case: host.is_on(Opt::Nocasematch), ..host.pattern_options() };
        let text = super::pattern_text(host, &word.word)?;
        let (anchor, text) = match (reach, &*text) {
            (_, whole) if starts_quoted(word) => (Anchor::Anywhere(reach), whole),
            (Reach::First, [b'#', rest @ ..]) => (Anchor::Start, rest),
            (Reach::First, [b'%', rest @ ..]) => (Anchor::End, rest),
            (_, whole) => (Anchor::Anywhere(reach), whole),
        };
        let purpose = if host.is_on(Opt::PatsubReplacement) { Purpose::Replacement } else { Purpose::Text };
        let replacement = match super::joined(host, replacement, Tildes::Leading, purpose)? {
            text if purpose == Purpose::Replacement && text.iter().any(|byte| b"&\\".contains(byte)) => {
                Replacement::Template(text)
            }
            text => Replacement::Fixed(text),
        };
        // Here, unlike in a removal, a pattern that ends in a lone backslash matches nothing.
        if pattern::ends_in_lone_backslash(text) || text.is_empty() && matches!(anchor, Anchor::Anywhere(_)) {
            return Ok(Self::Nothing);
        }
        Ok(Self::Replace(anchor, host.patterns.pattern(text, options), replacement))
    }

    /// Gives a subshell its process, if what this could make of some texts is more than it may hold without one.
    #[inline]
    pub fn guard_growth(&self, host: &mut impl Host, texts: &[Text]) -> Flow<()> {
        let length = || texts.iter().map(|text| text.len()).sum();
        let (replacement, copies) = match self {
            Self::Replace(Anchor::Anywhere(Reach::All), _, Replacement::Fixed(text)) => (text, length()),
            Self::Replace(_, _, Replacement::Fixed(text)) => (text, texts.len()),
            Self::Replace(_, _, Replacement::Template(text)) => (text, length().max(texts.len())),
            _ => return Ok(()),
        };
        if replacement.len().saturating_mul(copies) > MOST_MEMORY { host.need_process() } else { Ok(()) }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn apply(&self, text: Text) -> Text {
        let kept = match self {
            Self::Nothing => None,
            Self::RemovePrefix(Extent::Shortest, pattern) => pattern.shortest_prefix(&text).map(|end| &text[end..]),
            Self::RemovePrefix(Extent::Longest, pattern) => pattern.longest_prefix(&text).map(|end| &text[end..]),
            Self::RemoveSuffix(Extent::Shortest, pattern) => pattern.shortest_suffix(&text).map(|start| &text[..start]),
            Self::RemoveSuffix(Extent::Longest, pattern) => pattern.longest_suffix(&text).map(|start| &text[..start]),
            Self::Replace(anchor, pattern, replacement) => return replace(text, *anchor, pattern, replacement),
            Self::ChangeCase(case, reach, pattern) => return change_case(&text, *case, *reach, pattern.as_deref()),
        };
        kept.map(Text::new).unwrap_or(text)
    }
}

fn starts_quoted(pattern: &PatternWord) -> bool {
    matches!(pattern.word.parts.first(), Some(Part::Quoted(_) | Part::DoubleQuoted(_)))
}

#[cfg_attr(limpet_static, optimize(speed))]
fn replace(text: Text, anchor: Anchor, pattern: &Pattern, replacement: &Replacement) -> Text {
    let search = pattern.search(&text);
    let find = |from: usize| -> Option<Range<usize>> {
        match anchor {
            Anchor::Start => pattern.longest_prefix(&text).map(|end| 0..end),
            Anchor::End => pattern.longest_suffix(&text).map(|start| start..text.len()),
            Anchor::Anywhere(_) => search.find(from),
        }
    };
    let Some(mut found) = find(0) else { return text };
    let mut result = Vec::with_capacity(text.len() + 16);
    let mut done = 0;
    loop {
        result.extend_from_slice(&text[done..found.start]);
        replacement.append(&mut result, &text[found.clone()]);
        done = found.end;
        // After an empty match, go on one character later.
        let from = done + if found.is_empty() { utf8::first_len(&text[done..]) } else { 0 };
        let goes_on = matches!(anchor, Anchor::Anywhere(Reach::All)) && from < text.len();
        match if goes_on { find(from) } else { None } {
            Some(next) => found = next,
            None => break,
        }
    }
    result.extend_from_slice(&text[done..]);
    result.into()
}

impl Replacement {
    fn append(&self, output: &mut Vec<u8>, matched: &[u8]) {
        let mut scanner = match self {
            Self::Fixed(text) => return output.extend_from_slice(text),
            Self::Template(text) => Scanner::new(text),
        };
        while let Some(byte) = scanner.byte() {
            match byte {
                b'&' => output.extend_from_slice(matched),
                b'\\' if matches!(scanner.peek(), Some(b'&' | b'\\')) => output.extend(scanner.byte()),
                _ => output.push(byte),
            }
        }
    }
}

pub fn change_case(text: &[u8], case: LetterCase, reach: Reach, only: Option<&Pattern>) -> Text {
    let (changed, kept) = text.split_at(if reach == Reach::All { text.len() } else { utf8::first_len(text) });
    let mut result = Vec::with_capacity(text.len());
    for bytes in utf8::characters(changed) {
        match utf8::decode(bytes).filter(|_| only.is_none_or(|pattern| pattern.matches(bytes))) {
            Some(character) => utf8::push(&mut result, in_case(character, case)),
            None => result.extend_from_slice(bytes),
        }
    }
    result.extend_from_slice(kept);
    result.into()
}

fn in_case(character: char, case: LetterCase) -> char {
    let lower = || text::case::lower(character);
    match case {
        LetterCase::Lower => lower(),
        LetterCase::Toggle if lower() != character => lower(),
        _ => text::case::upper(character),
    }
}
