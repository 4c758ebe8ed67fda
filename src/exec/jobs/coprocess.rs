//! Coprocesses: jobs with a pipe to them and a pipe from them.

use super::{Jobs, Placement};
use crate::exec::child::pipeline::HIGH_DESCRIPTORS;
use crate::exec::{Position, Shell};
use crate::expand::{self, ArrayValue, Mode};
use crate::name::Name;
use crate::state::{Flow, Value};
use crate::syntax::{self, Command, print};
use sys::Status;
use sys::fd::{self, Fd, Pipe};
use sys::process::Pid;
use text::{Text, bytes, scan};

/// What the array shows for an end that the script has closed or moved.
const CLOSED: Fd = -1;

pub(super) struct Coprocess {
    pid: Pid,
    name: Name,
    ends: [Fd; 2],
}

impl Shell {
    #[cold]
    pub(in crate::exec) fn run_coprocess(&mut self, command: &Command, coprocess: &syntax::Coprocess) -> Flow {
        self.need_process()?;
        self.line = command.line;
        let name = expand::text(self, &coprocess.name)?;
        if !scan::is_name(&name) {
            self.error(&bytes!("`", name, "': not a valid identifier"));
            return Ok(Status::FAILURE);
        }
        let high = |end| fd::move_high(end, HIGH_DESCRIPTORS);
        let lifted = |pipe: Pipe| Pipe { reader: high(pipe.reader), writer: high(pipe.writer) };
        let (from, to) = (lifted(self.pipe()?), lifted(self.pipe()?));
        let mut job = self.new_job(Placement::Background);
        let started = self.fork(&mut job, &mut |shell| {
            [from.reader, to.writer].into_iter().for_each(fd::close);
            shell.attach(to.reader, fd::STDIN)?;
            shell.attach(from.writer, fd::STDOUT)?;
            shell.run_forked(&coprocess.body, Position::Alone)
        });
        [to.reader, from.writer].into_iter().for_each(fd::close);
        let (pid, name, ends) = (started?, Name::new(name), [from.reader, to.writer]);
        self.leave_in_background(job, &|_| print::command(command));
        self.jobs.coprocesses.push(Coprocess { pid, name: name.clone(), ends });
        let array = self.resolve(&name).map_or_else(|| name.clone(), |target| target.name);
        // A refusal has been reported, and the coprocess runs all the same.
        if self.show_ends(&name, ends).is_ok() {
            let _ = expand::assign(self, &Name::new(bytes!(array, "_PID")), Value::Integer(pid.into()), Mode::Replace);
        }
        Ok(Status::SUCCESS)
    }

    fn show_ends(&mut self, name: &Name, ends: [Fd; 2]) -> Flow<()> {
        let ends = ArrayValue::from(Vec::from(ends.map(|end| Text::from(i64::from(end)))));
        expand::assign_array(self, name, ends, Mode::Replace)
    }

    /// If a descriptor that the script closes or moves is the end of a coprocess, shows -1 for it in the array.
    pub(in crate::exec) fn follow_closing(&mut self, descriptor: Fd) -> Flow<()> {
        let Some(coprocess) = self.jobs.coprocesses.iter_mut().find(|one| one.ends.contains(&descriptor)) else {
            return Ok(());
        };
        coprocess.ends = coprocess.ends.map(|end| if end == descriptor { CLOSED } else { end });
        let (name, ends) = (coprocess.name.clone(), coprocess.ends);
        self.show_ends(&name, ends)
    }

    /// Closes the pipes of coprocesses that have ended, and unsets their variables.
    pub(super) fn dispose_of_coprocesses(&mut self) {
        while let Some(position) = self.jobs.coprocesses.iter().position(|coprocess| !self.jobs.is_alive(coprocess)) {
            let coprocess = self.jobs.coprocesses.remove(position);
            self.read_ahead.release();
            coprocess.close();
            self.remove_variable(&coprocess.name);
            self.remove_variable(&Name::new(bytes!(coprocess.name, "_PID")));
        }
    }
}

impl Jobs {
    /// Only a substitution can reach its parent's coprocesses, so that no other subshell keeps their pipes open.
    pub(in crate::exec) fn close_coprocesses(&mut self) {
        std::mem::take(&mut self.coprocesses).iter().for_each(Coprocess::close);
    }

    fn is_alive(&self, coprocess: &Coprocess) -> bool {
        self.with_process(coprocess.pid).is_some_and(|job| !job.has_ended())
    }
}

impl Coprocess {
    /// The script may have put something of its own at the number of an end.
    fn close(&self) {
        self.ends.into_iter().filter(|&end| !fd::is_inherited(end)).for_each(fd::close);
    }
}
