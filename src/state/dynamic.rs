//! The variables whose values the shell works out when they are read, such as `RANDOM` and `FUNCNAME`.

use super::random::{self, Random};
use super::{Associative, Attributes, Family, Hashed, Known, Opt, State, Value, Variable};
use crate::name::Name;
use std::rc::Rc;
use sys::{process, time, user};
use text::{Text, bytes, number};

/// The one dynamic variable that is not [`Known`], whose list has been released as a full one.
pub(super) const MONOTONIC_SECONDS: &str = "BASH_MONOSECONDS";
/// The number of the trap that is running.
pub(crate) const TRAP_SIGNAL: &str = "BASH_TRAPSIG";

impl State {
    /// The names of the visible variables that a list of them all shows, sorted.
    pub(crate) fn listed_names(&self) -> Vec<Text> {
        let mut names = self.variables.names();
        names.retain(|name| self.follows_bash_5_3() || name != MONOTONIC_SECONDS && name != TRAP_SIGNAL);
        names
    }

    /// The visible variable of a name, with a dynamic value brought up to date. References are not followed.
    pub fn lookup(&mut self, name: &Name) -> Option<&Variable> {
        if self.variables.get(name)?.is(Attributes::DYNAMIC) {
            self.refresh(name);
        }
        self.variables.get(name)
    }

    /// The visible variable of a name, for an assignment, which does not count as reading `RANDOM` or `SECONDS`.
    #[inline]
    pub fn lookup_to_assign(&mut self, name: &Name) -> Option<&Variable> {
        let is_counter = matches!(self.variables.known_as(name), Some(Known::Random | Known::Seconds));
        if is_counter { self.variables.get(name) } else { self.lookup(name) }
    }

    /// The visible variable, as a list of them all shows it: some dynamic ones have the value that was last read.
    pub fn listed(&mut self, name: &Name) -> Option<&Variable> {
        let is_stale = self.variables.known_as(name).is_none_or(Known::is_listed_as_last_read);
        if is_stale && !self.is_on(Opt::Extdebug) { self.variables.get(name) } else { self.lookup(name) }
    }

    /// Whether reading this variable needs the process that a subshell in place lacks.
    #[inline]
    pub(crate) fn needs_own_process(&self, name: &Name) -> bool {
        self.ownership.is_in_place() && name == self.name_of(Known::BashPid)
    }

    fn refresh(&mut self, name: &Name) {
        let Some(known) = self.variables.known_as(name) else {
            self.variables.ensure(name).value = Value::Integer(time::monotonic().as_secs() as i64);
            return;
        };
        let value = self.work_out(known);
        let variable = self.variables.ensure(name);
        variable.value = value;
        match known {
            Known::Funcname if variable.value.count() == 0 => variable.add(Attributes::UNASSIGNED),
            Known::Funcname => variable.remove(Attributes::UNASSIGNED),
            Known::Seconds => variable.add(Attributes::INTEGER),
            // These are ordinary variables, whose first value costs too much to find at start-up.
            _ if known.is_lazy() => variable.remove(Attributes::DYNAMIC),
            _ => {}
        }
    }

    fn work_out(&mut self, known: Known) -> Value {
        let integers =
            |numbers: &mut dyn Iterator<Item = i64>| Value::from(numbers.map(Text::from).collect::<Vec<_>>());
        match known {
            Known::Underscore => Value::Scalar(self.last_argument.clone()),
            Known::Random => Value::Integer(self.random.next(self.options.compatibility > 50).into()),
            Known::Srandom => Value::Integer(random::unpredictable().into()),
            Known::Seconds => Value::Integer((time::now().as_secs() as i64).wrapping_sub(self.seconds_origin)),
            Known::EpochSeconds => Value::Integer(time::now().as_secs() as i64),
            Known::EpochRealtime => {
                let now = time::now();
                Value::Scalar(bytes!(now.as_secs() as i64, ".", bytes!(1_000_000 + now.subsec_micros())[1..]).into())
            }
            Known::Lineno => Value::Integer(self.line.into()),
            Known::BashPid => Value::Integer(process::id().into()),
            Known::BashSubshell => Value::Integer(self.subshell_level.into()),
            Known::BashCommand => Value::Scalar(self.command_text.clone()),
            Known::Histcmd => Value::Integer(self.history_number() as i64),
            Known::Funcname | Known::BashSource | Known::BashLineno => {
                (0..).map_while(|index| self.of_call(known, index)).collect::<Vec<_>>().into()
            }
            Known::BashArgc => integers(&mut self.argument_lists().into_iter().map(|list| list.len() as i64)),
            Known::BashArgv => {
                self.argument_lists().into_iter().flat_map(|list| list.iter().rev()).cloned().collect::<Vec<_>>().into()
            }
            Known::BashArgv0 => Value::Scalar(self.script_name.clone()),
            Known::Groups => integers(&mut user::groups().into_iter().map(i64::from)),
            Known::Dirstack => self.directories().into(),
            Known::BashAliases => Value::Associative(Rc::new(self.aliases.clone())),
            Known::BashCmds => {
                let mut table = Associative::with_buckets(Hashed::BUCKETS);
                self.hashed.iter().for_each(|(name, hashed)| *table.entry(name) = hashed.path.clone());
                Value::Associative(Rc::new(table))
            }
            Known::Pipestatus => integers(&mut self.pipe_status.iter().map(|status| status.0.into())),
            Known::Shellopts => Value::Scalar(self.names_switched_on(Family::Set)),
            Known::Bashopts => Value::Scalar(self.names_switched_on(Family::Shopt)),
            Known::Hostname => Value::Scalar(process::host_name().into()),
            Known::Uid => Value::Integer(user::user_ids().real.into()),
            Known::Euid => Value::Integer(user::user_ids().effective.into()),
            Known::Shell => Value::Scalar(user::own_account().map_or("/bin/sh".into(), |account| account.shell.into())),
            Known::Bash => Value::Scalar(self.own_path()),
            _ => Value::Unset,
        }
    }

    /// An element of `FUNCNAME` or its like, if that is what this is. Looking the array up takes a step for each call.
    #[inline]
    pub fn element_of_calls(&self, name: &Name, index: i64) -> Option<Text> {
        self.variables.get(name).filter(|variable| variable.is(Attributes::DYNAMIC))?;
        self.of_call(self.variables.known_as(name)?, index.try_into().ok()?)
    }

    fn of_call(&self, known: Known, index: usize) -> Option<Text> {
        let call = self.calls.iter().nth_back(index)?;
        match known {
            Known::Funcname if self.is_in_function() => Some(call.name()),
            Known::BashSource => Some(call.file.clone()),
            Known::BashLineno => Some(i64::from(call.line).into()),
            _ => None,
        }
    }

    /// The arguments of each call that recorded them, innermost first, and then the shell's own.
    fn argument_lists(&mut self) -> Vec<&[Text]> {
        if !self.is_in_function() {
            self.note_own_arguments();
        }
        let of_calls = self.calls.iter().rev().filter_map(|call| call.arguments.as_deref());
        of_calls.chain(self.own_arguments.as_deref()).collect()
    }

    /// Bash takes the positional parameters for the shell's own when something first asks, and keeps them.
    pub fn note_own_arguments(&mut self) {
        self.own_arguments.get_or_insert_with(|| self.positionals[..].into());
    }

    /// The working directory and then the saved ones, as `dirs` lists them.
    pub fn directories(&self) -> Vec<Text> {
        let current = self.text_of("PWD").or_else(|| self.directory.clone()).unwrap_or_else(|| ".".into());
        std::iter::once(current).chain(self.directory_stack.iter().rev().cloned()).collect()
    }

    /// Acts on the value that a dynamic variable has just been given.
    pub(super) fn accept_assignment(&mut self, name: &Name) {
        self.environment_changed();
        let (Some(known), Some(variable)) = (self.variables.known_as(name), self.variables.get_mut(name)) else {
            return;
        };
        if known.is_lazy() {
            return variable.remove(Attributes::DYNAMIC);
        }
        let value = variable.value.clone();
        let text = value.text().unwrap_or_default();
        let integer = number::parse(&text).unwrap_or(0);
        match (known, &value) {
            (Known::Random, _) => self.random = Random::seeded(integer as u32),
            (Known::Seconds, _) => self.seconds_origin = (time::now().as_secs() as i64).wrapping_sub(integer),
            (Known::BashSubshell, _) => self.subshell_level = integer as u32,
            (Known::BashArgv0, _) => self.script_name = text,
            (Known::Underscore, _) => self.last_argument = text,
            (Known::Dirstack, Value::Indexed(array)) => {
                for (saved, index) in self.directory_stack.iter_mut().rev().zip(1..) {
                    *saved = array.get(index).unwrap_or(saved).clone();
                }
            }
            (Known::BashAliases, Value::Associative(table)) => self.accept_aliases(table),
            (Known::BashCmds, Value::Associative(table)) => self.accept_commands(table),
            _ => {}
        }
    }

    fn accept_aliases(&mut self, table: &Associative) {
        for (name, text) in table.iter() {
            if name.iter().any(|byte| b" \t\n|&;()<>'\"\\`$/".contains(byte)) {
                self.error(&bytes!("`", name, "': invalid alias name"));
            } else {
                *self.aliases.entry(name) = text.clone();
            }
        }
    }

    fn accept_commands(&mut self, table: &Associative) {
        for (name, path) in table.iter() {
            if self.hashed.get(name).is_some_and(|hashed| hashed.path == *path) {
                continue;
            }
            if self.is_on(Opt::Restricted) {
                self.error(&bytes!(path, if path.contains(&b'/') { ": restricted" } else { ": not found" }));
            } else {
                *self.hashed.entry(name) = Hashed { path: path.clone(), hits: 0 };
            }
        }
    }
}

impl Known {
    fn is_listed_as_last_read(self) -> bool {
        let is_kept_up = matches!(self, Self::Funcname | Self::BashSource | Self::BashLineno | Self::Pipestatus);
        !is_kept_up && !self.is_lazy() && !matches!(self, Self::Underscore | Self::Shellopts | Self::Bashopts)
    }

    /// What a dynamic variable holds until it is read.
    pub(super) fn unread_value(self) -> Value {
        match self {
            Self::BashArgc | Self::BashArgv | Self::Groups | Self::Dirstack => Vec::new().into(),
            Self::BashAliases | Self::BashCmds => Value::Associative(Rc::default()),
            _ => Value::Unset,
        }
    }

    /// Whether it is worked out only once.
    pub(super) fn is_lazy(self) -> bool {
        matches!(self, Self::Hostname | Self::Uid | Self::Euid | Self::Shell | Self::Bash)
    }
}

impl Hashed {
    pub(super) const BUCKETS: u32 = 256;
}
