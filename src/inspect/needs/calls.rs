//! What each simple command calls, through builtins and programs that call others.

use super::paths::{Guess, Knowledge};
use super::values::{FIELD_END, GIVEN, UNKNOWN, Values, fields_of};
use super::wrappers::{Arguments, Value, interpreters};
use super::{Search, Use, Warning, sourced};
use crate::inspect::script::{DIALECT, Script, Visitor};
use crate::inspect::words::{constant, each_part, is_among, leading_text, split_assignments, text_of};
use crate::name::Name;
use crate::syntax::{Part, Seen, SyntaxError, Word, parse_word};
use applets::Utility;
use sys::{file, stack};
use text::scan::Scanner;
use text::{Text, bytes, number};

const SHELLS: &str = "sh bash dash ash ksh mksh zsh limpet";

/// What stands for an expansion in a string that is then run as code.
const PLACEHOLDER: &[u8] = b"${unknown}";

/// Each pass carries arguments one call further into the functions.
const PASSES: usize = 4;

/// How many commands one pass may put together from values.
const BUDGET: usize = 20_000;

/// What a command name can mean.
#[derive(Clone, Copy, PartialEq)]
enum Lookup {
    Anything,
    /// After `command`.
    NoFunction,
    /// After `exec`, or a program that starts another.
    Program,
}

impl Search<'_> {
    pub(super) fn main_script(&mut self, script: &Script) {
        let before = self.found.clone();
        self.values = Values::default();
        let mut functions = Vec::new();
        for _ in 0..PASSES {
            (self.found, self.budget) = (before.clone(), BUDGET);
            self.found.functions.append(&mut functions);
            self.values.knowledge = Knowledge::new(&script.path, self.root);
            self.values.start_pass();
            if self.root.is_some() {
                let mut calls = Calls::new(self, script);
                interpreters(&script.first_line).iter().for_each(|name| calls.program(name, &[], Lookup::Program));
            }
            self.script(script);
            functions.clone_from(&self.found.functions);
        }
    }

    fn script(&mut self, script: &Script) {
        if let Ok(metadata) = file::metadata(&script.path) {
            if self.found.files.contains(&metadata.identity) {
                return;
            }
            self.found.files.push(metadata.identity);
        }
        let outer = std::mem::replace(&mut self.values.knowledge.current, script.path.clone());
        script.visit(&mut Calls::new(self, script));
        self.values.knowledge.current = outer;
    }

    fn define(&mut self, function: Name) {
        if !self.found.functions.contains(&function) {
            self.found.functions.push(function);
        }
    }
}

/// The search through one file.
struct Calls<'a, 'search> {
    search: &'a mut Search<'search>,
    script: &'a Script,
    /// Of the current command.
    offset: usize,
    /// The code is only partly known, and has already been reported as such.
    is_guessing: bool,
    /// The current command is part of a string or of backquotes.
    is_nested: bool,
    /// The offset of each `cd`, and the directory before it.
    left_directories: Vec<(usize, Option<Guess>)>,
}

impl Visitor for Calls<'_, '_> {
    fn see(&mut self, seen: &Seen, offset: usize, is_exact: bool) {
        (self.offset, self.is_nested) = (offset, !is_exact);
        self.search.values.nesting.before(seen);
        // A word or a command is seen after the substitutions in it, whose `cd` has no effect outside.
        while let Some((_, directory)) = self.left_directories.pop_if(|left| left.0 > offset) {
            self.search.values.knowledge.directory = directory;
        }
        match seen {
            Seen::HereDocument { document, is_delimited: false, .. } => {
                self.search.found.has_failed |= is_exact;
                self.report(&bytes!("here-document delimited by end-of-file (wanted `", document.delimiter, "')"));
            }
            Seen::Function(name) => {
                self.search.define(name.clone());
                self.search.values.define(name);
            }
            Seen::Word(word) if self.search.values.nesting.previous == "for" => self.search.values.forget(&word.source),
            Seen::Word(word) => each_part(&word.parts, &mut |part| self.search.values.assign_default(part)),
            Seen::Command(words) => match split_assignments(words) {
                (assignments, []) => self.assign(assignments),
                (assignments, words) => self.command_after(assignments, words, Lookup::Anything),
            },
            _ => {}
        }
        self.search.values.nesting.after(seen);
    }

    fn see_error(&mut self, error: &SyntaxError, offset: usize, is_exact: bool) {
        self.offset = offset;
        self.search.found.has_failed |= is_exact;
        self.report(&error.message);
        error.more.iter().filter(|line| !line.starts_with(b"`")).for_each(|hint| self.report(hint));
    }
}

impl<'a, 'search> Calls<'a, 'search> {
    fn new(search: &'a mut Search<'search>, script: &'a Script) -> Self {
        Self { search, script, offset: 0, is_guessing: false, is_nested: false, left_directories: Vec::new() }
    }

    /// Warns of something, unless that has been done for this file.
    fn report(&mut self, message: &[u8]) {
        let (file, warnings) = (Text::new(&self.script.path), &mut self.search.found.warnings);
        if !self.is_guessing && !warnings.iter().any(|known| known.message == message && known.file == file) {
            warnings.push(Warning { file, line: self.script.line_of(self.offset), message: message.to_vec() });
        }
    }

    fn report_unknown(&mut self, what: &str, word: &Word) {
        let mut lines = word.source.split(|&byte| byte == b'\n');
        let (first, more) = (lines.next().unwrap_or_default(), lines.next().map_or("", |_| " ..."));
        self.report(&bytes!("unknown ", what, ": ", first, more));
    }

    fn assign(&mut self, words: &[Word]) {
        for word in words.iter().filter(|word| word.traits.is_assignment) {
            self.search.values.assign(word, !self.is_nested);
            self.search.values.knowledge.assign(word);
        }
    }

    /// A command with assignments that hold for it alone.
    fn command_after(&mut self, assignments: &[Word], words: &[Word], lookup: Lookup) {
        let outer = self.search.values.assign_for_command(assignments);
        self.command(words, lookup);
        self.search.values.restore(outer);
    }

    fn command(&mut self, words: &[Word], lookup: Lookup) {
        let Some((first, args)) = words.split_first() else { return };
        let Some(name) = constant(first).filter(|_| !stack::is_exhausted()) else {
            return self.expanded_command(Value { word: first, skipped: 0 }, args, lookup);
        };
        // That is what `find` replaces with each file.
        if name.starts_with(b"{}") {
            return self.report_unknown("command", first);
        }
        if lookup == Lookup::Anything && self.search.found.functions.iter().any(|function| **function == *name) {
            self.search.values.call(&name, args);
        }
        if lookup != Lookup::Program && (self.search.is_builtin)(&name) {
            return self.builtin(&name, args);
        }
        self.program(&name, args, lookup);
        self.arguments(first, file::base_name(&name), args);
    }

    /// Searches each command that the first word can give.
    fn expanded_command(&mut self, first: Value<'_>, args: &[Word], lookup: Lookup) {
        let mut choices = self.search.values.word(first.word);
        // A variable that is empty or names a program is tested before it is used. One that is empty or `echo` is a
        // prefix, and so is one that names a wrapper, whose arguments are searched anyway.
        if choices.iter().any(|choice| fields_of(choice).next().is_some_and(|name| !is_among(name, ": echo true"))) {
            choices.retain(|choice| fields_of(choice).next().is_some());
        }
        for choice in choices {
            let choice = choice.get(first.skipped..).unwrap_or(&[UNKNOWN]);
            let name = fields_of(choice).next().unwrap_or_default();
            self.search.budget = self.search.budget.saturating_sub(1 + args.len());
            if name.contains(&UNKNOWN)
                || name.len() > 1 && name.contains(&GIVEN)
                || self.search.budget == 0
                || stack::is_exhausted()
            {
                self.report_unknown("command", first.word);
            } else if name != [GIVEN] {
                let mut words: Vec<Word> = fields_of(choice).map(|field| word_of(field, first.word)).collect();
                words.extend(args.iter().map(copy_of));
                self.command(&words, lookup);
            }
        }
    }

    /// Searches the arguments of a program, if it is one that starts others.
    fn arguments(&mut self, word: &Word, name: &[u8], args: &[Word]) {
        match (name, args) {
            (b"find", _) => self.find(args),
            (b"busybox" | b"toybox", [applet, args @ ..]) => {
                match constant(applet).filter(|_| !stack::is_exhausted()) {
                    Some(name) if name.starts_with(b"-") => {}
                    Some(name) => {
                        self.note(&name, &[], Lookup::Program, constant(word).map(Text::from));
                        self.arguments(applet, &name, args);
                    }
                    None => self.expanded_command(Value { word: applet, skipped: 0 }, args, Lookup::Program),
                }
            }
            (b"limpet", [option, args @ ..]) if option.source == "--init" => self.arguments(word, b"tini", args),
            (b"limpet", [option, applet, args @ ..]) if option.source == "--applet" && !stack::is_exhausted() => {
                self.arguments(applet, &constant(applet).unwrap_or_default(), args);
            }
            _ if is_among(name, SHELLS) => self.shell(word, args),
            _ => Arguments::of_wrapper(name, args).iter().for_each(|parsed| self.wrapper(name, parsed)),
        }
    }

    fn wrapper(&mut self, name: &[u8], args: &Arguments<'_>) {
        let code = match name {
            b"env" => args.value("S split-string"),
            b"flock" | b"runuser" | b"su" => args.value("c command"),
            b"start-stop-daemon" => {
                let program = args.value("a startas").or(args.value("x exec")).filter(|_| args.has("S start"));
                return program
                    .into_iter()
                    .for_each(|first| self.expanded_command(first, args.operands, Lookup::Program));
            }
            _ => None,
        };
        match (code, args.operands) {
            (Some(code), _) => self.code_in(code),
            (None, []) if name == b"xargs" => self.program(b"echo", &[], Lookup::Program),
            (None, [first, ..])
                if name == b"xargs" && args.value("I i replace").is_some_and(|sign| sign.starts(first)) =>
            {
                self.report_unknown("command", first);
            }
            (None, command) => self.command_after(args.settings, command, Lookup::Program),
        }
    }

    fn program(&mut self, name: &[u8], args: &[Word], lookup: Lookup) {
        self.note(name, args, lookup, None);
    }

    fn note(&mut self, name: &[u8], args: &[Word], lookup: Lookup, multicall: Option<Text>) {
        let (values, line) = (&self.search.values, self.script.line_of(self.offset));
        let utility = self.search.root.and_then(|_| Utility::named(file::base_name(name)));
        let call = Use {
            program: Text::new(name),
            file: Text::new(&self.script.path),
            line,
            may_be_function: lookup == Lookup::Anything,
            multicall,
            path: values.folders("PATH"),
            library_path: values.folders("LD_LIBRARY_PATH"),
            refusal: utility
                .and_then(|utility| utility.refused_option(&args.iter().map(as_argument).collect::<Vec<_>>())),
        };
        let uses = &mut self.search.found.uses;
        let is_known = uses.iter().rev().take_while(|other| other.line == line).any(|other| *other == call);
        // `%1` is a job, and an option is first only after a variable that was wrongly taken to be empty.
        if !is_known && !matches!(name, [] | [b'%' | b'-', ..]) {
            uses.push(call);
        }
    }

    fn builtin(&mut self, name: &[u8], args: &[Word]) {
        let parsed =
            Arguments::new(args, if matches!(name, b"mapfile" | b"readarray") { "C c d n O s u" } else { "a" });
        match (name, parsed.operands) {
            // With `-v` it only asks whether there is such a command.
            (b"command", command) if !parsed.has("v V") => self.command(command, Lookup::NoFunction),
            (b"builtin", [name, args @ ..]) if !stack::is_exhausted() => {
                self.builtin(&constant(name).unwrap_or_default(), args)
            }
            (b"exec", command) => self.command(command, Lookup::Program),
            (b"jobs", command) if parsed.has("x") => self.command(command, Lookup::Anything),
            (b"eval", words) => self.code(words, 0),
            // A dash or a number stands where the action would if the traps are being reset.
            (b"trap", [action, _, ..])
                if !parsed.has("l p") && action.source != "-" && number::unsigned(&action.source).is_none() =>
            {
                self.code_in(Value { word: action, skipped: 0 });
            }
            (b"mapfile" | b"readarray", _) => parsed.value("C").into_iter().for_each(|code| self.code_in(code)),
            (b"." | b"source", [path, ..]) => self.source(path),
            (b"cd" | b"pushd", [target]) => {
                self.left_directories.push((self.offset, self.search.values.knowledge.directory.clone()));
                self.search.values.knowledge.change_directory(target);
            }
            (b"alias", definitions) => definitions.iter().for_each(|definition| self.alias(definition)),
            (b"declare" | b"typeset" | b"local" | b"export" | b"readonly", _) => {
                if !matches!(name, b"export" | b"readonly") && !parsed.has("g") {
                    args.iter().for_each(|word| self.search.values.make_local(Scanner::new(&word.source).name()));
                }
                self.assign(args);
            }
            (b"read", _) => args.iter().for_each(|word| self.search.values.forget(&word.source)),
            (b"set", _) => {
                let operands = Arguments::new(args, "o").operands;
                let operands = &operands[operands.iter().take_while(|word| word.source == "-").count()..];
                if !operands.is_empty() || args.last().is_some_and(|last| last.source == "--") {
                    self.search.values.set_arguments(operands);
                }
            }
            (b"shift", []) => self.search.values.shift(Some(1)),
            (b"shift", [count, ..]) => {
                self.search.values.shift(number::parse(&count.source).and_then(|count| count.try_into().ok()));
            }
            _ => {}
        }
    }

    fn code_in(&mut self, value: Value<'_>) {
        self.code(std::slice::from_ref(value.word), value.skipped);
    }

    /// Searches the code that the words give when they are joined, after `skipped` bytes. Where it has expansions, the
    /// rest may still show some calls.
    fn code(&mut self, words: &[Word], skipped: usize) {
        let expanded = words.iter().find(|word| !leading_text(word).1);
        let is_affordable = expanded.is_none() || self.search.budget > 0;
        let choices = if is_affordable { self.search.values.code(words) } else { vec![vec![UNKNOWN]] };
        if let Some(word) = expanded.filter(|_| choices.iter().any(|choice| choice.contains(&UNKNOWN))) {
            self.report_unknown("code", word);
        }
        let outer = (self.offset, self.is_guessing, self.is_nested);
        for choice in choices {
            let mut code = Vec::new();
            for byte in choice.iter().skip(skipped) {
                code.extend_from_slice(match *byte {
                    UNKNOWN | GIVEN => PLACEHOLDER,
                    FIELD_END => b" ",
                    _ => std::slice::from_ref(byte),
                });
            }
            self.is_guessing |= expanded.is_some();
            self.search.budget = self.search.budget.saturating_sub(usize::from(expanded.is_some()));
            self.script.visit_nested(&code, outer.0, self);
        }
        (self.offset, self.is_guessing, self.is_nested) = outer;
    }

    fn alias(&mut self, definition: &Word) {
        let text = text_of(&definition.parts, &mut |_| Some(PLACEHOLDER.to_vec())).unwrap_or_default();
        let Some(equals) = memchr::memchr(b'=', &text) else { return };
        let (name, value) = (&text[..equals], &text[equals + 1..]);
        // In `alias ls='ls -F'`, the name is still that of a program.
        if !value.split(u8::is_ascii_whitespace).any(|word| word == name) {
            self.search.define(Name::new(name));
        }
        self.script.visit_nested(value, self.offset, self);
    }

    fn shell(&mut self, name: &Word, args: &[Word]) {
        let args = Arguments::new(args, "o O rcfile init-file");
        match args.operands {
            [code, ..] if args.has("c") => self.code_in(Value { word: code, skipped: 0 }),
            [script, ..] if script.source != "-" && !args.has("s") => {}
            _ if args.has("c help version") => {}
            _ => self.report(&bytes!("unknown code: the standard input of ", name.source)),
        }
    }

    fn find(&mut self, mut args: &[Word]) {
        let is_one_of = |word: &Word, list| constant(word).is_some_and(|text| is_among(&text, list));
        while let Some(action) = args.iter().position(|word| is_one_of(word, "-exec -execdir -ok -okdir")) {
            let rest = &args[action + 1..];
            let command;
            (command, args) = rest.split_at(rest.iter().position(|word| is_one_of(word, "; +")).unwrap_or(rest.len()));
            self.command(command, Lookup::Program);
        }
    }

    fn source(&mut self, word: &Word) {
        let guess = self.search.values.knowledge.guess(&word.parts).filter(|_| !word.traits.has_wildcards);
        let Some(guess) = guess.filter(|guess| !guess.text.starts_with(b"/dev/") && !guess.text.starts_with(b"/proc/"))
        else {
            return self.report_unknown("sourced file", word);
        };
        if guess.is_uncertain {
            self.report_unknown("sourced file", word);
        }
        let folders = self.search.values.folders("PATH");
        match sourced::find(&guess, &self.search.values.knowledge, &folders, self.search.root)
            .map(|path| Script::read(&path))
        {
            Some(Ok(script)) => self.search.script(&script),
            _ if guess.is_uncertain => {}
            Some(Err(errno)) => self.report(&bytes!("unknown sourced file: ", guess.text, ": ", errno)),
            None => self.report(&bytes!("unknown sourced file: ", guess.text, ": not found")),
        }
    }
}

/// A word that gives a field, and is reported as the word that it came from. What is not known of the field is
/// kept in a part that nothing takes for text.
fn word_of(field: &[u8], origin: &Word) -> Word {
    let known = Scanner::new(field).until_either(UNKNOWN, GIVEN);
    let mut parts = vec![Part::Quoted(Text::new(known))];
    if known.len() < field.len() {
        parts.push(Part::BadSubstitution(Box::new(Text::new(&field[known.len()..]))));
    }
    let source = if known.len() < field.len() { origin.source.clone() } else { Text::new(field) };
    Word { source, parts: parts.into(), ..Word::default() }
}

fn copy_of(word: &Word) -> Word {
    match &*word.parts {
        [Part::Quoted(text)] => word_of(text, word),
        [Part::Quoted(known), Part::BadSubstitution(rest)] => word_of(&bytes!(known, **rest), word),
        _ => parse_word(&word.source, DIALECT, 1).unwrap_or_default(),
    }
}

/// What stands for a word when options are checked. One that is not all known is never refused for the unknown part.
fn as_argument(word: &Word) -> Text {
    match leading_text(word) {
        (text, true) => text.into(),
        (text, false) if text.starts_with(b"--") && text.contains(&b'=') => text.into(),
        _ => "operand".into(),
    }
}
