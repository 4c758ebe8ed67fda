//! Finding the word and the command at the point. The line is unfinished, so it is scanned rather than parsed.

use text::{Text, scan};

const BLANKS: &[u8] = b" \t\n";

/// The end of the quotation that starts at `start`, or `None` if it is never closed.
fn quotation_end(text: &[u8], start: usize, has_escapes: bool) -> Option<usize> {
    let mut index = start + 1;
    while *text.get(index)? != text[start] {
        index += if has_escapes && text[index] == b'\\' { 2 } else { 1 };
    }
    Some(index + 1)
}

/// The end of what starts at `index` and cannot be split: a byte, an escape, a quotation or an expansion.
#[inline(never)]
pub fn unit_end(text: &[u8], mut index: usize) -> usize {
    let mut closers = Vec::new();
    while index < text.len() {
        let inside = closers.last().copied();
        let mut next = Some(index + 1);
        match text[index..] {
            [b'\\', ..] => next = Some(index + 2),
            [byte, ..] if inside == Some(byte) => drop(closers.pop()),
            [b'`', ..] => next = quotation_end(text, index, true),
            [b'$', opener @ (b'(' | b'{'), ..] => {
                closers.push(if opener == b'(' { b')' } else { b'}' });
                next = Some(index + 2);
            }
            _ if inside == Some(b'"') => {}
            [b'"', ..] => closers.push(b'"'),
            [b'\'', ..] => next = quotation_end(text, index, false),
            [b'$', b'\'', ..] => next = quotation_end(text, index + 1, true),
            [b'(', ..] if inside == Some(b')') => closers.push(b')'),
            _ => {}
        }
        index = next.unwrap_or(text.len());
        if closers.is_empty() {
            break;
        }
    }
    index.min(text.len())
}

/// Where the first of `stops` that is not quoted stands, from `index` on, or else the end.
#[inline(never)]
pub fn find(text: &[u8], mut index: usize, stops: &[u8]) -> usize {
    while text.get(index).is_some_and(|byte| !stops.contains(byte) || b"\"'".contains(byte)) {
        index = unit_end(text, index);
    }
    index
}

fn skip_blanks(text: &[u8], index: usize) -> usize {
    text.len() - text[index..].trim_ascii_start().len()
}

/// Where the last word of `text` starts, and the quote that is open there.
pub fn word_start(text: &[u8], breaks: &[u8]) -> (usize, Option<u8>) {
    let (mut start, mut index) = (0, 0);
    while index < text.len() {
        index = match text[index..] {
            [b'\\', ..] => index + 2,
            [b'$', b'\'', ..] => unit_end(text, index),
            [quote @ (b'"' | b'\''), ..] => match quotation_end(text, index, quote == b'"') {
                Some(end) => end,
                None => return (index + 1, Some(quote)),
            },
            _ => {
                if breaks.contains(&text[index]) {
                    // These two stay with the word, and say what kind it is.
                    start = index + usize::from(!matches!(text[index], b'@' | b'$'));
                }
                index + 1
            }
        };
    }
    (start, None)
}

/// Whether `text` ends in an operator that a command must follow.
pub fn awaits_command(text: &[u8]) -> bool {
    match text.trim_ascii_end() {
        [.., b'\\', _] | [.., b'<' | b'>', b'&' | b'|'] | [.., b'$', b'{'] => false,
        [.., last] => b";|&{(`".contains(last),
        [] => true,
    }
}

/// The simple command that the point is in, without the assignments before it. Its offsets are into the line.
pub struct Command {
    pub start: usize,
    pub name_end: usize,
    pub end: usize,
    /// Whether the point is in one of those assignments.
    pub is_in_assignment: bool,
}

impl Command {
    pub fn around(line: &[u8], word_start: usize, point: usize) -> Self {
        let (mut start, mut end) = (0, 0);
        while end < line.len() {
            let is_separator = match line[end] {
                b';' | b'\n' => true,
                b'&' | b'|' | b'(' => !matches!(line[..end], [.., b'<' | b'>']),
                b'{' => skip_blanks(line, start) == end && line.get(end + 1).is_some_and(|&next| scan::is_space(next)),
                _ => false,
            };
            if is_separator && end >= point {
                break;
            }
            if is_separator && end < word_start {
                start = end + 1;
            }
            end = unit_end(line, end);
        }
        let line = &line[..end];
        let mut is_in_assignment = false;
        loop {
            start = skip_blanks(line, start);
            let name_end = find(line, start, b" \t\n<>()");
            if !is_assignment(&line[start..name_end]) {
                return Self { start, name_end, end, is_in_assignment };
            }
            is_in_assignment |= start < point && point <= name_end;
            start = name_end;
        }
    }
}

fn is_assignment(word: &[u8]) -> bool {
    let mut scanner = scan::Scanner::new(word);
    !scanner.name().is_empty() && matches!(scanner.rest(), [b'=', ..] | [b'+', b'=', ..])
}

/// `COMP_WORDS` and `COMP_CWORD` for a command. A run of breaks other than blanks is a word of its own.
pub fn words(command: &[u8], point: usize, breaks: &[u8]) -> (Vec<Text>, Option<usize>) {
    let (mut words, mut current) = (Vec::new(), None);
    let mut start = skip_blanks(command, 0);
    while start < command.len() {
        let mut end = find(command, start, breaks);
        if end == start {
            let is_sign = |byte: &u8| breaks.contains(byte) && !BLANKS.contains(byte) && !b"\"'".contains(byte);
            end += 1 + command[start + 1..].iter().take_while(|byte| is_sign(byte)).count();
        }
        if start == point || current.is_none() && point <= end {
            current = Some(words.len());
        }
        words.push(Text::new(&command[start..end]));
        start = skip_blanks(command, end);
    }
    if current.is_none() && !words.is_empty() {
        current = Some(words.len());
        words.push(Text::EMPTY);
    }
    (words, current)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_line_has_a_word_and_a_command_around_the_point() {
        let (alphabet, breaks) = (b"a =;>&({$`\\'\")", b" \"'@>=;&(");
        for number in 0..alphabet.len().pow(4) {
            let line = [0, 1, 2, 3].map(|place| alphabet[number / alphabet.len().pow(place) % alphabet.len()]);
            for point in 0..=line.len() {
                let (start, open_quote) = word_start(&line[..point], breaks);
                assert!(start <= point && open_quote.is_none_or(|quote| line[start - 1] == quote), "{line:?}");
                let command = Command::around(&line, start, point);
                assert!(command.start <= command.name_end && command.name_end.max(point) <= command.end, "{line:?}");
                let text = &line[command.start..command.end];
                let (words, current) = words(text, point.saturating_sub(command.start), breaks);
                assert!(current.map_or(words.is_empty(), |current| current < words.len()), "{line:?}");
                let visible = |text: &[u8]| text.iter().copied().filter(|&byte| byte != b' ').collect::<Vec<_>>();
                assert_eq!(visible(&Text::join(&words, b"")), visible(text));
            }
        }
    }
}
