//! Finding the compspec for a command, and following it.

use super::{ACTIONS, Action, Search, line};
use crate::editor::completer::Request;
use crate::expand::{self, Host};
use crate::name::Name;
use crate::state::{Attempt, Attributes, CompOptions, Compspec, Flow, Opt, Value};
use crate::{exec::Shell, syntax};
use pattern::Pattern;
use std::rc::Rc;
use sys::{Status, file};
use text::scan::ByteSet;
use text::{Text, append, bytes, quote, utf8};

/// What a function returns when it has installed another compspec.
const RETRY: Status = Status(124);
const MOST_RETRIES: usize = 32;

/// A command gets the first four in its environment, and a function all of them.
const VARIABLES: [&str; 6] = ["COMP_LINE", "COMP_POINT", "COMP_TYPE", "COMP_KEY", "COMP_CWORD", "COMP_WORDS"];
const VARIABLES_OF_COMMAND: usize = 4;

/// A word of `-W` with none of these stands for itself.
const STARTS_EXPANSION: ByteSet = ByteSet::of(b"\\'\"$`{~");

/// What `-F` and `-C` are told.
pub struct Context<'a> {
    command: &'a [u8],
    line: &'a [u8],
    point: usize,
    kind: u8,
    key: u8,
    /// Whether the command is an alias, whose text is to be tried next.
    has_alias: bool,
}

impl Context<'_> {
    pub fn of_compgen() -> Self {
        Self { command: b"compgen", line: b"", point: 0, kind: 0, key: 0, has_alias: false }
    }
}

impl Search<'_> {
    /// Adds what the compspec of the command offers, and gives its options as `compopt` has left them.
    pub(super) fn follow_compspecs(
        &mut self,
        request: &Request<'_>,
        command: &line::Command,
        is_initial: bool,
    ) -> Flow<Option<CompOptions>> {
        let (name, arguments) = request.line[command.start..command.end].split_at(command.name_end - command.start);
        let mut context = Context {
            command: name,
            line: &request.line[command.start..command.end],
            point: request.point.saturating_sub(command.start),
            kind: request.kind,
            key: request.key,
            has_alias: false,
        };
        if command.is_in_assignment {
            return Ok(None);
        }
        if is_initial {
            let is_empty = request.line.is_empty() && self.compspec(Compspec::EMPTY_LINE).is_some();
            context.command = if is_empty { Compspec::EMPTY_LINE } else { Compspec::INITIAL_WORD };
            return self.follow_named(&[context.command], &context, request);
        }
        let names = [name, file::base_name(name), Compspec::DEFAULT];
        let alias = self.shell.aliases.get(name).filter(|_| self.shell.is_on(Opt::ProgcompAlias)).cloned();
        context.has_alias = alias.is_some();
        let options = self.follow_named(&names[usize::from(names[0] == names[1])..], &context, request)?;
        let Some(alias) = alias.filter(|_| options.is_none()) else { return Ok(options) };
        let line = bytes!(alias.trim_ascii_start(), arguments);
        let point = (context.point + line.len()).saturating_sub(context.line.len());
        let name = &line[..line::find(&line, 0, b" \t\n;|&<>()")];
        self.follow_named(
            &[name, file::base_name(name)],
            &Context { command: name, line: &line, point, has_alias: false, ..context },
            request,
        )
    }

    fn compspec(&self, name: &[u8]) -> Option<Rc<Compspec>> {
        self.shell.completion.compspecs.get(name).cloned()
    }

    /// Follows the compspec of the first name that has one, and looks again for as long as that asks for it.
    #[inline(never)]
    fn follow_named(
        &mut self,
        mut names: &[&[u8]],
        context: &Context<'_>,
        request: &Request<'_>,
    ) -> Flow<Option<CompOptions>> {
        let mut last = None;
        for _ in 0..MOST_RETRIES {
            let named = names.iter().enumerate().find_map(|(place, name)| Some((place, self.compspec(name)?)));
            let is_new = |compspec| last.as_ref().is_none_or(|last| !Rc::ptr_eq(last, compspec));
            let Some((place, compspec)) = named.as_ref().filter(|named| is_new(&named.1)) else {
                // A function that asked for another try may have loaded the compspec of what the alias stands for.
                return Ok(last.filter(|_| !context.has_alias).map(|last| last.options.get()));
            };
            let outer = self.shell.completion.attempt.replace(Attempt {
                command: context.command.into(),
                options: compspec.options.get(),
                word: self.word.into(),
                open_quote: self.found.open_quote,
                has_quoting: memchr::memchr3(b'\\', b'\'', b'"', &request.line[..request.point]).is_some(),
                matching: self.matching,
            });
            let status = self.follow(compspec, context);
            let attempt = std::mem::replace(&mut self.shell.completion.attempt, outer);
            let options = attempt.map(|attempt| attempt.options).unwrap_or_default();
            match status? {
                RETRY => last = Some(compspec.clone()),
                Status::NOT_FOUND => names = &names[place + 1..],
                _ => {
                    self.add_directories(options);
                    return Ok(Some(options));
                }
            }
            self.found.matches.clear();
        }
        self.shell.warn(&bytes!("programmable_completion: ", context.command, ": possible retry loop"));
        Ok(None)
    }

    /// Adds what a compspec generates, and gives the status of its function. `$?` and its like stay as they were.
    #[inline(never)]
    pub(super) fn follow(&mut self, compspec: &Compspec, context: &Context<'_>) -> Flow {
        let shell = &*self.shell;
        let saved = (shell.status, shell.pipe_status.clone(), shell.last_argument.clone());
        let status = self.generate(compspec, context);
        let state = &mut self.shell.state;
        (state.status, state.pipe_status, state.last_argument) = saved;
        if let Some(filter) = compspec.value(b'X').filter(|filter| !filter.is_empty()) {
            self.filter(filter);
        }
        let affix = |letter| compspec.value(letter).map_or(&[][..], |text| text);
        self.surround(affix(b'P'), affix(b'S'));
        status
    }

    fn generate(&mut self, compspec: &Compspec, context: &Context<'_>) -> Flow {
        for &(action, ..) in ACTIONS {
            if compspec.actions & action.bit() != 0 {
                self.add_action(action);
            }
        }
        if let Some(pattern) = compspec.value(b'G') {
            self.add_unfiltered_glob(pattern);
        }
        if let Some(list) = compspec.value(b'W') {
            self.offer_words(list)?;
        }
        let status = compspec.value(b'F').map_or(Ok(Status::SUCCESS), |name| self.call(name, context))?;
        if let Some(command) = compspec.value(b'C') {
            self.run(command, context)?;
        }
        Ok(status)
    }

    /// Acts on `-o dirnames` and `-o plusdirs`.
    pub(super) fn add_directories(&mut self, options: CompOptions) {
        if options.has(CompOptions::PLUS_DIRS) || options.has(CompOptions::DIRNAMES) && self.is_empty() {
            self.add_action(Action::Directory);
        }
    }

    /// `-G`, to which `GLOBIGNORE` does not apply.
    fn add_unfiltered_glob(&mut self, pattern: &[u8]) {
        let name = Name::new("GLOBIGNORE");
        let hidden = self.shell.variables.hide_from(0, &name);
        self.add_glob(pattern);
        self.shell.variables.unhide(hidden);
    }

    /// `-W`
    fn offer_words(&mut self, list: &[u8]) -> Flow<()> {
        let separators = self.shell.text_of("IFS").unwrap_or_else(|| " \t\n".into());
        let mut start = 0;
        while start < list.len() {
            let end = line::find(list, start, &separators);
            match &list[start..end] {
                [] => {}
                word if STARTS_EXPANSION.find(word).is_none() => self.offer(word),
                word => expand_word(self.shell, word)?.iter().for_each(|field| self.offer(field)),
            }
            start = end + 1;
        }
        Ok(())
    }

    /// `-F`
    fn call(&mut self, function: &Text, context: &Context<'_>) -> Flow {
        let name = Name::new(function);
        if self.shell.functions.get(&name).is_none() {
            self.shell.error(&bytes!("completion: function `", function, "' not found"));
            return Ok(Status::NOT_FOUND);
        }
        let arguments = self.describe(function, context, &VARIABLES, Attributes::NONE);
        let status = self.shell.call_function(&name, arguments);
        self.forget(&VARIABLES);
        let reply = match self.shell.resolved(&Name::new("COMPREPLY")).map(|variable| &variable.value) {
            None | Some(Value::Associative(_)) => Vec::new(),
            Some(value) => value.elements(),
        };
        self.forget(&["COMPREPLY"]);
        if !matches!(status?, RETRY | Status::NOT_FOUND) {
            reply.iter().for_each(|name| self.add(name));
        }
        status
    }

    /// `-C`
    fn run(&mut self, command: &Text, context: &Context<'_>) -> Flow<()> {
        let variables = &VARIABLES[..VARIABLES_OF_COMMAND];
        let mut text = command.to_vec();
        for argument in &self.describe(command, context, variables, Attributes::EXPORTED)[1..] {
            append!(&mut text, " ", quote::single(argument));
        }
        let output = self.shell.backquoted_output(&text);
        self.forget(variables);
        let (output, mut start) = (output?, 0);
        for end in 0..=output.len() {
            if output.get(end).is_none_or(|&byte| byte == b'\n' && !output[..end].ends_with(b"\\")) {
                if start < end {
                    self.add(&output[start..end]);
                }
                start = end + 1;
            }
        }
        Ok(())
    }

    /// Sets the variables that describe the line, and gives `callee` followed by its three arguments.
    #[inline(never)]
    fn describe(&mut self, callee: &Text, context: &Context<'_>, names: &[&str], attributes: Attributes) -> Vec<Text> {
        let (words, current) = line::words(context.line, context.point, &self.shell.word_breaks());
        let previous = current.map(|current| words[current.saturating_sub(1)].clone()).unwrap_or_default();
        let values = [
            Value::Scalar(context.line.into()),
            Value::Integer(utf8::count(&context.line[..context.point]) as i64),
            Value::Integer(context.kind.into()),
            Value::Integer(context.key.into()),
            Value::Integer(current.map_or(-1, |current| current as i64)),
            words.into(),
        ];
        for (name, value) in names.iter().zip(&values) {
            let name = Name::new(name);
            self.shell.variables.ensure(&name).add(attributes);
            self.shell.put(&name, value.clone());
        }
        vec![callee.clone(), context.command.into(), self.word.into(), previous]
    }

    #[inline(never)]
    fn forget(&mut self, names: &[&str]) {
        names.iter().for_each(|name| self.shell.remove_variable(&Name::new(name)));
    }

    /// `-X`, in which `&` stands for the word.
    fn filter(&mut self, filter: &[u8]) {
        let options =
            pattern::Options { ignores_case: self.shell.is_on(Opt::Nocasematch), ..self.shell.pattern_options() };
        let is_negated = filter.starts_with(b"!") && !(options.extglob && filter.starts_with(b"!("));
        let (mut text, mut is_escaped) = (Vec::new(), false);
        for &byte in &filter[is_negated.into()..] {
            if byte == b'&' && !is_escaped {
                pattern::push_quoted(&mut text, self.word);
            } else {
                text.push(byte);
            }
            is_escaped = byte == b'\\' && !is_escaped;
        }
        let pattern = Pattern::new(&text, options);
        self.drop_matches(&|name| pattern.matches(name) != is_negated);
    }
}

/// Every expansion but that of pathnames. The end of the list closes any quote that is open.
fn expand_word(shell: &mut Shell, text: &[u8]) -> Flow<Vec<Text>> {
    let closed = bytes!(text, super::quoting::unquote(text, None).1.as_slice());
    let word = syntax::parse_word(&closed, shell.dialect(), shell.line).map_err(|error| {
        let has_open_brace = error.message.ends_with(b"`}'");
        shell.expansion_error(&if has_open_brace { bytes!(text, ": bad substitution") } else { error.message })
    })?;
    expand::unmatched_fields(shell, &word)
}
