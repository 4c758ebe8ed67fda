//! Following name references.

use super::{Attributes, State, Value, Variable};
use crate::name::Name;
use crate::syntax;
use text::scan::Scanner;
use text::{Text, bytes};

const LONGEST_CHAIN: usize = 8;

/// A variable, or an element of one, as text names it.
#[derive(Clone)]
pub struct Target {
    pub name: Name,
    /// What stands between the brackets, not yet expanded.
    pub subscript: Option<Text>,
    /// A local reference to its own name stands for the global of that name.
    pub is_global: bool,
}

impl From<&Name> for Target {
    fn from(name: &Name) -> Self {
        Self { name: name.clone(), subscript: None, is_global: false }
    }
}

impl Target {
    /// Reads `name` or `name[subscript]`.
    pub fn parse(text: &[u8]) -> Option<Self> {
        Self::split(text, |brackets| syntax::subscript_end(brackets) == Some(brackets.len() - 1))
    }

    /// Reads `name` or `name[subscript]`, where the subscript is data and may hold any quote or bracket.
    pub fn parse_verbatim(text: &[u8]) -> Option<Self> {
        Self::split(text, |_| true)
    }

    fn split(text: &[u8], is_balanced: fn(&[u8]) -> bool) -> Option<Self> {
        let mut scanner = Scanner::new(text);
        let name = scanner.name();
        let subscript = match scanner.rest() {
            _ if name.is_empty() => return None,
            [] => None,
            brackets @ [b'[', inside @ .., b']'] if !inside.is_empty() && is_balanced(brackets) => Some(inside.into()),
            _ => return None,
        };
        Some(Self { name: Name::new(name), subscript, is_global: false })
    }
}

impl Variable {
    /// What a name reference holds, if this is one and it holds something.
    pub fn referent(&self) -> Option<&Text> {
        match &self.value {
            Value::Scalar(text) if self.is(Attributes::NAMEREF) && !text.is_empty() => Some(text),
            _ => None,
        }
    }
}

impl State {
    /// Follows references from a name, to one that is no reference or refers to nothing yet. `None` for a circle.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn resolve(&self, name: &Name) -> Option<Target> {
        let mut target = Target::from(name);
        for _ in 0..=LONGEST_CHAIN {
            let Some(variable) = self.variables.get(&target.name) else { return Some(target) };
            let Some(next) = variable.referent().and_then(|text| Target::parse(text)) else { return Some(target) };
            if next.subscript.is_some() {
                return Some(next);
            }
            if next.name == target.name || next.name == *name {
                self.warn(&bytes!(name, ": circular name reference"));
                let is_local = self.variables.get(&next.name).is_some_and(|start| !start.is_global());
                return is_local.then_some(Target { is_global: true, ..next });
            }
            target = next;
        }
        None
    }

    /// Follows references for reading or unsetting, where the array of an element may be a reference in its turn.
    pub fn resolve_fully(&self, name: &Name) -> Option<Target> {
        match self.resolve(name)? {
            Target { name, subscript: subscript @ Some(_), .. } => {
                self.resolve(&name).filter(|array| array.subscript.is_none()).map(|array| Target { subscript, ..array })
            }
            whole => Some(whole),
        }
    }

    /// The last reference in the chain that starts at a name, which is the one that `for` and `declare +n` change.
    pub fn last_reference(&self, name: &Name) -> Name {
        let next = |name: &Name| {
            let target =
                Target::parse(self.variables.get(name)?.referent()?).filter(|target| target.subscript.is_none())?;
            self.variables.get(&target.name)?.is(Attributes::NAMEREF).then_some(target.name)
        };
        std::iter::successors(Some(name.clone()), next).take(LONGEST_CHAIN).last().unwrap_or_else(|| name.clone())
    }

    /// Makes a reference a plain variable with no value, since it is about to become an array.
    #[cold]
    pub fn drop_reference(&mut self, name: &Name) {
        self.warn(&bytes!(name, ": removing nameref attribute"));
        let variable = self.variables.ensure(name);
        variable.remove(Attributes::NAMEREF);
        variable.value = Value::Unset;
    }

    /// The variable of a target, with a dynamic value brought up to date.
    pub fn variable_of(&mut self, target: &Target) -> Option<&Variable> {
        self.lookup(&target.name)?.and_outer().find(|variable| !target.is_global || variable.is_global())
    }

    /// The variable that a name leads to, unless that is an element of an array.
    pub fn resolved(&mut self, name: &Name) -> Option<&Variable> {
        let target = self.resolve(name).filter(|target| target.subscript.is_none())?;
        self.variable_of(&target)
    }

    pub fn is_unassignable(&mut self, name: &Name) -> bool {
        self.resolved(name).is_some_and(|variable| variable.is(Attributes::UNASSIGNABLE))
    }

    /// The value of a variable that the shell itself consults, such as `HOME`.
    #[inline]
    pub fn text_of(&self, name: impl AsRef<[u8]>) -> Option<Text> {
        self.text_named(&Name::new(name))
    }

    pub fn text_named(&self, name: &Name) -> Option<Text> {
        match self.variables.get(name)? {
            variable if variable.is(Attributes::NAMEREF) => self.variables.get(&self.resolve(name)?.name)?.value.text(),
            variable => variable.value.text(),
        }
    }
}
