//! `dmesg`

use crate::context::{Context, Explain, Result, failure, misuse};
use crate::support::{filter, time};
use crate::utility::{Args, Utility, options};
use sys::kernel_log::{self, Control};
use text::scan::{Scanner, is_space};
use text::{append, bytes, number, quote, utf8};

pub const DMESG: Utility = Utility::new("dmesg", "[OPTION]...", run)
    .about("Print the kernel's log, or choose what of it goes to the console.")
    .options(OPTIONS)
    .leaves_out("-H -J -L -W -d -e -s -w --color --follow --human");

options! {
    enum Opt {
        Levels = "-l --level=LEVEL,...": "only these, of emerg alert crit err warn notice info debug",
        Facilities = "-f --facility=FACILITY,...": "only these, such as kern, user and daemon",
        Kernel = "-k --kernel": "only the kernel's messages",
        Programs = "-u --userspace": "only those of programs",
        NoTime = "-t --notime": "print no times",
        Dates = "-T --ctime": "print times as dates",
        Decode = "-x --decode": "print the facility and the level",
        Raw = "-r --raw": "print them as <NUMBER>",
        File = "-F --file=FILE": "read the output of -r from FILE",
        ReadAndClear = "-c --read-clear": "clear the log afterwards",
        Clear = "-C --clear": "only clear it",
        ConsoleLevel = "-n --console-level=LEVEL": "limit the console to this level and the graver ones",
        ConsoleOff = "-D --console-off": "send nothing to the console",
        ConsoleOn = "-E --console-on": "undo -D",
    }
}

const LEVELS: &str = "emerg alert crit err warn notice info debug";
const FACILITIES: &str = "kern user mail daemon auth syslog lpr news uucp cron authpriv ftp";

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if !args.operands().is_empty() {
        return Err(misuse!("bad usage"));
    }
    let (action, argument) = match args.last_of(&[Opt::Clear, Opt::ConsoleLevel, Opt::ConsoleOff, Opt::ConsoleOn]) {
        None => return print(context, args),
        Some(Opt::Clear) => (Control::Clear, 0),
        Some(Opt::ConsoleOff) => (Control::ConsoleOff, 0),
        Some(Opt::ConsoleOn) => (Control::ConsoleOn, 0),
        Some(_) => (Control::ConsoleLevel, console_level(args.value(Opt::ConsoleLevel).unwrap_or_default())?),
    };
    kernel_log::control(action, argument).explain(&|| bytes!("klogctl failed"))
}

/// A number counts the levels that are shown, and a name is the last of them.
fn console_level(level: &[u8]) -> Result<i32> {
    match *level {
        [digit @ b'1'..=b'8'] => Ok((digit - b'0').into()),
        [b'0'..=b'9', ..] => Err(failure!("unknown level '", level, "'")),
        _ => Ok(number_of(level, LEVELS, "level")? as i32 + 1),
    }
}

fn number_of(name: &[u8], names: &str, kind: &str) -> Result<usize> {
    let mut known = names.split(' ').enumerate();
    let found = known.find(|(number, known)| known.as_bytes().eq_ignore_ascii_case(name) || bytes!(*number) == name);
    found.map(|(number, _)| number).ok_or_else(|| failure!("unknown ", kind, " '", name, "'"))
}

/// A bit for each member of a list.
fn set_of(list: &[u8], names: &str, kind: &str) -> Result<u32> {
    list.split(|&byte| byte == b',').try_fold(0, |set, name| Ok(set | 1 << number_of(name, names, kind)?))
}

fn print(context: &mut Context, args: &Args) -> Result<()> {
    let (mut levels, mut facilities) = (0, 0);
    for (option, list) in args.options() {
        match option {
            Opt::Levels => levels |= set_of(list, LEVELS, "level")?,
            Opt::Facilities => facilities |= set_of(list, FACILITIES, "facility")?,
            Opt::Kernel => facilities |= 1,
            Opt::Programs => facilities |= !1,
            Opt::NoTime | Opt::Dates | Opt::Decode if args.has(Opt::Raw) => {
                return Err(failure!("--raw allows no other format"));
            }
            _ => {}
        }
    }
    let log = match args.value(Opt::File) {
        Some(path) => context.read_file(path).explain(&|| bytes!("cannot open ", path))?,
        None => kernel_log::read(args.has(Opt::ReadAndClear)).explain(&|| bytes!("read kernel buffer failed"))?,
    };
    let includes = |set: u32, member: usize| set == 0 || set >> member.min(31) & 1 != 0;
    let booted = sys::time::now().saturating_sub(sys::time::monotonic()).as_secs();
    // A line without a priority goes on with the message before it.
    let (mut is_shown, mut indent) = (true, 0);
    for line in log.split_inclusive(|&byte| byte == b'\n') {
        let line = filter::without_end(line, b'\n');
        let (prefix, text) = match Message::parse(line) {
            Some(message) => {
                is_shown = includes(levels, message.level) && includes(facilities, message.facility);
                if args.has(Opt::Raw) {
                    (Vec::new(), line)
                } else {
                    (message.prefix(context, args, booted), message.text)
                }
            }
            None => (vec![b' '; indent], line),
        };
        indent = prefix.len();
        if is_shown {
            append!(context.buffer(), if text.is_empty() { &[][..] } else { &prefix });
            push_escaped(context.buffer(), text);
            context.write(b"\n")?;
        }
    }
    Ok(())
}

struct Message<'a> {
    facility: usize,
    level: usize,
    seconds: u64,
    microseconds: u64,
    text: &'a [u8],
}

impl<'a> Message<'a> {
    /// Reads `<PRIORITY>[SECONDS.MICROSECONDS] TEXT`, where the time may be missing.
    fn parse(line: &'a [u8]) -> Option<Self> {
        let mut scanner = Scanner::new(line.strip_prefix(b"<")?);
        let priority = number_before(&mut scanner, b'>')? as usize;
        let rest = scanner.rest();
        let mut time = || {
            scanner.eat(b'[').then_some(())?;
            let time = (number_before(&mut scanner, b'.')?, number_before(&mut scanner, b']')?);
            scanner.eat(b' ');
            Some((time, scanner.rest()))
        };
        let ((seconds, microseconds), text) = time().unwrap_or(((0, 0), rest));
        Some(Self { facility: priority >> 3, level: priority & 7, seconds, microseconds, text })
    }

    fn prefix(&self, context: &Context, args: &Args, booted: u64) -> Vec<u8> {
        let mut prefix = Vec::new();
        if args.has(Opt::Decode) {
            for (names, number, end) in [(FACILITIES, self.facility, ":"), (LEVELS, self.level, ": ")] {
                let name = names.split(' ').nth(number).unwrap_or_default();
                append!(&mut prefix, name, b"      "[name.len().min(6)..], end);
            }
        }
        match args.last_of(&[Opt::NoTime, Opt::Dates]) {
            Some(Opt::NoTime) => {}
            Some(_) => {
                let seconds = booted.saturating_add(self.seconds).cast_signed();
                append!(&mut prefix, time::format(b"[%a %b %e %T %Y] ", seconds, context));
            }
            None => {
                prefix.push(b'[');
                filter::push_count(&mut prefix, self.seconds, 5);
                append!(&mut prefix, ".", bytes!((self.microseconds % 1_000_000) as u32 + 1_000_000)[1..], "] ");
            }
        }
        prefix
    }
}

fn number_before(scanner: &mut Scanner<'_>, end: u8) -> Option<u64> {
    scanner.take_while(is_space);
    number::unsigned(scanner.digits()).filter(|_| scanner.eat(end))
}

/// Any program may write to the log, so no control character of it reaches a terminal.
fn push_escaped(buffer: &mut Vec<u8>, text: &[u8]) {
    let digit = |value: u8| b"0123456789abcdef"[usize::from(value & 15)];
    for character in utf8::characters(text) {
        if character == b"\t" || !quote::has_unprintable(character) {
            buffer.extend_from_slice(character);
        } else {
            character.iter().for_each(|byte| append!(buffer, "\\x", [digit(byte >> 4), digit(*byte)]));
        }
    }
}
