//! `time`, and `TIMEFORMAT`.

use crate::exec::Shell;
use crate::state::{Flow, Unwind};
use crate::syntax::{Command, CommandKind, TimeFormat, print};
use std::time::Duration;
use sys::{fd, time};
use text::scan::Scanner;
use text::{append, bytes};

const DEFAULT_FORMAT: &str = "\nreal\t%3lR\nuser\t%3lU\nsys\t%3lS";
const POSIX_FORMAT: &str = "real %2R\nuser %2U\nsys %2S";
/// For `time` alone in POSIX mode, which shows the shell's own totals.
const TOTALS_FORMAT: &str = "user\t%2lU\nsys\t%2lS";

#[derive(Clone, Copy, PartialEq)]
pub enum TimeStyle {
    Seconds,
    /// `1m2.500s`
    Minutes,
}

/// Real, user and system time.
type Times = [Duration; 3];

fn measure() -> Times {
    let (own, children) = (time::own_usage(), time::children_usage());
    [time::now(), own.user + children.user, own.system + children.system]
}

impl Shell {
    #[cold]
    pub(super) fn run_timed(&mut self, format: TimeFormat, command: &Command) -> Flow {
        self.need_process()?;
        // A `( )` is timed from inside, where its redirections take the report too.
        let CommandKind::Subshell(body) = &command.kind else {
            return self.time(format, command, &mut |shell| shell.run(command));
        };
        self.line = command.line;
        let status = self.run_in_child(&|| print::command(command), &mut |shell| {
            shell.begin_parentheses(command)?;
            shell.time(format, command, &mut |shell| shell.run(body))
        })?;
        self.conclude(command, status)
    }

    fn time(&mut self, format: TimeFormat, command: &Command, run: &mut dyn FnMut(&mut Self) -> Flow) -> Flow {
        let is_empty = matches!(&command.kind, CommandKind::Simple(simple) if simple.words.is_empty() && simple.assignments.is_empty());
        let shows_totals = is_empty && self.is_posix();
        let before = if shows_totals { [self.started, Duration::ZERO, Duration::ZERO] } else { measure() };
        let outer = std::mem::replace(&mut self.context.defers_exit, true);
        let result = run(self);
        self.context.defers_exit = outer;
        if let Err(Unwind::Return(_)) = result {
            return result;
        }
        let after = measure();
        let format = match (format, self.text_of("TIMEFORMAT")) {
            (TimeFormat::Posix, _) => POSIX_FORMAT.into(),
            (_, Some(format)) => format,
            (_, None) => if shows_totals { TOTALS_FORMAT } else { DEFAULT_FORMAT }.into(),
        };
        let times = std::array::from_fn(|which| after[which].saturating_sub(before[which]));
        match format_times(&format, times, self.follows_bash_5_3()) {
            Ok(_) if format.is_empty() => {}
            Ok(report) => fd::write_error(&report),
            Err(letter) => self.error(&bytes!("TIMEFORMAT: `", letter, "': invalid format character")),
        }
        result
    }
}

/// Fails with the letter that it does not know.
fn format_times(format: &[u8], [real, user, system]: Times, rounds: bool) -> Result<Vec<u8>, u8> {
    let (mut output, mut scanner) = (Vec::new(), Scanner::new(format));
    while let Some(byte) = scanner.byte() {
        if byte != b'%' || scanner.is_done() || scanner.eat(b'%') {
            output.push(byte);
        } else if scanner.eat(b'P') {
            let share = (user + system).as_micros() as u64 * 100_000 / (real.as_micros() as u64).max(1);
            output.extend(format_time(Duration::from_millis(share), 2, TimeStyle::Seconds));
        } else {
            let digits =
                scanner.peek().filter(u8::is_ascii_digit).and_then(|_| scanner.byte()).map_or(3, |digit| digit - b'0');
            let style = if scanner.eat(b'l') { TimeStyle::Minutes } else { TimeStyle::Seconds };
            let time = match scanner.byte().unwrap_or(b' ') {
                b'R' | b'E' => real,
                b'U' => user,
                b'S' => system,
                unknown => return Err(unknown),
            };
            let digits = digits.min(6);
            let half = if rounds && digits > 0 { 500_000_000 / 10_u64.pow(digits.into()) } else { 0 };
            output.extend(format_time(time + Duration::from_nanos(half), digits.into(), style));
        }
    }
    output.push(b'\n');
    Ok(output)
}

/// With at most six digits after the point.
pub fn format_time(time: Duration, digits: usize, style: TimeStyle) -> Vec<u8> {
    let seconds = time.as_secs() as i64;
    let mut text = if style == TimeStyle::Minutes { bytes!(seconds / 60, "m", seconds % 60) } else { bytes!(seconds) };
    if digits > 0 {
        append!(&mut text, ".", bytes!(1_000_000 + time.subsec_micros())[1..=digits]);
    }
    text.extend((style == TimeStyle::Minutes).then_some(b's'));
    text
}
