//! From text to steps, by precedence climbing.

use super::operator::{Binary, Unary};
use super::token::{self, Token, TokenError};
use super::{Expression, Mistake, Offset, Reference, Source, Step, Update, placeholders};
use crate::name::Name;
use text::Text;
use text::scan::{ByteSet, Scanner};

const OPERAND_EXPECTED: &str = "syntax error: operand expected";
/// What a subscript must be free of, to need no expansion.
const EXPANDED: ByteSet = ByteSet::of(b"$`\\\"'~[");
/// A skip that a syntax error leaves unfinished lands on that error.
const TO_THE_END: usize = usize::MAX;

type Parsed = Result<(), Box<Mistake>>;

struct Compiler<'a> {
    source: &'a [u8],
    scanner: Scanner<'a>,
    token: Token<'a>,
    /// Where the last token but the end starts, which is what messages show.
    token_start: usize,
    /// The number of the operand that the next placeholder stands for.
    next_operand: usize,
    steps: Vec<Step>,
    assigns: bool,
}

pub fn compile(source: &[u8], first_operand: usize) -> Expression {
    let mut compiler = Compiler {
        source,
        scanner: Scanner::new(source),
        token: Token::End,
        token_start: 0,
        next_operand: first_operand,
        steps: Vec::with_capacity(4),
        assigns: false,
    };
    if let Err(mistake) = compiler.whole() {
        let last = compiler.steps.len();
        for (position, step) in compiler.steps.iter_mut().enumerate() {
            if let Step::Skip(count) | Step::SkipIfZero(count) | Step::SkipUnlessZero(count) = step {
                *count = (last - position - 1).min(*count);
            }
        }
        compiler.emit(Step::Fail(mistake));
    }
    Expression {
        source: Text::new(source),
        steps: compiler.steps,
        has_placeholders: source.contains(&super::PLACEHOLDER),
        assigns: compiler.assigns,
    }
}

impl<'a> Compiler<'a> {
    fn whole(&mut self) -> Parsed {
        self.advance()?;
        if self.token != Token::End {
            self.sequence()?;
        }
        if self.token == Token::End { Ok(()) } else { self.mistake("syntax error in expression") }
    }

    fn sequence(&mut self) -> Parsed {
        self.assignment()?;
        while self.eat(b',')? {
            self.assignment()?;
        }
        Ok(())
    }

    fn assignment(&mut self) -> Parsed {
        self.check_depth()?;
        if let Token::Variable(name, subscript) = self.token
            && let Ok(Token::Assign(operator)) = self.peek()
        {
            let target = self.target(name, subscript);
            self.advance()?;
            self.advance()?;
            let Some(operator) = operator else {
                self.assignment()?;
                self.emit(target.into_step(Step::Store, Step::StoreElement));
                return Ok(());
            };
            let start = self.steps.len();
            self.assignment()?;
            let source = self.take_source(start);
            self.update(target, operator, source);
            return Ok(());
        }
        self.conditional()?;
        match self.token {
            Token::Assign(_) => self.mistake("attempted assignment to non-variable"),
            _ => Ok(()),
        }
    }

    fn conditional(&mut self) -> Parsed {
        self.binary(1)?;
        if !self.eat(b'?')? {
            return Ok(());
        }
        let to_otherwise = self.emit(Step::SkipIfZero(TO_THE_END));
        if matches!(self.token, Token::End | Token::Punctuation(b':')) {
            return self.mistake("expression expected");
        }
        self.sequence()?;
        if !self.eat(b':')? {
            return self.mistake("`:' expected for conditional expression");
        }
        let to_end = self.emit(Step::Skip(TO_THE_END));
        self.land(to_otherwise);
        if self.token == Token::End {
            return self.mistake("expression expected");
        }
        self.conditional()?;
        self.land(to_end);
        Ok(())
    }

    /// An operand, and the operators of at least this precedence that follow it.
    fn binary(&mut self, lowest: u8) -> Parsed {
        self.unary()?;
        loop {
            let (precedence, operator, skip) = match self.token {
                Token::Or => (1, None, Some(Step::SkipUnlessZero(TO_THE_END))),
                Token::And => (2, None, Some(Step::SkipIfZero(TO_THE_END))),
                Token::Binary(operator) => (operator.precedence(), Some(operator), None),
                _ => return Ok(()),
            };
            if precedence < lowest {
                return Ok(());
            }
            let start = self.steps.len();
            self.steps.extend(skip);
            self.advance()?;
            let (right_start, is_power) = (self.token_start, operator == Some(Binary::Power));
            self.binary(precedence + u8::from(!is_power))?;
            let step = match operator {
                Some(operator) => {
                    let blamed = if is_power { self.token_start } else { right_start };
                    Step::Binary(operator, self.take_source(start), blamed as Offset)
                }
                None => {
                    self.land(start);
                    Step::Unary(Unary::Truth)
                }
            };
            self.emit(step);
        }
    }

    /// Makes the steps from `start` on the right side of an operation.
    fn take_source(&mut self, start: usize) -> Source {
        let is_short = self.steps.len() == start + 1;
        match self.steps.pop_if(|last| is_short && matches!(last, Step::Load(_))) {
            Some(Step::Load(source)) => source,
            _ => Source::Steps(self.steps.drain(start..).collect()),
        }
    }

    fn unary(&mut self) -> Parsed {
        self.check_depth()?;
        let operator = match self.token {
            Token::Binary(Binary::Add) => None,
            Token::Binary(Binary::Subtract) => Some(Unary::Negate),
            Token::Punctuation(b'!') => Some(Unary::Not),
            Token::Punctuation(b'~') => Some(Unary::Complement),
            _ => return self.primary(),
        };
        self.advance()?;
        self.unary()?;
        self.steps.extend(operator.map(Step::Unary));
        Ok(())
    }

    fn primary(&mut self) -> Parsed {
        match self.token {
            Token::Number(number) => drop(self.emit(Step::Load(Source::Number(number)))),
            Token::Placeholder => {
                self.emit(Step::Load(Source::Operand(self.next_operand)));
                self.next_operand += 1;
            }
            Token::Punctuation(b'(') => {
                self.advance()?;
                self.sequence()?;
                if self.token != Token::Punctuation(b')') {
                    return self.mistake("missing `)'");
                }
            }
            Token::Increment(operator) => return self.pre_increment(operator),
            Token::Variable(name, subscript) => {
                let target = self.target(name, subscript);
                match self.peek() {
                    Ok(Token::Increment(operator)) => {
                        self.advance()?;
                        self.increment(target, operator, true);
                    }
                    // What follows is a mistake, which Bash sees before it reads the variable.
                    Ok(Token::Assign(None)) | Err(_) => {}
                    _ => {
                        self.steps.push(target.into_step(|name| Step::Load(Source::Variable(name)), Step::LoadElement))
                    }
                }
            }
            _ => return self.mistake(OPERAND_EXPECTED),
        }
        self.advance()
    }

    fn pre_increment(&mut self, operator: Binary) -> Parsed {
        self.advance()?;
        let Token::Variable(name, subscript) = self.token else {
            return self.mistake("identifier expected after pre-increment or pre-decrement");
        };
        let target = self.target(name, subscript);
        self.advance()?;
        self.increment(target, operator, false);
        match self.token {
            Token::Increment(Binary::Add) => self.mistake("++: assignment requires lvalue"),
            Token::Increment(_) => self.mistake("--: assignment requires lvalue"),
            _ => Ok(()),
        }
    }

    fn increment(&mut self, target: Target, operator: Binary, gives_old: bool) {
        if let Target::Variable(name) = target {
            self.emit(Step::Increment { name, change: if operator == Binary::Add { 1 } else { -1 }, gives_old });
        } else {
            self.update(target, operator, Source::Number(1));
            self.steps.extend(gives_old.then_some(Step::Binary(operator, Source::Number(-1), 0)));
        }
    }

    fn update(&mut self, target: Target, operator: Binary, source: Source) {
        let blamed = self.token_start as Offset;
        match target {
            Target::Variable(name) => {
                self.emit(Step::Load(Source::Variable(name.clone())));
                self.emit(Step::Binary(operator, source, blamed));
                self.emit(Step::Store(name))
            }
            Target::Element(reference) => {
                self.emit(Step::UpdateElement(Box::new(Update { reference, operator, source, blamed })))
            }
        };
    }

    fn target(&mut self, name: &[u8], subscript: Option<&[u8]>) -> Target {
        let name = Name::new(name);
        let Some(source) = subscript else { return Target::Variable(name) };
        let first_operand = self.next_operand;
        self.next_operand += placeholders(source);
        // A mistake is left to the slow way too, so that its message shows the operands.
        let compiled = (!matches!(source, b"" | b"@" | b"*") && EXPANDED.find(source).is_none())
            .then(|| compile(source, first_operand))
            .filter(|compiled| !matches!(compiled.steps.last(), Some(Step::Fail(_))));
        Target::Element(Reference { name, source: Text::new(source), first_operand, compiled })
    }

    /// Adds a step, and gives its position.
    fn emit(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// Makes a skip lead to the next step.
    fn land(&mut self, skip: usize) {
        let distance = self.steps.len() - skip - 1;
        if let Step::Skip(count) | Step::SkipIfZero(count) | Step::SkipUnlessZero(count) = &mut self.steps[skip] {
            *count = distance;
        }
    }

    fn eat(&mut self, punctuation: u8) -> Result<bool, Box<Mistake>> {
        if self.token == Token::Punctuation(punctuation) { self.advance().map(|()| true) } else { Ok(false) }
    }

    /// The token after a variable.
    fn peek(&self) -> Result<Token<'a>, TokenError> {
        let mut ahead = self.scanner;
        token::skip_blanks(&mut ahead);
        token::read(&mut ahead, true)
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn advance(&mut self) -> Parsed {
        token::skip_blanks(&mut self.scanner);
        if !self.scanner.is_done() {
            self.token_start = self.position();
        }
        let follows_variable = matches!(self.token, Token::Variable(..));
        let follows_operand =
            follows_variable || matches!(self.token, Token::Number(_) | Token::Placeholder | Token::Punctuation(b')'));
        self.token = match token::read(&mut self.scanner, follows_variable) {
            Ok(token @ (Token::Assign(_) | Token::Increment(_))) => {
                self.assigns = true;
                token
            }
            Ok(token) => token,
            Err(TokenError::UnknownCharacter) if follows_operand => {
                return self.mistake("syntax error: invalid arithmetic operator");
            }
            Err(TokenError::UnknownCharacter) => return self.mistake(OPERAND_EXPECTED),
            Err(TokenError::OpenSubscript) => return self.mistake("bad array subscript"),
            Err(TokenError::BadNumber(message)) => {
                return Err(Box::new(Mistake { message, token: self.token_start..self.position() }));
            }
        };
        Ok(())
    }

    fn position(&self) -> usize {
        self.source.len() - self.scanner.rest().len()
    }

    fn check_depth(&self) -> Parsed {
        if super::is_too_deep(self.source) { self.mistake("expression recursion level exceeded") } else { Ok(()) }
    }

    #[cold]
    fn mistake(&self, message: &'static str) -> Parsed {
        Err(Box::new(Mistake { message, token: self.token_start..self.source.len() }))
    }
}

/// What can be assigned to.
enum Target {
    Variable(Name),
    Element(Reference),
}

impl Target {
    fn into_step(self, variable: fn(Name) -> Step, element: fn(Box<Reference>) -> Step) -> Step {
        match self {
            Self::Variable(name) => variable(name),
            Self::Element(reference) => element(Box::new(reference)),
        }
    }
}
