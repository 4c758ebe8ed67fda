//! Trees as text, laid out byte for byte as Bash does it, except where Bash's own text would not parse again.
//!
//! Scripts see this text and run it: in `declare -f`, an exported function, `jobs` and `BASH_COMMAND`. So what is
//! printed must parse to the same commands, and the layout is no matter of taste.
//!
//! There is a function for each use, such as [`function`] and [`command`], and each runs a `Printer` with its
//! `Purpose`. `compound` lays out compound commands and functions, and `simple` words, assignments and redirections. A
//! word is printed from the source that the lexer kept, and not from its parts.

mod compound;
mod simple;

use super::tree::{Command, CommandKind, Connector, Function, HereDocument, Redirection, TimeFormat};
use super::word::{Assignment, Substitution};
use super::{is_reserved_word, token::Token};
use sys::stack;
use text::append;

/// As `declare -f` shows it, with no final newline.
pub fn function(function: &Function, is_posix: bool) -> Vec<u8> {
    print(if is_posix { Purpose::PosixDisplay } else { Purpose::Display }, &|printer| {
        let keyword = if is_reserved_word(&function.name) { "function " } else { "" };
        append!(&mut printer.text, keyword, function.name, " () ");
        printer.function_body(function.body());
    })
}

/// The value of `BASH_FUNC_name%%`.
pub fn exported_function(function: &Function) -> Vec<u8> {
    print(Purpose::Export, &|printer| printer.exported_body(function.body()))
}

/// As `--pretty-print` shows it.
pub fn pretty(command: &Command) -> Vec<u8> {
    print(Purpose::Pretty, &|printer| printer.command(command))
}

/// As `jobs` and `BASH_COMMAND` show it.
pub fn command(command: &Command) -> Vec<u8> {
    print(Purpose::Display, &|printer| printer.command(command))
}

/// `BASH_COMMAND` in a `DEBUG` trap: the first line of `for`, `select` and `case`, and all of any other command.
pub fn heading(command: &Command) -> Vec<u8> {
    print(Purpose::Display, &|printer| match &command.kind {
        CommandKind::For(node) => printer.for_heading("for ", node),
        CommandKind::Select(node) => printer.for_heading("select ", node),
        CommandKind::Case(node) => printer.case_heading(node),
        CommandKind::Arithmetic(_) | CommandKind::Conditional(_) => printer.kind(&command.kind),
        _ => printer.command(command),
    })
}

/// The inside of `$(...)`.
pub fn substitution(substitution: &Substitution) -> Vec<u8> {
    substitution.command.as_ref().map(substituted).unwrap_or_default()
}

pub(crate) fn substituted(command: &Command) -> Vec<u8> {
    print(Purpose::Substitution, &|printer| printer.command(command))
}

pub fn assignment(assignment: &Assignment) -> Vec<u8> {
    print(Purpose::Display, &|printer| printer.assignment(assignment))
}

pub fn redirection(redirection: &Redirection) -> Vec<u8> {
    print(Purpose::Display, &|printer| printer.redirection(redirection))
}

fn print<'tree>(purpose: Purpose, job: &dyn Fn(&mut Printer<'tree>)) -> Vec<u8> {
    let mut printer = Printer {
        text: Vec::new(),
        purpose,
        level: 0,
        is_in_function: false,
        documents: Vec::new(),
        omits_semicolon: false,
    };
    job(&mut printer);
    printer.here_documents();
    printer.text
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// As `Display`, but with functions in the form of POSIX.
    Pretty,
    Display,
    PosixDisplay,
    /// Every level is indented by one space.
    Export,
    /// Newlines between commands are kept.
    Substitution,
}

struct Printer<'tree> {
    text: Vec<u8>,
    purpose: Purpose,
    level: usize,
    /// Each command of a list gets a line.
    is_in_function: bool,
    /// Here-documents whose lines are still to be printed.
    documents: Vec<&'tree HereDocument>,
    /// After a here-document Bash leaves out the next semicolon between commands, however much later that comes.
    omits_semicolon: bool,
}

impl<'tree> Printer<'tree> {
    fn put(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    fn put_token(&mut self, token: Token) {
        self.put(token.spelling().unwrap_or_default());
    }

    /// Starts a line with `text`.
    fn line(&mut self, text: &str) {
        self.here_documents();
        self.put("\n");
        let width = if self.purpose == Purpose::Export { 1 } else { 4 * self.level };
        self.text.resize(self.text.len() + width, b' ');
        self.put(text);
    }

    /// Ends a list before a reserved word.
    fn semicolon(&mut self) {
        self.here_documents();
        if !self.text.ends_with(b"\n") && !self.text.ends_with(b" &") {
            self.put(";");
        }
    }

    /// Prints the lines of the waiting here-documents, and says whether there were any.
    fn here_documents(&mut self) -> bool {
        if self.documents.is_empty() {
            return false;
        }
        self.put("\n");
        for document in std::mem::take(&mut self.documents) {
            append!(&mut self.text, document.body.get().map_or(&[][..], |body| body), document.delimiter, "\n");
        }
        self.omits_semicolon = true;
        true
    }

    fn command(&mut self, command: &'tree Command) {
        if stack::is_exhausted() {
            // Text that cannot be taken for the command.
            return self.put("<nested too deeply>");
        }
        let start = self.text.len();
        self.kind(&command.kind);
        self.redirections(&command.redirections, self.text.len() > start);
    }

    fn kind(&mut self, kind: &'tree CommandKind) {
        match kind {
            CommandKind::Simple(simple) => self.simple_command(simple),
            CommandKind::List(commands) => self.list(commands),
            CommandKind::AndOr(first, rest) => {
                self.command(first);
                for (connector, command) in rest {
                    self.operator(if *connector == Connector::And { " && " } else { " || " });
                    self.command(command);
                }
            }
            CommandKind::Pipeline(commands) => {
                for (index, command) in commands.iter().enumerate() {
                    if index > 0 {
                        self.operator(" |");
                        self.put(" ");
                    }
                    self.command(command);
                }
            }
            CommandKind::Background(command) => {
                self.command(command);
                self.put(" &");
            }
            CommandKind::Not(command) => self.prefixed("! ", command),
            CommandKind::Time(TimeFormat::Variable, command) => self.prefixed("time ", command),
            CommandKind::Time(TimeFormat::Posix, command) => self.prefixed("time -p ", command),
            CommandKind::Group(body) => self.group(body),
            CommandKind::Subshell(body) => {
                self.prefixed("( ", body);
                self.here_documents();
                self.put(" )");
            }
            CommandKind::If(node) => self.if_command(node),
            CommandKind::Loop(node) => self.while_command(node),
            CommandKind::For(node) => self.for_command("for ", node),
            CommandKind::Select(node) => self.for_command("select ", node),
            CommandKind::ArithmeticFor(node) => self.arithmetic_for(node),
            CommandKind::Case(node) => self.case_command(node),
            CommandKind::Arithmetic(expression) => append!(&mut self.text, "((", expression.word.source, "))"),
            CommandKind::Conditional(condition) => {
                self.put("[[ ");
                self.condition(condition);
                self.put(" ]]");
            }
            CommandKind::Coprocess(node) => self.coprocess(node),
            CommandKind::Function(function) => self.function_definition(function),
        }
    }

    fn prefixed(&mut self, prefix: &str, command: &'tree Command) {
        self.put(prefix);
        self.command(command);
    }

    /// An operator that a newline may follow.
    fn operator(&mut self, text: &str) {
        self.put(text);
        if self.here_documents() {
            self.put(" ");
        }
    }

    fn list(&mut self, commands: &'tree [Command]) {
        for (index, command) in commands.iter().enumerate() {
            self.command(command);
            if index + 1 < commands.len() {
                self.separator(command, index == 0);
            }
        }
    }

    fn separator(&mut self, before: &Command, is_first: bool) {
        if let CommandKind::Background(_) = before.kind {
            self.operator("");
            return self.put(" ");
        }
        let is_newline = before.ends_line && self.purpose == Purpose::Substitution;
        let has_documents = self.here_documents();
        let is_omitted = has_documents || self.omits_semicolon && self.is_in_function;
        if !is_omitted {
            self.put(if is_newline { "\n" } else { ";" });
        }
        let is_chain = matches!(before.kind, CommandKind::AndOr(..) | CommandKind::Pipeline(_));
        self.omits_semicolon = has_documents && is_first && !is_chain;
        if self.is_in_function {
            self.line("");
        } else if !is_newline {
            self.put(" ");
        } else if has_documents {
            self.put("\n");
        }
    }
}
