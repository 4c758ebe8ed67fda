//! A program as it is run: a tree in which every name has become a position.

use super::names::{Builtin, Special};
use pattern::Matcher;
use std::rc::Rc;
use text::Text;

/// The rules of each kind are joined in one block, where a pattern is the condition of an `if`.
#[derive(Default)]
pub struct Program {
    pub begin: Block,
    pub begin_file: Block,
    pub main: Block,
    pub end_file: Block,
    pub end: Block,
    /// Whether there is any rule but `BEGIN`, even an empty one.
    pub reads_input: bool,
    pub functions: Vec<Function>,
    /// The names of the variables that follow the special ones.
    pub globals: Vec<Text>,
    /// How many range patterns there are.
    pub ranges: usize,
    /// A bit for each special variable that is named.
    pub(super) mentioned: u32,
}

impl Program {
    pub fn mentions(&self, special: Special) -> bool {
        self.mentioned >> special as u32 & 1 == 1
    }
}

pub struct Function {
    pub name: Text,
    pub parameters: Vec<Text>,
    /// `None` for one that is called but not defined.
    pub body: Option<Block>,
}

pub type Block = Vec<Statement>;

pub struct Statement {
    /// Where it starts in the source.
    pub offset: usize,
    pub action: Action,
}

#[repr(u8)]
pub enum Action {
    Evaluate(Expr),
    Print(Box<Print>),
    /// A chain of `else if`, and the last `else`.
    If(Vec<(Expr, Block)>, Block),
    Loop(Box<Loop>),
    ForIn(Box<ForIn>),
    /// The subject, and the cases, of which `default` has no label.
    Switch(Box<Expr>, Vec<(Option<Expr>, Block)>),
    Delete(Variable, Option<Expr>),
    /// `exit` and `return` may have a value.
    Jump(Jump, Option<Expr>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Break,
    Continue,
    Return,
    Next,
    NextFile,
    Exit,
}

pub struct Print {
    pub is_formatted: bool,
    pub arguments: Vec<Expr>,
    pub target: Option<(Redirection, Expr)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Redirection {
    ToFile,
    ToEndOfFile,
    ToCommand,
    FromFile,
    FromCommand,
}

/// `while`, `do`, and `for` after its first clause.
pub struct Loop {
    pub tests_first: bool,
    pub condition: Expr,
    pub body: Block,
    pub step: Block,
}

pub struct ForIn {
    pub key: Expr,
    pub array: Variable,
    pub body: Block,
}

#[derive(Clone, Copy)]
pub struct Variable {
    /// Among the globals, or among the parameters of the function.
    pub index: u32,
    pub is_local: bool,
}

pub type Pair = Box<[Expr; 2]>;

#[repr(u8)]
pub enum Expr {
    Number(f64),
    Variable(Variable),
    Text(Text),
    /// Where no regular expression is due, it is matched against `$0`.
    Regex(Rc<Matcher>, Box<Text>),
    /// A variable whose assignment has an effect.
    Setting(Special),
    Field(Box<Expr>),
    Element(Variable, Box<Expr>),
    Assign(Pair),
    /// `+=` and its like, and so `++x`.
    Update(Operator, Pair),
    PostIncrement(Box<Expr>, f64),
    Arithmetic(Operator, Pair),
    Compare(Relation, Pair),
    Match(Pair),
    In(Variable, Box<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// A range pattern, and its number.
    Range(usize, Pair),
    Choice(Box<[Expr; 3]>),
    Concatenation(Vec<Expr>),
    Call(u32, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Getline(Box<Getline>),
}

pub struct Getline {
    pub target: Option<Expr>,
    pub source: Option<(Redirection, Expr)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

/// A comparison. Its bits say whether it holds for less, for equal, for greater, and for what has no order.
#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Less = 0b0001,
    Equal = 0b0010,
    LessOrEqual = 0b0011,
    Greater = 0b0100,
    GreaterOrEqual = 0b0110,
    Unequal = 0b1101,
}

impl Expr {
    pub fn record() -> Self {
        Self::Field(Box::new(Self::Number(0.0)))
    }

    pub fn is_assignable(&self) -> bool {
        matches!(self, Self::Variable(_) | Self::Setting(_) | Self::Field(_) | Self::Element(..))
    }

    /// Whether its value is sure to be a number.
    #[inline(always)]
    pub fn is_numeric(&self) -> bool {
        match self {
            Self::Number(_) | Self::Update(..) | Self::PostIncrement(..) | Self::Arithmetic(..) => true,
            Self::Regex(..) | Self::Compare(..) | Self::Match(_) | Self::In(..) | Self::Getline(_) => true,
            Self::Not(_) | Self::And(_) | Self::Or(_) | Self::Range(..) => true,
            Self::Builtin(builtin, _) => builtin.is_numeric(),
            _ => false,
        }
    }

    /// Whether its value is sure to be a string that does not compare as a number.
    #[inline(always)]
    pub fn is_string(&self) -> bool {
        match self {
            Self::Text(_) | Self::Concatenation(_) => true,
            Self::Builtin(builtin, _) => !builtin.is_numeric(),
            _ => false,
        }
    }
}
