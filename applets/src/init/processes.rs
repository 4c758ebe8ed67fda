//! The processes under this one, as `/proc` shows them.

use super::Child;
use super::pipes::{Identity, Pipe};
use sys::process::{self, Pid};
use sys::signal::{self, SIGCONT, SIGTSTP, Set};
use sys::user::Owner;
use sys::{Errno, file};
use text::{bytes, number};

/// The names under which a process is taken to run a script, and not to be a server itself.
const SHELLS: [&str; 9] = ["sh", "bash", "limpet", "dash", "ash", "rbash", "ksh", "mksh", "zsh"];

/// As the target of `kill(2)`, every process but process 1. Without `/proc`, it stands for all that are not known.
const OTHERS: Pid = -1;

/// A logger opens its FIFO early, and a server may have thousands of files open.
const FIRST_FILES: usize = 16;

/// The descendants of this process, each after its parent.
pub struct Tree {
    pub processes: Vec<Process>,
    pub outer_input: Option<Identity>,
}

#[derive(Clone, Default)]
pub struct Process {
    pub pid: Pid,
    /// `None` for a child of this process.
    pub parent: Option<Pid>,
    pub is_running: bool,
    pub caught: Set,
    pub ignored: Set,
    is_stopped: bool,
    owner: Owner,
    /// Its number in `/proc`, and its parent's. They are not the ids if `/proc` is that of an outer namespace.
    entry: Option<(Pid, Pid)>,
}

impl Tree {
    /// Without `/proc`, there are only those of the `known` children that are no loggers.
    pub fn survey(known: &[Child], outer_input: Option<Identity>) -> Self {
        let processes = descendants().unwrap_or_else(|| {
            let pids = known.iter().filter(|child| !child.is_piped).map(|child| child.pid);
            let others = (process::id() == 1).then_some(OTHERS);
            pids.chain(others).map(|pid| Process { pid, is_stopped: true, ..Process::default() }).collect()
        });
        Self { processes, outer_input }
    }

    pub fn get(&self, pid: Pid) -> Option<&Process> {
        self.processes.iter().find(|process| process.pid == pid)
    }

    fn children(&self, parent: Option<Pid>) -> impl Iterator<Item = &Process> {
        self.processes.iter().filter(move |process| process.parent == parent)
    }

    /// The pipe that a process reads: its standard input, or a FIFO among the first files that it has open.
    pub fn input_of(&self, process: &Process) -> Option<Pipe> {
        let Some((entry, _)) = process.entry else {
            return (process.pid == OTHERS).then_some(Pipe { has_writer: true, unread: 0 });
        };
        let link = |descriptor: &[u8]| bytes!("/proc/", entry, "/fd/", descriptor);
        let behind = |link: &Vec<u8>| Pipe::behind(link, process.owner, self.outer_input);
        behind(&link(b"0")).or_else(|| {
            let mut links = Vec::new();
            file::list_directory(&link(b""), &mut |descriptor, _| links.push(link(descriptor))).ok()?;
            // A pipe without a name may be one that a server keeps for itself.
            links
                .iter()
                .filter(|link| file::read_link(link).is_ok_and(|target| target.starts_with(b"/")))
                .take(FIRST_FILES)
                .find_map(behind)
        })
    }

    /// Sends a signal that is no stop to every child's servers, and gives those that got it.
    pub fn pass_on(&self, signal: i32) -> Vec<Pid> {
        let mut recipients = Vec::new();
        self.children(None).for_each(|child| self.pass_to(child, signal, &mut recipients));
        recipients
    }

    /// A script that the signal would only end is passed over for a program under it that handles it. So is a logger.
    pub fn pass_to(&self, process: &Process, signal: i32, recipients: &mut Vec<Pid>) {
        let is_caught = process.caught.has(signal);
        if !is_caught && self.is_caught_under(process, signal) {
            self.children(Some(process.pid)).for_each(|child| self.pass_to(child, signal, recipients));
        } else if is_caught || !self.input_of(process).is_some_and(|pipe| pipe.has_writer) {
            process.send(signal);
            recipients.push(process.pid);
        }
    }

    /// Whether the process is a script, and leads through scripts alone to one that handles the signal.
    fn is_caught_under(&self, process: &Process, signal: i32) -> bool {
        let handles = |child: &Process| child.caught.has(signal) || self.is_caught_under(child, signal);
        !sys::stack::is_exhausted() && process.is_script() && self.children(Some(process.pid)).any(handles)
    }
}

impl Process {
    pub fn is_script(&self) -> bool {
        let Some((entry, _)) = self.entry else { return false };
        let words = file::read_start(&bytes!("/proc/", entry, "/cmdline"), 512).unwrap_or_default();
        let mut names = words.split(|&byte| byte == 0).map(file::base_name);
        let name = names.find(|name| !matches!(*name, b"busybox" | b"toybox")).unwrap_or_default();
        SHELLS.iter().any(|shell| shell.as_bytes() == name.strip_prefix(b"-").unwrap_or(name))
    }

    /// Sends a signal, and wakes the process to get it.
    pub fn send(&self, signal: i32) {
        if super::STOPS.has(signal) && self.is_script() {
            signal::relay(self.pid, signal);
        } else if process::kill(self.pid, signal) == Err(Errno::SRCH) {
            return;
        }
        if self.is_stopped && signal != SIGTSTP && signal != SIGCONT {
            let _ = process::kill(self.pid, SIGCONT);
        }
    }

    /// Reads `/proc/ENTRY/status`. `depth` is how many namespaces lie between that of `/proc` and this process's.
    fn read(entry: Pid, depth: usize) -> Option<Self> {
        let status = file::read(&bytes!("/proc/", entry, "/status")).ok()?;
        let integer = |name, index| fields(&status, name).nth(index).and_then(number::parse);
        let set = |name| u64::from_str_radix(str::from_utf8(fields(&status, name).next()?).ok()?, 16).ok().map(Set);
        let state = *fields(&status, "State:").next()?.first()?;
        Some(Self {
            pid: integer("NSpid:", depth).map_or(entry, |pid| pid as Pid),
            parent: None,
            is_running: matches!(state, b'R' | b'D'),
            caught: set("SigCgt:")?,
            ignored: set("SigIgn:")?,
            is_stopped: state == b'T',
            owner: Owner { user: integer("Uid:", 0)? as u32, group: integer("Gid:", 0)? as u32 },
            entry: Some((entry, integer("PPid:", 0)? as Pid)),
        })
    }
}

/// What follows a name on its line.
fn fields<'a>(status: &'a [u8], name: &str) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    let line = status.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(name.as_bytes()));
    line.unwrap_or_default().split(|&byte| byte == b'\t').skip(1)
}

fn descendants() -> Option<Vec<Process>> {
    let own_entry = number::parse(&file::read_link(b"/proc/self").ok()?)? as Pid;
    let depth = fields(&file::read(b"/proc/self/status").ok()?, "NSpid:").count().saturating_sub(1);
    let mut others = Vec::new();
    let mut add =
        |name: &[u8], _| others.extend(number::parse(name).and_then(|entry| Process::read(entry as Pid, depth)));
    file::list_directory(b"/proc", &mut add).ok()?;
    let (mut found, mut parent) = (Vec::new(), Some((own_entry, None)));
    for next in 0.. {
        let Some((entry, pid)) = parent else { break };
        let is_child = |process: &mut Process| process.entry.is_some_and(|(_, parent)| parent == entry);
        found.extend(others.extract_if(.., is_child).map(|child| Process { parent: pid, ..child }));
        parent = found.get(next).and_then(|process| Some((process.entry?.0, Some(process.pid))));
    }
    Some(found)
}
