//! The table of variables, with dynamic scope.
//!
//! The slot of a name holds the variable that is visible now, which holds the one that it hides. So a lookup is one
//! index at any depth of calls.

use super::{Attributes, Known, Value, Variable};
use crate::name::Name;
use std::rc::Rc;
use text::Text;

#[derive(Default)]
pub struct Variables {
    slots: Vec<Slot>,
    scopes: Vec<Scope>,
    /// The name of each `Known`.
    pub(super) known: Vec<Name>,
    /// The changes since the checkpoints that are open.
    journal: Vec<Change>,
    open_checkpoints: u32,
}

#[derive(Clone, Default)]
struct Slot {
    variable: Option<Variable>,
    known: Option<Known>,
    /// The checkpoint for which the journal has this slot already.
    saved_for: u32,
}

enum Change {
    /// What the slot with this number held before.
    Slot(usize, Slot),
    /// A name was added to the scope at this index.
    Declaration(usize),
}

struct Scope {
    kind: ScopeKind,
    names: Vec<Name>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ScopeKind {
    Function,
    /// The assignments before a program, or before `declare` and its like.
    Temporary,
    /// The assignments before a call, which the function may make its locals.
    BeforeFunction,
    /// The assignments before `eval`, `source`, `read` and their like, which are the variables that the builtin
    /// changes.
    BeforeCommands,
    /// The assignments before any other builtin. What it assigns reaches the hidden variable too.
    BeforeBuiltin,
}

/// Variables that were taken off a name, to reach the global one. Innermost first.
pub struct Hidden(Vec<Variable>);

impl Variables {
    #[inline(always)]
    pub fn get(&self, name: &Name) -> Option<&Variable> {
        self.slots.get(name.number())?.variable.as_ref()
    }

    /// The variable, if it exists and reading it needs no more than looking at its value.
    #[inline(always)]
    pub fn get_plain(&self, name: &Name) -> Option<&Variable> {
        self.get(name).filter(|variable| !variable.is(Attributes::NAMEREF.with(Attributes::DYNAMIC)))
    }

    /// The entry alone, which is all there is to a variable without attributes. [`State::put`](super::State::put) also
    /// acts on the change.
    #[inline(always)]
    pub fn get_mut(&mut self, name: &Name) -> Option<&mut Variable> {
        self.slot_mut(name).variable.as_mut()
    }

    /// The visible variable, or else a new global with no value.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn ensure(&mut self, name: &Name) -> &mut Variable {
        let slot = self.slot_mut(name);
        let known = slot.known;
        slot.variable.get_or_insert_with(|| new_variable(name, known, 0, None))
    }

    #[inline(always)]
    fn slot_mut(&mut self, name: &Name) -> &mut Slot {
        let number = name.number();
        if self.slots.get(number).is_none_or(|slot| slot.saved_for != self.open_checkpoints) {
            self.prepare_slot(number);
        }
        &mut self.slots[number]
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn prepare_slot(&mut self, number: usize) {
        if number >= self.slots.len() {
            self.slots.resize_with(number + 1, Slot::default);
        }
        if self.open_checkpoints > 0 {
            self.journal.push(Change::Slot(number, self.slots[number].clone()));
            self.slots[number].saved_for = self.open_checkpoints;
        }
    }

    /// Removes the visible variable, and so uncovers any that it hides.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn remove(&mut self, name: &Name) -> Option<Variable> {
        let slot = self.slot_mut(name);
        let mut removed = slot.variable.take()?;
        slot.variable = removed.outer.take().map(Rc::unwrap_or_clone);
        Some(removed)
    }

    /// The visible variables, in no order.
    pub fn iter(&self) -> impl Iterator<Item = &Variable> {
        self.slots.iter().filter_map(|slot| slot.variable.as_ref())
    }

    /// The names of the visible variables, sorted.
    pub fn names(&self) -> Vec<Text> {
        let mut names: Vec<_> = self.iter().map(|variable| variable.name.text().clone()).collect();
        names.sort_unstable();
        names
    }

    pub(super) fn known_as(&self, name: &Name) -> Option<Known> {
        self.slots.get(name.number())?.known
    }

    pub(super) fn register(&mut self, name: Name, known: Known) {
        self.slot_mut(&name).known = Some(known);
        self.known.push(name);
    }

    pub(super) fn reserve(&mut self, slots: usize) {
        self.slots.reserve(slots);
    }

    #[inline]
    pub fn push_scope(&mut self, kind: ScopeKind) {
        self.scopes.push(Scope { kind, names: Vec::new() });
    }

    /// Ends the innermost scope, and gives its kind and its names. Their variables stay until `remove_ended` takes
    /// each.
    #[inline]
    pub(super) fn pop_scope(&mut self) -> (ScopeKind, Vec<Name>) {
        self.scopes.pop().map_or((ScopeKind::Function, Vec::new()), |scope| (scope.kind, scope.names))
    }

    /// Removes the variable of this name if its scope has ended.
    pub(super) fn remove_ended(&mut self, name: &Name) -> Option<Variable> {
        if self.get(name)?.scope > self.depth() { self.remove(name) } else { None }
    }

    /// The names that have been given a variable in the innermost scope.
    pub fn innermost_names(&self) -> &[Name] {
        self.scopes.last().map_or(&[], |scope| &scope.names)
    }

    /// The number of a variable's scope, where the assignments before a call count as locals of the function.
    pub(super) fn shared_scope(&self, variable: &Variable) -> u32 {
        variable.scope + u32::from(self.scope_kind(variable) == Some(ScopeKind::BeforeFunction))
    }

    /// The names that have been given a variable with this `shared_scope`, oldest first. Globals are not among them.
    pub(super) fn names_beside(&self, scope: u32) -> impl Iterator<Item = &Name> {
        let outward = |steps| self.scopes.get(scope.checked_sub(steps)? as usize);
        let before_call = outward(2).filter(|outer| outer.kind == ScopeKind::BeforeFunction);
        before_call.into_iter().chain(outward(1)).flat_map(|scope| &scope.names)
    }

    /// The number of the innermost scope.
    pub fn depth(&self) -> u32 {
        self.scopes.len() as u32
    }

    /// The number of the innermost function's scope.
    pub fn function_scope(&self) -> Option<u32> {
        self.scopes.iter().rposition(|scope| scope.kind == ScopeKind::Function).map(|index| index as u32 + 1)
    }

    /// The kind of scope that a variable lives in; `None` for a global.
    pub fn scope_kind(&self, variable: &Variable) -> Option<ScopeKind> {
        self.scopes.get((variable.scope as usize).checked_sub(1)?).map(|scope| scope.kind)
    }

    /// Whether a variable is a local of the function that is running.
    pub fn is_own_local(&self, variable: &Variable) -> bool {
        self.function_scope()
            .is_some_and(|scope| variable.scope == scope || variable.scope > scope && variable.is(Attributes::ADOPTED))
    }

    pub fn is_in_innermost(&self, variable: &Variable) -> bool {
        variable.scope == self.depth()
    }

    /// The variable of a scope, which is made with no value if it is not there. Those of inner scopes go.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn declare_in(&mut self, scope: u32, name: &Name) -> &mut Variable {
        while self.get(name).is_some_and(|variable| variable.scope > scope) {
            self.remove(name);
        }
        if self.get(name).is_none_or(|variable| variable.scope < scope) {
            let index = (scope as usize).wrapping_sub(1);
            if let Some(scope) = self.scopes.get_mut(index) {
                scope.names.push(name.clone());
                if self.open_checkpoints > 0 {
                    self.journal.push(Change::Declaration(index));
                }
            }
            let slot = self.slot_mut(name);
            slot.variable = Some(new_variable(name, slot.known, scope, slot.variable.take().map(Rc::new)));
        }
        self.ensure(name)
    }

    /// Makes the global of this name the visible one, until `unhide`.
    pub fn hide_locals(&mut self, name: &Name) -> Hidden {
        self.hide_from(1, name)
    }

    /// Hides the variables of this name in a scope and those inside it, until `unhide`.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn hide_from(&mut self, scope: u32, name: &Name) -> Hidden {
        let mut hidden = Vec::new();
        while self.get(name).is_some_and(|variable| variable.scope >= scope) {
            hidden.extend(self.remove(name));
        }
        Hidden(hidden)
    }

    /// Hides the variables of a name that are in scopes inside that of a local, if there are any.
    pub fn hide_inside(&mut self, local: &Name, name: &Name) -> Option<Hidden> {
        let scope = self.get(local).filter(|local| !local.is_global())?.scope;
        (self.get(name)?.scope > scope).then(|| self.hide_from(scope + 1, name))
    }

    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn unhide(&mut self, hidden: Hidden) {
        for mut variable in hidden.0.into_iter().rev() {
            let slot = self.slot_mut(&variable.name);
            variable.outer = slot.variable.take().map(Rc::new);
            slot.variable = Some(variable);
        }
    }

    /// Starts recording changes, so that `State::roll_back` can undo them. Gives what that needs.
    pub fn checkpoint(&mut self) -> usize {
        self.open_checkpoints += 1;
        self.journal.len()
    }

    /// Whether being able to undo has cost a copy of an array so large that a fork would have been cheaper.
    pub fn has_copied_large_array(&self, checkpoint: usize) -> bool {
        const LARGE: usize = 2000;
        let is_large = |saved: &Slot| saved.variable.as_ref().is_some_and(|saved| saved.value.count() > LARGE);
        self.journal[checkpoint..].iter().any(|change| matches!(change, Change::Slot(_, saved) if is_large(saved)))
    }

    /// Undoes the changes since a checkpoint. Gives the names whose change the shell must act on.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn undo_since(&mut self, checkpoint: usize) -> Vec<Name> {
        self.open_checkpoints -= 1;
        let mut noticed = Vec::new();
        for change in self.journal.drain(checkpoint..) {
            let (number, saved) = match change {
                Change::Slot(number, saved) => (number, saved),
                // A scope that began since the checkpoint has ended by now.
                Change::Declaration(index) => {
                    self.scopes.get_mut(index).map(|scope| scope.names.pop());
                    continue;
                }
            };
            let versions = [&saved.variable, &self.slots[number].variable];
            noticed.extend(
                versions.into_iter().flatten().find(|variable| variable.is_noticed()).map(|found| found.name.clone()),
            );
            self.slots[number] = saved;
        }
        noticed
    }
}

fn new_variable(name: &Name, known: Option<Known>, scope: u32, outer: Option<Rc<Variable>>) -> Variable {
    let attributes = if known.is_some_and(Known::is_watched) { Attributes::WATCHED } else { Attributes::NONE };
    Variable { name: name.clone(), value: Value::Unset, attributes, scope, outer }
}

impl Variable {
    /// This variable, and then each that it hides.
    pub fn and_outer(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |variable| variable.outer.as_deref())
    }

    pub fn is_global(&self) -> bool {
        self.scope == 0
    }

    /// Whether the shell has to act on a change to it.
    #[inline]
    pub(super) fn is_noticed(&self) -> bool {
        self.is(Attributes::EXPORTED.with(Attributes::WATCHED).with(Attributes::DYNAMIC))
    }
}
