//! `xargs`: gathers the items of its input into command lines, and has them run.

mod items;
mod runner;
mod settings;

use crate::context::{Context, Explain, Result, failure};
use crate::support::command_line::{self, CommandLine};
use crate::support::quoting;
use crate::utility::{Args, Order, Utility, options};
use items::{Item, Items};
use runner::Runner;
use settings::{Grouping, Settings};
use text::{Text, bytes};

pub const XARGS: Utility = Utility::new("xargs", "[OPTION]... [COMMAND [ARGUMENT]...]", run)
    .about("Run a command, or echo, with more arguments from standard input.")
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .restartable();

options! {
    enum Opt {
        Null = "-0 --null": "items end with a NUL, and quotes are not special",
        Delimiter = "-d --delimiter=CHAR": "items end with CHAR, and quotes are not special",
        File = "-a --arg-file=FILE": "read the items from FILE",
        End = "-E=WORD -e[=WORD] --eof[=WORD]": "stop reading at this item",
        Replace = "-I=TEXT -i[=TEXT] --replace[=TEXT]": "run once for each line, which replaces TEXT or {}",
        Lines = "-L=COUNT": "take at most COUNT lines for each run",
        OptionalLines = "-l[=COUNT] --max-lines[=COUNT]": "as -L; COUNT is 1 unless it is given",
        Arguments = "-n --max-args=COUNT": "take at most COUNT items for each run",
        Size = "-s --max-chars=SIZE": "keep each command line within SIZE bytes",
        Exit = "-x --exit": "fail if the items of -n do not fit",
        NotIfEmpty = "-r --no-run-if-empty": "run nothing if there is no item",
        Processes = "-P --max-procs=COUNT": "run COUNT commands at a time; 0 is any number",
        SlotVariable = "--process-slot-var=NAME": "number the commands that run at one time, in this variable",
        Terminal = "-o --open-tty": "give the command the terminal as its input",
        Ask = "-p --interactive": "ask before each run",
        Trace = "-t --verbose": "print each command line to standard error",
        ShowLimits = "--show-limits": "print the limits on a command line",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let settings = Settings::new(context, args)?;
    let path = args.value(Opt::File).unwrap_or(b"-");
    let input = context.input(path).explain(&|| bytes!("Cannot open input file ", quoting::value(path)))?;
    let echo = [Text::from("echo")];
    let line = CommandLine::new(if args.operands().is_empty() { &echo } else { args.operands() });
    let mut gatherer = Gatherer { runner: Runner::new(context, args, &settings)?, settings: &settings, line };
    let gathered = gatherer.gather(context, Items::new(input, &settings));
    gatherer.runner.finish(context, gathered)
}

struct Gatherer<'a> {
    settings: &'a Settings<'a>,
    line: CommandLine,
    runner: Runner<'a>,
}

impl Gatherer<'_> {
    fn gather(&mut self, context: &mut Context, mut items: Items) -> Result<()> {
        let Settings { grouping, size_limit, .. } = *self.settings;
        let replaces = matches!(grouping, Grouping::Replace(_));
        let fixed_size = if replaces { 0 } else { command_line::size_of(self.line.fixed()) };
        let Some(room) = size_limit.checked_sub(fixed_size) else {
            return Err(failure!("cannot fit single argument within argument list size limit"));
        };
        let (mut lines, mut is_empty) = (0, true);
        loop {
            let Item { text: item, ends_line } = match items.next(context, room) {
                Ok(Some(item)) => item,
                Ok(None) => break,
                Err(error) if error.message().is_some() => return self.give_up(context, &error.into_reason()?),
                Err(error) => return Err(error).explain(&|| b"read error".to_vec()),
            };
            is_empty = false;
            if let Grouping::Replace(marker) = grouping {
                self.run_replacing(context, marker, item)?;
                continue;
            }
            self.add(context, item)?;
            lines += usize::from(ends_line);
            if grouping == Grouping::Lines(lines) || grouping == Grouping::Arguments(self.line.added()) {
                self.run_line(context)?;
                lines = 0;
            }
        }
        let runs_bare = is_empty && self.settings.runs_if_empty && !replaces;
        if self.line.added() > 0 || runs_bare { self.run_line(context) } else { Ok(()) }
    }

    fn add(&mut self, context: &mut Context, item: &[u8]) -> Result<()> {
        if !self.line.has_room_for(item, self.settings.size_limit) {
            if self.settings.needs_whole_groups && self.settings.grouping != Grouping::Size {
                return Err(failure!("argument list too long"));
            }
            self.run_line(context)?;
        }
        self.line.push(item);
        Ok(())
    }

    fn run_line(&mut self, context: &mut Context) -> Result<()> {
        let ran = self.line.run(&mut |words| self.runner.run(context, words));
        ran.map_err(|error| runner::not_started(context, &self.line.fixed()[0], error))
    }

    fn run_replacing(&mut self, context: &mut Context, marker: &[u8], item: &[u8]) -> Result<()> {
        let mut words = self.line.fixed().to_vec();
        let limit = self.settings.size_limit;
        for word in &mut words[1..] {
            let replaced = (!marker.is_empty()).then(|| command_line::substitute(word, marker, item));
            *word = replaced.filter(|word| word.len() + 1 < limit).ok_or_else(|| failure!("command too long"))?;
        }
        if command_line::size_of(&words) > limit {
            return Err(failure!("argument list too long"));
        }
        self.runner.run(context, &words).map_err(|error| runner::not_started(context, &words[0], error))
    }

    /// After input that makes no sense, the items before it are still used, unless they are just part of a group.
    fn give_up(&mut self, context: &mut Context, problem: &[u8]) -> Result<()> {
        if self.line.added() > 0 && !self.settings.needs_whole_groups {
            self.run_line(context)?;
        }
        Err(failure!(problem))
    }
}
