//! Brace expansion.
//!
//! It works on the source of a word and each result is parsed anew, which is why `$a{1,2}` means `$a1 $a2`.

use super::Host;
use crate::state::{Flow, Opt};
use crate::syntax::{self, Word};
use sys::allowance::MOST_MEMORY;
use sys::stack;
use text::scan::{ByteSet, Scanner};
use text::{Text, bytes, number};

/// The most words that one expansion may make. They take about 400 MB.
const MOST_WORDS: usize = 1 << 24;
/// As many as a subshell may make before it has a process.
const FEW_WORDS: usize = MOST_MEMORY / (2 * size_of::<Text>());
/// Bash takes a sequence of so many steps for text.
const LONGEST_SEQUENCE: u64 = i32::MAX as u64 - 2;
/// Source without these is its own expansion.
const NEEDS_PARSING: ByteSet = ByteSet::of(b"$`\\'\"~*?[(");

/// Why an expansion was given up.
struct TooLarge;

type Words = Result<Vec<Text>, TooLarge>;

/// Adds the fields of one of the words that the braces make.
type Finish<'a, H> = dyn FnMut(&mut H, &Word, &mut Vec<Text>) -> Flow<()> + 'a;

/// Expands each word that the braces make with `finish`. False if they make none but the word itself.
#[inline(never)]
pub fn expand<H: Host>(host: &mut H, word: &Word, fields: &mut Vec<Text>, finish: &mut Finish<'_, H>) -> Flow<bool> {
    if !host.is_on(Opt::Braceexpand) {
        return Ok(false);
    }
    let make = |most| Braces::new(&word.source, most).alternatives(0, word.source.len());
    let sources = match make(FEW_WORDS) {
        Ok(sources) => sources,
        Err(TooLarge) => {
            host.need_process()?;
            make(MOST_WORDS).map_err(|TooLarge| host.abort_command(b"brace expansion: too many words"))?
        }
    };
    if matches!(&*sources, [only] if *only == word.source) {
        return Ok(false);
    }
    fields.reserve(sources.len());
    for source in sources.into_iter().filter(|source| !source.is_empty()) {
        if NEEDS_PARSING.find(&source).is_none() {
            fields.push(source);
        } else {
            // A backquote that a sequence of letters made opens a command, unless it ends the word.
            let source = match source.strip_suffix(b"`") {
                Some(start) if !word.source.contains(&b'`') => bytes!(start, "\\`").into(),
                _ => source,
            };
            let mut word = super::parsed(host, &source, syntax::parse_argument)?;
            // What braces make is no assignment, so a tilde after its `=` is text.
            word.traits.is_assignment = false;
            finish(host, &word, fields)?;
        }
    }
    Ok(true)
}

/// A word's source, with the braces and commas that are not quoted.
struct Braces<'a> {
    source: &'a [u8],
    pairs: Vec<Pair>,
    most_words: usize,
}

struct Pair {
    open: usize,
    commas: Vec<usize>,
    /// Whether it holds a `..` of its own, before anything but a `}`.
    has_dots: bool,
    close: Option<usize>,
}

impl Pair {
    fn is_bare(&self) -> bool {
        self.commas.is_empty() && !self.has_dots
    }
}

impl<'a> Braces<'a> {
    fn new(source: &'a [u8], most_words: usize) -> Self {
        let (mut pairs, mut unclosed) = (Vec::<Pair>::new(), Vec::new());
        let mut scanner = Scanner::new(source);
        while let Some(byte) = scanner.byte() {
            let position = source.len() - scanner.rest().len() - 1;
            match (byte, unclosed.last()) {
                (b'{', _) => {
                    unclosed.push(pairs.len());
                    pairs.push(Pair { open: position, commas: Vec::new(), has_dots: false, close: None });
                }
                (b',', Some(&innermost)) => pairs[innermost].commas.push(position),
                (b'.', Some(&innermost)) => {
                    pairs[innermost].has_dots |= matches!(scanner.rest(), [b'.', next, ..] if *next != b'}');
                }
                // An outermost pair ends only after a comma or dots, so `{a}b,c}` is a list. A leading `{}` is text.
                (b'}', Some(&only)) if unclosed.len() == 1 && pairs[only].is_bare() && position > 1 => {}
                (b'}', Some(&innermost)) => {
                    pairs[innermost].close = Some(position);
                    unclosed.pop();
                }
                _ => skip_quoted(byte, &mut scanner),
            }
        }
        Self { source, pairs, most_words }
    }

    /// The words that a stretch of the source makes.
    fn alternatives(&self, mut start: usize, end: usize) -> Words {
        if stack::is_exhausted() {
            return Err(TooLarge);
        }
        let mut words = vec![Text::EMPTY];
        let first = self.pairs.partition_point(|pair| pair.open < start);
        for pair in self.pairs[first..].iter().take_while(|pair| pair.open < end) {
            let Some(close) = pair.close.filter(|_| pair.open >= start) else { continue };
            let Some(choices) = self.choices(pair, close)? else { continue };
            words = product(words, &self.source[start..pair.open], choices, self.most_words)?;
            start = close + 1;
        }
        words.iter_mut().for_each(|word| word.push(&self.source[start..end]));
        Ok(words)
    }

    /// `None` if the pair holds neither commas nor dots.
    fn choices(&self, pair: &Pair, close: usize) -> Result<Option<Vec<Text>>, TooLarge> {
        if pair.is_bare() {
            return Ok(None);
        }
        // Dots and an inner comma make a list of one, as in `{a..{b,c}}`. Other dots that are no sequence are text.
        let inside = &self.source[pair.open + 1..close];
        let has_comma = inside.windows(2).any(|two| two[0] != b'\\' && two[1] == b',');
        if pair.commas.is_empty() && !has_comma {
            let as_text = || Ok(vec![self.source[pair.open..=close].into()]);
            return Sequence::parse(inside).map_or_else(as_text, |sequence| sequence.words(self.most_words)).map(Some);
        }
        let (mut choices, mut start) = (Vec::new(), pair.open + 1);
        for &end in pair.commas.iter().chain([&close]) {
            choices.append(&mut self.alternatives(start, end)?);
            start = end + 1;
            if choices.len() > self.most_words {
                return Err(TooLarge);
            }
        }
        Ok(Some(choices))
    }
}

/// Passes over the quotes or the expansion that `first` opens, if it opens one.
fn skip_quoted(first: u8, scanner: &mut Scanner<'_>) {
    let opens_commands = |text: &[u8]| syntax::Dialect::default().opens_commands(text);
    let mut closers = Vec::new();
    let mut next = Some(first);
    while let Some(byte) = next {
        let innermost = closers.last().copied();
        match byte {
            b'\\' if innermost != Some(b'\'') => drop(scanner.byte()),
            _ if innermost == Some(byte) => drop(closers.pop()),
            _ if matches!(innermost, Some(b'\'' | b'`')) => {}
            b'$' if scanner.rest().strip_prefix(b"{").is_some_and(opens_commands) => skip_commands(scanner),
            b'$' if scanner.eat(b'{') => closers.push(b'}'),
            b'$' if scanner.eat_all(b"((") => closers.extend(b"))"),
            b'$' if scanner.peek() == Some(b'(') => skip_commands(scanner),
            b'`' => closers.push(byte),
            _ if innermost == Some(b'"') => {}
            b'<' | b'>' if scanner.peek() == Some(b'(') => skip_commands(scanner),
            b'\'' | b'"' => closers.push(byte),
            b'(' if innermost == Some(b')') => closers.push(b')'),
            b'{' if innermost == Some(b'}') => closers.push(b'}'),
            _ => {}
        }
        next = if closers.is_empty() { None } else { scanner.byte() };
    }
}

/// Only the parser can tell which bracket ends a substitution.
fn skip_commands(scanner: &mut Scanner<'_>) {
    scanner.take(syntax::substitution_end(scanner.rest()).unwrap_or(scanner.rest().len()));
}

/// Each word, then `between`, then each choice.
fn product(words: Vec<Text>, between: &[u8], choices: Vec<Text>, most: usize) -> Words {
    if between.is_empty() && matches!(&*words, [only] if only.is_empty()) {
        return Ok(choices);
    }
    let count = words.len().checked_mul(choices.len()).filter(|&count| count <= most).ok_or(TooLarge)?;
    let mut combined = Vec::with_capacity(count);
    for mut word in words {
        word.push(between);
        for choice in &choices {
            let mut whole = word.clone();
            whole.push(choice);
            combined.push(whole);
        }
    }
    Ok(combined)
}

/// `{first..last}` or `{first..last..step}`
struct Sequence {
    first: i64,
    last: i64,
    step: u64,
    style: Style,
}

enum Style {
    Letters,
    /// Numbers, padded with zeroes to this width.
    Numbers(usize),
}

impl Sequence {
    fn parse(text: &[u8]) -> Option<Self> {
        let mut scanner = Scanner::new(text);
        let mut term = || {
            let term = scanner.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-".contains(&byte));
            (term, scanner.eat_all(b".."), scanner.is_done())
        };
        let (first, true, _) = term() else { return None };
        let (last, step) = match term() {
            (last, false, true) => (last, 1),
            (last, true, _) => match term() {
                (step, false, true) => (last, number::parse(step)?.unsigned_abs().max(1)),
                _ => return None,
            },
            _ => return None,
        };
        if let (&[first], &[last]) = (first, last)
            && first.is_ascii_alphabetic()
            && last.is_ascii_alphabetic()
        {
            return Some(Self { first: first.into(), last: last.into(), step, style: Style::Letters });
        }
        let is_padded = |term: &[u8]| matches!(term, [b'0', _, ..] | [b'-', b'0', _, ..]);
        let width = if is_padded(first) || is_padded(last) { first.len().max(last.len()) } else { 0 };
        let (first, last) = (number::parse(first)?, number::parse(last)?);
        (first.abs_diff(last) / step < LONGEST_SEQUENCE).then_some(Self {
            first,
            last,
            step,
            style: Style::Numbers(width),
        })
    }

    fn words(&self, most: usize) -> Words {
        let steps = self.first.abs_diff(self.last) / self.step;
        if steps >= most as u64 {
            return Err(TooLarge);
        }
        let stride = if self.first <= self.last { self.step } else { self.step.wrapping_neg() };
        Ok((0..steps + 1).map(|count| self.word(self.first.wrapping_add(count.wrapping_mul(stride) as i64))).collect())
    }

    fn word(&self, value: i64) -> Text {
        match self.style {
            // Bash loses the backslash that lies between `Z` and `a`.
            Style::Letters if value == i64::from(b'\\') => "''".into(),
            Style::Letters => Text::new(&[value as u8]),
            Style::Numbers(0) => value.into(),
            Style::Numbers(width) => {
                let text = Text::from(value);
                let (sign, digits) = text.split_at(usize::from(value < 0));
                bytes!(sign, vec![b'0'; width.saturating_sub(text.len())], digits).into()
            }
        }
    }
}
