//! `whoami`

use crate::context::{Context, Result, failure, misuse};
use crate::support::quoting;
use crate::support::users::User;
use crate::utility::{Args, Utility};

pub const WHOAMI: Utility =
    Utility::new("whoami", "", run).about("Print the name of the effective user.").restartable().loadable();

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if let Some(extra) = args.operands().first() {
        return Err(misuse!("extra operand ", quoting::value(extra)));
    }
    let id = sys::user::user_ids().effective;
    context.write_line(&User::with_id(id).ok_or_else(|| failure!("cannot find name for user ID ", id))?.name)
}
