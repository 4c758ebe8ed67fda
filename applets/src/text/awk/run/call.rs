//! Calling the functions of the program.

use super::{Interpreter, Result, Stop, fatal};
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::tree::{Expr, Function, Jump, Statement};
use text::bytes;

impl<'a> Interpreter<'a, '_> {
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn call_for_number(&mut self, function: u32, arguments: &[Expr]) -> Result<f64> {
        self.call(function, arguments)?;
        let number = self.returned.number();
        self.returned.set(Value::Unset);
        Ok(number)
    }

    /// Leaves the result in `returned`, which the caller must empty.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn call(&mut self, function: u32, arguments: &[Expr]) -> Result<()> {
        let frame = self.variables.len();
        for argument in arguments {
            if let Some(number) = self.certain_number(argument)? {
                self.push_variable().set(Value::Number(number));
            } else {
                let value = self.passed(argument)?;
                self.variables.push(value);
            }
        }
        self.enter(&self.program.functions[function as usize], frame)
    }

    /// A value that is made in its place is not read back while its parts are still being written, which would stall.
    #[inline(always)]
    fn push_variable(&mut self) -> &mut Value {
        let position = self.variables.len();
        self.variables.push(Value::Unset);
        &mut self.variables[position]
    }

    /// A variable that is unset is passed by reference too, since the function may make an array of it.
    #[inline(never)]
    fn passed(&mut self, argument: &Expr) -> Result<Value> {
        if let &Expr::Variable(variable) = argument
            && let Value::Unset | Value::Array(_) | Value::Reference(_) = self.variables[self.position(variable)]
        {
            return Ok(Value::Reference(self.referent(self.position(variable))));
        }
        self.value(argument)
    }

    /// Runs a function on these values, and gives the number that it returns.
    pub(super) fn call_with(&mut self, function: &'a Function, arguments: [&Value; 4]) -> Result<f64> {
        let frame = self.variables.len();
        for argument in arguments {
            self.variables.push(argument.scalar().unwrap_or_default());
        }
        self.enter(function, frame).map(|()| std::mem::take(&mut self.returned).number())
    }

    /// Runs a function whose arguments have been pushed from `frame` on.
    #[inline(always)]
    fn enter(&mut self, function: &'a Function, frame: usize) -> Result<()> {
        let end = frame + function.parameters.len();
        let body = match &function.body {
            Some(body) if self.variables.len() <= end => body,
            _ => self.mismatched(function)?,
        };
        while self.variables.len() < end {
            self.push_variable();
        }
        self.checkpoint()?;
        let caller = (self.function.replace(function), std::mem::replace(&mut self.frame, frame), self.offset);
        let outcome = if sys::stack::is_low() { self.execute_with_room(body) } else { self.execute(body) };
        (self.function, self.frame) = (caller.0, caller.1);
        while self.variables.len() > frame {
            // Dropping is a call, which most values have no need of.
            if self.variables.last().is_some_and(Value::holds_memory) {
                self.variables.pop();
            } else {
                std::mem::forget(self.variables.pop());
            }
        }
        outcome.or_else(|Stop| self.land(Jump::Return))?;
        self.offset = caller.2;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn mismatched(&mut self, function: &'a Function) -> Result<&'a Vec<Statement>> {
        let body = function.body.as_ref().ok_or_else(|| fatal!(self, "function `", function.name, "' not defined"))?;
        self.warn(&bytes!("function `", function.name, "' called with more arguments than declared")).map(|()| body)
    }

    #[cold]
    #[inline(never)]
    fn execute_with_room(&mut self, body: &[Statement]) -> Result<()> {
        let mut outcome = None;
        sys::stack::with_room(&mut || outcome = Some(self.execute(body)));
        outcome.unwrap_or_else(|| Err(fatal!(self, "function calls are nested too deeply")))
    }
}
