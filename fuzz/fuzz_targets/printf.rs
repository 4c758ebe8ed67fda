//! `printf`. The input is a flag byte, the rest of a time zone, a format and its arguments, separated by NULs.

#![no_main]

#[path = "../../applets/tests/applets/memory_host.rs"]
mod memory_host;

use applets::{Applet, Convention, Environment, Host, PRINTF, Setting, Status, Text, bytes, utf8};
use memory_host::MemoryHost;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, data)) = data.split_first() else { return };
    let mut args: Vec<Text> = data.split(|&byte| byte == 0).map(Text::new).collect();
    // The prefix keeps the zone from naming a file, and `--` keeps huge output out of a variable.
    let zone = bytes!("ZZZ", std::mem::replace(&mut args[0], Text::from("--")));
    utf8::set_enabled(flags & 1 != 0);
    let mut host = MemoryHost::default();
    host.is_posix = flags & 2 != 0;
    host.assign(b"TZ", &zone);
    let status = host.run(&PRINTF, &args);
    assert!(status.is_success() || !host.errors.is_empty(), "a silent failure");
});
