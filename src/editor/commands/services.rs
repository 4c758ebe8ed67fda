//! The commands that hand the line, or a word of it, to the shell, and those that show the editor's settings.

use super::Command;
use crate::editor::line::Words;
use crate::editor::session::{Session, Step, Stop};
use crate::editor::settings::inputrc;
use crate::editor::settings::reports::Style;
use crate::editor::{Draft, Rewrite};

impl Session<'_> {
    /// Runs a `bind -x` command, whose output takes the place of the line.
    pub fn run_shell_command(&mut self, command: &[u8]) -> Step {
        let line = &self.line;
        let mut draft =
            Draft { text: line.text().to_vec(), point: line.point, mark: line.mark, argument: self.argument };
        self.screen.erase();
        self.release_terminal();
        self.host.run_binding(command, &mut draft);
        self.take_terminal();
        self.line.replace_all(&draft.text);
        self.line.mark = draft.mark.min(self.line.end());
        self.move_to(draft.point)
    }

    fn rewritten(&mut self, how: Rewrite, text: &[u8]) -> Step<Vec<u8>> {
        // A command substitution may want the terminal, as those of fzf do.
        let runs_commands = how == Rewrite::Words;
        if runs_commands {
            self.draw();
            self.release_terminal();
        }
        let result = self.host.rewrite(how, text);
        if runs_commands {
            self.take_terminal();
        }
        result.map_err(|message| {
            if !message.is_empty() {
                _ = self.show_below(&message);
            } else if runs_commands {
                self.screen.forget();
            }
            Stop::Refused
        })
    }

    /// Rewrites the whole line in each of these ways.
    pub fn expand_line(&mut self, steps: &[Rewrite]) -> Step {
        let mut text = self.line.text().to_vec();
        for &how in steps {
            if how == Rewrite::Words && self.argument.is_some() {
                text = self.host.protect(&text);
            }
            text = self.rewritten(how, &text)?;
        }
        let (point, was_at_end) = (self.line.point, self.line.point == self.line.end());
        let is_changed = text != self.line.text();
        self.line.replace_all(&text);
        if !was_at_end {
            self.move_to(point)?;
            self.move_words(is_changed.into(), Words::Alphanumeric)?;
        }
        Ok(())
    }

    pub fn magic_space(&mut self) -> Step {
        let tail = self.line.end() - self.line.point;
        self.expand_line(&[Rewrite::History])?;
        self.line.point = self.line.end().saturating_sub(tail);
        self.line.insert(b" ");
        Ok(())
    }

    /// Rewrites the word that the point is in or just after.
    pub fn rewrite_word(&mut self, how: Rewrite) -> Step {
        let classes = self.line.classes(Words::Shell);
        let start = classes[..self.line.point].iter().rposition(|&class| class == 0).map_or(0, |blank| blank + 1);
        let end = start + classes[start..].iter().take_while(|&&class| class != 0).count();
        let word = self.line.between(start, end);
        let text = self.rewritten(how, &word)?;
        if text != word {
            self.line.replace(start, end, &text);
        }
        Ok(())
    }

    pub fn reread_init_file(&mut self) -> Step {
        inputrc::read_default(self.host);
        let keymap = self.variables().keymap();
        self.set_editing_mode(keymap)
    }

    pub fn show_version(&mut self) -> Step {
        self.show_below(&self.host.version())
    }

    /// With an argument the listing is fit for an inputrc.
    pub fn dump(&mut self, command: Command) -> Step {
        let style = if self.argument.is_some() { Style::Reusable } else { Style::Prose };
        let history_size = self.host.history().limit();
        let editor = self.host.editor();
        let report = match command {
            Command::DumpFunctions => editor.list_commands(self.keymap, style),
            Command::DumpMacros => editor.list_macros(self.keymap, style),
            _ => editor.list_variables(style, history_size),
        };
        self.show_below(&report)
    }
}
