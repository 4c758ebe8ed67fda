//! Showing variables.

use super::{Kind, Request, each};
use crate::exec::Shell;
use crate::name::Name;
use crate::state::{Attributes, Flow, Value, Variable};
use text::{Text, append, bytes};

/// Which builtin asks.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    All,
    Local,
    /// `export` or `readonly`, which in POSIX mode list under their own names.
    Marked,
}

/// Every variable that has one of the attributes asked for.
pub fn list(shell: &mut Shell, request: &Request, scope: Scope) -> Flow {
    shell.need_process()?;
    let is_filtered = request.added != Attributes::NONE || request.kind != Kind::Any;
    if scope == Scope::All && !is_filtered && !request.prints {
        return crate::builtins::set::list_everything(shell);
    }
    let posix_command = shell.builtin_name.filter(|_| scope == Scope::Marked && shell.is_posix());
    let mut output = Vec::new();
    if scope == Scope::Local
        && shell.calls.iter().rfind(|call| call.is_function()).is_some_and(|call| call.saved_options.is_some())
    {
        append!(&mut output, "local -\n");
    }
    for name in shell.listed_names() {
        let name = Name::new(name);
        shell.listed(&name);
        let Some(variable) =
            find(shell, &name, scope).filter(|variable| scope == Scope::Local || is_wanted(variable, request))
        else {
            continue;
        };
        match (posix_command, variable.letters().first()) {
            (None, _) => append!(&mut output, variable.as_declaration(), "\n"),
            (Some(command), Some(kind @ (b'a' | b'A'))) => {
                append!(&mut output, command, " -", kind, " ", variable.as_assignment(), "\n")
            }
            (Some(command), _) => append!(&mut output, command, " ", variable.as_assignment(), "\n"),
        }
    }
    shell.print(&output)
}

fn is_wanted(variable: &Variable, request: &Request) -> bool {
    let is_of_kind = matches!(
        (request.kind, &variable.value),
        (Kind::Any, _) | (Kind::Indexed, Value::Indexed(_)) | (Kind::Associative, Value::Associative(_))
    );
    is_of_kind && (request.added == Attributes::NONE || variable.is(request.added))
}

/// `declare -p name...`
pub fn show(shell: &mut Shell, names: &[Text], scope: Scope) -> Flow {
    shell.need_process()?;
    each(names, &mut |name| {
        let name = Name::new(name);
        shell.lookup(&name);
        match find(shell, &name, scope).map(Variable::as_declaration) {
            Some(declaration) => shell.print(&bytes!(declaration, "\n")).map(drop),
            None => Err(shell.fail_builtin(&bytes!(name, ": not found"))),
        }
    })
}

fn find<'a>(shell: &'a Shell, name: &Name, scope: Scope) -> Option<&'a Variable> {
    shell.variables.get(name).filter(|variable| scope != Scope::Local || shell.variables.is_own_local(variable))
}
