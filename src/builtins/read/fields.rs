//! Splitting a line that `read` has taken, where a backslash may have protected a delimiter.

use super::line::Line;
use crate::expand::{Delimiter, Ifs};
use text::scan;

pub struct Fields<'a> {
    line: &'a Line,
    ifs: &'a Ifs,
    /// Where the next field starts.
    position: usize,
}

impl<'a> Fields<'a> {
    #[inline]
    pub fn new(line: &'a Line, ifs: &'a Ifs) -> Self {
        let mut fields = Self { line, ifs, position: 0 };
        while line.text.get(fields.position).is_some_and(|&byte| fields.is_trimmed(byte))
            && !line.is_escaped(fields.position)
        {
            fields.position += 1;
        }
        fields
    }

    /// What the last variable gets: a lone field without its delimiter, or else all but the final white space.
    #[inline]
    pub fn rest(mut self) -> &'a [u8] {
        let mut rest = &self.line.text[self.position..];
        let field = self.next().unwrap_or_default();
        if self.position == self.line.text.len() {
            return field;
        }
        // Here Bash drops even white space that a backslash protected.
        while let [before @ .., last] = rest
            && self.is_trimmed(*last)
        {
            rest = before;
        }
        rest
    }

    /// A carriage return in `IFS` is white space between fields, but Bash does not trim it off the ends of a line.
    #[inline]
    fn is_trimmed(&self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t' | b'\n') && self.ifs.is_space(byte)
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        while self.line.text.get(self.position).is_some_and(|&byte| self.ifs.is_space(byte))
            && !self.line.is_escaped(self.position)
        {
            self.position += 1;
        }
    }

    #[inline(never)]
    fn next_of_any_kind(&mut self) -> Option<&'a [u8]> {
        let (text, start) = (&self.line.text, self.position);
        let Some(delimiter) = self.delimiter_before(text.len()) else {
            self.position = text.len();
            return Some(&text[start..]).filter(|field| !field.is_empty());
        };
        self.position = delimiter.end;
        self.skip_space();
        // White space merges with one other delimiter after it.
        if delimiter.is_space
            && let Some(other) = self.delimiter_before(self.position + text::utf8::first_len(&text[self.position..]))
        {
            self.position = other.end;
            self.skip_space();
        }
        Some(&text[start..delimiter.start])
    }

    /// The first delimiter that starts in `self.position..end`.
    #[inline(always)]
    fn delimiter_before(&self, end: usize) -> Option<Delimiter> {
        let mut from = self.position;
        loop {
            let found = self.ifs.find(self.line.text.get(from..end)?)?;
            if !self.line.is_escaped(from + found.start) {
                return Some(Delimiter { start: from + found.start, end: from + found.end, ..found });
            }
            from += found.end;
        }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a [u8];

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn next(&mut self) -> Option<&'a [u8]> {
        self.skip_space();
        let (text, start) = (&self.line.text, self.position);
        // Tables with one separator are what loops mostly read.
        match *self.ifs {
            Ifs::One(separator) if !scan::is_space(separator) && !self.line.has_escapes() => {
                let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
                let field = &rest[..rest.iter().position(|&byte| byte == separator).unwrap_or(rest.len())];
                self.position = text.len().min(start + field.len() + 1);
                Some(field)
            }
            _ => self.next_of_any_kind(),
        }
    }
}
