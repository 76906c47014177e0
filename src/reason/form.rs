//! Terms with variables, in the one shape that all reasoning works on.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::term::{SortId, SymbolId};

/// A variable's number. No two clauses share one, so they need no renaming.
pub type Name = u32;

/// The top of a form.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    /// Any value of this sort or below.
    Variable(Name, SortId),
    /// A token or a builtin value, as it is printed. So equal values have equal texts.
    Literal(SortId, Rc<str>),
    Apply(SymbolId),
    /// A condition and two branches, of which only one is evaluated.
    If,
    /// Whether two values are the same.
    Equal,
    IsSort(SortId),
    /// One computation in front of another.
    Append,
    /// A value, and a body in which the variable has it.
    Let(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Form {
    pub head: Head,
    pub parts: Vec<Form>,
}

pub type Substitution = FxHashMap<Name, Form>;

impl Head {
    pub fn truth(value: bool) -> Head {
        Head::Literal(SortId::BOOL, value.to_string().into())
    }

    pub fn integer(value: impl ToString) -> Head {
        Head::Literal(SortId::INT, value.to_string().into())
    }

    pub fn symbol(&self) -> Option<SymbolId> {
        match *self {
            Head::Apply(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn of(self, parts: impl Into<Vec<Form>>) -> Form {
        Form { head: self, parts: parts.into() }
    }
}

impl Form {
    pub fn apply(symbol: SymbolId, parts: impl Into<Vec<Form>>) -> Form {
        Head::Apply(symbol).of(parts)
    }

    /// Itself and all that it holds, each before its parts.
    pub fn all(&self) -> impl Iterator<Item = &Form> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let form = waiting.pop()?;
            waiting.extend(form.parts.iter().rev());
            Some(form)
        })
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = (Name, SortId)> {
        self.all().filter_map(|form| match form.head {
            Head::Variable(name, sort) => Some((name, sort)),
            _ => None,
        })
    }

    pub fn mentions(&self, name: Name) -> bool {
        self.variables().any(|(found, _)| found == name)
    }

    /// Replaces variables once: what takes their place is left as it is.
    pub fn substitute(&self, substitution: &Substitution) -> Form {
        match self.head {
            Head::Variable(name, _) => substitution.get(&name).unwrap_or(self).clone(),
            _ => self.map(|part| part.substitute(substitution)),
        }
    }

    pub fn map(&self, change: impl FnMut(&Form) -> Form) -> Form {
        Form { head: self.head.clone(), parts: self.parts.iter().map(change).collect() }
    }

    /// `X`, if this is `X ~> .K`.
    pub fn only_item(&self) -> Option<&Form> {
        match (&self.head, &self.parts[..]) {
            (Head::Apply(SymbolId::SEQUENCE), [item, rest]) => {
                (rest.head == Head::Apply(SymbolId::EMPTY_K)).then_some(item)
            }
            _ => None,
        }
    }
}
