//! What a builtin is, and how one is found and run. The builtins themselves are in [`builtins`](crate::builtins).
//!
//! A [`Builtin`] is a name, its help, and code: a function of the shell, or an applet, for which `applet_host` makes
//! the shell a [`Host`]. What the interpreter has to know of it is in its `traits`, and is not to be matched by name
//! elsewhere.
//!
//! Start at [`Shell::run_builtin`]. It notes the name for messages, and turns `Unwind::Failed` into a status. So a
//! builtin ends early with `?`, and that ends nothing around it.
//!
//! `support` has the options and errors that every builtin needs. `output` is its standard output, which may be a
//! descriptor or a capture in memory. `loadable` makes builtins of utilities.
//! [`topics`] has the help on the parts of the language that are no builtins.

pub(super) mod applet_host;
mod loadable;
mod output;
mod support;
pub mod topics;
mod traits;

use crate::exec::Shell;
use crate::name::Name;
use crate::state::{Flow, ScopeKind, Unwind};
use applets::{Applet, Host};
use sys::Status;
use text::{Text, bytes};
use traits::Traits;

/// A builtin's name, help and code.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    /// What follows the name in the usage line.
    pub synopsis: &'static str,
    /// A summary in one line, and then the details.
    pub help: &'static str,
    /// One of POSIX's special builtins.
    pub is_special: bool,
    /// Its arguments that look like assignments are expanded as assignments.
    pub is_declaration: bool,
    pub(in crate::exec) traits: Traits,
    code: Code,
}

/// Each gets the arguments after the name.
#[derive(Clone, Copy)]
enum Code {
    Shell(fn(&mut Shell, &[Text]) -> Flow),
    Applet(fn(&mut dyn Host, &[Text]) -> Status),
}

impl Builtin {
    pub const fn regular(name: &'static str, synopsis: &'static str, run: fn(&mut Shell, &[Text]) -> Flow) -> Self {
        Self::new(name, synopsis, Code::Shell(run))
    }

    pub const fn special(name: &'static str, synopsis: &'static str, run: fn(&mut Shell, &[Text]) -> Flow) -> Self {
        Self { is_special: true, ..Self::regular(name, synopsis, run) }
    }

    pub const fn applet(applet: Applet) -> Self {
        Self::new(applet.name, applet.synopsis, Code::Applet(applet.run)).help(applet.help)
    }

    const fn new(name: &'static str, synopsis: &'static str, code: Code) -> Self {
        Self { name, synopsis, help: "", is_special: false, is_declaration: false, traits: Traits::NONE, code }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn declaration(self) -> Self {
        Self { is_declaration: true, traits: Traits { temporaries: ScopeKind::Temporary, ..self.traits }, ..self }
    }

    /// This builtin under another name.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// `name [options] operands`
    pub fn usage(&self) -> Vec<u8> {
        bytes!(self.name, if self.synopsis.is_empty() { "" } else { " " }, self.synopsis)
    }

    /// What `help name` prints.
    pub fn description(&self) -> Vec<u8> {
        let mut text = bytes!(self.name, ": ", self.usage(), "\n");
        self.help.lines().for_each(|line| text::append!(&mut text, "    ", line, "\n"));
        text
    }
}

#[derive(Default)]
pub(super) struct Table {
    /// The builtins that have been looked up, by the number of their name.
    by_name: Vec<Option<(Name, &'static Builtin)>>,
    /// The builtins that `enable -n` has turned off.
    disabled: Vec<&'static str>,
    /// Those that `enable -f` has made.
    loaded: Vec<&'static Builtin>,
    /// Those that `enable -d` has removed, kept so that each is made only once.
    unloaded: Vec<&'static Builtin>,
}

impl Shell {
    /// The builtin of this name, unless it is disabled.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn builtin(&mut self, name: &Name) -> Option<&'static Builtin> {
        match self.builtins.by_name.get(name.number()) {
            Some(Some((_, builtin))) => Some(builtin),
            _ => self.look_up_builtin(name),
        }
    }

    #[inline(never)]
    fn look_up_builtin(&mut self, name: &Name) -> Option<&'static Builtin> {
        let builtin = self.any_builtin(name).filter(|builtin| self.is_enabled(builtin))?;
        let by_name = &mut self.builtins.by_name;
        by_name.resize(by_name.len().max(name.number() + 1), None);
        by_name[name.number()] = Some((name.clone(), builtin));
        Some(builtin)
    }

    /// The builtin of this name, enabled or not.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn any_builtin(&self, name: &[u8]) -> Option<&'static Builtin> {
        let builtins = self.wiring.builtins;
        match builtins.binary_search_by(|builtin| builtin.name.as_bytes().cmp(name)) {
            Ok(index) => Some(&builtins[index]),
            Err(_) => self.builtins.loaded.iter().copied().find(|builtin| builtin.name.as_bytes() == name),
        }
    }

    /// A builtin with the synopsis of the release that the shell follows.
    pub(crate) fn as_shown(&self, builtin: &Builtin) -> Builtin {
        let newer = topics::SYNOPSES_OF_5_3.iter().find(|[name, _]| *name == builtin.name && self.follows_bash_5_3());
        Builtin { synopsis: newer.map_or(builtin.synopsis, |[_, synopsis]| synopsis), ..*builtin }
    }

    pub fn is_enabled(&self, builtin: &Builtin) -> bool {
        !self.builtins.disabled.contains(&builtin.name)
    }

    pub fn set_enabled(&mut self, builtin: &Builtin, enabled: bool) {
        self.builtins.disabled.retain(|name| *name != builtin.name);
        self.builtins.disabled.extend((!enabled).then_some(builtin.name));
        self.builtins.by_name.clear();
    }

    /// Runs a builtin on the arguments after its name. `Unwind::Misused` is left to the caller.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn run_builtin(&mut self, builtin: &'static Builtin, args: &[Text]) -> Flow {
        if self.is_guarded() && (!builtin.traits.runs_in_place || self.has_handed_over()) {
            self.need_process()?;
        }
        let outer = self.builtin_name.replace(builtin.name);
        let result = match builtin.code {
            Code::Shell(run) => run(self, args),
            Code::Applet(run) => self.run_applet(run, args),
        };
        self.builtin_name = outer;
        if let Err(Unwind::Failed(status)) = result { Ok(status) } else { result }
    }
}
