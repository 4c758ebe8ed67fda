//! The lines of the input files, and the output that belongs to them, which with `-i` changes from file to file.

use super::output::{Sink, Target};
use super::{BAD_INPUT, Settings};
use crate::context::{BLOCK, Caught, Context, Explain, Input, Result, Stat, failure};
use crate::support::replace::{self, Replacement};
use rustix::fs::{CWD, OFlags};
use sys::Errno;
use text::{Text, bytes};

/// The pattern space, or the hold space.
#[derive(Clone)]
pub struct Space {
    pub text: Vec<u8>,
    /// Whether a separator follows when it is printed. Only the last line of a file may lack one.
    pub is_ended: bool,
}

pub struct Stream<'a> {
    settings: &'a Settings<'a>,
    /// The files that have not been opened yet.
    paths: &'a [Text],
    current: Option<Open>,
    /// A later file that had to be opened to know that it has a line.
    next: Option<Open>,
    pub output: Sink,
    pub line_number: u64,
    /// How many bytes have been taken from all the files.
    pub offset: u64,
}

struct Open {
    input: Input,
    name: Text,
    /// The file as it was, if it is being replaced.
    edited: Option<Stat>,
    /// Whether a read has found the end, after which a terminal would wait for more.
    is_exhausted: bool,
}

impl<'a> Stream<'a> {
    pub fn new(context: &mut Context, settings: &'a Settings<'a>, paths: &'a [Text]) -> Self {
        let current = paths.is_empty().then(|| Open::new(context.standard_input(), "-".into()));
        let output = Sink::new(Target::StandardOutput, settings.separator);
        Self { settings, paths, current, next: None, output, line_number: 0, offset: 0 }
    }

    pub fn file_name(&self) -> Text {
        self.current.as_ref().map(|open| open.name.clone()).unwrap_or_default()
    }

    /// Whether reading on may have to wait.
    pub fn may_wait(&mut self) -> bool {
        self.current.as_mut().is_some_and(|open| !open.input.is_regular())
    }

    /// What has been read of the current file, and not yet taken.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        self.current.as_ref().map_or(&[], |open| open.input.buffered())
    }

    /// Takes whole lines of what is buffered, and perhaps prints them.
    pub fn pass(&mut self, context: &mut Context, length: usize, prints: bool) -> Result<()> {
        let Some(open) = &mut self.current else { return Ok(()) };
        let lines = open.input.take(length);
        self.line_number += memchr::memchr_iter(self.settings.separator, lines).count() as u64;
        self.offset += length as u64;
        if prints { self.output.write(context, lines) } else { Ok(()) }
    }

    /// Appends the next line to a space, and tells whether there was one.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn read(&mut self, context: &mut Context, space: &mut Space) -> Result<bool> {
        loop {
            if let Some(open) = &mut self.current
                && let Some(line) = open.line(context, self.settings)?
            {
                space.is_ended = line.last() == Some(&self.settings.separator);
                space.text.extend_from_slice(&line[..line.len() - usize::from(space.is_ended)]);
                self.line_number += 1;
                self.offset += line.len() as u64;
                return Ok(true);
            }
            if !self.advance(context)? {
                return Ok(false);
            }
        }
    }

    /// Whether the last line has been read: that of the current file if files are separate, or else that of all.
    pub fn is_at_end(&mut self, context: &mut Context) -> Result<bool> {
        if let Some(open) = &mut self.current
            && open.has_more(context, self.settings)?
        {
            return Ok(false);
        }
        while !self.settings.is_separate && self.next.is_none() {
            let Some(mut open) = self.open_next(context)? else { break };
            if open.has_more(context, self.settings)? {
                self.next = Some(open);
            }
        }
        Ok(self.next.is_none())
    }

    /// Ends the current file. What was read ahead is left for the next reader, where that can be done.
    pub fn close(&mut self, context: &mut Context) -> Result<()> {
        let Some(mut open) = self.current.take() else { return Ok(()) };
        open.input.give_back();
        let Some(old) = open.edited else { return Ok(()) };
        let output = std::mem::replace(&mut self.output, Sink::new(Target::StandardOutput, self.settings.separator));
        let Some(replacement) = output.close(context)? else { return Ok(()) };
        let backup = backup_path(&open.name, self.settings.in_place.unwrap_or_default());
        replacement.commit(context, Some(&old), backup.as_deref()).explain(&|| bytes!("cannot rename ", open.name))
    }

    /// Moves on to the next file, and tells whether there is one.
    #[inline(never)]
    fn advance(&mut self, context: &mut Context) -> Result<bool> {
        self.close(context)?;
        self.current = if self.next.is_some() { self.next.take() } else { self.open_next(context)? };
        let Some(open) = &mut self.current else { return Ok(false) };
        if self.settings.is_separate {
            self.line_number = 0;
        }
        if self.settings.in_place.is_some() {
            let (stat, name) = (open.input.stat()?, &open.name);
            if !stat.is_regular() {
                let reason = if open.input.is_terminal() { "is a terminal" } else { "not a regular file" };
                return Err(failure!("couldn't edit ", name, ": ", reason));
            }
            let replacement =
                Replacement::begin(context, name).explain(&|| bytes!("couldn't open temporary file for ", name))?;
            self.output = Sink::new(Target::Replacement(replacement, name.to_vec()), self.settings.separator);
            open.edited = Some(stat);
        }
        Ok(true)
    }

    /// Opens the next file that can be opened, and reports those that cannot.
    fn open_next(&mut self, context: &mut Context) -> Result<Option<Open>> {
        while let Some(path) = self.paths.split_off_first() {
            if path == "-" && self.settings.in_place.is_none() {
                return Ok(Some(Open::new(context.standard_input(), path.clone())));
            }
            let name = if self.settings.follows_links { follow_links(context, path)? } else { path.clone() };
            match context.open(&name, OFlags::RDONLY).caught()? {
                Ok(file) => return Ok(Some(Open::new(file.into(), name))),
                Err(errno) => context.warn(&bytes!("can't read ", path, ": ", errno))?,
            }
            context.set_status(BAD_INPUT);
        }
        Ok(None)
    }
}

impl Open {
    fn new(input: Input, name: Text) -> Self {
        Self { input, name, edited: None, is_exhausted: false }
    }

    /// Takes a line with its separator, which the last may lack.
    #[inline(always)]
    fn line(&mut self, context: &mut Context, settings: &Settings) -> Result<Option<&[u8]>> {
        let mut searched = 0;
        loop {
            let buffered = self.input.buffered();
            if let Some(end) = memchr::memchr(settings.separator, &buffered[searched..]) {
                return Ok(Some(self.input.take(searched + end + 1)));
            }
            searched = buffered.len();
            if !self.fill(context, settings)? {
                return Ok(Some(self.input.take(searched)).filter(|line| !line.is_empty()));
            }
        }
    }

    fn has_more(&mut self, context: &mut Context, settings: &Settings) -> Result<bool> {
        Ok(!self.input.buffered().is_empty() || self.fill(context, settings)?)
    }

    /// Reads once, and tells whether that gave anything.
    #[inline(never)]
    fn fill(&mut self, context: &mut Context, settings: &Settings) -> Result<bool> {
        if !self.is_exhausted {
            let limit = if settings.is_unbuffered && !self.input.is_regular() { 1 } else { BLOCK };
            let subject = || bytes!("read error on ", if self.name == "-" { &b"stdin"[..] } else { &self.name });
            self.is_exhausted = self.input.fill_up_to(context, limit).explain(&subject)? == 0;
        }
        Ok(!self.is_exhausted)
    }
}

/// Follows the last part of a path for as long as it is a symbolic link.
fn follow_links(context: &mut Context, path: &[u8]) -> Result<Text> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_vec();
    for _ in 0..MOST_LINKS {
        match context.read_link_at(CWD, &path).caught()? {
            Ok(target) if target.starts_with(b"/") => path = target,
            Ok(target) => path = bytes!(replace::split(&path).0, target),
            Err(Errno::INVAL) => return Ok(Text::new(&path)),
            Err(errno) => return Err(failure!("couldn't readlink ", path, ": ", errno)),
        }
    }
    Err(failure!("couldn't follow symlink ", path, ": ", Errno::LOOP))
}

/// Each `*` in the suffix stands for the file's name. Without one, the suffix follows the name.
fn backup_path(path: &[u8], suffix: &[u8]) -> Option<Vec<u8>> {
    let mut backup = if suffix.contains(&b'*') { Vec::new() } else { path.to_vec() };
    for &byte in suffix {
        if byte == b'*' { backup.extend_from_slice(path) } else { backup.push(byte) }
    }
    (backup != path).then_some(backup)
}
