//! `comm`

use crate::Environment;
use crate::context::{Context, Explain, Input, Result, failure, misuse};
use crate::support::filter::{limit_operands, line_end, push_count, without_end};
use crate::support::quoting;
use crate::utility::{Args, Utility, options};
use std::cmp::Ordering;
use sys::locale::Collation;
use text::{append, bytes};

pub const COMM: Utility = Utility::new("comm", "[OPTION]... FILE1 FILE2", run)
    .about("Print the lines of two sorted files in three columns: only in the first, only in the second, and in both.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        HideFirst = "-1": "leave out the first column",
        HideSecond = "-2": "leave out the second column",
        HideCommon = "-3": "leave out the third column",
        Check = "--check-order": "stop at any line that is out of order",
        NoCheck = "--nocheck-order": "do not mind the order",
        Separator = "--output-delimiter=TEXT": "what goes between columns, for a tab",
        Total = "--total": "end with the number of lines in each column",
        Zero = "-z --zero-terminated": "lines end in NUL",
    }
}

/// The column of the lines that are in both files.
const COMMON: usize = 2;

struct Side<'a> {
    path: &'a [u8],
    /// Its place among the inputs, since both sides may be standard input.
    source: usize,
    line: Vec<u8>,
    previous: Vec<u8>,
    lines_read: u64,
    has_ended: bool,
    is_disordered: bool,
}

struct Reader {
    inputs: [Input; 2],
    delimiter: u8,
    collation: Collation,
    checking: Option<Opt>,
    /// Unless told otherwise, the order matters only once the files have differed.
    has_seen_difference: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let separator = separator(args)?;
    limit_operands(args.operands(), 2)?;
    let (first, second) = match args.operands() {
        [first, second] => (&**first, &**second),
        [first] => return Err(misuse!("missing operand after ", quoting::value(first))),
        _ => return Err(misuse!("missing operand")),
    };
    let delimiter = line_end(args.has(Opt::Zero));
    let mut reader = Reader {
        inputs: [context.input(first).about(first)?, context.input(second).about(second)?],
        delimiter,
        collation: Collation::of(&context.locale_name("LC_COLLATE")),
        checking: args.last_of(&[Opt::Check, Opt::NoCheck]),
        has_seen_difference: false,
    };
    let mut sides = [Side::new(first, 0), Side::new(second, usize::from(first != b"-" || second != b"-"))];
    let is_shown = [Opt::HideFirst, Opt::HideSecond, Opt::HideCommon].map(|option| !args.has(option));
    let mut totals = [0; 3];
    let mut column = COMMON;
    loop {
        for (index, side) in sides.iter_mut().enumerate().filter(|&(index, _)| column == index || column == COMMON) {
            reader.advance(context, side, index + 1)?;
        }
        column = match (sides[0].has_ended, sides[1].has_ended) {
            (true, true) => break,
            (false, false) => match reader.collation.compare(&sides[0].line, &sides[1].line) {
                Ordering::Less => 0,
                Ordering::Greater => 1,
                Ordering::Equal => COMMON,
            },
            (has_first_ended, _) => usize::from(has_first_ended),
        };
        reader.has_seen_difference |= column != COMMON;
        totals[column] += 1;
        if is_shown[column] {
            let output = context.buffer();
            is_shown[..column].iter().filter(|&&is_shown| is_shown).for_each(|_| output.extend_from_slice(separator));
            output.extend_from_slice(&sides[column % 2].line);
            output.push(delimiter);
            context.spill()?;
        }
    }
    if args.has(Opt::Total) {
        for total in totals {
            push_count(context.buffer(), total, 0);
            context.write(separator)?;
        }
        append!(context.buffer(), "total", delimiter);
    }
    if sides.iter().any(|side| side.is_disordered) { Err(failure!("input is not in sorted order")) } else { Ok(()) }
}

fn separator(args: &Args) -> Result<&[u8]> {
    let last = args.value(Opt::Separator).unwrap_or(b"\t");
    if args.options().any(|(option, value): (Opt, _)| option == Opt::Separator && value != last) {
        return Err(failure!("multiple output delimiters specified"));
    }
    Ok(if last.is_empty() { b"\0" } else { last })
}

impl<'a> Side<'a> {
    fn new(path: &'a [u8], source: usize) -> Self {
        let (line, previous) = (Vec::new(), Vec::new());
        Self { path, source, line, previous, lines_read: 0, has_ended: false, is_disordered: false }
    }
}

impl Reader {
    fn advance(&mut self, context: &mut Context, side: &mut Side, number: usize) -> Result<()> {
        match self.inputs[side.source].line(context, self.delimiter).about(side.path)? {
            Some(line) => {
                std::mem::swap(&mut side.line, &mut side.previous);
                side.line.clear();
                side.line.extend_from_slice(without_end(line, self.delimiter));
                side.lines_read += 1;
            }
            // The last two lines are checked again, since the difference may have been the last one.
            None => side.has_ended = true,
        }
        let is_checked = self.checking.map_or(self.has_seen_difference, |option| option == Opt::Check);
        let is_comparable = side.lines_read > 1 && !side.is_disordered;
        if is_checked && is_comparable && self.collation.compare(&side.previous, &side.line).is_gt() {
            side.is_disordered = true;
            let message = bytes!("file ", number, " is not in sorted order");
            return if self.checking.is_some() { Err(failure!(message)) } else { context.warn(&message) };
        }
        Ok(())
    }
}
