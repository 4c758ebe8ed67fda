//! The life of local and temporary variables: making them, unsetting them, and ending their scopes.

use super::{Attributes, Known, Opt, ScopeKind, State, Value, Variable};
use crate::name::Name;
use std::ops::DerefMut;
use std::rc::Rc;

/// What a new local starts from.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Nothing,
    /// It is to be an array, so even a value that it has already as a scalar goes.
    EmptyArray,
    /// It is to be an associative array, so even a value that it has already as a scalar goes.
    EmptyTable,
}

/// Runs `act`, with the locals of a name out of sight if it is the global that is meant.
#[inline]
pub fn past_locals<H: DerefMut<Target = State>, T>(
    host: &mut H,
    name: &Name,
    is_global: bool,
    act: impl FnOnce(&mut H) -> T,
) -> T {
    let hidden = is_global.then(|| host.variables.hide_locals(name));
    let result = act(host);
    if let Some(hidden) = hidden {
        host.variables.unhide(hidden);
        host.variable_uncovered(name);
    }
    result
}

impl State {
    /// Makes a variable local to the function whose scope this is, or says why it cannot be. One that
    /// `inherits` takes the value and attributes of the variable that it hides.
    #[inline]
    pub fn make_local(&mut self, name: &Name, scope: u32, start: Start, inherits: bool) -> Result<(), &'static str> {
        let always_inherits = self.is_on(Opt::LocalvarInherit);
        let Some(outer) = self.variables.get(name) else {
            self.variables.declare_in(scope, name);
            return Ok(());
        };
        if !self.variables.is_own_local(outer) {
            if outer.is(Attributes::READONLY) && outer.is_global() {
                return Err("readonly variable");
            }
            if outer.is(Attributes::UNASSIGNABLE) {
                return Err("variable may not be assigned value");
            }
            self.hide_with_local(name, scope, inherits || always_inherits);
        }
        let local = self.variables.ensure(name);
        let is_scalar = matches!(local.value, Value::Scalar(_) | Value::Integer(_));
        match start {
            _ if !is_scalar || always_inherits || local.is(Attributes::READONLY.with(Attributes::NAMEREF)) => {}
            Start::EmptyArray => local.value = Value::Indexed(Default::default()),
            Start::EmptyTable => local.value = Value::Associative(Default::default()),
            _ => {}
        }
        Ok(())
    }

    fn hide_with_local(&mut self, name: &Name, scope: u32, inherits: bool) {
        let Some(outer) = self.variables.get(name) else { return };
        let (mut attributes, mut value) = (outer.attributes.only(Attributes::EXPORTED), Value::Unset);
        let kind = self.variables.scope_kind(outer).filter(|&kind| kind != ScopeKind::Function);
        if inherits {
            let own =
                Attributes::NAMEREF.with(Attributes::DYNAMIC).with(Attributes::PERSISTENT).with(Attributes::ADOPTED);
            attributes = outer.attributes.without(own);
        }
        if inherits
            || (kind.is_some() || outer.is(Attributes::ADOPTED))
                && !outer.value.is_array()
                && !outer.is(Attributes::NAMEREF)
        {
            value = outer.value.clone();
        }
        // A variable that was assigned for this call, or for an `eval` in it, is itself the local.
        match kind {
            Some(ScopeKind::BeforeCommands) if outer.scope > scope => {
                return self.variables.ensure(name).add(Attributes::ADOPTED);
            }
            Some(ScopeKind::BeforeFunction) if outer.scope + 1 == scope => {
                attributes = attributes.with(Attributes::ADOPTED).with(outer.attributes.only(Attributes::PERSISTENT));
                value = outer.value.clone();
                self.variables.remove(name);
            }
            _ => {}
        }
        let local = self.variables.declare_in(scope, name);
        local.add(attributes);
        local.value = value;
    }

    /// Exports a variable or makes it read-only, after which a temporary one outlasts its command.
    pub fn add_lasting(&mut self, name: &Name, attributes: Attributes) {
        let lasts = match self.variables.get(name).and_then(|variable| self.variables.scope_kind(variable)) {
            None | Some(ScopeKind::Function) => false,
            Some(ScopeKind::BeforeCommands) => self.is_in_function(),
            Some(_) => true,
        };
        let variable = self.variables.ensure(name);
        let lasts = lasts || variable.is(Attributes::ADOPTED);
        variable.add(attributes.with(if lasts { Attributes::PERSISTENT } else { Attributes::NONE }));
    }

    /// Makes all the variables of the innermost scope outlast it, or none.
    #[cold]
    pub fn let_temporaries_last(&mut self, last: bool) {
        for name in self.variables.innermost_names().to_vec() {
            if self.variables.get(&name).is_some_and(|variable| self.variables.is_in_innermost(variable)) {
                let change = if last { Variable::add } else { Variable::remove };
                change(self.variables.ensure(&name), Attributes::PERSISTENT);
            }
        }
    }

    /// A function's own local stays local. One of a caller's goes, and uncovers the variable that it hid.
    pub fn unset_variable(&mut self, name: &Name) {
        let Some(variable) = self.variables.get(name) else { return };
        let is_local = self.variables.scope_kind(variable) == Some(ScopeKind::Function);
        if self.variables.is_own_local(variable) || is_local && self.is_on(Opt::LocalvarUnset) {
            // One that lives in the scope of an `eval` is a local only by having been adopted.
            let adopted = if is_local { Attributes::NONE } else { Attributes::ADOPTED };
            let variable = self.variables.ensure(name);
            let exported = if variable.is(Attributes::ADOPTED) { Attributes::EXPORTED } else { Attributes::NONE };
            let kept = Attributes::WATCHED.with(adopted).with(exported);
            (variable.value, variable.attributes) = (Value::Unset, variable.attributes.only(kept));
            self.variable_uncovered(name);
        // Each command sets these two anew.
        } else if !variable.is_global()
            || !matches!(self.variables.known_as(name), Some(Known::Underscore | Known::Pipestatus))
        {
            self.remove_variable(name);
        }
    }

    /// Ends the innermost scope of variables.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn pop_scope(&mut self) {
        let (kind, names) = self.variables.pop_scope();
        for name in names {
            self.end_variable(&name, kind);
        }
    }

    fn end_variable(&mut self, name: &Name, kind: ScopeKind) {
        let Some(ended) = self.variables.remove_ended(name) else { return };
        if ended.is(Attributes::PERSISTENT) {
            self.outlast(&ended, kind);
        }
        if ended.is_noticed() || self.variables.get(name).is_some_and(|outer| outer.is(Attributes::EXPORTED)) {
            self.variable_uncovered(name);
        }
    }

    /// Hands the value and the attributes of a temporary variable to the one that it hid.
    #[cold]
    fn outlast(&mut self, ended: &Variable, kind: ScopeKind) {
        // That one may be made to last in its turn: if it is temporary, and in some cases even if it is a local.
        let (passes_temporary, passes_local) = match kind {
            ScopeKind::Function | ScopeKind::BeforeFunction => (true, true),
            ScopeKind::BeforeCommands => (!self.is_posix(), !self.is_posix()),
            ScopeKind::Temporary if self.is_compatible_with(44) && !self.is_posix() => (true, true),
            ScopeKind::Temporary | ScopeKind::BeforeBuiltin => (self.is_posix(), false),
        };
        let passes_on = match self.variables.get(&ended.name).and_then(|outer| self.variables.scope_kind(outer)) {
            None => false,
            Some(ScopeKind::Function) => passes_local,
            Some(_) => passes_temporary,
        };
        let outer = self.variables.ensure(&ended.name);
        match (&mut outer.value, ended.value.text().filter(|_| !ended.value.is_array())) {
            (Value::Indexed(array), Some(text)) => *Rc::make_mut(array).entry(0) = text,
            (Value::Associative(table), Some(text)) => *Rc::make_mut(table).entry(b"0") = text,
            (value, _) => *value = ended.value.clone(),
        }
        outer.remove(Attributes::UNASSIGNED);
        outer.add(ended.attributes.without(Attributes::PERSISTENT.with(Attributes::ADOPTED)));
        outer.add(if passes_on { Attributes::PERSISTENT } else { Attributes::NONE });
    }
}
