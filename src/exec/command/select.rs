//! `select`: a numbered menu on standard error, and a loop over the answers.

use super::compound::Step;
use crate::exec::Shell;
use crate::expand::{self, Mode};
use crate::state::{Flow, Value};
use crate::syntax::{Command, For};
use sys::{Status, fd};
use text::{Text, append, bytes, number, utf8};

const TAB: usize = 8;

impl Shell {
    #[cold]
    pub(super) fn run_select(&mut self, command: &Command, menu: &For) -> Flow {
        self.need_process()?;
        let Some(words) = self.loop_words(command, menu)? else { return Ok(Status::FAILURE) };
        if !self.begin_compound(command)? || words.is_empty() {
            return Ok(Status::SUCCESS);
        }
        let mut shows_menu = true;
        self.repeat(|shell, _| {
            let Some(choice) = shell.ask(&words, shows_menu)? else { return Ok(Step::Stop(Status::FAILURE)) };
            let assigned = expand::assign(shell, &menu.variable, Value::Scalar(choice), Mode::Replace);
            if !shell.may_loop_after(assigned)? {
                return Ok(Step::Stop(Status::FAILURE));
            }
            let step = Step::after(shell.run(&menu.body));
            shows_menu = shell.text_of("REPLY").is_some_and(|reply| reply.is_empty());
            step
        })
    }

    /// The word that was chosen, which is empty for an answer that is no choice. `None` at the end of input.
    fn ask(&mut self, words: &[Text], mut shows_menu: bool) -> Flow<Option<Text>> {
        let Some(read) = self.any_builtin(b"read") else { return Ok(None) };
        loop {
            if shows_menu {
                let width = self.text_of("COLUMNS").and_then(|text| number::parse(&text)).filter(|&width| width > 0);
                fd::write_error(&lay_out(words, width.unwrap_or(80) as usize));
            }
            fd::write_error(&self.text_of("PS3").unwrap_or_else(|| "#? ".into()));
            if !self.run_builtin(read, &[])?.is_success() {
                let _ = self.write(b"\n");
                return Ok(None);
            }
            let reply = self.text_of("REPLY").unwrap_or_default();
            if !reply.is_empty() {
                let index = number::parse(&reply).and_then(|number| usize::try_from(number).ok()?.checked_sub(1));
                return Ok(Some(index.and_then(|index| words.get(index)).cloned().unwrap_or_default()));
            }
            shows_menu = true;
        }
    }
}

/// Columns that are filled downwards. A menu that would fit on one line gets a line for each word instead.
fn lay_out(words: &[Text], screen_width: usize) -> Vec<u8> {
    let digits = |number: usize| bytes!(number).len();
    let cell = words.iter().map(|word| utf8::count(word)).max().unwrap_or(0) + digits(words.len()) + 4;
    let rows = Some(words.len().div_ceil((screen_width / cell).max(1))).filter(|&rows| rows > 1).unwrap_or(words.len());
    let mut output = Vec::new();
    for row in 0..rows {
        let mut position = 0;
        for (column, index) in (row..words.len()).step_by(rows).enumerate() {
            while position < column * cell {
                let takes_tab = column * cell / TAB > position / TAB;
                output.push(if takes_tab { b'\t' } else { b' ' });
                position += if takes_tab { TAB - position % TAB } else { 1 };
            }
            let width = digits(if column == 0 { rows } else { words.len() });
            append!(&mut output, vec![b' '; width - digits(index + 1)], index + 1, ") ", words[index]);
            position += width + 2 + utf8::count(&words[index]);
        }
        output.push(b'\n');
    }
    output
}
