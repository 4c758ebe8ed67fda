//! `gosu`

use crate::context::{Command, Context, Result, misuse};
use crate::support::identity;
use crate::utility::{Args, Order, Utility};
use sys::{Errno, Status};
use text::{Text, bytes};

pub const GOSU: Utility = Utility::new("gosu", "USER[:GROUP] COMMAND [ARGUMENT]...", run)
    .about("Become another user, set HOME, and run a command in this process.\nEither may be a name or a number.")
    .order(Order::Nowhere)
    .rewrite(spell_out);

fn spell_out(words: &mut Vec<Text>) {
    match words.first().map(|first| &**first) {
        Some(b"-h" | b"-?" | b"--help") => *words = vec!["--help".into()],
        Some(b"-v" | b"--version") => *words = vec!["--version".into()],
        _ => {}
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let [spec, words @ ..] = args.operands() else { return Err(misuse!("missing operand")) };
    let name = words.first().ok_or_else(|| misuse!("missing command"))?;
    let message = match identity::switch_to(context, spec) {
        Ok(environment) => match Command::new(words).exec(&environment) {
            Errno::NOENT | Errno::ACCESS if !name.contains(&b'/') => {
                bytes!("exec: \"", name, "\": executable file not found in $PATH")
            }
            errno => bytes!("exec: \"", name, "\": ", bytes!(errno).to_ascii_lowercase()),
        },
        Err(error) => error.into_reason()?,
    };
    context.set_status(Status::FAILURE);
    context.write_error(&bytes!("error: ", message, "\n"))
}
