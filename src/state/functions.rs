//! The functions that are defined.

use super::{Attributes, State};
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

    /// The entry alone: a change to it does not reach the environment that is kept for programs.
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

/// Each change to a function keeps the environment of programs up to date, since functions may be exported.
impl State {
    /// Defines a function, with the attributes of any that it replaces and those that are `added`.
    pub(crate) fn put_function(&mut self, syntax: Rc<syntax::Function>, file: Text, added: Attributes) {
        let defined = self.functions.define(syntax, file);
        defined.attributes = defined.attributes.with(added);
        if defined.attributes.has(Attributes::EXPORTED) {
            self.environment_changed();
        }
    }

    pub(crate) fn set_function_attributes(&mut self, name: &Name, attributes: Attributes) {
        if let Some(function) = self.functions.get_mut(name) {
            function.attributes = attributes;
            self.environment_changed();
        }
    }

    pub(crate) fn remove_function(&mut self, name: &Name) {
        self.functions.remove(name);
        self.environment_changed();
    }
}
