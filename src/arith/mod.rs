//! Arithmetic: compiled once into a list of steps, and evaluated often.
//!
//! `token` cuts up the text, `compile` makes an [`Expression`] of the tokens by precedence climbing, and `evaluate`
//! runs its steps on an accumulator. `operator` has the operators, on 64-bit integers that wrap around.
//!
//! This module knows nothing of the shell, and reaches variables through [`Variables`]. `expand::arithmetic` implements
//! that, and expands the `$x` in an expression before it comes here. Start there for `$(( ))`, `(( ))` and `let`.
//!
//! Bash evaluates while it parses, so what stands before a syntax error still takes effect. Here the error is the last
//! step of the list, which has the same result.

mod compile;
mod evaluate;
mod operator;
mod token;

use crate::name::Name;
use operator::{Binary, Unary};
use text::{Text, bytes, scan};

pub use token::plain_integer;

/// Stands in a template for a number that is supplied at each evaluation. No shell text can hold this byte.
pub const PLACEHOLDER: u8 = 0;

/// What arithmetic needs of the shell.
pub trait Variables {
    type Error;
    /// An element of an array, with its subscript evaluated.
    type Element;

    fn get(&mut self, name: &Name) -> Result<i64, Self::Error>;
    fn set(&mut self, name: &Name, value: i64) -> Result<(), Self::Error>;
    fn locate(&mut self, reference: &Reference, operands: &[i64]) -> Result<Self::Element, Self::Error>;
    fn get_element(&mut self, name: &Name, element: &Self::Element) -> Result<i64, Self::Error>;
    fn set_element(&mut self, name: &Name, element: Self::Element, value: i64) -> Result<(), Self::Error>;
    /// Reports a mistake in the expression.
    fn fail(&mut self, message: &[u8]) -> Self::Error;
}

/// A compiled expression.
pub struct Expression {
    source: Text,
    steps: Vec<Step>,
    has_placeholders: bool,
    assigns: bool,
}

/// `name[subscript]`
pub struct Reference {
    pub name: Name,
    source: Text,
    /// The number of the first operand that the subscript holds.
    first_operand: usize,
    /// `None` if the subscript has to be expanded first.
    compiled: Option<Expression>,
}

/// One step of a machine with an accumulator.
#[repr(u8)]
enum Step {
    Load(Source),
    Unary(Unary),
    /// The accumulator on the left, and the source on the right.
    Binary(Binary, Source, Offset),
    Store(Name),
    Increment {
        name: Name,
        change: i64,
        gives_old: bool,
    },
    LoadElement(Box<Reference>),
    StoreElement(Box<Reference>),
    UpdateElement(Box<Update>),
    /// Pass over this many steps.
    Skip(usize),
    SkipIfZero(usize),
    SkipUnlessZero(usize),
    Fail(Box<Mistake>),
}

#[repr(u8)]
enum Source {
    Number(i64),
    Variable(Name),
    Operand(usize),
    Steps(Box<[Step]>),
}

/// `name[subscript] += source` and its like, whose subscript is evaluated only once.
struct Update {
    reference: Reference,
    operator: Binary,
    source: Source,
    blamed: Offset,
}

/// Where in the source the token that a message names begins.
type Offset = u32;

struct Mistake {
    message: &'static str,
    /// The part of the source from the token at fault. The message shows nothing beyond its end.
    token: std::ops::Range<usize>,
}

impl Expression {
    pub fn compile(source: &[u8]) -> Self {
        compile::compile(source, 0)
    }

    /// Compiles text with placeholders, if putting any integers in their places would parse the same way.
    pub fn compile_template(source: &[u8]) -> Option<Self> {
        let joins = |byte: u8| scan::continues_name(byte) || b"#@\0".contains(&byte);
        let is_glued =
            |pair: &[u8]| pair[0] == PLACEHOLDER && joins(pair[1]) || pair[1] == PLACEHOLDER && joins(pair[0]);
        let expression = Self::compile(source);
        let is_sound = || !source.windows(2).any(is_glued) && !matches!(expression.steps.last(), Some(Step::Fail(_)));
        (!expression.has_placeholders || is_sound()).then_some(expression)
    }

    #[inline(always)]
    pub fn has_placeholders(&self) -> bool {
        self.has_placeholders
    }

    /// Whether it holds an assignment or an increment outside any subscript.
    #[inline(always)]
    pub fn assigns(&self) -> bool {
        self.assigns
    }

    /// Whether these operands may fill a template. A negative one after a minus would make `--`.
    #[inline]
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn accepts(&self, operands: &[i64]) -> bool {
        operands.iter().all(|&operand| operand >= 0) || !self.source.windows(2).any(|pair| pair == [b'-', PLACEHOLDER])
    }

    #[cold]
    fn describe(&self, mistake: &Mistake, operands: &[i64]) -> Vec<u8> {
        let shown = &self.source[..mistake.token.end];
        let (before, token) = shown.split_at(mistake.token.start);
        let token = fill(token, &operands[placeholders(before).min(operands.len())..]);
        let blanks = shown.iter().take_while(|&&byte| scan::is_blank(byte)).count();
        bytes!(fill(&shown[blanks..], operands), ": ", mistake.message, " (error token is \"", token, "\")")
    }
}

impl Reference {
    /// The subscript as text.
    pub fn subscript(&self, operands: &[i64]) -> Vec<u8> {
        fill(&self.source, &operands[self.first_operand.min(operands.len())..])
    }

    /// The subscript as an expression over the same operands, unless it has to be expanded first.
    #[inline]
    pub fn compiled(&self) -> Option<&Expression> {
        self.compiled.as_ref()
    }
}

/// A short expression fits in the stack's reserve, and is not to blame for the recursion that it is evaluated in.
#[inline(always)]
fn is_too_deep(source: &[u8]) -> bool {
    sys::stack::is_exhausted() && source.len() > 100
}

fn placeholders(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == PLACEHOLDER).count()
}

fn fill(template: &[u8], operands: &[i64]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut operands = operands.iter();
    for (number, piece) in template.split(|&byte| byte == PLACEHOLDER).enumerate() {
        if let Some(operand) = if number > 0 { operands.next() } else { None } {
            text::append!(&mut text, operand);
        }
        text.extend_from_slice(piece);
    }
    text
}
