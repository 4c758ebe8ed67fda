//! A utility as the caller of another, as `xargs` and `find -exec` are.

use super::{Child, Context, Ending, Result, Surroundings};
use crate::{Environment, Utility};
use sys::fd::{self, Fd};
use sys::process::{self, Condition, Fork};
use sys::signal::{self, Disposition, SIGPIPE, SIGXFSZ};
use sys::{Convention, executable, file};
use text::Text;

struct Nested<'a, 'b> {
    outer: &'a mut Context<'b>,
    input: Fd,
    /// In the parent, once it has forked or has failed to.
    child: Option<Result<Child>>,
}

impl Utility {
    /// The utility that a program of this name and path is, if it may run in this process.
    pub fn behind(name: &[u8], path: &[u8]) -> Option<&'static Self> {
        Self::named(file::base_name(name)).filter(|utility| utility.may_run_in_shell() && executable::is_running(path))
    }

    /// Whether the limits of this process leave room for utilities, which would each have had them to themselves.
    pub fn have_room() -> bool {
        use rustix::process::Resource::{As, Cpu, Data, Nofile, Stack};
        let least = [(As, 256 << 20), (Data, 256 << 20), (Stack, 1 << 20), (Nofile, 256), (Cpu, 10)];
        least.into_iter().all(|(resource, least)| sys::limit::enforced(resource) >= least)
    }
}

impl Context<'_> {
    /// Runs a utility in this process. `None` if it has to be started as a program after all.
    pub(super) fn run_nested(
        &mut self,
        utility: &'static Utility,
        args: &[Text],
        input: Fd,
    ) -> Result<Option<Condition>> {
        self.commit()?;
        self.flush()?;
        let mut nested = Nested { outer: self, input, child: None };
        let ending = utility.run_shared(&mut nested, args);
        match (ending, nested.child) {
            (Ending::Finished(status, output), _) => self.write(&output).map(|()| Some(Condition::Exited(status.0))),
            (_, Some(child)) => child?.wait(self).map(Some),
            (_, None) => Ok(None),
        }
    }

    /// Whether utilities may run in this process. The signals of their writes must then not end it.
    pub(super) fn may_nest(&mut self) -> bool {
        *self.may_nest.get_or_insert_with(|| {
            let is_allowed = self.surroundings.exported(b"LIMPET_SHORTCUTS").is_none_or(|value| value != "off")
                && Utility::have_room();
            for own in [SIGPIPE, SIGXFSZ]
                .into_iter()
                .filter(|&own| is_allowed && !self.sharing.is_on() && !signal::is_ignored(own))
            {
                signal::set_disposition(own, Disposition::Interrupt);
            }
            is_allowed
        })
    }
}

impl Environment for Nested<'_, '_> {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        self.outer.exported(name)
    }

    fn convention(&self, convention: Convention) -> Option<Text> {
        self.outer.convention(convention)
    }
}

impl Surroundings for Nested<'_, '_> {
    fn environment(&mut self) -> Vec<Text> {
        self.outer.environment()
    }

    fn standard_input(&self) -> Fd {
        self.input
    }

    fn captures_output(&mut self) -> bool {
        self.outer.sharing.is_captured
    }

    fn heed_signals(&mut self) {
        self.outer.surroundings.heed_signals();
    }

    fn fork(&mut self) -> bool {
        match self.outer.prepare_for_child().and_then(|()| Ok(process::fork()?)) {
            Ok(Fork::Parent(child)) => self.child = Some(Ok(Child(child))),
            // Reading through the other number would do, but `/dev/stdin` has to lead there too.
            Ok(Fork::Child) => _ = fd::copy_to(self.input, fd::STDIN),
            Err(error) => self.child = Some(Err(error)),
        }
        self.child.is_none()
    }
}
