//! The shell as process 1. [`applets::init`] decides what a signal leads to; this gives it the jobs and the EXIT trap.

use crate::exec::Shell;
use crate::exec::jobs::{Jobs, Placement};
use crate::exec::traps::Trap;
use crate::state::{Flow, Unwind};
use applets::init::{self, Child, Init, Reach, Stage, Supervisor};
use sys::signal::{self, Origin};
use sys::{Status, process};

impl Shell {
    pub(in crate::exec) fn is_init(&self) -> bool {
        self.shell_pid == 1 && self.fork_depth == 0
    }

    pub(super) fn become_init(&mut self) {
        self.init.get_or_insert_default();
        // At a prompt, the other signals have their uses or none.
        self.want(if self.is_interactive() { init::STOPS } else { init::PASSED_ON });
    }

    pub(super) fn note_trapped(&mut self, signal: i32, origin: Origin) {
        if let Some(init) = self.init.as_mut().filter(|_| origin.is_outside() || origin == Origin::Kernel) {
            init.expect(signal);
        }
    }

    /// Acts on a signal that has no trap. One from inside hardly ever counts, so the init of a real system stays.
    pub(super) fn receive_as_init(&mut self, signal: i32, origin: Origin) {
        let children = self.jobs.children();
        let Some(init) = &mut self.init else { return };
        let is_from_keyboard = signal == signal::SIGINT && origin == Origin::Kernel;
        if is_from_keyboard || init::STOPS.members().any(|stop| self.traps.is_running(Trap::of_signal(stop))) {
            init.expect(signal);
        }
        if init.receive(signal, origin, &children) {
            self.undo_subshells_in_place();
            (self.context.defers_exit, self.traps.standing.skips_exit) = (true, false);
            let status = self.wait_as_init(Stage::Jobs).map_or_else(Unwind::status, |()| Status::signalled(signal));
            self.exit(status);
        }
    }

    /// Tells process 1 of a signal that the script is about to send, to a target as `kill(2)` takes it.
    pub(in crate::exec) fn note_kill(&mut self, target: process::Pid, signal: i32) {
        if self.init.is_some() {
            let children = self.jobs.children();
            self.init.iter_mut().for_each(|init| init.note_kill(target, signal, &children));
        }
    }

    /// Stays for a stop to end, and for the loggers. The kernel kills whatever outlives process 1.
    pub(in crate::exec) fn finish_as_init(&mut self) {
        if self.init.is_some() {
            self.traps.standing.enter_child();
            let _ = self.wait_as_init(Stage::Everything);
        }
    }

    /// Fails only if a trap exits meanwhile.
    fn wait_as_init(&mut self, stage: Stage) -> Flow<()> {
        loop {
            self.reap_children();
            let children = self.jobs.children();
            let Some(pause) = self.init.as_mut().and_then(|init| init.step(stage, &children)) else { return Ok(()) };
            init::sleep(Some(pause));
            if let Err(exit @ Unwind::Exit(_)) = self.handle_signals() {
                return Err(exit);
            }
        }
    }

    /// Where another shell would let a program take its place, process 1 runs it in a child, and stays as its init.
    pub(in crate::exec) fn stay_as_init(
        &mut self,
        init: Init,
        become_program: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        self.finish_profile();
        self.end_session();
        let mut job = self.new_job(Placement::Substitution);
        let program = self.fork(&mut job, become_program)?;
        Supervisor::catch_signals(&signal::Blocked::all());
        let (reach, init) = (Reach::ProgramInSameGroup, Some(init));
        process::exit(Supervisor { program, reach, init, translate: &Some, observe: &mut drop }.run().status())
    }
}

impl Jobs {
    fn children(&self) -> Vec<Child> {
        let mut children = Vec::new();
        for job in self.iter() {
            let is_foreground = matches!(job.placement, Placement::Foreground | Placement::Substitution);
            for (number, process) in
                job.processes.iter().enumerate().filter(|(_, process)| !process.condition.has_ended())
            {
                children.push(Child { pid: process.pid, is_foreground, is_piped: number > 0 || job.reads_from_shell });
            }
        }
        children
    }
}
