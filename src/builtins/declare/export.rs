//! `export` and `readonly`, which never make a local.

use super::operand::{self, Operand};
use super::{Kind, Request, each, functions, listing};
use crate::exec::{Builtin, Shell};
use crate::expand::{self, Mode, Subscripts};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Target, Unwind, Value, past_locals};
use text::{Text, bytes, quote};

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
    // A bad name only fails, but a failed assignment ends a POSIX shell.
    let mut was_refused = false;
    let status = each(operands, &mut |operand| match mark(shell, &request, operand) {
        Err(Unwind::Misused(status)) => {
            was_refused = true;
            Err(Unwind::Failed(status))
        }
        result => result,
    })?;
    if was_refused { Err(Unwind::Misused(status)) } else { Ok(status) }
}

fn mark(shell: &mut Shell, request: &Request, text: &Text) -> Flow<()> {
    let Operand { target, assignment, .. } = Operand::parse(shell, text, Subscripts::Expand)?;
    if let Some(subscript) = &target.subscript {
        return Err(Unwind::Failed(shell.invalid_name(&bytes!(target.name, "[", subscript, "]"))));
    }
    let assigned = match assignment {
        Some((mode, value)) => assign(shell, request.kind, &target.name, mode, value),
        None => Ok(()),
    };
    if let Err(Unwind::AbandonAll(_)) = assigned {
        return assigned;
    }
    if let Some(target) = shell.resolve(&target.name) {
        past_locals(shell, &target.name, target.is_global, |shell| change_attribute(shell, request, &target));
    }
    assigned.map_err(|unwind| if let Unwind::Failed(status) = unwind { Unwind::Misused(status) } else { unwind })
}

fn change_attribute(shell: &mut Shell, request: &Request, Target { name, subscript, .. }: &Target) {
    if shell.lookup(name).is_some_and(|variable| variable.is(Attributes::NAMEREF) && !variable.is_assigned()) {
        shell.invalid_name(b"");
    } else if let Some(subscript) = subscript {
        shell.invalid_name(&bytes!(name, "[", subscript, "]"));
    } else if request.added != Attributes::NONE {
        let exports = shell.is_on(Opt::Allexport) && shell.variables.get(name).is_none();
        shell.add_lasting(name, request.added.with(if exports { Attributes::EXPORTED } else { Attributes::NONE }));
    } else if let Some(variable) = shell.variables.get_mut(name) {
        variable.remove(request.removed);
    }
    shell.environment_changed();
}

fn assign(shell: &mut Shell, kind: Kind, name: &Name, mode: Mode, value: Text) -> Flow<()> {
    if shell.is_on(Opt::Xtrace) && kind == Kind::Any {
        let shown = if value.is_empty() { Vec::new() } else { quote::traced(&value) };
        shell.trace(&bytes!(name, if mode == Mode::Append { "+=" } else { "=" }, shown))?;
    }
    let existed = shell.variables.get(name).is_some();
    match shell.variables.ensure(name) {
        variable if variable.is(Attributes::UNASSIGNABLE) => return Ok(()),
        variable if variable.is(Attributes::READONLY) && kind != Kind::Any => {
            return Err(shell.fail_builtin(&bytes!(name, ": readonly variable")));
        }
        variable if variable.is(Attributes::READONLY.with(Attributes::NAMEREF)) => {}
        variable if kind == Kind::Associative => variable.make_associative(existed),
        variable if kind == Kind::Indexed => variable.make_indexed(),
        _ => {}
    }
    match if kind == Kind::Any { None } else { operand::quoted_array(shell, &value)? } {
        Some(literal) => expand::assign_literal(shell, name, &literal, mode),
        None => expand::assign(shell, name, Value::Scalar(value), mode),
    }
}
