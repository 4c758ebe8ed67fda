//! `uniq`

use crate::context::{Context, Explain, Result, failure, misuse};
use crate::support::choice::choose;
use crate::support::filter::{limit_operands, line_end, push_count};
use crate::support::{quoting, size};
use crate::utility::{Args, Utility, options};
use rustix::fs::OFlags;
use sys::vector::Lines;
use text::scan::{Scanner, is_blank};
use text::{Text, bytes, number};

pub const UNIQ: Utility = Utility::new("uniq", "[OPTION]... [INPUT [OUTPUT]]", run)
    .about("Print the first of each run of equal lines.")
    .options(OPTIONS)
    .rewrite(rewrite_old_form)
    .restartable();

options! {
    enum Opt {
        Count = "-c --count": "put the length of the run before it",
        Repeated = "-d --repeated": "leave out single lines",
        Unique = "-u --unique": "leave out repeated lines",
        AllRepeated = "-D --all-repeated[=GAPS]": "print all repeated lines; GAPS is none, prepend or separate",
        Group = "--group[=GAPS]": "print all lines; GAPS is separate, prepend, append or both",
        SkipFields = "-f --skip-fields=N": "compare from after N fields",
        OldSkipFields = "-NUM": "-f NUM",
        SkipBytes = "-s --skip-chars=N": "then skip N bytes",
        Width = "-w --check-chars=N": "compare N bytes at most",
        IgnoreCase = "-i --ignore-case": "take capitals and small letters as equal",
        Zero = "-z --zero-terminated": "lines end in NUL",
    }
}

/// Turns `+N` into `-sN`, unless it is the value of an option.
#[allow(clippy::ptr_arg, reason = "other utilities add and remove words")]
fn rewrite_old_form(words: &mut Vec<Text>) {
    let mut is_value = false;
    for word in words.iter_mut().take_while(|word| *word != "--") {
        if !is_value && word.strip_prefix(b"+").and_then(number::unsigned).is_some() {
            *word = Text::new(&bytes!("-s", *word));
        }
        is_value = match **word {
            [b'-', b'-', ..] => (word.starts_with(b"--s") || word.starts_with(b"--ch")) && !word.contains(&b'='),
            _ => matches!(**word, [b'-', .., b'f' | b's' | b'w']),
        };
    }
}

/// Where empty lines go among the runs that are printed.
#[derive(Clone, Copy)]
struct Gaps {
    before: bool,
    between: bool,
    after: bool,
}

impl Gaps {
    const NONE: Self = Self { before: false, between: false, after: false };
    const SEPARATE: Self = Self { between: true, ..Self::NONE };
    const PREPEND: Self = Self { before: true, ..Self::SEPARATE };
    const APPEND: Self = Self { after: true, ..Self::SEPARATE };
    const BOTH: Self = Self { after: true, ..Self::PREPEND };
}

/// The part of a line that is compared.
struct Key {
    fields: usize,
    bytes: usize,
    width: usize,
    ignores_case: bool,
}

struct Filter {
    key: Key,
    delimiter: u8,
    counts: bool,
    prints_single: bool,
    /// Whether a run of repeated lines is printed at its end: its first line, or its last with `prints_each`.
    prints_repeated: bool,
    /// Whether a line is printed when an equal one follows it.
    prints_each: bool,
    gaps: Gaps,
    /// The length of the present run, which is 0 only before the first line.
    length: u64,
    has_printed: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let mut filter = Filter::new(args)?;
    let path = args.operands_or("-").next().unwrap_or_default();
    let mut input = context.input(path).about(path)?;
    let target = match args.operands().get(1).filter(|target| *target != "-") {
        Some(target) => Some(context.open(target, OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC).about(target)?),
        None => None,
    };
    let (mut held, mut output) = (Vec::new(), Vec::new());
    let write_error = || bytes!("write error");
    loop {
        let lines = input.lines(context, filter.delimiter).when("error reading", path)?;
        if lines.is_empty() {
            filter.finish(&held, &mut output);
        } else {
            filter.push_lines(lines, &mut held, &mut output);
        }
        match &target {
            Some(file) => context.write_to(file, &output).explain(&write_error)?,
            None => context.write(&output)?,
        }
        if lines.is_empty() {
            return target.map_or(Ok(()), |file| file.close().explain(&write_error));
        }
        output.clear();
    }
}

impl Filter {
    fn new(args: &Args) -> Result<Self> {
        let mut key = Key { fields: 0, bytes: 0, width: usize::MAX, ignores_case: args.has(Opt::IgnoreCase) };
        let (mut gaps, mut digits) = (Gaps::NONE, Vec::new());
        for (option, value) in args.options_as_given() {
            let text = value.unwrap_or_default();
            match option {
                Opt::SkipFields => {
                    digits.clear();
                    key.fields = amount(text, "fields to skip")?;
                }
                Opt::OldSkipFields => {
                    digits.extend_from_slice(text);
                    key.fields = amount(&digits, "fields to skip")?;
                }
                Opt::SkipBytes => key.bytes = amount(text, "bytes to skip")?,
                Opt::Width => key.width = amount(text, "bytes to compare")?,
                Opt::AllRepeated => {
                    let meanings = [Gaps::NONE, Gaps::PREPEND, Gaps::SEPARATE];
                    gaps = choose("--all-repeated", value.unwrap_or(b"none"), "none prepend separate", &meanings)?;
                }
                Opt::Group => {
                    let meanings = [Gaps::PREPEND, Gaps::APPEND, Gaps::SEPARATE, Gaps::BOTH];
                    gaps = choose("--group", value.unwrap_or(b"separate"), "prepend append separate both", &meanings)?;
                }
                _ => {}
            }
        }
        limit_operands(args.operands(), 2)?;
        if args.has(Opt::Group) && args.last_of(&[Opt::Count, Opt::Repeated, Opt::AllRepeated, Opt::Unique]).is_some() {
            return Err(misuse!("--group is mutually exclusive with -c/-d/-D/-u"));
        }
        if args.has(Opt::Count) && args.has(Opt::AllRepeated) {
            return Err(misuse!("printing all duplicated lines and repeat counts is meaningless"));
        }
        Ok(Self {
            key,
            delimiter: line_end(args.has(Opt::Zero)),
            counts: args.has(Opt::Count),
            prints_single: !args.has(Opt::Repeated) && !args.has(Opt::AllRepeated),
            prints_repeated: !args.has(Opt::Unique),
            prints_each: args.has(Opt::AllRepeated) || args.has(Opt::Group),
            gaps,
            length: 0,
            has_printed: false,
        })
    }

    /// Whether the first line of a run is printed whatever follows, so that it need not wait.
    #[inline]
    fn prints_at_once(&self) -> bool {
        self.prints_single && self.prints_repeated && !self.counts
    }

    /// Filters some lines. `held` is the one that stands for the present run, before and after.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn push_lines(&mut self, lines: &[u8], held: &mut Vec<u8>, output: &mut Vec<u8>) {
        let (mut previous, mut previous_key) = (&**held, self.key.of(held));
        for line in Lines::new(lines, self.delimiter) {
            let key = self.key.of(line);
            let is_equal =
                if self.key.ignores_case { key.eq_ignore_ascii_case(previous_key) } else { key == previous_key };
            if is_equal && self.length > 0 {
                self.length += 1;
                if !self.prints_each {
                    continue;
                }
                if self.length == 2 && !self.prints_at_once() {
                    self.push_gap(output);
                }
                self.push_line(if self.prints_at_once() { line } else { previous }, output);
            } else {
                if self.prints_at_once() {
                    self.push_gap(output);
                    self.push_line(line, output);
                } else {
                    self.end_run(previous, output);
                }
                self.length = 1;
            }
            (previous, previous_key) = (line, key);
        }
        if !std::ptr::eq(previous, &**held) {
            *held = previous.to_vec();
        }
    }

    fn finish(&mut self, held: &[u8], output: &mut Vec<u8>) {
        if !self.prints_at_once() {
            self.end_run(held, output);
        }
        output.extend((self.gaps.after && self.has_printed).then_some(self.delimiter));
    }

    #[inline(always)]
    fn end_run(&self, line: &[u8], output: &mut Vec<u8>) {
        if self.length == 1 && self.prints_single || self.length > 1 && self.prints_repeated {
            match self.length {
                _ if !self.counts => {}
                digit @ ..10 => {
                    output.extend_from_slice(&[b' ', b' ', b' ', b' ', b' ', b' ', b'0' + digit as u8, b' '])
                }
                length => {
                    push_count(output, length, 7);
                    output.push(b' ');
                }
            }
            self.push_line(line, output);
        }
    }

    #[inline(always)]
    fn push_gap(&mut self, output: &mut Vec<u8>) {
        if if std::mem::replace(&mut self.has_printed, true) { self.gaps.between } else { self.gaps.before } {
            output.push(self.delimiter);
        }
    }

    #[inline(always)]
    fn push_line(&self, line: &[u8], output: &mut Vec<u8>) {
        output.extend_from_slice(line);
        output.push(self.delimiter);
    }
}

fn amount(text: &[u8], what: &str) -> Result<usize> {
    let amount = size::parse_saturating(text).map(|amount| usize::try_from(amount).unwrap_or(usize::MAX));
    amount.ok_or_else(|| failure!(quoting::if_needed(text), ": invalid number of ", what))
}

impl Key {
    #[inline(always)]
    fn of<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        let separates = |byte| is_blank(byte) || byte == b'\n';
        let mut scanner = Scanner::new(line);
        for _ in 0..self.fields.min(line.len()) {
            scanner.take_while(separates);
            scanner.take_while(|byte| !separates(byte));
        }
        scanner.take(self.bytes);
        scanner.take(self.width)
    }
}
