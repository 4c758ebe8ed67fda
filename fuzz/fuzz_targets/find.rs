//! The expressions of `find`, which are only parsed. The input is their words, separated by NULs.

#![no_main]
#![cfg(fuzzing)]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    sys::stack::allow(1 << 20);
    applets::fuzz::find(data);
});
