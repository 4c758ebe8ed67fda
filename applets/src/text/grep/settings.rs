//! What the options say about selecting and printing lines.

use super::Opt;
use super::colors::Colors;
use crate::Environment;
use crate::context::{Context, Result, failure};
use crate::support::size;
use crate::utility::Args;

/// What is printed for each file.
#[derive(Clone, Copy, PartialEq)]
pub enum Report {
    Lines,
    Count,
    /// Its name, if a line is selected.
    Names,
    /// Its name, if none is.
    OtherNames,
    Nothing,
}

/// What becomes of a file that holds a NUL, and of a line that is not valid in the locale.
#[derive(Clone, Copy, PartialEq)]
pub enum Binary {
    Mention,
    Text,
    Skip,
}

pub struct Settings<'a> {
    pub report: Report,
    pub binary: Binary,
    pub inverts: bool,
    /// The byte that ends a line.
    pub separator: u8,
    /// How many lines of a file may be selected.
    pub most: u64,
    pub before: u64,
    pub after: u64,
    /// What stands between lines that do not follow each other.
    pub group_separator: Option<&'a [u8]>,
    pub prints_only_matches: bool,
    pub prints_numbers: bool,
    pub prints_offsets: bool,
    pub aligns: bool,
    pub ends_names_with_null: bool,
    pub flushes_lines: bool,
    pub hides_errors: bool,
    pub colors: Colors,
}

impl<'a> Settings<'a> {
    pub fn new(context: &mut Context, args: &'a Args) -> Result<Self> {
        let (mut before, mut after, mut around) = (None, None, None);
        let (mut most, mut binary, mut group_separator, mut has_colors) =
            (u64::MAX, Binary::Mention, Some(&b"--"[..]), false);
        for (option, value) in args.options_as_given() {
            let text = value.unwrap_or_default();
            let length =
                || size::parse_saturating(text).ok_or_else(|| failure!(text, ": invalid context length argument"));
            match option {
                Opt::Before => before = Some(length()?),
                Opt::After => after = Some(length()?),
                Opt::Around | Opt::AroundDigits => around = Some(length()?),
                Opt::MaxCount => most = max_count(text).ok_or_else(|| failure!("invalid max count"))?,
                Opt::Separator => group_separator = Some(text),
                Opt::NoSeparator => group_separator = None,
                Opt::Text => binary = Binary::Text,
                Opt::SkipBinary => binary = Binary::Skip,
                Opt::BinaryFiles => {
                    binary = match text {
                        b"binary" => Binary::Mention,
                        b"text" => Binary::Text,
                        b"without-match" => Binary::Skip,
                        _ => return Err(failure!("unknown binary-files type")),
                    }
                }
                Opt::Color => has_colors = wants_colors(context, value.unwrap_or(b"auto"))?,
                _ => {}
            }
        }
        let report = match args.last_of(&[Opt::Matching, Opt::NotMatching]) {
            _ if args.has(Opt::Quiet) => Report::Nothing,
            Some(Opt::Matching) => Report::Names,
            Some(_) => Report::OtherNames,
            None if args.has(Opt::Count) => Report::Count,
            None => Report::Lines,
        };
        let length = |side: Option<u64>| side.or(around).filter(|_| report == Report::Lines).unwrap_or(0);
        Ok(Self {
            report,
            binary,
            inverts: args.has(Opt::Invert),
            separator: if args.has(Opt::NullData) { b'\0' } else { b'\n' },
            most,
            before: length(before),
            after: length(after),
            group_separator: group_separator.filter(|_| before.or(after).or(around).is_some()),
            prints_only_matches: args.has(Opt::OnlyMatching),
            prints_numbers: args.has(Opt::LineNumber),
            prints_offsets: args.has(Opt::ByteOffset),
            aligns: args.has(Opt::InitialTab),
            ends_names_with_null: args.has(Opt::Null),
            flushes_lines: args.has(Opt::LineBuffered),
            hides_errors: args.has(Opt::NoMessages),
            colors: if has_colors { Colors::of(context)? } else { Colors::default() },
        })
    }
}

/// A negative count sets no limit.
fn max_count(text: &[u8]) -> Option<u64> {
    match text.strip_prefix(b"-") {
        Some(digits) => size::parse_saturating(digits).map(|count| if count == 0 { 0 } else { u64::MAX }),
        None => size::parse_saturating(text),
    }
}

fn wants_colors(context: &mut Context, when: &[u8]) -> Result<bool> {
    Ok(match &*when.to_ascii_lowercase() {
        b"always" | b"yes" | b"force" => true,
        b"never" | b"no" | b"none" => false,
        b"auto" | b"tty" | b"if-tty" => {
            context.is_output_terminal() && context.exported(b"TERM").is_some_and(|name| name != "dumb")
        }
        _ => return Err(failure!(when, ": invalid argument for --color")),
    })
}
