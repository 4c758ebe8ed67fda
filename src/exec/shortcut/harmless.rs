//! What a subshell may do in place. Whatever is not named here gets it a process.

use super::{is_option, option_letters};
use crate::exec::{Builtin, Shell};
use crate::name::Name;
use crate::state::{Flow, Opt};
use crate::syntax::{Command, OpenMode, print};
use std::cell::Cell;
use sys::fd::NULL_DEVICE;
use sys::file::{self, FileType};
use text::Text;
use text::scan::Scanner;

/// Variables whose assignment has effects that undoing it would not undo.
const POTENT_VARIABLES: &str = "PATH DIRSTACK HISTSIZE HISTFILESIZE BASH_ALIASES BASH_CMDS BASH_XTRACEFD";
/// Words for `set` and `shopt` that change nothing but plain options.
const PLAIN_OPTIONS: &str = "-e +e -f +f -u +u -eu -euo -o +o -s -q \
    errexit noglob nounset pipefail dotglob extglob globstar nocaseglob nocasematch nullglob";

impl Shell {
    /// Whether a subshell for this command may start in place.
    pub(in crate::exec) fn may_start_in_place(&self, command: &Command) -> bool {
        self.is_on(Opt::Shortcuts) && !self.is_on(Opt::Xtrace) && !self.traps.counts_children() && !is_doubtful(command)
    }

    /// To be called before the body of a function is run.
    #[inline(always)]
    pub(in crate::exec) fn admit_body(&mut self, body: &Command) -> Flow<()> {
        if self.is_in_place() && is_doubtful(body) { self.need_process() } else { Ok(()) }
    }

    /// To be called before text is run as commands.
    pub(in crate::exec) fn admit_text(&mut self, text: &[u8]) -> Flow<()> {
        if self.is_in_place() && raises_doubt(text) { self.need_process() } else { Ok(()) }
    }

    #[inline(always)]
    pub(in crate::exec) fn admit_builtin(&mut self, builtin: &Builtin, args: &[Text]) -> Flow<()> {
        if self.is_in_place() && !self.make_harmless(builtin.name, args) { self.need_process() } else { Ok(()) }
    }

    /// To be called before a test looks at a file.
    pub(in crate::exec) fn admit_path(&mut self, path: &[u8]) -> Flow<()> {
        if may_differ_by_process(path) { self.need_process() } else { Ok(()) }
    }

    /// Any other file may block, or lead to standard output by way of a link.
    pub(in crate::exec) fn admit_file(&mut self, path: &[u8], mode: OpenMode) -> Flow<()> {
        let is_harmless = !self.is_in_place()
            || path == NULL_DEVICE
            || mode == OpenMode::Read
                && !may_differ_by_process(path)
                && file::metadata(path).is_ok_and(|metadata| metadata.kind == FileType::RegularFile);
        if is_harmless { Ok(()) } else { self.need_process() }
    }

    /// Whether a builtin can run in place. What it may change is saved first.
    #[inline(never)]
    fn make_harmless(&mut self, name: &str, args: &[Text]) -> bool {
        let has_option = |letters: &[u8]| option_letters(args).any(|letter| letters.contains(letter));
        let names_are_plain = || !args.iter().any(|arg| raises_doubt(arg));
        let options_are_plain = || args.iter().all(|arg| is_listed(PLAIN_OPTIONS, arg));
        match name {
            _ if self.has_handed_over() => false,
            ":" | "true" | "false" | "echo" | "pwd" | "break" | "continue" | "return" | "exit" => true,
            // What these run is admitted in its turn.
            "eval" | "builtin" => true,
            "printf" => args.first().is_none_or(|first| first != "-v") || names_are_plain(),
            "test" | "[" => !args.iter().any(|arg| arg == "-t" || may_differ_by_process(arg)),
            "let" | "getopts" => names_are_plain(),
            "read" | "mapfile" | "readarray" => self.has_own_input() && !has_option(b"eu") && names_are_plain(),
            "local" if !self.has_own_call() => false,
            "local" | "declare" | "typeset" | "export" | "readonly" => {
                !args.iter().all(is_option) && !has_option(b"fF") && names_are_plain()
            }
            "unset" => names_are_plain() && !args.iter().any(|arg| self.functions.get(&Name::new(arg)).is_some()),
            "shopt" => options_are_plain(),
            "set" if args.first().is_none_or(|first| is_option(first) && first != "--" && !options_are_plain()) => {
                false
            }
            "set" | "shift" => {
                self.save_positionals();
                true
            }
            "command" | "type" => {
                self.save_hashed();
                true
            }
            "cd" => !args.iter().any(|arg| may_differ_by_process(arg)) && self.save_directory(),
            _ => false,
        }
    }
}

#[inline]
fn is_doubtful(command: &Command) -> bool {
    command.needs_process.get_or_init(|| Cell::new(raises_doubt(&print::command(command)))).get()
}

/// Whether text may reach what differs in a child, or a potent variable. `${!name}` may reach anything.
fn raises_doubt(text: &[u8]) -> bool {
    let mut scanner = Scanner::new(text);
    while let Some(first) = scanner.peek() {
        let is_doubtful = match scanner.rest() {
            [b'$', b'{', b'!', rest @ ..] => {
                let mut inner = Scanner::new(rest);
                inner.name();
                !inner.rest().starts_with(b"[@]}")
            }
            rest if first == b'/' => rest.starts_with(b"/proc/") || rest.starts_with(b"/dev/fd"),
            _ => false,
        };
        let is_only_read = scanner.eat(b'$');
        let name = scanner.name();
        let is_potent = !is_only_read && name.first().is_some_and(u8::is_ascii_uppercase);
        if is_doubtful || name == b"BASHPID" || is_potent && is_listed(POTENT_VARIABLES, name) {
            return true;
        }
        if name.is_empty() && !is_only_read {
            scanner.byte();
        }
    }
    false
}

fn may_differ_by_process(path: &[u8]) -> bool {
    path.starts_with(b"/proc/") || path.starts_with(b"/dev/") && path != NULL_DEVICE
}

fn is_listed(list: &str, word: &[u8]) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|listed| listed == word)
}
