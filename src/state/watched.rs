//! Acting on a change to a variable that the shell watches, such as `PATH` or `LC_ALL`.

use super::{Attributes, Known, Opt, Options, State};
use crate::name::Name;
use sys::{fd, locale};
use text::{bytes, number, utf8};

impl State {
    /// Acts on an assignment: passes it to a dynamic variable, and updates what the shell derives from the value.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn variable_changed(&mut self, name: &Name) {
        match self.variables.get(name) {
            Some(variable) if variable.is(Attributes::DYNAMIC) => self.accept_assignment(name),
            Some(variable) if variable.is_noticed() && name == self.name_of(Known::Optind) => self.optind_changed(),
            Some(variable) if variable.is_noticed() => self.variable_uncovered(name),
            _ => {}
        }
    }

    /// Updates what the shell derives from the variable that a name now stands for, or from there being none: the
    /// environment, the locale, options and limits.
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
            Known::BashXtracefd | Known::Histsize | Known::Histfilesize if self.defers_effect(name) => {}
            Known::BashXtracefd => self.follow_trace_descriptor(&text.unwrap_or_default()),
            Known::Histsize => self.follow_history_size(),
            _ => self.truncate_history_file(),
        }
    }

    pub(super) fn follow_locale(&mut self) {
        let names = [Known::LcAll, Known::LcCtype, Known::Lang];
        let locale = names.into_iter().find_map(|known| self.known_text(known).filter(|text| !text.is_empty()));
        let locale = locale.unwrap_or_default();
        // Any UTF-8 locale counts as installed. Another that is not leaves things as they are.
        if utf8::is_named_by(&locale) {
            utf8::set_enabled(true);
        } else if utf8::is_enabled() && locale::is_installed(&locale) {
            utf8::set_enabled(false);
        }
    }

    fn follow_compatibility(&mut self, text: &[u8]) {
        let release = match *text {
            [] => self.options.own_release,
            [major @ b'0'..=b'9', minor @ b'0'..=b'9'] | [major @ b'0'..=b'9', b'.', minor @ b'0'..=b'9'] => {
                (major - b'0') * 10 + (minor - b'0')
            }
            _ => 0,
        };
        let is_valid = (31..=Options::NEXT_RELEASE).contains(&release);
        if !is_valid {
            self.error(&bytes!("BASH_COMPAT: ", text, ": compatibility value out of range"));
        }
        self.options.set_compatibility(if is_valid { release } else { self.options.own_release });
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
}
