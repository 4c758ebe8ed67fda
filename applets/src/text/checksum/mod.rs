//! `md5sum`, `sha1sum` and `sha256sum`

mod entry;
mod verify;

use crate::context::{Context, Explain, Input, Result, misuse};
use crate::support::filter::line_end;
use crate::utility::{Args, Utility, options};
#[cfg(fuzzing)]
pub use entry::fuzz;
use sha2::Digest;
use text::append;

pub const MD5SUM: Utility = Utility::new("md5sum", "[OPTION]... [FILE]...", |context, args| run(context, args, &MD5))
    .about("Print the checksums of files, or check files against lists of them.")
    .options(OPTIONS)
    .restartable();
pub const SHA1SUM: Utility = MD5SUM.also("sha1sum", |context, args| run(context, args, &SHA1));
pub const SHA256SUM: Utility = MD5SUM.also("sha256sum", |context, args| run(context, args, &SHA256));

options! {
    enum Opt {
        Binary = "-b --binary": "put * before each name",
        Text = "-t --text": "put a space before each name, as is usual",
        Tag = "--tag": "print lines as BSD does",
        Zero = "-z --zero": "end lines with NUL, and escape nothing",
        Check = "-c --check": "check the files that each FILE lists; the options below need this",
        IgnoreMissing = "--ignore-missing": "skip files that do not exist",
        Quiet = "--quiet": "do not print OK",
        Status = "--status": "print no results",
        Warn = "-w --warn": "warn of each line that has the wrong form",
        Strict = "--strict": "fail if a line has the wrong form",
    }
}

struct Algorithm {
    name: &'static str,
    /// The length of a checksum in hexadecimal.
    digits: usize,
    digest: fn(&mut Context, &mut Input) -> Result<Vec<u8>>,
}

const MD5: Algorithm = Algorithm { name: "MD5", digits: 32, digest: digest::<md5::Md5> };
const SHA1: Algorithm = Algorithm { name: "SHA1", digits: 40, digest: digest::<sha1::Sha1> };
const SHA256: Algorithm = Algorithm { name: "SHA256", digits: 64, digest: digest::<sha2::Sha256> };

fn digest<D: Digest>(context: &mut Context, input: &mut Input) -> Result<Vec<u8>> {
    let mut state = D::new();
    loop {
        match input.block(context)? {
            [] => return Ok(state.finalize().to_vec()),
            block => state.update(block),
        }
    }
}

impl Algorithm {
    /// The checksum of a file, in hexadecimal.
    fn checksum(&self, context: &mut Context, path: &[u8]) -> Result<Vec<u8>> {
        let (mut input, mut digits) = (context.input(path)?, Vec::with_capacity(self.digits));
        for byte in (self.digest)(context, &mut input)? {
            digits.extend([byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]));
        }
        Ok(digits)
    }
}

fn run(context: &mut Context, args: &Args, algorithm: &Algorithm) -> Result<()> {
    check_options(args)?;
    if args.has(Opt::Check) {
        return verify::run(context, args, algorithm);
    }
    let mark = if args.last_of(&[Opt::Binary, Opt::Text]) == Some(Opt::Binary) { "*" } else { " " };
    for path in args.operands_or("-") {
        let computed = algorithm.checksum(context, path).about(path);
        let Some(checksum) = context.report(computed)? else { continue };
        let name = if args.has(Opt::Zero) { path.to_vec() } else { entry::escape(path) };
        let output = context.buffer();
        output.extend((name != path).then_some(b'\\'));
        match args.has(Opt::Tag) {
            true => append!(output, algorithm.name, " (", name, ") = ", checksum),
            false => append!(output, checksum, " ", mark, name),
        }
        context.write(&[line_end(args.has(Opt::Zero))])?;
    }
    Ok(())
}

fn check_options(args: &Args) -> Result<()> {
    if args.has(Opt::Tag) && args.last_of(&[Opt::Binary, Opt::Text, Opt::Tag]) == Some(Opt::Text) {
        return Err(misuse!("--tag does not support --text mode"));
    }
    let given = |option| args.has(option).then_some(option);
    let (misplaced, fault) = if args.has(Opt::Check) {
        let misplaced = given(Opt::Zero).or(given(Opt::Tag)).or(args.last_of(&[Opt::Binary, Opt::Text]));
        (misplaced, if misplaced == Some(Opt::Zero) { "not supported" } else { "meaningless" })
    } else {
        let verbosity = args.last_of(&[Opt::Quiet, Opt::Status, Opt::Warn]);
        (given(Opt::IgnoreMissing).or(verbosity).or(given(Opt::Strict)), "meaningful only")
    };
    let ending = " when verifying checksums";
    match misplaced {
        None => Ok(()),
        Some(Opt::Binary | Opt::Text) => Err(misuse!("the --binary and --text options are ", fault, ending)),
        Some(option) => {
            let name = OPTIONS.spellings.lines().nth(option as usize).and_then(|line| line.rsplit(' ').next());
            Err(misuse!("the ", name.unwrap_or_default(), " option is ", fault, ending))
        }
    }
}
