//! The variables that mean something to the shell, and how the shell reads and sets its own.

use super::random::Random;
use super::{Attributes, State, Value, Variable};
use crate::name::Name;
use text::Text;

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

    /// Makes this a subshell, as far as data goes.
    pub fn enter_subshell(&mut self) {
        self.is_subshell = true;
        self.is_at_prompt = false;
        self.random = Random::default();
    }
}
