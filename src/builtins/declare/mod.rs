//! `declare`, `typeset`, `local`, `export` and `readonly`.
//!
//! The options become a `Request`: the attributes to add and to remove, the kind of array, and the scope. `operand`
//! takes each argument apart, and `variable` finds or makes the variable, changes its attributes and assigns to it.
//! `reference` has what name references change in that, `functions` has `-f` and `-F`, and `listing` shows variables.
//! `export` has the two builtins that never make a local.
//!
//! These are declaration builtins: an argument with the form of an assignment is neither split nor matched against
//! files. Part of the work is therefore done before the builtin runs. In `declare a=(1 2)`, `expand::declared` makes
//! the array while the command is expanded, and the builtin gets only the name.

mod export;
mod functions;
mod listing;
mod operand;
mod reference;
mod variable;

pub use export::{EXPORT, READONLY};

use crate::exec::{Builtin, Shell};
use crate::expand::Subscripts;
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, ScopeKind, Shortcut, Unwind, Value, Variable};
use applets::options::Options;
use sys::Status;
use text::Text;
use text::scan::Scanner;

pub const DECLARE: Builtin =
    Builtin::regular("declare", "[-aAfFgiIlnrtux] [name[=value] ...] or declare -p [-aAfFilnrtux] [name ...]", declare)
        .declaration()
        .help(
            "Give variables values and attributes, or show them.\n\n\
         A minus gives an attribute and a plus takes it away:\n\
         -a  an indexed array\n\
         -A  an associative array\n\
         -i  an integer: what is assigned is evaluated as arithmetic\n\
         -l  what is assigned becomes lower case\n\
         -n  a reference to the variable that its value names\n\
         -r  read-only, for good\n\
         -t  for a function, inherit the DEBUG and RETURN traps\n\
         -u  what is assigned becomes upper case\n\
         -x  exported\n\n\
         -f  work on functions\n\
         -F  the same, and show only their names\n\
         -g  in a function, work on the global; otherwise a variable becomes local\n\
         -I  a new local starts with the value and attributes of the variable that it hides\n\
         -p  show each NAME as a command that would make it again",
        );

pub const TYPESET: Builtin =
    Builtin::regular("typeset", "[-aAfFgiIlnrtux] name[=value] ... or typeset -p [-aAfFilnrtux] [name ...]", declare)
        .declaration()
        .help("Give variables values and attributes, or show them, as `declare' does.");

pub const LOCAL: Builtin = Builtin::regular("local", "[option] name[=value] ...", local).declaration().help(
    "Make variables that last until the function returns.\n\n\
     The functions that it calls see them too. The options are those of `declare'.\n\
     The name - makes the options of `set' local.",
);

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Any,
    Indexed,
    Associative,
}

/// What the options ask for.
#[derive(Default, PartialEq)]
struct Request {
    added: Attributes,
    removed: Attributes,
    kind: Kind,
    /// `+a` or `+A`
    removed_kind: Kind,
    is_for_functions: bool,
    shows_only_names: bool,
    is_global: bool,
    inherits: bool,
    prints: bool,
}

impl Request {
    #[inline]
    fn parse<'a>(shell: &mut Shell, args: &'a [Text], spec: &'static str) -> Flow<(Self, &'a [Text])> {
        let (mut request, mut options) = (Self::default(), Options::new(args, spec));
        while let Some(flag) = shell.next_flag(&mut options)? {
            let attribute = Attributes::LETTERS.iter().find(|entry| entry.0 == flag.letter).map(|entry| entry.1);
            match (attribute, flag.letter) {
                (Some(attribute), _) if flag.is_on => request.added = request.added.with(attribute),
                (Some(attribute), _) => request.removed = request.removed.with(attribute),
                (_, b'a') if !flag.is_on => request.removed_kind = Kind::Indexed,
                (_, b'A') if !flag.is_on => request.removed_kind = Kind::Associative,
                (_, b'a') if request.kind == Kind::Any => request.kind = Kind::Indexed,
                (_, b'A') => request.kind = Kind::Associative,
                (_, b'f') => request.is_for_functions |= flag.is_on,
                (_, b'F') if flag.is_on => (request.is_for_functions, request.shows_only_names) = (true, true),
                (_, b'g' | b'G') => request.is_global = flag.is_on,
                (_, b'I') => request.inherits = true,
                (_, b'p') => request.prints = true,
                _ => {}
            }
        }
        // Each letter case excludes the others, so two of them cancel out.
        for case in [Attributes::LOWERCASE, Attributes::UPPERCASE, Attributes::CAPITALIZED] {
            if request.added.has(case) {
                request.removed = request.removed.with(Attributes::ANY_CASE.without(case));
            }
        }
        Ok((request, options.operands()))
    }
}

const SPEC: &str = "+acfgilnprtuxAFGI";

fn declare(shell: &mut Shell, args: &[Text]) -> Flow {
    let (request, operands) = Request::parse(shell, args, SPEC)?;
    run(shell, &request, operands, listing::Scope::All)
}

fn local(shell: &mut Shell, args: &[Text]) -> Flow {
    let (request, operands) = Request::parse(shell, args, SPEC)?;
    if shell.variables.function_scope().is_none() {
        return Err(shell.fail_builtin(b"can only be used in a function"));
    }
    run(shell, &request, operands, listing::Scope::Local)
}

fn run(shell: &mut Shell, request: &Request, operands: &[Text], scope: listing::Scope) -> Flow {
    if request.is_for_functions && !(operands.is_empty() && scope == listing::Scope::Local) {
        return functions::declare(shell, request, operands);
    }
    if operands.is_empty() {
        return listing::list(shell, request, scope);
    }
    if request.prints {
        return listing::show(shell, operands, scope);
    }
    let is_plain = *request == Request::default() && shell.takes(Shortcut::PlainLocal);
    let own_scope = shell.variables.function_scope().filter(|&scope| is_plain && scope == shell.variables.depth());
    each(operands, &mut |operand| {
        if own_scope.and_then(|scope| make_plain_local(shell, scope, operand)).is_some() {
            return Ok(());
        }
        if operand == "-" && scope == listing::Scope::Local {
            shell.need_process()?;
            shell.keep_options_local();
            return Ok(());
        }
        let is_verbatim = shell.written_elements.contains(operand);
        variable::declare(shell, request, operand, if is_verbatim { Subscripts::Verbatim } else { Subscripts::Expand })
    })
}

/// The shortcut for `local name=value`, where no attribute and no temporary variable comes into it.
#[inline]
fn make_plain_local(shell: &mut Shell, scope: u32, operand: &[u8]) -> Option<()> {
    let mut scanner = Scanner::new(operand);
    let name = Some(scanner.name()).filter(|name| !name.is_empty())?;
    let value = match scanner.rest() {
        [] => Value::Unset,
        [b'=', text @ ..] => Value::Scalar(text.into()),
        _ => return None,
    };
    let (name, variables) = (Name::new(name), &shell.variables);
    let is_plain = |outer: &Variable| {
        outer.attributes == Attributes::NONE
            && !variables.is_in_innermost(outer)
            && variables.scope_kind(outer).is_none_or(|kind| kind == ScopeKind::Function)
    };
    let may_apply =
        variables.get(&name).is_none_or(is_plain) && !shell.is_on(Opt::Allexport) && !shell.is_on(Opt::LocalvarInherit);
    may_apply.then(|| {
        shell.variables.declare_in(scope, &name).value = value;
        shell.variable_changed(&name);
    })
}

/// Handles each operand. One that fails makes the status 1, and the others are still handled.
fn each(operands: &[Text], handle: &mut dyn FnMut(&Text) -> Flow<()>) -> Flow {
    let mut status = Status::SUCCESS;
    for operand in operands {
        match handle(operand) {
            Err(Unwind::Failed(failure)) => status = failure,
            result => result?,
        }
    }
    Ok(status)
}
