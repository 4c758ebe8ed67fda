//! Compiles and evaluates any bytes as an expression. A template must also agree with the text that it stands for.

#![no_main]

use libfuzzer_sys::fuzz_target;
use limpet::arith::{Expression, PLACEHOLDER, Reference, Variables};
use limpet::name::Name;
use std::collections::BTreeMap;

const OPERAND_COUNT: usize = 6;

/// Every variable is an array, and a scalar is its element 0.
#[derive(Debug, Default, PartialEq)]
struct Memory(BTreeMap<(Vec<u8>, i64), i64>);

impl Variables for Memory {
    type Error = ();
    type Element = i64;

    fn get(&mut self, name: &Name) -> Result<i64, ()> {
        self.get_element(name, &0)
    }

    fn set(&mut self, name: &Name, value: i64) -> Result<(), ()> {
        self.set_element(name, 0, value)
    }

    fn locate(&mut self, reference: &Reference, operands: &[i64]) -> Result<i64, ()> {
        match reference.compiled() {
            Some(subscript) => subscript.evaluate(self, operands),
            None => Expression::compile(&reference.subscript(operands)).evaluate(self, &[]),
        }
    }

    fn get_element(&mut self, name: &Name, index: &i64) -> Result<i64, ()> {
        Ok(self.0.get(&(name.to_vec(), *index)).copied().unwrap_or(name.len() as i64))
    }

    fn set_element(&mut self, name: &Name, index: i64, value: i64) -> Result<(), ()> {
        self.0.insert((name.to_vec(), index), value);
        Ok(())
    }

    fn fail(&mut self, _: &[u8]) {}
}

fn outcome(expression: &Expression, operands: &[i64]) -> (Result<i64, ()>, Memory) {
    let mut memory = Memory::default();
    (expression.evaluate(&mut memory, operands), memory)
}

fuzz_target!(|data: &[u8]| {
    limpet::sys::stack::allow(1 << 20);
    let Some((&operand, source)) = data.split_first() else { return };
    let operands = [i64::from(operand as i8); OPERAND_COUNT];
    let pieces: Vec<&[u8]> = source.split(|&byte| byte == PLACEHOLDER).collect();
    let expected = outcome(&Expression::compile(&pieces.join(operands[0].to_string().as_bytes())), &[]);
    if let Some(template) = Expression::compile_template(source)
        && pieces.len() <= OPERAND_COUNT
        && template.accepts(&operands)
    {
        assert_eq!(outcome(&template, &operands), expected);
    }
});
