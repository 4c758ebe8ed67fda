//! The shortcut for `[ a -lt b ]`, `[ a = b ]` and `[ -f a ]`, which need no list of arguments and no parsing of it.

use crate::exec::Shell;
use crate::exec::builtin::applet_host;
use crate::expand::{Ifs, arithmetic, read_only};
use crate::state::{Flow, State};
use crate::syntax::{Fields, Form, Part, Word};
use text::Text;

/// For each comparison, a bit for each ordering that makes it true: less, equal, greater.
const COMPARISONS: [(&str, u8); 6] =
    [("-lt", 0b001), ("-eq", 0b010), ("-le", 0b011), ("-gt", 0b100), ("-ne", 0b101), ("-ge", 0b110)];

/// The orderings that an operator such as `-le` holds for.
pub(in crate::exec) fn orderings(operator: &[u8]) -> Option<u8> {
    COMPARISONS.iter().find(|entry| entry.0.as_bytes() == operator).map(|entry| entry.1)
}

#[inline(always)]
pub(in crate::exec) fn holds(orderings: u8, left: i64, right: i64) -> bool {
    orderings >> (left.cmp(&right) as i8 + 1) & 1 != 0
}

/// The form of a command that starts with `[`, if it is one of these.
pub(in crate::exec) fn recognize(words: &[Word]) -> Option<Form> {
    let (last, operands) = words.get(1..)?.split_last()?;
    let is_whole = |word: &Word| word.traits.fields != Fields::Unknown;
    let is_number = |word: &Word| word.parts.len() == 1 && !word.traits.has_braces;
    match operands {
        _ if last.source != "]" => None,
        [operator, operand] if is_whole(operand) => match *operator.source {
            [b'-', letter] if b"nzedfrswxLh".contains(&letter) => Some(Form::UnaryTest(letter)),
            _ => None,
        },
        [left, operator, right] => match (&*operator.source, orderings(&operator.source)) {
            (b"=" | b"==" | b"!=", _) if is_whole(left) && is_whole(right) => {
                Some(Form::TextTest { wants_equal: operator.source != "!=" })
            }
            (_, Some(orderings)) if is_number(left) && is_number(right) => Some(Form::NumberTest {
                orderings,
                bound: crate::arith::plain_integer(&right.source).and_then(|bound| bound.try_into().ok()),
                is_unquoted: !is_whole(left) || !is_whole(right),
            }),
            _ => None,
        },
        _ => None,
    }
}

impl Shell {
    /// The answer; `None` if the builtin is needed after all, and then nothing has changed.
    #[inline(always)]
    pub(in crate::exec) fn test_quickly(&mut self, form: Form, words: &[Word]) -> Flow<Option<bool>> {
        Ok(match (form, words) {
            (Form::NumberTest { is_unquoted: true, .. }, _) if Ifs::splits_numbers(self) => None,
            (Form::NumberTest { orderings, bound: Some(bound), .. }, [_, left, ..]) => {
                match read_only::inner_parts(left) {
                    // With a constant on the right nothing can fail later, so the left may have effects.
                    [Part::Arithmetic(expression)] => Some(arithmetic::expand(self, expression)?),
                    _ => read_only::number(self, left),
                }
                .map(|left| holds(orderings, left, bound.into()))
            }
            (Form::NumberTest { orderings, .. }, [_, left, _, right, _]) => {
                compare_numbers(self, orderings, left, right)
            }
            (Form::TextTest { wants_equal }, [_, left, _, right, _]) => read_only::text(self, left)
                .and_then(|left| Some((left == read_only::text(self, right)?) == wants_equal)),
            (Form::UnaryTest(letter), [_, _, operand, _]) => {
                read_only::text(self, operand).map(|text| self.test_text(letter, &text)).transpose()?
            }
            _ => None,
        })
    }

    #[inline(always)]
    pub(in crate::exec) fn test_text(&mut self, letter: u8, operand: &Text) -> Flow<bool> {
        match letter {
            b'n' => Ok(!operand.is_empty()),
            b'z' => Ok(operand.is_empty()),
            _ => applet_host::test_unary(self, letter, operand),
        }
    }
}

#[inline(never)]
pub(in crate::exec) fn compare_numbers(state: &State, orderings: u8, left: &Word, right: &Word) -> Option<bool> {
    Some(holds(orderings, read_only::number(state, left)?, read_only::number(state, right)?))
}
