//! The scripts of `sed`, which are only parsed. The input is a flag byte and the scripts, separated by NULs.

#![no_main]
#![cfg(fuzzing)]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    sys::stack::allow(1 << 20);
    applets::fuzz::sed(data);
});
