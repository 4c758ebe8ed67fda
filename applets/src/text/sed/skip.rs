//! Passing over the lines that a script leaves alone, without running it on each.
//!
//! That is possible where each outermost command acts only on a line that matches some expression.

use super::address::{Address, Selector};
use super::script::{Action, Script};
use super::stream::Stream;
use pattern::Matcher;

/// Less than this is not worth searching as a block.
const LEAST_BUFFERED: usize = 2048;
/// Where few bytes could be passed, up to this many lines are run before the next attempt.
const LONGEST_PAUSE: u32 = 256;
const FEW_BYTES: usize = 128;

#[derive(Default)]
pub struct Skipper<'a> {
    /// Each expression, and the offset in the stream before which no line is left that matches it.
    guards: Option<Vec<(&'a Matcher, u64)>>,
    pause: u32,
    lines_to_wait: u32,
}

impl<'a> Skipper<'a> {
    /// How many of the bytes that are buffered make lines that the script would not act on.
    #[inline]
    pub fn length(&mut self, script: &'a Script, stream: &Stream, separator: u8) -> usize {
        if self.lines_to_wait > 0 {
            self.lines_to_wait -= 1;
            return 0;
        }
        if stream.buffered().len() < LEAST_BUFFERED { 0 } else { self.search(script, stream, separator) }
    }

    fn search(&mut self, script: &'a Script, stream: &Stream, separator: u8) -> usize {
        let guards = self.guards.get_or_insert_with(|| guards_of(script).unwrap_or_default());
        if guards.is_empty() {
            self.lines_to_wait = u32::MAX;
            return 0;
        }
        let buffered = stream.buffered();
        let lines = &buffered[..memchr::memrchr(separator, buffered).map_or(0, |last| last + 1)];
        let mut length = lines.len();
        for (matcher, clear_to) in guards {
            let known = clear_to.saturating_sub(stream.offset) as usize;
            if known < length {
                length = matcher.find_line(&lines[known..length], separator).map_or(length, |line| known + line.start);
                *clear_to = stream.offset + length as u64;
            }
        }
        self.pause = if length < FEW_BYTES { (2 * self.pause + 1).min(LONGEST_PAUSE) } else { 0 };
        self.lines_to_wait = self.pause / 2;
        length
    }
}

fn guards_of(script: &Script) -> Option<Vec<(&Matcher, u64)>> {
    let (mut guards, mut index) = (Vec::new(), 0);
    while let Some(command) = script.commands.get(index) {
        let regex = match (&command.selector, &command.action) {
            _ if command.is_negated => return None,
            (Selector::One(Address::Match(regex)), _) => regex,
            (Selector::All, Action::Substitute(substitution)) => &substitution.regex,
            _ => return None,
        };
        guards.push((regex.as_deref()?, 0));
        index = if let Action::Block(end) = command.action { end } else { index + 1 };
    }
    Some(guards)
}
