//! The formats of `ls` that put several names on a line.

use super::entry::Entry;
use super::printer::Printer;
use super::settings::Format;
use crate::context::{Context, Result};

/// The space between two columns.
const GAP: usize = 2;
const NARROWEST: usize = 1 + GAP;

/// Where each of a list's entries stands.
#[derive(Clone, Copy)]
struct Grid {
    rows: usize,
    columns: usize,
    is_vertical: bool,
}

impl Grid {
    fn index(self, row: usize, column: usize) -> usize {
        if self.is_vertical { column * self.rows + row } else { row * self.columns + column }
    }

    /// The widths of the columns with their gaps, unless the entries make them too wide for a line.
    fn fit(self, entry_widths: &[usize], line_width: usize) -> Option<Vec<usize>> {
        let (mut widths, mut total) = (vec![NARROWEST; self.columns], NARROWEST * self.columns);
        for (index, width) in entry_widths.iter().enumerate() {
            let column = if self.is_vertical { index / self.rows } else { index % self.columns };
            let needed = width + if column + 1 < self.columns { GAP } else { 0 };
            if needed > widths[column] {
                total += needed - std::mem::replace(&mut widths[column], needed);
                if total >= line_width && self.columns > 1 {
                    return None;
                }
            }
        }
        Some(widths)
    }
}

impl Printer<'_> {
    /// Prints as many columns as fit.
    pub fn fill_columns(&mut self, context: &mut Context, entries: &[Entry]) -> Result<()> {
        let (line_width, is_vertical) = (self.settings.line_width, self.settings.format == Format::Vertical);
        let entry_widths: Vec<_> = entries.iter().map(|entry| self.entry_width(entry)).collect();
        let mut columns = line_width.div_ceil(NARROWEST).min(entries.len());
        let (grid, widths) = loop {
            let grid = Grid { rows: entries.len().div_ceil(columns), columns, is_vertical };
            match grid.fit(&entry_widths, line_width) {
                Some(widths) => break (grid, widths),
                None => columns -= 1,
            }
            context.checkpoint()?;
        };
        for row in 0..grid.rows {
            let (mut position, mut start) = (0, 0);
            for (column, width) in widths.iter().enumerate() {
                let index = grid.index(row, column);
                let Some(entry) = entries.get(index) else { break };
                self.move_right(position, start);
                self.push_entry(entry, start);
                (position, start) = (start + entry_widths[index], start + width);
            }
            self.end_line(context)?;
        }
        Ok(())
    }

    /// Prints as many entries on each line as fit, with a separator and a space between them.
    pub fn fill_lines(&mut self, context: &mut Context, entries: &[Entry], separator: u8) -> Result<()> {
        let (line_width, mut position) = (self.settings.line_width, 0);
        for (index, entry) in entries.iter().enumerate() {
            let width = self.entry_width(entry);
            if index > 0 {
                let fits = line_width == 0 || position + GAP + width < line_width;
                position = if fits { position + GAP } else { 0 };
                self.push(&[separator, if fits { b' ' } else { self.settings.line_end }]);
                self.write(context)?;
            }
            self.push_entry(entry, position);
            position += width;
        }
        self.end_line(context)
    }

    fn move_right(&mut self, mut from: usize, to: usize) {
        let tab_size = self.settings.tab_size;
        // A tab is not used for a single space.
        while from < to {
            let takes_tab = tab_size > 0 && to / tab_size > (from + 1) / tab_size;
            from += if takes_tab { tab_size - from % tab_size } else { 1 };
            self.line.push(if takes_tab { b'\t' } else { b' ' });
        }
    }
}
