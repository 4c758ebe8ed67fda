//! `sleep`

use crate::context::{Context, Result, misuse};
use crate::support::duration;
use crate::utility::{Args, Utility};
use std::time::Duration;

pub const SLEEP: Utility = Utility::new("sleep", "NUMBER[s|m|h|d]...", run)
    .about("Wait for the sum of some times.\nA NUMBER may have a fraction, or be inf. Its unit is seconds by default.")
    .loadable();

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.operands().is_empty() {
        return Err(misuse!("missing operand"));
    }
    let (mut total, mut complaint) = (Duration::ZERO, None);
    for operand in args.operands() {
        if let Some(time) = duration::parse(operand).or_else(|| parse_joined(operand).filter(|_| context.is_builtin()))
        {
            total = total.saturating_add(time);
        } else if let Some(earlier) = complaint.replace(duration::complaint(operand)) {
            context.warn(&earlier)?;
        }
    }
    if let Some(last) = complaint {
        return Err(misuse!(last));
    }
    context.end_by_sleeping(total)
}

/// The builtin takes a time such as `2m30s` as one word.
fn parse_joined(text: &[u8]) -> Option<Duration> {
    let mut pieces = text.split_inclusive(|byte| b"smhd".contains(byte));
    pieces.try_fold(Duration::ZERO, |sum, piece| Some(sum.saturating_add(duration::parse(piece)?)))
}
