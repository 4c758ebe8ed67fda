//! `echo`.

use crate::{Applet, Host, Setting};
use sys::Status;
use text::Text;
use text::escape::{self, Dialect, Outcome};
use text::scan::Scanner;

pub const ECHO: Applet = Applet {
    name: "echo",
    synopsis: "[-neE] [arg ...]",
    help: r"Print the arguments, with spaces between them and a newline after.

-n  leave out the newline
-e  decode backslash escapes (the default under `shopt -s xpg_echo')
-E  do not decode them

The escapes are \a \b \e \E \f \n \r \t \v \\, a byte as \0NNN or \xHH, a
character as \uHHHH or \UHHHHHHHH, and \c, which ends the output.",
    run,
};

fn run(host: &mut dyn Host, mut args: &[Text]) -> Status {
    let mut decodes = host.setting(Setting::XpgEcho);
    let mut ends_line = true;
    let takes_options = !(decodes && host.setting(Setting::Posix));
    while let Some([b'-', letters @ ..]) = args.first().map(|arg| &**arg)
        && takes_options
        && !letters.is_empty()
        && letters.iter().all(|letter| matches!(letter, b'n' | b'e' | b'E'))
    {
        for &letter in letters {
            if letter == b'n' { ends_line = false } else { decodes = letter == b'e' }
        }
        args = &args[1..];
    }

    let mut line = std::mem::take(host.buffer());
    for (index, arg) in args.iter().enumerate() {
        if index > 0 {
            line.push(b' ');
        }
        if !decodes {
            line.extend_from_slice(arg);
        } else if decode(arg, &mut line) == Outcome::Stop {
            ends_line = false;
            break;
        }
    }
    if ends_line {
        line.push(b'\n');
    }
    let status = if line.is_empty() { Status::SUCCESS } else { host.print(&line) };
    host.return_buffer(line);
    status
}

fn decode(arg: &[u8], line: &mut Vec<u8>) -> Outcome {
    let mut scanner = Scanner::new(arg);
    loop {
        match escape::decode_until_event(&mut scanner, Dialect::Echo, line) {
            Outcome::MissingDigit(_) => {}
            outcome => return outcome,
        }
    }
}
