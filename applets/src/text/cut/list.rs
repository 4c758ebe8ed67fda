//! The list of what `cut` selects, such as `1,3-5,8-`.

use crate::context::{Result, misuse};
use crate::support::quoting;
use std::ops::Range;
use text::number;
use text::scan::{Scanner, is_blank};

/// The end of a range that has none.
pub const ENDLESS: u64 = u64::MAX;

/// What the numbers count.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Bytes,
    Fields,
}

/// The ranges, counted from 0, in order, and with those that overlap made one.
pub fn parse(list: &[u8], unit: Unit) -> Result<Vec<Range<u64>>> {
    let (mut scanner, mut ranges) = (Scanner::new(list), Vec::<Range<u64>>::new());
    loop {
        let mut range = range(&mut scanner, unit)?;
        let first = ranges.partition_point(|other| other.end <= range.start);
        while let Some(other) = ranges.get(first).filter(|other| other.start < range.end) {
            range = range.start.min(other.start)..range.end.max(other.end);
            ranges.remove(first);
        }
        ranges.insert(first, range);
        if scanner.byte().is_none() {
            return Ok(ranges);
        }
    }
}

pub fn complement(ranges: &[Range<u64>]) -> Vec<Range<u64>> {
    let (mut gaps, mut start) = (Vec::new(), 0);
    for range in ranges.iter().chain([&(ENDLESS..ENDLESS)]) {
        if start < range.start {
            gaps.push(start..range.start);
        }
        start = range.end;
    }
    gaps
}

fn range(scanner: &mut Scanner, unit: Unit) -> Result<Range<u64>> {
    let first = position(scanner, unit)?;
    let is_range = scanner.eat(b'-');
    let from_one = || misuse!(unit.choose("byte/character positions", "fields"), " are numbered from 1");
    if is_range && first == Some(0) {
        return Err(from_one());
    }
    let last = if is_range { position(scanner, unit)? } else { first };
    match scanner.peek() {
        Some(b'-') => return Err(misuse!("invalid ", unit.choose("byte or character", "field"), " range")),
        Some(byte) if byte != b',' && !is_blank(byte) => {
            let what = unit.choose("byte/character position ", "field value ");
            return Err(misuse!("invalid ", what, quoting::value(scanner.rest())));
        }
        _ => {}
    }
    match (first, last) {
        (None, None) if is_range => Err(misuse!("invalid range with no endpoint: -")),
        (None | Some(0), _) if !is_range => Err(from_one()),
        (_, Some(last)) if last < first.unwrap_or(1) => Err(misuse!("invalid decreasing range")),
        _ => Ok(first.unwrap_or(1) - 1..last.unwrap_or(ENDLESS)),
    }
}

fn position(scanner: &mut Scanner, unit: Unit) -> Result<Option<u64>> {
    let digits = scanner.digits();
    match number::unsigned(digits) {
        None | Some(ENDLESS) if !digits.is_empty() => {
            let what = unit.choose("byte/character offset ", "field number ");
            Err(misuse!(what, quoting::value(digits), " is too large"))
        }
        position => Ok(position),
    }
}

impl Unit {
    fn choose(self, for_bytes: &'static str, for_fields: &'static str) -> &'static str {
        if self == Self::Bytes { for_bytes } else { for_fields }
    }
}

#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    if let Ok(ranges) = parse(input, Unit::Fields) {
        assert!(ranges.is_sorted_by(|one, other| one.end <= other.start));
        assert!(complement(&ranges).iter().all(|gap| !gap.is_empty()));
    }
}
