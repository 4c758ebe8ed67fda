//! Declaring one variable: finding or making it, changing its attributes, and assigning to it.

use super::operand::{self, Operand};
use super::{Kind, Request};
use crate::exec::Shell;
use crate::expand::{self, ArrayValue, Mode, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, ScopeKind, State, Target, Unwind, Value, Variable};
use applets::{Status, Text, bytes};

pub fn declare(shell: &mut Shell, request: &Request, text: &Text, array: Option<ArrayValue>) -> Flow<()> {
    let mut operand = Operand::parse(shell, text)?;
    let scope = shell.variables.function_scope().filter(|_| !request.is_global);
    if request.added.has(Attributes::NAMEREF) {
        check_reference(shell, &operand, scope.is_some())?;
    }
    // `-g` reaches the global reference first, and then the global that it leads to.
    let hidden = request.is_global.then(|| shell.variables.hide_locals(&operand.target.name));
    let followed = follow_reference(shell, request, &mut operand, scope);
    hidden.into_iter().for_each(|hidden| shell.variables.unhide(hidden));
    followed?;
    let name = operand.target.name.clone();
    let hidden = (request.is_global || operand.target.is_global).then(|| shell.variables.hide_locals(&name));
    let made = scope.filter(|_| hidden.is_none()).map_or(Ok(()), |scope| make_local(shell, request, &name, scope));
    let result = made.and_then(|()| change(shell, request, operand, array));
    if let Some(hidden) = hidden {
        shell.variables.unhide(hidden);
        shell.variable_uncovered(&name);
    }
    result
}

/// Whether declaring this name would make a new local that starts from nothing.
pub fn would_hide(state: &State, request: &Request, name: &Name) -> bool {
    let is_own = state.variables.get(name).is_some_and(|variable| state.variables.is_own_local(variable));
    let inherits = request.inherits || state.is_on(Opt::LocalvarInherit);
    state.variables.function_scope().is_some() && !request.is_global && !is_own && !inherits
}

fn check_reference(shell: &Shell, operand: &Operand, is_local: bool) -> Flow<()> {
    let name = &operand.target.name;
    if let Some(subscript) = &operand.target.subscript {
        return Err(shell.fail(&bytes!(name, "[", subscript, "]: reference variable cannot be an array")));
    }
    let Some((mode, value)) = &operand.assignment else { return Ok(()) };
    match Target::parse(value) {
        Some(target) if target.name != *name => {}
        Some(_) if is_local => drop(shell.complain(&bytes!("warning: ", name, ": circular name reference"))),
        Some(_) => return Err(shell.fail(&bytes!(name, ": nameref variable self references not allowed"))),
        None if *mode == Mode::Append => {}
        None if value.is_empty() => return Err(Unwind::Failed(shell.invalid_name(value))),
        None => return Err(invalid_referent(shell, value)),
    }
    Ok(())
}

fn invalid_referent(shell: &Shell, value: &[u8]) -> Unwind {
    shell.fail(&bytes!("`", value, "': invalid variable name for name reference"))
}

/// Makes the operand name what its variable refers to, unless the reference itself is meant or will be hidden.
fn follow_reference(shell: &Shell, request: &Request, operand: &mut Operand, scope: Option<u32>) -> Flow<()> {
    let Some(variable) = shell.variables.get(&operand.target.name).filter(|variable| variable.referent().is_some())
    else {
        return Ok(());
    };
    let is_meant = request.added.has(Attributes::NAMEREF)
        || request.removed.has(Attributes::NAMEREF) && operand.assignment.is_none();
    if is_meant || scope.is_some() && !shell.variables.is_own_local(variable) {
        return Ok(());
    }
    let mut target = shell.resolve(&operand.target.name).ok_or(Unwind::Failed(Status::FAILURE))?;
    if let (Some(inner), Some(outer)) = (&target.subscript, &operand.target.subscript) {
        return Err(Unwind::Failed(shell.invalid_name(&bytes!(target.name, "[", inner, "][", outer, "]"))));
    }
    target.subscript = target.subscript.or(operand.target.subscript.take());
    operand.target = target;
    Ok(())
}

#[inline]
fn make_local(shell: &mut Shell, request: &Request, name: &Name, scope: u32) -> Flow<()> {
    let (mut attributes, mut value) = (Attributes::NONE, Value::Unset);
    if let Some(outer) = shell.state.variables.get(name) {
        if shell.variables.is_own_local(outer) {
            return Ok(());
        }
        if outer.is(Attributes::READONLY) && outer.is_global() {
            return Err(shell.fail(&bytes!(name, ": readonly variable")));
        }
        if outer.is(Attributes::UNASSIGNABLE) {
            return Err(shell.fail(&bytes!(name, ": variable may not be assigned value")));
        }
        attributes = outer.attributes.only(Attributes::EXPORTED);
        if request.inherits || shell.is_on(Opt::LocalvarInherit) {
            attributes =
                outer.attributes.without(Attributes::NAMEREF.with(Attributes::DYNAMIC).with(Attributes::PERSISTENT));
            value = outer.value.clone();
        } else if shell.variables.scope_kind(outer) == Some(ScopeKind::Temporary) {
            value = outer.value.clone();
        }
    }
    let local = shell.variables.declare_in(scope, name);
    local.add(attributes);
    local.value = value;
    Ok(())
}

fn change(shell: &mut Shell, request: &Request, operand: Operand, array: Option<ArrayValue>) -> Flow<()> {
    let name = &operand.target.name;
    if let Some(variable) = shell.state.lookup(name) {
        let (problem, is_fatal) = (objection(variable, request, &operand), array.is_some());
        match problem {
            // Bash assigns a literal while it expands the command, where an error drops that command.
            Some(problem) if is_fatal => return Err(shell.abandon(&bytes!(name, ": ", problem))),
            Some(problem) => return Err(shell.fail(&bytes!(name, ": ", problem))),
            None => {}
        }
    }
    if request.added.has(Attributes::NAMEREF) && operand.assignment.is_none() {
        let held = shell.variables.get(name).and_then(|variable| variable.value.text());
        held.filter(|held| Target::parse(held).is_none()).map_or(Ok(()), |held| Err(invalid_referent(shell, &held)))?;
    }
    let variable = shell.variables.ensure(name);
    match request.kind {
        Kind::Associative => variable.make_associative(),
        Kind::Any if operand.target.subscript.is_none() => {}
        _ => variable.make_indexed(),
    }
    if request.added.has(Attributes::NAMEREF) {
        variable.remove(Attributes::INTEGER.with(Attributes::ANY_CASE));
        variable.value = variable.value.text().map_or(Value::Unset, Value::Scalar);
    }
    let was_noticed = variable.is(Attributes::EXPORTED.with(Attributes::WATCHED));
    variable.add(request.added.without(Attributes::READONLY));
    variable.remove(request.removed);
    let result = assign(shell, request, &operand, array);
    finish(shell, request, name);
    if was_noticed || request.added.has(Attributes::EXPORTED) {
        shell.variable_uncovered(name);
    }
    result
}

/// Why a variable that exists cannot be changed so.
fn objection(variable: &Variable, request: &Request, operand: &Operand) -> Option<&'static str> {
    let changes_reference = request
        .added
        .without(variable.attributes)
        .with(request.removed.only(variable.attributes))
        .has(Attributes::NAMEREF);
    let changes_value = operand.assignment.is_some()
        || request.removed.has(Attributes::READONLY)
        || changes_reference && variable.is_assigned();
    match (&variable.value, request.kind) {
        _ if variable.is(Attributes::READONLY) && changes_value => Some("readonly variable"),
        (array, _) if array.is_array() && request.added.has(Attributes::NAMEREF) => {
            Some("reference variable cannot be an array")
        }
        (array, _) if array.is_array() && request.removes_array => Some("cannot destroy array variables in this way"),
        (Value::Associative(_), Kind::Indexed) => Some("cannot convert associative to indexed array"),
        (Value::Indexed(_), Kind::Associative) => Some("cannot convert indexed to associative array"),
        _ => None,
    }
}

fn assign(shell: &mut Shell, request: &Request, operand: &Operand, array: Option<ArrayValue>) -> Flow<()> {
    let (target, Some((mode, value))) = (&operand.target, &operand.assignment) else { return Ok(()) };
    if let (Some(subscript), Some(_)) = (&target.subscript, &array) {
        return Err(shell.abandon(&bytes!(target.name, "[", subscript, "]: cannot assign list to array member")));
    }
    let is_array = || shell.variables.get(&target.name).is_some_and(|variable| variable.value.is_array());
    let takes_list = request.kind != Kind::Any || target.subscript.is_none() && is_array();
    let array = if array.is_none() && takes_list { operand::quoted_array(shell, &target.name, value)? } else { array };
    match array {
        Some(array) => expand::assign_array(shell, &target.name, array, *mode),
        None if target.subscript.is_none() => {
            expand::store(shell, &target.name, None, Value::Scalar(value.clone()), *mode)
        }
        None => {
            expand::assign_target(shell, target, Subscripts::for_builtin(shell), Value::Scalar(value.clone()), *mode)
        }
    }
}

/// Adds what had to wait for the value. A temporary variable that is exported or made read-only stays.
fn finish(state: &mut State, request: &Request, name: &Name) {
    let lasting = request.added.only(Attributes::READONLY.with(Attributes::EXPORTED));
    if lasting != Attributes::NONE {
        add_lasting(state, name, lasting);
    }
}

pub fn add_lasting(state: &mut State, name: &Name, attributes: Attributes) {
    let is_temporary = state.variables.get(name).is_some_and(|variable| {
        state.variables.scope_kind(variable) == Some(ScopeKind::Temporary) && state.variables.is_in_innermost(variable)
    });
    state.variables.ensure(name).add(attributes.with(if is_temporary {
        Attributes::PERSISTENT
    } else {
        Attributes::NONE
    }));
}
