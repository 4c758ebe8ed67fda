//! `test` and `[`. The input is their arguments, separated by NULs.

#![no_main]

#[path = "../../applets/tests/applets/memory_host.rs"]
mod memory_host;

use applets::{Applet, BRACKET, Convention, Environment, Host, Setting, Status, TEST, Text};
use memory_host::MemoryHost;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut args: Vec<Text> = data.split(|&byte| byte == 0).map(Text::new).collect();
    let mut host = MemoryHost::default();
    let status = host.run(&TEST, &args);
    assert_eq!(host.errors.len(), usize::from(status == Status::USAGE));
    args.push(Text::from("]"));
    assert_eq!(host.run(&BRACKET, &args), status);
});
