//! Staying as the init of one program: reaping, passing signals on, and giving the program's status.

use super::processes::Tree;
use super::stop::{Stage, Stop};
use super::{Child, Init, PASSED_ON, STOPS, State};
use std::convert::Infallible;
use sys::process::{self, Condition, Patience, Pid};
use sys::signal::{self, Disposition, Origin, SIGCHLD, SIGHUP, SIGINT};

/// Who gets the signals of an init.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// The program, which is in the init's own process group, and so has the terminal's signals already.
    ProgramInSameGroup,
    Program,
    /// The process group that the program leads.
    Group,
}

/// What an init may want to tell of.
#[derive(Clone, Copy)]
pub enum Event {
    PassedOn(i32),
    ReapedOrphan(Pid),
}

pub struct Supervisor<'a> {
    pub program: Pid,
    pub reach: Reach,
    /// With this, a signal reaches the server under a script too, and the init outlasts a stop and the loggers.
    pub init: Option<Init>,
    /// What to send for a signal that has come, if anything.
    pub translate: &'a dyn Fn(i32) -> Option<i32>,
    pub observe: &'a mut dyn FnMut(Event),
}

impl Supervisor<'_> {
    /// Catches the signals that an init passes on. None may be let through between the program's fork and this.
    pub fn catch_signals(_: &signal::Blocked) {
        PASSED_ON
            .members()
            .chain([SIGCHLD])
            .for_each(|signal| _ = signal::set_disposition(signal, Disposition::Interrupt));
    }

    /// Waits for the program to end, and says how it did.
    pub fn run(mut self) -> Condition {
        let children = [Child { pid: self.program, is_foreground: true, is_piped: false }];
        let ending = loop {
            take_signals(|signal, origin| self.receive(signal, origin, &children));
            if let Some(ending) = self.reap() {
                break ending;
            }
            let stopping = self.init.as_mut().filter(|init| matches!(init.state, State::Stopping(_)));
            super::sleep(stopping.and_then(|init| init.step(Stage::Program, &children)));
        };
        // The keyboard's interrupt has gone to the program's group alone.
        if let (Some(init), Condition::Killed { signal: SIGINT, .. }) = (&mut self.init, ending)
            && matches!(init.state, State::Running)
        {
            init.receive(SIGINT, Origin::Outside, &[]);
        }
        while let Some(init) = &mut self.init
            && let Some(pause) = init.step(Stage::Everything, &[])
        {
            super::sleep(Some(pause));
            take_signals(|signal, origin| _ = init.receive(signal, origin, &[]));
            self.reap();
        }
        ending
    }

    /// Says how the program has ended, if it has.
    fn reap(&mut self) -> Option<Condition> {
        let mut ending = None;
        while let Ok(Some((pid, condition))) = process::next_change(Patience::Poll, false) {
            if pid == self.program { ending = Some(condition) } else { (self.observe)(Event::ReapedOrphan(pid)) }
        }
        ending
    }

    fn receive(&mut self, signal: i32, origin: Origin, children: &[Child]) {
        // A terminal that hangs up tells only the leader of its session.
        let has_had_it = self.reach == Reach::ProgramInSameGroup && origin == Origin::Kernel && signal != SIGHUP;
        if signal == SIGCHLD || origin == Origin::Itself || has_had_it {
            return;
        }
        let Some(signal) = (self.translate)(signal) else { return };
        (self.observe)(Event::PassedOn(signal));
        let tree = self.init.as_ref().map(|init| Tree::survey(children, init.outer_input));
        let is_stop = STOPS.has(signal) && signal != SIGHUP;
        match tree.as_ref().and_then(|tree| Some((tree, tree.get(self.program)?))) {
            _ if self.reach == Reach::Group => drop(process::kill(-self.program, signal)),
            Some((tree, program)) if !is_stop && program.is_script() => tree.pass_to(program, signal, &mut Vec::new()),
            Some((_, program)) => program.send(signal),
            None => drop(process::kill(self.program, signal)),
        }
        if let (Some(init), Some(tree), true) = (&mut self.init, &tree, is_stop) {
            let mut stop = Stop::new(signal, tree, children);
            let is_in_group = |pid| self.reach == Reach::Group && process::group_of(pid) == Ok(self.program);
            stop.count_as_signalled(&|pid| pid == self.program || is_in_group(pid));
            init.state = State::Stopping(stop);
        }
    }
}

fn take_signals(mut receive: impl FnMut(i32, Origin)) {
    let Ok(()) = signal::take_each(|signal, origin| {
        receive(signal, origin);
        Ok::<_, Infallible>(())
    });
}
