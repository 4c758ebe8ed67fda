//! Reading a utility's arguments by its table, with GNU's conventions and messages.

use super::spelling::{Spelling, Value, spellings};
use super::{Args, Order, Utility};
use crate::Environment;
use crate::context::{Cause, Result, misuse};
use lexopt::{Arg, Parser};
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use text::{Text, append, bytes};

pub enum Request {
    Run(Args),
    Help,
    Version,
}

/// What a spelling stands for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    /// The option on this line of the table.
    Option(u8),
    Help,
    Version,
    LeftOut,
}

impl Utility {
    /// What the table of options would say against some arguments, to which more may be added. Nothing is run.
    pub fn refused_option(&self, words: &[Text]) -> Option<Vec<u8>> {
        struct Empty;
        impl Environment for Empty {
            fn exported(&self, _: &[u8]) -> Option<Text> {
                None
            }
        }
        let mut utility = *self;
        if self.order == Order::Nowhere {
            let is_left_out = |word: &&Text| spellings(self.left_out).any(|known| *word == known.name);
            if let Some(word) = words.iter().find(is_left_out) {
                return Some(bytes!("option '", word, "' is not supported"));
            }
            // One that has a table reads it in a second step, as `env` does.
            utility.order = if self.options.spellings.is_empty() { Order::Nowhere } else { Order::BeforeOperands };
        }
        let error = parse(&utility, words, &Empty).err()?;
        let Cause::Misuse(message) = error.cause() else { return None };
        memchr::memmem::find(message, b"requires an argument").is_none().then(|| message.clone())
    }
}

pub fn parse(utility: &Utility, words: &[Text], environment: &dyn Environment) -> Result<Request> {
    let mut words = words.to_vec();
    if let Some(rewrite) = utility.rewrite {
        rewrite(&mut words);
    }
    let has_options = match &*words {
        [only] if only == "--help" || only == "--version" => true,
        words => utility.order != Order::Nowhere && words.iter().any(|word| word.starts_with(b"-")),
    };
    if !has_options {
        return Ok(Request::Run(Args { operands: words, ..Args::default() }));
    }
    let mut parser = Parser::from_args(words.iter().map(|word| OsStr::from_bytes(word)));
    parser.set_short_equals(false);
    let stops_at_operand = utility.order == Order::BeforeOperands || environment.exported(b"POSIXLY_CORRECT").is_some();
    Reader { utility, parser, stops_at_operand, args: Args::default() }.read()
}

struct Reader<'a> {
    utility: &'a Utility,
    parser: Parser,
    stops_at_operand: bool,
    args: Args,
}

impl Reader<'_> {
    fn read(mut self) -> Result<Request> {
        let mut follows_digit = false;
        loop {
            let is_operand =
                |word: &OsStr| self.utility.is_operand.is_some_and(|is_operand| is_operand(word.as_bytes()));
            let operand = self.parser.try_raw_args().map(|mut words| words.next_if(is_operand));
            let continues_number = std::mem::take(&mut follows_digit) && operand.is_none();
            let next = match operand.flatten() {
                Some(operand) => Some(Arg::Value(operand)),
                // The one error is a value that was left untaken, and `take_value` leaves none.
                None => self.parser.next().unwrap_or(None),
            };
            let (spelling, meaning) = match next {
                None => return Ok(Request::Run(self.args)),
                Some(Arg::Value(operand)) => {
                    self.add_operand(operand);
                    continue;
                }
                Some(Arg::Short(letter)) => {
                    if letter.is_ascii_digit()
                        && let Some((_, Meaning::Option(index))) = exact(self.utility, b"-NUM")
                    {
                        self.add_digit(index, letter as u8, continues_number);
                        follows_digit = true;
                        continue;
                    }
                    short(self.utility, letter)?
                }
                Some(Arg::Long(name)) => long(self.utility, name)?,
            };
            match meaning {
                Meaning::Option(index) => self.take_value(spelling).map(|value| self.args.add(index, value))?,
                Meaning::Help => return self.take_value(spelling).map(|_| Request::Help),
                Meaning::Version => return self.take_value(spelling).map(|_| Request::Version),
                Meaning::LeftOut => return Err(misuse!("option '", spelling.name, "' is not supported")),
            }
        }
    }

    fn add_operand(&mut self, operand: OsString) {
        self.args.operands.push(to_text(operand));
        if self.stops_at_operand {
            self.args.operands.extend(self.parser.try_raw_args().into_iter().flatten().map(to_text));
        }
    }

    fn add_digit(&mut self, index: u8, digit: u8, continues_number: bool) {
        match self.args.given.last_mut() {
            Some((_, Some(digits))) if continues_number => digits.push(&[digit]),
            _ => self.args.add(index, Some(Text::of_byte(digit))),
        }
    }

    fn take_value(&mut self, Spelling { name, value }: Spelling) -> Result<Option<Text>> {
        let is_long = name.starts_with("--");
        match value {
            Value::None if is_long && self.parser.optional_value().is_some() => {
                Err(misuse!("option '", name, "' doesn't allow an argument"))
            }
            Value::None => Ok(None),
            Value::Optional => Ok(self.parser.optional_value().map(to_text)),
            Value::Required => match self.parser.value() {
                Ok(value) => Ok(Some(to_text(value))),
                Err(_) if is_long => Err(misuse!("option '", name, "' requires an argument")),
                Err(_) => Err(misuse!("option requires an argument -- '", name[1..], "'")),
            },
        }
    }
}

fn to_text(word: OsString) -> Text {
    Text::new(word.as_bytes())
}

/// The spellings that start with `prefix`.
fn candidates(utility: &Utility, prefix: &[u8]) -> Vec<(Spelling, Meaning)> {
    let options = utility.options.spellings.lines().zip((0..=u8::MAX).map(Meaning::Option));
    let others = [("--help", Meaning::Help), ("--version", Meaning::Version), (utility.left_out, Meaning::LeftOut)];
    let mut found = Vec::new();
    for (line, meaning) in options.chain(others) {
        found.extend(
            spellings(line).filter(|known| known.name.as_bytes().starts_with(prefix)).map(|known| (known, meaning)),
        );
    }
    found
}

/// The option of the table that is spelled just so. Utilities run by the million, so this reads only the one line.
fn exact(utility: &Utility, name: &[u8]) -> Option<(Spelling, Meaning)> {
    let table = utility.options.spellings;
    let is_whole = |&start: &usize| {
        let (before, after) = table.as_bytes().split_at(start);
        matches!(before.last(), None | Some(b' ' | b'\n'))
            && matches!(after.strip_prefix(name), Some([b' ' | b'\n' | b'=' | b'[', ..]))
    };
    let start = memchr::memchr_iter(*name.get(1)?, table.as_bytes())
        .filter_map(|second| second.checked_sub(1))
        .find(is_whole)?;
    let before = &table.as_bytes()[..start];
    let line = table.get(memchr::memrchr(b'\n', before).map_or(0, |end| end + 1)..)?.lines().next()?;
    let index = memchr::memchr_iter(b'\n', before).count() as u8;
    Some((spellings(line).find(|known| known.name.as_bytes() == name)?, Meaning::Option(index)))
}

fn short(utility: &Utility, letter: char) -> Result<(Spelling, Meaning)> {
    let name = bytes!("-", *letter.encode_utf8(&mut [0; 4]));
    exact(utility, &name)
        .or_else(|| candidates(utility, &name).into_iter().find(|(known, _)| known.name.len() == 2))
        .ok_or_else(|| misuse!("invalid option -- '", name[1..], "'"))
}

/// A long option may be cut to any start that leaves no doubt.
fn long(utility: &Utility, name: &str) -> Result<(Spelling, Meaning)> {
    let name = bytes!("--", name);
    let found = candidates(utility, &name);
    match (found.iter().find(|(known, _)| known.name.len() == name.len()), &*found) {
        (Some(whole), _) => Ok(*whole),
        (None, []) => Err(misuse!("unrecognized option '", name, "'")),
        (None, [first, others @ ..]) if others.iter().all(|other| other.1 == first.1) => Ok(*first),
        (None, _) => {
            let mut choices = Vec::new();
            found.iter().for_each(|(known, _)| append!(&mut choices, " '", known.name, "'"));
            Err(misuse!("option '", name, "' is ambiguous; possibilities:", choices))
        }
    }
}
