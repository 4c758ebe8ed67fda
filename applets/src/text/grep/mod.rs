//! `grep`, `egrep` and `fgrep`

mod colors;
mod files;
mod patterns;
mod print;
mod search;
mod settings;

use crate::context::{Context, Error, Result};
use crate::utility::{Args, Utility, options};
use files::Files;
use pattern::Dialect;
use search::Search;
use settings::{Report, Settings};
use sys::Status;
use text::bytes;

pub const GREP: Utility = Utility::new("grep", SYNOPSIS, |context, args| run(context, args, None))
    .about("Print the lines that match.\nThe status is 0 if a line is selected, 1 if none is, and 2 after an error.")
    .options(OPTIONS)
    .leaves_out("-P --perl-regexp -u --unix-byte-offsets")
    .statuses(TROUBLE.0, TROUBLE.0)
    .restartable();
pub const EGREP: Utility = GREP.also("egrep", |context, args| run(context, args, Some(Dialect::Egrep)));
pub const FGREP: Utility = GREP.also("fgrep", |context, args| run(context, args, Some(Dialect::Fixed)));

#[cfg(fuzzing)]
pub use patterns::fuzz;

const SYNOPSIS: &str = "[OPTION]... PATTERNS [FILE]...";
const TROUBLE: Status = Status(2);

options! {
    enum Opt {
        Extended = "-E --extended-regexp": "patterns are extended expressions, as in egrep",
        Fixed = "-F --fixed-strings --fixed-regexp": "patterns are plain text, as in fgrep",
        Basic = "-G --basic-regexp": "patterns are basic expressions",
        Patterns = "-e --regexp=PATTERNS": "add patterns, one on each line",
        PatternFile = "-f --file=FILE": "add the patterns in a file",
        IgnoreCase = "-i -y --ignore-case": "ignore case",
        HeedCase = "--no-ignore-case": "undo -i",
        Words = "-w --word-regexp": "match whole words",
        Lines = "-x --line-regexp": "match whole lines",
        Invert = "-v --invert-match": "select the lines that do not match",
        NullData = "-z --null-data": "lines end in NUL",
        MaxCount = "-m --max-count=NUM": "stop after NUM lines of each file",
        Count = "-c --count": "print how many lines are selected",
        Matching = "-l --files-with-matches": "name the files with selected lines",
        NotMatching = "-L --files-without-match": "name the files without any",
        Quiet = "-q --quiet --silent": "print nothing",
        NoMessages = "-s --no-messages": "say nothing of unreadable files",
        OnlyMatching = "-o --only-matching": "print each match on a line",
        WithName = "-H --with-filename": "print the file's name",
        WithoutName = "-h --no-filename": "never print it",
        Label = "--label=NAME": "the name of standard input",
        LineNumber = "-n --line-number": "print the line's number",
        ByteOffset = "-b --byte-offset": "print the offset",
        InitialTab = "-T --initial-tab": "align the text with a tab",
        Null = "-Z --null": "end names with NUL",
        LineBuffered = "--line-buffered": "write each line at once",
        Color = "--color[=WHEN] --colour[=WHEN]": "use GREP_COLORS always, never or auto",
        After = "-A --after-context=NUM": "print NUM lines after each",
        Before = "-B --before-context=NUM": "print NUM lines before each",
        Around = "-C --context=NUM": "print NUM lines on both sides",
        AroundDigits = "-NUM": "-C NUM",
        Separator = "--group-separator=TEXT": "print TEXT between groups, not --",
        NoSeparator = "--no-group-separator": "print nothing there",
        BinaryFiles = "--binary-files=TYPE": "binary, text or without-match",
        Text = "-a --text": "take binary files for text",
        SkipBinary = "-I": "find nothing in binary files",
        KeepReturns = "-U --binary": "keep carriage returns, as is always so",
        Directories = "-d --directories=ACTION": "read, recurse or skip",
        Devices = "-D --devices=ACTION": "read or skip",
        Recursive = "-r --recursive": "search directories",
        Dereference = "-R --dereference-recursive": "-r, and follow all links",
        Include = "--include=GLOB": "search only such files",
        Exclude = "--exclude=GLOB": "skip such files",
        ExcludeFrom = "--exclude-from=FILE": "read globs for --exclude",
        ExcludeDirectory = "--exclude-dir=GLOB": "skip such directories",
        Version = "-V": "--version",
    }
}

fn run(context: &mut Context, args: &Args, dialect: Option<Dialect>) -> Result<()> {
    if args.has(Opt::Version) {
        return context.write_line(&bytes!(context.name(), " (limpet) ", env!("CARGO_PKG_VERSION")));
    }
    let settings = Settings::new(context, args)?;
    let files = Files::new(context, args)?;
    let mut operands = args.operands();
    let Some(patterns) = patterns::gather(context, args, &mut operands)? else {
        let name = context.name();
        context.write_error(&bytes!(
            "Usage: ",
            name,
            " ",
            SYNOPSIS,
            "\nTry '",
            name,
            " --help' for more information.\n"
        ))?;
        return Err(Error::exit(TROUBLE));
    };
    let syntax = patterns::syntax(args, dialect)?;
    if settings.report != Report::OtherNames
        && (settings.most == 0 || patterns.select_nothing(syntax, settings.inverts))
    {
        return Err(Error::exit(Status::FAILURE));
    }
    let matcher = patterns.compile(context, syntax)?;
    let mut search = Search::new(context, &settings, &matcher);
    files.search(context, &mut search, operands)?;
    if !search.has_selected && context.status() != TROUBLE {
        context.set_status(Status::FAILURE);
    }
    Ok(())
}
