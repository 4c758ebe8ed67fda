//! Expressions as values and as numbers.

use super::{Interpreter, Result, Stop, fatal};
use crate::text::awk::data::array::Subscript;
use crate::text::awk::data::number::{self, as_integer};
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::names::Special;
use crate::text::awk::syntax::tree::{Expr, Operator, Variable};

impl Interpreter<'_, '_> {
    /// The number of a constant, or of a variable that holds one. Most operands are such, and cost no call.
    #[inline(always)]
    pub(super) fn ready_number(&self, expr: &Expr) -> Option<f64> {
        match *expr {
            Expr::Number(number) => Some(number),
            Expr::Variable(variable) => match self.variables.get(self.position(variable)) {
                Some(&Value::Number(number)) => Some(number),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn operand(&mut self, expr: &Expr) -> Result<f64> {
        match self.ready_number(expr) {
            Some(number) => Ok(number),
            None => self.number(expr),
        }
    }

    /// The number of an expression whose value is sure to be one. Any other is left unevaluated.
    #[inline(always)]
    pub(super) fn certain_number(&mut self, expr: &Expr) -> Result<Option<f64>> {
        match self.ready_number(expr) {
            None if expr.is_numeric() => self.number(expr).map(Some),
            ready => Ok(ready),
        }
    }

    /// The branch that `?:` chooses, or any other expression as it is.
    #[inline(always)]
    pub(super) fn chosen<'e>(&mut self, mut expr: &'e Expr) -> Result<&'e Expr> {
        while let Expr::Choice(operands) = expr {
            expr = if self.truth(&operands[0])? { &operands[1] } else { &operands[2] };
        }
        Ok(expr)
    }

    /// Each arm is a call and no more, so that choosing one saves no register.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn number(&mut self, expr: &Expr) -> Result<f64> {
        match expr {
            Expr::Number(number) => Ok(*number),
            Expr::Field(index) => self.field_as_number(index),
            Expr::Element(array, subscript) => self.element_as_number(*array, subscript),
            Expr::Update(operator, operands) => self.update(*operator, operands),
            Expr::PostIncrement(target, step) => self.post_increment(target, *step),
            Expr::Arithmetic(operator, operands) => self.arithmetic(*operator, operands),
            Expr::Builtin(builtin, arguments) if builtin.is_numeric() => self.numeric_builtin(*builtin, arguments),
            Expr::Call(function, arguments) => self.call_for_number(*function, arguments),
            Expr::Getline(getline) => self.getline(getline),
            _ => self.converted_number(expr),
        }
    }

    #[inline(never)]
    fn converted_number(&mut self, expr: &Expr) -> Result<f64> {
        match expr {
            Expr::Setting(Special::Nf) if !self.record.is_count_assigned() => Ok(self.record.count() as f64),
            Expr::Choice(_) => self.chosen(expr).and_then(|chosen| self.number(chosen)),
            Expr::Variable(variable) if !variable.is_local && self.existing_array(expr).is_none() => {
                Ok(self.variables[self.position(*variable)].number())
            }
            _ if expr.is_numeric() => Ok(u8::from(self.truth(expr)?).into()),
            _ => Ok(self.value(expr)?.number()),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value> {
        match expr {
            Expr::Text(text) => Ok(Value::String(text.clone())),
            Expr::Variable(variable) => self.scalar(self.position(*variable)),
            Expr::Setting(Special::Nf) if !self.record.is_count_assigned() => Ok(self.record.count().into()),
            Expr::Setting(setting) => self.scalar(*setting as usize),
            Expr::Field(index) => self.field_number(index).map(|number| self.record.value(number)),
            Expr::Element(array, subscript) => Ok(self.element(*array, subscript)?.scalar().unwrap_or_default()),
            Expr::Assign(operands) => self.assign_and_copy(operands),
            Expr::Choice(_) => self.chosen(expr).and_then(|chosen| self.value(chosen)),
            Expr::Concatenation(parts) => self.concatenate(parts).map(Value::String),
            Expr::Call(function, arguments) => {
                self.call(*function, arguments).map(|()| std::mem::take(&mut self.returned))
            }
            Expr::Builtin(builtin, _) if !builtin.is_numeric() => {
                self.view(expr).map(|text| Value::String(text.into_text()))
            }
            _ => self.number(expr).map(Value::Number),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn arithmetic(&mut self, operator: Operator, [left, right]: &[Expr; 2]) -> Result<f64> {
        let left = self.operand(left)?;
        let right = self.operand(right)?;
        apply(operator, left, right).ok_or_else(|| self.divided_by_zero(operator, ""))
    }

    #[cold]
    pub(super) fn divided_by_zero(&mut self, operator: Operator, suffix: &str) -> Stop {
        match (operator, suffix) {
            (Operator::Divide, "") => fatal!(self, "division by zero attempted"),
            (Operator::Divide, _) => fatal!(self, "division by zero attempted in `/='"),
            _ => fatal!(self, "division by zero attempted in `%", suffix, "'"),
        }
    }

    #[inline(always)]
    pub(super) fn field_number(&mut self, index: &Expr) -> Result<usize> {
        let number = self.operand(index)?;
        if number > -1.0 { Ok(number as u32 as usize) } else { Err(self.negative_field(number)) }
    }

    #[cold]
    fn negative_field(&mut self, number: f64) -> Stop {
        fatal!(self, "attempt to access field ", number as i64)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn field_as_number(&mut self, index: &Expr) -> Result<f64> {
        let number = self.field_number(index)?;
        match self.record.assigned(number) {
            Some(value) => Ok(value.number()),
            None => Ok(number::from_prefix(self.record.field(number))),
        }
    }

    #[inline(never)]
    fn element_as_number(&mut self, array: Variable, subscript: &Expr) -> Result<f64> {
        Ok(self.element(array, subscript)?.number())
    }

    /// The element, which is made if it is not there.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn element(&mut self, array: Variable, subscript: &Expr) -> Result<&mut Value> {
        if let Some(integer) = self.ready_number(subscript).and_then(as_integer) {
            return Ok(self.array(array)?.element(&Subscript::Integer(integer)));
        }
        let subscript = self.subscript(subscript)?;
        Ok(self.array(array)?.element(&subscript))
    }

    #[inline(always)]
    pub(super) fn subscript(&mut self, expr: &Expr) -> Result<Subscript> {
        match expr {
            Expr::Field(index) => self.field_number(index).map(|number| self.record.view(number).into()),
            _ => self.computed_subscript(expr),
        }
    }

    /// As [`Self::subscript`], but it copies a field, and is not inlined.
    #[inline(never)]
    pub(super) fn computed_subscript(&mut self, expr: &Expr) -> Result<Subscript> {
        if expr.is_string() {
            return self.view(expr).map(Subscript::from);
        }
        let number = match self.certain_number(expr)? {
            Some(number) => number,
            None => match self.value(expr)? {
                Value::Number(number) => number,
                other => return Ok(self.owned_text(other)?.into()),
            },
        };
        match as_integer(number) {
            Some(integer) => Ok(Subscript::Integer(integer)),
            None => Ok(self.text_of(&Value::Number(number))?.into()),
        }
    }
}

/// `None` for a division by zero.
#[inline(always)]
pub fn apply(operator: Operator, left: f64, right: f64) -> Option<f64> {
    match operator {
        Operator::Add => Some(left + right),
        Operator::Subtract => Some(left - right),
        Operator::Multiply => Some(left * right),
        Operator::Divide => (right != 0.0).then(|| left / right),
        Operator::Remainder => (right != 0.0).then(|| number::remainder(left, right)),
        Operator::Power => Some(number::power(left, right)),
    }
}
