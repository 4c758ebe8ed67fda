//! Reading and assigning variables, elements and fields.
//!
//! A name is an array or a scalar by its first use. The right side of an assignment is evaluated before the left.

use super::evaluate::apply;
use super::{Interpreter, Result, Stop, fatal};
use crate::text::awk::data::array::{Array, Subscript};
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::names::Special;
use crate::text::awk::syntax::tree::{Expr, Operator, Variable};
use text::{Text, bytes};

/// What can be assigned to, with its subscript or its number evaluated.
pub enum Place {
    Variable(usize),
    Setting(Special),
    Element(Variable, Subscript),
    Field(usize),
    /// The constant that `sub` may be given.
    Constant(Value),
}

/// The most that a field takes: its range and its value.
pub const FIELD_SIZE: usize = 2 * size_of::<usize>() + size_of::<Value>();

impl Interpreter<'_, '_> {
    #[inline(always)]
    pub(super) fn position(&self, variable: Variable) -> usize {
        variable.index as usize + if variable.is_local { self.frame } else { 0 }
    }

    /// The position of the variable that a parameter refers to, or else of the variable itself.
    #[inline(always)]
    pub(super) fn referent(&self, position: usize) -> usize {
        if let Value::Reference(referent) = self.variables[position] { referent } else { position }
    }

    #[inline(always)]
    pub(super) fn special(&self, special: Special) -> &Value {
        &self.variables[special as usize]
    }

    /// For a variable that is no setting.
    #[inline(never)]
    pub(super) fn set_special(&mut self, special: Special, value: Value) {
        self.variables[special as usize].set(value);
    }

    #[inline(always)]
    pub(super) fn scalar(&mut self, position: usize) -> Result<Value> {
        match self.variables[position].scalar() {
            Some(value) => Ok(value),
            None => self.require_scalar(position).map(|()| Value::Unset),
        }
    }

    #[inline(always)]
    fn scalar_mut(&mut self, position: usize) -> Result<&mut Value> {
        if matches!(self.variables[position], Value::Array(_) | Value::Reference(_)) {
            self.require_scalar(position)?;
        }
        Ok(&mut self.variables[position])
    }

    #[inline(never)]
    fn require_scalar(&mut self, position: usize) -> Result<()> {
        let referent = self.referent(position);
        if !matches!(self.variables[referent], Value::Array(_)) {
            return Ok(());
        }
        let is_passed_global = referent != position && referent < Special::COUNT + self.program.globals.len();
        let origin = if is_passed_global { bytes!(" (from ", self.name(referent), ")") } else { Vec::new() };
        Err(fatal!(self, "attempt to use array `", self.name(position), origin, "' in a scalar context"))
    }

    #[inline(always)]
    pub(super) fn array(&mut self, variable: Variable) -> Result<&mut Array> {
        let position = self.referent(self.position(variable));
        if !matches!(self.variables[position], Value::Array(_)) {
            self.make_array(variable)?;
        }
        if let Value::Array(array) = &mut self.variables[position] { Ok(array) } else { Err(Stop) }
    }

    #[cold]
    #[inline(never)]
    fn make_array(&mut self, variable: Variable) -> Result<()> {
        let position = self.position(variable);
        let referent = self.referent(position);
        if !matches!(self.variables[referent], Value::Unset) {
            let kind = if variable.is_local { "scalar parameter" } else { "scalar" };
            return Err(fatal!(self, "attempt to use ", kind, " `", self.name(position), "' as an array"));
        }
        self.variables[referent] = Value::Array(Box::default());
        Ok(())
    }

    /// The array that an argument names, if it names one already.
    pub(super) fn existing_array(&self, expr: &Expr) -> Option<&Array> {
        let &Expr::Variable(variable) = expr else { return None };
        if let Value::Array(array) = &self.variables[self.referent(self.position(variable))] {
            Some(array)
        } else {
            None
        }
    }

    /// The variable of an argument that must be an array. `argument` names the function and the argument.
    pub(super) fn array_argument(&mut self, expr: &Expr, argument: [&str; 2]) -> Result<Variable> {
        if let &Expr::Variable(variable) = expr
            && let Value::Unset | Value::Array(_) = self.variables[self.referent(self.position(variable))]
        {
            return Ok(variable);
        }
        Err(fatal!(self, argument[0], ": ", argument[1], " argument is not an array"))
    }

    /// For what is not in a hurry, since [`Self::array`] is inlined.
    #[inline(never)]
    pub(super) fn named_array(&mut self, variable: Variable) -> Result<&mut Array> {
        self.array(variable)
    }

    /// The name of a global, or of a parameter of the function that is running.
    fn name(&self, position: usize) -> Text {
        let parameter = || self.function?.parameters.get(position.checked_sub(self.frame)?);
        match Special::at(position) {
            Some(special) => special.name().into(),
            None => self.program.globals.get(position - Special::COUNT).or_else(parameter).cloned().unwrap_or_default(),
        }
    }

    /// The value that a variable or an element has, to be changed in place. There is none for other targets.
    #[inline(always)]
    fn cell(&mut self, target: &Expr) -> Result<Option<&mut Value>> {
        match target {
            Expr::Variable(variable) => self.scalar_mut(self.position(*variable)).map(Some),
            Expr::Element(array, subscript) => self.element(*array, subscript).map(Some),
            _ => Ok(None),
        }
    }

    /// The number that a variable holds, if the target is such a variable.
    #[inline(always)]
    fn ready_number_mut(&mut self, target: &Expr) -> Option<&mut f64> {
        let &Expr::Variable(variable) = target else { return None };
        let position = self.position(variable);
        if let Value::Number(number) = self.variables.get_mut(position)? { Some(number) } else { None }
    }

    #[inline(never)]
    pub(super) fn assign(&mut self, [target, source]: &[Expr; 2]) -> Result<()> {
        let source = self.chosen(source)?;
        let Some(number) = self.certain_number(source)? else { return self.assign_value(target, source) };
        match self.ready_number_mut(target) {
            Some(held) => *held = number,
            None => return self.store_number(target, number),
        }
        Ok(())
    }

    #[inline(never)]
    fn store_number(&mut self, target: &Expr, number: f64) -> Result<()> {
        let Expr::Element(array, subscript) = target else { return self.store(target, Value::Number(number)) };
        self.element(*array, subscript).map(|element| element.set(Value::Number(number)))
    }

    #[inline(never)]
    fn assign_value(&mut self, target: &Expr, source: &Expr) -> Result<()> {
        if let Expr::Concatenation(parts) = source
            && let [first @ (Expr::Variable(_) | Expr::Element(..)), others @ ..] = &**parts
            && let Expr::Variable(_) | Expr::Element(..) = target
        {
            return self.append(target, first, others);
        }
        let value = self.value(source)?;
        self.store(target, value)
    }

    /// In `s = s t`, the old value is dropped before its copy is added to, so the copy grows in place.
    #[inline(never)]
    fn append(&mut self, target: &Expr, first: &Expr, others: &[Expr]) -> Result<()> {
        let (mut text, start) = (self.text(first)?, self.scratch.len());
        others.iter().try_for_each(|part| self.push_string(part))?;
        let mut scratch = std::mem::take(&mut self.scratch);
        if let Some(cell) = self.cell(target)? {
            *cell = Value::Unset;
            text.push(&scratch[start..]);
            cell.set(Value::String(text));
        }
        scratch.truncate(start);
        self.scratch = scratch;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn assign_and_copy(&mut self, [target, source]: &[Expr; 2]) -> Result<Value> {
        let value = self.value(source)?;
        self.store(target, value.scalar().unwrap_or_default()).map(|()| value)
    }

    #[inline(never)]
    pub(super) fn store(&mut self, target: &Expr, value: Value) -> Result<()> {
        match self.cell(target)? {
            Some(cell) => cell.set(value),
            None => return self.place_of(target).and_then(|place| self.store_at(&place, value)),
        }
        Ok(())
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn update(&mut self, operator: Operator, [target, source]: &[Expr; 2]) -> Result<f64> {
        let operand = self.operand(source)?;
        if operator == Operator::Add
            && let Some(held) = self.ready_number_mut(target)
        {
            *held += operand;
            return Ok(*held);
        }
        self.modify(target, operator, operand, false)
    }

    #[inline(always)]
    pub(super) fn post_increment(&mut self, target: &Expr, step: f64) -> Result<f64> {
        match self.ready_number_mut(target) {
            Some(held) => Ok(std::mem::replace(held, *held + step)),
            None => self.modify(target, Operator::Add, step, true),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn modify(&mut self, target: &Expr, operator: Operator, operand: f64, gives_old: bool) -> Result<f64> {
        let Some(cell) = self.cell(target)? else { return self.modify_place(target, operator, operand, gives_old) };
        let old = cell.number();
        let Some(new) = apply(operator, old, operand) else { return Err(self.divided_by_zero(operator, "=")) };
        cell.set(Value::Number(new));
        Ok(if gives_old { old } else { new })
    }

    #[inline(never)]
    fn modify_place(&mut self, target: &Expr, operator: Operator, operand: f64, gives_old: bool) -> Result<f64> {
        let place = self.place_of(target)?;
        let old = self.load(&place)?.number();
        let new = apply(operator, old, operand).ok_or_else(|| self.divided_by_zero(operator, "="))?;
        self.store_at(&place, Value::Number(new)).map(|()| if gives_old { old } else { new })
    }

    pub(super) fn place_of(&mut self, target: &Expr) -> Result<Place> {
        Ok(match target {
            Expr::Variable(variable) => Place::Variable(self.position(*variable)),
            Expr::Setting(setting) => Place::Setting(*setting),
            Expr::Element(array, subscript) => Place::Element(*array, self.computed_subscript(subscript)?),
            Expr::Field(index) => Place::Field(self.field_number(index)?),
            _ => Place::Constant(self.value(target)?),
        })
    }

    pub(super) fn load(&mut self, place: &Place) -> Result<Value> {
        let held = match place {
            Place::Variable(position) => self.scalar_mut(*position)?,
            Place::Setting(setting) => return self.value(&Expr::Setting(*setting)),
            Place::Element(array, subscript) => self.named_array(*array)?.element(subscript),
            Place::Field(number) => return Ok(self.record.value(*number)),
            Place::Constant(value) => value,
        };
        Ok(held.scalar().unwrap_or_default())
    }

    pub(super) fn store_at(&mut self, place: &Place, value: Value) -> Result<()> {
        match *place {
            Place::Variable(position) => self.scalar_mut(position)?.set(value),
            Place::Setting(setting) => {
                self.set_special(setting, value);
                return self.heed(setting);
            }
            Place::Element(array, ref subscript) => self.named_array(array)?.insert(subscript, value),
            Place::Field(0) => {
                let text = self.text_of(&value)?;
                self.record.set(&text);
                self.record.is_string = matches!(value, Value::String(_));
            }
            Place::Field(field) => {
                if field > self.record.count() {
                    self.expect_memory(field, FIELD_SIZE)?;
                }
                let text = self.text_of(&value)?;
                self.record.set_field(field, &text, value);
            }
            Place::Constant(_) => {}
        }
        Ok(())
    }
}
