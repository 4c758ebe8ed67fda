//! `env -S`, which makes words of the one argument that a `#!` line can hold.
//!
//! It knows quotes, backslashes, comments and `${NAME}`. What a variable holds is never split or read again.

use super::SHEBANG_HINT;
use crate::Environment;
use crate::context::{Context, Result, failure, misuse};
use crate::support::quoting;
use text::scan::{Scanner, is_space};
use text::{Text, append, bytes};

/// A variable can hold a `-S` that names the same variable.
const MOST_SPLITS: usize = 1000;

/// The arguments, with each `-S` among the options replaced by its words.
pub fn expand(context: &mut Context, arguments: &[Text]) -> Result<Vec<Text>> {
    let mut words = arguments.to_vec();
    let (mut index, mut splits, mut is_verbose) = (0, 0, false);
    while let Some(word) = words.get(index).filter(|word| word.starts_with(b"-") && *word != "-" && *word != "--") {
        let option = OptionWord::read(word)?;
        is_verbose |= option.is_verbose;
        let end = index + 1 + usize::from(option.letter.is_some() && option.attached.is_none());
        let string = option.attached.or(words.get(index + 1).map(|next| &**next));
        let (Some(b'S'), Some(string)) = (option.letter, string) else {
            index = end;
            continue;
        };
        splits += 1;
        if splits > MOST_SPLITS {
            return Err(failure!("-S is nested too deeply"));
        }
        let mut splitter = Splitter::new(context);
        splitter.split(string)?;
        let Splitter { words: new, trace, .. } = splitter;
        if is_verbose {
            context.write_error(&trace)?;
        }
        let flags = (!option.flags.is_empty()).then(|| Text::new(&bytes!("-", option.flags)));
        words = [&words[..index], flags.as_slice(), &new, &words[end..]].concat();
    }
    Ok(words)
}

/// As much of an option as tells where the next one starts.
#[derive(Default)]
struct OptionWord<'a> {
    /// The letters before one that takes a value.
    flags: &'a [u8],
    /// The short name of the option that takes a value.
    letter: Option<u8>,
    attached: Option<&'a [u8]>,
    is_verbose: bool,
}

impl<'a> OptionWord<'a> {
    fn read(word: &'a [u8]) -> Result<Self> {
        let mut scanner = Scanner::new(&word[1..]);
        if scanner.eat(b'-') {
            let name = scanner.take_while(|byte| byte != b'=');
            let is = |whole: &str| !name.is_empty() && whole.as_bytes().starts_with(name);
            let letter = [("unset", b'u'), ("chdir", b'C'), ("split-string", b'S')].into_iter().find(|long| is(long.0));
            let attached = scanner.eat(b'=').then(|| scanner.rest());
            return Ok(Self {
                letter: letter.map(|long| long.1),
                attached,
                is_verbose: is("debug"),
                ..Self::default()
            });
        }
        let flags = scanner.take_while(|byte| b"i0v".contains(&byte));
        let letter = scanner.byte();
        if let Some(space) = letter.filter(|&letter| is_space(letter)) {
            return Err(misuse!("invalid option -- '", space, "'\nenv: ", SHEBANG_HINT));
        }
        let attached = Some(scanner.rest()).filter(|rest| !rest.is_empty());
        Ok(Self { flags, letter, attached, is_verbose: flags.contains(&b'v') })
    }
}

struct Splitter<'a> {
    environment: &'a dyn Environment,
    words: Vec<Text>,
    is_within_word: bool,
    /// What `-v` prints.
    trace: Vec<u8>,
}

impl<'a> Splitter<'a> {
    fn new(environment: &'a dyn Environment) -> Self {
        Self { environment, words: Vec::new(), is_within_word: false, trace: Vec::new() }
    }

    fn split(&mut self, string: &[u8]) -> Result<()> {
        let mut scanner = Scanner::new(string);
        let mut quote = None;
        while let Some(byte) = scanner.byte() {
            match (byte, quote) {
                (b'\'' | b'"', None) => {
                    quote = Some(byte);
                    self.push(b"");
                }
                _ if quote == Some(byte) => quote = None,
                (b'\\', Some(b'\'')) if !matches!(scanner.peek(), Some(b'\\' | b'\'')) => self.push(b"\\"),
                (b'\\', _) => match (scanner.byte(), quote) {
                    (Some(b'c'), None) => break,
                    (Some(b'_'), None) => self.is_within_word = false,
                    (letter, _) => self.push(&[unescape(letter)?]),
                },
                (b'$', None | Some(b'"')) => self.substitute(&mut scanner)?,
                (b'#', None) if !self.is_within_word => break,
                (_, None) if is_space(byte) => self.is_within_word = false,
                _ => self.push(&[byte]),
            }
        }
        if quote.is_some() {
            return Err(failure!("no terminating quote in -S string"));
        }
        for (index, word) in self.words.iter().enumerate() {
            if index == 0 {
                append!(&mut self.trace, "split -S:  ", quoting::value(string), "\n");
            }
            append!(&mut self.trace, if index == 0 { " into:    " } else { "     &    " }, quoting::value(word), "\n");
        }
        Ok(())
    }

    /// Takes the `{NAME}` after a `$`.
    fn substitute(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        let rest = scanner.rest();
        let name = if scanner.eat(b'{') { scanner.name() } else { &[] };
        if name.is_empty() || !scanner.eat(b'}') {
            return Err(failure!("only ${VARNAME} expansion is supported, error at: $", rest));
        }
        match self.environment.exported(name) {
            Some(value) => {
                append!(&mut self.trace, "expanding ${", name, "} into ", quoting::value(&value), "\n");
                self.push(&value);
            }
            None => append!(&mut self.trace, "replacing ${", name, "} with null string\n"),
        }
        Ok(())
    }

    fn push(&mut self, text: &[u8]) {
        match self.words.last_mut() {
            Some(word) if self.is_within_word => word.push(text),
            _ => self.words.push(text.into()),
        }
        self.is_within_word = true;
    }
}

fn unescape(letter: Option<u8>) -> Result<u8> {
    Ok(match letter.ok_or_else(|| failure!("invalid backslash at end of string in -S"))? {
        literal @ (b'"' | b'#' | b'$' | b'\'' | b'\\') => literal,
        b'_' => b' ',
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        b'c' => return Err(failure!("'\\c' must not appear in double-quoted -S string")),
        other => return Err(failure!("invalid sequence '\\", other, "' in -S")),
    })
}

#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let _ = Splitter::new(&crate::OwnProcess).split(input);
}
