//! Basic expressions and the other dialects of `grep`, `sed` and `awk`: the different ways to search agree.

#![no_main]
#![cfg(fuzzing)]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    sys::stack::allow(1 << 20);
    applets::fuzz::grep(data);
});
