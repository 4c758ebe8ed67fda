//! The option scanner of all builtins.

use text::{Text, bytes};

/// Reads the options at the start of a builtin's arguments, up to the first operand or `--`.
pub struct Options<'a> {
    args: &'a [Text],
    spec: &'static [u8],
    /// The letters left in the argument that is being read, and the sign that it starts with.
    letters: &'a [u8],
    sign: u8,
}

/// One option that was given.
#[derive(Clone, Copy)]
pub struct Flag<'a> {
    pub letter: u8,
    /// False for `+x`.
    pub is_on: bool,
    /// Empty unless the option takes a value.
    pub value: &'a [u8],
}

/// Why the options cannot be used. The two bytes are the sign and the letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionError {
    Invalid(u8, u8),
    MissingValue(u8, u8),
    /// `--help` was given.
    Help,
}

impl OptionError {
    pub fn message(&self) -> Vec<u8> {
        match *self {
            Self::Invalid(sign, letter) => bytes!(sign, letter, ": invalid option"),
            Self::MissingValue(sign, letter) => bytes!(sign, letter, ": option requires an argument"),
            Self::Help => bytes!("--: invalid option"),
        }
    }
}

impl<'a> Options<'a> {
    /// `spec` lists the letters, with `:` after each that takes a value. A leading `+` allows `+x` as well as `-x`.
    #[inline]
    pub fn new(args: &'a [Text], spec: &'static str) -> Self {
        Self { args, spec: spec.as_bytes(), letters: &[], sign: b'-' }
    }

    /// The next option, or `None` once the operands are reached.
    #[expect(clippy::should_implement_trait, reason = "`while let Some(flag) = options.next()?` reads best")]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn next(&mut self) -> Result<Option<Flag<'a>>, OptionError> {
        let Some(&letter) = self.letters.split_off_first() else { return self.start_argument() };
        let position = self.spec.iter().position(|&known| known == letter && !matches!(known, b':' | b'+'));
        let position = position.ok_or(OptionError::Invalid(self.sign, letter))?;
        let mut value: &[u8] = &[];
        if self.spec.get(position + 1) == Some(&b':') {
            value = match std::mem::take(&mut self.letters) {
                [] => self.args.split_off_first().ok_or(OptionError::MissingValue(self.sign, letter))?,
                attached => attached,
            };
        }
        Ok(Some(Flag { letter, is_on: self.sign == b'-', value }))
    }

    fn start_argument(&mut self) -> Result<Option<Flag<'a>>, OptionError> {
        let Some((first, rest)) = self.args.split_first() else { return Ok(None) };
        match &**first {
            b"--help" => Err(OptionError::Help),
            b"--" => {
                self.args = rest;
                Ok(None)
            }
            [sign @ (b'-' | b'+'), letters @ ..]
                if !letters.is_empty() && (*sign == b'-' || self.spec.first() == Some(&b'+')) =>
            {
                (self.args, self.sign, self.letters) = (rest, *sign, letters);
                self.next()
            }
            _ => Ok(None),
        }
    }

    /// The arguments that have not been read.
    #[inline]
    pub fn operands(&self) -> &'a [Text] {
        self.args
    }
}

/// The distinct options that were given, a byte each, with the latest lowest. There is room for sixteen.
#[derive(Clone, Copy, Default)]
pub struct Letters(u128);

impl Letters {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn has(self, letter: u8) -> bool {
        !self.is_empty() && self.last_of(&[letter]).is_some()
    }

    /// Which of some rival options was given last.
    pub fn last_of(self, rivals: &[u8]) -> Option<u8> {
        self.0.to_le_bytes().into_iter().take_while(|&given| given != 0).find(|given| rivals.contains(given))
    }

    fn with(self, letter: u8) -> Self {
        let others = self.0.to_be_bytes().into_iter().filter(|&given| given != letter);
        Self(others.chain([letter]).fold(0, |letters, given| letters << 8 | u128::from(given)))
    }
}

/// The letters of the options, and the operands.
pub fn flags<'a>(args: &'a [Text], spec: &'static str) -> Result<(Letters, &'a [Text]), OptionError> {
    let mut options = Options::new(args, spec);
    let mut letters = Letters::default();
    while let Some(flag) = options.next()? {
        letters = letters.with(flag.letter);
    }
    Ok((letters, options.operands()))
}

/// The value that an option was last given, among arguments that [`flags`] has accepted.
pub fn value_of<'a>(letter: u8, args: &'a [Text], spec: &'static str) -> Option<&'a [u8]> {
    let mut options = Options::new(args, spec);
    std::iter::from_fn(|| options.next().ok()?).filter(|flag| flag.letter == letter).last().map(|flag| flag.value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<Text> {
        line.split(' ').map(Text::from).collect()
    }

    #[test]
    fn values_are_attached_or_follow() {
        let args = words("-abx +b -y -- -a");
        let mut options = Options::new(&args, "+ab:");
        let mut seen = Vec::new();
        while let Some(flag) = options.next().unwrap() {
            seen.push((flag.letter, flag.is_on, flag.value));
        }
        assert_eq!(seen, [(b'a', true, &b""[..]), (b'b', true, b"x"), (b'b', false, b"-y")]);
        assert_eq!(options.operands(), ["-a"]);
        assert_eq!(value_of(b'b', &args, "+ab:"), Some(&b"-y"[..]));
    }

    #[test]
    fn the_last_rival_wins() {
        let args = words("-LP -eL - +P");
        let (letters, operands) = flags(&args, "LPe@").unwrap();
        assert_eq!((letters.last_of(b"LP"), letters.has(b'P'), letters.has(b'@')), (Some(b'L'), true, false));
        assert_eq!(operands, ["-", "+P"]);
    }

    #[test]
    fn errors() {
        assert_eq!(flags(&words("-:"), "a:").err(), Some(OptionError::Invalid(b'-', b':')));
        assert_eq!(flags(&words("-a"), "a:").err(), Some(OptionError::MissingValue(b'-', b'a')));
        assert_eq!(flags(&words("--help"), "").err(), Some(OptionError::Help));
    }
}
