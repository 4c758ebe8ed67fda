//! Questions to the user, on standard error, which are answered on standard input.

use crate::context::{Caught, Context, Result};
use text::bytes;

/// Asks `NAME: question? `, and tells whether the answer is yes.
pub fn confirm(context: &mut Context, question: &[u8]) -> Result<bool> {
    context.write_error(&bytes!(context.name(), ": ", question, "? "))?;
    read_answer(context)
}

/// Whether the next line starts with `y` or `Y`. Nothing after that line is read, since it is for the next question.
pub fn read_answer(context: &mut Context) -> Result<bool> {
    let (mut input, mut first) = (context.standard_input(), None);
    while input.fill_up_to(context, 1).caught()? == Ok(1)
        && let &[byte] = input.take(1)
        && byte != b'\n'
    {
        first.get_or_insert(byte);
    }
    Ok(matches!(first, Some(b'y' | b'Y')))
}
