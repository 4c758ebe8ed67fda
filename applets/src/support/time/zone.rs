//! Finding the time zone that `TZ` names, and reading zoneinfo files (RFC 8536).

use super::rule;
use crate::Environment;
use rustix::buffer::spare_capacity;
use rustix::fs::{Mode, OFlags, open};
use std::cell::Cell;
use text::scan::Scanner;
use text::{Text, bytes};

/// Far more than any real zoneinfo file holds.
const LARGEST_FILE: usize = 1 << 16;

/// How local time differs from UTC.
pub struct Offset {
    /// Positive in the east.
    pub seconds: i64,
    pub is_daylight: bool,
    pub name: Text,
}

impl Offset {
    pub fn standard(seconds: i64, name: Text) -> Self {
        Self { seconds, is_daylight: false, name }
    }
}

/// The leap seconds up to an instant, which only the zones under `right/` count.
#[derive(Default)]
pub struct Leaps {
    pub count: i64,
    pub is_now: bool,
}

/// The zoneinfo file that was read last. It serves until the clock's next second, so a loop does not read it each
/// time, and a script that runs for months still sees it change.
struct Cache {
    path: Text,
    read_at: i64,
    contents: Text,
}

thread_local! {
    static CACHE: Cell<Option<Cache>> = const { Cell::new(None) };
}

/// A time zone, which is found once and then serves for any number of times.
pub struct Zone {
    /// Its zoneinfo file, if it has one.
    file: Text,
    /// What counts if it has none.
    rule: Text,
}

impl Zone {
    /// The local zone, by `TZ` and `TZDIR`.
    pub fn local(environment: &dyn Environment) -> Self {
        Self::named(environment.exported(b"TZ").as_deref(), environment)
    }

    pub fn utc() -> Self {
        Self::of_rule("UTC")
    }

    pub(super) fn of_rule(rule: &str) -> Self {
        Self { file: Text::EMPTY, rule: rule.into() }
    }

    /// The zone that a value of `TZ` stands for.
    pub(super) fn named(tz: Option<&[u8]>, environment: &dyn Environment) -> Self {
        let (path, rule): (_, &[u8]) = match tz.map(|tz| tz.strip_prefix(b":").unwrap_or(tz)) {
            None => (bytes!("/etc/localtime"), b"UTC"),
            Some([]) => return Self::utc(),
            Some(path @ [b'/', ..]) => (bytes!(path), path),
            Some(name) => {
                let directory = environment.exported(b"TZDIR").filter(|directory| !directory.is_empty());
                (bytes!(directory.as_deref().unwrap_or(b"/usr/share/zoneinfo"), "/", name), name)
            }
        };
        Self { file: contents(&path), rule: Text::new(rule) }
    }

    pub(super) fn at(&self, seconds: i64) -> (Offset, Leaps) {
        look_up(seconds, &self.file).unwrap_or_else(|| (rule::offset_at(seconds, &self.rule), Leaps::default()))
    }
}

fn contents(path: &[u8]) -> Text {
    let now = super::now();
    let cached = CACHE.take().filter(|cache| cache.read_at == now && *cache.path == *path);
    let cache = cached.unwrap_or_else(|| Cache { path: Text::new(path), read_at: now, contents: read(path) });
    let contents = cache.contents.clone();
    CACHE.set(Some(cache));
    contents
}

/// The start of a file, or nothing if it cannot be read at once.
fn read(path: &[u8]) -> Text {
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK | OFlags::NOCTTY;
    let Ok(file) = open(path, flags, Mode::empty()) else { return Text::EMPTY };
    let mut contents = Vec::with_capacity(LARGEST_FILE);
    rustix::io::pread(file, spare_capacity(&mut contents), 0).map_or(Text::EMPTY, |_| Text::new(&contents))
}

/// One of the two data blocks of a zoneinfo file. The first has times of four bytes, and the second of eight.
struct Block<'a> {
    time_size: usize,
    /// When each transition happens, and the index of the type that it leads to.
    times: &'a [u8],
    indices: &'a [u8],
    /// Six bytes each: the offset, whether it is daylight saving time, and where its name starts.
    types: &'a [u8],
    names: &'a [u8],
    /// For each leap second its time, and four bytes for the count so far.
    leaps: &'a [u8],
}

fn look_up(seconds: i64, file: &[u8]) -> Option<(Offset, Leaps)> {
    let mut scanner = Scanner::new(file);
    let first = Block::read(&mut scanner, 4)?;
    let block = Block::read(&mut scanner, 8).unwrap_or(first);
    let rule = if scanner.eat(b'\n') { scanner.until(b'\n') } else { b"" };
    Some((block.offset_at(seconds, rule)?, block.leaps_at(seconds)))
}

impl<'a> Block<'a> {
    /// `rule`, from the end of the file, takes over after the last transition.
    fn offset_at(&self, seconds: i64, rule: &[u8]) -> Option<Offset> {
        let passed = self.transitions_until(seconds);
        if passed == self.indices.len() && !rule.is_empty() {
            return Some(rule::offset_at(seconds, rule));
        }
        let index = self.indices.get(..passed)?.last().copied().unwrap_or(0);
        let [offset @ .., is_daylight, name] = self.types.chunks(6).nth(index.into())? else { return None };
        let name = Scanner::new(self.names.get(usize::from(*name)..)?).until(0);
        Some(Offset { seconds: big_endian(offset), is_daylight: *is_daylight != 0, name: Text::new(name) })
    }

    fn transitions_until(&self, seconds: i64) -> usize {
        let (mut low, mut high) = (0, self.times.len() / self.time_size);
        while low < high {
            let middle = low.midpoint(high);
            let has_passed = big_endian(&self.times[middle * self.time_size..][..self.time_size]) <= seconds;
            (low, high) = if has_passed { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    fn leaps_at(&self, seconds: i64) -> Leaps {
        let records = self.leaps.chunks_exact(self.time_size + 4).map(|record| record.split_at(self.time_size));
        let last = records.take_while(|(time, _)| big_endian(time) <= seconds).last();
        last.map(|(time, count)| Leaps { count: big_endian(count), is_now: big_endian(time) == seconds })
            .unwrap_or_default()
    }

    fn read(scanner: &mut Scanner<'a>, time_size: usize) -> Option<Self> {
        scanner.take(20).strip_prefix(b"TZif")?;
        let [universal_flags, standard_flags, leap_seconds, transitions, types, name_bytes] =
            [(); 6].map(|()| (big_endian(scanner.take(4)) as usize).min(LARGEST_FILE));
        let block = Self {
            time_size,
            times: scanner.take(transitions * time_size),
            indices: scanner.take(transitions),
            types: scanner.take(types * 6),
            names: scanner.take(name_bytes),
            leaps: scanner.take(leap_seconds * (time_size + 4)),
        };
        scanner.take(standard_flags + universal_flags);
        (block.names.len() == name_bytes && name_bytes > 0).then_some(block)
    }
}

/// A signed integer of up to eight bytes.
fn big_endian(bytes: &[u8]) -> i64 {
    let sign = bytes.first().map_or(0, |&first| i64::from(first as i8 >> 7));
    bytes.iter().fold(sign, |value, &byte| value << 8 | i64::from(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A zone that is OLD until second 100, NEW until second 200, and then follows a rule. Second 120 is a leap.
    fn sample() -> Vec<u8> {
        let header = |counts: [u32; 6]| bytes!("TZif2", [0; 15], counts.map(u32::to_be_bytes).concat());
        let times = [100_i64, 200].map(i64::to_be_bytes).concat();
        let types = bytes!((-60_i32).to_be_bytes(), [0, 0], 3600_i32.to_be_bytes(), [0, 4]);
        bytes!(
            header([0, 0, 0, 0, 0, 1]),
            [0],
            header([0, 0, 1, 2, 2, 8]),
            times,
            [1, 0],
            types,
            "OLD\0NEW\0",
            bytes!(120_i64.to_be_bytes(), 1_i32.to_be_bytes()),
            "\nEND-2\n"
        )
    }

    #[test]
    fn transitions_and_then_the_rule() {
        let at = |seconds| look_up(seconds, &sample()).map(|(offset, _)| (offset.seconds, offset.name));
        assert_eq!(at(99), Some((-60, "OLD".into())));
        assert_eq!(at(100), Some((3600, "NEW".into())));
        assert_eq!(at(200), Some((7200, "END".into())));
    }

    #[test]
    fn leap_seconds() {
        let at = |seconds| look_up(seconds, &sample()).map(|(_, leaps)| (leaps.count, leaps.is_now));
        assert_eq!([at(119), at(120), at(121)], [Some((0, false)), Some((1, true)), Some((1, false))]);
    }

    #[test]
    fn a_file_cut_short_gives_the_right_offset_or_none() {
        let file = sample();
        for length in 0..file.len() {
            assert!(look_up(150, &file[..length]).is_none_or(|(offset, _)| offset.seconds == 3600));
        }
    }
}
