//! Arithmetic on the shell's variables.
//!
//! A mistake in an expression is `Unwind::Failed`, which each caller turns into what Bash does there.

use super::assign::{self, Mode};
use super::place::{self, Key, Subscripts};
use super::read_only::{self, MOST_OPERANDS};
use super::sink::{Purpose, Sink};
use super::word::{self, Quoting};
use super::{Host, parameter};
use crate::arith::{self, Expression, PLACEHOLDER, Reference, plain_integer};
use crate::name::Name;
use crate::state::{Attributes, Flow, Opt, Shortcut, State, Target, Unwind, Value};
use crate::syntax::{Arithmetic, Braces, Parameter, Part};
use sys::{Status, stack};
use text::scan::Scanner;
use text::{Text, bytes};

/// How many variables deep a value may lead, when values are expressions.
const DEEPEST_VALUE: u32 = 1023;

/// Whose name a message about an expression carries.
#[derive(Clone, Copy)]
pub enum Blame<'a> {
    Nobody,
    Command(&'static str),
    Parameter(&'a dyn Fn() -> Vec<u8>),
}

struct Evaluator<'a, H> {
    host: &'a mut H,
    blame: Blame<'a>,
}

/// `$((expression))`
#[inline(always)]
pub fn expand(host: &mut impl Host, expression: &Arithmetic) -> Flow<i64> {
    evaluate(host, expression, Blame::Nobody).map_err(|unwind| host.as_expansion_failure(unwind))
}

/// The subscript of an indexed array.
#[inline]
pub(super) fn subscript(host: &mut impl Host, expression: &Arithmetic) -> Flow<i64> {
    evaluate(host, expression, Blame::Nobody).map_err(abort_at_top_level)
}

/// A mistake in a subscript, or in the value of an integer variable, is not caught even by `eval`.
#[cold]
pub(super) fn abort_at_top_level(unwind: Unwind) -> Unwind {
    if let Unwind::Failed(status) = unwind { Unwind::AbandonAll(status) } else { unwind }
}

/// Expands an expression and evaluates it.
#[inline(always)]
pub fn evaluate(host: &mut impl Host, expression: &Arithmetic, blame: Blame<'_>) -> Flow<i64> {
    match expression.compiled.get() {
        Some(Some(template)) if !template.has_placeholders() => {
            template.evaluate(&mut Evaluator::new(host, blame), &[])
        }
        _ => evaluate_with_operands(host, expression, blame),
    }
}

#[cfg_attr(limpet_static, optimize(speed))]
fn compile_template(state: &State, parts: &[Part]) -> Option<Expression> {
    let mut source = Text::EMPTY;
    for part in parts {
        source.push(if let Part::Literal(text) = part { text } else { &[PLACEHOLDER] });
    }
    let operands = parts.iter().filter(|part| !matches!(part, Part::Literal(_))).count();
    let has_quoted_element = parts.iter().any(|part| quoted_element(part).is_some());
    (operands <= MOST_OPERANDS && !has_quoted_element && state.takes(Shortcut::CompiledArithmetic))
        .then(|| Expression::compile_template(&source))?
}

/// The parts of `"name[$key]"`, whose brackets count although they are quoted.
fn quoted_element(part: &Part) -> Option<&[Part]> {
    let Part::DoubleQuoted(parts) = part else { return None };
    parts.iter().any(|part| matches!(part, Part::Quoted(text) if text.contains(&b'['))).then_some(parts)
}

/// While the expansions give plain integers they are operands of the template; after that they are text.
#[inline(never)]
#[cfg_attr(limpet_static, optimize(speed))]
fn evaluate_with_operands(host: &mut impl Host, expression: &Arithmetic, blame: Blame<'_>) -> Flow<i64> {
    if stack::is_exhausted() {
        return Err(host.too_deep());
    }
    let template = expression.compiled.get_or_init(|| compile_template(host, &expression.word.parts));
    let (mut operands, mut count, mut other) = ([0; MOST_OPERANDS], 0, None);
    if let Some(template) = template {
        for part in expression.word.parts.iter().filter(|part| !matches!(part, Part::Literal(_))) {
            match operand(host, part)? {
                Ok(number) => operands[count] = number,
                Err(text) => {
                    other = Some(text);
                    break;
                }
            }
            count += 1;
        }
        if other.is_none() && template.accepts(&operands[..count]) {
            return template.evaluate(&mut Evaluator::new(host, blame), &operands);
        }
    }
    let text =
        finish_text(host, &expression.word, &mut operands[..count].iter().map(|&number| number.into()).chain(other))?;
    evaluate_text(host, &text, blame, Subscripts::Expand)
}

/// What a part expands to: a plain integer, or else text.
fn operand(host: &mut impl Host, part: &Part) -> Flow<Result<i64, Text>> {
    if let Some(number) = read_only::part_number(host, part) {
        return Ok(Ok(number));
    }
    let text = part_text(host, part)?;
    Ok(plain_integer(&text).ok_or(text))
}

fn part_text(host: &mut impl Host, part: &Part) -> Flow<Text> {
    let mut sink = Sink::new(Purpose::Text);
    word::expand_parts(host, std::slice::from_ref(part), Quoting::Double, &mut sink)?;
    Ok(sink.into_text())
}

/// An expression after expansion, as `set -x` shows it.
pub fn expanded_text(host: &mut impl Host, expression: &Arithmetic) -> Flow<Text> {
    finish_text(host, &expression.word, &mut std::iter::empty())
}

/// An operand of `[[ ]]` that is an expression or names a variable.
pub fn operand_text(host: &mut impl Host, word: &crate::syntax::Word) -> Flow<Text> {
    if word.source.contains(&b'[') {
        finish_text(host, word, &mut std::iter::empty())
    } else {
        super::operand(host, word)
    }
}

/// Expands an expression whose first expansions are done already. What is put into a subscript stays data,
/// since Bash 5.2.
#[inline(never)]
fn finish_text(host: &mut impl Host, word: &crate::syntax::Word, done: &mut dyn Iterator<Item = Text>) -> Flow<Text> {
    let purpose = if host.is_compatible_with(51) { Purpose::Text } else { Purpose::Subscript };
    let mut source = Source { sink: Sink::new(purpose), open_brackets: 0, is_single_quoted: false };
    for part in &word.parts {
        match (part, quoted_element(part).filter(|_| source.open_brackets == 0)) {
            (Part::Literal(text), _) => source.syntax(text),
            (_, None) => source.expansion(part, done.next().map_or_else(|| part_text(host, part), Ok)?),
            (_, Some(parts)) => {
                for part in parts {
                    match part {
                        Part::Quoted(text) => source.syntax(text),
                        _ => source.expansion(part, part_text(host, part)?),
                    }
                }
            }
        }
    }
    Ok(source.sink.into_text())
}

/// The text of an expression so far.
struct Source {
    sink: Sink,
    open_brackets: usize,
    /// Single quotes count only in a subscript.
    is_single_quoted: bool,
}

impl Source {
    fn syntax(&mut self, text: &Text) {
        for &byte in text.iter() {
            self.open_brackets =
                (self.open_brackets + usize::from(byte == b'[')).saturating_sub(usize::from(byte == b']'));
            self.is_single_quoted = self.open_brackets > 0 && self.is_single_quoted != (byte == b'\'');
        }
        self.sink.literal(text.clone());
    }

    fn expansion(&mut self, part: &Part, text: Text) {
        match part {
            Part::Parameter(Parameter::Variable(name), Braces::Absent) if self.is_single_quoted => {
                self.sink.literal(bytes!("$", name).into())
            }
            _ if self.open_brackets > 0 => self.sink.quoted(text),
            _ => self.sink.literal(text),
        }
    }
}

/// Evaluates text that has been expanded already.
pub fn evaluate_text(host: &mut impl Host, text: &[u8], blame: Blame<'_>, subscripts: Subscripts) -> Flow<i64> {
    let protected = (subscripts == Subscripts::Verbatim).then(|| protect_keys(host, text));
    Evaluator::new(host, blame).value_of(protected.as_deref().unwrap_or(text))
}

/// Quotes the keys of associative arrays, so that they are taken as they stand. Under `array_expand_once`, it quotes
/// what would start an expansion in any other subscript too.
#[cold]
fn protect_keys(state: &mut State, text: &[u8]) -> Text {
    let (mut scanner, mut sink) = (Scanner::new(text), Sink::new(Purpose::Subscript));
    let protects_indices = state.is_switched_on(crate::state::Switch::ArrayExpandOnce) && text.contains(&b'[');
    while !scanner.is_done() {
        let name = scanner.name();
        let next = scanner.take(usize::from(!scanner.is_done()));
        sink.literal(name.into());
        if protects_indices && matches!(next, b"$" | b"`") {
            sink.quoted(next.into())
        } else {
            sink.literal(next.into())
        }
        if next == b"[" && place::is_associative(state, &Name::new(name)) {
            sink.quoted(scanner.until(b']').into());
        }
    }
    sink.into_text()
}

impl<'a, H: Host> Evaluator<'a, H> {
    #[inline(always)]
    fn new(host: &'a mut H, blame: Blame<'a>) -> Self {
        Self { host, blame }
    }

    /// A value may be an expression itself.
    fn value_of(&mut self, text: &[u8]) -> Flow<i64> {
        if let Some(number) = plain_integer(text) {
            return Ok(number);
        }
        if stack::is_exhausted() {
            return Err(self.host.too_deep());
        }
        if self.host.arithmetic_depth > DEEPEST_VALUE {
            let message = bytes!(text, ": expression recursion level exceeded (error token is \"", text, "\")");
            return Err(arith::Variables::fail(self, &message));
        }
        self.host.arithmetic_depth += 1;
        let result = Expression::compile(text).evaluate(self, &[]);
        self.host.arithmetic_depth -= 1;
        result
    }

    #[inline(never)]
    fn get_slowly(&mut self, name: &Name) -> Flow<i64> {
        let place = place::Place::of(self.host, &Parameter::Variable(name.clone()), None)?;
        match place.read(self.host) {
            place::Found::Text(text) => self.value_of(&text),
            _ => self.missing(name),
        }
    }

    /// Only a variable that cannot change stops an expression. After any other refusal has been reported, it goes on.
    #[cold]
    fn after_refusal(&mut self, name: &Name, unwind: Unwind) -> Flow<()> {
        let target = self.host.resolve(name).unwrap_or_else(|| Target::from(name));
        let fixed = Attributes::READONLY.with(Attributes::UNASSIGNABLE);
        if self.host.variable_of(&target).is_some_and(|variable| variable.is(fixed)) {
            Err(unwind)
        } else {
            unwind.unless_failed()
        }
    }

    #[cold]
    fn report_subscript(&self, name: &Name, subscript: &[u8]) {
        self.host.error(&bytes!(name, "[", subscript, "]: bad array subscript"));
    }

    fn missing(&mut self, name: &Name) -> Flow<i64> {
        let is_unbound =
            self.host.is_on(Opt::Nounset) && !self.host.resolved(name).is_some_and(|found| found.is_assigned());
        if is_unbound { Err(parameter::unbound(self.host, name)) } else { Ok(0) }
    }
}

impl<H: Host> arith::Variables for Evaluator<'_, H> {
    type Error = Unwind;
    /// `Err` holds a subscript that no element can have.
    type Element = Result<Key, Text>;

    #[inline(always)]
    fn get(&mut self, name: &Name) -> Flow<i64> {
        read_only::variable_number(self.host, name).map_or_else(|| self.get_slowly(name), Ok)
    }

    #[inline(always)]
    fn set(&mut self, name: &Name, value: i64) -> Flow<()> {
        assign::assign_integer(self.host, name, value).or_else(|unwind| self.after_refusal(name, unwind))
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn locate(&mut self, reference: &Reference, operands: &[i64]) -> Flow<Self::Element> {
        let is_table = place::is_associative(self.host, &reference.name);
        if let Some(compiled) = reference.compiled().filter(|_| !is_table) {
            let index = compiled.evaluate(&mut Evaluator::new(self.host, Blame::Nobody), operands);
            return index.map(|index| Ok(Key::Number(index))).map_err(abort_at_top_level);
        }
        let subscript = reference.subscript(operands);
        if subscript.is_empty() || !is_table && matches!(&*subscript, b"@" | b"*") {
            return Ok(Err(subscript[..].into()));
        }
        place::key_of(self.host, &reference.name, &subscript, Subscripts::Expand).map(Ok)
    }

    #[inline(never)]
    #[cfg_attr(limpet_static, optimize(speed))]
    fn get_element(&mut self, name: &Name, element: &Self::Element) -> Flow<i64> {
        let Ok(key) = element.as_ref().inspect_err(|subscript| self.report_subscript(name, subscript)) else {
            return Ok(0);
        };
        if let Some(number) =
            if let Key::Number(index) = key { read_only::element_number(self.host, name, *index) } else { None }
        {
            return Ok(number);
        }
        let target = self.host.resolve(name).unwrap_or_else(|| Target::from(name));
        match place::element(self.host, &target, key)? {
            Some(text) => self.value_of(&text),
            None => self.missing(name),
        }
    }

    #[inline(never)]
    fn set_element(&mut self, name: &Name, element: Self::Element, value: i64) -> Flow<()> {
        let key = match element {
            Ok(key) => key,
            Err(subscript) if subscript.is_empty() => {
                return self.fail(&bytes!("`", name, "[]': not a valid identifier")).unless_failed();
            }
            Err(subscript) => {
                self.report_subscript(name, &subscript);
                return Ok(());
            }
        };
        let assigned = assign::assign_key(self.host, name, key, Value::Integer(value), Mode::Replace);
        assigned.or_else(|unwind| self.after_refusal(name, unwind))
    }

    #[cold]
    fn fail(&mut self, message: &[u8]) -> Unwind {
        self.host.error(&match self.blame {
            Blame::Nobody => message.to_vec(),
            Blame::Command(name) => bytes!(name, ": ", message),
            Blame::Parameter(label) => bytes!(label(), ": ", message),
        });
        Unwind::Failed(Status::FAILURE)
    }
}
