//! `tini`

use crate::Environment;
use crate::context::{Context, Result};
use crate::init::program::{OPTIONS, Opt, run_as_tini};
use crate::utility::{Args, Order, Utility};

pub const TINI: Utility = Utility::new("tini", "[OPTION]... [--] COMMAND [ARGUMENT]...", run)
    .about(
        "Run a command, reap orphans, pass signals and the terminal on, and exit when it does.\n\
         TINI_SUBREAPER turns -s on, and TINI_KILL_PROCESS_GROUP -g.",
    )
    .options(OPTIONS)
    .leaves_out("-l")
    .order(Order::BeforeOperands)
    .rewrite(drop_separator);

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let [adopts, reaches_group] =
        ["TINI_SUBREAPER", "TINI_KILL_PROCESS_GROUP"].map(|name| context.exported(name.as_bytes()).is_some());
    run_as_tini(
        context,
        args,
        &|option| option == Opt::Subreaper && adopts || option == Opt::Group && reaches_group,
        false,
    )
}

/// The `--` may also follow the command's name: `tini sh -- -c ...`.
fn drop_separator(words: &mut Vec<text::Text>) {
    if let Some(position) = words.iter().position(|word| word == "--")
        && let [options @ .., name] = &words[..position]
        && !name.starts_with(b"-")
        && options.iter().all(|option| option.starts_with(b"-") && !matches!(option.last(), Some(b'p' | b'e')))
    {
        words.remove(position);
    }
}
