//! `getopts`

use crate::exec::{Builtin, Shell};
use crate::expand::{self, Mode};
use crate::name::Name;
use crate::state::{Attributes, Flow, GetoptsCursor, Known, Unwind, Value};
use sys::{Status, fd};
use text::{Text, bytes, number, scan};

pub const GETOPTS: Builtin = Builtin::regular("getopts", "optstring name [arg ...]", run).help(
    "Put the next option of the positional parameters, or of the ARGs, in NAME.\n\n\
     OPTSTRING lists the letters, with : after each that takes a value, which\n\
     goes in OPTARG. OPTIND is the number of the next argument; set it to 1 to\n\
     start again. The status is 1 once the options have run out.\n\n\
     A bad option sets NAME to ? and is reported, unless OPTERR is 0. If\n\
     OPTSTRING starts with : nothing is reported: OPTARG gets the letter, and\n\
     NAME is : if only the value is missing.",
);

enum Found {
    Option(u8, Option<Text>),
    Unknown(u8),
    MissingValue(u8),
    End,
}

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let [spec, name, explicit @ ..] = shell.flags(args, "")?.1 else { return Err(shell.fail_with_usage()) };
    let (letters, is_silent) = spec.strip_prefix(b":").map_or((&**spec, false), |letters| (letters, true));
    let optind = shell.name_of(Known::Optind).clone();
    let mut cursor = shell.getopts_cursor();
    let found = advance(&mut cursor, if explicit.is_empty() { &shell.positionals } else { explicit }, letters);
    set(shell, &optind, Value::Integer(cursor.index as i64 + 1))?;
    shell.keep_getopts_cursor(cursor);

    let optarg = Name::new("OPTARG");
    let status = Status::from(!matches!(found, Found::End));
    let (letter, value) = match found {
        Found::Option(letter, value) => (letter, Some(value.map_or(Value::Unset, Value::Scalar))),
        Found::Unknown(letter) if is_silent => (b'?', Some(Value::Scalar(Text::new(&[letter])))),
        Found::MissingValue(letter) if is_silent => (b':', Some(Value::Scalar(Text::new(&[letter])))),
        Found::Unknown(letter) => (report_bad_option(shell, "illegal option", letter), None),
        Found::MissingValue(letter) => (report_bad_option(shell, "option requires an argument", letter), None),
        Found::End => (b'?', None),
    };
    match value {
        Some(value) => drop(set(shell, &optarg, value)?),
        None => shell.remove_variable(&optarg),
    }
    if !scan::is_name(name) {
        return Ok(shell.invalid_name(name));
    }
    let is_set = set(shell, &Name::new(name), Value::Scalar(Text::new(&[letter])))?;
    Ok(if is_set || !status.is_success() { status } else { Status::USAGE })
}

fn advance(cursor: &mut GetoptsCursor, args: &[Text], letters: &[u8]) -> Found {
    cursor.index = cursor.index.min(args.len());
    let word = args.get(cursor.index).map_or(&[][..], |word| word);
    if !(1..word.len()).contains(&cursor.offset) {
        cursor.offset = 0;
        if word == b"--" || !matches!(word, [b'-', _, ..]) {
            cursor.index += usize::from(word == b"--");
            return Found::End;
        }
    }
    let offset = cursor.offset.max(1);
    let (letter, rest) = (word[offset], &word[offset + 1..]);
    let known = letters.iter().position(|&known| known == letter && letter != b':');
    let takes_value = known.is_some_and(|position| letters.get(position + 1) == Some(&b':'));
    (cursor.index, cursor.offset) =
        if rest.is_empty() || takes_value { (cursor.index + 1, 0) } else { (cursor.index, offset + 1) };
    match args.get(cursor.index) {
        _ if known.is_none() => Found::Unknown(letter),
        _ if !takes_value => Found::Option(letter, None),
        _ if !rest.is_empty() => Found::Option(letter, Some(rest.into())),
        None => Found::MissingValue(letter),
        Some(next) => {
            cursor.index += 1;
            Found::Option(letter, Some(next.clone()))
        }
    }
}

/// Reports a bad option, and gives the letter that stands for one.
fn report_bad_option(shell: &Shell, problem: &str, letter: u8) -> u8 {
    if shell.text_of("OPTERR").is_none_or(|text| text.is_empty() || number::parse(&text).unwrap_or(0) != 0) {
        let message = crate::state::explain_carriage_return(&bytes!(problem, " -- ", letter));
        fd::write_error(&bytes!(shell.script_name, ": ", message, "\n"));
    }
    b'?'
}

/// Says whether the variable took the value. A refusal does not end `getopts`.
fn set(shell: &mut Shell, name: &Name, value: Value) -> Flow<bool> {
    if matches!(value, Value::Unset)
        && let Some(target) = shell.resolve(name).filter(|target| target.subscript.is_none())
        && shell.variables.get(&target.name).is_none_or(|variable| !variable.is(Attributes::READONLY))
    {
        shell.put(&target.name, value);
        return Ok(true);
    }
    match expand::assign(shell, name, value, Mode::Replace) {
        Err(Unwind::Failed(_)) => Ok(false),
        result => result.map(|()| true),
    }
}
