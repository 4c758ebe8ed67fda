//! History expansion of a line: finding each `!` that is neither quoted nor part of the shell's own syntax.

use super::History;
use super::recall::Recall;
use super::words::DELIMITERS;
use text::bytes;
use text::scan::Scanner;

/// What decides which characters start an expansion.
#[derive(Clone, Copy)]
pub struct Syntax {
    /// The characters of `histchars`, by default `!`, `^` and `#`. A zero byte stands for none.
    pub characters: [u8; 3],
    /// The quote that earlier lines of the command left open.
    pub open_quote: Option<u8>,
    pub has_extglob: bool,
    /// In POSIX mode double quotes protect too.
    pub is_posix: bool,
}

impl Syntax {
    pub const DEFAULT: Self = Self { characters: *b"!^#", open_quote: None, has_extglob: false, is_posix: false };
}

/// A line in which something was expanded.
#[derive(Debug, PartialEq, Eq)]
pub struct Expansion {
    pub line: Vec<u8>,
    /// The modifier `:p` was used: the line is to be shown and remembered, but not run.
    pub is_print_only: bool,
}

/// Follows the double quotes of a line. Inside a command substitution they start afresh.
struct Nesting {
    is_quoted: bool,
    /// For each open substitution, the byte that will close it and whether it stands in double quotes.
    enclosing: Vec<(u8, bool)>,
}

impl Nesting {
    fn pass(&mut self, previous: Option<u8>, byte: u8) {
        match (byte, self.enclosing.last()) {
            (b'"', _) => self.is_quoted = !self.is_quoted,
            (_, Some(&(closer, was_quoted))) if byte == closer && (byte == b'`' || !self.is_quoted) => {
                self.enclosing.pop();
                self.is_quoted = was_quoted;
            }
            (b'`', _) => self.open(b'`'),
            (b'(', _) if previous == Some(b'$') || !self.is_quoted => self.open(b')'),
            _ => {}
        }
    }

    /// Whether double quotes are open, here or around a substitution.
    fn is_within_quotes(&self) -> bool {
        self.is_quoted || self.enclosing.iter().any(|&(_, is_quoted)| is_quoted)
    }

    fn open(&mut self, closer: u8) {
        self.enclosing.push((closer, std::mem::take(&mut self.is_quoted)));
    }
}

impl History {
    /// Expands a line, or returns `None` if there is nothing to expand. An error is the message to print.
    pub fn expand(&mut self, line: &[u8], syntax: Syntax) -> Result<Option<Expansion>, Vec<u8>> {
        let [bang, caret, comment] = syntax.characters;
        if bang == 0 {
            return Ok(None);
        }
        let is_quick = line.first() == Some(&caret) && syntax.open_quote != Some(b'\'');
        let line = if is_quick { bytes!(bang, bang, ":s", line) } else { line.to_vec() };
        let mut scanner = Scanner::new(&line);
        let mut nesting = Nesting { is_quoted: syntax.open_quote == Some(b'"'), enclosing: Vec::new() };
        let (mut expanded, mut is_changed, mut is_print_only) = (Vec::new(), false, false);
        if syntax.open_quote == Some(b'\'') {
            skip_single_quoted(&mut scanner, false);
            expanded.extend_from_slice(&line[..line.len() - scanner.rest().len()]);
        }
        loop {
            let (before, rest) = line.split_at(line.len() - scanner.rest().len());
            let previous = before.last().copied();
            let Some(byte) = scanner.byte() else { break };
            if byte == bang && starts_expansion(before, scanner.rest(), syntax, &nesting) {
                let mut recall = Recall::new(self, rest, nesting.is_quoted);
                let text = recall.expand(&expanded)?;
                expanded.extend_from_slice(&text);
                (scanner, is_changed) = (recall.scanner, true);
                is_print_only |= recall.is_print_only;
                continue;
            }
            match byte {
                b'\\' => _ = scanner.byte(),
                b'\'' if !nesting.is_quoted => skip_single_quoted(&mut scanner, previous == Some(b'$')),
                _ if byte == comment && !nesting.is_quoted && previous.is_none_or(|byte| DELIMITERS.contains(byte)) => {
                    scanner.take(usize::MAX);
                }
                _ => nesting.pass(previous, byte),
            }
            expanded.extend_from_slice(&rest[..rest.len() - scanner.rest().len()]);
        }
        Ok(is_changed.then_some(Expansion { line: expanded, is_print_only }))
    }
}

/// The quote that these lines of a command leave open.
pub fn open_quote(text: &[u8]) -> Option<u8> {
    let mut nesting = Nesting { is_quoted: false, enclosing: Vec::new() };
    let (mut scanner, mut previous) = (Scanner::new(text), None);
    while let Some(byte) = scanner.byte() {
        match byte {
            b'\\' => _ = scanner.byte(),
            b'\'' if !nesting.is_quoted => {
                skip_single_quoted(&mut scanner, previous == Some(b'$'));
                // Each line ends with a newline, which a closed quote leaves.
                if scanner.is_done() {
                    return Some(byte);
                }
            }
            b'#' if !nesting.is_quoted && previous.is_none_or(|byte| DELIMITERS.contains(byte)) => {
                _ = scanner.until(b'\n')
            }
            _ => nesting.pass(previous, byte),
        }
        previous = Some(byte);
    }
    nesting.is_quoted.then_some(b'"')
}

fn skip_single_quoted(scanner: &mut Scanner<'_>, has_escapes: bool) {
    while let Some(byte) = scanner.byte().filter(|&byte| byte != b'\'') {
        if byte == b'\\' && has_escapes {
            scanner.byte();
        }
    }
}

/// Whether a `!` with this text around it starts an expansion, unlike those of `[!a]`, `${!a}`, `$!` and `!(a)`.
fn starts_expansion(before: &[u8], after: &[u8], syntax: Syntax, nesting: &Nesting) -> bool {
    match (before, after) {
        (_, [] | [b' ' | b'\t' | b'\n' | b'\r' | b'=', ..]) | ([.., b'$'], _) => false,
        (_, [b'"', ..]) if nesting.is_quoted => false,
        _ if syntax.is_posix && nesting.is_within_quotes() => false,
        (_, [next, ..]) if *next == syntax.characters[0] => true,
        ([.., b'['], _) if after.contains(&b']') => false,
        ([.., b'$', b'{'], _) if after.contains(&b'}') => false,
        (_, [b'(', ..]) => !(syntax.has_extglob && after.contains(&b')')),
        _ => true,
    }
}
