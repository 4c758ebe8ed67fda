//! `nohup`

use crate::Environment;
use crate::context::{Caught, Command, Context, Error, Explain, File, Result, failure, misuse};
use crate::support::quoting;
use crate::utility::{Args, Order, Utility};
use rustix::fs::{CWD, OFlags};
use sys::fd::{self, STDERR, STDIN, STDOUT};
use sys::file;
use sys::signal::{self, Disposition};
use text::bytes;

pub const NOHUP: Utility = Utility::new("nohup", "COMMAND [ARGUMENT]...", run)
    .about(
        "Run a command that ignores SIGHUP.\n\
         It reads nothing from a terminal, and what it would write to one is added to nohup.out, here or in HOME.",
    )
    .order(Order::BeforeOperands)
    .statuses(125, 125);

const LOG: &[u8] = b"nohup.out";

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let name = args.operands().first().ok_or_else(|| misuse!("missing operand"))?;
    context.need_process()?;
    let original_errors = leave_terminal(context)?;
    signal::set_disposition(signal::SIGHUP, Disposition::Ignore);
    let errno = Command::new(args.operands()).exec(&context.environment());
    if let Some(original) = original_errors {
        fd::move_to(original, STDERR)?;
    }
    Err(context.cannot_run(&bytes!("failed to run command ", quoting::name(name)), errno))
}

/// Redirects each standard descriptor that is a terminal, and gives a copy of standard error if that was one.
fn leave_terminal(context: &mut Context) -> Result<Option<fd::Fd>> {
    let [moves_input, moves_output, moves_errors] = [STDIN, STDOUT, STDERR].map(fd::is_terminal);
    if moves_input {
        let unreadable = context.open(fd::NULL_DEVICE, OFlags::WRONLY);
        fd::copy_to(unreadable.explain(&|| bytes!("failed to render standard input unusable"))?.number(), STDIN)?;
    }
    let input_note = if moves_input { "ignoring input and " } else { "" };
    let log = if moves_output || moves_errors && !fd::is_open(STDOUT) {
        let (log, path) = open_log(context)?;
        context.warn(&bytes!(input_note, "appending output to ", quoting::name(&path)))?;
        Some(log)
    } else if moves_errors {
        context.warn(&bytes!(input_note, "redirecting stderr to stdout")).map(|()| None)?
    } else if moves_input {
        context.warn(b"ignoring input").map(|()| None)?
    } else {
        None
    };
    let target = log.as_ref().map_or(STDOUT, File::number);
    if moves_output {
        fd::copy_to(target, STDOUT)?;
    }
    if !moves_errors {
        return Ok(None);
    }
    let original = fd::private_copy(STDERR, STDERR + 1).ok();
    fd::copy_to(target, STDERR)?;
    Ok(original)
}

fn open_log(context: &mut Context) -> Result<(File, Vec<u8>)> {
    let mut failures = Vec::new();
    for path in std::iter::once(LOG.to_vec()).chain(context.exported(b"HOME").map(|home| file::join(&home, LOG))) {
        let mask = file::replace_umask(0o177);
        let opened = context.open_at(CWD, &path, OFlags::WRONLY | OFlags::CREATE | OFlags::APPEND, 0o600);
        file::replace_umask(mask);
        match opened.caught()? {
            Ok(log) => return Ok((log, path)),
            Err(errno) => failures.push(failure!("failed to open ", quoting::name(&path), ": ", errno)),
        }
    }
    failures.into_iter().try_for_each(|failure| context.report_error(failure))?;
    Err(Error::exit(context.status()))
}
