//! Simple commands: expanding the words, finding what the first one names, and running that.

use crate::exec::child::program::Site;
use crate::exec::redirect::descriptors::Mark;
use crate::exec::traps::Trap;
use crate::exec::{Builtin, Position, Shell};
use crate::expand;
use crate::name::Name;
use crate::state::{Flow, Opt, ScopeKind, Unwind};
use crate::syntax::{
    self, Action, Command, Digest, Fields, Form, OpenMode, Part, Redirection, SimpleCommand, Subject, Word,
};
use crate::sys::{fd, file};
use applets::{Status, Text, bytes};

/// Where `command` lets a name be looked for. Functions are never among the places.
#[derive(Clone, Copy, PartialEq)]
pub enum Lookup {
    Path,
    /// `command -p`
    StandardPath,
}

/// What the name of a command stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Function,
    Builtin(&'static Builtin),
    Program,
}

impl Shell {
    #[inline(always)]
    pub(super) fn run_simple(&mut self, command: &Command, simple: &SimpleCommand, position: Position) -> Flow {
        self.line = command.line;
        if self.is_observed() {
            return self.run_observed(command, simple, position);
        }
        let status = self.perform_simple(command, simple, position)?;
        self.conclude_unless_trap_is_new(command, status, false)
    }

    #[inline(never)]
    fn run_observed(&mut self, command: &Command, simple: &SimpleCommand, position: Position) -> Flow {
        if !self.announce(command)? {
            return Ok(Status::SUCCESS);
        }
        let had_error_trap = self.traps.is_active(Trap::ERR);
        let status = self.perform_simple(command, simple, position)?;
        self.conclude_unless_trap_is_new(command, status, had_error_trap)
    }

    /// A command that sets the ERR trap is not yet subject to it.
    #[inline(always)]
    fn conclude_unless_trap_is_new(&mut self, command: &Command, status: Status, had_error_trap: bool) -> Flow {
        if !status.is_success() && !had_error_trap && self.traps.is_active(Trap::ERR) && !self.is_on(Opt::Errexit) {
            return Ok(status);
        }
        self.conclude(command, status)
    }

    /// All of a simple command but its traps.
    #[inline(always)]
    pub(in crate::exec) fn perform_simple(
        &mut self,
        command: &Command,
        simple: &SimpleCommand,
        position: Position,
    ) -> Flow {
        self.substitution_status = None;
        if simple.words.is_empty() {
            return self.run_nameless(command, simple);
        }
        let digest = simple.digest.get_or_init(|| digest(command, simple));
        match digest.form {
            Form::Declaration if self.is_on(Opt::Keyword) => self.run_with_keywords(command, simple, position),
            Form::Plain | Form::Declaration | Form::Unset => self.run_words(command, simple, digest, position),
            _ => self.run_test(command, simple, digest, position),
        }
    }

    #[inline(never)]
    fn run_test(&mut self, command: &Command, simple: &SimpleCommand, digest: &Digest, position: Position) -> Flow {
        let is_builtin = digest.name.as_ref().is_some_and(|name| matches!(self.meaning_of(name), Meaning::Builtin(_)));
        if is_builtin
            && self.is_on(Opt::Shortcuts)
            && !self.is_on(Opt::Xtrace)
            && let Some(answer) = self.test_quickly(digest.form, &simple.words)?
        {
            self.last_argument = const { Text::of_byte(b']') };
            return Ok(answer.into());
        }
        self.run_words(command, simple, digest, position)
    }

    #[inline(never)]
    fn run_words(&mut self, command: &Command, simple: &SimpleCommand, digest: &Digest, position: Position) -> Flow {
        let mut args = Vec::with_capacity(simple.words.len());
        match digest.form {
            Form::Declaration => self.expand_with_declarations(digest, &simple.words, &mut args)?,
            Form::Unset => self.expand_with_elements(&simple.words, &mut args)?,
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

    /// Expands the words of `unset`, and notes which were written as elements of arrays.
    #[inline(never)]
    fn expand_with_elements(&mut self, words: &[Word], args: &mut Vec<Text>) -> Flow<()> {
        let mut elements = Vec::new();
        for word in words {
            expand::append_fields(self, std::slice::from_ref(word), args)?;
            if word.traits.has_wildcards && crate::state::Target::parse(&word.source).is_some() {
                elements.push(args.len());
            }
        }
        elements.iter_mut().for_each(|position| *position = args.len() - *position);
        self.element_arguments = elements;
        Ok(())
    }

    /// A command with assignments and redirections only.
    #[inline(never)]
    fn run_nameless(&mut self, command: &Command, simple: &SimpleCommand) -> Flow {
        for assignment in &simple.assignments {
            self.perform_assignment(assignment).map_err(|unwind| self.as_expansion_failure(unwind))?;
        }
        self.last_argument = Text::EMPTY;
        if command.redirections.is_empty() {
            Ok(self.substitution_status.unwrap_or_default())
        } else {
            self.redirect_only(command)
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
        Ok(self.substitution_status.unwrap_or_default())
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

    #[inline(always)]
    fn meaning_of(&mut self, name: &Name) -> Meaning {
        let is_function = self.functions.get(name).is_some();
        if is_function && !self.is_posix() {
            return Meaning::Function;
        }
        match self.builtin(name) {
            Some(builtin) if builtin.is_special || !is_function => Meaning::Builtin(builtin),
            _ if is_function => Meaning::Function,
            _ => Meaning::Program,
        }
    }

    /// Runs a command with its temporary assignments and its redirections.
    #[inline(never)]
    fn invoke_with_surroundings(
        &mut self,
        command: &Command,
        simple: &SimpleCommand,
        name: &Name,
        args: Vec<Text>,
        position: Position,
    ) -> Flow {
        let meaning = self.meaning_of(name);
        let is_strict = self.is_posix() && matches!(meaning, Meaning::Builtin(Builtin { is_special: true, .. }));
        let has_scope = !simple.assignments.is_empty();
        if has_scope {
            self.variables.push_scope(match meaning {
                Meaning::Function => ScopeKind::BeforeFunction,
                Meaning::Builtin(builtin) => builtin.scope_kind(),
                Meaning::Program => ScopeKind::Temporary,
            });
        }
        let prepared = self.prepare(command, simple, meaning, &args, is_strict);
        let result = match prepared {
            Ok(mark) => {
                let result =
                    self.invoke(meaning, name, args, Site { position, command: Some(command), mark: Some(mark) });
                self.end_diversion();
                if std::mem::take(&mut self.keeps_redirections) {
                    self.keep_descriptors(mark)
                } else {
                    self.restore_descriptors(mark)
                }
                result
            }
            Err(Unwind::Failed(status)) if is_strict && !self.is_interactive() => Err(Unwind::Exit(status)),
            Err(Unwind::Failed(status)) => Ok(status),
            Err(unwind) => Err(unwind),
        };
        if has_scope {
            expand::end_temporaries(self)?;
        }
        result
    }

    fn prepare(
        &mut self,
        command: &Command,
        simple: &SimpleCommand,
        meaning: Meaning,
        args: &[Text],
        is_strict: bool,
    ) -> Flow<Mark> {
        for assignment in &simple.assignments {
            self.assign_temporarily(assignment, is_strict)?;
        }
        if self.is_on(Opt::Xtrace) {
            self.trace_words(args)?;
        }
        self.keeps_redirections = false;
        if command.redirections.is_empty() {
            return Ok(self.descriptors.mark());
        }
        if simple.assignments.is_empty() {
            return self.redirect_for(meaning, args, &command.redirections);
        }
        // The words of redirections do not see the command's own assignments.
        let depth = self.variables.depth();
        let hidden: Vec<_> =
            simple.assignments.iter().map(|assignment| self.variables.hide_from(depth, &assignment.name)).collect();
        let result = self.redirect_for(meaning, args, &command.redirections);
        hidden.into_iter().for_each(|hidden| self.variables.unhide(hidden));
        result
    }

    fn redirect_for(&mut self, meaning: Meaning, args: &[Text], redirections: &[Redirection]) -> Flow<Mark> {
        match (meaning, redirections) {
            (Meaning::Program, _) => self.redirect_as_child(redirections),
            (Meaning::Builtin(builtin), [only]) if self.may_divert(builtin, &args[1..], only) => {
                let mark = self.descriptors.mark();
                self.divert(only).map(|()| mark)
            }
            _ => self.redirect(redirections),
        }
    }

    #[inline(always)]
    fn invoke(&mut self, meaning: Meaning, name: &Name, args: Vec<Text>, site: Site<'_>) -> Flow {
        if site.position != Position::Inner {
            return self.invoke_last(meaning, name, args, site);
        }
        self.dispatch(meaning, name, args, site)
    }

    /// The same for the last command of a process.
    #[inline(never)]
    fn invoke_last(&mut self, meaning: Meaning, name: &Name, args: Vec<Text>, site: Site<'_>) -> Flow {
        self.subshell_level += u32::from(site.position == Position::Piped);
        let is_program =
            |shell: &mut Self, word: &Text| !word.starts_with(b"-") && shell.builtin(&Name::of(word)).is_none();
        match meaning {
            Meaning::Program => {}
            Meaning::Builtin(Builtin { name: "command", .. })
                if args.get(1).is_some_and(|word| is_program(self, word)) =>
            {
                return self.run_program(&args[1..], Lookup::Path, site);
            }
            Meaning::Function if self.is_substitution && site.position == Position::Last => {
                return self.call_function_at(name, args, site.position);
            }
            _ if self.is_in_place() => {}
            _ => self.unmute_keyboard(),
        }
        self.dispatch(meaning, name, args, site)
    }

    #[inline(always)]
    fn dispatch(&mut self, meaning: Meaning, name: &Name, args: Vec<Text>, site: Site<'_>) -> Flow {
        match meaning {
            Meaning::Function => self.call_function(name, args),
            Meaning::Builtin(builtin) => match self.run_builtin(builtin, &args[1..]) {
                Err(Unwind::Misused(status)) => self.judge_misuse(builtin, status, site.command),
                result => result,
            },
            Meaning::Program => self.run_unknown(args, site),
        }
    }

    #[cold]
    fn judge_misuse(&mut self, builtin: &Builtin, status: Status, command: Option<&Command>) -> Flow {
        // A `!` tests for wrong use, but not for a syntax error in what `eval` or `source` reads.
        let runs_commands = matches!(builtin.name, "eval" | "source" | ".");
        let is_tested = status == Status::USAGE && !runs_commands && command.is_some_and(|one| self.is_negated(one));
        let is_fatal = builtin.is_special && self.is_posix() && !self.is_interactive() && !is_tested;
        self.options.suspends_errexit |= is_fatal && runs_commands && self.options.is_testing;
        if is_fatal { Err(Unwind::Exit(status)) } else { Ok(status) }
    }

    /// A name that is no function and no builtin: a job, a directory, or most likely a program.
    #[inline(never)]
    fn run_unknown(&mut self, args: Vec<Text>, site: Site<'_>) -> Flow {
        let implied =
            |words: &[&str]| words.iter().map(|&word| word.into()).chain(args.iter().cloned()).collect::<Vec<Text>>();
        if args[0].starts_with(b"%") {
            return self.run_without_functions(&implied(&["fg"]), Lookup::Path);
        }
        if self.is_at_prompt {
            if let Some(spec) = self.job_to_resume(&args) {
                return self.run_without_functions(&["fg".into(), spec], Lookup::Path);
            }
            if self.is_on(Opt::Autocd)
                && file::is_directory(&args[0])
                && self.find_program(&args[0]).is_none_or(|path| path == args[0])
            {
                let args = implied(&["cd", "--"]);
                fd::write_error(&bytes!(Text::join(&args, b" "), "\n"));
                return self.run_named(args);
            }
        }
        self.run_program(&args, Lookup::Path, site)
    }

    /// Runs a command whose words are already expanded. There must be at least one.
    pub fn run_named(&mut self, args: Vec<Text>) -> Flow {
        let name = Name::new(&args[0]);
        let meaning = self.meaning_of(&name);
        self.invoke(meaning, &name, args, Site::NOWHERE)
    }

    /// The same as `command` does it: no function counts, and no builtin is special.
    pub fn run_without_functions(&mut self, args: &[Text], lookup: Lookup) -> Flow {
        if crate::sys::stack::is_exhausted() {
            return Err(self.too_deep());
        }
        let Some(builtin) = self.builtin(&Name::new(&args[0])) else {
            return self.run_program(args, lookup, Site::NOWHERE);
        };
        match self.run_for_builtin(&mut |shell| shell.run_builtin(builtin, &args[1..])) {
            Err(Unwind::Misused(status)) => Ok(status),
            result => result,
        }
    }
}

#[inline(never)]
fn digest(command: &Command, simple: &SimpleCommand) -> Digest {
    let name = constant_name(&simple.words);
    let is_bare = simple.assignments.is_empty() && command.redirections.is_empty();
    let form = match name.as_deref() {
        _ if simple.words.iter().any(|word| word.traits.is_assignment) => Form::Declaration,
        Some(b"unset") => Form::Unset,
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

/// The name of a command, if no expansion can change it.
pub(in crate::exec) fn constant_name(words: &[Word]) -> Option<Name> {
    match words.first().filter(|word| word.traits.fields == Fields::Constant)?.parts.first()? {
        Part::Literal(text) | Part::Quoted(text) => Some(Name::of(text)),
        _ => None,
    }
}
