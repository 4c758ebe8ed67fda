//! `[[ ]]`

use crate::exec::Shell;
use crate::exec::builtin::applet_host;
use crate::exec::shortcut::quick_test;
use crate::expand::arithmetic::{self, Blame};
use crate::expand::{self, Subscripts};
use crate::state::{Flow, Known, Opt, Unwind};
use crate::syntax::{Command, Condition, PatternWord, Word};
use sys::{Status, stack};
use text::{Text, bytes, utf8};

impl Shell {
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn run_conditional(&mut self, command: &Command, condition: &Condition) -> Flow {
        self.line = command.line;
        if !self.announce(command)? {
            return Ok(Status::SUCCESS);
        }
        let status = self.test(condition, "")?;
        self.conclude_test(command, status)
    }

    /// `negation` is what `set -x` shows before the test.
    #[cfg_attr(limpet_static, optimize(speed))]
    fn test(&mut self, condition: &Condition, negation: &str) -> Flow {
        if stack::is_exhausted() {
            return Err(self.too_deep());
        }
        match condition {
            Condition::Unary(letter, word) => self.test_unary(*letter, word, negation).map(Status::from),
            Condition::Binary(left, operator, right) => self.test_binary(left, operator, right, negation),
            Condition::Match(left, operator, right) => {
                self.test_match(left, operator, right, negation).map(Status::from)
            }
            Condition::Regex(left, right) => self.test_regex(left, right, negation),
            Condition::Not(inner) => self.test(inner, "! ").map(|status| (!status.is_success()).into()),
            Condition::Parenthesized(inner) => self.test(inner, ""),
            Condition::All(conditions) | Condition::Any(conditions) => {
                let mut status = Status::SUCCESS;
                for inner in conditions {
                    status = self.test(inner, "")?;
                    if status.is_success() == matches!(condition, Condition::Any(_)) {
                        break;
                    }
                }
                Ok(status)
            }
        }
    }

    fn test_unary(&mut self, letter: u8, word: &Word, negation: &str) -> Flow<bool> {
        let operand = if letter == b'v' { arithmetic::operand_text(self, word) } else { expand::operand(self, word) }?;
        self.trace_test(negation, None, &[b'-', letter], &operand)?;
        if letter == b'v' {
            expand::is_set(self, &operand, Subscripts::Expand)
        } else {
            self.test_text(letter, &operand)
        }
    }

    fn test_binary(&mut self, left: &Word, operator: &str, right: &Word, negation: &str) -> Flow {
        let Some(orderings) = quick_test::orderings(operator.as_bytes()) else {
            return self.compare_texts(left, operator, right, negation).map(Status::from);
        };
        if let Some(answer) =
            quick_test::compare_numbers(self, orderings, left, right).filter(|_| !self.is_on(Opt::Xtrace))
        {
            return Ok(answer.into());
        }
        let (left, right) = (arithmetic::operand_text(self, left)?, arithmetic::operand_text(self, right)?);
        self.trace_test(negation, Some(&left), operator.as_bytes(), &right)?;
        let mut number = |text: &Text| arithmetic::evaluate_text(self, text, Blame::Command("[["), Subscripts::Expand);
        match number(&left).and_then(|left| Ok(quick_test::holds(orderings, left, number(&right)?))) {
            Err(Unwind::Failed(status)) => Ok(status),
            answer => answer.map(Status::from),
        }
    }

    fn compare_texts(&mut self, left: &Word, operator: &str, right: &Word, negation: &str) -> Flow<bool> {
        let (left, right) = (expand::operand(self, left)?, expand::operand(self, right)?);
        self.trace_test(negation, Some(&left), operator.as_bytes(), &right)?;
        let order =
            || if self.is_compatible_with(40) { left.cmp(&right) } else { self.collation().compare(&left, &right) };
        Ok(match operator {
            "<" => order().is_lt(),
            ">" => order().is_gt(),
            _ => {
                [&left, &right].into_iter().try_for_each(|path| self.guard_path(path))?;
                applet_host::compare_files(self, operator, &left, &right)
            }
        })
    }

    fn test_match(&mut self, left: &Word, operator: &str, right: &PatternWord, negation: &str) -> Flow<bool> {
        let subject = expand::operand(self, left)?;
        let options =
            pattern::Options { extglob: true, ignores_case: self.is_on(Opt::Nocasematch), ..self.pattern_options() };
        let is_match = if self.is_on(Opt::Xtrace) {
            let text = expand::traced_pattern(self, &right.word)?;
            self.trace_test(negation, Some(&subject), operator.as_bytes(), &text)?;
            self.patterns.pattern(&text, options).matches(&subject)
        } else {
            expand::matches(self, right, expand::Purpose::Pattern, options, &subject)?
        };
        Ok(is_match != operator.starts_with('!'))
    }

    fn test_regex(&mut self, left: &Word, right: &Word, negation: &str) -> Flow {
        let (subject, source) = (expand::operand(self, left)?, expand::regex(self, right)?);
        self.trace_test(negation, Some(&subject), b"=~", &source)?;
        let ignores_case = self.is_on(Opt::Nocasematch);
        let Some(regex) = self.patterns.regex(&source, ignores_case, utf8::is_enabled()) else {
            self.report_invalid_regex(&source, ignores_case);
            return Ok(Status::USAGE);
        };
        let groups = regex.captures(&subject).unwrap_or_default();
        let texts: Vec<Text> = groups.into_iter().map(|group| subject[group.unwrap_or_default()].into()).collect();
        let status = Status::from(!texts.is_empty());
        // It is always the global one that is set.
        let name = self.name_of(Known::BashRematch).clone();
        let hidden = self.variables.hide_locals(&name);
        self.put(&name, texts.into());
        self.variables.unhide(hidden);
        Ok(status)
    }

    /// Bash 5.2 says nothing.
    #[cold]
    fn report_invalid_regex(&self, source: &[u8], ignores_case: bool) {
        if self.follows_bash_5_3()
            && let Err(invalid) = pattern::Regex::compile(source, ignores_case, utf8::is_enabled())
        {
            self.error(&bytes!("[[: invalid regular expression `", source, "': ", invalid.message()));
        }
    }

    #[inline(always)]
    fn trace_test(&mut self, negation: &str, left: Option<&[u8]>, operator: &[u8], right: &[u8]) -> Flow<()> {
        if self.is_on(Opt::Xtrace) { self.show_test(negation, left, operator, right) } else { Ok(()) }
    }

    #[cold]
    fn show_test(&mut self, negation: &str, left: Option<&[u8]>, operator: &[u8], right: &[u8]) -> Flow<()> {
        let shown = |operand: &[u8]| if operand.is_empty() { b"''".to_vec() } else { operand.to_vec() };
        let left = left.map(|left| bytes!(shown(left), " ")).unwrap_or_default();
        self.trace(&bytes!("[[ ", negation, left, operator, " ", shown(right), " ]]"))
    }
}
