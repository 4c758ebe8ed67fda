//! The arguments of the tests of `find`: counts, sizes, ages, kinds, modes and owners.

use super::expression::{Kinds, ModeRule, Period, Quantity, StatTest};
use crate::context::{Context, Result, failure};
use crate::support::format::{Float, Layout};
use crate::support::mode::Change;
use crate::support::{quoting, size, users};
use pattern::Dialect;
use rustix::fs::FileType;
use std::cmp::Ordering;
use sys::Errno;
use text::{append, bytes, number};

/// In nanoseconds.
pub const SECOND: i128 = 1_000_000_000;
pub const MINUTE: i128 = 60 * SECOND;
pub const DAY: i128 = 24 * 60 * MINUTE;

/// How a value must compare with a number, by the sign before that, and the rest of the text.
fn order(text: &[u8]) -> (Ordering, &[u8]) {
    match text {
        [b'+', rest @ ..] => (Ordering::Greater, rest),
        [b'-', rest @ ..] => (Ordering::Less, rest),
        _ => (Ordering::Equal, text),
    }
}

pub fn count(text: &[u8]) -> Option<(Ordering, u64)> {
    let (order, digits) = order(text);
    Some((order, size::parse(digits, "").ok()?))
}

pub fn depth(option: &[u8], text: &[u8]) -> Result<usize> {
    if text.is_empty() || !text.iter().all(u8::is_ascii_digit) {
        return Err(failure!(
            "Expected a positive decimal integer argument to ",
            option,
            ", but got ",
            quoting::value(text)
        ));
    }
    let depth = number::unsigned(text).filter(|&depth| depth <= i32::MAX as u64);
    depth.map(|depth| depth as usize).ok_or_else(|| failure!(text, ": ", Errno::RANGE))
}

pub fn size(text: &[u8]) -> Result<StatTest<'static>> {
    let (last, before) = text.split_last().ok_or_else(|| failure!("invalid null argument to -size"))?;
    let (digits, unit) = match last {
        b'0'..=b'9' => (text, 512),
        b'b' => (before, 512),
        b'c' => (before, 1),
        b'w' => (before, 2),
        b'k' => (before, 1 << 10),
        b'M' => (before, 1 << 20),
        b'G' => (before, 1 << 30),
        _ => return Err(failure!("invalid -size type `", last, "'")),
    };
    let (order, value) = count(digits).ok_or_else(|| failure!("Invalid argument `", text, "' to -size"))?;
    Ok(StatTest::Number(Quantity::Size(unit), order, value))
}

/// A number of units, which may have a fraction, in nanoseconds.
fn duration(text: &[u8], unit: i128) -> Option<(Ordering, i128)> {
    /// In seconds. No two times of files are further apart.
    const LONGEST: f64 = 1e18;
    let (order, digits) = order(text);
    let reading = Float::read(digits, Layout::DOUBLE, b".");
    let seconds = (reading.value.to_f64() * (unit / SECOND) as i64 as f64).clamp(-LONGEST, LONGEST);
    let whole = seconds as i64;
    let nanoseconds = i128::from(whole) * SECOND + i128::from(((seconds - whole as f64) * 1e9) as i64);
    (!digits.is_empty() && reading.is_whole && !seconds.is_nan()).then_some((order, nanoseconds))
}

/// The times that have an age, as seen from `now`. Days are rounded down, but minutes are rounded up.
pub fn age(text: &[u8], now: i128, unit: i128) -> Option<Period> {
    let (order, length) = duration(text, unit)?;
    let limit = now - length - if unit == DAY { DAY } else { 0 };
    Some(match order {
        Ordering::Greater => i128::MIN..=limit - 1,
        Ordering::Equal => limit + 1..=limit + unit,
        Ordering::Less if unit == DAY => limit + DAY - SECOND + 1..=i128::MAX,
        Ordering::Less => limit + 1..=i128::MAX,
    })
}

pub fn days_used(text: &[u8]) -> Result<Period> {
    let (order, length) = duration(text, DAY).ok_or_else(|| failure!("Invalid argument ", text, " to -used"))?;
    Ok(match order {
        Ordering::Greater => length.max(-1) + 1..=i128::MAX,
        Ordering::Equal => (length - DAY).max(0)..=length - 1,
        Ordering::Less => 0..=length - 1,
    })
}

pub fn kinds(test: &[u8], text: &[u8]) -> Result<Kinds> {
    let (mut kinds, mut rest) = (Kinds::default(), text);
    loop {
        let kind = match rest.split_off_first() {
            Some(b'b') => FileType::BlockDevice,
            Some(b'c') => FileType::CharacterDevice,
            Some(b'd') => FileType::Directory,
            Some(b'f') => FileType::RegularFile,
            Some(b'l') => FileType::Symlink,
            Some(b'p') => FileType::Fifo,
            Some(b's') => FileType::Socket,
            Some(other) => return Err(failure!("Unknown argument to ", test, ": ", other)),
            None if text.is_empty() => {
                return Err(failure!("Arguments to ", test, " should contain at least one letter"));
            }
            None => {
                return Err(failure!(
                    "Last file type in list argument to ",
                    test,
                    " is missing, i.e., list is ending on: ','"
                ));
            }
        };
        if kinds.contains(kind) {
            let letter = text[text.len() - rest.len() - 1];
            return Err(failure!("Duplicate file type '", letter, "' in the argument list to ", test, "."));
        }
        kinds.insert(kind);
        match rest.split_off_first() {
            None => return Ok(kinds),
            Some(b',') => {}
            Some(_) => return Err(failure!("Must separate multiple arguments to ", test, " using: ','")),
        }
    }
}

pub fn permissions(text: &[u8], context: &mut Context) -> Result<StatTest<'static>> {
    let (rule, mode) = match text {
        [b'-', mode @ ..] => (ModeRule::All, mode),
        [b'/', mode @ ..] => (ModeRule::Any, mode),
        _ => (ModeRule::Exactly, text),
    };
    // `+644` once meant what `/644` does, so it must not be taken for anything else.
    let change = Change::parse(mode).filter(|_| !matches!(text, [b'+', b'0'..=b'7', ..]));
    let change = change.ok_or_else(|| failure!("invalid mode ", quoting::value(text)))?;
    let bits = [change.apply(0, false, 0), change.apply(0, true, 0)];
    if rule == ModeRule::Any && bits == [0; 2] {
        context.warn(&bytes!(
            "warning: you have specified a mode pattern ",
            text,
            " (which is equivalent to /000), so it matches all files"
        ))?;
    }
    Ok(StatTest::Mode(rule, bits))
}

pub fn user(name: &[u8]) -> Result<u32> {
    if name.is_empty() {
        return Err(failure!("The argument to -user should not be empty"));
    }
    users::user_id(name).ok_or_else(|| failure!(quoting::value(name), " is not the name of a known user"))
}

pub fn group(name: &[u8]) -> Result<u32> {
    if name.is_empty() {
        return Err(failure!("argument to -group is empty, but should be a group name"));
    }
    users::group_id(name).ok_or_else(|| failure!(quoting::value(name), " is not the name of an existing group"))
}

pub fn dialect(name: &[u8]) -> Result<Dialect> {
    use Dialect::{Awk, Basic, Egrep, Emacs, Extended, Grep};
    const NAMES: &str =
        "findutils-default ed emacs gnu-awk grep posix-awk awk posix-basic posix-egrep egrep posix-extended sed";
    const DIALECTS: [Dialect; 12] = [Emacs, Basic, Emacs, Awk, Grep, Awk, Awk, Basic, Egrep, Egrep, Extended, Basic];
    let mut valid = Vec::new();
    for (known, dialect) in NAMES.split(' ').zip(DIALECTS) {
        if known.as_bytes() == name {
            return Ok(dialect);
        }
        let gap = if valid.is_empty() { "" } else { ", " };
        append!(&mut valid, gap, quoting::value(known.as_bytes()));
    }
    Err(failure!("Unknown regular expression type ", quoting::value(name), "; valid types are ", valid, "."))
}

/// A command that runs in the directories being searched must not be looked for in them.
pub fn check_search_path(action: &[u8], path: &[u8]) -> Result<()> {
    let (culprit, advice) = match path.split(|&byte| byte == b':').find(|entry| !entry.starts_with(b"/")) {
        None => return Ok(()),
        Some(b"" | b".") => (
            bytes!("The current directory"),
            "the current directory from your $PATH (that is, remove \".\", doubled colons, or leading or trailing colons)",
        ),
        Some(entry) => (bytes!("The relative path ", quoting::value(entry)), "that entry from $PATH"),
    };
    let fault = " is included in the PATH environment variable, which is insecure in combination with the ";
    Err(failure!(culprit, fault, action, " action of find.  Please remove ", advice))
}
