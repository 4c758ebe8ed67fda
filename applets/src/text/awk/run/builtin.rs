//! The built-in functions: which code each has, and those on numbers and times.
//!
//! The parser has checked how many arguments there are.

use super::strings::{Case, in_case};
use super::{Interpreter, Result, fatal};
use crate::support::time::{self, Civil, Zone};
use crate::text::awk::data::number::{self, truncate};
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::names::Builtin;
use crate::text::awk::syntax::tree::Expr;
use text::scan::{Scanner, is_space};
use text::{Text, bytes};

pub const DEFAULT_TIME_FORMAT: &str = "%a %b %e %H:%M:%S %Z %Y";

/// The generator SplitMix64.
pub struct Random {
    seed: f64,
    state: u64,
}

impl Random {
    pub fn new(seed: f64) -> Self {
        Self { seed, state: seed as i64 as u64 }
    }

    fn next(&mut self) -> f64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) >> 11) as i64 as f64 / (1_u64 << 53) as f64
    }
}

impl Interpreter<'_, '_> {
    #[inline(never)]
    pub(super) fn numeric_builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<f64> {
        let count = match (builtin, arguments) {
            (Builtin::Negate, [operand]) => return Ok(-self.number(operand)?),
            (Builtin::Int, [operand]) => return self.number(operand).map(truncate),
            (Builtin::Rand, _) => return Ok(self.random.next()),
            (Builtin::Length, [operand]) => self.length(operand)?,
            (Builtin::Index, [text, wanted]) => self.index(text, wanted)?,
            (Builtin::Match, _) => self.locate(arguments)?,
            (Builtin::Sub | Builtin::Gsub, _) => self.substitute(builtin, arguments)?,
            (Builtin::Split | Builtin::Patsplit, _) => self.split(builtin, arguments)?,
            _ => return self.rarer_builtin(builtin, arguments),
        };
        Ok(count as i64 as f64)
    }

    #[inline(never)]
    fn rarer_builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<f64> {
        Ok(match (builtin, arguments) {
            (Builtin::Atan2, [y, x]) => self.number(y)?.atan2(self.number(x)?),
            (Builtin::Cos, [angle]) => self.number(angle)?.cos(),
            (Builtin::Sin, [angle]) => self.number(angle)?.sin(),
            (Builtin::Exp, [power]) => self.number(power)?.exp(),
            (Builtin::Log | Builtin::Sqrt, [operand]) => match self.number(operand)? {
                number if number < 0.0 => {
                    let text = self.text_of(&Value::Number(number))?;
                    self.warn(&bytes!(builtin.name(), ": received negative argument ", text))?;
                    -f64::NAN
                }
                number if builtin == Builtin::Log => number.ln(),
                number => number.sqrt(),
            },
            (Builtin::Srand, _) => {
                let seed = arguments.first().map_or(Ok(time::now() as f64), |seed| self.number(seed))?;
                std::mem::replace(&mut self.random, Random::new(truncate(seed))).seed
            }
            (Builtin::Strtonum, [operand]) => match self.value(operand)? {
                Value::String(text) | Value::Input(text) if text.starts_with(b"0") => number::read_constant(&text).0,
                other => other.number(),
            },
            (Builtin::Asort | Builtin::Asorti, _) => self.sort(builtin, arguments)? as f64,
            (Builtin::Isarray, [operand]) => u8::from(self.type_of(operand)? == "array").into(),
            (Builtin::Close, [name]) => self.close(name)?.into(),
            (Builtin::Fflush, _) => self.fflush(arguments.first())?.into(),
            (Builtin::System, [command]) => self.system(command)?.into(),
            (Builtin::Systime, _) => time::now() as f64,
            (Builtin::Mktime, _) => self.mktime(arguments)? as f64,
            _ => self.bitwise(builtin, arguments)?,
        })
    }

    /// All but `substr`, which makes no new string.
    #[inline(never)]
    pub(super) fn string_builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<Text> {
        match builtin {
            Builtin::Sprintf => {
                let start = self.scratch.len();
                self.push_printf(arguments).map(|()| self.pop_text(start))
            }
            Builtin::Tolower => Ok(in_case(&self.view(&arguments[0])?, Case::Lower)),
            Builtin::Toupper => Ok(in_case(&self.view(&arguments[0])?, Case::Upper)),
            Builtin::Gensub => self.gensub(arguments),
            Builtin::Strftime => self.strftime(arguments),
            _ => self.type_of(&arguments[0]).map(Text::from),
        }
    }

    fn bitwise(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<f64> {
        let mut result = 0;
        for (index, argument) in arguments.iter().enumerate() {
            let number = self.number(argument)?;
            if number < 0.0 {
                let text = self.text_of(&Value::Number(number))?;
                return Err(fatal!(
                    self,
                    builtin.name(),
                    ": argument ",
                    index + 1,
                    " negative value ",
                    text,
                    " is not allowed"
                ));
            }
            let bits = number as u64;
            result = match builtin {
                Builtin::Compl => !bits,
                _ if index == 0 => bits,
                Builtin::And => result & bits,
                Builtin::Or => result | bits,
                Builtin::Xor => result ^ bits,
                Builtin::Lshift => result.wrapping_shl(bits as u32),
                _ => result.wrapping_shr(bits as u32),
            };
        }
        // It is the high bits that go, of those that a float cannot hold.
        let zeros = result.trailing_zeros() % u64::BITS;
        Ok(((result >> zeros & ((1 << f64::MANTISSA_DIGITS) - 1)) << zeros) as f64)
    }

    #[inline(never)]
    fn type_of(&mut self, operand: &Expr) -> Result<&'static str> {
        if self.existing_array(operand).is_some() {
            return Ok("array");
        }
        Ok(match self.value(operand)? {
            Value::Number(_) => "number",
            Value::Unset => "untyped",
            input if input.compared_number().is_some() => "strnum",
            _ => "string",
        })
    }

    /// The zone that the optional last argument of a function on times chooses.
    fn zone(&mut self, is_utc: Option<&Expr>) -> Result<Zone> {
        Ok(if is_utc.map_or(Ok(false), |is_utc| self.truth(is_utc))? { Zone::utc() } else { Zone::local(self) })
    }

    #[inline(never)]
    fn strftime(&mut self, arguments: &[Expr]) -> Result<Text> {
        let format = match arguments.first() {
            Some(format) => self.text(format)?,
            None => self.process_information(b"strftime").unwrap_or_else(|| DEFAULT_TIME_FORMAT.into()),
        };
        let seconds = arguments.get(1).map_or(Ok(time::now() as f64), |seconds| self.number(seconds))?;
        Ok(self.zone(arguments.get(2))?.strftime(&format, seconds as i64, self).unwrap_or_default().into())
    }

    #[inline(never)]
    fn mktime(&mut self, arguments: &[Expr]) -> Result<i64> {
        let (text, zone) = (self.text(&arguments[0])?, self.zone(arguments.get(1))?);
        let mut rest = Scanner::new(&text);
        let mut next = || {
            rest.take_while(is_space);
            let sign = if text::number::sign(&mut rest) { -1 } else { 1 };
            text::number::parse(rest.digits()).map(|number| sign * number)
        };
        let mut seconds = || {
            let civil =
                Civil { year: next()?, month: next()?, day: next()?, hour: next()?, minute: next()?, second: next()? };
            zone.seconds(civil, next().filter(|&flag| flag >= 0).map(|flag| flag > 0))
        };
        Ok(seconds().unwrap_or(-1))
    }
}
