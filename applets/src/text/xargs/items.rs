//! Splitting the input of `xargs` into items: at a delimiter, or at blanks and newlines that are not quoted.

use super::settings::{Grouping, Settings};
use crate::context::{Context, Error, Input, Result, failure};
use text::scan::{ByteTable, is_blank, is_space};

/// Where a run of plain bytes may end.
const SPECIAL: ByteTable = ByteTable::of(b" \t\n'\"\\\0");

pub struct Item<'a> {
    pub text: &'a [u8],
    /// Whether it completes a line, as `-L` counts them.
    pub ends_line: bool,
}

pub struct Items<'a> {
    input: Input,
    delimiter: Option<u8>,
    end_word: Option<&'a [u8]>,
    splits_at_blanks: bool,
    text: Vec<u8>,
    is_within_line: bool,
    has_ended: bool,
    has_warned_of_nul: bool,
}

/// What followed an item.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// A blank, or a newline after a blank, which continues the line.
    Blank,
    Line,
    Input,
}

impl<'a> Items<'a> {
    pub fn new(input: Input, settings: &Settings<'a>) -> Self {
        Self {
            input,
            delimiter: settings.delimiter,
            end_word: settings.end_word,
            splits_at_blanks: !matches!(settings.grouping, Grouping::Replace(_)),
            text: Vec::new(),
            is_within_line: false,
            has_ended: false,
            has_warned_of_nul: false,
        }
    }

    /// The next item, which with a NUL after it must fit in `room` bytes.
    pub fn next(&mut self, context: &mut Context, room: usize) -> Result<Option<Item<'_>>> {
        self.text.clear();
        let ending = match self.delimiter {
            Some(delimiter) => self.read_delimited(context, delimiter, room)?,
            None => self.read_word(context, room)?,
        };
        let was_within_line = std::mem::replace(&mut self.is_within_line, ending == Ending::Blank);
        let is_end_word = self.end_word == Some(&self.text) && !(ending == Ending::Input && was_within_line);
        if is_end_word || (ending == Ending::Input && self.text.is_empty()) {
            self.input.give_back();
            return Ok(None);
        }
        self.check_length(room)?;
        if self.delimiter != Some(0)
            && let Some(nul) = memchr::memchr(0, &self.text)
        {
            self.text.truncate(nul);
            self.warn_of_nul(context)?;
        }
        Ok(Some(Item { text: &self.text, ends_line: ending != Ending::Blank }))
    }

    fn read_delimited(&mut self, context: &mut Context, delimiter: u8, room: usize) -> Result<Ending> {
        while self.has_more(context)? {
            let end = memchr::memchr(delimiter, self.input.buffered());
            self.keep(end.unwrap_or(self.input.buffered().len()), room)?;
            if end.is_some() {
                self.input.take(1);
                return Ok(Ending::Line);
            }
        }
        Ok(Ending::Input)
    }

    fn read_word(&mut self, context: &mut Context, room: usize) -> Result<Ending> {
        while self.has_more(context)? && is_space(self.input.buffered()[0]) {
            self.input.take(1);
        }
        let mut follows_blank = false;
        loop {
            let plain = SPECIAL.distance(self.input.buffered());
            follows_blank &= plain == 0;
            self.keep(plain, room)?;
            let Some(mut byte) = self.byte(context)? else { return Ok(Ending::Input) };
            match byte {
                b'\n' => return Ok(if follows_blank { Ending::Blank } else { Ending::Line }),
                b' ' | b'\t' if self.splits_at_blanks => return Ok(Ending::Blank),
                b'\'' | b'"' => self.read_quoted(context, byte, room)?,
                b'\\' => {
                    let Some(escaped) = self.byte(context)? else { return Ok(Ending::Input) };
                    byte = escaped;
                    self.text.push(byte);
                }
                _ => self.text.push(byte),
            }
            follows_blank = is_blank(byte);
        }
    }

    fn read_quoted(&mut self, context: &mut Context, quote: u8, room: usize) -> Result<()> {
        loop {
            match self.byte(context)? {
                Some(byte) if byte == quote => return Ok(()),
                None if self.text.is_empty() => return Ok(()),
                Some(b'\n') | None => return Err(unmatched(quote)),
                Some(byte) => self.text.push(byte),
            }
            self.check_length(room)?;
        }
    }

    /// Moves the start of what is buffered to the item.
    #[inline]
    fn keep(&mut self, count: usize, room: usize) -> Result<()> {
        self.text.extend_from_slice(self.input.take(count));
        if self.text.is_empty() { Ok(()) } else { self.check_length(room) }
    }

    #[inline]
    fn check_length(&self, room: usize) -> Result<()> {
        if self.text.len() < room { Ok(()) } else { Err(failure!("argument line too long")) }
    }

    #[inline]
    fn byte(&mut self, context: &mut Context) -> Result<Option<u8>> {
        Ok(self.has_more(context)?.then(|| self.input.take(1)[0]))
    }

    #[inline]
    fn has_more(&mut self, context: &mut Context) -> Result<bool> {
        if self.input.buffered().is_empty() && !self.has_ended {
            self.has_ended = self.input.fill(context)? == 0;
        }
        Ok(!self.has_ended)
    }

    #[cold]
    fn warn_of_nul(&mut self, context: &mut Context) -> Result<()> {
        if std::mem::replace(&mut self.has_warned_of_nul, true) || self.delimiter.is_some() {
            return Ok(());
        }
        context.warn(
            b"WARNING: a NUL character occurred in the input.  It cannot be passed through in the argument list.  \
              Did you mean to use the --null option?",
        )
    }
}

fn unmatched(quote: u8) -> Error {
    let kind = if quote == b'"' { "double" } else { "single" };
    failure!("unmatched ", kind, " quote; by default quotes are special to xargs unless you use the -0 option")
}
