//! The environment that programs get.

use super::{Associative, Attributes, Known, State, Variable};
use crate::name::Name;
use crate::syntax;
use std::rc::Rc;
use sys::program::Strings;
use text::scan::Scanner;
use text::{Text, bytes};

/// How the name of an exported function is wrapped.
pub const FUNCTION_PREFIX: &[u8] = b"BASH_FUNC_";
pub const FUNCTION_SUFFIX: &[u8] = b"%%";

const GLOBAL_BUCKETS: u32 = 1024;
const LOCAL_BUCKETS: u32 = 4;
const FOREIGN_BUCKETS: u32 = 64;
const FUNCTION_BUCKETS: u32 = 512;

struct Export<'a> {
    scope: u32,
    name: &'a Name,
    text: Text,
}

impl State {
    pub fn environment_changed(&mut self) {
        (self.environment, self.environment_changes) = (None, self.environment_changes + 1);
    }

    /// The value of a variable, if it is exported.
    pub fn exported_text(&self, name: impl AsRef<[u8]>) -> Option<Text> {
        self.variables.get(&Name::new(name)).filter(|variable| variable.is(Attributes::EXPORTED))?.value.text()
    }

    /// Every exported variable and function but `_`, which names each program anew.
    #[cfg_attr(limpet_static, optimize(speed))]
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
        for table in self.environment_tables() {
            table.iter().filter(|(_, entry)| !entry.is_empty()).for_each(|(_, entry)| strings.push(&[entry]));
        }
        self.environment.insert(Rc::new(strings)).clone()
    }

    /// The entries by name, in tables like Bash's, since what `env` prints has their order.
    fn environment_tables(&self) -> Vec<Associative> {
        let mut foreign = Associative::<Text>::with_buckets(FOREIGN_BUCKETS);
        for &entry in &self.foreign_environment {
            *foreign.entry(Scanner::new(entry).until(b'=')) = entry.into();
        }
        let mut tables = vec![foreign];
        let mut exports = self.exports();
        while let Some(scope) = exports.iter().map(|export| export.scope).max() {
            let mut table = Associative::with_buckets(if scope == 0 { GLOBAL_BUCKETS } else { LOCAL_BUCKETS });
            // Locals that are not exported have a say in the order too.
            self.variables.names_beside(scope).for_each(|name| _ = table.entry(name));
            for Export { name, text, .. } in exports.extract_if(.., |export| export.scope == scope) {
                *table.entry(name) = bytes!(name, "=", text).into();
            }
            tables.push(table);
        }
        let mut functions = Associative::with_buckets(FUNCTION_BUCKETS);
        for function in self.functions.iter().filter(|function| function.attributes.has(Attributes::EXPORTED)) {
            let (name, text) = (&function.syntax.name, syntax::print::exported_function(&function.syntax));
            *functions.entry(name) = bytes!(FUNCTION_PREFIX, name, FUNCTION_SUFFIX, "=", text).into();
        }
        tables.push(functions);
        tables
    }

    fn exports(&self) -> Vec<Export<'_>> {
        let is_passed = |variable: &&Variable| variable.is(Attributes::EXPORTED) && variable.is_assigned();
        let others = self.variables.iter().filter(|variable| variable.name != *self.name_of(Known::Underscore));
        // A local that is not exported, or has no value, lets the variable that it hides show through.
        let passed = others.filter_map(|visible| visible.and_outer().find(is_passed));
        let export = |variable| {
            let (scope, Variable { name, value, .. }) = (self.variables.shared_scope(variable), variable);
            Some(Export { scope, name, text: value.text().filter(|_| !value.is_array())? })
        };
        passed.filter_map(export).collect()
    }
}
