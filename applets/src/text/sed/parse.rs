//! Reading the commands of a script, with GNU's messages. Nothing is opened or run here.

use super::address::{Address, End, Selector};
use super::script::{Action, Command, Condition, Portion, Regex, Script, Transfer};
use super::source::{Fault, Parsed, Source};
use super::{SED, Settings, escape};
use crate::support::version;
use pattern::{Dialect, Doubt, Matcher, Syntax};
use text::bytes;
use text::scan::is_space;

/// The version of GNU sed whose language this is, for the command `v`.
const LANGUAGE_VERSION: &[u8] = b"4.9";

pub struct Parser<'a> {
    pub source: Source<'a>,
    pub settings: &'a Settings<'a>,
    script: Script,
    /// The index of each `{` that is still open, and its position.
    blocks: Vec<(usize, usize)>,
    /// The labels that are set, and those that are branched to, each with the index of its command.
    labels: Vec<(Vec<u8>, usize)>,
    branches: Vec<(Vec<u8>, usize)>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct RegexFlags {
    ignores_case: bool,
    has_lines: bool,
}

impl RegexFlags {
    /// Takes note of an `I` or an `M`, in either case.
    pub fn add(&mut self, flag: u8) {
        *if flag.eq_ignore_ascii_case(&b'I') { &mut self.ignores_case } else { &mut self.has_lines } = true;
    }
}

pub fn parse<'a>(source: Source<'a>, settings: &'a Settings<'a>) -> Parsed<Script> {
    let mut parser = Parser {
        source,
        settings,
        script: Script::default(),
        blocks: Vec::new(),
        labels: Vec::new(),
        branches: Vec::new(),
    };
    loop {
        parser.source.take_while(|byte| is_space(byte) || byte == b';');
        if parser.source.peek().is_none() {
            return parser.finish();
        }
        parser.command()?;
    }
}

impl Parser<'_> {
    fn command(&mut self) -> Parsed<()> {
        let mut selector = self.selector()?;
        self.source.after_blanks();
        let mut letter = self.source.take();
        let is_before_first_line = match selector {
            Selector::Range(Address::Line(0), End::At(Address::Match(_))) if !self.settings.is_posix => false,
            Selector::One(Address::Line(0)) if letter == Some(b'r') && !self.settings.is_posix => true,
            Selector::One(Address::Line(0)) | Selector::Range(Address::Line(0), _) => {
                return Err(self.source.fault("invalid usage of line address 0"));
            }
            _ => false,
        };
        let is_negated = letter == Some(b'!');
        if is_negated {
            self.source.after_blanks();
            letter = self.source.take();
        }
        let letter = letter.ok_or_else(|| self.source.fault("missing command"))?;
        self.check_use(letter, &selector)?;
        let action = if is_before_first_line {
            selector = Selector::One(Address::Line(1));
            Some(Action::InsertFile(self.file_name()?))
        } else {
            self.action(letter)?
        };
        self.script.commands.extend(action.map(|action| Command { selector, is_negated, action }));
        Ok(())
    }

    fn check_use(&self, letter: u8, selector: &Selector) -> Parsed<()> {
        let (is_posix, has_address) = (self.settings.is_posix, !matches!(selector, Selector::All));
        let has_range = matches!(selector, Selector::Range(..));
        Err(self.source.fault(match letter {
            b'!' => "multiple `!'s",
            b'\n' if self.source.is_after_piece() => "missing command",
            b'#' if has_address => "comments don't accept any addresses",
            b':' if has_address => ": doesn't want any addresses",
            b'}' if self.blocks.is_empty() => "unexpected `}'",
            b'}' if has_address => "`}' doesn't want any addresses",
            b'e' | b'F' | b'Q' | b'R' | b'T' | b'v' | b'W' | b'z' if is_posix => return Err(self.unknown(letter)),
            b'q' | b'Q' if has_range => "command only uses one address",
            b'a' | b'i' | b'l' | b'=' | b'r' if has_range && is_posix => "command only uses one address",
            _ => return Ok(()),
        }))
    }

    fn unknown(&self, letter: u8) -> Fault {
        self.source.fault(bytes!("unknown command: `", letter, "'"))
    }

    /// `None` for a command that does nothing when it is run.
    fn action(&mut self, letter: u8) -> Parsed<Option<Action>> {
        let index = self.script.commands.len();
        let portion = if letter.is_ascii_lowercase() { Portion::All } else { Portion::FirstLine };
        let transfer = if letter.is_ascii_lowercase() { Transfer::Replace } else { Transfer::Append };
        let action = match letter {
            b'#' | b':' | b'}' | b'v' => return self.declaration(letter).map(|()| None),
            b'{' => {
                self.blocks.push((index, self.source.position));
                Action::Block(index)
            }
            b'b' => self.branch(Condition::Always),
            b't' => self.branch(Condition::Substituted),
            b'T' => self.branch(Condition::NotSubstituted),
            b'a' => Action::Append(self.text()?),
            b'i' => Action::Insert(self.text()?),
            b'c' => Action::Change(self.text()?),
            b'e' => {
                self.check_sandbox()?;
                Action::Execute(if matches!(self.source.after_blanks(), None | Some(b'\n')) {
                    Vec::new()
                } else {
                    self.text()?
                })
            }
            b'r' => Action::AppendFile(self.file_name()?),
            b'R' => {
                let name = self.file_name()?;
                Action::AppendLine(index_of(&mut self.script.read_files, name))
            }
            b'w' | b'W' => Action::Write(portion, self.written_file()?),
            b's' => Action::Substitute(self.substitution()?),
            b'y' => Action::Transliterate(self.transliteration()?),
            b'd' | b'D' => Action::Delete(portion),
            b'p' | b'P' => Action::Print(portion),
            b'g' | b'G' => Action::Get(transfer),
            b'h' | b'H' => Action::Hold(transfer),
            b'n' | b'N' => Action::Next(transfer),
            b'x' => Action::Exchange,
            b'z' => Action::Clear,
            b'=' => Action::LineNumber,
            b'F' => Action::FileName,
            b'l' => Action::List(self.argument()),
            b'q' => Action::Quit(self.argument().unwrap_or(0) as u8),
            b'Q' => Action::QuitSilently(self.argument().unwrap_or(0) as u8),
            _ => return Err(self.unknown(letter)),
        };
        if b"ydDpPgGhHnNxz=FlqQ".contains(&letter) {
            self.end_command()?;
        }
        Ok(Some(action))
    }

    fn declaration(&mut self, letter: u8) -> Parsed<()> {
        let next = self.script.commands.len();
        match letter {
            b':' => match self.source.label() {
                label if label.is_empty() => return Err(self.source.fault("\":\" lacks a label")),
                label => self.labels.push((label, next)),
            },
            b'}' => {
                if let Some((start, _)) = self.blocks.pop() {
                    self.script.commands[start].action = Action::Block(next);
                }
                self.end_command()?;
            }
            b'v' if version::compare(&self.source.label(), LANGUAGE_VERSION).is_gt() => {
                return Err(self.source.fault("expected newer version of sed"));
            }
            b'v' => {}
            _ => _ = self.source.rest_of_line(),
        }
        Ok(())
    }

    fn branch(&mut self, condition: Condition) -> Action {
        self.branches.push((self.source.label(), self.script.commands.len()));
        Action::Branch(condition, 0)
    }

    fn argument(&mut self) -> Option<u64> {
        if self.settings.is_posix { None } else { self.source.number() }
    }

    fn end_command(&mut self) -> Parsed<()> {
        if self.source.ends_command() {
            return Ok(());
        }
        self.source.take();
        Err(self.source.fault("extra characters after command"))
    }

    /// The text of `a`, `c` or `i`: on the same line, or after a backslash and a newline.
    fn text(&mut self) -> Parsed<Vec<u8>> {
        let source = &mut self.source;
        source.after_blanks();
        let mut text = Vec::new();
        if source.eat(b'\\') {
            match source.take() {
                None if self.settings.is_posix => return Err(source.fault("incomplete command")),
                None => return Ok(text),
                Some(b'\n') => {}
                Some(first) => text.push(first),
            }
        } else if source.is_at_end_of_piece() || self.settings.is_posix {
            source.take();
            return Err(source.fault("expected \\ after `a', `c' or `i'"));
        }
        while let Some(byte) = source.take().filter(|&byte| byte != b'\n') {
            text.push(byte);
            if byte == b'\\' {
                text.extend(source.take());
            }
        }
        text.push(b'\n');
        escape::expand(text, source, &|_| false)
    }

    pub(super) fn check_sandbox(&self) -> Parsed<()> {
        if self.settings.is_sandboxed {
            Err(self.source.fault("e/r/w commands disabled in sandbox mode"))
        } else {
            Ok(())
        }
    }

    fn file_name(&mut self) -> Parsed<Vec<u8>> {
        self.check_sandbox()?;
        let name = self.source.rest_of_line().to_vec();
        if name.is_empty() { Err(self.source.fault("missing filename in r/R/w/W commands")) } else { Ok(name) }
    }

    pub(super) fn written_file(&mut self) -> Parsed<usize> {
        let name = self.file_name()?;
        Ok(index_of(&mut self.script.written_files, name))
    }

    pub(super) fn regex(&self, text: Vec<u8>, flags: RegexFlags) -> Parsed<Regex> {
        let Settings { is_extended, is_posix, separator, .. } = *self.settings;
        if text.is_empty() {
            let has_flags = flags != RegexFlags::default();
            return if has_flags {
                Err(self.source.fault("cannot specify modifiers on empty regexp"))
            } else {
                Ok(None)
            };
        }
        let is_extension = |byte| b"wWsSbB<>`'".contains(&byte) || !is_extended && b"+?|".contains(&byte);
        let text = escape::expand(text, &self.source, &|byte| !(is_posix && is_extension(byte)))?;
        let dialect = match (is_extended, is_posix) {
            (false, _) => Dialect::Basic,
            (true, false) => Dialect::SedExtended,
            (true, true) => Dialect::Extended,
        };
        let line_separator = flags.has_lines.then_some(separator);
        let syntax = Syntax { ignores_case: flags.ignores_case, line_separator, ..Syntax::new(dialect) };
        let matcher = Matcher::new(&text, syntax).map_err(|invalid| self.source.fault(invalid.message()))?;
        if matcher.doubts().contains(&Doubt::BareClass) {
            return Err(Fault { status: SED.failure, message: Doubt::BARE_CLASS_MESSAGE.into() });
        }
        Ok(Some(Box::new(matcher)))
    }

    fn finish(mut self) -> Parsed<Script> {
        if let Some(&(_, position)) = self.blocks.last() {
            return Err(self.source.fault_at(position, false, b"unmatched `{'"));
        }
        let end = self.script.commands.len();
        for (label, index) in self.branches.iter().rev() {
            let found = if label.is_empty() {
                Some(end)
            } else {
                self.labels.iter().rfind(|set| set.0 == *label).map(|set| set.1)
            };
            let missing =
                || Fault { status: SED.failure, message: bytes!("can't find label for jump to `", label, "'") };
            if let Action::Branch(_, target) = &mut self.script.commands[*index].action {
                *target = found.ok_or_else(missing)?;
            }
        }
        Ok(self.script)
    }
}

/// Adds the name if it is new.
fn index_of(names: &mut Vec<Vec<u8>>, name: Vec<u8>) -> usize {
    names.iter().position(|known| *known == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}
