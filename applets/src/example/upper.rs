//! `upper`

use crate::context::{Context, Explain, Result};
use crate::utility::{Args, Utility, options};
use text::append;

pub const UPPER: Utility = Utility::new("upper", "[OPTION]... [FILE]...", run)
    .about("Copy files to standard output in upper case.")
    .options(OPTIONS)
    .in_shell();

options! {
    enum Opt {
        First = "-f --first": "change only the first letter of each line",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    for path in args.operands_or("-") {
        let copied = copy(context, path, args.has(Opt::First)).about(path);
        context.report(copied)?; // Goes on to the next file, unless the error is fatal.
    }
    Ok(())
}

fn copy(context: &mut Context, path: &[u8], only_first: bool) -> Result<()> {
    let mut input = context.input(path)?;
    while let Some(line) = input.line(context, b'\n')? {
        let (changed, kept) = line.split_at(if only_first { 1 } else { line.len() });
        append!(context.buffer(), changed.to_ascii_uppercase(), kept);
        context.spill()?;
    }
    Ok(())
}
