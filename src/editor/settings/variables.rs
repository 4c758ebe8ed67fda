//! The variables that `set` changes in an inputrc. All are kept as the text that `bind -v` shows.

use super::keymap::Keymap;
use super::notation;
use crate::history::take_number;
use text::scan::Scanner;
use text::{bytes, utf8};

macro_rules! variables {
    ($($variant:ident $name:literal $default:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Variable { $($variant),* }

        const ALL: &[Variable] = &[$(Variable::$variant),*];
        const TABLE: &str = concat!($($name, "=", $default, "\0"),*);
    };
}

// In the order of `bind -v`: the switches, the other variables, and then those that it does not show.
variables! {
    BindTtySpecialChars "bind-tty-special-chars" "on"
    BlinkMatchingParen "blink-matching-paren" "off"
    ByteOriented "byte-oriented" "off"
    ColoredCompletionPrefix "colored-completion-prefix" "off"
    ColoredStats "colored-stats" "off"
    CompletionIgnoreCase "completion-ignore-case" "off"
    CompletionMapCase "completion-map-case" "off"
    ConvertMeta "convert-meta" "on"
    DisableCompletion "disable-completion" "off"
    EchoControlCharacters "echo-control-characters" "on"
    EnableActiveRegion "enable-active-region" "on"
    EnableBracketedPaste "enable-bracketed-paste" "on"
    EnableKeypad "enable-keypad" "off"
    EnableMetaKey "enable-meta-key" "on"
    ExpandTilde "expand-tilde" "off"
    HistoryPreservePoint "history-preserve-point" "off"
    HorizontalScrollMode "horizontal-scroll-mode" "off"
    InputMeta "input-meta" "off"
    MarkDirectories "mark-directories" "on"
    MarkModifiedLines "mark-modified-lines" "off"
    MarkSymlinkedDirectories "mark-symlinked-directories" "off"
    MatchHiddenFiles "match-hidden-files" "on"
    MenuCompleteDisplayPrefix "menu-complete-display-prefix" "off"
    MetaFlag "meta-flag" "off"
    OutputMeta "output-meta" "off"
    PageCompletions "page-completions" "on"
    PreferVisibleBell "prefer-visible-bell" "on"
    PrintCompletionsHorizontally "print-completions-horizontally" "off"
    RevertAllAtNewline "revert-all-at-newline" "off"
    ShowAllIfAmbiguous "show-all-if-ambiguous" "off"
    ShowAllIfUnmodified "show-all-if-unmodified" "off"
    ShowModeInPrompt "show-mode-in-prompt" "off"
    SkipCompletedText "skip-completed-text" "off"
    VisibleStats "visible-stats" "off"
    BellStyle "bell-style" "audible"
    CommentBegin "comment-begin" "#"
    CompletionDisplayWidth "completion-display-width" "-1"
    CompletionPrefixDisplayLength "completion-prefix-display-length" "0"
    CompletionQueryItems "completion-query-items" "100"
    EditingMode "editing-mode" "emacs"
    EmacsModeString "emacs-mode-string" "@"
    HistorySize "history-size" "0"
    IsearchTerminators "isearch-terminators" "\x1b\n"
    Keymap "keymap" "emacs"
    KeyseqTimeout "keyseq-timeout" "500"
    ViCmdModeString "vi-cmd-mode-string" "(cmd)"
    ViInsModeString "vi-ins-mode-string" "(ins)"
    ActiveRegionStartColor "active-region-start-color" "\x1b[7m"
    ActiveRegionEndColor "active-region-end-color" "\x1b[27m"
}

impl Variable {
    /// Each variable, with its name and its default.
    pub fn table() -> impl Iterator<Item = (Self, &'static [u8], &'static [u8])> {
        let mut scanner = Scanner::new(TABLE.as_bytes());
        ALL.iter().map(move |&variable| {
            let name = scanner.until(b'=');
            let default = &scanner.until(0)[1..];
            scanner.byte();
            (variable, name, default)
        })
    }

    pub fn named(name: &[u8]) -> Option<Self> {
        Self::table().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0)
    }

    pub fn is_switch(self) -> bool {
        self < Self::BellStyle
    }
}

/// The switches that readline 8.3 adds, all off at first. They stand apart from [`Variable`], which was released as a
/// closed list.
#[derive(Clone, Copy)]
pub(crate) enum AddedSwitch {
    /// It is only kept, since `\M-` always means an escape here.
    ForceMetaPrefix,
    SearchIgnoreCase,
}

impl AddedSwitch {
    pub(super) const TABLE: [(Self, &[u8]); 2] =
        [(Self::ForceMetaPrefix, b"force-meta-prefix"), (Self::SearchIgnoreCase, b"search-ignore-case")];

    pub(super) fn named(name: &[u8]) -> Option<Self> {
        Self::TABLE.iter().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0)
    }
}

pub struct Variables {
    added: [bool; AddedSwitch::TABLE.len()],
    values: Vec<Vec<u8>>,
    /// The locale that the variables about the eighth bit were last set for.
    is_for_utf8: bool,
}

impl Variables {
    pub fn new(is_dumb: bool) -> Self {
        let mut variables = Self {
            added: Default::default(),
            values: Variable::table().map(|entry| entry.2.to_vec()).collect(),
            is_for_utf8: false,
        };
        variables.switch(Variable::EnableBracketedPaste, !is_dumb);
        variables.follow_locale();
        variables
    }

    pub fn follow_locale(&mut self) {
        let is_utf8 = utf8::is_enabled();
        if std::mem::replace(&mut self.is_for_utf8, is_utf8) != is_utf8 {
            self.switch(Variable::ConvertMeta, !is_utf8);
            self.switch(Variable::InputMeta, is_utf8);
            self.switch(Variable::OutputMeta, is_utf8);
        }
    }

    pub fn get(&self, variable: Variable) -> &[u8] {
        &self.values[variable as usize]
    }

    pub fn is_on(&self, variable: Variable) -> bool {
        self.get(variable) == b"on"
    }

    pub(crate) fn is_added_on(&self, switch: AddedSwitch) -> bool {
        self.added[switch as usize]
    }

    pub(super) fn get_added(&self, switch: AddedSwitch) -> &'static [u8] {
        if self.is_added_on(switch) { b"on" } else { b"off" }
    }

    pub(crate) fn set_added(&mut self, switch: AddedSwitch, word: &[u8]) {
        self.added[switch as usize] = means_on(word);
    }

    /// The value as a number, unless it is negative.
    pub fn number(&self, variable: Variable) -> Option<usize> {
        take_number(&mut Scanner::new(self.get(variable)))
    }

    pub fn is_vi(&self) -> bool {
        self.get(Variable::EditingMode) == b"vi"
    }

    /// The keymap that new bindings go into.
    pub fn keymap(&self) -> Keymap {
        Keymap::named(self.get(Variable::Keymap)).unwrap_or(Keymap::Emacs)
    }

    pub fn set_keymap(&mut self, keymap: Keymap) {
        self.store(Variable::Keymap, keymap.name().as_bytes());
    }

    /// Sets the editing mode, and the keymap that it starts in.
    pub fn set_vi(&mut self, is_vi: bool) {
        self.store(Variable::EditingMode, if is_vi { b"vi" } else { b"emacs" });
        self.set_keymap(if is_vi { Keymap::ViInsert } else { Keymap::Emacs });
    }

    fn store(&mut self, variable: Variable, value: &[u8]) {
        self.values[variable as usize] = value.to_vec();
    }

    fn switch(&mut self, variable: Variable, is_on: bool) {
        let value: &[u8] = if is_on { b"on" } else { b"off" };
        self.store(variable, value);
        match variable {
            Variable::InputMeta => self.store(Variable::MetaFlag, value),
            Variable::MetaFlag => self.store(Variable::InputMeta, value),
            Variable::EnableBracketedPaste => self.store(Variable::EnableActiveRegion, value),
            Variable::PreferVisibleBell => self.store(Variable::BellStyle, if is_on { b"visible" } else { b"audible" }),
            _ => {}
        }
    }

    /// Sets a variable as an inputrc does, or returns `None` if it cannot have this value.
    pub fn set(&mut self, variable: Variable, value: &[u8]) -> Option<()> {
        use Variable as V;
        let lowercase = value.to_ascii_lowercase();
        let mut scanner = Scanner::new(value);
        let (is_negative, number) = (scanner.eat(b'-'), take_number(&mut scanner).map(|number| number.min(1 << 30)));
        match (variable, &lowercase[..]) {
            (_, word) if variable.is_switch() => self.switch(variable, means_on(word)),
            (V::BellStyle, b"" | b"on" | b"audible") => self.store(variable, b"audible"),
            (V::BellStyle, b"off" | b"none") => self.store(variable, b"none"),
            (V::BellStyle, b"visible") => self.store(variable, b"visible"),
            (V::EditingMode, mode @ (b"vi" | b"emacs")) => self.set_vi(mode == b"vi"),
            (V::BellStyle | V::EditingMode, _) | (V::CommentBegin, b"") => return None,
            (V::Keymap, name) => self.set_keymap(Keymap::named(name)?),
            (V::CommentBegin, _) => self.store(variable, value),
            (V::CompletionDisplayWidth | V::HistorySize, _) if is_negative => self.store(variable, b"-1"),
            (V::HistorySize, _) => self.store(variable, &bytes!(number.unwrap_or(500))),
            (
                V::CompletionDisplayWidth
                | V::CompletionPrefixDisplayLength
                | V::CompletionQueryItems
                | V::KeyseqTimeout,
                _,
            ) => {
                self.store(variable, &bytes!(number.filter(|_| !is_negative).unwrap_or(0)));
            }
            _ => self.store(variable, &notation::parse_sequence(value)),
        }
        Some(())
    }
}

fn means_on(word: &[u8]) -> bool {
    matches!(word, b"" | b"1") || word.eq_ignore_ascii_case(b"on")
}
