//! The options of `set` and `shopt`.

use super::{Known, State};
use crate::feature::Feature;
use text::Text;

macro_rules! options {
    (set { $($set:ident $set_name:literal,)* } shopt { $($shopt:ident $shopt_name:literal,)* }) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Opt {
            $($set,)*
            $($shopt,)*
            /// `-i`
            Interactive,
            /// `-r`
            Restricted,
            /// `-c`
            CommandString,
            /// `-s`
            StandardInput,
            /// Off under `LIMPET_SHORTCUTS=off`, which shows that no result depends on a faster path.
            Shortcuts,
            /// `LIMPET_EXACT=1`, which gives up the deliberate improvements on Bash.
            Exact,
        }

        /// The options of `set -o`, in the order that it lists them.
        pub const SET_OPTIONS: &[(&str, Opt)] = &[$(($set_name, Opt::$set)),*];
        /// The options of `shopt`, in the order that it lists them.
        pub const SHOPT_OPTIONS: &[(&str, Opt)] = &[$(($shopt_name, Opt::$shopt)),*];
    };
}

options! {
    set {
        Allexport "allexport", Braceexpand "braceexpand", Emacs "emacs", Errexit "errexit", Errtrace "errtrace",
        Functrace "functrace", Hashall "hashall", Histexpand "histexpand", History "history", Ignoreeof "ignoreeof",
        InteractiveComments "interactive-comments", Keyword "keyword", Monitor "monitor", Noclobber "noclobber",
        Noexec "noexec", Noglob "noglob", Nolog "nolog", Notify "notify", Nounset "nounset", Onecmd "onecmd",
        Physical "physical", Pipefail "pipefail", Posix "posix", Privileged "privileged", Verbose "verbose", Vi "vi",
        Xtrace "xtrace",
    }
    shopt {
        Autocd "autocd", AssocExpandOnce "assoc_expand_once", CdableVars "cdable_vars", Cdspell "cdspell",
        Checkhash "checkhash", Checkjobs "checkjobs", Checkwinsize "checkwinsize", Cmdhist "cmdhist",
        Compat31 "compat31", Compat32 "compat32", Compat40 "compat40", Compat41 "compat41", Compat42 "compat42",
        Compat43 "compat43", Compat44 "compat44", CompleteFullquote "complete_fullquote", Direxpand "direxpand",
        Dirspell "dirspell", Dotglob "dotglob", Execfail "execfail", ExpandAliases "expand_aliases",
        Extdebug "extdebug", Extglob "extglob", Extquote "extquote", Failglob "failglob",
        ForceFignore "force_fignore", Globasciiranges "globasciiranges", Globskipdots "globskipdots",
        Globstar "globstar", GnuErrfmt "gnu_errfmt", Histappend "histappend", Histreedit "histreedit",
        Histverify "histverify", Hostcomplete "hostcomplete", Huponexit "huponexit", InheritErrexit "inherit_errexit",
        CommentsAtPrompt "interactive_comments", Lastpipe "lastpipe", Lithist "lithist",
        LocalvarInherit "localvar_inherit", LocalvarUnset "localvar_unset", LoginShell "login_shell",
        Mailwarn "mailwarn", NoEmptyCmdCompletion "no_empty_cmd_completion", Nocaseglob "nocaseglob",
        Nocasematch "nocasematch", NoexpandTranslation "noexpand_translation", Nullglob "nullglob",
        PatsubReplacement "patsub_replacement", Progcomp "progcomp", ProgcompAlias "progcomp_alias",
        Promptvars "promptvars", RestrictedShell "restricted_shell", ShiftVerbose "shift_verbose",
        Sourcepath "sourcepath", VarredirClose "varredir_close", XpgEcho "xpg_echo",
    }
}

/// The options that have a letter, in the order of `$-`.
const LETTERS: &[(u8, Opt)] = &[
    (b'a', Opt::Allexport),
    (b'b', Opt::Notify),
    (b'e', Opt::Errexit),
    (b'f', Opt::Noglob),
    (b'h', Opt::Hashall),
    (b'i', Opt::Interactive),
    (b'k', Opt::Keyword),
    (b'm', Opt::Monitor),
    (b'n', Opt::Noexec),
    (b'p', Opt::Privileged),
    (b'r', Opt::Restricted),
    (b't', Opt::Onecmd),
    (b'u', Opt::Nounset),
    (b'v', Opt::Verbose),
    (b'x', Opt::Xtrace),
    (b'B', Opt::Braceexpand),
    (b'C', Opt::Noclobber),
    (b'E', Opt::Errtrace),
    (b'H', Opt::Histexpand),
    (b'P', Opt::Physical),
    (b'T', Opt::Functrace),
    (b'c', Opt::CommandString),
    (b's', Opt::StandardInput),
];

const ON_BY_DEFAULT: &[Opt] = &[
    Opt::Braceexpand,
    Opt::Hashall,
    Opt::InteractiveComments,
    Opt::CommentsAtPrompt,
    Opt::Checkwinsize,
    Opt::Cmdhist,
    Opt::CompleteFullquote,
    Opt::Extquote,
    Opt::ForceFignore,
    Opt::Globasciiranges,
    Opt::Globskipdots,
    Opt::Hostcomplete,
    Opt::PatsubReplacement,
    Opt::Progcomp,
    Opt::Promptvars,
    Opt::Sourcepath,
    Opt::Shortcuts,
];

/// These stay on when the mode ends.
const SET_BY_POSIX_MODE: [Opt; 4] =
    [Opt::InheritErrexit, Opt::Sourcepath, Opt::InteractiveComments, Opt::CommentsAtPrompt];

const COMPATIBILITY_LEVELS: [(u8, Opt); 7] = [
    (31, Opt::Compat31),
    (32, Opt::Compat32),
    (40, Opt::Compat40),
    (41, Opt::Compat41),
    (42, Opt::Compat42),
    (43, Opt::Compat43),
    (44, Opt::Compat44),
];

#[derive(Clone)]
pub struct Options {
    on: [bool; Opt::Exact as usize + 1],
    /// The release whose ways to follow: 44 for 4.4.
    pub(super) compatibility: u8,
    /// The release that the shell says it is, and follows while `BASH_COMPAT` is not set.
    pub(super) own_release: u8,
    /// `array_expand_once`, while `assoc_expand_once` is on.
    pub(super) expands_indices_once: bool,
    /// `bash_source_fullpath`
    pub(super) resolves_sources: bool,
    /// Whether a condition is being tested, so that `set -e` and the ERR trap do not apply.
    pub is_testing: bool,
    /// Whether an `eval` or a `source` is being tested, which suspends `set -e` for all that it runs.
    pub suspends_errexit: bool,
}

impl Options {
    /// The latest release whose ways are followed unasked.
    pub const LATEST_COMPATIBILITY: u8 = 52;
    /// The release after that, whose ways `BASH_COMPAT` can ask for.
    pub(super) const NEXT_RELEASE: u8 = 53;

    pub fn new() -> Self {
        let mut options = Self {
            on: [false; _],
            compatibility: Self::LATEST_COMPATIBILITY,
            own_release: Self::LATEST_COMPATIBILITY,
            expands_indices_once: false,
            resolves_sources: false,
            is_testing: false,
            suspends_errexit: false,
        };
        ON_BY_DEFAULT.iter().for_each(|&option| options.put(option, true));
        options
    }

    #[inline(always)]
    pub fn is_on(&self, option: Opt) -> bool {
        self.on[option as usize]
    }

    /// Changes one option and nothing that follows from it; `State::set_option` does the rest.
    #[inline(always)]
    pub fn put(&mut self, option: Opt, on: bool) {
        self.on[option as usize] = on;
    }

    pub fn exits_on_error(&self) -> bool {
        self.is_on(Opt::Errexit) && !self.suspends_errexit
    }

    /// `$-`
    pub fn letters(&self) -> Text {
        LETTERS.iter().filter(|entry| self.is_on(entry.1)).map(|entry| entry.0).collect::<Vec<_>>().into()
    }

    pub(super) fn set_compatibility(&mut self, release: u8) {
        self.compatibility = release;
        COMPATIBILITY_LEVELS.into_iter().for_each(|(level, option)| self.put(option, level == release));
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Opt {
    /// Whether this build has what the option turns on. If not, the option stays off.
    pub(crate) fn is_built(self) -> bool {
        Feature::Interactive.is_built() || !matches!(self, Self::Emacs | Self::Histexpand | Self::History | Self::Vi)
    }

    /// Fails with a message if the option is to be on, and cannot be in this build.
    #[inline]
    pub(crate) fn require(self, is_on: bool) -> Result<(), Vec<u8>> {
        if self.is_built() || !is_on {
            return Ok(());
        }
        let name = SET_OPTIONS.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0);
        Feature::Interactive.require(name.as_bytes())
    }

    pub fn named(table: &[(&str, Self)], name: &[u8]) -> Option<Self> {
        table.iter().find(|entry| entry.0.as_bytes() == name).map(|entry| entry.1)
    }

    pub fn with_letter(letter: u8) -> Option<Self> {
        LETTERS.iter().find(|entry| entry.0 == letter).map(|entry| entry.1)
    }
}

impl State {
    /// Changes an option, with the options and variables that are tied to it.
    pub fn set_option(&mut self, option: Opt, on: bool) {
        let was_on = self.is_on(option);
        match option {
            Opt::LoginShell | Opt::RestrictedShell => return,
            _ if !option.is_built() => return,
            Opt::Noexec if self.is_on(Opt::Interactive) => return,
            Opt::Posix if on == was_on => return,
            Opt::Posix if on => return self.turn_on_through(Known::PosixlyCorrect, "y"),
            Opt::Posix => self.remove_known(Known::PosixlyCorrect),
            Opt::Ignoreeof if on => return self.turn_on_through(Known::Ignoreeof, "10"),
            Opt::Ignoreeof => self.remove_known(Known::Ignoreeof),
            Opt::Emacs if on => self.options.put(Opt::Vi, false),
            Opt::Vi if on => self.options.put(Opt::Emacs, false),
            Opt::InteractiveComments => self.options.put(Opt::CommentsAtPrompt, on),
            Opt::CommentsAtPrompt => self.options.put(Opt::InteractiveComments, on),
            Opt::Extdebug => [Opt::Functrace, Opt::Errtrace].into_iter().for_each(|tied| self.options.put(tied, on)),
            Opt::Hostcomplete if on != was_on => self.follow_hostcomplete(on),
            Opt::AssocExpandOnce => self.options.expands_indices_once &= on,
            Opt::Restricted if on => return self.restrict(),
            Opt::Privileged if was_on && !on => self.drop_privileges(),
            _ => {}
        }
        if let Some((level, _)) = COMPATIBILITY_LEVELS.into_iter().find(|entry| entry.1 == option) {
            let otherwise = if was_on { self.options.own_release } else { self.options.compatibility };
            self.put_known(Known::BashCompat, i64::from(if on { level } else { otherwise }).into());
        }
        self.options.put(option, on);
        // `SHELLOPTS` may be exported.
        self.environment_changed();
    }

    /// Assigns the variable that an option follows. If it is read-only, the option stays as it is.
    fn turn_on_through(&mut self, known: Known, text: &str) {
        let name = self.name_of(known).clone();
        if self.variables.get(&name).is_some_and(|variable| variable.is(super::Attributes::READONLY)) {
            return self.error(&text::bytes!(name, ": readonly variable"));
        }
        self.put_known(known, text.into());
        self.variable_uncovered(&name);
    }

    /// Makes this a restricted shell, for good.
    pub fn restrict(&mut self) {
        self.options.put(Opt::Restricted, true);
        for name in ["PATH", "SHELL", "ENV", "BASH_ENV", "HISTFILE"] {
            self.variables.ensure(&crate::name::Name::new(name)).add(super::Attributes::READONLY);
        }
    }

    /// Goes back to the options of `set` as they were saved, and to those of `shopt` that POSIX mode changes.
    pub fn restore_set_options(&mut self, saved: &Options) {
        for &(_, option) in SET_OPTIONS {
            if self.is_on(option) != saved.is_on(option) {
                self.set_option(option, saved.is_on(option));
            }
        }
        self.restore_posix_options(saved);
    }

    /// Goes back to the options of `shopt` that POSIX mode changes, as they were saved.
    pub fn restore_posix_options(&mut self, saved: &Options) {
        for option in [Opt::ShiftVerbose, Opt::ExpandAliases].into_iter().chain(SET_BY_POSIX_MODE) {
            self.options.put(option, saved.is_on(option));
        }
    }

    /// Follows `POSIXLY_CORRECT`.
    pub(super) fn enter_posix_mode(&mut self, on: bool) {
        if on != self.is_posix() {
            self.options.put(Opt::Posix, on);
            self.follow_posix_mode();
        }
    }

    /// Sets the options of `shopt` as entering or leaving POSIX mode does.
    pub fn follow_posix_mode(&mut self) {
        let on = self.is_posix();
        self.options.put(Opt::ShiftVerbose, on);
        self.options.put(Opt::ExpandAliases, on || self.is_on(Opt::Interactive));
        if on {
            SET_BY_POSIX_MODE.into_iter().for_each(|option| self.options.put(option, true));
        }
    }
}
