//! Small things that the text filters have in common.

use super::quoting;
use crate::context::{Error, Result, failure, misuse};
use text::{Text, bytes};

/// What ends a line, with `-z` and without.
pub fn line_end(is_zero_terminated: bool) -> u8 {
    if is_zero_terminated { 0 } else { b'\n' }
}

/// A line without the delimiter that it may end in.
#[inline]
pub fn without_end(line: &[u8], delimiter: u8) -> &[u8] {
    line.strip_suffix(&[delimiter]).unwrap_or(line)
}

/// Appends a count, with spaces before it up to a width.
#[inline]
pub fn push_count(buffer: &mut Vec<u8>, count: u64, width: usize) {
    let mut room = itoa::Buffer::new();
    let digits = room.format(count).as_bytes();
    buffer.resize(buffer.len() + width.saturating_sub(digits.len()), b' ');
    buffer.extend_from_slice(digits);
}

/// Refuses the operands beyond the first `most`.
pub fn limit_operands(operands: &[Text], most: usize) -> Result<()> {
    operands.get(most).map_or(Ok(()), |extra| Err(misuse!("extra operand ", quoting::value(extra))))
}

/// Refuses operands beside `--files0-from`.
pub fn refuse_operands_beside_list(operands: &[Text]) -> Result<()> {
    let advice = "\nfile operands cannot be combined with --files0-from";
    operands.first().map_or(Ok(()), |extra| Err(misuse!("extra operand ", quoting::name(extra), advice)))
}

/// What is wrong with a name in the list of `--files0-from`, where the first has the number 1.
pub fn fault_in_list(list: &[u8], number: usize, name: &[u8]) -> Option<Error> {
    match (list, name) {
        (b"-", b"-") => Some(failure!("when reading file names from stdin, no file name of '-' allowed")),
        (_, b"") => Some(failure!(quoting::if_needed(list), ":", number, ": invalid zero-length file name")),
        _ => None,
    }
}

/// An operand as messages call it.
pub fn input_name(operand: &[u8]) -> &[u8] {
    if operand == b"-" { b"standard input" } else { operand }
}

/// The subject of a message on a failed read.
pub fn read_error() -> Vec<u8> {
    bytes!("read error")
}
