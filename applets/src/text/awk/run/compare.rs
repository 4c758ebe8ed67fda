//! Expressions as conditions, and the comparison of values.

use super::strings::{Case, in_case};
use super::{Interpreter, Result};
use crate::text::awk::data::number;
use crate::text::awk::data::value::{Value, is_same};
use crate::text::awk::syntax::tree::{Expr, Relation, Variable};
use std::cmp::Ordering;

impl Relation {
    #[inline(always)]
    fn holds(self, order: Option<Ordering>) -> bool {
        self as u8 >> order.map_or(3, |order| order as i8 + 1) & 1 == 1
    }

    #[inline(always)]
    fn holds_between(self, left: f64, right: f64) -> bool {
        match self {
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::GreaterOrEqual => left >= right,
            Self::Greater => left > right,
        }
    }
}

impl Interpreter<'_, '_> {
    /// Each arm ends in a call, so that choosing one saves no register.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn truth(&mut self, expr: &Expr) -> Result<bool> {
        match expr {
            Expr::Compare(relation, operands) => {
                if let Some(left) = self.ready_number(&operands[0])
                    && let Some(right) = self.ready_number(&operands[1])
                {
                    return Ok(relation.holds_between(left, right));
                }
                if operands[1].is_string() || operands[0].is_string() {
                    return self.compare_strings(*relation, operands);
                }
                self.compare(*relation, operands)
            }
            Expr::Regex(..) => self.record_matches(expr),
            Expr::Match(operands) => self.matches(operands),
            Expr::In(array, subscript) => self.contains(*array, subscript),
            Expr::And(operands) => self.all_are(true, operands),
            Expr::Or(operands) => self.all_are(false, operands),
            Expr::Range(range, ends) => self.is_in_range(*range, ends),
            _ => self.converted_truth(expr),
        }
    }

    #[inline(never)]
    fn converted_truth(&mut self, expr: &Expr) -> Result<bool> {
        match expr {
            Expr::Not(operand) => Ok(!self.truth(operand)?),
            _ if expr.is_numeric() || self.ready_number(expr).is_some() => Ok(self.operand(expr)? != 0.0),
            _ => Ok(self.value(expr)?.is_true()),
        }
    }

    /// Gives `wanted` if all the operands do, and the opposite as soon as one does not.
    #[inline(never)]
    fn all_are(&mut self, wanted: bool, operands: &[Expr]) -> Result<bool> {
        for operand in operands {
            if self.truth(operand)? != wanted {
                return Ok(!wanted);
            }
        }
        Ok(wanted)
    }

    #[inline(never)]
    fn contains(&mut self, array: Variable, subscript: &Expr) -> Result<bool> {
        let subscript = self.subscript(subscript)?;
        Ok(self.array(array)?.get(&subscript).is_some())
    }

    #[inline(never)]
    fn is_in_range(&mut self, range: usize, [first, last]: &[Expr; 2]) -> Result<bool> {
        let is_in_range = self.ranges[range] || self.truth(first)?;
        self.ranges[range] = is_in_range && !self.truth(last)?;
        Ok(is_in_range)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn compare(&mut self, relation: Relation, [left, right]: &[Expr; 2]) -> Result<bool> {
        let left = match self.certain_number(left)? {
            Some(left) => match self.certain_number(right)? {
                Some(right) => return Ok(relation.holds_between(left, right)),
                None => Value::Number(left),
            },
            None => self.comparand(left)?,
        };
        let right = match self.ready_number(right) {
            Some(right) => Value::Number(right),
            None => self.comparand(right)?,
        };
        if let (&Value::Number(left), &Value::Number(right)) = (&left, &right) {
            return Ok(relation.holds_between(left, right));
        }
        Ok(relation.holds(self.order(&left, &right)?))
    }

    /// The value of an expression, or one that compares the same and is cheaper to make.
    #[inline(never)]
    fn comparand(&mut self, expr: &Expr) -> Result<Value> {
        let Expr::Field(index) = expr else { return self.value(expr) };
        let field = self.field_number(index)?;
        let integer =
            if self.record.is_input(field) { number::from_own_spelling(self.record.field(field)) } else { None };
        Ok(integer.map_or_else(|| self.record.value(field), Value::Number))
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn compare_strings(&mut self, relation: Relation, [left, right]: &[Expr; 2]) -> Result<bool> {
        let left = self.view(left)?;
        let held;
        let right: &[u8] = match right {
            Expr::Text(right) => right,
            _ => {
                held = self.view(right)?;
                &held
            }
        };
        Ok(match relation {
            Relation::Equal | Relation::Unequal if !self.ignores_case => {
                is_same(&left, right) == (relation == Relation::Equal)
            }
            _ => relation.holds(Some(self.string_order(&left, right))),
        })
    }

    /// There is no order if one is NaN.
    pub(super) fn order(&mut self, left: &Value, right: &Value) -> Result<Option<Ordering>> {
        if let Some(left) = left.compared_number()
            && let Some(right) = right.compared_number()
        {
            return Ok(left.partial_cmp(&right));
        }
        let (left, right) = (self.text_of(left)?, self.text_of(right)?);
        Ok(Some(self.string_order(&left, &right)))
    }

    pub(super) fn string_order(&self, left: &[u8], right: &[u8]) -> Ordering {
        if self.ignores_case { in_case(left, Case::Lower).cmp(&in_case(right, Case::Lower)) } else { left.cmp(right) }
    }
}
