//! `echo`.

use super::program::{Program, is_posixly_correct};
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

pub const PROGRAM: Program = Program::of(&ECHO).without_help().running(run_program);

/// Appends an argument with its escapes decoded.
type Decoder = fn(&[u8], &mut Vec<u8>) -> Outcome;

fn run(host: &mut dyn Host, mut args: &[Text]) -> Status {
    let mut style = Style { decodes: host.setting(Setting::XpgEcho), ends_line: true };
    if !(style.decodes && host.setting(Setting::Posix)) {
        style.take_options(&mut args);
    }
    print(host, args, style, decode)
}

/// Under `POSIXLY_CORRECT`, GNU's always decodes, and has options only if the first is `-n`.
fn run_program(host: &mut dyn Host, mut args: &[Text]) -> Status {
    let (mut style, is_posix) = (Style { decodes: false, ends_line: true }, is_posixly_correct(host));
    if !is_posix || args.first().is_some_and(|first| first == "-n") {
        style.take_options(&mut args);
    }
    style.decodes |= is_posix;
    print(host, args, style, decode_as_gnu)
}

struct Style {
    decodes: bool,
    ends_line: bool,
}

impl Style {
    #[inline(always)]
    fn take_options(&mut self, args: &mut &[Text]) {
        while let Some([b'-', letters @ ..]) = args.first().map(|arg| &**arg)
            && !letters.is_empty()
            && letters.iter().all(|letter| matches!(letter, b'n' | b'e' | b'E'))
        {
            for &letter in letters {
                if letter == b'n' { self.ends_line = false } else { self.decodes = letter == b'e' }
            }
            *args = &args[1..];
        }
    }
}

#[cfg_attr(limpet_static, optimize(speed))]
fn print(host: &mut dyn Host, args: &[Text], Style { decodes, mut ends_line }: Style, decode: Decoder) -> Status {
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

/// Octal needs no leading zero, and `\E`, `\u` and `\U` are no escapes.
fn decode_as_gnu(arg: &[u8], line: &mut Vec<u8>) -> Outcome {
    let mut scanner = Scanner::new(arg);
    while let Some(byte) = scanner.byte() {
        if byte != b'\\' || matches!(scanner.peek(), Some(b'E' | b'u' | b'U')) {
            line.push(byte);
        } else if escape::decode_one(&mut scanner, Dialect::Argument, line) == Outcome::Stop {
            return Outcome::Stop;
        }
    }
    Outcome::Done
}
