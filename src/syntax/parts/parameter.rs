//! `$name` and `${...}`.

use super::assignment::take_subscript;
use super::skip::Quotes;
use super::{Context, Syntax};
use crate::name::Name;
use crate::syntax::error::Parsed;
use crate::syntax::word::*;
use text::scan::{Scanner, continues_name, starts_name};
use text::{Text, bytes};

/// What a `${...}` has before its operator.
struct Head {
    prefix: Prefix,
    parameter: Parameter,
    subscript: Option<Subscript>,
}

#[derive(Clone, Copy, PartialEq)]
enum Prefix {
    None,
    /// `#`
    Length,
    /// `!`
    Indirect,
}

/// The parameter after a `$` that has no brace.
pub(super) fn unbraced(scanner: &mut Scanner<'_>) -> Option<Part> {
    let parameter = match scanner.peek()? {
        b'0'..=b'9' => Parameter::Positional(u32::from(scanner.byte()? - b'0')),
        _ => parameter(scanner)?,
    };
    Some(Part::Parameter(parameter, Braces::Absent))
}

/// The variable after a `$` in `"${name-word}"`. Bash drops the word's quotes first, so `"$a"b` there is `$ab`.
pub(super) fn name_across_quotes(scanner: &mut Scanner<'_>, is_in_quotes: &mut bool) -> Option<Part> {
    let mut ahead = *scanner;
    let text = ahead.take_while(|byte| byte == b'"' || continues_name(byte));
    let name: Vec<u8> = text.iter().copied().filter(|&byte| byte != b'"').collect();
    name.first().filter(|&&first| starts_name(first))?;
    *is_in_quotes ^= (text.len() - name.len()) % 2 == 1;
    *scanner = ahead;
    Some(Part::Parameter(Parameter::Variable(Name::new(name)), Braces::Absent))
}

fn parameter(scanner: &mut Scanner<'_>) -> Option<Parameter> {
    Some(match scanner.peek()? {
        byte if starts_name(byte) => Parameter::Variable(Name::new(scanner.name())),
        b'0'..=b'9' => {
            let add_digit = |number: u32, digit: &u8| number.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
            Parameter::Positional(scanner.digits().iter().fold(0, add_digit))
        }
        byte if is_special(byte) => Parameter::Special(scanner.byte()?),
        _ => return None,
    })
}

fn is_special(byte: u8) -> bool {
    matches!(byte, b'@' | b'*' | b'#' | b'?' | b'-' | b'$' | b'!')
}

fn spread(text: &[u8]) -> Option<Spread> {
    match text {
        b"@" => Some(Spread::Separate),
        b"*" => Some(Spread::Joined),
        _ => None,
    }
}

impl Context {
    /// At the `{` after a `$`.
    pub(super) fn braced_parameter(self, scanner: &mut Scanner<'_>, syntax: Syntax) -> Parsed<Part> {
        scanner.byte();
        let text = scanner.rest();
        let mut after_head = *scanner;
        let head = self.head(&mut after_head);
        let rest = if head.is_some() { after_head.rest() } else { text };
        let length = self.find_closer(rest, b'}', self.quotes_in_braces(text, !syntax.is_unquoted()))?;
        let inside = scanner.take(text.len() - rest.len() + length + 1);
        let part = match head {
            Some(head) => self.expansion(head, &rest[..length], syntax)?,
            None => None,
        };
        Ok(part.unwrap_or_else(|| Part::BadSubstitution(Box::new(bytes!("${", inside).into()))))
    }

    fn head(self, scanner: &mut Scanner<'_>) -> Option<Head> {
        // `#` and `!` are parameters themselves, unless what follows can only be read as one.
        let prefix = match *scanner.rest() {
            [b'#', next, ..] if continues_name(next) => Prefix::Length,
            [b'#', next, b'}', ..] if is_special(next) => Prefix::Length,
            [b'#', b'%' | b':' | b'=' | b'+' | b'/', b'}', ..] | [b'#' | b'?' | b'-', b'^' | b',' | b'~', ..] => {
                return None;
            }
            [b'!', next, ..] if continues_name(next) || matches!(next, b'@' | b'*') => Prefix::Indirect,
            [b'!', b'#' | b'?', ..] if !self.dialect.posix => Prefix::Indirect,
            [b'$', b'{' | b'(', ..] => return None,
            _ => Prefix::None,
        };
        scanner.take(usize::from(prefix != Prefix::None));
        let parameter = parameter(scanner)?;
        let subscript = match matches!(parameter, Parameter::Variable(_)).then(|| take_subscript(scanner)).flatten() {
            None => None,
            Some([]) => return None,
            Some(text) => Some(spread(text).map_or_else(
                || Subscript::One(Box::new(Index { source: Text::new(text), ..Index::default() })),
                Subscript::All,
            )),
        };
        Some(Head { prefix, parameter, subscript })
    }

    /// `None` if the text after the head makes no sense.
    fn expansion(self, head: Head, text: &[u8], syntax: Syntax) -> Parsed<Option<Part>> {
        let Head { prefix, parameter, subscript } = head;
        let is_name = matches!(parameter, Parameter::Variable(_)) && subscript.is_none();
        let operator = match (prefix, text, spread(text)) {
            (Prefix::None, [], _) if subscript.is_none() => {
                return Ok(Some(Part::Parameter(parameter, Braces::Present)));
            }
            (Prefix::Length, [], _) => Operator::Length,
            (Prefix::Length, ..) => return Ok(None),
            (Prefix::Indirect, [], _) if matches!(subscript, Some(Subscript::All(_))) => Operator::Keys,
            (Prefix::Indirect, _, Some(spread)) if is_name => Operator::Names(spread),
            _ => match self.operator(text, syntax)? {
                Some(operator) => operator,
                None => return Ok(None),
            },
        };
        let is_indirect = prefix == Prefix::Indirect && !matches!(operator, Operator::Keys | Operator::Names(_));
        Ok(Some(Part::Expansion(Box::new(Expansion { parameter, subscript, is_indirect, operator }))))
    }

    fn operator(self, text: &[u8], syntax: Syntax) -> Parsed<Option<Operator>> {
        // Double quotes around the whole expansion quote neither a pattern nor a message.
        let unquoted = if syntax.is_unquoted() { syntax } else { Syntax::Data };
        let mut scanner = Scanner::new(text);
        let missing = match text {
            [b':', b'-' | b'=' | b'?' | b'+', ..] if scanner.eat(b':') => Missing::UnsetOrEmpty,
            _ => Missing::Unset,
        };
        let Some(sign) = scanner.byte() else { return Ok(Some(Operator::None)) };
        let is_doubled = b"#%/^,~".contains(&sign) && scanner.eat(sign);
        let (extent, reach) = if is_doubled { (Extent::Longest, Reach::All) } else { (Extent::Shortest, Reach::First) };
        let operand = scanner.rest();
        let pattern = || self.word(operand, unquoted).map(PatternWord::from);
        let test = |test| {
            let syntax = if syntax.is_unquoted() || test == Test::Fail { unquoted } else { Syntax::QuotedOperand };
            self.word(operand, syntax).map(|word| Operator::Test(test, missing, word))
        };
        Ok(Some(match sign {
            b'-' => test(Test::UseDefault)?,
            b'=' => test(Test::AssignDefault)?,
            b'?' => test(Test::Fail)?,
            b'+' => test(Test::UseAlternative)?,
            b'#' => Operator::RemovePrefix(extent, pattern()?),
            b'%' => Operator::RemoveSuffix(extent, pattern()?),
            b'^' => Operator::ChangeCase(LetterCase::Upper, reach, pattern()?),
            b',' => Operator::ChangeCase(LetterCase::Lower, reach, pattern()?),
            b'~' => Operator::ChangeCase(LetterCase::Toggle, reach, pattern()?),
            b'/' => self.replacement(reach, operand, unquoted, syntax)?,
            b':' if !operand.is_empty() => self.substring(operand)?,
            b'@' => Operator::Transform(Text::new(operand)),
            _ => return Ok(None),
        }))
    }

    fn replacement(self, reach: Reach, text: &[u8], syntax: Syntax, around: Syntax) -> Parsed<Operator> {
        // In `${name///}` the third slash is the pattern.
        let start = usize::from(text.starts_with(b"/"));
        let end = self.find(&text[start..], b"/", Quotes::All)?.map_or(text.len(), |length| start + length);
        let keeps_quotes = !around.is_unquoted() && self.dialect.is_compatible_with(42);
        let inner = if keeps_quotes { Syntax::OldReplacement } else { syntax };
        let replacement = self.word(text.get(end + 1..).unwrap_or_default(), inner)?;
        Ok(Operator::Replace(reach, self.word(&text[..end], syntax)?.into(), replacement))
    }

    fn substring(self, text: &[u8]) -> Parsed<Operator> {
        let (mut start, mut open_conditions) = (0, 0_usize);
        while let Some(length) = self.find(&text[start..], b":?)", Quotes::All)? {
            let end = start + length;
            match text[end] {
                b':' if open_conditions == 0 => {
                    let length = self.arithmetic(&text[end + 1..])?;
                    return Ok(Operator::Substring(self.arithmetic(&text[..end])?, Some(length)));
                }
                b':' => open_conditions -= 1,
                byte => open_conditions += usize::from(byte == b'?'),
            }
            start = end + 1;
        }
        Ok(Operator::Substring(self.arithmetic(text)?, None))
    }
}
