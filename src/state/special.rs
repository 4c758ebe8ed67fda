//! The variables that mean something to the shell: those it works out when they are read, and those it watches.

use super::random::{self, Random};
use super::{Associative, Attributes, Call, Hashed, Opt, Options, SET_OPTIONS, SHOPT_OPTIONS, State, Value, Variable};
use crate::name::Name;
use crate::sys::{fd, process, time, user};
use applets::{Text, bytes, number, utf8};
use std::rc::Rc;

macro_rules! known {
    (consulted { $($plain:ident $plain_name:literal,)* }
     dynamic { $($dynamic:ident $dynamic_name:literal,)* }
     watched { $($watched:ident $watched_name:literal,)* }) => {
        /// A variable whose name the shell keeps at hand.
        #[derive(Clone, Copy, PartialEq)]
        pub enum Known { $($plain,)* $($dynamic,)* $($watched,)* }

        pub(super) const KNOWN: &[(&str, Known)] = &[
            $(($plain_name, Known::$plain),)* $(($dynamic_name, Known::$dynamic),)* $(($watched_name, Known::$watched),)*
        ];

        impl Known {
            pub(super) fn is_dynamic(self) -> bool {
                matches!(self, $(Self::$dynamic)|*)
            }

            pub(super) fn is_watched(self) -> bool {
                matches!(self, $(Self::$watched)|*)
            }
        }
    };
}

known! {
    consulted {
        Ifs "IFS", Reply "REPLY", BashRematch "BASH_REMATCH",
    }
    dynamic {
        Underscore "_", Random "RANDOM", Srandom "SRANDOM", Seconds "SECONDS", EpochSeconds "EPOCHSECONDS",
        EpochRealtime "EPOCHREALTIME", Lineno "LINENO", BashPid "BASHPID", BashSubshell "BASH_SUBSHELL",
        BashCommand "BASH_COMMAND", Histcmd "HISTCMD", Funcname "FUNCNAME", BashSource "BASH_SOURCE",
        BashLineno "BASH_LINENO", BashArgc "BASH_ARGC", BashArgv "BASH_ARGV", BashArgv0 "BASH_ARGV0", Groups "GROUPS",
        Dirstack "DIRSTACK", BashAliases "BASH_ALIASES", BashCmds "BASH_CMDS", Pipestatus "PIPESTATUS",
        Shellopts "SHELLOPTS", Bashopts "BASHOPTS", Hostname "HOSTNAME", Uid "UID", Euid "EUID", Shell "SHELL",
        Bash "BASH",
    }
    watched {
        Path "PATH", Lang "LANG", LcAll "LC_ALL", LcCtype "LC_CTYPE", Optind "OPTIND", Globignore "GLOBIGNORE",
        PosixlyCorrect "POSIXLY_CORRECT", BashCompat "BASH_COMPAT", Funcnest "FUNCNEST", Ignoreeof "IGNOREEOF",
        BashXtracefd "BASH_XTRACEFD", Histsize "HISTSIZE", Histfilesize "HISTFILESIZE",
    }
}

impl State {
    #[inline(always)]
    pub fn name_of(&self, known: Known) -> &Name {
        &self.variables.known[known as usize]
    }

    pub fn known_text(&self, known: Known) -> Option<Text> {
        self.text_named(self.name_of(known))
    }

    /// The visible variable of a name, with a dynamic value brought up to date. References are not followed.
    pub fn lookup(&mut self, name: &Name) -> Option<&Variable> {
        if self.variables.get(name)?.is(Attributes::DYNAMIC) {
            self.refresh(name);
        }
        self.variables.get(name)
    }

    /// Gives a variable a value, whatever its attributes, as the shell does for its own variables.
    pub fn put(&mut self, name: &Name, value: Value) {
        let variable = self.variables.ensure(name);
        variable.remove(Attributes::UNASSIGNED.with(Attributes::NAMEREF));
        variable.value = value;
        self.variable_changed(name);
    }

    pub(super) fn put_known(&mut self, known: Known, text: Text) {
        self.put(&self.name_of(known).clone(), Value::Scalar(text));
    }

    /// Removes the visible variable, whatever its attributes.
    pub fn remove_variable(&mut self, name: &Name) {
        if self.variables.remove(name).is_some_and(|removed| removed.and_outer().any(Variable::is_noticed)) {
            self.variable_uncovered(name);
        }
    }

    pub(super) fn remove_known(&mut self, known: Known) {
        self.remove_variable(&self.name_of(known).clone());
    }

    /// To be called after a variable was assigned.
    #[inline]
    pub fn variable_changed(&mut self, name: &Name) {
        match self.variables.get(name) {
            Some(variable) if variable.is(Attributes::DYNAMIC) => self.accept_assignment(name),
            Some(variable) if variable.is_noticed() && name == self.name_of(Known::Optind) => self.optind_changed(),
            Some(variable) if variable.is_noticed() => self.variable_uncovered(name),
            _ => {}
        }
    }

    /// To be called after a name came to stand for another variable or none, or its attributes changed.
    pub fn variable_uncovered(&mut self, name: &Name) {
        self.environment_changed();
        let Some(known) = self.variables.known_as(name).filter(|known| known.is_watched()) else { return };
        let text = self.text_named(name);
        let integer = text.as_deref().and_then(number::parse);
        match known {
            Known::Path => self.hashed.clear(),
            Known::Lang | Known::LcAll | Known::LcCtype => self.follow_locale(),
            Known::Optind => {}
            Known::Globignore if text.as_ref().is_some_and(|text| text.is_empty()) => {}
            Known::Globignore => self.options.put(Opt::Dotglob, text.is_some()),
            Known::PosixlyCorrect => self.enter_posix_mode(text.is_some()),
            Known::BashCompat => self.follow_compatibility(&text.unwrap_or_default()),
            Known::Funcnest => self.function_limit = integer.and_then(|limit| limit.try_into().ok()).unwrap_or(0),
            Known::Ignoreeof => self.options.put(Opt::Ignoreeof, text.is_some()),
            Known::BashXtracefd => self.follow_trace_descriptor(&text.unwrap_or_default()),
            Known::Histsize => self.follow_history_size(),
            _ => self.truncate_history_file(),
        }
    }

    pub(super) fn follow_locale(&mut self) {
        let names = [Known::LcAll, Known::LcCtype, Known::Lang];
        let locale = names.into_iter().find_map(|known| self.known_text(known).filter(|text| !text.is_empty()));
        utf8::set_enabled(locale.is_some_and(|locale| utf8::is_named_by(&locale)));
    }

    fn follow_compatibility(&mut self, text: &[u8]) {
        let release = match *text {
            [] => Options::LATEST_COMPATIBILITY,
            [major @ b'0'..=b'9', minor @ b'0'..=b'9'] | [major @ b'0'..=b'9', b'.', minor @ b'0'..=b'9'] => {
                (major - b'0') * 10 + (minor - b'0')
            }
            _ => 0,
        };
        let is_valid = (31..=Options::LATEST_COMPATIBILITY).contains(&release);
        if !is_valid {
            self.error(&bytes!("BASH_COMPAT: ", text, ": compatibility value out of range"));
        }
        self.options.set_compatibility(if is_valid { release } else { Options::LATEST_COMPATIBILITY });
    }

    fn follow_trace_descriptor(&mut self, text: &[u8]) {
        match number::parse(text).and_then(|number| number.try_into().ok()).filter(|&number| fd::is_open(number)) {
            Some(descriptor) => self.trace_descriptor = descriptor,
            None if text.is_empty() => {
                let before = std::mem::replace(&mut self.trace_descriptor, fd::STDERR);
                if before > fd::STDERR {
                    fd::close(before);
                }
            }
            None => self.error(&bytes!("BASH_XTRACEFD: ", text, ": invalid value for trace file descriptor")),
        }
    }

    /// Makes this a subshell, as far as data goes.
    pub fn enter_subshell(&mut self) {
        self.is_subshell = true;
        self.is_at_prompt = false;
        self.random = Random::default();
    }

    fn refresh(&mut self, name: &Name) {
        let Some(known) = self.variables.known_as(name) else { return };
        let value = self.work_out(known);
        let variable = self.variables.ensure(name);
        variable.value = value;
        match known {
            Known::Funcname if variable.value.count() == 0 => variable.add(Attributes::UNASSIGNED),
            Known::Funcname => variable.remove(Attributes::UNASSIGNED),
            // These are ordinary variables, whose first value costs too much to find at start-up.
            _ if known.is_lazy() => variable.remove(Attributes::DYNAMIC),
            _ => {}
        }
    }

    fn work_out(&mut self, known: Known) -> Value {
        let of_calls =
            |describe: fn(&Call) -> Text| Value::from(self.calls.iter().rev().map(describe).collect::<Vec<_>>());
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
            Known::Funcname if !self.is_in_function() => Vec::new().into(),
            Known::Funcname => of_calls(Call::name),
            Known::BashSource => of_calls(|call| call.file.clone()),
            Known::BashLineno => of_calls(|call| i64::from(call.line).into()),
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
            Known::Shellopts => Value::Scalar(self.options.names(SET_OPTIONS)),
            Known::Bashopts => Value::Scalar(self.options.names(SHOPT_OPTIONS)),
            Known::Hostname => Value::Scalar(process::host_name().into()),
            Known::Uid => Value::Integer(user::user_ids().real.into()),
            Known::Euid => Value::Integer(user::user_ids().effective.into()),
            Known::Shell => Value::Scalar(user::own_account().map_or("/bin/sh".into(), |account| account.shell.into())),
            Known::Bash => Value::Scalar(self.own_path()),
            _ => Value::Unset,
        }
    }

    /// The arguments of each call that recorded them, innermost first, and then the shell's own.
    fn argument_lists(&self) -> Vec<&[Text]> {
        let mut lists: Vec<_> = self.calls.iter().rev().filter_map(|call| call.arguments.as_deref()).collect();
        if self.calls.first().is_none_or(|call| !matches!(call.kind, super::CallKind::Main)) && !self.is_in_function() {
            lists.push(&self.positionals);
        }
        lists
    }

    /// The working directory and then the saved ones, as `dirs` lists them.
    pub fn directories(&self) -> Vec<Text> {
        let current = self.text_of("PWD").or_else(|| self.directory.clone()).unwrap_or_else(|| ".".into());
        std::iter::once(current).chain(self.directory_stack.iter().rev().cloned()).collect()
    }

    /// Acts on the value that a dynamic variable has just been given.
    fn accept_assignment(&mut self, name: &Name) {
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
            (Known::BashAliases, Value::Associative(table)) => {
                table.iter().for_each(|(name, text)| *self.aliases.entry(name) = text.clone());
            }
            (Known::BashCmds, Value::Associative(table)) => self.accept_commands(table),
            _ => {}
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
    /// Whether it is worked out only once.
    pub(super) fn is_lazy(self) -> bool {
        matches!(self, Self::Hostname | Self::Uid | Self::Euid | Self::Shell | Self::Bash)
    }
}

impl Hashed {
    pub(super) const BUCKETS: u32 = 256;
}
