//! Declaring one variable: finding or making it, changing its attributes, and assigning to it.

use super::operand::{self, Operand};
use super::{Kind, Request};
use crate::exec::Shell;
use crate::expand::{self, Mode, Subscripts};
use crate::state::{Attributes, Flow, Opt, Start, Target, Unwind, Value, Variable};
use applets::{Status, Text, bytes};

const READONLY: &str = "readonly variable";
const INDESTRUCTIBLE: &str = "cannot destroy array variables in this way";

pub fn declare(shell: &mut Shell, request: &Request, text: &Text) -> Flow<()> {
    let mut operand = Operand::parse(shell, text)?;
    let scope = shell.variables.function_scope().filter(|_| !request.is_global);
    if request.added.has(Attributes::NAMEREF) {
        check_reference(shell, &operand, scope.is_some())?;
    }
    let given = operand.target.name.clone();
    // `-g` reaches the global reference first, and then the global that it leads to.
    let hidden = request.is_global.then(|| shell.variables.hide_locals(&operand.target.name));
    let followed = follow_reference(shell, request, &mut operand, scope);
    hidden.into_iter().for_each(|hidden| shell.variables.unhide(hidden));
    followed?;
    // An element cannot be made local.
    if scope.is_some()
        && operand.target.name != given
        && operand.target.subscript.is_some()
        && operand.assignment.is_none()
    {
        return Ok(());
    }
    let name = operand.target.name.clone();
    let hidden = (request.is_global || operand.target.is_global).then(|| shell.variables.hide_locals(&name));
    let made = scope
        .filter(|_| hidden.is_none())
        .map_or(Ok(()), |scope| shell.make_local(&name, scope, start(request, &operand)));
    let result = match made.err().or_else(|| objection(shell.lookup(&name)?, request, &operand)) {
        Some(problem) => Err(shell.fail(&bytes!(if problem == READONLY { &given } else { &name }, ": ", problem))),
        None => change(shell, request, &operand, scope),
    };
    if let Some(hidden) = hidden {
        shell.variables.unhide(hidden);
        shell.variable_uncovered(&name);
    }
    if request.removed.has(Attributes::NAMEREF) && operand.assignment.is_some() && given != name {
        shell.variables.ensure(&given).remove(Attributes::NAMEREF);
    }
    result
}

fn start(request: &Request, operand: &Operand) -> Start {
    match request.kind {
        _ if request.inherits => Start::Inherited,
        Kind::Any if operand.target.subscript.is_none() => Start::Nothing,
        Kind::Associative => Start::EmptyTable,
        _ => Start::EmptyArray,
    }
}

fn check_reference(shell: &Shell, operand: &Operand, is_local: bool) -> Flow<()> {
    let name = &operand.target.name;
    if let Some(subscript) = &operand.target.subscript {
        return Err(shell.fail(&bytes!(name, "[", subscript, "]: reference variable cannot be an array")));
    }
    let Some((mode, value)) = &operand.assignment else { return Ok(()) };
    match Target::parse(value) {
        Some(target) if target.name != *name => {}
        // Bash warns as the builtin, and again when it assigns.
        Some(_) if is_local => {
            shell.complain(&bytes!("warning: ", name, ": circular name reference"));
            shell.warn(&bytes!(name, ": circular name reference"));
        }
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
fn follow_reference(shell: &mut Shell, request: &Request, operand: &mut Operand, scope: Option<u32>) -> Flow<()> {
    let name = &operand.target.name;
    let Some(variable) = shell.variables.get(name).filter(|variable| variable.is(Attributes::NAMEREF)) else {
        return Ok(());
    };
    if scope.is_none()
        && operand.target.subscript.is_some()
        && operand.assignment.is_some()
        && !variable.is(Attributes::READONLY)
    {
        shell.drop_reference(name);
        return Ok(());
    }
    if request.added.has(Attributes::NAMEREF) || scope.is_some() && !shell.variables.is_own_local(variable) {
        return Ok(());
    }
    if request.removed.has(Attributes::NAMEREF) && operand.assignment.is_none() {
        operand.target.name = shell.last_reference(name);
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

fn change(shell: &mut Shell, request: &Request, operand: &Operand, scope: Option<u32>) -> Flow<()> {
    let name = &operand.target.name;
    if request.added.has(Attributes::NAMEREF) && operand.assignment.is_none() {
        let held = shell.variables.get(name).and_then(|variable| variable.value.text());
        held.filter(|held| Target::parse(held).is_none()).map_or(Ok(()), |held| Err(invalid_referent(shell, &held)))?;
    }
    if operand.target.subscript.is_some()
        && shell.variables.get(name).is_some_and(|variable| variable.referent().is_some())
    {
        shell.drop_reference(name);
    }
    let existed = shell.variables.get(name).is_some();
    let exports = scope.is_none() && shell.is_on(Opt::Allexport) && !existed;
    let variable = shell.variables.ensure(name);
    let was_array = variable.value.is_array();
    match request.kind {
        Kind::Associative => variable.make_associative(existed),
        Kind::Any if operand.target.subscript.is_none() => {}
        _ => variable.make_indexed(),
    }
    if operand.assignment.is_some() && scope.is_none() && !existed {
        variable.remove(Attributes::UNASSIGNED);
    }
    if exports && !variable.value.is_array() {
        variable.add(Attributes::EXPORTED);
    }
    if request.added.has(Attributes::NAMEREF) {
        variable.remove(Attributes::INTEGER.with(Attributes::ANY_CASE));
        variable.value = variable.value.text().map_or(Value::Unset, Value::Scalar);
    }
    let was_noticed = variable.is(Attributes::EXPORTED.with(Attributes::WATCHED));
    variable.add(request.added.without(Attributes::READONLY));
    variable.remove(request.removed);
    let result = if variable.is(Attributes::NAMEREF) {
        point(shell, operand)
    } else {
        assign(shell, request, operand, was_array)
    };
    let lasting = request.added.only(Attributes::READONLY.with(Attributes::EXPORTED)).without(request.removed);
    if lasting != Attributes::NONE && shell.variables.get(name).is_some() {
        shell.add_lasting(name, lasting);
    }
    if was_noticed || request.added.has(Attributes::EXPORTED) {
        shell.variable_uncovered(name);
    }
    result
}

/// Why a variable that exists cannot be changed so.
fn objection(variable: &Variable, request: &Request, operand: &Operand) -> Option<&'static str> {
    let becomes_reference = request.added.without(variable.attributes).has(Attributes::NAMEREF);
    let stops_referring = request.removed.has(Attributes::NAMEREF) && variable.referent().is_some();
    let changes_value = operand.assignment.is_some()
        || request.removed.has(Attributes::READONLY)
        || becomes_reference
        || stops_referring;
    match (&variable.value, request.kind) {
        (array, _) if array.is_array() && request.added.has(Attributes::NAMEREF) => {
            Some("reference variable cannot be an array")
        }
        _ if variable.is(Attributes::READONLY) && changes_value => Some(READONLY),
        (Value::Indexed(_), _) if request.removed_kind == Kind::Indexed => Some(INDESTRUCTIBLE),
        (Value::Associative(_), _) if request.removed_kind == Kind::Associative => Some(INDESTRUCTIBLE),
        (Value::Associative(_), Kind::Indexed) => Some("cannot convert associative to indexed array"),
        (Value::Indexed(_), Kind::Associative) => Some("cannot convert indexed to associative array"),
        _ => None,
    }
}

/// Gives a reference its value. One that is given a number, or anything else that is no name, is no more.
fn point(shell: &mut Shell, operand: &Operand) -> Flow<()> {
    let (name, Some((mode, value))) = (&operand.target.name, &operand.assignment) else { return Ok(()) };
    let is_number = shell.variables.ensure(name).is(Attributes::INTEGER) && Target::parse(value).is_some();
    let result = if is_number {
        Err(Unwind::Failed(Status::FAILURE))
    } else {
        expand::store(shell, name, None, Value::Scalar(value.clone()), *mode)
    };
    if result.is_err() && *mode == Mode::Replace {
        shell.remove_variable(name);
    }
    result
}

fn assign(shell: &mut Shell, request: &Request, operand: &Operand, was_array: bool) -> Flow<()> {
    let (target, Some((mode, value))) = (&operand.target, &operand.assignment) else { return Ok(()) };
    let is_list_by_context = if target.subscript.is_none() { was_array } else { shell.is_compatible_with(43) };
    let takes_list = request.kind != Kind::Any || is_list_by_context;
    if let (Some(subscript), [b'(', .., b')'], false) = (&target.subscript, &**value, takes_list || was_array) {
        shell.warn(&bytes!(target.name, "[", subscript, "]=", value, ": quoted compound array assignment deprecated"));
    }
    let array = if takes_list { operand::quoted_array(shell, &target.name, value)? } else { None };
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
