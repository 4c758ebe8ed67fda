//! `basename`

use crate::context::{Context, Result, misuse};
use crate::support::{path, quoting};
use crate::utility::{Args, Order, Utility, options};
use text::append;

pub const BASENAME: Utility = Utility::new("basename", "NAME [SUFFIX]\nOPTION... NAME...", run)
    .about("Print the last part of a path, perhaps without a suffix.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .restartable()
    .loadable();

options! {
    enum Opt {
        Multiple = "-a --multiple": "take every operand as a NAME",
        Suffix = "-s --suffix=SUFFIX": "remove this suffix; implies -a",
        Zero = "-z --zero": "end each name with NUL",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (paths, suffix) = match args.operands() {
        [] => return Err(misuse!("missing operand")),
        paths if args.has(Opt::Multiple) || args.has(Opt::Suffix) => (paths, args.value(Opt::Suffix)),
        [_, _, extra, ..] => return Err(misuse!("extra operand ", quoting::value(extra))),
        operands => (&operands[..1], operands.get(1).map(|suffix| &**suffix)),
    };
    let end = if args.has(Opt::Zero) { b'\0' } else { b'\n' };
    for path in paths {
        let name = path::last_name(path);
        let stem = suffix.and_then(|suffix| name.strip_suffix(suffix)).filter(|stem| !stem.is_empty());
        append!(context.buffer(), stem.unwrap_or(name), end);
    }
    Ok(())
}
