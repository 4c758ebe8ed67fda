//! `kill`.

pub(super) mod program;

use crate::{Applet, Host, Setting, signal};
use sys::Status;
use text::{Text, append, bytes, number};

pub const KILL: Applet = Applet {
    name: "kill",
    synopsis: "[-s sigspec | -n signum | -sigspec] pid | jobspec ... or kill -l [sigspec]",
    help: "Send a signal, by default TERM, to processes or jobs.

-s SIGNAL, -n SIGNAL, -SIGNAL
        the signal, by name or number; 0 only checks that one could be sent
-l, -L  list all signals, or turn each operand from a name into a number,
        or from a number or an exit status into a name

A negative PID stands for a process group. The status is 0 if at least one
signal was sent.",
    run,
};

/// The conditions that only `trap` knows. Bash numbers them after the last signal.
const TRAP_CONDITIONS: [&str; 3] = ["DEBUG", "ERR", "RETURN"];

fn run(host: &mut dyn Host, mut args: &[Text]) -> Status {
    match args.first() {
        None => return host.report_usage(),
        Some(first) if first == "--help" => return host.help(),
        Some(_) => {}
    }
    let mut spec: Option<&[u8]> = None;
    let mut lists = false;
    while let Some((word, mut rest)) = args.split_first() {
        match &**word {
            b"-l" | b"-L" => lists = true,
            b"-s" | b"-n" => match rest.split_off_first() {
                Some(value) => spec = Some(value),
                None => return host.report_error(&bytes!(word, ": option requires an argument")),
            },
            [b'-', b's', b'a'..=b'z' | b'A'..=b'Z', ..] | [b'-', b'n', b'0'..=b'9', ..] => spec = Some(&word[2..]),
            b"-?" => return host.report_usage(),
            b"--" => {
                args = rest;
                break;
            }
            // Once the signal is known, a negative number is a process group.
            [b'-', value @ ..] if spec.is_none() => spec = Some(value),
            _ => break,
        }
        args = rest;
    }
    if lists {
        return list(host, args);
    }
    let spec = spec.unwrap_or(b"TERM");
    let Some(signal) = signal::number(spec, host.setting(Setting::Posix)) else { return invalid(host, spec) };
    if args.is_empty() {
        return host.report_usage();
    }
    Status::from(args.iter().fold(false, |any, target| any | send(host, target, signal).is_success()))
}

fn send(host: &mut dyn Host, target: &[u8], signal: i32) -> Status {
    match (number::parse(target).and_then(|pid| i32::try_from(pid).ok()), target) {
        (Some(pid), _) => match host.send_signal(pid, signal) {
            Ok(()) => Status::SUCCESS,
            Err(errno) => host.report_error(&bytes!("(", pid, ") - ", errno)),
        },
        (None, [b'%', ..]) => host.signal_job(target, signal),
        (None, []) => host.report_error(b"`': not a pid or valid job spec"),
        (None, _) => host.report_error(&bytes!(target, ": arguments must be process or job IDs")),
    }
}

fn list(host: &mut dyn Host, specs: &[Text]) -> Status {
    let is_posix = host.setting(Setting::Posix);
    if specs.is_empty() {
        return host.print(&if is_posix { names_in_a_line() } else { signal::table() });
    }
    let mut status = Status::SUCCESS;
    for spec in specs {
        let printed = match translate(spec, is_posix) {
            Some(line) => host.print(&line),
            None => invalid(host, spec),
        };
        status.0 |= printed.0;
    }
    status
}

fn names_in_a_line() -> Vec<u8> {
    let mut line = Vec::new();
    for number in 1..=signal::LAST {
        if let Some(name) = signal::name(number) {
            append!(&mut line, name, if number == signal::LAST { b'\n' } else { b' ' });
        }
    }
    line
}

/// The line that `kill -l` prints for an operand. It is empty for a signal that has no name.
fn translate(spec: &[u8], is_posix: bool) -> Option<Vec<u8>> {
    if let Some(number) = number::parse(spec) {
        let number = if number > 128 { number - 128 } else { number };
        let is_signal = (0..=i64::from(signal::LAST)).contains(&number);
        return is_signal.then(|| signal::name(number as i32).map_or(Vec::new(), |name| bytes!(name, b'\n')));
    }
    let condition = TRAP_CONDITIONS.iter().position(|name| spec.eq_ignore_ascii_case(name.as_bytes()));
    let number = condition.map(|index| signal::LAST + 1 + index as i32).or_else(|| signal::number(spec, is_posix))?;
    Some(bytes!(number, b'\n'))
}

fn invalid(host: &mut dyn Host, spec: &[u8]) -> Status {
    host.report_error(&bytes!(spec, ": invalid signal specification"))
}
