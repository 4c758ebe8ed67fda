//! `date`

use crate::Environment;
use crate::context::{Context, Error, Explain, Follow, Result, Timestamp, failure, misuse};
use crate::support::choice::choose;
use crate::support::quoting;
use crate::support::time::{self, Zone, stamp};
use crate::utility::{Args, Utility, options};
use rustix::time::{ClockId, clock_getres, clock_settime};
use text::{Text, bytes};

pub const DATE: Utility = Utility::new("date", "[OPTION]... [+FORMAT]\n[-u] MMDDhhmm[[CC]YY][.ss]", run)
    .about("Print the time, or set it. FORMAT is that of strftime, with %N, %q and %:z.")
    .options(OPTIONS)
    .leaves_out("--debug")
    .in_shell();

options! {
    enum Opt {
        Date = "-d --date=DATE": "print this time, such as 2024-02-29T12:00Z, @0 or '2 days ago'",
        File = "-f --file=FILE": "print the DATE on each line of FILE",
        Reference = "-r --reference=FILE": "print when FILE was modified",
        Resolution = "--resolution": "print the clock's smallest step",
        Set = "-s --set=DATE": "set the clock",
        Universal = "-u --utc --universal --uct": "use UTC",
        Iso = "-I[=UNIT] --iso-8601[=UNIT]": "print ISO 8601, down to date, hours, minutes, seconds or ns",
        Rfc3339 = "--rfc-3339=UNIT": "print RFC 3339, down to date, seconds or ns",
        Email = "-R --rfc-email --rfc-822 --rfc-2822": "print RFC 5322",
    }
}

/// The options that say which time to print.
const SOURCES: [Opt; 4] = [Opt::Date, Opt::File, Opt::Reference, Opt::Resolution];

struct Printer<'a> {
    zone: Zone,
    format: &'a [u8],
    /// A standard's format is English in every locale.
    follows_locale: bool,
}

struct CLocale;

impl Environment for CLocale {
    fn exported(&self, _: &[u8]) -> Option<Text> {
        None
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let standard = standard_format(args)?;
    let source = args.last_of(&SOURCES);
    if args.options().any(|(option, _)| SOURCES.contains(&option) && Some(option) != source) {
        return Err(misuse!("the options to specify dates for printing are mutually exclusive"));
    }
    if source.is_some() && args.has(Opt::Set) {
        return Err(misuse!("the options to print and set the time may not be used together"));
    }
    let source = source.or(args.last_of(&[Opt::Set]));
    let (format, new_time) = match args.operands() {
        [] => (standard, None),
        [_, extra, ..] => return Err(misuse!("extra operand ", quoting::value(extra))),
        [operand] => match operand.strip_prefix(b"+") {
            Some(_) if standard.is_some() => return Err(multiple_formats()),
            None if source.is_some() => return Err(lacks_plus(operand)),
            None => (standard, Some(operand)),
            format => (format, None),
        },
    };
    let printer = Printer {
        zone: if args.has(Opt::Universal) { Zone::utc() } else { Zone::local(context) },
        format: format.unwrap_or(if source == Some(Opt::Resolution) { b"%s.%N" } else { b"%a %b %e %T %Z %Y" }),
        follows_locale: standard.is_none(),
    };
    let value = source.and_then(|source| args.value(source)).unwrap_or_default();
    let time = match (source, new_time) {
        (Some(Opt::File), _) => return printer.print_lines(context, value).about(value),
        (Some(Opt::Reference), _) => context.stat(value, Follow::Yes).about(value)?.modified,
        (Some(Opt::Resolution), _) => clock_getres(ClockId::Realtime).into(),
        (Some(_), _) => printer.parse(context, value)?,
        (None, Some(text)) => stamp::parse(text, stamp::Year::Trailing, &printer.zone).ok_or_else(|| invalid(text))?,
        (None, None) => time::precise_now(),
    };
    if source == Some(Opt::Set) || new_time.is_some() {
        let set = clock_settime(ClockId::Realtime, time.into());
        context.report(set.explain(&|| bytes!("cannot set date")))?;
    }
    printer.print(context, time)
}

fn standard_format(args: &Args) -> Result<Option<&'static [u8]>> {
    const ISO: [&str; 5] = ["%Y-%m-%dT%H%:z", "%Y-%m-%dT%R%:z", "%Y-%m-%d", "%Y-%m-%dT%T%:z", "%Y-%m-%dT%T,%N%:z"];
    const RFC_3339: [&str; 3] = ["%Y-%m-%d", "%Y-%m-%d %T%:z", "%Y-%m-%d %T.%N%:z"];
    let mut chosen = None;
    for (option, unit) in args.options_as_given() {
        let format = match (option, unit.unwrap_or(b"date")) {
            (Opt::Iso, unit) => choose("--iso-8601", unit, "hours minutes date seconds ns", &ISO)?,
            (Opt::Rfc3339, unit) => choose("--rfc-3339", unit, "date seconds ns", &RFC_3339)?,
            (Opt::Email, _) => "%a, %d %b %Y %T %z",
            _ => continue,
        };
        if chosen.replace(format.as_bytes()).is_some() {
            return Err(multiple_formats());
        }
    }
    Ok(chosen)
}

impl Printer<'_> {
    fn parse(&self, context: &Context, text: &[u8]) -> Result<Timestamp> {
        time::parse::date(text, time::precise_now(), &self.zone, context).ok_or_else(|| invalid(text))
    }

    fn print(&self, context: &mut Context, time: Timestamp) -> Result<()> {
        match self.zone.format(self.format, time, if self.follows_locale { context } else { &CLocale }) {
            Some(text) => context.write_line(&text),
            None => Err(failure!("time ", quoting::value(&bytes!(time.seconds)), " is out of range")),
        }
    }

    fn print_lines(&self, context: &mut Context, path: &[u8]) -> Result<()> {
        let mut input = context.input(path)?;
        while let Some(line) = input.line(context, b'\n')? {
            let date = line.split(|&byte| byte == b'\n' || byte == 0).next().unwrap_or_default();
            let printed = self.parse(context, date).and_then(|time| self.print(context, time));
            context.report(printed)?;
        }
        Ok(())
    }
}

fn invalid(text: &[u8]) -> Error {
    failure!("invalid date ", quoting::value(text))
}

fn multiple_formats() -> Error {
    failure!("multiple output formats specified")
}

fn lacks_plus(operand: &[u8]) -> Error {
    misuse!(
        "the argument ",
        quoting::value(operand),
        " lacks a leading '+';\nwhen using an option to specify date(s), any non-option\n\
         argument must be a format string beginning with '+'"
    )
}
