//! The order of `for (key in array)`.
//!
//! POSIX leaves it open, but it shows in the output of many scripts, so this gives the order that GNU awk is seen to
//! have: that of its hash table for strings, and after those the integers, ascending.

use super::array::Key;
use super::merge::merge_sort;

use std::convert::Infallible;

/// The sizes that GNU awk's table goes through. It grows when it holds three keys for each bucket.
const SIZES: [usize; 4] = [13, 127, 1021, 8191];

/// Takes keys in the order of their coming, and gives their indices.
pub fn of(keys: &[Key], is_of_strings: bool) -> Vec<usize> {
    let integer = |index: usize| match keys[index] {
        Key::Integer(integer) if !is_of_strings => Some(integer),
        _ => None,
    };
    let (mut strings, mut integers) = (Vec::new(), Vec::new());
    for index in 0..keys.len() {
        if integer(index).is_some() { &mut integers } else { &mut strings }.push(index);
    }
    if !integers.is_sorted_by_key(|&index| integer(index)) {
        let Ok(()) = merge_sort::<Infallible>(&mut integers, &mut |one, other| Ok(integer(one) > integer(other)));
    }
    // The order of more strings than that is of no use to anyone.
    if strings.len() < 3 * SIZES[SIZES.len() - 1] {
        arrange_as_in_table(keys, &mut strings);
    }
    strings.append(&mut integers);
    strings
}

/// A key goes to the front of its bucket, both when it comes and when the table grows.
fn arrange_as_in_table(keys: &[Key], indices: &mut [usize]) {
    for size in SIZES {
        let held = indices.len().min(3 * size - 1);
        let placed: Vec<_> = indices[..held].iter().map(|&index| (hash(&keys[index].text()) % size, index)).collect();
        let mut ends = vec![0; size];
        placed.iter().for_each(|&(bucket, _)| ends[bucket] += 1);
        (1..size).for_each(|bucket| ends[bucket] += ends[bucket - 1]);
        for (bucket, index) in placed {
            ends[bucket] -= 1;
            indices[ends[bucket]] = index;
        }
        if held == indices.len() {
            return;
        }
    }
}

/// The hash of sdbm, on signed bytes.
fn hash(text: &[u8]) -> usize {
    text.iter().fold(0_u32, |hash, &byte| hash.wrapping_mul(65_599).wrapping_add(byte as i8 as u32)) as usize
}
