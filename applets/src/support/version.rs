//! The order of `ls -v` and `sort -V`, in which runs of digits count as numbers.

use std::cmp::Ordering;
use text::scan::Scanner;

/// Compares two names as versions. Names that differ only in leading zeroes are equal.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
pub fn compare(one: &[u8], other: &[u8]) -> Ordering {
    rank(one).cmp(&rank(other)).then_with(|| {
        let stems = (stem(one), stem(other));
        let has_suffix = stems.0.len() < one.len() || stems.1.len() < other.len();
        compare_runs(stems.0, stems.1).then_with(|| if has_suffix { compare_runs(one, other) } else { Ordering::Equal })
    })
}

/// Some names come before all others.
#[inline]
fn rank(name: &[u8]) -> u8 {
    match name {
        b"" => 0,
        b"." => 1,
        b".." => 2,
        [b'.', ..] => 3,
        _ => 4,
    }
}

/// A name without its suffixes, such as `.tar.gz`, which count only between equal stems.
#[cfg_attr(limpet_static, optimize(speed))]
fn stem(mut name: &[u8]) -> &[u8] {
    while let Some(dot) = name.iter().rposition(|&byte| !byte.is_ascii_alphanumeric() && byte != b'~')
        && matches!(name[dot..], [b'.', b'A'..=b'Z' | b'a'..=b'z' | b'~', ..])
    {
        name = &name[..dot];
    }
    name
}

/// Compares a run of other bytes, then a run of digits, and so on.
#[cfg_attr(limpet_static, optimize(speed))]
fn compare_runs(one: &[u8], other: &[u8]) -> Ordering {
    let (mut one, mut other) = (Scanner::new(one), Scanner::new(other));
    while !one.is_done() || !other.is_done() {
        let weights = (weight(one.peek()), weight(other.peek()));
        if weights.0 != weights.1 {
            return weights.0.cmp(&weights.1);
        }
        if weights.0 != END_OF_RUN {
            _ = (one.byte(), other.byte());
            continue;
        }
        let numbers = (number(&mut one), number(&mut other));
        let order = numbers.0.len().cmp(&numbers.1.len()).then_with(|| numbers.0.cmp(numbers.1));
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}

const END_OF_RUN: u16 = 1;

/// A tilde comes even before the end of a run, and letters before all else.
#[inline]
fn weight(byte: Option<u8>) -> u16 {
    match byte {
        Some(b'~') => 0,
        None | Some(b'0'..=b'9') => END_OF_RUN,
        Some(letter @ (b'A'..=b'Z' | b'a'..=b'z')) => letter.into(),
        Some(other) => 0x100 + u16::from(other),
    }
}

#[inline]
fn number<'a>(scanner: &mut Scanner<'a>) -> &'a [u8] {
    scanner.take_while(|byte| byte == b'0');
    scanner.digits()
}
