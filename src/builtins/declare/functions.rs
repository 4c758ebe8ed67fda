//! `declare -f` and its like: the attributes of functions, and showing them.

use super::{Kind, Request, each};
use crate::exec::Shell;
use crate::name::Name;
use crate::state::{Attributes, DefinedFunction, Flow, Opt, Unwind};
use crate::syntax::print;
use sys::Status;
use text::scan::is_name;
use text::{Text, append, bytes};

const OF_FUNCTIONS: Attributes = Attributes::READONLY.with(Attributes::EXPORTED).with(Attributes::TRACED);

pub fn declare(shell: &mut Shell, request: &Request, names: &[Text]) -> Flow {
    if names.is_empty() {
        return list(shell, request, "declare");
    }
    let unfit = [
        (request.added.has(Attributes::NAMEREF), "-n"),
        (request.added.has(Attributes::INTEGER), "-i"),
        (request.kind == Kind::Associative, "-A"),
        (request.kind == Kind::Indexed, "-a"),
    ];
    if let Some((_, option)) = unfit.into_iter().find(|entry| entry.0) {
        return Err(shell.fail_builtin(&bytes!(option, ": invalid option")));
    }
    let is_assignment =
        |name: &Text| name.iter().position(|&byte| byte == b'=').is_some_and(|end| is_name(&name[..end]));
    if !request.prints && names.iter().any(is_assignment) {
        return Err(shell.fail_builtin(b"cannot use `-f' to make functions"));
    }
    each(names, &mut |name| {
        if shell.is_posix() && !request.prints && !is_name(name) {
            return Err(Unwind::Failed(shell.invalid_name(name)));
        }
        let name = Name::new(name);
        let Some(function) = shell.functions.get(&name) else {
            return Err(if request.prints {
                shell.fail_builtin(&bytes!(name, ": not found"))
            } else {
                Unwind::Failed(Status::FAILURE)
            });
        };
        let output = match request.shows_only_names {
            _ if request.prints => describe(shell, function, request, "declare"),
            _ if request.added.with(request.removed).has(OF_FUNCTIONS) => return change(shell, request, &name),
            true if shell.is_on(Opt::Extdebug) => bytes!(name, " ", function.syntax.line(), " ", function.file, "\n"),
            true => bytes!(name, "\n"),
            false => bytes!(print::function(&function.syntax, shell.is_posix()), "\n"),
        };
        shell.print(&output).map(drop)
    })
}

/// `export -f` and `readonly -f`
pub fn mark(shell: &mut Shell, request: &Request, names: &[Text]) -> Flow {
    if names.is_empty() {
        return list(shell, request, if shell.is_posix() { shell.builtin_name.unwrap_or_default() } else { "declare" });
    }
    each(names, &mut |name| {
        let name = Name::new(name);
        if shell.functions.get(&name).is_none() {
            return Err(shell.fail_builtin(&bytes!(name, ": not a function")));
        }
        if request.added.has(Attributes::EXPORTED) && name.iter().any(|byte| b"=/".contains(byte)) {
            return Err(shell.fail_builtin(&bytes!(name, ": cannot export")));
        }
        change(shell, request, &name)
    })
}

fn change(shell: &mut Shell, request: &Request, name: &Name) -> Flow<()> {
    shell.need_process()?;
    let Some(attributes) = shell.functions.get(name).map(|function| function.attributes) else { return Ok(()) };
    if attributes.only(request.removed).has(Attributes::READONLY) {
        return Err(shell.fail_builtin(&bytes!(name, ": readonly function")));
    }
    shell.set_function_attributes(name, attributes.with(request.added.only(OF_FUNCTIONS)).without(request.removed));
    Ok(())
}

fn list(shell: &mut Shell, request: &Request, command: &str) -> Flow {
    let (mut output, wanted) = (Vec::new(), request.added.only(OF_FUNCTIONS));
    for name in shell.functions.names() {
        let function = shell.functions.get(&Name::new(name));
        if let Some(function) =
            function.filter(|function| wanted == Attributes::NONE || function.attributes.has(wanted))
        {
            output.extend(describe(shell, function, request, command));
        }
    }
    shell.print(&output)
}

/// The definition, and then a command for its attributes if it has any.
fn describe(shell: &Shell, function: &DefinedFunction, request: &Request, command: &str) -> Vec<u8> {
    let mut output = if request.shows_only_names || command != "declare" {
        Vec::new()
    } else {
        bytes!(print::function(&function.syntax, shell.is_posix()), "\n")
    };
    if request.shows_only_names || function.attributes != Attributes::NONE {
        let letters = if command == "declare" { function.attributes.letters().collect() } else { Vec::new() };
        append!(&mut output, command, " -f", letters, " ", function.syntax.name, "\n");
    }
    output
}
