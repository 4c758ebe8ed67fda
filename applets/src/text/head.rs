//! `head`

use crate::context::{Context, Explain, Input, Result, misuse};
use crate::support::excerpt::{self, Amount, Headers, Passed, Unit};
use crate::support::filter::{input_name, line_end};
use crate::support::size::Problem;
use crate::utility::{Args, Utility, options};
use text::scan::Scanner;
use text::{Text, bytes};

pub const HEAD: Utility = Utility::new("head", "[OPTION]... [FILE]...", run)
    .about("Print the start of files: 10 lines, unless told otherwise.\nA COUNT may end in b, K, kB, M, MB and so on.")
    .options(OPTIONS)
    .rewrite(rewrite_old_form)
    .restartable()
    .loadable();

options! {
    enum Opt {
        Bytes = "-c --bytes=COUNT": "so many bytes; -COUNT is all but the last so many",
        Lines = "-n --lines=COUNT": "so many lines; -COUNT is all but the last so many",
        Quiet = "-q --quiet --silent": "never name the files",
        Verbose = "-v --verbose": "always name the files",
        Zero = "-z --zero-terminated": "lines end in NUL",
        NoSeeking = "---presume-input-pipe": "read files from start to end",
        Digits = "-NUM": "-n NUM, as the first argument",
    }
}

/// Turns a first argument such as `-5` or `-2kv` into options. One with an unknown letter is left to be refused.
#[allow(clippy::ptr_arg, reason = "other utilities add and remove words")]
fn rewrite_old_form(words: &mut Vec<Text>) {
    let Some(mut word) = words.first().and_then(|word| word.strip_prefix(b"-")).map(Scanner::new) else { return };
    let digits = word.digits();
    if digits.is_empty() {
        return;
    }
    let (mut flags, mut option, mut suffix) = (Vec::new(), "n", None);
    for &letter in word.rest() {
        match letter {
            b'c' => (option, suffix) = ("c", None),
            b'b' | b'k' | b'm' => (option, suffix) = ("c", Some(letter)),
            b'l' => option = "n",
            b'q' | b'v' | b'z' => flags.push(letter),
            _ => return,
        }
    }
    words[0] = Text::new(&bytes!("-", flags, option, digits, suffix.as_slice()));
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let lines = Unit::Lines(line_end(args.has(Opt::Zero)));
    let (mut amount, mut is_from_end) = (Amount { count: 10, unit: lines }, false);
    for (option, value) in args.options() {
        let unit = match option {
            Opt::Bytes => Unit::Bytes,
            Opt::Lines => lines,
            Opt::Digits => return Err(misuse!("invalid trailing option -- ", value[..1])),
            _ => continue,
        };
        is_from_end = value.starts_with(b"-");
        amount = Amount::parse(&value[usize::from(is_from_end)..], unit)?;
    }
    if is_from_end && amount.unit == Unit::Bytes && i64::try_from(amount.count).is_err() {
        let count = itoa::Buffer::new().format(amount.count).to_owned();
        return Err(Problem::TooLarge.to_error("invalid number of bytes", count.as_bytes()));
    }
    let naming = args.last_of(&[Opt::Quiet, Opt::Verbose]);
    let mut headers = Headers::new(naming.map_or(args.operands().len() > 1, |option| option == Opt::Verbose));
    for path in args.operands_or("-") {
        let opened = excerpt::open(context, path);
        let Some(mut input) = context.report(opened)? else { continue };
        headers.print(context, path)?;
        let printed = match is_from_end {
            true => print_all_but_last(context, &mut input, amount, !args.has(Opt::NoSeeking)),
            false => amount.pass_first(context, &mut input, Passed::Printed),
        };
        context.report(printed.when("error reading", input_name(path)))?;
        if path == b"-" {
            input.give_back();
        }
    }
    Ok(())
}

fn print_all_but_last(context: &mut Context, input: &mut Input, amount: Amount, may_seek: bool) -> Result<()> {
    if may_seek && let Some(count) = amount.distance_to_last(context, input)? {
        return Amount { count, unit: Unit::Bytes }.pass_first(context, input, Passed::Printed);
    }
    amount.pass_all_but_last(context, input, Passed::Printed)
}
