//! Laying out the lines of `ps`.
//!
//! A number that is too wide pushes the rest of its line along, until the padding of later columns makes up for it. A
//! text that is too wide is cut, unless it is the last. No control character of a process reaches the terminal.

use super::columns::{Column, Content, Facts};
use super::order::Row;
use super::request::{Request, parse_width};
use crate::Environment;
use crate::context::{Context, Result};
use text::{bytes, utf8};

/// What one `w` widens a line to.
const WIDE: usize = 132;

#[derive(Default)]
struct Line {
    text: Vec<u8>,
    /// In characters, as are all widths.
    length: usize,
    /// Where the next column is meant to start.
    next_start: usize,
}

pub fn print(context: &mut Context, facts: &mut Facts, request: &Request, rows: &[Row<'_>]) -> Result<()> {
    let id_width = facts.machine.id_width;
    let width_of = |column: &Column| if column.width == 0 { id_width.max(column.header.len()) } else { column.width };
    // Where not even the start of the last column fits, a line wraps and is cut on a later row of the screen.
    let needed = request.columns.iter().rev().skip(1).map(|column| width_of(column) + 1).sum::<usize>() + 1;
    let limit = needed.next_multiple_of(line_width(context, request));
    if !request.hides_headers && request.columns.iter().any(|column| !column.header.is_empty()) {
        let mut line = Line::default();
        request.columns.iter().for_each(|column| line.push(&column.header, width_of(column), column.content));
        line.print(context, limit)?;
    }
    for row in rows {
        let mut line = Line::default();
        for (index, column) in request.columns.iter().enumerate() {
            let mut text = cell_text(context, facts, request, column.content, row)?;
            if index + 1 < request.columns.len() {
                cut(&mut text, width_of(column), column.content);
            }
            line.push(&text, width_of(column), column.content);
        }
        line.print(context, limit)?;
    }
    Ok(())
}

fn line_width(context: &mut Context, request: &Request) -> usize {
    let width = request.width.or_else(|| parse_width(&context.exported(b"COLUMNS")?)).or_else(|| {
        context.is_output_terminal().then(|| sys::terminal::size(sys::fd::STDOUT).map_or(80, |size| size.columns))
    });
    match (width, request.widenings) {
        (Some(width @ 1..), 0) => width,
        (Some(width), 1) => width.max(WIDE),
        _ => usize::MAX,
    }
}

fn cell_text(
    context: &mut Context,
    facts: &mut Facts,
    request: &Request,
    content: Content,
    row: &Row<'_>,
) -> Result<Vec<u8>> {
    let (content, branches) = match content {
        Content::Arguments if request.shows_names_only => (Content::Name, &*row.branches),
        Content::Arguments | Content::Name => (content, &*row.branches),
        _ => (content, &b""[..]),
    };
    let mut text = bytes!(branches);
    for character in utf8::characters(&facts.cell(context, content, row.process)?.text) {
        let is_printable = utf8::decode(character).is_some_and(|decoded| !decoded.is_control());
        text.extend_from_slice(match (utf8::is_enabled(), character.is_ascii()) {
            (true, _) | (_, true) if is_printable => character,
            (false, true) => b".",
            _ => b"?",
        });
    }
    Ok(text)
}

fn cut(text: &mut Vec<u8>, width: usize, content: Content) {
    match content {
        _ if utf8::count(text) <= width => {}
        Content::OwnerName(_) => {
            text.truncate(utf8::offset(text, width - 1));
            text.push(b'+');
        }
        Content::Name | Content::Arguments | Content::WaitChannel => text.truncate(utf8::offset(text, width)),
        _ => {}
    }
}

impl Line {
    fn push(&mut self, text: &[u8], width: usize, content: Content) {
        let length = utf8::count(text);
        let start = self.next_start + if content.is_text() { 0 } else { width.saturating_sub(length) };
        let gap = start.saturating_sub(self.length).max(usize::from(self.next_start > 0));
        self.text.resize(self.text.len() + gap, b' ');
        self.text.extend_from_slice(text);
        self.length += gap + length;
        self.next_start += width + 1;
    }

    fn print(&self, context: &mut Context, limit: usize) -> Result<()> {
        context.write_line(
            &self.text[..if self.length > limit { utf8::offset(&self.text, limit) } else { self.text.len() }],
        )
    }
}
