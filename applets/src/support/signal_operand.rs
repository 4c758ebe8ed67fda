//! Signals as GNU's utilities spell them, which differs a little from the shell's way.

use super::{quoting, signal};
use crate::context::{Result, misuse};
use text::{bytes, number};

/// The C library's name for the signal that the shell calls `IO`.
const POLL: i32 = 29;

/// A name in any case, a number, or the exit status of a process that the signal ended.
pub fn parse(text: &[u8]) -> Result<i32> {
    let found = match number::unsigned(text).and_then(|number| i32::try_from(number).ok()) {
        Some(number) => Some(number & if number >= 0xff { 0xff } else { 0x7f }),
        None if text.first().is_some_and(u8::is_ascii_alphabetic) => by_name(&text.to_ascii_uppercase()),
        None => None,
    };
    found.filter(|&number| signal::name(number).is_some()).ok_or_else(|| invalid(text))
}

pub fn invalid(text: &[u8]) -> crate::Error {
    misuse!(quoting::value(text), ": invalid signal")
}

/// The name of a signal, without `SIG`.
pub fn name(number: i32) -> Vec<u8> {
    if number == POLL { bytes!("POLL") } else { signal::name(number).unwrap_or_else(|| bytes!(number)) }
}

fn by_name(name: &[u8]) -> Option<i32> {
    match name.strip_prefix(b"SIG").unwrap_or(name) {
        b"POLL" => Some(POLL),
        b"IOT" => Some(sys::signal::SIGABRT),
        b"CLD" => Some(sys::signal::SIGCHLD),
        name => signal::number(name, true),
    }
}
