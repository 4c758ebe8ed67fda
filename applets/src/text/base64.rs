//! `base64`

use crate::context::{Context, Explain, Input, Result, failure};
use crate::support::filter::{limit_operands, read_error};
use crate::support::{quoting, size};
use crate::utility::{Args, Utility, options};
use sys::vector::{BASE64_DIGITS, encode_base64};

pub const BASE64: Utility = Utility::new("base64", "[OPTION]... [FILE]", run)
    .about("Encode a file in base 64, or decode it.")
    .options(OPTIONS)
    .restartable();

options! {
    enum Opt {
        Decode = "-d --decode": "decode",
        IgnoreGarbage = "-i --ignore-garbage": "skip what is no digit, as well as newlines",
        Wrap = "-w --wrap=COLUMNS": "the length of encoded lines (76); 0 for no newline at all",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let mut width = 76;
    for (_, text) in args.options().filter(|&(option, _): &(Opt, _)| option == Opt::Wrap) {
        let given =
            size::parse_saturating(text).ok_or_else(|| failure!("invalid wrap size: ", quoting::value(text)))?;
        width = i64::try_from(given).map_or(0, |_| given);
    }
    limit_operands(args.operands(), 1)?;
    let path = args.operands_or("-").next().unwrap_or_default();
    let mut input = context.input(path).about(path)?;
    let converted = match args.has(Opt::Decode) {
        true => decode(context, &mut input, args.has(Opt::IgnoreGarbage)),
        false => encode(context, &mut input, width),
    };
    converted.explain(&read_error)
}

fn encode(context: &mut Context, input: &mut Input, width: u64) -> Result<()> {
    let (mut digits, mut column) = (Vec::new(), 0);
    while input.fill(context)? > 0 {
        let (groups, _) = input.take(input.buffered().len() / 3 * 3).as_chunks();
        digits.resize(groups.len(), [0; 4]);
        encode_base64(groups, &mut digits);
        write_wrapped(context, digits.as_flattened(), width, &mut column)?;
    }
    if let rest @ [_, ..] = input.buffered() {
        let (mut group, mut digits) = ([0; 3], [[0; 4]]);
        group[..rest.len()].copy_from_slice(rest);
        encode_base64(&[group], &mut digits);
        digits[0][rest.len() + 1..].fill(b'=');
        write_wrapped(context, &digits[0], width, &mut column)?;
    }
    if column > 0 { context.write(b"\n") } else { Ok(()) }
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn write_wrapped(context: &mut Context, mut digits: &[u8], width: u64, column: &mut u64) -> Result<()> {
    if width == 0 {
        return context.write(digits);
    }
    let output = context.buffer();
    while let Some(line) = usize::try_from(width - *column).ok().and_then(|room| digits.split_off(..room)) {
        output.extend_from_slice(line);
        output.push(b'\n');
        *column = 0;
    }
    *column += digits.len() as u64;
    context.write(digits)
}

/// In [`VALUES`], a byte that is no digit.
const NO_DIGIT: u8 = 0xff;

static VALUES: [u8; 256] = {
    let (mut values, mut value) = ([NO_DIGIT; 256], 0);
    while value < BASE64_DIGITS.len() {
        values[BASE64_DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// Decodes up to the first fault, as far as that gives whole bytes.
fn decode(context: &mut Context, input: &mut Input, ignores_garbage: bool) -> Result<()> {
    let mut decoder = Decoder { ignores_garbage, place: 0, bits: 0, is_padded: false };
    loop {
        let block = input.block(context)?;
        if block.is_empty() && decoder.place == 0 {
            return Ok(());
        }
        if block.is_empty() || !decoder.decode(block, context.buffer()) {
            return Err(failure!("invalid input"));
        }
        context.spill()?;
    }
}

struct Decoder {
    ignores_garbage: bool,
    /// How many of the four characters of a group have been read.
    place: u32,
    bits: u32,
    is_padded: bool,
}

impl Decoder {
    /// Says whether the text was valid.
    fn decode(&mut self, mut text: &[u8], output: &mut Vec<u8>) -> bool {
        loop {
            if self.place == 0 {
                text = decode_whole_groups(text, output);
            }
            match text.split_off_first() {
                Some(&byte) if self.decode_one(byte, output) => {}
                byte => return byte.is_none(),
            }
        }
    }

    fn decode_one(&mut self, byte: u8, output: &mut Vec<u8>) -> bool {
        match (byte, VALUES[usize::from(byte)]) {
            (b'=', _) if self.place < 2 => return false,
            (b'=', _) => self.is_padded = self.place == 2,
            (_, NO_DIGIT) => return byte == b'\n' || self.ignores_garbage,
            _ if self.is_padded => return false,
            (_, value) => {
                self.bits = self.bits << 6 | u32::from(value);
                output.extend((self.place > 0).then_some((self.bits >> (6 - 2 * self.place)) as u8));
            }
        }
        self.place = (self.place + 1) % 4;
        true
    }
}

/// Decodes for as long as there are four digits in a row, and gives the rest.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn decode_whole_groups<'a>(mut text: &'a [u8], output: &mut Vec<u8>) -> &'a [u8] {
    while let Some((digits, rest)) = text.split_first_chunk::<4>() {
        let value = |at: usize| u32::from(VALUES[usize::from(digits[at])]);
        if value(0) | value(1) | value(2) | value(3) == u32::from(NO_DIGIT) {
            break;
        }
        output.extend_from_slice(&(value(0) << 18 | value(1) << 12 | value(2) << 6 | value(3)).to_be_bytes()[1..]);
        text = rest;
    }
    text
}
