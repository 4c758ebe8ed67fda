//! Declaring one variable: finding or making it, changing its attributes, and assigning to it.

use super::operand::{self, Operand};
use super::{Kind, Request, reference};
use crate::exec::Shell;
use crate::expand::{self, Mode, Subscripts};
use crate::state::{Attributes, Flow, Opt, Start, Unwind, Value, Variable, past_locals};
use text::{Text, bytes};

const NOTICED: Attributes = Attributes::EXPORTED.with(Attributes::WATCHED);
const READONLY: &str = "readonly variable";
const INDESTRUCTIBLE: &str = "cannot destroy array variables in this way";

pub fn declare(shell: &mut Shell, request: &Request, text: &Text, subscripts: Subscripts) -> Flow<()> {
    let mut operand = Operand::parse(shell, text, subscripts)?;
    let scope = shell.variables.function_scope().filter(|_| !request.is_global);
    if request.added.has(Attributes::NAMEREF) {
        reference::check(shell, &operand, scope.is_some())?;
    }
    let given = operand.target.name.clone();
    // `-g` reaches the global reference first, and then the global that it leads to.
    let follow = |shell: &mut Shell| reference::follow(shell, request, &operand, scope.is_some());
    let Some(target) = past_locals(shell, &given, request.is_global, follow)? else { return Ok(()) };
    operand.target = target;
    let name = operand.target.name.clone();
    let result = past_locals(shell, &name, request.is_global, |shell| {
        let start = start(request, &operand);
        let made = scope.map(|scope| shell.make_local(&name, scope, start, request.inherits));
        match made.and_then(Result::err).or_else(|| objection(shell.lookup(&name)?, request, &operand)) {
            Some(problem) => {
                Err(shell.fail_builtin(&bytes!(if problem == READONLY { &given } else { &name }, ": ", problem)))
            }
            None => change(shell, request, &operand, scope),
        }
    });
    if request.removed.has(Attributes::NAMEREF) && operand.assignment.is_some() && given != name && scope.is_none() {
        let last = shell.last_reference(&given);
        shell.variables.ensure(&last).remove(Attributes::NAMEREF);
    }
    result
}

fn start(request: &Request, operand: &Operand) -> Start {
    match request.kind {
        Kind::Any if operand.target.subscript.is_none() => Start::Nothing,
        Kind::Associative => Start::EmptyTable,
        _ => Start::EmptyArray,
    }
}

fn change(shell: &mut Shell, request: &Request, operand: &Operand, scope: Option<u32>) -> Flow<()> {
    let name = &operand.target.name;
    if request.added.has(Attributes::NAMEREF) && operand.assignment.is_none() {
        reference::check_held(shell, name)?;
    }
    if operand.target.subscript.is_some()
        && shell.variables.get(name).is_some_and(|variable| variable.referent().is_some())
    {
        shell.drop_reference(name);
    }
    let was_array = shell.variables.get(name).is_some_and(|variable| variable.value.is_array());
    let before = shell.variables.get(name).map(|variable| variable.attributes);
    let variable = set_attributes(shell, request, operand, scope);
    let result = match (variable.is(Attributes::NAMEREF), variable.is(Attributes::READONLY)) {
        (true, _) => reference::point(shell, operand).inspect_err(|_| reference::retract(shell, request, name, before)),
        (false, false) => assign(shell, request, operand, was_array),
        // The `-r` of this very command refuses the element, with a message but no failure.
        (false, true) => assign(shell, request, operand, was_array).or_else(Unwind::unless_failed),
    };
    let lasting = request.added.only(Attributes::READONLY.with(Attributes::EXPORTED)).without(request.removed);
    if lasting != Attributes::NONE && shell.variables.get(name).is_some() {
        shell.add_lasting(name, lasting);
    }
    if before.unwrap_or_default().with(request.added).has(NOTICED) {
        shell.variable_uncovered(name);
    }
    result
}

/// Makes the variable, of the kind that is asked for, and changes the attributes that come before its value.
fn set_attributes<'a>(shell: &'a mut Shell, request: &Request, operand: &Operand, scope: Option<u32>) -> &'a Variable {
    let (name, is_element) = (&operand.target.name, operand.target.subscript.is_some());
    let existed = shell.variables.get(name).is_some();
    let (is_new_global, exports) = (!existed && scope.is_none(), shell.is_on(Opt::Allexport));
    let variable = shell.variables.ensure(name);
    match request.kind {
        Kind::Associative => variable.make_associative(existed),
        Kind::Any if !is_element => {}
        _ => variable.make_indexed(),
    }
    if is_new_global && operand.assignment.is_some() {
        variable.remove(Attributes::UNASSIGNED);
    }
    // `-r` takes effect before an element is assigned, and after anything else is.
    let mut added = if is_element { request.added } else { request.added.without(Attributes::READONLY) };
    if variable.value.is_array() {
        added = added.without(Attributes::NAMEREF);
    } else if is_new_global && exports {
        added = added.with(Attributes::EXPORTED);
    }
    if added.has(Attributes::NAMEREF) {
        variable.remove(Attributes::INTEGER.with(Attributes::ANY_CASE));
        variable.value = variable.value.text().map_or(Value::Unset, Value::Scalar);
    }
    variable.add(added);
    variable.remove(request.removed);
    variable
}

/// Why a variable that exists cannot be changed so.
fn objection(variable: &Variable, request: &Request, operand: &Operand) -> Option<&'static str> {
    let stops_referring = request.removed.has(Attributes::NAMEREF) && variable.referent().is_some();
    let changes_value = operand.assignment.is_some()
        || request.removed.has(Attributes::READONLY)
        || request.added.has(Attributes::NAMEREF)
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

fn assign(shell: &mut Shell, request: &Request, operand: &Operand, was_array: bool) -> Flow<()> {
    let (target, Some((mode, value))) = (&operand.target, &operand.assignment) else { return Ok(()) };
    let is_list_by_context =
        if target.subscript.is_none() { was_array } else { shell.is_compatible_with(43) && !was_array };
    let takes_list = request.kind != Kind::Any || is_list_by_context;
    if let (Some(subscript), [b'(', .., b')'], false) = (&target.subscript, &**value, takes_list || was_array) {
        shell.warn(&bytes!(
            target.name,
            "[",
            subscript,
            "]",
            if *mode == Mode::Append { "+=" } else { "=" },
            value,
            ": quoted compound array assignment deprecated"
        ));
    }
    let array = if takes_list { operand::quoted_array(shell, value)? } else { None };
    match array {
        Some(literal) => expand::assign_literal(shell, &target.name, &literal, *mode),
        None if target.subscript.is_none() => {
            expand::store(shell, &target.name, None, Value::Scalar(value.clone()), *mode)
        }
        None => expand::assign_target(shell, target, operand.subscripts, Value::Scalar(value.clone()), *mode),
    }
}
