//! The paths that scripts build from their own, such as `"$(dirname "$0")/lib.sh"`.

use crate::inspect::script::DIALECT;
use crate::inspect::words::{constant, is_among, text_of};
use crate::name::Name;
use crate::syntax::{Command, CommandKind, Extent, Operator, Parameter, Part, Test, Word, parse_script};
use crate::sys::{file, stack};
use applets::bytes;
use applets::scan::Scanner;

/// No path is longer, and `x=$x$x` must not grow without end.
const LONGEST_PATH: usize = 4096;

/// The paths of the script that was started, and of the file that is being read.
#[derive(Clone, Copy)]
pub(super) struct Places<'a> {
    pub main: &'a [u8],
    pub current: &'a [u8],
}

/// The variables that have been assigned so far. One has a value only if all its assignments agree.
#[derive(Default)]
pub(super) struct Variables(Vec<(Name, Option<Vec<u8>>)>);

impl Variables {
    pub fn assign(&mut self, assignment: &Word, places: Places<'_>) {
        let name = Name::new(Scanner::new(&assignment.source).name());
        let text = self.value(&assignment.parts, places);
        let value = text.and_then(|text| Some(text[name.len()..].strip_prefix(b"=")?.to_vec()));
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, earlier)) if *earlier != value => *earlier = None,
            Some(_) => {}
            None => self.0.push((name, value)),
        }
    }

    pub fn value(&self, parts: &[Part], places: Places<'_>) -> Option<Vec<u8>> {
        if stack::is_exhausted() {
            return None;
        }
        text_of(parts, &mut |part| self.expansion(part, places)).filter(|text| text.len() <= LONGEST_PATH)
    }

    fn expansion(&self, part: &Part, places: Places<'_>) -> Option<Vec<u8>> {
        match part {
            Part::Parameter(parameter, _) => self.parameter(parameter, places),
            Part::Expansion(expansion) if !expansion.is_indirect => {
                let value = self.parameter(&expansion.parameter, places)?;
                match &expansion.operator {
                    Operator::None => Some(value),
                    Operator::Test(Test::UseDefault, ..) if !value.is_empty() => Some(value),
                    Operator::RemoveSuffix(Extent::Shortest, pattern) if pattern.word.source == "/*" => {
                        Some(folder(&value).to_vec())
                    }
                    _ => None,
                }
            }
            Part::Command(substitution) => self.output(substitution.command.as_ref()?, places),
            Part::Backquoted(code) => match &parse_script(code, 1, DIALECT).ok()?[..] {
                [command] => self.output(command, places),
                _ => None,
            },
            _ => None,
        }
    }

    fn parameter(&self, parameter: &Parameter, places: Places<'_>) -> Option<Vec<u8>> {
        match parameter {
            Parameter::Positional(0) => Some(places.main.to_vec()),
            Parameter::Variable(name) if **name == *b"BASH_SOURCE" => Some(places.current.to_vec()),
            Parameter::Variable(name) => self.0.iter().find(|(known, _)| known == name)?.1.clone(),
            _ => None,
        }
    }

    /// The path that `dirname`, `realpath`, `readlink -f` or `cd ... && pwd` prints, or one that leads to the same.
    fn output(&self, command: &Command, places: Places<'_>) -> Option<Vec<u8>> {
        let (first, last) = match &command.kind {
            CommandKind::AndOr(first, rest) if rest.len() == 1 => (&**first, Some(&rest[0].1)),
            CommandKind::List(commands) if commands.len() == 2 => (&commands[0], Some(&commands[1])),
            _ => (command, None),
        };
        let (name, args) = name_and_args(first)?;
        let path = self.value(&args.last()?.parts, places)?;
        match last {
            Some(last) => (name == b"cd" && name_and_args(last)?.0 == b"pwd").then_some(path),
            None if name == b"dirname" => Some(folder(&path).to_vec()),
            None => is_among(&name, "realpath readlink").then(|| followed(path)),
        }
    }
}

fn name_and_args(command: &Command) -> Option<(Vec<u8>, &[Word])> {
    let CommandKind::Simple(simple) = &command.kind else { return None };
    let (name, args) = simple.words.split_first()?;
    Some((constant(name)?, args))
}

/// The file that `path` leads to, if it is a symbolic link.
fn followed(mut path: Vec<u8>) -> Vec<u8> {
    for _ in 0..super::image::LINK_LIMIT {
        let Ok(target) = file::read_link(&path) else { break };
        path = if target.starts_with(b"/") { target } else { bytes!(folder(&path), "/", target) };
    }
    path
}

pub(super) fn folder(path: &[u8]) -> &[u8] {
    memchr::memrchr(b'/', path).map_or(b".", |slash| &path[..slash.max(1)])
}
