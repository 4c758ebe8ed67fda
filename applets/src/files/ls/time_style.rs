//! How the long format prints times.

use crate::Environment;
use crate::context::{Error, Result, Timestamp, failure, misuse};
use crate::support::choice::choose;
use crate::support::quoting;
use crate::support::time::{self, Zone};
use text::{Text, bytes, width};

/// The times of the last half year have a format of their own.
pub struct TimeStyle {
    old: Text,
    recent: Text,
    zone: Zone,
    start: Timestamp,
}

impl TimeStyle {
    pub fn named(mut name: &[u8], environment: &dyn Environment) -> Result<Self> {
        const FORMATS: [&str; 4] = ["%Y-%m-%d %T.%N %z", "%Y-%m-%d %R", "%Y-%m-%d \n%m-%d %R", "%b %e  %Y\n%b %e %R"];
        while let Some(rest) = name.strip_prefix(b"posix-") {
            name = if matches!(&*environment.locale_name("LC_TIME"), b"" | b"C" | b"POSIX") { b"locale" } else { rest };
        }
        let formats = match name {
            [b'+', formats @ ..] => formats,
            _ => {
                choose("", name, "full-iso long-iso iso locale", &FORMATS).map_err(|_| unknown_style(name))?.as_bytes()
            }
        };
        let mut lines = formats.split(|&byte| byte == b'\n').map(Text::new);
        let old = lines.next().unwrap_or_default();
        let recent = lines.next().unwrap_or_else(|| old.clone());
        match lines.next() {
            Some(_) => Err(failure!("invalid time style format ", quoting::value(formats))),
            None => Ok(Self { old, recent, zone: Zone::local(environment), start: time::precise_now() }),
        }
    }

    pub fn format(&self, time: Option<Timestamp>, environment: &dyn Environment) -> Vec<u8> {
        /// Half of the mean Gregorian year.
        const HALF_YEAR: i64 = 31_556_952 / 2;
        // A file may have changed since the listing began.
        let is_past = |time| time <= self.start || time <= time::precise_now();
        let is_recent = time.is_some_and(|time| time.seconds > self.start.seconds - HALF_YEAR && is_past(time));
        let format = if is_recent { &self.recent } else { &self.old };
        time.and_then(|time| self.zone.format(format, time, environment)).unwrap_or_else(|| {
            let usual = self.zone.format(&self.old, Timestamp::default(), environment).unwrap_or_default();
            let text = time.map_or(bytes!("?"), |time| bytes!(time.seconds));
            bytes!(vec![b' '; width::of_text(&usual).saturating_sub(text.len())], text)
        })
    }
}

fn unknown_style(name: &[u8]) -> Error {
    misuse!(
        if b"lo".starts_with(name) { "ambiguous" } else { "invalid" },
        " argument ",
        quoting::value(name),
        " for ",
        quoting::value(b"time style"),
        "\nValid arguments are:\n  - [posix-]full-iso\n  - [posix-]long-iso\n  - [posix-]iso\n  - [posix-]locale\n  \
         - +FORMAT (e.g., +%H:%M) for a 'date'-style format"
    )
}
