//! `!`, `-a` and `-o`, which the builtin and the program read alike.

use text::Text;

/// The arguments of a long condition.
pub trait Connectives<'a> {
    type Error;

    /// The arguments that have not been read yet.
    fn rest(&mut self) -> &mut &'a [Text];

    /// Reads a single test, or a condition between parentheses.
    fn primary(&mut self) -> Result<bool, Self::Error>;

    /// Neither `-o` nor `-a` skips its right side, where an error still counts.
    fn alternatives(&mut self) -> Result<bool, Self::Error> {
        let mut any = false;
        loop {
            let mut all = self.term()?;
            while self.eat("-a") {
                all &= self.term()?;
            }
            any |= all;
            if !self.eat("-o") {
                return Ok(any);
            }
        }
    }

    fn term(&mut self) -> Result<bool, Self::Error> {
        let mut is_negated = false;
        while self.eat("!") {
            is_negated = !is_negated;
        }
        Ok(self.primary()? != is_negated)
    }

    fn eat(&mut self, word: &str) -> bool {
        let rest = self.rest();
        rest.first().is_some_and(|first| first == word) && rest.split_off_first().is_some()
    }
}
