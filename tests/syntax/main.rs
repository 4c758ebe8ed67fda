//! The parser and the printer, without the interpreter. The expected values are those of Bash 5.2.

#[path = "../common/mod.rs"]
mod common;

mod errors;
mod input;
mod limits;
mod printing;
mod round_trip;
mod words;

use limpet::syntax::{Command, Dialect, SyntaxError, parse_script};

const BASH: Dialect = Dialect {
    posix: false,
    extglob: false,
    aliases: false,
    extquote: true,
    ignores_comments: false,
    defers_bodies: true,
    compat: 0,
};
const POSIX: Dialect = Dialect { posix: true, ..BASH };

fn text(bytes: impl AsRef<[u8]>) -> String {
    String::from_utf8_lossy(bytes.as_ref()).into_owned()
}

fn parse(script: &str) -> Result<Vec<Command>, SyntaxError> {
    parse_script(script.as_bytes(), 1, BASH)
}

fn only_command(script: &str, dialect: Dialect) -> Command {
    match parse_script(script.as_bytes(), 1, dialect) {
        Ok(mut commands) if commands.len() == 1 => commands.remove(0),
        Ok(commands) => panic!("{} commands in {script}", commands.len()),
        Err(error) => panic!("{} in {script}", text(error.message)),
    }
}
