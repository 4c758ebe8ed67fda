//! The commands inside `$(...)`, `${ ...; }`, `<(...)` and `>(...)`, whose end is found by parsing them.

use super::{Build, Reader};
use crate::syntax::error::{ErrorKind, Parsed};
use crate::syntax::parts::Context;
use crate::syntax::print;
use crate::syntax::source::NoSource;
use crate::syntax::token::{Keyword, Place, Token};
use crate::syntax::tree::{Braced, Command};
use crate::syntax::word::Substitution;
use text::{append, bytes};

/// Parses the substitution whose `(` or `{` starts `text`, and says how long it is.
pub(in crate::syntax) fn parse_substitution(text: &[u8], context: Context) -> Parsed<(Substitution, usize)> {
    read(text, context, Build::Everything)
}

/// How long the substitution is whose `(` or `{` starts `text`.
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
    /// Adds the substitution whose `(` or `{` comes next to the token's text, in printed form.
    pub(super) fn substitution(&mut self) -> Parsed<()> {
        let (build, has_braces) = (self.build, self.peek() == Some(b'{'));
        if build == Build::Everything {
            self.build = Build::Outline;
        }
        let substitution = self.substituted_commands()?;
        self.build = build;
        if build == Build::Nothing {
            self.text.extend_from_slice(b"(...)");
        } else if has_braces {
            self.print_braced(&substitution);
        } else {
            let printed = print::substitution(&substitution);
            append!(&mut self.text, if printed.starts_with(b"(") { "( " } else { "(" }, printed, ")");
        }
        Ok(())
    }

    fn print_braced(&mut self, substitution: &Substitution) {
        let Some(command) = &substitution.command else { return self.text.extend_from_slice(b"{ }") };
        let printed = print::substituted(command);
        let ending = match &printed[..] {
            _ if self.has_brace_on_own_line => "\n }",
            [.., b'\n'] | [.., b' ', b'&'] => " }",
            _ => "; }",
        };
        append!(&mut self.text, if command.braced == Some(Braced::Reply) { "{|" } else { "{ " }, printed, ending);
    }

    /// Parses from bracket to bracket, and leaves the unfinished word around them as it was.
    #[cfg_attr(limpet_static, optimize(speed))]
    fn substituted_commands(&mut self) -> Parsed<Substitution> {
        self.enter()?;
        let (opener, closer) = if self.eat(b'(') || !self.eat(b'{') { ("(", b')') } else { ("{", b'}') };
        let offset = self.input.offset().saturating_sub(1);
        let braced = (closer == b'}').then(|| if self.eat(b'|') { Braced::Reply } else { Braced::Output });
        let outer = (self.text_start, self.token_offset, self.dialect, self.closer);
        let outer_pending = std::mem::take(&mut self.pending);
        (self.text_start, self.closer) = (self.text.len(), Some(closer));
        // Outside POSIX mode, Bash looks for aliases only when the commands run.
        self.dialect.aliases &= self.dialect.posix;
        self.dialect.extglob |= self.dialect.is_compatible_with(51);
        self.input.expands_next_word = false;

        let substitution = self
            .commands_until_close(braced)
            .map_err(|error| error.within(ErrorKind::InSubstitution).opened_by(opener, offset))?;

        self.text.truncate(self.text_start);
        self.pending = outer_pending;
        (self.text_start, self.token_offset, self.dialect, self.closer) = outer;
        self.leave();
        Ok(substitution)
    }

    fn commands_until_close(&mut self, braced: Option<Braced>) -> Parsed<Substitution> {
        let closer = if braced.is_some() { Token::Keyword(Keyword::CloseBrace) } else { Token::Close };
        self.advance_past_newlines(Place::Command)?;
        let command = if self.token == closer { None } else { Some(Command { braced, ..self.list()? }) };
        self.require(closer)?;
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
