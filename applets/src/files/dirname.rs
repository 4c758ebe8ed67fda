//! `dirname`

use crate::context::{Context, Result, misuse};
use crate::support::path;
use crate::utility::{Args, Utility, options};
use text::append;

pub const DIRNAME: Utility = Utility::new("dirname", "[OPTION] NAME...", run)
    .about("Print each path without its last part.")
    .options(OPTIONS)
    .restartable()
    .loadable();

options! {
    enum Opt {
        Zero = "-z --zero": "end each path with NUL",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.operands().is_empty() {
        return Err(misuse!("missing operand"));
    }
    let end = if args.has(Opt::Zero) { b'\0' } else { b'\n' };
    for path in args.operands() {
        append!(context.buffer(), path::parent(path), end);
    }
    Ok(())
}
