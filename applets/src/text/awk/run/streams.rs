//! `print`, and the files and commands that a program opens by their names.

use super::strings::Purpose;
use super::{Interpreter, Result, fatal};
use crate::context::{self, Caught, Child, Command, Context, Explain, File, Input};
use crate::text::awk::data::reader::Reader;
use crate::text::awk::data::record::push_short;
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::names::Special;
use crate::text::awk::syntax::tree::{Expr, Print, Redirection};
use rustix::fs::OFlags;
use sys::Errno;
use sys::process::Condition;
use sys::signal::{self, Disposition};
use text::{Text, bytes};

/// How much output is held for one name. It is less than a block, since a program may have thousands.
const HELD: usize = 16 * 1024;

pub struct Stream {
    name: Text,
    /// `>>` counts as `>`, since either goes on where the other left off.
    redirection: Redirection,
    end: End,
    pending: Vec<u8>,
    child: Option<Child>,
}

enum End {
    Reader(Reader),
    Output,
    Errors,
    Writer(File),
    Terminal(File),
    /// A file that was closed for want of descriptors, and is opened again when it is written to.
    Suspended,
}

impl Stream {
    pub fn reader(&mut self) -> Option<&mut Reader> {
        if let End::Reader(reader) = &mut self.end { Some(reader) } else { None }
    }

    fn write(&mut self, context: &mut Context, text: &[u8]) -> context::Result<()> {
        match self.end {
            End::Output => return context.write(text),
            End::Errors => return context.write_error(text),
            _ => self.pending.extend_from_slice(text),
        }
        if self.pending.len() < HELD && matches!(self.end, End::Writer(_)) {
            Ok(())
        } else {
            self.flush(context, "print")
        }
    }

    fn flush(&mut self, context: &mut Context, action: &str) -> context::Result<()> {
        let file = match &self.end {
            End::Output => return context.flush(),
            End::Writer(file) | End::Terminal(file) if !self.pending.is_empty() => file,
            _ => return Ok(()),
        };
        // A command that has stopped reading gives an error. Only a closed standard output ends awk by the signal.
        let is_shielded = self.child.is_some() && !signal::set_disposition(signal::SIGPIPE, Disposition::Ignore);
        let written = context.write_to(file, &self.pending);
        if is_shielded {
            signal::set_disposition(signal::SIGPIPE, Disposition::Default);
        }
        self.pending.clear();
        match written {
            Err(error) if error.errno() == Some(Errno::PIPE) && action == "flush" => Ok(()),
            _ => written.explain(&|| bytes!(action, " to \"", self.name, "\" failed")),
        }
    }
}

impl Interpreter<'_, '_> {
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn print(&mut self, Print { is_formatted, arguments, target }: &Print) -> Result<()> {
        if let ([Expr::Field(index)], None, false) = (&**arguments, target, is_formatted)
            && let Expr::Number(0.0) = **index
        {
            return self.print_record();
        }
        let start = self.scratch.len();
        if *is_formatted {
            self.push_printf(arguments)?;
        } else {
            for (index, argument) in arguments.iter().enumerate() {
                if index > 0 {
                    push_short(&mut self.scratch, self.record.joiner());
                }
                self.push(argument, Purpose::Output)?;
            }
            push_short(&mut self.scratch, &self.output_terminator);
        }
        let written = match target {
            None => self.context.write(&self.scratch[start..]),
            Some((redirection, name)) => {
                let index = self.output_stream(*redirection, name)?;
                self.streams[index].write(self.context, &self.scratch[start..])
            }
        };
        self.scratch.truncate(start);
        self.check(written)
    }

    #[inline(always)]
    fn print_record(&mut self) -> Result<()> {
        let buffer = self.context.buffer();
        buffer.extend_from_slice(self.record.field(0));
        push_short(buffer, &self.output_terminator);
        let written = self.context.spill();
        self.check(written)
    }

    #[inline(never)]
    fn output_stream(&mut self, redirection: Redirection, name: &Expr) -> Result<usize> {
        let name = self.text(name)?;
        self.stream(redirection, &name)?.map_err(|errno| fatal!(self, "cannot redirect to `", name, "': ", errno))
    }

    /// The index of a stream, which is opened if it is not open.
    pub(super) fn stream(&mut self, redirection: Redirection, name: &Text) -> Result<sys::Result<usize>> {
        let kind = if redirection == Redirection::ToEndOfFile { Redirection::ToFile } else { redirection };
        let Some(index) = self.streams.iter().rposition(|stream| stream.name == *name && stream.redirection == kind)
        else {
            return Ok(self.open(redirection, name)?.map(|(end, child)| {
                self.streams.push(Stream { name: name.clone(), redirection: kind, end, pending: Vec::new(), child });
                self.streams.len() - 1
            }));
        };
        if matches!(self.streams[index].end, End::Suspended) {
            match self.open(Redirection::ToEndOfFile, name)? {
                Ok((end, _)) => self.streams[index].end = end,
                Err(errno) => return Ok(Err(errno)),
            }
        }
        Ok(Ok(index))
    }

    #[inline(never)]
    fn open(&mut self, redirection: Redirection, name: &[u8]) -> Result<sys::Result<(End, Option<Child>)>> {
        if name.is_empty() {
            let operator = [">", ">>", "|", "<", "|"][redirection as usize];
            return Err(fatal!(self, "expression for `", operator, "' redirection has null string value"));
        }
        if name.starts_with(b"/inet/") || name.starts_with(b"/inet4/") || name.starts_with(b"/inet6/") {
            return Err(fatal!(self, "network connections are not supported"));
        }
        loop {
            let opened = match redirection {
                Redirection::FromFile => self.open_input(name).map(|reader| (End::Reader(reader), None)),
                Redirection::ToFile => self.open_output(name, OFlags::TRUNC).map(|end| (end, None)),
                Redirection::ToEndOfFile => self.open_output(name, OFlags::APPEND).map(|end| (end, None)),
                _ => {
                    self.flush_all()?;
                    let environment = self.environment()?;
                    start(self.context, redirection, Command::shell(name).environment(&environment))
                }
            };
            match self.check(opened.caught())? {
                Err(Errno::MFILE | Errno::NFILE) if self.suspend_one()? => {}
                opened => return Ok(opened),
            }
        }
    }

    pub(super) fn open_input(&mut self, name: &[u8]) -> context::Result<Reader> {
        self.context.input(if name == b"/dev/stdin" { b"-" } else { name }).map(Reader::from)
    }

    fn open_output(&mut self, name: &[u8], flags: OFlags) -> context::Result<End> {
        if let Some(standard) = standard_output(name) {
            return Ok(standard);
        }
        let file = self.context.open(name, flags | OFlags::WRONLY | OFlags::CREATE)?;
        Ok(if sys::fd::is_terminal(file.number()) { End::Terminal(file) } else { End::Writer(file) })
    }

    /// Frees the descriptor of an output file, if there is one.
    fn suspend_one(&mut self) -> Result<bool> {
        let is_file = |stream: &&mut Stream| stream.child.is_none() && matches!(stream.end, End::Writer(_));
        let Some(stream) = self.streams.iter_mut().rfind(is_file) else { return Ok(false) };
        let flushed = stream.flush(self.context, "flush");
        stream.end = End::Suspended;
        self.check(flushed).map(|()| true)
    }

    /// Due before a read that may wait, since a command must not be left waiting for what has been printed to it.
    #[inline(never)]
    pub(super) fn flush_commands(&mut self) -> Result<()> {
        let mut commands = self.streams.iter_mut().filter(|stream| stream.child.is_some());
        let flushed = commands.try_for_each(|stream| stream.flush(self.context, "flush"));
        self.check(flushed)
    }

    fn flush_all(&mut self) -> Result<()> {
        let mut flushed = self.context.flush();
        for stream in &mut self.streams {
            flushed = flushed.and_then(|()| stream.flush(self.context, "flush"));
        }
        self.check(flushed)
    }

    pub(super) fn fflush(&mut self, name: Option<&Expr>) -> Result<i32> {
        let name = name.map_or(Ok(Text::EMPTY), |name| self.text(name))?;
        let is_named = |stream: &&mut Stream| stream.name == name && !matches!(stream.end, End::Reader(_));
        let flushed = match self.streams.iter_mut().find(is_named) {
            Some(stream) => stream.flush(self.context, "flush"),
            None if name.is_empty() => return self.flush_all().map(|()| 0),
            None if standard_output(&name).is_some() => self.context.flush(),
            None => {
                return self.warn(&bytes!("fflush: `", name, "' is not an open file, pipe or co-process")).map(|()| -1);
            }
        };
        self.check(flushed).map(|()| 0)
    }

    pub(super) fn close(&mut self, name: &Expr) -> Result<i32> {
        let name = self.text(name)?;
        let Some(index) = self.streams.iter().rposition(|stream| stream.name == name) else {
            self.set_special(Special::Errno, Value::String("close of redirection that was never opened".into()));
            return Ok(-1);
        };
        if self.streams[index].child.is_some() {
            let flushed = self.context.flush();
            self.check(flushed)?;
        }
        self.close_stream(index)
    }

    pub(super) fn close_stream(&mut self, index: usize) -> Result<i32> {
        let mut stream = self.streams.remove(index);
        // Standard output is written last of all.
        let flushed = if matches!(stream.end, End::Output) { Ok(()) } else { stream.flush(self.context, "flush") };
        let closed = flushed.and_then(|()| match stream.end {
            End::Writer(file) => file.close().explain(&|| bytes!("close of \"", stream.name, "\" failed")),
            _ => Ok(()),
        });
        let status = closed.and_then(|()| stream.child.map_or(Ok(0), |child| child.wait(self.context).map(status)));
        self.check(status)
    }

    pub(super) fn system(&mut self, command: &Expr) -> Result<i32> {
        let (command, environment) = (self.text(command)?, self.environment()?);
        self.flush_all()?;
        if command.is_empty() {
            return Ok(0);
        }
        let ended = self.context.run(&Command::shell(&command).environment(&environment)).caught();
        Ok(self.check(ended)?.map_or(127, status))
    }
}

fn standard_output(name: &[u8]) -> Option<End> {
    match name {
        b"-" | b"/dev/stdout" | b"/dev/fd/1" => Some(End::Output),
        b"/dev/stderr" | b"/dev/fd/2" => Some(End::Errors),
        _ => None,
    }
}

fn start(
    context: &mut Context,
    redirection: Redirection,
    command: Command<'_>,
) -> context::Result<(End, Option<Child>)> {
    let (reader, writer) = context.pipe()?;
    let is_output = redirection == Redirection::ToCommand;
    let child = context.spawn(&if is_output { command.input(&reader) } else { command.output(&writer) })?;
    Ok((if is_output { End::Writer(writer) } else { End::Reader(Input::from(reader).into()) }, Some(child)))
}

fn status(condition: Condition) -> i32 {
    match condition {
        Condition::Killed { signal, dumped_core } => signal + if dumped_core { 512 } else { 256 },
        other => other.status().0.into(),
    }
}
