//! Checking files against lists of checksums.

use super::entry::{self, Entry, Parser};
use super::{Algorithm, Opt};
use crate::context::{Caught, Context, Explain, Result, failure};
use crate::support::filter::{input_name, without_end};
use crate::support::quoting;
use crate::utility::Args;
use sys::{Errno, Status};
use text::bytes;

struct Verifier<'a> {
    algorithm: &'a Algorithm,
    parser: Parser<'a>,
    /// `--quiet`, `--status` or `--warn`
    verbosity: Option<Opt>,
    ignores_missing: bool,
    is_strict: bool,
}

/// The lines of one list, by what came of them.
#[derive(Default)]
struct Tally {
    well_formed: usize,
    malformed: usize,
    unreadable: usize,
    matching: usize,
    differing: usize,
}

pub fn run(context: &mut Context, args: &Args, algorithm: &Algorithm) -> Result<()> {
    let mut verifier = Verifier {
        algorithm,
        parser: Parser::new(algorithm),
        verbosity: args.last_of(&[Opt::Quiet, Opt::Status, Opt::Warn]),
        ignores_missing: args.has(Opt::IgnoreMissing),
        is_strict: args.has(Opt::Strict),
    };
    for list in args.operands_or("-") {
        let verified = verifier.verify_list(context, list);
        context.report(verified)?;
    }
    Ok(())
}

impl Verifier<'_> {
    fn verify_list(&mut self, context: &mut Context, list: &[u8]) -> Result<()> {
        let mut input = context.input(list).about(list)?;
        let name = quoting::if_needed(input_name(list));
        let (mut tally, mut number) = (Tally::default(), 0_usize);
        while let Some(line) = input.line(context, b'\n').caught()?.map_err(|_| failure!(name, ": read error"))? {
            number += 1;
            let line = without_end(without_end(line, b'\n'), b'\r');
            if matches!(line, [] | [b'#', ..]) {
                continue;
            }
            if let Some(entry) = self.parser.parse(line).filter(|entry| list != b"-" || entry.path != b"-") {
                self.verify(context, &entry, &mut tally)?;
                continue;
            }
            tally.malformed += 1;
            if self.verbosity == Some(Opt::Warn) {
                let algorithm = self.algorithm.name;
                context.warn(&bytes!(name, ": ", number, ": improperly formatted ", algorithm, " checksum line"))?;
            }
        }
        self.sum_up(context, &name, &tally)
    }

    fn verify(&self, context: &mut Context, entry: &Entry, tally: &mut Tally) -> Result<()> {
        tally.well_formed += 1;
        let computed = self.algorithm.checksum(context, &entry.path).caught()?;
        if self.ignores_missing && computed == Err(Errno::NOENT) {
            return Ok(());
        }
        let (count, verdict) = match context.report(computed.about(&entry.path))? {
            None => (&mut tally.unreadable, "FAILED open or read"),
            Some(checksum) if checksum.eq_ignore_ascii_case(entry.checksum) => (&mut tally.matching, "OK"),
            Some(_) => (&mut tally.differing, "FAILED"),
        };
        *count += 1;
        match (self.verbosity, verdict) {
            (Some(Opt::Status), _) | (Some(Opt::Quiet), "OK") => Ok(()),
            _ if entry.path.contains(&b'\n') => {
                context.write(&bytes!("\\", entry::escape(&entry.path), ": ", verdict, "\n"))
            }
            _ => context.write(&bytes!(entry.path, ": ", verdict, "\n")),
        }
    }

    fn sum_up(&self, context: &mut Context, name: &[u8], tally: &Tally) -> Result<()> {
        if tally.well_formed == 0 {
            return Err(failure!(name, ": no properly formatted checksum lines found"));
        }
        if tally.matching == 0 || tally.differing > 0 || self.is_strict && tally.malformed > 0 {
            context.set_status(Status::FAILURE);
        }
        if self.verbosity == Some(Opt::Status) {
            return Ok(());
        }
        let mut warn = |count: usize, one: &str, several: &str, fault: &str| match count {
            0 => Ok(()),
            _ => context.warn(&bytes!("WARNING: ", count, if count == 1 { one } else { several }, fault)),
        };
        warn(tally.malformed, " line is", " lines are", " improperly formatted")?;
        warn(tally.unreadable, " listed file", " listed files", " could not be read")?;
        warn(tally.differing, " computed checksum", " computed checksums", " did NOT match")?;
        if self.ignores_missing && tally.matching == 0 { Err(failure!(name, ": no file was verified")) } else { Ok(()) }
    }
}
