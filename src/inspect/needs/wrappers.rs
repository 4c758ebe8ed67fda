//! Programs that start the command in their arguments, and where in the arguments that command begins.

use crate::inspect::words::{constant, is_among};
use crate::syntax::{Part, Word};

/// The name, the options that take a value, and how many operands come before the command.
const WRAPPERS: [(&str, &str, u8); 12] = [
    ("chroot", "userspec groups", 1),
    ("doas", "C u", 0),
    ("env", "C u chdir unset", 0),
    ("ionice", "c n class classdata", 0),
    ("nice", "n adjustment", 0),
    ("nohup", "", 0),
    ("setsid", "", 0),
    ("stdbuf", "e i o error input output", 0),
    ("sudo", "C D g h p R T u U group user", 0),
    ("time", "f o format output", 0),
    ("timeout", "k s kill-after signal", 1),
    ("xargs", "a d E I L n P s arg-file delimiter max-args max-chars max-procs", 0),
];

pub(super) struct Wrapper {
    name: &'static str,
    options_with_values: &'static str,
    operands: u8,
}

impl Wrapper {
    pub fn named(name: &[u8]) -> Option<Self> {
        let &(name, options_with_values, operands) = WRAPPERS.iter().find(|entry| entry.0.as_bytes() == name)?;
        Some(Self { name, options_with_values, operands })
    }

    /// Anything that has only options before its command.
    pub fn with_values(options_with_values: &'static str) -> Self {
        Self { name: "", options_with_values, operands: 0 }
    }

    /// The arguments from the command on.
    pub fn command<'a>(&self, mut args: &'a [Word]) -> &'a [Word] {
        let takes_value = |name: &[u8]| is_among(name, self.options_with_values);
        while let Some(word) = args.first() {
            let skipped = match leading_text(word) {
                b"--" if constant(word).is_some() => {
                    args = &args[1..];
                    break;
                }
                b"-" if self.name != "env" => break,
                [b'-', b'-', name @ ..] => 1 + usize::from(takes_value(name)),
                [b'-' | b'+', letters @ ..] => {
                    let first_with_value = letters.iter().position(|letter| takes_value(&[*letter]));
                    1 + usize::from(
                        word.parts.len() == 1 && first_with_value.is_some_and(|index| index + 1 == letters.len()),
                    )
                }
                _ => break,
            };
            args = args.get(skipped..).unwrap_or_default();
        }
        let is_variable = |word: &&Word| matches!(self.name, "env" | "sudo") && leading_text(word).contains(&b'=');
        args.get(usize::from(self.operands) + args.iter().take_while(is_variable).count()..).unwrap_or_default()
    }
}

/// The text that a word is known to start with.
fn leading_text(word: &Word) -> &[u8] {
    let first = match word.parts.first() {
        Some(Part::DoubleQuoted(inner)) => inner.first(),
        first => first,
    };
    match first {
        Some(Part::Literal(text) | Part::Quoted(text)) => text,
        _ => b"",
    }
}
