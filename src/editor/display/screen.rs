//! Keeping the terminal in step with the line, by redrawing from the first thing that changed.
//!
//! The cursor moves only by relative steps, so that a prompt after output with no newline does that output no harm.

use super::layout::{Anchor, Frame, Margin, View, lay_out};
use sys::fd::{self, Fd};
use sys::terminal::Size;
use text::append;

const EVERYTHING: std::ops::Range<usize> = 0..usize::MAX;

pub struct Screen {
    output: Fd,
    /// What has not been written yet.
    queue: Vec<u8>,
    pub size: Size,
    pub margin: Margin,
    /// The terminal knows only the backspace and the carriage return.
    pub is_dumb: bool,
    /// What the terminal shows, and where its cursor is.
    frame: Frame,
    cursor: usize,
    /// The first place that is shown, of a line that does not fit the screen.
    scroll: usize,
}

impl Screen {
    pub fn new(output: Fd, is_dumb: bool) -> Self {
        let (size, frame) = (Size { rows: 24, columns: 80 }, Frame::default());
        Self { output, queue: Vec::new(), size, margin: Margin::Wrap, is_dumb, frame, cursor: 0, scroll: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.queue.extend_from_slice(bytes);
    }

    pub fn flush(&mut self) {
        // If the terminal is gone, the next read says so.
        _ = fd::write_all(self.output, &self.queue);
        self.queue.clear();
    }

    /// Takes on a new size, and clears what was drawn for the old one.
    pub fn resize(&mut self, size: Size, margin: Margin) {
        if (size.columns, margin) != (self.size.columns, self.margin) && !self.frame.bytes.is_empty() {
            // Some terminals rewrap their rows and some do not. The lesser count never erases earlier output.
            let row = self.cursor / size.columns.max(self.size.columns);
            self.cursor = row * self.size.columns;
            self.erase();
        }
        (self.size, self.margin) = (size, margin);
    }

    /// Shows as much of the view as fits, around its point.
    pub fn draw(&mut self, view: &View<'_>) {
        let Size { rows, columns } = self.size;
        let whole = lay_out(view, columns, self.margin, EVERYTHING);
        let room = if self.margin == Margin::Scroll { columns - 2 } else { rows * columns - 1 };
        if whole.end <= room {
            self.scroll = 0;
            return self.show(whole);
        }
        if self.margin != Margin::Scroll {
            let row = whole.cursor / columns;
            self.scroll = (self.scroll / columns).min(row).max((row + 1).saturating_sub(rows)) * columns;
        } else if whole.cursor <= self.scroll || whole.cursor > self.scroll + room {
            self.scroll = whole.cursor.saturating_sub(room * 2 / 3);
        }
        self.show(lay_out(view, columns, self.margin, self.scroll..self.scroll + room));
    }

    /// Shows all of the view, and leaves it behind with the cursor at its end. Says whether that starts a row.
    pub fn leave(&mut self, view: &View<'_>) -> bool {
        if self.margin == Margin::Scroll {
            self.draw(view);
        } else {
            let mut whole = lay_out(view, self.size.columns, self.margin, EVERYTHING);
            whole.cursor = whole.end;
            self.show(whole);
        }
        self.move_to(self.frame.end);
        let starts_row =
            self.cursor > 0 && self.cursor.is_multiple_of(self.size.columns) && !view.text.ends_with(b"\n");
        self.forget();
        starts_row
    }

    /// Takes the cursor to be at the start of an empty row.
    pub fn forget(&mut self) {
        (self.frame, self.cursor) = (Frame::default(), 0);
    }

    /// Wipes out the line and the last line of its prompt.
    pub fn erase(&mut self) {
        self.move_to(0);
        self.write(b"\r");
        self.clear_to(usize::MAX);
        self.move_to(0);
        self.forget();
    }

    fn show(&mut self, frame: Frame) {
        let old = &self.frame;
        if frame.bytes != old.bytes {
            let same = frame.bytes.iter().zip(&old.bytes).take_while(|(new, old)| new == old).count();
            let shared =
                frame.anchors.iter().zip(&old.anchors).take_while(|(new, old)| new == old && new.offset <= same);
            let start = shared.last().map_or(Anchor { offset: 0, place: 0 }, |(&anchor, _)| anchor);
            let leaves_remains = start.offset < old.bytes.len() && old.end > frame.end;
            let old_end = old.end;
            self.move_to(start.place);
            self.write(&frame.bytes[start.offset..]);
            self.cursor = frame.end;
            if leaves_remains || (start.offset < self.frame.bytes.len() && frame.end >= self.size.columns) {
                self.clear_to(old_end);
            }
        }
        self.frame = frame;
        self.move_to(self.frame.cursor);
    }

    /// Clears from the cursor to a place, or further.
    fn clear_to(&mut self, end: usize) {
        if self.is_dumb {
            while self.cursor < end.min(self.frame.end) {
                self.write(b" ");
                self.cursor += 1;
            }
        } else {
            self.write(if end / self.size.columns > self.cursor / self.size.columns { b"\x1b[J" } else { b"\x1b[K" });
        }
    }

    fn move_to(&mut self, place: usize) {
        let from = std::mem::replace(&mut self.cursor, place);
        let columns = self.size.columns;
        if !self.is_dumb {
            self.step(from / columns, place / columns, *b"AB");
            self.step(from % columns, place % columns, *b"DC");
        } else if place <= from {
            self.queue.resize(self.queue.len() + from - place, b'\x08');
        } else {
            // The only way to the right is to write again what is there.
            let Frame { bytes, anchors, .. } = &self.frame;
            let offset_of =
                |place| anchors.iter().find(|anchor| anchor.place >= place).map_or(bytes.len(), |at| at.offset);
            self.queue.extend_from_slice(&bytes[offset_of(from)..offset_of(place)]);
        }
    }

    fn step(&mut self, from: usize, to: usize, letters: [u8; 2]) {
        if from != to {
            append!(&mut self.queue, "\x1b[", from.abs_diff(to), letters[usize::from(to > from)]);
        }
    }
}
