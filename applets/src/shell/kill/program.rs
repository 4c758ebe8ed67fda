//! `kill` as a program, with the arguments of procps's: options may stand anywhere, and any failure counts.

use crate::shell::program::{Program, long_option};
use crate::{Host, signal};
use sys::Status;
use text::{Text, bytes, number};

pub const KILL: Program = Program::of(&super::KILL).running(run).described(
    "[-s signal | -signal] [-q value] pid ... or kill -l [signal ...]",
    "Send a signal, by default TERM, to processes.

-s, --signal SIGNAL  the signal, by name or number; 0 only checks for the process
-q, --queue VALUE    send an integer with it
-l, --list           list the signals, or turn names and numbers into each other

A negative PID stands for a process group.",
);

const LONG_OPTIONS: [(&str, u8); 6] =
    [("signal", b's'), ("queue", b'q'), ("list", b'l'), ("table", b'L'), ("help", b'h'), ("version", b'V')];

/// The name by which procps knows `SIGIO`.
const POLL: (&str, i32) = ("POLL", 29);
const OTHER_NAMES: [(&str, i32); 4] = [("NULL", 0), ("IOT", 6), ("CLD", 17), POLL];

#[derive(Default)]
struct Request<'a> {
    signal: Option<i32>,
    value: Option<i32>,
    lists: bool,
    operands: Vec<&'a [u8]>,
}

fn run(host: &mut dyn Host, args: &[Text]) -> Status {
    match Request::parse(host, args) {
        Err(status) => status,
        Ok(request) if request.lists => list(host, &request.operands),
        Ok(request) if request.operands.is_empty() => KILL.report_misuse(host, b"missing operand"),
        Ok(request) => request.send(host),
    }
}

impl<'a> Request<'a> {
    /// An error is the status of a call that has been answered already.
    fn parse(host: &mut dyn Host, mut args: &'a [Text]) -> Result<Self, Status> {
        let mut request = Self::default();
        while let Some(word) = args.split_off_first() {
            let (letter, attached) = match &**word {
                b"--" => break,
                [b'-', b'-', long @ ..] => {
                    let mut parts = long.splitn(2, |&byte| byte == b'=');
                    (parts.next().and_then(|name| long_option(name, &LONG_OPTIONS)).unwrap_or(0), parts.next())
                }
                // Before any option, so that `-stop` is not `-s top`.
                [b'-', spec @ ..] if request.signal.is_none() && signal_number(spec).is_some() => (b's', Some(spec)),
                // Once the signal is known, a negative number is a process group.
                [b'-', letter, rest @ ..] if request.signal.is_none() || !letter.is_ascii_digit() => {
                    (*letter, Some(rest).filter(|rest| !rest.is_empty()))
                }
                operand => {
                    request.operands.push(operand);
                    continue;
                }
            };
            match letter {
                b's' | b'n' | b'q' => match attached.or_else(|| args.split_off_first().map(|value| &**value)) {
                    Some(value) => request.set(letter, value).map_err(|problem| host.report_error(&problem))?,
                    None => return Err(KILL.report_misuse(host, &bytes!(word, ": option requires an argument"))),
                },
                b'l' | b'L' => {
                    request.lists = true;
                    request.operands.extend(attached);
                }
                b'h' if attached.is_none() => return Err(host.help()),
                b'V' if attached.is_none() => return Err(KILL.print_version(host)),
                _ => return Err(KILL.report_misuse(host, &bytes!("invalid argument ", word))),
            }
        }
        args.iter().for_each(|operand| request.operands.push(operand));
        Ok(request)
    }

    fn set(&mut self, letter: u8, value: &[u8]) -> Result<(), Vec<u8>> {
        if letter == b'q' {
            let problem = || bytes!("must be an integer value to be passed with the signal.: '", value, "'");
            self.value = Some(integer(value).ok_or_else(problem)?);
        } else {
            self.signal = Some(signal_number(value).ok_or_else(|| unknown_signal(value))?);
        }
        Ok(())
    }

    fn send(&self, host: &mut dyn Host) -> Status {
        let (signal, mut status) = (self.signal.unwrap_or(sys::signal::SIGTERM), Status::SUCCESS);
        for &target in &self.operands {
            let pid = match integer(target) {
                Some(pid) => pid,
                None if target.starts_with(b"%") => return host.signal_job(target, signal),
                None => return host.report_error(&bytes!("failed to parse argument: '", target, "'")),
            };
            let sent = match self.value {
                Some(value) => sys::process::queue_signal(pid, signal, value),
                None => host.send_signal(pid, signal),
            };
            if let Err(errno) = sent {
                status = host.report_error(&bytes!("(", pid, "): ", errno));
            }
        }
        status
    }
}

fn list(host: &mut dyn Host, specs: &[&[u8]]) -> Status {
    if specs.is_empty() {
        return host.print(&signal::table());
    }
    let mut status = Status::SUCCESS;
    for &spec in specs {
        let line = match integer(spec) {
            Some(number) if number == POLL.1 => Some(bytes!(POLL.0, "\n")),
            _ => super::translate(spec, false).or_else(|| Some(bytes!(signal_number(spec)?, "\n"))),
        };
        let printed = match line {
            Some(line) => host.print(&line),
            None => host.report_error(&unknown_signal(spec)),
        };
        status.0 |= printed.0;
    }
    status
}

fn signal_number(spec: &[u8]) -> Option<i32> {
    let spec = spec.to_ascii_uppercase();
    let bare = spec.strip_prefix(b"SIG").unwrap_or(&spec);
    let other = OTHER_NAMES.iter().find(|(name, _)| name.as_bytes() == bare);
    other.map(|&(_, number)| number).or_else(|| signal::number(bare, true))
}

fn unknown_signal(spec: &[u8]) -> Vec<u8> {
    bytes!("unknown signal name ", spec)
}

fn integer(text: &[u8]) -> Option<i32> {
    number::parse(text)?.try_into().ok()
}
