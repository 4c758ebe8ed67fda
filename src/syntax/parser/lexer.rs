//! From bytes to tokens: operators, comments, reserved words and aliases.

use super::enclosure::{Enclosure, Quoting};
use super::input::Origin;
use super::{Reader, Shape};
use crate::syntax::error::{Parsed, SyntaxError};
use crate::syntax::parts::variable_length;
use crate::syntax::source::{Join, Prompt};
use crate::syntax::token::{Keyword, Place, Redirect, Token};
use crate::syntax::tree::{CaseEnding, Direction, OpenMode};
use text::Text;
use text::scan::{ByteSet, ByteTable, Scanner, is_blank};

/// How much aliases may add to one command. A few that each use the next twice would otherwise never end.
const ALIAS_BUDGET: usize = 16 << 20;
const COST_OF_EXPANDING: usize = 64;

const QUOTES: ByteSet = ByteSet::of(b"\\'\"");

/// After `>&`, a dash is a word by itself. In `${ commands; }`, a closing brace needs no blank after it.
static MAY_START_OPERATOR: ByteTable = ByteTable::of(b";&|()<>-}");

impl Reader<'_, '_> {
    /// Reads the next token.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub(super) fn advance(&mut self, place: Place) -> Parsed<()> {
        let mut follows_comment = false;
        self.token = loop {
            self.text.truncate(self.text_start);
            let first = self.skip_blanks();
            self.token_offset = self.input.offset();
            let Some(first) = first else {
                self.read_here_documents();
                break Token::End;
            };
            if first == b'\n' {
                self.newline(place, follows_comment);
                return Ok(());
            }
            if first == b'#' && !self.dialect.ignores_comments {
                self.skip_comment();
                follows_comment = true;
                continue;
            }
            self.prompt = Prompt::Secondary(Join::Newline);
            if MAY_START_OPERATOR.contains(first)
                && let Some(token) = self.operator(first, place)?
            {
                break token;
            }
            self.read_word(place)?;
            if let Some(token) = self.classify_word(place)? {
                break token;
            }
        };
        self.token_line = self.input.line;
        if self.sightings.is_some() {
            self.note_token()?;
        }
        Ok(())
    }

    /// Returns the first byte that is no blank.
    #[inline(always)]
    pub(super) fn skip_blanks(&mut self) -> Option<u8> {
        let (count, next) = match *self.input.rest() {
            [b' ', next, ..] => (1, next),
            [next, ..] => (0, next),
            [] => (0, b' '),
        };
        self.input.skip(count);
        if matches!(next, b' ' | b'\t' | b'\\') { self.skip_many_blanks() } else { Some(next) }
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn skip_many_blanks(&mut self) -> Option<u8> {
        loop {
            self.input.skip(Scanner::new(self.input.rest()).take_while(is_blank).len());
            match self.peek() {
                Some(b' ' | b'\t') => {}
                byte => return byte,
            }
        }
    }

    #[inline(never)]
    fn skip_comment(&mut self) {
        while self.peek_raw().is_some_and(|byte| byte != b'\n') {
            self.input.skip(Scanner::new(self.input.rest()).until(b'\n').len());
        }
    }

    fn newline(&mut self, place: Place, follows_comment: bool) {
        self.token_line = self.input.line;
        self.input.skip_newline();
        self.input.expands_next_word = false;
        let ends_command = matches!(place, Place::Argument | Place::Declaration | Place::Prefix | Place::AfterCompound);
        if !self.pending.is_empty() {
            self.read_here_documents();
        } else if self.prompt != Prompt::Primary {
            self.prompt = Prompt::Secondary(match ends_command {
                _ if follows_comment || self.closer.is_some() => Join::Newline,
                true => Join::Semicolon,
                false => Join::Space,
            });
        }
        self.token = Token::Newline;
    }

    /// `None` if what comes next is part of a word after all.
    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn operator(&mut self, first: u8, place: Place) -> Parsed<Option<Token>> {
        match first {
            // Any operator but `(` and `|` ends a regular expression, even an empty one.
            _ if place == Place::Regex => return Ok(None),
            b'<' | b'>' if self.peek_second() == Some(b'(') => return Ok(None),
            b'-' if place != Place::DuplicateTarget => return Ok(None),
            b'}' if self.closer != Some(b'}') || !place.starts_command() => return Ok(None),
            _ => {}
        }
        self.input.skip(1);
        let open = |mode| Token::Redirect(Redirect::Open(mode));
        let token = match first {
            b';' if self.eat(b';') => {
                Token::EndClause(if self.eat(b'&') { CaseEnding::TestNext } else { CaseEnding::Stop })
            }
            b';' if self.eat(b'&') => Token::EndClause(CaseEnding::FallThrough),
            b';' => Token::Semicolon,
            b'&' if self.eat(b'&') => Token::And,
            b'&' if self.eat(b'>') => open(if self.eat(b'>') { OpenMode::AppendBoth } else { OpenMode::WriteBoth }),
            b'&' => Token::Ampersand,
            b'|' if self.eat(b'|') => Token::Or,
            b'|' if self.eat(b'&') => Token::PipeBoth,
            b'|' => Token::Pipe,
            b'(' if (place.starts_command() || place == Place::LoopVariable) && self.peek() == Some(b'(') => {
                self.arithmetic_or_subshell()?
            }
            b'(' => Token::Open,
            b')' => Token::Close,
            b'}' => {
                self.has_brace_on_own_line = self.token == Token::Newline;
                Token::Keyword(Keyword::CloseBrace)
            }
            b'-' => {
                self.text.push(first);
                self.shape = Shape::Plain;
                Token::Word
            }
            _ => {
                self.input.expands_next_word = false;
                Token::Redirect(if first == b'<' { self.input_operator() } else { self.output_operator() })
            }
        };
        Ok(Some(token))
    }

    fn input_operator(&mut self) -> Redirect {
        if self.eat(b'<') {
            if self.eat(b'<') { Redirect::HereString } else { Redirect::HereDocument { strips_tabs: self.eat(b'-') } }
        } else if self.eat(b'&') {
            Redirect::Duplicate(Direction::Input)
        } else {
            Redirect::Open(if self.eat(b'>') { OpenMode::ReadWrite } else { OpenMode::Read })
        }
    }

    fn output_operator(&mut self) -> Redirect {
        if self.eat(b'>') {
            Redirect::Open(OpenMode::Append)
        } else if self.eat(b'&') {
            Redirect::Duplicate(Direction::Output)
        } else {
            Redirect::Open(if self.eat(b'|') { OpenMode::Clobber } else { OpenMode::Write })
        }
    }

    /// After the first half of `((`. It is arithmetic if the second half is closed by `))`.
    fn arithmetic_or_subshell(&mut self) -> Parsed<Token> {
        self.enclosed(Enclosure::Parentheses, Quoting::None)?;
        if !self.eat(b')') {
            // Substitutions in this text are in printed form, which has no such `((`, so nothing is read a third time.
            let text = self.text.split_off(self.text_start);
            self.input.insert(text, Origin::Reread);
            return Ok(Token::Open);
        }
        self.text.pop();
        self.text.remove(self.text_start);
        Ok(Token::Arithmetic)
    }

    /// What the word that was just read is; `None` if it was an alias, whose text now comes next.
    #[inline(always)]
    fn classify_word(&mut self, place: Place) -> Parsed<Option<Token>> {
        if let [b'<' | b'>', ..] = self.input.rest()
            && let Some(token) = self.descriptor(place)
        {
            return Ok(Some(token));
        }
        let keyword = if self.shape == Shape::Plain { self.keyword(place) } else { None };
        if self.dialect.aliases {
            let outranks_alias = keyword.is_some() && (self.dialect.posix || !place.starts_command());
            if !outranks_alias && self.expand_alias(place)? {
                return Ok(None);
            }
            // In Bash a quoted word does not use up the blank at the end of an alias.
            self.input.expands_next_word &= QUOTES.find(self.token_text()).is_some();
        }
        Ok(Some(keyword.map_or(Token::Word, Token::Keyword)))
    }

    /// The word as the subject of the redirection operator that touches it.
    #[inline(never)]
    fn descriptor(&self, place: Place) -> Option<Token> {
        match self.token_text() {
            _ if matches!(place, Place::DuplicateTarget | Place::Regex) => None,
            [b'{', name @ .., b'}'] => {
                (!name.is_empty() && variable_length(name) == name.len()).then_some(Token::DescriptorVariable)
            }
            digits => {
                let add_digit = |number: i32, &byte: &u8| {
                    number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)? as i32)
                };
                digits.iter().try_fold(0, add_digit).map(Token::Descriptor)
            }
        }
    }

    #[inline(always)]
    fn keyword(&self, place: Place) -> Option<Keyword> {
        if !place.starts_command() && !matches!(place, Place::BeforeIn | Place::Clause) {
            return None;
        }
        Keyword::named(self.token_text()).filter(|&keyword| match place {
            Place::BeforeIn => matches!(keyword, Keyword::In | Keyword::Do),
            Place::Clause => keyword == Keyword::Esac,
            _ if keyword != Keyword::Time => true,
            // POSIX leaves `time` with an option to the utility of that name.
            _ => {
                place == Place::Command
                    && !(self.dialect.posix && !self.dialect.is_compatible_with(41) && self.is_before_option())
            }
        })
    }

    fn is_before_option(&self) -> bool {
        self.input.rest().iter().find(|&&byte| !is_blank(byte)) == Some(&b'-')
    }

    #[inline(never)]
    fn expand_alias(&mut self, place: Place) -> Parsed<bool> {
        let name = self.token_text();
        let is_candidate = (place.is_before_name() || self.input.expands_next_word) && QUOTES.find(name).is_none();
        let Some(value) = is_candidate.then(|| self.source.alias(name)).flatten() else { return Ok(false) };
        if self.input.is_expanding(name) {
            return Ok(false);
        }
        let origin = Origin::Alias(Text::new(name));
        self.alias_cost += value.len() + COST_OF_EXPANDING;
        if self.alias_cost > ALIAS_BUDGET {
            return Err(SyntaxError::too_deep(self.input.line));
        }
        self.input.insert(value.to_vec(), origin);
        Ok(true)
    }
}
