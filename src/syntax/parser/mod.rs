//! The lexer and the grammar: recursive descent with one token of lookahead.
//!
//! The grammar tells the lexer which `Place` it is at, and the lexer calls the grammar to find the end of `$(...)`, so
//! both are methods of one `Reader`. A [`Parser`] keeps the input between commands, and makes a reader for each.
//!
//! From the bottom up: `input` gives bytes, with the text of aliases stacked on top. `lexer` makes tokens, with `word`
//! and `enclosure` to find where a word ends. `list` is the top of the grammar and the place to start; it leads to
//! `simple` and `compound`, and to a file for each of the larger constructs. `report` words the errors.
//!
//! The one grammar also serves to check text without building its tree, as `Build` says, and to make the `survey` that
//! `--check` and `--needs` read. Whatever nests counts its depth, so that deep input is a syntax error and no crash.

mod array;
mod case;
mod compound;
mod conditional;
mod enclosure;
mod function;
mod here_document;
mod input;
mod lexer;
mod list;
mod loops;
mod redirection;
mod report;
mod simple;
mod substitution;
mod survey;
mod word;

pub use array::parse_array_literal;
pub(super) use function::Definition;
pub(super) use substitution::{parse_substitution, substitution_length};
pub use survey::{Construct, Seen, Sighting, Survey, survey};

use super::error::{Parsed, SyntaxError, deeper};
use super::parts::Context;
use super::source::{Dialect, NoSource, Prompt, Source};
use super::token::{Place, Token};
use super::tree::Command;
use super::word::Word;
use here_document::Pending;
use input::Input;
use std::borrow::Cow;
use text::Text;

/// Reads a script, one complete command at a time.
pub struct Parser {
    input: Input<'static>,
}

impl Parser {
    /// A parser whose text comes from `Source::read`.
    pub fn new(first_line: u32) -> Self {
        Self::with_text(Vec::new(), first_line)
    }

    /// A parser that starts with `text`, and then asks `Source::read`.
    pub fn with_text(mut text: Vec<u8>, first_line: u32) -> Self {
        input::drop_nuls(&mut text, 0);
        Self { input: Input::new(Cow::Owned(text), first_line) }
    }

    /// One complete command, up to its newline and here-documents, with nothing read beyond it. `None` at the end.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn next_command(&mut self, source: &mut dyn Source, dialect: Dialect) -> Result<Option<Command>, SyntaxError> {
        self.input.start_command();
        let mut reader = Reader::new(std::mem::take(&mut self.input), source, dialect);
        let result = reader.complete_command().map_err(|error| reader.finish_error(*error));
        self.input = reader.input;
        result
    }

    /// Whether only blanks and newlines are left in what has been read.
    pub fn is_at_end(&self) -> bool {
        self.input.is_blank()
    }

    /// The line that the next command starts on, or a blank one before it.
    pub fn line(&self) -> u32 {
        self.input.line
    }

    /// Drops the rest of the current line, after an error or an interrupt.
    pub fn discard_line(&mut self) {
        self.input.discard_line();
    }

    /// Gives up the script that has been read and not yet parsed.
    pub fn take_rest(&mut self) -> Vec<u8> {
        self.input.take_rest()
    }

    /// The input, without alias text, that the last `next_command` used.
    pub fn take_consumed(&mut self) -> &[u8] {
        self.input.take_consumed()
    }
}

/// All the commands of a text that is not going to run.
pub fn parse_script(text: &[u8], first_line: u32, dialect: Dialect) -> Result<Vec<Command>, SyntaxError> {
    let mut parser = Parser::with_text(text.to_vec(), first_line);
    let mut commands = Vec::new();
    while let Some(command) = parser.next_command(&mut NoSource, dialect)? {
        commands.push(command);
    }
    Ok(commands)
}

/// How much of the tree is wanted.
#[derive(Clone, Copy, PartialEq)]
enum Build {
    /// Only the syntax is checked: lists stay empty and words blank.
    Nothing,
    /// Enough to print: words have their source, but no parts.
    Outline,
    Everything,
}

struct Reader<'a, 'text> {
    input: Input<'text>,
    source: &'a mut dyn Source,
    dialect: Dialect,
    build: Build,
    prompt: Prompt,
    token: Token,
    /// Where the token starts in the input.
    token_offset: usize,
    /// The line that the token ends on.
    token_line: u32,
    shape: Shape,
    /// The token's text is `text[text_start..]`. Before it stand the unfinished words that it is nested in.
    text: Vec<u8>,
    text_start: usize,
    /// Here-documents whose lines start after the next newline.
    pending: Vec<Pending>,
    depth: u32,
    /// The bracket that ends the innermost substitution.
    closer: Option<u8>,
    /// Whether the last `}` that was read as an operator came after a newline.
    has_brace_on_own_line: bool,
    /// What aliases have added to this command, in bytes.
    alias_cost: usize,
    /// Kept only for a survey.
    sightings: Option<Vec<Sighting>>,
}

/// What the lexer saw in a word.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// No quotes and no expansions.
    Plain,
    Mixed,
    /// `name=(...)`
    Array,
}

impl<'a, 'text> Reader<'a, 'text> {
    #[cfg_attr(limpet_static, optimize(speed))]
    fn new(input: Input<'text>, source: &'a mut dyn Source, dialect: Dialect) -> Self {
        Self {
            token_line: input.line,
            input,
            source,
            dialect,
            build: Build::Everything,
            prompt: Prompt::Primary,
            token: Token::Newline,
            token_offset: 0,
            shape: Shape::Plain,
            text: Vec::with_capacity(128),
            text_start: 0,
            pending: Vec::new(),
            depth: 0,
            closer: None,
            has_brace_on_own_line: false,
            alias_cost: 0,
            sightings: None,
        }
    }

    /// A reader of text that was met inside something else.
    fn nested(text: &'text [u8], source: &'a mut NoSource, context: Context) -> Self {
        let dialect = Dialect { aliases: false, ..context.dialect };
        Self { depth: context.depth, ..Self::new(Input::new(Cow::Borrowed(text), context.line), source, dialect) }
    }

    #[inline(always)]
    fn token_text(&self) -> &[u8] {
        &self.text[self.text_start..]
    }

    /// Whether the token is this word, with no quotes.
    fn is_word(&self, text: &str) -> bool {
        self.token == Token::Word && self.token_text() == text.as_bytes()
    }

    /// Moves past `wanted`, which must be the token.
    fn expect(&mut self, wanted: Token, next: Place) -> Parsed<()> {
        self.require(wanted)?;
        self.advance(next)
    }

    #[inline]
    fn require(&self, wanted: Token) -> Parsed<()> {
        if self.token == wanted { Ok(()) } else { Err(self.unexpected()) }
    }

    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn skip_newlines(&mut self, place: Place) -> Parsed<()> {
        while self.token == Token::Newline {
            self.advance(place)?;
        }
        Ok(())
    }

    /// Moves to the next token that is no newline.
    fn advance_past_newlines(&mut self, place: Place) -> Parsed<()> {
        self.advance(place)?;
        self.skip_newlines(place)
    }

    /// Goes one level deeper. Whoever succeeds in parsing that level calls `leave`.
    #[inline]
    fn enter(&mut self) -> Parsed<()> {
        self.depth = deeper(self.depth, self.input.line)?;
        Ok(())
    }

    #[inline]
    fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Adds a node to a list, if a tree is wanted.
    #[inline(always)]
    fn keep<T>(&self, list: &mut Vec<T>, node: T) {
        if self.build != Build::Nothing {
            list.push(node);
        }
    }

    /// What the words of a command on `line` are split in.
    fn context(&self, line: u32) -> Context {
        Context { dialect: self.dialect, line, depth: self.depth }
    }

    /// The token, which must be a word.
    fn word(&self, line: u32) -> Parsed<Word> {
        self.require(Token::Word)?;
        self.word_from(self.token_text(), self.shape, line)
    }

    #[inline]
    fn word_from(&self, text: &[u8], shape: Shape, line: u32) -> Parsed<Word> {
        match self.build {
            Build::Nothing => Ok(Word::default()),
            Build::Outline => Ok(Word { source: Text::new(text), ..Word::default() }),
            Build::Everything if shape == Shape::Plain => Ok(Word::plain(text)),
            Build::Everything => self.context(line).lexed_word(text),
        }
    }
}
