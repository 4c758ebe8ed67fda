//! An array literal among the arguments of `declare` and its like.
//!
//! Bash makes the array while it expands the command, so later words see it. The builtin then gets only the name.

use super::{ArrayValue, Host, Mode, assign_array, is_associative};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Start, State, Value};
use applets::{Text, bytes};

/// The options that matter before the array is assigned.
pub struct Declaration {
    letters: Vec<u8>,
    /// `export` and `readonly` work on the visible variable.
    may_make_local: bool,
}

impl Declaration {
    /// `args` are the words so far, after the name of the builtin.
    pub fn new(builtin: &str, args: &[Text]) -> Self {
        let options = args.iter().take_while(|arg| arg.starts_with(b"-") || arg.starts_with(b"+"));
        let letters = options.filter_map(|arg| arg.strip_prefix(b"-")).flatten().copied().collect();
        Self { letters, may_make_local: !matches!(builtin, "export" | "readonly") }
    }

    fn has(&self, letter: u8) -> bool {
        self.letters.contains(&letter)
    }

    /// The scope in which the array is to be local.
    fn scope(&self, state: &State) -> Option<u32> {
        state.variables.function_scope().filter(|_| self.may_make_local && !self.has(b'g'))
    }

    /// Whether the name will be that of an associative array.
    pub fn is_associative(&self, state: &mut State, name: &Name) -> bool {
        let is_own = state.variables.get(name).is_some_and(|variable| state.variables.is_own_local(variable));
        let is_new = self.scope(state).is_some() && !is_own && !self.has(b'I') && !state.is_on(Opt::LocalvarInherit);
        let hidden = self.has(b'g').then(|| state.variables.hide_locals(name));
        let is_table = self.has(b'A') || !is_new && is_associative(state, name);
        hidden.into_iter().for_each(|hidden| state.variables.unhide(hidden));
        is_table
    }

    /// Makes the variable, of the right kind and with the attributes that change what is stored.
    fn prepare(&self, state: &mut State, name: &Name) -> Result<(), &'static str> {
        if let Some(scope) = self.scope(state) {
            let empty = if self.has(b'A') { Start::EmptyTable } else { Start::EmptyArray };
            state.make_local(name, scope, if self.has(b'I') { Start::Inherited } else { empty })?;
        }
        let existed = state.variables.get(name).is_some();
        let variable = state.variables.ensure(name);
        match variable.value {
            Value::Indexed(_) if self.has(b'A') => return Err("cannot convert indexed to associative array"),
            Value::Associative(_) if self.has(b'a') => return Err("cannot convert associative to indexed array"),
            _ if variable.is(Attributes::READONLY) => return Ok(()),
            _ if self.has(b'A') => variable.make_associative(existed),
            _ => {}
        }
        for (letter, attribute) in Attributes::LETTERS {
            if self.has(letter) && attribute.has(Attributes::INTEGER.with(Attributes::ANY_CASE)) {
                variable.remove(if attribute == Attributes::INTEGER { attribute } else { Attributes::ANY_CASE });
                variable.add(attribute);
            }
        }
        Ok(())
    }
}

pub fn declare_array(
    host: &mut impl Host,
    declaration: &Declaration,
    name: &Name,
    array: ArrayValue,
    mode: Mode,
) -> Flow<()> {
    let hidden = declaration.has(b'g').then(|| host.variables.hide_locals(name));
    let is_hidden = |variable| declaration.scope(host).is_some() && !host.variables.is_own_local(variable);
    let is_reference = host.variables.get(name).is_some_and(|found| found.referent().is_some() && !is_hidden(found));
    let target = if is_reference { host.resolve(name) } else { None };
    hidden.into_iter().for_each(|hidden| host.variables.unhide(hidden));
    let name = target.as_ref().filter(|target| target.subscript.is_none()).map_or(name, |target| &target.name);
    let hidden = declaration.has(b'g').then(|| host.variables.hide_locals(name));
    let result = match declaration.prepare(host, name) {
        Ok(()) => assign_array(host, name, array, mode).map_err(|unwind| host.as_expansion_failure(unwind)),
        Err(problem) => refuse(host, &bytes!(name, ": ", problem)),
    };
    hidden.into_iter().for_each(|hidden| host.variables.unhide(hidden));
    result
}

/// In a function the command goes on, and the builtin complains again.
#[cold]
fn refuse(state: &State, message: &[u8]) -> Flow<()> {
    let Some(call) = state.calls.iter().rfind(|call| call.is_function()) else {
        return Err(state.abandon(&state.builtin_name.map_or(message.to_vec(), |name| bytes!(name, ": ", message))));
    };
    state.error(&bytes!(call.name(), ": ", message));
    Ok(())
}
