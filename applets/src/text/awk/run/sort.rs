//! `asort`, `asorti`, and the order that `PROCINFO["sorted_in"]` gives a loop.

use super::{Interpreter, Result, fatal};
use crate::text::awk::data::array::Subscript;
use crate::text::awk::data::merge::merge_sort;
use crate::text::awk::data::value::Value;
use crate::text::awk::syntax::names::Builtin;
use crate::text::awk::syntax::tree::{Expr, Variable};
use std::cmp::Ordering;
use text::Text;

/// The subscript and the value of an element.
type Element = [Value; 2];

#[derive(Clone, Copy)]
enum Criterion {
    String,
    Number,
    /// Numbers, and then strings.
    Type,
}

impl Interpreter<'_, '_> {
    pub(super) fn keys_in_order(&mut self, array: Variable) -> Result<Vec<Value>> {
        match self.process_information(b"sorted_in").filter(|order| !order.is_empty()) {
            Some(order) => self.sorted(array, &order, 0),
            None => Ok(self.named_array(array)?.keys()),
        }
    }

    #[inline(never)]
    pub(super) fn sort(&mut self, builtin: Builtin, arguments: &[Expr]) -> Result<usize> {
        let source = self.array_argument(&arguments[0], [builtin.name(), "first"])?;
        let target = self.array_argument(arguments.get(1).unwrap_or(&arguments[0]), [builtin.name(), "second"])?;
        let (default, part) = if builtin == Builtin::Asort { ("@val_type_asc", 1) } else { ("@ind_str_asc", 0) };
        let order = arguments.get(2).map_or(Ok(Text::EMPTY), |order| self.text(order))?;
        let mut sorted = self.sorted(source, if order.is_empty() { default.as_bytes() } else { &order }, part)?;
        let array = self.named_array(target)?;
        array.clear();
        for (index, value) in (1..).zip(&mut sorted) {
            array.insert(&Subscript::Integer(index), std::mem::take(value));
        }
        Ok(sorted.len())
    }

    /// One part of each element, in an order such as `@val_num_desc`, or in that of the function of this name.
    #[inline(never)]
    fn sorted(&mut self, array: Variable, order: &[u8], part: usize) -> Result<Vec<Value>> {
        let array = self.named_array(array)?;
        let mut elements: Vec<Element> = Vec::new();
        for key in array.keys() {
            let value = array.get(&Subscript::of_key(&key)).and_then(Value::scalar).unwrap_or_default();
            elements.push([key, value]);
        }
        let mut indices: Vec<usize> = (0..elements.len()).collect();
        if let Some((part, criterion, direction)) = built_in_order(order) {
            merge_sort(&mut indices, &mut |one, other| {
                self.checkpoint()?;
                Ok(self.element_order(&elements[one], &elements[other], part, criterion)? == direction)
            })?;
        } else if order != b"@unsorted" {
            let function = self.program.functions.iter().find(|function| *function.name == *order);
            let function =
                function.ok_or_else(|| fatal!(self, "sort comparison function `", order, "' is not defined"))?;
            merge_sort(&mut indices, &mut |one, other| {
                let ([key, value], [other_key, other_value]) = (&elements[one], &elements[other]);
                Ok(self.call_with(function, [key, value, other_key, other_value])? > 0.0)
            })?;
        }
        Ok(indices.iter().map(|&index| std::mem::take(&mut elements[index][part])).collect())
    }

    /// Ties go by the strings, and then by the subscripts.
    fn element_order(&mut self, one: &Element, other: &Element, part: usize, criterion: Criterion) -> Result<Ordering> {
        let (left, right) = (&one[part], &other[part]);
        let numbers = match criterion {
            Criterion::String => (None, None),
            Criterion::Number => (Some(left.number()), Some(right.number())),
            Criterion::Type => (left.compared_number(), right.compared_number()),
        };
        let mut order = match numbers {
            (Some(left), Some(right)) => left.partial_cmp(&right).unwrap_or(Ordering::Equal),
            (left, right) => left.is_none().cmp(&right.is_none()),
        };
        for part in (0..=part).rev() {
            if order.is_eq() {
                let (left, right) = (self.text_of(&one[part])?, self.text_of(&other[part])?);
                order = self.string_order(&left, &right);
            }
        }
        Ok(order)
    }
}

/// The part of an element to look at, how, and the outcome that puts the first of two after the second.
fn built_in_order(name: &[u8]) -> Option<(usize, Criterion, Ordering)> {
    let (name, direction) = match name.strip_suffix(b"_asc") {
        Some(name) => (name, Ordering::Greater),
        None => (name.strip_suffix(b"_desc")?, Ordering::Less),
    };
    let (part, criterion) = match name {
        b"@ind_str" => (0, Criterion::String),
        b"@ind_num" => (0, Criterion::Number),
        b"@val_str" => (1, Criterion::String),
        b"@val_num" => (1, Criterion::Number),
        b"@val_type" => (1, Criterion::Type),
        _ => return None,
    };
    Some((part, criterion, direction))
}
