//! All that takes a regular expression: `~`, `match`, `sub`, `gsub`, `gensub`, `split` and `patsplit`.

use super::variables::Place;
use super::{Interpreter, Result, fatal};
use crate::text::awk::data::array::{Array, Subscript};
use crate::text::awk::data::split::{Matches, Splitter};
use crate::text::awk::data::value::{Value, View};
use crate::text::awk::syntax::names::{Builtin, Special};
use crate::text::awk::syntax::tree::Expr;
use pattern::{Dialect, Groups, Matcher, Syntax};
use std::ops::Range;
use std::rc::Rc;
use text::{Text, bytes, utf8};

/// How many compiled strings are kept.
const MOST_CACHED: usize = 1024;

/// The expressions that were compiled from strings, and memory that matching uses again and again.
#[derive(Default)]
pub struct Cache {
    /// The index of the matcher for each string.
    indices: Array,
    matchers: Vec<Rc<Matcher>>,
    groups: Groups,
    fields: Vec<Range<usize>>,
}

impl Cache {
    pub fn clear(&mut self) {
        self.indices.clear();
        self.matchers.clear();
    }
}

impl Interpreter<'_, '_> {
    #[inline(never)]
    pub(super) fn regex(&mut self, expr: &Expr) -> Result<Rc<Matcher>> {
        let text = match expr {
            Expr::Regex(matcher, _) if !self.ignores_case => return Ok(matcher.clone()),
            Expr::Regex(_, text) => Text::clone(text),
            _ => self.text(expr)?,
        };
        self.compile(text)
    }

    pub(super) fn compile(&mut self, text: Text) -> Result<Rc<Matcher>> {
        let subscript = text.clone().into();
        if let Some(index) = self.regexes.indices.get(&subscript) {
            return Ok(self.regexes.matchers[index.number() as usize].clone());
        }
        let matcher = Matcher::new(&text, Syntax { ignores_case: self.ignores_case, ..Syntax::new(Dialect::Awk) });
        let matcher =
            Rc::new(matcher.map_err(|why| fatal!(self, "invalid regexp: ", why.message(), ": /", text, "/"))?);
        if self.regexes.matchers.len() == MOST_CACHED {
            self.regexes.clear();
        }
        self.regexes.indices.insert(&subscript, self.regexes.matchers.len().into());
        self.regexes.matchers.push(matcher.clone());
        Ok(matcher)
    }

    #[inline(never)]
    pub(super) fn record_matches(&mut self, regex: &Expr) -> Result<bool> {
        Ok(self.regex(regex)?.is_match(self.record.field(0)))
    }

    #[inline(never)]
    pub(super) fn matches(&mut self, [subject, regex]: &[Expr; 2]) -> Result<bool> {
        let subject = self.view(subject)?;
        Ok(self.regex(regex)?.is_match(&subject))
    }

    /// `match`
    #[inline(never)]
    pub(super) fn locate(&mut self, arguments: &[Expr]) -> Result<usize> {
        let (subject, matcher) = (self.view(&arguments[0])?, self.regex(&arguments[1])?);
        let found = match arguments.get(2) {
            Some(array) => self.locate_groups(&subject, &matcher, array)?,
            None => matcher.find(&subject, 0),
        };
        let [start, length] = found.map_or([0.0, -1.0], |found| in_characters(&subject, found));
        self.set_special(Special::Rstart, Value::Number(start));
        self.set_special(Special::Rlength, Value::Number(length));
        Ok(start as usize)
    }

    #[inline(never)]
    fn locate_groups(&mut self, subject: &[u8], matcher: &Matcher, array: &Expr) -> Result<Option<Range<usize>>> {
        let array = self.array_argument(array, ["match", "third"])?;
        let (joiner, mut groups) = (self.special_text(Special::Subsep)?, Groups::default());
        let array = self.named_array(array)?;
        array.clear();
        let Some(found) = matcher.captures(subject, 0, &mut groups) else { return Ok(None) };
        for (index, group) in (0..=matcher.groups()).filter_map(|index| Some((index, groups.get(index)?))) {
            array.insert(&Subscript::Integer(index as i64), Value::Input(subject[group.clone()].into()));
            for (name, number) in ["start", "length"].into_iter().zip(in_characters(subject, group)) {
                array.insert(&Subscript::of(&bytes!(index, joiner, name)), Value::Number(number));
            }
        }
        Ok(Some(found))
    }

    /// `sub` and `gsub`
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn substitute(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<usize> {
        let (matcher, replacement) = (self.regex(&arguments[0])?, self.text(&arguments[1])?);
        let place = self.place_of(&arguments[2])?;
        let view = match place {
            Place::Field(number) => self.record.view(number),
            _ => self.load(&place).and_then(|value| self.owned_text(value)).map(View::Whole)?,
        };
        let (subject, replacement) = (&*view, &*replacement);
        let is_plain = !replacement.iter().any(|byte| matches!(byte, b'&' | b'\\'));
        let (start, mut matches, mut copied, mut count) = (self.scratch.len(), Matches::default(), 0, 0);
        while let Some(found) = matches.next(subject, |from| matcher.find(subject, from)) {
            self.checkpoint()?;
            self.scratch.extend_from_slice(&subject[copied..found.start]);
            (copied, count) = (found.end, count + 1);
            if is_plain {
                self.scratch.extend_from_slice(replacement);
            } else {
                push_replacement(&mut self.scratch, replacement, &subject[found]);
            }
            if builtin == Builtin::Sub {
                break;
            }
        }
        if count == 0 {
            return Ok(0);
        }
        self.scratch.extend_from_slice(&subject[copied..]);
        // A record that nothing else looks at keeps its memory.
        drop(view);
        if let Place::Field(0) = place {
            self.pop_record(start);
            self.record.is_string = true;
        } else {
            let text = self.pop_text(start);
            self.store_at(&place, Value::String(text))?;
        }
        Ok(count)
    }

    #[inline(never)]
    pub(super) fn gensub(&mut self, arguments: &[Expr]) -> Result<Text> {
        let (matcher, replacement) = (self.regex(&arguments[0])?, self.text(&arguments[1])?);
        let (which, subject) = (self.value(&arguments[2])?, self.view(&arguments[3])?);
        let is_global = which.text().is_some_and(|text| matches!(text.first(), Some(b'g' | b'G')));
        if !is_global && which.number() < 1.0 {
            let which = self.text_of(&which)?;
            self.warn(&bytes!("gensub: third argument `", which, "' treated as 1"))?;
        }
        let mut skipped = (which.number() as usize).saturating_sub(1);
        let (start, mut matches, mut copied) = (self.scratch.len(), Matches::default(), 0);
        while let Some(found) =
            matches.next(&subject, |from| matcher.captures(&subject, from, &mut self.regexes.groups))
        {
            self.checkpoint()?;
            if skipped > 0 {
                skipped -= 1;
                continue;
            }
            self.scratch.extend_from_slice(&subject[copied..found.start]);
            push_with_groups(&mut self.scratch, &replacement, &subject, &self.regexes.groups);
            copied = found.end;
            if !is_global {
                break;
            }
        }
        self.scratch.extend_from_slice(&subject[copied..]);
        Ok(self.pop_text(start))
    }

    /// How a string splits a text, as `FS` does.
    pub(super) fn splitter(&mut self, separator: Text) -> Result<Splitter> {
        Ok(match *separator {
            [] => Splitter::Characters,
            [b' '] => Splitter::Blanks,
            [byte] => Splitter::Bytes(byte, byte),
            _ => Splitter::Between(self.compile(separator)?),
        })
    }

    /// `split` and `patsplit`
    #[inline(never)]
    pub(super) fn split(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<usize> {
        let text = self.view(&arguments[0])?;
        let array = self.array_argument(&arguments[1], [builtin.name(), "second"])?;
        let default = Expr::Setting(if builtin == Builtin::Split { Special::Fs } else { Special::Fpat });
        let splitter = match arguments.get(2).unwrap_or(&default) {
            pattern if builtin == Builtin::Patsplit => Splitter::Matches(self.regex(pattern)?),
            Expr::Regex(_, text) if text.is_empty() => Splitter::Characters,
            regex @ Expr::Regex(..) => Splitter::Between(self.regex(regex)?),
            separator => self.text(separator).and_then(|separator| self.splitter(separator))?,
        };
        let mut fields = std::mem::take(&mut self.regexes.fields);
        fields.clear();
        splitter.split(&text, 0, usize::MAX, &mut fields);
        let elements = fields.iter().map(|field| Value::Input(Text::new(&text[field.clone()])));
        self.named_array(array)?.fill(elements);
        if let Some(separators) = arguments.get(3) {
            let separators = self.array_argument(separators, [builtin.name(), "fourth"])?;
            keep_separators(self.named_array(separators)?, &text, &fields, builtin == Builtin::Patsplit);
        }
        let count = fields.len();
        self.regexes.fields = fields;
        Ok(count)
    }
}

/// Where a part of a text starts, counting from 1, and how long it is.
fn in_characters(text: &[u8], part: Range<usize>) -> [f64; 2] {
    [(utf8::count(&text[..part.start]) + 1) as f64, utf8::count(&text[part]) as f64]
}

/// Each separator has the number of the field before it.
#[inline(never)]
fn keep_separators(array: &mut Array, text: &[u8], fields: &[Range<usize>], keeps_empty_ends: bool) {
    array.clear();
    let mut start = 0;
    for index in (0..=fields.len()).filter(|_| !text.is_empty()) {
        let next = fields.get(index).cloned().unwrap_or(text.len()..text.len());
        if start < next.start || keeps_empty_ends || (1..fields.len()).contains(&index) {
            array.insert(&Subscript::Integer(index as i64), Value::Input(text[start..next.start].into()));
        }
        start = next.end;
    }
}

/// The rules of GNU awk, by which a backslash is special only on the way to an `&`, or as one of four.
fn push_replacement(buffer: &mut Vec<u8>, mut replacement: &[u8], matched: &[u8]) {
    loop {
        let (piece, length) = match replacement {
            [] => return,
            [b'&', ..] => (matched, 1),
            [b'\\', b'\\', b'\\', b'&' | b'\\', ..] => (&replacement[2..4], 4),
            [b'\\', b'\\', b'&', ..] | [b'\\', b'&', ..] => (&replacement[1..2], 2),
            _ => (&replacement[..1], 1),
        };
        buffer.extend_from_slice(piece);
        replacement = &replacement[length..];
    }
}

fn push_with_groups(buffer: &mut Vec<u8>, mut replacement: &[u8], subject: &[u8], groups: &Groups) {
    let group = |index: u8| &subject[groups.get(index.into()).unwrap_or_default()];
    loop {
        let (piece, length) = match replacement {
            [] => return,
            [b'&', ..] => (group(0), 1),
            [b'\\', digit @ b'0'..=b'9', ..] => (group(digit - b'0'), 2),
            [b'\\', _, ..] => (&replacement[1..2], 2),
            _ => (&replacement[..1], 1),
        };
        buffer.extend_from_slice(piece);
        replacement = &replacement[length..];
    }
}
