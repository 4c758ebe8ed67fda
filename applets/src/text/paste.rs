//! `paste`

use crate::context::{Context, Explain, Input, Result, failure};
use crate::support::filter::{line_end, without_end};
use crate::utility::{Args, Utility, options};
use sys::vector::Lines;

pub const PASTE: Utility = Utility::new("paste", "[OPTION]... [FILE]...", run)
    .about("Join the lines of files side by side.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        Separators = "-d --delimiters=LIST": "join with these bytes by turns, for a tab; \\0 is nothing",
        Serial = "-s --serial": "join all the lines of each file",
        Zero = "-z --zero-terminated": "lines end in NUL",
    }
}

/// What goes between two pieces of a line.
type Separator = Option<u8>;

struct Column<'a> {
    path: &'a [u8],
    /// `None` for standard input, which all its columns share.
    input: Option<Input>,
    has_ended: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let separators = separators(args.value(Opt::Separators).unwrap_or(b"\t"))?;
    let delimiter = line_end(args.has(Opt::Zero));
    if !args.has(Opt::Serial) {
        let mut columns = Vec::new();
        for path in args.operands_or("-") {
            let input = (path != b"-").then(|| context.input(path)).transpose().about(path)?;
            columns.push(Column { path, input, has_ended: false });
        }
        return join_columns(context, &mut columns, &separators, delimiter);
    }
    for path in args.operands_or("-") {
        let opened = context.input(path).about(path);
        if let Some(mut input) = context.report(opened)? {
            let joined = join_lines(context, &mut input, &separators, delimiter).about(path);
            context.write(&[delimiter])?;
            context.report(joined)?;
        }
    }
    Ok(())
}

/// There is at least one.
fn separators(list: &[u8]) -> Result<Vec<Separator>> {
    let (mut separators, mut bytes) = (Vec::new(), list.iter().copied());
    while let Some(byte) = bytes.next() {
        separators.push(match (byte == b'\\').then(|| bytes.next()) {
            None => Some(byte),
            Some(None) => return Err(failure!("delimiter list ends with an unescaped backslash: ", list)),
            Some(Some(b'0')) => None,
            Some(Some(letter)) => {
                Some(b"btnvfr".iter().position(|&known| known == letter).map_or(letter, |at| 8 + at as u8))
            }
        });
    }
    Ok(if separators.is_empty() { vec![None] } else { separators })
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn join_columns(context: &mut Context, columns: &mut [Column], separators: &[Separator], delimiter: u8) -> Result<()> {
    let (mut standard_input, mut row) = (context.standard_input(), Vec::new());
    loop {
        row.clear();
        let before_each = std::iter::once(&None).chain(separators.iter().cycle());
        for (column, separator) in columns.iter_mut().zip(before_each) {
            row.extend(separator);
            if !column.has_ended {
                let input = column.input.as_mut().unwrap_or(&mut standard_input);
                let read = input.line(context, delimiter).about(column.path);
                match context.report(read)?.flatten() {
                    Some(line) => row.extend_from_slice(without_end(line, delimiter)),
                    None => column.has_ended = true,
                }
            }
        }
        if columns.iter().all(|column| column.has_ended) {
            return Ok(());
        }
        row.push(delimiter);
        context.write(&row)?;
    }
}

fn join_lines(context: &mut Context, input: &mut Input, separators: &[Separator], delimiter: u8) -> Result<()> {
    let mut before_each = std::iter::once(&None).chain(separators.iter().cycle());
    loop {
        let lines = input.lines(context, delimiter)?;
        if lines.is_empty() {
            return Ok(());
        }
        let output = context.buffer();
        for (line, separator) in Lines::new(lines, delimiter).zip(&mut before_each) {
            output.extend(separator);
            output.extend_from_slice(line);
        }
        context.spill()?;
    }
}
