//! `env`
//!
//! The words of a `-S` may be options themselves, so they are put in its place before the options are read.

mod signals;
mod split;

use crate::context::{Cause, Command, Context, Explain, Result, failure, misuse};
use crate::support::{quoting, variables};
use crate::utility::{Args, Order, Utility, options};
use signals::Changes;
use sys::{Errno, Status};
use text::scan::is_space;
use text::{Text, bytes};

#[cfg(fuzzing)]
pub use split::fuzz;

pub const ENV: Utility = Utility::new("env", "[OPTION]... [-] [NAME=VALUE]... [COMMAND [ARGUMENT]...]", split_and_run)
    .about("Run a command in a changed environment, or print the environment.")
    .options(OPTIONS)
    .order(Order::Nowhere)
    .restartable()
    .statuses(125, 125);

static AFTER_SPLITTING: Utility = ENV.also("env", run).order(Order::BeforeOperands);

options! {
    enum Opt {
        Empty = "-i --ignore-environment": "start with an empty environment, as - does",
        Null = "-0 --null": "end each entry with NUL",
        Unset = "-u --unset=NAME": "remove a variable",
        Directory = "-C --chdir=DIRECTORY": "run the command there",
        Split = "-S --split-string=WORDS": "split one argument into several, for a #! line",
        Block = "--block-signal[=SIGNALS]": "block these signals, or all",
        Default = "--default-signal[=SIGNALS]": "unblock them, and give them their default action",
        Ignore = "--ignore-signal[=SIGNALS]": "ignore them",
        List = "--list-signal-handling": "list the signals that are blocked or ignored",
        Verbose = "-v --debug": "tell of each step",
    }
}

const SHEBANG_HINT: &str = "use -[v]S to pass options in shebang lines";

fn split_and_run(context: &mut Context, args: &Args) -> Result<()> {
    let words = split::expand(context, args.operands())?;
    AFTER_SPLITTING.perform(context, &words)
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let signals = Changes::read(args)?;
    let (starts_empty, operands) = match args.operands() {
        [first, rest @ ..] if first == "-" => (true, rest),
        operands => (args.has(Opt::Empty), operands),
    };
    let (assignments, words) = operands.split_at(operands.iter().take_while(|word| word.contains(&b'=')).count());
    let environment = new_environment(context, args, starts_empty, assignments)?;
    match words.first() {
        Some(_) if args.has(Opt::Null) => Err(misuse!("cannot specify --null (-0) with command")),
        None if args.has(Opt::Directory) => Err(misuse!("must specify command with --chdir (-C)")),
        None => super::printenv::print(context, &environment, args.has(Opt::Null)),
        Some(name) => {
            context.need_process()?;
            signals.apply(context, args)?;
            if let Some(directory) = args.value(Opt::Directory) {
                trace(context, args, &|| bytes!("chdir:    ", quoting::name(directory)))?;
                sys::file::change_directory(directory).when("cannot change directory to", directory)?;
            }
            trace(context, args, &|| bytes!("executing: ", name))?;
            for (index, word) in words.iter().enumerate() {
                trace(context, args, &|| bytes!("   arg[", index, "]= ", quoting::value(word)))?;
            }
            let error = context.exec(&Command::new(words).environment(&environment), &quoting::value(name));
            if *error.cause() == Cause::Exit(Status::NOT_FOUND) && name.iter().copied().any(is_space) {
                context.warn(SHEBANG_HINT.as_bytes())?;
            }
            Err(error)
        }
    }
}

fn new_environment(context: &mut Context, args: &Args, starts_empty: bool, assignments: &[Text]) -> Result<Vec<Text>> {
    let mut environment = Vec::new();
    if starts_empty {
        trace(context, args, &|| bytes!("cleaning environ"))?;
    } else {
        environment = context.environment();
        for (_, name) in args.options::<Opt>().filter(|&(option, _)| option == Opt::Unset) {
            trace(context, args, &|| bytes!("unset:    ", name))?;
            if name.is_empty() || name.contains(&b'=') {
                return Err(failure!("cannot unset ", quoting::value(name), ": ", Errno::INVAL));
            }
            environment.retain(|entry| variables::value_in(entry, name).is_none());
        }
    }
    for assignment in assignments {
        trace(context, args, &|| bytes!("setenv:   ", assignment))?;
        variables::assign(&mut environment, assignment);
    }
    Ok(environment)
}

/// Tells of a step, if `-v` asks for that.
fn trace(context: &mut Context, args: &Args, line: &dyn Fn() -> Vec<u8>) -> Result<()> {
    if args.has(Opt::Verbose) { context.write_error(&bytes!(line(), "\n")) } else { Ok(()) }
}
