//! The tokens of an expression.

use super::PLACEHOLDER;
use super::operator::Binary;
use text::scan::{self, Scanner};

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    End,
    Number(i64),
    Placeholder,
    /// A name, with the subscript that follows it.
    Variable(&'a [u8], Option<&'a [u8]>),
    Binary(Binary),
    /// `=`, or an operator followed by `=`.
    Assign(Option<Binary>),
    /// `++` or `--` next to a variable, as `Add` or `Subtract`.
    Increment(Binary),
    And,
    Or,
    /// One of `( ) ? : , ! ~`.
    Punctuation(u8),
}

pub enum TokenError {
    UnknownCharacter,
    OpenSubscript,
    BadNumber(&'static str),
}

pub fn skip_blanks(scanner: &mut Scanner<'_>) {
    scanner.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
}

/// Reads the token that comes next, with no blank before it.
#[cfg_attr(limpet_static, optimize(speed))]
pub fn read<'a>(scanner: &mut Scanner<'a>, follows_variable: bool) -> Result<Token<'a>, TokenError> {
    let Some(first) = scanner.peek() else { return Ok(Token::End) };
    if scan::starts_name(first) {
        let name = scanner.name();
        let subscript = if scanner.peek() == Some(b'[') { Some(subscript(scanner)?) } else { None };
        return Ok(Token::Variable(name, subscript));
    }
    if first.is_ascii_digit() {
        let text = scanner.take_while(|byte| scan::continues_name(byte) || byte == b'#' || byte == b'@');
        return number(text).map(Token::Number).map_err(TokenError::BadNumber);
    }
    scanner.byte();
    let operator = match first {
        PLACEHOLDER => return Ok(Token::Placeholder),
        b'=' | b'!' if scanner.eat(b'=') => {
            return Ok(Token::Binary(if first == b'=' { Binary::Equal } else { Binary::NotEqual }));
        }
        b'=' => return Ok(Token::Assign(None)),
        b'(' | b')' | b'?' | b':' | b',' | b'!' | b'~' => return Ok(Token::Punctuation(first)),
        b'&' if scanner.eat(b'&') => return Ok(Token::And),
        b'|' if scanner.eat(b'|') => return Ok(Token::Or),
        b'*' if scanner.eat(b'*') => return Ok(Token::Binary(Binary::Power)),
        b'<' if scanner.eat(b'<') => Binary::ShiftLeft,
        b'>' if scanner.eat(b'>') => Binary::ShiftRight,
        b'<' => return Ok(Token::Binary(if scanner.eat(b'=') { Binary::LessOrEqual } else { Binary::Less })),
        b'>' => return Ok(Token::Binary(if scanner.eat(b'=') { Binary::GreaterOrEqual } else { Binary::Greater })),
        b'+' | b'-' => {
            let operator = if first == b'+' { Binary::Add } else { Binary::Subtract };
            // Next to anything but a variable, `++` and `--` are two signs.
            let mut ahead = *scanner;
            if ahead.eat(first) {
                skip_blanks(&mut ahead);
                if follows_variable || ahead.peek().is_some_and(scan::starts_name) {
                    scanner.byte();
                    return Ok(Token::Increment(operator));
                }
            }
            operator
        }
        b'*' => Binary::Multiply,
        b'/' => Binary::Divide,
        b'%' => Binary::Remainder,
        b'&' => Binary::BitAnd,
        b'^' => Binary::BitXor,
        b'|' => Binary::BitOr,
        _ => return Err(TokenError::UnknownCharacter),
    };
    Ok(if scanner.eat(b'=') { Token::Assign(Some(operator)) } else { Token::Binary(operator) })
}

/// What stands between a `[` and its `]`.
fn subscript<'a>(scanner: &mut Scanner<'a>) -> Result<&'a [u8], TokenError> {
    let mut ahead = *scanner;
    let mut depth = 0usize;
    loop {
        match ahead.byte().ok_or(TokenError::OpenSubscript)? {
            b'[' => depth += 1,
            b']' if depth == 1 => break,
            b']' => depth -= 1,
            b'\\' => drop(ahead.byte()),
            quote @ (b'\'' | b'"' | b'`') => {
                ahead.until(quote);
                ahead.byte();
            }
            _ => {}
        }
    }
    let bracketed = scanner.take(scanner.rest().len() - ahead.rest().len());
    Ok(&bracketed[1..bracketed.len() - 1])
}

/// A constant: decimal, `0` and octal, `0x` and hexadecimal, or `base#digits`.
fn number(text: &[u8]) -> Result<i64, &'static str> {
    let (mut base, mut has_base, digits) = match text {
        [b'0', b'x' | b'X', digits @ ..] => (16, true, digits),
        [b'0', digits @ ..] => (8, true, digits),
        _ => (10, false, text),
    };
    let mut value: i64 = 0;
    for (index, &byte) in digits.iter().enumerate() {
        let digit = match byte {
            b'#' if has_base => return Err("invalid number"),
            b'#' if !(2..=64).contains(&value) => return Err("invalid arithmetic base"),
            b'#' if digits.get(index + 1).is_none_or(|&next| next == b'#') => return Err("invalid integer constant"),
            b'#' => {
                (base, has_base, value) = (value, true, 0);
                continue;
            }
            b'0'..=b'9' => byte - b'0',
            b'a'..=b'z' => byte - b'a' + 10,
            b'A'..=b'Z' => byte - b'A' + if base <= 36 { 10 } else { 36 },
            b'@' => 62,
            _ => 63,
        };
        if i64::from(digit) >= base {
            return Err("value too great for base");
        }
        value = value.wrapping_mul(base).wrapping_add(digit.into());
    }
    Ok(value)
}

/// The value of text that is exactly how an integer prints, so that either can stand for the other.
#[inline]
#[cfg_attr(limpet_static, optimize(speed))]
pub fn plain_integer(text: &[u8]) -> Option<i64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if !matches!(digits, [b'1'..=b'9', ..]) || digits.len() > 18 {
        return (text == b"0").then_some(0);
    }
    let add = |value: i64, byte: &u8| byte.is_ascii_digit().then(|| value * 10 + i64::from(byte - b'0'));
    let value = digits.iter().try_fold(0, add)?;
    Some(if digits.len() < text.len() { -value } else { value })
}
