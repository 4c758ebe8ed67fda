//! The options of `set` and `shopt` by name, with those that Bash 5.3 has added to `shopt`.

use super::{Opt, SET_OPTIONS, SHOPT_OPTIONS, State};
use text::Text;

/// Any option that has a name. [`Opt`] has been released as a full list, and so does not grow.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Switch {
    Plain(Opt),
    /// `assoc_expand_once`, for indexed arrays too.
    ArrayExpandOnce,
    BashSourceFullpath,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Set,
    Shopt,
}

const ADDED_TO_SHOPT: [(&str, Switch); 2] =
    [("array_expand_once", Switch::ArrayExpandOnce), ("bash_source_fullpath", Switch::BashSourceFullpath)];

impl Family {
    fn plain_options(self) -> &'static [(&'static str, Opt)] {
        if self == Self::Set { SET_OPTIONS } else { SHOPT_OPTIONS }
    }

    pub fn named(self, name: &[u8]) -> Option<(&'static str, Switch)> {
        let plain = self.plain_options().iter().find(|entry| entry.0.as_bytes() == name);
        let added = || ADDED_TO_SHOPT.into_iter().find(|entry| self == Self::Shopt && entry.0.as_bytes() == name);
        plain.map(|&(name, option)| (name, Switch::Plain(option))).or_else(added)
    }
}

impl State {
    /// The options that a listing shows, in its order. At the level of Bash 5.2, a newer one is there only if it is on.
    pub(crate) fn switches(&self, family: Family) -> Vec<(&'static str, Switch)> {
        let mut all: Vec<_> =
            family.plain_options().iter().map(|&(name, option)| (name, Switch::Plain(option))).collect();
        if family == Family::Set {
            return all;
        }
        // Only Bash 5.2 has the first two out of order.
        if self.follows_bash_5_3() {
            all.swap(0, 1);
        }
        for added in ADDED_TO_SHOPT {
            if self.follows_bash_5_3() || self.is_switched_on(added.1) {
                all.insert(all.iter().take_while(|entry| entry.0 < added.0).count(), added);
            }
        }
        all
    }

    /// The names of the options that are on, as `SHELLOPTS` and `BASHOPTS` list them.
    pub(super) fn names_switched_on(&self, family: Family) -> Text {
        let mut names = Text::EMPTY;
        for (name, _) in self.switches(family).into_iter().filter(|entry| self.is_switched_on(entry.1)) {
            names.push(if names.is_empty() { b"" } else { b":" });
            names.push(name.as_bytes());
        }
        names
    }

    pub(crate) fn is_switched_on(&self, switch: Switch) -> bool {
        match switch {
            Switch::Plain(option) => self.is_on(option),
            Switch::ArrayExpandOnce => {
                self.is_on(Opt::AssocExpandOnce) && (self.options.expands_indices_once || self.follows_bash_5_3())
            }
            Switch::BashSourceFullpath => self.options.resolves_sources,
        }
    }

    pub(crate) fn set_switch(&mut self, switch: Switch, on: bool) {
        match switch {
            Switch::Plain(option) => self.set_option(option, on),
            Switch::ArrayExpandOnce => {
                self.options.expands_indices_once = on;
                self.set_option(Opt::AssocExpandOnce, on);
            }
            Switch::BashSourceFullpath => {
                self.options.resolves_sources = on;
                // `BASHOPTS` may be exported.
                self.environment_changed();
            }
        }
    }
}
