//! `printf`: the loop over the format, and the arguments that each conversion takes.

mod output;
pub(super) mod program;

use crate::options::Options;
use crate::support::format::{Field, Float, Layout, Numeral, Reading, Spec, integer};
use crate::{Applet, Host, Setting, time};
use output::Output;
use rustix::io::Errno;
use sys::{Convention, Status};
use text::escape::{self, Dialect, Outcome};
use text::scan::Scanner;
use text::{Text, bytes, number, quote, utf8};

pub const PRINTF: Applet = Applet {
    name: "printf",
    synopsis: "[-v var] format [arguments]",
    help: r"Print the arguments as a format directs.

-v VAR  put the output in a variable or an array element instead

FORMAT holds plain text, backslash escapes, and C's conversions, with their
flags, width and precision: %s %c %d %i %u %o %x %X %e %E %f %F %g %G %a %A
%%. There are also:

%b      a string with its backslash escapes decoded; \c ends the output
%q      a string, quoted so that the shell reads it back; %#q uses quotes
%Q      the same, but cut to the precision before it is quoted
%ls %lc as %s and %c, but by characters and not by bytes; also %S and %C
%(F)T   a time in seconds, by strftime's format F; -1 is now, and -2 is
        when the shell started
%n      sets the variable that it names to the number of bytes printed

The format is used again while arguments remain. A missing argument counts
as empty or zero. As a number, 'C stands for the code of the character C.",
    run,
};

/// Bash formats a time in a buffer of this size, and prints nothing if it does not fit.
const TIME_BUFFER_SIZE: usize = 128;

/// The output ends here, with this status.
struct Stop(Status);

/// Whose `printf` is followed where the two differ.
#[derive(Clone, Copy, PartialEq)]
enum Model {
    Bash,
    Gnu,
}

struct Printer<'a> {
    model: Model,
    output: Output<'a>,
    args: &'a [Text],
    /// How much had been printed when this pass over the format began.
    pass_start: usize,
    status: Status,
}

#[cfg_attr(limpet_static, optimize(speed))]
fn run(host: &mut dyn Host, mut args: &[Text]) -> Status {
    let mut target = None;
    if args.first().is_some_and(|first| first.starts_with(b"-")) {
        let mut options = Options::new(args, "v:");
        loop {
            match options.next() {
                Ok(Some(flag)) if host.check_target(flag.value) => target = Some(flag.value),
                Ok(Some(_)) => return Status::USAGE,
                Ok(None) => break,
                Err(error) => return host.report_bad_option(error),
            }
        }
        args = options.operands();
    }
    let Some((format, args)) = args.split_first() else { return host.report_usage() };
    let mut printer = Printer::new(host, target, args, Model::Bash);
    let status = printer.print(format).unwrap_or_else(|Stop(status)| status);
    printer.output.finish(status)
}

impl<'a> Printer<'a> {
    #[inline(always)]
    fn new(host: &'a mut dyn Host, target: Option<&'a [u8]>, args: &'a [Text], model: Model) -> Self {
        Self { model, output: Output::new(host, target), args, pass_start: 0, status: Status::SUCCESS }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn print(&mut self, format: &[u8]) -> Result<Status, Stop> {
        loop {
            let remaining = self.args.len();
            self.pass_start = self.output.count();
            self.pass(&mut Scanner::new(format))?;
            if self.args.is_empty() || self.args.len() == remaining {
                return Ok(self.status);
            }
            self.output.spill()?;
        }
    }

    /// The plain runs of a format are short, so a byte at a time beats searching and copying.
    fn pass(&mut self, format: &mut Scanner<'_>) -> Result<(), Stop> {
        while let Some(byte) = format.byte() {
            match byte {
                b'%' if format.eat(b's') => {
                    let text = self.argument();
                    self.output.buffer.extend_from_slice(text);
                }
                b'%' if !format.eat(b'%') => self.conversion(format)?,
                b'\\' if format.eat(b'n') => self.output.buffer.push(b'\n'),
                b'\\' if self.model == Model::Gnu => self.gnu_escape(format)?,
                b'\\' => {
                    let outcome = escape::decode_one(format, Dialect::Format, &mut self.output.buffer);
                    self.report_escape(outcome);
                }
                _ => self.output.buffer.push(byte),
            }
        }
        Ok(())
    }

    /// Prints the conversion whose `%` has just been taken.
    fn conversion(&mut self, format: &mut Scanner<'_>) -> Result<(), Stop> {
        let start = *format;
        let is_gnu = self.model == Model::Gnu;
        let Some(spec) = (if is_gnu { Some(self.gnu_spec(format)?) } else { Spec::parse(format, || self.star()) })
        else {
            return Err(self.stop_with_error(&bytes!("`%", start.rest(), "': missing format character")));
        };
        if spec.is_oversized() {
            let text = &start.rest()[..start.rest().len() - format.rest().len()];
            return Err(self.stop_with_error(&bytes!("`%", text, "': ", Errno::RANGE)));
        }
        match spec.letter {
            b'd' | b'i' => {
                let value = self.signed();
                self.output.integer(&spec, spec.sign(value < 0), value.unsigned_abs())
            }
            b'u' | b'o' | b'x' | b'X' => {
                let value = self.number(integer::read_unsigned);
                self.output.integer(&spec, b"", value)
            }
            b'S' | b'C' => self.characters(spec),
            b's' | b'c' if spec.is_wide && !is_gnu => self.characters(spec),
            b's' => {
                let text = self.argument();
                self.output.string(&spec, text)
            }
            b'c' => {
                let byte = self.argument().first().copied().unwrap_or(0);
                self.output.field(&spec, &Field { body: &[byte], ..Field::default() })
            }
            b'q' if is_gnu => self.gnu_quoted(&spec),
            b'b' if is_gnu => self.gnu_escaped(&spec),
            b'q' | b'Q' => self.quoted(spec),
            b'b' => self.escaped(&spec),
            b'e' | b'E' | b'f' | b'F' | b'g' | b'G' | b'a' | b'A' => self.float(&spec),
            b'(' => self.time(&spec, format, start),
            b'n' => self.store_count(),
            letter => Err(self.stop_with_error(&bytes!("`", letter, "': invalid format character"))),
        }
    }

    fn quoted(&mut self, mut spec: Spec) -> Result<(), Stop> {
        let mut text = self.argument();
        if spec.letter == b'Q' {
            text = spec.cut(text);
            spec.precision = None;
        }
        let wants_quotes = spec.is_alternate && !quote::has_unprintable(text);
        self.output.string(&spec, &if wants_quotes { quote::single(text) } else { quote::backslashed(text) })
    }

    /// `%ls` and `%lc`, whose width and precision count characters.
    fn characters(&mut self, mut spec: Spec) -> Result<(), Stop> {
        let (mut text, mut most) = (self.argument(), spec.precision);
        if spec.letter.eq_ignore_ascii_case(&b'c') {
            (text, most) = (if text.is_empty() { b"\0" } else { text }, Some(most.map_or(1, |most| most.min(1))));
        }
        let body = &text[..most.map_or(text.len(), |most| utf8::offset(text, most))];
        spec.width += body.len() - utf8::count(body);
        self.output.field(&spec, &Field { body, ..Field::default() })
    }

    #[inline(never)]
    fn escaped(&mut self, spec: &Spec) -> Result<(), Stop> {
        let mut scanner = Scanner::new(self.argument());
        let mut text = Vec::new();
        let outcome = loop {
            match escape::decode_until_event(&mut scanner, Dialect::Argument, &mut text) {
                outcome @ Outcome::MissingDigit(_) => self.report_escape(outcome),
                outcome => break outcome,
            }
        };
        self.output.string(spec, &text)?;
        if outcome == Outcome::Stop { Err(Stop(Status::SUCCESS)) } else { Ok(()) }
    }

    #[inline(never)]
    fn float(&mut self, spec: &Spec) -> Result<(), Stop> {
        let is_double = !spec.is_long && self.output.host.setting(Setting::Posix);
        let layout = if is_double { Layout::DOUBLE } else { Layout::EXTENDED };
        let point = self.output.host.convention(Convention::DecimalPoint).unwrap_or(Text::of_byte(b'.'));
        let value = self.number(|text| Float::read(text, layout, &point));
        let mut numeral = Numeral::new(spec, value, layout);
        if *point != *b"." || spec.is_grouped {
            let mut scanner = Scanner::new(&numeral.body);
            let whole = self.output.grouped(spec, scanner.until(b'.'));
            numeral.body = bytes!(&*whole, if scanner.eat(b'.') { &*point } else { b"" }, scanner.rest());
        }
        self.output.field(spec, &numeral.field())
    }

    fn time<'f>(&mut self, spec: &Spec, format: &mut Scanner<'f>, start: Scanner<'f>) -> Result<(), Stop> {
        let mut depth = 1_usize;
        let length = format.rest().iter().position(|&byte| {
            depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
            depth == 0
        });
        let time_format = format.take(length.unwrap_or(usize::MAX));
        format.byte();
        if !format.eat(b'T') {
            self.output.error(&bytes!("warning: `", format.take(1), "': invalid time format specification"));
            self.output.buffer.push(b'%');
            *format = start;
            return Ok(());
        }
        let seconds = match if self.args.is_empty() { -1 } else { self.signed() } {
            -1 => time::now(),
            -2 => self.output.host.start_time(),
            seconds => seconds,
        };
        let text = time::format(if time_format.is_empty() { b"%X" } else { time_format }, seconds, self.output.host);
        self.output.string(spec, if text.len() < TIME_BUFFER_SIZE { &text } else { b"" })
    }

    #[inline(never)]
    fn store_count(&mut self) -> Result<(), Stop> {
        let name = self.argument();
        if name.is_empty() {
            return Ok(());
        }
        if !text::scan::is_name(name) {
            return Err(self.stop_with_error(&bytes!("`", name, "': not a valid identifier")));
        }
        if !self.output.host.check_target(name) {
            return Err(Stop(Status::FAILURE));
        }
        let count = self.output.count().wrapping_sub(self.pass_start);
        self.output.host.assign(name, &bytes!(count));
        Ok(())
    }

    #[inline]
    fn argument(&mut self) -> &'a [u8] {
        self.args.split_off_first().map_or(&[], |arg| arg)
    }

    fn signed(&mut self) -> i64 {
        self.number(integer::read_signed)
    }

    /// The width or precision that a `*` stands for.
    fn star(&mut self) -> i32 {
        self.number(|text| {
            let Reading { value, is_whole, is_in_range } = integer::read_signed(text);
            let clamped = value.clamp(i32::MIN.into(), i32::MAX.into());
            Reading { value: clamped as i32, is_whole, is_in_range: is_in_range && clamped == value }
        })
    }

    /// The next argument as a number. A faulty one is reported, and counts for as much as could be read.
    fn number<T>(&mut self, read: impl Fn(&[u8]) -> Reading<T>) -> T {
        let text = self.argument();
        let code = character_code(text);
        let reading = read(code.as_deref().unwrap_or(text));
        match self.model {
            Model::Gnu if code.is_some() => self.gnu_check_character(text),
            _ if reading.is_whole && reading.is_in_range => {}
            Model::Gnu => self.gnu_report_number(text, reading.is_in_range, &|start| read(start).is_whole),
            Model::Bash => self.report_number(text, reading.is_whole),
        }
        reading.value
    }

    #[cold]
    fn report_number(&mut self, text: &[u8], is_whole: bool) {
        if is_whole {
            return self.output.error(&bytes!("warning: ", text, ": ", Errno::RANGE));
        }
        self.output.error(&number::complaint(text));
        self.status = Status::FAILURE;
    }

    fn report_escape(&mut self, outcome: Outcome) {
        if let Outcome::MissingDigit(letter) = outcome {
            let kind = if letter == b'x' { "hex" } else { "unicode" };
            self.output.error(&bytes!("missing ", kind, " digit for \\", letter));
        }
    }

    /// GNU's writes out all that comes before a message, and Bash only the whole lines.
    #[cold]
    fn error(&mut self, message: &[u8]) {
        if self.model == Model::Gnu {
            self.output.write(self.output.buffer.len());
        }
        self.output.error(message);
    }

    #[cold]
    fn stop_with_error(&mut self, message: &[u8]) -> Stop {
        self.error(message);
        Stop(Status::FAILURE)
    }
}

/// The code, in decimal, of the character after a leading quote.
#[inline]
fn character_code(text: &[u8]) -> Option<Text> {
    let [b'\'' | b'"', rest @ ..] = text else { return None };
    let code = utf8::decode(rest).map(u32::from).or(rest.first().copied().map(u32::from));
    Some(Text::from(i64::from(code.unwrap_or(0))))
}
