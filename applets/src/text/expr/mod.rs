//! `expr`
//!
//! The expression is evaluated as it is parsed. Every value is a text, and counts as an integer if it looks like one.

mod integer;

use crate::Environment;
use crate::context::{Context, Error, Result, failure, misuse};
use crate::support::quoting;
use crate::utility::{Args, Order, Utility};
use pattern::{Dialect, Groups, Matcher, Syntax};
use std::cmp::Ordering;
use sys::Status;
use sys::locale::Collation;
use text::{Text, number, utf8};

pub const EXPR: Utility = Utility::new("expr", "EXPRESSION", run)
    .about(
        r"Print the value of an expression. The status is 1 if that is empty or 0.

The operators, from the loosest binding:
  |    &    < <= = != >= >    + -    * / %    TEXT : REGEX
  match TEXT REGEX, substr TEXT START LENGTH, index TEXT CHARACTERS,
  length TEXT, + WORD (which is never an operator), ( EXPRESSION )",
    )
    .order(Order::Nowhere)
    .statuses(3, 2)
    .restartable();

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let words = match args.operands() {
        [first, rest @ ..] if first == "--" => rest,
        words => words,
    };
    if words.is_empty() {
        return Err(misuse!("missing operand"));
    }
    let value = Parser { context, words, next: 0, evaluates: true }.whole();
    // The status is 2 for a bad expression, and 3 for any other failure.
    let value = context.report(value)?.ok_or(Error::exit(Status::USAGE))?;
    if is_null(&value) {
        context.set_status(Status::FAILURE);
    }
    context.write_line(&value)
}

#[derive(Clone, Copy)]
enum Operator {
    Or,
    And,
    /// True if the order is, or is not, this one.
    Compare(Ordering, bool),
    Arithmetic(integer::Operation),
    Match,
}

impl Operator {
    /// The operator that a word stands for, and how tightly it binds.
    fn named(word: &[u8]) -> Option<(Self, u8)> {
        use integer::Operation::{Add, Divide, Multiply, Remainder, Subtract};
        Some(match word {
            b"|" => (Self::Or, 1),
            b"&" => (Self::And, 2),
            b"<" => (Self::Compare(Ordering::Less, true), 3),
            b"<=" => (Self::Compare(Ordering::Greater, false), 3),
            b"=" | b"==" => (Self::Compare(Ordering::Equal, true), 3),
            b"!=" => (Self::Compare(Ordering::Equal, false), 3),
            b">=" => (Self::Compare(Ordering::Less, false), 3),
            b">" => (Self::Compare(Ordering::Greater, true), 3),
            b"+" => (Self::Arithmetic(Add), 4),
            b"-" => (Self::Arithmetic(Subtract), 4),
            b"*" => (Self::Arithmetic(Multiply), 5),
            b"/" => (Self::Arithmetic(Divide), 5),
            b"%" => (Self::Arithmetic(Remainder), 5),
            b":" => (Self::Match, 6),
            _ => return None,
        })
    }
}

struct Parser<'a, 'context> {
    context: &'a mut Context<'context>,
    /// There is at least one.
    words: &'a [Text],
    next: usize,
    /// False on the side of a `|` or `&` that does not count, where only the syntax can be wrong.
    evaluates: bool,
}

impl<'a> Parser<'a, '_> {
    fn whole(mut self) -> Result<Text> {
        let value = self.expression(0)?;
        match self.words.get(self.next) {
            Some(extra) => Err(failure!("syntax error: unexpected argument ", quoting::value(extra))),
            None => Ok(value),
        }
    }

    /// Takes operands, and the operators between them that bind more tightly than `floor`.
    fn expression(&mut self, floor: u8) -> Result<Text> {
        let mut left = self.operand()?;
        while let Some((operator, binding)) = self.words.get(self.next).and_then(|word| Operator::named(word))
            && binding > floor
        {
            self.next += 1;
            let evaluates = self.evaluates;
            self.evaluates &= match operator {
                Operator::Or => is_null(&left),
                Operator::And => !is_null(&left),
                _ => true,
            };
            let right = self.expression(binding)?;
            self.evaluates = evaluates;
            left = self.apply(operator, left, right)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Text> {
        if sys::stack::is_exhausted() {
            return Err(failure!("expression nested too deeply"));
        }
        let word = self.word("missing argument")?;
        match &**word {
            b"+" => self.word("missing argument").cloned(),
            b"length" => Ok(count(utf8::count(&self.operand()?))),
            b"match" => {
                let (subject, regex) = (self.operand()?, self.operand()?);
                self.apply(Operator::Match, subject, regex)
            }
            b"index" => Ok(index(&self.operand()?, &self.operand()?)),
            b"substr" => Ok(substring(&self.operand()?, &self.operand()?, &self.operand()?).unwrap_or_default()),
            b"(" => {
                let value = self.expression(0)?;
                match self.word("expecting ')'")? {
                    close if close == ")" => Ok(value),
                    other => Err(failure!("syntax error: expecting ')' instead of ", quoting::value(other))),
                }
            }
            b")" => Err(failure!("syntax error: unexpected ')'")),
            _ => Ok(word.clone()),
        }
    }

    fn word(&mut self, problem: &str) -> Result<&'a Text> {
        let Some(word) = self.words.get(self.next) else {
            return Err(failure!("syntax error: ", problem, " after ", quoting::value(&self.words[self.next - 1])));
        };
        self.next += 1;
        Ok(word)
    }

    fn apply(&mut self, operator: Operator, left: Text, right: Text) -> Result<Text> {
        match operator {
            _ if !self.evaluates => Ok(left),
            Operator::Or | Operator::And => {
                let (has_left, has_right) = (!is_null(&left), !is_null(&right));
                Ok(match operator {
                    Operator::Or if has_right && !has_left => right,
                    _ if has_left && (has_right || matches!(operator, Operator::Or)) => left,
                    _ => count(0),
                })
            }
            Operator::Compare(order, is_wanted) => {
                let by_text = || Collation::of(&self.context.locale_name("LC_COLLATE")).compare(&left, &right);
                let found = integer::compare(&left, &right).unwrap_or_else(by_text);
                Ok(count(usize::from((found == order) == is_wanted)))
            }
            Operator::Arithmetic(operation) => {
                self.context.checkpoint()?;
                operation.apply(&left, &right)
            }
            Operator::Match => match_start(&left, &right),
        }
    }
}

/// Whether a value is empty, or an integer that is zero.
fn is_null(value: &[u8]) -> bool {
    value != b"-" && value.strip_prefix(b"-").unwrap_or(value).iter().all(|&digit| digit == b'0')
}

fn count(number: usize) -> Text {
    Text::from(number as i64)
}

/// The first group of a match at the start of the subject, or its length if the expression has no group.
fn match_start(subject: &[u8], regex: &[u8]) -> Result<Text> {
    let matcher = Matcher::new(regex, Syntax::new(Dialect::Grep)).map_err(|invalid| failure!(invalid.message()))?;
    let mut groups = Groups::default();
    let whole = matcher.captures(subject, 0, &mut groups).filter(|whole| whole.start == 0);
    Ok(match matcher.groups() {
        0 => count(utf8::count(&subject[whole.unwrap_or_default()])),
        _ => subject[whole.and_then(|_| groups.get(1)).unwrap_or_default()].into(),
    })
}

fn index(subject: &[u8], wanted: &[u8]) -> Text {
    let is_wanted = |character| utf8::characters(wanted).any(|other| other == character);
    count(utf8::characters(subject).position(is_wanted).map_or(0, |position| position + 1))
}

fn substring(subject: &[u8], start: &[u8], length: &[u8]) -> Option<Text> {
    let natural = |text: &[u8]| {
        let value = number::unsigned(text).and_then(|value| usize::try_from(value).ok());
        (!text.is_empty() && text.iter().all(u8::is_ascii_digit)).then(|| value.unwrap_or(usize::MAX))
    };
    let rest = subject.get(utf8::offset(subject, natural(start)?.checked_sub(1)?)..)?;
    Some(rest.get(..utf8::offset(rest, natural(length)?)).unwrap_or(rest).into())
}

/// Parses and evaluates words that are separated by NULs.
#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let words: Vec<Text> = input.split(|&byte| byte == 0).map(Text::new).collect();
    let mut surroundings = crate::OwnProcess;
    let context = &mut Context::new(&EXPR, &mut surroundings);
    let _ = Parser { context, words: &words, next: 0, evaluates: true }.whole();
}
