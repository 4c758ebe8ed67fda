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
    let mut name = 0;
    while let Some(option) = words.get(name).filter(|word| word.starts_with(b"-") && *word != "--") {
        let is_value_next = option.iter().position(|letter| b"pe".contains(letter)) == Some(option.len() - 1);
        name += 1 + usize::from(is_value_next);
    }
    if words.get(name).is_some_and(|word| word != "--") && words.get(name + 1).is_some_and(|word| word == "--") {
        words.remove(name + 1);
    }
}
