//! Where in a script's functions and branches a visitor is, which the flat survey does not say.

use crate::name::Name;
use crate::syntax::{Construct, Seen};

#[derive(Default)]
pub(super) struct Nesting {
    /// The token that will end each open compound command, and the function whose body that is.
    open: Vec<(&'static str, Option<Name>)>,
    /// The function whose body comes next.
    pub defined: Option<Name>,
    /// The token that ends a simple command is seen before that command, so each token waits for the next sighting.
    waiting: Option<&'static str>,
    /// The token before the current word or token, if no word stands between them.
    pub previous: &'static str,
    /// The current command follows `&&`, `||` or `|`.
    is_chained: bool,
    /// The current command is the first of a branch that rules out an earlier one.
    pub starts_other_branch: bool,
}

impl Nesting {
    /// Is called with each sighting, before the visitor looks at it.
    pub fn before(&mut self, seen: &Seen) {
        if !matches!(seen, Seen::Command(_)) {
            self.take_token();
        }
    }

    /// Is called with each sighting, after the visitor has looked at it.
    pub fn after(&mut self, seen: &Seen) {
        match seen {
            Seen::Token(token) => self.waiting = Some(token),
            Seen::Function(name) => self.defined = Some(name.clone()),
            Seen::Command(_) | Seen::Construct(Construct::ArithmeticCommand) => {
                (self.is_chained, self.starts_other_branch) = (false, false)
            }
            Seen::Word(word) if word.source == "]]" => self.waiting = Some("]]"),
            Seen::Word(_) => self.previous = "",
            _ => {}
        }
    }

    /// The innermost function.
    pub fn function(&self) -> Option<&Name> {
        self.open.iter().rev().find_map(|(_, function)| function.as_ref())
    }

    /// Whether the current command runs just once whenever its function, or the script, gets past it.
    pub fn is_unconditional(&self) -> bool {
        !self.is_chained && self.open.last().is_none_or(|(_, function)| function.is_some())
    }

    fn take_token(&mut self) {
        let Some(token) = self.waiting.take() else { return };
        let closer = match token {
            "if" => "fi",
            "case" => "esac",
            "do" => "done",
            "{" => "}",
            "(" => ")",
            "[[" => "]]",
            _ => "",
        };
        if !closer.is_empty() {
            self.open.push((closer, self.defined.take()));
        } else if let Some((_, function)) = self.open.pop_if(|(closer, _)| *closer == token) {
            self.is_chained = false;
            // In `function name ()`, the body is still to come.
            self.defined = self.defined.take().or(function.filter(|_| self.previous == "("));
        }
        self.is_chained |= matches!(token, "&&" | "||" | "|");
        self.starts_other_branch |= matches!(token, "else" | ";;");
        self.previous = token;
    }
}
