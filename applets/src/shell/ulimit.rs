//! `ulimit`.

use super::program::Program;
use crate::options::OptionError;
use crate::{Applet, Host, Setting};
use rustix::io::Errno;
use rustix::process::{geteuid, setrlimit};
use sys::Status;
use sys::limit::{Resource, Rlimit};
use text::{Text, append, bytes, number};

pub const ULIMIT: Applet = Applet {
    name: "ulimit",
    synopsis: "[-SHabcdefiklmnpqrstuvxPRT] [limit]",
    help: "Show or set the resource limits of this process and of those that it starts.

-S  the soft limit, which is the one enforced, and the one shown by default
-H  the hard limit, up to which the soft one may be raised
-a  show every limit, with its option and its unit

Each other option picks a resource, by default -f, the size of files. LIMIT
is a number, `unlimited', `hard' or `soft'. Without -S or -H it sets both
limits. A block is 1024 bytes, or 512 in POSIX mode.",
    run,
};

pub const PROGRAM: Program =
    Program::of(&ULIMIT).noting("\n\nAny operands after the limits are a command, which is run under them.");

struct Limit {
    letter: u8,
    /// `None` for the size of a pipe, which is fixed.
    resource: Option<Resource>,
    unit: Unit,
    description: &'static str,
}

#[derive(Clone, Copy)]
enum Unit {
    Count,
    Bytes,
    Sectors,
    Kilobytes,
    Blocks,
    Seconds,
    Microseconds,
}

const fn limit(letter: u8, resource: Resource, unit: Unit, description: &'static str) -> Limit {
    Limit { letter, resource: Some(resource), unit, description }
}

const FILE_SIZE: Limit = limit(b'f', Resource::Fsize, Unit::Blocks, "file size");
const PIPE_BYTES: u64 = 4096;

static LIMITS: [Limit; 17] = [
    limit(b'R', Resource::Rttime, Unit::Microseconds, "real-time non-blocking time"),
    limit(b'c', Resource::Core, Unit::Blocks, "core file size"),
    limit(b'd', Resource::Data, Unit::Kilobytes, "data seg size"),
    limit(b'e', Resource::Nice, Unit::Count, "scheduling priority"),
    FILE_SIZE,
    limit(b'i', Resource::Sigpending, Unit::Count, "pending signals"),
    limit(b'l', Resource::Memlock, Unit::Kilobytes, "max locked memory"),
    limit(b'm', Resource::Rss, Unit::Kilobytes, "max memory size"),
    limit(b'n', Resource::Nofile, Unit::Count, "open files"),
    Limit { letter: b'p', resource: None, unit: Unit::Sectors, description: "pipe size" },
    limit(b'q', Resource::Msgqueue, Unit::Bytes, "POSIX message queues"),
    limit(b'r', Resource::Rtprio, Unit::Count, "real-time priority"),
    limit(b's', Resource::Stack, Unit::Kilobytes, "stack size"),
    limit(b't', Resource::Cpu, Unit::Seconds, "cpu time"),
    limit(b'u', Resource::Nproc, Unit::Count, "max user processes"),
    limit(b'v', Resource::As, Unit::Kilobytes, "virtual memory"),
    limit(b'x', Resource::Locks, Unit::Count, "file locks"),
];

/// What the arguments ask for.
#[derive(Default)]
struct Request<'a> {
    /// Each limit that was named, with the value to give it.
    limits: Vec<(&'static Limit, Option<&'a [u8]>)>,
    shows_all: bool,
    soft: bool,
    hard: bool,
}

fn run(host: &mut dyn Host, mut args: &[Text]) -> Status {
    let mut request = match Request::parse(&mut args) {
        Ok(request) => request,
        Err(error) => return host.report_bad_option(error),
    };
    if request.shows_all {
        return request.show(host, &LIMITS);
    }
    if request.limits.is_empty() {
        request.limits.push((&FILE_SIZE, None));
    }
    if let Some((_, value @ None)) = request.limits.last_mut() {
        *value = args.split_off_first().map(|operand| &**operand);
    }
    for &(limit, value) in &request.limits {
        let status = match value {
            Some(value) => request.set(host, limit, value),
            None => request.show(host, std::slice::from_ref(limit)),
        };
        if !status.is_success() {
            return status;
        }
    }
    if args.is_empty() { Status::SUCCESS } else { host.run_limited(args) }
}

impl<'a> Request<'a> {
    /// Takes the options off `args`. Unlike those of other builtins, their values are optional.
    fn parse(args: &mut &'a [Text]) -> Result<Self, OptionError> {
        let is_option = |word: &Text| matches!(**word, [b'-', _, ..]);
        let mut request = Self::default();
        while let Some(word) = args.first().filter(|word| is_option(word)) {
            *args = &args[1..];
            let mut letters = match &word[1..] {
                b"-" => break,
                b"-help" => return Err(OptionError::Help),
                letters => letters,
            };
            while let Some(&letter) = letters.split_off_first() {
                match letter {
                    b'S' => request.soft = true,
                    b'H' => request.hard = true,
                    b'a' => request.shows_all = true,
                    _ => {
                        let limit = LIMITS.iter().find(|limit| limit.letter == letter);
                        let value = match std::mem::take(&mut letters) {
                            [] if args.first().is_some_and(is_option) => None,
                            [] => args.split_off_first().map(|value| &**value),
                            attached => Some(attached),
                        };
                        request.limits.push((limit.ok_or(OptionError::Invalid(b'-', letter))?, value));
                    }
                }
            }
        }
        Ok(request)
    }

    fn show(&self, host: &mut dyn Host, limits: &[Limit]) -> Status {
        let mut lines = Vec::new();
        for limit in limits {
            let Some(now) = limit.get(host) else { return Status::FAILURE };
            let (unit, size) = limit.unit.name_and_size(host);
            if self.shows_all || self.limits.len() > 1 {
                let option = bytes!("(", unit, "-", limit.letter, ") ");
                let gap = 1 + 20_usize.saturating_sub(limit.description.len()) + 20_usize.saturating_sub(option.len());
                append!(&mut lines, limit.description, [b' '; 41][..gap], option);
            }
            match if self.hard && !self.soft { now.maximum } else { now.current } {
                Some(amount) => append!(&mut lines, itoa::Buffer::new().format(amount / size), b'\n'),
                None => append!(&mut lines, "unlimited\n"),
            }
        }
        host.print(&lines)
    }

    fn set(&self, host: &mut dyn Host, limit: &Limit, value: &[u8]) -> Status {
        let Some(mut new) = limit.get(host) else { return Status::FAILURE };
        let is_soft_only = self.soft && !self.hard;
        let amount = match value {
            b"soft" => new.current,
            b"hard" => new.maximum,
            // For one who cannot raise the hard limit, it is as near to unlimited as the soft one gets.
            b"unlimited" => new.maximum.filter(|_| is_soft_only && !geteuid().is_root()),
            b"" => Some(0),
            _ if !value.iter().all(u8::is_ascii_digit) => return host.report_error(&number::complaint(value)),
            _ => match number::unsigned(value).and_then(|count| count.checked_mul(limit.unit.name_and_size(host).1)) {
                None => return host.report_error(&bytes!(value, ": limit out of range")),
                amount => amount,
            },
        };
        if self.soft || !self.hard {
            new.current = amount;
        }
        if !is_soft_only {
            new.maximum = amount;
        }
        if let Err(errno) = limit.resource.ok_or(Errno::INVAL).and_then(|resource| setrlimit(resource, new)) {
            return host.report_error(&bytes!(limit.description, ": cannot modify limit: ", errno));
        }
        host.limits_changed();
        Status::SUCCESS
    }
}

impl Limit {
    /// `None` after a failure, which has been reported.
    fn get(&self, host: &mut dyn Host) -> Option<Rlimit> {
        let of_pipe = Rlimit { current: Some(PIPE_BYTES), maximum: Some(PIPE_BYTES) };
        let limits = self.resource.map_or(Ok(of_pipe), sys::limit::get);
        limits.map_err(|errno| host.error(&bytes!(self.description, ": cannot get limit: ", errno))).ok()
    }
}

impl Unit {
    /// How a listing names it, and how many of the kernel's units it holds.
    fn name_and_size(self, host: &dyn Host) -> (&'static str, u64) {
        match self {
            Self::Count => ("", 1),
            Self::Bytes => ("bytes, ", 1),
            Self::Sectors => ("512 bytes, ", 512),
            Self::Kilobytes => ("kbytes, ", 1024),
            Self::Blocks => ("blocks, ", if host.setting(Setting::Posix) { 512 } else { 1024 }),
            Self::Seconds => ("seconds, ", 1),
            Self::Microseconds => ("microseconds, ", 1),
        }
    }
}
