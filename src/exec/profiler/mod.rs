//! Gathering the figures of `--profile`.
//!
//! Reading the clock for each command would cost more than most commands do. So a timer asks for a sample each
//! millisecond, and the command that ends next is charged with the time since the last one. Each subshell adds its
//! records to one file in memory as it ends. `handover` takes the profile through an `exec`.

mod handover;

pub(super) use handover::Handover;

use super::Shell;
use crate::feature::Feature;
use crate::name::Name;
use crate::state::{Associative, CallKind, State};
use crate::syntax::{Command, CommandKind};
use std::time::Duration;
use sys::fd::{self, Fd, OFlags};
use sys::{signal, time};
use text::{Text, append, bytes, number};

/// Ignored by default, so one that is on its way when a program starts does no harm.
pub(super) const TICK: i32 = signal::SIGURG;
const INTERVAL: Duration = Duration::from_millis(1);
const RECORDS_DESCRIPTOR_CEILING: Fd = 250;

/// What separates the records, the frames of a stack, and the parts of a frame.
const RECORD_END: u8 = 0;
const FRAME_END: u8 = 1;
const PART_END: u8 = 2;

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub microseconds: i64,
    pub calls: i64,
    pub processes: i64,
}

/// A line in a function. A count of a function's calls has no line, and a count of a line's no function.
#[derive(Clone, Copy, PartialEq)]
pub struct Frame<'a> {
    pub function: &'a [u8],
    /// `file:line`
    pub line: &'a [u8],
}

/// The cost of each stack.
#[derive(Default)]
pub struct Profile(Associative<Cost>);

/// Is given the profile of the whole run, and where it is to go.
pub type Reporter = fn(&Profile, Option<&[u8]>);

pub(super) struct Profiler {
    profile: Profile,
    timer: Option<time::Timer>,
    last_sample: Duration,
    /// For each file, how many commands have run on each line. The one that is running comes last.
    files: Vec<(Text, Vec<u64>)>,
    /// By the number of the name.
    functions: Vec<Option<(Name, i64)>>,
    /// In a subshell that its parent waits for, the parent's stack and the time of the fork.
    awaited_at: Option<(Vec<u8>, Duration)>,
    /// While the rest of a subshell runs in another process, the stack at which it went there.
    pinned: Option<Vec<u8>>,
    report: (Reporter, Option<Text>),
}

impl Cost {
    pub fn add(&mut self, more: Self) {
        self.microseconds += more.microseconds;
        self.calls += more.calls;
        self.processes += more.processes;
    }
}

impl Profile {
    /// Each stack, outermost frame first.
    pub fn stacks(&self) -> impl Iterator<Item = (Vec<Frame<'_>>, Cost)> {
        // Subshells that ran side by side have together taken off more than their parent waited.
        self.0.iter().map(|(stack, cost)| (frames(stack), Cost { microseconds: cost.microseconds.max(0), ..*cost }))
    }

    fn encode(&self) -> Vec<u8> {
        let mut records = Vec::new();
        for (stack, cost) in self.0.iter() {
            append!(&mut records, cost.microseconds, " ", cost.calls, " ", cost.processes, " ", stack, RECORD_END);
        }
        records
    }

    fn merge(&mut self, records: &[u8]) {
        for record in records.split(|&byte| byte == RECORD_END) {
            let mut fields = record.splitn(4, |&byte| byte == b' ');
            let mut next = || fields.next().and_then(number::parse).unwrap_or(0);
            let cost = Cost { microseconds: next(), calls: next(), processes: next() };
            fields.next().into_iter().for_each(|stack| self.0.entry(stack).add(cost));
        }
    }
}

fn frames(stack: &[u8]) -> Vec<Frame<'_>> {
    let parts = stack.split(|&byte| byte == FRAME_END).map(|frame| frame.splitn(2, |&byte| byte == PART_END));
    parts
        .map(|mut parts| Frame { function: parts.next().unwrap_or_default(), line: parts.next().unwrap_or_default() })
        .collect()
}

/// The calls in progress. A frame that recursion repeats stands once.
fn stack_of(state: &State) -> Vec<u8> {
    let lines = state.calls.iter().skip(1).map(|call| call.line).chain([state.line]);
    let mut frames: Vec<Text> = Vec::new();
    for (call, line) in state.calls.iter().zip(lines) {
        let frame = bytes!(call.name(), PART_END, call.file, ":", line).into();
        frames.retain(|outer| *outer != frame);
        frames.push(frame);
    }
    if frames.is_empty() {
        bytes!("main", PART_END, state.script_name, ":", state.line)
    } else {
        Text::join(&frames, &[FRAME_END]).to_vec()
    }
}

impl Profiler {
    fn start(state: &State, reporter: Reporter, destination: Option<Text>) -> Box<Self> {
        let mut profiler = Box::new(Self {
            profile: Profile::default(),
            timer: None,
            last_sample: Duration::ZERO,
            files: Vec::new(),
            functions: Vec::new(),
            awaited_at: None,
            pinned: None,
            report: (reporter, destination),
        });
        profiler.enter_subshell(state, false);
        profiler.count_call(&Name::new("main"));
        profiler
    }

    #[inline(always)]
    pub fn count_command(&mut self, command: &Command) {
        let is_leaf = matches!(
            command.kind,
            CommandKind::Simple(_) | CommandKind::Arithmetic(_) | CommandKind::Conditional(_) | CommandKind::Case(_)
        );
        match self.files.last_mut().and_then(|file| file.1.get_mut(command.line as usize)) {
            Some(count) => *count += u64::from(is_leaf),
            None => self.count_new_line(command.line as usize, is_leaf),
        }
    }

    #[cold]
    fn count_new_line(&mut self, line: usize, is_leaf: bool) {
        if let Some((_, counts)) = self.files.last_mut() {
            counts.resize(line, 0);
            counts.push(is_leaf.into());
        }
    }

    /// Counts the innermost call, of a function or a sourced file, and goes on counting lines in its file.
    pub fn enter_call(&mut self, state: &State) {
        self.follow_file(state);
        match state.calls.last().map(|call| &call.kind) {
            Some(CallKind::Function(name)) => self.count_call(name),
            _ => self.count_call(&Name::new("source")),
        }
    }

    fn count_call(&mut self, name: &Name) {
        if self.functions.len() <= name.number() {
            self.functions.resize(name.number() + 1, None);
        }
        self.functions[name.number()].get_or_insert_with(|| (name.clone(), 0)).1 += 1;
    }

    /// Makes the file of the innermost call the one whose lines are counted.
    pub fn follow_file(&mut self, state: &State) {
        let name = state.calls.last().map_or(&state.script_name, |call| &call.file);
        match self.files.iter().rposition(|file| file.0 == *name) {
            Some(position) if position + 1 == self.files.len() => {}
            Some(position) => {
                let last = self.files.len() - 1;
                self.files.swap(position, last);
            }
            None => self.files.push((name.clone(), Vec::new())),
        }
    }

    /// Charges the line that is running with the time since the last sample, and with some new processes.
    #[cold]
    pub fn sample(&mut self, state: &State, processes: i64) {
        let now = time::monotonic();
        let microseconds = now.saturating_sub(std::mem::replace(&mut self.last_sample, now)).as_micros() as i64;
        let stack = self.pinned.clone().unwrap_or_else(|| stack_of(state));
        self.profile.0.entry(&stack).add(Cost { microseconds, calls: 0, processes });
        self.timer.iter().for_each(|timer| timer.set(INTERVAL));
    }

    /// Charges the line that is running now with all the time until `unpin`.
    pub fn pin(&mut self, state: &State) {
        self.pinned = Some(stack_of(state));
    }

    pub fn unpin(&mut self) {
        self.pinned = None;
    }

    /// A subshell starts from nothing, and has to make its own timer.
    pub fn enter_subshell(&mut self, state: &State, is_awaited: bool) {
        (self.profile, self.functions) = Default::default();
        self.files.clear();
        self.follow_file(state);
        self.timer = time::Timer::new(TICK);
        self.last_sample = time::monotonic();
        self.awaited_at = is_awaited.then(|| (stack_of(state), self.last_sample));
        self.timer.iter().for_each(|timer| timer.set(INTERVAL));
    }

    fn finish(&mut self, state: &State) {
        self.sample(state, 0);
        let mut add_calls = |frame: Vec<u8>, calls: i64| self.profile.0.entry(&frame).calls += calls;
        for (file, counts) in &self.files {
            for (line, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                add_calls(bytes!(PART_END, file, ":", line), count as i64);
            }
        }
        self.functions.iter().flatten().for_each(|(name, calls)| add_calls(name.to_vec(), *calls));
        // The parent will charge its own line with the whole wait.
        if let Some((stack, start)) = &self.awaited_at {
            self.profile.0.entry(stack).microseconds -= self.last_sample.saturating_sub(*start).as_micros() as i64;
        }
    }
}

impl Shell {
    pub fn start_profiler(&mut self, reporter: Reporter, destination: Option<Text>) -> sys::Result<()> {
        // A file that cannot be written should not cost the user a whole run.
        if let Some(path) = &destination {
            fd::close(fd::open(path, OFlags::WRONLY | OFlags::CREATE)?);
        }
        // One that came through `exec` ends here.
        self.finish_profile();
        self.begin_profile(reporter, destination, fd::STDERR)
    }

    fn begin_profile(&mut self, reporter: Reporter, destination: Option<Text>, errors: Fd) -> sys::Result<()> {
        let errors = fd::private_copy(errors, fd::FIRST_PRIVATE).ok();
        self.descriptors.report = errors.map(|errors| fd::move_high(errors, RECORDS_DESCRIPTOR_CEILING));
        let records = fd::memory_file()?;
        fd::set_appending(records)?;
        self.descriptors.profile = Some(fd::move_high(records, RECORDS_DESCRIPTOR_CEILING));
        self.want(signal::Set::of(&[TICK]));
        self.profiler = Some(Profiler::start(&self.state, reporter, destination));
        Ok(())
    }

    /// Does something with the profiler, if there is one.
    #[inline(always)]
    pub(super) fn profile(&mut self, action: impl FnOnce(&mut Profiler, &State)) {
        if Feature::Inspect.is_built()
            && let Some(profiler) = &mut self.profiler
        {
            action(profiler, &self.state);
        }
    }

    /// Stops profiling this process. A subshell adds its records to the shared file; the shell that was started
    /// reports.
    pub(super) fn finish_profile(&mut self) {
        if let Some((profile, (reporter, destination))) = self.collect_profile() {
            self.report_profile(&profile, reporter, destination.as_deref());
        }
    }

    /// Stops profiling this process. Unless it is a subshell, it gives the whole profile and how to report it.
    fn collect_profile(&mut self) -> Option<(Profile, (Reporter, Option<Text>))> {
        let (mut profiler, records) =
            self.profiler.take().filter(|_| Feature::Inspect.is_built()).zip(self.descriptors.profile)?;
        profiler.finish(self);
        let mut others = Vec::new();
        let result = match self.is_subshell {
            true => fd::write_all(records, &profiler.profile.encode()),
            false => fd::rewind(records).and_then(|()| fd::read_to_end(records, &mut others)),
        };
        if let Err(errno) = result {
            self.warn(&bytes!("the profile lacks a subshell: ", errno));
        }
        profiler.profile.merge(&others);
        (!self.is_subshell).then_some((profiler.profile, profiler.report))
    }

    fn report_profile(&mut self, profile: &Profile, reporter: Reporter, destination: Option<&[u8]>) {
        let mark = self.descriptors.mark();
        if let Some(errors) = self.descriptors.report.filter(|_| self.descriptors.save(fd::STDERR).is_ok()) {
            let _ = fd::copy_to(errors, fd::STDERR);
        }
        reporter(profile, destination);
        self.restore_descriptors(mark);
    }
}
