//! The places that a script writes to.
//!
//! A last line without a separator is written without one, but gets it as soon as anything follows.

use crate::context::{BLOCK, Context, Explain, File, Result};
use crate::support::quoting;
use crate::support::replace::Replacement;
use rustix::fs::OFlags;
use text::{append, bytes};

pub struct Sink {
    target: Target,
    /// What a target other than standard output has yet to get.
    buffer: Vec<u8>,
    separator: u8,
    owes_separator: bool,
}

pub enum Target {
    StandardOutput,
    StandardError,
    /// With its name.
    File(File, Vec<u8>),
    Replacement(Replacement, Vec<u8>),
}

impl Sink {
    pub fn new(target: Target, separator: u8) -> Self {
        Self { target, buffer: Vec::new(), separator, owes_separator: false }
    }

    /// Opens the file of a `w`.
    pub fn create(context: &mut Context, path: &[u8], separator: u8) -> Result<Self> {
        let target = match path {
            b"/dev/stdout" => Target::StandardOutput,
            b"/dev/stderr" => Target::StandardError,
            _ => {
                let file = context.open(path, OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC);
                Target::File(file.explain(&|| bytes!("couldn't open file ", path))?, path.to_vec())
            }
        };
        Ok(Self::new(target, separator))
    }

    /// Writes a line, and its separator if it `is_ended`.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn line(&mut self, context: &mut Context, text: &[u8], is_ended: bool) -> Result<()> {
        let separator = self.separator;
        let buffer = self.buffer(context);
        buffer.extend_from_slice(text);
        if is_ended {
            buffer.push(separator);
        }
        self.owes_separator = !is_ended;
        self.spill(context)
    }

    pub fn write(&mut self, context: &mut Context, text: &[u8]) -> Result<()> {
        self.buffer(context).extend_from_slice(text);
        self.spill(context)
    }

    /// Writes a line in the form of the command `l`. A width of 0 never folds it.
    pub fn list(&mut self, context: &mut Context, text: &[u8], width: u64) -> Result<()> {
        let (mut column, mut shown, separator) = (0, Vec::new(), self.separator);
        for &byte in text {
            shown.clear();
            match byte {
                b'\\' => append!(&mut shown, "\\\\"),
                b' '..=b'~' => shown.push(byte),
                0x80.. => {
                    shown.extend_from_slice(&[b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)])
                }
                _ => quoting::push_visibly(&mut shown, &[byte]),
            }
            column += shown.len() as u64;
            if width > 0 && column >= width {
                self.write(context, &[b'\\', separator])?;
                column = shown.len() as u64;
            }
            self.write(context, &shown)?;
        }
        self.line(context, b"$", true)
    }

    pub fn flush(&mut self, context: &mut Context) -> Result<()> {
        let written = match &self.target {
            Target::StandardOutput => context.flush(),
            _ if self.buffer.is_empty() => Ok(()),
            Target::StandardError => context.write_error(&self.buffer),
            Target::File(file, name) => write_to(context, file, &self.buffer, name),
            Target::Replacement(replacement, name) => write_to(context, replacement.file(), &self.buffer, name),
        };
        self.buffer.clear();
        written
    }

    /// Writes what is held back, unless the context will see to that.
    pub fn flush_file(&mut self, context: &mut Context) -> Result<()> {
        if self.buffer.is_empty() { Ok(()) } else { self.flush(context) }
    }

    /// Ends the writing. A replacement is given back, to be put in place.
    pub fn close(mut self, context: &mut Context) -> Result<Option<Replacement>> {
        self.flush_file(context)?;
        match self.target {
            Target::File(file, name) => file.close().explain(&|| bytes!("couldn't close ", name)).map(|()| None),
            Target::Replacement(replacement, _) => Ok(Some(replacement)),
            Target::StandardOutput | Target::StandardError => Ok(None),
        }
    }

    #[inline(always)]
    fn buffer<'a>(&'a mut self, context: &'a mut Context) -> &'a mut Vec<u8> {
        let buffer = if let Target::StandardOutput = self.target { context.buffer() } else { &mut self.buffer };
        if std::mem::take(&mut self.owes_separator) {
            buffer.push(self.separator);
        }
        buffer
    }

    #[inline(always)]
    fn spill(&mut self, context: &mut Context) -> Result<()> {
        match self.target {
            Target::StandardOutput => context.spill(),
            Target::File(..) | Target::Replacement(..) if self.buffer.len() < BLOCK => Ok(()),
            _ => self.flush(context),
        }
    }
}

fn write_to(context: &mut Context, file: &File, text: &[u8], name: &[u8]) -> Result<()> {
    context.write_to(file, text).explain(&|| bytes!("couldn't write to ", name))
}
