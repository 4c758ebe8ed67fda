//! The format that `seq` prints its numbers by: that of `-f`, or one that suits the operands.

use super::Range;
use crate::context::{Result, failure};
use crate::support::format::{Float, Layout, Padding, Spec};
use crate::support::quoting;
use text::bytes;
use text::scan::Scanner;

#[derive(Default)]
pub struct Format {
    before: Vec<u8>,
    pub spec: Spec,
    after: Vec<u8>,
}

impl Format {
    pub fn parse(text: &[u8]) -> Result<Self> {
        let refuse = |problem: &[u8]| failure!("format ", quoting::value(text), " ", problem);
        let mut scanner = Scanner::new(text);
        let before = literal(&mut scanner);
        if !scanner.eat(b'%') {
            return Err(refuse(b"has no % directive"));
        }
        match letter(scanner) {
            Some(b'a' | b'e' | b'f' | b'g' | b'A' | b'E' | b'F' | b'G') => {}
            Some(letter) => return Err(refuse(&bytes!("has unknown %", letter, " directive"))),
            None => return Err(refuse(b"ends in %")),
        }
        let spec = Spec::parse(&mut scanner, || 0).filter(|spec| !spec.is_oversized());
        let spec = spec.ok_or_else(|| refuse(b"has too large a width or precision"))?;
        let after = literal(&mut scanner);
        if scanner.is_done() { Ok(Self { before, spec, after }) } else { Err(refuse(b"has too many % directives")) }
    }

    pub fn for_range(Range { first, step, last }: &Range, has_equal_width: bool) -> Self {
        let (Some(first_places), Some(step_places), Some(_)) = (first.precision, step.precision, last.precision) else {
            return Self { spec: Spec::new(b'g', None), ..Self::default() };
        };
        let places = first_places.max(step_places);
        let mut spec = Spec::new(b'f', Some(places));
        if has_equal_width {
            spec.padding = Padding::Zeros;
            spec.width = first.whole_width.max(last.whole_width) + usize::from(places > 0) + places;
        }
        Self { spec, ..Self::default() }
    }

    #[inline]
    pub fn push(&self, buffer: &mut Vec<u8>, value: Float) {
        buffer.extend_from_slice(&self.before);
        self.spec.push_float(buffer, value, Layout::EXTENDED);
        buffer.extend_from_slice(&self.after);
    }

    /// A value without the text around it.
    pub fn number(&self, value: Float) -> Vec<u8> {
        let mut text = Vec::new();
        self.spec.push_float(&mut text, value, Layout::EXTENDED);
        text
    }
}

/// Takes the text up to a directive, where `%%` is a `%`.
fn literal(scanner: &mut Scanner<'_>) -> Vec<u8> {
    let mut text = scanner.until(b'%').to_vec();
    while scanner.eat_all(b"%%") {
        text.push(b'%');
        text.extend_from_slice(scanner.until(b'%'));
    }
    text
}

/// What follows the flags, width and precision of a directive. Unlike `printf`, this knows no `*`, and no size but `L`.
fn letter(mut directive: Scanner<'_>) -> Option<u8> {
    directive.take_while(|byte| b"-+#0 '".contains(&byte));
    directive.digits();
    if directive.eat(b'.') {
        directive.digits();
    }
    directive.eat(b'L');
    directive.byte()
}
