//! `sort`
//!
//! Lines are gathered in a [`Batch`] and sorted there. Input that outgrows it becomes sorted runs in temporary files,
//! which are then merged.

mod batch;
mod key;
mod key_syntax;
mod merge;
mod number;
mod order;
mod output;
mod settings;

use crate::context::{Caught, Context, Explain, Input, Result, failure};
use crate::support::filter;
use crate::support::quoting;
use crate::utility::{Args, Utility, options};
use batch::Batch;
#[cfg(fuzzing)]
pub use key_syntax::fuzz;
use merge::Runs;
use output::Target;
use settings::{Settings, Task};
use sys::Status;
use sys::file::{self, Access};
use sys::vector::Lines;
use text::{Text, bytes};

pub const SORT: Utility = Utility::new("sort", "[OPTION]... [FILE]...\n[OPTION]... --files0-from=LIST", run)
    .about(
        "Print the lines of files in order.\n\
         A KEY is FIELD[.BYTE][LETTERS][,FIELD[.BYTE][LETTERS]], with letters of the options from -b to -r.",
    )
    .options(OPTIONS)
    .leaves_out("--debug -y")
    .rewrite(key_syntax::rewrite_old_form)
    .statuses(2, 2)
    .restartable();

options! {
    enum Opt {
        Blanks = "-b --ignore-leading-blanks": "skip the blanks at the start of a field",
        Dictionary = "-d --dictionary-order": "compare only letters, digits and blanks",
        Fold = "-f --ignore-case": "take small letters as capitals",
        Float = "-g --general-numeric-sort": "compare floating-point numbers",
        Human = "-h --human-numeric-sort": "compare sizes such as 2K and 1G",
        Printable = "-i --ignore-nonprinting": "compare only what can be printed",
        Month = "-M --month-sort": "compare names of months",
        Numeric = "-n --numeric-sort": "compare decimal numbers",
        Random = "-R --random-sort": "shuffle, keeping equal keys together",
        Version = "-V --version-sort": "compare versions",
        Reverse = "-r --reverse": "reverse the order",
        Sort = "--sort=WORD": "general-numeric, human-numeric, month, numeric, random or version",
        Key = "-k --key=KEY": "compare this part of each line; later keys break ties",
        Separator = "-t --field-separator=BYTE": "what separates fields, which otherwise start with their blanks",
        Stable = "-s --stable": "leave lines with equal keys in their order",
        Unique = "-u --unique": "print only the first of the lines with equal keys",
        Check = "-c --check[=HOW]": "only check the order; HOW is diagnose-first or quiet",
        CheckQuietly = "-C": "--check=quiet",
        Merge = "-m --merge": "merge files that are sorted already",
        Output = "-o --output=FILE": "write to a file, which may be an input",
        Zero = "-z --zero-terminated": "lines end in NUL",
        List = "--files0-from=LIST": "read the names from a file, each ended by NUL",
        Memory = "-S --buffer-size=SIZE": "hold so much in memory; the unit is K, or else b, M, G or %",
        Directory = "-T --temporary-directory=DIR": "put temporary files here, and not in $TMPDIR or /tmp",
        Compressor = "--compress-program=NAME": "pass temporary files through NAME and NAME -d",
        Width = "--batch-size=N": "merge at most N files at a time",
        Threads = "--parallel=N": "use at most N threads; one is used",
        Seed = "--random-source=FILE": "take the order of -R from this file",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let settings = Settings::read(context, args)?;
    let paths = match args.value(Opt::List) {
        Some(list) => filter::refuse_operands_beside_list(args.operands()).and_then(|()| read_list(context, list))?,
        None => args.operands_or("-").map(Text::new).collect(),
    };
    match settings.task {
        Task::Sort => sort(context, &settings, &paths),
        Task::Merge => merge(context, &settings, &paths),
        Task::Check(letter) => match &*paths {
            [_, extra, ..] => Err(failure!("extra operand ", quoting::name(extra), " not allowed with -", letter)),
            _ if settings.output.is_some() => Err(failure!("options '-", letter, "o' are incompatible")),
            _ => check(context, &settings, &paths[0], letter == b'c'),
        },
    }
}

fn read_list(context: &mut Context, list: &[u8]) -> Result<Vec<Text>> {
    let names = open(context, list, "open failed")?.read_to_end(context).caught()?;
    let names = names.map_err(|_| failure!("cannot read file names from ", quoting::name(list)))?;
    let mut paths = Vec::new();
    for name in Lines::new(&names, 0) {
        filter::fault_in_list(list, paths.len() + 1, name).map_or(Ok(()), Err)?;
        paths.push(Text::new(name));
    }
    if paths.is_empty() { Err(failure!("no input from ", quoting::name(list))) } else { Ok(paths) }
}

fn sort(context: &mut Context, settings: &Settings, paths: &[Text]) -> Result<()> {
    // A wrong name is told at once, and not after a long wait for the input before it.
    for path in paths.iter().filter(|&path| path != "-") {
        file::access(path, Access::READ_OK).explain(&|| subject("cannot read", path))?;
    }
    let target = Target::open(context, settings.output)?;
    let (mut batch, mut runs) = (Batch::new(settings), Runs::new(settings));
    for path in paths {
        let mut input = open(context, path, "cannot read")?;
        while batch.fill(context, &mut input).explain(&|| subject("read failed", path))? {
            runs.add_batch(context, &mut batch)?;
        }
    }
    if runs.is_empty() {
        return target.fill(context, &mut |context, writer| batch.drain(context, writer));
    }
    runs.add_batch(context, &mut batch)?;
    drop(batch);
    runs.finish(context, target)
}

fn merge(context: &mut Context, settings: &Settings, paths: &[Text]) -> Result<()> {
    let mut runs = Runs::new(settings);
    for path in paths {
        let input = open(context, path, "cannot read")?;
        runs.add_input(context, input, path)?;
    }
    let target = Target::open(context, settings.output)?;
    runs.finish(context, target)
}

fn check(context: &mut Context, settings: &Settings, path: &[u8], explains: bool) -> Result<()> {
    let mut input = open(context, path, "open failed")?;
    let (mut held, mut number) = (Vec::new(), 0_i64);
    loop {
        let lines = input.lines(context, settings.delimiter).explain(&|| subject("read failed", path))?;
        if lines.is_empty() {
            return Ok(());
        }
        let mut previous = &*held;
        for line in Lines::new(lines, settings.delimiter) {
            number += 1;
            let ordering = settings.order.compare(previous, line);
            if number > 1 && (ordering.is_gt() || ordering.is_eq() && settings.is_unique) {
                context.set_status(Status::FAILURE);
                let message = bytes!("sort: ", path, ":", number, ": disorder: ", line, settings.delimiter);
                return if explains { context.write_error(&message) } else { Ok(()) };
            }
            previous = line;
        }
        held = previous.to_vec();
    }
}

fn open(context: &mut Context, path: &[u8], action: &str) -> Result<Input> {
    context.input(path).explain(&|| subject(action, path))
}

fn subject(action: &str, path: &[u8]) -> Vec<u8> {
    bytes!(action, ": ", quoting::if_needed(path))
}
