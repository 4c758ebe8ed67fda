//! What the options of `sort` ask for.

use super::key::{Key, LETTERS};
use super::order::{Conventions, Order};
use super::{Opt, key_syntax, open};
use crate::context::{Context, Explain, Result, failure};
use crate::support::choice::choose;
use crate::support::filter::line_end;
use crate::support::quoting;
use crate::support::size::{self, Problem};
use crate::utility::Args;
use sys::Status;
use sys::limit::{self, Resource};
use text::{Text, bytes};

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Sort,
    Merge,
    /// With the letter of its option, `c` or `C`.
    Check(u8),
}

pub struct Settings<'a> {
    pub task: Task,
    pub order: Order,
    pub is_unique: bool,
    pub delimiter: u8,
    pub output: Option<&'a [u8]>,
    /// How many bytes to hold in memory, if that was said.
    pub memory: Option<u64>,
    pub directories: Vec<Text>,
    pub compressor: Option<&'a [u8]>,
    /// How many runs are merged at a time.
    pub width: usize,
}

impl<'a> Settings<'a> {
    pub fn read(context: &mut Context, args: &'a Args) -> Result<Self> {
        let (mut global, mut keys, mut directories) = (Key::WHOLE_LINE, Vec::new(), Vec::new());
        let (mut check, mut separator, mut memory, mut width) = (None, None, None, 16);
        for (option, value) in args.options_as_given::<Opt>() {
            let text = value.unwrap_or_default();
            match option {
                _ if (option as usize) < LETTERS.len() => global.add_letter(LETTERS[option as usize]),
                Opt::Sort => {
                    let words = "general-numeric human-numeric month numeric random version";
                    global.add_letter(choose_letter(context, "--sort", text, words, b"ghMnRV")?);
                }
                Opt::Check | Opt::CheckQuietly => {
                    let how = value.unwrap_or(if option == Opt::Check { b"diagnose-first" } else { b"quiet" });
                    let letter = choose_letter(context, "--check", how, "quiet|silent diagnose-first", b"Cc")?;
                    set_once(&mut check, letter, "options '-cC' are incompatible")?;
                }
                Opt::Key => keys.push(key_syntax::parse(text)?),
                Opt::Separator => set_once(&mut separator, parse_separator(text)?, "incompatible tabs")?,
                Opt::Output if args.value(option) != value => return Err(failure!("multiple output files specified")),
                Opt::Seed if args.value(option) != value => return Err(failure!("multiple random sources specified")),
                Opt::Compressor if args.value(option) != value => {
                    return Err(failure!("multiple compress programs specified"));
                }
                Opt::Memory => memory = memory.max(Some(parse_memory(text).map_err(|why| why.of_option("-S", text))?)),
                Opt::Directory => directories.push(Text::new(text)),
                Opt::Width => width = parse_width(text)?,
                Opt::Threads => match size::parse_saturating(text) {
                    Some(0) => return Err(failure!("number in parallel must be nonzero")),
                    Some(_) => {}
                    None => size::parse(text, "").map(drop).map_err(|why| why.of_option("--parallel", text))?,
                },
                _ => {}
            }
        }
        let is_unique = args.has(Opt::Unique);
        let keys = complete_keys(keys, global, is_unique || args.has(Opt::Stable))?;
        let is_random = keys.iter().any(|key| key.letters.has(b'R'));
        let salt = if is_random { read_salt(context, args.value(Opt::Seed))? } else { [0; 16] };
        let conventions = Conventions::of(context, &keys);
        Ok(Self {
            task: check.map_or(if args.has(Opt::Merge) { Task::Merge } else { Task::Sort }, Task::Check),
            order: Order { keys, separator, conventions, salt },
            is_unique,
            delimiter: line_end(args.has(Opt::Zero)),
            output: args.value(Opt::Output),
            memory,
            directories,
            compressor: args.value(Opt::Compressor),
            width,
        })
    }
}

/// Gives the global letters to the keys that have none, and adds the whole line as the last resort.
fn complete_keys(mut keys: Vec<Key>, global: Key, is_stable: bool) -> Result<Vec<Key>> {
    if keys.is_empty() {
        keys.push(Key::WHOLE_LINE);
    }
    for key in &mut keys {
        key.inherit(&global);
        key.settle()?;
    }
    if !is_stable && !keys.last().is_some_and(Key::is_plain_line) {
        keys.push(Key { letters: global.letters.only(b"r"), ..Key::WHOLE_LINE });
    }
    Ok(keys)
}

/// A wrong word ends `sort` with 1, unlike its other errors.
fn choose_letter(context: &mut Context, option: &str, word: &[u8], words: &str, letters: &[u8]) -> Result<u8> {
    choose(option, word, words, letters).map_err(|error| context.end_misuse_with(Status::FAILURE, error))
}

fn set_once(setting: &mut Option<u8>, value: u8, complaint: &str) -> Result<()> {
    if setting.replace(value).is_some_and(|old| old != value) { Err(failure!(complaint)) } else { Ok(()) }
}

fn parse_separator(text: &[u8]) -> Result<u8> {
    match text {
        [] => Err(failure!("empty tab")),
        [byte] => Ok(*byte),
        b"\\0" => Ok(0),
        _ => Err(failure!("multi-character tab ", quoting::value(text))),
    }
}

fn parse_memory(text: &[u8]) -> std::result::Result<u64, Problem> {
    let (number, unit) = match text {
        [number @ .., b'b'] if number.last().is_some_and(u8::is_ascii_digit) => (number, 1),
        [number @ .., b'%'] if number.last().is_some_and(u8::is_ascii_digit) => (number, physical_memory() / 100),
        [.., b'0'..=b'9'] => (text, 1024),
        [.., b'B' | b'D'] => return size::parse(text, "").and(Err(Problem::UnknownSuffix)),
        _ => (text, 1),
    };
    size::parse(number, "kKmMgGtTPEZY")?.checked_mul(unit).ok_or(Problem::TooLarge)
}

fn parse_width(text: &[u8]) -> Result<usize> {
    let most = limit::enforced(Resource::Nofile).min(i32::MAX as usize).saturating_sub(3) as u64;
    let (option, shown) = ("--batch-size argument ", quoting::value(text));
    match size::parse(text, "") {
        Ok(..2) => Err(failure!("invalid ", option, shown, "\nsort: minimum ", option, "is ", quoting::value(b"2"))),
        Ok(width) if width <= most => Ok(width as usize),
        Ok(_) | Err(Problem::TooLarge) => {
            Err(failure!(option, shown, " too large\nsort: maximum ", option, "with current rlimit is ", most as i64))
        }
        Err(problem) => Err(problem.of_option("--batch-size", text)),
    }
}

fn read_salt(context: &mut Context, source: Option<&[u8]>) -> Result<[u8; 16]> {
    let Some(path) = source else {
        let mut salt = sys::time::now().as_nanos().to_le_bytes();
        salt[12..].copy_from_slice(&sys::process::entropy().unwrap_or_default().to_le_bytes());
        return Ok(salt);
    };
    let mut input = open(context, path, "open failed")?;
    loop {
        if let Some(salt) = input.buffered().first_chunk() {
            return Ok(*salt);
        }
        if input.fill_up_to(context, 16).explain(&|| bytes!(quoting::value(path), ": read error"))? == 0 {
            return Err(failure!(quoting::value(path), ": end of file"));
        }
    }
}

#[allow(clippy::unnecessary_cast, reason = "the types differ by architecture")]
fn physical_memory() -> u64 {
    let system = rustix::system::sysinfo();
    (system.totalram as u64).saturating_mul(system.mem_unit.into())
}

/// How much memory to use unless told: an eighth of the machine's, and a quarter of what the process may have.
pub fn usual_memory() -> u64 {
    let share = |resource| limit::enforced(resource) as u64 / 4;
    (physical_memory() / 8).min(share(Resource::As)).min(share(Resource::Data))
}
