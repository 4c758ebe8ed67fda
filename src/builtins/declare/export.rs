//! `export` and `readonly`, which never make a local.

use super::operand::{self, Operand};
use super::{Kind, Request, each, functions, listing, variable};
use crate::exec::{Builtin, Shell};
use crate::expand::{self, ArrayValue, Mode};
use crate::state::{Attributes, Flow, Opt, Unwind, Value};
use applets::{Status, Text, bytes, quote};

pub const EXPORT: Builtin = Builtin::special("export", "[-fn] [name[=value] ...] or export -p", |shell, args| {
    run(shell, args, Attributes::EXPORTED)
})
.declaration()
.help(
    "Put variables into the environment of the programs that the shell starts.\n\n\
         -f  export functions\n\
         -n  stop exporting\n\
         -p  list what is exported",
);

pub const READONLY: Builtin =
    Builtin::special("readonly", "[-aAf] [name[=value] ...] or readonly -p", |shell, args| {
        run(shell, args, Attributes::READONLY)
    })
    .declaration()
    .help(
        "Keep variables from being changed or unset.\n\n\
         -a  the values are indexed arrays\n\
         -A  the values are associative arrays\n\
         -f  protect functions\n\
         -p  list what is read-only",
    );

fn run(shell: &mut Shell, args: &[Text], attribute: Attributes) -> Flow {
    let (mut request, operands) = Request::parse(shell, args, "aAfnp")?;
    // Here `-n` undoes, though nothing undoes `readonly`.
    let undoes = std::mem::replace(&mut request.added, attribute).has(Attributes::NAMEREF);
    if undoes && !operands.is_empty() {
        (request.added, request.removed) = (Attributes::NONE, attribute.without(Attributes::READONLY));
    }
    if request.is_for_functions {
        return functions::mark(shell, &request, operands);
    }
    if operands.is_empty() {
        return listing::list(shell, &request, listing::Scope::Marked);
    }
    request.inherits = true;
    let mut arrays = operand::expand_arrays(shell, operands, &request)?;
    let status = each(operands, &mut |position, operand| mark(shell, &request, operand, arrays.take(position)))?;
    if status.is_success() { Ok(status) } else { Err(Unwind::Misused(status)) }
}

fn mark(shell: &mut Shell, request: &Request, text: &Text, array: Option<ArrayValue>) -> Flow<()> {
    let Operand { target, assignment } = Operand::parse(shell, text)?;
    if let Some(subscript) = &target.subscript {
        return Err(Unwind::Failed(shell.invalid_name(&bytes!(target.name, "[", subscript, "]"))));
    }
    let resolved = shell.resolve(&target.name).ok_or(Unwind::Failed(Status::FAILURE))?;
    let assigned = match assignment {
        Some((mode, value)) => assign(shell, request.kind, &target.name, mode, value, array),
        None => Ok(()),
    };
    if let Some(subscript) = &resolved.subscript {
        shell.invalid_name(&bytes!(resolved.name, "[", subscript, "]"));
    } else if request.added != Attributes::NONE {
        variable::add_lasting(shell, &resolved.name, request.added);
    } else if let Some(variable) = shell.variables.get_mut(&resolved.name) {
        variable.remove(request.removed);
    }
    shell.environment_changed();
    assigned
}

fn assign(
    shell: &mut Shell,
    kind: Kind,
    name: &crate::name::Name,
    mode: Mode,
    value: Text,
    array: Option<ArrayValue>,
) -> Flow<()> {
    let is_literal = array.is_some();
    if shell.is_on(Opt::Xtrace) && !is_literal && kind == Kind::Any {
        let shown = if value.is_empty() { Vec::new() } else { quote::traced(&value) };
        shell.trace(&bytes!(name, if mode == Mode::Append { "+=" } else { "=" }, shown))?;
    }
    match shell.variables.ensure(name) {
        variable if variable.is(Attributes::READONLY.with(Attributes::NAMEREF)) => {}
        variable if kind == Kind::Associative => variable.make_associative(),
        variable if kind == Kind::Indexed => variable.make_indexed(),
        _ => {}
    }
    match if is_literal || kind == Kind::Any { array } else { operand::quoted_array(shell, name, &value)? } {
        Some(array) if is_literal => {
            expand::assign_array(shell, name, array, mode).map_err(|unwind| shell.as_expansion_failure(unwind))
        }
        Some(array) => expand::assign_array(shell, name, array, mode),
        None => expand::assign(shell, name, Value::Scalar(value), mode),
    }
}
