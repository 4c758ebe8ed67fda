//! The special variables: how they start, and what follows when one is assigned.

use super::builtin::DEFAULT_TIME_FORMAT;
use super::variables::{FIELD_SIZE, Place};
use super::{Interpreter, Result, fatal};
use crate::Environment;
use crate::text::awk::data::array::{Array, Subscript};
use crate::text::awk::data::reader::Terminator;
use crate::text::awk::data::split::Splitter;
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::names::Special;
use crate::text::awk::syntax::{self, position};
use rustix::process;
use std::rc::Rc;
use sys::Convention;
use text::scan::{is_name, is_space};
use text::{Text, bytes, number};

const DEFAULT_FORMAT: &str = "%.6g";

impl Interpreter<'_, '_> {
    pub(super) fn make_globals(&mut self, operands: &[Text]) {
        let count = Special::COUNT + self.program.globals.len();
        self.variables.reserve(count + 8);
        for index in 0..count {
            let value = Special::at(index).map_or(Value::Unset, |special| self.first_value(special, operands));
            self.variables.push(value);
        }
    }

    fn first_value(&mut self, special: Special, operands: &[Text]) -> Value {
        let text = match special {
            Special::Fs | Special::Ofs => " ",
            Special::Rs | Special::Ors => "\n",
            Special::Convfmt | Special::Ofmt => DEFAULT_FORMAT,
            Special::Subsep => "\x1c",
            Special::Fpat => "[^[:space:]]+",
            Special::Fieldwidths | Special::Filename | Special::Rt | Special::Errno => "",
            Special::Argc => return (operands.len() + 1).into(),
            Special::Argv | Special::Environ | Special::Procinfo => return self.first_array(special, operands),
            _ => return Value::Number(0.0),
        };
        Value::String(text.into())
    }

    /// Only a program that names `ENVIRON` or `PROCINFO` pays for it.
    #[inline(never)]
    fn first_array(&mut self, special: Special, operands: &[Text]) -> Value {
        if special != Special::Argv && !self.program.mentions(special) {
            return Value::Unset;
        }
        let mut array = Box::<Array>::default();
        if special == Special::Argv {
            array.insert(&Subscript::Integer(0), Value::String(self.context.name().into()));
            for (index, operand) in (1..).zip(operands) {
                array.insert(&Subscript::Integer(index), Value::Input(operand.clone()));
            }
        } else if special == Special::Environ {
            for entry in &self.context.environment() {
                if let Some(equals) = memchr::memchr(b'=', entry) {
                    array.insert(&Subscript::of(&entry[..equals]), Value::Input(entry[equals + 1..].into()));
                }
            }
        } else {
            describe_process(&mut array);
        }
        Value::Array(array)
    }

    /// An element of one of the special arrays.
    pub(super) fn special_element(&self, array: Special, subscript: &Subscript) -> Option<&Value> {
        if let Value::Array(array) = self.special(array) { array.get(subscript) } else { None }
    }

    pub(super) fn process_information(&self, name: &[u8]) -> Option<Text> {
        self.special_element(Special::Procinfo, &Subscript::of(name))?.text().cloned()
    }

    pub(super) fn special_text(&mut self, special: Special) -> Result<Text> {
        let value = self.scalar(special as usize)?;
        self.text_of(&value)
    }

    /// The environment for commands, which follows `ENVIRON`.
    pub(super) fn environment(&mut self) -> Result<Vec<Text>> {
        let Value::Array(array) = self.special(Special::Environ) else { return Ok(self.context.environment()) };
        let mut entries = Vec::new();
        for key in array.keys() {
            let value = self.special_element(Special::Environ, &Subscript::of_key(&key)).and_then(Value::scalar);
            entries.push(bytes!(self.text_of(&key)?, "=", self.text_of(&value.unwrap_or_default())?).into());
        }
        Ok(entries)
    }

    /// An assignment of `-v`, or among the operands.
    pub(super) fn assign_argument(&mut self, name: &[u8], value: &[u8]) -> Result<()> {
        if !is_name(name) {
            return Err(fatal!(self, "`", name, "' is not a legal variable name"));
        }
        if syntax::is_reserved(name) || self.program.functions.iter().any(|function| *function.name == *name) {
            return Err(fatal!(self, "cannot use `", name, "' as variable name"));
        }
        let place = match (Special::named(name), position(&self.program.globals, name)) {
            (Some(special), _) if special.is_setting() => Place::Setting(special),
            (Some(special), _) => Place::Variable(special as usize),
            (None, Some(index)) => Place::Variable(Special::COUNT + index),
            (None, None) => return Ok(()),
        };
        let mut unknown = Vec::new();
        let value = if value.contains(&b'\\') { syntax::unescape(value, &mut unknown).into() } else { value.into() };
        unknown.iter().try_for_each(|&character| self.warn(&syntax::escape_warning(character)))?;
        self.store_at(&place, Value::Input(value))
    }

    /// Acts on the value that a setting has been given.
    #[inline(never)]
    pub(super) fn heed(&mut self, setting: Special) -> Result<()> {
        let text = self.special_text(setting)?;
        match setting {
            Special::Nf => return self.heed_field_count(),
            Special::Ofs => self.record.set_joiner(text),
            Special::Ors => self.output_terminator = text,
            Special::Convfmt => self.conversion_format = Some(text).filter(|format| format != DEFAULT_FORMAT),
            Special::Ofmt => self.output_format = Some(text).filter(|format| format != DEFAULT_FORMAT),
            Special::Ignorecase => {
                self.ignores_case = self.special(setting).is_true();
                self.regexes.clear();
                return self.heed(Special::Rs);
            }
            Special::Rs => {
                self.terminator = match *text {
                    [] => Terminator::Paragraph(self.compile("\n\n+".into())?),
                    [byte] => Terminator::Byte(byte),
                    _ => Terminator::Regex(self.compile(text)?),
                };
                return self.heed(self.splits_by);
            }
            _ => {
                let splitter = self.field_splitter(setting, text)?;
                self.record.set_splitter(splitter);
                self.splits_by = setting;
            }
        }
        Ok(())
    }

    fn heed_field_count(&mut self) -> Result<()> {
        let count = self.special(Special::Nf).number();
        if count <= -1.0 {
            return Err(fatal!(self, "NF set to negative value"));
        }
        self.expect_memory(count as usize, FIELD_SIZE).map(|()| self.record.set_count(count as usize))
    }

    fn field_splitter(&mut self, setting: Special, text: Text) -> Result<Splitter> {
        Ok(match setting {
            Special::Fpat => Splitter::Matches(self.compile(text)?),
            Special::Fieldwidths => {
                Splitter::Widths(Rc::new(widths(&text).ok_or_else(|| fatal!(self, "invalid FIELDWIDTHS value"))?))
            }
            _ => match (self.splitter(text)?, &self.terminator) {
                (Splitter::Bytes(byte, _), Terminator::Paragraph(_)) => Splitter::Bytes(byte, b'\n'),
                (splitter, _) => splitter,
            },
        })
    }
}

/// The time functions follow `ENVIRON["TZ"]`.
impl Environment for Interpreter<'_, '_> {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        if !self.program.mentions(Special::Environ) {
            return self.context.exported(name);
        }
        self.special_element(Special::Environ, &Subscript::of(name))?.text().cloned()
    }

    fn convention(&self, convention: Convention) -> Option<Text> {
        self.context.convention(convention)
    }
}

fn describe_process(array: &mut Array) {
    let id = |pid| process::Pid::as_raw(pid) as u32;
    let numbers = [
        ("pid", id(Some(process::getpid()))),
        ("ppid", id(process::getppid())),
        ("uid", process::getuid().as_raw()),
        ("euid", process::geteuid().as_raw()),
        ("gid", process::getgid().as_raw()),
        ("egid", process::getegid().as_raw()),
    ];
    for (name, number) in numbers {
        array.insert(&Subscript::of(name.as_bytes()), Value::Number(number.into()));
    }
    array.insert(&Subscript::of(b"strftime"), Value::String(DEFAULT_TIME_FORMAT.into()));
}

/// Reads words of the form `[SKIPPED:]WIDTH`, where a width of `*` is all the rest.
fn widths(text: &[u8]) -> Option<Vec<[usize; 2]>> {
    let count = |digits| number::unsigned(digits).and_then(|count| usize::try_from(count).ok());
    let mut widths = Vec::new();
    for word in text.split(|&byte| is_space(byte)).filter(|word| !word.is_empty()) {
        let (skipped, width) = match memchr::memchr(b':', word) {
            Some(colon) => (count(&word[..colon])?, &word[colon + 1..]),
            None => (0, word),
        };
        widths.push([skipped, if width == b"*" { usize::MAX } else { count(width)? }]);
    }
    Some(widths)
}
