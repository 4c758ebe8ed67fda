//! The top level of an interactive shell, which no error and no interrupt ends.

use super::command_line::Invocation;
use super::keyboard::Keyboard;
use super::mail::Mailboxes;
use crate::editor::display::layout::without_markers;
use crate::exec::Shell;
use crate::expand::{prompt, tilde};
use crate::interactive::run_aside;
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Unwind};
use crate::syntax::Parser;
use sys::signal::SIGINT;
use sys::{Status, fd};
use text::{Text, number};

const INTERRUPTED: Unwind = Unwind::AbandonAll(Status::signalled(SIGINT));
/// How many ends of input `IGNOREEOF` ignores if it is no number.
const IGNORED_ENDS: i64 = 10;

/// Sets the options and variables that an interactive shell has before it reads its startup files.
pub fn prepare(shell: &mut Shell, invocation: &Invocation) {
    let is_under_emacs =
        shell.text_of("INSIDE_EMACS").is_some() || shell.text_of("EMACS").is_some_and(|text| text == "t");
    let is_in_emacs = is_under_emacs && shell.text_of("TERM").is_some_and(|name| name == "dumb");
    let edits = !invocation.skips_editing && !is_in_emacs && !shell.is_on(Opt::Vi);
    for option in [Opt::Emacs, Opt::History, Opt::Histexpand, Opt::ExpandAliases] {
        if option.is_built() && !invocation.turned_off.contains(&option) && (option != Opt::Emacs || edits) {
            shell.options.put(option, true);
        }
    }
    // As in Bash, `+m` does not keep an interactive shell from job control.
    shell.options.put(Opt::Monitor, true);
    let is_posix = invocation.is_sh || shell.is_posix();
    let history_file = tilde::expand_path(shell, if is_posix { b"~/.sh_history" } else { b"~/.bash_history" });
    shell.put_default("HISTFILE", &history_file);
    shell.follow_window_size();
    let mail_check = if is_posix { "600" } else { "60" };
    for (name, value) in
        [("PS1", r"\s-\v\$ "), ("PS2", "> "), ("LINES", "24"), ("COLUMNS", "80"), ("MAILCHECK", mail_check)]
    {
        shell.put_default(name, value.as_bytes());
    }
    shell.variables.ensure(&Name::new("MAILCHECK")).add(Attributes::INTEGER);
}

struct PromptLoop {
    keyboard: Keyboard,
    parser: Parser,
    mailboxes: Mailboxes,
    /// How many times in a row the input has ended.
    ends: i64,
}

pub fn run(shell: &mut Shell) -> Flow {
    let mut prompt_loop =
        PromptLoop { keyboard: Keyboard::default(), parser: Parser::new(1), mailboxes: Mailboxes::default(), ends: 0 };
    shell.command_number = 1;
    loop {
        let Err(unwind) = prompt_loop.turn(shell) else { continue };
        shell.status = unwind.status();
        match unwind {
            Unwind::Exit(_) => return Err(unwind),
            INTERRUPTED => {
                fd::write_error(b"\n");
                prompt_loop.keyboard.discard();
                prompt_loop.parser = Parser::new(prompt_loop.parser.line());
            }
            _ => {}
        }
    }
}

impl PromptLoop {
    /// Reads and runs one command, if the line holds one.
    fn turn(&mut self, shell: &mut Shell) -> Flow<()> {
        shell.handle_signals()?;
        // The first line is read before the parser starts, since what runs up to then may change the grammar.
        if self.keyboard.is_drained() && self.parser.is_at_end() {
            self.before_prompt(shell)?;
            if !self.keyboard.read_first_line(shell)? {
                return self.end_of_input(shell);
            }
        }
        self.ends = 0;
        let Some(command) = self.keyboard.read_command(shell, &mut self.parser)? else { return Ok(()) };
        if let Some(text) = shell.text_of("PS0") {
            fd::write_error(&without_markers(&prompt::expand(shell, &text)?));
        }
        shell.command_number += 1;
        shell.remember_terminal_modes();
        shell.status = shell.run(&command)?;
        if shell.is_on(Opt::Onecmd) { Err(Unwind::Exit(shell.status)) } else { Ok(()) }
    }

    fn before_prompt(&mut self, shell: &mut Shell) -> Flow<()> {
        shell.start_history();
        shell.end_history_entry();
        shell.reap_children();
        shell.report_jobs_now();
        shell.line = self.parser.line() - 1;
        let name = Name::new("PROMPT_COMMAND");
        for commands in shell.resolved(&name).map(|variable| variable.value.elements()).unwrap_or_default() {
            shell.is_at_prompt = false;
            let result = run_aside(shell, &commands, "PROMPT_COMMAND");
            shell.is_at_prompt = true;
            // Even after an interrupt the prompt must come, or a slow command here could never be unset.
            if let Err(exit @ Unwind::Exit(_)) = result {
                return Err(exit);
            }
        }
        self.mailboxes.check(shell);
        Ok(())
    }

    fn end_of_input(&mut self, shell: &mut Shell) -> Flow<()> {
        self.ends += 1;
        let ignored = shell.text_of("IGNOREEOF").map_or(0, |text| number::parse(&text).unwrap_or(IGNORED_ENDS));
        let way_out = if shell.is_on(Opt::LoginShell) { "logout" } else { "exit" };
        if self.ends <= ignored {
            fd::write_error(&text::bytes!("Use \"", way_out, "\" to leave the shell.\n"));
            return Ok(());
        }
        shell.command_number += 1;
        let Some(exit) = shell.any_builtin(b"exit") else { return Err(Unwind::Exit(shell.status)) };
        shell.status = shell.run_builtin(exit, &[] as &[Text])?;
        Ok(())
    }
}
