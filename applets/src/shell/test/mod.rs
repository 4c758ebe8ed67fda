//! `test` and `[`: the grammar of their arguments, and the operators on strings and numbers.

mod connectives;
mod file;
pub(super) mod program;

pub use file::compare_files;
pub use sys::file::access;

use crate::{Applet, Host};
use connectives::Connectives;
use std::cmp::Ordering;
use sys::Status;
use text::scan::ByteSet;
use text::{Text, bytes, number};

pub const TEST: Applet = Applet {
    name: "test",
    synopsis: "[expr]",
    help: "Succeed if a condition holds.

Files:
-e F, -a F  exists            -r F  may be read       -u F  is set-user-ID
-f F  is a regular file       -w F  may be written    -g F  is set-group-ID
-d F  is a directory          -x F  may be executed   -k F  is sticky
-h F, -L F  is a link         -s F  is not empty      -O F  is yours
-b F  is a block device       -p F  is a pipe         -G F  is your group's
-c F  is a character device   -S F  is a socket       -N F  is unread
F -nt G, F -ot G  is newer, older          F -ef G  is the same file
-t N  descriptor N is a terminal

Strings and integers:
S, -n S  is not empty         -z S  is empty
S = T, S != T                 S < T, S > T  in byte order
M -eq N, and likewise -ne, -lt, -le, -gt, -ge

The shell:
-v NAME  is set       -R NAME  is a name reference       -o OPTION  is on

Conditions combine as ! A, A -a B, A -o B and ( A ). The status is 2 if the
condition is malformed.",
    run: |host, args| evaluate(host, args, None),
};

pub const BRACKET: Applet = Applet {
    name: "[",
    synopsis: "arg... ]",
    help: "Succeed if a condition holds.\n\nThis is `test', with `]' as its last argument.",
    run: |host, args| match args.split_last() {
        Some((last, args)) if matches!(**last, [b']']) => evaluate(host, args, Some(last)),
        _ => {
            host.error(b"missing `]'");
            Status::USAGE
        }
    },
};

/// The letters of the unary operators.
pub const UNARY_LETTERS: ByteSet = ByteSet::of(b"abcdefghknoprstuvwxzGLNORS");

/// Applies the unary operator with this letter.
#[inline]
pub fn unary(host: &mut dyn Host, letter: u8, operand: &[u8]) -> bool {
    match letter {
        b'n' => !operand.is_empty(),
        b'z' => operand.is_empty(),
        b'v' => host.is_set(operand),
        b'R' => host.is_nameref(operand),
        b'o' => host.is_option_on(operand),
        _ => {
            let descriptor = || bytes!("/dev/fd/", number::parse(operand).unwrap_or(0));
            if letter == b't' {
                host.will_examine(&descriptor())
            } else {
                host.will_examine(operand)
            }
            file::unary(host, letter, operand)
        }
    }
}

#[derive(Clone, Copy)]
enum Binary {
    Strings(Orders),
    Integers(Orders),
    Files,
}

/// The results of a comparison that make an operator true, as a set of bits.
type Orders = u8;
const LESS: Orders = 1;
const EQUAL: Orders = 2;
const GREATER: Orders = 4;

#[inline(always)]
fn holds(wanted: Orders, found: Ordering) -> bool {
    wanted >> (found as i8 + 1) & 1 != 0
}

impl Binary {
    #[inline(always)]
    fn named(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"=" | b"==" => Self::Strings(EQUAL),
            b"!=" => Self::Strings(LESS | GREATER),
            b"<" => Self::Strings(LESS),
            b">" => Self::Strings(GREATER),
            b"-eq" => Self::Integers(EQUAL),
            b"-ne" => Self::Integers(LESS | GREATER),
            b"-lt" => Self::Integers(LESS),
            b"-le" => Self::Integers(LESS | EQUAL),
            b"-gt" => Self::Integers(GREATER),
            b"-ge" => Self::Integers(GREATER | EQUAL),
            b"-nt" | b"-ot" | b"-ef" => Self::Files,
            _ => return None,
        })
    }
}

fn unary_letter(word: &[u8]) -> Option<u8> {
    match *word {
        [b'-', letter] if UNARY_LETTERS.contains(letter) => Some(letter),
        _ => None,
    }
}

/// The condition is malformed, and that has been reported.
struct Malformed;
type Verdict = Result<bool, Malformed>;

struct Condition<'a> {
    host: &'a mut dyn Host,
    /// The arguments that the grammar for long conditions has not read yet.
    rest: &'a [Text],
    /// The closing `]`, which a message may name.
    closer: Option<&'a Text>,
}

#[inline]
fn evaluate(host: &mut dyn Host, args: &[Text], closer: Option<&Text>) -> Status {
    Condition { host, rest: args, closer }.whole().map_or(Status::USAGE, Status::from)
}

impl<'a> Condition<'a> {
    /// Up to four arguments mean what POSIX says by their count, so that any string can be an operand.
    #[inline]
    fn whole(&mut self) -> Verdict {
        match self.rest {
            [left, middle, right] => self.three(left, middle, right),
            [first, second] => self.two(first, second),
            [only] => Ok(!only.is_empty()),
            [] => Ok(false),
            _ => self.many(),
        }
    }

    fn two(&mut self, first: &[u8], second: &[u8]) -> Verdict {
        match unary_letter(first) {
            Some(letter) => Ok(unary(self.host, letter, second)),
            None if first == b"!" => Ok(second.is_empty()),
            None => Err(self.malformed("", first, ": unary operator expected")),
        }
    }

    #[inline(always)]
    fn three(&mut self, left: &[u8], middle: &[u8], right: &[u8]) -> Verdict {
        match Binary::named(middle) {
            Some(operator) => self.compare(left, operator, middle, right),
            None => self.three_without_comparison(left, middle, right),
        }
    }

    fn three_without_comparison(&mut self, left: &[u8], middle: &[u8], right: &[u8]) -> Verdict {
        match (left, middle, right) {
            (_, b"-a", _) => Ok(!left.is_empty() && !right.is_empty()),
            (_, b"-o", _) => Ok(!left.is_empty() || !right.is_empty()),
            (b"!", _, _) => Ok(!self.two(middle, right)?),
            // Bash looks only at the first bytes here.
            ([b'(', ..], _, [b')', ..]) => Ok(!middle.is_empty()),
            _ => Err(self.malformed("", middle, ": binary operator expected")),
        }
    }

    #[inline(never)]
    fn many(&mut self) -> Verdict {
        match self.rest {
            [not, rest @ ..] if not == "!" && rest.len() == 3 => {
                self.rest = rest;
                return Ok(!self.whole()?);
            }
            [open, first, second, close] if open == "(" && close == ")" => return self.two(first, second),
            _ => {}
        }
        let holds = self.alternatives()?;
        match self.rest.first() {
            None => Ok(holds),
            Some(extra) if extra.starts_with(b"-") => Err(self.malformed("syntax error: `", extra, "' unexpected")),
            Some(_) => Err(self.malformed("too many arguments", b"", "")),
        }
    }

    fn group(&mut self) -> Verdict {
        if self.host.is_stack_exhausted() {
            return Err(self.malformed("parentheses nested too deeply", b"", ""));
        }
        let holds = match self.short_group().filter(|_| self.host.follows_bash_5_3()) {
            Some((inside, rest)) => {
                self.rest = inside;
                self.whole().inspect(|_| self.rest = rest)?
            }
            None => self.alternatives()?,
        };
        if self.eat(")") {
            return Ok(holds);
        }
        Err(match self.rest.first().or(self.closer) {
            Some(found) => self.malformed("`)' expected, found ", found, ""),
            None => self.malformed("`)' expected", b"", ""),
        })
    }

    /// The arguments before the `)` of a group and those from it on, if they are so few that their count says what
    /// they mean. The first may be anything, even a parenthesis.
    fn short_group(&self) -> Option<(&'a [Text], &'a [Text])> {
        let mut depth = 1;
        let length = 1 + self.rest.iter().skip(1).take(4).position(|word| {
            depth += i32::from(word == "(") - i32::from(word == ")");
            depth == 0
        })?;
        (length < 4 || self.rest[0] == "!").then(|| self.rest.split_at(length))
    }

    fn single_test(&mut self) -> Verdict {
        if let [left, middle, right, rest @ ..] = self.rest
            && let Some(operator) = Binary::named(middle)
        {
            self.rest = rest;
            return self.compare(left, operator, middle, right);
        }
        let Some(first) = self.rest.split_off_first() else { return Err(self.malformed("argument expected", b"", "")) };
        let (Some(letter), [operand, rest @ ..]) = (unary_letter(first), self.rest) else {
            return Ok(!first.is_empty());
        };
        // The operand of `-t` was once optional, so only a number counts as one.
        if letter == b't' && number::parse(operand).is_none() {
            return Ok(false);
        }
        self.rest = rest;
        Ok(unary(self.host, letter, operand))
    }

    #[inline(always)]
    fn compare(&mut self, left: &[u8], operator: Binary, spelling: &[u8], right: &[u8]) -> Verdict {
        let (wanted, found) = match operator {
            Binary::Integers(wanted) => (wanted, self.integer(left)?.cmp(&self.integer(right)?)),
            Binary::Strings(wanted @ (LESS | GREATER)) => (wanted, self.host.order(left, right)),
            Binary::Strings(wanted) => (wanted, left.iter().cmp(right)),
            Binary::Files => {
                [left, right].into_iter().for_each(|path| self.host.will_examine(path));
                return Ok(compare_files(self.host, spelling, left, right));
            }
        };
        Ok(holds(wanted, found))
    }

    #[inline(always)]
    fn integer(&mut self, operand: &[u8]) -> Result<i64, Malformed> {
        number::parse(operand).ok_or_else(|| self.malformed("", operand, ": integer expression expected"))
    }

    #[cold]
    #[inline(never)]
    fn malformed(&mut self, before: &str, word: &[u8], after: &str) -> Malformed {
        self.host.error(&bytes!(before, word, after));
        Malformed
    }
}

impl<'a> Connectives<'a> for Condition<'a> {
    type Error = Malformed;

    fn rest(&mut self) -> &mut &'a [Text] {
        &mut self.rest
    }

    fn primary(&mut self) -> Verdict {
        if self.eat("(") { self.group() } else { self.single_test() }
    }
}
