//! `tee`

use crate::context::{Caught, Context, Error, Explain, File, Result};
use crate::support::choice::choose;
use crate::support::filter::read_error;
use crate::utility::{Args, Utility, options};
use rustix::fs::OFlags;
use sys::Errno;
use sys::signal::{self, Disposition};

pub const TEE: Utility = Utility::new("tee", "[OPTION]... [FILE]...", run)
    .about("Copy standard input to standard output and to files.")
    .options(OPTIONS)
    .restartable()
    .loadable();

options! {
    enum Opt {
        Append = "-a --append": "add to the ends of the files",
        IgnoreInterrupts = "-i --ignore-interrupts": "ignore SIGINT",
        OnError = "-p --output-error[=MODE]": "outlive broken pipes: warn, warn-nopipe (the default), exit, exit-nopipe",
    }
}

/// What a failed write leads to.
#[derive(Clone, Copy)]
struct Policy {
    exits: bool,
    minds_broken_pipes: bool,
}

/// The meanings of `warn`, `warn-nopipe`, `exit` and `exit-nopipe`.
const POLICIES: [Policy; 4] = [
    Policy { exits: false, minds_broken_pipes: true },
    Policy { exits: false, minds_broken_pipes: false },
    Policy { exits: true, minds_broken_pipes: true },
    Policy { exits: true, minds_broken_pipes: false },
];

struct Target<'a> {
    name: &'a [u8],
    /// `None` for standard output.
    file: Option<File>,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let mut policy = POLICIES[1];
    for (_, mode) in args.options_as_given().filter(|&(option, _): &(Opt, _)| option == Opt::OnError) {
        let mode = mode.unwrap_or(b"warn-nopipe");
        policy = choose("--output-error", mode, "warn warn-nopipe exit exit-nopipe", &POLICIES)?;
    }
    for (option, ignored) in [(Opt::IgnoreInterrupts, signal::SIGINT), (Opt::OnError, signal::SIGPIPE)] {
        if args.has(option) {
            context.need_process()?;
            signal::set_disposition(ignored, Disposition::Ignore);
        }
    }
    let flags = OFlags::WRONLY | OFlags::CREATE | if args.has(Opt::Append) { OFlags::APPEND } else { OFlags::TRUNC };
    let mut targets = vec![Target { name: b"standard output", file: None }];
    for name in args.operands() {
        match context.open(name, flags).about(name) {
            Ok(file) => targets.push(Target { name, file: Some(file) }),
            Err(error) => policy.report(context, error)?,
        }
    }
    copy(context, &mut targets, policy)?;
    for Target { name, file } in targets {
        context.report(file.map_or(Ok(()), File::close).about(name))?;
    }
    Ok(())
}

/// Copies until the input ends, or every target has failed.
fn copy(context: &mut Context, targets: &mut Vec<Target>, policy: Policy) -> Result<()> {
    let mut input = context.standard_input();
    while !targets.is_empty() {
        let block = input.block(context).explain(&read_error)?;
        if block.is_empty() {
            break;
        }
        let mut index = 0;
        while let Some(target) = targets.get(index) {
            let written = match &target.file {
                Some(file) => context.write_to(file, block).caught()?,
                None => context.write_unbuffered(block).caught()?,
            };
            if written.is_ok() {
                index += 1;
                continue;
            }
            let is_minded = written != Err(Errno::PIPE) || policy.minds_broken_pipes;
            let failed = targets.remove(index);
            if is_minded {
                written.about(failed.name).or_else(|error| policy.report(context, error))?;
            }
        }
    }
    Ok(())
}

impl Policy {
    fn report(self, context: &mut Context, error: Error) -> Result<()> {
        if self.exits { Err(error) } else { context.report_error(error) }
    }
}
