//! The top level of a shell that reads a script, from a file or from standard input.

use crate::exec::{Input, Origin, Recorded, Shell};
use crate::state::{Flow, Opt, Unwind};
use crate::syntax::Parser;

pub fn run(shell: &mut Shell, input: &mut dyn Input) -> Flow {
    let (mut parser, mut input) = (Parser::new(1), Recorded::new(input, 1));
    loop {
        let result = match shell.read_command(&mut parser, Some(&mut input)) {
            Ok(None) => return Ok(shell.status),
            Ok(Some(command)) => {
                shell.command_number += 1;
                shell.run(&command)
            }
            Err(error) => Err(shell.after_syntax_error(&mut parser, &error, Origin::File)),
        };
        shell.status = match result {
            Err(unwind @ (Unwind::Abandon(_) | Unwind::AbandonAll(_))) => unwind.status(),
            _ => result?,
        };
        shell.heed_signals()?;
        if shell.is_on(Opt::Onecmd) {
            return Ok(shell.status);
        }
    }
}
