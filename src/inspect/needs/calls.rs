//! What each simple command calls, through builtins and programs that call others.

use super::paths::{Places, folder};
use super::wrappers::Wrapper;
use super::{Search, Use, image};
use crate::inspect::script::{Script, Visitor};
use crate::inspect::words::{constant, is_among, split_assignments, text_of};
use crate::name::Name;
use crate::syntax::{Seen, SyntaxError, Word};
use crate::sys::{fd, file, stack};
use applets::{Text, bytes};

const SHELLS: &str = "sh bash dash ash ksh mksh limpet";

/// What stands for an expansion in a string that is then run as code.
const UNKNOWN: &[u8] = b"${unknown}";

/// What a command name can mean.
#[derive(Clone, Copy, PartialEq)]
enum Lookup {
    Anything,
    /// After `command` or `builtin`.
    NoFunction,
    /// After `exec`, or a program that starts another.
    Program,
}

impl Search<'_> {
    pub(super) fn main_script(&mut self, script: &Script) {
        self.found.variables = Default::default();
        self.script(script, &script.path);
    }

    fn script(&mut self, script: &Script, main: &[u8]) {
        if let Ok(metadata) = file::metadata(&script.path) {
            if self.found.files.contains(&metadata.identity) {
                return;
            }
            self.found.files.push(metadata.identity);
        }
        script.visit(&mut Calls { search: self, script, main, offset: 0, is_guessing: false });
    }
}

/// The search through one file.
struct Calls<'a, 'search> {
    search: &'a mut Search<'search>,
    script: &'a Script,
    /// The path that `$0` has.
    main: &'a [u8],
    /// Of the current command.
    offset: usize,
    /// The code is only partly known, and has already been reported as such.
    is_guessing: bool,
}

impl Visitor for Calls<'_, '_> {
    fn see(&mut self, seen: &Seen, offset: usize, _: bool) {
        self.offset = offset;
        match seen {
            Seen::Function(name) => self.search.found.functions.push(name.clone()),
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

    fn fail(&mut self, error: &SyntaxError, offset: usize, is_exact: bool) {
        self.offset = offset;
        self.search.found.has_failed |= is_exact;
        self.report(&error.message);
    }
}

impl Calls<'_, '_> {
    fn report(&self, message: &[u8]) {
        if !self.is_guessing {
            fd::write_error(&bytes!(self.script.path, ":", self.script.line_of(self.offset), ": ", message, "\n"));
        }
    }

    fn report_unknown(&self, what: &str, word: &Word) {
        let mut lines = word.source.split(|&byte| byte == b'\n');
        let (first, more) = (lines.next().unwrap_or_default(), lines.next().map_or("", |_| " ..."));
        self.report(&bytes!("unknown ", what, ": ", first, more));
    }

    fn assign(&mut self, words: &[Word]) {
        for word in words.iter().filter(|word| word.traits.is_assignment) {
            self.search.found.variables.assign(word, Places { main: self.main, current: &self.script.path });
        }
    }

    fn command(&mut self, words: &[Word], lookup: Lookup) {
        let Some((first, args)) = words.split_first() else { return };
        let Some(name) = constant(first).filter(|_| !stack::is_exhausted()) else {
            return self.report_unknown("command", first);
        };
        if lookup != Lookup::Program && (self.search.is_builtin)(&name) {
            return self.builtin(&name, args);
        }
        self.program(&name, lookup);
        match file::base_name(&name) {
            b"find" => self.find(args),
            name if is_among(name, SHELLS) => self.shell(args),
            name => match Wrapper::named(name).map(|wrapper| wrapper.command(args)) {
                Some([]) if name == b"xargs" => self.program(b"echo", Lookup::Program),
                Some(command) => self.command(command, Lookup::Program),
                None => {}
            },
        }
    }

    fn program(&mut self, name: &[u8], lookup: Lookup) {
        let (file, line) = (Text::new(&self.script.path), self.script.line_of(self.offset));
        let call = Use { program: Text::new(name), file, line, may_be_function: lookup == Lookup::Anything };
        let uses = &mut self.search.found.uses;
        let is_known = uses.iter().rev().take_while(|other| other.line == line).any(|other| *other == call);
        // `{}` is what `find` and `xargs` replace, and `%1` is a job.
        if !is_known && !matches!(name, [] | b"{}" | [b'%', ..]) {
            uses.push(call);
        }
    }

    fn builtin(&mut self, name: &[u8], args: &[Word]) {
        let operands = Wrapper::with_values("a").command(args);
        let options = &args[..args.len() - operands.len()];
        let has_option =
            |letters: &[u8]| options.iter().any(|word| word.source.iter().any(|byte| letters.contains(byte)));
        match name {
            // With `-v` it only asks whether there is such a command.
            b"command" | b"builtin" if !has_option(b"vV") => self.command(operands, Lookup::NoFunction),
            b"exec" => self.command(operands, Lookup::Program),
            b"eval" => self.code(operands),
            b"trap" if operands.len() > 1 && !has_option(b"lp") && operands[0].source != "-" => {
                self.code(&operands[..1])
            }
            b"." | b"source" => operands.iter().take(1).for_each(|path| self.source(path)),
            b"alias" => operands.iter().for_each(|definition| self.alias(definition)),
            b"declare" | b"typeset" | b"local" | b"export" | b"readonly" => self.assign(args),
            _ => {}
        }
    }

    /// Searches the code that the words give when they are joined. Where it has expansions, the rest may still show
    /// some calls.
    fn code(&mut self, words: &[Word]) {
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
        self.script.visit_nested(&code, offset, self);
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

    fn shell(&mut self, args: &[Word]) {
        let operands = Wrapper::with_values("o O rcfile init-file").command(args);
        let has_code = args[..args.len() - operands.len()].iter().any(|option| {
            option.source.starts_with(b"-") && !option.source.starts_with(b"--") && option.source.contains(&b'c')
        });
        if has_code {
            self.code(&operands[..operands.len().min(1)]);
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
        let places = Places { main: self.main, current: &self.script.path };
        let Some(path) = self.search.found.variables.value(&word.parts, places) else {
            return self.report_unknown("sourced file", word);
        };
        // A path that was made from the script's own is one on this machine; any other is one in the image.
        let is_own = [self.main, &self.script.path].iter().any(|own| path.starts_with(&bytes!(folder(own), "/")));
        let root = self.search.root.filter(|_| !is_own || constant(word).is_some());
        let mut candidates = Vec::new();
        if path.starts_with(b"/") {
            candidates.extend(root.map_or(Some(path.clone()), |root| image::resolve(root, &path)));
        } else {
            if !is_own {
                candidates.push(file::join(folder(&self.script.path), &path));
            }
            candidates.push(path.clone());
            candidates.extend(image::on_path(root.unwrap_or(b"/"), &path, &|_| true));
        }
        let is_file = |path: &&Vec<u8>| file::metadata(path).is_ok_and(|file| file.kind == file::FileType::RegularFile);
        match candidates.iter().find(is_file).map(|path| Script::read(path)) {
            Some(Ok(script)) => self.search.script(&script, self.main),
            Some(Err(errno)) => self.report(&bytes!("unknown sourced file: ", path, ": ", errno)),
            None => self.report(&bytes!("unknown sourced file: ", path, ": not found")),
        }
    }
}
