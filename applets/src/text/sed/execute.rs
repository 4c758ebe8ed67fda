//! Running a script: one cycle for each line.

use super::address::RangeState;
use super::output::Sink;
use super::script::{Action, Condition, Portion, Regex, Script, Transfer};
use super::skip::Skipper;
use super::stream::{Space, Stream};
use super::substitute::{Scratch, Substitution};
use super::{BAD_INPUT, BAD_USAGE, Settings};
use crate::context::{Caught, Command, Context, Explain, Input, Result};
use pattern::Matcher;
use rustix::fs::OFlags;
use std::mem;
use sys::Status;
use text::{Text, bytes};

pub struct Editor<'a> {
    script: &'a Script,
    settings: &'a Settings<'a>,
    pub stream: Stream<'a>,
    pub pattern: Space,
    hold: Space,
    /// One for each command.
    pub ranges: Vec<RangeState>,
    last_regex: Option<&'a Matcher>,
    has_substituted: bool,
    scratch: Scratch,
    /// What is to be printed before the next line is read.
    appended: Vec<Appended<'a>>,
    written_files: Vec<Sink>,
    /// Each is opened when it is first read. The inner `None` is one that cannot be.
    read_files: Vec<Option<Option<Input>>>,
}

enum Appended<'a> {
    Text(&'a [u8]),
    File(&'a [u8]),
    Line(Vec<u8>),
}

/// What follows a command.
enum Flow {
    Next,
    Jump(usize),
    /// The cycle ends, without printing the pattern space.
    Discard,
    Quit(u8),
}

impl<'a> Editor<'a> {
    pub fn new(
        context: &mut Context,
        script: &'a Script,
        settings: &'a Settings<'a>,
        paths: &'a [Text],
    ) -> Result<Self> {
        let mut written_files = Vec::new();
        for path in &script.written_files {
            written_files.push(Sink::create(context, path, settings.separator)?);
        }
        Ok(Self {
            script,
            settings,
            stream: Stream::new(context, settings, paths),
            pattern: Space { text: Vec::new(), is_ended: true },
            hold: Space { text: Vec::new(), is_ended: true },
            ranges: Vec::new(),
            last_regex: None,
            has_substituted: false,
            scratch: Scratch::default(),
            appended: Vec::new(),
            written_files,
            read_files: Vec::new(),
        })
    }

    pub fn run(mut self, context: &mut Context) -> Result<()> {
        let status = match self.cycles(context) {
            Err(error) if !error.is_exit() => return self.flush_files(context).and(Err(error)),
            status => status?,
        };
        self.stream.close(context)?;
        for file in self.written_files {
            file.close(context)?;
        }
        if context.status() != BAD_INPUT {
            context.set_status(Status(status));
        }
        Ok(())
    }

    /// Gives the status that the script asks for.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn cycles(&mut self, context: &mut Context) -> Result<u8> {
        let mut skipper = Skipper::default();
        loop {
            match skipper.length(self.script, &self.stream, self.settings.separator) {
                0 => {}
                length => self.stream.pass(context, length, !self.settings.is_quiet)?,
            }
            self.pattern.text.clear();
            if !self.read(context)? {
                return Ok(0);
            }
            if self.stream.line_number == 1 || self.ranges.is_empty() {
                self.start_afresh();
            }
            if let Some(status) = self.cycle(context)? {
                return Ok(status);
            }
        }
    }

    /// Due at the first line, and at that of each file if they are separate.
    fn start_afresh(&mut self) {
        self.ranges.clear();
        self.ranges.extend(self.script.commands.iter().map(|command| command.selector.initial_state()));
        self.hold.text.clear();
        self.read_files.clear();
        self.read_files.resize_with(self.script.read_files.len(), || None);
    }

    /// Runs the commands once, and gives a status if one of them quits.
    #[inline(always)]
    fn cycle(&mut self, context: &mut Context) -> Result<Option<u8>> {
        let mut index = 0;
        while let Some(command) = self.script.commands.get(index) {
            if self.selects(context, &command.selector, index)? == command.is_negated {
                index = if let Action::Block(end) = command.action { end } else { index + 1 };
                continue;
            }
            match self.act(context, &command.action, index)? {
                Flow::Next => index += 1,
                Flow::Jump(target) => {
                    context.checkpoint()?;
                    index = target;
                }
                Flow::Discard => return Ok(None),
                Flow::Quit(status) => return Ok(Some(status)),
            }
        }
        self.print_unless_quiet(context).map(|()| None)
    }

    #[inline(always)]
    fn act(&mut self, context: &mut Context, action: &'a Action, index: usize) -> Result<Flow> {
        let separator = self.settings.separator;
        match *action {
            Action::Block(_) => {}
            Action::Substitute(ref substitution) => self.substitute(context, substitution)?,
            Action::Transliterate(ref transliteration) => transliteration.apply(&mut self.pattern.text),
            Action::Branch(condition, target) => {
                if condition == Condition::Always
                    || mem::take(&mut self.has_substituted) == (condition == Condition::Substituted)
                {
                    return Ok(Flow::Jump(target));
                }
            }
            Action::Append(ref text) => self.appended.push(Appended::Text(text)),
            Action::AppendFile(ref path) => self.appended.push(Appended::File(path)),
            Action::AppendLine(file) => self.append_line(context, file)?,
            Action::Insert(ref text) => self.insert(context, text)?,
            Action::InsertFile(ref path) => self.copy_file(context, path)?,
            Action::Change(ref text) => {
                if !matches!(self.ranges[index], RangeState::Within(_)) {
                    self.insert(context, text)?;
                }
                return Ok(Flow::Discard);
            }
            Action::Delete(portion) => {
                let Some(end) = self.end_of(portion) else { return Ok(Flow::Discard) };
                self.pattern.text.drain(..=end);
                return Ok(Flow::Jump(0));
            }
            Action::Print(portion) => self.print(context, portion, None)?,
            Action::Write(portion, file) => self.print(context, portion, Some(file))?,
            Action::Get(how) => transfer(context, &self.hold, &mut self.pattern, how, separator)?,
            Action::Hold(how) => transfer(context, &self.pattern, &mut self.hold, how, separator)?,
            Action::Exchange => mem::swap(&mut self.pattern, &mut self.hold),
            Action::Clear => self.pattern.text.clear(),
            Action::Next(how) => return self.next(context, how),
            Action::List(width) => {
                self.stream.output.list(context, &self.pattern.text, width.unwrap_or(self.settings.line_length))?;
            }
            Action::LineNumber => {
                self.stream.output.line(
                    context,
                    itoa::Buffer::new().format(self.stream.line_number).as_bytes(),
                    true,
                )?;
            }
            Action::FileName => {
                let name = self.stream.file_name();
                self.stream.output.line(context, &name, true)?;
            }
            Action::Execute(ref command) if command.is_empty() => self.execute_pattern(context)?,
            Action::Execute(ref command) => {
                self.flush_files(context)?;
                let printed = output_of(context, command)?;
                self.stream.output.write(context, &printed)?;
            }
            Action::Quit(status) => {
                self.print_unless_quiet(context)?;
                self.stream.output.write(context, b"")?;
                self.print_appended(context)?;
                return Ok(Flow::Quit(status));
            }
            Action::QuitSilently(status) => return Ok(Flow::Quit(status)),
        }
        Ok(Flow::Next)
    }

    /// The matcher that an expression stands for.
    #[inline]
    pub(super) fn resolve(&mut self, context: &mut Context, regex: &'a Regex) -> Result<&'a Matcher> {
        self.last_regex = regex.as_deref().or(self.last_regex);
        self.last_regex
            .ok_or_else(|| context.exit_with(BAD_USAGE, b"-e expression #1, char 0: no previous regular expression"))
    }

    /// Appends the next line to the pattern space, and tells whether there was one.
    #[inline(always)]
    fn read(&mut self, context: &mut Context) -> Result<bool> {
        if !self.appended.is_empty() {
            self.print_appended(context)?;
        }
        if self.settings.is_unbuffered {
            self.stream.output.flush(context)?;
        }
        if !self.written_files.is_empty() && (self.settings.is_unbuffered || self.stream.may_wait()) {
            self.flush_files(context)?;
        }
        self.has_substituted = false;
        self.stream.read(context, &mut self.pattern)
    }

    fn next(&mut self, context: &mut Context, how: Transfer) -> Result<Flow> {
        if self.stream.is_at_end(context)? {
            let prints = how == Transfer::Replace || self.settings.prints_at_end;
            return Ok(if prints { Flow::Jump(self.script.commands.len()) } else { Flow::Discard });
        }
        if how == Transfer::Replace {
            self.print_unless_quiet(context)?;
            self.pattern.text.clear();
        } else {
            self.pattern.text.push(self.settings.separator);
        }
        self.read(context).map(|_| Flow::Next)
    }

    #[inline]
    fn substitute(&mut self, context: &mut Context, substitution: &'a Substitution) -> Result<()> {
        let matcher = self.resolve(context, &substitution.regex)?;
        if !substitution.apply(context, matcher, &mut self.pattern.text, &mut self.scratch)? {
            return Ok(());
        }
        self.has_substituted = true;
        if substitution.prints_command {
            self.print(context, Portion::All, None)?;
        }
        if substitution.executes {
            self.execute_pattern(context)?;
        }
        if substitution.prints {
            self.print(context, Portion::All, None)?;
        }
        substitution.written_file.map_or(Ok(()), |file| self.print(context, Portion::All, Some(file)))
    }

    /// Where a portion of the pattern space ends, unless it is all of that.
    fn end_of(&self, portion: Portion) -> Option<usize> {
        if portion == Portion::All { None } else { memchr::memchr(self.settings.separator, &self.pattern.text) }
    }

    #[inline(always)]
    fn print_unless_quiet(&mut self, context: &mut Context) -> Result<()> {
        if self.settings.is_quiet {
            Ok(())
        } else {
            self.stream.output.line(context, &self.pattern.text, self.pattern.is_ended)
        }
    }

    /// Prints to one of the written files, or else to the output.
    fn print(&mut self, context: &mut Context, portion: Portion, file: Option<usize>) -> Result<()> {
        let (end, Space { text, is_ended }) = (self.end_of(portion), &self.pattern);
        let sink = file.map_or(&mut self.stream.output, |file| &mut self.written_files[file]);
        sink.line(context, &text[..end.unwrap_or(text.len())], *is_ended || end.is_some())
    }

    fn insert(&mut self, context: &mut Context, text: &[u8]) -> Result<()> {
        text.split_last().map_or(Ok(()), |(_, line)| self.stream.output.line(context, line, true))
    }

    fn append_line(&mut self, context: &mut Context, file: usize) -> Result<()> {
        if self.read_files[file].is_none() {
            self.read_files[file] = Some(open_if_possible(context, &self.script.read_files[file])?);
        }
        if let Some(Some(input)) = &mut self.read_files[file] {
            let line = input.line(context, self.settings.separator);
            let line = line.explain(&|| bytes!("read error on ", self.script.read_files[file]))?;
            self.appended.extend(line.map(|line| Appended::Line(line.to_vec())));
        }
        Ok(())
    }

    fn print_appended(&mut self, context: &mut Context) -> Result<()> {
        let mut appended = mem::take(&mut self.appended);
        for item in appended.drain(..) {
            match item {
                Appended::Text(text) => self.stream.output.write(context, text)?,
                Appended::Line(line) => self.stream.output.write(context, &line)?,
                Appended::File(path) => self.copy_file(context, path)?,
            }
        }
        self.appended = appended;
        Ok(())
    }

    fn copy_file(&mut self, context: &mut Context, path: &[u8]) -> Result<()> {
        self.flush_files(context)?;
        self.stream.output.write(context, b"")?;
        let Some(mut input) = open_if_possible(context, path)? else { return Ok(()) };
        loop {
            match input.block(context).explain(&|| bytes!("read error on ", path))? {
                [] => return Ok(()),
                block => self.stream.output.write(context, block)?,
            }
        }
    }

    /// Replaces the pattern space with what it prints as a command.
    fn execute_pattern(&mut self, context: &mut Context) -> Result<()> {
        self.flush_files(context)?;
        self.pattern.text = output_of(context, &self.pattern.text)?;
        self.pattern.text.pop_if(|last| *last == self.settings.separator);
        Ok(())
    }

    fn flush_files(&mut self, context: &mut Context) -> Result<()> {
        self.written_files.iter_mut().try_for_each(|file| file.flush_file(context))
    }
}

fn transfer(context: &mut Context, from: &Space, to: &mut Space, how: Transfer, separator: u8) -> Result<()> {
    context.expect_memory(from.text.len())?;
    if how == Transfer::Replace {
        to.text.clear();
    } else {
        to.text.push(separator);
    }
    to.text.extend_from_slice(&from.text);
    to.is_ended = from.is_ended;
    Ok(())
}

/// To `r` and `R`, a file that cannot be opened is an empty one.
fn open_if_possible(context: &mut Context, path: &[u8]) -> Result<Option<Input>> {
    if path == b"/dev/stdin" {
        return Ok(Some(context.standard_input()));
    }
    Ok(context.open(path, OFlags::RDONLY).caught()?.ok().map(Input::from))
}

fn output_of(context: &mut Context, command: &[u8]) -> Result<Vec<u8>> {
    let (reader, writer) = context.pipe()?;
    let child = context.spawn(&Command::shell(command).output(&writer)).explain(&|| bytes!("error in subprocess"))?;
    drop(writer);
    let printed = Input::from(reader).read_to_end(context)?;
    child.wait(context).map(|_| printed)
}
