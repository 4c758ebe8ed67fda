//! Passing a profile through `exec` to the limpet that takes this one's place.
//!
//! The figures so far go in a file in memory, which the environment names along with the place of the report. The new
//! shell takes all of that away again before it runs anything. Programs such as `gosu` may stand in between, so it is
//! only a guess that a shell will come, and a process stays behind to report if none does. Whoever reads the file first
//! moves its offset to the end, and so there is one report.

use super::{Profile, Reporter};
use crate::exec::{Replacement, Shell, is_binary, search};
use crate::feature::Feature;
use crate::name::Name;
use crate::state::Known;
use applets::Utility;
use sys::fd::{self, Fd, OFlags};
use sys::process::{self, Fork, Patience};
use sys::program::Strings;
use sys::{Status, executable, file};
use text::{Text, bytes, number};

const VARIABLE: &str = "LIMPET_PROFILE";

/// Scripts use the low numbers.
const LOWEST_DESCRIPTOR: Fd = 64;

/// The utilities that take the command in their arguments.
const WRAPPERS: &str = "chroot dumb-init env flock gosu nice nohup setpriv setsid su-exec timeout tini";

/// How many scripts are followed, each the interpreter of the one before.
const MOST_INTERPRETERS: usize = 3;

/// The descriptors that pass through `exec`.
pub(in crate::exec) struct Handover {
    records: Fd,
    /// Standard error as it was at the start, or the file of `--profile=FILE`, which another user might not open.
    report: Fd,
    /// The process that stays behind waits until nobody has this end of its pipe.
    pipe: Fd,
    wants_stacks: bool,
    reporter: Reporter,
}

impl Handover {
    /// The entry for the environment. The inode tells the file from any other that may get its number.
    pub fn environment(&self) -> Strings {
        let numbers = bytes!(self.records, " ", self.report, " ", self.pipe, " ", i64::from(self.wants_stacks));
        let mut entry = Strings::default();
        entry.push(&[&bytes!(VARIABLE, "=", numbers, " ", inode(self.records).unwrap_or(0))]);
        entry
    }

    fn parse(text: &[u8], reporter: Reporter) -> Option<Self> {
        let mut numbers = text.split(|&byte| byte == b' ').map(number::parse);
        let mut descriptor = || Fd::try_from(numbers.next()??).ok().filter(|&number| number >= 0);
        let (records, report, pipe, wants_stacks) = (descriptor()?, descriptor()?, descriptor()?, descriptor()? == 1);
        (inode(records)? == numbers.next()??).then_some(Self { records, report, pipe, wants_stacks, reporter })
    }

    /// Gives the profile, unless another process has taken it.
    fn claim(&self) -> Option<Profile> {
        let (mut records, mut profile) = (Vec::new(), Profile::default());
        let _ = fd::read_to_end(self.records, &mut records);
        fd::close(self.records);
        profile.merge(&records);
        (!records.is_empty()).then_some(profile)
    }

    /// Where the report goes, once its descriptor is standard error.
    fn destination(&self) -> Option<Text> {
        self.wants_stacks.then(|| "/dev/fd/2".into())
    }

    /// Starts the process that reports if no shell does. It is a grandchild, so that the program does not wait for it.
    fn leave_reporter(&self, reader: Fd) -> sys::Result<()> {
        if let Fork::Parent(child) = process::fork()? {
            return process::next_change_in(child, Patience::Block, false).map(drop);
        }
        if let Ok(Fork::Child) = process::fork() {
            [self.pipe, fd::STDIN, fd::STDOUT].into_iter().for_each(fd::close);
            let _ = fd::copy_to(self.report, fd::STDERR);
            while fd::read(reader, &mut [0]) == Err(sys::Errno::INTR) {}
            self.claim().iter().for_each(|profile| (self.reporter)(profile, self.destination().as_deref()));
        }
        process::exit(Status::SUCCESS)
    }
}

fn inode(descriptor: Fd) -> Option<i64> {
    file::descriptor_metadata(descriptor).ok().map(|file| file.identity.1 as i64)
}

impl Shell {
    /// Goes on with the profile of the shell whose place this one has taken, if there is one.
    pub(crate) fn inherit_profile(&mut self, reporter: Reporter) {
        let Some(text) = self.text_of(VARIABLE) else { return };
        self.remove_variable(&Name::new(VARIABLE));
        Handover::parse(&text, reporter).into_iter().for_each(|handover| self.resume_profile(&handover));
        if self.is_interactive() {
            self.finish_profile();
        }
    }

    pub(in crate::exec) fn resume_profile(&mut self, handover: &Handover) {
        let profile = handover.claim();
        fd::close(handover.pipe);
        if let Some(profile) = profile
            && self.begin_profile(handover.reporter, handover.destination(), handover.report).is_ok()
            && let Some(profiler) = &mut self.profiler
        {
            profiler.profile = profile;
        }
        fd::close(handover.report);
    }

    /// Ends the profile of a process that is about to be replaced, or prepares for the next shell to go on with it.
    pub(in crate::exec) fn hand_over_profile(&mut self, replacement: &Replacement<'_>) -> Option<Handover> {
        let is_followed = Feature::Inspect.is_built()
            && self.profiler.is_some()
            && !self.is_subshell
            && self.builtin_name == Some("exec")
            && !matches!(replacement.passes, crate::exec::Passed::Nothing)
            && self.leads_to_shell(replacement.path, replacement.args.get(1..).unwrap_or_default(), 0);
        if !is_followed {
            self.finish_profile();
            return None;
        }
        let (profile, (reporter, destination)) = self.collect_profile()?;
        let handover = self.prepare_handover(&profile, reporter, destination.as_deref());
        if handover.is_err() {
            self.report_profile(&profile, reporter, destination.as_deref());
        }
        [self.descriptors.profile.take(), self.descriptors.report.take()].into_iter().flatten().for_each(fd::close);
        handover.ok()
    }

    fn prepare_handover(&self, profile: &Profile, reporter: Reporter, path: Option<&[u8]>) -> sys::Result<Handover> {
        let raised = |low: Fd| {
            let copy = fd::private_copy(low, LOWEST_DESCRIPTOR);
            fd::close(low);
            copy
        };
        let report = match path.filter(|path| fd::named_by(path) != Some(fd::STDERR)) {
            Some(path) => raised(fd::open(path, OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC)?)?,
            None => fd::private_copy(self.descriptors.report.ok_or(sys::Errno::BADF)?, LOWEST_DESCRIPTOR)?,
        };
        let records = raised(fd::memory_file()?)?;
        fd::write_all(records, &profile.encode())?;
        fd::rewind(records)?;
        let pipe = fd::pipe()?;
        let (reader, pipe) = (raised(pipe.reader)?, raised(pipe.writer)?);
        let handover = Handover { records, report, pipe, wants_stacks: path.is_some(), reporter };
        // If this fails, the caller reports, and the other process must find nothing left to.
        handover.leave_reporter(reader).inspect_err(|_| drop(handover.claim()))?;
        fd::close(reader);
        [records, report, pipe].into_iter().try_for_each(|passed| fd::set_inherited(passed, true))?;
        Ok(handover)
    }

    /// Whether the program, or one that it is told to start, is this executable as a shell or a script for that.
    fn leads_to_shell(&self, program: &[u8], args: &[Text], depth: usize) -> bool {
        let folders = self.known_text(Known::Path).unwrap_or_default();
        for word in [program].into_iter().chain(args.iter().map(|arg| &**arg)) {
            let path = if word.contains(&b'/') { Some(word.into()) } else { search::program_in(self, &folders, word) };
            let is_file = |path: &Text| file::metadata(path).is_ok_and(|file| file.kind == file::FileType::RegularFile);
            let Some(path) = path.filter(|path| is_file(path) && search::is_executable(path)) else { continue };
            let name = file::base_name(word);
            if Utility::named(name).is_some() || applets::ALL.iter().any(|applet| applet.name.as_bytes() == name) {
                // To `cat` or `grep`, the name of a script is only data.
                if WRAPPERS.as_bytes().split(|&byte| byte == b' ').any(|wrapper| wrapper == name) {
                    continue;
                }
                return false;
            }
            let header = file::read_start(&path, fd::SMALLEST_PIPE).unwrap_or_default();
            let is_shell = match header.strip_prefix(b"#!").and_then(|rest| rest.split(|&byte| byte == b'\n').next()) {
                Some(line) => {
                    let words: Vec<Text> = line.split(u8::is_ascii_whitespace).map(Text::new).collect();
                    depth < MOST_INTERPRETERS && self.leads_to_shell(b"", &words, depth + 1)
                }
                // The shell itself runs a script that has no `#!` line.
                None => executable::is_running(&path) || word == program && !header.is_empty() && !is_binary(&header),
            };
            if is_shell {
                return true;
            }
        }
        false
    }
}
