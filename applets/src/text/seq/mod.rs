//! `seq`
//!
//! Natural numbers are counted in decimal text, at any size. Everything else is `FIRST + n × STEP` in the 80-bit floats
//! of x86, on every architecture, so that the output is the same as GNU's there.

mod arithmetic;
mod counter;
mod format;
mod operand;

use crate::context::{Context, Result, misuse};
use crate::support::format::{Float, Layout};
use crate::support::quoting;
use crate::utility::{Args, Order, Utility, options};
use counter::Counter;
use format::Format;
use operand::Operand;
use std::cmp::Ordering;

pub const SEQ: Utility = Utility::new("seq", "[OPTION]... [FIRST [STEP]] LAST", run)
    .about("Print the numbers from FIRST to LAST. FIRST and STEP are 1 unless they are given.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .operand_if(|word| matches!(word, [b'-', b'.' | b'0'..=b'9', ..]))
    .restartable()
    .loadable();

options! {
    enum Opt {
        Format = "-f --format=FORMAT": "print each by a format with one %e, %f, %g or %a",
        Separator = "-s --separator=TEXT": "put this between the numbers, in the place of a newline",
        EqualWidth = "-w --equal-width": "pad with zeros to one width",
    }
}

struct Range<'a> {
    first: Operand<'a>,
    step: Operand<'a>,
    last: Operand<'a>,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let [first, step, last]: [&[u8]; 3] = match args.operands() {
        [] => return Err(misuse!("missing operand")),
        [last] => [b"1", b"1", last],
        [first, last] if context.is_builtin() && is_falling(first, last)? => [first, b"-1", last],
        [first, last] => [first, b"1", last],
        [first, step, last] => [first, step, last],
        [_, _, _, extra, ..] => return Err(misuse!("extra operand ", quoting::value(extra))),
    };
    let given_format = args.value(Opt::Format).map(Format::parse).transpose()?;
    if given_format.is_some() && args.has(Opt::EqualWidth) {
        return Err(misuse!("format string may not be specified when printing equal width strings"));
    }
    let range = Range { first: Operand::parse(first)?, step: Operand::parse_step(step)?, last: Operand::parse(last)? };
    let separator = args.value(Opt::Separator).unwrap_or(b"\n");
    let has_format = given_format.is_some();
    let format = given_format.unwrap_or_else(|| Format::for_range(&range, args.has(Opt::EqualWidth)));
    context.expect_memory(format.spec.size())?;
    match Counter::new(&range, format.spec.width).filter(|_| !has_format) {
        Some(counter) => counter.print(context, separator),
        None => print_floats(context, &range, &format, separator),
    }
}

/// The builtin counts down without being given a step.
fn is_falling(first: &[u8], last: &[u8]) -> Result<bool> {
    Ok(Operand::parse(first)?.value.compare(Operand::parse(last)?.value) == Some(Ordering::Greater))
}

fn print_floats(context: &mut Context, range: &Range, format: &Format, separator: &[u8]) -> Result<()> {
    let (first, step, last) = (range.first.value, range.step.value, range.last.value);
    let beyond = Some(if step.is_negative { Ordering::Less } else { Ordering::Greater });
    if first.compare(last) == beyond {
        return Ok(());
    }
    let mut value = first;
    for count in 1.. {
        format.push(context.buffer(), value);
        let next = arithmetic::sum(first, arithmetic::multiple(step, count));
        if next.compare(last) == beyond {
            if stands_for_last(format, next, value, last) {
                context.write(separator)?;
                format.push(context.buffer(), next);
            }
            break;
        }
        context.write(separator)?;
        value = next;
    }
    context.write(b"\n")
}

/// Whether a value is past the end only by an error of rounding: it is printed as the end, and the one before was not.
fn stands_for_last(format: &Format, value: Float, previous: Float, last: Float) -> bool {
    let text = format.number(value);
    let printed = Float::read(&text, Layout::EXTENDED, b".");
    printed.is_whole
        && arithmetic::normalized(printed.value).compare(last) == Some(Ordering::Equal)
        && text != format.number(previous)
}
