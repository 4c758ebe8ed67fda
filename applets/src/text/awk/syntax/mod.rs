//! Reading a program, by recursive descent. This file has the rules, the functions and the names.

mod expression;
mod lexer;
pub mod names;
mod operand;
mod source;
mod statement;
pub mod tree;

pub use lexer::unescape;
pub use source::Source;

use lexer::{Lexer, Token};
use names::Special;
use text::{Text, bytes};
use tree::{Action, Block, Expr, Function, Program, Statement, Variable};

/// How deep the tree may be. The interpreter looks at the stack only when it calls a function, so it relies on this.
const DEEPEST: usize = 500;

const NEWLINE: Token = Token::Mark(b'\n');

/// The program is wrong, and the messages say how.
struct Rejected;

type Parsed<T> = Result<T, Rejected>;

struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a>,
    token: Token,
    program: Program,
    messages: &'a mut Vec<Vec<u8>>,
    /// The characters after a backslash that have had their warning.
    unknown_escapes: Vec<u8>,
    /// The token that the rule or the function starts with.
    item: Token,
    parameters: Vec<Text>,
    may_break: bool,
    may_continue: bool,
    /// Whether `>` and `|` end the expression.
    is_in_print: bool,
    /// The level of the tree that is being read, and the lowest that the expression at hand reaches.
    depth: usize,
    reach: usize,
}

/// Gives the program unless it is wrong, and adds a message for each line of warning or error.
pub fn parse(source: &Source, messages: &mut Vec<Vec<u8>>) -> Option<Program> {
    let mut parser = Parser {
        source,
        lexer: Lexer::new(source.text()),
        token: NEWLINE,
        program: Program::default(),
        messages,
        unknown_escapes: Vec::new(),
        item: NEWLINE,
        parameters: Vec::new(),
        may_break: false,
        may_continue: false,
        is_in_print: false,
        depth: 0,
        reach: 0,
    };
    parser.items().ok().map(|()| parser.program)
}

#[cfg(fuzzing)]
pub fn fuzz(input: &[u8]) {
    let mut source = Source::default();
    source.add(Source::ARGUMENT, input);
    parse(&source, &mut Vec::new());
}

/// Whether a name is a keyword or a built-in function.
pub fn is_reserved(name: &[u8]) -> bool {
    lexer::word(name) != Token::Name
}

/// The warning for an escape that [`unescape`] does not know.
pub fn escape_warning(character: u8) -> Vec<u8> {
    bytes!("escape sequence `\\", character, "' treated as plain `", character, "'")
}

impl Parser<'_> {
    fn items(&mut self) -> Parsed<()> {
        loop {
            self.skip_newlines();
            self.item = self.token;
            match self.token {
                Token::EndOfProgram => return Ok(()),
                Token::Mark(b';') => return Err(self.report(b"each rule must have a pattern or an action part")),
                Token::Function => self.function()?,
                Token::Begin | Token::End | Token::BeginFile | Token::EndFile => self.special_rule()?,
                _ => self.rule()?,
            }
            self.eat(Token::Mark(b';'));
        }
    }

    fn special_rule(&mut self) -> Parsed<()> {
        let keyword = self.lexer.spelling();
        self.advance();
        if matches!(self.token, Token::Mark(b'\n' | b';')) {
            return Err(self.report(&bytes!(keyword, " blocks must have an action part")));
        }
        let mut action = self.braces()?;
        self.program.reads_input |= self.item != Token::Begin;
        let block = match self.item {
            Token::Begin => &mut self.program.begin,
            Token::End => &mut self.program.end,
            Token::BeginFile => &mut self.program.begin_file,
            _ => &mut self.program.end_file,
        };
        block.append(&mut action);
        Ok(())
    }

    fn rule(&mut self) -> Parsed<()> {
        self.program.reads_input = true;
        if self.token == Token::Mark(b'{') {
            let mut action = self.braces()?;
            self.program.main.append(&mut action);
            return Ok(());
        }
        let offset = self.lexer.start;
        let mut pattern = self.expression()?;
        if self.eat_and_newlines(Token::Mark(b',')) {
            pattern = Expr::Range(self.program.ranges, Box::new([pattern, self.expression()?]));
            self.program.ranges += 1;
        }
        let action = match self.token {
            Token::Mark(b'\n' | b';') => vec![Statement { offset, action: statement::print_record() }],
            _ => self.braces()?,
        };
        self.program.main.push(Statement { offset, action: Action::If(vec![(pattern, action)], Block::new()) });
        Ok(())
    }

    fn function(&mut self) -> Parsed<()> {
        self.advance();
        let name = self.lexer.spelling();
        match self.token {
            Token::Name | Token::FunctionName => self.advance(),
            Token::Builtin(_) => {
                return Err(self.point_at(&bytes!("`", name, "' is a built-in function, it cannot be redefined")));
            }
            _ => return Err(self.unexpected()),
        }
        let index = self.function_index(name);
        let is_variable = Special::named(name).is_some() || position(&self.program.globals, name).is_some();
        if is_variable || self.program.functions[index].body.replace(Block::new()).is_some() {
            return Err(self.report(&bytes!("error: function name `", name, "' previously defined")));
        }
        self.expect(b'(')?;
        while !self.eat_and_newlines(Token::Mark(b')')) {
            if !self.parameters.is_empty() {
                self.expect(b',')?;
                self.skip_newlines();
            }
            self.parameter(name)?;
        }
        self.program.functions[index].body = Some(self.braces()?);
        self.program.functions[index].parameters = std::mem::take(&mut self.parameters);
        Ok(())
    }

    fn parameter(&mut self, function: &[u8]) -> Parsed<()> {
        let name = self.lexer.spelling();
        // A program may be older than the function that has the name of its parameter.
        if !matches!(self.token, Token::Name | Token::Builtin(_)) {
            return Err(self.unexpected());
        }
        self.advance();
        let fault = if name == function {
            bytes!("cannot use function name as parameter name")
        } else if Special::named(name).is_some() {
            bytes!("cannot use special variable `", name, "' as a function parameter")
        } else if let Some(first) = position(&self.parameters, name) {
            bytes!("parameter #", self.parameters.len() + 1, ", `", name, "', duplicates parameter #", first + 1)
        } else {
            self.parameters.push(name.into());
            return Ok(());
        };
        Err(self.report(&bytes!("error: function `", function, "': ", fault)))
    }

    fn function_index(&mut self, name: &[u8]) -> usize {
        let functions = &mut self.program.functions;
        functions.iter().position(|function| *function.name == *name).unwrap_or_else(|| {
            functions.push(Function { name: name.into(), parameters: Vec::new(), body: None });
            functions.len() - 1
        })
    }

    /// Takes the name of a variable.
    fn variable(&mut self) -> Parsed<Variable> {
        let name = self.lexer.spelling();
        if !self.eat(Token::Name) {
            return Err(self.unexpected());
        }
        if let Some(index) = position(&self.parameters, name) {
            return Ok(Variable { index: index as u32, is_local: true });
        }
        let index = if let Some(special) = Special::named(name) {
            self.program.mentioned |= 1 << special as u32;
            special as usize
        } else if let Some(index) = position(&self.program.globals, name) {
            Special::COUNT + index
        } else if self.program.functions.iter().any(|function| *function.name == *name && function.body.is_some()) {
            let fault = "' called with space between name and `(',\nor used as a variable or an array";
            return Err(self.report(&bytes!("error: function `", name, fault)));
        } else {
            self.program.globals.push(name.into());
            Special::COUNT + self.program.globals.len() - 1
        };
        Ok(Variable { index: index as u32, is_local: false })
    }

    /// Counts one more level of the tree. The caller puts the depth back.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        self.reach_to(self.depth)
    }

    fn reach_to(&mut self, level: usize) -> Parsed<()> {
        self.reach = self.reach.max(level);
        if level > DEEPEST || sys::stack::is_exhausted() {
            return Err(self.report(b"error: program is nested too deeply"));
        }
        Ok(())
    }

    fn advance(&mut self) {
        self.token = match self.lexer.next() {
            Token::Builtin(_) if position(&self.parameters, self.lexer.spelling()).is_some() => Token::Name,
            token => token,
        };
    }

    fn eat(&mut self, wanted: Token) -> bool {
        let is_found = self.token == wanted;
        if is_found {
            self.advance();
        }
        is_found
    }

    fn eat_and_newlines(&mut self, wanted: Token) -> bool {
        let is_found = self.eat(wanted);
        if is_found {
            self.skip_newlines();
        }
        is_found
    }

    fn skip_newlines(&mut self) {
        while self.eat(NEWLINE) {}
    }

    fn expect(&mut self, mark: u8) -> Parsed<()> {
        if self.eat(Token::Mark(mark)) { Ok(()) } else { Err(self.unexpected()) }
    }

    #[cold]
    fn unexpected(&mut self) -> Rejected {
        let spelling = self.lexer.spelling();
        self.point_at(&match self.token {
            NEWLINE | Token::EndOfProgram => bytes!("unexpected newline or end of string"),
            Token::UnterminatedString => bytes!("unterminated string"),
            Token::Unsupported => bytes!("`", spelling, "' is not supported"),
            Token::Mark(b'\\') => bytes!("backslash not last character on line"),
            Token::Mark(b'\'' | b'`' | 0x80..) => bytes!("invalid char '", spelling, "' in expression"),
            _ => bytes!("syntax error"),
        })
    }

    /// Shows the line, and a message under the token.
    #[cold]
    fn point_at(&mut self, message: &[u8]) -> Rejected {
        let (line, blanks) = self.source.line(self.offset());
        self.report(line);
        self.report(&bytes!(blanks, "^ ", message))
    }

    #[cold]
    fn report(&mut self, message: &[u8]) -> Rejected {
        self.messages.push(bytes!(self.source.place(self.offset()), message));
        Rejected
    }

    /// Where the token is. The end of the program counts as its last line.
    fn offset(&self) -> usize {
        self.lexer.start.min(self.source.text().len().saturating_sub(1))
    }
}

pub fn position(names: &[Text], name: &[u8]) -> Option<usize> {
    names.iter().position(|known| **known == *name)
}
