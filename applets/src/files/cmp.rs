//! `cmp`

use crate::Environment;
use crate::context::{BLOCK, Context, Error, Explain, Input, Result, failure};
use crate::support::excerpt::{Amount, Passed, Unit};
use crate::support::filter::push_count;
use crate::support::size;
use crate::utility::{Args, Utility, options};
use rustix::fs::{SeekFrom, seek, tell};
use sys::{Status, vector};
use text::{append, bytes};

pub const CMP: Utility = Utility::new("cmp", "[OPTION]... FILE1 [FILE2 [SKIP1 [SKIP2]]]", run)
    .about("Tell where two files first differ. The status is 0 if they do not, 1 if they do, and 2 after an error.")
    .options(OPTIONS)
    .leaves_out("-v")
    .statuses(2, 2)
    .restartable();

options! {
    enum Opt {
        ShowBytes = "-b -c --print-bytes --print-chars": "show the bytes that differ",
        Skip = "-i --ignore-initial=SKIP": "skip so many bytes; SKIP1:SKIP2 gives a count for each file",
        Limit = "-n --bytes=COUNT": "compare so many bytes at most",
        List = "-l --verbose": "list every difference",
        Silent = "-s --quiet --silent": "print nothing",
    }
}

const DIFFERENT: Status = Status::FAILURE;
const TROUBLE: Status = Status(2);
const LARGEST_OFFSET: u64 = i64::MAX as u64;

struct Side<'a> {
    path: &'a [u8],
    input: Input,
}

/// How far the comparison has got.
#[derive(Default)]
struct Place {
    bytes: u64,
    newlines: u64,
    is_within_line: bool,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let (skips, limit) = extent(args)?;
    let paths = match args.operands() {
        [] => return Err(wrong_use(&bytes!("missing operand after 'cmp'"))),
        [first] => [&**first, b"-"],
        [first, second, ..] => [&**first, second],
    };
    let mut open = |path| match context.input(path) {
        Err(error) if error.errno().is_some() && args.has(Opt::Silent) => Err(Error::exit(TROUBLE)),
        opened => opened.explain(&|| bytes!(path)).map(|input| Side { path, input }),
    };
    let mut sides = [open(paths[0])?, open(paths[1])?];
    if skips[0] == skips[1] && are_one_file(context, &mut sides)? {
        return Ok(());
    }
    let mut longest = limit;
    for (side, skip) in sides.iter_mut().zip(skips) {
        longest = longest.min(side.skip(context, skip).explain(&|| bytes!(side.path))?);
    }
    compare(context, args, &mut sides, limit, longest.checked_ilog10().unwrap_or(0) as usize + 1)
}

/// How much to skip in each file, and how much to compare.
fn extent(args: &Args) -> Result<([u64; 2], u64)> {
    let count = |text: &[u8], option: &str, shown: &[u8]| {
        let count = size::parse_in_any_base(text, "kKMGTPEZY").ok().filter(|&count| count <= LARGEST_OFFSET);
        count.ok_or_else(|| wrong_use(&bytes!("invalid --", option, " value '", shown, "'")))
    };
    let (mut skips, mut limit) = ([0; 2], LARGEST_OFFSET);
    for (option, value) in args.options() {
        match option {
            Opt::Skip => {
                let colon = memchr::memchr(b':', value);
                let (first, second) = colon.map_or((value, value), |at| (&value[..at], &value[at + 1..]));
                skips[0] = skips[0].max(count(first, "ignore-initial", value)?);
                skips[1] = skips[1].max(count(second, "ignore-initial", second)?);
            }
            Opt::Limit => limit = limit.min(count(value, "bytes", value)?),
            _ => {}
        }
    }
    if args.has(Opt::List) && args.has(Opt::Silent) {
        return Err(wrong_use(b"options -l and -s are incompatible"));
    }
    for (skip, operand) in skips.iter_mut().zip(args.operands().iter().skip(2)) {
        *skip = count(operand, "ignore-initial", operand)?.max(*skip);
    }
    args.operands().get(4).map_or(Ok((skips, limit)), |extra| Err(wrong_use(&bytes!("extra operand '", extra, "'"))))
}

fn wrong_use(message: &[u8]) -> Error {
    failure!(message, "\ncmp: Try 'cmp --help' for more information.")
}

/// Whether both would read the same bytes. Two names for one pipe would even take them from each other.
fn are_one_file(context: &mut Context, [first, second]: &mut [Side; 2]) -> Result<bool> {
    let (Ok(one), Ok(other)) = (first.input.stat(), second.input.stat()) else { return Ok(false) };
    if !one.is_same_file(&other) {
        return Ok(false);
    }
    Ok(tell(first.input.descriptor(context)?) == tell(second.input.descriptor(context)?))
}

impl Side<'_> {
    /// Skips the start, and gives the most that can be left.
    fn skip(&mut self, context: &mut Context, count: u64) -> Result<u64> {
        if !self.input.is_regular() {
            let is_sought = count > 0 && seek(self.input.descriptor(context)?, SeekFrom::Current(count as i64)).is_ok();
            let unsought = Amount { count: if is_sought { 0 } else { count }, unit: Unit::Bytes };
            return unsought.pass_first(context, &mut self.input, Passed::Dropped).map(|()| LARGEST_OFFSET);
        }
        let size = self.input.stat()?.size;
        let file = self.input.descriptor(context)?;
        let offset = seek(file, SeekFrom::Current(count as i64)).or_else(|_| seek(file, SeekFrom::End(0)))?;
        Ok(size.saturating_sub(offset))
    }

    /// Makes sure that something is buffered, unless the file has ended.
    fn fill(&mut self, context: &mut Context, limit: u64) -> Result<usize> {
        if self.input.buffered().is_empty() {
            let limit = limit.min(BLOCK as u64) as usize;
            self.input.fill_up_to(context, limit).explain(&|| bytes!(self.path))?;
        }
        Ok(self.input.buffered().len())
    }
}

/// `width` is that of the offsets in a list.
fn compare(
    context: &mut Context,
    args: &Args,
    [first, second]: &mut [Side; 2],
    limit: u64,
    width: usize,
) -> Result<()> {
    let mut place = Place::default();
    while place.bytes < limit {
        let lengths = (first.fill(context, limit - place.bytes)?, second.fill(context, limit - place.bytes)?);
        let length = match lengths {
            (0, 0) => break,
            (0, _) => return report_end(context, args, first.path, &place),
            (_, 0) => return report_end(context, args, second.path, &place),
            (one, other) => one.min(other),
        };
        let (one, other) = (first.input.take(length), second.input.take(length));
        let suspect = if one == other { length..length } else { 0..length };
        for at in suspect.filter(|&at| one[at] != other[at]) {
            context.set_status(DIFFERENT);
            if args.has(Opt::Silent) {
                return Ok(());
            } else if args.has(Opt::List) {
                push_count(context.buffer(), place.bytes + at as u64 + 1, width);
                print_bytes(context, args, one[at], other[at])?;
            } else {
                place.advance(&one[..at]);
                append!(context.buffer(), first.path, " ", second.path);
                return report_difference(context, args, &place, one[at], other[at]);
            }
        }
        place.advance(one);
    }
    Ok(())
}

impl Place {
    fn advance(&mut self, text: &[u8]) {
        self.bytes += text.len() as u64;
        self.newlines += vector::count(text, b'\n') as u64;
        self.is_within_line = !text.ends_with(b"\n");
    }
}

fn report_difference(context: &mut Context, args: &Args, place: &Place, one: u8, other: u8) -> Result<()> {
    // POSIX asks for "char" in its own locale.
    let is_posix = matches!(&*context.locale_name("LC_MESSAGES"), b"" | b"C" | b"POSIX") && !args.has(Opt::ShowBytes);
    let (byte, line) = (place.bytes as i64 + 1, place.newlines as i64 + 1);
    append!(context.buffer(), " differ: ", if is_posix { "char " } else { "byte " }, byte, ", line ", line);
    if !args.has(Opt::ShowBytes) {
        return context.write(b"\n");
    }
    context.write(b" is")?;
    print_bytes(context, args, one, other)
}

/// Ends a line with two bytes in octal, each perhaps followed by its likeness.
fn print_bytes(context: &mut Context, args: &Args, one: u8, other: u8) -> Result<()> {
    let output = context.buffer();
    for (byte, width) in [(one, if args.has(Opt::List) { 4 } else { 0 }), (other, 0)] {
        output.push(b' ');
        push_count(output, u64::from(byte >> 6) * 100 + u64::from(byte >> 3 & 7) * 10 + u64::from(byte & 7), 3);
        if args.has(Opt::ShowBytes) {
            output.push(b' ');
            let padded = output.len() + width;
            super::cat::push_visibly(output, byte);
            output.resize(output.len().max(padded), b' ');
        }
    }
    context.write(b"\n")
}

fn report_end(context: &mut Context, args: &Args, path: &[u8], place: &Place) -> Result<()> {
    context.set_status(DIFFERENT);
    let (bytes, lines) = (place.bytes as i64, place.newlines as i64);
    let position = match bytes {
        _ if args.has(Opt::Silent) => return Ok(()),
        0 => bytes!("which is empty"),
        _ if args.has(Opt::List) => bytes!("after byte ", bytes),
        _ if place.is_within_line => bytes!("after byte ", bytes, ", in line ", lines + 1),
        _ => bytes!("after byte ", bytes, ", line ", lines),
    };
    context.warn(&bytes!("EOF on ", path, " ", position))
}
