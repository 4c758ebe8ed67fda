//! The values that variables, arrays and arguments can have, as far as the script's own text gives them.
//!
//! Any branch may be taken, so each has a few `Choices`. A choice is text, in which three bytes that UTF-8 never holds
//! stand for the end of a field and for what is not known.
//!
//! A function is defined before the calls and assignments that it depends on, so a script is searched more than once,
//! and each pass starts with what the last one found.

use super::image::STANDARD_PATH;
use super::paths::Knowledge;
use crate::inspect::nesting::Nesting;
use crate::inspect::script::DIALECT;
use crate::inspect::words::has_brace_expansion;
use crate::name::Name;
use crate::state::Associative;
use crate::syntax::{Expansion, Fields, Operator, Parameter, Part, Subscript, Test, Word, parse_array_literal};
use sys::stack;
use text::scan::Scanner;
use text::{Text, bytes};

pub(super) const FIELD_END: u8 = 0xff;
pub(super) const UNKNOWN: u8 = 0xfe;
/// The script itself, or what its caller has passed. Nobody needs to be told that these are not known.
pub(super) const GIVEN: u8 = 0xfd;

/// More choices than this, or a longer one, count as unknown.
const MOST_CHOICES: usize = 32;
const LONGEST_CHOICE: usize = 4096;

pub(super) type Choices = Vec<Vec<u8>>;

#[derive(Default)]
pub(super) struct Values {
    pub knowledge: Knowledge,
    pub nesting: Nesting,
    /// The variables by name. The key of a local starts with its function, and so does that of the arguments, `@`.
    current: Associative<Choices>,
    /// As the last pass left them.
    earlier: Associative<Choices>,
}

impl Values {
    pub fn start_pass(&mut self) {
        self.earlier = std::mem::take(&mut self.current);
        self.current.entry(b"PATH").push(bytes!(STANDARD_PATH));
    }

    /// Notes `name=word` or `name=(words)`, or the same with `+=`.
    pub fn assign(&mut self, assignment: &Word, is_sure: bool) {
        let mut scanner = Scanner::new(&assignment.source);
        let (name, appends) = (scanner.name(), scanner.eat(b'+'));
        if !scanner.eat(b'=') {
            return self.forget(name);
        }
        let mut choices = match scanner.rest() {
            [b'(', items @ .., b')'] => {
                let array = parse_array_literal(items, DIALECT, 1).unwrap_or_default();
                self.fields(&array.items.into_iter().map(|item| item.word).collect::<Vec<_>>())
            }
            _ => {
                let head = assignment.source.len() - scanner.rest().len();
                let choices = self.text(&assignment.parts, true);
                choices.iter().map(|text| text.get(head..).unwrap_or(&[UNKNOWN]).to_vec()).collect()
            }
        };
        let key = self.key(name);
        if appends {
            // What is added to a command is mostly its options, so an empty start counts only in a branch of its own.
            let mut starts = self.variable(name).unwrap_or_default();
            starts.retain(|start| !start.is_empty());
            if starts.is_empty() || self.nesting.starts_other_branch {
                starts.push(Vec::new());
            }
            choices = product(&starts, &choices);
        }
        let is_outer = self.nesting.function().is_some() && *key == *name;
        self.remember(&key, choices, appends && !is_outer || is_sure && !is_outer && self.nesting.is_unconditional());
    }

    /// Makes those assignments before a command that say where programs are found, and gives what to `restore`.
    pub fn assign_for_command(&mut self, assignments: &[Word]) -> Vec<(Vec<u8>, Choices)> {
        let mut outer = Vec::new();
        for word in assignments {
            let name = Scanner::new(&word.source).name();
            if word.traits.is_assignment && matches!(name, b"PATH" | b"LD_LIBRARY_PATH") {
                let key = self.key(name);
                outer.push((key.clone(), self.current.entry(&key).clone()));
                self.assign(word, true);
            }
        }
        outer
    }

    pub fn restore(&mut self, outer: Vec<(Vec<u8>, Choices)>) {
        outer.into_iter().rev().for_each(|(key, choices)| self.remember(&key, choices, true));
    }

    /// Notes what `${name:=word}` assigns.
    pub fn assign_default(&mut self, part: &Part) {
        self.knowledge.assign_default(part);
        if let Part::Expansion(expansion) = part
            && let (Parameter::Variable(name), Operator::Test(Test::AssignDefault, ..)) =
                (&expansion.parameter, &expansion.operator)
        {
            self.remember(&self.key(name), self.text(std::slice::from_ref(part), true), false);
        }
    }

    /// Notes that a variable is given a value that is not known.
    pub fn forget(&mut self, name: &[u8]) {
        self.remember(&self.key(name), vec![vec![UNKNOWN]], false);
    }

    pub fn make_local(&mut self, name: &[u8]) {
        let key = self.local_key(name);
        self.current.entry(&key);
    }

    /// Notes the arguments of what may be a call of a function.
    pub fn call(&mut self, function: &[u8], args: &[Word]) {
        self.remember(&bytes!(function, " call"), self.fields(args), false);
    }

    /// Starts a function with the arguments of all its calls.
    pub fn define(&mut self, function: &Name) {
        let calls = self.earlier.get(&bytes!(function, " call")).cloned();
        self.remember(&bytes!(function, " @"), calls.unwrap_or_else(given), true);
    }

    pub fn set_arguments(&mut self, words: &[Word]) {
        let (key, choices) = (self.local_key(b"@"), self.fields(words));
        self.remember(&key, self.arguments(), true);
        self.remember(&key, choices, self.nesting.is_unconditional());
    }

    /// After a `shift` that may or may not run, or by a count that is not known, nothing is known of the arguments.
    pub fn shift(&mut self, count: Option<usize>) {
        let shifted = match count.filter(|_| self.nesting.is_unconditional()) {
            Some(count) => self.arguments().iter().map(|text| after_fields(text, count).to_vec()).collect(),
            None => given(),
        };
        self.remember(&self.local_key(b"@"), shifted, true);
    }

    /// The folders that a variable such as `PATH` may list, with colons between them.
    pub fn folders(&self, name: &str) -> Text {
        let choices = self.variable(name.as_bytes()).unwrap_or_default();
        Text::join(&choices.into_iter().map(Text::from).collect::<Vec<_>>(), b":")
    }

    /// What the words give, each field with a `FIELD_END` after it.
    pub fn fields(&self, words: &[Word]) -> Choices {
        let mut whole = vec![Vec::new()];
        for word in words {
            let mut choices = self.word(word);
            for text in &mut choices {
                let mut ended = Vec::new();
                fields_of(text).for_each(|field| ended.extend(bytes!(field, FIELD_END)));
                // An empty argument keeps its place.
                let is_empty_field = ended.is_empty() && word.traits.fields != Fields::Unknown;
                *text = if is_empty_field { vec![GIVEN, FIELD_END] } else { ended };
            }
            let is_too_many = whole.len() * choices.len() > MOST_CHOICES;
            whole = product(&whole, &if is_too_many { vec![vec![UNKNOWN, FIELD_END]] } else { choices });
        }
        whole
    }

    /// What the words give when they are joined, as by `eval`.
    pub fn code(&self, words: &[Word]) -> Choices {
        let join =
            |start: Choices, word: &Word| product(&product(&start, &self.text(&word.parts, true)), &vec![bytes!(" ")]);
        words.iter().fold(vec![Vec::new()], join)
    }

    pub fn word(&self, word: &Word) -> Choices {
        let is_pattern = word.traits.has_wildcards || has_brace_expansion(word) || word.source.starts_with(b"~");
        if is_pattern { vec![vec![UNKNOWN]] } else { self.text(&word.parts, false) }
    }

    fn text(&self, parts: &[Part], is_quoted: bool) -> Choices {
        let mut whole = vec![Vec::new()];
        for part in parts {
            let choices = match part {
                _ if stack::is_exhausted() => vec![vec![UNKNOWN]],
                Part::Literal(text) | Part::Quoted(text) => vec![text.to_vec()],
                Part::BadSubstitution(rest) if rest.first().is_some_and(|&byte| byte >= GIVEN) => vec![rest.to_vec()],
                Part::DoubleQuoted(inner) => self.text(inner, true),
                Part::Translated(translated) => self.text(&translated.1, true),
                _ => {
                    let mut choices = self.expansion(part).unwrap_or_else(|| vec![vec![UNKNOWN]]);
                    let blanks = choices.iter_mut().flatten().filter(|byte| !is_quoted && byte.is_ascii_whitespace());
                    blanks.for_each(|blank| *blank = FIELD_END);
                    choices
                }
            };
            whole = product(&whole, &choices);
        }
        whole
    }

    fn expansion(&self, part: &Part) -> Option<Choices> {
        if let Some(guess) = self.knowledge.guess(std::slice::from_ref(part)).filter(|guess| guess.is_own) {
            return Some(vec![self.knowledge.own_path(&guess.text)?]);
        }
        match part {
            Part::Parameter(parameter, _) => self.parameter(parameter, false),
            Part::Expansion(expansion) if !expansion.is_indirect => self.operation(expansion),
            _ => None,
        }
    }

    fn operation(&self, expansion: &Expansion) -> Option<Choices> {
        let value = match &expansion.subscript {
            Some(Subscript::One(index)) if index.source != "0" => return None,
            subscript => self.parameter(&expansion.parameter, matches!(subscript, Some(Subscript::All(_)))),
        };
        let (mut choices, word) = match &expansion.operator {
            Operator::None | Operator::Test(Test::Fail, ..) => return value,
            Operator::Test(Test::UseAlternative, _, word) => (vec![Vec::new()], word),
            Operator::Test(_, _, word) => {
                let mut choices = value.unwrap_or_default();
                let is_set = |text: &Vec<u8>| !text.is_empty() && text.iter().all(|&byte| byte < GIVEN);
                if !choices.is_empty() && choices.iter().all(is_set) {
                    return Some(choices);
                }
                choices.retain(|text| !text.is_empty());
                (choices, word)
            }
            Operator::Substring(..) if matches!(expansion.parameter, Parameter::Special(b'@')) => return Some(given()),
            _ => return None,
        };
        choices.extend(self.text(&word.parts, true));
        Some(choices)
    }

    fn parameter(&self, parameter: &Parameter, wants_all: bool) -> Option<Choices> {
        let (choices, skipped) = match parameter {
            Parameter::Special(b'@' | b'*') => return Some(self.arguments()),
            Parameter::Variable(name) if wants_all => return self.variable(name),
            Parameter::Variable(name) => (self.variable(name)?, 0),
            Parameter::Positional(number) => (self.arguments(), (*number as usize).checked_sub(1)?),
            Parameter::Special(_) => return None,
        };
        let first = |text: &Vec<u8>| Scanner::new(after_fields(text, skipped)).until(FIELD_END).to_vec();
        Some(choices.iter().map(first).collect())
    }

    fn arguments(&self) -> Choices {
        self.current.get(&self.local_key(b"@")).cloned().unwrap_or_else(given)
    }

    fn variable(&self, name: &[u8]) -> Option<Choices> {
        let key = self.key(name);
        let mut choices = self.current.get(&key).cloned().unwrap_or_default();
        // A function may run at any time, and a loop comes back to its start.
        if choices.is_empty() || self.nesting.function().is_some() && *key == *name {
            add(&mut choices, self.earlier.get(name).cloned().unwrap_or_default());
        }
        Some(choices).filter(|choices| !choices.is_empty())
    }

    fn key(&self, name: &[u8]) -> Vec<u8> {
        Some(self.local_key(name)).filter(|key| self.current.get(key).is_some()).unwrap_or_else(|| name.to_vec())
    }

    fn local_key(&self, name: &[u8]) -> Vec<u8> {
        self.nesting.function().map_or_else(|| name.to_vec(), |function| bytes!(function, " ", name))
    }

    fn remember(&mut self, key: &[u8], choices: Choices, replaces: bool) {
        let known = self.current.entry(key);
        if replaces {
            known.clear();
        }
        add(known, choices);
    }
}

/// The fields of a choice.
pub(super) fn fields_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == FIELD_END).filter(|field| !field.is_empty())
}

fn given() -> Choices {
    vec![vec![GIVEN]]
}

/// What is given may be any number of fields, so it is never used up.
fn after_fields(mut text: &[u8], count: usize) -> &[u8] {
    for _ in 0..count {
        if matches!(text, [] | [GIVEN] | [GIVEN, FIELD_END]) {
            break;
        }
        text = memchr::memchr(FIELD_END, text).map_or(&[], |end| &text[end + 1..]);
    }
    text
}

fn add(known: &mut Choices, choices: Choices) {
    for choice in choices {
        if !known.contains(&choice) {
            let choice =
                if known.len() < MOST_CHOICES - 1 && choice.len() <= LONGEST_CHOICE { choice } else { vec![UNKNOWN] };
            known.extend((!known.contains(&choice)).then_some(choice));
        }
    }
}

/// Each start with each end.
fn product(starts: &Choices, ends: &Choices) -> Choices {
    let unknown = vec![vec![UNKNOWN]];
    let ends = if starts.len() * ends.len() > MOST_CHOICES { &unknown } else { ends };
    let mut choices = Vec::new();
    for start in starts {
        for end in ends {
            let choice = bytes!(start, end);
            choices.extend((!choices.contains(&choice)).then_some(choice));
        }
    }
    choices
}
