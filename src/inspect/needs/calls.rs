//! What each simple command calls, through builtins and programs that call others.

use super::paths::{Guess, Knowledge};
use super::wrappers::{Arguments, Value};
use super::{Search, Use, sourced};
use crate::inspect::script::{Script, Visitor};
use crate::inspect::visible;
use crate::inspect::words::{constant, each_part, is_among, split_assignments, text_of};
use crate::name::Name;
use crate::syntax::{Seen, SyntaxError, Word};
use sys::{fd, file, stack};
use text::{Text, bytes, number};

const SHELLS: &str = "sh bash dash ash ksh mksh zsh limpet";

/// What stands for an expansion in a string that is then run as code.
const UNKNOWN: &[u8] = b"${unknown}";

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
        self.knowledge = Knowledge::default();
        self.knowledge.main = script.path.clone();
        self.script(script);
    }

    fn script(&mut self, script: &Script) {
        if let Ok(metadata) = file::metadata(&script.path) {
            if self.found.files.contains(&metadata.identity) {
                return;
            }
            self.found.files.push(metadata.identity);
        }
        let outer = std::mem::replace(&mut self.knowledge.current, script.path.clone());
        script.visit(&mut Calls { search: self, script, offset: 0, is_guessing: false, left_directories: Vec::new() });
        self.knowledge.current = outer;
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
    /// The offset of each `cd`, and the directory before it.
    left_directories: Vec<(usize, Option<Guess>)>,
}

impl Visitor for Calls<'_, '_> {
    fn see(&mut self, seen: &Seen, offset: usize, is_exact: bool) {
        self.offset = offset;
        // A word or a command is seen after the substitutions in it, whose `cd` has no effect outside.
        while let Some((_, directory)) = self.left_directories.pop_if(|left| left.0 > offset) {
            self.search.knowledge.directory = directory;
        }
        match seen {
            Seen::HereDocument { document, is_delimited: false, .. } => {
                self.search.found.has_failed |= is_exact;
                self.report(&bytes!("here-document delimited by end-of-file (wanted `", document.delimiter, "')"));
            }
            Seen::Function(name) => self.search.found.functions.push(name.clone()),
            Seen::Word(word) => each_part(&word.parts, &mut |part| self.search.knowledge.assign_default(part)),
            Seen::Command(words) => {
                let (assignments, words) = split_assignments(words);
                if words.is_empty() {
                    self.assign(assignments);
                }
                self.command(words, Lookup::Anything);
            }
            _ => {}
        }
    }

    fn see_error(&mut self, error: &SyntaxError, offset: usize, is_exact: bool) {
        self.offset = offset;
        self.search.found.has_failed |= is_exact;
        self.report(&error.message);
        error.more.iter().filter(|line| !line.starts_with(b"`")).for_each(|hint| self.report(hint));
    }
}

impl Calls<'_, '_> {
    fn report(&self, message: &[u8]) {
        if !self.is_guessing {
            let report = bytes!(self.script.path, ":", self.script.line_of(self.offset), ": ", message);
            fd::write_error(&bytes!(visible(&report), "\n"));
        }
    }

    fn report_unknown(&self, what: &str, word: &Word) {
        let mut lines = word.source.split(|&byte| byte == b'\n');
        let (first, more) = (lines.next().unwrap_or_default(), lines.next().map_or("", |_| " ..."));
        self.report(&bytes!("unknown ", what, ": ", first, more));
    }

    fn assign(&mut self, words: &[Word]) {
        for word in words.iter().filter(|word| word.traits.is_assignment) {
            self.search.knowledge.assign(word);
        }
    }

    fn command(&mut self, words: &[Word], lookup: Lookup) {
        let Some((first, args)) = words.split_first() else { return };
        let Some(name) = constant(first).filter(|_| !stack::is_exhausted()) else {
            return self.report_unknown("command", first);
        };
        // That is what `find` replaces with each file.
        if name.starts_with(b"{}") {
            return self.report_unknown("command", first);
        }
        if lookup != Lookup::Program && (self.search.is_builtin)(&name) {
            return self.builtin(&name, args);
        }
        self.program(&name, lookup);
        match file::base_name(&name) {
            b"find" => self.find(args),
            b"busybox" if args.first().and_then(constant).is_some_and(|name| is_among(&name, SHELLS)) => {
                self.shell(&args[0], &args[1..]);
            }
            name if is_among(name, SHELLS) => self.shell(first, args),
            name => Arguments::of_wrapper(name, args).iter().for_each(|args| self.wrapper(name, args)),
        }
    }

    fn wrapper(&mut self, name: &[u8], args: &Arguments<'_>) {
        let code = match name {
            b"env" => args.value("S split-string"),
            b"flock" | b"runuser" | b"su" => args.value("c command"),
            _ => None,
        };
        match (code, args.operands) {
            (Some(code), _) => self.code_in(code),
            (None, []) if name == b"xargs" => self.program(b"echo", Lookup::Program),
            (None, [first, ..])
                if name == b"xargs" && args.value("I i replace").is_some_and(|sign| sign.starts(first)) =>
            {
                self.report_unknown("command", first);
            }
            (None, command) => self.command(command, Lookup::Program),
        }
    }

    fn program(&mut self, name: &[u8], lookup: Lookup) {
        let (file, line) = (Text::new(&self.script.path), self.script.line_of(self.offset));
        let call = Use { program: Text::new(name), file, line, may_be_function: lookup == Lookup::Anything };
        let uses = &mut self.search.found.uses;
        let is_known = uses.iter().rev().take_while(|other| other.line == line).any(|other| *other == call);
        // `%1` is a job.
        if !is_known && !matches!(name, [] | [b'%', ..]) {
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
                self.left_directories.push((self.offset, self.search.knowledge.directory.clone()));
                self.search.knowledge.change_directory(target);
            }
            (b"alias", definitions) => definitions.iter().for_each(|definition| self.alias(definition)),
            (b"declare" | b"typeset" | b"local" | b"export" | b"readonly", _) => self.assign(args),
            _ => {}
        }
    }

    fn code_in(&mut self, value: Value<'_>) {
        self.code(std::slice::from_ref(value.word), value.skipped);
    }

    /// Searches the code that the words give when they are joined, after `skipped` bytes. Where it has expansions, the
    /// rest may still show some calls.
    fn code(&mut self, words: &[Word], skipped: usize) {
        let (mut code, mut unknown) = (Vec::new(), None);
        for word in words {
            let text = text_of(&word.parts, &mut |_| {
                unknown.get_or_insert(word);
                Some(UNKNOWN.to_vec())
            });
            code.extend(text.unwrap_or_default());
            code.push(b' ');
        }
        if let Some(word) = unknown {
            self.report_unknown("code", word);
        }
        let (offset, was_guessing) = (self.offset, self.is_guessing);
        self.is_guessing |= unknown.is_some();
        self.script.visit_nested(&code[skipped..], offset, self);
        (self.offset, self.is_guessing) = (offset, was_guessing);
    }

    fn alias(&mut self, definition: &Word) {
        let text = text_of(&definition.parts, &mut |_| Some(UNKNOWN.to_vec())).unwrap_or_default();
        let Some(equals) = memchr::memchr(b'=', &text) else { return };
        let (name, value) = (&text[..equals], &text[equals + 1..]);
        // In `alias ls='ls -F'`, the name is still that of a program.
        if !value.split(u8::is_ascii_whitespace).any(|word| word == name) {
            self.search.found.functions.push(Name::new(name));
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
        let guess = self.search.knowledge.guess(&word.parts).filter(|_| !word.traits.has_wildcards);
        let Some(guess) = guess.filter(|guess| !guess.text.starts_with(b"/dev/") && !guess.text.starts_with(b"/proc/"))
        else {
            return self.report_unknown("sourced file", word);
        };
        if guess.is_uncertain {
            self.report_unknown("sourced file", word);
        }
        match sourced::find(&guess, &self.search.knowledge, self.search.root).map(|path| Script::read(&path)) {
            Some(Ok(script)) => self.search.script(&script),
            _ if guess.is_uncertain => {}
            Some(Err(errno)) => self.report(&bytes!("unknown sourced file: ", guess.text, ": ", errno)),
            None => self.report(&bytes!("unknown sourced file: ", guess.text, ": not found")),
        }
    }
}
