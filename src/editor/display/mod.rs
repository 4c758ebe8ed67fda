//! Showing the prompt and the line: what is to be seen now, and on a screen of what size.
//!
//! This file measures the terminal and gathers a `View` of the session: the prompt with its mode string, and the text.
//! `layout` turns a view into the bytes that show it. `screen` remembers what the terminal shows, and redraws from the
//! first thing that has changed.
//!
//! `Margin` says what happens at the right edge. The line wraps on a terminal of known size, and scrolls sideways on a
//! dumb one or under `horizontal-scroll-mode`. Where the size is only a guess, the editor breaks the rows itself.

pub mod layout;
pub mod screen;

pub use text::width;

use super::session::{Session, Step};
use super::settings::keymap::Keymap;
use super::settings::variables::Variable;
use crate::history::{find_last, take_number};
use layout::{Margin, View, without_markers};
use screen::Screen;
use std::time::Duration;
use sys::terminal::{self, ModeGuard, Size};
use sys::time;
use text::bytes;
use text::scan::Scanner;

impl Session<'_> {
    /// The lines of the prompt before its last, and the last.
    pub fn prompt_parts(&self) -> (&[u8], &[u8]) {
        self.options.prompt.split_at(find_last(self.options.prompt, b"\n").map_or(0, |newline| newline + 1))
    }

    /// Writes the lines of the prompt that are never redrawn.
    pub fn write_prompt_head(&mut self) {
        self.screen.write(&without_markers(self.prompt_parts().0));
    }

    fn measure_screen(&mut self) {
        let measured = terminal::size(self.options.input);
        let mut named = |name, default| {
            let value = take_number(&mut Scanner::new(&self.host.variable(name)));
            value.filter(|value| (2..10_000).contains(value)).unwrap_or(default)
        };
        let size = measured.unwrap_or_else(|| Size { rows: named("LINES", 24), columns: named("COLUMNS", 80) });
        let margin = match measured {
            _ if self.screen.is_dumb || size.rows == 1 || self.is_on(Variable::HorizontalScrollMode) => Margin::Scroll,
            Some(_) => Margin::Wrap,
            None => Margin::Break,
        };
        self.screen.resize(Size { columns: size.columns.max(4), ..size }, margin);
    }

    pub fn with_view(&mut self, show: fn(&mut Screen, &View<'_>)) {
        self.measure_screen();
        let is_modified = self.is_showing_modified_entry() && self.is_on(Variable::MarkModifiedLines);
        let last_line = self.prompt_parts().1.to_vec();
        let variables = &self.host.editor().variables;
        let mode = match self.keymap {
            _ if !variables.is_on(Variable::ShowModeInPrompt) => &[],
            Keymap::ViCommand => variables.get(Variable::ViCmdModeString),
            Keymap::ViInsert => variables.get(Variable::ViInsModeString),
            _ => variables.get(Variable::EmacsModeString),
        };
        let prompt = bytes!(if is_modified { "*" } else { "" }, mode, last_line);
        let is_echoed = !self.options.is_silent && self.terminal.as_ref().is_none_or(ModeGuard::echoed);
        let is_highlighted = is_echoed && !self.screen.is_dumb && variables.is_on(Variable::EnableActiveRegion);
        let view = View {
            prompt: self.message.as_ref().filter(|_| is_echoed).unwrap_or(&prompt),
            text: if is_echoed { self.line.text() } else { b"" },
            point: self.line.point,
            highlight: if is_highlighted {
                self.highlight.start..self.highlight.end.min(self.line.end())
            } else {
                0..0
            },
            highlight_codes: [Variable::ActiveRegionStartColor, Variable::ActiveRegionEndColor]
                .map(|it| variables.get(it)),
            passes_high_bytes: variables.is_on(Variable::OutputMeta),
        };
        show(&mut self.screen, &view);
    }

    pub fn draw(&mut self) {
        if !self.is_asking {
            self.with_view(Screen::draw);
        }
        self.screen.flush();
    }

    /// Moves to a fresh row below the line.
    pub fn leave_line(&mut self) {
        self.with_view(|screen, view| {
            if !screen.leave(view) {
                screen.write(b"\n");
            }
        });
    }

    /// Shows whole lines of text below the line, and starts afresh below them.
    pub fn show_below(&mut self, text: &[u8]) -> Step {
        self.leave_line();
        self.screen.write(text);
        self.write_prompt_head();
        Ok(())
    }

    pub fn ring_bell(&mut self) {
        let is_dumb = self.screen.is_dumb;
        match self.variables().get(Variable::BellStyle) {
            b"none" => {}
            b"visible" if !is_dumb => {
                self.screen.write(b"\x1b[?5h");
                self.screen.flush();
                time::sleep(Duration::from_millis(100));
                self.screen.write(b"\x1b[?5l");
            }
            _ => self.screen.write(b"\x07"),
        }
    }

    /// `code` clears the screen, and perhaps what has scrolled off it.
    pub fn clear_screen(&mut self, code: &[u8]) -> Step {
        if self.screen.is_dumb {
            return self.show_below(b"");
        }
        self.screen.write(code);
        self.screen.forget();
        self.write_prompt_head();
        Ok(())
    }

    pub fn redraw(&mut self) -> Step {
        self.screen.erase();
        Ok(())
    }
}
