//! The `NAME=VALUE` operands of `dd`, checked, and with their implications drawn.

use crate::context::{Context, Result, failure, misuse};
use crate::support::quoting;
use crate::support::size::{self, Problem};
use text::scan::Scanner;
use text::{Text, bytes};

const DEFAULT_BLOCK_SIZE: usize = 512;

/// In the order of [`CONVERSIONS`].
#[derive(Clone, Copy)]
pub enum Conversion {
    Ascii,
    Ebcdic,
    Ibm,
    Block,
    Unblock,
    Lower,
    Upper,
    Swap,
    Sync,
    Sparse,
    Exclusive,
    NoCreate,
    NoTruncate,
    NoError,
    SyncData,
    SyncFile,
}

const CONVERSIONS: &str =
    "ascii ebcdic ibm block unblock lcase ucase swab sync sparse excl nocreat notrunc noerror fdatasync fsync";

/// In the order of [`FLAGS`].
#[derive(Clone, Copy)]
pub enum Flag {
    Append,
    Direct,
    Directory,
    DataSync,
    Sync,
    NonBlocking,
    NoAccessTime,
    NoTerminal,
    NoFollow,
    NoCache,
    FullBlock,
    CountBytes,
    SkipBytes,
    SeekBytes,
}

const FLAGS: &str = "append direct directory dsync sync nonblock noatime noctty nofollow nocache fullblock \
                     count_bytes skip_bytes seek_bytes";

/// How much is said on standard error.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Level {
    Errors,
    Records,
    #[default]
    Transfer,
    Progress,
}

#[derive(Clone, Copy, Default)]
pub struct Conversions(u32);

#[derive(Clone, Copy, Default)]
pub struct Flags(u32);

impl Conversions {
    #[inline]
    pub fn has(self, conversion: Conversion) -> bool {
        self.0 >> conversion as u32 & 1 == 1
    }

    fn set(&mut self, conversion: Conversion, is_on: bool) {
        self.0 = self.0 & !(1 << conversion as u32) | u32::from(is_on) << conversion as u32;
    }

    fn count(self, conversions: &[Conversion]) -> usize {
        conversions.iter().filter(|&&conversion| self.has(conversion)).count()
    }
}

impl Flags {
    #[inline]
    pub fn has(self, flag: Flag) -> bool {
        self.0 >> flag as u32 & 1 == 1
    }
}

/// Whole blocks, and a part of one.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub blocks: u64,
    pub bytes: usize,
}

impl Extent {
    pub fn is_zero(self) -> bool {
        self.blocks == 0 && self.bytes == 0
    }
}

/// What is said of the input, or of the output.
#[derive(Default)]
pub struct Side<'a> {
    pub path: Option<&'a [u8]>,
    pub block_size: usize,
    pub flags: Flags,
    /// `skip` or `seek`.
    pub start: Extent,
}

impl Side<'_> {
    /// Its start in bytes, unless that is beyond any file.
    pub fn offset(&self) -> Option<i64> {
        let whole_blocks = self.start.blocks.checked_mul(self.block_size as u64)?;
        i64::try_from(whole_blocks.checked_add(self.start.bytes as u64)?).ok()
    }
}

#[derive(Default)]
pub struct Operands<'a> {
    pub input: Side<'a>,
    pub output: Side<'a>,
    pub count: Option<Extent>,
    pub conversions: Conversions,
    /// 0 unless records are blocked or unblocked.
    pub record_size: usize,
    /// Whether output waits for a whole block. Otherwise each block is written as it was read.
    pub gathers_output: bool,
    pub level: Level,
}

/// A count as it was written, before the size of a block is known.
#[derive(Clone, Copy, Default)]
struct Count {
    value: u64,
    is_of_bytes: bool,
}

impl Count {
    fn extent(self, side: &Side, bytes_flag: Flag) -> Extent {
        let size = side.block_size as u64;
        match self.is_of_bytes || side.flags.has(bytes_flag) {
            true => Extent { blocks: self.value / size, bytes: (self.value % size) as usize },
            false => Extent { blocks: self.value, bytes: 0 },
        }
    }
}

impl<'a> Operands<'a> {
    pub fn parse(context: &mut Context, words: &'a [Text]) -> Result<Self> {
        let mut operands = Self::default();
        let Self { input, output, conversions, record_size, level, .. } = &mut operands;
        (input.block_size, output.block_size) = (DEFAULT_BLOCK_SIZE, DEFAULT_BLOCK_SIZE);
        let (mut both_sizes, mut count, mut skip, mut seek) = (None, None, Count::default(), Count::default());
        for word in words {
            let mut scanner = Scanner::new(word);
            let (name, has_value, value) = (scanner.until(b'='), scanner.eat(b'='), scanner.rest());
            match if has_value { name } else { b"" } {
                b"if" => input.path = Some(value),
                b"of" => output.path = Some(value),
                b"ibs" => input.block_size = parse_size(context, value)?,
                b"obs" => output.block_size = parse_size(context, value)?,
                b"bs" => both_sizes = Some(parse_size(context, value)?),
                b"cbs" => *record_size = parse_size(context, value)?,
                b"count" => count = Some(parse_count(context, value)?),
                b"skip" | b"iseek" => skip = parse_count(context, value)?,
                b"seek" | b"oseek" => seek = parse_count(context, value)?,
                b"conv" => each_word(value, CONVERSIONS, "conversion", &mut |at| conversions.0 |= 1 << at)?,
                b"iflag" => each_word(value, FLAGS, "input flag", &mut |at| input.flags.0 |= 1 << at)?,
                b"oflag" => each_word(value, FLAGS, "output flag", &mut |at| output.flags.0 |= 1 << at)?,
                b"status" => each_word(value, "none noxfer progress", "status level", &mut |at| {
                    *level = [Level::Errors, Level::Records, Level::Progress][at];
                })?,
                _ => return Err(misuse!("unrecognized operand ", quoting::value(word))),
            }
        }
        if let Some(size) = both_sizes {
            (input.block_size, output.block_size) = (size, size);
        }
        input.start = skip.extent(input, Flag::SkipBytes);
        output.start = seek.extent(output, Flag::SeekBytes);
        operands.count = count.map(|count| count.extent(&operands.input, Flag::CountBytes));
        operands.settle_conversions(both_sizes.is_some());
        operands.check(context).map(|()| operands)
    }

    fn settle_conversions(&mut self, has_one_size: bool) {
        use Conversion::{Ascii, Block, Ebcdic, Ibm, Lower, Swap, Unblock, Upper};
        let given = self.conversions;
        self.gathers_output =
            !has_one_size || given.count(&[Ascii, Ebcdic, Ibm, Block, Unblock, Lower, Upper, Swap]) > 0;
        self.conversions.set(Block, self.record_size > 0 && given.count(&[Block, Ebcdic, Ibm]) > 0);
        self.conversions.set(Unblock, self.record_size > 0 && given.count(&[Unblock, Ascii]) > 0);
        if self.conversions.count(&[Block, Unblock]) == 0 {
            self.record_size = 0;
        }
    }

    fn check(&self, context: &mut Context) -> Result<()> {
        use Conversion::{Ascii, Block, Ebcdic, Exclusive, Ibm, Lower, NoCreate, NoTruncate, Unblock, Upper};
        if self.output.flags.has(Flag::FullBlock) {
            return Err(misuse!("invalid output flag: ", quoting::value(b"fullblock")));
        }
        if self.output.flags.has(Flag::Append) && !self.conversions.has(NoTruncate) {
            context.warn(b"you probably want conv=notrunc with oflag=append")?;
        }
        let clash = |rivals: &[Conversion]| self.conversions.count(rivals) > 1;
        let bypasses_twice = |side: &Side| side.flags.has(Flag::Direct) && side.flags.has(Flag::NoCache);
        let clashes = [
            (clash(&[Ascii, Ebcdic, Ibm]), "any two of {ascii,ebcdic,ibm}"),
            (clash(&[Block, Unblock]), "block and unblock"),
            (clash(&[Lower, Upper]), "lcase and ucase"),
            (clash(&[Exclusive, NoCreate]), "excl and nocreat"),
            (bypasses_twice(&self.input) || bypasses_twice(&self.output), "direct and nocache"),
        ];
        clashes.iter().find(|clash| clash.0).map_or(Ok(()), |clash| Err(failure!("cannot combine ", clash.1)))
    }
}

/// Tells where each word of a list with commas stands among the known ones.
fn each_word(list: &[u8], known: &str, what: &str, visit: &mut dyn FnMut(usize)) -> Result<()> {
    for word in list.split(|&byte| byte == b',') {
        let position = known.split(' ').position(|known| known.as_bytes() == word);
        visit(position.ok_or_else(|| misuse!("invalid ", what, ": ", quoting::value(word)))?);
    }
    Ok(())
}

fn parse_size(context: &mut Context, text: &[u8]) -> Result<usize> {
    match isize::try_from(parse_count(context, text)?.value) {
        Ok(0) => Err(Problem::NoNumber.to_error("invalid number", text)),
        Ok(size) => Ok(size.unsigned_abs()),
        Err(_) => Err(Problem::TooLarge.to_error("invalid number", text)),
    }
}

/// A product of counts with suffixes.
fn parse_count(context: &mut Context, text: &[u8]) -> Result<Count> {
    const SUFFIXES: &str = "bcEGkKMPTwYZ";
    let invalid = |problem: Problem| problem.to_error("invalid number", text);
    let mut product = 1_u64;
    for factor in text.split(|&byte| byte == b'x') {
        let value = match (size::parse(factor, SUFFIXES), factor.strip_suffix(b"B")) {
            (Err(Problem::UnknownSuffix), Some(rest)) if !rest.ends_with(b"B") => size::parse(rest, SUFFIXES),
            (value, _) => value,
        };
        product =
            product.saturating_mul(if value == Err(Problem::TooLarge) { u64::MAX } else { value.map_err(invalid)? });
    }
    if text.starts_with(b"0x") {
        let (given, meant) = (quoting::value(b"0x"), quoting::value(b"00x"));
        context.warn(&bytes!("warning: ", given, " is a zero multiplier; use ", meant, " if that is intended"))?;
    }
    i64::try_from(product).map_err(|_| invalid(Problem::TooLarge))?;
    Ok(Count { value: product, is_of_bytes: text.contains(&b'B') })
}
