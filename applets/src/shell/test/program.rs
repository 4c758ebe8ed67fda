//! `test` and `[` as programs, with the grammar of GNU's: integers have any size, `-l STRING` is a length, and what
//! stands between parentheses is read by its count of arguments. A condition that needs an operator of Bash's own is
//! left to the builtin.

use super::{Binary, Connectives, compare_files, holds, unary, unary_letter};
use crate::Host;
use crate::shell::program::Program;
use crate::support::quoting;
use std::cmp::Ordering;
use sys::Status;
use text::scan::{Scanner, is_blank};
use text::{Text, bytes, number};

pub const TEST: Program = Program::of(&super::TEST).without_help().running(|host, args| evaluate(host, args, None));

pub const BRACKET: Program = Program::of(&super::BRACKET).running(|host, args| match args.split_last() {
    Some((last, args)) if last == "]" => evaluate(host, args, Some(last)),
    _ => report_misuse(host, &bytes!("missing ", quoting::value(b"]"))),
});

/// The error is the message.
type Verdict = Result<bool, Vec<u8>>;

struct Condition<'a> {
    host: &'a mut dyn Host,
    rest: &'a [Text],
    /// The last argument and the closing `]`, which messages name.
    last: &'a [u8],
    closer: Option<&'a Text>,
}

fn evaluate(host: &mut dyn Host, args: &[Text], closer: Option<&Text>) -> Status {
    let Some(last) = args.last() else { return Status::FAILURE };
    match (Condition { host, rest: args, last, closer }).whole() {
        Ok(holds) => holds.into(),
        Err(_) if has_operator_of_bash(args) => super::evaluate(host, args, closer),
        Err(problem) => report_misuse(host, &problem),
    }
}

fn has_operator_of_bash(args: &[Text]) -> bool {
    let first = args.iter().find(|&word| word != "!" && word != "(");
    first.is_some_and(|word| word == "-a" || word == "-o")
        || args.iter().any(|word| matches!(&**word, b"<" | b">" | b"-v" | b"-R"))
}

fn report_misuse(host: &mut dyn Host, problem: &[u8]) -> Status {
    host.error(problem);
    Status::USAGE
}

impl<'a> Connectives<'a> for Condition<'a> {
    type Error = Vec<u8>;

    fn rest(&mut self) -> &mut &'a [Text] {
        &mut self.rest
    }

    fn primary(&mut self) -> Verdict {
        match self.rest {
            [open, ..] if open == "(" => self.group(),
            [length, _, operator, _, ..] if length == "-l" && binary(operator).is_some() => self.comparison(),
            [_, operator, _, ..] if binary(operator).is_some() => self.comparison(),
            [first, ..] if is_option(first) => self.unary(),
            _ => self.take().map(|word| !word.is_empty()),
        }
    }
}

impl<'a> Condition<'a> {
    fn whole(&mut self) -> Verdict {
        let holds = self.counted(self.rest.len())?;
        self.rest.first().map_or(Ok(holds), |extra| Err(bytes!("extra argument ", quoting::value(extra))))
    }

    /// Up to four arguments mean what POSIX says by their count, so that any string can be an operand.
    fn counted(&mut self, count: usize) -> Verdict {
        if self.host.is_stack_exhausted() {
            return Err(bytes!("parentheses nested too deeply"));
        }
        match &self.rest[..count] {
            [_] => Ok(!self.take()?.is_empty()),
            [_, middle, _] if binary(middle).is_some() => self.comparison(),
            [not, ..] if count <= 4 && not == "!" => self.take().and_then(|_| Ok(!self.counted(count - 1)?)),
            [first, _] if is_option(first) => self.unary(),
            [_, _] => Err(self.missing_argument()),
            [open, .., close] if count <= 4 && open == "(" && close == ")" => {
                let holds = self.take().and_then(|_| self.counted(count - 2))?;
                self.take().map(|_| holds)
            }
            [_, middle, _] if middle != "-a" && middle != "-o" => {
                Err(bytes!(quoting::value(middle), ": binary operator expected"))
            }
            _ => self.alternatives(),
        }
    }

    fn group(&mut self) -> Verdict {
        self.take()?;
        let Some(after_first) = self.rest.get(1..) else { return Err(self.missing_argument()) };
        let count = after_first.iter().take(4).position(|word| word == ")").map_or(self.rest.len(), |index| index + 1);
        let holds = self.counted(count)?;
        if self.eat(")") {
            return Ok(holds);
        }
        let found = self.rest.first().or(self.closer).map(|found| bytes!(", found ", quoting::value(found)));
        Err(bytes!(quoting::value(b")"), " expected", found.unwrap_or_default()))
    }

    fn unary(&mut self) -> Verdict {
        let operator = self.take()?;
        let letter = unary_letter(operator).filter(|letter| !b"aovR".contains(letter));
        let letter = letter.ok_or_else(|| bytes!(quoting::value(operator), ": unary operator expected"))?;
        let operand = self.take()?;
        if letter == b't' {
            Integer::parse(operand)?;
        }
        Ok(unary(self.host, letter, operand))
    }

    fn comparison(&mut self) -> Verdict {
        let is_left_length = matches!(self.rest, [length, _, operator, _, ..] if length == "-l" && binary(operator).is_some())
            && self.eat("-l");
        let (left, spelling) = (self.take()?, self.take()?);
        let operator = binary(spelling);
        let is_right_length = !matches!(operator, Some(Binary::Strings(_))) && self.rest.len() > 1 && self.eat("-l");
        let right = self.take()?;
        let integer =
            |word: &[u8], is_length| if is_length { Integer::parse(&bytes!(word.len())) } else { Integer::parse(word) };
        match operator {
            Some(Binary::Strings(wanted)) => Ok(holds(wanted, left.cmp(right))),
            Some(Binary::Integers(wanted)) => {
                Ok(holds(wanted, integer(left, is_left_length)?.compare(&integer(right, is_right_length)?)))
            }
            _ if is_left_length || is_right_length => Err(bytes!(spelling, " does not accept -l")),
            _ => Ok(compare_files(self.host, spelling, left, right)),
        }
    }

    fn take(&mut self) -> Result<&'a [u8], Vec<u8>> {
        self.rest.split_off_first().map(|word| &**word).ok_or_else(|| self.missing_argument())
    }

    fn missing_argument(&self) -> Vec<u8> {
        bytes!("missing argument after ", quoting::value(self.last))
    }
}

fn binary(word: &[u8]) -> Option<Binary> {
    Binary::named(word).filter(|_| !matches!(word, b"<" | b">"))
}

fn is_option(word: &[u8]) -> bool {
    matches!(word, [b'-', _])
}

struct Integer {
    is_negative: bool,
    /// With no leading zero.
    digits: Vec<u8>,
}

impl Integer {
    fn parse(text: &[u8]) -> Result<Self, Vec<u8>> {
        let mut scanner = Scanner::new(text);
        scanner.take_while(is_blank);
        let has_minus = number::sign(&mut scanner);
        let (zeros, digits) = (scanner.take_while(|byte| byte == b'0'), scanner.digits());
        scanner.take_while(is_blank);
        if zeros.len() + digits.len() == 0 || !scanner.is_done() {
            return Err(bytes!("invalid integer ", quoting::value(text)));
        }
        Ok(Self { is_negative: has_minus && !digits.is_empty(), digits: digits.to_vec() })
    }

    fn compare(&self, other: &Self) -> Ordering {
        let by_size = (self.digits.len(), &self.digits).cmp(&(other.digits.len(), &other.digits));
        other.is_negative.cmp(&self.is_negative).then(if self.is_negative { by_size.reverse() } else { by_size })
    }
}
