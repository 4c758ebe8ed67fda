//! Commands that parse, and yet cannot do what was meant. Only what is sure to be wrong is pointed out.

use super::Checker;
use super::report::Severity;
use crate::inspect::words::{constant, is_among, split_assignments};
use crate::syntax::{Parameter, Part, Word};
use applets::Utility;
use text::scan::is_name;
use text::{bytes, number};

const NO_BLANKS: &str = "an assignment has no blanks around `='; this runs a command";
const JOINED_OPERATOR: &str = "this compares nothing without a blank on each side of the operator";

impl Checker<'_> {
    pub(super) fn command_mistakes(&mut self, words: &[Word], offset: usize, is_exact: bool) {
        let (assignments, words) = split_assignments(words);
        let (Some((name, args)), Some(last)) = (words.split_first(), words.last()) else { return };
        // What follows may be in another language, which the script has just started on itself.
        self.has_ended |= self.nesting.function().is_none()
            && self.nesting.is_unconditional()
            && is_exact
            && constant(name).is_some_and(|name| name == b"exec" && !args.is_empty());
        let is_known = || {
            (self.is_builtin)(&name.source) || Utility::named(&name.source).is_some() || self.is_function(&name.source)
        };
        let message = match (&*name.source, args) {
            (b"[", [operands @ .., bracket]) if constant(bracket).is_some_and(|text| text == b"]") => {
                return self.test_mistakes(operands, offset);
            }
            (b"test", operands) => return self.test_mistakes(operands, offset),
            (b"[", _) if unquoted_end(last).ends_with(b"]") => {
                let start = self.script.locate(&last.source, offset + 1);
                return self.mistake(start + last.source.len() - 1, "this `]' needs a blank before it");
            }
            // An expansion at the end may give the bracket.
            (b"[", _) if args.is_empty() || constant(last).is_some() || !self.may_expand_to_bracket(last) => {
                "this `[' has no `]' before its command ends"
            }
            ([b'[', _, ..], _) if name.source != "[[" && last.source.ends_with(b"]") && !args.is_empty() => {
                "this bracket needs a blank after it"
            }
            ([b'!', b'[', ..], [_, ..]) => "this `!' needs a blank after it",
            (text, [second, rest @ ..]) if is_name(text) && is_lone_assigner(second, rest) && !is_known() => NO_BLANKS,
            (_, []) if assignments.last().is_some_and(|last| last.source.ends_with(b"=")) && is_value(name) => {
                NO_BLANKS
            }
            _ => match &*name.parts {
                [Part::Parameter(Parameter::Variable(_), _), Part::Literal(text), ..] if text.starts_with(b"=") => {
                    "an assignment has no `$' before the name; this runs a command"
                }
                _ => return,
            },
        };
        self.mistake(offset, message);
    }

    pub(super) fn word_mistakes(&mut self, word: &Word, offset: usize) {
        let after = self.script.text.get(offset + word.source.len()..).unwrap_or_default();
        match self.nesting.previous {
            "for" | "select" if word.source.starts_with(b"$") => {
                self.mistake(offset, "the variable of a loop has no `$' before its name");
            }
            "[[" if has_joined_operator(word) && after.trim_ascii_start().starts_with(b"]]") => {
                self.mistake(offset, JOINED_OPERATOR);
            }
            _ => {}
        }
    }

    fn test_mistakes(&mut self, operands: &[Word], offset: usize) {
        let is_text = |word: &&Word| constant(word).is_some_and(|text| number::parse(text.trim_ascii()).is_none());
        let (word, message) = match &operands[operands.iter().take_while(|word| word.source == "!").count()..] {
            [only] if has_joined_operator(only) => (only, JOINED_OPERATOR),
            [left, right] if unquoted_end(left).ends_with(b"=") && left.parts.len() > 1 && right.source != "=" => {
                (left, JOINED_OPERATOR)
            }
            [left, right] if left.source.starts_with(b"\"$") && matches!(*right.source, [b'=', _, ..]) => {
                (right, JOINED_OPERATOR)
            }
            [_, operator, _] if operator.source == "=~" => (operator, "only `[[' has `=~'"),
            [left, operator, right] if is_among(&operator.source, "-eq -ne -lt -le -gt -ge") => {
                // A template has a number in the place of its `@NAME@` by the time that it runs.
                let Some(word) = [left, right].into_iter().find(is_text).filter(|word| !word.source.contains(&b'@'))
                else {
                    return;
                };
                (word, "this is no integer; text is compared with `=' and `!='")
            }
            _ => return,
        };
        self.mistake(self.script.locate(&word.source, offset), message);
    }

    /// Whether some variable or argument of the script may hold the `]` that a test lacks.
    fn may_expand_to_bracket(&self, word: &Word) -> bool {
        let has = |sign: &str| memchr::memmem::find(&self.script.text, sign.as_bytes()).is_some();
        word.source.contains(&b'@') || has("=]") || has("']'") || has("\"]\"")
    }

    fn mistake(&mut self, offset: usize, message: &str) {
        if !self.has_ended {
            self.add(Severity::Mistake, offset.min(self.script.text.len()), bytes!(message));
        }
    }
}

fn unquoted_end(word: &Word) -> &[u8] {
    if let Some(Part::Literal(text)) = word.parts.last() { text } else { b"" }
}

/// As in `"$a"="$b"`, which is one word that is never empty.
fn has_joined_operator(word: &Word) -> bool {
    word.parts.len() > 1 && word.parts.iter().any(|part| matches!(part, Part::Literal(text) if text.contains(&b'=')))
}

/// As in `x = 1`, `x += 1` and `x =1`.
fn is_lone_assigner(word: &Word, rest: &[Word]) -> bool {
    match *word.source {
        [b'='] | [b'+', b'='] => !rest.is_empty(),
        [b'=', next, ..] => next != b'=' && rest.is_empty(),
        _ => false,
    }
}

/// Whether a word is a number or a phrase, which no command is called.
fn is_value(word: &Word) -> bool {
    constant(word).is_some_and(|text| number::parse(&text).is_some() || text.contains(&b' ') && !text.contains(&b'/'))
}
