//! `printf` as a program, where it follows GNU's. Conversions that only Bash has, such as `%(F)T`, work here too.

use super::{Model, Printer, Stop};
use crate::Host;
use crate::shell::program::{Program, is_posixly_correct};
use crate::support::format::{Spec, integer};
use crate::support::quoting;
use rustix::io::Errno;
use sys::Status;
use text::escape::{self, Dialect, Outcome};
use text::scan::{Scanner, is_space};
use text::{Text, append, bytes, utf8};

pub const PRINTF: Program = Program::of(&super::PRINTF)
    .running(run)
    .noting("\n\nAs a program it has no -v or %n, and \\c in FORMAT ends the output too.");

fn run(host: &mut dyn Host, args: &[Text]) -> Status {
    let (format, args) = match args {
        // GNU's would print the `-v` and warn of the rest, which is never what was meant.
        [option, target, _, ..] if option == "-v" && !host.check_target(target) => return Status::USAGE,
        [dashes, format, args @ ..] if dashes == "--" => (format, args),
        [format, args @ ..] if format != "--" => (format, args),
        _ => return PRINTF.report_misuse(host, b"missing operand"),
    };
    let mut printer = Printer::new(host, None, args, Model::Gnu);
    let result = printer.print(format);
    if let (Ok(_), Some(excess)) = (&result, printer.args.first()) {
        printer.error(&bytes!("warning: ignoring excess arguments, starting with ", quoting::value(excess)));
    }
    printer.output.finish(result.unwrap_or_else(|Stop(status)| status))
}

impl Printer<'_> {
    /// Prints the escape of a format whose backslash has just been taken.
    #[inline(never)]
    pub(super) fn gnu_escape(&mut self, format: &mut Scanner<'_>) -> Result<(), Stop> {
        let outcome = decode_one(format, Dialect::Format, &mut self.output.buffer);
        self.judge_escape(outcome)
    }

    /// `%b`
    #[inline(never)]
    pub(super) fn gnu_escaped(&mut self, spec: &Spec) -> Result<(), Stop> {
        let (mut scanner, mut text, mut outcome) = (Scanner::new(self.argument()), Vec::new(), Outcome::Done);
        while outcome == Outcome::Done && !scanner.is_done() {
            text.extend_from_slice(scanner.until(b'\\'));
            if scanner.eat(b'\\') {
                outcome = decode_one(&mut scanner, Dialect::Argument, &mut text);
            }
        }
        self.output.string(spec, &text)?;
        self.judge_escape(outcome)
    }

    fn judge_escape(&mut self, outcome: Outcome) -> Result<(), Stop> {
        match outcome {
            Outcome::Done => Ok(()),
            Outcome::Stop => Err(Stop(Status::SUCCESS)),
            Outcome::MissingDigit(_) => Err(self.stop_with_error(b"missing hexadecimal number in escape")),
        }
    }

    /// `%q`
    pub(super) fn gnu_quoted(&mut self, spec: &Spec) -> Result<(), Stop> {
        let quote = |text: &Text| if quoting::needs_quotes(text) { quoting::name(text) } else { text.to_vec() };
        let quoted = self.args.split_off_first().map(quote).unwrap_or_default();
        self.output.string(spec, &quoted)
    }

    /// Reads what follows a `%`. The flag `I` asks for the locale's own digits, of which there are none here.
    #[inline(never)]
    pub(super) fn gnu_spec(&mut self, format: &mut Scanner<'_>) -> Result<Spec, Stop> {
        let start = *format;
        format.take_while(|byte| b"#'-+ I0123456789*.hjlLtz".contains(&byte));
        format.byte();
        let written = &start.rest()[..start.rest().len() - format.rest().len()];
        let mut plain = written.to_vec();
        plain.retain(|&byte| byte != b'I');
        let (mut scanner, mut excessive) = (Scanner::new(&plain), None);
        let spec = Spec::parse(&mut scanner, || {
            let (argument, value) = (self.args.first(), self.number(integer::read_signed));
            i32::try_from(value).unwrap_or_else(|_| {
                excessive = excessive.or(argument);
                if value < 0 { i32::MIN } else { i32::MAX }
            })
        });
        let Some(spec) = spec.filter(|spec| scanner.is_done() && b"diuoxXscqQbeEfFgGaA(".contains(&spec.letter)) else {
            let length = plain.len() - scanner.rest().len() + (written.len() - plain.len());
            return Err(self.stop_with_error(&bytes!("%", written[..length], ": invalid conversion specification")));
        };
        match excessive.filter(|_| spec.size() >= i32::MAX as usize) {
            None => Ok(spec),
            Some(argument) => {
                let what = if spec.width >= i32::MAX as usize { "field width: " } else { "precision: " };
                Err(self.stop_with_error(&bytes!("invalid ", what, quoting::value(argument))))
            }
        }
    }

    /// Reports an argument that is out of range, or else is not wholly what `is_number` takes.
    #[cold]
    pub(super) fn gnu_report_number(&mut self, text: &[u8], is_in_range: bool, is_number: &dyn Fn(&[u8]) -> bool) {
        let mut scanner = Scanner::new(text);
        scanner.take_while(is_space);
        // No number needs more bytes than `-inf` to show what it is.
        let start = scanner.take(4);
        let problem = match is_in_range {
            false => bytes!(Errno::RANGE),
            true if (1..=start.len()).any(|end| is_number(&start[..end])) => bytes!("value not completely converted"),
            true => bytes!("expected a numeric value"),
        };
        self.error(&bytes!(quoting::value(text), ": ", problem));
        self.status = Status::FAILURE;
    }

    /// Reports what is amiss with a quote and the one character that should follow it.
    #[cold]
    pub(super) fn gnu_check_character(&mut self, text: &[u8]) {
        let characters = &text[1..];
        match &characters[utf8::offset(characters, 1)..] {
            [] if characters.is_empty() => self.gnu_report_number(text, true, &|_| false),
            rest if rest.is_empty() || is_posixly_correct(self.output.host) => {}
            rest => {
                self.error(&bytes!("warning: ", rest, ": character(s) following character constant have been ignored"))
            }
        }
    }
}

/// Appends the escape whose backslash has just been taken, unless it ends the output.
fn decode_one(scanner: &mut Scanner<'_>, dialect: Dialect, text: &mut Vec<u8>) -> Outcome {
    let is_beyond_unicode =
        |digits: &[u8]| digits.iter().all(u8::is_ascii_hexdigit) && digits >= b"00110000".as_slice();
    match scanner.rest() {
        [b'c', ..] => return Outcome::Stop,
        [b'"', ..] => append!(text, scanner.take(1)),
        [b'E' | b'?' | b'\'' | b'%', ..] => append!(text, "\\", scanner.take(1)),
        [b'U', digits @ ..] if digits.get(..8).is_some_and(is_beyond_unicode) => {
            append!(text, "\\", scanner.take(9).to_ascii_uppercase());
        }
        _ => {
            let length = text.len();
            if let missing @ Outcome::MissingDigit(_) = escape::decode_one(scanner, dialect, text) {
                text.truncate(length);
                return missing;
            }
        }
    }
    Outcome::Done
}
