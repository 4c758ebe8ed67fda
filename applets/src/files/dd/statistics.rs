//! What `dd` has copied, and its reports of that: at the end, on a signal, and each second for `status=progress`.

use super::operands::Level;
use crate::Environment;
use crate::context::{Context, Result};
use crate::support::format::Spec;
use std::time::Duration;
use sys::signal::{self, Disposition, SIGINT, SIGUSR1};
use sys::time::monotonic;
use text::{append, bytes};

const SECOND: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Records {
    whole: u64,
    partial: u64,
}

impl Records {
    #[inline]
    pub fn count(&mut self, is_whole: bool) {
        *if is_whole { &mut self.whole } else { &mut self.partial } += 1;
    }

    #[inline]
    pub fn total(&self) -> u64 {
        self.whole + self.partial
    }
}

#[derive(Default)]
pub struct Statistics {
    pub read: Records,
    pub written: Records,
    pub truncated: u64,
    pub bytes: u64,
    level: Level,
    start: Duration,
    next_progress: Duration,
    /// The length of the line of progress that the cursor stands on, or 0.
    progress_length: usize,
}

impl Statistics {
    /// Starts the clock, and catches the signals that [`Self::heed_signals`] acts on.
    pub fn start(context: &Context, level: Level) -> Self {
        if context.exported(b"POSIXLY_CORRECT").is_none() {
            signal::set_disposition(SIGUSR1, Disposition::Interrupt);
        }
        if !signal::is_ignored(SIGINT) {
            signal::set_disposition(SIGINT, Disposition::Interrupt);
        }
        let start = monotonic();
        Self { level, start, next_progress: start + SECOND, ..Self::default() }
    }

    #[inline]
    pub fn heed_signals(&mut self, context: &mut Context) -> Result<()> {
        if signal::any_pending() { self.report_on_signal(context) } else { Ok(()) }
    }

    #[cold]
    fn report_on_signal(&mut self, context: &mut Context) -> Result<()> {
        signal::begin_taking();
        if signal::take(SIGINT).is_some() {
            self.print(context)?;
            signal::die_by(SIGINT);
        }
        if signal::take(SIGUSR1).is_some() { self.print(context) } else { Ok(()) }
    }

    /// Prints a message that `status=none` holds back.
    pub fn warn(&mut self, context: &mut Context, message: &[u8]) -> Result<()> {
        if self.level == Level::Errors {
            Ok(())
        } else {
            self.end_progress(context).and_then(|()| context.warn(message))
        }
    }

    pub fn print(&mut self, context: &mut Context) -> Result<()> {
        if self.level == Level::Errors {
            return Ok(());
        }
        self.end_progress(context)?;
        let mut report = Vec::new();
        for (records, direction) in [(&self.read, "in"), (&self.written, "out")] {
            append!(&mut report, records.whole as i64, "+", records.partial as i64, " records ", direction, "\n");
        }
        if self.truncated > 0 {
            append!(&mut report, self.truncated as i64, " truncated record", plural(self.truncated), "\n");
        }
        if self.level != Level::Records {
            append!(&mut report, self.transfer(Spec::new(b'g', None)), "\n");
        }
        context.write_error(&report)
    }

    #[inline]
    pub fn show_progress(&mut self, context: &mut Context) -> Result<()> {
        if self.level != Level::Progress || monotonic() < self.next_progress {
            return Ok(());
        }
        self.next_progress = self.start + Duration::from_secs((monotonic() - self.start).as_secs()) + SECOND;
        let mut line = bytes!("\r", self.transfer(Spec::new(b'f', Some(0))));
        let earlier_length = std::mem::replace(&mut self.progress_length, line.len());
        line.resize(line.len().max(earlier_length), b' ');
        context.write_error(&line)
    }

    fn end_progress(&mut self, context: &mut Context) -> Result<()> {
        if std::mem::take(&mut self.progress_length) > 0 { context.write_error(b"\n") } else { Ok(()) }
    }

    fn transfer(&self, seconds_spec: Spec) -> Vec<u8> {
        let mut line = bytes!(self.bytes as i64, " byte", plural(self.bytes));
        match self.bytes {
            0..1000 => {}
            1000..1024 => append!(&mut line, " (", in_units(self.bytes, 1000, 10), ")"),
            _ => append!(&mut line, " (", in_units(self.bytes, 1000, 10), ", ", in_units(self.bytes, 1024, 10), ")"),
        }
        append!(&mut line, " copied, ");
        let seconds = (monotonic() - self.start).as_secs_f64();
        seconds_spec.push_f64(&mut line, seconds);
        bytes!(line, " s, ", in_units((self.bytes as f64 / seconds) as u64, 1000, 100), "/s")
    }
}

fn plural(count: u64) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// A size in the nearest kB, MB and so on, or KiB and MiB, with a decimal if there are fewer than `precise_below`.
pub fn in_units(bytes: u64, base: u64, precise_below: i64) -> Vec<u8> {
    let nearest = |parts: u128, unit: u64| {
        let (twice, unit) = (2 * parts * u128::from(bytes), u128::from(unit));
        let rounded_up = (twice + unit) / (2 * unit);
        (if (twice + unit) % (2 * unit) == 0 { rounded_up & !1 } else { rounded_up }) as i64
    };
    let (mut unit, mut letters, ending) =
        if base == 1000 { (base, &b"kMGTPE"[..], "B") } else { (base, &b"KMGTPE"[..], "iB") };
    while nearest(1, unit) >= base as i64 {
        (unit, letters) = (unit * base, &letters[1..]);
    }
    match nearest(10, unit) {
        tenths if tenths < 10 * precise_below => bytes!(tenths / 10, ".", tenths % 10, " ", letters[0], ending),
        _ => bytes!(nearest(1, unit), " ", letters[0], ending),
    }
}
