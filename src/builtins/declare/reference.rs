//! What name references mean to `declare`: making one, and declaring through one.

use super::operand::Operand;
use super::{Kind, Request};
use crate::exec::Shell;
use crate::expand::{self, Mode};
use crate::name::Name;
use crate::state::{Attributes, Flow, Target, Unwind, Value};
use sys::Status;
use text::bytes;

/// Whether an operand of `-n` could make a reference.
pub fn check(shell: &Shell, operand: &Operand, is_local: bool) -> Flow<()> {
    let name = &operand.target.name;
    if let Some(subscript) = &operand.target.subscript {
        return Err(shell.fail_builtin(&bytes!(name, "[", subscript, "]: reference variable cannot be an array")));
    }
    let Some((mode, value)) = &operand.assignment else { return Ok(()) };
    match Target::parse(value) {
        Some(target) if target.name != *name => {}
        // Bash warns as the builtin, and again when it assigns.
        Some(_) if is_local => {
            shell.report_error(&bytes!("warning: ", name, ": circular name reference"));
            shell.warn(&bytes!(name, ": circular name reference"));
        }
        Some(_) => return Err(shell.fail_builtin(&bytes!(name, ": nameref variable self references not allowed"))),
        None if *mode == Mode::Append || value.is_empty() => {}
        None => return Err(invalid_referent(shell, value)),
    }
    Ok(())
}

/// A variable that becomes a reference as it stands must hold a name, or nothing.
pub fn check_held(shell: &Shell, name: &Name) -> Flow<()> {
    let held = shell.variables.get(name).and_then(|variable| variable.value.text());
    held.filter(|held| Target::parse(held).is_none()).map_or(Ok(()), |held| Err(invalid_referent(shell, &held)))
}

fn invalid_referent(shell: &Shell, value: &[u8]) -> Unwind {
    shell.fail_builtin(&bytes!("`", value, "': invalid variable name for name reference"))
}

/// What an operand declares. That is what its variable refers to, unless the reference itself is meant or will be
/// hidden by a new local. `None` if there is nothing to declare.
pub fn follow(shell: &mut Shell, request: &Request, operand: &Operand, is_local: bool) -> Flow<Option<Target>> {
    let given @ Target { name, .. } = &operand.target;
    if !shell.variables.get(name).is_some_and(|variable| variable.is(Attributes::NAMEREF)) {
        return Ok(Some(given.clone()));
    }
    if !is_local && is_replaced_by_array(shell, operand) {
        shell.drop_reference(name);
        return Ok(Some(given.clone()));
    }
    // In a function, a chain is followed only if it is made of the function's own references.
    let last = shell.last_reference(name);
    let is_own = |name: &Name| shell.variables.get(name).is_some_and(|link| shell.variables.is_own_local(link));
    if request.added.has(Attributes::NAMEREF) || is_local && !(is_own(name) && is_own(&last)) {
        return Ok(Some(given.clone()));
    }
    let Some(referent) = shell.resolve(name) else { return Ok(break_circle(shell, request, given)) };
    if request.removed.has(Attributes::NAMEREF) && !is_reached_by_plus(shell, operand, &referent, is_local) {
        return Ok(Some(Target { name: last, ..given.clone() }));
    }
    match (&referent.subscript, &given.subscript) {
        _ if referent.is_global => Ok(Some(given.clone())),
        (Some(inner), Some(outer)) => {
            Err(Unwind::Failed(shell.invalid_name(&bytes!(referent.name, "[", inner, "][", outer, "]"))))
        }
        // An element cannot be made local.
        (Some(_), None) if is_local && (operand.assignment.is_none() || referent.name == *name) => Ok(None),
        (Some(_), None) => Ok(Some(referent)),
        (None, subscript) => Ok(Some(Target { subscript: subscript.clone(), ..referent })),
    }
}

/// Outside a function, `reference[subscript]` names an element of the referent only if that exists and gets no value.
fn is_replaced_by_array(shell: &Shell, operand: &Operand) -> bool {
    let Some(variable) = shell.variables.get(&operand.target.name) else { return false };
    let is_dangling = || {
        let referent = variable.referent().and_then(|text| Target::parse(text));
        referent.is_none_or(|referent| shell.variables.get(&referent.name).is_none())
    };
    operand.target.subscript.is_some()
        && !variable.is(Attributes::READONLY)
        && (operand.assignment.is_some() || is_dangling())
}

/// Only making an array of a reference breaks a circle. Anything else is passed over.
fn break_circle(shell: &mut Shell, request: &Request, given: &Target) -> Option<Target> {
    (request.kind != Kind::Any).then(|| {
        shell.variables.ensure(&given.name).value = Value::Unset;
        given.clone()
    })
}

/// `+n` still reaches the referent in a function if that does not exist, and outside one to assign to it.
fn is_reached_by_plus(shell: &Shell, operand: &Operand, referent: &Target, is_local: bool) -> bool {
    if is_local {
        return shell.variables.get(&referent.name).is_none();
    }
    let is_readonly = shell.variables.get(&operand.target.name).is_some_and(|found| found.is(Attributes::READONLY));
    operand.assignment.is_some() && !is_readonly
}

/// Gives a reference its value, which must be a name. That of an integer would be a number.
pub fn point(shell: &mut Shell, operand: &Operand) -> Flow<()> {
    let (name, Some((mode, value))) = (&operand.target.name, &operand.assignment) else { return Ok(()) };
    if shell.variables.ensure(name).is(Attributes::INTEGER) && Target::parse(value).is_some() {
        return Err(Unwind::Failed(Status::FAILURE));
    }
    expand::store(shell, name, None, Value::Scalar(value.clone()), *mode)
}

/// After a reference has refused its value: a global that never referred to anything goes, and any other variable
/// is a reference only if it was one `before`.
pub fn retract(shell: &mut Shell, request: &Request, name: &Name, before: Option<Attributes>) {
    let variable = shell.variables.ensure(name);
    if variable.is_global() && (before.is_none() || !request.added.has(Attributes::NAMEREF)) {
        shell.remove_variable(name);
    } else if !before.unwrap_or_default().has(Attributes::NAMEREF) {
        variable.remove(Attributes::NAMEREF);
    }
}
