//! The table of named commands: for each, its name, its default keys, and what it does.
//!
//! One line of `commands!` makes a variant of [`Command`], the name that `bind` and an inputrc know it by, its keys in
//! the three keymaps, and its arm in `Session::run`. To add a command, add its line in order of name.
//!
//! The work is done by methods of `Session`, with a file for each group: `editing`, `killing`, `recall` and `search`
//! for the history, `complete` and `listing`, `vi`, and `services` for those that call on the shell. Each gives a
//! `Step`, whose error rings the bell or ends the line. `added` has the few commands of readline 8.3.

pub mod added;
pub mod complete;
pub mod editing;
mod killing;
mod listing;
pub mod recall;
mod search;
mod services;
pub mod vi;

use crate::editor::Rewrite;
use crate::editor::completer::Source::{Commands, Context, Files, GlobPrefix, Hosts, Users, Variables};
use crate::editor::line::Words::{Alphanumeric, PathParts, Shell, Unbroken, Vi};
use crate::editor::session::{Session, Step, Stop};
use crate::editor::settings::keymap::Keymap;
use editing::Case;
use search::Position;
use text::scan::Scanner;
use vi::Operator;

/// For the commands that are obeyed while keys are read. They get here only on a key that makes no sense for them.
const OUT_OF_PLACE: Step = Err(Stop::Refused);

macro_rules! commands {
    (|$session:ident, $count:ident, $point:ident, $end:ident| $($variant:ident $name:literal $keys:literal => $action:expr,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Command { $($variant),* }

        const ALL: &[Command] = &[$(Command::$variant),*];
        /// One string, which needs no pointer or length for each name.
        const TABLE: &str = concat!($($name, " ", $keys, "\n"),*);

        impl Session<'_> {
            pub fn run(&mut self, command: Command) -> Step {
                let ($count, $point, $end, $session) = (self.count(), self.line.point, self.line.end(), self);
                match command { $(Command::$variant => $action),* }
            }
        }
    };
}

// Keys follow the name of their keymap: `emacs:`, `insert:` or `vi:`, or `all:` for the three. Digits, capitals and the
// keys that insert themselves are bound in `Bindings::standard`. `n` is the numeric argument.
commands! {
    |s, n, point, end|
    Abort "abort" r"emacs: \C-g \C-x\C-g \e\C-g vi: \C-g" => Err(Stop::Aborted),
    AcceptLine "accept-line" r"all: \n \r" => s.accept(),
    AliasExpandLine "alias-expand-line" "" => s.expand_line(&[Rewrite::Aliases]),
    ArrowKeyPrefix "arrow-key-prefix" "" => s.arrow_key(),
    BackwardByte "backward-byte" "" => s.move_bytes(-n),
    BackwardChar "backward-char" r"all: \eOD \e[D emacs: \C-b vi: \b h" => s.move_characters(-n),
    BackwardDeleteChar "backward-delete-char" r"emacs: \b \d insert: \b \d" => s.delete_characters(-n),
    BackwardKillLine "backward-kill-line" r"emacs: \C-x\d" => s.kill_line(-n),
    BackwardKillWord "backward-kill-word" r"emacs: \e\b \e\d" => s.kill_words(-n, Alphanumeric),
    BackwardWord "backward-word" r"all: \e[1;3D \e[1;5D emacs: \eb" => s.move_words(-n, Alphanumeric),
    BeginningOfHistory "beginning-of-history" r"emacs: \e<" => s.go_to_entry(0),
    BeginningOfLine "beginning-of-line" r"all: \eOH \e[H emacs: \C-a vi: 0" => s.move_to(0),
    BracketedPasteBegin "bracketed-paste-begin" r"emacs: \e[200~ insert: \e[200~" => s.paste(),
    CallLastKbdMacro "call-last-kbd-macro" r"emacs: \C-xe" => s.play_recording(n),
    CapitalizeWord "capitalize-word" r"emacs: \ec" => s.change_word_case(Case::Capital),
    CharacterSearch "character-search" r"emacs: \C-]" => s.search_character(n),
    CharacterSearchBackward "character-search-backward" r"emacs: \e\C-]" => s.search_character(-n),
    ClearDisplay "clear-display" r"emacs: \e\C-l" => s.clear_screen(b"\x1b[H\x1b[2J\x1b[3J"),
    ClearScreen "clear-screen" r"emacs: \C-l vi: \C-l"
        => if s.argument.is_some() { s.redraw() } else { s.clear_screen(b"\x1b[H\x1b[2J") },
    Complete "complete" r"emacs: \t \e\e insert: \t" => s.complete(Some(Context)),
    CompleteCommand "complete-command" r"emacs: \e!" => s.complete(Some(Commands)),
    CompleteFilename "complete-filename" r"emacs: \e/" => s.complete(Some(Files)),
    CompleteHostname "complete-hostname" r"emacs: \e@" => s.complete(Some(Hosts)),
    CompleteIntoBraces "complete-into-braces" r"emacs: \e{" => s.complete_into_braces(),
    CompleteUsername "complete-username" r"emacs: \e~" => s.complete(Some(Users)),
    CompleteVariable "complete-variable" r"emacs: \e$" => s.complete(Some(Variables)),
    CopyBackwardWord "copy-backward-word" "" => s.copy_words(-n),
    CopyForwardWord "copy-forward-word" "" => s.copy_words(n),
    CopyRegionAsKill "copy-region-as-kill" "" => s.copy_to(s.line.mark),
    DabbrevExpand "dabbrev-expand" "" => s.menu_complete(None, n),
    DeleteChar "delete-char" r"all: \e[3~ emacs: \C-d" => s.delete_characters(n),
    DeleteCharOrList "delete-char-or-list" "" => s.delete_or_list(),
    DeleteHorizontalSpace "delete-horizontal-space" r"emacs: \e\\" => s.delete_horizontal_space(),
    DigitArgument "digit-argument" r"emacs: \e-" => OUT_OF_PLACE,
    DisplayShellVersion "display-shell-version" r"emacs: \C-x\C-v" => s.show_version(),
    DoLowercaseVersion "do-lowercase-version" "" => OUT_OF_PLACE,
    DowncaseWord "downcase-word" r"emacs: \el" => s.change_word_case(Case::Lower),
    DumpFunctions "dump-functions" "" => s.dump(Command::DumpFunctions),
    DumpMacros "dump-macros" "" => s.dump(Command::DumpMacros),
    DumpVariables "dump-variables" "" => s.dump(Command::DumpVariables),
    DynamicCompleteHistory "dynamic-complete-history" r"emacs: \e\t" => s.complete(None),
    EditAndExecuteCommand "edit-and-execute-command" r"emacs: \C-x\C-e" => s.edit_and_execute(),
    EmacsEditingMode "emacs-editing-mode" "" => s.set_editing_mode(Keymap::Emacs),
    EndKbdMacro "end-kbd-macro" r"emacs: \C-x)" => s.stop_recording(),
    EndOfHistory "end-of-history" r"emacs: \e>" => s.go_to_entry(usize::MAX),
    EndOfLine "end-of-line" r"all: \eOF \e[F emacs: \C-e vi: $" => s.move_to(end),
    ExchangePointAndMark "exchange-point-and-mark" r"emacs: \C-x\C-x" => s.exchange_point_and_mark(),
    FetchHistory "fetch-history" "" => s.fetch_history(),
    ForwardBackwardDeleteChar "forward-backward-delete-char" ""
        => s.delete_characters(if point == end { -n } else { n }),
    ForwardByte "forward-byte" "" => s.move_bytes(n),
    ForwardChar "forward-char" r"all: \eOC \e[C emacs: \C-f vi: \40 l" => s.move_characters(n),
    ForwardSearchHistory "forward-search-history" r"all: \C-s" => s.search_incrementally(n),
    ForwardWord "forward-word" r"all: \e[1;3C \e[1;5C emacs: \ef" => s.move_words(n, Alphanumeric),
    GlobCompleteWord "glob-complete-word" r"emacs: \eg" => s.complete(Some(GlobPrefix)),
    GlobExpandWord "glob-expand-word" r"emacs: \C-x*" => s.insert_completions(s.glob_source()),
    GlobListExpansions "glob-list-expansions" r"emacs: \C-xg" => s.list_completions(s.glob_source()),
    HistoryAndAliasExpandLine "history-and-alias-expand-line" ""
        => s.expand_line(&[Rewrite::History, Rewrite::Aliases]),
    HistoryExpandLine "history-expand-line" r"emacs: \e^" => s.expand_line(&[Rewrite::History]),
    HistorySearchBackward "history-search-backward" r"all: \e[5~" => s.search_for_line_start(-n, Position::Start),
    HistorySearchForward "history-search-forward" r"all: \e[6~" => s.search_for_line_start(n, Position::Start),
    HistorySubstringSearchBackward "history-substring-search-backward" ""
        => s.search_for_line_start(-n, Position::Anywhere),
    HistorySubstringSearchForward "history-substring-search-forward" ""
        => s.search_for_line_start(n, Position::Anywhere),
    InsertComment "insert-comment" r"emacs: \e# vi: #" => s.insert_comment(),
    InsertCompletions "insert-completions" r"emacs: \e*" => s.insert_completions(Context),
    InsertLastArgument "insert-last-argument" "" => s.yank_last_argument(),
    KillLine "kill-line" r"emacs: \C-k vi: \C-k" => s.kill_line(n),
    KillRegion "kill-region" "" => s.kill_to(s.line.mark),
    KillWholeLine "kill-whole-line" "" => s.move_to(0).and_then(|()| s.kill_to(end)),
    KillWord "kill-word" r"all: \e[3;5~ emacs: \ed" => s.kill_words(n, Alphanumeric),
    MagicSpace "magic-space" "" => s.magic_space(),
    MenuComplete "menu-complete" r"insert: \C-n" => s.menu_complete(Some(Context), n),
    MenuCompleteBackward "menu-complete-backward" r"insert: \C-p" => s.menu_complete(Some(Context), -n),
    NextHistory "next-history" r"all: \eOB \e[B emacs: \C-n vi: \C-n + j" => s.walk_history(n),
    NextScreenLine "next-screen-line" "" => s.move_rows(n),
    NonIncrementalForwardSearchHistory "non-incremental-forward-search-history" r"emacs: \en"
        => s.search_plainly(1, b':'),
    NonIncrementalForwardSearchHistoryAgain "non-incremental-forward-search-history-again" "" => s.search_again(1),
    NonIncrementalReverseSearchHistory "non-incremental-reverse-search-history" r"emacs: \ep"
        => s.search_plainly(-1, b':'),
    NonIncrementalReverseSearchHistoryAgain "non-incremental-reverse-search-history-again" "" => s.search_again(-1),
    OldMenuComplete "old-menu-complete" "" => s.menu_complete(Some(Context), n),
    OperateAndGetNext "operate-and-get-next" r"emacs: \C-o" => s.operate_and_get_next(),
    OverwriteMode "overwrite-mode" r"all: \e[2~" => s.set_overwriting(),
    PossibleCommandCompletions "possible-command-completions" r"emacs: \C-x!" => s.list_completions(Commands),
    PossibleCompletions "possible-completions" r"emacs: \e= \e?" => s.list_completions(Context),
    PossibleFilenameCompletions "possible-filename-completions" r"emacs: \C-x/" => s.list_completions(Files),
    PossibleHostnameCompletions "possible-hostname-completions" r"emacs: \C-x@" => s.list_completions(Hosts),
    PossibleUsernameCompletions "possible-username-completions" r"emacs: \C-x~" => s.list_completions(Users),
    PossibleVariableCompletions "possible-variable-completions" r"emacs: \C-x$" => s.list_completions(Variables),
    PreviousHistory "previous-history" r"all: \eOA \e[A emacs: \C-p vi: \C-p - k" => s.walk_history(-n),
    PreviousScreenLine "previous-screen-line" "" => s.move_rows(-n),
    PrintLastKbdMacro "print-last-kbd-macro" "" => s.print_recording(),
    QuotedInsert "quoted-insert" r"all: \C-v emacs: \C-q vi: \C-q" => s.quoted_insert(),
    ReReadInitFile "re-read-init-file" r"emacs: \C-x\C-r" => s.reread_init_file(),
    RedrawCurrentLine "redraw-current-line" "" => s.redraw(),
    ReverseSearchHistory "reverse-search-history" r"all: \C-r" => s.search_incrementally(-n),
    RevertLine "revert-line" r"emacs: \e\C-r \er vi: U" => s.revert_line(),
    SelfInsert "self-insert" "" => s.self_insert(),
    SetMark "set-mark" r"emacs: \C-@ \e\40" => s.set_mark(),
    ShellBackwardKillWord "shell-backward-kill-word" "" => s.kill_words(-n, Shell),
    ShellBackwardWord "shell-backward-word" r"emacs: \e\C-b" => s.move_words(-n, Shell),
    ShellExpandLine "shell-expand-line" r"emacs: \e\C-e"
        => s.expand_line(&[Rewrite::History, Rewrite::Aliases, Rewrite::Words]),
    ShellForwardWord "shell-forward-word" r"emacs: \e\C-f" => s.move_words(n, Shell),
    ShellKillWord "shell-kill-word" r"emacs: \e\C-d" => s.kill_words(n, Shell),
    ShellTransposeWords "shell-transpose-words" r"emacs: \e\C-t" => s.transpose_words(Shell),
    SkipCsiSequence "skip-csi-sequence" "" => s.skip_csi_sequence(),
    SpellCorrectWord "spell-correct-word" r"emacs: \C-xs" => s.rewrite_word(Rewrite::Spelling),
    StartKbdMacro "start-kbd-macro" r"emacs: \C-x(" => s.start_recording(),
    TabInsert "tab-insert" "" => s.type_text(b"\t"),
    TildeExpand "tilde-expand" r"emacs: \e&" => s.rewrite_word(Rewrite::Tilde),
    TransposeChars "transpose-chars" r"all: \C-t" => s.transpose_characters(),
    TransposeWords "transpose-words" r"emacs: \et" => s.transpose_words(Alphanumeric),
    TtyStatus "tty-status" "" => Err(Stop::Refused),
    Undo "undo" r"emacs: \C-x\C-u \C-_" => s.undo(n),
    UniversalArgument "universal-argument" "" => OUT_OF_PLACE,
    UnixFilenameRubout "unix-filename-rubout" "" => s.kill_words(-n.max(1), PathParts),
    UnixLineDiscard "unix-line-discard" r"all: \C-u" => s.kill_line(-1),
    UnixWordRubout "unix-word-rubout" r"emacs: \C-w" => s.kill_words(-n.max(1), Unbroken),
    UpcaseWord "upcase-word" r"emacs: \eu" => s.change_word_case(Case::Upper),
    ViAppendEol "vi-append-eol" "vi: A" => s.vi_change(|s| s.insert_at(s.line.end())),
    ViAppendMode "vi-append-mode" "vi: a" => s.vi_change(|s| s.insert_at(s.line.after(s.line.point))),
    ViArgDigit "vi-arg-digit" "" => OUT_OF_PLACE,
    ViBBigword "vi-bWord" "" => s.move_words(-n, Unbroken),
    ViBackToIndent "vi-back-to-indent" "" => s.move_to(s.first_visible()),
    ViBackwardBigword "vi-backward-bigword" "" => s.move_words(-n, Unbroken),
    ViBackwardWord "vi-backward-word" "" => s.move_words(-n, Vi),
    ViBword "vi-bword" "" => s.move_words(-n, Vi),
    ViChangeCase "vi-change-case" "vi: ~" => s.vi_change(Session::vi_change_case),
    ViChangeChar "vi-change-char" "vi: r" => s.vi_change(Session::vi_change_character),
    ViChangeTo "vi-change-to" "vi: C c" => s.vi_change(|s| s.vi_operate(Operator::Change)),
    ViCharSearch "vi-char-search" "vi: , ; F T f t" => s.vi_search_character(),
    ViColumn "vi-column" "vi: |" => s.move_to(s.line.step(0, n.max(1) - 1)),
    ViComplete "vi-complete" "" => s.vi_complete(),
    ViDelete "vi-delete" "vi: x" => s.vi_change(|s| s.vi_delete(s.count())),
    ViDeleteTo "vi-delete-to" "vi: D d" => s.vi_change(|s| s.vi_operate(Operator::Delete)),
    ViEBigword "vi-eWord" "" => s.vi_end_word(Unbroken),
    ViEditAndExecuteCommand "vi-edit-and-execute-command" "vi: v" => s.edit_and_execute(),
    ViEditingMode "vi-editing-mode" "" => s.set_editing_mode(Keymap::ViInsert),
    ViEndBigword "vi-end-bigword" "" => s.vi_end_word(Unbroken),
    ViEndWord "vi-end-word" "vi: E e" => s.vi_end_word(s.vi_words()),
    ViEofMaybe "vi-eof-maybe" r"insert: \C-d vi: \C-d" => s.accept(),
    ViEword "vi-eword" "" => s.vi_end_word(Vi),
    ViFBigword "vi-fWord" "" => s.vi_next_word(Unbroken),
    ViFetchHistory "vi-fetch-history" "vi: G" => s.fetch_history(),
    ViFirstPrint "vi-first-print" "vi: ^" => s.move_to(s.first_visible()),
    ViForwardBigword "vi-forward-bigword" "" => s.vi_next_word(Unbroken),
    ViForwardWord "vi-forward-word" "" => s.vi_next_word(Vi),
    ViFword "vi-fword" "" => s.vi_next_word(Vi),
    ViGotoMark "vi-goto-mark" "vi: `" => s.vi_go_to_mark(),
    ViInsertBeg "vi-insert-beg" "vi: I" => s.vi_change(|s| s.insert_at(0)),
    ViInsertionMode "vi-insertion-mode" "vi: i" => s.vi_change(|s| s.insert_at(s.line.point)),
    ViMatch "vi-match" "vi: %" => s.vi_match(),
    ViMovementMode "vi-movement-mode" r"insert: \e" => s.enter_command_mode(),
    ViNextWord "vi-next-word" "vi: W w" => s.vi_next_word(s.vi_words()),
    ViOverstrike "vi-overstrike" "" => s.overstrike(),
    ViOverstrikeDelete "vi-overstrike-delete" "" => s.undo_overstrike(),
    ViPrevWord "vi-prev-word" "vi: B b" => s.move_words(-n, s.vi_words()),
    ViPut "vi-put" "vi: P p" => s.vi_change(Session::vi_put),
    ViRedo "vi-redo" "vi: ." => s.vi_redo(),
    ViReplace "vi-replace" "vi: R" => s.vi_change(Session::vi_replace),
    ViRubout "vi-rubout" "vi: X" => s.vi_change(|s| s.vi_delete(-s.count())),
    ViSearch "vi-search" "vi: / ?" => s.vi_search(),
    ViSearchAgain "vi-search-again" "vi: N n" => s.vi_search_again(),
    ViSetMark "vi-set-mark" "vi: m" => s.vi_set_mark(),
    ViSubst "vi-subst" "vi: S s" => s.vi_change(Session::vi_substitute),
    ViTildeExpand "vi-tilde-expand" "vi: &" => s.rewrite_word(Rewrite::Tilde).and_then(|()| s.insert_at(s.line.point)),
    ViUndo "vi-undo" r"insert: \C-_ vi: \C-_ u" => s.undo(n),
    ViUnixWordRubout "vi-unix-word-rubout" r"insert: \C-w vi: \C-w" => s.kill_words(-n.max(1), Vi),
    ViYankArg "vi-yank-arg" "vi: _" => s.vi_change(|s| s.yank_argument(1, s.argument.map(|count| count - 1))),
    ViYankPop "vi-yank-pop" "" => s.yank_pop().and_then(|()| s.move_characters(-1)),
    ViYankTo "vi-yank-to" "vi: Y y" => s.vi_operate(Operator::Yank),
    Yank "yank" r"all: \C-y" => s.yank(),
    YankLastArg "yank-last-arg" r"emacs: \e. \e_" => s.yank_last_argument(),
    YankNthArg "yank-nth-arg" r"emacs: \e\C-y" => s.yank_argument(1, Some(n)),
    YankPop "yank-pop" r"emacs: \ey" => s.yank_pop(),
}

impl Command {
    /// Each command in the order of the names, with its name and its default keys.
    pub(super) fn table() -> impl Iterator<Item = (Self, &'static [u8], &'static [u8])> {
        let mut scanner = Scanner::new(TABLE.as_bytes());
        ALL.iter().map(move |&command| {
            let (name, keys) = (scanner.until(b' '), scanner.until(b'\n'));
            scanner.byte();
            (command, name, keys)
        })
    }

    /// Case matters only between the few names that differ in nothing else.
    pub fn named(name: &[u8]) -> Option<Self> {
        let mut found = None;
        for (command, known, _) in Self::table() {
            if known == name || (found.is_none() && known.eq_ignore_ascii_case(name)) {
                found = Some(command.canonical());
            }
        }
        found
    }

    /// The command that this is another name for, or itself.
    pub(super) fn canonical(self) -> Self {
        if self == Self::InsertLastArgument { Self::YankLastArg } else { self }
    }

    /// Whether it can follow an operator of vi.
    pub(super) fn is_motion(self) -> bool {
        use Command::*;
        matches!(self, BackwardChar | BackwardWord | BeginningOfLine | EndOfLine | ForwardChar | ForwardWord)
            || matches!(self, ShellBackwardWord | ShellForwardWord | ViBackToIndent | ViFirstPrint | ViColumn)
            || matches!(self, ViPrevWord | ViBackwardWord | ViBackwardBigword | ViBword | ViBBigword)
            || matches!(self, ViNextWord | ViForwardWord | ViForwardBigword | ViFword | ViFBigword)
            || matches!(self, ViEndWord | ViEndBigword | ViEword | ViEBigword | ViCharSearch | ViGotoMark | ViMatch)
    }
}
