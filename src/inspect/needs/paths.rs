//! The paths that scripts build from their own, such as `"$(dirname "$0")/lib.sh"`.

use super::image::LINK_LIMIT;
use super::values::GIVEN;
use crate::inspect::script::DIALECT;
use crate::inspect::words::{constant, text_of};
use crate::name::Name;
use crate::syntax::{Command, CommandKind, Connector, Expansion, Extent, Operator, Parameter, Part, Test, Word};
use pattern::Pattern;
use sys::{file, path, stack};
use text::bytes;
use text::scan::Scanner;

/// No path is longer, and `x=$x$x` must not grow without end.
const LONGEST_PATH: usize = 4096;

/// What a word is expected to give.
#[derive(Clone, Default)]
pub(super) struct Guess {
    pub text: Vec<u8>,
    /// It comes from a script's own path, so it names a file on this machine and not one in the image.
    pub is_own: bool,
    /// It may be something else when the script runs.
    pub is_uncertain: bool,
}

/// What is known of the shell, at the point that the search has reached.
#[derive(Default)]
pub(super) struct Knowledge {
    /// `$0` and `BASH_SOURCE`.
    pub main: Vec<u8>,
    pub current: Vec<u8>,
    /// The directory of the image, if there is one.
    pub root: Option<Vec<u8>>,
    /// Where the last `cd` led.
    pub directory: Option<Guess>,
    variables: Vec<(Name, Option<Guess>)>,
}

impl Knowledge {
    pub fn new(main: &[u8], root: Option<&[u8]>) -> Self {
        Self { main: main.to_vec(), root: root.map(<[u8]>::to_vec), ..Self::default() }
    }

    pub fn assign(&mut self, assignment: &Word) {
        let name = Name::new(Scanner::new(&assignment.source).name());
        let guess = self
            .guess(&assignment.parts)
            .and_then(|guess| Some(Guess { text: guess.text[name.len()..].strip_prefix(b"=")?.to_vec(), ..guess }));
        self.remember(name, guess);
    }

    /// Notes what `${name:=word}` assigns.
    pub fn assign_default(&mut self, part: &Part) {
        if let Part::Expansion(expansion) = part
            && let (Parameter::Variable(name), Operator::Test(Test::AssignDefault, ..)) =
                (&expansion.parameter, &expansion.operator)
        {
            self.remember(name.clone(), self.guess(std::slice::from_ref(part)));
        }
    }

    /// Any branch may be taken, so the last known value stands, and is uncertain unless all assignments agree.
    fn remember(&mut self, name: Name, guess: Option<Guess>) {
        let Some((_, known)) = self.variables.iter_mut().find(|(known, _)| *known == name) else {
            return self.variables.push((name, guess));
        };
        let agrees =
            known.as_ref().zip(guess.as_ref()).is_some_and(|(old, new)| old.text == new.text && !old.is_uncertain);
        *known = guess.or(known.take()).map(|guess| Guess { is_uncertain: guess.is_uncertain || !agrees, ..guess });
    }

    /// What a path that was made from the script's own is to the image: the script itself, or a path inside it.
    pub fn own_path(&self, path: &[u8]) -> Option<Vec<u8>> {
        if file::is_same_file(path, &self.main) || file::is_same_file(path, &self.current) || path == b"./-" {
            return Some(vec![GIVEN]);
        }
        let path = bytes!(absolute(path).filter(|_| path.contains(&b'/') || path == b".")?, "/");
        below(self.root.as_ref()?, &path).map(|inside| inside[..inside.len() - 1].to_vec())
    }

    pub fn change_directory(&mut self, target: &Word) {
        self.directory = self.guess(&target.parts).and_then(|target| within(self.directory.as_ref(), target));
    }

    pub fn guess(&self, parts: &[Part]) -> Option<Guess> {
        let mut whole = Guess::default();
        let text = text_of(parts, &mut |part| {
            let piece = if stack::is_exhausted() { None } else { self.part(part) }?;
            whole.is_own |= piece.is_own;
            whole.is_uncertain |= piece.is_uncertain;
            Some(piece.text)
        })?;
        (text.len() <= LONGEST_PATH && !text.starts_with(b"~")).then_some(Guess { text, ..whole })
    }

    fn part(&self, part: &Part) -> Option<Guess> {
        match part {
            Part::Parameter(parameter, _) => self.parameter(parameter),
            Part::Expansion(expansion) if !expansion.is_indirect => self.expansion(expansion),
            Part::Command(substitution) => self.output(std::slice::from_ref(substitution.command.as_ref()?)),
            Part::Backquoted(code) => self.output(&crate::syntax::parse_script(code, 1, DIALECT).ok()?),
            _ => None,
        }
    }

    fn parameter(&self, parameter: &Parameter) -> Option<Guess> {
        // `${0%/*}` needs a slash, which a script that is found on `PATH` has too.
        let own = |path: &[u8]| {
            let text = if path.contains(&b'/') { path.to_vec() } else { file::join(b"", path) };
            Some(Guess { text, is_own: true, is_uncertain: false })
        };
        match parameter {
            Parameter::Positional(0) => own(&self.main),
            Parameter::Variable(name) if **name == *b"BASH_SOURCE" => own(&self.current),
            Parameter::Variable(name) if **name == *b"PWD" => self.directory.clone(),
            Parameter::Variable(name) => self.variables.iter().find(|(known, _)| known == name)?.1.clone(),
            _ => None,
        }
    }

    fn expansion(&self, expansion: &Expansion) -> Option<Guess> {
        let value = self.parameter(&expansion.parameter);
        if let Operator::Test(Test::UseDefault | Test::AssignDefault, _, default) = &expansion.operator {
            let default = || Some(Guess { is_uncertain: true, ..self.guess(&default.parts)? });
            return value.filter(|value| !value.text.is_empty()).or_else(default);
        }
        let Guess { text, .. } = value.as_ref()?;
        let text = match &expansion.operator {
            Operator::None | Operator::Test(Test::Fail, ..) => text,
            Operator::RemovePrefix(extent, pattern) => {
                let find = if *extent == Extent::Shortest { Pattern::shortest_prefix } else { Pattern::longest_prefix };
                &text[find(&compile(&pattern.word)?, text).unwrap_or(0)..]
            }
            Operator::RemoveSuffix(extent, pattern) => {
                let find = if *extent == Extent::Shortest { Pattern::shortest_suffix } else { Pattern::longest_suffix };
                &text[..find(&compile(&pattern.word)?, text).unwrap_or(text.len())]
            }
            _ => return None,
        };
        Some(Guess { text: text.to_vec(), ..value? })
    }

    /// What the commands of a substitution print, if they do nothing but work on a path.
    fn output(&self, commands: &[Command]) -> Option<Guess> {
        let (mut directory, mut output) = (self.directory.clone(), None);
        let mut waiting: Vec<&Command> = commands.iter().rev().collect();
        while let Some(command) = waiting.pop() {
            let (name, args) = match &command.kind {
                CommandKind::Simple(simple) => simple.words.split_first()?,
                CommandKind::List(commands) => {
                    commands.iter().rev().for_each(|command| waiting.push(command));
                    continue;
                }
                // What follows `||` runs only if there is no such path.
                CommandKind::AndOr(first, rest) => {
                    rest.iter().rev().filter(|next| next.0 == Connector::And).for_each(|next| waiting.push(&next.1));
                    waiting.push(first);
                    continue;
                }
                _ => return None,
            };
            let operand = || self.guess(&args.last()?.parts);
            let printed = match file::base_name(&constant(name)?) {
                b"popd" | b"unset" => continue,
                b"cd" | b"pushd" => {
                    directory = within(directory.as_ref(), operand()?);
                    continue;
                }
                b"pwd" => directory.clone(),
                b"echo" if matches!(args, [only] if only.source == "$PWD" || only.source == "\"$PWD\"") => {
                    directory.clone()
                }
                b"dirname" => operand().map(|path| Guess { text: folder(&path.text).to_vec(), ..path }),
                b"readlink" | b"realpath" => within(directory.as_ref(), operand()?).map(followed),
                _ => None,
            };
            if output.replace(printed?).is_some() {
                return None;
            }
        }
        output
    }
}

/// A pattern that has no expansions.
fn compile(word: &Word) -> Option<Pattern> {
    let mut text = Vec::new();
    for part in &word.parts {
        match part {
            Part::Literal(piece) => text.extend_from_slice(piece),
            Part::Quoted(piece) => pattern::push_quoted(&mut text, piece),
            _ => return None,
        }
    }
    Some(Pattern::new(&text, pattern::Options::default()))
}

/// A path from the root, as `pwd` prints it after `cd PATH` in `directory`.
pub(super) fn within(directory: Option<&Guess>, path: Guess) -> Option<Guess> {
    match directory {
        _ if path.is_own => Some(Guess { text: absolute(&path.text)?, ..path }),
        _ if path.text.starts_with(b"/") => Some(path),
        Some(directory) => {
            let (text, is_uncertain) =
                (file::join(&directory.text, &path.text), path.is_uncertain || directory.is_uncertain);
            within(None, Guess { text, is_own: directory.is_own, is_uncertain })
        }
        None => None,
    }
}

/// A path on this machine from its root, without `.` and `..`.
pub(super) fn absolute(path: &[u8]) -> Option<Vec<u8>> {
    let whole = if path.starts_with(b"/") { path } else { &file::join(&file::current_directory().ok()?, path) };
    path::simplify(whole).ok()
}

/// The rest of a path from the root, with its slash, if it is below `directory`.
pub(super) fn below<'a>(directory: &[u8], path: &'a [u8]) -> Option<&'a [u8]> {
    let directory = absolute(directory)?;
    path.strip_prefix(directory.strip_suffix(b"/").unwrap_or(&directory)).filter(|rest| rest.starts_with(b"/"))
}

/// The file that a script's own path leads to, if it is a symbolic link.
fn followed(mut path: Guess) -> Guess {
    for _ in (0..LINK_LIMIT).filter(|_| path.is_own) {
        let Ok(target) = file::read_link(&path.text) else { break };
        let target = if target.starts_with(b"/") { target } else { bytes!(folder(&path.text), "/", target) };
        path.text = absolute(&target).unwrap_or(target);
    }
    path
}

/// What `dirname` prints.
pub(super) fn folder(path: &[u8]) -> &[u8] {
    memchr::memrchr(b'/', &path[..path.len().saturating_sub(1)]).map_or(b".", |slash| &path[..slash.max(1)])
}
