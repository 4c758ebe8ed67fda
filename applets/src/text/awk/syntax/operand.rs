//! Reading operands: constants, variables, fields, calls, and lists in brackets.

use super::expression::Level;
use super::lexer::{Token, unescape};
use super::names::{Builtin, Special};
use super::tree::{Expr, Getline, Operator, Redirection, Relation, Variable};
use super::{Parsed, Parser, escape_warning};
use crate::text::awk::data::number;
use pattern::{Dialect, Matcher, Syntax};
use std::rc::Rc;
use text::bytes;

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed<Expr> {
        let (token, spelling) = (self.token, self.lexer.spelling());
        match token {
            Token::Name => return self.variable_or_element(),
            Token::Arithmetic(Operator::Divide) | Token::Update(Operator::Divide) => return self.regex(),
            Token::Number | Token::String | Token::FunctionName | Token::Builtin(_) => self.advance(),
            Token::Getline | Token::Mark(b'$' | b'(') => self.advance(),
            _ => return Err(self.unexpected()),
        }
        match token {
            Token::Number => Ok(Expr::Number(number::read_constant(spelling).0)),
            Token::String => Ok(self.string(&spelling[1..spelling.len() - 1])),
            Token::FunctionName => Ok(Expr::Call(self.function_index(spelling) as u32, self.arguments()?)),
            Token::Builtin(builtin) => self.builtin(builtin),
            Token::Getline => self.getline(),
            Token::Mark(b'$') => self.field(),
            _ => self.list(b')').and_then(|list| self.group(list)),
        }
    }

    fn string(&mut self, body: &[u8]) -> Expr {
        if !body.contains(&b'\\') {
            return Expr::Text(body.into());
        }
        let known = self.unknown_escapes.len();
        let text = unescape(body, &mut self.unknown_escapes);
        for index in known..self.unknown_escapes.len() {
            self.report(&bytes!("warning: ", escape_warning(self.unknown_escapes[index])));
        }
        Expr::Text(text.into())
    }

    fn regex(&mut self) -> Parsed<Expr> {
        let Some(text) = self.lexer.regex() else {
            self.lexer.start += 1;
            return Err(self.point_at(b"unterminated regexp"));
        };
        let matcher = Matcher::new(&text, Syntax::new(Dialect::Awk))
            .map_err(|invalid| self.report(&bytes!("error: ", invalid.message(), ": /", text, "/")))?;
        self.advance();
        Ok(Expr::Regex(Rc::new(matcher), Box::new(text.into())))
    }

    fn field(&mut self) -> Parsed<Expr> {
        self.descend()?;
        // In `$i++` it is the field that is incremented.
        let index = if self.token == Token::Name { self.operand() } else { self.unary() }?;
        self.depth -= 1;
        Ok(Expr::Field(Box::new(index)))
    }

    fn variable_or_element(&mut self) -> Parsed<Expr> {
        let variable = self.variable()?;
        if self.eat(Token::Mark(b'[')) {
            let subscripts = self.list(b']')?;
            self.refuse_subarray()?;
            return Ok(Expr::Element(variable, Box::new(join_subscripts(subscripts))));
        }
        let setting = Special::at(variable.index as usize).filter(|special| !variable.is_local && special.is_setting());
        Ok(setting.map_or(Expr::Variable(variable), Expr::Setting))
    }

    /// The array after `in`.
    pub(super) fn array(&mut self) -> Parsed<Variable> {
        let array = self.variable()?;
        self.refuse_subarray().map(|()| array)
    }

    fn refuse_subarray(&mut self) -> Parsed<()> {
        if self.token == Token::Mark(b'[') { Err(self.point_at(b"arrays of arrays are not supported")) } else { Ok(()) }
    }

    /// What a list in parentheses stands for: its one member, or the subscripts before `in`.
    pub(super) fn group(&mut self, list: Vec<Expr>) -> Parsed<Expr> {
        match list.len() {
            1 => Ok(join_subscripts(list)),
            _ if self.eat(Token::In) => Ok(Expr::In(self.array()?, Box::new(join_subscripts(list)))),
            _ => Err(self.unexpected()),
        }
    }

    /// One or more expressions, and the bracket that closes them.
    pub(super) fn list(&mut self, closer: u8) -> Parsed<Vec<Expr>> {
        let was_in_print = std::mem::take(&mut self.is_in_print);
        let first = self.expression()?;
        let list = self.rest_of_list(first)?;
        self.is_in_print = was_in_print;
        self.expect(closer).map(|()| list)
    }

    pub(super) fn rest_of_list(&mut self, first: Expr) -> Parsed<Vec<Expr>> {
        let mut list = vec![first];
        while self.eat_and_newlines(Token::Mark(b',')) {
            list.push(self.expression()?);
        }
        Ok(list)
    }

    fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        self.expect(b'(')?;
        if self.eat(Token::Mark(b')')) { Ok(Vec::new()) } else { self.list(b')') }
    }

    fn builtin(&mut self, builtin: Builtin) -> Parsed<Expr> {
        let is_bare = builtin == Builtin::Length && self.token != Token::Mark(b'(');
        let mut arguments = if is_bare { Vec::new() } else { self.arguments()? };
        let name = builtin.name();
        if !builtin.argument_counts().contains(&arguments.len()) {
            return Err(self.point_at(&bytes!(arguments.len(), " is invalid as number of arguments for ", name)));
        }
        match (builtin, &*arguments) {
            (Builtin::Length, []) | (Builtin::Sub | Builtin::Gsub, [_, _]) | (Builtin::Gensub, [_, _, _]) => {
                arguments.push(Expr::record());
            }
            (Builtin::Sub | Builtin::Gsub, [_, _, Expr::Text(_) | Expr::Number(_)]) => {}
            (Builtin::Sub | Builtin::Gsub, [_, _, target]) if !target.is_assignable() => {
                return Err(self.point_at(&bytes!(name, " third parameter is not a changeable object")));
            }
            _ => {}
        }
        Ok(Expr::Builtin(builtin, arguments))
    }

    fn getline(&mut self) -> Parsed<Expr> {
        let mut getline = Getline { target: self.getline_target()?, source: None };
        if self.eat(Token::Relation(Relation::Less)) {
            getline.source = Some((Redirection::FromFile, self.expression_from(Level::Sum)?));
        }
        Ok(Expr::Getline(Box::new(getline)))
    }

    pub(super) fn getline_target(&mut self) -> Parsed<Option<Expr>> {
        if matches!(self.token, Token::Name | Token::Mark(b'$')) { self.operand().map(Some) } else { Ok(None) }
    }
}

/// Puts `SUBSEP` between subscripts.
fn join_subscripts(subscripts: Vec<Expr>) -> Expr {
    let subscripts = match <[Expr; 1]>::try_from(subscripts) {
        Ok([only]) => return only,
        Err(subscripts) => subscripts,
    };
    let mut parts = Vec::new();
    for subscript in subscripts {
        parts.push(subscript);
        parts.push(Expr::Variable(Variable { index: Special::Subsep as u32, is_local: false }));
    }
    parts.pop();
    Expr::Concatenation(parts)
}
