//! Running statements.

use super::{Interpreter, Result, Stop};
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::tree::{Action, Block, Expr, ForIn, Jump, Loop, Statement, Variable};
use std::cmp::Ordering;
use sys::Status;

impl Interpreter<'_, '_> {
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn execute(&mut self, block: &[Statement]) -> Result<()> {
        self.execute_inline(block)
    }

    #[inline(always)]
    fn execute_inline(&mut self, block: &[Statement]) -> Result<()> {
        for statement in block {
            self.offset = Some(statement.offset);
            match &statement.action {
                Action::Evaluate(expr) => self.perform(expr),
                action => self.act(action),
            }?;
        }
        Ok(())
    }

    /// Evaluates an expression for its effects.
    #[inline(always)]
    fn perform(&mut self, expr: &Expr) -> Result<()> {
        match expr {
            Expr::Assign(operands) => self.assign(operands),
            Expr::Update(operator, operands) => self.update(*operator, operands).map(drop),
            Expr::PostIncrement(target, step) => self.post_increment(target, *step).map(drop),
            _ => self.discard(expr),
        }
    }

    #[inline(never)]
    fn discard(&mut self, expr: &Expr) -> Result<()> {
        if expr.is_numeric() || matches!(expr, Expr::Call(..)) {
            self.number(expr).map(drop)
        } else {
            self.value(expr).map(drop)
        }
    }

    #[inline(never)]
    fn act(&mut self, action: &Action) -> Result<()> {
        match action {
            Action::Evaluate(expr) => self.discard(expr),
            Action::Print(print) => self.print(print),
            Action::If(branches, otherwise) => self.conditional(branches, otherwise),
            Action::Loop(repeated) => self.repeat(repeated),
            Action::ForIn(for_in) => self.for_in(for_in),
            Action::Switch(subject, cases) => self.switch(subject, cases),
            Action::Delete(array, subscript) => self.delete(*array, subscript.as_ref()),
            Action::Jump(jump, value) => self.jump(*jump, value.as_ref()),
        }
    }

    #[inline(never)]
    fn conditional(&mut self, branches: &[(Expr, Block)], otherwise: &[Statement]) -> Result<()> {
        for (condition, block) in branches {
            if self.truth(condition)? {
                return self.execute(block);
            }
        }
        if otherwise.is_empty() { Ok(()) } else { self.execute(otherwise) }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn repeat(&mut self, Loop { tests_first, condition, body, step }: &Loop) -> Result<()> {
        let mut goes_on = !tests_first || self.truth(condition)?;
        while goes_on {
            if self.execute_inline(body).is_err() && self.land(Jump::Continue).is_err() {
                return self.land(Jump::Break);
            }
            self.execute_inline(step)?;
            self.checkpoint()?;
            goes_on = self.truth(condition)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn for_in(&mut self, ForIn { key, array, body }: &ForIn) -> Result<()> {
        for subscript in self.keys_in_order(*array)? {
            self.store(key, subscript)?;
            if self.execute(body).is_err() && self.land(Jump::Continue).is_err() {
                return self.land(Jump::Break);
            }
            self.checkpoint()?;
        }
        Ok(())
    }

    #[inline(never)]
    fn switch(&mut self, subject: &Expr, cases: &[(Option<Expr>, Block)]) -> Result<()> {
        let subject = self.value(subject)?;
        let mut first = cases.len();
        for (index, (label, _)) in cases.iter().enumerate() {
            let is_match = match label {
                Some(regex @ Expr::Regex(..)) => self.regex(regex)?.is_match(&self.text_of(&subject)?),
                Some(label) => {
                    let label = self.value(label)?;
                    self.order(&subject, &label)? == Some(Ordering::Equal)
                }
                None => false,
            };
            if is_match || label.is_none() {
                first = index;
            }
            if is_match {
                break;
            }
        }
        cases[first..].iter().try_for_each(|case| self.execute(&case.1)).or_else(|Stop| self.land(Jump::Break))
    }

    #[inline(never)]
    fn delete(&mut self, array: Variable, subscript: Option<&Expr>) -> Result<()> {
        match subscript {
            Some(subscript) => {
                let subscript = self.computed_subscript(subscript)?;
                self.named_array(array)?.remove(&subscript);
            }
            None => self.named_array(array)?.clear(),
        }
        Ok(())
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn jump(&mut self, jump: Jump, value: Option<&Expr>) -> Result<()> {
        match (jump, value) {
            (Jump::Return, Some(value)) => {
                let value = self.chosen(value)?;
                match self.certain_number(value)? {
                    Some(number) => self.returned.set(Value::Number(number)),
                    None => self.returned = self.value(value)?,
                }
            }
            (_, Some(status)) => {
                let status = self.number(status)? as i64;
                self.context.set_status(Status(status as u8));
            }
            (_, None) => {}
        }
        self.jump = jump;
        Err(Stop)
    }
}
