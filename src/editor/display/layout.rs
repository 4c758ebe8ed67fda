//! Turning a prompt and a line into the bytes that show them.
//!
//! A *place* counts cells from the start of the prompt's last line, row after row.

use crate::editor::settings::notation;
use std::ops::Range;
use text::scan::Scanner;
use text::{append, utf8, width};

/// What `\[` and `\]` become in a prompt. The bytes between them take no room.
const HIDE: u8 = 1;
const SHOW: u8 = 2;

/// What is to be shown.
pub struct View<'a> {
    pub prompt: &'a [u8],
    pub text: &'a [u8],
    pub point: usize,
    pub highlight: Range<usize>,
    /// What turns the highlight on, and off.
    pub highlight_codes: [&'a [u8]; 2],
    /// `output-meta`: bytes above ASCII go to the terminal as they are, in a locale that is not UTF-8.
    pub passes_high_bytes: bool,
}

/// What happens at the right margin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Margin {
    /// The terminal wraps, and so knows that the rows belong together.
    Wrap,
    /// The width is a guess, so each row is ended.
    Break,
    /// There is one row, and it scrolls sideways.
    Scroll,
}

/// A point in a frame's bytes from which drawing can start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Anchor {
    pub offset: usize,
    pub place: usize,
}

#[derive(Default)]
pub struct Frame {
    pub bytes: Vec<u8>,
    pub anchors: Vec<Anchor>,
    pub cursor: usize,
    pub end: usize,
}

struct Layout {
    frame: Frame,
    columns: usize,
    margin: Margin,
    /// The places that are shown. Those of the frame count from its start.
    window: Range<usize>,
    place: usize,
}

pub fn lay_out(view: &View<'_>, columns: usize, margin: Margin, window: Range<usize>) -> Frame {
    let mut layout = Layout { frame: Frame::default(), columns, margin, window, place: 0 };
    layout.anchor();
    let is_cut_left = margin == Margin::Scroll && layout.window.start > 0;
    if is_cut_left {
        layout.frame.bytes.push(b'<');
    }
    layout.prompt(view.prompt);
    layout.text(view);
    layout.frame.end = layout.place.min(layout.window.end).saturating_sub(layout.window.start);
    if margin == Margin::Scroll && layout.place > layout.window.end {
        layout.frame.bytes.push(b'>');
        layout.frame.end += 1;
    }
    layout.frame
}

/// The first glyph of `text` in a form that cannot command the terminal, and its width.
pub fn printable(text: &[u8], passes_high_bytes: bool) -> (Vec<u8>, usize) {
    let glyph = &text[..width::first_glyph_len(text)];
    let mut shown = Vec::new();
    match utf8::decode(glyph) {
        Some(character) if !character.is_control() => return (glyph.to_vec(), width::of(character)),
        None if passes_high_bytes && !utf8::is_enabled() => return (glyph.to_vec(), 1),
        _ => {}
    }
    for &byte in glyph {
        if byte.is_ascii() {
            append!(&mut shown, b'^', byte ^ 0x40)
        } else {
            append!(&mut shown, notation::octal(byte))
        }
    }
    let width = shown.len();
    (shown, width)
}

/// All of `text` in that form, and its width.
pub fn all_printable(mut text: &[u8]) -> (Vec<u8>, usize) {
    let (mut shown, mut total) = (Vec::new(), 0);
    while let Some(glyph @ [_, ..]) = text.split_off(..width::first_glyph_len(text)) {
        let (glyph, width) = printable(glyph, false);
        shown.extend_from_slice(&glyph);
        total += width;
    }
    (shown, total)
}

/// A prompt as it is written where nothing counts its width.
pub fn without_markers(prompt: &[u8]) -> Vec<u8> {
    prompt.iter().copied().filter(|byte| !matches!(*byte, HIDE | SHOW)).collect()
}

impl Layout {
    fn is_shown(&self, place: usize) -> bool {
        let is_under_marker = self.margin == Margin::Scroll && place == self.window.start && place > 0;
        self.window.contains(&place) && !is_under_marker
    }

    fn anchor(&mut self) {
        if self.frame.anchors.is_empty() || self.is_shown(self.place) {
            let place = self.place.saturating_sub(self.window.start);
            self.frame.anchors.push(Anchor { offset: self.frame.bytes.len(), place });
        }
    }

    /// Moves to the next row if a glyph this wide would not fit in this one.
    fn make_room(&mut self, width: usize) {
        if width == 2 && self.margin != Margin::Scroll && (self.place + 1).is_multiple_of(self.columns) {
            self.put(b" ", 1);
        }
    }

    fn put(&mut self, glyph: &[u8], width: usize) {
        let shown = (self.place..self.place + width).filter(|&place| self.is_shown(place)).count();
        self.frame.bytes.extend_from_slice(if shown == width { glyph } else { &b" "[..shown] });
        self.place += width;
        if shown > 0 && self.place.is_multiple_of(self.columns) {
            // Terminals differ on where the cursor is after the last column, but not after one more character.
            self.frame.bytes.extend_from_slice(match self.margin {
                Margin::Wrap => b" \r",
                Margin::Break => b"\r\n",
                Margin::Scroll => b"",
            });
        }
    }

    fn put_tab(&mut self) {
        let column = if self.margin == Margin::Scroll { self.place } else { self.place % self.columns };
        for _ in 0..8 - column % 8 {
            self.put(b" ", 1);
            if self.margin != Margin::Scroll && self.place.is_multiple_of(self.columns) {
                break;
            }
        }
    }

    fn put_newline(&mut self) {
        let next_row = (self.place / self.columns + 1) * self.columns;
        if self.is_shown(self.place) {
            let rest = if self.is_shown(next_row) { "\r\n" } else { "" };
            append!(&mut self.frame.bytes, "\x1b[K", rest);
            if rest.is_empty() {
                self.window.end = self.place;
            }
        }
        self.place = next_row;
    }

    fn prompt(&mut self, prompt: &[u8]) {
        let mut scanner = Scanner::new(prompt);
        while let Some(byte) = scanner.peek() {
            let rest = scanner.rest();
            match byte {
                HIDE | SHOW => {
                    scanner.byte();
                    self.put(if byte == HIDE { scanner.until_either(HIDE, SHOW) } else { b"" }, 0);
                }
                // A colour that nobody marked as invisible takes no room either.
                _ if scanner.eat_all(b"\x1b[") => {
                    let length = scanner.take_while(|byte| byte < b'@').len() + scanner.take(1).len();
                    self.put(&rest[..2 + length], 0);
                }
                _ if scanner.eat(b'\t') => self.put_tab(),
                _ => {
                    let width =
                        utf8::decode(rest).map_or(1, |first| if first.is_control() { 0 } else { width::of(first) });
                    self.make_room(width);
                    self.put(scanner.take(width::first_glyph_len(rest)), width);
                }
            }
        }
    }

    fn text(&mut self, view: &View<'_>) {
        let (mut offset, mut is_highlighted) = (0, false);
        loop {
            if !is_highlighted {
                self.anchor();
            }
            if view.highlight.contains(&offset) != is_highlighted {
                self.put(view.highlight_codes[usize::from(is_highlighted)], 0);
                is_highlighted = !is_highlighted;
            }
            let rest = &view.text[offset..];
            let (glyph, width) = printable(rest, view.passes_high_bytes);
            let is_spelled_out = glyph.is_ascii();
            self.make_room(if is_spelled_out { 1 } else { width });
            if offset <= view.point {
                self.frame.cursor = self.place.saturating_sub(self.window.start);
            }
            match rest {
                [] => return,
                [b'\t', ..] => self.put_tab(),
                [b'\n', ..] if self.margin != Margin::Scroll => self.put_newline(),
                _ if is_spelled_out => glyph.iter().for_each(|&byte| self.put(&[byte], 1)),
                _ => self.put(&glyph, width),
            }
            offset += width::first_glyph_len(rest);
        }
    }
}

/// The place that follows `text`, on a screen that wraps.
pub fn place_of(prompt: &[u8], text: &[u8], columns: usize) -> usize {
    let view = View { prompt, text, point: 0, highlight: 0..0, highlight_codes: [b""; 2], passes_high_bytes: true };
    lay_out(&view, columns, Margin::Wrap, 0..usize::MAX).end
}
