//! `awk`: all of POSIX, and what scripts use of GNU awk.
//!
//! [`syntax`] makes a tree of the program, [`run`](mod@run) walks it, and [`data`] has what it works on.

mod data;
mod run;
mod syntax;

#[cfg(fuzzing)]
pub use syntax::fuzz;

use crate::context::{Context, Error, Explain, Result, misuse};
use crate::utility::{Args, Order, Utility, options};
use syntax::Source;
use sys::Status;
use text::bytes;

pub const AWK: Utility = Utility::new("awk", "[OPTION]... PROGRAM [FILE | NAME=VALUE]...", run)
    .about("Run a program of patterns and actions on each record of the files.")
    .options(OPTIONS)
    .leaves_out("-b -c -C -d -D -E -g -i -I -l -L -M -N -n -o -p -P -S -t -W --posix --traditional --lint --sandbox")
    .order(Order::BeforeOperands)
    .statuses(2, 1)
    .restartable();

options! {
    enum Opt {
        Separator = "-F --field-separator=FS": "set FS, which separates fields",
        Assign = "-v --assign=NAME=VALUE": "set a variable before BEGIN",
        File = "-f --file=FILE": "take program text from a file, in place of PROGRAM",
        Source = "-e --source=TEXT": "take this program text, in place of PROGRAM",
        Intervals = "-r --re-interval": "allow {N,M} in regular expressions, as is always so",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (mut source, mut assignments) = (Source::default(), Vec::new());
    for (option, value) in args.options() {
        match option {
            Opt::Separator => assignments.push((&b"FS"[..], value)),
            Opt::Assign => match memchr::memchr(b'=', value) {
                Some(equals) => assignments.push((&value[..equals], &value[equals + 1..])),
                None => return Err(misuse!("`", value, "' argument to `-v' not in `var=value' form")),
            },
            Opt::File => {
                let text = context.input(value).and_then(|input| input.read_to_end(context));
                source
                    .add(value, &text.explain(&|| bytes!("fatal: cannot open source file `", value, "' for reading"))?);
            }
            Opt::Source => source.add(Source::ARGUMENT, value),
            Opt::Intervals => {}
        }
    }
    let mut operands = args.operands();
    if source.is_empty() {
        source.add(Source::ARGUMENT, operands.split_off_first().ok_or_else(|| misuse!("no program given"))?);
    }
    let mut messages = Vec::new();
    let program = syntax::parse(&source, &mut messages);
    messages.iter().try_for_each(|message| context.warn(message))?;
    run::run(context, &program.ok_or(Error::exit(Status::FAILURE))?, &source, &assignments, operands)?;
    // To gawk, output that fails only at the end is no fatal error.
    let status = Some(context.status()).filter(|status| !status.is_success()).unwrap_or(Status::FAILURE);
    context.flush().map_err(|_| Error::exit(status))
}
