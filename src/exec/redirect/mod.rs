//! Redirections, which the shell makes in its own process and then undoes.
//!
//! Start at [`Shell::redirect`]. For each redirection it works out a `Source`, saves a copy of the descriptor that is
//! to be replaced, and installs the source there. It gives a `Mark`, and `restore_descriptors` undoes all since that
//! mark. One that fails is reported, undoes those before it, and is `Unwind::Failed`.
//!
//! That is so for a program too, where Bash would redirect after its fork. `redirect_as_child` hides the difference.
//!
//! [`descriptors`] holds the saved copies and the shell's other private descriptors, which move out of a script's way.
//! `here_document` makes a descriptor of text, and [`read_ahead`] reads lines without taking more than it should.
//! `capture` is the standard output of `${ commands; }`.

mod capture;
pub(super) mod descriptors;
mod here_document;
pub mod read_ahead;

use crate::exec::Shell;
use crate::exec::signals::blocking::Traps;
use crate::expand::{self, Mode, Subscripts};
use crate::state::{Flow, Opt, Shortcut, Target, Unwind, Value};
use crate::syntax::{Action, Direction, OpenMode, Redirection, Subject, Word};
use descriptors::Mark;
use sys::fd::{self, Fd, OFlags};
use sys::file::{self, FileType};
use sys::{Errno, Status, net};
use text::{Text, bytes, number};

/// What a descriptor is to become.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// One that was opened for the purpose.
    New(Fd),
    /// One that was opened only for reading, and has an offset of its own.
    NewInput(Fd),
    /// One that was opened for standard output and standard error at once.
    NewForBoth(Fd),
    Copy(Fd),
    Move(Fd),
    Closed,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Shell,
    Child,
}

impl Shell {
    /// Performs redirections, until `restore_descriptors`. If one fails, all are undone.
    pub fn redirect(&mut self, redirections: &[Redirection]) -> Flow<Mark> {
        self.redirect_as(Owner::Shell, redirections)
    }

    /// Performs redirections that Bash makes in a child, so that no error, assignment or descriptor reaches the shell.
    pub(super) fn redirect_as_child(&mut self, redirections: &[Redirection]) -> Flow<Mark> {
        let (checkpoint, last_background) = (self.variables.checkpoint(), self.last_background);
        // An `exit` in `${ commands; }` would end only the child.
        let defers_exit = std::mem::replace(&mut self.context.defers_exit, true);
        let result = self.redirect_as(Owner::Child, redirections);
        self.context.defers_exit = defers_exit;
        self.roll_back(checkpoint);
        self.last_background = last_background;
        result.map_err(|unwind| if self.has_handed_over() { unwind } else { Unwind::Failed(self.final_status(unwind)) })
    }

    fn redirect_as(&mut self, owner: Owner, redirections: &[Redirection]) -> Flow<Mark> {
        let mark = self.descriptors.mark();
        for redirection in redirections {
            self.perform_redirection(owner, redirection).inspect_err(|_| self.restore_descriptors(mark))?;
        }
        Ok(mark)
    }

    #[inline(never)]
    fn perform_redirection(&mut self, owner: Owner, redirection: &Redirection) -> Flow<()> {
        if let Subject::Variable(_) = redirection.subject {
            self.need_process()?;
        }
        self.read_ahead.release();
        let source = self.untested(|shell| shell.source_of(redirection))?;
        let target = match &redirection.subject {
            Subject::Descriptor(target) => *target,
            Subject::Variable(name) => return self.install_named(owner, source, name),
        };
        match source {
            Source::Move(original) => self.expect_closing(original)?,
            Source::Closed => self.expect_closing(target)?,
            _ => {}
        }
        match source {
            // Bash gives a moved descriptor back only if it took the place of an open one.
            Source::Move(original) if owner == Owner::Shell && !fd::is_open(target) => {
                self.install_at(Source::Copy(original), target).map(|()| fd::close(original))
            }
            _ => self.install_at(source, target),
        }?;
        if let Source::NewInput(_) = source {
            self.descriptors.set_unshared(target, self.takes(Shortcut::ReadAhead));
        }
        Ok(())
    }

    fn expect_closing(&mut self, descriptor: Fd) -> Flow<()> {
        // In place, the pipe from a later fork could take the number, and be lost when this is undone.
        self.need_process()?;
        self.follow_closing(descriptor)
    }

    pub(super) fn source_of(&mut self, redirection: &Redirection) -> Flow<Source> {
        match &redirection.action {
            Action::Open(mode, word) => {
                let path = self.redirection_word(word)?;
                self.open_path(&path, *mode)
            }
            Action::Duplicate(direction, word) => {
                self.duplicate(&redirection.subject, word, *direction == Direction::Output)
            }
            Action::Move(_, word) => Ok(match self.duplicate(&redirection.subject, word, false)? {
                Source::Copy(original) => Source::Move(original),
                other => other,
            }),
            Action::Close => Ok(Source::Closed),
            Action::HereDocument(_) | Action::HereString(_) => {
                let text = self.document_of(&redirection.action)?.unwrap_or_default();
                self.open_document(&text).map(Source::New)
            }
        }
    }

    /// The text of a here-document or a here-string.
    pub(super) fn document_of(&mut self, action: &Action) -> Flow<Option<Text>> {
        Ok(match action {
            Action::HereDocument(here) => Some(expand::here_document(self, here)?),
            Action::HereString(word) => {
                let mut text = expand::here_string(self, word)?;
                text.push(b"\n");
                Some(text)
            }
            _ => None,
        })
    }

    /// The one word that a redirection names.
    pub(super) fn redirection_word(&mut self, word: &Word) -> Flow<Text> {
        if self.is_posix() && !self.is_on(Opt::Interactive) {
            let is_quoted = word.source.iter().any(|byte| b"'\"".contains(byte));
            if let Ok([only]) = <[Text; 1]>::try_from(expand::unsplit_fields(self, word)?)
                && (is_quoted || !only.is_empty())
            {
                return Ok(only);
            }
        } else if let Ok([only]) = <[Text; 1]>::try_from(expand::fields(self, std::slice::from_ref(word))?) {
            return Ok(only);
        }
        Err(self.fail_redirection(&bytes!(word.source, ": ambiguous redirect")))
    }

    fn duplicate(&mut self, subject: &Subject, word: &Word, may_be_file: bool) -> Flow<Source> {
        let text = self.redirection_word(word)?;
        if text == "-" {
            return Ok(Source::Closed);
        }
        if text.iter().all(u8::is_ascii_digit) {
            let original = number::parse(&text).and_then(|number| Fd::try_from(number).ok());
            // Memory cannot be copied as a descriptor.
            if original == Some(fd::STDOUT) && self.captured_output().is_some() {
                self.need_process()?;
            }
            let is_itself = |original| *subject == Subject::Descriptor(original);
            return match original {
                Some(original) if is_itself(original) => Ok(Source::Copy(original)),
                Some(original) if fd::is_open(original) && !self.descriptors.is_private(original) => {
                    Ok(Source::Copy(original))
                }
                _ => Err(self.redirection_error(&word.source, Errno::BADF)),
            };
        }
        if may_be_file && *subject == Subject::Descriptor(fd::STDOUT) {
            return self.open_path(&text, OpenMode::WriteBoth);
        }
        Err(self.fail_redirection(&bytes!(text, ": ambiguous redirect")))
    }

    fn open_path(&mut self, path: &[u8], mode: OpenMode) -> Flow<Source> {
        if mode != OpenMode::Read && self.is_on(Opt::Restricted) {
            return Err(self.fail_redirection(&bytes!(path, ": restricted: cannot redirect output")));
        }
        let opened = self.open_file(path, mode)?;
        Ok(match mode {
            OpenMode::WriteBoth | OpenMode::AppendBoth => Source::NewForBoth(opened),
            // For the name of a descriptor, a copy may have had to serve.
            OpenMode::Read if fd::named_by(path).is_none() => Source::NewInput(opened),
            _ => Source::New(opened),
        })
    }

    pub(super) fn open_file(&mut self, path: &[u8], mode: OpenMode) -> Flow<Fd> {
        if let Some(result) = self.connect(path) {
            return result;
        }
        let mut flags = flags_of(mode);
        if matches!(mode, OpenMode::Write | OpenMode::WriteBoth) && self.is_on(Opt::Noclobber) {
            self.guard_path(path)?;
            let is_special = file::metadata(path).is_ok_and(|file| file.kind != FileType::RegularFile);
            flags = (flags - OFlags::TRUNC) | if is_special { OFlags::empty() } else { OFlags::EXCL };
        }
        self.open(path, flags, Traps::Run)?.map_err(|errno| match errno {
            Errno::EXIST => self.fail_redirection(&bytes!(path, ": cannot overwrite existing file")),
            _ => self.redirection_error(path, errno),
        })
    }

    /// Opens `/dev/tcp/host/port` or `/dev/udp/host/port`, if the path is one.
    fn connect(&mut self, path: &[u8]) -> Option<Flow<Fd>> {
        let (protocol, address) = match path.strip_prefix(b"/dev/")?.split_at_checked(4)? {
            (b"tcp/", address) => (net::Protocol::Tcp, address),
            (b"udp/", address) => (net::Protocol::Udp, address),
            _ => return None,
        };
        let (host, service) = address.split_at(address.iter().position(|&byte| byte == b'/')?);
        if self.is_on(Opt::Restricted) {
            return Some(Err(self.fail_redirection(&bytes!(path, ": restricted: cannot redirect output"))));
        }
        Some(self.connect_to(path, protocol, host, &service[1..]))
    }

    fn connect_to(&mut self, path: &[u8], protocol: net::Protocol, host: &[u8], service: &[u8]) -> Flow<Fd> {
        self.need_process()?;
        let mut outcome = Err(net::Failure::Connect(Errno::INTR));
        let _ = self.blocking(Traps::EndCall, |goes_on| {
            outcome = net::connect_interruptibly(protocol, host, service, goes_on);
            Ok(())
        })?;
        outcome.map_err(|failure| {
            let (problem, errno) = match failure {
                net::Failure::Lookup(message) => (bytes!(host, ": ", message), Errno::INVAL),
                net::Failure::Connect(errno) => (bytes!("connect: ", errno), errno),
            };
            self.error(&problem);
            self.redirection_error(path, errno)
        })
    }

    pub(super) fn install_at(&mut self, source: Source, target: Fd) -> Flow<()> {
        self.install(source, target).map_err(|errno| self.redirection_error(&bytes!(target), errno))
    }

    fn install(&mut self, source: Source, target: Fd) -> Result<(), Errno> {
        match source {
            Source::New(opened) | Source::NewInput(opened) | Source::NewForBoth(opened) if opened == target => {
                self.descriptors.close_later(target)
            }
            Source::New(opened) | Source::NewInput(opened) | Source::NewForBoth(opened) => {
                self.descriptors.save(target).inspect_err(|_| fd::close(opened))?;
                fd::move_to(opened, target)?;
            }
            Source::Copy(original) | Source::Move(original) if original == target => {}
            Source::Copy(original) | Source::Move(original) => {
                self.descriptors.save(target)?;
                fd::copy_to(original, target)?;
            }
            Source::Closed => {
                self.descriptors.save(target)?;
                fd::close(target);
            }
        }
        match source {
            Source::NewForBoth(_) => self.install(Source::Copy(target), fd::STDERR),
            Source::Move(original) if original != target => self.install(Source::Closed, original),
            _ => Ok(()),
        }
    }

    /// `{name}>file`, which outlasts its command.
    #[cold]
    fn install_named(&mut self, owner: Owner, source: Source, name: &[u8]) -> Flow<()> {
        let (Source::New(original)
        | Source::NewInput(original)
        | Source::NewForBoth(original)
        | Source::Copy(original)
        | Source::Move(original)) = source
        else {
            let held = expand::text_at(self, name, Subscripts::Expand)?.and_then(|text| number::parse(&text));
            let held = held.and_then(|number| Fd::try_from(number).ok()).filter(|&held| held >= 0);
            let held = held.ok_or_else(|| self.fail_redirection(&bytes!(name, ": ambiguous redirect")))?;
            self.expect_closing(held)?;
            return self.install(Source::Closed, held).map_err(|errno| self.redirection_error(name, errno));
        };
        let copy =
            fd::private_copy(original, fd::FIRST_PRIVATE).and_then(|copy| fd::set_inherited(copy, true).map(|()| copy));
        match source {
            Source::Copy(_) => {}
            Source::Move(_) => drop(self.install(Source::Closed, original)),
            _ => fd::close(original),
        }
        let copy = copy.map_err(|errno| self.redirection_error(b"redirection error: cannot duplicate fd", errno))?;
        self.descriptors.set_unshared(copy, false);
        let assigned = Target::parse(name).map(|target| {
            expand::assign_target(self, &target, Subscripts::Expand, Value::Integer(copy.into()), Mode::Replace)
        });
        if assigned != Some(Ok(())) {
            fd::close(copy);
            return Err(self.fail_redirection(&bytes!(name, ": cannot assign fd to variable")));
        }
        if owner == Owner::Child || self.is_on(Opt::VarredirClose) {
            self.descriptors.close_later(copy);
        }
        Ok(())
    }

    #[cold]
    fn redirection_error(&self, subject: &[u8], errno: Errno) -> Unwind {
        self.fail_redirection(&bytes!(subject, ": ", errno))
    }

    #[cold]
    fn fail_redirection(&self, message: &[u8]) -> Unwind {
        self.error(message);
        Unwind::Failed(Status::FAILURE)
    }
}

pub(super) fn flags_of(mode: OpenMode) -> OFlags {
    match mode {
        OpenMode::Read => OFlags::RDONLY,
        OpenMode::ReadWrite => OFlags::RDWR | OFlags::CREATE,
        OpenMode::Append | OpenMode::AppendBoth => OFlags::WRONLY | OFlags::CREATE | OFlags::APPEND,
        _ => OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC,
    }
}

/// Whether a redirection is of a kind that gives input, to whichever descriptor.
pub(super) fn is_input(redirection: &Redirection) -> bool {
    match &redirection.action {
        Action::Open(mode, _) => matches!(mode, OpenMode::Read | OpenMode::ReadWrite),
        Action::Duplicate(direction, _) => *direction == Direction::Input,
        Action::HereDocument(_) | Action::HereString(_) => true,
        Action::Move(..) | Action::Close => false,
    }
}
