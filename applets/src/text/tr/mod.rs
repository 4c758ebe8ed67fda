//! `tr`, which works on bytes in every locale.

mod plan;
mod set;

use crate::context::{Context, Explain, Result, misuse};
use crate::support::filter::{limit_operands, read_error};
use crate::support::quoting;
use crate::utility::{Args, Order, Utility, options};
#[cfg(fuzzing)]
pub use plan::fuzz;
use plan::{Members, Plan, Request};
use sys::vector;
use text::{Text, bytes};

pub const TR: Utility = Utility::new("tr", "[OPTION]... SET1 [SET2]", run)
    .about(
        "Copy standard input, changing each byte of SET1 to its match in SET2.\n\
         A set has bytes, \\n and its like, \\OCTAL, a-z, [:class:], [=c=], [c*COUNT] and [c*].",
    )
    .options(OPTIONS)
    .order(Order::BeforeOperands)
    .restartable();

options! {
    enum Opt {
        Complement = "-c -C --complement": "take the bytes that are not in SET1",
        Delete = "-d --delete": "delete the bytes of SET1",
        Squeeze = "-s --squeeze-repeats": "then print one for each run of a byte of the last set",
        Truncate = "-t --truncate-set1": "cut SET1 to the length of SET2, rather than repeat the end of SET2",
    }
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let request = Request {
        complements: args.has(Opt::Complement),
        deletes: args.has(Opt::Delete),
        squeezes: args.has(Opt::Squeeze),
        truncates: args.has(Opt::Truncate),
    };
    check_operand_count(args.operands(), request)?;
    let mut sets = Vec::new();
    for operand in args.operands() {
        let mut warnings = Vec::new();
        let parsed = set::parse(operand, &mut warnings);
        warnings.iter().try_for_each(|warning| context.warn(&bytes!("warning: ", warning)))?;
        sets.push(parsed?);
    }
    let plan = Plan::new(request, &sets[0], sets.get(1).map(Vec::as_slice))?;
    let (mut input, mut last) = (context.standard_input(), None);
    loop {
        let block = input.block(context).explain(&read_error)?;
        if block.is_empty() {
            return Ok(());
        }
        let output = context.buffer();
        let start = output.len();
        output.extend_from_slice(block);
        let mut text = &mut output[start..];
        if let Some(table) = &plan.translation {
            vector::translate(text, table);
        }
        if let Some(members) = &plan.deleted {
            text = delete(text, members);
        }
        if let Some(members) = &plan.squeezed {
            text = squeeze(text, members, last);
            last = text.last().copied().or(last);
        }
        let end = start + text.len();
        output.truncate(end);
        context.spill()?;
    }
}

fn check_operand_count(operands: &[Text], Request { deletes, squeezes, .. }: Request) -> Result<()> {
    let (fewest, most) = (if deletes == squeezes { 2 } else { 1 }, if deletes && !squeezes { 1 } else { 2 });
    match operands {
        [] => Err(misuse!("missing operand")),
        [only] if fewest == 2 => {
            let task = if deletes { "both deleting and squeezing repeats." } else { "translating." };
            Err(misuse!("missing operand after ", quoting::value(only), "\nTwo strings must be given when ", task))
        }
        [_, extra] if most == 1 => {
            let advice = "\nOnly one string may be given when deleting without squeezing repeats.";
            Err(misuse!("extra operand ", quoting::value(extra), advice))
        }
        _ => limit_operands(operands, most),
    }
}

#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn delete<'a>(text: &'a mut [u8], members: &Members) -> &'a mut [u8] {
    retain(text, |byte| !members[usize::from(byte)])
}

/// `last` is the byte that came before the text.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn squeeze<'a>(text: &'a mut [u8], members: &Members, last: Option<u8>) -> &'a mut [u8] {
    let mut last = last.or(text.first().map(|first| !first)).unwrap_or(0);
    retain(text, |byte| (std::mem::replace(&mut last, byte) != byte) | !members[usize::from(byte)])
}

/// Moves the bytes to keep to the front. Every byte is stored, since a branch on each would often be mispredicted.
#[inline(always)]
fn retain(text: &mut [u8], mut keeps: impl FnMut(u8) -> bool) -> &mut [u8] {
    let mut length = 0;
    for index in 0..text.len() {
        let byte = text[index];
        text[length] = byte;
        length += usize::from(keeps(byte));
    }
    &mut text[..length]
}
