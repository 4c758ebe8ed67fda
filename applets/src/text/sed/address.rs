//! Addresses: how they are written, and which lines they select.

use super::execute::Editor;
use super::parse::{Parser, RegexFlags};
use super::script::Regex;
use super::source::{Delimited, Parsed};
use crate::context::{Context, Result};

pub enum Selector {
    All,
    One(Address),
    Range(Address, End),
}

pub enum Address {
    Line(u64),
    /// `first~step`
    Every {
        first: u64,
        step: u64,
    },
    /// `$`
    Last,
    Match(Regex),
}

pub enum End {
    At(Address),
    /// `+count`
    After(u64),
    /// `~divisor`
    Multiple(u64),
}

/// Where the input stands in a command's range.
#[derive(Clone, Copy, PartialEq)]
pub enum RangeState {
    Before,
    /// With the line that it started at.
    Within(u64),
    After,
}

impl Selector {
    /// `0,/RE/` has begun before the first line.
    pub fn initial_state(&self) -> RangeState {
        if matches!(self, Self::Range(Address::Line(0), _)) { RangeState::Within(0) } else { RangeState::Before }
    }
}

impl Parser<'_> {
    pub(super) fn selector(&mut self) -> Parsed<Selector> {
        let first = match self.end()? {
            None => return Ok(Selector::All),
            Some(End::At(first)) => first,
            Some(_) => return Err(self.source.fault("invalid usage of +N or ~N as first address")),
        };
        if self.source.after_blanks() != Some(b',') {
            return Ok(Selector::One(first));
        }
        self.source.take();
        self.source.after_blanks();
        let Some(end) = self.end()? else {
            self.source.take();
            return Err(self.source.fault("unexpected `,'"));
        };
        Ok(Selector::Range(first, end))
    }

    /// Any address, or the end of a range.
    fn end(&mut self) -> Parsed<Option<End>> {
        const UNTERMINATED: &str = "unterminated address regex";
        let (source, has_extensions) = (&mut self.source, !self.settings.is_posix);
        let address = if source.eat(b'$') {
            Address::Last
        } else if source.peek() == Some(b'/') || source.eat(b'\\') {
            let delimiter = source.delimiter(UNTERMINATED)?;
            let (text, mut flags) =
                (source.delimited(delimiter, Delimited::Regex, UNTERMINATED)?, RegexFlags::default());
            while let Some(flag @ (b'I' | b'M')) = source.after_blanks().filter(|_| has_extensions) {
                flags.add(flag);
                source.take();
            }
            Address::Match(self.regex(text, flags)?)
        } else if has_extensions && source.eat(b'+') {
            return Ok(Some(End::After(source.number().unwrap_or(0))));
        } else if has_extensions && source.eat(b'~') {
            return Ok(Some(End::Multiple(source.number().unwrap_or(0))));
        } else {
            let Some(first) = source.number() else { return Ok(None) };
            source.after_blanks();
            match if has_extensions && source.eat(b'~') { source.number() } else { None } {
                None | Some(0) => Address::Line(first),
                Some(step) => Address::Every { first, step },
            }
        };
        Ok(Some(End::At(address)))
    }
}

impl<'a> Editor<'a> {
    /// Whether the selector of the command at this index selects the current line.
    #[inline]
    pub(super) fn selects(&mut self, context: &mut Context, selector: &'a Selector, index: usize) -> Result<bool> {
        match selector {
            Selector::All => Ok(true),
            Selector::One(address) => self.is_at(context, address),
            Selector::Range(first, end) => self.is_in_range(context, first, end, index),
        }
    }

    fn is_at(&mut self, context: &mut Context, address: &'a Address) -> Result<bool> {
        let line = self.stream.line_number;
        match *address {
            Address::Line(wanted) => Ok(line == wanted),
            Address::Every { first, step } => Ok(line >= first && (line - first).is_multiple_of(step)),
            Address::Last => self.stream.is_at_end(context),
            Address::Match(ref regex) => Ok(self.resolve(context, regex)?.is_match(&self.pattern.text)),
        }
    }

    /// The command need not have seen every line, so a number may have been passed.
    fn is_in_range(&mut self, context: &mut Context, first: &'a Address, end: &'a End, index: usize) -> Result<bool> {
        let line = self.stream.line_number;
        let (start, is_new) = match (self.ranges[index], first) {
            (RangeState::Within(start), _) => (start, false),
            (RangeState::Before, &Address::Line(number)) if line >= number => (line, true),
            (_, Address::Line(_)) => return Ok(false),
            _ if self.is_at(context, first)? => (line, true),
            _ => return Ok(false),
        };
        let (is_selected, is_over) = match *end {
            End::At(Address::Line(last)) => (line <= last || is_new && self.is_at(context, first)?, line >= last),
            End::At(Address::Match(_)) if is_new => (true, false),
            End::At(ref address) => (true, self.is_at(context, address)?),
            End::After(count) => (true, line - start >= count),
            End::Multiple(divisor) => {
                (true, line - start >= start.checked_rem(divisor).map_or(0, |rest| divisor - rest))
            }
        };
        self.ranges[index] = if is_over { RangeState::After } else { RangeState::Within(start) };
        Ok(is_selected)
    }
}
