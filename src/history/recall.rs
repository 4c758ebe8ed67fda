//! One history expansion: its event, its word designator and its modifiers.

use super::{History, find, find_last, take_number, words};
use text::scan::{ByteSet, Scanner};
use text::{append, bytes, utf8};

/// A modifier may double the text, so a short line could otherwise ask for all the memory there is.
const LONGEST_EXPANSION: usize = 1 << 26;

/// What one expansion leaves for the next.
#[derive(Default)]
pub(super) struct Memory {
    /// The string of the last `!?string?`, and the word that it was found in.
    search: Vec<u8>,
    found_word: Vec<u8>,
    /// The two sides of the last `:s`.
    old: Vec<u8>,
    new: Vec<u8>,
}

/// How often a substitution is made.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Once,
    Everywhere,
    OncePerWord,
}

pub(super) struct Recall<'a, 'line> {
    history: &'a mut History,
    /// How many entries may be recalled.
    visible: usize,
    is_quoted: bool,
    pub scanner: Scanner<'line>,
    pub is_print_only: bool,
}

impl<'a, 'line> Recall<'a, 'line> {
    /// `text` starts with the `!`.
    pub fn new(history: &'a mut History, text: &'line [u8], is_quoted: bool) -> Self {
        let visible = history.earlier_count();
        Self { history, visible, is_quoted, scanner: Scanner::new(text), is_print_only: false }
    }

    /// Takes the expansion from the scanner, and returns what it stands for or a message.
    pub fn expand(&mut self, line_so_far: &[u8]) -> Result<Vec<u8>, Vec<u8>> {
        let start = self.scanner.rest();
        let event = self.event(line_so_far).ok_or_else(|| self.error(start, "event not found"))?;
        let start = self.scanner.rest();
        let text = self.select_words(event).ok_or_else(|| self.error(start, "bad word specifier"))?;
        let text = self.modify(text)?;
        if line_so_far.len() + text.len() > LONGEST_EXPANSION {
            return Err(bytes!("history expansion is too long"));
        }
        Ok(text)
    }

    /// A message about what was taken since `start`.
    fn error(&self, start: &[u8], problem: &str) -> Vec<u8> {
        bytes!(start[..start.len() - self.scanner.rest().len()], ": ", problem)
    }

    fn event(&mut self, line_so_far: &[u8]) -> Option<Vec<u8>> {
        let bang = self.scanner.byte()?;
        let index = match *self.scanner.rest() {
            [b':' | b'$' | b'*' | b'%' | b'^', ..] => self.visible.checked_sub(1)?,
            _ if self.scanner.eat(bang) => self.visible.checked_sub(1)?,
            _ if self.scanner.eat(b'#') => return Some(line_so_far.to_vec()),
            _ if self.scanner.eat(b'?') => self.search()?,
            [b'-', b'0'..=b'9', ..] => {
                self.scanner.byte();
                self.visible.checked_sub(self.number()?)?
            }
            [b'0'..=b'9', ..] => self.number()?.checked_sub(self.history.number_of(0))?,
            _ => {
                let prefix = self.prefix();
                let entries = &self.history.entries[..self.visible];
                entries.iter().rposition(|entry| !prefix.is_empty() && entry.text.starts_with(prefix))?
            }
        };
        Some(self.history.entries[..self.visible].get(index)?.text.clone())
    }

    fn number(&mut self) -> Option<usize> {
        take_number(&mut self.scanner)
    }

    /// The string of `!string`, in which a `-` may stand only first.
    fn prefix(&mut self) -> &'line [u8] {
        const ENDS: ByteSet = ByteSet::of(b" \t\n:^$*%-;&()|<>");
        let start = self.scanner.rest();
        self.scanner.eat(b'-');
        self.scanner.take_while(|byte| !(ENDS.contains(byte) || (self.is_quoted && byte == b'"')));
        &start[..start.len() - self.scanner.rest().len()]
    }

    fn search(&mut self) -> Option<usize> {
        let typed = self.scanner.until_either(b'?', b'\n');
        self.scanner.eat(b'?');
        let History { entries, memory, .. } = &mut *self.history;
        let wanted = if typed.is_empty() { memory.search.clone() } else { typed.to_vec() };
        let mut newest_first = entries[..self.visible].iter().enumerate().rev().filter(|_| !wanted.is_empty());
        let (index, offset) =
            newest_first.find_map(|(index, entry)| Some((index, find_last(&entry.text, &wanted)?)))?;
        let text = &entries[index].text;
        let word = words::split(text).into_iter().find(|word| word.contains(&offset));
        (memory.search, memory.found_word) = (wanted, text[word.unwrap_or(0..0)].to_vec());
        Some(index)
    }

    fn select_words(&mut self, event: Vec<u8>) -> Option<Vec<u8>> {
        match self.scanner.rest() {
            [b':', b'0'..=b'9' | b'^' | b'$' | b'*' | b'%' | b'-', ..] => _ = self.scanner.byte(),
            [b'^' | b'$' | b'*' | b'%' | b'-', ..] => {}
            _ => return Some(event),
        }
        let words = words::split(&event);
        let count = words.len();
        let selected = match self.scanner.peek() {
            _ if self.scanner.eat(b'%') => return Some(self.history.memory.found_word.clone()),
            _ if self.scanner.eat(b'*') => words.get(1..).unwrap_or_default(),
            _ if self.scanner.eat(b'$') => {
                return Some(words.last().map_or(&event[..], |word| &event[word.clone()]).to_vec());
            }
            _ => {
                let first = if self.scanner.eat(b'^') { 1 } else { self.number().unwrap_or(0) };
                let end = self.range_end(first, count)?;
                words.get(first..end).filter(|_| first < count)?
            }
        };
        let mut text = Vec::new();
        for word in selected {
            append!(&mut text, event[word.clone()], b' ');
        }
        text.pop();
        Some(text)
    }

    /// Takes what follows the first word's number, and returns the number of the word after the last.
    fn range_end(&mut self, first: usize, count: usize) -> Option<usize> {
        let has_dash = self.scanner.eat(b'-');
        let last = match self.scanner.peek() {
            _ if self.scanner.eat(b'^') => 1,
            _ if self.scanner.eat(if has_dash { b'$' } else { b'*' }) => return Some(count),
            Some(b'0'..=b'9') if has_dash => self.number()?,
            _ if has_dash => return count.checked_sub(1),
            _ => first,
        };
        last.checked_add(1).filter(|_| last >= first)
    }

    fn modify(&mut self, mut text: Vec<u8>) -> Result<Vec<u8>, Vec<u8>> {
        let start = self.scanner.rest();
        let mut quoting = None;
        while self.scanner.eat(b':') {
            let reach = match self.scanner.peek() {
                Some(b'g' | b'a') => Reach::Everywhere,
                Some(b'G') => Reach::OncePerWord,
                _ => Reach::Once,
            };
            self.scanner.take(usize::from(reach != Reach::Once));
            let modifier_start = self.scanner.rest();
            let (slash, dot) = (find_last(&text, b"/"), find_last(&text, b"."));
            match self.scanner.byte() {
                Some(b'h') => text.truncate(slash.unwrap_or(usize::MAX)),
                Some(b'r') => text.truncate(dot.unwrap_or(usize::MAX)),
                Some(b't') => text = text.split_off(slash.map_or(0, |slash| slash + 1)),
                Some(b'e') => text = text.split_off(dot.unwrap_or(0)),
                Some(b'p') => self.is_print_only = true,
                Some(letter @ (b'q' | b'x')) => quoting = Some(letter),
                Some(b's') if self.scanner.is_done() => {}
                Some(letter @ (b's' | b'&')) => {
                    if letter == b's' {
                        self.read_substitution();
                    }
                    text =
                        self.history.memory.substitute(&text, reach).map_err(|problem| self.error(start, problem))?;
                }
                _ => return Err(self.error(modifier_start, "unrecognized history modifier")),
            }
        }
        Ok(quoting.map(|letter| quote(&text, letter == b'x')).unwrap_or(text))
    }

    fn read_substitution(&mut self) {
        let delimiter = self.scanner.take(utf8::first_len(self.scanner.rest()));
        let (old, new) = (self.delimited(delimiter), self.delimited(delimiter));
        let memory = &mut self.history.memory;
        if !old.is_empty() {
            memory.old = old;
        } else if memory.old.is_empty() {
            memory.old = memory.search.clone();
        }
        memory.new.clear();
        let mut new = Scanner::new(&new);
        while let Some(byte) = new.byte().filter(|_| memory.new.len() <= LONGEST_EXPANSION) {
            match byte {
                b'&' => memory.new.extend_from_slice(&memory.old),
                b'\\' if new.eat(b'&') => memory.new.push(b'&'),
                _ => memory.new.push(byte),
            }
        }
    }

    /// Takes one side of a substitution, and the delimiter after it.
    fn delimited(&mut self, delimiter: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        while !self.scanner.eat_all(delimiter)
            && let Some(byte) = self.scanner.byte()
        {
            if byte == b'\\' && self.scanner.eat_all(delimiter) {
                text.extend_from_slice(delimiter);
            } else {
                text.push(byte);
            }
        }
        text
    }
}

impl Memory {
    fn substitute(&self, text: &[u8], reach: Reach) -> Result<Vec<u8>, &'static str> {
        if self.old.is_empty() {
            return Err("no previous substitution");
        }
        let words = words::split(text);
        let (mut result, mut copied, mut from) = (Vec::new(), 0, 0);
        while let Some(found) = find(&text[from..], &self.old).map(|offset| from + offset) {
            append!(&mut result, text[copied..found], self.new);
            if result.len() > LONGEST_EXPANSION {
                return Err("history expansion is too long");
            }
            copied = found + self.old.len();
            from = match reach {
                Reach::Once => break,
                Reach::Everywhere => copied,
                Reach::OncePerWord => {
                    words.iter().map(|word| word.end).find(|&end| end >= copied).unwrap_or(text.len())
                }
            };
        }
        result.extend_from_slice(&text[copied..]);
        if copied == 0 { Err("substitution failed") } else { Ok(result) }
    }
}

/// Puts text in single quotes, whole or a word at a time.
fn quote(text: &[u8], breaks_words: bool) -> Vec<u8> {
    let mut quoted = vec![b'\''];
    for &byte in text {
        match byte {
            b'\'' => append!(&mut quoted, r"'\''"),
            b' ' | b'\t' | b'\n' if breaks_words => append!(&mut quoted, b'\'', byte, b'\''),
            _ => quoted.push(byte),
        }
    }
    quoted.push(b'\'');
    quoted
}
