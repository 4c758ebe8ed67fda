//! The history list as the `HIST` variables govern it. It is made on first use, so a script pays nothing for it.

use super::{Known, Opt, State, Value};
use crate::feature::Feature;
use crate::history::{Control, Format, History, Syntax};
use crate::name::Name;
use applets::time;
use text::{Text, number};

const DEFAULT_SIZE: &str = "500";

impl State {
    /// Whether the option `history` is on.
    #[inline(always)]
    pub(crate) fn keeps_history(&self) -> bool {
        Feature::Interactive.is_built() && self.is_on(Opt::History)
    }

    pub fn history(&mut self) -> &mut History {
        let limit = self.history_limit(Known::Histsize).filter(|_| self.history.is_none());
        self.history.get_or_insert_with(|| Box::new(History::with_limit(limit)))
    }

    /// `HISTCMD`: the number of the command that is running, or else of the next. It is 0 while the history is off.
    pub fn history_number(&self) -> usize {
        let history = self.history.as_ref().filter(|_| self.keeps_history());
        history.map_or(0, |history| history.number_of(history.earlier_count()))
    }

    fn history_limit(&self, known: Known) -> Option<usize> {
        number::parse(&self.known_text(known)?)?.try_into().ok()
    }

    pub(super) fn follow_history_size(&mut self) {
        let limit = self.history_limit(Known::Histsize);
        if let Some(history) = &mut self.history {
            history.set_limit(limit);
        }
    }

    pub(super) fn truncate_history_file(&mut self) {
        if Feature::Interactive.is_built()
            && let (Some(limit), Some(path)) = (self.history_limit(Known::Histfilesize), self.history_file())
        {
            _ = self.history().truncate_file(&path, limit);
        }
    }

    fn history_file(&self) -> Option<Text> {
        self.text_of("HISTFILE").filter(|path| !path.is_empty())
    }

    pub fn history_format(&self) -> Format {
        if self.text_of("HISTTIMEFORMAT").is_some() { Format::Timed } else { Format::Plain }
    }

    /// Gives a variable a value unless it has one.
    pub fn put_default(&mut self, name: &str, value: &[u8]) {
        if self.text_of(name).is_none() {
            self.put(&Name::new(name), Value::Scalar(value.into()));
        }
    }

    /// Loads the history file, the first time that this is called with the `history` option on.
    pub fn start_history(&mut self) {
        if !self.keeps_history() || std::mem::replace(&mut self.has_loaded_history, true) {
            return;
        }
        self.put_default("HISTSIZE", DEFAULT_SIZE.as_bytes());
        self.put_default("HISTFILESIZE", &self.text_of("HISTSIZE").unwrap_or_default());
        self.truncate_history_file();
        let (path, format) = (self.history_file().unwrap_or_default(), self.history_format());
        _ = self.history().read_file(&path, format, time::now());
    }

    /// Writes the entries that are new to `HISTFILE`, and cuts it to `HISTFILESIZE`. A subshell writes nothing.
    pub fn save_history(&mut self) {
        if self.keeps_history()
            && !self.is_subshell
            && self.history.as_ref().is_some_and(|history| history.has_unsaved())
            && let Some(path) = self.history_file()
        {
            let (format, appends) = (self.history_format(), self.is_on(Opt::Histappend));
            _ = self.history().save(&path, format, appends);
            self.truncate_history_file();
        }
    }

    /// Adds an entry, unless `HISTCONTROL` or `HISTIGNORE` keeps it out. Says whether it was added.
    pub fn remember(&mut self, text: &[u8]) -> bool {
        let control = Control::parse(&self.text_of("HISTCONTROL").unwrap_or_default());
        let (patterns, options) = (self.text_of("HISTIGNORE").unwrap_or_default(), self.pattern_options());
        self.history().add(text, time::now(), control, &mut |previous| is_ignored(text, &patterns, previous, options))
    }

    pub fn history_syntax(&self, open_quote: Option<u8>) -> Syntax {
        let mut characters = Syntax::DEFAULT.characters;
        if let Some(chosen) = self.text_of("histchars") {
            characters[0] = 0;
            characters.iter_mut().zip(chosen.iter()).for_each(|(character, &byte)| *character = byte);
        }
        Syntax { characters, open_quote, has_extglob: self.is_on(Opt::Extglob), is_posix: self.is_posix() }
    }
}

/// Whether a line matches one of the patterns of `HISTIGNORE`, in which `&` stands for the previous entry.
fn is_ignored(line: &[u8], patterns: &[u8], previous: &[u8], options: pattern::Options) -> bool {
    let (mut current, mut depth, mut is_escaped) = (Vec::new(), 0usize, false);
    let matches = |text: &[u8]| !text.is_empty() && pattern::Pattern::new(text, options).matches(line);
    for &byte in patterns {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b':' if depth == 0 && matches(&current) => return true,
            b':' if depth == 0 => {
                current.clear();
                continue;
            }
            b'&' => {
                pattern::push_quoted(&mut current, previous);
                continue;
            }
            b'\\' => is_escaped = true,
            b'[' | b'(' => depth += 1,
            b']' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        current.push(byte);
    }
    matches(&current)
}
