//! The assignments of a simple command, both lasting and temporary.

use super::invoke::Meaning;
use crate::exec::{Builtin, Shell};
use crate::expand::{self, Declaration, Mode, arithmetic, read_only};
use crate::name::Name;
use crate::state::{Attributes, Flow, Known, Opt, Options, Shortcut, Unwind, Value};
use crate::syntax::{ArrayLiteral, AssignedValue, Assignment, Parameter, Part, Word, print};
use text::scan::Scanner;
use text::{Text, bytes, quote};

impl Shell {
    #[inline(always)]
    pub(super) fn perform_assignment(&mut self, assignment: &Assignment) -> Flow<()> {
        if let Assignment { name, index: None, appends: false, value: AssignedValue::Scalar(word) } = assignment
            && !self.is_on(Opt::Xtrace)
        {
            match read_only::inner_parts(word) {
                [Part::Arithmetic(expression)] => {
                    let number = arithmetic::expand(self, expression)?;
                    return expand::assign_integer(self, name, number);
                }
                [first, rest @ ..] if is_just(name, first) && self.extend(name, word, rest) => return Ok(()),
                _ => {}
            }
        }
        self.perform_any_assignment(assignment)
    }

    /// Does `name=$name...` in place, so that building a string that way takes linear time. False if it cannot.
    #[inline(never)]
    fn extend(&mut self, name: &Name, word: &Word, rest: &[Part]) -> bool {
        let may_apply =
            self.takes(Shortcut::PlainAssignment) && !word.traits.has_tilde && self.variables.get(name).is_some();
        let Some(more) = may_apply.then(|| read_only::text_of(self, rest)).flatten() else { return false };
        let Some(Value::Scalar(text)) = expand::plain_value(self, name) else { return false };
        text.push(&more);
        true
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn perform_any_assignment(&mut self, assignment: &Assignment) -> Flow<()> {
        let mode = Mode::appending_if(assignment.appends);
        let value = match &assignment.value {
            AssignedValue::Scalar(word) => expand::value(self, word)?,
            AssignedValue::Array(literal) => return self.assign_literal(assignment, literal, mode),
        };
        if self.is_on(Opt::Xtrace) {
            self.trace_assignment(assignment, mode, &value)?;
        }
        match &assignment.index {
            None => expand::assign(self, &assignment.name, value, mode),
            Some(index) => expand::assign_element(self, &assignment.name, index, value, mode),
        }
    }

    #[inline(never)]
    fn assign_literal(&mut self, assignment: &Assignment, literal: &ArrayLiteral, mode: Mode) -> Flow<()> {
        let name = &assignment.name;
        if self.is_on(Opt::Xtrace) {
            self.trace(&print::assignment(assignment))?;
        }
        if let Some(index) = &assignment.index {
            return Err(self.expansion_error(&bytes!(
                name,
                "[",
                index.source,
                "]: cannot assign list to array member"
            )));
        }
        expand::assign_literal(self, name, literal, mode)
    }

    #[cold]
    fn trace_assignment(&mut self, assignment: &Assignment, mode: Mode, value: &Value) -> Flow<()> {
        let subscript = assignment.index.as_ref().map(|index| bytes!("[", index.source, "]")).unwrap_or_default();
        let shown = value.text().filter(|text| !text.is_empty()).map(|text| quote::traced(&text)).unwrap_or_default();
        self.trace(&bytes!(assignment.name, subscript, if mode == Mode::Replace { "=" } else { "+=" }, shown))
    }

    /// Expands the words of `declare` or its like, of which those that look like assignments are not split.
    pub(super) fn expand_declaration(&mut self, builtin: &Builtin, words: &[Word], args: &mut Vec<Text>) -> Flow<()> {
        let mut elements = Vec::new();
        for word in words {
            match word.parts.last() {
                _ if !word.traits.is_assignment => expand::append_fields(self, std::slice::from_ref(word), args)?,
                Some(Part::Array(literal)) if builtin.name != "alias" => {
                    let start = args.iter().position(|arg| arg == builtin.name).map_or(0, |position| position + 1);
                    let name = self.declare_literal(&Declaration::new(builtin.name, &args[start..]), word, literal)?;
                    args.push(name);
                }
                _ => expand::append_declaration(self, word, args)?,
            }
            if word.traits.is_assignment && self.is_on(Opt::AssocExpandOnce) {
                elements.extend(args.last().cloned());
            }
        }
        self.written_elements = elements;
        Ok(())
    }

    /// Assigns an array literal that is an argument, and gives the name that stands for it.
    #[inline(never)]
    fn declare_literal(&mut self, declaration: &Declaration, word: &Word, literal: &ArrayLiteral) -> Flow<Text> {
        let mut scanner = Scanner::new(&word.source);
        let name = Name::new(scanner.name());
        if let Some(end) = crate::syntax::subscript_end(scanner.rest()).filter(|_| scanner.peek() == Some(b'[')) {
            return Err(self.abort_command(&bytes!(
                name,
                scanner.take(end + 1),
                ": cannot assign list to array member"
            )));
        }
        let appends = scanner.eat(b'+');
        let array = expand::expand_array(self, literal, declaration.is_associative())?;
        if self.is_on(Opt::Xtrace) {
            self.trace(&bytes!(name, if appends { "+=" } else { "=" }, array.as_source()))?;
        }
        expand::declare_array(self, declaration, &name, array, Mode::appending_if(appends))?;
        Ok(name.text().clone())
    }

    /// Assigns in the innermost scope, which is that of one command. Before a special builtin POSIX makes it last.
    pub(super) fn assign_temporarily(&mut self, assignment: &Assignment, lasts: bool) -> Flow<()> {
        if let Some(index) = &assignment.index {
            self.error(&bytes!("`", assignment.name, "[", index.source, "]': not a valid identifier"));
            return self.after_bad_temporary(lasts);
        }
        let name = match self.variables.get(&assignment.name).and_then(|variable| variable.referent()) {
            Some(_) => {
                self.resolve(&assignment.name).filter(|target| target.subscript.is_none()).map(|target| target.name)
            }
            None => None,
        };
        let name = name.as_ref().unwrap_or(&assignment.name);
        let attributes = self.variables.get(name).map_or(Attributes::NONE, |variable| variable.attributes);
        if attributes.has(Attributes::READONLY) {
            return match self.abort_command(&bytes!(assignment.name, ": readonly variable")) {
                Unwind::ABANDON => self.after_bad_temporary(lasts),
                exit => Err(exit),
            };
        }
        if attributes.has(Attributes::UNASSIGNABLE) {
            return Ok(());
        }
        let value = match &assignment.value {
            AssignedValue::Scalar(word) => expand::value(self, word)?,
            // There are no temporary arrays, so the literal is text.
            AssignedValue::Array(literal) => Value::Scalar(expand::array_as_text(self, literal)?),
        };
        let value = match if assignment.appends { self.text_named(name) } else { None } {
            None => value,
            Some(before) if attributes.has(Attributes::INTEGER) => Value::Integer(
                expand::integer(self, Value::Scalar(before))?.wrapping_add(expand::integer(self, value)?),
            ),
            Some(before) => Value::Scalar(bytes!(before, value.into_text()).into()),
        };
        if self.is_on(Opt::Xtrace) {
            self.trace_assignment(assignment, Mode::Replace, &value)?;
        }
        let depth = self.variables.depth();
        let variable = self.variables.declare_in(depth, name);
        variable.add(Attributes::EXPORTED.with(if lasts { Attributes::PERSISTENT } else { Attributes::NONE }));
        variable.value = value;
        self.variable_changed(name);
        Ok(())
    }

    /// The options as they are, if these temporary assignments are about to turn POSIX mode on.
    pub(super) fn options_before_posix(&self, assignments: &[Assignment]) -> Option<Box<Options>> {
        let is_switch = |assignment: &Assignment| assignment.name == *self.name_of(Known::PosixlyCorrect);
        (assignments.iter().any(is_switch) && !self.is_posix()).then(|| Box::new(self.options.clone()))
    }

    /// Puts back the options that POSIX mode changed for one command, unless the mode has come to last.
    #[cold]
    #[inline(never)]
    pub(super) fn end_temporary_posix(&mut self, saved: &Options, meaning: Meaning) {
        if self.is_posix() {
            return;
        }
        self.restore_posix_options(saved);
        // After a program, Bash then leaves the mode a second time.
        if matches!(meaning, Meaning::Program) {
            self.follow_posix_mode();
        }
    }

    /// Bash goes on with the command after a bad assignment; POSIX does not.
    fn after_bad_temporary(&self, is_before_special: bool) -> Flow<()> {
        match self.is_posix() {
            false => Ok(()),
            true if is_before_special => Err(self.fatal()),
            true => Err(Unwind::ABANDON),
        }
    }
}

/// Whether a part is `$name` or `"$name"`.
#[inline(always)]
fn is_just(name: &Name, part: &Part) -> bool {
    let parts = if let Part::DoubleQuoted(parts) = part { parts } else { std::slice::from_ref(part) };
    matches!(parts, [Part::Parameter(Parameter::Variable(only), _)] if only == name)
}
