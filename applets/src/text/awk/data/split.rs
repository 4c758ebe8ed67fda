//! Finding the fields of a text.

use pattern::Matcher;
use std::ops::Range;
use std::rc::Rc;
use text::utf8;

#[derive(Clone)]
pub enum Splitter {
    /// Runs of spaces, tabs and newlines separate, and make no empty field at either end.
    Blanks,
    /// Each of these bytes separates. The second is a newline when records are paragraphs, and else the first again.
    Bytes(u8, u8),
    Characters,
    /// Each match separates, unless it is empty.
    Between(Rc<Matcher>),
    /// Each match is a field.
    Matches(Rc<Matcher>),
    /// How many characters to skip before each field, and how many it has.
    Widths(Rc<Vec<[usize; 2]>>),
}

impl Splitter {
    /// Adds fields until there are `wanted`, or more. Unless that was all, it gives the `from` to go on with.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn split(&self, text: &[u8], from: usize, wanted: usize, fields: &mut Vec<Range<usize>>) -> Option<usize> {
        match *self {
            _ if text.is_empty() => None,
            Self::Blanks => at_bytes(text, from, wanted, [b' ', b'\t', b'\n'], 1, fields),
            Self::Bytes(one, other) => at_bytes(text, from, wanted, [one, other, other], 0, fields),
            Self::Between(ref matcher) => at_matches(text, from, wanted, matcher, fields),
            _ => {
                self.split_all(text, fields);
                None
            }
        }
    }

    #[inline(never)]
    fn split_all(&self, text: &[u8], fields: &mut Vec<Range<usize>>) {
        let mut start = 0;
        match self {
            Self::Matches(matcher) => {
                let mut matches = Matches::default();
                while let Some(field) = matches.next(text, |from| matcher.find(text, from)) {
                    fields.push(field);
                }
            }
            Self::Widths(widths) => {
                for &[skipped, width] in widths.iter() {
                    if start == text.len() {
                        break;
                    }
                    let first = start + utf8::offset(&text[start..], skipped);
                    start = first + utf8::offset(&text[first..], width);
                    fields.push(first..start);
                }
            }
            _ => {
                for character in utf8::characters(text) {
                    fields.push(start..start + character.len());
                    start += character.len();
                }
            }
        }
    }
}

/// Takes the separators of 64 bytes at a time from a mask, which spares a mispredicted branch for each field.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn at_bytes(
    text: &[u8],
    from: usize,
    wanted: usize,
    separators: [u8; 3],
    shortest: usize,
    fields: &mut Vec<Range<usize>>,
) -> Option<usize> {
    let (mut start, mut block) = (from, from);
    while block < text.len() {
        if fields.len() >= wanted {
            return Some(start);
        }
        let mut mask = sys::byte_mask::of_any(text, block, separators);
        while mask != 0 {
            let end = block + mask.trailing_zeros() as usize;
            if end - start >= shortest {
                fields.push(start..end);
            }
            start = end + 1;
            mask &= mask - 1;
        }
        block += 64;
    }
    if text.len() - start >= shortest {
        fields.push(start..text.len());
    }
    None
}

#[inline(never)]
fn at_matches(
    text: &[u8],
    mut start: usize,
    wanted: usize,
    matcher: &Matcher,
    fields: &mut Vec<Range<usize>>,
) -> Option<usize> {
    while fields.len() < wanted {
        let Some(separator) = find_filled(matcher, text, start) else {
            fields.push(start..text.len());
            return None;
        };
        fields.push(start..separator.start);
        start = separator.end;
    }
    Some(start)
}

/// The first match that is not empty.
pub fn find_filled(matcher: &Matcher, text: &[u8], mut from: usize) -> Option<Range<usize>> {
    loop {
        let found = matcher.find(text, from)?;
        if !found.is_empty() {
            return Some(found);
        }
        from = found.end + utf8::first_len(&text[found.end..]).max(1);
    }
}

/// The way from one match to the next, on which an empty match right after another does not count.
#[derive(Default)]
pub struct Matches {
    last_end: Option<usize>,
}

impl Matches {
    #[inline]
    pub fn next(&mut self, text: &[u8], mut find: impl FnMut(usize) -> Option<Range<usize>>) -> Option<Range<usize>> {
        let mut from = self.last_end.unwrap_or(0);
        loop {
            let found = find(from)?;
            if self.last_end.replace(found.end) != Some(found.end) {
                return Some(found);
            }
            from += utf8::first_len(&text[from..]).max(1);
        }
    }
}
