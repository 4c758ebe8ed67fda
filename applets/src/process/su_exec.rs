//! `su-exec`

use crate::context::{Command, Context, Explain, Result, misuse};
use crate::support::identity;
use crate::utility::{Args, Order, Utility};

pub const SU_EXEC: Utility = Utility::new("su-exec", "USER[:GROUP] COMMAND [ARGUMENT]...", run)
    .about("Become another user, as gosu does, and run a command in this process.")
    .order(Order::Nowhere);

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let [spec, words @ ..] = args.operands() else { return Err(misuse!("missing operand")) };
    let name = words.first().ok_or_else(|| misuse!("missing command"))?;
    let environment = identity::switch_to(context, spec)?;
    Err(Command::new(words).exec(&environment)).about(name)
}
