//! `readlink`

use crate::context::{Caught, Context, Explain, Follow, Result, misuse};
use crate::support::canonical::{self, Existence};
use crate::utility::{Args, Utility, options};
use rustix::fs::CWD;
use sys::Status;
use text::append;

pub const READLINK: Utility = Utility::new("readlink", "[OPTION]... FILE...", run)
    .about("Print what symbolic links hold, or canonical paths.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        AllButLast = "-f --canonicalize": "follow every link; only the last part may be missing",
        Existing = "-e --canonicalize-existing": "follow every link; no part may be missing",
        Missing = "-m --canonicalize-missing": "follow every link; any part may be missing",
        NoNewline = "-n --no-newline": "print nothing after the path",
        Quiet = "-q -s --quiet --silent": "report no errors, as is the default",
        Verbose = "-v --verbose": "report errors",
        Zero = "-z --zero": "end each path with NUL",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (mut existence, mut is_verbose) = (None, false);
    for (option, _) in args.options() {
        match option {
            Opt::AllButLast => existence = Some(Existence::AllButLast),
            Opt::Existing => existence = Some(Existence::All),
            Opt::Missing => existence = Some(Existence::None),
            Opt::Quiet | Opt::Verbose => is_verbose = option == Opt::Verbose,
            Opt::NoNewline | Opt::Zero => {}
        }
    }
    let mut end = if args.has(Opt::Zero) { "\0" } else { "\n" };
    match (args.operands(), args.has(Opt::NoNewline)) {
        ([], _) => return Err(misuse!("missing operand")),
        ([_], true) => end = "",
        (_, true) => context.warn(b"ignoring --no-newline with multiple arguments")?,
        (_, false) => {}
    }
    for path in args.operands() {
        let target = match existence {
            Some(existence) => canonical::resolve(context, path, existence, Follow::Yes),
            None => context.read_link_at(CWD, path),
        };
        match target.caught()? {
            Ok(target) => append!(context.buffer(), target, end),
            Err(errno) if is_verbose => _ = context.report::<()>(Err(errno).about(path))?,
            Err(_) => context.set_status(Status::FAILURE),
        }
        context.spill()?;
    }
    Ok(())
}
