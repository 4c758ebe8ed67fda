//! The modes of `chmod`. The input is two bytes of a present mode, one of a umask, and the text.

#![no_main]
#![cfg(fuzzing)]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    sys::stack::allow(1 << 20);
    applets::fuzz::modes(data);
});
