//! An array literal among the arguments of `declare` and its like.
//!
//! Bash makes the array while it expands the command, so later words see it. The builtin then gets only the name.

use super::{ArrayValue, Host, Mode, assign_array};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Start, State, Unwind, Value, past_locals};
use text::{Text, bytes};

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

    /// Whether the words are expanded as for an associative array, which takes `-A` even if the array exists.
    pub fn is_associative(&self) -> bool {
        self.has(b'A')
    }

    /// The name that a reference leads to, unless a new local will hide the reference.
    fn follow_reference(&self, state: &State, name: &Name) -> Name {
        let is_hidden = |variable| self.scope(state).is_some() && !state.variables.is_own_local(variable);
        let reference = state.variables.get(name).filter(|found| found.referent().is_some() && !is_hidden(found));
        let target = reference.and_then(|_| state.resolve(name)).filter(|target| target.subscript.is_none());
        target.map_or_else(|| name.clone(), |target| target.name)
    }

    /// Makes the variable, of the right kind and with the attributes that change what is stored.
    fn prepare(&self, state: &mut State, name: &Name) -> Result<(), &'static str> {
        if let Some(scope) = self.scope(state) {
            let empty = if self.has(b'A') { Start::EmptyTable } else { Start::EmptyArray };
            state.make_local(name, scope, empty, self.has(b'I'))?;
        }
        let (existed, exports) = (state.variables.get(name).is_some(), state.is_on(Opt::Allexport));
        let variable = state.variables.ensure(name);
        match variable.value {
            Value::Indexed(_) if self.has(b'A') => return Err("cannot convert indexed to associative array"),
            Value::Associative(_) if self.has(b'a') => return Err("cannot convert associative to indexed array"),
            _ if self.has(b'a') && variable.is(Attributes::READONLY) => variable.make_indexed(),
            _ if variable.is(Attributes::READONLY) => {}
            _ if self.has(b'A') => variable.make_associative(existed),
            _ if !existed && !self.has(b'a') && exports => variable.add(Attributes::EXPORTED),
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
    let is_global = declaration.has(b'g');
    let name = past_locals(host, name, is_global, |host| declaration.follow_reference(host, name));
    past_locals(host, &name, is_global, |host| match declaration.prepare(host, &name) {
        Ok(()) => assign_array(host, &name, array, mode).map_err(Unwind::or_abandon),
        Err(problem) => abort_unless_in_function(host, &bytes!(name, ": ", problem)),
    })
}

/// In a function the command goes on, and the builtin reports the error again.
#[cold]
fn abort_unless_in_function(state: &State, message: &[u8]) -> Flow<()> {
    let Some(call) = state.calls.iter().rfind(|call| call.is_function()) else {
        return Err(
            state.abort_command(&state.builtin_name.map_or(message.to_vec(), |name| bytes!(name, ": ", message)))
        );
    };
    state.error(&bytes!(call.name(), ": ", message));
    Ok(())
}
