//! The options that print something about a script in place of running it.

use crate::exec::{Input, Origin, Shell};
use crate::inspect::{self, Translatable};
use crate::state::Flow;
use crate::syntax::{self, Parser, Prompt};
use sys::Status;
use text::{append, bytes, scan};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Listing {
    /// `--pretty-print`
    Commands,
    /// `--dump-strings`
    Strings,
    /// `--dump-po-strings`
    Template,
}

#[cold]
pub fn run(shell: &mut Shell, listing: Listing, input: &mut dyn Input) -> Flow {
    let mut script = Vec::new();
    while input.read(shell, &mut script, Prompt::Primary) {}
    script.retain(|&byte| byte != 0);
    match listing {
        Listing::Commands => print_commands(shell, script),
        _ => print_strings(shell, listing, &script, Origin::File),
    }
}

/// Each run of empty lines and comments between commands becomes one empty line, and so does the end.
fn print_commands(shell: &mut Shell, script: Vec<u8>) -> Flow {
    let mut parser = Parser::with_text(script, 1);
    loop {
        let command = match parser.next_command(&mut syntax::NoSource, shell.dialect()) {
            Ok(Some(command)) => command,
            Ok(None) => return shell.print(b"\n"),
            Err(error) => {
                shell.report_syntax_error(&error, Origin::File);
                return Ok(Status::FAILURE);
            }
        };
        let first = parser.take_consumed().iter().copied().find(|&byte| !scan::is_blank(byte));
        let gap = if matches!(first, Some(b'\n' | b'#')) { "\n" } else { "" };
        shell.print(&bytes!(gap, syntax::print::pretty(&command), "\n"))?;
    }
}

pub fn print_strings(shell: &mut Shell, listing: Listing, script: &[u8], origin: Origin) -> Flow {
    let (strings, error) = inspect::translatable_strings(script, shell.dialect());
    let file = if origin == Origin::CommandString { "-c".into() } else { shell.script_name.clone() };
    let mut output = Vec::new();
    for Translatable { line, source } in strings {
        match listing {
            Listing::Template => {
                append!(&mut output, "#: ", file, ":", line, "\nmsgid ", message_id(&source), "\nmsgstr \"\"\n")
            }
            _ => append!(&mut output, "\"", source, "\"\n"),
        }
    }
    shell.print(&output)?;
    Ok(error.map_or(Status::SUCCESS, |error| shell.report_syntax_error(&error, origin)))
}

/// A string as a PO file has it: if it holds a newline, with a line for each of its own.
fn message_id(source: &[u8]) -> Vec<u8> {
    let mut id = bytes!(if source.contains(&b'\n') { "\"\"\n\"" } else { "\"" });
    for &byte in source {
        match byte {
            b'\n' => append!(&mut id, "\\n\"\n\""),
            b'"' | b'\\' => append!(&mut id, "\\", byte),
            _ => id.push(byte),
        }
    }
    bytes!(id, "\"")
}
