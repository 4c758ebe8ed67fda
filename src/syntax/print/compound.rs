//! The layout of compound commands and functions.

use super::{Printer, Purpose};
use crate::syntax::token::Token;
use crate::syntax::tree::*;
use sys::stack;
use text::append;

/// Bash shows `elif` as a nested `if`. A longer chain than this would nest too deeply to be parsed again.
const NESTED_BRANCHES: usize = 100;

impl<'tree> Printer<'tree> {
    /// A list on lines of its own, one level deeper.
    fn indented(&mut self, body: &'tree Command) {
        self.level += 1;
        self.line("");
        self.command(body);
        self.level -= 1;
    }

    /// An indented list, and the reserved word that closes it.
    fn block(&mut self, body: &'tree Command, closer: &str) {
        self.indented(body);
        self.semicolon();
        self.line(closer);
    }

    pub(super) fn group(&mut self, body: &'tree Command) {
        self.put("{ ");
        if self.is_in_function {
            self.indented(body);
            self.line("}");
        } else {
            self.command(body);
            self.semicolon();
            self.put(" }");
        }
    }

    pub(super) fn if_command(&mut self, node: &'tree If) {
        let outer_level = self.level;
        for (index, (condition, body)) in node.branches.iter().enumerate() {
            if index > 0 && node.branches.len() > NESTED_BRANCHES {
                self.line("el");
            } else if index > 0 {
                self.line("else");
                self.level += 1;
                self.line("");
            }
            self.prefixed("if ", condition);
            self.semicolon();
            self.put(" then");
            self.indented(body);
            self.semicolon();
        }
        if let Some(otherwise) = &node.otherwise {
            self.line("else");
            self.indented(otherwise);
            self.semicolon();
        }
        while self.level > outer_level {
            self.line("fi;");
            self.level -= 1;
        }
        self.line("fi");
    }

    pub(super) fn while_command(&mut self, node: &'tree Loop) {
        self.prefixed(if node.kind == LoopKind::While { "while " } else { "until " }, &node.condition);
        self.semicolon();
        self.put(" do");
        self.block(&node.body, "done");
    }

    pub(super) fn for_heading(&mut self, keyword: &str, node: &For) {
        append!(&mut self.text, keyword, node.variable, " in ");
        self.words(&mut node.words.iter(), " ");
    }

    pub(super) fn for_command(&mut self, keyword: &str, node: &'tree For) {
        self.for_heading(keyword, node);
        self.put(";");
        self.line("do");
        self.block(&node.body, "done");
    }

    pub(super) fn arithmetic_for(&mut self, node: &'tree ArithmeticFor) {
        let [start, condition, step] = [&node.start, &node.condition, &node.step].map(|part| &part.word.source);
        append!(&mut self.text, "for ((", start, "; ", condition, "; ", step, "))");
        self.line("do");
        self.block(&node.body, "done");
    }

    pub(super) fn case_heading(&mut self, node: &Case) {
        append!(&mut self.text, "case ", node.subject.source, " in ");
    }

    pub(super) fn case_command(&mut self, node: &'tree Case) {
        self.case_heading(node);
        self.level += 1;
        for clause in &node.clauses {
            let starts_with_esac = clause.patterns.first().is_some_and(|pattern| pattern.word.source == "esac");
            self.line(if starts_with_esac { "(" } else { "" });
            self.words(&mut clause.patterns.iter().map(|pattern| &pattern.word), " | ");
            self.put(")");
            match &clause.body {
                Some(body) => self.indented(body),
                None => self.put("\n"),
            }
            self.line("");
            self.put_token(Token::EndClause(clause.ending));
        }
        self.level -= 1;
        self.line("esac");
    }

    pub(super) fn condition(&mut self, condition: &Condition) {
        let text = &mut self.text;
        match condition {
            _ if stack::is_exhausted() => self.put("<nested too deeply>"),
            Condition::Unary(letter, word) => append!(text, "-", *letter, " ", word.source),
            Condition::Binary(left, operator, right) => append!(text, left.source, " ", operator, " ", right.source),
            Condition::Match(left, operator, right) => {
                append!(text, left.source, " ", operator, " ", right.word.source)
            }
            Condition::Regex(left, right) => append!(text, left.source, " =~ ", right.source),
            Condition::Not(inner) => {
                self.put("! ");
                self.condition(inner);
            }
            Condition::Parenthesized(inner) => {
                self.put("( ");
                self.condition(inner);
                self.put(" )");
            }
            Condition::All(terms) | Condition::Any(terms) => {
                for (index, term) in terms.iter().enumerate() {
                    if index > 0 {
                        self.put(if let Condition::All(_) = condition { " && " } else { " || " });
                    }
                    self.condition(term);
                }
            }
        }
    }

    pub(super) fn coprocess(&mut self, node: &'tree Coprocess) {
        self.put("coproc ");
        // Bash shows the name even before a simple command, where it would be read back as the command.
        if matches!(self.purpose, Purpose::Display | Purpose::PosixDisplay | Purpose::Pretty)
            || !matches!(node.body.kind, CommandKind::Simple(_))
        {
            append!(&mut self.text, node.name.source, " ");
        }
        self.command(&node.body);
    }

    pub(super) fn function_definition(&mut self, function: &'tree Function) {
        let keyword = if matches!(self.purpose, Purpose::PosixDisplay | Purpose::Pretty) { "" } else { "function " };
        append!(&mut self.text, keyword, function.name, " () ");
        self.function_body(function.body());
    }

    /// A body is always shown as a group.
    pub(super) fn function_body(&mut self, body: &'tree Command) {
        let was_in_function = std::mem::replace(&mut self.is_in_function, true);
        self.line("");
        match body.kind {
            CommandKind::Group(_) => self.command(body),
            _ => self.group(body),
        }
        (self.is_in_function, self.omits_semicolon) = (was_in_function, false);
    }

    pub(super) fn exported_body(&mut self, body: &'tree Command) {
        self.is_in_function = true;
        let (list, redirections) = match &body.kind {
            CommandKind::Group(list) => (&**list, &*body.redirections),
            _ => (body, &[][..]),
        };
        self.prefixed("() {  ", list);
        self.here_documents();
        self.put("\n}");
        self.redirections(redirections, true);
    }
}
