//! `nproc`

use crate::Environment;
use crate::context::{Context, Result, misuse};
use crate::support::{processors, quoting, size};
use crate::utility::{Args, Utility, options};

pub const NPROC: Utility = Utility::new("nproc", "[OPTION]...", run)
    .about("Print how many processors this process may use.\nOMP_NUM_THREADS sets the count, and OMP_THREAD_LIMIT caps it.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        All = "--all": "count all that are installed",
        Ignore = "--ignore=COUNT": "leave some out, but not the last",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let read = |text| size::parse(text, "").map_err(|problem| problem.to_error("invalid number", text));
    let ignored = args.value(Opt::Ignore).map_or(Ok(0), read)?;
    if let Some(extra) = args.operands().first() {
        return Err(misuse!("extra operand ", quoting::value(extra)));
    }
    let count = if args.has(Opt::All) {
        processors::installed(context)?
    } else {
        let wanted = threads(context, b"OMP_NUM_THREADS").unwrap_or_else(processors::available);
        wanted.min(threads(context, b"OMP_THREAD_LIMIT").unwrap_or(u64::MAX))
    };
    context.write_line(itoa::Buffer::new().format(count.saturating_sub(ignored).max(1)).as_bytes())
}

/// OpenMP has a count for each level of nesting, and the first is the one that matters.
fn threads(context: &Context, variable: &[u8]) -> Option<u64> {
    let value = context.exported(variable)?;
    let first = value.split(|&byte| byte == b',').next()?.trim_ascii();
    size::parse_saturating(first).filter(|&count| count > 0 && !first.starts_with(b"+"))
}
