//! The formats of `stat`, whose directives have the flags, width and precision of `printf`.

use crate::context::{Context, Result, Timestamp};
use crate::support::format::{Field, Spec};
use crate::support::quoting;
use sys::{Errno, Status};
use text::escape::{self, Dialect};
use text::scan::Scanner;
use text::{Text, bytes};

#[derive(Clone, Copy)]
pub struct Format<'a> {
    pub text: &'a [u8],
    /// Whether it has backslash escapes, and gets no newline.
    pub is_printf: bool,
}

/// What a directive stands for.
pub enum Value {
    Unknown,
    Text(Text),
    /// A symbolic link and its target, which are padded apart.
    Link(Text, Text),
    Signed(u64),
    Unsigned(u64),
    Octal(u64),
    Hexadecimal(u64),
    Seconds(Timestamp),
}

/// Gives the value of a letter. `Hd`, `Ld`, `Hr` and `Lr` come as the second letter, with the first as a modifier.
type LookUp<'a> = &'a mut dyn FnMut(&mut Context, u8, Option<u8>) -> Result<Value>;

impl Format<'_> {
    pub const fn line(text: &'static str) -> Self {
        Self { text: text.as_bytes(), is_printf: false }
    }

    pub fn print(self, context: &mut Context, look_up: LookUp<'_>) -> Result<()> {
        let mut scanner = Scanner::new(self.text);
        loop {
            context.write(scanner.until_either(b'%', if self.is_printf { b'\\' } else { b'%' }))?;
            match scanner.byte() {
                Some(b'%') => print_directive(context, &mut scanner, look_up)?,
                Some(_) => print_escape(context, &mut scanner)?,
                None => return context.write(if self.is_printf { b"" } else { b"\n" }),
            }
        }
    }
}

fn print_directive(context: &mut Context, scanner: &mut Scanner<'_>, look_up: LookUp<'_>) -> Result<()> {
    let source = scanner.rest();
    scanner.take_while(|byte| b"'-+ #0".contains(&byte));
    scanner.digits();
    let lacks_precision = scanner.eat(b'.') && scanner.digits().is_empty();
    let prefix = &source[..source.len() - scanner.rest().len()];
    let modifier = matches!(scanner.rest(), [b'H' | b'L', b'd' | b'r', ..]).then(|| scanner.take(1)[0]);
    let letter = match scanner.byte() {
        None | Some(b'%') if prefix.is_empty() => return context.write(b"%"),
        end @ (None | Some(b'%')) => {
            let directive = quoting::value(&bytes!("%", prefix, end.as_slice()));
            return Err(context.exit_with(Status::FAILURE, &bytes!(directive, ": invalid directive")));
        }
        Some(letter) => letter,
    };
    let mut spec = Spec::parse(&mut Scanner::new(&bytes!(prefix, "d")), || 0).unwrap_or_default();
    if spec.is_oversized() {
        return Err(Errno::OVERFLOW.into());
    }
    context.expect_memory(spec.size())?;
    let value = look_up(context, letter, modifier)?;
    let output = context.buffer();
    match value {
        Value::Unknown => output.push(b'?'),
        Value::Text(text) => spec.push_string(output, &text),
        Value::Link(name, target) => {
            spec.push_string(output, &name);
            output.extend_from_slice(b" -> ");
            spec.push_string(output, &target);
        }
        Value::Signed(value) => spec.push_signed(output, value as i64),
        Value::Unsigned(number) | Value::Octal(number) | Value::Hexadecimal(number) => {
            spec.letter = match value {
                Value::Octal(_) => b'o',
                Value::Hexadecimal(_) => b'x',
                _ => b'u',
            };
            spec.push_unsigned(output, number);
        }
        Value::Seconds(time) => match if lacks_precision { Some(9) } else { spec.precision.take() } {
            None | Some(0) => spec.push_signed(output, time.seconds),
            Some(precision) => push_with_fraction(output, &spec, time, precision),
        },
    }
    context.spill()
}

fn push_with_fraction(output: &mut Vec<u8>, spec: &Spec, time: Timestamp, precision: usize) {
    let (whole, fraction) = match (time.seconds, time.nanoseconds) {
        (seconds @ ..0, nanoseconds @ 1..) => (seconds + 1, 1_000_000_000 - nanoseconds),
        parts => parts,
    };
    let digits = bytes!(fraction + 1_000_000_000);
    let field = Field {
        prefix: spec.sign(time.seconds < 0),
        body: &bytes!(itoa::Buffer::new().format(whole.unsigned_abs()), ".", digits[1..=precision.min(9)]),
        trailing_zeros: precision.saturating_sub(9),
        takes_zeros: true,
        ..Field::default()
    };
    field.push_to(output, spec);
}

fn print_escape(context: &mut Context, scanner: &mut Scanner<'_>) -> Result<()> {
    match *scanner.rest() {
        [] => context.warn(b"warning: backslash at end of format").and_then(|()| context.write(b"\\")),
        [b'0'..=b'7' | b'a' | b'b' | b'e' | b'f' | b'n' | b'r' | b't' | b'v' | b'"' | b'\\', ..]
        | [b'x', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..] => {
            escape::decode_one(scanner, Dialect::Format, context.buffer());
            Ok(())
        }
        [other, ..] => {
            context.warn(&bytes!("warning: unrecognized escape '\\", other, "'"))?;
            context.write(scanner.take(1))
        }
    }
}
