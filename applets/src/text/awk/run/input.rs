//! The main input, which goes through the files that `ARGV` names, and `getline`.

use super::{Interpreter, Result, Stop, fatal};
use crate::context::{Caught, Error, Explain};
use crate::text::awk::data::array::Subscript;
use crate::text::awk::data::reader::Reader;
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::names::Special;
use crate::text::awk::syntax::tree::{Getline, Jump, Redirection};
use sys::Errno;
use text::scan::is_name;
use text::{Text, bytes};

#[derive(Default)]
pub struct Main {
    reader: Option<Reader>,
    /// The index in `ARGV` that was last looked at.
    argument: i64,
    has_had_file: bool,
    /// Whether a `BEGINFILE` or an `ENDFILE` rule is running.
    is_between_files: bool,
}

impl Interpreter<'_, '_> {
    /// Reads a record and counts it. That becomes `$0`, or is else pushed on the scratch. False at the end.
    #[inline(always)]
    pub(super) fn read_main(&mut self, sets_record: bool) -> Result<bool> {
        loop {
            if !self.streams.is_empty() && self.input.reader.as_ref().is_some_and(Reader::is_drained) {
                self.flush_commands()?;
            }
            let Some(reader) = &mut self.input.reader else {
                if self.next_file()? { continue } else { return Ok(false) }
            };
            match reader.next(self.context, &self.terminator) {
                Ok(Some((text, end))) => {
                    if sets_record {
                        self.record.set(text)
                    } else {
                        self.scratch.extend_from_slice(text)
                    }
                    if self.program.mentions(Special::Rt) {
                        self.variables[Special::Rt as usize] = Value::String(end.into());
                    }
                    for counter in &mut self.variables[Special::Nr as usize..=Special::Fnr as usize] {
                        counter.set(Value::Number(counter.number() + 1.0));
                    }
                    return Ok(true);
                }
                Ok(None) => self.end_file()?,
                Err(error) => self.unreadable(error)?,
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn unreadable(&mut self, error: Error) -> Result<()> {
        let name = self.special_text(Special::Filename)?;
        if error.errno() != Some(Errno::ISDIR) {
            return self.check(Err(error).explain(&|| bytes!("error reading input file `", name, "'")));
        }
        self.input.reader = None;
        self.warn(&bytes!("command line argument `", name, "' is a directory: skipped"))
    }

    #[inline(never)]
    pub(super) fn end_file(&mut self) -> Result<()> {
        self.input.reader = None;
        self.input.is_between_files = true;
        let outcome = self.special_rule(&self.program.end_file, "ENDFILE");
        self.input.is_between_files = false;
        outcome
    }

    /// Goes on to the next file, which may yet be skipped. False if there is none.
    #[inline(never)]
    fn next_file(&mut self) -> Result<bool> {
        let Some(name) = self.next_file_name()? else { return Ok(false) };
        self.input.has_had_file = true;
        let opened = self.open_input(&name).caught();
        let opened = self.check(opened)?;
        self.set_special(Special::Filename, Value::Input(name.clone()));
        self.set_special(Special::Fnr, Value::Number(0.0));
        self.set_error(opened.as_ref().err().copied());
        self.input.is_between_files = true;
        let outcome = self.special_rule(&self.program.begin_file, "BEGINFILE");
        self.input.is_between_files = false;
        match (outcome, opened) {
            (Ok(()), Ok(reader)) => self.input.reader = Some(reader),
            (Ok(()), Err(errno)) => return Err(fatal!(self, "cannot open file `", name, "' for reading: ", errno)),
            (Err(Stop), Ok(_)) => self.land(Jump::NextFile).and_then(|()| self.end_file())?,
            (Err(Stop), Err(_)) => self.land(Jump::NextFile)?,
        }
        Ok(true)
    }

    /// Makes the assignments that come before it.
    fn next_file_name(&mut self) -> Result<Option<Text>> {
        while self.input.argument + 1 < self.special(Special::Argc).number() as i64 {
            self.checkpoint()?;
            self.input.argument += 1;
            let argument = self.special_element(Special::Argv, &Subscript::Integer(self.input.argument));
            let argument = argument.and_then(Value::scalar).unwrap_or_default();
            let argument = self.text_of(&argument)?;
            self.set_special(Special::Argind, Value::Number(self.input.argument as f64));
            match memchr::memchr(b'=', &argument).filter(|&equals| is_name(&argument[..equals])) {
                Some(equals) => self.assign_argument(&argument[..equals], &argument[equals + 1..])?,
                None if argument.is_empty() => {}
                None => return Ok(Some(argument)),
            }
        }
        Ok((!self.input.has_had_file).then(|| Text::of_byte(b'-')))
    }

    /// Makes `$0` of what has been pushed since the scratch had this length.
    pub(super) fn pop_record(&mut self, start: usize) {
        self.record.set(&self.scratch[start..]);
        self.scratch.truncate(start);
    }

    /// Sets `ERRNO`.
    pub(super) fn set_error(&mut self, errno: Option<Errno>) {
        self.set_special(Special::Errno, Value::String(errno.map_or("", text::errno::describe).into()));
    }

    #[inline(never)]
    pub(super) fn getline(&mut self, Getline { target, source }: &Getline) -> Result<f64> {
        let name = source.as_ref().map(|(redirection, name)| Ok((*redirection, self.text(name)?))).transpose()?;
        let place = target.as_ref().map(|target| self.place_of(target)).transpose()?;
        let start = self.scratch.len();
        let outcome = match name {
            Some((redirection, name)) => self.read_stream(redirection, &name)?,
            None if self.input.is_between_files => {
                return Err(fatal!(self, "non-redirected `getline' invalid inside `BEGINFILE' or `ENDFILE' rule"));
            }
            None => Ok(self.read_main(false)?),
        };
        match (outcome, place) {
            (Ok(true), Some(place)) => {
                let text = self.pop_text(start);
                self.store_at(&place, Value::Input(text))?;
            }
            (Ok(true), None) => self.pop_record(start),
            (Ok(false), _) => return Ok(0.0),
            (Err(errno), _) => {
                self.set_error(Some(errno));
                return Ok(-1.0);
            }
        }
        Ok(1.0)
    }

    /// Pushes a record on the scratch. False at the end.
    fn read_stream(&mut self, redirection: Redirection, name: &Text) -> Result<sys::Result<bool>> {
        let index = match self.stream(redirection, name)? {
            Ok(index) => index,
            Err(errno) => return Ok(Err(errno)),
        };
        if self.streams[index].reader().is_some_and(|reader| reader.is_drained()) {
            self.flush_commands()?;
        }
        let Some(reader) = self.streams[index].reader() else { return Ok(Ok(false)) };
        let end = reader.next(self.context, &self.terminator).map(|record| {
            record.map(|(text, end)| {
                self.scratch.extend_from_slice(text);
                Text::new(end)
            })
        });
        Ok(self
            .check(end.caught())?
            .map(|end| end.map(|end| self.set_special(Special::Rt, Value::String(end))).is_some()))
    }
}
