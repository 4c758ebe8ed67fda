//! The grammar of `find`: leading options, starting points, and the operators of the expression.
//!
//! Among tests that are joined by one operator, those that need no system call are moved to the front. Nothing is ever
//! moved across an action.

use super::expression::{Action, Cost, Layout, Node, Plan, Settings, Target};
use crate::context::{Context, Error, Follow, Result, Timestamp, failure, misuse};
use crate::support::walk::Links;
use crate::support::{quoting, time};
use pattern::Dialect;
use text::{Text, bytes, number};

pub struct Parser<'a, 'b, 'context> {
    pub context: &'b mut Context<'context>,
    /// Those that are yet to be taken.
    pub words: &'a [Text],
    pub starts: &'a [Text],
    /// The last word that was taken as an operator, a test or an action.
    pub previous: &'a [u8],
    pub settings: Settings<'a>,
    pub seen: Seen<'a>,
    pub now: Timestamp,
    /// Where the day of `-daystart` begins.
    pub day_start: Option<i64>,
    pub dialect: Dialect,
    /// `-warn` and `-nowarn`.
    pub warns: Option<bool>,
    reorders: bool,
}

/// What the expression has had so far.
#[derive(Default)]
pub struct Seen<'a> {
    /// The first test or action.
    pub primary: Option<&'a [u8]>,
    /// An action that takes the place of the usual `-print`.
    pub action: bool,
    pub prune: bool,
    pub delete: bool,
    pub question: bool,
}

/// The binary operators, from the loosest binding.
#[derive(Clone, Copy, PartialEq)]
enum Operator {
    List,
    Or,
    And,
}

impl Operator {
    fn named(word: &[u8]) -> Option<Self> {
        match word {
            b"," => Some(Self::List),
            b"-o" | b"-or" => Some(Self::Or),
            b"-a" | b"-and" => Some(Self::And),
            _ => None,
        }
    }
}

pub fn parse<'a>(context: &mut Context, words: &'a [Text]) -> Result<Plan<'a>> {
    let mut parser = Parser {
        context,
        words,
        starts: &[],
        previous: b"",
        settings: Settings::default(),
        seen: Seen::default(),
        now: time::precise_now(),
        day_start: None,
        dialect: Dialect::Emacs,
        warns: None,
        reorders: true,
    };
    parser.leading_options()?;
    let count = parser.words.iter().take_while(|word| !matches!(***word, [b'-', _, ..] | [b'!' | b'('])).count();
    parser.starts = parser.words.split_off(..count).unwrap_or_default();
    let mut expression = if parser.words.is_empty() { Node::Constant(true) } else { parser.chain(Operator::List)?.0 };
    if !parser.words.is_empty() {
        return Err(failure!("you have too many ')'"));
    }
    if !parser.seen.action {
        let print = Node::Action(Action::Print(Target::StandardOutput, Layout::Line));
        expression = match expression {
            Node::And(mut nodes) => {
                nodes.push(print);
                Node::And(nodes)
            }
            other => Node::And(vec![other, print]),
        };
    }
    parser.settle()?;
    Ok(Plan { starts: parser.starts, settings: parser.settings, expression })
}

impl<'a> Parser<'a, '_, '_> {
    fn leading_options(&mut self) -> Result<()> {
        while let Some((word, rest)) = self.words.split_first() {
            match &**word {
                b"-H" => self.settings.links = Links::Operands,
                b"-L" => self.settings.links = Links::Always,
                b"-P" => self.settings.links = Links::Never,
                b"-D" => return Err(misuse!("option '-D' is not supported")),
                b"-O" => return Err(failure!("The -O option must be immediately followed by a decimal integer")),
                [b'-', b'O', level @ ..] => {
                    let level = number::unsigned(level);
                    self.reorders =
                        level.ok_or_else(|| failure!("Please specify a decimal number immediately after -O"))? > 0;
                }
                b"--" => {
                    self.words = rest;
                    break;
                }
                _ => break,
            }
            self.words = rest;
        }
        Ok(())
    }

    /// Operands that are joined by one operator.
    fn chain(&mut self, operator: Operator) -> Result<(Node<'a>, Cost)> {
        let (mut nodes, mut total) = (Vec::new(), Cost::Nothing);
        // The nodes from here on make system calls, and have no effect.
        let mut first_costly = 0;
        loop {
            let (node, cost) = match operator {
                Operator::List => self.chain(Operator::Or)?,
                Operator::Or => self.chain(Operator::And)?,
                Operator::And => self.operand()?,
            };
            let is_last = !self.take_operator(operator);
            if is_last && nodes.is_empty() {
                return Ok((node, cost));
            }
            total = total.max(cost);
            let moves = cost == Cost::Nothing && operator != Operator::List && self.reorders;
            let place = if moves { first_costly } else { nodes.len() };
            nodes.insert(place, node);
            if cost != Cost::SystemCall {
                first_costly = place + 1;
            }
            if is_last {
                let node = match operator {
                    Operator::List => Node::List(nodes),
                    Operator::Or => Node::Or(nodes),
                    Operator::And => Node::And(nodes),
                };
                return Ok((node, total));
            }
        }
    }

    /// Tells whether this operator comes next. `-a` may also be left out.
    fn take_operator(&mut self, operator: Operator) -> bool {
        let Some((word, rest)) = self.words.split_first() else { return false };
        match Operator::named(word) {
            Some(named) if named == operator => (self.previous, self.words) = (word, rest),
            Some(_) => return false,
            None => return operator == Operator::And && word != ")",
        }
        true
    }

    fn operand(&mut self) -> Result<(Node<'a>, Cost)> {
        if sys::stack::is_exhausted() {
            return Err(failure!("expression nested too deeply"));
        }
        let word: &[u8] = self.words.split_off_first().ok_or_else(|| self.missing_operand())?;
        let previous = std::mem::replace(&mut self.previous, word);
        match word {
            b"!" | b"-not" => self.operand().map(|(node, cost)| (Node::Not(Box::new(node)), cost)),
            b"(" => {
                let inner = self.chain(Operator::List)?;
                let unclosed = || invalid("I was expecting to find a ')' somewhere but did not see one.");
                self.previous = self.words.split_off_first().ok_or_else(unclosed)?;
                Ok(inner)
            }
            b")" if previous == b"(" => Err(invalid("empty parentheses are not allowed.")),
            b")" => Err(failure!("expected an expression between '", previous, "' and ')'")),
            _ if Operator::named(word).is_some() => Err(failure!(
                "invalid expression; you have used a binary operator '",
                word,
                "' with nothing before it."
            )),
            [b'-', _, ..] => {
                let node = self.primary(word)?;
                let cost = match &node {
                    Node::Test(test) => test.cost(),
                    Node::Action(_) => Cost::Effect,
                    _ => Cost::Nothing,
                };
                self.settings.needs_stat |= cost == Cost::SystemCall;
                Ok((node, cost))
            }
            _ => Err(self.stray_word(word, previous)),
        }
    }

    fn missing_operand(&self) -> Error {
        match self.previous {
            b"(" => invalid("expected to find a ')' but didn't see one. Perhaps you need an extra predicate after '('"),
            operator => failure!("expected an expression after '", operator, "'"),
        }
    }

    fn stray_word(&mut self, word: &[u8], previous: &[u8]) -> Error {
        let complaint = bytes!("paths must precede expression: `", word, "'");
        match self.context.stat(word, Follow::Yes) {
            Ok(_) => failure!(complaint, "\nfind: possible unquoted pattern after predicate `", previous, "'?"),
            Err(error) if error.errno().is_some() => failure!(complaint),
            Err(error) => error,
        }
    }

    /// Checks what only the whole expression can tell.
    fn settle(&mut self) -> Result<()> {
        if self.seen.delete && self.seen.prune && !self.settings.has_contents_first {
            return Err(failure!(
                "The -delete action automatically turns on -depth, but -prune does nothing when -depth is in effect.  \
                 If you want to carry on anyway, just explicitly use the -depth option."
            ));
        }
        self.settings.has_contents_first |= self.seen.delete;
        match (self.settings.list_of_starts, self.starts) {
            (Some(_), [extra, ..]) => Err(failure!(
                "extra operand ",
                quoting::value(extra),
                "\nfind: file operands cannot be combined with -files0-from"
            )),
            (Some(b"-"), _) if self.seen.question => {
                Err(failure!("option -files0-from reading from standard input cannot be combined with -ok, -okdir\n"))
            }
            _ => Ok(()),
        }
    }
}

fn invalid(reason: &str) -> Error {
    failure!("invalid expression; ", reason)
}
