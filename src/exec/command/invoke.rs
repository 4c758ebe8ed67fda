//! Finding what the first word of a command names, and running that amid the command's assignments and redirections.

use crate::exec::child::program::Site;
use crate::exec::redirect::descriptors::Mark;
use crate::exec::{Builtin, Position, Shell};
use crate::expand;
use crate::name::Name;
use crate::state::{Flow, Opt, ScopeKind, Unwind};
use crate::syntax::{Command, Redirection, SimpleCommand};
use applets::options;
use sys::{Status, fd, file, stack};
use text::{Text, bytes};

/// Where `command` lets a name be looked for. Functions are never among the places.
#[derive(Clone, Copy, PartialEq)]
pub enum Lookup {
    Path,
    /// `command -p`
    StandardPath,
}

/// What the name of a command stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Function,
    Builtin(&'static Builtin),
    Program,
}

impl Shell {
    #[inline(always)]
    pub(super) fn meaning_of(&mut self, name: &Name) -> Meaning {
        let is_function = self.functions.get(name).is_some();
        if is_function && !self.is_posix() {
            return Meaning::Function;
        }
        match self.builtin(name) {
            Some(builtin) if builtin.is_special || !is_function => Meaning::Builtin(builtin),
            _ if is_function && !(self.follows_bash_5_3() && name.contains(&b'/')) => Meaning::Function,
            _ => Meaning::Program,
        }
    }

    /// Runs a command with its temporary assignments and its redirections.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn invoke_with_surroundings(
        &mut self,
        command: &Command,
        simple: &SimpleCommand,
        name: &Name,
        args: Vec<Text>,
        position: Position,
    ) -> Flow {
        let meaning = self.meaning_of(name);
        if matches!(meaning, Meaning::Program) && simple.assignments.is_empty() && !args[0].starts_with(b"%") {
            let site = Site { position, command: Some(command), mark: None };
            if let Some(status) = self.run_redirecting(&args, &command.redirections, site) {
                return Ok(status);
            }
        }
        let is_special = matches!(meaning, Meaning::Builtin(Builtin { is_special: true, .. }));
        let is_strict = is_special && self.is_posix();
        let has_scope = !simple.assignments.is_empty();
        if has_scope {
            let kind = self.scope_kind(meaning, &args);
            self.variables.push_scope(kind);
        }
        let depth = self.variables.depth();
        let before_posix = self.options_before_posix(&simple.assignments);
        let prepared = self.prepare(command, simple, meaning, &args, is_strict);
        let result = match prepared {
            Ok(mark) => {
                let result =
                    self.invoke(meaning, name, args, Site { position, command: Some(command), mark: Some(mark) });
                self.end_diversion();
                if std::mem::take(&mut self.keeps_redirections) {
                    self.descriptors.keep_since(mark)
                } else {
                    self.restore_descriptors(mark)
                }
                result
            }
            Err(Unwind::Failed(status)) if is_strict && !self.is_interactive() => Err(self.exit_by_failure(status)),
            Err(Unwind::Failed(status)) => Ok(status),
            Err(unwind) => Err(unwind),
        };
        // A call that has left its locals to the EXIT trap leaves it these too.
        if has_scope && self.variables.depth() == depth {
            // It is the mode after the builtin that decides.
            if is_special && self.is_posix() != is_strict {
                self.let_temporaries_last(!is_strict);
            }
            expand::end_temporaries(self)?;
            if let Some(saved) = before_posix {
                self.end_temporary_posix(&saved, meaning);
            }
        }
        result
    }

    /// The kind of scope that the assignments before a command make.
    fn scope_kind(&self, meaning: Meaning, args: &[Text]) -> ScopeKind {
        let declares = |word: &Text| self.any_builtin(word).is_some_and(|builtin| builtin.is_declaration);
        match meaning {
            Meaning::Function => ScopeKind::BeforeFunction,
            Meaning::Program => ScopeKind::Temporary,
            Meaning::Builtin(builtin) if builtin.traits.runs_programs && args.get(1).is_some_and(declares) => {
                ScopeKind::Temporary
            }
            Meaning::Builtin(builtin) => builtin.traits.temporaries,
        }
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
            // Bash has looked for the program by then, and remembers it.
            (Meaning::Program, _) => {
                self.redirect_as_child(redirections).inspect_err(|_| _ = self.find_program(&args[0]))
            }
            (Meaning::Builtin(builtin), _)
                if builtin.traits.runs_programs && self.program_under_command(args).is_some() =>
            {
                self.redirect_as_child(redirections)
            }
            (Meaning::Builtin(builtin), [only]) if self.may_divert(builtin, &args[1..], only) => {
                let mark = self.descriptors.mark();
                self.divert(only).map(|()| mark)
            }
            _ => self.redirect(redirections),
        }
    }

    /// For a command that starts with `command`: the program and its arguments, if a program is what it comes to.
    fn program_under_command<'a>(&mut self, mut args: &'a [Text]) -> Option<(&'a [Text], Lookup)> {
        let mut lookup = Lookup::Path;
        while let Some(builtin) = self.builtin(&Name::of(args.first()?)) {
            let (letters, words) = options::flags(&args[1..], "p").ok().filter(|_| builtin.traits.runs_programs)?;
            lookup = if letters.has(b'p') { Lookup::StandardPath } else { Lookup::Path };
            args = words;
        }
        let is_allowed = lookup == Lookup::Path || !self.is_on(Opt::Restricted);
        (is_allowed && !args[0].starts_with(b"%")).then_some((args, lookup))
    }

    #[inline(always)]
    pub(super) fn invoke(&mut self, meaning: Meaning, name: &Name, args: Vec<Text>, site: Site<'_>) -> Flow {
        if site.position != Position::Inner {
            return self.invoke_last(meaning, name, args, site);
        }
        self.dispatch(meaning, name, args, site)
    }

    /// Runs the last command of a process, which a program may replace.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn invoke_last(&mut self, meaning: Meaning, name: &Name, args: Vec<Text>, site: Site<'_>) -> Flow {
        if site.position == Position::Piped {
            self.subshell_level += 1;
            // `jobs | cat` lists the shell's jobs, but nothing less direct does.
            if !matches!(meaning, Meaning::Builtin(builtin) if builtin.traits.sees_parents_jobs) {
                self.forget_parents_jobs();
            }
        }
        if matches!(meaning, Meaning::Builtin(builtin) if builtin.traits.runs_programs)
            && let Some((args, lookup)) = self.program_under_command(&args)
        {
            return self.run_program(args, lookup, site);
        }
        match meaning {
            Meaning::Program => {}
            // So that `kill $!` reaches it.
            Meaning::Builtin(builtin) if builtin.traits.is_utility && self.is_subshell => {
                return self.run_loaded_utility(&args, site);
            }
            Meaning::Function if self.context.is_substitution && site.position == Position::Last => {
                return self.call_function_at(name, args, site.position);
            }
            _ if self.is_in_place() => {}
            _ => self.signals.unmute_keyboard(&self.traps),
        }
        self.dispatch(meaning, name, args, site)
    }

    #[inline(always)]
    fn dispatch(&mut self, meaning: Meaning, name: &Name, args: Vec<Text>, site: Site<'_>) -> Flow {
        match meaning {
            Meaning::Function => self.call_function(name, args),
            Meaning::Builtin(builtin) => match self.run_builtin(builtin, &args[1..]) {
                Err(Unwind::Misused(status)) => self.check_misuse(builtin, status, site.command),
                result => result,
            },
            Meaning::Program => self.run_unknown(args, site),
        }
    }

    #[cold]
    fn check_misuse(&mut self, builtin: &Builtin, status: Status, command: Option<&Command>) -> Flow {
        // A `!` tests for wrong use, but not for a syntax error in what `eval` or `source` reads.
        let runs_commands = builtin.traits.runs_text;
        let is_tested = status == Status::USAGE && !runs_commands && command.is_some_and(|one| self.is_negated(one));
        let is_strict = if runs_commands { self.is_posix_script() } else { self.is_posix() && !self.is_interactive() };
        let is_fatal = builtin.is_special && is_strict && !is_tested;
        if is_fatal && runs_commands {
            self.spare_exit_trap();
        }
        if is_fatal { Err(self.exit_by_failure(status)) } else { Ok(status) }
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

    /// Runs expanded words as `command` does: no function counts, and no builtin is special.
    pub fn run_without_functions(&mut self, args: &[Text], lookup: Lookup) -> Flow {
        if stack::is_exhausted() {
            return Err(self.too_deep());
        }
        if args[0].starts_with(b"%") {
            return self.run_unknown(args.to_vec(), Site::NOWHERE);
        }
        let Some(builtin) = self.builtin(&Name::new(&args[0])) else {
            return self.run_program(args, lookup, Site::NOWHERE);
        };
        let outer = std::mem::replace(&mut self.context.is_under_command, true);
        let result = self.run_for_builtin(&mut |shell| shell.run_builtin(builtin, &args[1..]));
        self.context.is_under_command = outer;
        match result {
            Err(Unwind::Misused(status)) => Ok(status),
            result => result,
        }
    }
}
