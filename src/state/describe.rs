//! Variables as shell source, the way that `declare -p` and `set` print them.

use super::{Value, Variable};
use text::{append, bytes, quote};

impl Variable {
    /// `declare -x name="value"`
    pub fn as_declaration(&self) -> Vec<u8> {
        let letters = self.letters();
        bytes!("declare -", if letters.is_empty() { b"-" } else { &*letters }, " ", self.as_assignment())
    }

    /// `name="value"`, or the name alone if there is no value.
    pub fn as_assignment(&self) -> Vec<u8> {
        if self.is_assigned() {
            bytes!(self.name, "=", self.value.as_source(quote::declared))
        } else {
            self.name.to_vec()
        }
    }
}

impl Value {
    /// An array as a literal, or a scalar quoted in the given way.
    pub fn as_source(&self, quote_scalar: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
        if self.is_array() {
            bytes!("(", self.entries("[", "]="), ")")
        } else {
            quote_scalar(&self.text().unwrap_or_default())
        }
    }

    /// `key "value" key "value"`, for `${name[@]@K}`.
    pub fn as_pairs(&self) -> Vec<u8> {
        self.entries("", " ")
    }

    fn entries(&self, before_key: &str, after_key: &str) -> Vec<u8> {
        let mut output = Vec::new();
        for (key, value) in self.keys().iter().zip(self.elements()) {
            append!(&mut output, before_key, quote::key(key), after_key, quote::declared(&value), " ");
        }
        // Bash leaves the last blank in an associative array.
        if matches!(self, Self::Indexed(_)) {
            output.pop();
        }
        output
    }
}
