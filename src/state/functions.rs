//! The functions that are defined.

use super::Attributes;
use crate::name::Name;
use crate::syntax;
use std::rc::Rc;
use text::Text;

#[derive(Clone)]
pub struct DefinedFunction {
    pub syntax: Rc<syntax::Function>,
    /// Where it was defined, as `BASH_SOURCE` shows it.
    pub file: Text,
    /// Any of `READONLY`, `EXPORTED` and `TRACED`.
    pub attributes: Attributes,
}

/// Indexed by the number of the name, which each function's syntax holds on to.
#[derive(Default)]
pub struct Functions {
    slots: Vec<Option<Box<DefinedFunction>>>,
}

impl Functions {
    #[inline(always)]
    pub fn get(&self, name: &Name) -> Option<&DefinedFunction> {
        self.slots.get(name.number())?.as_deref()
    }

    /// For a change of attributes, after which `State::environment_changed` is due.
    pub fn get_mut(&mut self, name: &Name) -> Option<&mut DefinedFunction> {
        self.slots.get_mut(name.number())?.as_deref_mut()
    }

    /// Defines a function, which keeps the attributes of any that it replaces.
    pub fn define(&mut self, syntax: Rc<syntax::Function>, file: Text) -> &mut DefinedFunction {
        let number = syntax.name.number();
        if number >= self.slots.len() {
            self.slots.resize_with(number + 1, || None);
        }
        let attributes = self.remove(&syntax.name).map_or(Attributes::NONE, |before| before.attributes);
        self.slots[number].insert(Box::new(DefinedFunction { syntax, file, attributes }))
    }

    pub fn remove(&mut self, name: &Name) -> Option<Box<DefinedFunction>> {
        self.slots.get_mut(name.number())?.take()
    }

    /// In no order.
    pub fn iter(&self) -> impl Iterator<Item = &DefinedFunction> {
        self.slots.iter().filter_map(Option::as_deref)
    }

    /// Sorted.
    pub fn names(&self) -> Vec<Text> {
        let mut names: Vec<_> = self.iter().map(|function| function.syntax.name.text().clone()).collect();
        names.sort_unstable();
        names
    }
}
