//! The dates of `date -d`, and the formats of `date`.

#![no_main]
#![cfg(fuzzing)]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    sys::stack::allow(1 << 20);
    applets::fuzz::dates(data);
});
