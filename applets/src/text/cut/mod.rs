//! `cut`

mod fields;
mod list;

use crate::context::{Context, Explain, Input, Result, misuse};
use crate::support::filter::line_end;
use crate::utility::{Args, Utility, options};
use fields::Fields;
use list::Unit;
#[cfg(fuzzing)]
pub use list::fuzz;
use std::ops::Range;
use sys::vector::Lines;

pub const CUT: Utility = Utility::new("cut", "OPTION... [FILE]...", run)
    .about("Print parts of each line.\nA LIST has N, N-M, N- and -M with commas between, counted from 1.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        Bytes = "-b --bytes=LIST": "select bytes",
        Characters = "-c --characters=LIST": "select characters, which are bytes here",
        Fields = "-f --fields=LIST": "select fields",
        Separator = "-d --delimiter=BYTE": "what separates fields, for a tab",
        NeedSeparator = "-s --only-delimited": "leave out lines with one field, which are otherwise printed whole",
        Complement = "--complement": "select all the rest",
        OutputSeparator = "--output-delimiter=TEXT": "what goes between the parts",
        WholeCharacters = "-n": "split no character, as is always so",
        Zero = "-z --zero-terminated": "lines end in NUL",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (unit, ranges) = selection(args)?;
    let delimiter = line_end(args.has(Opt::Zero));
    let separator = [args.value(Opt::Separator).map_or(b'\t', |text| text.first().copied().unwrap_or(0))];
    let output_separator = args.value(Opt::OutputSeparator).map(|text| if text.is_empty() { b"\0" } else { text });
    let fields = Fields {
        ranges: &ranges,
        separator: separator[0],
        output_separator: output_separator.unwrap_or(&separator),
        delimiter,
        needs_separator: args.has(Opt::NeedSeparator),
    };
    for path in args.operands_or("-") {
        let cut = context.input(path).and_then(|mut input| match unit {
            Unit::Bytes => cut_bytes(context, &mut input, &ranges, output_separator.unwrap_or_default(), delimiter),
            Unit::Fields => fields.cut(context, &mut input),
        });
        context.report(cut.about(path))?;
    }
    Ok(())
}

fn selection(args: &Args) -> Result<(Unit, Vec<Range<u64>>)> {
    let mut selection = None;
    for (option, value) in args.options() {
        let unit = match option {
            Opt::Bytes | Opt::Characters => Unit::Bytes,
            Opt::Fields => Unit::Fields,
            Opt::Separator if value.len() > 1 => return Err(misuse!("the delimiter must be a single character")),
            _ => continue,
        };
        if selection.replace((unit, value)).is_some() {
            return Err(misuse!("only one list may be specified"));
        }
    }
    let (unit, list) = selection.ok_or_else(|| misuse!("you must specify a list of bytes, characters, or fields"))?;
    if unit == Unit::Bytes && args.has(Opt::Separator) {
        return Err(misuse!("an input delimiter may be specified only when operating on fields"));
    }
    if unit == Unit::Bytes && args.has(Opt::NeedSeparator) {
        return Err(misuse!("suppressing non-delimited lines makes sense\n\tonly when operating on fields"));
    }
    let ranges = list::parse(list, unit)?;
    Ok((unit, if args.has(Opt::Complement) { list::complement(&ranges) } else { ranges }))
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn cut_bytes(
    context: &mut Context,
    input: &mut Input,
    ranges: &[Range<u64>],
    between: &[u8],
    delimiter: u8,
) -> Result<()> {
    // How much of the present line was in earlier blocks.
    let mut column = 0;
    loop {
        let block = input.block(context)?;
        if block.is_empty() {
            return if column > 0 { context.write(&[delimiter]) } else { Ok(()) };
        }
        let (output, mut left) = (context.buffer(), block.len());
        for piece in Lines::new(block, delimiter) {
            let end = column + piece.len() as u64;
            for (index, range) in ranges.iter().enumerate().take_while(|(_, range)| range.start < end) {
                if !between.is_empty() && index > 0 && range.start >= column {
                    output.extend_from_slice(between);
                }
                let place = |position: u64| (position.clamp(column, end) - column) as usize;
                output.extend_from_slice(&piece[place(range.start)..place(range.end)]);
            }
            column = end;
            if let Some(after) = left.checked_sub(piece.len() + 1) {
                output.push(delimiter);
                (column, left) = (0, after);
            }
        }
        context.spill()?;
    }
}
