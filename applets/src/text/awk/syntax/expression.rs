//! Reading operators, by their precedence.

use super::lexer::Token;
use super::names::Builtin;
use super::tree::{Expr, Getline, Operator, Redirection, Relation};
use super::{Parsed, Parser};
use text::bytes;

/// The levels of precedence, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Choice,
    Or,
    And,
    In,
    Match,
    Comparison,
    Getline,
    Concatenation,
    Sum,
    Product,
    Power,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.expression_from(Level::Choice)
    }

    /// An expression with no operator looser than `loosest`, but for an assignment, as in `a && b = c`.
    pub(super) fn expression_from(&mut self, loosest: Level) -> Parsed<Expr> {
        let outer_reach = std::mem::take(&mut self.reach);
        self.descend()?;
        let may_assign = loosest <= Level::Getline && self.token != Token::Mark(b'(');
        let mut left = self.unary()?;
        if let token @ (Token::Mark(b'=') | Token::Update(_)) = self.token
            && may_assign
            && left.is_assignable()
        {
            self.advance();
            let operands = Box::new([left, self.expression()?]);
            left = match token {
                Token::Update(operator) => Expr::Update(operator, operands),
                _ => Expr::Assign(operands),
            };
        }
        let whole = self.operators(left, loosest);
        (self.depth, self.reach) = (self.depth - 1, self.reach.max(outer_reach));
        whole
    }

    /// Takes the operators that follow an operand.
    pub(super) fn operators(&mut self, mut left: Expr, loosest: Level) -> Parsed<Expr> {
        while let Some(level) = self.level().filter(|&level| level >= loosest) {
            // The operator goes above all that has been read.
            self.reach_to(self.reach + 1)?;
            left = self.operation(left, level)?;
        }
        Ok(left)
    }

    /// The level of the operator that comes next, if one does.
    fn level(&self) -> Option<Level> {
        Some(match self.token {
            Token::Relation(Relation::Greater) | Token::Mark(b'|') if self.is_in_print => return None,
            Token::Mark(b'?') => Level::Choice,
            Token::Or => Level::Or,
            Token::And => Level::And,
            Token::In => Level::In,
            Token::Mark(b'~') | Token::NoMatch => Level::Match,
            Token::Relation(_) => Level::Comparison,
            Token::Mark(b'|') => Level::Getline,
            Token::Arithmetic(Operator::Add | Operator::Subtract) => Level::Sum,
            Token::Arithmetic(Operator::Power) => Level::Power,
            Token::Arithmetic(_) => Level::Product,
            Token::Number | Token::String | Token::Name | Token::FunctionName | Token::Builtin(_) => {
                Level::Concatenation
            }
            Token::Mark(b'$' | b'(' | b'!') | Token::Increment(_) | Token::Getline => Level::Concatenation,
            _ => return None,
        })
    }

    fn operation(&mut self, left: Expr, level: Level) -> Parsed<Expr> {
        let token = self.token;
        match level {
            Level::Or => return self.chain(left, level, Level::And).map(Expr::Or),
            Level::And => return self.chain(left, level, Level::In).map(Expr::And),
            Level::Concatenation => return self.chain(left, level, Level::Sum).map(Expr::Concatenation),
            _ => self.advance(),
        }
        Ok(match token {
            Token::Mark(b'?') => {
                self.skip_newlines();
                let if_true = self.expression()?;
                self.expect(b':')?;
                self.skip_newlines();
                Expr::Choice(Box::new([left, if_true, self.expression()?]))
            }
            Token::In => Expr::In(self.array()?, Box::new(left)),
            Token::Mark(b'|') if self.eat(Token::Getline) => {
                let source = Some((Redirection::FromCommand, left));
                Expr::Getline(Box::new(Getline { target: self.getline_target()?, source }))
            }
            Token::Mark(b'~') | Token::NoMatch => {
                let matches = Expr::Match(Box::new([left, self.expression_from(Level::Comparison)?]));
                if token == Token::NoMatch { Expr::Not(Box::new(matches)) } else { matches }
            }
            Token::Relation(relation) => {
                let right = self.expression_from(Level::Getline)?;
                if self.level() == Some(Level::Comparison) {
                    return Err(self.unexpected());
                }
                Expr::Compare(relation, Box::new([left, right]))
            }
            Token::Arithmetic(operator) => {
                let right = self.expression_from(if level == Level::Sum { Level::Product } else { Level::Power })?;
                if matches!((operator, &right), (Operator::Divide | Operator::Remainder, Expr::Number(0.0))) {
                    let detail = if operator == Operator::Divide { "" } else { " in `%'" };
                    return Err(self.report(&bytes!("error: division by zero attempted", detail)));
                }
                Expr::Arithmetic(operator, Box::new([left, right]))
            }
            _ => return Err(self.unexpected()),
        })
    }

    /// The operands of a run of one operator, which are kept in a list since such runs can be long.
    fn chain(&mut self, first: Expr, level: Level, tighter: Level) -> Parsed<Vec<Expr>> {
        let mut operands = vec![first];
        while self.level() == Some(level) {
            if level != Level::Concatenation {
                self.eat_and_newlines(self.token);
            }
            operands.push(self.expression_from(tighter)?);
        }
        Ok(operands)
    }

    pub(super) fn unary(&mut self) -> Parsed<Expr> {
        let token = self.token;
        match token {
            Token::Mark(b'!') | Token::Arithmetic(Operator::Add | Operator::Subtract) => {
                self.advance();
                Ok(match (token, self.expression_from(Level::Power)?) {
                    (Token::Mark(_), operand) => Expr::Not(Box::new(operand)),
                    (Token::Arithmetic(Operator::Add), operand) => {
                        Expr::Arithmetic(Operator::Multiply, Box::new([operand, Expr::Number(1.0)]))
                    }
                    (_, Expr::Number(number)) => Expr::Number(-number),
                    (_, operand) => Expr::Builtin(Builtin::Negate, vec![operand]),
                })
            }
            Token::Increment(operator) => {
                self.advance();
                if !matches!(self.token, Token::Name | Token::Mark(b'$')) {
                    return Err(self.unexpected());
                }
                Ok(Expr::Update(operator, Box::new([self.operand()?, Expr::Number(1.0)])))
            }
            Token::Name | Token::Mark(b'$') => {
                let operand = self.operand()?;
                let Token::Increment(operator) = self.token else { return Ok(operand) };
                self.advance();
                Ok(Expr::PostIncrement(Box::new(operand), if operator == Operator::Add { 1.0 } else { -1.0 }))
            }
            _ => self.operand(),
        }
    }
}
