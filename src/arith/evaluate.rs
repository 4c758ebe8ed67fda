//! Running the steps.

use super::operator::Binary;
use super::{Expression, Mistake, Offset, Source, Step, Update, Variables};

impl Expression {
    /// `operands` are the values of a template's placeholders.
    #[inline(always)]
    pub fn evaluate<V: Variables>(&self, variables: &mut V, operands: &[i64]) -> Result<i64, V::Error> {
        self.run(&self.steps, variables, operands)
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    fn run<V: Variables>(&self, steps: &[Step], variables: &mut V, operands: &[i64]) -> Result<i64, V::Error> {
        let mut value = 0;
        let mut steps = steps.iter();
        while let Some(step) = steps.next() {
            let skipped = match step {
                Step::Skip(count) => count,
                Step::SkipIfZero(count) if value == 0 => count,
                Step::SkipUnlessZero(count) if value != 0 => count,
                _ => {
                    value = self.perform(step, value, variables, operands)?;
                    continue;
                }
            };
            steps = steps.as_slice().get(*skipped..).unwrap_or_default().iter();
        }
        Ok(value)
    }

    #[inline(always)]
    fn perform<V: Variables>(
        &self,
        step: &Step,
        value: i64,
        variables: &mut V,
        operands: &[i64],
    ) -> Result<i64, V::Error> {
        match step {
            Step::Load(source) => self.read(source, variables, operands),
            Step::Unary(operator) => Ok(operator.apply(value)),
            Step::Binary(operator, source, blamed) => {
                let result = operator.apply(value, self.read(source, variables, operands)?);
                result.ok_or_else(|| variables.fail(&self.describe_bad_operand(*operator, *blamed, operands)))
            }
            Step::Store(name) => variables.set(name, value).map(|()| value),
            Step::Increment { name, change, gives_old } => {
                let old = variables.get(name)?;
                let new = old.wrapping_add(*change);
                variables.set(name, new).map(|()| if *gives_old { old } else { new })
            }
            Step::Skip(_) | Step::SkipIfZero(_) | Step::SkipUnlessZero(_) => Ok(value),
            _ => self.perform_rare(step, value, variables, operands),
        }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn perform_rare<V: Variables>(
        &self,
        step: &Step,
        value: i64,
        variables: &mut V,
        operands: &[i64],
    ) -> Result<i64, V::Error> {
        match step {
            Step::LoadElement(reference) => {
                let element = variables.locate(reference, operands)?;
                variables.get_element(&reference.name, &element)
            }
            Step::StoreElement(reference) => {
                let element = variables.locate(reference, operands)?;
                variables.set_element(&reference.name, element, value).map(|()| value)
            }
            Step::UpdateElement(update) => {
                let Update { reference, operator, source, blamed } = &**update;
                let element = variables.locate(reference, operands)?;
                let old = variables.get_element(&reference.name, &element)?;
                let new = operator.apply(old, self.read(source, variables, operands)?);
                let new =
                    new.ok_or_else(|| variables.fail(&self.describe_bad_operand(*operator, *blamed, operands)))?;
                variables.set_element(&reference.name, element, new).map(|()| new)
            }
            Step::Fail(mistake) => Err(variables.fail(&self.describe(mistake, operands))),
            _ => Ok(value),
        }
    }

    #[inline(always)]
    fn read<V: Variables>(&self, source: &Source, variables: &mut V, operands: &[i64]) -> Result<i64, V::Error> {
        match source {
            Source::Number(number) => Ok(*number),
            Source::Variable(name) => variables.get(name),
            Source::Operand(number) => Ok(operands.get(*number).copied().unwrap_or(0)),
            Source::Steps(_) if super::is_too_deep(&self.source) => {
                Err(variables.fail(b"expression recursion level exceeded"))
            }
            Source::Steps(steps) => self.run(steps, variables, operands),
        }
    }

    #[cold]
    fn describe_bad_operand(&self, operator: Binary, blamed: Offset, operands: &[i64]) -> Vec<u8> {
        self.describe(&Mistake { message: operator.complaint(), token: blamed as usize..self.source.len() }, operands)
    }
}
