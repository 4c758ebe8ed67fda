//! The commands inside `$(...)`, `<(...)` and `>(...)`, whose end is found by parsing them.

use super::{Build, Reader};
use crate::syntax::error::{ErrorKind, Parsed};
use crate::syntax::parts::Context;
use crate::syntax::print;
use crate::syntax::source::NoSource;
use crate::syntax::token::{Place, Token};
use crate::syntax::word::Substitution;
use text::{append, bytes};

/// Parses the substitution whose `(` starts `text`, and says how long it is.
pub(in crate::syntax) fn parse_substitution(text: &[u8], context: Context) -> Parsed<(Substitution, usize)> {
    read(text, context, Build::Everything)
}

/// How long the substitution is whose `(` starts `text`.
pub(in crate::syntax) fn substitution_length(text: &[u8], context: Context) -> Parsed<usize> {
    Ok(read(text, context, Build::Nothing)?.1)
}

fn read(text: &[u8], context: Context, build: Build) -> Parsed<(Substitution, usize)> {
    let mut source = NoSource;
    let mut reader = Reader { build, ..Reader::nested(text, &mut source, context) };
    let substitution = reader.substituted_commands()?;
    Ok((substitution, reader.input.offset()))
}

impl Reader<'_, '_> {
    /// Adds the substitution whose `(` comes next to the token's text, in printed form.
    pub(super) fn substitution(&mut self) -> Parsed<()> {
        let build = self.build;
        if build == Build::Everything {
            self.build = Build::Outline;
        }
        let substitution = self.substituted_commands()?;
        self.build = build;
        if build == Build::Nothing {
            self.text.extend_from_slice(b"(...)");
        } else {
            let printed = print::substitution(&substitution);
            append!(&mut self.text, if printed.starts_with(b"(") { "( " } else { "(" }, printed, ")");
        }
        Ok(())
    }

    /// Parses from `(` to `)`, and leaves the unfinished word around them as it was.
    #[cfg_attr(limpet_static, optimize(speed))]
    fn substituted_commands(&mut self) -> Parsed<Substitution> {
        self.enter()?;
        self.eat(b'(');
        let offset = self.input.offset().saturating_sub(1);
        let outer = (self.text_start, self.token_offset, self.dialect, self.is_in_substitution);
        let outer_pending = std::mem::take(&mut self.pending);
        (self.text_start, self.is_in_substitution) = (self.text.len(), true);
        // Outside POSIX mode, Bash looks for aliases only when the commands run.
        self.dialect.aliases &= self.dialect.posix;
        self.dialect.extglob |= self.dialect.is_compatible_with(51);
        self.input.expands_next_word = false;

        let substitution = self
            .commands_until_close()
            .map_err(|error| error.within(ErrorKind::InSubstitution).opened_by("(", offset))?;

        self.text.truncate(self.text_start);
        self.pending = outer_pending;
        (self.text_start, self.token_offset, self.dialect, self.is_in_substitution) = outer;
        self.leave();
        Ok(substitution)
    }

    fn commands_until_close(&mut self) -> Parsed<Substitution> {
        self.advance_past_newlines(Place::Command)?;
        let command = if self.token == Token::Close { None } else { Some(self.list()?) };
        self.require(Token::Close)?;
        if !self.pending.is_empty() {
            self.read_unterminated_here_documents();
        }
        Ok(Substitution { command })
    }

    /// In `$(cat <<END)`, the lines are those after the current one.
    #[cold]
    fn read_unterminated_here_documents(&mut self) {
        let count = self.pending.len();
        let plural = if count == 1 { "" } else { "s" };
        let message = bytes!("warning: command substitution: ", count, " unterminated here-document", plural);
        self.source.warn(self.input.line, &message);
        self.read_past_line(Self::read_here_documents);
    }
}
