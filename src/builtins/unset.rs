//! `unset`

use crate::exec::{Builtin, Shell};
use crate::expand::{self, Key, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Target, Unwind, Value, past_locals};
use std::rc::Rc;
use sys::Status;
use text::{Text, bytes};

pub const UNSET: Builtin = Builtin::special("unset", "[-f] [-v] [-n] [name ...]", run).help(
    "Remove variables, elements of arrays, or functions.\n\n\
     -f  each NAME is a function\n\
     -v  each NAME is a variable\n\
     -n  remove a name reference itself, not what it refers to\n\n\
     With no option, a NAME that is no variable is taken for a function.",
);

/// These describe the calls in progress, and cannot be unset.
const PERMANENT: [&str; 4] = ["BASH_ARGC", "BASH_ARGV", "BASH_LINENO", "BASH_SOURCE"];

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (flags, names) = shell.flags(args, "fnv")?;
    if flags.has(b'f') && flags.has(b'v') {
        return Err(shell.fail_builtin(b"cannot simultaneously unset a function and a variable"));
    }
    let mut outcome = Ok(Status::SUCCESS);
    for name in names {
        let subscripts =
            if shell.written_elements.contains(name) { Subscripts::Verbatim } else { Subscripts::for_builtin(shell) };
        let result = match if flags.has(b'f') { None } else { subscripts.parse_target(shell, name) } {
            None if flags.has(b'v') => Err(Unwind::Failed(shell.invalid_name(name))),
            None => unset_function(shell, &Name::new(name)),
            Some(target) if flags.has(b'n') => unset_reference(shell, &target.name),
            Some(target) if flags.is_empty() && shell.variables.get(&target.name).is_none() => {
                unset_function(shell, &Name::new(name))
            }
            Some(target) => unset_target(shell, target, subscripts),
        };
        match result {
            Err(failure @ Unwind::Failed(_)) => outcome = Err(failure),
            _ => result?,
        }
    }
    outcome
}

fn unset_function(shell: &mut Shell, name: &Name) -> Flow<()> {
    let Some(attributes) = shell.functions.get(name).map(|function| function.attributes) else { return Ok(()) };
    if attributes.has(Attributes::READONLY) {
        return Err(shell.fail_builtin(&bytes!(name, ": cannot unset: readonly function")));
    }
    shell.need_process()?;
    shell.remove_function(name);
    Ok(())
}

fn unset_reference(shell: &mut Shell, name: &Name) -> Flow<()> {
    check_writable(shell, name)?;
    if shell.variables.get(name).is_some_and(|variable| variable.is(Attributes::NAMEREF)) {
        shell.unset_variable(name);
    }
    Ok(())
}

fn unset_target(shell: &mut Shell, given: Target, subscripts: Subscripts) -> Flow<()> {
    let target = match shell.resolve_fully(&given.name) {
        // A chain that ends in a reference to nothing leaves only the first one to unset.
        Some(end) if shell.variable_of(&end).is_none_or(|variable| !variable.is(Attributes::NAMEREF)) => end,
        None if shell.resolve(&given.name).is_some() => return Ok(()),
        _ => Target::from(&given.name),
    };
    // Even `readonly` does not keep a reference to nothing.
    if shell
        .variables
        .get(&target.name)
        .is_none_or(|variable| !variable.is(Attributes::NAMEREF) || variable.is_assigned())
    {
        check_writable(shell, &target.name)?;
    }
    match (&given.subscript, &target.subscript) {
        // An element that is reached through a reference may be a bad one, and still the status is 0.
        (_, Some(subscript)) => {
            unset_element(shell, &target.name, subscript, Subscripts::Expand).or_else(Unwind::unless_failed)
        }
        (Some(subscript), None) => past_locals(shell, &target.name, target.is_global, |shell| {
            unset_element(shell, &target.name, subscript, subscripts)
        }),
        (None, None) => {
            shell.unset_variable(&target.name);
            Ok(())
        }
    }
}

fn check_writable(shell: &Shell, name: &Name) -> Flow<()> {
    let problem = match shell.variables.get(name) {
        Some(variable) if variable.is(Attributes::READONLY) => ": cannot unset: readonly variable",
        Some(variable) if variable.is(Attributes::UNASSIGNABLE) && PERMANENT.iter().any(|kept| name.text() == kept) => {
            ": cannot unset"
        }
        _ => return Ok(()),
    };
    Err(shell.fail_builtin(&bytes!(name, problem)))
}

fn unset_element(shell: &mut Shell, name: &Name, subscript: &[u8], subscripts: Subscripts) -> Flow<()> {
    let Some(value) = shell.lookup(name).map(|variable| &variable.value) else { return Ok(()) };
    let (is_array, is_table) = (value.is_array(), matches!(value, Value::Associative(_)));
    if matches!(subscript, b"@" | b"*") && is_array && shell.is_compatible_with(51) {
        shell.unset_variable(name);
        return Ok(());
    }
    let key = match subscript {
        b"@" | b"*" if !is_table => None,
        _ => Some(expand::key_of(shell, name, subscript, subscripts)?),
    };
    let variable = shell.variables.ensure(name);
    match (key.map(|key| key.absolute(&variable.value)), &mut variable.value) {
        (None, Value::Indexed(array)) => *array = Rc::default(),
        (Some(Some(Key::Number(index))), Value::Indexed(array)) => Rc::make_mut(array).remove(index),
        (Some(Some(Key::Text(key))), Value::Associative(table)) => drop(Rc::make_mut(table).remove(&key)),
        (Some(Some(Key::Number(0))), _) => shell.unset_variable(name),
        _ if is_array => return Err(shell.fail_builtin(&bytes!("[", subscript, "]: bad array subscript"))),
        _ => return Err(shell.fail_builtin(&bytes!(name, ": not an array variable"))),
    }
    Ok(())
}
