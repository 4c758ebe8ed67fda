//! The programs of `awk`, which are only parsed.

#![no_main]
#![cfg(fuzzing)]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    sys::stack::allow(1 << 20);
    applets::fuzz::awk(data);
});
