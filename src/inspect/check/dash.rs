//! What dash runs in one way, and limpet and Bash in another, even as `sh`.
//!
//! Whether a `local` or a `getopts` matters depends on assignments that may come later, so those are only suspected
//! until the script ends.

use super::Checker;
use super::report::Severity;
use crate::inspect::words::{each_part, is_among, leading_text, split_assignments, text_of};
use crate::name::Name;
use crate::syntax::{Operator, Parameter, Part, Seen, Test, Word};
use text::bytes;
use text::scan::Scanner;

const READ_ONLY: &str = "BASHOPTS BASH_VERSINFO EUID PPID SHELLOPTS UID";

const SPECIAL: &str = "BASHPID BASH_COMMAND BASH_LINENO BASH_SOURCE BASH_SUBSHELL DIRSTACK EPOCHREALTIME EPOCHSECONDS \
    FUNCNAME GROUPS HISTCMD LINENO PIPESTATUS RANDOM SECONDS SRANDOM";

/// A variable, and the function in which something happens to it.
#[derive(PartialEq)]
struct Place {
    variable: Name,
    function: Option<Name>,
}

#[derive(Default)]
pub(super) struct Variables {
    assigned: Vec<Place>,
    locals: Vec<Place>,
    /// The locals that nothing can have assigned yet, each with the offset of its `local`.
    empty: Vec<(Place, usize)>,
    /// Those of them that were read.
    inherited: Vec<(Place, usize)>,
    /// The OPTIND of each `getopts` in a function.
    option_indices: Vec<(Place, usize)>,
}

impl Checker<'_> {
    pub(super) fn dash_differences(&mut self, seen: &Seen, offset: usize) {
        match seen {
            Seen::Word(word) if self.nesting.previous == "for" => self.assignment(word, offset),
            Seen::Word(word) => each_part(&word.parts, &mut |part| self.reading(part)),
            Seen::Command(words) => self.dash_command(words, offset),
            _ => {}
        }
    }

    /// Points out the suspects that the whole script bears out.
    pub(super) fn finish_dash_differences(&mut self) {
        let Variables { assigned, locals, inherited, option_indices, .. } = std::mem::take(&mut self.variables);
        for (Place { variable, function }, offset) in inherited {
            let is_outer = |other: &Place| other.variable == variable && other.function != function;
            // A name in capitals may come from the environment.
            if !variable.iter().any(u8::is_ascii_lowercase)
                || assigned.iter().any(|other| is_outer(other) && !locals.contains(other))
            {
                let advice = bytes!("write local ", variable, "=\"$", variable, "\" or local ", variable, "=");
                self.differs(offset, bytes!("this local starts empty, and in dash with the outer value; ", advice));
            }
        }
        for (place, offset) in option_indices {
            if !assigned.contains(&place) && !locals.contains(&place) {
                self.differs(offset, bytes!("only dash starts `getopts' again in each call; set OPTIND=1 first"));
            }
        }
    }

    fn dash_command(&mut self, words: &[Word], offset: usize) {
        let (assignments, words) = split_assignments(words);
        for word in assignments {
            // The offset is that of the command's name, if it has one.
            let start = memchr::memmem::rfind(&self.script.text[..offset], &word.source).filter(|_| !words.is_empty());
            self.assignment(word, start.unwrap_or(offset));
        }
        let Some((name, args)) = words.split_first() else { return };
        let after_name = offset + name.source.len();
        match &*name.source {
            b"read" => args.iter().for_each(|word| self.assignment(word, after_name)),
            b"getopts" => {
                args.get(1).into_iter().for_each(|word| self.assignment(word, after_name));
                if self.nesting.function().is_some() {
                    self.variables.option_indices.push((self.place(b"OPTIND"), offset));
                }
            }
            b"local" | b"export" | b"readonly" => {
                for word in args {
                    if word.traits.is_assignment {
                        self.assignment(word, after_name);
                    } else if name.source == "local" {
                        self.variables
                            .empty
                            .push((self.place(&word.source), self.script.locate(&word.source, after_name)));
                    }
                    if name.source == "local" {
                        self.variables.locals.push(self.place(&word.source));
                    }
                }
            }
            b"echo" if args.first().is_none_or(|first| !leading_text(first).0.starts_with(b"-e")) => {
                if let Some(word) = args.iter().find(|word| has_escape(word)) {
                    let message = bytes!("only the `echo' of dash expands this backslash; use printf");
                    self.differs(self.script.locate(&word.source, after_name), message);
                }
            }
            // Any of these may assign the caller's locals.
            text if is_among(text, ". eval unset") || self.is_function(text) => self.variables.empty.clear(),
            _ => {}
        }
    }

    /// Notes that the variable which starts `word`, at or after `offset`, is given a value.
    fn assignment(&mut self, word: &Word, offset: usize) {
        let place = self.place(&word.source);
        let name = &place.variable;
        if is_among(name, READ_ONLY) || is_among(name, SPECIAL) {
            let fate = if is_among(name, SPECIAL) { " keeps its special meaning" } else { " is read-only" };
            self.differs(self.script.locate(name, offset), bytes!(name, fate, ", and only dash assigns it"));
        }
        self.variables.empty.retain(|(local, _)| *local != place);
        if !self.variables.assigned.contains(&place) {
            self.variables.assigned.push(place);
        }
    }

    fn reading(&mut self, part: &Part) {
        let parameter = match part {
            Part::Parameter(parameter, _) => parameter,
            Part::Expansion(expansion) if !matches!(expansion.operator, Operator::Test(Test::Fail, ..)) => {
                &expansion.parameter
            }
            _ => return,
        };
        let Parameter::Variable(name) = parameter else { return };
        let place = self.place(name);
        if let Some(position) = self.variables.empty.iter().position(|(local, _)| *local == place) {
            self.variables.inherited.push(self.variables.empty.swap_remove(position));
        }
    }

    fn place(&self, text: &[u8]) -> Place {
        Place { variable: Name::new(Scanner::new(text).name()), function: self.nesting.function().cloned() }
    }

    fn differs(&mut self, offset: usize, message: Vec<u8>) {
        self.add(Severity::NotAsInDash, offset.min(self.script.text.len()), message);
    }
}

fn has_escape(word: &Word) -> bool {
    let text = text_of(&word.parts, &mut |_| Some(vec![b' '])).unwrap_or_default();
    text.windows(2).any(|pair| pair[0] == b'\\' && b"\\abcefnrtv01234567".contains(&pair[1]))
}
