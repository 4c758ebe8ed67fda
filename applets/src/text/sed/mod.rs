//! `sed`
//!
//! `source` and `parse` make a `script`, which `execute` runs on each line of the `stream`.

mod address;
mod escape;
mod execute;
mod output;
mod parse;
mod replacement;
mod script;
mod skip;
mod source;
mod stream;
mod substitute;
mod transliterate;

use crate::Environment;
use crate::context::{Context, Error, Explain, Result, failure};
use crate::support::size;
use crate::utility::{Args, Utility, options};
use execute::Editor;
use source::{Origin, Source};
use sys::Status;
use text::{Text, bytes};

pub const SED: Utility =
    Utility::new("sed", "[OPTION]... SCRIPT [FILE]...\n[OPTION]... {-e SCRIPT | -f FILE}... [FILE]...", run)
        .about("Edit each line by a script.")
        .options(OPTIONS)
        .leaves_out("--debug")
        .statuses(4, BAD_USAGE.0)
        .restartable();

/// The status for a faulty script, and that for an input that cannot be opened. Other failures give 4.
const BAD_USAGE: Status = Status(1);
const BAD_INPUT: Status = Status(2);

options! {
    enum Opt {
        Quiet = "-n --quiet --silent": "print only what the script says",
        Script = "-e --expression=SCRIPT": "add to the script",
        ScriptFile = "-f --file=FILE": "add a file to the script",
        Extended = "-E -r --regexp-extended": "use extended expressions",
        InPlace = "-i[=SUFFIX] --in-place[=SUFFIX]": "replace the files, keeping the old ones with SUFFIX",
        FollowLinks = "--follow-symlinks": "replace what a link points to",
        Separate = "-s --separate": "number the lines of each file apart",
        NullData = "-z --null-data --zero-terminated": "lines end in NUL",
        Unbuffered = "-u --unbuffered": "read and write a line at a time",
        LineLength = "-l --line-length=WIDTH": "where the command l folds lines",
        Binary = "-b --binary": "keep carriage returns, as is always so",
        Posix = "--posix": "turn GNU's extensions off",
        Sandbox = "--sandbox": "refuse the commands e, r and w",
    }
}

/// What the options say.
#[derive(Default)]
struct Settings<'a> {
    is_quiet: bool,
    is_extended: bool,
    is_posix: bool,
    is_sandboxed: bool,
    is_separate: bool,
    is_unbuffered: bool,
    follows_links: bool,
    /// Whether `N` prints the pattern space when there is no next line, which POSIX forbids.
    prints_at_end: bool,
    /// With the suffix of a backup, which is empty for none.
    in_place: Option<&'a [u8]>,
    /// The byte that ends a line.
    separator: u8,
    line_length: u64,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let in_place = args.has(Opt::InPlace).then(|| args.value(Opt::InPlace).unwrap_or_default());
    let mut settings = Settings {
        is_quiet: args.has(Opt::Quiet),
        is_extended: args.has(Opt::Extended),
        is_posix: args.has(Opt::Posix),
        is_sandboxed: args.has(Opt::Sandbox),
        is_separate: args.has(Opt::Separate) || in_place.is_some(),
        is_unbuffered: args.has(Opt::Unbuffered),
        follows_links: args.has(Opt::FollowLinks),
        prints_at_end: !args.has(Opt::Posix) && context.exported(b"POSIXLY_CORRECT").is_none(),
        in_place,
        separator: if args.has(Opt::NullData) { b'\0' } else { b'\n' },
        line_length: args.value(Opt::LineLength).map_or(70, |width| size::parse_saturating(width).unwrap_or(0)),
    };
    let mut files = args.operands();
    let source = gather_script(context, args, &mut files)?;
    settings.is_quiet |= source.asks_for_quiet();
    let script = parse::parse(source, &settings).map_err(|fault| context.exit_with(fault.status, &fault.message))?;
    if files.is_empty() && in_place.is_some() {
        return Err(failure!("no input files"));
    }
    Editor::new(context, &script, &settings, files)?.run(context)
}

/// Takes the first operand if no option gives a script.
fn gather_script<'a>(context: &mut Context, args: &'a Args, operands: &mut &[Text]) -> Result<Source<'a>> {
    let mut source = Source::default();
    for (option, value) in args.options() {
        match option {
            Opt::Script => source.add(value, Origin::Expression),
            Opt::ScriptFile => {
                let text = context.input(value).and_then(|input| input.read_to_end(context));
                source.add(&text.explain(&|| bytes!("couldn't open file ", value))?, Origin::File(value));
            }
            _ => {}
        }
    }
    if args.last_of(&[Opt::Script, Opt::ScriptFile]).is_none() {
        let Some(script) = operands.split_off_first() else {
            return context.write_error(&SED.help()).and(Err(Error::exit(BAD_USAGE)));
        };
        source.add(script, Origin::Expression);
    }
    Ok(source)
}

/// Takes a byte of options, and a script, which is only parsed.
#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let Some((options, scripts)) = input.split_first() else { return };
    text::utf8::set_enabled(options & 1 != 0);
    let mut source = Source::default();
    for script in scripts.split(|&byte| byte == 0) {
        source.add(script, if options & 2 == 0 { Origin::Expression } else { Origin::File(b"file") });
    }
    let _ = parse::parse(
        source,
        &Settings { is_extended: options & 4 != 0, is_posix: options & 8 != 0, ..Settings::default() },
    );
}
