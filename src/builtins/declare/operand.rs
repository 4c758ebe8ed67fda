//! The operands of `declare` and its like: `name`, `name[subscript]+=value` and `name=(...)`.

use crate::exec::Shell;
use crate::expand::{Mode, Subscripts};
use crate::name::Name;
use crate::state::{Flow, Target, Unwind};
use crate::syntax::{self, ArrayLiteral};
use text::Text;
use text::scan::Scanner;

pub struct Operand {
    pub target: Target,
    pub subscripts: Subscripts,
    pub assignment: Option<(Mode, Text)>,
}

impl Operand {
    #[inline]
    pub fn parse(shell: &Shell, text: &[u8], subscripts: Subscripts) -> Flow<Self> {
        let invalid = || Unwind::Failed(shell.invalid_name(text));
        let mut scanner = Scanner::new(text);
        let name = Some(scanner.name()).filter(|name| !name.is_empty()).ok_or_else(invalid)?;
        let mut subscript = None;
        if scanner.peek() == Some(b'[') {
            let verbatim_end = || scanner.rest().iter().position(|&byte| byte == b']');
            let end =
                if subscripts == Subscripts::Verbatim { verbatim_end() } else { syntax::subscript_end(scanner.rest()) };
            let end = end.ok_or_else(invalid)?;
            subscript = Some(scanner.take(end + 1)[1..end].into());
        }
        let assignment = match scanner.rest() {
            [] if subscript.as_ref().is_some_and(|subscript: &Text| subscript.is_empty()) => return Err(invalid()),
            [] => None,
            [b'=', value @ ..] => Some((Mode::Replace, value.into())),
            [b'+', b'=', value @ ..] => Some((Mode::Append, value.into())),
            _ => return Err(invalid()),
        };
        Ok(Self { target: Target { name: Name::new(name), subscript, is_global: false }, subscripts, assignment })
    }
}

/// Takes a value such as `'(1 2)'` for an array literal, if it looks like one.
pub fn quoted_array(shell: &mut Shell, value: &[u8]) -> Flow<Option<ArrayLiteral>> {
    let [b'(', inside @ .., b')'] = value else { return Ok(None) };
    syntax::parse_array_literal(inside, shell.dialect(), shell.line).map(Some).map_err(|error| {
        shell.report_syntax_error(&error, crate::exec::Origin::Named("array assign"));
        Unwind::ABANDON
    })
}
