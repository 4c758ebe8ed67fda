//! `dumb-init`

use crate::Environment;
use crate::context::{Context, Error, Result, misuse};
use crate::init::Reach;
use crate::init::program::{Isolation, Request, supervise};
use crate::utility::{Args, Order, Utility, options};
use text::number;

pub const DUMB_INIT: Utility = Utility::new("dumb-init", "[OPTION]... [--] COMMAND [ARGUMENT]...", run)
    .about(
        "Run a command in a session of its own, reap orphans, and pass signals on to its group.\n\
         DUMB_INIT_SETSID=0 turns -c on, and DUMB_INIT_DEBUG=1 -v.",
    )
    .options(OPTIONS)
    .order(Order::BeforeOperands);

options! {
    enum Opt {
        Single = "-c --single-child": "start no session, and signal only the command",
        Rewrite = "-r --rewrite=FROM:TO": "send signal number TO in place of FROM; 0 sends nothing",
        Verbose = "-v --verbose": "tell of each step",
        Help = "-h": "print this text",
        Version = "-V": "print the version",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let mut rewrites = Vec::new();
    for (option, value) in args.options() {
        match option {
            Opt::Help => return context.write_help(),
            Opt::Version => return context.write_version(),
            Opt::Rewrite => {
                rewrites.push(rewrite(value).ok_or_else(|| misuse!("-r takes two signal numbers, as in 15:3"))?)
            }
            Opt::Single | Opt::Verbose => {}
        }
    }
    let is = |name: &str, value: &str| context.exported(name.as_bytes()).is_some_and(|found| found == value);
    let is_single = args.has(Opt::Single) || is("DUMB_INIT_SETSID", "0");
    let request = Request {
        isolation: if is_single { Isolation::None } else { Isolation::Session },
        reach: if is_single { Reach::ProgramInSameGroup } else { Reach::Group },
        outlasts_stop: false,
        rewrites,
        verbosity: if args.has(Opt::Verbose) || is("DUMB_INIT_DEBUG", "1") { 2 } else { 0 },
        tells_of_orphans: false,
    };
    Err(Error::exit(supervise(context, args, &request)?))
}

fn rewrite(text: &[u8]) -> Option<(i32, i32)> {
    let signal = |digits| number::unsigned(digits).filter(|&signal| signal < 32).map(|signal| signal as i32);
    let colon = memchr::memchr(b':', text)?;
    signal(&text[..colon]).filter(|&from| from > 0).zip(signal(&text[colon + 1..]))
}
