//! The environment that programs get.

use super::{Attributes, Known, State, Variable};
use crate::name::Name;
use crate::syntax;
use crate::sys::program::Strings;
use std::rc::Rc;

/// How the name of an exported function is wrapped.
pub const FUNCTION_PREFIX: &[u8] = b"BASH_FUNC_";
pub const FUNCTION_SUFFIX: &[u8] = b"%%";

impl State {
    pub fn environment_changed(&mut self) {
        self.environment = None;
    }

    /// The value of a variable, if it is exported.
    pub fn exported_text(&self, name: impl AsRef<[u8]>) -> Option<applets::Text> {
        self.variables.get(&Name::new(name)).filter(|variable| variable.is(Attributes::EXPORTED))?.value.text()
    }

    /// Every exported variable and function but `_`, which names each program anew.
    pub fn environment(&mut self) -> Rc<Strings> {
        if let Some(environment) = &self.environment {
            return environment.clone();
        }
        let is_dynamic = |variable: &&Variable| variable.is(Attributes::EXPORTED) && variable.is(Attributes::DYNAMIC);
        let dynamic: Vec<Name> =
            self.variables.iter().filter(is_dynamic).map(|variable| variable.name.clone()).collect();
        for name in &dynamic {
            self.lookup(name);
        }
        let mut strings = Strings::default();
        for variable in self.variables.iter().filter(|variable| variable.name != *self.name_of(Known::Underscore)) {
            // A local that is not exported, or has no value, lets the variable that it hides show through.
            let exported =
                variable.and_outer().find(|variable| variable.is(Attributes::EXPORTED) && variable.is_assigned());
            if let Some(text) = exported.filter(|found| !found.value.is_array()).and_then(|found| found.value.text()) {
                strings.push(&[&variable.name, b"=", &text]);
            }
        }
        for function in self.functions.iter().filter(|function| function.attributes.has(Attributes::EXPORTED)) {
            let text = syntax::print::exported_function(&function.syntax);
            strings.push(&[FUNCTION_PREFIX, &function.syntax.name, FUNCTION_SUFFIX, b"=", &text]);
        }
        self.foreign_environment.iter().for_each(|entry| strings.push(&[entry]));
        self.environment.insert(Rc::new(strings)).clone()
    }
}
