//! The assignments of a simple command, both lasting and temporary.

use super::Shell;
use crate::expand::{self, Mode};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Unwind, Value};
use crate::syntax::{ArrayLiteral, AssignedValue, Assignment, print};
use applets::{Text, bytes, quote};

impl Shell {
    #[inline]
    pub(super) fn perform_assignment(&mut self, assignment: &Assignment) -> Flow<()> {
        let mode = Mode::appending_if(assignment.appends);
        let value = match &assignment.value {
            AssignedValue::Scalar(word) => expand::value(self, word)?,
            AssignedValue::Array(literal) => return self.assign_literal(assignment, literal, mode),
        };
        if self.is_on(Opt::Xtrace) {
            self.trace_assignment(assignment, &value)?;
        }
        match &assignment.index {
            None => expand::assign(self, &assignment.name, value, mode),
            Some(index) => expand::assign_element(self, &assignment.name, index, value, mode),
        }
    }

    #[inline(never)]
    fn assign_literal(&mut self, assignment: &Assignment, literal: &ArrayLiteral, mode: Mode) -> Flow<()> {
        let name = &assignment.name;
        if let Some(index) = &assignment.index {
            return Err(self.abandon(&bytes!(name, "[", index.source, "]: cannot assign list to array member")));
        }
        if self.is_on(Opt::Xtrace) {
            self.trace(&print::assignment(assignment))?;
        }
        let is_associative = expand::is_associative(self, name);
        let array = expand::expand_array(self, literal, is_associative)?;
        expand::assign_array(self, name, array, mode)
    }

    #[cold]
    fn trace_assignment(&mut self, assignment: &Assignment, value: &Value) -> Flow<()> {
        let subscript = assignment.index.as_ref().map(|index| bytes!("[", index.source, "]")).unwrap_or_default();
        let shown = value.text().filter(|text| !text.is_empty()).map(|text| quote::traced(&text)).unwrap_or_default();
        self.trace(&bytes!(assignment.name, subscript, if assignment.appends { "+=" } else { "=" }, shown))
    }

    /// Assigns in the innermost scope, which is that of one command. Before a special builtin POSIX makes it last.
    pub(super) fn assign_temporarily(&mut self, assignment: &Assignment, lasts: bool) -> Flow<()> {
        if let Some(index) = &assignment.index {
            self.error(&bytes!("`", assignment.name, "[", index.source, "]': not a valid identifier"));
            return self.refuse_temporary(lasts);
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
            return match self.abandon(&bytes!(name, ": readonly variable")) {
                Unwind::Abandon => self.refuse_temporary(lasts),
                exit => Err(exit),
            };
        }
        let value = match &assignment.value {
            AssignedValue::Scalar(word) => expand::value(self, word)?,
            // There are no temporary arrays, so the literal is text.
            AssignedValue::Array(literal) => Value::Scalar(expand::array_as_text(self, literal)?),
        };
        if self.is_on(Opt::Xtrace) {
            self.trace_assignment(assignment, &value)?;
        }
        let before = if assignment.appends { self.text_named(name) } else { None };
        self.bind_temporary(name, before, attributes, value, lasts)
    }

    fn bind_temporary(
        &mut self,
        name: &Name,
        before: Option<Text>,
        outer: Attributes,
        value: Value,
        lasts: bool,
    ) -> Flow<()> {
        let depth = self.variables.depth();
        let variable = self.variables.declare_in(depth, name);
        variable.add(Attributes::EXPORTED.with(if lasts { Attributes::PERSISTENT } else { Attributes::NONE }));
        let Some(before) = before else {
            variable.value = value;
            self.variable_changed(name);
            return Ok(());
        };
        variable.value = Value::Scalar(before);
        variable.add(outer.only(Attributes::INTEGER));
        expand::store(self, name, None, value, Mode::Append)
    }

    /// Bash goes on with the command after a bad assignment; POSIX does not.
    fn refuse_temporary(&self, is_before_special: bool) -> Flow<()> {
        match self.is_posix() {
            false => Ok(()),
            true if is_before_special => Err(self.fatal()),
            true => Err(Unwind::Abandon),
        }
    }
}
