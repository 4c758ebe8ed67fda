//! `printenv`

use crate::context::{Context, Result};
use crate::support::variables;
use crate::utility::{Args, Order, Utility, options};
use sys::Status;
use text::{Text, append};

pub const PRINTENV: Utility = Utility::new("printenv", "[-0] [NAME]...", run)
    .about("Print the values of variables, or the whole environment.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .statuses(1, 2)
    .restartable()
    .loadable();

options! {
    enum Opt {
        Null = "-0 --null": "end each entry with NUL",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let environment = context.environment();
    if args.operands().is_empty() {
        return print(context, &environment, args.has(Opt::Null));
    }
    for name in args.operands() {
        let values: Vec<Text> =
            environment.iter().filter_map(|entry| variables::value_in(entry, name)).map(Text::new).collect();
        if values.is_empty() || name.is_empty() || name.contains(&b'=') {
            context.set_status(Status::FAILURE);
        } else {
            print(context, &values, args.has(Opt::Null))?;
        }
    }
    Ok(())
}

pub(super) fn print(context: &mut Context, entries: &[Text], ends_with_null: bool) -> Result<()> {
    for entry in entries {
        append!(context.buffer(), entry, if ends_with_null { b'\0' } else { b'\n' });
    }
    context.spill()
}
