//! The small languages of the utilities, such as the lists of `cut` and the sets of `tr`. The first byte picks one.

#![no_main]
#![cfg(fuzzing)]

use applets::fuzz::{checksum, cut, env, expr, sort, tr};

const ENTRIES: &[fn(&[u8])] = &[checksum, cut, env, expr, sort, tr];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, data)) = data.split_first() else { return };
    sys::stack::allow(1 << 20);
    ENTRIES[usize::from(choice) % ENTRIES.len()](data);
});
