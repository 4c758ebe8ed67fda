//! The shell as the line editor's host, for the prompt, `read -e` and `bind`.
//!
//! The editor knows nothing of the shell, and `exec` does not call the editor for lines. `EditorHost` joins the two: it
//! answers the editor with the shell's variables, history and completions, and runs the code that keys are bound to.
//! `rewrite` has the expansions that commands make in the line itself.
//!
//! [`read_line`] lets the user edit a line, and [`with_editor`] lends out the editor, which is made on first use, so
//! that a script pays nothing for it. [`run_aside`] runs the user's code and leaves `$?` and `$_` as they were.
//!
//! The loop that prompts for commands is not here, but in `invocation/prompt_loop.rs`.

mod rewrite;

use crate::completion;
use crate::editor::completer::{Completer, Completions, Request, Source};
use crate::editor::settings::inputrc;
use crate::editor::{self, Draft, Editor, Event, Host, Options, Outcome, Rewrite};
use crate::exec::traps::Trap;
use crate::exec::{Origin, Shell};
use crate::history::History;
use crate::name::Name;
use crate::state::{Attributes, BASH_VERSION, Flow, MACHINE_TYPE, Opt, ScopeKind, Unwind, Value};
use sys::signal::{self, SIGCHLD, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use text::{Text, bytes, number, utf8};

/// The line that names this shell.
pub fn version() -> Vec<u8> {
    bytes!("limpet ", env!("CARGO_PKG_VERSION"), ", a bash, version ", BASH_VERSION, " (", MACHINE_TYPE, ")\n")
}

/// Lets the user edit a line. After [`Outcome::Interrupted`], the signal is still for the caller to handle.
pub fn read_line(shell: &mut Shell, options: &Options<'_>) -> Flow<(Outcome, Vec<u8>)> {
    read_line_completing(shell, options, Source::Context)
}

/// [`read_line`], with Tab offering what `source` has.
pub(crate) fn read_line_completing(
    shell: &mut Shell,
    options: &Options<'_>,
    source: Source,
) -> Flow<(Outcome, Vec<u8>)> {
    // Even in a script, no signal may end the shell before the terminal has its modes back.
    shell.catch_fatal_signals();
    shell.read_ahead.release();
    with_host(shell, |host| {
        host.tab_source = source;
        editor::read_line(host, options)
    })
}

/// Lends out the editor, which is made and configured on first use. Its mode and the shell's options follow each other.
pub fn with_editor<T>(shell: &mut Shell, work: impl FnOnce(&mut dyn Host) -> T) -> Flow<T> {
    with_host(shell, |host| work(host))
}

fn with_host<T>(shell: &mut Shell, work: impl FnOnce(&mut EditorHost<'_>) -> T) -> Flow<T> {
    let (is_new, was_vi) = (shell.editor.is_none(), shell.is_on(Opt::Vi));
    let mut host = EditorHost { shell, unwind: None, tab_source: Source::Context, quotes_every_match: false };
    if host.editor().variables.is_vi() != was_vi {
        host.editor().variables.set_vi(was_vi);
    }
    if is_new {
        inputrc::read_default(&mut host);
    }
    let result = work(&mut host);
    let is_vi = host.editor().variables.is_vi();
    if is_vi != was_vi {
        host.shell.set_option(if is_vi { Opt::Vi } else { Opt::Emacs }, true);
    }
    host.unwind.map_or(Ok(result), Err)
}

/// Runs commands of the user's that must leave `$?` and `$_` as they were. Only an exit or an interrupt gets out.
pub fn run_aside(shell: &mut Shell, commands: &[u8], label: &'static str) -> Flow<()> {
    let before = (shell.status, shell.pipe_status.clone(), shell.last_argument.clone());
    let result = shell.run_text(commands.to_vec(), Origin::Named(label), shell.line);
    (shell.status, shell.pipe_status, shell.last_argument) = before;
    match result {
        Err(unwind @ (Unwind::Exit(_) | Unwind::AbandonAll(_))) => Err(unwind),
        _ => Ok(()),
    }
}

struct EditorHost<'a> {
    shell: &'a mut Shell,
    /// An exit or an interrupt from shell code, which waits until the editor has let go of the terminal.
    unwind: Option<Unwind>,
    /// What is offered when the editor asks for whatever suits the word.
    tab_source: Source,
    /// Whether the last completion had `-o fullquote`.
    quotes_every_match: bool,
}

impl EditorHost<'_> {
    fn keep<T>(&mut self, result: Flow<T>) -> Option<T> {
        result.map_err(|unwind| self.unwind = Some(unwind)).ok()
    }

    fn export(&mut self, name: &str, value: Text) {
        let (name, scope) = (Name::new(name), self.shell.variables.depth());
        self.shell.variables.declare_in(scope, &name).add(Attributes::EXPORTED);
        self.shell.put(&name, Value::Scalar(value));
    }

    /// The byte offset for a variable that counts characters.
    fn offset(&mut self, name: &str, text: &[u8]) -> Option<usize> {
        Some(utf8::offset(text, number::parse(&self.variable(name))?.try_into().unwrap_or(0)))
    }
}

impl Host for EditorHost<'_> {
    fn editor(&mut self) -> &mut Editor {
        let state = &self.shell.state;
        let editor =
            self.shell.editor.get_or_insert_with(|| Box::new(Editor::new(&state.text_of("TERM").unwrap_or_default())));
        editor.release = state.readline_release();
        editor
    }

    fn history(&mut self) -> &mut History {
        self.shell.history()
    }

    fn variable(&mut self, name: &str) -> Vec<u8> {
        self.shell.text_of(name).unwrap_or_default().to_vec()
    }

    fn version(&self) -> Vec<u8> {
        version()
    }

    fn protect(&self, text: &[u8]) -> Vec<u8> {
        rewrite::protect(text)
    }

    fn rewrite(&mut self, how: Rewrite, text: &[u8]) -> Result<Vec<u8>, Vec<u8>> {
        rewrite::apply(self.shell, how, text)
    }

    fn run_binding(&mut self, command: &[u8], draft: &mut Draft) {
        self.shell.variables.push_scope(ScopeKind::Temporary);
        self.export("READLINE_LINE", draft.text[..].into());
        for (name, offset) in [("READLINE_POINT", draft.point), ("READLINE_MARK", draft.mark)] {
            self.export(name, (utf8::count(&draft.text[..offset]) as i64).into());
        }
        if let Some(argument) = draft.argument {
            self.export("READLINE_ARGUMENT", i64::from(argument).into());
        }
        let was_at_prompt = std::mem::take(&mut self.shell.is_at_prompt);
        let result = run_aside(self.shell, command, "bind");
        self.shell.is_at_prompt = was_at_prompt;
        self.keep(result);
        if let Some(text) = self.shell.text_of("READLINE_LINE").filter(|text| **text != draft.text) {
            // fzf relies on this when it sets the point to something that is no decimal number.
            (draft.point, draft.text) = (text.len(), text.to_vec());
        }
        draft.point = self.offset("READLINE_POINT", &draft.text).unwrap_or(draft.point);
        draft.mark = self.offset("READLINE_MARK", &draft.text).unwrap_or(draft.mark);
        self.shell.pop_scope();
    }

    fn has_event(&mut self) -> bool {
        self.unwind.is_some() || signal::any_pending()
    }

    fn take_event(&mut self) -> Event {
        if self.unwind.is_some() {
            return Event::Leave;
        }
        if signal::is_pending(SIGINT) {
            return Event::Interrupt;
        }
        signal::begin_taking();
        let shell = &mut *self.shell;
        let mut event = Event::Nothing;
        for number in (1..signal::COUNT as i32).filter(|&number| signal::is_pending(number)) {
            match number {
                _ if shell.traps.is_active(Trap::of_signal(number)) => event = Event::Work,
                SIGCHLD if !shell.is_on(Opt::Notify) => {
                    signal::take(number);
                    shell.reap_children();
                }
                SIGWINCH | SIGQUIT | SIGTERM if shell.is_interactive() => _ = signal::take(number),
                _ => event = Event::Work,
            }
        }
        shell.follow_window_size();
        event
    }

    fn attend(&mut self) {
        let result = self.shell.handle_signals();
        self.keep(result);
    }
}

impl Completer for EditorHost<'_> {
    fn complete(&mut self, request: &Request<'_>) -> Completions {
        let source = if request.source == Source::Context { self.tab_source } else { request.source };
        let request = Request { source, ..*request };
        // What a completion function runs is no job: it gets neither the terminal nor a report.
        let before = (self.shell.is_on(Opt::Monitor), std::mem::take(&mut self.shell.is_at_prompt));
        self.shell.options.put(Opt::Monitor, false);
        let result = completion::answer(self.shell, &request);
        self.shell.options.put(Opt::Monitor, before.0);
        self.shell.is_at_prompt = before.1;
        let found;
        (found, self.quotes_every_match) = self.keep(result).unwrap_or_default();
        found
    }

    fn quotes_every_match(&self) -> bool {
        self.quotes_every_match
    }

    fn quote(&mut self, name: &[u8], typed: &[u8], open_quote: Option<u8>) -> Vec<u8> {
        completion::quote(self.shell, name, typed, open_quote)
    }

    fn path_of(&mut self, name: &[u8]) -> Vec<u8> {
        completion::path_of(self.shell, name)
    }
}
