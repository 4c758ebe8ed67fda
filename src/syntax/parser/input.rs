//! The bytes under the lexer: lines from the source, with alias text and re-read text stacked on top.

use super::Reader;
use crate::syntax::source::{Join, Prompt};
use std::borrow::Cow;
use text::Text;
use text::scan::{ByteTable, Scanner, is_blank};

#[derive(Default)]
pub(super) struct Input<'text> {
    /// What is being read: the last text that was inserted, or else the script.
    current: Layer<'text>,
    /// What insertions have interrupted. The first is the script.
    suspended: Vec<Layer<'text>>,
    /// The line of the next byte.
    pub line: u32,
    /// How many bytes of the script are no longer kept.
    dropped: usize,
    /// Where the current command starts in what is kept of the script.
    command_start: usize,
    has_read: bool,
    /// An alias that ends in a blank has just ended.
    pub expands_next_word: bool,
}

#[derive(Default)]
struct Layer<'text> {
    bytes: Cow<'text, [u8]>,
    position: usize,
    origin: Origin,
}

#[derive(Default, PartialEq)]
pub(super) enum Origin {
    #[default]
    Script,
    Alias(Text),
    /// Text that turned out not to be arithmetic. Its lines are already counted.
    Reread,
}

impl<'text> Input<'text> {
    pub fn new(bytes: Cow<'text, [u8]>, line: u32) -> Self {
        Self { current: Layer { bytes, position: 0, origin: Origin::Script }, line, ..Self::default() }
    }

    /// What can be taken without reading a line or leaving an insertion.
    #[inline(always)]
    pub fn rest(&self) -> &[u8] {
        self.current.bytes.get(self.current.position..).unwrap_or_default()
    }

    /// Moves over bytes that are no newlines.
    #[inline(always)]
    pub fn skip(&mut self, count: usize) {
        self.current.position += count;
    }

    #[inline]
    pub fn skip_newline(&mut self) {
        self.skip(1);
        self.line = self.line.wrapping_add(u32::from(self.current.origin == Origin::Script));
    }

    #[inline(always)]
    fn script(&self) -> &Layer<'text> {
        self.suspended.first().unwrap_or(&self.current)
    }

    /// How many bytes of the script have been taken.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.dropped + self.script().position
    }

    /// The script from `start`, an offset in the current command, to what has been taken.
    pub fn since(&self, start: usize) -> &[u8] {
        &self.script().bytes[start - self.dropped..self.script().position]
    }

    pub fn command_text(&self) -> &[u8] {
        self.since(self.dropped + self.command_start)
    }

    /// The line that a message quotes for a token at `offset`: inside an alias, that is the alias.
    pub fn quoted_line(&self, offset: usize) -> &[u8] {
        if self.is_in_alias() {
            return self.current.bytes.strip_suffix(b"\n").unwrap_or(&self.current.bytes);
        }
        let bytes = &*self.script().bytes;
        let before = &bytes[..offset.saturating_sub(self.dropped)];
        Scanner::new(&bytes[memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1)..]).until(b'\n')
    }

    /// Has `text` read before the rest.
    pub fn insert(&mut self, text: Vec<u8>, origin: Origin) {
        let layer = Layer { bytes: Cow::Owned(text), position: 0, origin };
        self.suspended.push(std::mem::replace(&mut self.current, layer));
    }

    /// Gives back the end of the line that was just taken.
    pub fn unread_line(&mut self, rest: Vec<u8>) {
        if self.current.bytes[..self.current.position].ends_with(&rest) {
            self.current.position -= rest.len();
        } else {
            self.insert(rest, Origin::Script);
        }
        self.line = self.line.wrapping_sub(u32::from(self.current.origin == Origin::Script));
    }

    pub fn has_insertions(&self) -> bool {
        !self.suspended.is_empty()
    }

    pub fn is_expanding(&self, alias: &[u8]) -> bool {
        let is_it = |layer: &Layer<'_>| matches!(&layer.origin, Origin::Alias(name) if **name == *alias);
        is_it(&self.current) || self.suspended.iter().any(is_it)
    }

    pub fn is_in_alias(&self) -> bool {
        matches!(self.current.origin, Origin::Alias(_))
    }

    pub fn is_at_end_of_alias(&self) -> bool {
        self.rest().is_empty() && self.is_in_alias()
    }

    /// Goes on with what the current insertion interrupted; false if there is no insertion.
    fn resume(&mut self) -> bool {
        let Some(layer) = self.suspended.pop() else { return false };
        let ended = std::mem::replace(&mut self.current, layer);
        if let Origin::Alias(_) = ended.origin {
            self.expands_next_word = ended.bytes.last().is_some_and(|&byte| is_blank(byte));
        }
        true
    }

    /// Goes back to an earlier offset in the current command.
    pub fn rewind(&mut self, offset: usize, line: u32) {
        while self.resume() {}
        self.current.position = offset - self.dropped;
        self.line = line;
    }

    /// Forgets earlier commands, once moving the rest costs less than reading them did.
    pub fn start_command(&mut self) {
        let Layer { bytes, position, .. } = self.suspended.first_mut().unwrap_or(&mut self.current);
        if self.has_read && *position > bytes.len() / 2 {
            bytes.to_mut().drain(..*position);
            self.dropped += std::mem::take(position);
        }
        self.command_start = *position;
    }

    pub fn take_consumed(&mut self) -> &[u8] {
        let end = self.script().position;
        let start = std::mem::replace(&mut self.command_start, end);
        &self.script().bytes[start..end]
    }

    pub fn take_rest(&mut self) -> Vec<u8> {
        let Layer { bytes, position, .. } = self.suspended.first_mut().unwrap_or(&mut self.current);
        bytes.to_mut().split_off(*position)
    }

    pub fn is_blank(&self) -> bool {
        let is_blank = |layer: &Layer<'_>| layer.bytes[layer.position..].iter().all(|byte| b" \t\n".contains(byte));
        is_blank(&self.current) && self.suspended.iter().all(is_blank)
    }

    pub fn discard_line(&mut self) {
        while self.resume() {}
        self.expands_next_word = false;
        if self.current.bytes[..self.current.position].last().is_some_and(|&byte| byte != b'\n') {
            self.skip(Scanner::new(self.rest()).until(b'\n').len());
            if !self.rest().is_empty() {
                self.skip_newline();
            }
        }
    }
}

pub(super) fn drop_nuls(buffer: &mut Vec<u8>, start: usize) {
    if memchr::memchr(0, &buffer[start..]).is_some() {
        let added = buffer.split_off(start);
        buffer.extend(added.iter().filter(|&&byte| byte != 0));
    }
}

impl Reader<'_, '_> {
    /// The next byte, even if it starts a line continuation.
    #[inline(always)]
    pub(super) fn peek_raw(&mut self) -> Option<u8> {
        match self.input.current.bytes.get(self.input.current.position) {
            Some(&byte) => Some(byte),
            None => self.refill(),
        }
    }

    /// The next byte after any line continuations.
    #[inline(always)]
    pub(super) fn peek(&mut self) -> Option<u8> {
        match self.peek_raw() {
            Some(b'\\') => self.skip_continuations(),
            byte => byte,
        }
    }

    /// Takes `wanted`, which is no newline, if it comes next.
    #[inline(always)]
    pub(super) fn eat(&mut self, wanted: u8) -> bool {
        let found = self.peek() == Some(wanted);
        self.input.skip(usize::from(found));
        found
    }

    /// The byte after the next one, looking past line continuations.
    pub(super) fn peek_second(&mut self) -> Option<u8> {
        let mut ahead = 1;
        loop {
            match self.input.rest()[ahead..] {
                [b'\\', b'\n', ..] => ahead += 2,
                [byte, ..] => return Some(byte),
                [] if self.input.has_insertions() => return None,
                [] => self.read_line(Prompt::Secondary(Join::Nothing)).then_some(())?,
            }
        }
    }

    /// Adds the next byte, which has been peeked at, to the token's text.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn copy(&mut self, byte: u8) {
        self.text.push(byte);
        if byte == b'\n' { self.input.skip_newline() } else { self.input.skip(1) }
    }

    /// Adds to the token's text whatever is at hand before one of `stops`, which must hold the newline.
    #[inline(always)]
    pub(super) fn copy_until(&mut self, stops: &ByteTable) {
        let rest = self.input.rest();
        // A chunk of fixed size is scanned with no bounds checks, and copied in one instruction rather than a call.
        if let Some(chunk) = rest.first_chunk::<16>()
            && let run @ ..16 = stops.distance_in_chunk(chunk)
        {
            let length = self.text.len() + run;
            self.text.extend_from_slice(chunk);
            self.text.truncate(length);
            return self.input.skip(run);
        }
        self.copy_long_run(stops);
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn copy_long_run(&mut self, stops: &ByteTable) {
        let rest = self.input.rest();
        let run = stops.distance(rest);
        self.text.extend_from_slice(&rest[..run]);
        self.input.skip(run);
    }

    /// Appends the rest of the line to `line`, with its newline; false at the end of input.
    pub(super) fn take_line(&mut self, line: &mut Vec<u8>) -> bool {
        let start = line.len();
        while let Some(byte) = self.peek_raw() {
            if byte == b'\n' {
                self.input.skip_newline();
                line.push(byte);
                break;
            }
            let run = Scanner::new(self.input.rest()).until(b'\n');
            line.extend_from_slice(run);
            self.input.skip(run.len());
        }
        line.len() > start
    }

    /// Has `read` take the script's lines after the current one. What is left of that one, and of any aliases in it,
    /// comes afterwards.
    #[cold]
    pub(super) fn read_past_line(&mut self, read: fn(&mut Self)) {
        let mut aliases = Vec::new();
        while self.input.is_in_alias()
            && let Some(layer) = self.input.suspended.pop()
        {
            aliases.push(std::mem::replace(&mut self.input.current, layer));
        }
        let mut rest = Vec::new();
        self.take_line(&mut rest);
        read(self);
        self.input.unread_line(rest);
        while let Some(alias) = aliases.pop() {
            self.input.suspended.push(std::mem::replace(&mut self.input.current, alias));
        }
    }

    fn skip_continuations(&mut self) -> Option<u8> {
        while self.input.rest().starts_with(b"\\\n") {
            self.input.skip(1);
            self.input.skip_newline();
            let prompt = std::mem::replace(&mut self.prompt, Prompt::Secondary(Join::Nothing));
            self.peek_raw();
            self.prompt = prompt;
        }
        self.input.rest().first().copied()
    }

    #[cold]
    fn refill(&mut self) -> Option<u8> {
        while self.input.rest().is_empty() && (self.input.resume() || self.read_line(self.prompt)) {}
        self.input.rest().first().copied()
    }

    /// Makes the script longer; false at its end. A last line that has no newline gets one.
    fn read_line(&mut self, prompt: Prompt) -> bool {
        let Cow::Owned(buffer) = &mut self.input.current.bytes else { return false };
        let start = buffer.len();
        if self.source.read(buffer, prompt) {
            self.input.has_read = true;
            drop_nuls(buffer, start);
            return true;
        }
        let is_unfinished = buffer.last().is_some_and(|&byte| byte != b'\n');
        if is_unfinished {
            buffer.push(b'\n');
        }
        is_unfinished
    }

    /// Whether a backslash that has just been taken is the last byte of a string, where it stands for itself. At the
    /// end of a file, it continues the line.
    pub(super) fn is_after_final_backslash(&self) -> bool {
        self.input.rest().is_empty() && !self.input.has_insertions() && !self.input.has_read
    }
}
