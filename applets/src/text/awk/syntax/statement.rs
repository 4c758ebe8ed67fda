//! Reading statements. Each takes the newlines that follow it.

use super::expression::Level;
use super::lexer::Token;
use super::tree::{Action, Block, Expr, ForIn, Jump, Loop, Print, Redirection, Relation, Statement};
use super::{Parsed, Parser};
use text::bytes;

/// The action of a pattern that has none.
pub fn print_record() -> Action {
    Action::Print(Box::new(Print { is_formatted: false, arguments: vec![Expr::record()], target: None }))
}

impl Parser<'_> {
    pub(super) fn braces(&mut self) -> Parsed<Block> {
        self.expect(b'{')?;
        let block = self.statements()?;
        self.expect(b'}')?;
        self.skip_newlines();
        Ok(block)
    }

    fn statements(&mut self) -> Parsed<Block> {
        let mut block = Block::new();
        self.skip_newlines();
        while !matches!(self.token, Token::Mark(b'}') | Token::Case | Token::Default) {
            self.statement(&mut block)?;
        }
        Ok(block)
    }

    fn statement(&mut self, block: &mut Block) -> Parsed<()> {
        self.descend()?;
        let offset = self.lexer.start;
        match self.token {
            Token::Mark(b'{') => block.append(&mut self.braces()?),
            Token::Mark(b';') => self.end_statement()?,
            _ => {
                let action = self.action(block)?;
                block.push(Statement { offset, action });
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// The first clause of a `for` is added to `block`.
    fn action(&mut self, block: &mut Block) -> Parsed<Action> {
        let action = match self.token {
            Token::If => return self.conditional(),
            Token::For => return self.for_loop(block),
            Token::Switch => return self.switch(),
            Token::While => {
                let (condition, body) = (self.condition()?, self.loop_body()?);
                return Ok(Action::Loop(Box::new(Loop { tests_first: true, condition, body, step: Block::new() })));
            }
            Token::Do => return self.do_loop(),
            Token::Jump(jump) => self.jump(jump)?,
            _ => self.simple_action()?,
        };
        self.end_statement().map(|()| action)
    }

    fn end_statement(&mut self) -> Parsed<()> {
        match self.token {
            Token::Mark(b'}') => {}
            Token::Mark(b';' | b'\n') => drop(self.eat_and_newlines(self.token)),
            _ => return Err(self.unexpected()),
        }
        Ok(())
    }

    fn is_at_end_of_statement(&self) -> bool {
        matches!(self.token, Token::Mark(b';' | b'\n' | b'}' | b')'))
    }

    /// Takes a keyword, and the expression in parentheses after it.
    fn condition(&mut self) -> Parsed<Expr> {
        self.advance();
        self.expect(b'(')?;
        let condition = self.expression()?;
        self.expect(b')').map(|()| condition)
    }

    fn body(&mut self) -> Parsed<Block> {
        let mut block = Block::new();
        self.skip_newlines();
        self.statement(&mut block).map(|()| block)
    }

    fn loop_body(&mut self) -> Parsed<Block> {
        let outer = (self.may_break, self.may_continue);
        (self.may_break, self.may_continue) = (true, true);
        let body = self.body();
        (self.may_break, self.may_continue) = outer;
        body
    }

    fn conditional(&mut self) -> Parsed<Action> {
        let mut branches = Vec::new();
        loop {
            branches.push((self.condition()?, self.body()?));
            if !self.eat_and_newlines(Token::Else) {
                return Ok(Action::If(branches, Block::new()));
            }
            if self.token != Token::If {
                return Ok(Action::If(branches, self.body()?));
            }
        }
    }

    fn do_loop(&mut self) -> Parsed<Action> {
        self.advance();
        let body = self.loop_body()?;
        if self.token != Token::While {
            return Err(self.unexpected());
        }
        let condition = self.condition()?;
        self.eat(Token::Mark(b';'));
        self.skip_newlines();
        Ok(Action::Loop(Box::new(Loop { tests_first: false, condition, body, step: Block::new() })))
    }

    fn for_loop(&mut self, block: &mut Block) -> Parsed<Action> {
        self.advance();
        self.expect(b'(')?;
        let mut start = self.clause()?;
        if self.token == Token::Mark(b')')
            && let Some(Statement { action: Action::Evaluate(Expr::In(array, key)), .. }) = start.pop()
            && matches!(*key, Expr::Variable(_) | Expr::Setting(_))
        {
            self.advance();
            return Ok(Action::ForIn(Box::new(ForIn { key: *key, array, body: self.loop_body()? })));
        }
        block.append(&mut start);
        self.expect(b';')?;
        self.skip_newlines();
        let condition = if self.token == Token::Mark(b';') { Expr::Number(1.0) } else { self.expression()? };
        self.expect(b';')?;
        self.skip_newlines();
        let step = self.clause()?;
        self.expect(b')')?;
        Ok(Action::Loop(Box::new(Loop { tests_first: true, condition, body: self.loop_body()?, step })))
    }

    /// The first or the last clause of a `for`.
    fn clause(&mut self) -> Parsed<Block> {
        if self.is_at_end_of_statement() {
            return Ok(Block::new());
        }
        Ok(vec![Statement { offset: self.lexer.start, action: self.simple_action()? }])
    }

    fn switch(&mut self) -> Parsed<Action> {
        let subject = Box::new(self.condition()?);
        self.skip_newlines();
        self.expect(b'{')?;
        self.skip_newlines();
        let could_break = std::mem::replace(&mut self.may_break, true);
        let mut cases: Vec<(Option<Expr>, Block)> = Vec::new();
        while !self.eat_and_newlines(Token::Mark(b'}')) {
            let label = if self.eat(Token::Case) { Some(self.expression()?) } else { None };
            let is_valid = match label {
                Some(ref label) => matches!(label, Expr::Number(_) | Expr::Text(_) | Expr::Regex(..)),
                None => cases.iter().all(|case| case.0.is_some()) && self.eat(Token::Default),
            };
            if !is_valid {
                return Err(self.unexpected());
            }
            self.expect(b':')?;
            cases.push((label, self.statements()?));
        }
        self.may_break = could_break;
        Ok(Action::Switch(subject, cases))
    }

    fn jump(&mut self, jump: Jump) -> Parsed<Action> {
        let fault = match (jump, self.item) {
            (Jump::Break, _) if !self.may_break => "is not allowed outside a loop or switch",
            (Jump::Continue, _) if !self.may_continue => "is not allowed outside a loop",
            (Jump::Next | Jump::NextFile, Token::Begin) => "used in BEGIN action",
            (Jump::Next | Jump::NextFile, Token::End) => "used in END action",
            (Jump::Next | Jump::NextFile, Token::EndFile) => "used in ENDFILE action",
            (Jump::Next, Token::BeginFile) => "used in BEGINFILE action",
            (Jump::Return, item) if item != Token::Function => {
                return Err(self.point_at(b"`return' used outside function context"));
            }
            _ => {
                self.advance();
                let has_value = matches!(jump, Jump::Return | Jump::Exit) && !self.is_at_end_of_statement();
                return Ok(Action::Jump(jump, if has_value { Some(self.expression()?) } else { None }));
            }
        };
        Err(self.report(&bytes!("error: `", self.lexer.spelling(), "' ", fault)))
    }

    fn simple_action(&mut self) -> Parsed<Action> {
        match self.token {
            Token::Print | Token::Printf => self.print(),
            Token::Delete => {
                self.advance();
                match self.operand()? {
                    Expr::Variable(array) => Ok(Action::Delete(array, None)),
                    Expr::Element(array, subscript) => Ok(Action::Delete(array, Some(*subscript))),
                    _ => Err(self.unexpected()),
                }
            }
            _ => self.expression().map(Action::Evaluate),
        }
    }

    fn print(&mut self) -> Parsed<Action> {
        let is_formatted = self.token == Token::Printf;
        self.advance();
        self.is_in_print = true;
        let mut arguments = self.print_arguments()?;
        if arguments.is_empty() && !is_formatted {
            arguments.push(Expr::record());
        }
        let mut target = None;
        if let Some(redirection) = self.redirection() {
            self.advance();
            target = Some((redirection, self.expression_from(Level::Concatenation)?));
        }
        self.is_in_print = false;
        Ok(Action::Print(Box::new(Print { is_formatted, arguments, target })))
    }

    fn print_arguments(&mut self) -> Parsed<Vec<Expr>> {
        if self.is_at_end_of_statement() || self.redirection().is_some() {
            return Ok(Vec::new());
        }
        // Only what follows the parentheses tells whether they hold all the arguments, or the start of the first.
        let first = if self.eat(Token::Mark(b'(')) {
            self.reach = self.depth;
            let list = self.list(b')')?;
            if list.len() > 1 && self.token != Token::In {
                return Ok(list);
            }
            let group = self.group(list)?;
            self.operators(group, Level::Choice)?
        } else {
            self.expression()?
        };
        self.rest_of_list(first)
    }

    fn redirection(&self) -> Option<Redirection> {
        match self.token {
            Token::Relation(Relation::Greater) => Some(Redirection::ToFile),
            Token::Append => Some(Redirection::ToEndOfFile),
            Token::Mark(b'|') => Some(Redirection::ToCommand),
            _ => None,
        }
    }
}
