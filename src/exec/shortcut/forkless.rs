//! `$(...)` without a process of its own.
//!
//! If all that a substitution can reach is harmless builtins and functions made of them, it runs here, its output is
//! kept in memory, and its assignments are undone. That is decided before it starts, and any doubt means a fork.

use crate::exec::Shell;
use crate::exec::command::simple::constant_name;
use crate::name::Name;
use crate::state::Opt;
use crate::syntax::{Command, CommandKind, Condition, Fields, Part, SimpleCommand, Substitution, Word, print};
use crate::sys::stack;
use applets::Status;

/// Source that may reach what differs in a child, or what undoing assignments would not undo.
const DOUBTFUL: [&str; 11] = [
    "BASHPID",
    "BASH_ALIASES",
    "BASH_CMDS",
    "BASH_ARGV0",
    "BASH_XTRACEFD",
    "PATH",
    "SECONDS",
    "DIRSTACK",
    "${!",
    "<(",
    ">(",
];
/// The unary tests that look at no file, and so cannot find that standard output is no pipe.
const STRING_TESTS: &[u8] = b"nzvRao";

impl Shell {
    pub(in crate::exec) fn can_capture_in_place(&mut self, substitution: &Substitution, command: &Command) -> bool {
        let is_watched = self.traps.observes_subshells();
        if is_watched || !self.is_on(Opt::Shortcuts) || self.is_on(Opt::Xtrace) {
            return false;
        }
        let (verdict, generation) = (substitution.verdict.get_or_init(Default::default), self.functions.generation());
        let is_harmless = match verdict.get() {
            Some((judged, is_harmless)) if judged == generation => is_harmless,
            _ => Survey { shell: self, functions: Vec::new(), depth: 0 }.whole(command),
        };
        verdict.set(Some((generation, is_harmless)));
        is_harmless
    }

    pub(in crate::exec) fn capture_in_place(
        &mut self,
        substitution: &Substitution,
        command: &Command,
    ) -> (Vec<u8>, Status) {
        let outer_capture = self.capture.replace(Vec::new());
        let (snapshot, trace_depth) = (self.state.snapshot(), self.trace_depth);
        self.enter_subshell();
        self.begin_command_substitution();
        let status = self.run(command).unwrap_or_else(|unwind| unwind.status());
        if self.variables.has_copied_large_array(snapshot.checkpoint) {
            substitution.verdict.get().inspect(|verdict| verdict.set(Some((self.functions.generation(), false))));
        }
        self.state.go_back_to(snapshot);
        self.trace_depth = trace_depth;
        (std::mem::replace(&mut self.capture, outer_capture).unwrap_or_default(), status)
    }

    /// For a signal that ends the shell meanwhile, whose EXIT trap must see the shell's own variables.
    pub(in crate::exec) fn abandon_capture(&mut self) {
        if self.capture.take().is_some() {
            self.is_subshell = self.fork_depth > 0;
            let checkpoint = self.variables.outermost_checkpoint();
            self.roll_back(checkpoint);
        }
    }
}

struct Survey<'a> {
    shell: &'a mut Shell,
    /// Those that have been entered, so that recursion ends.
    functions: Vec<Name>,
    /// How many functions deep the survey is.
    depth: usize,
}

impl Survey<'_> {
    fn whole(&mut self, command: &Command) -> bool {
        let mentions = |source: &[u8], word: &str| source.windows(word.len()).any(|window| window == word.as_bytes());
        self.command(command) && {
            let source = print::command(command);
            !DOUBTFUL.iter().any(|word| mentions(&source, word))
        }
    }

    fn command(&mut self, command: &Command) -> bool {
        if !command.redirections.is_empty() || stack::is_exhausted() {
            return false;
        }
        match &command.kind {
            CommandKind::Simple(simple) => self.simple(simple),
            CommandKind::List(commands) => commands.iter().all(|command| self.command(command)),
            CommandKind::AndOr(first, others) => {
                self.command(first) && others.iter().all(|(_, other)| self.command(other))
            }
            CommandKind::Not(inner) | CommandKind::Group(inner) => self.command(inner),
            CommandKind::If(conditional) => {
                conditional.branches.iter().all(|(condition, body)| self.command(condition) && self.command(body))
                    && conditional.otherwise.iter().all(|body| self.command(body))
            }
            CommandKind::Loop(repetition) => self.command(&repetition.condition) && self.command(&repetition.body),
            CommandKind::For(iteration) => self.command(&iteration.body),
            CommandKind::ArithmeticFor(iteration) => self.command(&iteration.body),
            CommandKind::Case(case) => {
                case.clauses.iter().flat_map(|clause| &clause.body).all(|body| self.command(body))
            }
            CommandKind::Arithmetic(_) => true,
            CommandKind::Conditional(condition) => tests_only_text(condition),
            _ => false,
        }
    }

    fn simple(&mut self, simple: &SimpleCommand) -> bool {
        let Some((_, arguments)) = simple.words.split_first() else { return true };
        let Some(name) = constant_name(&simple.words) else { return false };
        if let Some(function) = self.shell.functions.get(&name).map(|defined| defined.syntax.clone()) {
            // In POSIX mode a special builtin would come before the function.
            return self.shell.builtin(&name).is_none() && self.function(name, function.body());
        }
        let is_file_test = |word: &Word| match word.parts.first() {
            Some(Part::Literal(text) | Part::Quoted(text)) => {
                text == "-ef" || matches!(**text, [b'-', letter] if !STRING_TESTS.contains(&letter))
            }
            _ => false,
        };
        // A name that is not written out could be any of the doubtful ones.
        let names_plainly =
            |word: &Word| word.traits.is_assignment || word.traits.fields == Fields::Constant && word.source != "-n";
        match &*name {
            b"test" | b"[" if arguments.iter().any(is_file_test) => false,
            b"printf" if matches!(arguments, [option, target, ..] if option.source == "-v" && !names_plainly(target)) => {
                false
            }
            b"local" if !arguments.iter().all(names_plainly) => false,
            // These change what belongs to the function, and ends with it.
            b"shift" | b"local" => self.depth > 0 && self.shell.builtin(&name).is_some(),
            b"set" => self.depth > 0 && arguments.first().is_some_and(|first| first.source == "--"),
            _ => self.shell.builtin(&name).is_some_and(|builtin| builtin.is_harmless),
        }
    }

    fn function(&mut self, name: Name, body: &Command) -> bool {
        if self.functions.contains(&name) {
            return true;
        }
        self.functions.push(name);
        self.depth += 1;
        let is_harmless = self.whole(body);
        self.depth -= 1;
        is_harmless
    }
}

fn tests_only_text(condition: &Condition) -> bool {
    match condition {
        Condition::Unary(letter, _) => *letter != b'a' && STRING_TESTS.contains(letter),
        Condition::Binary(_, operator, _) => *operator != "-ef",
        Condition::Match(..) | Condition::Regex(..) => true,
        Condition::Not(inner) | Condition::Parenthesized(inner) => !stack::is_exhausted() && tests_only_text(inner),
        Condition::All(conditions) | Condition::Any(conditions) => conditions.iter().all(tests_only_text),
    }
}
