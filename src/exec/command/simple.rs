//! Simple commands: their forms, and expanding their words.

use super::invoke::Meaning;
use crate::exec::child::program::Site;
use crate::exec::traps::Trap;
use crate::exec::{Position, Shell};
use crate::expand;
use crate::name::Name;
use crate::state::{Flow, Opt, Shortcut, Unwind};
use crate::syntax::{
    self, Action, AssignedValue, Assignment, Command, Digest, Fields, Form, OpenMode, Part, Redirection, SimpleCommand,
    Subject, Word,
};
use sys::{Status, fd};
use text::Text;

impl Shell {
    #[inline(always)]
    pub(super) fn run_simple(&mut self, command: &Command, simple: &SimpleCommand, position: Position) -> Flow {
        self.line = command.line;
        if self.is_observed() {
            return self.run_observed(command, simple, position);
        }
        let status = self.perform_simple(command, simple, position)?;
        self.set_pipe_status(status);
        self.check_status_since(command, status, false)
    }

    #[inline(never)]
    fn run_observed(&mut self, command: &Command, simple: &SimpleCommand, position: Position) -> Flow {
        if !self.announce(command)? {
            return Ok(Status::SUCCESS);
        }
        let had_error_trap = self.traps.is_active(Trap::ERR);
        let status = self.perform_simple(command, simple, position)?;
        self.set_pipe_status(status);
        self.check_status_since(command, status, had_error_trap)
    }

    /// All of a simple command but its traps.
    #[inline(always)]
    pub(in crate::exec) fn perform_simple(
        &mut self,
        command: &Command,
        simple: &SimpleCommand,
        position: Position,
    ) -> Flow {
        self.context.substitution_status = None;
        if simple.words.is_empty() {
            return self.run_nameless(command, simple);
        }
        let digest = simple.digest.get_or_init(|| digest(command, simple));
        match digest.form {
            Form::Declaration if self.is_on(Opt::Keyword) => self.run_with_keywords(command, simple, position),
            Form::Plain | Form::Declaration | Form::Elements => self.run_words(command, simple, digest, position),
            _ => self.run_test(command, simple, digest, position),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn run_test(&mut self, command: &Command, simple: &SimpleCommand, digest: &Digest, position: Position) -> Flow {
        let is_builtin = digest.name.as_ref().is_some_and(|name| matches!(self.meaning_of(name), Meaning::Builtin(_)));
        if is_builtin
            && self.takes(Shortcut::QuickTest)
            && !self.is_on(Opt::Xtrace)
            && let Some(answer) = self.test_quickly(digest.form, &simple.words)?
        {
            self.last_argument = const { Text::of_byte(b']') };
            return Ok(answer.into());
        }
        self.run_words(command, simple, digest, position)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn run_words(&mut self, command: &Command, simple: &SimpleCommand, digest: &Digest, position: Position) -> Flow {
        let mut args = Vec::with_capacity(simple.words.len());
        match digest.form {
            Form::Declaration => self.expand_with_declarations(digest, &simple.words, &mut args)?,
            Form::Elements => self.expand_with_elements(&simple.words, &mut args)?,
            _ => expand::append_fields(self, &simple.words, &mut args)?,
        }
        let Some(last) = args.last().cloned() else { return self.run_nameless(command, simple) };
        let computed_name;
        let name = match &digest.name {
            Some(name) => name,
            None => {
                computed_name = Name::of(&args[0]);
                &computed_name
            }
        };
        let result = if simple.assignments.is_empty() && command.redirections.is_empty() && !self.is_on(Opt::Xtrace) {
            let meaning = self.meaning_of(name);
            self.invoke(meaning, name, args, Site { position, command: Some(command), mark: None })
        } else {
            self.invoke_with_surroundings(command, simple, name, args, position)
        };
        if digest.form != Form::Plain {
            self.written_elements.clear();
        }
        self.last_argument = last;
        result
    }

    /// Expands words of which some look like assignments, and may be arguments of `declare` or its like.
    #[inline(never)]
    fn expand_with_declarations(&mut self, digest: &Digest, words: &[Word], args: &mut Vec<Text>) -> Flow<()> {
        let is_posix = self.is_posix();
        let builtin = match (
            words.iter().map(|word| &word.source).find(|source| !is_posix || *source != "command"),
            &digest.name,
        ) {
            (Some(source), Some(name)) if source == name.text() => self.builtin(name),
            (source, _) => source.and_then(|source| self.builtin(&Name::of(source))),
        };
        let Some(builtin) = builtin.filter(|builtin| builtin.is_declaration) else {
            return expand::append_fields(self, words, args);
        };
        self.expand_declaration(builtin, words, args)
    }

    /// Expands the words of a builtin that takes names, and notes which were written as elements of arrays.
    #[inline(never)]
    fn expand_with_elements(&mut self, words: &[Word], args: &mut Vec<Text>) -> Flow<()> {
        let mut elements = Vec::new();
        for word in words {
            expand::append_fields(self, std::slice::from_ref(word), args)?;
            elements.extend(args.last().filter(|_| is_element(word)).cloned());
        }
        self.written_elements = elements;
        Ok(())
    }

    /// A command with assignments and redirections only.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn run_nameless(&mut self, command: &Command, simple: &SimpleCommand) -> Flow {
        for assignment in &simple.assignments {
            self.perform_assignment(assignment).or_else(|unwind| self.after_refusal(assignment, unwind))?;
        }
        self.last_argument = Text::EMPTY;
        if command.redirections.is_empty() {
            Ok(self.context.substitution_status.unwrap_or_default())
        } else {
            self.redirect_only(command)
        }
    }

    #[cold]
    fn after_refusal(&mut self, assignment: &Assignment, unwind: Unwind) -> Flow<()> {
        let is_ignored = matches!(assignment.value, AssignedValue::Scalar(_)) && self.is_unassignable(&assignment.name);
        match unwind {
            Unwind::Failed(_) if is_ignored => Ok(()),
            // Under `command`, a refused assignment does not end a POSIX shell.
            Unwind::Failed(_) if self.context.is_under_command => Err(Unwind::ABANDON),
            _ => Err(self.as_expansion_failure(unwind)),
        }
    }

    #[inline(never)]
    fn redirect_only(&mut self, command: &Command) -> Flow {
        let redirect =
            if command.redirections.iter().any(takes_child) { Self::redirect_as_child } else { Self::redirect };
        match redirect(self, &command.redirections) {
            Ok(mark) => self.restore_descriptors(mark),
            Err(Unwind::Failed(status)) => return Ok(status),
            Err(unwind) => return Err(unwind),
        }
        Ok(self.context.substitution_status.unwrap_or_default())
    }

    /// Under `set -k`, assignments count wherever they stand. Parsing them anew in front makes them so.
    #[cold]
    fn run_with_keywords(&mut self, command: &Command, simple: &SimpleCommand, position: Position) -> Flow {
        let mut source = Vec::new();
        simple.assignments.iter().for_each(|assignment| source.push(syntax::print::assignment(assignment).into()));
        for wanted in [true, false] {
            source.extend(
                simple.words.iter().filter(|word| word.traits.is_assignment == wanted).map(|word| word.source.clone()),
            );
        }
        let mut parser = syntax::Parser::with_text(Text::join(&source, b" ").to_vec(), command.line);
        match parser.next_command(&mut syntax::NoSource, self.dialect()).ok().flatten().map(|parsed| parsed.kind) {
            Some(syntax::CommandKind::Simple(reordered)) => {
                self.run_words(command, &reordered, &digest(command, &reordered), position)
            }
            _ => self.run_words(command, simple, &digest(command, simple), position),
        }
    }
}

#[inline(never)]
fn digest(command: &Command, simple: &SimpleCommand) -> Digest {
    let name = constant_name(&simple.words);
    let is_bare = simple.assignments.is_empty() && command.redirections.is_empty();
    let form = match name.as_deref() {
        _ if simple.words.iter().any(|word| word.traits.is_assignment) => Form::Declaration,
        Some(b"unset" | b"read" | b"printf" | b"wait") if simple.words.iter().any(is_element) => Form::Elements,
        Some(b"[") if is_bare => crate::exec::shortcut::quick_test::recognize(&simple.words).unwrap_or(Form::Plain),
        _ => Form::Plain,
    };
    Digest { name, form }
}

/// Whether Bash forks for this redirection of a command that has no name.
fn takes_child(redirection: &Redirection) -> bool {
    match (&redirection.subject, &redirection.action) {
        (Subject::Variable(_), _) => true,
        (Subject::Descriptor(fd::STDIN), Action::Duplicate(_, word) | Action::Move(_, word)) => {
            word.traits.fields != Fields::Constant
        }
        (Subject::Descriptor(fd::STDIN), Action::Open(OpenMode::Read | OpenMode::ReadWrite, _) | Action::Close) => true,
        _ => false,
    }
}

fn is_element(word: &Word) -> bool {
    word.traits.has_wildcards && crate::state::Target::parse(&word.source).is_some()
}

/// The name of a command, if no expansion can change it.
fn constant_name(words: &[Word]) -> Option<Name> {
    match words.first().filter(|word| word.traits.fields == Fields::Constant)?.parts.first()? {
        Part::Literal(text) | Part::Quoted(text) => Some(Name::of(text)),
        _ => None,
    }
}
