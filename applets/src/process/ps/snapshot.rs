//! What `/proc` tells of the processes and of the machine. A process that ends while it is read is left out.

use crate::context::{Caught, Context, Explain, Result, failure};
use rustix::fs::OFlags;
use text::scan::is_space;
use text::{bytes, number};

/// A number in `/proc/PID/stat`, by its place in proc(5).
#[derive(Clone, Copy)]
pub enum Field {
    Id = 1,
    Parent = 4,
    Group = 5,
    Session = 6,
    Terminal = 7,
    ForegroundGroup = 8,
    Flags = 9,
    MinorFaults = 10,
    MajorFaults = 12,
    UserTicks = 14,
    SystemTicks = 15,
    Priority = 18,
    Nice = 19,
    Threads = 20,
    StartTicks = 22,
    VirtualBytes = 23,
    Processor = 39,
}

/// Who a process runs as.
#[derive(Clone, Copy)]
pub enum Owner {
    RealUser,
    User,
    RealGroup,
    Group,
}

pub struct Process {
    fields: Vec<i64>,
    owners: [u32; 4],
    pub name: Vec<u8>,
    pub state: u8,
    /// With a NUL after each. It is empty for a thread of the kernel, and for a zombie.
    pub arguments: Vec<u8>,
    pub resident_kilobytes: i64,
    pub has_locked_pages: bool,
}

pub struct Machine {
    pub ticks_per_second: i64,
    pub ticks_since_boot: i64,
    /// In seconds since the epoch.
    pub boot_time: i64,
    pub memory_kilobytes: i64,
    /// The width of the highest id of a process.
    pub id_width: usize,
}

impl Process {
    pub fn field(&self, field: Field) -> i64 {
        self.fields.get(field as usize).copied().unwrap_or(0)
    }

    pub fn owner(&self, owner: Owner) -> u32 {
        self.owners[owner as usize]
    }

    pub fn leads_session(&self) -> bool {
        self.field(Field::Id) == self.field(Field::Session)
    }

    /// The name of its terminal below `/dev`, or `?`.
    pub fn terminal(&self) -> Vec<u8> {
        let device = self.field(Field::Terminal);
        match (device >> 8 & 0xfff, device & 0xff | device >> 12 & 0xfff00) {
            (major @ 136..=143, minor) => bytes!("pts/", (major - 136) * 256 + minor),
            (4, minor @ ..64) => bytes!("tty", minor),
            (4, minor) => bytes!("ttyS", minor - 64),
            (5, 1) => bytes!("console"),
            (204, minor @ 64..=77) => bytes!("ttyAMA", minor - 64),
            (229, minor) => bytes!("hvc", minor),
            _ => bytes!("?"),
        }
    }

    fn read(context: &mut Context, id: i64, with_environment: bool) -> Result<Option<Self>> {
        let (stat, status) = (read(context, id, "stat")?, read(context, id, "status")?);
        // The name may hold anything, parentheses too.
        let (Some(open), Some(close)) = (memchr::memchr(b'(', &stat), memchr::memrchr(b')', &stat)) else {
            return Ok(None);
        };
        let ([real_user, user, ..], [real_group, group, ..]) =
            (&*labelled(&status, "Uid:"), &*labelled(&status, "Gid:"))
        else {
            return Ok(None);
        };
        let mut arguments = read(context, id, "cmdline")?;
        if with_environment && !arguments.is_empty() {
            arguments.extend(read(context, id, "environ")?);
        }
        Ok(Some(Self {
            fields: [&[0, id, 0], &*numbers(&stat[close + 1..])].concat(),
            owners: [real_user, user, real_group, group].map(|&id| id as u32),
            name: stat.get(open + 1..close).unwrap_or_default().to_vec(),
            state: stat.get(close + 2).copied().unwrap_or(b'?'),
            arguments,
            resident_kilobytes: first(&labelled(&status, "VmRSS:")),
            has_locked_pages: first(&labelled(&status, "VmLck:")) > 0,
        }))
    }
}

impl Machine {
    pub fn read(context: &mut Context) -> Result<Self> {
        let mut read = |path: &[u8]| context.read_file(path).caught();
        let stat = read(b"/proc/stat")?.unwrap_or_default();
        let memory = read(b"/proc/meminfo")?.unwrap_or_default();
        let id_limit = read(b"/proc/sys/kernel/pid_max")?.map_or(0, |limit| first(&numbers(&limit)));
        let ticks_per_second = (sys::start::clock_ticks_per_second() as i64).max(1);
        let uptime = rustix::time::clock_gettime(rustix::time::ClockId::Boottime);
        let nanoseconds: i64 = uptime.tv_nsec as _;
        Ok(Self {
            ticks_per_second,
            ticks_since_boot: uptime.tv_sec * ticks_per_second + nanoseconds * ticks_per_second / 1_000_000_000,
            boot_time: first(&labelled(&stat, "btime ")),
            memory_kilobytes: first(&labelled(&memory, "MemTotal:")),
            id_width: bytes!(id_limit - 1).len().max(5),
        })
    }
}

/// Every process, in order of id.
pub fn processes(context: &mut Context, with_environment: bool) -> Result<Vec<Process>> {
    let directory = context.open(b"/proc", OFlags::RDONLY | OFlags::DIRECTORY).about(b"/proc")?;
    let mut ids = Vec::new();
    context.read_directory(&directory, &mut |name, _| ids.extend(number::parse(name))).about(b"/proc")?;
    if ids.is_empty() {
        return Err(failure!("/proc is not mounted"));
    }
    let mut processes = Vec::new();
    for id in ids {
        processes.extend(Process::read(context, id, with_environment)?);
    }
    Ok(processes)
}

/// A file of a process, which is empty if it cannot be read.
pub fn read(context: &mut Context, id: i64, file: &str) -> Result<Vec<u8>> {
    Ok(context.read_file(&bytes!("/proc/", id, "/", file)).caught()?.unwrap_or_default())
}

/// The value of each word, or 0 for one that is no number.
fn numbers(text: &[u8]) -> Vec<i64> {
    let words = text.split(|&byte| is_space(byte)).filter(|word| !word.is_empty());
    words.map(|word| number::parse(word).unwrap_or(0)).collect()
}

/// The numbers on the line that starts with a label.
fn labelled(text: &[u8], label: &str) -> Vec<i64> {
    numbers(text.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(label.as_bytes())).unwrap_or_default())
}

fn first(numbers: &[i64]) -> i64 {
    numbers.first().copied().unwrap_or(0)
}
