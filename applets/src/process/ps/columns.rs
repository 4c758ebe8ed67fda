//! The columns that `ps` knows, and what stands in each for a process.

use super::request::parse_width;
use super::snapshot::{self, Field, Machine, Owner, Process};
use crate::context::{Context, Result, misuse};
use crate::support::time;
use crate::support::users::Names;
use text::scan::{Scanner, is_space};
use text::{append, bytes};

/// What a column shows.
#[derive(Clone, Copy)]
pub enum Content {
    /// The id of a process, which is as wide as the machine's highest.
    Id(Field),
    Number(Field),
    OwnerId(Owner),
    OwnerName(Owner),
    Name,
    Arguments,
    Terminal,
    State,
    StateAndTraits,
    WaitChannel,
    Flags,
    Address,
    /// Higher for a process that gets more time.
    Urgency,
    /// The priority on the scale of System V.
    OldPriority,
    VirtualKilobytes,
    VirtualPages,
    ResidentKilobytes,
    MemoryShare,
    ProcessorShare,
    WholeProcessorShare,
    Time,
    ShortTime,
    TimeInSeconds,
    Age,
    AgeInSeconds,
    Start(StartStyle),
}

#[derive(Clone, Copy)]
pub enum StartStyle {
    Long,
    Usual,
    Short,
    Bsd,
}

/// Declares `NAMES`, with a line of spellings for each column, and `SHAPES`, with its width and content.
macro_rules! columns {
    ($($spellings:literal, $width:literal, $content:expr;)+) => {
        const NAMES: &str = concat!($($spellings, "\n"),+);
        const SHAPES: &[(u8, Content)] = { use Content::*; &[$(($width, $content)),+] };
    };
}

// A spelling has its header after `=`, if that is not its name in capitals.
columns! {
    "pid tgid", 0, Id(Field::Id);
    "ppid", 0, Id(Field::Parent);
    "pgid pgrp", 0, Id(Field::Group);
    "sid sess session=SESS", 0, Id(Field::Session);
    "tpgid", 0, Id(Field::ForegroundGroup);
    "uid euid", 5, OwnerId(Owner::User);
    "gid egid", 5, OwnerId(Owner::Group);
    "ruid", 5, OwnerId(Owner::RealUser);
    "rgid", 5, OwnerId(Owner::RealGroup);
    "user euser uname=USER", 8, OwnerName(Owner::User);
    "group egroup", 8, OwnerName(Owner::Group);
    "ruser", 8, OwnerName(Owner::RealUser);
    "rgroup", 8, OwnerName(Owner::RealGroup);
    "comm=COMMAND ucomm=COMMAND ucmd=CMD", 15, Name;
    "args=COMMAND command cmd", 27, Arguments;
    "tty=TT tt tname=TTY", 8, Terminal;
    "s state=S", 1, State;
    "stat", 4, StateAndTraits;
    "wchan", 6, WaitChannel;
    "f flag=F flags=F", 1, Flags;
    "addr", 1, Address;
    "ni nice=NI", 3, Number(Field::Nice);
    "priority=PRI", 3, Number(Field::Priority);
    "pri", 3, Urgency;
    "opri=PRI", 3, OldPriority;
    "nlwp", 4, Number(Field::Threads);
    "thcount=THCNT", 5, Number(Field::Threads);
    "psr", 3, Number(Field::Processor);
    "maj_flt=MAJFL", 6, Number(Field::MajorFaults);
    "min_flt=MINFL", 6, Number(Field::MinorFaults);
    "vsz vsize=VSZ", 6, VirtualKilobytes;
    "sz", 5, VirtualPages;
    "rss rssize=RSS rsz", 5, ResidentKilobytes;
    "%mem pmem=%MEM", 4, MemoryShare;
    "%cpu pcpu=%CPU", 4, ProcessorShare;
    "c", 2, WholeProcessorShare;
    "time cputime=TIME", 8, Time;
    "bsdtime=TIME", 6, ShortTime;
    "times=TIME cputimes=TIME", 8, TimeInSeconds;
    "etime=ELAPSED", 11, Age;
    "etimes=ELAPSED", 7, AgeInSeconds;
    "lstart=STARTED", 24, Start(StartStyle::Long);
    "start=STARTED", 8, Start(StartStyle::Usual);
    "stime start_time=START", 5, Start(StartStyle::Short);
    "bsdstart=START", 6, Start(StartStyle::Bsd);
}

pub struct Column {
    pub content: Content,
    pub header: Vec<u8>,
    /// 0 for that of the machine's highest id.
    pub width: usize,
}

/// What stands in a column. It sorts by its number, or by its text if it has none.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    number: i64,
    pub text: Vec<u8>,
}

/// What cells are made from, beside the process.
pub struct Facts {
    pub machine: Machine,
    names: Names,
}

const DAY: i64 = 24 * 60 * 60;

impl Column {
    pub fn named(name: &[u8]) -> Option<Self> {
        NAMES.lines().zip(SHAPES).find_map(|(line, &(width, content))| {
            let mut spellings =
                line.split(' ').map(|spelling| spelling.split_once('=').unwrap_or((spelling, spelling)));
            let (_, header) = spellings.find(|spelling| spelling.0.as_bytes() == name)?;
            Some(Self { content, header: header.as_bytes().to_ascii_uppercase(), width: width.into() })
        })
    }

    /// Reads `NAME[:WIDTH][=HEADER]`, with commas or blanks between. A header ends only where a column is named.
    pub fn parse_list(list: &[u8]) -> Result<Vec<Self>> {
        let is_separator = |byte| byte == b',' || is_space(byte);
        let mut columns: Vec<Self> = Vec::new();
        let (mut scanner, mut separator, mut is_within_header) = (Scanner::new(list), &b""[..], false);
        loop {
            let word = scanner.take_while(|byte| !is_separator(byte));
            let mut parts = Scanner::new(word);
            let name = parts.take_while(|byte| byte != b':' && byte != b'=');
            match (Self::named(name), columns.last_mut()) {
                (Some(mut column), _) => {
                    is_within_header = column.adjust(parts)?;
                    columns.push(column);
                }
                (None, Some(last)) if is_within_header => append!(&mut last.header, separator, word),
                (None, _) if word.is_empty() => return Err(misuse!("improper format list")),
                (None, _) => return Err(misuse!("unknown user-defined format specifier \"", name, "\"")),
            }
            separator = scanner.take_while(is_separator);
            if scanner.is_done() {
                return Ok(columns);
            }
        }
    }

    /// Reads what follows the name, and tells whether there was a header.
    fn adjust(&mut self, mut rest: Scanner<'_>) -> Result<bool> {
        let width = rest.eat(b':').then(|| parse_width(rest.take_while(|byte| byte != b'=')));
        let has_header = rest.eat(b'=');
        if has_header {
            self.header = rest.rest().to_vec();
        }
        match width {
            Some(width) => {
                self.width = width.ok_or_else(|| misuse!("column widths must be unsigned decimal numbers"))?
            }
            None if has_header && self.width != 0 => self.width = self.width.max(self.header.len()),
            None => {}
        }
        Ok(has_header)
    }
}

impl Content {
    pub fn is_text(self) -> bool {
        use Content::*;
        matches!(self, OwnerName(_) | Name | Arguments | Terminal | State | StateAndTraits | WaitChannel | Address)
    }
}

impl Facts {
    pub fn new(machine: Machine) -> Self {
        Self { machine, names: Names::default() }
    }

    pub fn cell(&mut self, context: &mut Context, content: Content, process: &Process) -> Result<Cell> {
        let number = self.number(content, process);
        let text = match content {
            Content::OwnerName(owner @ (Owner::User | Owner::RealUser)) => {
                bytes!(self.names.user_or_id(process.owner(owner)))
            }
            Content::OwnerName(owner) => bytes!(self.names.group_or_id(process.owner(owner))),
            Content::Name => bytes!(process.name, remark(process)),
            Content::Arguments => arguments(process),
            Content::Terminal => process.terminal(),
            Content::State => bytes!(process.state),
            Content::StateAndTraits => state_and_traits(process),
            Content::WaitChannel => match snapshot::read(context, process.field(Field::Id), "wchan")? {
                name if name.is_empty() || name == b"0" => bytes!("-"),
                name => name,
            },
            Content::Address => bytes!("-"),
            Content::MemoryShare | Content::ProcessorShare if number < 1000 => bytes!(number / 10, ".", number % 10),
            Content::MemoryShare | Content::ProcessorShare => bytes!(number / 10),
            Content::Time => clock(number / self.machine.ticks_per_second, true),
            Content::ShortTime => {
                let seconds = number / self.machine.ticks_per_second;
                bytes!(seconds / 60, ":", two_digits(seconds % 60))
            }
            Content::Age => clock(number, false),
            Content::Start(style) => {
                start(context, style, self.machine.boot_time + number / self.machine.ticks_per_second)
            }
            _ => bytes!(number),
        };
        Ok(Cell { number, text })
    }

    /// Shares are in thousandths.
    fn number(&self, content: Content, process: &Process) -> i64 {
        const FORKED_OR_PRIVILEGED: i64 = 0b101;
        let Machine { ticks_per_second, ticks_since_boot, memory_kilobytes, .. } = self.machine;
        let ticks = process.field(Field::UserTicks) + process.field(Field::SystemTicks);
        let age = (ticks_since_boot - process.field(Field::StartTicks)).max(0);
        let share = |part: i64, whole| part.saturating_mul(1000).checked_div(whole).unwrap_or(0);
        match content {
            Content::Id(field) | Content::Number(field) => process.field(field),
            Content::OwnerId(owner) => process.owner(owner).into(),
            Content::Flags => process.field(Field::Flags) >> 6 & FORKED_OR_PRIVILEGED,
            Content::Urgency => 39 - process.field(Field::Priority),
            Content::OldPriority => 60 + process.field(Field::Priority),
            Content::VirtualKilobytes => process.field(Field::VirtualBytes) / 1024,
            Content::VirtualPages => process.field(Field::VirtualBytes) / sys::start::page_size() as i64,
            Content::ResidentKilobytes => process.resident_kilobytes,
            Content::MemoryShare => share(process.resident_kilobytes, memory_kilobytes),
            Content::ProcessorShare => share(ticks, age),
            Content::WholeProcessorShare => (share(ticks, age) / 10).min(99),
            Content::Time | Content::ShortTime => ticks,
            Content::TimeInSeconds => ticks / ticks_per_second,
            Content::Age | Content::AgeInSeconds => age / ticks_per_second,
            Content::Start(_) => process.field(Field::StartTicks),
            _ => 0,
        }
    }
}

fn remark(process: &Process) -> &'static str {
    if process.state == b'Z' { " <defunct>" } else { "" }
}

fn arguments(process: &Process) -> Vec<u8> {
    match process.arguments.iter().rposition(|&byte| byte != 0) {
        Some(last) => {
            process.arguments[..=last].iter().map(|&byte| if matches!(byte, 0 | b'\n') { b' ' } else { byte }).collect()
        }
        None => bytes!("[", process.name, "]", remark(process)),
    }
}

fn state_and_traits(process: &Process) -> Vec<u8> {
    let traits = [
        (process.state, true),
        (b'<', process.field(Field::Nice) < 0),
        (b'N', process.field(Field::Nice) > 0),
        (b'L', process.has_locked_pages),
        (b's', process.leads_session()),
        (b'l', process.field(Field::Threads) > 1),
        (b'+', process.field(Field::Group) == process.field(Field::ForegroundGroup)),
    ];
    traits.iter().filter(|(_, holds)| *holds).map(|(letter, _)| *letter).collect()
}

/// `[[DAYS-]HH:]MM:SS`
fn clock(seconds: i64, always_has_hours: bool) -> Vec<u8> {
    let mut text = Vec::new();
    if seconds >= DAY {
        append!(&mut text, seconds / DAY, "-");
    }
    if seconds >= 3600 || always_has_hours {
        append!(&mut text, two_digits(seconds / 3600 % 24), ":");
    }
    append!(&mut text, two_digits(seconds / 60 % 60), ":", two_digits(seconds % 60));
    text
}

fn two_digits(number: i64) -> [u8; 2] {
    [b'0' + (number / 10) as u8, b'0' + (number % 10) as u8]
}

fn start(context: &Context, style: StartStyle, seconds: i64) -> Vec<u8> {
    let now = time::now();
    let is_same = |format: &[u8]| time::format(format, seconds, context) == time::format(format, now, context);
    let format = match style {
        StartStyle::Long => "%a %b %e %H:%M:%S %Y",
        StartStyle::Usual | StartStyle::Bsd if now - seconds > DAY => "%b %d",
        StartStyle::Usual => "%H:%M:%S",
        StartStyle::Short if !is_same(b"%Y") => "%Y",
        StartStyle::Short if !is_same(b"%j") => "%b%d",
        StartStyle::Short | StartStyle::Bsd => "%H:%M",
    };
    time::format(format.as_bytes(), seconds, context)
}
