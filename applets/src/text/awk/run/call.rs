//! Calling the functions of the program.

use super::{Interpreter, Result, Stop, fatal};
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::tree::{Expr, Function, Jump, Statement};
use text::bytes;

impl<'a> Interpreter<'a, '_> {
    #[inline(never)]
    pub(super) fn call(&mut self, function: usize, arguments: &[Expr]) -> Result<Value> {
        let frame = self.variables.len();
        for argument in arguments {
            let value = match *argument {
                Expr::Variable(variable) => self.passed(self.position(variable)),
                _ if argument.is_numeric() => Value::Number(self.number(argument)?),
                _ => self.value(argument)?,
            };
            self.variables.push(value);
        }
        self.enter(&self.program.functions[function], frame)
    }

    /// A variable that is unset is passed by reference too, since the function may make an array of it.
    #[inline(always)]
    fn passed(&self, position: usize) -> Value {
        match &self.variables[position] {
            Value::Unset | Value::Array(_) => Value::Reference(position),
            Value::Reference(referent) => Value::Reference(*referent),
            scalar => scalar.scalar().unwrap_or_default(),
        }
    }

    /// Runs a function whose arguments have been pushed from `frame` on.
    #[inline(always)]
    pub(super) fn enter(&mut self, function: &'a Function, frame: usize) -> Result<Value> {
        let end = frame + function.parameters.len();
        let body = match &function.body {
            Some(body) if self.variables.len() <= end => body,
            _ => self.mismatched(function)?,
        };
        while self.variables.len() < end {
            self.variables.push(Value::Unset);
        }
        self.checkpoint()?;
        let caller = (self.function.replace(function), std::mem::replace(&mut self.frame, frame), self.offset);
        let outcome = if sys::stack::is_low() { self.execute_with_room(body) } else { self.execute(body) };
        (self.function, self.frame) = (caller.0, caller.1);
        while self.variables.len() > frame {
            self.variables.pop().into_iter().for_each(Value::release);
        }
        outcome.or_else(|Stop| self.land(Jump::Return))?;
        self.offset = caller.2;
        Ok(std::mem::take(&mut self.returned))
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
