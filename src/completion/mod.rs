//! What Tab offers: the matches of a command's compspec, or else those that suit the word and its place.
//!
//! The editor calls [`complete`], and `compgen` calls [`generate`]. Each fills a `Search`. `line` finds the word and
//! its command, `programmable` finds the compspec and follows it, and `defaults` takes over where there is none.
//! `files` and `names` list the candidates, and `quoting` takes quotes off the word and puts them on a match.
//!
//! The compspecs are kept in the state, where the `complete` builtin puts them. Sorting the matches, listing them and
//! putting one into the line are the editor's work.
//!
//! The word that was typed and the names of files are data. Only the code that a compspec names is ever run.

mod defaults;
mod files;
mod line;
mod names;
mod programmable;
mod quoting;

pub use files::path_of;
pub use names::{ACTIONS, Action};
pub use quoting::quote;

use crate::editor::completer::{Completions, Matching, Request, Source};
use crate::exec::Shell;
use crate::state::{CompOptions, Compspec, Flow, Opt, Unwind};
use files::Wanted;
use text::bytes;

/// The search for the completions of one word.
struct Search<'a> {
    shell: &'a mut Shell,
    /// The word as it was typed.
    word: &'a [u8],
    /// The word without its quotes.
    prefix: Vec<u8>,
    /// The word as the start of a path.
    path: Vec<u8>,
    matching: Matching,
    found: Completions,
    /// `-o fullquote`
    quotes_every_match: bool,
}

/// Answers the editor. Only an exit or an interrupt in a compspec's code gets out.
pub fn complete(shell: &mut Shell, request: &Request<'_>) -> Flow<Completions> {
    answer(shell, request).map(|(found, _)| found)
}

/// What [`complete`] gives, and whether the compspec asks for every match to be quoted.
pub(crate) fn answer(shell: &mut Shell, request: &Request<'_>) -> Flow<(Completions, bool)> {
    let (start, open_quote) = line::word_start(&request.line[..request.point], &shell.word_breaks());
    let mut search = Search::new(shell, &request.line[start..request.point], open_quote, request.matching);
    search.found.start = start;
    match request.source {
        Source::Context => match search.add_for_context(request) {
            Ok(()) => {}
            Err(unwind @ (Unwind::Exit(_) | Unwind::AbandonAll(_))) => return Err(unwind),
            Err(_) => search.found.matches.clear(),
        },
        Source::Commands => search.add_commands(),
        Source::Files => search.add_files(Wanted::Any),
        Source::Hosts => search.add_after_sign(b"@", Action::Hostname),
        Source::Users => search.add_action(Action::User),
        Source::Variables => search.add_variables(),
        Source::Glob => search.add_glob(search.word),
        Source::GlobPrefix => search.add_glob(&bytes!(search.word, "*")),
    }
    search.drop_ignored();
    Ok((search.found, search.quotes_every_match))
}

/// The matches that `compgen` prints, in the order that they were found.
pub fn generate(shell: &mut Shell, compspec: &Compspec, word: &[u8]) -> Flow<Vec<Vec<u8>>> {
    let matching = shell.completion.attempt.as_ref().map_or(Matching::EXACT, |attempt| attempt.matching);
    let mut search = Search::new(shell, word, None, matching);
    search.path = quoting::path_for_compgen(search.shell, word);
    search.follow(compspec, &programmable::Context::of_compgen())?;
    let options = compspec.options.get();
    search.add_directories(options);
    search.add_fallbacks(options, false, 0);
    if let Some(attempt) = &mut search.shell.completion.attempt
        && search.found.are_files
    {
        attempt.options = attempt.options.with(CompOptions::FILENAMES);
    }
    Ok(search.found.matches)
}

impl<'a> Search<'a> {
    fn new(shell: &'a mut Shell, word: &'a [u8], open_quote: Option<u8>, mut matching: Matching) -> Self {
        // A tilde would mean nothing inside the quotes.
        matching.expands_tilde |= open_quote.is_some();
        let prefix = quoting::unquote(word, open_quote).0;
        let found = Completions { open_quote, ..Completions::default() };
        Self { shell, word, path: prefix.clone(), prefix, matching, found, quotes_every_match: false }
    }

    fn add_for_context(&mut self, request: &Request<'_>) -> Flow<()> {
        let command = line::Command::around(request.line, self.found.start, request.point);
        let word_start = self.found.start - usize::from(self.found.open_quote.is_some());
        let is_initial = word_start <= command.start;
        let mut options = CompOptions::BASH_DEFAULT.with(CompOptions::DEFAULT);
        if self.shell.is_on(Opt::Progcomp) {
            options = self.follow_compspecs(request, &command, is_initial)?.unwrap_or(options);
        }
        let is_command = is_initial && !command.is_in_assignment || line::awaits_command(&request.line[..word_start]);
        self.add_fallbacks(options, is_command, request.kind);
        self.quotes_every_match = options.has(CompOptions::FULL_QUOTE);
        let found = &mut self.found;
        found.are_files |= options.has(CompOptions::FILENAMES);
        found.no_quote |= options.has(CompOptions::NO_QUOTE);
        found.no_sort |= options.has(CompOptions::NO_SORT);
        found.no_space |= options.has(CompOptions::NO_SPACE);
        Ok(())
    }

    fn is_empty(&self) -> bool {
        self.found.matches.is_empty()
    }

    #[inline(never)]
    fn add(&mut self, name: &[u8]) {
        self.found.matches.push(name.to_vec());
    }

    /// Adds a name if it starts with the word.
    #[inline(never)]
    fn offer(&mut self, name: &[u8]) {
        if name.starts_with(&self.prefix) {
            self.add(name);
        }
    }

    /// Puts text around each match.
    #[inline(never)]
    fn surround(&mut self, before: &[u8], after: &[u8]) {
        for name in &mut self.found.matches {
            *name = bytes!(before, *name, after);
        }
    }

    /// Drops the matches that `is_unwanted` picks.
    #[inline(never)]
    fn drop_matches(&mut self, is_unwanted: &dyn Fn(&[u8]) -> bool) {
        self.found.matches.retain(|name| !is_unwanted(name));
    }
}

/// The pieces of `text` between any of the `separators`, but for the empty ones.
#[inline(never)]
fn pieces<'a>(text: &'a [u8], separators: &[u8]) -> Vec<&'a [u8]> {
    text.split(|byte| separators.contains(byte)).filter(|piece| !piece.is_empty()).collect()
}
