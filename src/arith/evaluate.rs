//! Running the steps.

use super::operator::Binary;
use super::{Expression, Mistake, Offset, Source, Step, Variables};

/// The stack of the machine, whose top few values need no allocation.
#[derive(Default)]
struct Stack {
    near: [i64; 4],
    far: Vec<i64>,
    depth: usize,
}

impl Stack {
    #[inline(always)]
    fn push(&mut self, value: i64) {
        match self.near.get_mut(self.depth) {
            Some(slot) => *slot = value,
            None => self.far.push(value),
        }
        self.depth += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> i64 {
        self.depth -= 1;
        self.near.get(self.depth).copied().or_else(|| self.far.pop()).unwrap_or(0)
    }
}

impl Expression {
    /// `operands` are the values of a template's placeholders.
    pub fn evaluate<V: Variables>(&self, variables: &mut V, operands: &[i64]) -> Result<i64, V::Error> {
        let mut value = 0;
        let mut stack = Stack::default();
        let mut updating = Vec::new();
        let mut next = 0;
        while let Some(step) = self.steps.get(next) {
            next += 1;
            match step {
                Step::Load(source) => value = source.read(variables, operands)?,
                Step::Push => stack.push(value),
                Step::Unary(operator) => value = operator.apply(value),
                Step::Binary(operator, source, blamed) => {
                    let result = operator.apply(value, source.read(variables, operands)?);
                    value = result.ok_or_else(|| variables.fail(&self.complain(*operator, *blamed, operands)))?;
                }
                Step::BinaryPopped(operator, blamed) => {
                    let result = operator.apply(stack.pop(), value);
                    value = result.ok_or_else(|| variables.fail(&self.complain(*operator, *blamed, operands)))?;
                }
                Step::Store(name) => variables.set(name, value)?,
                Step::LoadElement(reference) | Step::BeginUpdate(reference) => {
                    let element = variables.locate(reference, operands)?;
                    value = variables.get_element(&reference.name, &element)?;
                    if matches!(step, Step::BeginUpdate(_)) {
                        updating.push(element);
                    }
                }
                Step::StoreElement(reference) => {
                    let element = variables.locate(reference, operands)?;
                    variables.set_element(&reference.name, element, value)?;
                }
                Step::EndUpdate(name) => {
                    if let Some(element) = updating.pop() {
                        variables.set_element(name, element, value)?;
                    }
                }
                Step::Jump(target) => next = *target,
                Step::JumpIfZero(target) if value == 0 => next = *target,
                Step::JumpUnlessZero(target) if value != 0 => next = *target,
                Step::JumpIfZero(_) | Step::JumpUnlessZero(_) => {}
                Step::Fail(mistake) => return Err(variables.fail(&self.describe(mistake, operands))),
            }
        }
        Ok(value)
    }

    #[cold]
    fn complain(&self, operator: Binary, blamed: Offset, operands: &[i64]) -> Vec<u8> {
        self.describe(&Mistake { message: operator.complaint(), token: blamed as usize..self.source.len() }, operands)
    }
}

impl Source {
    #[inline(always)]
    fn read<V: Variables>(&self, variables: &mut V, operands: &[i64]) -> Result<i64, V::Error> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Variable(name) => variables.get(name),
            Self::Operand(number) => Ok(operands.get(*number).copied().unwrap_or(0)),
        }
    }
}
