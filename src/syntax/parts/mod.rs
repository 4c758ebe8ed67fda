//! Splitting the text of a word into typed parts.
//!
//! The lexer has found where a word ends; this finds what it means. The result is a [`Word`]: its [`Part`]s, such as
//! literal text, a parameter or a substitution, and its [`Traits`], which tell expansion what it may skip.
//!
//! There is a `parse_` function for each kind of text, since different bytes are special in an argument, a
//! here-document, a prompt and an expression. Expansion calls them too, for text that is found at run time.
//!
//! `parameter` reads `$name` and `${...}`, `assignment` reads what comes before a value, and `skip` finds a delimiter
//! past quotes and nested expansions.

mod assignment;
mod parameter;
mod skip;

pub(super) use assignment::{AssignmentHead, variable_length};
pub use skip::{subscript_end, substitution_end};

use super::error::{ErrorKind, Parsed, SyntaxError, deeper};
use super::parser::parse_substitution;
use super::source::Dialect;
use super::word::{Arithmetic, Fields, Operator, Parameter, Part, Subscript, Traits, Word};
use skip::Quotes;
use text::scan::{ByteTable, Scanner};
use text::{Text, bytes, escape};

static SPECIAL: ByteTable = ByteTable::of(b"\\'\"`$<>");
static HAS_TRAIT: ByteTable = ByteTable::of(b"{}~*?([=");

/// Parses all of `text` as one word, in which blanks and operators are literal. Here and below, `line` is where
/// any substitution starts to count.
pub fn parse_word(text: &[u8], dialect: Dialect, line: u32) -> Result<Word, SyntaxError> {
    parse(text, dialect, line, Syntax::Data)
}

/// Parses a piece of the script itself as one word, in which `<(` starts a process substitution.
pub fn parse_argument(text: &[u8], dialect: Dialect, line: u32) -> Result<Word, SyntaxError> {
    parse(text, dialect, line, Syntax::Unquoted)
}

/// Parses the body of a here-document, in which `"` is not special.
pub fn parse_here_document(text: &[u8], dialect: Dialect, line: u32) -> Result<Word, SyntaxError> {
    parse(text, dialect, line, Syntax::HereDocument)
}

/// Parses a prompt or a translation: as a here-document, but `\"` gives `"`.
pub fn parse_double_quoted(text: &[u8], dialect: Dialect, line: u32) -> Result<Word, SyntaxError> {
    parse(text, dialect, line, Syntax::Prompt)
}

pub fn parse_arithmetic(text: &[u8], dialect: Dialect, line: u32) -> Result<Arithmetic, SyntaxError> {
    parse(text, dialect, line, Syntax::Arithmetic).map(Arithmetic::from)
}

fn parse(text: &[u8], dialect: Dialect, line: u32, syntax: Syntax) -> Result<Word, SyntaxError> {
    Context::new(dialect, line).word(text, syntax).map_err(|error| {
        let message = match error.kind {
            ErrorKind::Unclosed(b'}') => bytes!(text, ": bad substitution"),
            ErrorKind::Unclosed(closer) => bytes!("bad substitution: no closing `", closer, "' in ", text),
            _ => return *error,
        };
        SyntaxError { message, ..*error }
    })
}

/// The rules that a piece of text follows.
#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Unquoted,
    /// Unquoted, but with no process substitution.
    Data,
    /// Up to the closing quote.
    DoubleQuoted,
    HereDocument,
    Prompt,
    /// The word of `"${name-word}"`, in which double quotes only vanish.
    QuotedOperand,
    /// The replacement of `"${name/pattern/replacement}"` up to Bash 4.2, in which quotes are text.
    OldReplacement,
    Arithmetic,
}

impl Syntax {
    fn is_unquoted(self) -> bool {
        matches!(self, Self::Unquoted | Self::Data)
    }

    /// Whether `$"` starts a string to translate.
    fn translates(self, dialect: Dialect) -> bool {
        self.is_unquoted() || self == Self::Arithmetic || self == Self::QuotedOperand && dialect.extquote
    }

    /// Whether a backslash quotes `byte`, rather than standing for itself.
    fn escapes(self, byte: u8) -> bool {
        match byte {
            b'$' | b'`' | b'\\' | b'\n' => true,
            b'"' => self != Self::HereDocument,
            b'}' if self == Self::QuotedOperand => true,
            _ => self.is_unquoted(),
        }
    }
}

/// What a word is parsed in.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub dialect: Dialect,
    /// The line of its command. Bash counts the lines of a substitution from there.
    pub line: u32,
    pub depth: u32,
}

/// The parts of a word so far.
#[derive(Default)]
struct Parts {
    list: Vec<Part>,
    /// For each `$"`, how much text follows its `$`. The source of a word is without those.
    translations: Vec<usize>,
}

impl Parts {
    fn push(&mut self, part: Part) {
        // Most words have one part, and then there is no spare room to give back.
        if self.list.is_empty() {
            self.list = vec![part];
        } else {
            self.list.push(part);
        }
    }

    /// The message of a bad substitution shows all the text that it is a part of.
    fn finish(mut self, whole: &[u8]) -> Self {
        if let Some(Part::BadSubstitution(shown)) =
            self.list.iter_mut().find(|part| matches!(part, Part::BadSubstitution(_)))
        {
            **shown = whole.into();
        }
        self
    }

    fn quoted(&mut self, text: &[u8]) {
        match self.list.last_mut() {
            Some(Part::Quoted(last)) => last.push(text),
            _ => self.push(Part::Quoted(Text::new(text))),
        }
    }

    /// Adds text that has no quotes of its own.
    fn text(&mut self, text: &[u8], syntax: Syntax) {
        match self.list.last_mut() {
            _ if text.is_empty() => {}
            _ if !syntax.is_unquoted() && !matches!(syntax, Syntax::Arithmetic | Syntax::OldReplacement) => {
                self.quoted(text)
            }
            Some(Part::Literal(last)) => last.push(text),
            _ => self.push(Part::Literal(Text::new(text))),
        }
    }
}

impl Context {
    pub fn new(dialect: Dialect, line: u32) -> Self {
        Self { dialect, line, depth: 0 }
    }

    fn nested(self) -> Parsed<Self> {
        Ok(Self { depth: deeper(self.depth, self.line)?, ..self })
    }

    /// A word that the lexer has read.
    pub fn lexed_word(self, text: &[u8]) -> Parsed<Word> {
        self.lexed(text, Syntax::Unquoted)
    }

    pub fn lexed_arithmetic(self, text: &[u8]) -> Parsed<Arithmetic> {
        self.lexed(text, Syntax::Arithmetic).map(Arithmetic::from)
    }

    /// What the lexer has let through is a mistake only when it is expanded.
    fn lexed(self, text: &[u8], syntax: Syntax) -> Parsed<Word> {
        match self.word(text, syntax) {
            Err(error) if error.kind != ErrorKind::TooDeep => Ok(Word::malformed(text)),
            result => result,
        }
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn word(self, text: &[u8], syntax: Syntax) -> Parsed<Word> {
        let Parts { list: parts, translations } = self.parts(&mut Scanner::new(text), syntax)?;
        let traits = if syntax.is_unquoted() { Traits::of(text, &parts) } else { Traits::default() };
        let source = if translations.is_empty() { Text::new(text) } else { without_dollars(text, &translations) };
        Ok(Word { source, parts: parts.into(), traits })
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn parts(self, scanner: &mut Scanner<'_>, syntax: Syntax) -> Parsed<Parts> {
        let mut parts = Parts::default();
        let (whole, mut is_in_inner_quotes) = (scanner.rest(), false);
        loop {
            parts.text(scanner.take(SPECIAL.distance(scanner.rest())), syntax);
            let Some(byte) = scanner.byte() else { return Ok(parts.finish(whole)) };
            match (byte, syntax) {
                (b'\\', _) => match scanner.peek() {
                    Some(b'\n') => _ = scanner.byte(),
                    Some(next) if syntax.escapes(next) || is_in_inner_quotes => parts.quoted(scanner.take(1)),
                    _ => parts.text(b"\\", syntax),
                },
                (b'\'', Syntax::Unquoted | Syntax::Data) => {
                    parts.quoted(scanner.until(b'\''));
                    scanner.byte();
                }
                (b'"', Syntax::DoubleQuoted) => {
                    return Ok(parts.finish(&whole[..whole.len() - scanner.rest().len() - 1]));
                }
                (b'"', Syntax::QuotedOperand) => is_in_inner_quotes = !is_in_inner_quotes,
                (b'"', Syntax::Unquoted | Syntax::Data | Syntax::Arithmetic) => {
                    let inner = self.parts(scanner, Syntax::DoubleQuoted)?.list;
                    match &inner[..] {
                        [] => parts.quoted(b""),
                        [Part::Quoted(text)] => parts.quoted(text),
                        _ => parts.push(Part::DoubleQuoted(inner.into())),
                    }
                }
                (b'`', _) => parts.push(self.backquoted(scanner, syntax)?),
                (b'$', Syntax::QuotedOperand) if is_in_inner_quotes || scanner.peek() != Some(b'"') => {
                    match parameter::name_across_quotes(scanner, &mut is_in_inner_quotes) {
                        Some(part) => parts.push(part),
                        None if scanner.peek() == Some(b'"') => parts.text(b"$", syntax),
                        None => self.dollar(scanner, syntax, &mut parts)?,
                    }
                }
                (b'$', _) => self.dollar(scanner, syntax, &mut parts)?,
                (b'<' | b'>', Syntax::Unquoted) if scanner.peek() == Some(b'(') => {
                    let (substitution, length) = parse_substitution(scanner.rest(), self)?;
                    scanner.take(length);
                    let part = if byte == b'<' { Part::ProcessOutput } else { Part::ProcessInput };
                    parts.push(part(substitution.into()));
                }
                _ => parts.text(&[byte], syntax),
            }
        }
    }

    /// After the opening backquote.
    fn backquoted(self, scanner: &mut Scanner<'_>, syntax: Syntax) -> Parsed<Part> {
        let whole = scanner.rest();
        let mut command = Text::EMPTY;
        loop {
            command.push(scanner.until_either(b'`', b'\\'));
            match (scanner.byte(), scanner.peek()) {
                (Some(b'`'), _) => return Ok(Part::Backquoted(Box::new(command))),
                (Some(_), Some(b'$' | b'`' | b'\\')) => command.push(scanner.take(1)),
                (Some(_), Some(b'"')) if syntax == Syntax::DoubleQuoted => command.push(scanner.take(1)),
                (Some(_), _) => command.push(b"\\"),
                (None, _) => {
                    let message = bytes!("bad substitution: no closing \"`\" in `", whole);
                    return Err(SyntaxError::new(ErrorKind::UnexpectedEnd, self.line, message));
                }
            }
        }
    }

    /// After a `$`.
    fn dollar(self, scanner: &mut Scanner<'_>, syntax: Syntax, parts: &mut Parts) -> Parsed<()> {
        let rest = scanner.rest();
        match rest {
            [b'{', inner @ ..] if !self.dialect.opens_commands(inner) => {
                parts.push(self.nested()?.braced_parameter(scanner, syntax)?)
            }
            [b'(', b'(', ..] => parts.push(self.nested()?.arithmetic_or_command(scanner)?),
            [b'(' | b'{', ..] => {
                let (substitution, length) = parse_substitution(rest, self)?;
                scanner.take(length);
                parts.push(Part::Command(Box::new(substitution)));
            }
            [b'[', inner @ ..] => {
                let context = self.nested()?;
                let length = context.find_closer(inner, b']', Quotes::All)?;
                scanner.take(length + 2);
                parts.push(Part::Arithmetic(context.arithmetic(&inner[..length])?));
            }
            [b'\'', inner @ ..] if syntax.is_unquoted() => {
                let length = skip::escaped_length(inner, b'\'');
                scanner.take(length + 2);
                parts.quoted(&escape::ansi_c(&inner[..length]));
            }
            [b'"', inner @ ..] if syntax.translates(self.dialect) => {
                scanner.byte();
                let fallback = self.parts(scanner, Syntax::DoubleQuoted)?.list;
                let source = &inner[..inner.len() - scanner.rest().len()];
                let source = Text::new(source.strip_suffix(b"\"").unwrap_or(source));
                parts.translations.push(rest.len());
                parts.push(Part::Translated(Box::new((source, fallback.into()))));
            }
            _ => match parameter::unbraced(scanner) {
                Some(part) => parts.push(part),
                None => parts.text(b"$", syntax),
            },
        }
        Ok(())
    }

    /// At the `((` after a `$`. Unless the inner parenthesis closes just before the outer one, it opens a subshell.
    fn arithmetic_or_command(self, scanner: &mut Scanner<'_>) -> Parsed<Part> {
        let text = scanner.rest();
        let inner_end = 2 + self.find_closer(&text[2..], b')', Quotes::All)?;
        let outer_end = inner_end + 1 + self.find_closer(&text[inner_end + 1..], b')', Quotes::All)?;
        scanner.take(outer_end + 1);
        if outer_end == inner_end + 1 {
            return Ok(Part::Arithmetic(self.arithmetic(&text[2..inner_end])?));
        }
        // Bash parses such a command only when it runs.
        Ok(Part::Backquoted(Box::new(Text::new(&text[1..outer_end]))))
    }

    fn arithmetic(self, text: &[u8]) -> Parsed<Box<Arithmetic>> {
        Ok(Box::new(self.word(text, Syntax::Arithmetic)?.into()))
    }
}

/// Takes out the `$` of each `$"`, given how much text follows it.
#[cold]
fn without_dollars(text: &[u8], translations: &[usize]) -> Text {
    let (mut source, mut start) = (Text::EMPTY, 0);
    for following in translations {
        source.push(&text[start..text.len() - following - 1]);
        start = text.len() - following;
    }
    source.push(&text[start..]);
    source
}

impl Word {
    /// A word with no quotes and no expansions.
    pub fn plain(text: &[u8]) -> Self {
        if text.is_empty() {
            return Self::default();
        }
        let source = Text::new(text);
        let parts: Box<[Part]> = Box::new([Part::Literal(source.clone())]);
        Self { traits: Traits::of(text, &parts), source, parts }
    }

    /// A word that fails when it is expanded.
    pub(super) fn malformed(text: &[u8]) -> Self {
        let source = Text::new(text);
        Self { parts: Box::new([Part::BadSubstitution(Box::new(source.clone()))]), source, traits: Traits::default() }
    }
}

impl Traits {
    #[cfg_attr(limpet_static, optimize(speed))]
    fn of(source: &[u8], parts: &[Part]) -> Self {
        let mut traits = Self::default();
        let (mut has_open_brace, mut has_equals) = (false, false);
        for part in parts {
            let Part::Literal(text) = part else { continue };
            for &byte in text.iter().filter(|&&byte| HAS_TRAIT.contains(byte)) {
                match byte {
                    b'{' => has_open_brace = true,
                    b'}' => traits.has_braces |= has_open_brace,
                    b'~' => traits.has_tilde = true,
                    b'=' => has_equals = true,
                    _ => traits.has_wildcards = source != b"[",
                }
            }
        }
        traits.is_assignment = has_equals && AssignmentHead::of(source).is_some();
        traits.fields = match parts {
            _ if traits.has_braces || traits.has_wildcards || traits.has_tilde => Fields::Unknown,
            [Part::Literal(_) | Part::Quoted(_)] => Fields::Constant,
            [_, ..] if parts.iter().all(stays_whole) => Fields::One,
            _ => Fields::Unknown,
        };
        traits
    }
}

fn stays_whole(part: &Part) -> bool {
    let is_one_string = |part: &Part| match part {
        Part::Parameter(parameter, _) => *parameter != Parameter::Special(b'@'),
        Part::Expansion(expansion) => {
            let has_plain_words = match &expansion.operator {
                Operator::Test(_, _, word) => word.parts.iter().all(|part| matches!(part, Part::Quoted(_))),
                operator => !matches!(operator, Operator::Names(_) | Operator::Keys),
            };
            let is_list = expansion.parameter == Parameter::Special(b'@')
                || matches!(expansion.subscript, Some(Subscript::All(_)));
            has_plain_words && !expansion.is_indirect && (!is_list || expansion.operator == Operator::Length)
        }
        _ => true,
    };
    match part {
        Part::DoubleQuoted(parts) => parts.iter().all(is_one_string),
        _ => matches!(part, Part::Literal(_) | Part::Quoted(_)),
    }
}
