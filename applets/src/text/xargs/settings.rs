//! The options of `xargs`, checked, and with their conflicts settled.

use super::Opt;
use crate::context::{Context, Result, failure, misuse};
use crate::support::command_line::{self, USUAL_SIZE};
use crate::utility::Args;
use text::scan::{Scanner, is_space};
use text::{bytes, number};

/// What POSIX has `xargs` leave unused of the system's limit.
const HEADROOM: usize = 2048;

pub const MOST_PROCESSES: usize = i32::MAX as usize;

/// What, besides its size, makes a command line complete.
#[derive(Clone, Copy, PartialEq)]
pub enum Grouping<'a> {
    Size,
    Arguments(usize),
    Lines(usize),
    /// Each line takes the place of this text.
    Replace(&'a [u8]),
}

pub struct Settings<'a> {
    pub grouping: Grouping<'a>,
    pub delimiter: Option<u8>,
    pub end_word: Option<&'a [u8]>,
    pub size_limit: usize,
    /// Whether a group that does not fit is an error.
    pub needs_whole_groups: bool,
    pub runs_if_empty: bool,
    /// The value of `-P`.
    pub processes: Option<usize>,
}

impl<'a> Settings<'a> {
    pub fn new(context: &mut Context, args: &'a Args) -> Result<Self> {
        let environment_size = command_line::size_of(&context.environment());
        let largest_size = command_line::system_limit().saturating_sub(HEADROOM + environment_size);
        let mut settings = Self {
            grouping: Grouping::Size,
            delimiter: None,
            end_word: None,
            size_limit: largest_size.min(USUAL_SIZE),
            needs_whole_groups: args.has(Opt::Exit),
            runs_if_empty: !args.has(Opt::NotIfEmpty),
            processes: None,
        };
        for (option, given) in args.options_as_given() {
            let value = given.unwrap_or_default();
            match option {
                Opt::Null => settings.delimiter = Some(0),
                Opt::Delimiter => settings.delimiter = Some(delimiter(value)?),
                Opt::End => settings.end_word = Some(value).filter(|word| !word.is_empty()),
                Opt::Replace => {
                    settings.group(context, Grouping::Replace(given.unwrap_or(b"{}")), "--replace/-I/-i")?
                }
                Opt::Lines => settings.group(context, Grouping::Lines(count(value, b'L', 1, usize::MAX)?), "-L")?,
                Opt::OptionalLines => {
                    let lines = count(given.unwrap_or(b"1"), b'l', 1, usize::MAX)?;
                    settings.group(context, Grouping::Lines(lines), "--max-lines/-l")?;
                }
                Opt::Arguments => match (count(value, b'n', 1, usize::MAX)?, settings.grouping) {
                    (1, Grouping::Replace(_)) => {}
                    (count, _) => settings.group(context, Grouping::Arguments(count), "--max-args/-n")?,
                },
                Opt::Size => {
                    let (size, complaint) = clamped(value, b's', 1, largest_size)?;
                    complaint.map_or(Ok(()), |complaint| context.warn(&complaint))?;
                    settings.size_limit = size;
                }
                Opt::Processes => settings.processes = Some(count(value, b'P', 0, MOST_PROCESSES)?),
                Opt::SlotVariable if value.contains(&b'=') => {
                    return Err(failure!("option --process-slot-var may not be set to a value which includes `='"));
                }
                _ => {}
            }
        }
        settings.needs_whole_groups |= matches!(settings.grouping, Grouping::Lines(_) | Grouping::Replace(_));
        if settings.delimiter.is_some() && settings.end_word.take().is_some() {
            context.warn(b"warning: the -E option has no effect if -0 or -d is used.\n")?;
        }
        if args.has(Opt::ShowLimits) {
            context.write_error(&limits(environment_size, largest_size, settings.size_limit))?;
        }
        Ok(settings)
    }

    /// Of rival ways to group the items, the last one wins.
    fn group(&mut self, context: &mut Context, grouping: Grouping<'a>, option: &str) -> Result<()> {
        let earlier = match std::mem::replace(&mut self.grouping, grouping) {
            earlier if std::mem::discriminant(&earlier) == std::mem::discriminant(&grouping) => return Ok(()),
            Grouping::Size => return Ok(()),
            Grouping::Arguments(_) => "--max-args",
            Grouping::Lines(_) => "--max-lines",
            Grouping::Replace(_) => "--replace",
        };
        let conflict = bytes!("warning: options ", earlier, " and ", option, " are mutually exclusive");
        context.warn(&bytes!(conflict, ", ignoring previous ", earlier, " value"))
    }
}

fn limits(environment_size: usize, largest_size: usize, size_limit: usize) -> Vec<u8> {
    bytes!(
        "Your environment variables take up ",
        environment_size,
        " bytes\nPOSIX upper limit on argument length (this system): ",
        largest_size,
        "\nPOSIX smallest allowable upper limit on argument length (all systems): 4096\n\
         Maximum length of command we could actually use: ",
        largest_size.saturating_sub(environment_size),
        "\nSize of command buffer we are actually using: ",
        size_limit,
        "\nMaximum parallelism (--max-procs must be no greater): ",
        MOST_PROCESSES,
        "\n"
    )
}

fn count(text: &[u8], option: u8, least: usize, most: usize) -> Result<usize> {
    match clamped(text, option, least, most)? {
        (count, None) => Ok(count),
        (_, Some(complaint)) => Err(misuse!(complaint)),
    }
}

/// A number brought within its bounds, with a complaint if it was not.
fn clamped(text: &[u8], option: u8, least: usize, most: usize) -> Result<(usize, Option<Vec<u8>>)> {
    let mut scanner = Scanner::new(text);
    scanner.take_while(is_space);
    let is_negative = number::sign(&mut scanner);
    let digits = scanner.digits();
    if digits.is_empty() || !scanner.is_done() {
        return Err(misuse!("invalid number \"", text, "\" for -", option, " option"));
    }
    let size = number::unsigned(digits).and_then(|size| usize::try_from(size).ok()).unwrap_or(usize::MAX);
    let (bound, relation) = match size {
        _ if size < least || (is_negative && size > 0) => (least, ">= "),
        _ if size > most => (most, "<= "),
        _ => return Ok((size, None)),
    };
    Ok((bound, Some(bytes!("value ", text, " for -", option, " option should be ", relation, bound))))
}

/// One byte, or an escape of C.
fn delimiter(text: &[u8]) -> Result<u8> {
    let refuse =
        |reason: &[u8]| failure!("Invalid escape sequence ", text, " in input delimiter specification", reason, ".");
    let (radix, digits, largest) = match *text {
        [byte] => return Ok(byte),
        [b'\\', b'\\', ..] => return Ok(b'\\'),
        [b'\\', b'x', ref digits @ ..] => (16, digits, "ff"),
        [b'\\', b'0'..=b'9', ..] => (8, &text[1..], "377"),
        [b'\\', letter, ..] => {
            let position = b"abtnvfr".iter().position(|&known| known == letter);
            return position.map(|position| 0x07 + position as u8).ok_or_else(|| refuse(b""));
        }
        _ => {
            let rule = "the delimiter must be either a single character or an escape sequence starting with \\.";
            return Err(failure!("Invalid input delimiter specification ", text, ": ", rule));
        }
    };
    let (mut byte, mut rest) = (0_u8, digits);
    while let Some(digit) = rest.first().and_then(|&digit| char::from(digit).to_digit(radix)) {
        let next = u8::try_from(u32::from(byte) * radix + digit);
        byte = next.map_err(|_| refuse(&bytes!("; character values must not exceed ", largest)))?;
        rest = &rest[1..];
    }
    if rest.is_empty() { Ok(byte) } else { Err(refuse(&bytes!("; trailing characters ", rest, " not recognised"))) }
}
